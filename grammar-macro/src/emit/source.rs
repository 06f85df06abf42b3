//! Tells the planner what a program is made from, in terms that hold no Rust.

use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map};
use grammar_core::{ProductionId, Symbol, TerminalSet};
use leftward_planner::program::{self, Build, Effect, Program, Source, TypeId, Winner};
use leftward_planner::{Alphabet, END, Machine, TestId};

use super::actions;
use crate::lexer::{Lexer, Overruns};
use crate::lower::{Bound, Lowered, Reduction, Test, Ty};
use crate::syntax::Mode;

/// The program, and the types of its variables.
pub fn program<'a>(
    grammar: &'a Lowered,
    lexer: Option<&Lexer>,
    alphabet: &Alphabet,
    machine: &Machine,
    tests: &IdVec<TestId, Test>,
) -> (Program, IdVec<TypeId, &'a Ty>) {
    let (mut types, mut known) = (IdVec::default(), Map::new());
    let mut id = |ty: &'a Ty| {
        (!ty.is_unit()).then(|| *known.get_or_insert_with(ty.spelling(), |_| types.push(ty)))
    };
    let of_rules = grammar.rules.values().map(|rule| id(&rule.ty)).collect_vec();
    let of_terminals = grammar.terminals.values().map(|terminal| id(&terminal.ty)).collect_vec();
    let refuters = |test: &Test| match test.is_negated {
        true => test.terminals.difference(&TerminalSet::from_iter([END])),
        false => TerminalSet::default(),
    };
    let mode = grammar.module.options.mode;
    let entries = grammar.entries.iter().zip(&machine.entries);
    let source = Source {
        spec: &grammar.spec,
        alphabet,
        machine,
        lexer: lexer.map(|lexer| automaton(grammar, lexer)),
        builds: grammar.reductions.ids().map(|id| build(grammar, id)).collect(),
        type_of: &|symbol| match symbol {
            Symbol::Rule(rule) => of_rules[rule.index()],
            Symbol::Terminal(terminal) => of_terminals[terminal.index()],
            _ => None,
        },
        refuters: tests.values().map(refuters).collect(),
        is_text: grammar
            .rules
            .ids()
            .map(|it| grammar.declaration(it).options.text.is_some())
            .collect(),
        prefixes: entries
            .filter_map(|(rule, &entry)| rule.options.prefix.map(|_| entry))
            .collect_vec(),
        has_parser: mode != Mode::Forest,
        builds_tree: mode == Mode::Tree,
        traces: cfg!(feature = "trace"),
    };
    (program::lower(&source), types)
}

fn automaton<'a>(grammar: &Lowered, lexer: &'a Lexer) -> program::Lexer<'a> {
    let goes_on = grammar.is_lazy() || grammar.module.options.recover.is_some();
    let Overruns { wastes, is_risky } = Overruns::new(lexer, goes_on);
    let winner = |state| {
        let pattern = lexer.winner(state)?;
        Some(Winner {
            kind: pattern.kind,
            terminal: pattern.terminal,
            has_callback: pattern.callback.is_some(),
        })
    };
    program::Lexer {
        dfa: &lexer.dfa,
        winners: lexer.dfa.states.ids().map(winner).collect(),
        raw: &lexer.raw,
        skippable: &lexer.skippable,
        wastes,
        is_risky,
        is_lazy: grammar.is_lazy(),
        is_ahead: grammar.layout.is_some(),
    }
}

pub fn build(grammar: &Lowered, production: ProductionId) -> Build {
    let all = || (0..grammar.spec.arity(production)).collect_vec();
    let (effect, reads, needs_span) = match grammar.reductions[production] {
        Reduction::Nothing => (Effect::Nothing, Vec::new(), false),
        Reduction::Node(kind) => (Effect::Node(kind), Vec::new(), true),
        Reduction::Action(ref action) => {
            let child =
                |&(_, bound)| if let Bound::Child(index) = bound { Some(index) } else { None };
            let has_span = action.bindings.iter().any(|&(_, bound)| bound == Bound::Span);
            let reads = action.bindings.iter().filter_map(child).collect_vec();
            (Effect::Action, reads, action.can_fail || has_span)
        }
        Reduction::Forward(index, _) => match actions::conversion(grammar, production) {
            Some(_) => (Effect::Value, vec![index], false),
            None => (Effect::Forward(index), vec![index], false),
        },
        Reduction::Tuple(ref indices, _) => (Effect::Value, indices.clone(), false),
        Reduction::Text(_) => (Effect::Value, Vec::new(), true),
        Reduction::Absent => (Effect::Value, Vec::new(), false),
        Reduction::Present | Reduction::NewList | Reduction::Reverse => {
            (Effect::Value, all(), false)
        }
        Reduction::Push { list, item } => (Effect::Value, vec![list, item], false),
    };
    Build { effect, reads, needs_span }
}
