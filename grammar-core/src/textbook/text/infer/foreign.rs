//! The notations of other tools, which look enough like EBNF to be misread as it.

use crate::text::diagnostic::Diagnostic;
use crate::text::lexer::spellings::is_name_char;

/// Names the tool that `text` is for, if no reader knows its notation.
pub fn refuse(text: &str, masked: &str) -> Result<(), Diagnostic> {
    let lines: Vec<&str> = masked.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let is_json = lines.first().is_some_and(|line| line.starts_with('{'));
    let starts = |marks: [&str; 3]| lines.iter().any(|l| marks.iter().any(|m| l.starts_with(m)));
    let tool = if is_json && text.contains("\"rules\"")
        || masked.contains("grammar(") && masked.contains("$ =>")
    {
        "tree-sitter"
    } else if starts(["grammar;", "grammar(", "grammar<"]) {
        "LALRPOP"
    } else if is_pest(&lines) {
        "pest"
    } else if is_lark(&lines) {
        "Lark"
    } else {
        return Ok(());
    };
    let why = "whose notation is not read; if it is not, give its notation with `--notation`";
    Err(Diagnostic::new(1, format!("this looks like a grammar for {tool}, {why}")))
}

/// The name before `arrow` at the start of `line`, and the text after it.
fn head(line: &str, arrow: char) -> Option<(&str, &str)> {
    let (name, body) = line.split_once(arrow)?;
    let name = name.trim_end();
    (!name.is_empty() && name.chars().all(is_name_char)).then_some((name, body.trim_start()))
}

/// Every rule is `name = { ... }`, which as EBNF would make them all repetitions.
fn is_pest(lines: &[&str]) -> bool {
    let bodies: Vec<&str> = lines.iter().filter_map(|line| Some(head(line, '=')?.1)).collect();
    let is_braced =
        |body: &&str| body.trim_start_matches(['_', '@', '$', '!', ' ']).starts_with('{');
    let has_mark = bodies.iter().any(|body| !body.starts_with('{'))
        || lines.iter().any(|line| line.contains('~'));
    let is_closed = |pair: &[&str]| head(pair[1], '=').is_none() || pair[0].ends_with('}');
    bodies.len() > usize::from(!has_mark)
        && bodies.iter().all(is_braced)
        && lines.windows(2).all(is_closed)
        && lines.last().is_some_and(|line| line.ends_with('}'))
}

/// Rules are `name: ...` with no `;`, and there is something that only Lark has.
fn is_lark(lines: &[&str]) -> bool {
    let has_start = lines.iter().any(|line| matches!(head(line, ':'), Some(("start", _))));
    let is_marked = |line: &&str| {
        let is_regex = |(_, body): (&str, &str)| body.starts_with('/') && body.len() > 2;
        let ignores_case = line.split_whitespace().any(|word| word.ends_with("\"i"));
        ["%import ", "%ignore ", "%declare "].iter().any(|mark| line.starts_with(mark))
            || line.strip_prefix(['?', '!']).is_some_and(|rest| head(rest, ':').is_some())
            || has_start && (head(line, ':').is_some_and(is_regex) || ignores_case)
            || has_start && line.contains(" -> ")
    };
    lines.iter().any(is_marked) && !lines.iter().any(|line| line.ends_with(';'))
}
