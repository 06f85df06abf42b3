//! The promises of `#[recover]`, on damaged sentences.

use std::fmt::Debug;

use leftward::Error;
use oracle::grammar::plain::{Source, each};
use oracle::grammar::written::Attribute;
use oracle::outcome::Shape;
use oracle::{Oracle, inputs};

use crate::copies::{NodeCopy, TreeCopy};
use crate::harness::{self, Problem, holds, noting, same};
use crate::logging::{Value, take_log};
use crate::parsers::{Parser, rejection, with_native_levels};

/// What recovery made of a text that is no sentence.
pub struct Repair<'a, T> {
    text: &'a str,
    value: Option<T>,
    errors: Vec<Error>,
    log: Vec<String>,
    /// The text is the start of a sentence.
    stops_short: bool,
}

type Judge<T> = fn(&Oracle, &Repair<T>) -> Result<(), Problem>;

/// Checks what is promised of every form, and leaves repaired input to `judge`.
pub fn keeps_its_promises<T: PartialEq + Debug>(parsers: &[Parser<T>], judge: Judge<T>) {
    let recovering = parsers.iter().filter(|parser| parser.recover.is_some());
    harness::run(recovering, inputs::damaged, |parser, oracle, text| {
        let plain = ((parser.parse)(text), take_log());
        let recover = || (parser.recover.unwrap()(text), take_log());
        let first = recover();
        same("second run", &first, &recover())?;
        same("run on the heap", &first, &with_native_levels(text.len() as u32 % 3, recover))?;
        let ((value, errors), log) = first;
        let error = match plain {
            (Ok((plain, _)), plain_log) => {
                return same("result", (Some(plain), vec![], plain_log), (value, errors, log))
                    .map(|()| true);
            }
            (Err(error), _) => error,
        };
        same("first error", Some(&error), errors.first())?;
        same("first error", rejection(&error), rejection(&errors[0]))?;
        let places: Vec<_> = errors.iter().map(|error| rejection(error).at).collect();
        holds("errors are in the order of the input", places.is_sorted())?;
        let stops_short = places[0] == text.len() && is_context_free(oracle);
        let repair = Repair { text, value, errors, log, stops_short };
        holds("input that stops short is one error", !stops_short || places.len() == 1)?;
        noting(judge(oracle, &repair), || format!("errors at {places:?}")).map(|()| false)
    });
}

/// Tests and greedy rules can leave a beginning with no way to end.
fn is_context_free(oracle: &Oracle) -> bool {
    oracle.grammar.tests.is_empty() && !oracle.written.has(Attribute::Greedy)
}

pub fn tree(oracle: &Oracle, repair: &Repair<TreeCopy>) -> Result<(), Problem> {
    let Some(tree) = &repair.value else {
        return holds("there is always a tree", false);
    };
    let check = || {
        same("leaves and skipped pieces", repair.text, &tree.pieces(repair.text))?;
        if tree.root.kept().next().is_none() && !is_context_free(oracle) {
            // No sentence may be within reach, and the grammar may have none at all.
            return Ok(());
        }
        let nodes = tree.root.all();
        for node in &nodes {
            let is_root = std::ptr::eq(*node, &tree.root);
            noting(well_formed(oracle, node, is_root), || {
                format!("in the node at {:?}", node.span)
            })?;
        }
        let supplied = nodes.iter().filter(|node| node.is_missing).count();
        let dropped: usize = nodes.iter().filter(|n| n.is_error).map(|n| n.children.len()).sum();
        holds("each error has a repair", repair.errors.len() <= supplied + dropped)?;
        holds(
            "nothing is dropped from input that stops short",
            !repair.stops_short || dropped == 0,
        )?;
        if oracle.can_spell() && is_context_free(oracle) && !oracle.written.has(Attribute::Text) {
            is_tree_of_its_tokens(oracle, &tree.root)?;
            let words: Vec<_> =
                repair.text.trim_start_matches('\u{feff}').split_whitespace().collect();
            if supplied + dropped > 1 && !repair.stops_short {
                holds("one edit is made where one will do", !oracle.is_one_edit_away(&words)?)?;
            }
        }
        Ok(())
    };
    noting(check(), || tree.display.clone())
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
        let is_token = |child: &NodeCopy| child.token.is_some() && !child.span.is_empty();
        let holds_tokens = !children.is_empty() && children.iter().all(is_token);
        let is_nameless = node.rule.is_none() && node.token.is_none();
        return holds("an error node holds tokens, and has no name", holds_tokens && is_nameless);
    }
    let Some(rule) = &node.rule else { return Ok(()) };
    let mut ends = [children.first(), children.last()].into_iter().flatten();
    holds("dropped tokens at an edge lie outside", is_root || ends.all(|child| !child.is_error))?;
    let names: Vec<_> = node.kept().map(NodeCopy::name).collect();
    holds("a node's children are one of its alternatives", oracle.can_have_children(rule, &names))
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

pub fn actions(oracle: &Oracle, repair: &Repair<Value>) -> Result<(), Problem> {
    let grammar = &oracle.grammar;
    let Some(Value(value)) = &repair.value else {
        let entry = oracle.written.rule(grammar.rules[oracle.entry].name().unwrap());
        let is_literal =
            |token: usize| matches!(grammar.terminals[token].source, Source::Literal(_));
        let has_way = entry.stand_in().is_some() || each(grammar.tokens()).all(is_literal);
        return holds("some repair gives a value", !has_way || !is_context_free(oracle));
    };
    let labels: Vec<_> = repair.log.iter().filter_map(|entry| entry.split('@').next()).collect();
    let is_one_tree = grammar.has_hidden_left_recursion() || oracle.can_log(&labels)?;
    noting(holds("actions run for one tree only", is_one_tree), || format!("{labels:?} {value}"))
}
