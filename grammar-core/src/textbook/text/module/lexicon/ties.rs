//! The contest among tokens must lose no sentence of the grammar, and cut no word in two.

use super::words::{literal, quoted_length};
use crate::RuleId;
use crate::text::diagnostic::Diagnostic;
use crate::text::written::regular::{ExpressionId, Regular};
use crate::text::written::{Element, Form, Matches, Times, Written};

/// How many starts the texts of an exception may have, to be listed.
const MOST_EXCEPTED: usize = 2_000;

/// A token or a literal that takes part in the contest.
pub struct Contestant {
    pub element: Element,
    pub expression: ExpressionId,
    /// Whether it is a word by a guess, so that the source has no lexer in mind.
    pub is_guess: bool,
}

/// Makes the winners of ties soft, or else the losers could never be read: a keyword that is also a
/// name, say. So it does with a number that has a sign, if that sign is also an operator. `all` is
/// in the order in which ties are won.
pub fn soften(all: &[Contestant], written: &mut Written, regular: &mut Regular) {
    let text = |it: &Contestant| literal(&it.element, written);
    let is_open = |it: &Contestant| matches!(it.element, Element::Terminal(id) if written.terminals[id].is_open());
    let (literals, tokens): (Vec<_>, Vec<_>) = all.iter().partition(|it| text(it).is_some());
    let signs: Vec<char> = (literals.iter().filter_map(|it| text(it)?.parse().ok()))
        .filter(|sign| "+-".contains(*sign))
        .collect();
    let mut soft = Vec::new();
    for literal in literals {
        let mut rivals = tokens.iter().filter(|token| !is_open(token));
        if rivals.any(|it| regular.may_match(it.expression, text(literal).expect("it is one"))) {
            soft.push(literal.element.clone());
        }
    }
    let mut cuttable = Vec::new();
    for (at, token) in tokens.iter().enumerate().filter(|(_, token)| !is_open(token)) {
        let first = regular.first(token.expression);
        let later = || tokens[at + 1..].iter().filter(|it| !is_open(it));
        if token.is_guess && signs.iter().any(|&sign| first.contains(sign)) {
            soft.push(token.element.clone());
        } else if later().any(|it| regular.may_overlap(token.expression, it.expression)) {
            soft.push(token.element.clone());
            if let Element::Rule(rule) = token.element
                && regular.set(token.expression).is_none()
                && first.chars().take(200).any(char::is_alphanumeric)
                && later().all(|it| regular.may_exceed(token.expression, it.expression))
            {
                cuttable.push(rule);
            }
        }
    }
    written.lexicon.soft = soft;
    // A soft word could be read as a shorter token too, but no reading gets past a hard one.
    for word in cuttable {
        add_unused("whole", word, &Element::Rule(word), written);
    }
}

/// Adds a last token to the contest, which no rule uses.
fn add_unused(prefix: &str, owner: RuleId, body: &Element, written: &mut Written) {
    let token = written.add_part(owner, Form::Token, body);
    written.rules[token].name = format!("{prefix}_{}", written.rules[owner].name);
    written.lexicon.contest.push(token);
}

/// The longest match of `name - "if"` in `if` is `i`. This adds a token that no rule uses, and that
/// takes the excepted words whole, unless one of `all` does.
pub fn reserve_exceptions(all: &[Contestant], written: &mut Written, regular: &mut Regular) {
    for token in written.lexicon.contest.clone() {
        let Element::Except(pair, line) = written.rules[token].body() else { continue };
        let [Some(base), Some(other)] = [&pair[..1], &pair[1..]].map(|it| regular.of(it, written))
        else {
            continue;
        };
        let texts = regular.automaton(other).and_then(|it| it.texts(MOST_EXCEPTED));
        let mut texts = texts.unwrap_or_default();
        texts.retain(|text| {
            text.chars().nth(1).is_some()
                && regular.may_match(base, text)
                && !all.iter().any(|it| regular.may_match(it.expression, text))
        });
        if !texts.is_empty() {
            let each = texts.iter().map(|text| vec![written.element(text, Matches::Literal, line)]);
            add_unused("not", token, &Element::Group(each.collect()), written);
        }
    }
}

/// Many specifications let any character stand in a string, and leave it to prose that a quote ends
/// it. A token would run on to the last quote, so this takes the quote out, and a lone backslash
/// if that also starts escapes.
pub fn close_strings(
    rule: RuleId,
    written: &mut Written,
    regular: &mut Regular,
    warnings: &mut Vec<Diagnostic>,
) {
    let (body, line) = (written.rules[rule].body(), written.rules[rule].line);
    let mut choices: Vec<Vec<Element>> = body.choices().iter().map(|it| it.to_vec()).collect();
    let mut is_changed = false;
    for elements in choices.iter_mut() {
        let is_quoted = quoted_length(elements, written) == Some(3);
        let [open, Element::Repeat(item, Times { max: None, .. }), _] = &mut elements[..] else {
            continue;
        };
        let Some(expression) = regular.of(std::slice::from_ref(item), written) else { continue };
        if !is_quoted || !regular.may_match(expression, literal(open, written).expect("a quote")) {
            continue;
        }
        let mut excepted = vec![vec![open.clone()]];
        let escape = regular.derive(expression, '\\');
        if regular.is_nullable(escape) && !regular.first(escape).is_empty() {
            excepted.push(vec![written.element("\\", Matches::Literal, line)]);
        }
        let inside = (**item).clone().except(Element::group(excepted), line);
        **item = Element::Rule(written.add_part(rule, Form::Pattern, &inside));
        is_changed = true;
    }
    if is_changed {
        written.rules[rule].set_body(&Element::Group(choices));
        let why = "ends at its first closing quote, though as written it could hold one";
        warnings.push(written.rules[rule].says(why));
    }
}
