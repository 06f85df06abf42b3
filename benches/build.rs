//! Generates the lalrpop peers, and the ATIS and TOML grammars from their data.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    #[cfg(feature = "peers")]
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .emit_rerun_directives(true)
        .process()?;

    println!("cargo::rerun-if-env-changed=LEFTWARD_SHARED");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    #[cfg(feature = "toml")]
    {
        let toml = shared("data/toml/toml.abnf").map(|abnf| toml_source(&abnf)).transpose()?;
        let absent = "const RECOGNISE: Option<Recognise> = None;";
        fs::write(out.join("toml.rs"), toml.as_deref().unwrap_or(absent))?;
    }
    let atis = shared("data/atis/atis.cfg").map(|cfg| atis_source(&cfg));
    let absent = "const COUNT_PARSES: Option<CountParses> = None;";
    Ok(fs::write(out.join("atis.rs"), atis.as_deref().unwrap_or(absent))?)
}

/// The text of a file of outside data, if it is there.
fn shared(file: &str) -> Option<String> {
    let path = Path::new(&env::var_os("LEFTWARD_SHARED")?).join(file);
    println!("cargo::rerun-if-changed={}", path.display());
    Some(String::from_utf8_lossy(&fs::read(path).ok()?).into_owned())
}

/// The ABNF rule for rule, as a module that builds nothing.
#[cfg(feature = "toml")]
fn toml_source(abnf: &str) -> Result<String, Box<dyn Error>> {
    let module = grammar_core::text::Source::read(abnf)?.to_macro("abnf").text;
    Ok(module.replacen("#[tree]", "#[allow(ambiguous)]", 1)
        + "const RECOGNISE: Option<Recognise> = Some(|text| abnf::toml(text).is_ok());")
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
