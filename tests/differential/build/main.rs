//! Writes the grammars that the tests include, as source for the real macro.

mod characters;
mod families;
mod operators;
mod outside;
mod recursion;
mod shapes;
mod source;
mod token_sets;
mod walk;

use std::path::{Path, PathBuf};
use std::{env, fs, iter};

use families::{FAMILIES, Family};
use fastrand::Rng;
use oracle::grammar::cases;
use source::{Form, Named};

const FORMS: [&str; 4] = ["trees", "actions", "forests", "tokens"];
const REGRESSIONS: &str = "regressions";

fn main() {
    let first = number("LEFTWARD_SEED", 0);
    let count = number("LEFTWARD_GRAMMARS", 120);
    let forms = choice("LEFTWARD_FORMS", &FORMS);
    let names: Vec<_> = FAMILIES.iter().map(|family| family.name).chain([REGRESSIONS]).collect();
    let chosen = choice("LEFTWARD_FAMILIES", &names);

    let case_file = variable("LEFTWARD_CASES").unwrap_or("regressions.txt".to_owned());
    let cases = includes(&chosen, REGRESSIONS).then(|| read(Path::new(&case_file)));
    let mut grammars = cases.as_deref().map_or(Vec::new(), accepted_cases);
    grammars.extend(random_grammars(&chosen, first, count));
    let token_set = |seed| (format!("tokens {seed}"), token_sets::grammar(seed));
    let token_sets: Vec<_> = (first..first + count.div_ceil(4)).map(token_set).collect();

    // A title ends in its seed, so a grammar is built alike when it is run alone.
    let one_in = number("LEFTWARD_RECOVER", 3);
    let recovers = |title: &str| {
        let seed = title.rsplit(' ').next().and_then(|last| last.parse().ok());
        one_in > 0
            && Rng::with_seed(seed.unwrap_or(title.len() as u64)).u64(..).is_multiple_of(one_in)
    };
    let source = |name, form, grammars: &[Named]| {
        source::file(form, if includes(&forms, name) { grammars } else { &[] }, &|title| {
            name != "tokens" && recovers(title)
        })
    };
    let cases = cases.filter(|_| includes(&forms, "trees"));
    let cases = format!("pub const CASES: Option<&str> = {cases:?};\n");
    write("trees", &(source("trees", Form::Tree, &grammars) + &cases));
    write("actions", &source("actions", Form::Typed, &grammars));
    write("forests", &source("forests", Form::Forest, &grammars));
    write("tokens", &source("tokens", Form::Tree, &token_sets));

    let shared = variable("LEFTWARD_SHARED").map(PathBuf::from);
    let from_shared = |form, file: &str, convert: fn(&str) -> Vec<Named>| {
        let grammars = shared.as_ref().map(|folder| convert(&read(&folder.join(file))));
        source::file(form, &grammars.unwrap_or_default(), &|_| false)
    };
    write("cases", &from_shared(Form::Tree, "cases.txt", accepted_cases));
    write("textbook", &from_shared(Form::Tree, "textbook.txt", outside::textbook));
    write("atis", &from_shared(Form::Forest, "data/atis/atis.cfg", outside::atis));
}

/// The names that a variable lists. `None` if it is not set.
type Choice = Option<Vec<String>>;

fn choice(name: &str, known: &[&str]) -> Choice {
    let chosen: Vec<_> = variable(name)?.split(',').map(|word| word.trim().to_owned()).collect();
    for word in &chosen {
        assert!(known.contains(&&**word), "{name} takes {}, and not `{word}`", known.join(", "));
    }
    Some(chosen)
}

fn includes(choice: &Choice, name: &str) -> bool {
    choice.as_ref().is_none_or(|chosen| chosen.iter().any(|word| word == name))
}

/// The seeds go to the families in turn.
fn random_grammars(chosen: &Choice, first: u64, count: u64) -> Vec<Named> {
    let turns = |family: &Family| match chosen {
        Some(_) => usize::from(includes(chosen, family.name)),
        None => family.share,
    };
    let order: Vec<_> = FAMILIES.iter().flat_map(|f| iter::repeat_n(f, turns(f))).collect();
    let grammar = |seed: u64| {
        let family = order[seed.checked_rem(order.len() as u64)? as usize];
        Some((format!("{} {seed}", family.name), (family.grammar)(&mut Rng::with_seed(seed))))
    };
    (first..first + count).filter_map(grammar).collect()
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
