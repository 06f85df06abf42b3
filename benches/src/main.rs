//! Leftward's benchmark. README.md describes the rows and their data.

mod arith;
#[cfg(feature = "atis")]
mod atis;
mod chart;
mod fallback;
#[path = "../../tests/examples/files.rs"]
mod files;
mod forest;
mod growth;
mod heap;
#[cfg(feature = "java")]
mod java;
mod json;
mod ladder;
mod lambda;
mod lua;
mod measure;
mod race;
mod recovery;
#[cfg(feature = "specs")]
mod specs;
#[cfg(feature = "toml")]
mod toml;

use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
type Row = (&'static str, fn(&mut Report) -> Result);

const ROWS: &[Row] = &[
    ("arith-random", arith::random),
    ("arith-repeated", arith::repeated),
    ("json-twitter", |report| json::shared("twitter.json", 1.5, report)),
    ("json-citm", |report| json::shared("citm_catalog.json", 1.5, report)),
    ("json-canada", |report| json::shared("canada.json", 1.1, report)),
    ("json-iso-codes", json::iso_codes),
    ("lua", lua::row),
    #[cfg(feature = "java")]
    ("java-jdk", java::jdk),
    #[cfg(feature = "java")]
    ("java-growth", java::growth),
    #[cfg(feature = "specs")]
    ("go-library", specs::go),
    #[cfg(feature = "specs")]
    ("python-library", specs::python),
    #[cfg(feature = "toml")]
    ("toml", toml::row),
    ("ladder", ladder::row),
    ("scan", lambda::row),
    ("fallback", fallback::row),
    ("growth-time", growth::time),
    ("growth-memory", growth::memory),
    ("error-at-end", growth::error_at_end),
    ("recovery-lua", recovery::lua),
    #[cfg(feature = "java")]
    ("recovery-java", recovery::java),
    ("recovery-growth", recovery::growth::growth),
    ("recovery-typed", recovery::growth::typed),
    ("typing-lua", recovery::typing::lua),
    #[cfg(feature = "java")]
    ("typing-java", recovery::typing::java),
    #[cfg(feature = "specs")]
    ("typing-go", recovery::typing::go),
    #[cfg(feature = "specs")]
    ("typing-python", recovery::typing::python),
    ("forest-cubic", forest::cubic),
    ("forest-linear", forest::linear),
    ("forest-first", forest::first_tree),
    #[cfg(feature = "atis")]
    ("forest-atis", atis::row),
];

/// What the rows share: how often to run, and their results for the chart.
struct Report {
    rounds: usize,
    panels: Vec<chart::Panel>,
}

struct Options {
    rounds: usize,
    svg: Option<PathBuf>,
    rows: Vec<Row>,
}

fn options() -> Option<Options> {
    let mut options = Options { rounds: 21, svg: None, rows: Vec::new() };
    let mut arguments = env::args_os().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.to_str()? {
            "--rounds" => {
                options.rounds = arguments.next()?.to_str()?.parse().ok().filter(|&n| n > 0)?;
            }
            "--svg" => options.svg = Some(arguments.next()?.into()),
            filter => {
                let mut rows = ROWS.iter().filter(|(name, _)| name.contains(filter)).peekable();
                rows.peek()?;
                options.rows.extend(rows);
            }
        }
    }
    if options.rows.is_empty() {
        options.rows = ROWS.to_vec();
    }
    Some(options)
}

/// The folder that an environment variable names.
fn folder(variable: &str) -> Result<PathBuf> {
    let folder = env::var_os(variable);
    Ok(folder.ok_or(format!("set {variable}, as benches/README.md describes"))?.into())
}

fn main() -> ExitCode {
    let Some(options) = options() else {
        let names: Vec<_> = ROWS.iter().map(|(name, _)| *name).collect();
        eprintln!("usage: leftward-benches [--rounds N] [--svg FILE] [PART OF A ROW'S NAME]...");
        eprintln!("rows: {}", names.join(" "));
        return ExitCode::from(2);
    };
    let mut report = Report { rounds: options.rounds, panels: Vec::new() };
    let mut status = ExitCode::SUCCESS;
    for (name, row) in options.rows {
        println!("\n## {name}\n");
        if let Err(error) = row(&mut report) {
            eprintln!("{name} failed: {error}");
            status = ExitCode::FAILURE;
        }
    }
    if let Some(path) = options.svg
        && let Err(error) = fs::write(&path, chart::svg(&report.panels))
    {
        eprintln!("{}: {error}", path.display());
        status = ExitCode::FAILURE;
    }
    status
}
