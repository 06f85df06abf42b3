//! The command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::rewrite::{Options, Scope};
use crate::text::Notation;

pub const HELP: &str = r#"Prints a grammar without its left recursion, or as a parser for Rust.

Usage: eliminate [OPTIONS] FILE        (`-` is standard input)
       eliminate [OPTIONS] FILE.g4...  (ANTLR's lexer, parser and imports)

Options:
  --method paull        substitute, as textbooks do (the default); can grow exponentially
  --method left-corner  the left-corner transform; polynomial in size
  --method compact      the same with factoring and merging; for large grammars
  --order A,B,...       paull: take these rules first, then the rest as written
  --order best          paull: search for an order with a small result
  --everywhere          paull: substitute in every rule, not only in left-recursive groups
  --remove-cycles       first remove cycles such as A -> B -> A, which are otherwise refused
  --limit N             stop when a pass has written N symbols (default 5000000)
  --steps               explain each step, on standard error
  --stats               print sizes and the left recursion found, on standard error
  --notation NAME,...   read the input in this notation, instead of inferring one
  --start NAME,...      start at these rules
  --emit grammar        print the rewritten grammar (the default)
  --emit macro          print the grammar as written, as a `leftward::grammar!` module
  --module NAME         macro: the module's name (by default that of the file)
  --words NAME,...      macro: these rules are tokens, with no space inside
  --phrases NAME,...    macro: these rules are not
  -h, --help            print this

Input:
  E -> E "+" T | T      # the first rule is the start, unless there is a `%start NAME`
  T -> "id"
     | ε

  The arrow is ->, → or ::=. The empty string is ε, ϵ, epsilon or an empty alternative.
  Names are words or <angle names>, with spaces between symbols. Terminals are in either
  quotes, or bare if the file quotes none. Files are UTF-8, UTF-16 or Latin-1.

Notations (what is inferred is said on standard error):
  plain                 as above, with nothing inferred
  yacc, antlr, abnf     files for yacc or bison; for ANTLR 4; the ABNF of RFCs
  ebnf                  { }, [ ], ( ), *, + and ? are operators; `iso` and `w3c` fix the dialect
  letters               symbols run together, as in aSb or (E); words like `id` stay whole
  characters            the same, but every character is a symbol
  slash                 / stands between alternatives
  terminated            ; or . ends a rule
  lambda                λ, ∈ or eps is the empty string
  lines                 each line is an alternative
  typeset               LaTeX, and look-alikes of | and ε

Standard output is only the grammar. The exit status is 1 if the input is refused, and 2 if
the command line is.
"#;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Paull,
    LeftCorner,
    Compact,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Emit {
    Grammar,
    Macro,
}

/// The options that `--emit macro` has no use for.
const FOR_REWRITING: [&str; 7] =
    ["--method", "--order", "--everywhere", "--remove-cycles", "--limit", "--steps", "--stats"];

pub struct Arguments {
    /// Never empty.
    pub files: Vec<PathBuf>,
    pub starts: Vec<String>,
    /// Rules, each with whether it is a word.
    pub words: Vec<(String, bool)>,
    pub notation: Option<Notation>,
    pub emit: Emit,
    module: Option<String>,
    pub method: Method,
    pub order: Option<String>,
    pub scope: Scope,
    pub remove_cycles: bool,
    pub options: Options,
    pub steps: bool,
    pub stats: bool,
}

impl Arguments {
    pub fn module_name(&self) -> String {
        let file = &self.files[0];
        let stem = file.file_stem().filter(|&stem| stem != "-").map(|stem| stem.to_string_lossy());
        let stem = stem.unwrap_or("grammar".into());
        let both = ["Lexer", "Parser"].into_iter().find_map(|half| stem.strip_suffix(half));
        let both = both.filter(|name| is_antlr(file) && !name.is_empty());
        self.module.clone().unwrap_or_else(|| both.unwrap_or(&stem).to_owned())
    }
}

fn is_antlr(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("g4"))
}

/// `None` asks for help.
pub fn parse(words: Vec<OsString>) -> Result<Option<Arguments>, String> {
    let mut parsed = Arguments {
        files: Vec::new(),
        starts: Vec::new(),
        words: Vec::new(),
        notation: None,
        emit: Emit::Grammar,
        module: None,
        method: Method::Paull,
        order: None,
        scope: Scope::Groups,
        remove_cycles: false,
        options: Options::new(),
        steps: false,
        stats: false,
    };
    let (mut files, mut rewriting) = (Vec::new(), None);
    let mut words = words.into_iter();
    while let Some(word) = words.next() {
        let Some(option) = word.to_str().filter(|w| w.starts_with('-') && *w != "-") else {
            files.push(word);
            continue;
        };
        let (name, mut attached) = match option.split_once('=') {
            Some((name, value)) => (name, Some(value.to_owned())),
            None => (option, None),
        };
        let mut value = || {
            let next = || Some(words.next()?.to_string_lossy().into_owned());
            (attached.take().or_else(next)).ok_or(format!("`{name}` needs a value"))
        };
        rewriting = rewriting.or(FOR_REWRITING.into_iter().find(|&option| option == name));
        match name {
            "--notation" => {
                parsed.notation = Some(value()?.parse().map_err(|why| format!("{why}"))?)
            }
            "--emit" => parsed.emit = emit(&value()?)?,
            "--module" => parsed.module = Some(value()?),
            "--start" => parsed.starts.extend(value()?.split(',').map(str::to_owned)),
            "--words" | "--phrases" => parsed
                .words
                .extend(value()?.split(',').map(|it| (it.to_owned(), name == "--words"))),
            "-h" | "--help" => return Ok(None),
            "--method" => parsed.method = method(&value()?)?,
            "--order" => parsed.order = Some(value()?),
            "--limit" => {
                let value = value()?;
                let bad = |_| format!("`--limit` takes a whole number, not `{value}`");
                parsed.options = parsed.options.limit(value.parse().map_err(bad)?);
            }
            "--everywhere" => parsed.scope = Scope::Everywhere,
            "--remove-cycles" => parsed.remove_cycles = true,
            "--steps" => parsed.steps = true,
            "--stats" => parsed.stats = true,
            "--" => files.extend(words.by_ref()),
            _ => return Err(format!("unknown option `{name}`")),
        }
        if attached.is_some() {
            return Err(format!("`{name}` takes no value"));
        }
    }
    if parsed.method != Method::Paull && (parsed.order.is_some() || parsed.scope != Scope::Groups) {
        return Err("`--order` and `--everywhere` apply only to `--method paull`".to_owned());
    }
    match (parsed.emit, rewriting) {
        (Emit::Macro, Some(option)) => {
            return Err(format!(
                "`{option}` does not apply to `--emit macro`, which rewrites nothing"
            ));
        }
        (Emit::Grammar, _) if parsed.module.is_some() || !parsed.words.is_empty() => {
            return Err("`--module`, `--words` and `--phrases` apply only to `--emit macro`".into());
        }
        _ => {}
    }
    parsed.files = files.into_iter().map(PathBuf::from).collect();
    let are_antlr = parsed.files.iter().all(|file| is_antlr(file));
    match parsed.files.len() {
        0 => return Err("expected a FILE, or `-` for standard input".to_owned()),
        count @ 2.. if !are_antlr && parsed.notation != Some(Notation::ANTLR) => {
            return Err(format!(
                "expected one FILE, not {count}; only ANTLR's `.g4` may be several"
            ));
        }
        _ => {}
    }
    parsed.options = parsed.options.steps(parsed.steps);
    Ok(Some(parsed))
}

fn method(name: &str) -> Result<Method, String> {
    match name {
        "paull" => Ok(Method::Paull),
        "left-corner" => Ok(Method::LeftCorner),
        "compact" => Ok(Method::Compact),
        _ => Err(format!("unknown method `{name}`; expected paull, left-corner or compact")),
    }
}

fn emit(name: &str) -> Result<Emit, String> {
    match name {
        "grammar" => Ok(Emit::Grammar),
        "macro" => Ok(Emit::Macro),
        _ => Err(format!("unknown output `{name}`; expected grammar or macro")),
    }
}
