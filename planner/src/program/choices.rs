//! A decision tree for each state: which edge to take.
//!
//! The next byte leaves a few candidates. If they all open one edge, that is taken, and nothing is
//! scanned. Otherwise the contest is held and the planner's case for its winner is followed. Then the
//! raw terminals that exclude every other edge are tried, and the runtime is asked about the rest.
//!
//! ```text
//! "(" | "if" | ID      byte { '(' => 0, 'i' => scanned { "if" => 1, _ => 2 }, _ => 2 }
//! ```
//!
//! A wrong token may go down any edge, since a later step refuses it. The exceptions are the state's
//! forbidden tokens, and anything at the start of a left recursion, which would go round for ever.
//! Where a prefix may end, all wrong tokens go down the edge that ends it.

use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Set};
use grammar_core::{TerminalId, TerminalSet};

use super::flow::{Case, Subject};
use super::leads::{Candidates, Leads, Openings};
use super::prefixes;
use super::runs::Runs;
use super::scanners::{CONTEST_SCANNER, ScannerId, Scanners};
use super::source::Source;
use crate::machine::{Outcome, State, StateId, Step};
use crate::spec::END;

#[derive(Clone, PartialEq)]
pub(super) enum Tree {
    /// The position of an edge.
    Edge(usize),
    /// Reading on must tell.
    Ask,
    Refuse,
    /// The last tree is for all other cases.
    Switch(Subject, Vec<(Case, Tree)>, Box<Tree>),
}

pub(super) struct Decision {
    /// The characters to take first, since each would only lead back to this state.
    pub run: Option<Leads>,
    pub tree: Tree,
    /// The edges that can be the answer where the tree asks.
    pub asked: Set<usize>,
    /// The code of the state's lookahead automaton, which is tried before the runtime.
    pub ahead: Option<ScannerId>,
}

pub(super) struct Chooser<'a, 'b> {
    source: &'a Source<'a>,
    /// `None` if choices go by kind.
    pub scanners: Option<&'b mut Scanners<'a>>,
    /// The edges that end a prefix, unless the engine has to say where one ends.
    pub endings: Option<IdVec<StateId, Option<usize>>>,
    runs: Runs<'a>,
    /// Every terminal, for a choice by kind.
    everything: Candidates,
}

/// The choice at one state.
struct Choice<'a> {
    source: &'a Source<'a>,
    state: &'a State,
    /// The raw terminals that the state takes or forbids.
    raw: TerminalSet,
    /// Whether every wrong token must be caught here.
    is_strict: bool,
    /// Where a token that is caught goes: to the end of a prefix, or nowhere.
    refusal: Tree,
    asked: Set<usize>,
}

impl<'a, 'b> Chooser<'a, 'b> {
    pub fn new(source: &'a Source<'a>, scanners: Option<&'b mut Scanners<'a>>) -> Self {
        let terminals: TerminalSet = source.spec.grammar.terminals().collect();
        let everything = Candidates { winners: terminals.clone(), terminals, ..Default::default() };
        let endings = prefixes::endings(source.machine, &source.prefixes);
        Self { source, scanners, endings, runs: Runs::new(source), everything }
    }

    pub fn decide(&mut self, id: StateId) -> Decision {
        let (source, state) = (self.source, &self.source.machine.states[id]);
        if state.edges.len() == 1 && state.forbidden.is_empty() {
            return Decision { run: None, tree: Tree::Edge(0), asked: Set::new(), ahead: None };
        }
        let ending = self.endings.as_ref().and_then(|endings| endings[id]);
        let mut choice = Choice {
            source,
            state,
            raw: TerminalSet::default(),
            is_strict: ending.is_some() || source.machine.starts_left_recursion(id),
            refusal: ending.map_or(Tree::Refuse, Tree::Edge),
            asked: Set::new(),
        };
        let Some(scanners) = &mut self.scanners else {
            let tree =
                choice.among(&self.everything, &mut || Subject::Kind).unwrap_or(Tree::Refuse);
            return Decision { run: None, tree, asked: choice.asked, ahead: None };
        };
        let (lexer, openings) = (scanners.lexer, scanners.openings.clone());
        let mut wanted = state.forbidden.clone();
        state.edges.iter().for_each(|edge| _ = wanted.add_all(&edge.lookahead));
        choice.raw = wanted.intersection(&openings.raw);
        let mut tree = match lexer.is_lazy {
            true => choice.around_gap(&wanted, &openings, scanners),
            false => {
                choice.by_byte(Subject::Byte, &openings, scanners, &|it| Some(it.clone()), None)
            }
        };
        let has_stop = self.endings.is_none();
        if has_stop {
            let open = (0..state.edges.len()).filter(|&it| state.edges[it].lookahead.contains(END));
            let at_stop = choice.one_of(&open.collect_vec());
            tree = switch(Subject::AtStop, vec![(Case::True, at_stop)], tree);
        }
        // Only the runtime knows where a prefix ends.
        let first = state.choice.automaton.filter(|_| !choice.asked.is_empty() && !has_stop);
        let ahead = first.and_then(|first| scanners.ahead(first));
        Decision { run: self.runs.at(lexer, &openings, id), tree, asked: choice.asked, ahead }
    }
}

impl Choice<'_> {
    /// The tree of a lazy grammar, where some terminals start before the gap and some after it.
    fn around_gap(
        &mut self,
        wanted: &TerminalSet,
        openings: &Openings,
        scanners: &mut Scanners,
    ) -> Tree {
        let mut after_gap = |this: &mut Self| {
            let loose = |all: &Candidates| {
                Some(Candidates {
                    terminals: all.terminals.difference(&openings.before_gap),
                    ..all.clone()
                })
            };
            this.by_byte(Subject::ByteAfterGap, openings, scanners, &loose, None)
        };
        if !wanted.overlaps(&openings.before_gap) {
            return after_gap(self);
        }
        // A lead that can start a gap leaves all that can come after one. If nothing that is wanted
        // can start there or inside the gap, the byte after the gap tells more.
        let may_skip = wanted.overlaps(&openings.after_gap.terminals);
        let candidates = |own: &Candidates| {
            let mut all = own.clone();
            if own.skips && may_skip {
                let early = own.terminals.intersection(&openings.before_gap);
                if !early.overlaps(wanted) && !openings.skippable.overlaps(wanted) {
                    return None;
                }
                all.terminals.add_all(&openings.after_gap.terminals);
                (all.winners, all.is_short) = (openings.after_gap.winners.clone(), false);
            }
            Some(all)
        };
        let skips = openings.groups.keys().any(|own| own.skips && candidates(own).is_none());
        let others = skips.then(|| after_gap(self));
        self.by_byte(Subject::Byte, openings, scanners, &candidates, others)
    }

    /// A switch on a byte. The groups of leads that get no `candidates` lead to the tree `others`.
    fn by_byte(
        &mut self,
        subject: Subject,
        openings: &Openings,
        scanners: &mut Scanners,
        candidates: &dyn Fn(&Candidates) -> Option<Candidates>,
        others: Option<Tree>,
    ) -> Tree {
        let mut arms: Vec<(Leads, Tree)> = Vec::new();
        let mut add = |leads: Leads, tree: Tree| match arms.iter_mut().find(|arm| arm.1 == tree) {
            Some(arm) => arm.0.add_all(leads),
            None => arms.push((leads, tree)),
        };
        // The leads that need the whole contest share one switch on its winner.
        let (mut long_leads, mut long) = (Leads::default(), Candidates::default());
        for (own, &leads) in openings.groups.iter() {
            let Some(found) = candidates(own) else {
                add(leads, others.clone().expect("the caller has a tree for these leads"));
                continue;
            };
            let scanner = &mut || match found.is_short {
                true => Subject::Scanned(scanners.contest(leads)),
                false => Subject::Scanned(CONTEST_SCANNER),
            };
            match self.among(&found, scanner) {
                Some(Tree::Switch(Subject::Scanned(CONTEST_SCANNER), ..))
                    if !found.terminals.overlaps(&self.raw) =>
                {
                    long_leads.add_all(leads);
                    long.winners.add_all(&found.winners);
                    long.terminals.add_all(&found.terminals);
                }
                Some(tree) => add(leads, tree),
                None => {}
            }
        }
        if long_leads.count() > 0 {
            let tree = self.among(&long, &mut || Subject::Scanned(CONTEST_SCANNER));
            add(long_leads, tree.expect("the leads had a tree"));
        }
        let widths = arms.iter().map(|(leads, tree)| (tree, leads.count())).collect_vec();
        let otherwise =
            self.default(&widths).filter(|_| !self.is_strict).unwrap_or(self.refusal.clone());
        let arms = arms.into_iter().map(|(leads, tree)| (Case::Leads(leads), tree));
        switch(subject, arms.collect_vec(), otherwise)
    }

    /// The tree for when only `found` can match. `None` if they are errors that any edge would find.
    fn among(&mut self, found: &Candidates, kind: &mut dyn FnMut() -> Subject) -> Option<Tree> {
        let mut open = Vec::new();
        for (position, edge) in self.state.edges.iter().enumerate() {
            if edge.lookahead.overlaps(&found.terminals) && self.refusal != Tree::Edge(position) {
                open.push((position, edge.lookahead.intersection(&found.terminals)));
            }
        }
        let must_check = self.is_strict || self.state.forbidden.overlaps(&found.terminals);
        match open[..] {
            [] => return must_check.then(|| self.refusal.clone()),
            [(only, _)] if !must_check => return Some(Tree::Edge(only)),
            _ => {}
        }
        let arms = self.by_winner(&open, &found.winners);
        let (mut tries, mut otherwise) = self.by_raw_terminal(&open);
        if otherwise == Tree::Refuse && !must_check {
            // What fails every other check need not be checked itself.
            let last = if tries.is_empty() { &arms } else { &tries };
            let widths = last.iter().map(|(set, tree)| (tree, set.iter().count())).collect_vec();
            let any = || last.first().map_or(Tree::Refuse, |arm| arm.1.clone());
            otherwise = self.default(&widths).unwrap_or_else(any);
            tries.retain(|(_, tree)| *tree != otherwise);
        }
        for (terminals, tree) in tries.into_iter().rev() {
            otherwise = switch(Subject::Matches(terminals), vec![(Case::True, tree)], otherwise);
        }
        let arms = arms.into_iter().filter(|(_, tree)| *tree != otherwise).map(|(tokens, tree)| {
            (Case::Numbers(tokens.iter().map(TerminalId::index).collect_vec()), tree)
        });
        let arms = arms.collect_vec();
        Some(if arms.is_empty() { otherwise } else { switch(kind(), arms, otherwise) })
    }

    /// Where each of the `winners` leads, given the `open` edges with their candidates.
    fn by_winner(
        &mut self,
        open: &[(usize, TerminalSet)],
        winners: &TerminalSet,
    ) -> Vec<(TerminalSet, Tree)> {
        let mut arms: Vec<(TerminalSet, Tree)> = Vec::new();
        let mut add =
            |tokens: TerminalSet, tree: Tree| match arms.iter_mut().find(|it| it.1 == tree) {
                Some(arm) => _ = arm.0.add_all(&tokens),
                None if tokens.is_empty() => {}
                None => arms.push((tokens, tree)),
            };
        let mut raw = TerminalSet::default();
        open.iter().for_each(|(_, own)| _ = raw.add_all(&own.intersection(&self.raw)));
        for (tokens, outcome) in &self.state.choice.cases {
            let tokens = tokens.intersection(winners);
            if let (&Outcome::Edge(edge), true) = (outcome, raw.is_empty()) {
                add(tokens, Tree::Edge(edge));
                continue;
            }
            // The planner reckons with every raw terminal, but the lead may have ruled some out.
            for winner in tokens.iter() {
                let rivals = self.rivals(winner);
                let tree = match *outcome {
                    Outcome::Edge(edge) if !rivals.overlaps(&raw) => Tree::Edge(edge),
                    _ => self.one_of(&self.left_by(open, winner, &rivals)),
                };
                add(TerminalSet::from_iter([winner]), tree);
            }
        }
        arms
    }

    /// The raw terminals that settle an edge by matching, and what to do if none of them matches.
    fn by_raw_terminal(
        &mut self,
        open: &[(usize, TerminalSet)],
    ) -> (Vec<(TerminalSet, Tree)>, Tree) {
        let (mut tries, mut otherwise) = (Vec::new(), self.refusal.clone());
        for (position, own) in open {
            let mut sure = TerminalSet::default();
            for terminal in own.intersection(&self.raw).iter() {
                let left = self.left_by(open, terminal, &self.rivals(terminal));
                match self.one_of(&left) {
                    Tree::Ask => otherwise = Tree::Ask,
                    tree if tree == Tree::Edge(*position) => sure.insert(terminal),
                    // This edge is a test that the terminal refutes.
                    _ => {}
                }
            }
            tries.extend((!sure.is_empty()).then_some((sure, Tree::Edge(*position))));
        }
        (tries, otherwise)
    }

    /// The terminals that can match where `terminal` does, itself included.
    fn rivals(&self, terminal: TerminalId) -> TerminalSet {
        let facts = &self.source.alphabet.terminals;
        let mut rivals = facts[terminal].overlaps.clone();
        rivals.insert(terminal);
        for other in facts[terminal].rereadings().iter() {
            rivals.insert(other);
            rivals.add_all(&facts[other].overlaps);
        }
        rivals
    }

    /// The edges that are still open once `terminal` has matched.
    fn left_by(
        &self,
        open: &[(usize, TerminalSet)],
        terminal: TerminalId,
        rivals: &TerminalSet,
    ) -> Vec<usize> {
        let is_left = |(position, own): &&(usize, TerminalSet)| {
            own.overlaps(rivals) && !self.source.is_refuted(&self.state.edges[*position], terminal)
        };
        open.iter().filter(is_left).map(|(position, _)| *position).collect_vec()
    }

    fn one_of(&mut self, edges: &[usize]) -> Tree {
        match *edges {
            [] => self.refusal.clone(),
            [only] => Tree::Edge(only),
            _ => {
                self.asked.extend(edges.iter().copied());
                Tree::Ask
            }
        }
    }

    /// The edge that also gets the wrong tokens, among trees with the widths of their cases. One that
    /// takes no token is best: the others then know which token they take.
    fn default(&self, arms: &[(&Tree, usize)]) -> Option<Tree> {
        let edges = arms.iter().filter_map(|&(tree, width)| {
            let Tree::Edge(position) = *tree else { return None };
            let takes = matches!(self.state.edges[position].step, Step::Token(_) | Step::Call(_));
            Some((!takes, width, position))
        });
        edges.max().map(|(_, _, position)| Tree::Edge(position))
    }
}

/// A switch without the arms that make no difference.
fn switch(subject: Subject, mut arms: Vec<(Case, Tree)>, otherwise: Tree) -> Tree {
    arms.retain(|(_, tree)| *tree != otherwise);
    if arms.is_empty() { otherwise } else { Tree::Switch(subject, arms, Box::new(otherwise)) }
}

#[cfg(test)]
mod tests {
    use crate::program::testing::{Builds, print};
    use crate::testing::{Example, assert_text};

    #[test]
    fn a_token_is_scanned_only_where_its_first_byte_leaves_two_edges() {
        let example = Example::new(r#"s = "(" | "if" | ID"#);
        assert_text(
            print(&example, Builds::Nothing).0,
            r#"s:
               byte
                 [(] => take "("; return
                 [i] => scanned
                     "if" => take "if"; return
                     _ =>
                 _ =>
               take ID; return"#,
        );
    }

    #[test]
    fn the_runtime_is_asked_only_about_the_edges_that_are_open() {
        let example = Example::new(
            r#"s = a "x" "y" | b "x" "z" | "w"
               a = ()
               b = ()"#,
        );
        assert_text(
            print(&example, Builds::Nothing).0,
            r#"s:
               byte
                 [x] => ask
                     1 => call a; take "x"; take "y"; return
                     2 => call b; take "x"; take "z"; return
                     _ => stop
                 _ => take "w"; return
               a:
               return
               b:
               return"#,
        );
    }

    #[test]
    fn raw_terminals_that_exclude_each_other_are_tried_in_turn() {
        let example = Example::new(r#"#[raw] s = "true" | "try" | N"#);
        assert_text(
            print(&example, Builds::Nothing).0,
            r#"s:
               call s; test 0; return
               s:
               byte
                 [t] => "true" matches
                     yes => take "true"; return
                     _ => take "try"; return
                 _ => take N; return"#,
        );
    }
}
