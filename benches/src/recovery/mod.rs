//! Recovery from errors: how cleanly, how fast, and at what cost to valid input.

mod edits;
pub mod growth;
#[cfg(feature = "tree-sitter")]
mod peer;
pub mod typing;

use std::fs;
use std::hash::Hash;
use std::hint::black_box;
use std::ops::Range;
use std::time::{Duration, Instant};

use fastrand::Rng;
use leftward::{Error, Recovered, Tree};

use self::edits::{Edit, Outline, tokens};
use crate::measure::Trial;
use crate::race::{Race, Role};
use crate::{Report, Result, files, folder};

const BROKEN_FILES: usize = 1_000;
/// The files with several edits, the edits in each, and the fewest tokens between two of those.
const MUCH_BROKEN_FILES: usize = 200;
const EDITS: usize = 5;
const APART: usize = 100;

struct Language<R: 'static> {
    /// The valid files.
    sources: Vec<String>,
    parse: fn(&str) -> std::result::Result<Tree<'_, R>, Error>,
    recover: fn(&str) -> Recovered<Tree<'_, R>>,
    is_statement: fn(R) -> bool,
    #[cfg(feature = "tree-sitter")]
    peer: (tree_sitter::Language, fn(tree_sitter::Node) -> bool),
}

pub fn lua(report: &mut Report) -> Result {
    use crate::lua::grammar::{decode, lua};
    let language = Language {
        sources: read("LEFTWARD_LUA", "lua", decode)?,
        parse: |text| lua::chunk(text),
        recover: |text| lua::recover::chunk(text),
        is_statement: |rule| matches!(rule, lua::Rule::stat | lua::Rule::retstat),
        #[cfg(feature = "tree-sitter")]
        peer: (tree_sitter_lua::LANGUAGE.into(), peer::is_lua_statement),
    };
    language.row(report.rounds, 1.0)
}

#[cfg(feature = "java")]
pub fn java(report: &mut Report) -> Result {
    use crate::java::escapes::translate;
    use crate::java::grammar::java::{self, Rule};
    let language = Language {
        sources: read("LEFTWARD_JAVA", "java", |bytes| {
            translate(&String::from_utf8_lossy(bytes)).into()
        })?,
        parse: |text| java::CompilationUnit(text),
        recover: |text| java::recover::CompilationUnit(text),
        is_statement: |rule| {
            use Rule::*;
            matches!(
                rule,
                BlockStatement
                    | Statement
                    | ClassBodyDeclaration
                    | InterfaceMemberDeclaration
                    | ImportDeclaration
                    | TopLevelClassOrInterfaceDeclaration
            )
        },
        #[cfg(feature = "tree-sitter")]
        peer: (tree_sitter_java::LANGUAGE.into(), peer::is_java_statement),
    };
    language.row(report.rounds, 0.0)
}

/// At most `BROKEN_FILES` of the files in the folder that `variable` names.
fn read(variable: &str, extension: &str, decode: fn(&[u8]) -> String) -> Result<Vec<String>> {
    let mut paths = files::find(&folder(variable)?, extension)?;
    Rng::with_seed(1).shuffle(&mut paths);
    paths.iter().take(BROKEN_FILES).map(|path| Ok(decode(&fs::read(path)?))).collect()
}

/// The sum of the times of `parse`, each of whose results is dropped off the clock.
fn timed<'a, T>(texts: &'a [String], parse: impl Fn(&'a str) -> T + 'a) -> Trial<'a> {
    let time = move |text: &'a String| {
        let start = Instant::now();
        let _result = black_box(parse(text));
        start.elapsed()
    };
    Box::new(move || Ok(texts.iter().map(&time).sum::<Duration>()))
}

fn percent(count: usize, all: usize) -> String {
    format!("{:.1}%", 100.0 * count as f64 / all as f64)
}

impl<R: Copy + Hash> Language<R> {
    /// `goal` is our least speed on broken files, relative to tree-sitter's.
    #[cfg_attr(not(feature = "tree-sitter"), allow(unused_variables))]
    fn row(&self, rounds: usize, goal: f64) -> Result {
        let tokens = |source: &String| Ok(tokens(&(self.parse)(source)?));
        let tokens: Vec<_> = self.sources.iter().map(tokens).collect::<Result<_>>()?;
        let mut rng = Rng::with_seed(1);
        let (broken, much_broken) = (
            self.damage(&mut rng, &tokens, BROKEN_FILES, 1)?,
            self.damage(&mut rng, &tokens, MUCH_BROKEN_FILES, EDITS)?,
        );
        println!(
            "| parser | one edit: clean | no error found | five edits: five errors |\n|---|--:|--:|--:|"
        );
        let print = |name: &str, outline: &dyn Fn(&str) -> Outline| {
            let (mut clean, mut missed) = (0, 0);
            for Damaged { source, edits, text } in &broken {
                let damaged = outline(text);
                clean += usize::from(damaged.is_clean(&outline(source), &edits[0]));
                missed += usize::from(damaged.errors == 0);
            }
            let exact =
                much_broken.iter().filter(|file| outline(&file.text).errors == EDITS).count();
            let [clean, missed] = [clean, missed].map(|count| percent(count, BROKEN_FILES));
            println!("| {name:11} | {clean} | {missed} | {} |", percent(exact, MUCH_BROKEN_FILES));
        };
        print("leftward", &|text| Outline::of(&(self.recover)(text), self.is_statement));
        #[cfg(feature = "tree-sitter")]
        let peer = {
            let mut parser = tree_sitter::Parser::new();
            parser.set_language(&self.peer.0)?;
            let parser = std::cell::RefCell::new(parser);
            move |text: &str| parser.borrow_mut().parse(text, None).expect("it has a language")
        };
        #[cfg(feature = "tree-sitter")]
        print("tree-sitter", &|text| peer::outline(&peer(text), self.peer.1));

        println!();
        let texts: Vec<String> = broken.iter().map(|file| file.text.clone()).collect();
        let mut race = Race::new(
            &format!("{BROKEN_FILES} files with one edit"),
            texts.iter().map(String::len).sum(),
        );
        race.enter("recover", Role::Ours, timed(&texts, self.recover));
        #[cfg(feature = "tree-sitter")]
        race.enter("tree-sitter", Role::Peer { goal }, timed(&texts, peer));
        race.run(rounds.min(3))?;

        println!();
        let sources = &self.sources;
        let mut race = Race::new(
            &format!("{} valid files", sources.len()),
            sources.iter().map(String::len).sum(),
        );
        race.enter("recover", Role::Ours, timed(sources, self.recover));
        race.enter(
            "the plain function",
            Role::Peer { goal: 1.0 / 1.1 },
            timed(sources, self.parse),
        );
        race.run(rounds).map(drop)
    }

    /// So many `files`, each with `count` edits that are far apart. Each edit alone is an error.
    fn damage(
        &self,
        rng: &mut Rng,
        tokens: &[Vec<Range<usize>>],
        files: usize,
        count: usize,
    ) -> Result<Vec<Damaged<'_>>> {
        let margin = if count > 1 { APART } else { 0 };
        let sources = self.sources.iter().zip(tokens);
        let suited: Vec<_> =
            sources.filter(|(_, tokens)| tokens.len() > 2 * count * margin).collect();
        let mut damaged = Vec::new();
        while damaged.len() < files {
            let &(source, tokens) = rng.choice(&suited).ok_or("no file is long enough")?;
            let (share, mut edits) = (tokens.len() / count, Vec::new());
            while edits.len() < count {
                let first = edits.len() * share;
                let edit = Edit::random(rng, source, tokens, first + margin..first + share);
                edits.extend((self.parse)(&edit.apply(source)).is_err().then_some(edit));
            }
            let text = edits.iter().rev().fold(source.clone(), |text, edit| edit.apply(&text));
            damaged.push(Damaged { source, edits, text });
        }
        Ok(damaged)
    }
}

struct Damaged<'a> {
    source: &'a str,
    edits: Vec<Edit>,
    text: String,
}
