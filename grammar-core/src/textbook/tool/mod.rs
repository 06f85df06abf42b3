//! The `eliminate` program, which reads, rewrites and reports. Its command line is the interface.

mod arguments;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use self::arguments::{Arguments, Emit, HELP, Method};
use crate::analysis::{LeftRecursions, RecursionKind, useless};
use crate::rewrite::{self, Elimination, ErrorKind, Order};
use crate::text::{Diagnostic, Parsed, Source};
use crate::{Grammar, RuleId};

/// An endless stream must not fill memory.
const MAX_MEGABYTES: u64 = 64;
/// How many items of a list are printed.
const SHOWN: usize = 20;

/// Something to tell the user about the input, and its line if it has one.
struct Message {
    /// By default the first.
    file: Option<String>,
    line: Option<usize>,
    text: String,
}

/// Runs the tool on the command line and the standard streams of the process.
pub fn main() -> ExitCode {
    let (words, mut out) = (std::env::args_os().skip(1).collect(), BufWriter::new(io::stdout()));
    ExitCode::from(run(words, &mut io::stdin(), &mut out, &mut io::stderr()))
}

/// Runs the tool, and returns its exit status.
pub fn run(
    words: Vec<OsString>,
    input: &mut dyn Read,
    out: &mut dyn Write,
    err: &mut dyn Write,
) -> u8 {
    let mut report = String::new();
    let outcome = match arguments::parse(words) {
        Ok(None) => Ok(HELP.to_owned()),
        Ok(Some(arguments)) => convert(&arguments, input, &mut report).map_err(|note| {
            report += &note.render(&arguments, "error");
            1
        }),
        Err(message) => {
            report = format!("error: {message}\nTry `--help`.\n");
            Err(2)
        }
    };
    // A failure to write to standard error has nowhere to be reported.
    _ = err.write_all(report.as_bytes());
    match outcome.map(|text| out.write_all(text.as_bytes()).and_then(|()| out.flush())) {
        Ok(Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
            _ = writeln!(err, "error: cannot write the output: {error}");
            1
        }
        Ok(_) => 0,
        Err(status) => status,
    }
}

impl Message {
    fn new(text: String) -> Self {
        Self { file: None, line: None, text }
    }

    /// A message at the line of `rule`, if there is one.
    fn about(rule: Option<RuleId>, parsed: &Parsed, text: String) -> Self {
        rule.and_then(|rule| parsed.about(rule, &text)).map_or(Self::new(text), Self::from)
    }

    fn render(&self, arguments: &Arguments, level: &str) -> String {
        let file = self.file.clone().unwrap_or(arguments.files[0].to_string_lossy().into_owned());
        let file = if file == "-" { "standard input" } else { &file };
        let line = self.line.map(|line| format!(", line {line}"));
        format!("{level}: {file}{}: {}\n", line.unwrap_or_default(), self.text)
    }
}

impl From<Diagnostic> for Message {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { file: diagnostic.file, line: Some(diagnostic.line), text: diagnostic.message }
    }
}

/// Returns what is for standard output, and adds the rest to `report`.
fn convert(
    arguments: &Arguments,
    input: &mut dyn Read,
    report: &mut String,
) -> Result<String, Message> {
    let mut source = Source::read_files(&load_all(arguments, input)?, arguments.notation)?;
    if let Some(inference) = &source.inference {
        *report += &Message::new(inference.clone()).render(arguments, "note");
    }
    let blame =
        |option: &str, error: Diagnostic| Message::new(format!("`{option}`: {}", error.message));
    source.set_starts(&arguments.starts).map_err(|error| blame("--start", error))?;
    for (name, is_word) in &arguments.words {
        let option = if *is_word { "--words" } else { "--phrases" };
        source.set_is_word(name, *is_word).map_err(|error| blame(option, error))?;
    }
    match arguments.emit {
        Emit::Macro => {
            let module = source.to_macro(&arguments.module_name());
            let warnings = source.warnings.into_iter().chain(module.warnings);
            *report +=
                &render_warnings(&warnings.map(Message::from).collect::<Vec<_>>(), arguments);
            Ok(module.text)
        }
        Emit::Grammar => {
            let parsed = source.to_grammar()?;
            drop(source);
            eliminate(arguments, &parsed, report)
        }
    }
}

fn render_warnings(warnings: &[Message], arguments: &Arguments) -> String {
    let mut text: String =
        warnings.iter().take(SHOWN).map(|w| w.render(arguments, "warning")).collect();
    if warnings.len() > SHOWN {
        text += &format!("warning: and {} more\n", warnings.len() - SHOWN);
    }
    text
}

fn eliminate(
    arguments: &Arguments,
    parsed: &Parsed,
    report: &mut String,
) -> Result<String, Message> {
    *report += &render_warnings(&warnings(parsed, arguments.method), arguments);
    if arguments.stats {
        *report += &(measure("input", &parsed.grammar) + &recursions(&parsed.grammar));
    }

    let order = order(arguments.order.as_deref(), &parsed.grammar)?;
    let result = apply(arguments, &order, &parsed.grammar)
        .map_err(|error| advise(&error, parsed, arguments.method))?;
    if arguments.steps {
        *report += &result.explain();
        if result.steps().is_empty() {
            *report += "There is no left recursion to remove.\n";
        }
    }
    if arguments.stats {
        *report += &measure("output", result.grammar());
    }
    Ok(result.grammar().to_string())
}

/// The names and contents of the files, and of the ANTLR grammars beside them that they need.
fn load_all(
    arguments: &Arguments,
    input: &mut dyn Read,
) -> Result<Vec<(String, Vec<u8>)>, Message> {
    let (mut paths, mut files) = (arguments.files.clone(), Vec::new());
    while files.len() < paths.len() {
        for path in &paths[files.len()..] {
            let name = path.to_string_lossy().into_owned();
            let fail = |error| Message {
                file: Some(name.clone()),
                ..Message::new(format!("cannot read it: {error}"))
            };
            files.push((name.clone(), load(path, input).map_err(fail)?));
        }
        for name in Source::missing_grammars(&files) {
            let given = arguments.files.iter().filter(|file| file.as_os_str() != "-");
            let mut beside = given.map(|file| file.with_file_name(format!("{name}.g4")));
            paths.extend(beside.find(|path| path.is_file()).filter(|path| !paths.contains(path)));
        }
    }
    Ok(files)
}

fn load(file: &Path, input: &mut dyn Read) -> io::Result<Vec<u8>> {
    let source = match file.to_str() {
        Some("-") => input,
        _ => &mut File::open(file)?,
    };
    let (mut bytes, most) = (Vec::new(), MAX_MEGABYTES << 20);
    if source.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
        return Err(io::Error::other(format!("it is larger than {MAX_MEGABYTES} MiB")));
    }
    Ok(bytes)
}

fn warnings(parsed: &Parsed, method: Method) -> Vec<Message> {
    let grammar = &parsed.grammar;
    let mut notes: Vec<Message> = parsed.warnings.iter().cloned().map(Message::from).collect();
    let mut note = |rule: RuleId, what: &str| {
        // The reader has warned of undefined rules.
        if !grammar[rule].alternatives.is_empty() {
            notes.push(Message::about(
                Some(rule),
                parsed,
                format!("`{}` {what}", grammar[rule].name),
            ));
        }
    };
    let useless = useless(grammar);
    for rule in useless.unproductive {
        if !grammar.starts().contains(&rule) {
            note(rule, "derives no sentence, so it is dropped with every alternative that uses it");
        }
    }
    if method == Method::Compact {
        for rule in useless.unreachable {
            note(rule, "is not reached from the start rule, so it is dropped");
        }
    }
    notes
}

/// A name may be spelt as in the input, or as in the output.
fn order(list: Option<&str>, grammar: &Grammar) -> Result<Order, Message> {
    let find = |name: &str| {
        let name = name.trim();
        let bare = name.trim_start_matches('<').trim_end_matches('>');
        let printed = |&rule: &RuleId| grammar[rule].name.replace(' ', "_") == bare;
        (grammar.find_rule(bare).or_else(|| grammar.rules().find(printed)))
            .ok_or_else(|| Message::new(format!("`--order` names `{name}`, which is not a rule")))
    };
    Ok(match list {
        None => Order::Written,
        Some("best") => Order::Best,
        Some(list) => Order::Given(list.split(',').map(find).collect::<Result<_, _>>()?),
    })
}

fn apply(
    arguments: &Arguments,
    order: &Order,
    grammar: &Grammar,
) -> Result<Elimination, rewrite::Error> {
    let options = arguments.options;
    let grammar = match arguments.remove_cycles {
        true => &rewrite::remove_cycles(grammar, options)?,
        false => grammar,
    };
    match arguments.method {
        Method::Paull => rewrite::paull(grammar, order, arguments.scope, options),
        Method::LeftCorner => rewrite::left_corner(grammar, options),
        Method::Compact => rewrite::compact(grammar, options),
    }
}

/// Adds the line and the option that would help.
fn advise(error: &rewrite::Error, parsed: &Parsed, method: Method) -> Message {
    let (rule, advice) = match error.kind() {
        ErrorKind::Cyclic(cycle) => (Some(cycle.path[0]), "; `--remove-cycles` mends that"),
        ErrorKind::NoSentence(rule) => (Some(*rule), ""),
        ErrorKind::TooLarge(rule) if method == Method::Compact => (*rule, "; raise `--limit`"),
        ErrorKind::TooLarge(rule) => (*rule, "; try `--method compact`, or raise `--limit`"),
        _ => (None, ""),
    };
    Message::about(rule, parsed, format!("{error}{advice}"))
}

fn measure(label: &str, grammar: &Grammar) -> String {
    let rules = grammar.rules().filter(|&r| !grammar[r].alternatives.is_empty());
    format!(
        "{label}: size {}, rules {}, alternatives {}, left-recursive rules {}\n",
        grammar.size(),
        rules.count(),
        grammar.productions().count(),
        LeftRecursions::new(grammar).groups().flatten().count()
    )
}

/// For each of the first left-recursive rules, one recursion of each kind that it has.
fn recursions(grammar: &Grammar) -> String {
    let found = LeftRecursions::new(grammar);
    let mut rules: Vec<RuleId> = found.groups().flatten().copied().collect();
    rules.sort_unstable();
    let mut text = String::new();
    for &rule in rules.iter().take(SHOWN) {
        let mut kinds = Vec::new();
        for recursion in found.of(rule).take(SHOWN) {
            if kinds.contains(&recursion.kind) {
                continue;
            }
            kinds.push(recursion.kind);
            text += match recursion.kind {
                RecursionKind::Direct => "  direct: ",
                RecursionKind::Indirect => "  indirect: ",
                _ => "  hidden: ",
            };
            for &step in recursion.path.iter().take(SHOWN) {
                text += &format!("{} -> ", grammar[step].name);
            }
            let gap = if recursion.path.len() > SHOWN { "... -> " } else { "" };
            text += &format!("{gap}{}\n", grammar[rule].name);
        }
    }
    if rules.len() > SHOWN {
        text += &format!("  and {} more rules\n", rules.len() - SHOWN);
    }
    text
}
