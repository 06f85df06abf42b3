//! The promises of `#[recover]`, on damaged sentences.

use grammars::outcome::{Part, Shape};
use grammars::plain::{Source, each};
use grammars::written::Attribute;
use leftward::Error;
use oracle::{Oracle, inputs};
use parsers::copies::{NodeCopy, TreeCopy};
use parsers::logging::{Log, take_log};
use parsers::parser::{Form, Output, rejection, with_native_levels};
use parsers::random::PARSERS;

use crate::harness::{self, Problem, Trial, holds, noting, same};

#[test]
fn recovery_keeps_its_promises() {
    harness::run(PARSERS.iter().filter(|parser| parser.recover.is_some()), inputs::damaged, check);
}

/// Checks what is promised of every form, and then the form's own result.
fn check(trial: &Trial) -> Result<(), Problem> {
    let &Trial { parser, oracle, text, tokens, .. } = trial;
    let plain = ((parser.parse)(text, tokens), take_log());
    let recover = || (parser.recover.unwrap()(text, tokens), take_log());
    let first = recover();
    same("run on the heap", &first, &with_native_levels(text.len() as u32 % 3, recover))?;
    let ((value, errors), log) = first;
    let error = match plain {
        (Ok(plain), plain_log) => {
            return same("result", (Some(plain), vec![], plain_log), (value, errors, log));
        }
        (Err(error), _) => error,
    };
    same("first error", Some(&error), errors.first())?;
    same("first error", rejection(&error), rejection(&errors[0]))?;
    let places: Vec<_> = errors.iter().map(|error| rejection(error).at).collect();
    holds("errors are in the order of the input", places.is_sorted())?;
    // At the end of the input, it may be a supplied token that is wrong.
    let stops_short = oracle.grammar.layout.is_none()
        && (places[0] == text.len() || oracle.reads_prefix)
        && oracle.is_context_free();
    holds("input that stops short is one error", !stops_short || places.len() == 1)?;
    if oracle.reads_words() && oracle.is_context_free() && !oracle.reads_prefix {
        edits_mend(oracle, text, &errors)?;
    }
    let result = match value {
        Some((Output::Tree(copy), end)) => {
            let result = tree(oracle, (text, end), &copy, &errors, stops_short);
            noting(result, || copy.root.display(text))
        }
        Some((Output::Value(value), _)) => actions(trial, &value, &log),
        _ if parser.form == Form::Tree => holds("there is always a tree", false),
        _ => holds("some repair gives a value", !has_a_value(oracle)),
    };
    noting(result, || format!("errors at {places:?}"))
}

fn edits_mend(oracle: &Oracle, text: &str, errors: &[Error]) -> Result<(), Problem> {
    if errors.iter().any(|error| error.edits().len() == 0) {
        return Ok(());
    }
    let mut mended = text.to_owned();
    errors.iter().flat_map(Error::edits).rev().for_each(|(at, new)| mended.replace_range(at, new));
    noting(holds("the edits make a sentence", oracle.verdict(&mended)?.is_ok()), || {
        format!("{mended:?}")
    })
}

/// `end` is that of a prefix.
fn tree(
    oracle: &Oracle,
    (text, end): (&str, Option<usize>),
    tree: &TreeCopy,
    errors: &[Error],
    stops_short: bool,
) -> Result<(), Problem> {
    let pieces = tree.pieces(text);
    match end {
        None => same("leaves and skipped pieces", text, &pieces)?,
        Some(end) => holds("the leaves give back the prefix", pieces.starts_with(&text[..end]))?,
    }
    if let Some(display) = &tree.display {
        same("display", &tree.root.display(text), display)?;
    }
    if tree.root.kept().next().is_none() && !oracle.is_context_free() {
        // No sentence may be within reach, and the grammar may have none at all.
        return Ok(());
    }
    let nodes = tree.root.all();
    for node in &nodes {
        let is_root = std::ptr::eq(*node, &tree.root);
        noting(well_formed(oracle, node, is_root), || format!("in the node at {:?}", node.span))?;
    }
    let supplied = nodes.iter().filter(|node| node.is_missing).count();
    let dropped: Vec<_> =
        nodes.iter().filter(|it| it.is_error).flat_map(|it| &it.children).collect();
    // An error may also be repaired by laying the lines out otherwise.
    let are_repaired = errors.len() <= supplied + dropped.len() || oracle.grammar.layout.is_some();
    holds("each error has a repair", are_repaired)?;
    holds("nothing is dropped from input that stops short", !stops_short || dropped.is_empty())?;
    let shows_all = !oracle.written.has(Attribute::Text) && has_every_node(oracle);
    if shows_all && oracle.is_context_free() && oracle.reads_words() {
        is_tree_of_its_tokens(oracle, &tree.root)?;
        if supplied + dropped.len() > 1 && !stops_short && !text.contains(['\u{feff}', '#']) {
            let words: Vec<_> = text.split_whitespace().collect();
            holds("one edit is made where one will do", !oracle.is_one_edit_away(&words)?)?;
        }
    }
    Ok(())
}

fn has_every_node(oracle: &Oracle) -> bool {
    !oracle.written.has(Attribute::Hidden) && !oracle.written.has(Attribute::Collapse)
}

fn well_formed(oracle: &Oracle, node: &NodeCopy, is_root: bool) -> Result<(), Problem> {
    let NodeCopy { span, children, .. } = node;
    let edges = children.iter().flat_map(|child| [child.span.start, child.span.end]);
    let nested = [span.start].into_iter().chain(edges).chain([span.end]).is_sorted();
    holds("children lie within their parent, in order", nested)?;
    if node.is_missing {
        let is_bare = span.is_empty() && children.is_empty() && node.skipped_before.is_empty();
        return holds("a missing node has no text", is_bare);
    }
    if node.is_error {
        let is_token = |child: &NodeCopy| {
            child.token.is_some() && (!child.span.is_empty() || oracle.grammar.layout.is_some())
        };
        let holds_tokens = !children.is_empty() && children.iter().all(is_token);
        let is_nameless = node.rule.is_none() && node.token.is_none();
        return holds("an error node holds tokens, and has no name", holds_tokens && is_nameless);
    }
    let Some(rule) = &node.rule else { return Ok(()) };
    let mut ends = [children.first(), children.last()].into_iter().flatten();
    holds("dropped tokens at an edge lie outside", is_root || ends.all(|child| !child.is_error))?;
    let names: Vec<_> = node.kept().map(NodeCopy::name).collect();
    let is_alternative = !has_every_node(oracle) || oracle.can_have_children(rule, &names);
    holds("a node's children are one of its alternatives", is_alternative)
}

/// Spells the repaired tokens, and asks the oracle for the tree of that text.
fn is_tree_of_its_tokens(oracle: &Oracle, root: &NodeCopy) -> Result<(), Problem> {
    fn leaves(shape: &Shape) -> Vec<&str> {
        match &shape.children {
            Some(children) => children.iter().flat_map(leaves).collect(),
            None => vec![&shape.name],
        }
    }
    let shape = root.shape();
    let spell = |name| {
        let token = oracle.grammar.terminals.iter().position(|terminal| terminal.name == name)?;
        oracle.samples.tokens[token].first().map(String::as_str)
    };
    let words: Option<Vec<_>> = leaves(&shape).into_iter().map(spell).collect();
    let lacks_rule = root.all().iter().any(|node| node.is_missing && node.rule.is_some());
    let Some(words) = words.filter(|_| !lacks_rule) else { return Ok(()) };
    let Ok(sentence) = oracle.verdict(&words.join(" "))? else {
        return holds("the repaired tokens are a sentence", false);
    };
    let choices = oracle.choices(&sentence)?;
    let is_chosen =
        choices.iter().any(|tree| oracle.shape(tree, &sentence).names() == shape.names());
    holds("the tree is that of the repaired tokens", is_chosen)
}

/// Whether any input can be repaired without making up the text of a token.
fn has_a_value(oracle: &Oracle) -> bool {
    let Oracle { grammar, written, .. } = oracle;
    let entry = written.rule(grammar.rules[oracle.entry].name().unwrap());
    let is_literal = |token: usize| matches!(grammar.terminals[token].source, Source::Literal(_));
    // The text of a rule or a group with a repair inside cannot be made up either.
    let mut productions = grammar.rules.iter().flat_map(|rule| &rule.productions);
    let has_only_literals =
        each(grammar.tokens()).all(is_literal) && !productions.any(|it| it.gives_text);
    oracle.is_context_free() && (entry.stand_in().is_some() || has_only_literals)
}

fn actions(trial: &Trial, value: &[Part], log: &Log) -> Result<(), Problem> {
    let values = trial.values;
    for action in log {
        let is_fit =
            holds("an action is given matches of its symbols", values.can_be_given(action)?);
        noting(is_fit, || format!("{action:?} was given {:?}", action.parts))?;
    }
    let labels: Vec<_> = log.iter().map(|action| &*action.label).collect();
    // A stand-in may take the place of a rule that had a `#[text]` value, after actions within that.
    let Oracle { grammar, .. } = trial.oracle;
    let gives_text = grammar.rules.iter().flat_map(|it| &it.productions).any(|it| it.gives_text);
    let may_take_over = gives_text && labels.iter().any(|label| label.ends_with(".error"));
    let is_one_tree =
        may_take_over || grammar.has_hidden_left_recursion() || values.can_log(&labels)?;
    noting(holds("actions run for one tree only", is_one_tree), || format!("{labels:?}"))?;
    noting(holds("the value is one of the entry's", values.can_return(value)?), || {
        format!("{value:?}")
    })
}
