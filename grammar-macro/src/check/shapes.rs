//! Where `#[hidden]` and `#[collapse]` have no node to act on.

use crate::report::Report;
use crate::syntax::{Mode, Module};

pub fn shapes(module: &Module, report: &mut Report) {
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
