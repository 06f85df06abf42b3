//! From the rules of ANTLR's parser to phrases.

use std::collections::{HashMap, HashSet};

use super::syntax::{Alternative, AntlrRule, Item, is_token_name};
use super::vocabulary::Vocabulary;
use crate::RuleId;
use crate::text::diagnostic::{Diagnostic, excerpt, excerpts};
use crate::text::infer::findings::Findings;
use crate::text::written::{
    Associativity, Element, Form, Matches, Precedence, Sequence, Times, Written,
};

/// If the lexer `is_complete`, a token that it lacks is never matched. Otherwise it is left open.
pub fn define<'a>(
    rules: &[&AntlrRule<'a>],
    ids: HashMap<&'a str, RuleId>,
    vocabulary: Vocabulary<'a>,
    is_complete: bool,
    written: &mut Written,
    findings: &mut Findings,
) -> Result<(), Diagnostic> {
    let (wildcards, unmatched, inner_labels, owner) =
        (Vec::new(), Vec::new(), HashSet::new(), RuleId::new(0));
    let mut phrases = Phrases {
        written,
        ids,
        vocabulary,
        is_complete,
        wildcards,
        unmatched,
        inner_labels,
        owner,
    };
    rules.iter().try_for_each(|rule| phrases.rule(rule))?;

    // Only now are all the literals known.
    let Phrases { vocabulary, wildcards, mut unmatched, .. } = phrases;
    for (rule, barred) in wildcards {
        let allowed = vocabulary.all.iter().filter(|token| !barred.contains(token));
        let nothing = written.element("", Matches::Nothing, written.rules[rule].line);
        let choices: Vec<Vec<Element>> = allowed.map(|token| vec![token.clone()]).collect();
        written.rules[rule].set_body(&if choices.is_empty() {
            nothing
        } else {
            Element::Group(choices)
        });
    }
    if let Some(&(line, _)) = unmatched.first() {
        let mut seen = HashSet::new();
        unmatched.retain(|(_, name)| seen.insert(name.clone()));
        let names = excerpts(&unmatched.iter().map(|(_, name)| name).collect::<Vec<_>>());
        let why = "never reach the parser, so the alternatives that need them are left out";
        findings.warn(line, format!("the tokens {names} {why}"));
    }
    choose_starts(written);
    Ok(())
}

/// The start rules are those that end with `EOF` and that no other uses, or else the first. An
/// entry point reads all its input, so it needs no test for the end.
fn choose_starts(written: &mut Written) {
    let end = written.element("EOF", Matches::End, 1);
    let used: HashSet<RuleId> = written.mentions().values().flatten().copied().collect();
    for rule in written.rules.ids().filter(|rule| !used.contains(rule)) {
        let alternatives = written.rules[rule].alternatives.iter_mut();
        if alternatives.filter_map(|it| it.elements.pop_if(|last| *last == end)).count() > 0 {
            written.starts.push(rule);
        }
        for Sequence { elements, labels, .. } in &mut written.rules[rule].alternatives {
            labels.retain(|(at, _)| *at < elements.len());
        }
    }
    if written.starts.is_empty() {
        written.starts.push(RuleId::new(0));
    }
}

struct Phrases<'a, 'b> {
    written: &'b mut Written,
    ids: HashMap<&'a str, RuleId>,
    vocabulary: Vocabulary<'a>,
    is_complete: bool,
    /// The rules for `.` and `~x`, each with the tokens that it does not match.
    wildcards: Vec<(RuleId, Vec<Element>)>,
    /// Each use of a token that the lexer never gives.
    unmatched: Vec<(usize, String)>,
    /// The rule in hand, and the labels inside its groups.
    owner: RuleId,
    inner_labels: HashSet<&'a str>,
}

impl<'a> Phrases<'a, '_> {
    fn rule(&mut self, rule: &AntlrRule<'a>) -> Result<(), Diagnostic> {
        self.owner = self.ids[rule.name];
        self.inner_labels.clear();
        let all: Vec<Vec<Element>> =
            rule.alternatives.iter().map(|it| self.sequence(it)).collect::<Result<_, _>>()?;
        if !self.inner_labels.is_empty() {
            self.written.pass_over("the labels inside groups", rule.line);
        }
        let owner = Element::Rule(self.owner);
        let itself = Some(&owner);
        let is_left_recursive = all.iter().any(|elements| elements.first() == itself);
        for (elements, alternative) in all.into_iter().zip(&rule.alternatives) {
            let is_operator =
                is_left_recursive && [elements.first(), elements.last()].contains(&itself);
            let associativity =
                if alternative.is_right { Associativity::Right } else { Associativity::Left };
            let precedence = Precedence { associativity, names: Vec::new(), line: rule.line };
            let level = is_operator.then(|| self.written.levels.push(precedence));
            // A view would give only some of what such a label stands for.
            let labels =
                alternative.labels.iter().filter(|(_, name)| !self.inner_labels.contains(name));
            let labels = labels.map(|&(at, name)| (at, name.to_owned())).collect();
            let node = alternative.node.map(str::to_owned);
            self.written.rules[self.owner].alternatives.push(Sequence {
                elements,
                level,
                node,
                labels,
            });
        }
        Ok(())
    }

    fn sequence(&mut self, alternative: &Alternative<'a>) -> Result<Vec<Element>, Diagnostic> {
        alternative.items.iter().map(|item| self.element(item)).collect()
    }

    fn element(&mut self, item: &Item<'a>) -> Result<Element, Diagnostic> {
        let line = self.written.rules[self.owner].line;
        Ok(match item {
            Item::Name(name) if name.text == "EOF" => {
                self.written.element("EOF", Matches::End, line)
            }
            Item::Name(name) if is_token_name(&name.text) => {
                match self.vocabulary.named.get(&*name.text) {
                    None if !self.is_complete => {
                        self.written.element(&name.text, Matches::Unknown(None), name.line)
                    }
                    tokens => {
                        self.any_of(tokens.cloned().unwrap_or_default(), &name.text, name.line)
                    }
                }
            }
            Item::Name(name) => Element::Rule(*self.ids.get(&*name.text).ok_or_else(|| {
                Diagnostic::new(
                    name.line,
                    format!("the rule {} is not defined", excerpt(&name.text)),
                )
            })?),
            Item::Literal(None) => self.written.element("", Matches::Nothing, line),
            Item::Literal(Some(text)) => {
                let tokens = self.vocabulary.literal(text, line, self.written).to_vec();
                self.any_of(tokens, text, line)
            }
            Item::Set(..) => {
                let why =
                    "has a set or a range of characters, which only a rule of the lexer can have";
                return Err(Diagnostic::new(
                    line,
                    format!("{} {why}", excerpt(&self.written.rules[self.owner].name)),
                ));
            }
            Item::Any => self.wildcard(Vec::new()),
            Item::Not(item) => {
                let mut barred = Vec::new();
                self.element(item)?.walk(&mut |element| barred.push(element.clone()));
                self.wildcard(barred)
            }
            Item::Block(all) => {
                self.inner_labels
                    .extend(all.iter().flat_map(|it| &it.labels).map(|(_, name)| name));
                Element::group(all.iter().map(|it| self.sequence(it)).collect::<Result<_, _>>()?)
            }
            Item::Repeat { item, count, is_lazy: false } => self.element(item)?.repeat(*count),
            // The earlier alternative wins, so a lazy repetition is one that has its end first.
            Item::Repeat { item, count, is_lazy: true } => {
                let body = self.element(item)?;
                if *count == Times::OPTION {
                    return Ok(Element::Group(vec![Vec::new(), vec![body]]));
                }
                let more = self.written.add_part(self.owner, Form::Hidden, &Element::empty());
                let round = vec![body, Element::Rule(more)];
                self.written.add_alternatives(more, [round.clone()]);
                if count.min == 0 { Element::Rule(more) } else { Element::Group(vec![round]) }
            }
        })
    }

    fn any_of(&mut self, tokens: Vec<Element>, name: &str, line: usize) -> Element {
        if tokens.is_empty() {
            self.unmatched.push((line, name.to_owned()));
            return self.written.element(name, Matches::Nothing, line);
        }
        Element::group(tokens.into_iter().map(|token| vec![token]).collect())
    }

    fn wildcard(&mut self, barred: Vec<Element>) -> Element {
        if let Some((known, _)) = self.wildcards.iter().find(|(_, other)| *other == barred) {
            return Element::Rule(*known);
        }
        let rule = self.written.add_part(self.owner, Form::Hidden, &Element::empty());
        self.written.rules[rule].name =
            if barred.is_empty() { "any_token" } else { "other_token" }.to_owned();
        self.wildcards.push((rule, barred));
        Element::Rule(rule)
    }
}
