//! Short texts for each token and each skip.

use crate::lexer::Lexer;
use grammars::plain::{Plain, Source, each};

/// The patterns of the random grammars are written over these.
const CHARACTERS: [&str; 10] = ["a", "b", "0", "1", ".", " ", "\n", "#", "é", "x"];

pub struct Samples {
    /// For each terminal, texts that it takes whole; a usual one comes first.
    pub tokens: Vec<Vec<String>>,
    pub skips: Vec<String>,
    /// Every text that was tried.
    pub all: Vec<String>,
}

impl Samples {
    pub fn new(grammar: &Plain, lexer: &Lexer) -> Samples {
        let literals = grammar.terminals.iter().filter_map(|terminal| match &terminal.source {
            Source::Literal(text) => Some(text.as_str()),
            _ => None,
        });
        let words: Vec<_> = literals.chain(CHARACTERS).collect();
        let usual = ["7", "id"].iter().chain(&words).chain(&["7.5", "1.0", "aab", "a.b", ".a."]);
        let pairs = usual.clone().skip(2);
        let pairs = pairs.flat_map(|word| CHARACTERS.map(|next| format!("{word}{next}")));
        let all: Vec<_> = usual.map(|&text| text.to_owned()).chain(pairs).collect();
        let (mut tokens, mut skips) = (vec![Vec::new(); grammar.terminals.len()], Vec::new());
        for text in &all {
            for piece in lexer.pieces(text).into_iter().filter(|piece| piece.length == text.len()) {
                if piece.skipped {
                    skips.push(text.clone());
                } else {
                    each(piece.terminals).for_each(|token| tokens[token].push(text.clone()));
                }
            }
        }
        Samples { tokens, skips, all }
    }
}
