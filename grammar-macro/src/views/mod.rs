//! Planning the typed views of `#[views]`.
//!
//! Takes a lowered tree grammar. Gives a [`View`] for each kind of node, with a [`Field`] for each of its
//! labels, and for each alternative the [`Automaton`] by which the runtime finds a field's children.

mod automaton;

use grammar_core::sorted::{Map, Set};
use proc_macro2::Ident;

pub use self::automaton::{Automaton, Child};
use self::automaton::{Builder, MOST_STATES};
use crate::lower::Lowered;
use crate::report::Report;
use crate::syntax::{Module, Rule, Term, spelling};

pub struct Views<'a> {
    pub views: Vec<View<'a>>,
    /// By the number of a node. `None` where there is no label.
    pub automata: Vec<Option<Automaton<'a>>>,
    /// For the name of each rule and kind of node, the kinds that it can leave in a tree.
    pub kinds_of: Map<String, Set<String>>,
}

pub struct View<'a> {
    /// That of a rule, or that in `#[node(name)]`.
    pub name: &'a Ident,
    /// The views that it is an enum of; none for a struct.
    pub variants: Vec<&'a Ident>,
    /// The numbers of the nodes of its alternatives.
    pub numbers: Vec<usize>,
    pub fields: Vec<Field<'a>>,
}

#[derive(Clone, PartialEq)]
pub struct Field<'a> {
    pub label: Ident,
    /// The view of its items; `None` if they are plain nodes.
    pub item: Option<&'a Ident>,
    pub repeats: bool,
}

/// `function_item` as `FunctionItem`.
pub fn type_name(name: &Ident) -> String {
    let capital = |word: &str| {
        let mut letters = word.chars();
        String::from_iter(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters))
    };
    let name: String = spelling(name).split('_').map(capital).collect();
    if syn::parse_str::<Ident>(&name).is_ok() { name } else { format!("_{name}_") }
}

/// `None` if the module has no views, or after an error.
pub fn plan<'a>(grammar: &'a Lowered, report: &mut Report) -> Option<Views<'a>> {
    let (module, kinds) = (grammar.module, &grammar.nodes.kinds);
    module.options.views?;
    let mut views = declare(grammar, report)?;
    let mut automata = Vec::new();
    for kind in kinds {
        let is_built = !kind.is_hidden || module.rules[kind.declaration].is_entry();
        let alternative = kind.alternative.filter(|_| is_built);
        let automaton =
            alternative.map(|index| Builder::build(grammar, &views, kind.declaration, index));
        if let Some(None) = automaton {
            let message = format!(
                "with its hidden rules written out, this rule has over {MOST_STATES} parts, \
                 which is too many for `#[views]`; let one of those rules keep its node"
            );
            report.error(module.rules[kind.declaration].name.span(), message);
            return None;
        }
        automata.push(automaton.flatten().filter(|automaton| !automaton.fields().is_empty()));
    }
    for view in &mut views {
        let own = view.numbers.iter().filter_map(|&number| automata[number].as_ref());
        view.fields = merged(own.flat_map(Automaton::fields));
    }
    Some(Views { views, automata, kinds_of: automaton::kinds_of(grammar) })
}

/// One field for each label. Its items are plain nodes unless all its uses agree on a view.
fn merged<'a>(uses: impl IntoIterator<Item = Field<'a>>) -> Vec<Field<'a>> {
    let mut fields: Vec<Field> = Vec::new();
    for used in uses {
        match fields.iter_mut().find(|field| spelling(&field.label) == spelling(&used.label)) {
            Some(field) => {
                field.item = field.item.filter(|_| field.item == used.item);
                field.repeats |= used.repeats;
            }
            None => fields.push(used),
        }
    }
    fields
}

/// The views, as yet without fields. `None` if two would have one name.
fn declare<'a>(grammar: &'a Lowered, report: &mut Report) -> Option<Vec<View<'a>>> {
    let (module, mut views) = (grammar.module, Vec::<View>::new());
    for (number, kind) in grammar.nodes.kinds.iter().enumerate() {
        let rule = &module.rules[kind.declaration];
        let own = has_view(module, rule).then_some(&rule.name);
        let named = kind.alternative.and_then(|index| rule.alternatives[index].node.as_ref());
        for name in own.into_iter().chain(named) {
            let index = views.iter().position(|view| spelling(view.name) == spelling(name));
            let index = index.unwrap_or_else(|| {
                let variants = if own == Some(name) { variants(module, rule) } else { Vec::new() };
                views.push(View { name, variants, numbers: Vec::new(), fields: Vec::new() });
                views.len() - 1
            });
            let is_built = kind.alternative.is_some() && (!kind.is_hidden || rule.is_entry());
            if is_built && views[index].numbers.last() != Some(&number) {
                views[index].numbers.push(number);
            }
        }
    }
    let mut seen = Map::new();
    for View { name, .. } in &views {
        if let Some(other) = seen.insert(type_name(name), name) {
            let ty = type_name(name);
            let message =
                format!("`{other}` and `{name}` would both have the view `{ty}`; rename one");
            report.error(name.span(), message);
            return None;
        }
    }
    Some(views)
}

/// A `#[text]` rule is a leaf, and a hidden one has no node unless it is the root.
fn has_view(module: &Module, rule: &Rule) -> bool {
    let has_node = rule.options.hidden.is_none() || rule.is_entry();
    rule.options.text.is_none() && (has_node || !variants(module, rule).is_empty())
}

/// The views that `rule` is an enum of, if each alternative leaves one node of some other name.
fn variants<'a>(module: &'a Module, rule: &'a Rule) -> Vec<&'a Ident> {
    let all = module.rules.iter().flat_map(|rule| &rule.alternatives);
    let own = spelling(&rule.name);
    let is_also_node = all.filter_map(|it| it.node.as_ref()).any(|name| spelling(name) == own);
    let passes_on = rule.options.hidden.is_some() && !rule.is_entry() && rule.parameters.is_empty();
    let mut variants: Vec<&Ident> = Vec::new();
    for alternative in &rule.alternatives {
        let only_rule = || match &alternative.items[..] {
            [item] if passes_on => {
                let Term::Name { name, .. } = &item.term else { return None };
                let used =
                    module.rules.iter().find(|used| spelling(&used.name) == spelling(name))?;
                let is_hidden_root = used.options.hidden.is_some() && used.is_entry();
                (has_view(module, used) && !is_hidden_root).then_some(&used.name)
            }
            _ => None,
        };
        match alternative.node.as_ref().or_else(only_rule).filter(|_| !is_also_node) {
            Some(name) if variants.iter().any(|known| spelling(known) == spelling(name)) => {}
            Some(name) => variants.push(name),
            None => return Vec::new(),
        }
    }
    variants
}
