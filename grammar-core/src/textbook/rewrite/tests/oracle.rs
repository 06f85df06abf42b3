//! Answers by brute force, which share no code with the analyses or the rewrites.

use std::collections::BTreeSet;

use crate::{Grammar, Mark, RuleId, Symbol, TerminalId, Tree};

/// The longest sentence that is looked at.
pub const LENGTH: usize = 4;

/// The terminals and marks of a derivation, from left to right.
pub type Trace = Vec<Symbol>;
pub type Relation = BTreeSet<(RuleId, RuleId)>;

/// Every rule's traces of up to `LENGTH` terminals, or `None` if there are too many to list.
pub fn traces(grammar: &Grammar) -> Option<Vec<BTreeSet<Trace>>> {
    const MOST: usize = 150;
    let mut known: Vec<BTreeSet<(usize, Trace)>> = vec![BTreeSet::new(); grammar.rules().len()];
    loop {
        let mut grew = false;
        for (rule, symbols) in grammar.productions() {
            let mut fronts = BTreeSet::from([(0, Vec::new())]);
            for &symbol in symbols {
                let ends = match symbol {
                    Symbol::Rule(used) => &known[used.index()],
                    _ => &BTreeSet::from([(usize::from(!symbol.is_mark()), vec![symbol])]),
                };
                let join = |(used, front): (usize, Trace)| {
                    let fitting = ends.iter().take_while(move |end| used + end.0 <= LENGTH);
                    fitting.map(move |(more, end)| (used + more, [&front[..], end].concat()))
                };
                fronts = fronts.into_iter().flat_map(join).collect();
            }
            for trace in fronts {
                grew |= known[rule.index()].insert(trace);
            }
            if known[rule.index()].len() > MOST {
                return None;
            }
        }
        if !grew {
            let drop_lengths = |set: BTreeSet<_>| set.into_iter().map(|(_, t)| t).collect();
            return Some(known.into_iter().map(drop_lengths).collect());
        }
    }
}

/// Every rule's short sentences, for a grammar with no marks.
pub fn languages(grammar: &Grammar) -> Vec<BTreeSet<Trace>> {
    traces(grammar).expect("two terminals make few sentences")
}

pub fn start_languages(grammar: &Grammar) -> Vec<BTreeSet<Trace>> {
    let all = languages(grammar);
    grammar.starts().iter().map(|s| all[s.index()].clone()).collect()
}

pub fn terminals(trace: &[Symbol]) -> Vec<TerminalId> {
    let terminal = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => Some(terminal),
        _ => None,
    };
    trace.iter().filter_map(terminal).collect()
}

/// Every tree of a short sentence of the first start rule, if there are few.
pub fn trees(grammar: &Grammar) -> Option<BTreeSet<Tree>> {
    let mut noted = grammar.clone();
    for rule in grammar.rules() {
        for (choice, symbols) in (0..).zip(&mut noted[rule].alternatives) {
            symbols.insert(0, Symbol::Mark(Mark::Note(choice)));
        }
    }
    let choice = |symbol: &Symbol| match *symbol {
        Symbol::Mark(Mark::Note(choice)) => Some(choice as usize),
        _ => None,
    };
    let start = grammar.starts()[0];
    let tree = |trace: &Trace| Tree::new(grammar, start, trace.iter().filter_map(choice)).unwrap();
    Some(traces(&noted)?[start.index()].iter().map(tree).collect())
}

/// The least set of rules with an alternative of only such rules, marks and allowed terminals.
pub fn finishing(grammar: &Grammar, allow_terminals: bool) -> BTreeSet<RuleId> {
    let mut found = BTreeSet::new();
    loop {
        let finishes = |symbol: &Symbol| match symbol {
            Symbol::Rule(rule) => found.contains(rule),
            _ => allow_terminals || symbol.is_mark(),
        };
        let next = grammar.productions().filter(|(_, s)| s.iter().all(finishes));
        let next: BTreeSet<_> = next.map(|(rule, _)| rule).collect();
        if next == found {
            return found;
        }
        found = next;
    }
}

/// The pairs `(A, B)` with `A -> α B β`, where `keep` is told whether `α` and `β` can be empty.
pub fn steps(grammar: &Grammar, keep: impl Fn(bool, bool) -> bool) -> Relation {
    let nullable = finishing(grammar, false);
    let vanish = |symbols: &[Symbol]| {
        (symbols.iter()).all(|s| s.is_mark() || s.rule().is_some_and(|r| nullable.contains(&r)))
    };
    let mut pairs = Relation::new();
    for (rule, symbols) in grammar.productions() {
        for (at, symbol) in symbols.iter().enumerate() {
            if keep(vanish(&symbols[..at]), vanish(&symbols[at + 1..])) {
                pairs.extend(symbol.rule().map(|used| (rule, used)));
            }
        }
    }
    pairs
}

pub fn closure(steps: &Relation) -> Relation {
    let mut pairs = Relation::new();
    let mut todo: Vec<_> = steps.iter().copied().collect();
    while let Some((from, to)) = todo.pop() {
        if pairs.insert((from, to)) {
            todo.extend(steps.iter().filter(|s| s.0 == to).map(|s| (from, s.1)));
        }
    }
    pairs
}

pub fn is_left_recursive(grammar: &Grammar) -> bool {
    let corners = closure(&steps(grammar, |before, _| before));
    corners.iter().any(|(from, to)| from == to)
}

pub fn is_cyclic(grammar: &Grammar) -> bool {
    let units = closure(&steps(grammar, |before, after| before && after));
    units.iter().any(|(from, to)| from == to)
}

/// Whether some left-recursive call stands behind another rule.
pub fn has_hidden_recursion(grammar: &Grammar) -> bool {
    let corners = closure(&steps(grammar, |before, _| before));
    let nullable = finishing(grammar, false);
    grammar.productions().any(|(rule, symbols)| {
        let rules: Vec<_> = symbols.iter().map_while(|symbol| symbol.rule()).collect();
        let pairs = rules.windows(2).take_while(|pair| nullable.contains(&pair[0]));
        pairs.map(|pair| pair[1]).any(|used| corners.contains(&(used, rule)))
    })
}
