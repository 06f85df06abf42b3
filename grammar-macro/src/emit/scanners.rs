//! The lexer's automaton as direct code.
//!
//! `__scan` is the whole contest among the ordinary tokens and skips. Where a first byte leaves few
//! possibilities, a smaller scanner holds just those, to be inlined into the parser. Each raw
//! terminal has a scanner of its own. All are `fn(text, start, memo) -> Lexeme`.

use grammar_core::graph::reachable;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::bytes::{Lead, RunPlace, byte_pattern, number_pattern, run};
use super::flow::{Arm, BlockId, Flow, Terminator};
use super::openings::{Contenders, openings, targets};
use super::{Context, lexicon, number};
use crate::lexer::dfa::{CONTEST, StateId};
use crate::lexer::{Lexer, Overruns};

pub struct Scanners<'a> {
    cx: &'a Context<'a>,
    pub lexer: &'a Lexer,
    overruns: Overruns,
    /// Whether the state can be reached from another that has a move to itself.
    follows_run: IdVec<StateId, bool>,
    pub openings: Map<Lead, Contenders>,
    /// By their first state, and the first bytes that they take.
    partial: Map<(StateId, Set<Lead>), Ident>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Advance {
    /// One byte on.
    To(StateId),
    /// Look up the letter of a character beyond ASCII.
    Decode,
}

/// The code of one scanner, with a block for each state that it can reach.
struct Body {
    flow: Flow,
    blocks: IdVec<StateId, Option<BlockId>>,
}

impl<'a> Scanners<'a> {
    pub fn new(cx: &'a Context<'a>, lexer: &'a Lexer) -> Self {
        let goes_on = cx.grammar.is_lazy() || cx.grammar.module.options.recover.is_some();
        let overruns = Overruns::new(lexer, goes_on);
        let graph = &lexer.dfa.graph;
        let runs = graph.iter().filter(|(id, targets)| targets.contains(id));
        let exits = runs.flat_map(|(id, targets)| targets.iter().filter(move |&&to| to != id));
        let follows_run = reachable(graph, exits.copied());
        Self { cx, lexer, overruns, follows_run, openings: openings(lexer), partial: Map::new() }
    }

    /// The contest's scanner for text that starts with one of `leads`.
    pub fn partial(&mut self, leads: Set<Lead>) -> Ident {
        self.scanner(CONTEST, leads)
    }

    /// The scanner of the raw terminal whose first state is `start`.
    pub fn raw(&mut self, start: StateId) -> Ident {
        self.scanner(start, Lead::all().collect())
    }

    fn scanner(&mut self, start: StateId, leads: Set<Lead>) -> Ident {
        let fresh = format_ident!("__scan{}", self.partial.len());
        self.partial.get_or_insert_with((start, leads), |_| fresh).clone()
    }

    /// The scanners, and the lexicon. That names `skip` as the function that skips.
    pub fn into_items(self, skip: &TokenStream) -> TokenStream {
        let (mut items, inline) = (TokenStream::new(), &self.cx.inline);
        let signature =
            quote!((text: &__rt::str, start: __rt::usize, memo: &__rt::Memo) -> __rt::Lexeme);
        for ((start, leads), name) in self.partial.iter() {
            let body = self.body(*start, leads);
            items.extend(quote!(#inline fn #name #signature { #body }));
        }
        let body = self.body(CONTEST, &Lead::all().collect());
        items.extend(quote! {
            fn __scan #signature {
                if start == text.len() {
                    return __rt::Lexeme { kind: 0, end: start };
                }
                #body
            }
        });
        items.extend(lexicon::items(self.cx, self.lexer, skip, self.overruns.is_risky[CONTEST]));
        items
    }

    /// The bytes with which skipped text can start.
    pub fn skipping(&self) -> Set<Lead> {
        self.openings.iter().filter(|(_, opening)| opening.skips).map(|(&lead, _)| lead).collect()
    }

    /// The longest match from the state `first`, of text that starts with one of `leads`.
    fn body(&self, first: StateId, leads: &Set<Lead>) -> TokenStream {
        let dfa = &self.lexer.dfa;
        let seconds = leads.iter().flat_map(|&lead| targets(self.lexer, first, lead));
        let reached = reachable(&dfa.graph, seconds);
        let states: Vec<StateId> = dfa.states.ids().filter(|&id| reached[id]).collect_vec();
        let mut body =
            Body { flow: Flow::default(), blocks: IdVec::filled(dfa.states.len(), None) };
        for &id in &states {
            body.blocks[id] = Some(body.flow.add(TokenStream::new(), Terminator::Leave));
        }
        let mut callbacks = Map::new();
        for &id in &states {
            let winner = self.lexer.winner(id);
            if let Some(winner) = winner
                && let Some(callback) = winner.callback
            {
                callbacks.insert(winner.kind, callback);
            }
            let accept = winner.map(|winner| {
                let kind = number(winner.kind);
                quote!(best = __rt::Lexeme { kind: #kind, end: at };)
            });
            let mut moves = self.moves(id, Lead::all());
            let place = match winner {
                Some(winner) if winner.terminal.is_none() => RunPlace::Skip,
                _ if self.follows_run[id] => RunPlace::Later,
                _ => RunPlace::First,
            };
            let run = moves.get(&Advance::To(id)).and_then(|leads| run(leads, place));
            if run.is_some() {
                moves.remove(&Advance::To(id));
            }
            let block = body.blocks[id].expect("it is reached");
            let exit = self.branch(&mut body, id, moves, false);
            (body.flow.blocks[block].code, body.flow.blocks[block].exit) =
                (quote!(#run #accept), exit);
        }
        let exit = self.branch(&mut body, first, self.moves(first, leads.iter().copied()), true);
        let start = body.flow.add(TokenStream::new(), exit);
        let (code, invalid) = (body.flow.into_code(start), self.cx.grammar.invalid_kind());
        let (result, invalid) = (lexicon::extended(&callbacks, invalid), number(invalid));
        quote! {
            let (mut at, mut best) = (start, __rt::Lexeme { kind: #invalid, end: start });
            let _ = memo;
            'done: { #code }
            #result
        }
    }

    fn moves(&self, from: StateId, leads: impl Iterator<Item = Lead>) -> Map<Advance, Set<Lead>> {
        let dfa = &self.lexer.dfa;
        let next = &dfa.states[from].next;
        let mut moves: Map<Advance, Set<Lead>> = Map::new();
        for lead in leads.filter(|_| !next.is_empty()) {
            let step = match lead {
                Lead::Ascii(byte) => {
                    next.get(&dfa.ascii[usize::from(byte)]).map(|&to| Advance::To(to))
                }
                // A state that stays put on every wide character can take them a byte at a time.
                Lead::Wide if dfa.wide.iter().all(|letter| next.get(letter) == Some(&from)) => {
                    Some(Advance::To(from))
                }
                Lead::Wide => dfa
                    .wide
                    .iter()
                    .any(|letter| next.contains_key(letter))
                    .then_some(Advance::Decode),
                Lead::End => None,
            };
            if let Some(step) = step {
                moves.get_or_default(step).insert(lead);
            }
        }
        moves
    }

    /// The way out of the state `from`. A scanner's `is_first` move is where it may turn wary.
    fn branch(
        &self,
        Body { flow, blocks }: &mut Body,
        from: StateId,
        moves: Map<Advance, Set<Lead>>,
        is_first: bool,
    ) -> Terminator {
        let waste = (self.overruns.wastes[from] && !is_first)
            .then(|| quote!(__rt::Memo::spend(memo, at - best.end);));
        let done = |flow: &mut Flow| flow.add(quote!(#waste break 'done;), Terminator::Leave);
        let go = |pattern, step: TokenStream, to: StateId| {
            let check = (is_first && self.overruns.is_risky[to]).then(|| {
                quote!(if __rt::Memo::is_wary(memo) {
                    return (&__LEXICON).scan_warily(text, start, memo);
                })
            });
            Arm { pattern, code: quote!(#check #step), to: blocks[to].expect("it is reached") }
        };
        if moves.is_empty() {
            return Terminator::Jump(done(flow));
        }
        let mut arms = Vec::new();
        for (step, leads) in moves {
            let pattern = byte_pattern(&leads);
            arms.push(match step {
                Advance::To(to) => go(pattern, quote!(at += 1;), to),
                Advance::Decode => {
                    let (dfa, mut letters) = (&self.lexer.dfa, Map::<StateId, Vec<usize>>::new());
                    for letter in &dfa.wide {
                        if let Some(&to) = dfa.states[from].next.get(letter) {
                            letters.get_or_default(to).push(letter.index());
                        }
                    }
                    let arm = |(to, letters)| {
                        let letters = number_pattern(letters);
                        go(quote!((#letters, end)), quote!(at = end;), to)
                    };
                    let mut arms = letters.into_iter().map(arm).collect_vec();
                    arms.push(Arm::plain(quote!(_), done(flow)));
                    let decode =
                        Terminator::Switch(quote!(__rt::wide_letter(text, at, __WIDE)), arms);
                    Arm::plain(pattern, flow.add(TokenStream::new(), decode))
                }
            });
        }
        arms.push(Arm::plain(quote!(_), done(flow)));
        Terminator::Switch(quote!(__rt::byte(text, at)), arms)
    }
}
