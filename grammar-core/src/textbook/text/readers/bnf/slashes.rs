//! Telling a `/` between alternatives from one that divides.

use std::collections::{HashMap, HashSet};

use super::syntax::{BnfFile, BnfProduction};
use crate::analysis::Shortest;
use crate::text::infer::findings::{Evidence, Findings};
use crate::text::infer::letters::RuleNames;
use crate::text::infer::vocabulary::{Emptiness, emptiness};
use crate::text::lexer::{Kind, Token};
use crate::text::notation::Feature;
use crate::{Grammar, Symbol};

/// `A -> x / y` becomes `A -> x | y`.
pub fn separate(file: &mut BnfFile, names: &RuleNames, findings: &mut Findings) {
    let has_slash = |token: &&Token| token.loose_word(names).is_some_and(|word| word.contains('/'));
    let Some(line) = file.alternatives().flatten().find(has_slash).map(|token| token.line) else {
        return;
    };
    let split = file.productions.iter().map(|production| {
        let alternatives = production
            .alternatives
            .iter()
            .flat_map(|a| split_at_slashes(&production.name.text, a, names));
        BnfProduction { name: production.name, alternatives: alternatives.collect() }
    });
    let split: Vec<BnfProduction> = split.collect();
    let is_marked = !findings.is_plain();
    if findings.decide(Feature::Slash, || slash_evidence(file, &split, names, line, is_marked)) {
        file.productions = split;
    }
}

/// A slash that would leave an alternative empty is a terminal, as the last in `op -> * / /`.
/// So is the one without spaces in `T -> T/F / F`.
fn split_at_slashes<'a>(
    rule: &str,
    tokens: &[Token<'a>],
    names: &RuleNames,
) -> Vec<Vec<Token<'a>>> {
    let has_spaced = tokens.iter().any(|token| token.word() == Some("/"));
    let divides = |word: &str| {
        has_spaced
            && word.strip_prefix(rule).is_some_and(|rest| rest.starts_with('/') && rest.len() > 1)
    };
    let mut parts = Vec::new();
    for token in tokens {
        match token.loose_word(names).filter(|word| word.contains('/') && !divides(word)) {
            Some(word) => {
                let pieces = word.split('/').flat_map(|piece| ["/", piece]).skip(1);
                parts.extend(
                    pieces.filter(|piece| !piece.is_empty()).map(|piece| token.part(piece)),
                );
            }
            None => parts.push(token.clone()),
        }
    }
    let (mut alternatives, mut current, last) = (Vec::new(), Vec::new(), parts.len());
    for (count, part) in (1..).zip(parts) {
        if part.word() == Some("/") && !current.is_empty() && count < last {
            alternatives.push(std::mem::take(&mut current));
        } else {
            current.push(part);
        }
    }
    alternatives.push(current);
    alternatives
}

fn slash_evidence(
    file: &BnfFile,
    split: &[BnfProduction],
    names: &RuleNames,
    line: usize,
    is_marked: bool,
) -> Evidence {
    let changed = || {
        let pairs = split.iter().zip(&file.productions);
        pairs
            .filter(|(new, old)| new.alternatives.len() > old.alternatives.len())
            .map(|pair| pair.0)
    };
    let lone_tokens = |production: &'_ BnfProduction| -> Vec<(Kind, String)> {
        let lone = production.alternatives.iter().filter(|tokens| tokens.len() == 1);
        lone.map(|tokens| (tokens[0].kind.clone(), tokens[0].text.to_string())).collect()
    };
    let renames_itself =
        changed().any(|p| lone_tokens(p).iter().any(|(_, text)| *text == p.name.text));
    let has_empty = changed()
        .flat_map(lone_tokens)
        .any(|(kind, text)| kind == Kind::Empty || emptiness(&text) >= Some(Emptiness::Likely));
    let finishes_more = unproductive(split, names) < unproductive(&file.productions, names);
    let mut heads = HashSet::new();
    let has_choice =
        !file.productions.iter().all(|p| p.alternatives.len() == 1 && heads.insert(&p.name.text));
    let joins = || {
        split
            .iter()
            .flat_map(|p| &p.alternatives)
            .flatten()
            .filter_map(Token::word)
            .any(|word| names.joins(word))
    };

    if changed().next().is_none() || renames_itself && !finishes_more {
        Evidence::Absent
    } else if renames_itself {
        // `T -> T * F / T / F / F` has both kinds of slash.
        let why = "every `/` is read as a terminal; if only some are, put `|` for the others";
        Evidence::doubtful(line, why)
    } else if file.quotes
        || finishes_more
        || has_empty
        || !has_choice && (is_marked || joins() || changed().count() > 1)
    {
        Evidence::Clear
    } else if !has_choice || !file.productions.iter().any(|p| p.alternatives.len() > 1) && joins() {
        Evidence::doubtful(line, "`/` is read as a terminal")
    } else {
        Evidence::Absent
    }
}

/// How many rules derive no sentence, if the words are taken apart.
fn unproductive(productions: &[BnfProduction], names: &RuleNames) -> usize {
    let mut grammar = Grammar::new();
    let mut rules = HashMap::new();
    for production in productions {
        rules.entry(&*production.name.text).or_insert_with(|| grammar.add_rule(""));
    }
    for production in productions {
        for tokens in &production.alternatives {
            let used = tokens.iter().flat_map(|token| match token.kind {
                Kind::Word => names.rules_in(&token.text).collect(),
                Kind::Angled => vec![&*token.text],
                _ => Vec::new(),
            });
            let symbols = used.filter_map(|name| rules.get(name)).map(|&rule| Symbol::Rule(rule));
            grammar.add_alternative(rules[&*production.name.text], symbols);
        }
    }
    let shortest = Shortest::new(&grammar);
    grammar.rules().filter(|&rule| !shortest.is_productive(rule)).count()
}
