//! Removing empty productions.

use super::alternatives::{drop_repeats, plain};
use super::{Error, ErrorKind, Options};
use crate::analysis::Shortest;
use crate::rewrite::prune::drop_unproductive;
use crate::rewrite::{Budget, TooLarge};
use crate::text::name_new_rules;
use crate::{Grammar, Role, Symbol};

/// Gives each alternative every form with some of its nullable rules left out, and drops the empty
/// forms, `A -> A` and whatever then derives nothing.
///
/// Each rule keeps its language but for the empty string. A nullable start rule `S` gets `ε` back
/// or, if some rule mentions it, gives way to a new start rule `S_0 -> S | ε`.
///
/// # Errors
/// At the size limit: an alternative with `n` nullable rules has up to 2ⁿ forms.
pub fn remove_empty(grammar: &Grammar, options: Options) -> Result<Grammar, Error> {
    let shortest = Shortest::new(grammar);
    let mut budget = options.budget();
    let mut result = plain(grammar);
    for rule in grammar.rules() {
        let too_large = |TooLarge| Error::new(ErrorKind::TooLarge(Some(rule)), grammar, options);
        let mut all = Vec::new();
        for symbols in &result[rule].alternatives {
            all.extend(forms(symbols, &shortest, &mut budget).map_err(too_large)?);
        }
        all.retain(|form| !form.is_empty() && *form != [Symbol::Rule(rule)]);
        drop_repeats(&mut all);
        result[rule].alternatives = all;
    }
    drop_unproductive(&mut result);

    let mut mentioned = grammar.per_rule(false);
    for (_, symbols) in result.productions() {
        for used in symbols.iter().filter_map(|symbol| symbol.rule()) {
            mentioned[used] = true;
        }
    }
    let mut starts = grammar.starts().to_vec();
    for start in starts.iter_mut().filter(|s| shortest.is_nullable(**s)) {
        if mentioned[*start] {
            let old = *start;
            *start = result.add_derived(format!("{}_0", grammar[old].name), Role::Start(old));
            result.add_alternative(*start, [Symbol::Rule(old)]);
        }
        result.add_alternative(*start, []);
    }
    result.starts = starts;
    name_new_rules(&mut result, grammar.rules().len());
    Ok(result)
}

/// The distinct ways to leave out nullable rules, the full form first.
fn forms(
    symbols: &[Symbol],
    shortest: &Shortest,
    budget: &mut Budget,
) -> Result<Vec<Vec<Symbol>>, TooLarge> {
    let mut forms = vec![Vec::new()];
    for &symbol in symbols {
        budget.spend(forms.len())?;
        let mut without = Vec::new();
        if shortest.can_be_empty(symbol) {
            budget.spend(forms.iter().map(Vec::len).sum())?;
            without.clone_from(&forms);
        }
        forms.iter_mut().for_each(|form| form.push(symbol));
        if !without.is_empty() {
            forms.append(&mut without);
            drop_repeats(&mut forms);
        }
    }
    Ok(forms)
}
