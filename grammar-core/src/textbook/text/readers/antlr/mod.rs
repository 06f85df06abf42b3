//! The reader of ANTLR 4.
//!
//! Its text is one combined grammar, or a lexer's and a parser's, followed by any that they import.

mod phrases;
mod syntax;
mod vocabulary;

use std::collections::HashSet;

use self::syntax::{AntlrGrammar, AntlrRule, Sort, is_token_name};
use self::vocabulary::Vocabulary;
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::infer::findings::Findings;
use crate::text::lexer::Token;
use crate::text::written::Written;

/// Whether `text` starts with a header, or has rules with `:` and something that only ANTLR has.
pub fn is_unmistakable(text: &str) -> bool {
    let first: Vec<Token> = syntax::tokens(text).take(4).map_while(Result::ok).collect();
    if syntax::header(&first).is_some() {
        return true;
    }
    let is_own = |three: &[Token]| match [0, 1, 2].map(|at| &*three[at].text) {
        ["fragment", name, ":"] => is_token_name(name),
        ["->", "skip", ";"] | ["->", "channel", "("] => true,
        _ => false,
    };
    first.iter().any(|token| token.sign() == ":")
        && syntax::tokens(text).map_while(Result::ok).collect::<Vec<_>>().windows(3).any(is_own)
}

/// The names of the grammars that those in `text` need, and that are not among them.
pub fn missing(text: &str) -> Vec<String> {
    let tokens: Vec<Token> = syntax::tokens(text).map_while(Result::ok).collect();
    let all = syntax::parse(&tokens, &mut Written::default()).unwrap_or_default();
    let needed = all.iter().flat_map(|it| it.imports.iter().chain(it.options.get("tokenVocab")));
    let is_missing = |name: &&str| all.iter().all(|grammar| grammar.name != *name);
    needed.filter_map(|name| name.word()).filter(is_missing).map(str::to_owned).collect()
}

pub fn read(text: &str, findings: &mut Findings) -> Result<Written, Diagnostic> {
    let tokens: Vec<Token> = syntax::tokens(text).collect::<Result<_, _>>()?;
    let mut written = Written::default();
    let all = syntax::parse(&tokens, &mut written)?;
    let (parser, lexer) = roots(&all)?;
    let grammars = with_imports([parser].into_iter().chain(lexer), &all)?;
    // A rule takes the place of any imported one with its name.
    let mut names = HashSet::new();
    let mut rules: Vec<&AntlrRule> = Vec::new();
    for grammar in &grammars {
        let mut own = HashSet::new();
        for rule in &grammar.rules {
            if !own.insert(rule.name) {
                return Err(Diagnostic::new(
                    rule.line,
                    format!("{} is defined twice", excerpt(rule.name)),
                ));
            }
            rules.extend(names.insert(rule.name).then_some(rule));
        }
    }
    let (lexical, phrases): (Vec<&AntlrRule>, Vec<&AntlrRule>) =
        rules.iter().partition(|it| is_token_name(it.name));
    if phrases.is_empty() {
        return Err(Diagnostic::new(parser.line, NO_PARSER));
    }
    let lacks_lexer = parser.sort == Sort::Parser && lexer.is_none();
    if lacks_lexer {
        findings.warn(parser.line, "this is only a parser's grammar; give its lexer's file too");
    }
    let option = lexer.unwrap_or(parser).options.get("caseInsensitive");
    written.lexicon.ignores_case = option.is_some_and(|value| value.text == "true");

    let ids =
        phrases.iter().map(|rule| (rule.name, written.add_rule(rule.name, rule.line))).collect();
    let is_complete = !lacks_lexer && !grammars.iter().any(|grammar| grammar.has_code);
    let vocabulary = Vocabulary::new(&lexical, &mut written, findings)?;
    phrases::define(&phrases, ids, vocabulary, is_complete, &mut written, findings)?;
    Ok(written)
}

const NO_PARSER: &str =
    "there are no rules for a parser; with a lexer's file, give its parser's too";

/// The grammar of the parser, and that of its lexer if it has another.
fn roots<'a, 'b>(
    all: &'b [AntlrGrammar<'a>],
) -> Result<(&'b AntlrGrammar<'a>, Option<&'b AntlrGrammar<'a>>), Diagnostic> {
    let imported: HashSet<&str> =
        all.iter().flat_map(|it| &it.imports).map(|name| &*name.text).collect();
    let tops = all.iter().filter(|grammar| !imported.contains(grammar.name));
    let (lexers, parsers): (Vec<_>, Vec<_>) = tops.partition(|grammar| grammar.sort == Sort::Lexer);
    let parser = match parsers[..] {
        [] => {
            return Err(Diagnostic::new(all.first().map_or(1, |grammar| grammar.line), NO_PARSER));
        }
        [only] => only,
        [first, second, ..] => {
            let names = format!("{} and {}", excerpt(first.name), excerpt(second.name));
            return Err(Diagnostic::new(second.line, format!("{names} are two parsers; give one")));
        }
    };
    let vocabulary = parser.options.get("tokenVocab").map(|name| &*name.text);
    let lexer = all.iter().find(|it| it.sort == Sort::Lexer && Some(it.name) == vocabulary);
    let lexer = lexer.or(lexers.first().copied().filter(|_| parser.sort == Sort::Parser));
    match lexers.iter().find(|other| lexer.is_none_or(|lexer| lexer.name != other.name)) {
        Some(other) => {
            let why =
                format!("is not the lexer of {}, and nothing imports it", excerpt(parser.name));
            Err(Diagnostic::new(other.line, format!("{} {why}", excerpt(other.name))))
        }
        None => Ok((parser, lexer)),
    }
}

/// Each of `roots`, followed by what it imports, depth first.
fn with_imports<'a: 'b, 'b>(
    roots: impl DoubleEndedIterator<Item = &'b AntlrGrammar<'a>>,
    all: &'b [AntlrGrammar<'a>],
) -> Result<Vec<&'b AntlrGrammar<'a>>, Diagnostic> {
    let (mut found, mut seen, mut todo) = (Vec::new(), HashSet::new(), Vec::from_iter(roots.rev()));
    while let Some(grammar) = todo.pop() {
        if !seen.insert((grammar.name, grammar.line)) {
            continue;
        }
        found.push(grammar);
        for name in grammar.imports.iter().rev() {
            let why = "is imported but was not found; give its file too, or put it beside this one";
            let missing = || Diagnostic::new(name.line, format!("{} {why}", excerpt(&name.text)));
            todo.push(all.iter().find(|other| other.name == name.text).ok_or_else(missing)?);
        }
    }
    Ok(found)
}
