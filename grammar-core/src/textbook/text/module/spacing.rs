//! Where white space may stand. Only ABNF says; for the others it is inferred from the rules.

use crate::RuleId;
use crate::graph::{Components, reachable};
use crate::ids::IdVec;
use crate::text::charset::CharSet;
use crate::text::vocabulary::{LINE_END, SPACE, token_pattern};
use crate::text::written::{
    CharacterRules, Definition, Element, Matches, Written, WrittenTerminal,
};

pub(super) enum Whitespace {
    /// The rules spell out every character, so the module is raw.
    Explicit,
    /// This pattern is skipped between symbols, except in the rules that are raw.
    Skipped { pattern: String, is_raw: IdVec<RuleId, bool> },
}

pub(super) fn spacing(written: &Written) -> Whitespace {
    let (characters, mentions) = (written.character_rules(), written.mentions());
    let blanks = CharSet::of([' ', '\t', '\r', '\n']);
    // The W3C and ANTLR name in capitals the rules that spell tokens.
    let is_capital =
        |rule: &Definition| rule.name.len() > 1 && !rule.name.contains(char::is_lowercase);
    let has_both_cases = written.rules.values().any(|rule| rule.name.contains(char::is_lowercase));
    let spells_token = |rule: RuleId| has_both_cases && is_capital(&written.rules[rule]);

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
        if has_space && has_other && !is_choice && !spells_token(rule) {
            return Whitespace::Explicit;
        }
        let uses_only_lexical =
            mentions[rule].iter().all(|&used| is_lexical[used] || characters[used].is_some());
        is_lexical[rule] = uses_only_lexical
            && (spells_token(rule) || spells_a_word(definition, written, &characters));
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
