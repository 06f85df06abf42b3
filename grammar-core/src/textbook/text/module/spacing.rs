//! Where white space may stand. Only ABNF says; for the others it is inferred from the rules.

use crate::RuleId;
use crate::graph::{Components, Graph, reachable};
use crate::ids::IdVec;
use crate::text::infer::vocabulary::{LINE_END, SPACE, token_pattern};
use crate::text::written::charset::CharSet;
use crate::text::written::{
    CharacterRules, Definition, Element, Matches, Written, WrittenTerminal,
};

pub enum Whitespace {
    /// The rules spell out every character, so the module is raw.
    Explicit,
    /// This pattern is skipped between symbols, except in the rules that are raw.
    Skipped { pattern: String, is_raw: IdVec<RuleId, bool> },
}

pub fn spacing(written: &Written) -> Whitespace {
    let (characters, mentions) = (written.character_rules(), written.mentions());
    let blanks = CharSet::of([' ', '\t', '\r', '\n']);
    let spells_token = named_as_tokens(written, &mentions);

    let mut is_space = IdVec::filled(written.rules.len(), false);
    let mut is_lexical = is_space.clone();
    for &rule in Components::new(&mentions).members.iter().flatten() {
        let definition = &written.rules[rule];
        let (mut has_space, mut has_other) = (false, false);
        definition.walk(&mut |element| match *element {
            Element::Rule(used) if used != rule => {
                (has_space, has_other) = (has_space || is_space[used], has_other || !is_space[used])
            }
            Element::Terminal(id) => match written.characters(element, &characters) {
                Some(set) if set.minus(&blanks).is_empty() => has_space |= set.contains(' '),
                _ if stands_for(&written.terminals[id], SPACE) => has_space = true,
                _ => has_other = true,
            },
            _ => {}
        });
        is_space[rule] = has_space && !has_other;
        // A space among the characters of a string, as in `letter | digit | " "`, does not count.
        let is_choice = definition
            .alternatives
            .iter()
            .all(|a| matches!(a.elements[..], [Element::Rule(_) | Element::Terminal(_)]));
        if has_space && has_other && !is_choice && !spells_token[rule] {
            return Whitespace::Explicit;
        }
        let uses_only_lexical =
            mentions[rule].iter().all(|&used| is_lexical[used] || characters[used].is_some());
        is_lexical[rule] = uses_only_lexical
            && (spells_token[rule] || spells_a_word(definition, written, &characters));
    }

    let is_used = written.used_terminals();
    let needed =
        written.terminals.iter().filter(|&(id, _)| is_used[id]).filter_map(|(_, terminal)| {
            match terminal.matches {
                Matches::Literal => terminal.name.chars().next().filter(|&first| first != ' '),
                _ => stands_for(terminal, LINE_END).then_some('\n'),
            }
        });
    let pattern = blanks.minus(&CharSet::of(needed)).pattern() + "+";
    let is_raw = reachable(&mentions, written.rules.ids().filter(|&rule| is_lexical[rule]));
    Whitespace::Skipped { pattern, is_raw }
}

/// The rules whose names say that they spell tokens. The W3C and ANTLR write those in capitals, among
/// rules that are not. Go and Oberon start them with a small letter, beneath rules in `CamelCase`.
fn named_as_tokens(written: &Written, mentions: &Graph<RuleId>) -> IdVec<RuleId, bool> {
    let name = |rule: RuleId| &written.rules[rule].name;
    let has_small = |rule: RuleId| name(rule).contains(char::is_lowercase);
    let starts_small = |rule: RuleId| name(rule).starts_with(char::is_lowercase);
    let ids = || written.rules.ids();
    let has_both_cases = ids().any(has_small);
    let small_is_lexical = ids().filter(|&rule| has_small(rule) && !starts_small(rule)).count() > 1
        && ids()
            .filter(|&rule| starts_small(rule))
            .flat_map(|rule| &mentions[rule])
            .all(|&used| starts_small(used));
    let has_keyword = |rule: RuleId| {
        let mut found = false;
        written.rules[rule].walk(&mut |element| {
            if let Element::Terminal(id) = *element {
                let WrittenTerminal { name, matches, .. } = &written.terminals[id];
                let is_word = name.len() > 1 && name.chars().all(char::is_alphabetic);
                found |= is_word && !matches!(matches, Matches::Class(_));
            }
        });
        found
    };
    let is_token = |rule: RuleId| match has_small(rule) {
        true => small_is_lexical && starts_small(rule) && !has_keyword(rule),
        false => has_both_cases && name(rule).len() > 1,
    };
    ids().map(is_token).collect()
}

/// Whether `terminal` is a token whose name suggests `pattern`.
fn stands_for(terminal: &WrittenTerminal, pattern: &str) -> bool {
    matches!(terminal.matches, Matches::Unknown(_) | Matches::Bare)
        && token_pattern(&terminal.name) == Some(pattern)
}

/// Whether a rule has a class, or repeats letters or digits as `name = letter { letter }` does.
fn spells_a_word(definition: &Definition, written: &Written, characters: &CharacterRules) -> bool {
    let mut found = false;
    definition.walk(&mut |element| match element {
        Element::Terminal(id) => {
            found |= matches!(written.terminals[*id].matches, Matches::Class(_))
        }
        Element::Repeat(body, count) if count.max != Some(1) => {
            let has_several = |set: CharSet| {
                ('0'..='z').filter(|&c| c.is_alphanumeric() && set.contains(c)).count() > 1
            };
            found |= written.characters(body, characters).is_some_and(has_several);
        }
        _ => {}
    });
    found
}
