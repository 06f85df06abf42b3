//! The module's `token`, `skip` and `pattern` lines, as automata.

use grammar_core::graph::reachable;
use grammar_core::sorted::CollectVec;
use leftward_planner::lexer::nfa::Nfa;
use leftward_planner::lexer::pattern::{self, Definition, DefinitionId, Fault, Patterns};
use syn::LitStr;

use crate::report::Report;
use crate::syntax::{Module, Regex, TokenDecl, TokenName, TokenPattern, spelling};

pub struct Regexes {
    /// For each of the module's tokens and skips; `None` after an error.
    pub automata: Vec<Option<Nfa>>,
    /// The indices of the module's patterns that no token or skip leads to.
    pub idle_pieces: Vec<usize>,
}

/// The module must not have a lexer of its own.
pub fn read(module: &Module, report: &mut Report) -> Regexes {
    // Tokens and skips come first, so that they keep their indices.
    let tokens = module.tokens.iter().map(|token| (name_of(token), texts_of(token), Some(token)));
    let pieces =
        module.patterns.iter().map(|it| (Some(spelling(&it.name)), texts(&it.regex), None));
    let lines = tokens.chain(pieces).collect_vec();
    let definitions = lines.iter().map(|(name, texts, token)| Definition {
        name: name.clone(),
        regexes: texts.iter().map(|text| text.value()).collect_vec(),
        is_piece: token.is_none(),
        has_callback: token.is_some_and(|token| token.then.is_some()),
    });
    let Patterns { automata, names, faults } = pattern::read(&definitions.collect());
    for Fault { definition, regex, message } in faults {
        report.error(lines[definition.index()].1[regex].span(), message);
    }
    let count = module.tokens.len();
    let is_used = reachable(&names, names.ids().take(count));
    let is_idle = |index: &usize| !is_used[DefinitionId::new(count + index)];
    Regexes {
        automata: automata.values().take(count).cloned().collect_vec(),
        idle_pieces: (0..module.patterns.len()).filter(is_idle).collect_vec(),
    }
}

fn name_of(token: &TokenDecl) -> Option<String> {
    token.name.as_ref().map(TokenName::spelling).or(token.skip_name.as_ref().map(spelling))
}

fn texts_of(token: &TokenDecl) -> Vec<&LitStr> {
    match &token.pattern {
        TokenPattern::Regex(regex) => texts(regex),
        TokenPattern::Rust { .. } => unreachable!("only the user's lexer has Rust patterns"),
    }
}

fn texts(regex: &Regex) -> Vec<&LitStr> {
    [&regex.text].into_iter().chain(&regex.exceptions).collect_vec()
}
