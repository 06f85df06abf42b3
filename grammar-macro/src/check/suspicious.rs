//! Grammars that compile, but cannot mean what they seem to. This is the lint `suspicious`.

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use proc_macro2::Span;
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use syn::LitStr;

use super::braces::{BRACES, braces_hold_symbols};
use crate::lexer::{Lexer, Nfa};
use crate::report::{LintLevel, Report};
use crate::syntax::{Attributes, Mode, Module, Term, TokenDecl, TokenPattern, spelling};

const SPACES: [&str; 4] = [" ", "\t", "\n", "\r\n"];

/// A `token` or `skip` line, with the automaton of its regex.
struct PatternLine<'a> {
    token: &'a TokenDecl,
    regex: &'a LitStr,
    nfa: &'a Nfa,
    level: LintLevel,
}

pub fn suspicious(module: &Module, lexer: Option<&Lexer>, report: &mut Report) {
    idle_attributes(module, report);
    let level = |options: &Attributes| {
        options.suspicious.or(module.options.suspicious).unwrap_or(LintLevel::Warn)
    };
    for rule in &module.rules {
        let misread = rule.alternatives.iter().filter(|it| braces_hold_symbols(module, rule, it));
        for action in misread.flat_map(|alternative| &alternative.action) {
            report.lint(level(&rule.options), action.span(), "SymbolsAsAction", BRACES);
        }
    }
    let Some(lexer) = lexer else { return };
    let lines = module.tokens.iter().zip(&lexer.regexes.automata);
    let declared = lines.filter_map(|(token, nfa)| match &token.pattern {
        TokenPattern::Regex(regex) => {
            let (regex, level) = (&regex.text, level(&token.options));
            Some(PatternLine { token, regex, nfa: nfa.as_ref()?, level })
        }
        TokenPattern::Rust { .. } => None,
    });
    let declared: Vec<PatternLine> = declared.collect_vec();
    let heeded = || declared.iter().filter(|line| line.level != LintLevel::Allow);
    heeded().for_each(|line| void_pattern(line, report));

    let skips: Vec<&PatternLine> = heeded().filter(|line| line.token.name.is_none()).collect_vec();
    swallowed_breaks(module, &declared, report);
    let (mut literals, mut ordinary) = (Set::new(), Set::new());
    for rule in module.rules.iter().filter(|rule| level(&rule.options) != LintLevel::Allow) {
        // What a raw rule matches takes no part in the contest with skips.
        let is_ordinary = rule.options.raw.or(module.options.raw).is_none();
        let mut visit = |term: &Term| match term {
            Term::Literal(literal) => {
                let text = literal.value();
                if literals.insert(text.clone()) && is_regex(&text) {
                    let message = format!(
                        "this literal matches only the text `{text}`; for a regex, declare `token NAME = {};` and write `NAME` here",
                        literal.token(),
                    );
                    report.lint(level(&rule.options), literal.span(), "RegexAsLiteral", &message);
                }
                let name = format!("{text:?}");
                if is_ordinary && ordinary.insert(name.clone()) {
                    swallowed(&name, &[&text], |_| false, &skips, report);
                }
            }
            Term::Name { name, .. } if is_ordinary && ordinary.insert(spelling(name)) => {
                let name = spelling(name);
                let is_it = |line: &&PatternLine| {
                    line.token.name.as_ref().is_some_and(|own| own.spelling() == name)
                };
                if let Some(line) = heeded().find(is_it) {
                    let texts: Vec<&str> =
                        SPACES.into_iter().filter(|text| line.nfa.matches(text)).collect_vec();
                    swallowed(
                        &format!("`{name}`"),
                        &texts,
                        |text| line.nfa.matches(text),
                        &skips,
                        report,
                    );
                }
            }
            _ => {}
        };
        let items = rule.alternatives.iter().flat_map(|alternative| &alternative.items);
        items.for_each(|item| item.term.walk(&mut visit));
    }
}

fn void_pattern(PatternLine { regex, nfa, token, level }: &PatternLine, report: &mut Report) {
    if nfa.matches("") {
        let message = "this pattern matches the empty string, which is never a token; write `+` in place of `*`";
        report.lint(*level, regex.span(), "EmptyPattern", message);
    } else if nfa.example().is_none() && !token.options.allow_unused {
        let message = "this pattern matches no text at all: a class of characters in it is empty, or its exceptions leave nothing";
        report.lint(*level, regex.span(), "EmptyPattern", message);
    }
}

/// Warns if a skip takes one of `texts`, which are those of the token `name`, along with white space
/// beside it. That is harmless if the token `is_as_long`.
fn swallowed(
    name: &str,
    texts: &[&str],
    is_as_long: impl Fn(&str) -> bool,
    skips: &[&PatternLine],
    report: &mut Report,
) {
    let witness = |skip: &Nfa, text: &str| {
        // A comment may well start like a token, but only if something tells the two apart.
        let takes_all =
            || [" ", "a", "0", "("].iter().all(|next| skip.matches(&format!("{text}{next}")));
        if !skip.matches(text) && !takes_all() {
            return None;
        }
        let spaces =
            SPACES.iter().filter(|space| skips.iter().any(|other| other.nfa.matches(space)));
        let mut longer =
            spaces.flat_map(|space| [format!("{space}{text}"), format!("{text}{space}")]);
        longer.find(|longer| skip.matches(longer) && !is_as_long(longer))
    };
    let found = skips
        .iter()
        .find_map(|skip| Some((skip, texts.iter().find_map(|text| witness(skip.nfa, text))?)));
    if let Some((skip, longer)) = found {
        let mend = match longer.trim().is_empty() {
            true => "leave it out of the pattern, as `[ \\t]+` leaves out line breaks",
            false => "narrow the pattern, or make the token match all of that text",
        };
        let message = format!(
            "this `skip` swallows {name}, which the rules need: the longest match wins, so all of {longer:?} is skipped; {mend}"
        );
        report.lint(skip.level, skip.regex.span(), "SwallowedToken", &message);
    }
}

/// Warns of a skip that hides the line breaks of a layout, by taking them along with other text.
fn swallowed_breaks(module: &Module, declared: &[PatternLine], report: &mut Report) {
    let Some(layout) = &module.layout else { return };
    let is_break =
        |line: &&PatternLine| line.token.skip_name.iter().any(|name| layout.breaks.contains(name));
    let (breaks, others): (Vec<_>, Vec<_>) =
        declared.iter().filter(|line| line.token.name.is_none()).partition(is_break);
    let ends_line = |text: &str| breaks.iter().any(|line| line.nfa.matches(text));
    for skip in others.into_iter().filter(|_| ends_line("\n")) {
        // A skip that joins lines on purpose, like `\\\n`, has nothing between its sign and the break.
        let comment = skip.nfa.example().map(|text| format!("{}x\n", text.trim_end_matches('\n')));
        let mut texts = [" \n", "\n ", "\n\n"].map(str::to_owned).into_iter().chain(comment);
        if let Some(text) = texts.find(|text| skip.nfa.matches(text) && !ends_line(text)) {
            let message = format!(
                "this `skip` hides line breaks from the `layout`: the longest match wins, so it takes all of {text:?}; \
                 leave the line break out of the pattern, as `[ \\t]+` and `#[^\\n]*` do"
            );
            report.lint(skip.level, skip.regex.span(), "SwallowedToken", &message);
        }
    }
}

/// Whether a literal is plainly a regex: it has a range like `[a-z]`, a `\p{..}`, or a repeated class.
fn is_regex(text: &str) -> bool {
    text.contains(['[', '\\'])
        && ast::parse::Parser::new().parse(text).is_ok_and(|tree| has_class(&tree, false))
}

fn has_class(tree: &Ast, is_repeated: bool) -> bool {
    match tree {
        Ast::ClassPerl(_) => is_repeated,
        Ast::ClassUnicode(class) => {
            matches!(&class.kind, ast::ClassUnicodeKind::Named(name) if name.starts_with(char::is_uppercase))
        }
        Ast::ClassBracketed(class) => {
            is_repeated || matches!(&class.kind, ClassSet::Item(item) if has_range(item))
        }
        Ast::Repetition(repetition) => has_class(
            &repetition.ast,
            is_repeated || repetition.op.kind != ast::RepetitionKind::ZeroOrOne,
        ),
        Ast::Group(group) => has_class(&group.ast, is_repeated),
        Ast::Alternation(all) => all.asts.iter().any(|part| has_class(part, is_repeated)),
        Ast::Concat(all) => all.asts.iter().any(|part| has_class(part, is_repeated)),
        _ => false,
    }
}

/// Whether a class is only ranges and signs, and so is no word in brackets like `[no-op]`.
fn has_range(item: &ClassSetItem) -> bool {
    let items = match item {
        ClassSetItem::Union(union) => &union.items[..],
        _ => std::slice::from_ref(item),
    };
    let is_range = |item: &ClassSetItem| matches!(item, ClassSetItem::Range(range) if range.start.c.is_alphanumeric() && range.end.c.is_alphanumeric());
    let is_letter = |item: &ClassSetItem| matches!(item, ClassSetItem::Literal(literal) if literal.c.is_alphanumeric());
    items.iter().any(is_range) && !items.iter().any(is_letter)
}

/// Attributes that are in their place, but have nothing to act on in this module.
fn idle_attributes(module: &Module, report: &mut Report) {
    let mut warn = |span: Span, message| report.warn(span, "UnusedAttribute", message);
    let at = module.name.span();
    if module.options.ignore_case && module.external.is_some() {
        warn(
            at,
            "`#[ignore_case]` has no effect on the input here: your own lexer decides which texts are one token",
        );
    }
    if module.options.mode != Mode::Forest {
        return;
    }
    if module.options.stack_limit.is_some() {
        warn(
            at,
            "`#[stack_limit]` has no effect on a `#[forest]`, which keeps its nesting on the heap; remove it",
        );
    }
    let rules = module.rules.iter().map(|rule| (&rule.options, rule.name.span()));
    for (Attributes { ambiguous, fallback, .. }, span) in rules.chain([(&module.options, at)]) {
        if [ambiguous, fallback]
            .iter()
            .any(|level| level.is_some_and(|level| level != LintLevel::Allow))
        {
            warn(
                span,
                "the lints `ambiguous` and `fallback` have no effect on a `#[forest]`, where the engine finds every tree",
            );
        }
    }
}
