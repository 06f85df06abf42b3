//! Random sets of tokens against the longest match that the `regex-automata` crate finds.

use std::ops::Range;

use fastrand::Rng;
use oracle::Oracle;
use parsers::tokens::PARSERS;

use crate::compare::shape_of;

/// Those of the token sets, and others of each length in UTF-8 on both sides of their classes'
/// edges: the Kelvin sign folds to `k`, `٣` is a digit and U+2003 is a space.
const CHARACTERS: &str = "aaabbbk00--  ééλλ中😀\nzK_ÉΛè\u{212a}٣\u{2003}\u{7ff}\u{800}丮😁\u{feff}";

fn random_text(characters: &[char], rng: &mut Rng) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(..7) {
        let character = characters[rng.usize(..characters.len())];
        // A long run crosses the blocks in which a lexer may scan.
        let run = if rng.u8(..25) == 0 { rng.usize(..36) } else { 1 };
        text.extend(std::iter::repeat_n(character, run));
    }
    text
}

/// The tokens of a text, or where nothing matches.
fn split(oracle: &Oracle, text: &str) -> Result<Vec<(String, Range<usize>)>, usize> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < text.len() {
        at += match oracle.lexer.contest(&text[at..]).first() {
            Some(skip) if skip.skipped => skip.length,
            Some(token) => {
                let terminal = &oracle.grammar.terminals[token.terminals.ilog2() as usize];
                tokens.push((terminal.name.clone(), at..at + token.length));
                token.length
            }
            None if at == 0 && text.starts_with('\u{feff}') => '\u{feff}'.len_utf8(),
            None => return Err(at),
        };
    }
    Ok(tokens)
}

#[test]
fn each_token_is_the_longest_match() {
    let characters: Vec<char> = CHARACTERS.chars().collect();
    let (mut tokens, mut errors) = (0, 0);
    for parser in PARSERS {
        let oracle = Oracle::new(parser.grammar, parser.entry);
        let check = |text: &str| {
            let expected = split(&oracle, text);
            let actual = parser.run(text, &[]).map_err(|error| error.at).map(|(tree, _)| {
                let leaves = shape_of(tree).children.into_iter().flatten();
                leaves.map(|leaf| (leaf.name, leaf.span)).collect()
            });
            assert_eq!(actual, expected, "{}\n{}\n{text:?}", parser.title, parser.grammar);
            expected
        };
        let mut rng = Rng::with_seed(0);
        for _ in 0..300 {
            let mut text = random_text(&characters, &mut rng);
            // An error hides the tokens before it, so try again without the offending character.
            tokens += loop {
                match check(&text) {
                    Ok(found) => break found.len(),
                    Err(at) => text.remove(at),
                };
                errors += 1;
            };
        }
    }
    println!("{} token sets: {tokens} tokens, {errors} errors", PARSERS.len());
    assert!(tokens > 0 || PARSERS.is_empty());
}
