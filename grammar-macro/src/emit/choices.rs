//! Choices in a grammar that is read lazily, where several terminals may match at one place.
//!
//! The next byte leaves a few candidates. If they all open one edge, that is taken. Otherwise those
//! that exclude every other edge are tried in turn, and the runtime is asked about the rest:
//!
//! ```text
//! value = "true" | "try" | DIGIT+ | "0x" HEX+
//! match byte { b't' => if "true" matches { 0 } else { 1 }, b'0' => p.choose(state)?, _ => 2 }
//! ```

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{TerminalId, TerminalSet};
use leftward_planner::{END, State, StateId};
use proc_macro2::TokenStream;
use quote::quote;

use super::bytes::{Lead, byte_pattern, number_pattern};
use super::leads::Leads;
use super::probes::Probes;
use super::scanners::Scanners;
use super::{Context, number};
use crate::lower::Matching;

/// What to do about the candidates that a byte leaves.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Candidates {
    /// Edges, each with the terminals that settle it by matching.
    tries: Vec<(usize, TerminalSet)>,
    otherwise: Otherwise,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Otherwise {
    Edge(usize),
    Ask,
    Refuse,
}

pub struct Chooser<'a, 'b> {
    pub cx: &'a Context<'a>,
    pub leads: &'b Leads,
    pub scanners: &'b mut Scanners<'a>,
    pub probes: &'b mut Probes<'a>,
    pub id: StateId,
    pub state: &'b State,
}

impl Chooser<'_, '_> {
    /// An expression for the index of the edge to take.
    pub fn choice(&mut self) -> TokenStream {
        let mut relevant = self.state.forbidden.clone();
        self.state.edges.iter().for_each(|edge| _ = relevant.add_all(&edge.lookahead));
        let leads = self.leads;
        let after_gap = |this: &mut Self, tight: &TerminalSet| {
            let candidates = leads.candidates.iter();
            let candidates = candidates.map(|(set, leads)| (set.difference(tight), &leads[..]));
            this.by_byte(&quote!(p.byte_after_gap(__skip)), candidates.collect_vec(), None)
        };
        let mut code = match relevant.overlaps(&leads.before_gap) {
            false => after_gap(self, &leads.before_gap),
            true => {
                let (mut candidates, mut skipping) = (Vec::new(), Set::new());
                for (set, group) in leads.candidates.iter() {
                    let may_skip = leads.skipping.contains(&group[0]);
                    let has_rival = set.intersection(&leads.before_gap).overlaps(&relevant)
                        || leads.skippable.overlaps(&relevant);
                    match (may_skip && relevant.overlaps(&leads.after_gap), has_rival) {
                        (false, _) => candidates.push((set.clone(), &group[..])),
                        (true, false) => skipping.extend(group.iter().copied()),
                        (true, true) => {
                            let mut set = set.clone();
                            set.add_all(&leads.after_gap);
                            candidates.push((set, &group[..]));
                        }
                    }
                }
                let skip = (!skipping.is_empty())
                    .then(|| (byte_pattern(&skipping), after_gap(self, &leads.before_gap)));
                self.by_byte(&quote!(p.byte()), candidates, skip)
            }
        };
        if leads.has_prefix {
            let open = self.state.edges.iter().enumerate();
            let mut open = open.filter(|(_, edge)| edge.lookahead.contains(END));
            let verdict = match (open.next(), open.next()) {
                (None, _) => Otherwise::Refuse,
                (Some((edge, _)), None) => Otherwise::Edge(edge),
                (Some(_), Some(_)) => Otherwise::Ask,
            };
            let at_stop = self.verdict(verdict);
            code = quote!(if p.is_at_stop() { #at_stop } else { #code });
        }
        code
    }

    /// A `match` on `byte`, which has the arm `extra` for the leads that `candidates` leave out.
    fn by_byte(
        &mut self,
        byte: &TokenStream,
        candidates: Vec<(TerminalSet, &[Lead])>,
        extra: Option<(TokenStream, TokenStream)>,
    ) -> TokenStream {
        let mut plans: Map<Candidates, Set<Lead>> = Map::new();
        for (set, leads) in candidates {
            if let Some(plan) = self.plan(&set) {
                plans.get_or_default(plan).extend(leads.iter().copied());
            }
        }
        // Any edge will find the error that an unlisted byte is, but for a left-recursive one.
        let is_plain = |plan: &Candidates| {
            plan.tries.is_empty()
                && matches!(plan.otherwise, Otherwise::Edge(_))
                && !self.cx.machine.starts_left_recursion(self.id)
        };
        let plain = plans.iter().filter(|(plan, _)| is_plain(plan));
        let default = plain.max_by_key(|(_, leads)| leads.len()).map(|(plan, _)| plan.otherwise);
        let default =
            Candidates { tries: Vec::new(), otherwise: default.unwrap_or(Otherwise::Refuse) };
        plans.remove(&default);
        let arms = plans.iter().map(|(plan, leads)| (byte_pattern(leads), self.code(plan)));
        let (patterns, codes): (Vec<_>, Vec<_>) = arms.chain(extra).unzip();
        let default = self.code(&default);
        quote!(match #byte { #(#patterns => #codes,)* _ => #default })
    }

    /// `None` if the candidates are errors that any edge would find.
    fn plan(&self, candidates: &TerminalSet) -> Option<Candidates> {
        let edges = self.state.edges.iter().enumerate();
        let open = edges.filter(|(_, edge)| edge.lookahead.overlaps(candidates));
        let open = open.map(|(i, edge)| (i, edge.lookahead.intersection(candidates))).collect_vec();
        let must_check = self.state.forbidden.overlaps(candidates);
        let (mut tries, mut otherwise) = (Vec::new(), Otherwise::Refuse);
        for (index, own) in &open {
            let is_sure = |&terminal: &TerminalId| {
                let rivals = &self.leads.rivals[terminal];
                open.iter().all(|(other, theirs)| {
                    other == index
                        || !theirs.overlaps(rivals)
                        || self.cx.is_refuted(&self.state.edges[*other], terminal)
                })
            };
            let sure: TerminalSet = own.iter().filter(is_sure).collect();
            if sure != *own {
                otherwise = Otherwise::Ask;
            }
            tries.extend((!sure.is_empty()).then_some((*index, sure)));
        }
        if otherwise == Otherwise::Refuse && !must_check {
            let widest = (0..tries.len()).max_by_key(|&index| tries[index].1.iter().count())?;
            otherwise = Otherwise::Edge(tries.remove(widest).0);
        }
        Some(Candidates { tries, otherwise })
    }

    fn code(&mut self, plan: &Candidates) -> TokenStream {
        let mut code = self.verdict(plan.otherwise);
        for (edge, terminals) in plan.tries.iter().rev() {
            let (condition, edge) = (self.any_matches(terminals), number(*edge));
            code = quote!(if #condition { #edge } else { #code });
        }
        code
    }

    fn verdict(&mut self, verdict: Otherwise) -> TokenStream {
        let state = number(self.id.index());
        match verdict {
            Otherwise::Edge(edge) => number(edge),
            // Only the runtime knows where a prefix ends.
            Otherwise::Ask if self.leads.has_prefix => quote!(p.choose(#state)?),
            Otherwise::Ask => self.probes.ask(self.id),
            Otherwise::Refuse => quote!(return __rt::Err(__rt::Stop)),
        }
    }

    /// A condition that holds if one of `terminals` can be taken here.
    fn any_matches(&mut self, terminals: &TerminalSet) -> TokenStream {
        let (grammar, lexer) = (self.cx.grammar, self.scanners.lexer);
        let (mut conditions, mut winners) = (Vec::new(), Vec::new());
        for terminal in terminals.iter() {
            let kind = number(terminal.index());
            let mut scan = |tight: TerminalId, start: TokenStream| {
                let (scanner, kind) = (self.scanners.raw(lexer.raw[&tight]), number(tight.index()));
                quote!(({ let start = #start; (&p.input).scan(start, #scanner).kind == #kind }))
            };
            conditions.push(match grammar.terminals[terminal].matching {
                Matching::Tight => scan(terminal, quote!(p.at)),
                _ if self.leads.skippable.contains(terminal)
                    || self.leads.reread.contains(terminal) =>
                {
                    quote!(p.can_take(#kind))
                }
                Matching::Loose(tight) => scan(tight, quote!(p.gap_end(__skip))),
                Matching::Contest | Matching::Never => {
                    winners.push(terminal.index());
                    continue;
                }
            });
        }
        if !winners.is_empty() {
            let kinds = number_pattern(winners);
            conditions.push(quote! {
                ({ let start = p.gap_end(__skip); match (&mut p.input).lexeme(start, __scan).kind { #kinds => true, _ => false } })
            });
        }
        quote!(#(#conditions)||*)
    }
}
