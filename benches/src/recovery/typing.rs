//! Recovery while someone types: a function or a statement of a real file is typed in again, one
//! character at a time, and all the other functions should stay as they are.

use std::collections::HashSet;
use std::hash::Hash;
use std::ops::Range;

use fastrand::Rng;
use leftward::{Recovered, Tree};

use super::edits::kind;
use super::{percent, read};
use crate::{Report, Result};

/// So many functions and statements are typed in each language.
const STRETCHES: usize = 100;
/// The largest file, and the longest function and statement that are typed, in bytes.
const LARGEST_FILE: usize = 16_000;
const LONGEST_FUNCTION: usize = 400;
const LONGEST_STATEMENT: usize = 150;

pub fn lua(_: &mut Report) -> Result {
    use crate::lua::grammar::decode;
    use crate::lua::grammar::lua::{Rule, recover};
    let typist = Typist {
        recover: |text| recover::chunk(text),
        is_function: |node| node.rule() == Some(Rule::stat) && node.child(Rule::funcbody).is_some(),
        is_statement: |rule| matches!(rule, Rule::stat | Rule::retstat),
    };
    let sources = read("LEFTWARD_LUA", "lua", decode)?;
    let stretches = typist.row(&sources)?;
    #[cfg(feature = "tree-sitter")]
    peer(&stretches, tree_sitter_lua::LANGUAGE.into(), &["function_declaration"])?;
    typist.cut_off(&stretches)
}

#[cfg(feature = "java")]
pub fn java(_: &mut Report) -> Result {
    use crate::java::grammar::java::{Rule, recover};
    let typist = Typist {
        recover: |text| recover::CompilationUnit(text),
        is_function: |node| {
            use Rule::*;
            matches!(
                node.rule(),
                Some(MethodDeclaration | InterfaceMethodDeclaration | ConstructorDeclaration)
            )
        },
        is_statement: |rule| rule == Rule::BlockStatement,
    };
    let sources = read("LEFTWARD_JAVA", "java", lossy)?;
    let stretches = typist.row(&sources)?;
    #[cfg(feature = "tree-sitter")]
    peer(
        &stretches,
        tree_sitter_java::LANGUAGE.into(),
        &["method_declaration", "constructor_declaration"],
    )?;
    typist.cut_off(&stretches)
}

#[cfg(feature = "specs")]
pub fn go(_: &mut Report) -> Result {
    use crate::specs::go::go::{Rule, recover};
    let typist = Typist {
        recover: |text| recover::SourceFile(text),
        is_function: |node| matches!(node.rule(), Some(Rule::FunctionDecl | Rule::MethodDecl)),
        is_statement: |rule| rule == Rule::Statement,
    };
    let sources = read("LEFTWARD_GO", "go", lossy)?;
    let stretches = typist.row(&sources)?;
    #[cfg(feature = "tree-sitter")]
    peer(
        &stretches,
        tree_sitter_go::LANGUAGE.into(),
        &["function_declaration", "method_declaration"],
    )?;
    typist.cut_off(&stretches)
}

#[cfg(feature = "specs")]
pub fn python(_: &mut Report) -> Result {
    use crate::specs::python::python::{Rule, recover};
    let typist = Typist {
        recover: |text| recover::file(text),
        is_function: |node| node.rule() == Some(Rule::function_def_raw),
        is_statement: |rule| rule == Rule::statement,
    };
    let sources = read("LEFTWARD_PYTHON", "py", lossy)?;
    let stretches = typist.row(&sources)?;
    #[cfg(feature = "tree-sitter")]
    peer(&stretches, tree_sitter_python::LANGUAGE.into(), &["function_definition"])?;
    typist.cut_off(&stretches)
}

#[cfg(any(feature = "java", feature = "specs"))]
fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// Prints how a parser that finds these `functions` fares.
fn print(name: &str, stretches: &[Stretch], functions: &dyn Fn(&str) -> Functions) {
    let outcomes = Vec::from_iter(stretches.iter().flat_map(|it| it.keystrokes(functions)));
    let kept = outcomes.iter().filter(|&&are_kept| are_kept).count();
    println!("| {name:11} | {} | {} |", outcomes.len(), percent(kept, outcomes.len()));
}

/// The kind and the span of each function of a text.
type Functions = HashSet<(u64, Range<usize>)>;

struct Typist<R: 'static> {
    recover: fn(&str) -> Recovered<Tree<'_, R>>,
    is_function: fn(leftward::Node<R>) -> bool,
    is_statement: fn(R) -> bool,
}

/// The bytes of a valid file that are typed again.
struct Stretch<'a> {
    source: &'a str,
    span: Range<usize>,
}

impl<R: Copy + Hash> Typist<R> {
    /// Prints our line of the table, and gives the stretches that were typed.
    fn row<'a>(&self, sources: &'a [String]) -> Result<Vec<Stretch<'a>>> {
        let stretches = self.stretches(sources, STRETCHES);
        if stretches.is_empty() {
            return Err("no valid file is small and has three functions".into());
        }
        println!("| parser | keystrokes | all other functions kept |\n|---|--:|--:|");
        print("leftward", &stretches, &|text| self.functions(text));
        Ok(stretches)
    }

    fn functions(&self, text: &str) -> Functions {
        let tree = (self.recover)(text).value;
        let nodes = tree.iter().flat_map(|tree| tree.root().walk()).map(|(node, _)| node);
        nodes
            .filter(|&node| (self.is_function)(node))
            .map(|it| (kind(it.rule()), it.span()))
            .collect()
    }

    /// So many stretches, functions and statements in turn, from files with at least three functions.
    fn stretches<'a>(&self, sources: &'a [String], count: usize) -> Vec<Stretch<'a>> {
        let (mut rng, mut stretches) = (Rng::with_seed(1), Vec::new());
        let small = Vec::from_iter(sources.iter().filter(|source| source.len() <= LARGEST_FILE));
        for _ in 0..100 * count {
            let Some(source) = rng.choice(&small).filter(|_| stretches.len() < count) else {
                break;
            };
            let parse = (self.recover)(source);
            let Some(tree) = parse.value.filter(|_| parse.errors.is_empty()) else { continue };
            let nodes = tree.root().walk().map(|(node, _)| node);
            let functions = Vec::from_iter(nodes.filter(|&node| (self.is_function)(node)));
            let Some(function) = rng.choice(&functions).filter(|_| functions.len() >= 3) else {
                continue;
            };
            let inner = function.walk().skip(1).map(|(node, _)| node);
            let statements =
                Vec::from_iter(inner.filter(|node| node.rule().is_some_and(self.is_statement)));
            let (node, longest) = match stretches.len() % 2 {
                0 => (Some(function), LONGEST_FUNCTION),
                _ => (rng.choice(&statements), LONGEST_STATEMENT),
            };
            let span =
                node.map(|node| node.span()).filter(|span| (1..=longest).contains(&span.len()));
            stretches.extend(span.map(|span| Stretch { source, span }));
        }
        stretches
    }

    /// Cuts each of the `stretches`' files off at ten places, and counts the errors.
    fn cut_off(&self, stretches: &[Stretch]) -> Result {
        let mut rng = Rng::with_seed(1);
        let sources = stretches.iter().flat_map(|stretch| [stretch.source; 10]);
        let texts = sources.filter_map(|source| source.get(..rng.usize(..source.len())));
        let mut counts = Vec::from_iter(texts.map(|text| (self.recover)(text).errors.len()));
        counts.retain(|&count| count > 0);
        let single = counts.iter().filter(|&&count| count == 1).count();
        println!(
            "\nOf {} invalid files that are cut off, {single} have exactly one error.",
            counts.len()
        );
        Ok(())
    }
}

impl Stretch<'_> {
    /// After each keystroke, whether a parser's `functions` are then those of the whole
    /// file. The functions that overlap the stretch do not count.
    fn keystrokes<'a>(
        &'a self,
        functions: &'a dyn Fn(&str) -> Functions,
    ) -> impl Iterator<Item = bool> {
        let Self { source, span } = self;
        let mut others = functions(source);
        others.retain(|(_, other)| other.end <= span.start || span.end <= other.start);
        let ends = (span.start + 1..span.end).filter(|&end| source.is_char_boundary(end));
        ends.map(move |end| {
            let text = [&source[..end], &source[span.end..]].concat();
            let moved = |at: usize| if at >= span.end { at - (span.end - end) } else { at };
            let found = functions(&text);
            let is_kept = |(kind, it): &(u64, Range<usize>)| {
                found.contains(&(*kind, moved(it.start)..moved(it.end)))
            };
            others.iter().all(is_kept)
        })
    }
}

/// Prints tree-sitter's line of the table. The kinds of its functions have these `names`.
#[cfg(feature = "tree-sitter")]
fn peer(stretches: &[Stretch], language: tree_sitter::Language, names: &[&str]) -> Result {
    let parser = std::cell::RefCell::new(tree_sitter::Parser::new());
    parser.borrow_mut().set_language(&language)?;
    let parse = |text: &str| parser.borrow_mut().parse(text, None).expect("it has a language");
    print("tree-sitter", stretches, &|text| peer_functions(&parse(text), names));
    Ok(())
}

#[cfg(feature = "tree-sitter")]
fn peer_functions(tree: &tree_sitter::Tree, names: &[&str]) -> Functions {
    let (mut functions, mut cursor) = (Functions::new(), tree.walk());
    loop {
        let node = cursor.node();
        if names.contains(&node.kind()) {
            functions.insert((kind(node.kind_id()), node.byte_range()));
        }
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return functions;
                }
            }
        }
    }
}
