//! How the parser looks at tokens and takes them, from either kind of lexer.
//!
//! Takes a state, and gives an expression for the position of its edge. The expression scans a token
//! only where its first byte leaves several edges open. A wrong token may go down any edge that is
//! sure to refuse it. For `"(" | "if" | ID` that is, in outline:
//!
//! ```text
//! match byte { b'(' => 0, b'i' => match scan().kind { IF => 1, _ => 2 }, _ => 2 }
//! ```

use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{TerminalId, TerminalSet};
use leftward_planner::{END, Machine, Outcome, State, StateId, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::bytes::{Lead, byte_pattern, number_pattern};
use super::choices::Chooser;
use super::leads::Leads;
use super::probes::Probes;
use super::runs::Runs;
use super::scanners::Scanners;
use super::size::Size;
use super::{Context, external, number, skips, takers};
use crate::lexer::Lexer;
use crate::syntax::Mode;

/// What a token leads to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Destination {
    Edge(usize),
    /// The runtime must look further.
    Ask,
    Refuse,
}

/// How a state's code picks its edge.
pub enum Selector {
    /// An expression for the edge's index.
    Index(TokenStream),
    /// An expression, and a pattern for each edge that it can lead to.
    Patterns(TokenStream, Vec<(TokenStream, usize)>),
}

pub struct Reader<'a> {
    cx: &'a Context<'a>,
    /// `None` with the user's own lexer.
    scanners: Option<Scanners<'a>>,
    /// For a grammar that is read lazily.
    lazy: Option<(Leads, Runs<'a>, Probes<'a>)>,
    /// The tokens that are taken, and whether for their value.
    taken: Set<(TerminalId, bool)>,
    knows_kind: IdVec<StateId, bool>,
}

fn taker(terminal: TerminalId, with_value: bool) -> Ident {
    format_ident!("__{}{}", if with_value { "take" } else { "pass" }, terminal.index())
}

impl<'a> Reader<'a> {
    pub fn new(cx: &'a Context<'a>, lexer: Option<&'a Lexer>) -> Self {
        let scanners = lexer.map(|lexer| Scanners::new(cx, lexer));
        let lazy = scanners.as_ref().filter(|_| cx.grammar.is_lazy());
        let lazy = lazy.map(|scanners| {
            let probes = Probes::new(cx.machine, &scanners.lexer.dfa);
            (Leads::new(cx, scanners), Runs::new(cx, scanners.lexer), probes)
        });
        Self { cx, scanners, lazy, taken: Set::new(), knows_kind: knows_kind(cx.machine) }
    }

    /// Whether the runtime's own functions read the tokens.
    fn is_outlined(&self) -> bool {
        self.cx.size == Size::Large && self.scanners.is_some() && self.lazy.is_none()
    }

    /// The module of those functions.
    fn steps(&self) -> TokenStream {
        if self.cx.grammar.layout.is_some() { quote!(__rt::laid) } else { quote!(__rt) }
    }

    /// The variables that the choices of one function share.
    pub fn declarations(&self) -> Option<TokenStream> {
        self.is_outlined().then(|| quote!(let mut kind = 0_u16;))
    }

    /// A statement that takes the token in the state `from`, or stops the parse.
    pub fn take(
        &mut self,
        from: StateId,
        terminal: TerminalId,
        into: Option<Ident>,
    ) -> TokenStream {
        let call = if self.is_outlined() {
            let (kind, steps) = (number(terminal.index()), self.steps());
            match (&into, self.cx.grammar.module.options.mode) {
                (Some(_), _) => quote!(#steps::take(p, #kind)),
                (None, Mode::Tree) => return quote!(if !#steps::leaf(p, #kind) { break 'stop }),
                (None, _) => return quote!(if !#steps::pass(p, #kind) { break 'stop }),
            }
        } else {
            self.taken.insert((terminal, into.is_some()));
            let name = taker(terminal, into.is_some());
            let types = self.scanners.is_none().then_some(&self.cx.turbofish);
            let state = takers::may_ask(self.cx, terminal).then(|| number(from.index()));
            quote!(#name #types(p, #state))
        };
        match (into, self.cx.size) {
            (Some(variable), _) => quote!(#variable = #call?;),
            (None, Size::Large) => Size::Large.bind(&quote!(()), &call),
            (None, _) => quote!(#call?;),
        }
    }

    /// `None` if there is nothing to decide.
    pub fn choose(&mut self, id: StateId, state: &State) -> Option<Selector> {
        if !has_choice(state) {
            return None;
        }
        let (Some(scanners), Some((leads, runs, probes))) = (&mut self.scanners, &mut self.lazy)
        else {
            return Some(self.by_cases(id, state));
        };
        let choice = Chooser { cx: self.cx, leads, scanners, probes, id, state }.choice();
        Some(Selector::Index(
            runs.at(leads, id).map_or_else(|| choice.clone(), |run| quote!({ #run #choice })),
        ))
    }

    /// The choice where one token comes next, as the planner has made it.
    fn by_cases(&mut self, id: StateId, state: &State) -> Selector {
        let mut branches: Map<Destination, TerminalSet> = Map::new();
        for (tokens, outcome) in &state.choice.cases {
            let branch = match *outcome {
                Outcome::Edge(index) => Destination::Edge(index),
                Outcome::Probe(_) | Outcome::Fallback => Destination::Ask,
            };
            branches.get_or_default(branch).add_all(tokens);
        }
        if !state.forbidden.is_empty() {
            branches.insert(Destination::Refuse, state.forbidden.clone());
        }
        let arms = branches.iter().map(|(&branch, tokens)| (branch, tokens)).collect_vec();
        let code = |branch: Destination| branch.code(id);
        // Text that is no token takes the default arm, so a state that must catch it has none.
        let has_default = !self.cx.machine.starts_left_recursion(id);
        let is_plain = |branch: &Destination| has_default && matches!(branch, Destination::Edge(_));
        let steps = self.steps();
        let (is_outlined, kind) = match self.is_outlined() {
            true if self.knows_kind[id] => (true, quote!(kind)),
            true => (
                true,
                quote!({
                    kind = #steps::kind(p);
                    kind
                }),
            ),
            false => (false, quote!(p.kind_after(0))),
        };
        let Some(scanners) = self.scanners.as_mut().filter(|_| !is_outlined) else {
            let plain = arms.iter().filter(|(branch, _)| is_plain(branch));
            let widest = plain.max_by_key(|(_, tokens)| tokens.iter().count());
            let default = widest.map_or(Destination::Refuse, |&(branch, _)| branch);
            // The code of every edge must be reachable, or the types of its variables are not known.
            let is_direct =
                branches.keys().copied().eq((0..state.edges.len()).map(Destination::Edge));
            return patterns(&kind, &branches, default)
                .filter(|_| is_direct)
                .unwrap_or_else(|| Selector::Index(by_kind(&kind, &branches, default, code)));
        };

        // A byte whose tokens all lead the same way settles the choice before any is scanned.
        let mut direct: Map<Destination, Set<Lead>> = Map::new();
        let (mut short, mut long) =
            (Vec::new(), (Set::new(), Map::<Destination, TerminalSet>::new()));
        for (&lead, opening) in
            scanners.openings.iter().filter(|(_, opening)| !opening.tokens.is_empty())
        {
            let open = arms.iter().filter(|(_, tokens)| tokens.overlaps(&opening.tokens));
            let open: Map<Destination, TerminalSet> =
                open.map(|&(arm, tokens)| (arm, tokens.intersection(&opening.tokens))).collect();
            match (open.keys().next(), open.len()) {
                (None, _) => {}
                (Some(&arm), 1) => _ = direct.get_or_default(arm).insert(lead),
                _ if opening.is_short => short.push((Set::from([lead]), open)),
                _ => {
                    long.0.insert(lead);
                    open.iter()
                        .for_each(|(&arm, tokens)| _ = long.1.get_or_default(arm).add_all(tokens));
                }
            }
        }
        let plain = arms.iter().map(|&(arm, _)| arm).filter(is_plain);
        let default = plain
            .max_by_key(|arm| direct.get(arm).map_or(0, |leads| leads.len()))
            .unwrap_or(Destination::Refuse);
        let mut lines = Vec::new();
        for (&arm, leads) in direct.iter().filter(|(arm, _)| **arm != default) {
            lines.push((byte_pattern(leads), code(arm)));
        }
        for (leads, open) in short {
            let (pattern, scanner) = (byte_pattern(&leads), scanners.partial(leads));
            lines.push((
                pattern,
                by_kind(
                    &quote!(#scanner(p.input.text, p.at, &p.input.memo).kind),
                    &open,
                    default,
                    code,
                ),
            ));
        }
        if !long.0.is_empty() {
            lines.push((
                byte_pattern(&long.0),
                by_kind(&quote!((&mut p.input).lexeme(p.at, __scan).kind), &long.1, default, code),
            ));
        }
        let ((patterns, codes), default): ((Vec<_>, Vec<_>), _) =
            (lines.into_iter().unzip(), code(default));
        Selector::Index(quote!(match p.byte() { #(#patterns => #codes,)* _ => #default }))
    }

    pub fn into_items(self) -> TokenStream {
        let (cx, mut items) = (self.cx, TokenStream::new());
        let Some(mut scanners) = self.scanners else {
            items.extend(self.taken.iter().map(|&(terminal, value)| {
                external::taker(cx, &taker(terminal, value), terminal, value)
            }));
            return items;
        };
        for &(terminal, value) in self.taken.iter() {
            items.extend(takers::taker(
                cx,
                &mut scanners,
                &taker(terminal, value),
                terminal,
                value,
            ));
        }
        items.extend(self.lazy.map(|(_, _, probes)| probes.into_items()));
        let skip = skips::after(cx, &scanners, END);
        items.extend([skips::items(cx, &mut scanners), scanners.into_items(&skip)]);
        items
    }
}

fn has_choice(state: &State) -> bool {
    state.edges.len() != 1 || !state.forbidden.is_empty()
}

/// The states at which every path has made a choice since its last token or call. Up a ladder of
/// operators, each level then reuses the kind that the one before looked up.
fn knows_kind(machine: &Machine) -> IdVec<StateId, bool> {
    let mut knows = IdVec::filled(machine.states.len(), true);
    let moves = machine
        .edges()
        .filter(|(_, edge)| matches!(edge.step, Step::Token(_) | Step::Call(_) | Step::Resume(_)));
    let starts = machine.functions.values().map(|function| function.start);
    let mut todo = starts.chain(moves.map(|(_, edge)| edge.to)).collect_vec();
    while let Some(id) = todo.pop() {
        if std::mem::take(&mut knows[id]) && !has_choice(&machine.states[id]) {
            todo.push(machine.states[id].edges[0].to);
        }
    }
    knows
}

fn by_kind(
    kind: &TokenStream,
    arms: &Map<Destination, TerminalSet>,
    default: Destination,
    code: impl Fn(Destination) -> TokenStream,
) -> TokenStream {
    let listed = arms.iter().filter(|(arm, tokens)| **arm != default && !tokens.is_empty());
    let (patterns, codes): (Vec<_>, Vec<_>) =
        listed.map(|(&arm, tokens)| (kinds(tokens), code(arm))).unzip();
    let default = code(default);
    quote!(match #kind { #(#patterns => #codes,)* _ => #default })
}

fn kinds(tokens: &TerminalSet) -> TokenStream {
    number_pattern(tokens.iter().map(TerminalId::index))
}

/// `None` unless every token leads straight to an edge.
fn patterns(
    kind: &TokenStream,
    branches: &Map<Destination, TerminalSet>,
    default: Destination,
) -> Option<Selector> {
    let listed = branches.iter().filter(|(branch, _)| **branch != default);
    let arms =
        listed.map(|(&branch, tokens)| (kinds(tokens), branch)).chain([(quote!(_), default)]);
    let arms = arms.map(|(pattern, branch)| match branch {
        Destination::Edge(index) => Some((pattern, index)),
        Destination::Ask | Destination::Refuse => None,
    });
    Some(Selector::Patterns(kind.clone(), arms.collect::<Option<_>>()?))
}

impl Destination {
    /// An expression for the index of the edge of `state`.
    fn code(self, state: StateId) -> TokenStream {
        let state = number(state.index());
        match self {
            Destination::Edge(index) => number(index),
            Destination::Ask => quote!(p.choose(#state)?),
            Destination::Refuse => quote!(return __rt::Err(__rt::Stop)),
        }
    }
}
