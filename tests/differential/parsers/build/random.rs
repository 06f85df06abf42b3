//! One random grammar for each seed.
//!
//! Grammars that are drawn symbol by symbol are seldom hard and unambiguous at once. So most start
//! from a hard shape, and walk away from it by random changes. The features that the seed has drawn
//! are then worked in, in any order, so that each can land inside the others.

use fastrand::Rng;
use grammars::lr::{self, Class};
use grammars::plain::{Plain, Production, Side, Sym};
use grammars::written::{Attribute, Grammar, Symbol};

use crate::changes::{Change, PLAIN, drop_unused_rules};
use crate::features::{Feature, Features, Wishes};
use crate::{layout, lexicon, starts};

const MOST_RULES: usize = 11;
const MOST_PLAIN_RULES: usize = 26;
const MOST_SYMBOLS: usize = 52;
const LONGEST_ALTERNATIVE: usize = 6;

/// How often a change is tried before the grammar is given up.
const TRIES: usize = 30;

const MODULE_ATTRIBUTES: [(Feature, Attribute); 3] = [
    (Feature::Recover, Attribute::Recover),
    (Feature::Ordered, Attribute::Ordered),
    (Feature::Parts, Attribute::Parts),
];

pub fn grammar(seed: u64, wishes: &Wishes) -> Grammar {
    let rng = &mut Rng::with_seed(seed);
    let features = Features::draw(seed, wishes);
    loop {
        if let Some(grammar) = attempt(&features, rng) {
            return grammar;
        }
    }
}

fn attempt(features: &Features, rng: &mut Rng) -> Option<Grammar> {
    let mut grammar = starts::draw(features, rng);
    drop_unused_rules(&mut grammar);
    let class = is_small_and_sound(&grammar).map(|plain| lr::class(&plain))?;
    let keeps_class = |plain: &Plain| class == Class::NotLr1 || lr::class(plain) == class;
    for _ in 0..rng.usize(..=4) {
        _ = step(&mut grammar, PLAIN, &keeps_class, rng);
    }
    lexicon::draw(&mut grammar, features, rng)?;
    if features.has(Feature::Layout) {
        layout::add(&mut grammar, rng);
    }

    let mut order = features.all();
    rng.shuffle(&mut order);
    for feature in order {
        let (changes, most) = changes_for(feature);
        for _ in 0..if most == 0 { 0 } else { rng.usize(1..=most) } {
            step(&mut grammar, changes, &|_| true, rng)?;
        }
        if most > 0 && rng.u8(..3) == 0 {
            _ = step(&mut grammar, PLAIN, &|_| true, rng);
        }
    }
    if rng.u8(..3) == 0 {
        // A rule's place gives the ranks of its alternatives.
        rng.shuffle(&mut grammar.rules);
    }
    let marks = MODULE_ATTRIBUTES.iter().filter(|(feature, _)| features.has(*feature));
    grammar.attributes.extend(marks.map(|&(_, attribute)| attribute));
    let plain = is_small_and_sound(&grammar)?;
    is_judged(&grammar, &plain).then_some(grammar)
}

/// The changes that bring a feature into the rules, and the most that are made.
fn changes_for(feature: Feature) -> (&'static [Change], usize) {
    use Change::*;
    match feature {
        Feature::Repetitions => (&[Repeat, Repeat, Group], 3),
        Feature::Counts => (&[Count], 2),
        Feature::Precedence => (&[Operator, Level], 4),
        Feature::Templates => (&[Abstract, Instantiate], 3),
        Feature::Greedy => (&[Mark(Attribute::Greedy)], 1),
        Feature::Tests => (&[Test], 3),
        Feature::Brackets => (&[Brackets], 1),
        Feature::Raw => (&[Mark(Attribute::Raw), Mark(Attribute::Raw), AllRaw], 2),
        Feature::Text => (&[Mark(Attribute::Text)], 1),
        Feature::Prefix => (&[Mark(Attribute::Prefix)], 1),
        Feature::Shaping => (&[Mark(Attribute::Hidden), Mark(Attribute::Collapse)], 3),
        Feature::NamedSkips
        | Feature::Overlaps
        | Feature::Soft
        | Feature::Callbacks
        | Feature::OwnLexer
        | Feature::Layout
        | Feature::Recover
        | Feature::Ordered
        | Feature::Parts => (&[], 0),
    }
}

/// Makes one of `changes`, such that the grammar stays one that can be tested.
fn step(
    grammar: &mut Grammar,
    changes: &[Change],
    admits: &dyn Fn(&Plain) -> bool,
    rng: &mut Rng,
) -> Option<()> {
    *grammar = (0..TRIES).find_map(|_| {
        let changed = rng.choice(changes)?.apply(grammar, rng)?;
        let plain = is_small_and_sound(&changed)?;
        (is_judged(&changed, &plain) && admits(&plain)).then_some(changed)
    })?;
    Some(())
}

/// Its plain form, if the macro takes it in every form and the oracle is quick on it.
fn is_small_and_sound(grammar: &Grammar) -> Option<Plain> {
    let lengths = grammar.rules.iter().flat_map(|r| &r.alternatives).map(|a| a.symbols.len());
    let mut is_fit = grammar.rules.len() <= MOST_RULES
        && lengths.clone().sum::<usize>() <= MOST_SYMBOLS
        && lengths.max() <= Some(LONGEST_ALTERNATIVE);
    grammar.clone().each_symbol(|symbol| {
        is_fit &= match symbol {
            Symbol::Instance(_, arguments) => arguments.iter().all(|it| grammar.can_bind(it)),
            Symbol::Test { any_of, .. } => any_of.iter().all(|it| can_be_sought(it, grammar)),
            _ => true,
        };
    });
    if let Some(layout) = &grammar.layout {
        let (named, used) =
            (layout.after.iter().chain(layout.nest.iter().flatten()), lexicon::tokens(grammar));
        is_fit &= named.chain(layout.supplied()).all(|token| used.contains(token));
    }
    let plain = is_fit.then(|| Plain::new(grammar))?;
    (plain.rules.len() <= MOST_PLAIN_RULES && plain.is_sound()).then_some(plain)
}

/// A test can name a rule only if that is a choice of single tokens.
fn can_be_sought(symbol: &Symbol, grammar: &Grammar) -> bool {
    let Symbol::Rule(name) = symbol else { return true };
    let mut alternatives = grammar.rule(name).alternatives.iter();
    alternatives.all(|it| matches!(it.symbols[..], [Symbol::Literal(_) | Symbol::Token(_)]))
}

/// Whether the oracle knows what the grammar means.
fn is_judged(grammar: &Grammar, plain: &Plain) -> bool {
    softness_is_judged(grammar, plain) && greed_is_judged(plain)
}

/// The oracle does not know which operators a greedy last operand may take in.
fn greed_is_judged(plain: &Plain) -> bool {
    let has = |rule: usize, side, it: &Production| {
        plain.can_stand(Sym::Rule(rule), side, &it.symbols, |_| true)
    };
    let ends_with = |rule: usize, last| {
        plain.rules[rule].productions.iter().any(|it| has(last, Side::Last, it))
    };
    let has_levels = |id: usize| {
        let is_infix = |it| has(id, Side::First, it) && has(id, Side::Last, it);
        plain.rules[id].declares_precedence || plain.rules[id].productions.iter().any(is_infix)
    };
    let rules = || 0..plain.rules.len();
    rules().filter(|&id| plain.rules[id].greedy).all(|greedy| {
        !rules().any(|id| ends_with(greedy, id) && ends_with(id, greedy) && has_levels(id))
    })
}

/// The oracle settles soft tokens first, where the language takes them and juxtapositions in the order
/// of the input.
fn softness_is_judged(grammar: &Grammar, plain: &Plain) -> bool {
    let is_used = |name: String| plain.terminals.iter().any(|t| t.name == name && !t.raw);
    let juxtaposes = |production: &Production| match &production.symbols[..] {
        [first @ Sym::Rule(_), rest @ ..] => plain.can_stand(*first, Side::First, rest, |_| true),
        _ => false,
    };
    let written = plain.rules.iter().filter(|rule| rule.name().is_some());
    let mut productions = written.flat_map(|rule| &rule.productions);
    grammar.soft.is_empty()
        || grammar.soft.iter().all(|soft| is_used(soft.to_string())) && !productions.any(juxtaposes)
}
