//! Raw terminals. A token that a raw rule uses is there a terminal of its own, with the same name.

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Map;
use grammar_core::{Symbol, TerminalId, TerminalSet};
use leftward_planner::{END, Spacing};

use super::{Lowered, Lowering, Matching, RuleScope, Terminal, Test};

impl Lowered<'_> {
    /// Whether a position is the end of the last token, so that text is skipped only on demand.
    /// Otherwise it is the start of the next, or with a layout or the user's lexer an index.
    pub fn is_lazy(&self) -> bool {
        self.module.external.is_none()
            && self.layout.is_none()
            && (self.has_prefix()
                || self.tests.values().any(|test| test.is_tight || !test.skips.is_empty())
                || self.spec.rules.values().any(|rule| rule.is_raw))
    }

    pub fn has_prefix(&self) -> bool {
        self.entries.iter().any(|rule| rule.options.prefix.is_some())
    }

    pub fn has_skips(&self) -> bool {
        self.module.tokens.iter().any(|token| token.name.is_none())
    }
}

impl Lowering<'_, '_> {
    pub(super) fn is_raw(&self, scope: &RuleScope) -> bool {
        self.grammar.spec.rules[scope.rule].is_raw
    }

    /// The terminal that stands for `token` where the rule of `scope` names it.
    pub(super) fn use_token(&mut self, scope: &RuleScope, token: TerminalId) -> TerminalId {
        if !self.is_raw(scope) {
            self.grammar.terminals[token].matching = Matching::Contest;
            return token;
        }
        let known = self.raw.get(&token).copied();
        let tight = known.unwrap_or_else(|| self.add_twin(token, Matching::Tight));
        self.raw.insert(token, tight);
        tight
    }

    fn add_twin(&mut self, terminal: TerminalId, matching: Matching) -> TerminalId {
        let grammar = &mut self.grammar;
        grammar.terminals.push(Terminal { matching, ..grammar.terminals[terminal].clone() });
        let name = grammar.name_of(Symbol::Terminal(terminal)).to_owned();
        grammar.spec.add_terminal(&name)
    }

    /// A token that no rule uses still takes part in the contest, unless its module is raw.
    pub(super) fn enter_unused_tokens(&mut self) {
        let module = self.grammar.module;
        let declared = module.tokens.iter().filter(|token| token.name.is_some());
        for (id, token) in (1..).map(TerminalId::new).zip(declared) {
            if token.options.raw.or(module.options.raw).is_none() && !self.raw.contains_key(&id) {
                self.grammar.terminals[id].matching = Matching::Contest;
            }
        }
    }

    /// Gives each raw terminal and test its loose twin, if the grammar needs them.
    pub(super) fn add_spacing(&mut self) {
        let rules = &self.grammar.spec.rules;
        if !self.grammar.has_skips() || !rules.values().any(|rule| rule.is_raw) {
            return;
        }
        let (mut loose, mut loose_tests) = (Map::new(), Map::new());
        for tight in self.raw.clone().into_values() {
            loose.insert(tight, self.add_twin(tight, Matching::Loose(tight)));
        }
        for (id, test) in self.grammar.tests.clone().iter() {
            let twin = |terminal| loose.get(&terminal).copied().unwrap_or(terminal);
            let terminals = test.terminals.iter().map(twin).collect();
            let twin = Test { terminals, is_tight: false, ..test.clone() };
            match test.is_tight {
                true => _ = loose_tests.insert(id, self.add_test(twin)),
                // An ordinary test has raw terminals if it names a raw rule.
                false => self.grammar.tests[id] = twin,
            }
        }
        let terminals = TerminalSet::from_iter([END]);
        let at_end = self.add_test(Test { terminals, is_tight: true, ..Test::default() });
        let Lowered { spec, entries, .. } = &mut self.grammar;
        let starts = spec.grammar.starts().iter().zip(entries);
        let prefixes = starts.filter(|(_, rule)| rule.options.prefix.is_some());
        let prefixes = prefixes.map(|(&start, _)| start).collect_vec();
        spec.spacing = Some(Spacing { loose, loose_tests, at_end, prefixes });
    }
}
