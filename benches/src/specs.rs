//! Go and Python, with the rules of their specifications: real files to trees, beside other parsers.

#[path = "../../examples/go/grammar.rs"]
pub mod go;
#[path = "../../examples/python/grammar.rs"]
pub mod python;

use std::fs;
use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::measure::Trial;
use crate::race::{Race, Role};
use crate::{Report, Result, files, folder};

pub fn go(report: &mut Report) -> Result {
    let sources = go_sources()?;
    let mut race = race("Go", &sources);
    race.enter("leftward", Role::Ours, timed(&sources, go::go::SourceFile, |tree| tree.is_ok()));
    #[cfg(feature = "tree-sitter")]
    race.enter(
        "tree-sitter-go",
        Role::Peer { goal: 5.0 },
        tree_sitter(&sources, tree_sitter_go::LANGUAGE.into())?,
    );
    report.panels.push(("Go files".to_owned(), race.run(report.rounds.min(3))?));
    Ok(())
}

pub fn python(report: &mut Report) -> Result {
    let sources = python_sources()?;
    let mut race = race("Python", &sources);
    race.enter("leftward", Role::Ours, timed(&sources, python::python::file, |tree| tree.is_ok()));
    #[cfg(feature = "tree-sitter")]
    race.enter(
        "tree-sitter-python",
        Role::Peer { goal: 5.0 },
        tree_sitter(&sources, tree_sitter_python::LANGUAGE.into())?,
    );
    #[cfg(feature = "ruff")]
    race.enter(
        "ruff_python_parser",
        Role::Peer { goal: 1.0 },
        timed(&sources, ruff_python_parser::parse_module, |tree| tree.is_ok()),
    );
    report.panels.push(("Python files".to_owned(), race.run(report.rounds.min(3))?));
    Ok(())
}

pub fn go_sources() -> Result<Vec<String>> {
    sources("LEFTWARD_GO", "go", "testdata", |text| go::go::SourceFile(text).is_ok())
}

pub fn python_sources() -> Result<Vec<String>> {
    sources("LEFTWARD_PYTHON", "py", "site-packages", |text| python::python::file(text).is_ok())
}

/// The valid files outside the folders named `left_out`. A library's tests may have a few others.
fn sources(
    variable: &str,
    extension: &str,
    left_out: &str,
    is_valid: fn(&str) -> bool,
) -> Result<Vec<String>> {
    let mut paths = files::find(&folder(variable)?, extension)?;
    paths.retain(|path| !path.iter().any(|part| part == left_out));
    let read = |path| Ok(String::from_utf8_lossy(&fs::read(path)?).into_owned());
    let mut sources: Vec<String> = paths.iter().map(read).collect::<Result<_>>()?;
    sources.retain(|text| is_valid(text));
    few_are_refused(paths.len() - sources.len(), paths.len())?;
    Ok(sources)
}

/// With many errors, a row would time something else than parsing.
fn few_are_refused(refused: usize, all: usize) -> Result {
    if refused * 100 > all {
        Err(format!("errors in {refused} of {all} files").into())
    } else {
        Ok(())
    }
}

fn race<'a>(language: &str, sources: &[String]) -> Race<'a> {
    Race::new(&format!("{} {language} files", sources.len()), sources.iter().map(String::len).sum())
}

/// The sum of the times of `parse`. Each result is checked and dropped off the clock.
fn timed<'a, T: 'a>(
    sources: &'a [String],
    parse: impl Fn(&'a str) -> T + 'a,
    is_valid: fn(T) -> bool,
) -> Trial<'a> {
    Box::new(move || {
        let (mut time, mut refused) = (Duration::ZERO, 0);
        for source in sources {
            let start = Instant::now();
            let result = black_box(parse(source));
            time += start.elapsed();
            refused += usize::from(!is_valid(result));
        }
        few_are_refused(refused, sources.len()).map(|()| time)
    })
}

#[cfg(feature = "tree-sitter")]
fn tree_sitter(sources: &[String], language: tree_sitter::Language) -> Result<Trial<'_>> {
    let parser = std::cell::RefCell::new(tree_sitter::Parser::new());
    parser.borrow_mut().set_language(&language)?;
    let parse = move |source: &str| parser.borrow_mut().parse(source, None);
    Ok(timed(sources, parse, |tree| tree.is_some_and(|tree| !tree.root_node().has_error())))
}
