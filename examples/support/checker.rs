//! The command line of the examples that check the syntax of files, and can show their trees.

use std::fmt::Debug;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use leftward::{Recovered, Tree};

pub type Parse<R> = for<'input> fn(&'input str) -> Recovered<Tree<'input, R>>;

/// Reports every error of each file that the arguments name.
pub fn run<R: Copy + Debug>(name: &str, parse: Parse<R>) -> ExitCode {
    let mut arguments = env::args_os().skip(1).peekable();
    let shows_trees = arguments.next_if(|first| first == "--tree").is_some();
    let paths: Vec<PathBuf> = arguments.map(PathBuf::from).collect();
    if paths.is_empty() || paths[0] == Path::new("--help") {
        eprintln!("usage: {name} [--tree] FILE...");
        return ExitCode::from(2);
    }
    let mut status = ExitCode::SUCCESS;
    for path in paths {
        for message in
            check(&path, parse, shows_trees).unwrap_or_else(|error| vec![error.to_string()])
        {
            eprintln!("{}: {message}", path.display());
            status = ExitCode::FAILURE;
        }
    }
    status
}

/// A message for each error.
fn check<R: Copy + Debug>(
    path: &Path,
    parse: Parse<R>,
    shows_tree: bool,
) -> io::Result<Vec<String>> {
    let bytes = fs::read(path)?;
    // With or without a byte-order mark, UTF-16 shows in its first two bytes.
    if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, _, ..] | [_, 0, ..] = bytes[..] {
        return Err(io::Error::other("this looks like UTF-16 or UTF-32; save it as UTF-8"));
    }
    // In a file of another encoding, what is not ASCII is mostly in strings and comments.
    let source = String::from_utf8_lossy(&bytes);
    let Recovered { value, errors, .. } = parse(&source);
    if let Some(tree) = value.filter(|_| shows_tree) {
        // A reader such as `head` may have seen enough.
        show(path, &tree).or_else(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }
        })?;
    }
    Ok(errors.iter().map(|error| error.render(&source).to_string()).collect())
}

/// Prints a line for each node: its depth, its rule or token, and its bytes. Of a chain of rules
/// that have only one another inside, it prints the innermost.
fn show<R: Copy + Debug>(path: &Path, tree: &Tree<R>) -> io::Result<()> {
    let mut output = BufWriter::new(io::stdout().lock());
    writeln!(output, "# {}", path.display())?;
    let mut todo = vec![(tree.root(), 0)];
    while let Some((node, depth)) = todo.pop() {
        let children = node.children();
        let is_link = children.len() == 1 && children.clone().all(|only| only.rule().is_some());
        match (node.rule(), node.token()) {
            _ if is_link => {}
            (Some(rule), _) => writeln!(output, "{depth} {rule:?} {:?}", node.span())?,
            (None, token) => {
                writeln!(output, "{depth} {} {:?}", token.unwrap_or("ERROR"), node.span())?
            }
        }
        todo.extend(children.rev().map(|child| (child, depth + usize::from(!is_link))));
    }
    output.flush()
}
