//! From a grammar that goes down to characters to one of tokens and phrases.
//!
//! A rule that spells a word becomes a token, and the rules that it mentions become patterns:
//!
//! ```text
//! pair = name "=" name .          token name = r"(?&letter)(?&letter)*";
//! name = letter { letter } .      pattern letter = r"[a-z]";
//! letter = "a" … "z" .            pub pair = name "=" name;
//! ```

mod raw;
mod spacing;
mod ties;
mod words;

use std::collections::{BTreeMap, HashMap, HashSet};

use self::ties::Contestant;
use self::words::{Reason, Words};
use super::Whitespace;
use crate::RuleId;
use crate::graph::{Graph, reachable, reversed};
use crate::ids::IdVec;
use crate::text::diagnostic::{Diagnostic, excerpts};
use crate::text::written::regular::Regular;
use crate::text::written::{Element, Form, Matches, Times, Written};

/// What to skip in a grammar whose terminals are all tokens already, as yacc's are.
pub fn whitespace_between_terminals(written: &Written) -> Whitespace {
    let mut words = Words::default();
    match spacing::is_explicit(written, &mut words, &IdVec::filled(written.rules.len(), true)) {
        true => Whitespace::Explicit,
        false => skipped(&contestants(written, &mut words), &mut words.regular),
    }
}

/// Gives each rule its form, and fills in the lexicon. Afterwards no phrase has an exception.
pub fn find_tokens(written: &mut Written, warnings: &mut Vec<Diagnostic>) -> Whitespace {
    name_prose(written);
    hoist_patterns(written);
    let mut words = Words::new(written);
    fix_entry_points(written, &words);
    for (rule, &is_phrase) in phrases(written, |rule| words.is_word(rule)).iter() {
        if is_phrase && !is_pattern(rule, written) {
            words.hoist(rule, written);
        }
    }
    for (rule, definition) in written.rules.iter() {
        if definition.is_word == Some(true) && !words.is_word(rule) {
            warnings.push(
                definition.says("stays a rule: it is too large, or leads to recursion or to `EOF`"),
            );
        }
    }
    let is_phrase = phrases(written, |rule| words.is_word(rule));
    if spacing::is_explicit(written, &mut words, &is_phrase) {
        tokens_without_skips(written, &mut words, warnings);
        Whitespace::Explicit
    } else {
        tokens_between_skips(written, &mut words, warnings)
    }
}

/// Makes start rules of all the entry points, before the words hide which rule leads to which.
fn fix_entry_points(written: &mut Written, words: &Words) {
    // A specification may well begin with its letters, which makes them no entry point.
    let is_letter =
        |rule| words.regular.of_rule(rule).and_then(|it| words.regular.set(it)).is_some();
    if let [first] = written.starts[..]
        && !written.has_chosen_starts
        && (words.is_word(first) || is_letter(first))
        && written.mentions().iter().any(|(rule, used)| rule != first && used.contains(&first))
    {
        written.starts.clear();
    }
    written.starts = written.entry_points().iter().filter(|it| *it.1).map(|it| it.0).collect();
}

const MAY_OVERRUN: &str = "takes its longest match, which may hold the start of what follows it";

/// Where the rules place all the space, a word becomes a token only if that keeps the language.
fn tokens_without_skips(written: &mut Written, words: &mut Words, warnings: &mut Vec<Diagnostic>) {
    words.undo_hoisting(written);
    let followers = raw::followers(written, &mut words.regular);
    // What rests on a guess cannot be judged, since the user will change it.
    let is_open =
        |it: &Element| matches!(*it, Element::Terminal(id) if written.terminals[id].is_open());
    let open = written.rules.ids().filter(|&rule| written.rules[rule].body().has(is_open));
    let has_guess = reachable(&reversed(&written.mentions()), open);
    let (mut spelt_out, mut overrunning) = (BTreeMap::new(), Vec::new());
    for (rule, definition) in written.rules.iter() {
        let Some(expression) = words.regular.of_rule(rule) else { continue };
        // As a token, the whole of `'<?' (Char* - (Char* '?>' Char*)) '?>'` ends clearly.
        let is_part = |it: &Element| matches!(*it, Element::Rule(it) if written.rules[it].form == Form::Hidden);
        let may_be_token = words.is_word(rule) || definition.body().has(is_part);
        let is_pattern = is_pattern(rule, written);
        if !(is_pattern || may_be_token && definition.is_word.is_none()) {
            continue;
        }
        words.reasons.remove(&rule);
        let ends_clearly = raw::ends_clearly(rule, &followers[rule], &mut words.regular);
        if ends_clearly && (is_pattern || !has_guess[rule]) {
            words.reasons.insert(rule, Reason::Sure);
        } else if is_pattern {
            match words.regular.automaton(expression).filter(|_| !has_guess[rule]) {
                Some(automaton) => _ = spelt_out.insert(rule, automaton),
                None => {
                    words.reasons.insert(rule, Reason::Sure);
                    overrunning.push(rule);
                }
            }
        }
    }
    let is_phrase = phrases(written, |rule| words.is_word(rule) || spelt_out.contains_key(&rule));
    let is_used = used_by(written, &is_phrase);
    spelt_out.retain(|&rule, _| is_used[rule]);
    overrunning.retain(|&rule| is_used[rule]);
    warnings.extend(overrunning.iter().map(|&rule| written.rules[rule].says(MAY_OVERRUN)));
    let tokens: Vec<RuleId> =
        written.rules.ids().filter(|&it| is_used[it] && words.is_word(it)).collect();
    divide(
        written,
        &tokens,
        |rule| is_phrase[rule] || spelt_out.contains_key(&rule),
        &mut words.regular,
    );
    spelt_out.iter().for_each(|(&rule, automaton)| raw::spell_out(rule, automaton, written));
    drop_exceptions(written, warnings);
    forbid_empty_tokens(written, &words.regular);
}

/// Where space is skipped, every word that a phrase uses becomes a token.
fn tokens_between_skips(
    written: &mut Written,
    words: &mut Words,
    warnings: &mut Vec<Diagnostic>,
) -> Whitespace {
    let is_phrase = phrases(written, |rule| words.is_word(rule));
    let is_used = used_by(written, &is_phrase);
    let used: Vec<RuleId> =
        written.rules.ids().filter(|&it| is_used[it] && words.is_word(it)).collect();
    name_guesses(&used, written, words, warnings);
    let free_texts: Vec<RuleId> =
        used.iter().copied().filter(|&it| words.is_free_text(it)).collect();
    if !free_texts.is_empty() {
        let followers = raw::followers(written, &mut words.regular);
        let overruns =
            |&&word: &&RuleId| !raw::ends_clearly(word, &followers[word], &mut words.regular);
        warnings.extend(
            free_texts.iter().filter(overruns).map(|&it| written.rules[it].says(MAY_OVERRUN)),
        );
    }
    for (word, token) in divide(written, &used, |rule| is_phrase[rule], &mut words.regular) {
        words.reasons.insert(token, words.reasons[&word]);
        // Free text would win every contest, so the parser has to choose it.
        if words.is_free_text(token) {
            choose_in_parser(token, written);
        }
    }
    drop_exceptions(written, warnings);
    for rule in written.rules.ids() {
        if !written.rules[rule].form.is_phrase() {
            ties::close_strings(rule, written, &mut words.regular, warnings);
        }
    }
    let contestants = contestants(written, words);
    ties::reserve_exceptions(&contestants, written, &mut words.regular);
    forbid_empty_tokens(written, &words.regular);
    ties::soften(&contestants, written, &mut words.regular);
    match is_phrase.values().any(|&it| it) {
        true => skipped(&contestants, &mut words.regular),
        false => Whitespace::Declared,
    }
}

fn skipped(contestants: &[Contestant], regular: &mut Regular) -> Whitespace {
    Whitespace::Assumed(spacing::skipped(contestants.iter().map(|it| regular.first(it.expression))))
}

/// A rule that is only prose gives its name to that prose, and goes.
fn name_prose(written: &mut Written) {
    let is_mentioned: HashSet<RuleId> = written.mentions().values().flatten().copied().collect();
    let mut named = HashMap::new();
    for rule in written.rules.ids().filter(|rule| is_mentioned.contains(rule)) {
        if let Element::Terminal(id) = written.rules[rule].body()
            && let matches @ Matches::Unknown(Some(_)) = written.terminals[id].matches.clone()
            && !(written.has_chosen_starts && written.starts.contains(&rule))
        {
            let definition = &mut written.rules[rule];
            definition.alternatives.clear();
            let (name, line) = (definition.name.clone(), definition.line);
            named.insert(rule, written.element(&name, matches, line));
        }
    }
    written.starts.retain(|start| !named.contains_key(start));
    written.replace_rules(|rule| named.get(&rule).cloned().unwrap_or(Element::Rule(rule)));
}

/// Whether `rule` is an exception or a regular expression, which only a pattern can express.
fn is_pattern(rule: RuleId, written: &Written) -> bool {
    match written.rules[rule].body() {
        Element::Terminal(id) => matches!(written.terminals[id].matches, Matches::Pattern(_)),
        body => matches!(body, Element::Except(..)),
    }
}

/// Gives a rule of its own to each exception and regular expression that is part of a rule.
fn hoist_patterns(written: &mut Written) {
    for rule in written.rules.ids() {
        let mut whole = Some(written.rules[rule].body());
        written.change(rule, |written, element| {
            let (regex, line) = match *element {
                Element::Terminal(id) => match &written.terminals[id].matches {
                    Matches::Pattern(text) => {
                        (regex_syntax::parse(text).ok(), written.terminals[id].line)
                    }
                    _ => return,
                },
                Element::Except(_, line) => (None, line),
                _ => return,
            };
            // No terminal matches the empty string.
            if regex.is_some_and(|regex| regex.properties().minimum_len() == Some(0)) {
                let solid = element.clone().except(Element::empty(), line);
                *element = Element::Rule(written.add_part(rule, Form::Hidden, &solid))
                    .repeat(Times::OPTION);
            } else if whole.take_if(|whole| whole == element).is_none() {
                *element = Element::Rule(written.add_part(rule, Form::Hidden, element));
            }
        });
    }
}

/// The rules that the start rules lead to, short of the words.
fn phrases(written: &Written, is_word: impl Fn(RuleId) -> bool) -> IdVec<RuleId, bool> {
    let mentions = written.mentions();
    let inner = |used: &Vec<RuleId>| used.iter().copied().filter(|&it| !is_word(it)).collect();
    let graph: Graph<RuleId> = mentions.values().map(inner).collect();
    reachable(&graph, written.starts.iter().copied().filter(|&start| !is_word(start)))
}

/// The start rules, and those that `users` mention.
fn used_by(written: &Written, users: &IdVec<RuleId, bool>) -> IdVec<RuleId, bool> {
    let (mentions, mut is_used) = (written.mentions(), IdVec::filled(written.rules.len(), false));
    let used = mentions.iter().filter(|(rule, _)| users[*rule]).flat_map(|(_, used)| used);
    used.chain(&written.starts).for_each(|&rule| is_used[rule] = true);
    is_used
}

fn name_guesses(
    tokens: &[RuleId],
    written: &Written,
    words: &Words,
    warnings: &mut Vec<Diagnostic>,
) {
    let guesses = tokens.iter().filter(|token| words.reasons[token] == Reason::Guess);
    let (lines, names): (Vec<usize>, Vec<&str>) =
        guesses.map(|&it| (written.rules[it].line, &*written.rules[it].name)).unzip();
    if let Some(&line) = lines.iter().min() {
        let mend = "`--phrases` and `--words` name rules to read either way";
        let message = format!("read as words, with no space inside: {}; {mend}", excerpts(&names));
        warnings.push(Diagnostic::new(line, message));
    }
}

/// Makes tokens of `words`, and patterns of the rules that they lead to. A rule that must also stay
/// a phrase is copied. Returns each word with its token.
fn divide(
    written: &mut Written,
    words: &[RuleId],
    is_phrase: impl Fn(RuleId) -> bool,
    regular: &mut Regular,
) -> Vec<(RuleId, RuleId)> {
    let is_lexical = reachable(&written.mentions(), words.iter().copied());
    let starts: HashSet<RuleId> = written.starts.iter().copied().collect();
    let mut lexical: IdVec<RuleId, RuleId> = written.rules.ids().collect();
    for rule in lexical.ids() {
        if is_lexical[rule] {
            let body = written.body_without_recursion(rule);
            if is_phrase(rule) || starts.contains(&rule) {
                lexical[rule] = written.add_part(rule, Form::Pattern, &body);
                written.rules[lexical[rule]].name = written.rules[rule].name.to_uppercase();
                regular.define(lexical[rule], &Element::Rule(rule), written);
            }
            written.rules[lexical[rule]].form = Form::Pattern;
            written.rules[lexical[rule]].set_body(&body);
        } else if !is_phrase(rule) {
            written.rules[rule].alternatives.clear();
        }
    }
    for &word in words {
        written.rules[lexical[word]].form = Form::Token;
        if lexical[word] != word {
            written.rules[word].set_body(&Element::Rule(word));
            written.rules[word].is_raw = true;
        }
    }
    for rule in written.rules.ids() {
        written.change(rule, |written, element| {
            if let Element::Rule(used) = element
                && (!written.rules[rule].form.is_phrase()
                    || written.rules[lexical[*used]].form == Form::Token)
            {
                *used = lexical[*used];
            }
        });
    }
    // A token with few texts is narrower than one with endless ones, and so should win a tie.
    let mut tokens: Vec<(RuleId, RuleId)> = words.iter().map(|&it| (it, lexical[it])).collect();
    tokens.sort_by_cached_key(|&(word, _)| {
        regular.of_rule(word).and_then(|it| regular.automaton(it)?.texts(200)).is_none()
    });
    written.lexicon.contest = tokens.iter().map(|&(_, token)| token).collect();
    tokens
}

/// An exception that is left in a phrase need not be context-free.
fn drop_exceptions(written: &mut Written, warnings: &mut Vec<Diagnostic>) {
    for rule in written.rules.ids() {
        written.change(rule, |written, element| {
            if let Element::Except(pair, line) = element
                && written.rules[rule].form.is_phrase()
            {
                let why = "the exception after `-` is left out, so the grammar accepts more: only \
                           a word can have one";
                warnings.push(Diagnostic::new(*line, why));
                *element = pair[0].clone();
            }
        });
    }
}

/// Takes `token` out of the contest: the phrases reach it through a raw rule.
fn choose_in_parser(token: RuleId, written: &mut Written) {
    let users = written.rules.ids();
    let chooser = written.add_part(token, Form::Hidden, &Element::Rule(token));
    written.rules[chooser].is_raw = true;
    for rule in users {
        written.change(rule, |written, element| {
            let user = &written.rules[rule];
            if *element == Element::Rule(token) && user.form.is_phrase() && !user.is_raw {
                *element = Element::Rule(chooser);
            }
        });
    }
}

/// A token that could be empty loses the empty string, and each use of it becomes an option.
fn forbid_empty_tokens(written: &mut Written, regular: &Regular) {
    let is_nullable =
        |token: &RuleId| regular.of_rule(*token).is_some_and(|it| regular.is_nullable(it));
    let nullable: HashSet<RuleId> =
        written.lexicon.contest.iter().copied().filter(is_nullable).collect();
    for rule in written.rules.ids() {
        if nullable.contains(&rule) {
            let definition = &mut written.rules[rule];
            definition.set_body(&definition.body().except(Element::empty(), definition.line));
        }
        written.rules[rule].walk_mut(&mut |element| match element {
            Element::Rule(used) if nullable.contains(used) => {
                *element = element.clone().repeat(Times::OPTION);
            }
            Element::Repeat(body, Times::OPTION)
                if matches!(**body, Element::Repeat(_, Times::OPTION)) =>
            {
                *element = (**body).clone();
            }
            _ => {}
        });
    }
}

/// The terminals and tokens that ordinary rules use, in the order in which a module declares them.
fn contestants(written: &Written, words: &mut Words) -> Vec<Contestant> {
    let mut used = HashSet::new();
    for definition in written.rules.values().filter(|rule| rule.form.is_phrase() && !rule.is_raw) {
        definition.walk(&mut |element| _ = used.insert(element));
    }
    let (open, closed): (Vec<_>, Vec<_>) =
        written.terminals.ids().partition(|&id| written.terminals[id].is_open());
    let tokens = written.lexicon.contest.iter().map(|&token| Element::Rule(token));
    let all = (closed.into_iter().map(Element::Terminal))
        .chain(tokens)
        .chain(open.into_iter().map(Element::Terminal));
    let contestant = |element: Element| {
        let is_guess = matches!(element, Element::Rule(rule) if words.reasons.get(&rule) == Some(&Reason::Guess));
        let expression = words.regular.of(std::slice::from_ref(&element), written)?;
        Some(Contestant { element, expression, is_guess })
    };
    all.filter(|element| used.contains(element)).filter_map(contestant).collect()
}
