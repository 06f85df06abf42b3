//! Names, and what may be written where.

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use syn::Visibility;
use syn::spanned::Spanned;

use super::braces::{BRACES, braces_hold_symbols};
use crate::report::Report;
use crate::syntax::{Binding, LayoutDecl, Mode, Module, Rule, Term, in_place_of_name, spelling};

/// Suggestions are worked out for this many wrong names.
const MOST_SUGGESTIONS: usize = 50;

pub fn names(module: &Module, report: &mut Report) {
    // Each name, with its number of parameters.
    let mut defined: Map<String, usize> = Map::new();
    let tokens = module.tokens.iter().filter_map(|token| token.name.as_ref());
    let tokens = tokens.chain(module.layout.iter().flat_map(LayoutDecl::declared));
    let tokens = tokens.map(|name| (name.spelling(), name.span(), 0));
    let rules = module
        .rules
        .iter()
        .map(|rule| (spelling(&rule.name), rule.name.span(), rule.parameters.len()));
    for (name, span, arity) in tokens.chain(rules) {
        if defined.contains_key(&name) {
            let mut supplied = module.layout.iter().flat_map(LayoutDecl::declared);
            let mend = match supplied.any(|own| own.spelling() == name) {
                true => {
                    "the `layout` declares the tokens that it supplies, so remove or rename the other"
                }
                false => "join the alternatives with `|`, or rename one",
            };
            report.error(span, format!("`{name}` is defined twice; {mend}"));
        }
        defined.get_or_insert_with(name, |_| arity);
    }

    let mut wrong = 0;
    for rule in &module.rules {
        check_rule(module, rule, report);
        let parameters: Vec<String> = rule.parameters.iter().map(spelling).collect_vec();
        let items = rule.alternatives.iter().flat_map(|alternative| &alternative.items);
        let mut visit = |term: &Term| {
            let Term::Name { name, arguments } = term else {
                return;
            };
            let word = spelling(name);
            let message = match if parameters.contains(&word) {
                Some(&0)
            } else {
                defined.get(&word)
            } {
                Some(&arity) if arity == arguments.len() => return,
                Some(0) => format!("`{word}` is not a template, so it takes no arguments"),
                Some(1) => format!("the template `{word}` takes 1 argument: `{word}<...>`"),
                Some(arity) => {
                    format!("the template `{word}` takes {arity} arguments: `{word}<...>`")
                }
                None if module.unreadable.contains(&word) => return,
                None if module.skip_index(&word).is_some() => {
                    format!(
                        "`{word}` is a skip, so no rule can take it; test for it with `&{word}`"
                    )
                }
                None if starts_pattern(rule, term) => {
                    format!(
                        "`{word}` is not defined; if it starts a pattern, put that in parentheses: `({word}(..)):symbol`"
                    )
                }
                None => piece_in_rule(module, &word).unwrap_or_else(|| {
                    wrong += 1;
                    let known =
                        defined.keys().chain(&parameters).filter(|_| wrong <= MOST_SUGGESTIONS);
                    format!("`{word}` is not defined; {}", mend(&word, known))
                }),
            };
            report.error(name.span(), message);
        };
        items.for_each(|item| item.term.walk(&mut visit));
    }
}

/// The message for a rule that names `word`, if that is a `pattern`.
pub(super) fn piece_in_rule(module: &Module, word: &str) -> Option<String> {
    module.patterns.iter().any(|pattern| spelling(&pattern.name) == word).then(|| {
        format!("`{word}` is a `pattern`, which only a regex can name, as `(?&{word})`; for a rule to take it, declare it with `token`")
    })
}

/// Whether `term` and the binding after it look like `Name(a):symbol`.
fn starts_pattern(rule: &Rule, term: &Term) -> bool {
    let mut pairs = rule.alternatives.iter().flat_map(|alternative| alternative.items.windows(2));
    pairs.any(|pair| {
        let is_bracketed = |binding: &Binding| binding.is_bracketed;
        std::ptr::eq(&pair[0].term, term) && pair[1].binding.as_ref().is_some_and(is_bracketed)
    })
}

fn check_rule(module: &Module, rule: &Rule, report: &mut Report) {
    if !rule.parameters.is_empty() && !matches!(rule.visibility, Visibility::Inherited) {
        report.error(
            rule.name.span(),
            "a template cannot be `pub`; give one of its instances a `pub` rule",
        );
    }
    let mut seen = Set::new();
    for name in rule.parameters.iter().filter(|name| !seen.insert(spelling(name))) {
        report.error(name.span(), format!("`{name}` is a parameter twice"));
    }
    if let (Mode::Forest, Some(span)) = (module.options.mode, rule.options.greedy) {
        report.error(span, "`#[greedy]` gives readings up, and a `#[forest]` keeps them all; remove one of the two");
    }
    let attribute = match module.options.mode {
        Mode::Values => return,
        Mode::Tree => "#[tree]",
        Mode::Forest => "#[forest]",
    };
    let actions = rule.alternatives.iter().filter_map(|alternative| alternative.action.as_ref());
    if let Some(span) =
        rule.ty.as_ref().map(Spanned::span).or(actions.map(|action| action.span()).next())
    {
        let repeats = rule.alternatives.iter().any(|it| braces_hold_symbols(module, rule, it));
        let mend = if repeats { BRACES } else { "remove them, or the attribute" };
        report.error(span, format!("a `{attribute}` module has no types or actions; {mend}"));
    }
}

fn mend<'a>(word: &str, known: impl Iterator<Item = &'a String>) -> String {
    let letters = |word: &str| word.to_lowercase().chars().take(100).collect::<Vec<char>>();
    let wanted = letters(word);
    let nearest = known.map(|name| (distance(&wanted, &letters(name)), name)).min();
    // A name that differs only in its case is more likely to be meant than another notation's.
    let is_other_case = matches!(nearest, Some((0, _)));
    if let Some(mend) = in_place_of_name(word).filter(|_| !is_other_case) {
        return mend;
    }
    match nearest {
        _ if word == "error" && !is_other_case => {
            "for recovery, mark the module `#[recover]` and remove this alternative; or write a rule `error = ...;`".to_owned()
        }
        _ if matches!(word, "skip" | "soft" | "use") => {
            "if it starts a new line of the grammar, a `;` is missing before it".to_owned()
        }
        Some((edits, name)) if edits <= wanted.len().max(name.chars().count()).div_ceil(2) => {
            format!("did you mean `{name}`?")
        }
        _ => format!(
            "write a rule `{word} = ...;` or a token `token {word} = r\"...\";`, or `\"{word}\"` for the text"
        ),
    }
}

/// Edits that turn one word into the other; swapping two neighbours is one.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut rows = vec![(0..=b.len()).collect::<Vec<usize>>()];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let mut best =
                (rows[i][j] + usize::from(a[i] != b[j])).min(rows[i][j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                best = best.min(rows[i - 1][j - 1] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}
