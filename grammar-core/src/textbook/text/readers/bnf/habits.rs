//! The habits of books and slides that give a word another meaning than the plain one.
//!
//! Each pass weighs the evidence for one [`Feature`] and, if that is taken, rewrites the tokens to
//! the plain notation. A rule's own name is never taken apart.

use std::collections::{HashMap, HashSet};

use super::syntax::{BnfFile, BnfProduction};
use crate::text::diagnostic::excerpt;
use crate::text::infer::findings::{Evidence, Findings};
use crate::text::infer::letters::{Cutter, RuleNames};
use crate::text::infer::vocabulary::{Emptiness, emptiness, is_usual_word};
use crate::text::lexer::spellings::{ELLIPSES, PRIMES};
use crate::text::lexer::{Kind, Token};
use crate::text::notation::Feature;

/// `A -> x | y ;` becomes `A -> x | y`.
pub fn terminators(file: &mut BnfFile, names: &RuleNames, findings: &mut Findings) {
    let mark = |tokens: &Vec<Token>| {
        let word = tokens.last()?.loose_word(names)?;
        let is_ellipsis = ELLIPSES.iter().any(|dots| word.ends_with(dots));
        word.chars().next_back().filter(|last| ";.,".contains(*last) && !is_ellipsis)
    };
    let is_marked = !findings.is_plain();
    let evidence = || {
        let ends = file.productions.iter().filter_map(|p| Some((p, mark(p.alternatives.last()?)?)));
        let ends: Vec<(&BnfProduction, char)> = ends.collect();
        let Some(&(first, sign)) = ends.first() else { return Evidence::Absent };
        let ended = file.alternatives().filter(|tokens| mark(tokens) == Some(sign)).count();
        // In `S -> a ; | b ;` it ends statements, and in `op -> , | ;` it is an operator.
        let is_alone = |p: &BnfProduction| {
            p.alternatives
                .last()
                .is_some_and(|a| a.len() == 1 && a[0].text.len() == 1 && a[0].indent.is_none())
        };
        let is_terminal = ended > ends.len()
            || ends.len() == 1
                && is_alone(first)
                && first.alternatives.iter().all(|a| a.len() == 1);
        let is_everywhere = ends.len() == file.productions.len();
        // One rule shows a habit only if it has alternatives without the mark, and is no assignment.
        let words = || file.alternatives().flatten().filter_map(|token| token.loose_word(names));
        let is_habit = ends.iter().any(|(p, _)| p.name.text != first.name.text)
            || first.alternatives.len() > 1
                && sign != ','
                && !words().any(|word| word.ends_with('='));
        let is_only_there = words().filter(|word| word.contains(sign)).count() <= ends.len();
        if file.quotes
            || is_everywhere
                && !is_terminal
                && (is_habit && is_only_there || is_marked && sign != ',')
        {
            Evidence::Clear
        } else if is_everywhere || !is_terminal && ends.len() * 2 >= file.productions.len() {
            Evidence::doubtful(
                first.name.line,
                format!("the `{sign}` at the end of this rule is read as a terminal"),
            )
        } else {
            Evidence::Absent
        }
    };
    if !findings.decide(Feature::Terminated, evidence) {
        return;
    }
    for tokens in file.productions.iter_mut().filter_map(|p| p.alternatives.last_mut()) {
        if mark(tokens).is_some()
            && let Some(last) = tokens.pop()
            && last.text.len() > 1
        {
            tokens.push(last.part(&last.text[..last.text.len() - 1]));
        }
    }
}

/// `S -> aSb | λ` becomes `S -> aSb | ε`. Only the likeliest of the words in the file is taken.
pub fn empty_words(file: &mut BnfFile, findings: &mut Findings) {
    let rules: HashSet<&str> = file.productions.iter().map(|p| &*p.name.text).collect();
    let rank = |production: &BnfProduction, tokens: &[Token]| {
        let [only] = tokens else { return None };
        if only.kind == Kind::Quoted || rules.contains(&*only.text) {
            return None;
        }
        // A tail like `E'` nearly always has an empty alternative.
        let is_tail =
            production.name.text.ends_with(PRIMES) && ["e", "^", "null"].contains(&&*only.text);
        let rank = emptiness(&only.text).or(is_tail.then_some(Emptiness::Possible))?;
        // In `relation -> ∈ | ⊂` each is an operator.
        let is_sign = |a: &Vec<Token>| a.len() == 1 && !a[0].text.contains(char::is_alphanumeric);
        let are_operators =
            production.alternatives.len() > 1 && production.alternatives.iter().all(is_sign);
        Some(if are_operators { Emptiness::Possible } else { rank })
    };
    let mut found = Vec::new();
    for (at, production) in file.productions.iter().enumerate() {
        for (alternative, tokens) in production.alternatives.iter().enumerate() {
            found.extend(rank(production, tokens).map(|rank| (rank, at, alternative)));
        }
    }
    let Some(best) = found.iter().map(|&(rank, ..)| rank).max() else { return };
    found.retain(|&(rank, ..)| rank == best);
    let token = &file.productions[found[0].1].alternatives[found[0].2][0];
    let has_epsilon = file.alternatives().flatten().any(|token| token.kind == Kind::Empty);
    let is_clear = match best {
        _ if file.quotes && best > Emptiness::Possible => true,
        Emptiness::LookAlike => true,
        Emptiness::Likely => !has_epsilon && !findings.is_plain(),
        Emptiness::Possible => false,
    };
    let evidence = || match is_clear {
        true => Evidence::Clear,
        false => {
            let why = "is read as a terminal; for the empty string write `ε` or `epsilon`";
            Evidence::doubtful(token.line, format!("{} {why}", excerpt(&token.text)))
        }
    };
    // A choice of some other feature says nothing against a look-alike.
    if findings.decide(Feature::Lambda, evidence) || is_clear && !findings.is_plain() {
        for (_, at, alternative) in found {
            file.productions[at].alternatives[alternative].clear();
        }
    }
}

/// Warns of what may be prose in place of a rule, or a remark beside one:
/// `-- a list`, `; a list`, `% a list` or `(1)`.
pub fn remarks(file: &BnfFile, names: &RuleNames, findings: &mut Findings) {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    for word in file.alternatives().flatten().filter_map(Token::word) {
        *uses.entry(word).or_default() += 1;
    }
    let is_prose = |token: &Token| {
        token.loose_word(names).is_some_and(|word| {
            word.len() > 2
                && word.chars().all(char::is_alphabetic)
                && uses[word] == 1
                && !is_usual_word(word)
        })
    };
    for tokens in file.productions.iter().filter_map(|production| production.alternatives.last()) {
        if tokens.iter().all(|token| token.loose_word(names).is_some())
            && tokens.iter().filter(|token| is_prose(token)).count() > 2
        {
            let why = "these words are read as terminals; if they are prose, put them in `/* */`";
            findings.warn(tokens[0].line, why);
        }
        let is_number = |word: &str| {
            word.strip_prefix('(')
                .and_then(|w| w.strip_suffix(')'))
                .is_some_and(|w| w.parse::<u8>().is_ok())
        };
        let starts_remark = |&at: &usize| match tokens[at].word() {
            Some("--" | ";" | "%") => {
                tokens[at..].last().is_some_and(is_prose)
                    && tokens[at..]
                        .iter()
                        .all(|token| token.kind == Kind::Word && token.loose_word(names).is_some())
            }
            word => at + 1 == tokens.len() && word.is_some_and(is_number),
        };
        if let Some(at) = (1..tokens.len()).rev().take(20).find(starts_remark) {
            let why = "and the rest of its line are read as symbols; a comment starts with `#`";
            findings.warn(tokens[at].line, format!("{} {why}", excerpt(&tokens[at].text)));
        }
    }
}

/// Whether `S -> aSb` is to become `S -> a S b`.
pub fn has_letters(file: &BnfFile, names: &RuleNames, findings: &mut Findings) -> bool {
    let is_marked = !findings.is_plain();
    findings.decide(Feature::Letters, || letters_evidence(file, names, is_marked))
        || findings.notation.has(Feature::Characters)
}

fn letters_evidence(file: &BnfFile, names: &RuleNames, is_marked: bool) -> Evidence {
    let words = || file.alternatives().flatten().filter(|token| token.loose_word(names).is_some());
    let joined: Vec<&Token> = words().filter(|token| names.joins(&token.text)).collect();
    let spaced = file.alternatives().filter(|tokens| tokens.len() > 1).count();
    // With rules in small letters, `sa` may as well be a word.
    let is_capital = |token: &Token| token.text.contains(char::is_uppercase);
    let is_clear = |token: &&Token| {
        names.joins_clearly(&token.text)
            || is_capital(token) && (is_marked || joined.len() > spaced)
    };
    if !file.quotes && joined.iter().any(is_clear) {
        return Evidence::Clear;
    }
    let has_short_names =
        names.0.iter().all(|name| name.trim_end_matches(PRIMES).chars().count() == 1);
    let cutter = (has_short_names && !file.quotes)
        .then(|| Cutter::new(names, words().map(|token| &*token.text)));
    let is_doubtful = |token: &&Token| {
        names.may_join(&token.text) && !file.quotes
            || cutter.as_ref().is_some_and(|cutter| {
                cutter.is_spelt_by_terminals(&token.text) && !is_usual_word(&token.text)
            })
    };
    match joined.first().copied().or_else(|| words().find(is_doubtful)) {
        Some(token) => {
            let why = "may be one terminal or several symbols, and is read as one";
            Evidence::doubtful(token.line, format!("{} {why}", excerpt(&token.text)))
        }
        None => Evidence::Absent,
    }
}

/// `S -> aSb` becomes `S -> a S b`.
pub fn cut_letters(file: &mut BnfFile, names: &RuleNames, findings: &mut Findings) {
    let words = file.alternatives().flatten().filter_map(|token| token.loose_word(names));
    let mut cutter = Cutter::new(names, words);
    for tokens in file.alternatives_mut() {
        for token in std::mem::take(tokens) {
            match token.loose_word(names).filter(|word| emptiness(word).is_none()) {
                Some(word) => {
                    let symbols = cutter.cut(word, token.line, findings);
                    tokens.extend(symbols.into_iter().map(|symbol| token.part(symbol)));
                }
                None => tokens.push(token),
            }
        }
    }
}
