//! Turning a graph of blocks into Rust's loops and labelled blocks.
//!
//! Blocks share the function's variables, so a jump carries nothing: the compiler sees from the
//! control flow which of them hold a value. Only a loop with several ways in needs a state, which
//! then carries the live variables. The method for the rest is Ramsey's ("Beyond Relooper", 2022).

use grammar_core::graph::{Components, Graph};
use grammar_core::id;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

use super::number;

/// Code that would nest more deeply than this becomes one flat loop instead.
const DEEPEST: usize = 96;

id! { pub BlockId }

#[derive(Clone, Default)]
pub struct Block {
    /// The variables that hold a value on entry.
    pub live: Vec<Ident>,
    pub code: TokenStream,
    pub exit: Terminator,
}

#[derive(Clone, Default)]
pub enum Terminator {
    /// The code ends by leaving the function.
    #[default]
    Leave,
    Jump(BlockId),
    /// A `match` on an expression.
    Switch(TokenStream, Vec<Arm>),
}

#[derive(Clone)]
pub struct Arm {
    pub pattern: TokenStream,
    /// Only this code sees what the pattern binds, since the target may be written elsewhere.
    pub code: TokenStream,
    pub to: BlockId,
}

impl Arm {
    pub fn plain(pattern: TokenStream, to: BlockId) -> Self {
        Self { pattern, code: TokenStream::new(), to }
    }
}

impl Terminator {
    /// Goes to the target whose index is `on`.
    pub fn by_index(on: TokenStream, targets: Vec<BlockId>) -> Self {
        if let [only] = targets[..] {
            return Terminator::Jump(only);
        }
        let patterns = (1..targets.len()).map(|index| number(index - 1)).chain([quote!(_)]);
        let arms = patterns.zip(targets).map(|(pattern, to)| Arm::plain(pattern, to));
        Terminator::Switch(on, arms.collect_vec())
    }

    fn targets_mut(&mut self) -> Vec<&mut BlockId> {
        match self {
            Terminator::Leave => Vec::new(),
            Terminator::Jump(to) => vec![to],
            Terminator::Switch(_, arms) => arms.iter_mut().map(|arm| &mut arm.to).collect_vec(),
        }
    }

    fn targets(&self) -> Vec<BlockId> {
        match self {
            Terminator::Leave => Vec::new(),
            Terminator::Jump(to) => vec![*to],
            Terminator::Switch(_, arms) => arms.iter().map(|arm| arm.to).collect_vec(),
        }
    }
}

#[derive(Clone, Default)]
pub struct Flow {
    pub blocks: IdVec<BlockId, Block>,
    declarations: TokenStream,
    /// The blocks of each loop, by its one way in.
    loops: Map<BlockId, Set<BlockId>>,
}

impl Flow {
    pub fn add(&mut self, code: TokenStream, exit: Terminator) -> BlockId {
        self.blocks.push(Block { live: Vec::new(), code, exit })
    }

    /// The statements that run the graph from `start`.
    pub fn into_code(mut self, start: BlockId) -> TokenStream {
        let entry = self.add(TokenStream::new(), Terminator::Jump(start));
        self.clone().nested(entry).unwrap_or_else(|| {
            let order = self.order(entry);
            let arrivals = self.arrivals(&order);
            let is_head = |&id: &BlockId| {
                arrivals[id] > 1 || matches!(self.blocks[id].exit, Terminator::Switch(..))
            };
            let heads: Vec<BlockId> = order.iter().copied().filter(is_head).collect_vec();
            self.dispatch(&heads);
            self.nested(entry).expect("every path leads straight back to the one loop")
        })
    }

    fn nested(mut self, entry: BlockId) -> Option<TokenStream> {
        let all = self.order(entry);
        self.find_loops(&all, entry, 0)?;
        let order = self.order(entry);
        let code = Nester::new(&self, &order).subtree(entry, 0)?;
        let declarations = &self.declarations;
        Some(quote!(#declarations #code))
    }

    /// The blocks that `entry` reaches, in reverse postorder.
    fn order(&self, entry: BlockId) -> Vec<BlockId> {
        let (mut order, mut seen) =
            (Vec::new(), IdVec::<BlockId, bool>::filled(self.blocks.len(), false));
        let mut path = vec![(entry, self.blocks[entry].exit.targets())];
        while let Some((block, targets)) = path.last_mut() {
            match targets.pop() {
                Some(next) if std::mem::replace(&mut seen[next], true) => {}
                Some(next) => path.push((next, self.blocks[next].exit.targets())),
                None => {
                    order.push(*block);
                    path.pop();
                }
            }
        }
        order.reverse();
        order
    }

    fn arrivals(&self, blocks: &[BlockId]) -> IdVec<BlockId, usize> {
        let mut arrivals = IdVec::filled(self.blocks.len(), 0);
        blocks
            .iter()
            .flat_map(|&id| self.blocks[id].exit.targets())
            .for_each(|to| arrivals[to] += 1);
        arrivals
    }

    /// Gives each cycle among `region` one way in. Jumps to `header` do not count.
    fn find_loops(&mut self, region: &[BlockId], header: BlockId, depth: usize) -> Option<()> {
        let local: Map<BlockId, BlockId> =
            region.iter().enumerate().map(|(i, &id)| (id, BlockId::new(i))).collect();
        let inner = |&id: &BlockId| {
            let targets = self.blocks[id].exit.targets().into_iter().filter(|&to| to != header);
            targets.filter_map(|to| local.get(&to).copied()).collect_vec()
        };
        let graph: Graph<BlockId> = region.iter().map(inner).collect();
        let parts = Components::new(&graph);
        let mut is_entry = IdVec::<BlockId, bool>::filled(region.len(), false);
        for (from, targets) in graph.iter() {
            targets.iter().for_each(|&to| is_entry[to] |= parts.of[from] != parts.of[to]);
        }
        for cycle in parts.cycles() {
            let global = |id: &BlockId| region[id.index()];
            let entries: Vec<BlockId> =
                cycle.iter().filter(|&&id| is_entry[id]).map(global).collect_vec();
            let mut members: Vec<BlockId> = cycle.iter().map(global).collect_vec();
            let known = self.blocks.len();
            let head = if let [only] = entries[..] { only } else { self.dispatch(&entries) };
            let added: Vec<BlockId> = self.blocks.ids().skip(known).collect_vec();
            for outer in self.loops.values_mut().filter(|outer| outer.contains(&members[0])) {
                outer.extend(added.iter().copied());
            }
            members.extend(added);
            self.loops.insert(head, members.iter().copied().collect());
            self.find_loops(
                &members,
                head,
                depth.checked_add(1).filter(|&depth| depth < DEEPEST / 4)?,
            )?;
        }
        Some(())
    }

    /// Sends every jump to one of `entries` through a new block, which it returns.
    fn dispatch(&mut self, entries: &[BlockId]) -> BlockId {
        let known = self.blocks.len();
        let head = self.add(TokenStream::new(), Terminator::Leave);
        let (name, state) =
            (format_ident!("__State{}", head.index()), format_ident!("state{}", head.index()));
        let (mut variants, mut arms, mut setters) = (Vec::new(), Vec::new(), Map::new());
        for (index, &entry) in entries.iter().enumerate() {
            let (variant, live) = (format_ident!("S{index}"), self.blocks[entry].live.clone());
            arms.push(Arm {
                pattern: quote!(#name::#variant(saved)),
                code: quote!((#(#live,)*) = saved;),
                to: entry,
            });
            setters.insert(entry, quote!(#state = #name::#variant((#(#live,)*));));
            variants.push((variant, live));
        }
        self.blocks[head].exit = Terminator::Switch(quote!(#state), arms);
        for id in self.blocks.ids().take(known) {
            let mut exit = std::mem::take(&mut self.blocks[id].exit);
            for to in exit.targets_mut() {
                if let Some(setter) = setters.get(to) {
                    *to = self.add(setter.clone(), Terminator::Jump(head));
                }
            }
            self.blocks[id].exit = exit;
        }
        self.declarations.extend([carrier(&name, &variants), quote!(let mut #state;)]);
        head
    }
}

struct Nester<'a> {
    flow: &'a Flow,
    place: IdVec<BlockId, usize>,
    /// Whether the block is written after a labelled block that jumps to it leave.
    is_labelled: IdVec<BlockId, bool>,
    /// The labelled blocks that each block immediately dominates, in order.
    followers: IdVec<BlockId, Vec<BlockId>>,
}

impl<'a> Nester<'a> {
    fn new(flow: &'a Flow, order: &[BlockId]) -> Self {
        let count = flow.blocks.len();
        let mut place = IdVec::filled(count, 0);
        order.iter().enumerate().for_each(|(index, &id)| place[id] = index);
        // In a graph whose loops have one way in, backward jumps do not affect dominance.
        let mut dominator: IdVec<BlockId, Option<BlockId>> = IdVec::filled(count, None);
        let mut is_labelled = IdVec::filled(count, false);
        for &from in order {
            for to in
                flow.blocks[from].exit.targets().into_iter().filter(|&to| place[to] > place[from])
            {
                is_labelled[to] |= dominator[to].is_some();
                let (mut a, mut b) = (from, dominator[to].unwrap_or(from));
                while a != b {
                    let later = if place[a] > place[b] { &mut a } else { &mut b };
                    *later = dominator[*later].unwrap_or(order[0]);
                }
                dominator[to] = Some(a);
            }
        }
        let mut followers: IdVec<BlockId, Vec<BlockId>> = IdVec::filled(count, Vec::new());
        for (id, above) in order.iter().filter_map(|&id| Some((id, dominator[id]?))) {
            is_labelled[id] |= flow.loops.get(&above).is_some_and(|members| !members.contains(&id));
            followers[above].extend(is_labelled[id].then_some(id));
        }
        Self { flow, place, is_labelled, followers }
    }

    /// The code of `block` and of all that it dominates; `None` if that nests too deeply.
    fn subtree(&self, block: BlockId, depth: usize) -> Option<TokenStream> {
        let (mut code, mut next) = (TokenStream::new(), Some(block));
        while let Some(id) = next.take() {
            let (members, followers) = (self.flow.loops.get(&id), &self.followers[id]);
            let Block { code: own, exit, .. } = &self.flow.blocks[id];
            if let (None, [], &Terminator::Jump(to)) = (members, &followers[..], exit)
                && self.jump(id, to).is_none()
            {
                code.extend([own.clone()]);
                next = Some(to);
                continue;
            }
            let depth = Some(depth + 1 + followers.len()).filter(|&depth| depth <= DEEPEST)?;
            let go = |to: BlockId| self.jump(id, to).or_else(|| self.subtree(to, depth));
            let mut body = match exit {
                Terminator::Leave => own.clone(),
                Terminator::Jump(to) => [own.clone(), go(*to)?].into_iter().collect(),
                Terminator::Switch(on, arms) => {
                    let arms = arms.iter().map(|Arm { pattern, code, to }| {
                        go(*to).map(|then| quote!(#pattern => { #code #then }))
                    });
                    let arms = arms.collect::<Option<Vec<_>>>()?;
                    quote!(#own match #on { #(#arms)* })
                }
            };
            let (inside, after): (Vec<BlockId>, Vec<BlockId>) = followers
                .iter()
                .partition(|follower| members.is_some_and(|members| members.contains(follower)));
            for follower in inside {
                let (label, then) = (label("to", follower), self.subtree(follower, depth)?);
                body = quote!(#label: { #body } #then);
            }
            if members.is_some() {
                let label = label("again", id);
                body = quote!(#label: loop { #body });
            }
            next = after.last().copied();
            for follower in after {
                let label = label("to", follower);
                let then = if Some(follower) == next {
                    None
                } else {
                    Some(self.subtree(follower, depth)?)
                };
                body = quote!(#label: { #body } #then);
            }
            code.extend([body]);
        }
        Some(code)
    }

    /// `None` if the target is written in place.
    fn jump(&self, from: BlockId, to: BlockId) -> Option<TokenStream> {
        if self.place[to] <= self.place[from] {
            let label = label("again", to);
            return Some(quote!(continue #label;));
        }
        let label = self.is_labelled[to].then(|| label("to", to))?;
        Some(quote!(break #label;))
    }
}

/// An enum whose variants each hold a tuple of some variables. Their types are inferred, which
/// takes the compiler cubic time in the number of parameters, so equal tuples share one.
pub fn carrier(name: &Ident, variants: &[(Ident, Vec<Ident>)]) -> TokenStream {
    let mut parameters: Map<&[Ident], Ident> = Map::new();
    let mut body = TokenStream::new();
    for (variant, variables) in variants {
        let fresh = format_ident!("P{}", parameters.len());
        let parameter = parameters.get_or_insert_with(variables, |_| fresh);
        body.extend(quote!(#variant(#parameter),));
    }
    let parameters = parameters.values();
    quote!(enum #name<#(#parameters),*> { #body })
}

fn label(kind: &str, block: BlockId) -> Lifetime {
    Lifetime::new(&format!("'{kind}{}", block.index()), Span::call_site())
}
