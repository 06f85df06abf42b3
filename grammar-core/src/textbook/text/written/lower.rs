//! From a grammar as written to plain BNF.
//!
//! Rules keep their ids and their language. Each group, option and repetition becomes a rule named
//! after the one that it stands in. Repetitions recurse on the right, and so add no left
//! recursion:
//!
//! ```text
//! E = T { "+" T }      E -> T E_1
//!                      E_1 -> "+" T E_1 | ε
//! ```

use std::collections::HashMap;

use crate::ids::IdVec;
use crate::rewrite::{Budget, TooLarge};
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::name_new_rules;
use crate::text::written::{Element, Matches, Times, Written, WrittenTerminal};
use crate::{Grammar, Role, RuleId, Symbol, TerminalId};

/// How many symbols the counts of one grammar may add.
const MAX_COPIES: usize = 1_000_000;

/// The grammar without its exceptions, and the line of each of its rules.
pub fn lower(written: &Written) -> Result<(Grammar, IdVec<RuleId, usize>), Diagnostic> {
    let mut grammar = Grammar::new();
    let mut by_name = HashMap::new();
    let is_used = written.used_terminals(|_| true);
    let terminals = written.terminals.iter().map(|(id, WrittenTerminal { name, .. })| {
        is_used[id].then(|| *by_name.entry(name).or_insert_with(|| grammar.add_terminal(name)))
    });
    let terminals = terminals.collect();
    for definition in written.rules.values() {
        grammar.add_rule(&definition.name);
    }
    grammar.starts.clone_from(&written.starts);

    let (owner, budget) = (RuleId::new(0), Budget(MAX_COPIES));
    let mut lowering = Expansion { grammar, terminals, owner, parts: 0, budget };
    for (rule, definition) in written.rules.iter() {
        (lowering.owner, lowering.parts) = (rule, 0);
        let alternatives = definition.alternatives.iter().map(|a| a.elements.as_slice());
        lowering.define(rule, alternatives).map_err(|TooLarge| {
            let name = excerpt(&definition.name);
            let why = format!("the counts in {name} take more than {MAX_COPIES} symbols in BNF");
            Diagnostic::new(definition.line, why)
        })?;
    }
    let mut grammar = lowering.grammar;
    name_new_rules(&mut grammar, written.rules.len());
    let lines = grammar.origins().values().map(|&origin| written.rules[origin].line).collect();
    Ok((grammar, lines))
}

/// The same with its counts cut to one and its tokens as terminals, which keeps the rules' ids,
/// what is nullable, what is cyclic and what follows what.
pub fn outline(written: &Written) -> Grammar {
    let mut small = written.clone();
    for rule in small.rules.ids() {
        if !small.rules[rule].form.is_phrase() {
            let token = small.element("", Matches::Unknown(None), 0);
            small.rules[rule].set_body(&token);
        }
        small.change(rule, |small, element| match element {
            Element::Repeat(_, count) => {
                *count = Times { min: count.min.min(1), max: count.max.map(|max| max.min(1)) };
            }
            Element::Terminal(id) if small.terminals[*id].matches == Matches::End => {
                *element = Element::empty();
            }
            _ => {}
        });
    }
    lower(&small).expect("counts of one take no copies").0
}

struct Expansion {
    grammar: Grammar,
    /// The grammar's terminal for each written one in use. Those with one name are one.
    terminals: IdVec<TerminalId, Option<TerminalId>>,
    /// The written rule in hand, and how many rules it has given rise to.
    owner: RuleId,
    parts: usize,
    budget: Budget,
}

impl Expansion {
    fn new_part(&mut self) -> RuleId {
        self.parts += 1;
        let name = format!("{}_{}", self.grammar[self.owner].name, self.parts);
        self.grammar.add_derived(name, Role::Part(self.owner))
    }

    fn define<'a>(
        &mut self,
        rule: RuleId,
        alternatives: impl Iterator<Item = &'a [Element]>,
    ) -> Result<(), TooLarge> {
        for elements in alternatives {
            let lowered = match elements {
                [only] => self.alternatives(only)?,
                _ => vec![self.sequence(elements)?],
            };
            self.grammar[rule].alternatives.extend(lowered);
        }
        Ok(())
    }

    /// An element that is a whole alternative needs no rule for its own choice.
    fn alternatives(&mut self, element: &Element) -> Result<Vec<Vec<Symbol>>, TooLarge> {
        match element {
            Element::Group(choices) => {
                choices.iter().map(|elements| self.sequence(elements)).collect()
            }
            Element::Repeat(element, Times::OPTION) => {
                Ok(self.alternatives(element)?.into_iter().chain([Vec::new()]).collect())
            }
            _ => Ok(vec![self.sequence(std::slice::from_ref(element))?]),
        }
    }

    fn sequence(&mut self, elements: &[Element]) -> Result<Vec<Symbol>, TooLarge> {
        let mut symbols = Vec::with_capacity(elements.len());
        for element in elements {
            match element {
                Element::Rule(rule) => symbols.push(Symbol::Rule(*rule)),
                Element::Terminal(id) => symbols.extend(self.terminals[*id].map(Symbol::Terminal)),
                Element::Group(choices) if choices.len() == 1 => {
                    symbols.extend(self.sequence(&choices[0])?);
                }
                Element::Group(_) | Element::Repeat(_, Times::OPTION) => {
                    let part = self.new_part();
                    self.grammar[part].alternatives = self.alternatives(element)?;
                    symbols.push(Symbol::Rule(part));
                }
                Element::Repeat(element, Times::STAR) => {
                    let part = self.new_part();
                    let bodies = self.alternatives(element)?;
                    self.optional(part, bodies, Some(part));
                    symbols.push(Symbol::Rule(part));
                }
                Element::Repeat(element, count) => symbols.extend(self.counted(element, *count)?),
                Element::Lazy(base) => symbols.extend(self.sequence(std::slice::from_ref(base))?),
                Element::Except(pair, _) => symbols.extend(self.sequence(&pair[..1])?),
            }
        }
        Ok(symbols)
    }

    /// `2*4x` is `x x A`, with `A -> x B | ε` and `B -> x | ε`.
    fn counted(
        &mut self,
        element: &Element,
        Times { min, max }: Times,
    ) -> Result<Vec<Symbol>, TooLarge> {
        let body = self.sequence(std::slice::from_ref(element))?;
        self.budget.spend((max.unwrap_or(min) - 1).saturating_mul(body.len() + 1))?;
        let parts: Vec<RuleId> = (min..max.unwrap_or(min + 1)).map(|_| self.new_part()).collect();
        for (index, &part) in parts.iter().enumerate() {
            let next = if max.is_none() { Some(part) } else { parts.get(index + 1).copied() };
            self.optional(part, vec![body.clone()], next);
        }
        let mut symbols = body.repeat(min);
        symbols.extend(parts.first().map(|&part| Symbol::Rule(part)));
        Ok(symbols)
    }

    /// Defines `part -> body next | ε`.
    fn optional(&mut self, part: RuleId, bodies: Vec<Vec<Symbol>>, next: Option<RuleId>) {
        for body in bodies.into_iter().filter(|body| !body.is_empty()) {
            self.grammar.add_alternative(part, body.into_iter().chain(next.map(Symbol::Rule)));
        }
        self.grammar.add_alternative(part, []);
    }
}
