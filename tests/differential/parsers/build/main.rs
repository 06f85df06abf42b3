//! Writes the grammars of a run, as source for the real macro.

mod builds;
mod changes;
mod features;
mod layout;
mod lexicon;
mod operators;
mod outside;
mod random;
mod recursion;
mod source;
mod starts;
mod token_sets;

use std::path::{Path, PathBuf};
use std::{env, fs};

use builds::{Build, Form};
use fastrand::Rng;
use features::Wishes;
use grammars::cases;
use grammars::written::{Attribute, Grammar};

/// A title, and the body of a `#[tree]` module.
type Named = (String, String);

const FORMS: [(&str, Form); 3] =
    [("trees", Form::Tree), ("actions", Form::Typed), ("forests", Form::Forest)];

fn main() {
    let first = number("LEFTWARD_SEED", 0);
    let count = number("LEFTWARD_GRAMMARS", 100);
    let wishes = Wishes::read(&variable("LEFTWARD_FEATURES").unwrap_or_default());
    let is_shipped = number("LEFTWARD_SHIPPED", 0) != 0;
    let forms = variable("LEFTWARD_FORMS").unwrap_or("trees,actions,forests,tokens".to_owned());
    let forms: Vec<_> = forms.split(',').map(str::trim).collect();
    for form in &forms {
        let is_known = *form == "tokens" || FORMS.iter().any(|(name, _)| name == form);
        assert!(is_known, "LEFTWARD_FORMS takes trees, actions, forests and tokens, not `{form}`");
    }

    let case_file = variable("LEFTWARD_CASES").unwrap_or("../regressions.txt".to_owned());
    let cases = if case_file.is_empty() { String::new() } else { read(Path::new(&case_file)) };
    let mut builds = Vec::new();
    for (index, (title, text)) in accepted_cases(&cases).into_iter().enumerate() {
        let mut grammar = Grammar::read(&text);
        grammar.attributes.extend((index % 3 == 2).then_some(Attribute::Recover));
        builds.extend(builds::in_each_form(&title, &grammar));
    }
    for seed in first..first + count {
        let (title, grammar) = (format!("seed {seed}"), random::grammar(seed, &wishes));
        builds.extend(match is_shipped {
            true => builds::in_each_form(&title, &grammar),
            false => builds::varied(&title, &grammar, &mut dice(seed, "builds")),
        });
    }
    builds.retain(|build| FORMS.iter().any(|it| it.1 == build.form && forms.contains(&it.0)));
    write("random", &format!("{}pub const CASES: &str = {cases:?};\n", source::file(&builds)));

    let token_set = |seed| {
        let rng = &mut Rng::with_seed(seed);
        let grammar = Grammar::read(&token_sets::grammar(rng));
        let build = Build::as_written(&format!("tokens {seed}"), &grammar, Form::Tree);
        if is_shipped { build } else { build.limited(rng.usize(..3), rng.bool(), rng) }
    };
    let token_sets = if forms.contains(&"tokens") { count.div_ceil(4) } else { 0 };
    write("tokens", &source::file(&(first..first + token_sets).map(token_set).collect::<Vec<_>>()));

    let shared = variable("LEFTWARD_SHARED").map(PathBuf::from);
    let from_shared = |form, file: &str, convert: fn(&str) -> Vec<Named>| {
        let named = shared.iter().flat_map(|folder| convert(&read(&folder.join(file))));
        let build = |(title, text): Named| Build::as_written(&title, &Grammar::read(&text), form);
        source::file(&named.map(build).collect::<Vec<_>>())
    };
    write("cases", &from_shared(Form::Tree, "cases.txt", accepted_cases));
    write("textbook", &from_shared(Form::Tree, "textbook.txt", outside::textbook));
    write("atis", &from_shared(Form::Forest, "data/atis/atis.cfg", outside::atis));
}

/// The dice for one matter of a seed. A new feature or limit so leaves the others' draws as they were.
fn dice(seed: u64, matter: &str) -> Rng {
    let mix = |hash: u64, byte: u8| Rng::with_seed(hash ^ u64::from(byte)).u64(..);
    Rng::with_seed(matter.bytes().fold(Rng::with_seed(seed).u64(..), mix))
}

fn pick<T: Copy>(from: &[T], rng: &mut Rng) -> T {
    from[rng.usize(..from.len())]
}

fn accepted_cases(file: &str) -> Vec<Named> {
    let cases = cases::read(file).into_iter().filter(|case| case.compile_error().is_none());
    cases.map(|case| (case.title, case.grammar)).collect()
}

fn variable(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok()
}

fn number(name: &str, default: u64) -> u64 {
    variable(name).map_or(default, |text| {
        text.parse().unwrap_or_else(|_| panic!("{name} must be a number, not `{text}`"))
    })
}

fn read(path: &Path) -> String {
    println!("cargo::rerun-if-changed={}", path.display());
    let bytes = fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    String::from_utf8_lossy(&bytes).into_owned()
}

fn write(name: &str, source: &str) {
    let path = PathBuf::from(env::var_os("OUT_DIR").unwrap()).join(format!("{name}.rs"));
    fs::write(path, source).unwrap();
}
