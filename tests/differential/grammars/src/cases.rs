//! Files of examples: `=== title`, a grammar, and optionally `---` and its results.

/// For each grammar whose title does not end in `(own tokens)`.
const CASE_TOKENS: &str = r#"skip r"\s+"; token ID = "[a-z]+"; token NUM = "[0-9]+";"#;

pub struct Case {
    pub title: String,
    /// The whole body of a `#[tree]` module.
    pub grammar: String,
    /// The two sides of each `input => result` line. An input may hold `\n`, and `␣` for a space.
    pub results: Vec<(String, String)>,
}

impl Case {
    /// The words that the compiler must say, if the grammar is to be refused.
    pub fn compile_error(&self) -> Option<Vec<&str>> {
        let (input, words) = self.results.first()?;
        (input == "compile error").then(|| words.split(", ").collect())
    }
}

/// The title, the grammar and the rest of each section.
pub fn sections(file: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    file.split("\n=== ").skip(1).map(|section| {
        let (title, body) = section.split_once('\n').expect("a grammar after the title");
        let (grammar, rest) = body.split_once("\n---\n").unwrap_or((body, ""));
        (title, grammar.trim(), rest)
    })
}

pub fn read(file: &str) -> Vec<Case> {
    let result = |line: &str| {
        let (input, result) = line.split_once("=> ").expect("`input => result`");
        (input.trim().replace(r"\n", "\n").replace('␣', " "), result.to_owned())
    };
    let case = |(title, grammar, results): (&str, &str, &str)| Case {
        title: title.to_owned(),
        grammar: match title.ends_with("(own tokens)") {
            true => grammar.to_owned(),
            false => format!("{CASE_TOKENS}\n{grammar}"),
        },
        results: results.trim().lines().map(result).collect(),
    };
    sections(file).map(case).collect()
}
