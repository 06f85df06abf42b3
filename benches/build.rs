//! Generates the lalrpop peers, and the ATIS grammar from its data.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    #[cfg(feature = "peers")]
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .emit_rerun_directives(true)
        .process()?;

    println!("cargo::rerun-if-env-changed=LEFTWARD_SHARED");
    let mut atis = "const COUNT_PARSES: Option<CountParses> = None;".to_owned();
    if let Some(shared) = env::var_os("LEFTWARD_SHARED") {
        let path = Path::new(&shared).join("data/atis/atis.cfg");
        println!("cargo::rerun-if-changed={}", path.display());
        if let Ok(bytes) = fs::read(path) {
            atis = atis_source(&String::from_utf8_lossy(&bytes));
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("atis.rs"), atis)?)
}

/// Turns lines like `A -> B "x" | C` into a `#[forest]` module.
fn atis_source(cfg: &str) -> String {
    let mut rules = BTreeMap::<_, Vec<_>>::new();
    let lines = cfg.lines().filter(|line| !line.starts_with('#'));
    for (name, right) in lines.filter_map(|line| line.split_once(" -> ")) {
        let symbols: Vec<_> = right.split_whitespace().map(symbol).collect();
        rules.entry(symbol(name)).or_default().push(symbols.join(" "));
    }
    let rule = |(name, right): (&String, &Vec<_>)| format!("{name} = {};\n", right.join(" | "));
    let rules: String = rules.iter().map(rule).collect();
    // Without UNKNOWN, a word that the lexicon lacks could be read as several that it has.
    format!(
        r#"leftward::grammar! {{
            #[forest] #[allow(unused)]
            mod atis {{ skip " +"; token UNKNOWN = "[^ ]+"; pub sentence = rule_sigma; {rules} }}
        }}
        const COUNT_PARSES: Option<CountParses> =
            Some(|sentence| atis::sentence(sentence).map_or(Some(0), |forest| forest.count()));"#
    )
}

/// The prefixes keep the rule `A` apart from the word `a`.
fn symbol(text: &str) -> String {
    match text.chars().next() {
        Some('"' | '|') => text.to_owned(),
        Some('A'..='Z') => format!("rule_{}", text.to_lowercase()),
        _ => format!("word_{text}"),
    }
}
