//! Java, with the rules of its specification: real files beside tree-sitter, and long constructs.

#[path = "../../examples/java/escapes.rs"]
pub mod escapes;
#[path = "../../examples/java/grammar.rs"]
pub mod grammar;

use std::fs;
use std::hint::black_box;
use std::time::{Duration, Instant};

pub use self::grammar::java::CompilationUnit as parse;
use crate::measure::{medians, trial};
use crate::race::{Race, Role};
use crate::{Report, Result, files, folder, heap};

pub fn jdk(report: &mut Report) -> Result {
    let paths = files::find(&folder("LEFTWARD_JAVA")?, "java")?;
    let read = |path| Ok(String::from_utf8_lossy(&fs::read(path)?).into_owned());
    let sources: Vec<String> = paths.iter().map(read).collect::<Result<_>>()?;

    let title = format!("{} Java files", paths.len());
    let mut race = Race::new(&title, sources.iter().map(String::len).sum());
    let ours = || {
        let mut time = Duration::ZERO;
        for (path, source) in paths.iter().zip(&sources) {
            let start = Instant::now();
            let text = escapes::translate(source);
            let tree = black_box(parse(&text));
            time += start.elapsed();
            tree.map_err(|error| format!("{}: {error}", path.display()))?;
        }
        Ok(time)
    };
    race.enter("leftward", Role::Ours, Box::new(ours));
    #[cfg(feature = "tree-sitter")]
    race.enter("tree-sitter-java", Role::Peer { goal: 4.0 }, Box::new(|| tree_sitter(&sources)));
    report.panels.push((title, race.run(report.rounds.min(3))?));
    Ok(())
}

#[cfg(feature = "tree-sitter")]
fn tree_sitter(sources: &[String]) -> Result<Duration> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_java::LANGUAGE.into())?;
    let (mut time, mut refused) = (Duration::ZERO, 0);
    for source in sources {
        let start = Instant::now();
        let tree = black_box(parser.parse(source, None));
        time += start.elapsed();
        refused += usize::from(tree.ok_or("no tree")?.root_node().has_error());
    }
    // Its grammar has a few gaps. With many, the row would time its recovery.
    if refused * 100 > sources.len() {
        return Err(format!("errors in {refused} files").into());
    }
    Ok(time)
}

/// A method's body, in which one piece is repeated.
struct Shape {
    name: &'static str,
    before: &'static str,
    piece: &'static str,
    after: &'static str,
}

const fn shape(name: &'static str, [before, piece, after]: [&'static str; 3]) -> Shape {
    Shape { name, before, piece, after }
}

const STATEMENTS: &str = "int n = a.b(c); List<T> d = e;\nf = g < h; ";

const SHAPES: &[Shape] = &[
    shape("block in an if", ["if (a) { ", STATEMENTS, "}"]),
    shape("block in a nested if", ["if (a) if (b) { ", STATEMENTS, "} else c();"]),
    shape("block in a lambda", ["run((a, b) -> { ", STATEMENTS, "});"]),
    shape("initialiser in brackets", ["x = (new int[] { ", "1234, a.b, ", "});"]),
    shape("chain of casts", ["x = ", "(Type) ", "y;"]),
    shape("chain of lambdas", ["x = ", "(a) -> b -> ", "y;"]),
    shape("chain of patterns", ["x = ", "a instanceof B b && ", "y;"]),
    shape("chain of comparisons", ["x = ", "a < ", "y;"]),
    shape("list of comparisons", ["f(", "a < b, ", "y);"]),
    shape("chain of else-ifs", ["", "if (a) b(); else ", "c();"]),
    shape("dotted name", ["x = ", "a.", "y;"]),
];

impl Shape {
    fn source(&self, bytes: usize) -> String {
        let Self { before, piece, after, .. } = self;
        let pieces = piece.repeat(bytes.div_ceil(piece.len()));
        format!("class A {{ void f() {{ {before}{pieces}{after} }} }}\n")
    }
}

/// Small classes, of at least `bytes` bytes in all.
pub fn classes(bytes: usize) -> String {
    let class: String = SHAPES.iter().map(|shape| shape.source(50)).collect();
    class.repeat(bytes.div_ceil(class.len()))
}

/// A shape that takes longer than this is not tried at ten times the size.
const PATIENCE: Duration = Duration::from_millis(300);

pub fn growth(report: &mut Report) -> Result {
    println!("Ten times the length should take about ten times the time, and the heap should");
    println!("peak at no more than 400 bytes for a byte of input, the tree included.\n");
    println!("| shape | bytes | ms | times a tenth's | heap per byte |\n|---|--:|--:|--:|--:|");
    let mut failures = Vec::new();
    for shape in SHAPES {
        if let Err(error) = print_growth(shape, report.rounds.min(5)) {
            failures.push(format!("{}: {error}", shape.name));
        }
    }
    if failures.is_empty() { Ok(()) } else { Err(failures.join("; ").into()) }
}

fn print_growth(shape: &Shape, rounds: usize) -> Result {
    let is_slow = |&bytes: &usize| {
        let start = Instant::now();
        black_box(parse(&shape.source(bytes)).is_ok());
        start.elapsed() > PATIENCE
    };
    let bytes = [1_000, 10_000, 100_000].into_iter().find(is_slow).unwrap_or(1_000_000);
    let sources = [bytes / 10, bytes].map(|bytes| shape.source(bytes));
    let (tree, usage) = heap::usage(|| parse(&sources[1]));
    tree?;
    let trials = sources
        .each_ref()
        .map(|source| (shape.name.to_owned(), trial(source.as_str(), parse, |tree| tree.is_ok())));
    let seconds = medians(&trials, rounds)?;
    println!(
        "| {:24} | {bytes:7} | {:8.2} | {:5.1} | {:6.0} |",
        shape.name,
        seconds[1] * 1e3,
        seconds[1] / seconds[0],
        usage.peak as f64 / sources[1].len() as f64
    );
    Ok(())
}
