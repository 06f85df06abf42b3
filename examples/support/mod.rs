//! The command line of the examples that read one text file.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

/// What stopped an example, worded for its user.
pub type Failure = Box<dyn std::error::Error>;

/// Runs `job` on the text of the file that the only argument names, and reports its failure.
pub fn run(name: &str, job: fn(&str, &mut dyn Write) -> Result<(), Failure>) -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let path = match &arguments[..] {
        [path] if path != "--help" => Path::new(path),
        _ => {
            eprintln!("usage: {name} FILE    (- is standard input)");
            return ExitCode::from(2);
        }
    };
    match read(path).and_then(|source| job(&source, &mut io::stdout().lock())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("{}: {failure}", path.display());
            ExitCode::FAILURE
        }
    }
}

fn read(path: &Path) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        io::copy(&mut io::stdin(), &mut bytes)?;
    } else {
        bytes = fs::read(path)?;
    }
    // With or without a byte-order mark, UTF-16 shows in its first two bytes.
    if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, _, ..] | [_, 0, ..] = bytes[..] {
        return Err("this looks like UTF-16 or UTF-32; save it as UTF-8".into());
    }
    String::from_utf8(bytes).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = valid.split(|&byte| byte == b'\n').count();
        format!("line {line} is not UTF-8; save the file as UTF-8").into()
    })
}
