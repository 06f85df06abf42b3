//! Where white space may stand. Only ABNF says; for the others it is inferred from the rules.

use crate::RuleId;
use crate::graph::{Components, reachable};
use crate::ids::IdVec;
use crate::text::charset::CharSet;
use crate::text::written::{CharacterRules, Definition, Item, Matches, Written};

pub(super) enum Spacing {
    /// The rules spell out every character, so the module is raw.
    Explicit,
    /// This pattern is skipped between symbols, except in the rules that are raw.
    Skipped { pattern: String, is_raw: IdVec<RuleId, bool> },
}

pub(super) fn spacing(written: &Written) -> Spacing {
    let characters = written.character_rules();
    let blanks = CharSet::of([' ', '\t', '\r', '\n']);
    let is_space = |item: &Item| {
        written
            .characters(item, &characters)
            .is_some_and(|set| set.contains(' ') && set.minus(&blanks).is_empty())
    };
    // A space among the characters of a string, as in `letter | digit | " "`, does not count.
    let mut has_space = false;
    for (_, definition) in written.rules.iter().filter(|(rule, _)| characters[*rule].is_none()) {
        definition.walk(&mut |item| has_space |= is_space(item));
    }
    if has_space {
        return Spacing::Explicit;
    }

    let is_used = written.used_terminals();
    let texts =
        written.terminals.iter().filter(|(id, t)| is_used[*id] && t.matches == Matches::Literal);
    let mut needed =
        CharSet::of(texts.filter_map(|(_, t)| t.name.chars().next()).filter(|&c| c != ' '));
    if written
        .terminals
        .values()
        .any(|t| ["newline", "eol", "nl"].contains(&&*t.name.to_lowercase()))
    {
        needed = CharSet::union([needed, CharSet::of(['\n'])]);
    }
    let pattern = blanks.minus(&needed).pattern() + "+";

    let mentions = written.mentions();
    let mut is_lexical = IdVec::filled(written.rules.len(), false);
    for &rule in Components::new(&mentions).members.iter().flatten() {
        let uses_only_lexical =
            mentions[rule].iter().all(|&used| is_lexical[used] || characters[used].is_some());
        is_lexical[rule] =
            uses_only_lexical && spells_a_word(&written.rules[rule], written, &characters);
    }
    let is_raw = reachable(&mentions, written.rules.ids().filter(|&rule| is_lexical[rule]));
    Spacing::Skipped { pattern, is_raw }
}

/// Whether a rule has a class, or repeats letters or digits as `name = letter { letter }` does.
fn spells_a_word(definition: &Definition, written: &Written, characters: &CharacterRules) -> bool {
    let mut found = false;
    definition.walk(&mut |item| match item {
        Item::Terminal(id) => found |= matches!(written.terminals[*id].matches, Matches::Class(_)),
        Item::Repeat(body, count) if count.max != Some(1) => {
            let has_several = |set: CharSet| {
                ('0'..='z').filter(|&c| c.is_alphanumeric() && set.contains(c)).count() > 1
            };
            found |= written.characters(body, characters).is_some_and(has_several);
        }
        _ => {}
    });
    found
}
