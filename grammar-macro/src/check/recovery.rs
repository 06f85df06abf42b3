//! Where `#[recover]`, `#[complete]` and `#[error]` cannot act.

use crate::report::Report;
use crate::syntax::{Mode, Module};

pub fn recovery(module: &Module, report: &mut Report) {
    let options = &module.options;
    if let (Some(span), Mode::Forest) = (options.recover, options.mode) {
        let message = "recovery repairs the input into one sentence with one tree, so a `#[forest]` \
                       module cannot have it; mark the module `#[tree]` instead";
        report.error(span, message);
    }
    if let Some((span, _)) = options.complete.zip(module.external.as_ref()) {
        let message = "completion has to know where comments and strings end, so `#[complete]` needs \
                       the built-in lexer; with your own, parse the text before the cursor and use \
                       the error's `expected()`";
        report.error(span, message);
    }
    for rule in &module.rules {
        let Some(alternative) = &rule.error_alternative else { continue };
        if options.mode != Mode::Values || rule.options.text.is_some() {
            let message = "`#[error]` gives a rule's value, and this rule has no actions; \
                           remove the alternative, since recovery needs none here";
            report.error(alternative.span, message);
        } else if options.recover.is_none() && !options.allow_unused && !rule.options.allow_unused {
            let message =
                "only recovery uses an `#[error]` alternative; mark the module `#[recover]`";
            report.warn(alternative.span, "UnusedAttribute", message);
        }
    }
}
