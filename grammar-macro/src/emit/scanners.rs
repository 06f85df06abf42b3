//! The lexer's automaton as direct code.
//!
//! `__scan` is the whole of it. Where a first byte leaves few possibilities, a smaller scanner holds
//! just those, to be inlined into the parser.

use grammar_core::TerminalSet;
use grammar_core::graph::{Graph, reachable};
use grammar_core::ids::IdVec;
use grammar_core::plan::END;
use grammar_core::sorted::{Map, Set};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::bytes::{Lead, byte_pattern, byte_test, number_pattern, run};
use super::flow::{Arm, BlockId, Exit, Flow};
use super::{number, numbers};
use crate::lexer::dfa::{START, StateId};
use crate::lexer::{Lexer, PatternId};

/// A scanner for several tokens is inlined if it has at most this many states, and no loop.
const MOST_INLINED_STATES: usize = 6;

/// What can begin with one [`Lead`].
#[derive(Clone, Default)]
pub struct Opening {
    pub tokens: TerminalSet,
    pub skips: bool,
    /// Whether scanning twice costs less than remembering the result.
    pub is_short: bool,
}

pub struct Scanners<'a> {
    lexer: &'a Lexer,
    invalid: usize,
    inline: TokenStream,
    graph: Graph<StateId>,
    pub openings: Map<Lead, Opening>,
    partial: Map<Set<Lead>, Ident>,
}

impl<'a> Scanners<'a> {
    pub fn new(lexer: &'a Lexer, invalid: usize, inline: TokenStream) -> Self {
        let successors = |state: &crate::lexer::dfa::State| {
            Vec::from_iter(Set::from_iter(state.next.values().copied()))
        };
        let graph = lexer.dfa.states.values().map(successors).collect();
        let mut scanners =
            Self { lexer, invalid, inline, graph, openings: Map::new(), partial: Map::new() };
        let mut by_targets = Map::new();
        for lead in Lead::all() {
            let opening = by_targets
                .get_or_insert_with(scanners.targets(lead), |targets| scanners.opening(targets));
            scanners.openings.insert(lead, opening.clone());
        }
        scanners.openings.get_or_default(Lead::End).tokens.insert(END);
        scanners
    }

    fn targets(&self, lead: Lead) -> Set<StateId> {
        let dfa = &self.lexer.dfa;
        let letters = match lead {
            Lead::Ascii(byte) => &dfa.ascii[usize::from(byte)..=usize::from(byte)],
            Lead::Wide => &dfa.wide,
            Lead::End => &[],
        };
        letters.iter().filter_map(|letter| dfa.states[START].next.get(letter).copied()).collect()
    }

    fn opening(&self, targets: &Set<StateId>) -> Opening {
        let reached = reachable(&self.graph, targets.iter().copied());
        let states: Vec<StateId> = reached.ids().filter(|&id| reached[id]).collect();
        let loops = states.iter().any(|&id| self.graph[id].contains(&id));
        let mut opening = Opening {
            is_short: states.len() <= MOST_INLINED_STATES && !loops,
            ..Opening::default()
        };
        for (soft, hard) in states.iter().map(|&id| self.lexer.winners(id)) {
            let pattern = soft.or(hard).map(|winner| &self.lexer.patterns[winner]);
            opening.is_short &= pattern.is_none_or(|pattern| pattern.callback.is_none());
            match pattern.map(|pattern| pattern.terminal) {
                Some(Some(terminal)) => opening.tokens.insert(terminal),
                Some(None) => opening.skips = true,
                None => {}
            }
        }
        opening
    }

    /// The scanner for text that starts with one of `leads`: `fn(text, at) -> Lexeme`.
    pub fn partial(&mut self, leads: Set<Lead>) -> Ident {
        let fresh = format_ident!("__scan{}", self.partial.len());
        self.partial.get_or_insert_with(leads, |_| fresh).clone()
    }

    fn kind(&self, pattern: PatternId) -> usize {
        let skips_before = || {
            self.lexer
                .patterns
                .values()
                .take(pattern.index())
                .filter(|other| other.terminal.is_none())
                .count()
        };
        self.lexer.patterns[pattern]
            .terminal
            .map_or_else(|| self.invalid + 1 + skips_before(), |terminal| terminal.index())
    }

    pub fn into_items(mut self, soft: &TokenStream) -> TokenStream {
        let mut items = self.skip();
        let inline = &self.inline;
        for (leads, name) in self.partial.iter() {
            let body = self.body(Some(leads));
            items.extend(
                quote!(#inline fn #name(text: &str, start: usize) -> __rt::Lexeme { #body }),
            );
        }
        for (id, pattern) in self.lexer.patterns.iter() {
            let Some(callback) = &pattern.callback else {
                continue;
            };
            let name = format_ident!("__callback{}", self.kind(id));
            items.extend(quote!(const #name: fn(&str, &str) -> __rt::Option<usize> = #callback;));
        }
        let (body, invalid, skips) =
            (self.body(None), number(self.invalid), !self.skipping().is_empty());
        let stretches = self.lexer.dfa.stretches.iter().filter(|&&(start, _)| start >= 0x80);
        let stretches =
            numbers(stretches.map(|&(start, letter)| start << 11 | letter.index() as u32));
        items.extend(quote! {
            fn __scan(text: &str, start: usize, soft_before: usize) -> __rt::Lexeme {
                if start == text.len() {
                    return __rt::Lexeme { kind: 0, end: start };
                }
                #body
            }
            static __WIDE: &[u32] = &#stretches;
            static __LEXICON: __rt::Lexicon = __rt::Lexicon { scan: __scan, skip: __skip, invalid: #invalid, skips: #skips, soft: &#soft };
        });
        items
    }

    /// Having nothing or one space to skip takes no call.
    fn skip(&mut self) -> TokenStream {
        let skipping = self.skipping();
        let is_sure = |lead: &Lead| *lead != Lead::Wide && self.openings[lead].tokens.is_empty();
        let (sure, unsure): (Set<Lead>, Set<Lead>) = skipping.iter().copied().partition(is_sure);
        let mut arms = TokenStream::new();
        if !unsure.is_empty() {
            let pattern = byte_pattern(&unsure);
            arms.extend(quote!(#pattern => __scan(text, at, usize::MAX),));
        }
        if !sure.is_empty() {
            let (pattern, scanner) = (byte_pattern(&sure), self.partial(sure));
            arms.extend(quote!(#pattern => #scanner(text, at),));
        }
        let (inline, invalid) = (&self.inline, number(self.invalid));
        if arms.is_empty() {
            return quote!(#inline fn __skip(_: &str, at: usize) -> usize { at });
        }
        let (starts, space) = (byte_test(&skipping), self.lone_space());
        quote! {
            #inline fn __skip(text: &str, at: usize) -> usize {
                let byte = __rt::byte(text, at);
                if !#starts {
                    return at;
                }
                #space
                __skip_all(text, at)
            }
            #[cold]
            #[inline(never)]
            fn __skip_all(text: &str, mut at: usize) -> usize {
                loop {
                    let lexeme = match __rt::byte(text, at) { #arms _ => return at };
                    if lexeme.kind <= #invalid {
                        return at;
                    }
                    at = lexeme.end;
                }
            }
        }
    }

    /// The bytes with which skipped text can start.
    fn skipping(&self) -> Set<Lead> {
        self.openings.iter().filter(|(_, opening)| opening.skips).map(|(&lead, _)| lead).collect()
    }

    /// Returns early from a space that is skipped by itself, with nothing more to skip after it.
    fn lone_space(&self) -> Option<TokenStream> {
        let state = self.targets(Lead::Ascii(b' ')).pop_last()?;
        let (None, Some(winner)) = self.lexer.winners(state) else {
            return None;
        };
        let pattern = &self.lexer.patterns[winner];
        let mut more: Set<Lead> = self.moves(state, Lead::all()).into_values().flatten().collect();
        more.extend(self.skipping());
        let more = byte_test(&more);
        (pattern.terminal.is_none() && pattern.callback.is_none()).then(|| {
            quote! {
                if byte == b' ' {
                    let byte = __rt::byte(text, at + 1);
                    if !#more {
                        return at + 1;
                    }
                }
            }
        })
    }

    /// The longest match from `start`. A partial scanner takes `only` some first bytes.
    fn body(&self, only: Option<&Set<Lead>>) -> TokenStream {
        let dfa = &self.lexer.dfa;
        let leads: Vec<Lead> =
            Lead::all().filter(|lead| only.is_none_or(|only| only.contains(lead))).collect();
        let reached = reachable(&self.graph, leads.iter().flat_map(|&lead| self.targets(lead)));
        let mut flow = Flow::default();
        let mut blocks: IdVec<StateId, Option<BlockId>> = IdVec::filled(dfa.states.len(), None);
        let states: Vec<StateId> = dfa.states.ids().filter(|&id| reached[id]).collect();
        states.iter().for_each(|&id| blocks[id] = Some(flow.add(TokenStream::new(), Exit::Leave)));

        let (mut callbacks, invalid) = (Set::new(), number(self.invalid));
        for &id in &states {
            let (soft, hard) = self.lexer.winners(id);
            callbacks.extend(
                hard.filter(|&hard| self.lexer.patterns[hard].callback.is_some())
                    .map(|hard| self.kind(hard)),
            );
            let accept = |pattern| {
                let kind = number(self.kind(pattern));
                quote!(best = __rt::Lexeme { kind: #kind, end: at };)
            };
            let accept = match (soft.map(accept), hard.map(accept)) {
                (Some(soft), hard) if only.is_none() => {
                    Some(quote!(if at < soft_before { #soft } else { #hard }))
                }
                (soft, hard) => soft.or(hard),
            };
            let mut moves = self.moves(id, Lead::all());
            let is_skip = hard.is_some_and(|hard| self.lexer.patterns[hard].terminal.is_none());
            let run = moves.get(&Move::To(id)).and_then(|leads| run(leads, is_skip));
            if run.is_some() {
                moves.remove(&Move::To(id));
            }
            let block = blocks[id].expect("it is reached");
            let exit = self.branch(&mut flow, &blocks, id, moves);
            (flow.blocks[block].code, flow.blocks[block].exit) = (quote!(#run #accept), exit);
        }
        let exit = self.branch(&mut flow, &blocks, START, self.moves(START, leads.into_iter()));
        let start = flow.add(TokenStream::new(), exit);
        let code = flow.into_code(start);
        let mut result = quote!(best);
        if !callbacks.is_empty() {
            let names = callbacks.iter().map(|kind| format_ident!("__callback{kind}"));
            let kinds = callbacks.iter().map(|&kind| number(kind));
            result = quote!(match best.kind { #(#kinds => __rt::callback(text, start, best, #invalid, #names),)* _ => best });
        }
        quote! {
            let (mut at, mut best) = (start, __rt::Lexeme { kind: #invalid, end: start });
            'done: { #code }
            #result
        }
    }

    fn moves(&self, from: StateId, leads: impl Iterator<Item = Lead>) -> Map<Move, Set<Lead>> {
        let dfa = &self.lexer.dfa;
        let next = &dfa.states[from].next;
        let mut moves: Map<Move, Set<Lead>> = Map::new();
        for lead in leads.filter(|_| !next.is_empty()) {
            let step = match lead {
                Lead::Ascii(byte) => {
                    next.get(&dfa.ascii[usize::from(byte)]).map(|&to| Move::To(to))
                }
                // A state that stays put on every wide character can take them a byte at a time.
                Lead::Wide
                    if from != START
                        && dfa.wide.iter().all(|letter| next.get(letter) == Some(&from)) =>
                {
                    Some(Move::To(from))
                }
                Lead::Wide => {
                    dfa.wide.iter().any(|letter| next.contains_key(letter)).then_some(Move::Decode)
                }
                Lead::End => None,
            };
            if let Some(step) = step {
                moves.get_or_default(step).insert(lead);
            }
        }
        moves
    }

    fn branch(
        &self,
        flow: &mut Flow,
        blocks: &IdVec<StateId, Option<BlockId>>,
        from: StateId,
        moves: Map<Move, Set<Lead>>,
    ) -> Exit {
        let done = |flow: &mut Flow| flow.add(quote!(break 'done;), Exit::Leave);
        let go = |pattern, code, to: StateId| Arm {
            pattern,
            code,
            to: blocks[to].expect("it is reached"),
        };
        if moves.is_empty() {
            return Exit::Jump(done(flow));
        }
        let mut arms = Vec::new();
        for (step, leads) in moves {
            let pattern = byte_pattern(&leads);
            arms.push(match step {
                Move::To(to) => go(pattern, quote!(at += 1;), to),
                Move::Decode => {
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
                    let mut arms: Vec<_> = letters.into_iter().map(arm).collect();
                    arms.push(Arm::plain(quote!(_), done(flow)));
                    let decode = Exit::Switch(quote!(__rt::char_class(text, at, __WIDE)), arms);
                    Arm::plain(pattern, flow.add(TokenStream::new(), decode))
                }
            });
        }
        arms.push(Arm::plain(quote!(_), done(flow)));
        Exit::Switch(quote!(__rt::byte(text, at)), arms)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    /// One byte on.
    To(StateId),
    /// Look up the class of a character beyond ASCII.
    Decode,
}
