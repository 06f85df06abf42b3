//! Turns grammars in the notation `A -> B "x" | ε` into the macro's.

use grammars::cases;
use grammars::plain::Plain;
use grammars::written::Grammar;

use crate::Named;

/// Every rule is an entry. Cyclic grammars are left out.
pub fn textbook(file: &str) -> Vec<Named> {
    let named = |(title, text, _): (&str, &str, &str)| {
        (title.to_owned(), format!("skip \" +\";\n{}", rules(text, |_| true)))
    };
    let acyclic = |(_, text): &Named| !Plain::new(&Grammar::read(text)).is_cyclic();
    cases::sections(file).map(named).filter(acyclic).collect()
}

pub fn atis(file: &str) -> Vec<Named> {
    let start = file.lines().find_map(|line| line.strip_prefix("%start "));
    let start = start.expect("a %start line").trim();
    // Without this token, a word that the lexicon lacks could be read as several that it has.
    let tokens = r#"skip " +"; token UNKNOWN = "[^ ]+";"#;
    vec![("ATIS".to_owned(), format!("{tokens}\n{}", rules(file, |name| name == start)))]
}

fn rules(text: &str, is_entry: impl Fn(&str) -> bool) -> String {
    let mut rules: Vec<(&str, Vec<String>)> = Vec::new();
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    for (name, right) in lines.filter_map(|line| line.split_once(" -> ")) {
        let symbols: Vec<_> = right.split_whitespace().map(symbol).collect();
        match rules.iter_mut().find(|(known, _)| *known == name) {
            Some((_, alternatives)) => alternatives.push(symbols.join(" ")),
            None => rules.push((name, vec![symbols.join(" ")])),
        }
    }
    let rule = |(name, alternatives): &(&str, Vec<String>)| {
        let visibility = if is_entry(name) { "pub " } else { "" };
        format!("{visibility}{} = {};\n", symbol(name), alternatives.join(" | "))
    };
    rules.iter().map(rule).collect()
}

fn symbol(word: &str) -> String {
    match word {
        "ε" => "()".to_owned(),
        _ if word.starts_with(['"', '|']) => word.to_owned(),
        // Rules are spelt in lower case, and the prefix keeps `A` apart from `a`.
        _ if word.starts_with(char::is_uppercase) => format!("n_{}", word.to_lowercase()),
        _ => format!("w_{word}"),
    }
}
