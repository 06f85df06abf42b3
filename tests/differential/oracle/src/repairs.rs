//! What can be said of a recovery without knowing which repair it chose.

use crate::{Oracle, TooMany};
use grammars::plain::{Origin, PlainRule, Sym, each};

impl Oracle {
    /// Whether a node of `rule` can have children of these names. Tests are taken to hold.
    pub fn can_have_children(&self, rule: &str, children: &[&str]) -> bool {
        let mut named = self.grammar.rules.iter().filter(|r| r.name() == Some(rule));
        named.any(|rule| self.rests(rule, children).contains(&0))
    }

    /// How many of `names` can be left after one of the rule's alternatives.
    fn rests(&self, rule: &PlainRule, names: &[&str]) -> Vec<usize> {
        let step = |symbol, left: usize| {
            let names = &names[names.len() - left..];
            let name = match symbol {
                Sym::Test(_) => return vec![left],
                Sym::Token(token) => &self.grammar.terminals[token].name,
                Sym::Rule(inner) => match &self.grammar.rules[inner].origin {
                    Origin::Written(name) => name,
                    _ => return self.rests(&self.grammar.rules[inner], names),
                },
            };
            Vec::from_iter((names.first() == Some(&&**name)).then(|| left - 1))
        };
        let after = |symbols: &[Sym]| {
            symbols.iter().fold(vec![names.len()], |rests, &symbol| {
                let mut rests: Vec<_> = rests.iter().flat_map(|&left| step(symbol, left)).collect();
                rests.sort();
                rests.dedup();
                rests
            })
        };
        rule.productions.iter().flat_map(|production| after(&production.symbols)).collect()
    }

    /// Whether to drop one of these words, or to supply one token among them, makes a sentence.
    pub fn is_one_edit_away(&self, words: &[&str]) -> Result<bool, TooMany> {
        let tokens = each(self.grammar.tokens()).filter_map(|t| self.samples.tokens[t].first());
        let supplied: Vec<_> = tokens.map(String::as_str).collect();
        for at in 0..=words.len() {
            let (before, after) = words.split_at(at);
            let dropping = after.get(1..).map(|after| [before, after].concat());
            let supplying = supplied.iter().map(|&word| [before, &[word], after].concat());
            for edited in supplying.chain(dropping) {
                if self.verdict(&edited.join(" "))?.is_ok() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
