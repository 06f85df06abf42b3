//! Builds and runs an example.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::sync::Mutex;

/// The example's command, freshly built: `cargo test --test examples` does not build it.
pub fn example(name: &'static str) -> Command {
    static BUILT: Mutex<BTreeMap<&str, PathBuf>> = Mutex::new(BTreeMap::new());
    let mut built = BUILT.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    Command::new(built.entry(name).or_insert_with(|| build(name)))
}

fn build(name: &str) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--message-format=json-render-diagnostics", "--example", name]);
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    let messages = printed(cargo.output().unwrap());
    let executable = |line: &str| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        Some(message["executable"].as_str()?.into())
    };
    messages.lines().find_map(executable).expect("cargo names the executable")
}

/// Runs a command on `input`, which it must read whole before it writes much.
pub fn pipe(command: &mut Command, input: impl AsRef<[u8]>) -> Output {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    // A command may stop reading at an error, which its status then shows.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    child.wait_with_output().unwrap()
}

/// Runs an example that takes `-` for standard input.
pub fn feed(name: &'static str, input: impl AsRef<[u8]>) -> Output {
    pipe(example(name).arg("-"), input)
}

/// The standard output of a run that must have succeeded.
#[track_caller]
pub fn printed(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Asserts an orderly failure, not a panic or a crash, whose message holds `part`.
#[track_caller]
pub fn assert_refused(output: Output, part: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(message.contains(part), "no `{part}` in: {message}");
}

pub fn folder(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("set {variable}")).into()
}
