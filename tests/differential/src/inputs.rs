//! The inputs on which a grammar is tried.

use std::collections::HashSet;
use std::ops::Range;

use fastrand::Rng;

use crate::grammar::plain::{Plain, Sym};
use crate::oracle::Oracle;

/// Stands for text that no token matches.
pub const NO_TOKEN: usize = usize::MAX;

const SHORT_STRINGS: usize = 250;
const SENTENCES: usize = 30;
const LONGEST: usize = 14;

#[derive(Default)]
pub struct Input {
    pub text: String,
    pub tokens: Vec<usize>,
    pub spans: Vec<Range<usize>>,
}

impl Input {
    /// The bytes of a run of tokens; `0..0` if there are none.
    pub fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        match &self.spans[tokens] {
            [] => 0..0,
            spans => spans[0].start..spans[spans.len() - 1].end,
        }
    }

    fn spell(tokens: Vec<usize>, spellings: &[String]) -> Input {
        let mut input = Input::default();
        for &token in &tokens {
            if !input.text.is_empty() {
                input.text.push(' ');
            }
            let start = input.text.len();
            input.text += spellings.get(token).map_or("$", String::as_str);
            input.spans.push(start..input.text.len());
        }
        Input { tokens, ..input }
    }
}

/// All short strings, random sentences, and those sentences with one mistake; shortest first.
pub fn for_grammar(oracle: &Oracle) -> Vec<Input> {
    let spellings = spellings(oracle);
    let alphabet: Vec<usize> = (0..spellings.len()).collect();
    let mut strings = short_strings(oracle, &alphabet);
    let mut rng = Rng::with_seed(0);
    let mut sentences = HashSet::new();
    for _ in 0..20 * SENTENCES {
        let Some(sentence) = random_sentence(&oracle.grammar, oracle.entry, &mut rng) else {
            continue;
        };
        if sentences.len() < SENTENCES && sentences.insert(sentence.clone()) {
            strings.push(with_mistake(sentence.clone(), alphabet.len(), &mut rng));
            strings.push(sentence);
        }
    }
    strings.sort_by_key(|string| (string.len(), string.clone()));
    strings.dedup();
    strings.into_iter().map(|tokens| Input::spell(tokens, &spellings)).collect()
}

fn spellings(oracle: &Oracle) -> Vec<String> {
    let spell = |id: usize| {
        let literal = oracle.grammar.tokens[id].literal.as_deref();
        let mut samples = literal.into_iter().chain(["7", "id", "7.5"]);
        let sample = samples.find(|text| oracle.lexer.split(text).tokens == [id]);
        sample.expect("a sample for each token").to_owned()
    };
    (0..oracle.grammar.tokens.len()).map(spell).collect()
}

/// Every string up to some length, except that past three tokens a string stops at its first
/// error. That reaches much longer strings for the same work.
fn short_strings(oracle: &Oracle, alphabet: &[usize]) -> Vec<Vec<usize>> {
    let mut strings = vec![Vec::new()];
    let mut longest = strings.clone();
    for length in 0..LONGEST {
        longest.retain(|string| length < 3 || oracle.is_viable(string).unwrap_or(false));
        let extend = |string: &Vec<usize>| {
            let extended = alphabet.iter().map(|&token| [&string[..], &[token]].concat());
            extended.collect::<Vec<_>>()
        };
        longest = longest.iter().flat_map(extend).collect();
        strings.extend(longest.iter().cloned());
        if strings.len() >= SHORT_STRINGS {
            break;
        }
    }
    strings
}

/// `None` if the derivation grows too long. Precedence is ignored.
fn random_sentence(grammar: &Plain, entry: usize, rng: &mut Rng) -> Option<Vec<usize>> {
    let mut sentence = Vec::new();
    let mut pending = vec![Sym::Rule(entry)];
    while let Some(symbol) = pending.pop() {
        match symbol {
            Sym::Token(token) => sentence.push(token),
            Sym::Rule(rule) => {
                let productions = &grammar.rules[rule].productions;
                let crowded = sentence.len() + pending.len() > rng.usize(..LONGEST / 2);
                let draws =
                    (0..if crowded { 4 } else { 1 }).filter_map(|_| rng.choice(productions));
                let shortest = draws.min_by_key(|production| production.symbols.len())?;
                pending.extend(shortest.symbols.iter().rev());
            }
        }
        if sentence.len() > LONGEST || pending.len() > 2 * LONGEST {
            return None;
        }
    }
    Some(sentence)
}

fn with_mistake(mut tokens: Vec<usize>, alphabet: usize, rng: &mut Rng) -> Vec<usize> {
    let at = rng.usize(..=tokens.len());
    let token = rng.choice(0..alphabet).unwrap_or(NO_TOKEN);
    match rng.u8(..5) {
        0 => tokens.truncate(at),
        1 if at < tokens.len() => drop(tokens.remove(at)),
        2 if at < tokens.len() => tokens[at] = token,
        3 => tokens.insert(at, NO_TOKEN),
        _ => tokens.insert(at, token),
    }
    tokens
}
