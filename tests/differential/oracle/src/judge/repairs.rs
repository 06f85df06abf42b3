//! What can be said of a recovery without knowing which repair it chose.

use super::chart::Chart;
use super::{Gap, Oracle, Piece, TooMany};
use crate::grammar::plain::{Origin, Plain, PlainRule, Sym, each};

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

    /// Whether the actions of one tree, with stand-ins anywhere, can have these labels in this order.
    pub fn can_log(&self, labels: &[&str]) -> Result<bool, TooMany> {
        if labels.len() > Chart::MOST_PIECES {
            return Err(TooMany);
        }
        // The same rules, with no tokens but a label at the end of each alternative.
        let mut known: Vec<String> = Vec::new();
        let mut token = |label: &str| {
            known.extend((!known.iter().any(|k| k == label)).then(|| label.to_owned()));
            known.iter().position(|k| k == label).unwrap()
        };
        let mut logs = Plain::default();
        logs.rules.clone_from(&self.grammar.rules);
        for rule in &mut logs.rules {
            let stand_in = rule.name().and_then(|name| self.written.rule(name).stand_in());
            if let Some(label) = stand_in {
                let mut production = rule.productions[0].clone();
                (production.symbols, production.label) = (Vec::new(), Some(label));
                rule.productions.push(production);
            }
            (rule.raw, rule.greedy) = (false, false);
            for production in &mut rule.productions {
                production.symbols.retain(|symbol| matches!(symbol, Sym::Rule(_)));
                production
                    .symbols
                    .extend(production.label.as_deref().map(&mut token).map(Sym::Token));
            }
        }
        let piece = |label: &&str| Piece { before: Gap::default(), tokens: 1 << token(label) };
        let pieces: Vec<_> = labels.iter().map(piece).collect();
        let chart = Chart::new(&logs, &self.left_corners, &pieces, Gap::default());
        Ok(chart.last().any(|end| chart.rule_matches(self.entry, 0, end)))
    }

    /// Whether any tokens can be spelt by their usual texts, with a space between each two.
    pub fn can_spell(&self) -> bool {
        let starts_with = |text: String, length: usize, skipped: bool| {
            let pieces = self.lexer.pieces(&text);
            !pieces.is_empty()
                && pieces.iter().all(|it| (it.length, it.skipped) == (length, skipped))
        };
        let stands_apart = |word: &String| {
            starts_with(format!("{word} {word}"), word.len(), false)
                && starts_with(format!(" {word}"), 1, true)
        };
        let mut words = each(self.grammar.tokens()).map(|token| self.samples.tokens[token].first());
        self.reads_words() && words.all(|word| word.is_some_and(stands_apart))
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
