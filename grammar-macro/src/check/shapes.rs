//! Where `#[hidden]`, `#[collapse]`, `#[node]`, `#[views]` and labels have no node to act on.

use proc_macro2::Ident;

use crate::report::Report;
use crate::syntax::{Item, Mode, Module, Rule, Term, spelling};

pub fn shapes(module: &Module, report: &mut Report) {
    removals(module, report);
    let needs_tree = |name: &str| match module.options.mode {
        Mode::Tree => None,
        Mode::Values => Some(format!(
            "`#[{name}]` is about the nodes of a tree, and this module builds values; \
             remove it, or mark the module `#[tree]`"
        )),
        Mode::Forest => Some(format!(
            "a forest has one node for all the alternatives of a rule, so `#[{name}]` cannot tell \
             them apart; remove it, or mark the module `#[tree]` instead"
        )),
    };
    if let Some((span, message)) = module.options.views.zip(needs_tree("views")) {
        report.error(span, message);
    }
    for rule in &module.rules {
        for alternative in &rule.alternatives {
            let is_leaf =
                "a `#[text]` rule is one leaf, so it has no node to name; keep one of the two";
            let problem = needs_tree("node").or(rule.options.text.map(|_| is_leaf.to_owned()));
            if let Some((name, message)) = alternative.node.as_ref().zip(problem) {
                report.error(name.span(), message);
            }
            if module.options.mode == Mode::Tree && alternative.action.is_none() {
                alternative.items.iter().for_each(|item| label(module, rule, item, report));
            }
        }
    }
}

fn label(module: &Module, rule: &Rule, item: &Item, report: &mut Report) {
    let Some(binding) = &item.binding else { return };
    let pattern = &binding.pattern;
    if module.options.views.is_none() {
        if !module.options.allow_unused && !rule.options.allow_unused {
            let message = format!(
                "the label `{pattern}` has no effect on a plain tree; \
                 mark the module `#[views]` to get a method of that name, or remove the label"
            );
            report.warn(binding.span, "UnusedLabel", &message);
        }
        return;
    }
    let problem = match syn::parse2::<Ident>(pattern.clone()).map(|name| spelling(&name)) {
        Err(_) => "a label is the name of a method, so it is one plain word".to_owned(),
        Ok(name) if name == "cast" || name == "node" => {
            format!("every view has a method `{name}` of its own; choose another label")
        }
        Ok(_) if matches!(item.term, Term::Span(_) | Term::Empty(_)) => {
            "this leaves no node to label; for the span, call `.node().span()`".to_owned()
        }
        Ok(_) if rule.options.text.is_some() => {
            "a `#[text]` rule is one leaf, so it has no children to label".to_owned()
        }
        Ok(_) => return,
    };
    report.error(binding.span, problem);
}

fn removals(module: &Module, report: &mut Report) {
    let rules = module.rules.iter().map(|rule| &rule.options);
    for options in rules.chain([&module.options]) {
        for (name, span) in [("hidden", options.hidden), ("collapse", options.collapse)] {
            let Some(span) = span else { continue };
            if module.options.mode == Mode::Values {
                let message = format!(
                    "`#[{name}]` shapes a tree, and this module builds values; \
                     remove it, or mark the module `#[tree]`"
                );
                report.error(span, message);
            } else if options.text.is_some() {
                let message = format!(
                    "a `#[text]` rule is one leaf, so `#[{name}]` has no node to remove; \
                     keep one of the two"
                );
                report.error(span, message);
            }
        }
    }
}
