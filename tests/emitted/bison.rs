//! Random grammars of operators give the trees that bison's parsers give.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

const RULES: [&str; 5] = ["e", "a", "b", "c", "t"];

/// An alternative's rule, and its symbols: a letter of `RULES` is a rule, and any other a token.
type Production = (&'static str, String);

/// The declarations of precedence, and alternatives that are spread over the rules at random.
fn grammar(rng: &mut Rng) -> (String, Vec<Production>) {
    let (mut declarations, mut signs) = (String::new(), "+-*/<=!~?&^@".chars());
    let mut productions =
        vec![("e", "t".to_owned()), ("t", "n".to_owned()), ("t", "(e)".to_owned())];
    let has_dot = rng.bool();
    productions.extend(has_dot.then(|| ("t", "t.".to_owned())));
    for _ in 0..rng.usize(2..6) {
        let kind = ["%left", "%right", "%nonassoc"][rng.usize(..3)];
        declarations += kind;
        for sign in signs.by_ref().take(rng.usize(1..3)) {
            write!(declarations, " '{sign}'").unwrap();
            productions.push(match rng.u8(..if kind == "%nonassoc" { 1 } else { 5 }) {
                3 => (RULES[rng.usize(..5)], format!("{sign}e")),
                4 if !has_dot => (RULES[rng.usize(..4)], format!("e{sign}")),
                _ => (RULES[rng.usize(..4)], format!("e{sign}e")),
            });
        }
        declarations.push('\n');
    }
    for (user, rule) in [("a", "c"), ("e", "a"), ("e", "b")] {
        if productions.iter().any(|(owner, _)| *owner == rule) {
            productions.push((user, rule.to_owned()));
        }
    }
    (declarations, productions)
}

fn is_rule(symbol: char) -> bool {
    RULES.contains(&&*symbol.to_string())
}

/// A file for bison whose program prints the tree of each argument, as a `Tree` prints, or `error`.
fn yacc_file(declarations: &str, productions: &[Production]) -> String {
    let mut rules = String::new();
    for (rule, symbols) in productions {
        let (mut body, mut format, mut values) = (String::new(), String::new(), String::new());
        for (number, symbol) in (1..).zip(symbols.chars()) {
            if is_rule(symbol) {
                (body, format) = (format!("{body} {symbol}"), format + " %s");
                write!(values, ", ${number}").unwrap();
            } else {
                (body, format) =
                    (format!("{body} '{symbol}'"), format!("{format} \\\"{symbol}\\\""));
            }
        }
        writeln!(rules, "{rule} :{body} {{ asprintf(&$$, \"({rule}{format})\"{values}); }} ;")
            .unwrap();
    }
    format!(
        "%{{\n#define _GNU_SOURCE\n#include <stdio.h>\nchar *text, *tree;\n\
         int yylex(void) {{ return *text ? *text++ : 0; }}\nvoid yyerror(const char *why) {{}}\n%}}\n\
         %define api.value.type {{char *}}\n{declarations}%%\n\
         s : e {{ asprintf(&tree, \"(s %s)\", $1); }} ;\n{rules}%%\n\
         int main(int n, char **all) {{ while ((text = *++all)) puts(yyparse() ? \"error\" : tree); }}\n"
    )
}

/// A sentence of the grammar without its precedence.
fn sentence(rule: char, productions: &[Production], depth: usize, rng: &mut Rng) -> String {
    if depth == 0 {
        return "n".to_owned();
    }
    let own: Vec<&Production> = productions.iter().filter(|it| it.0.starts_with(rule)).collect();
    let symbols = own[rng.usize(..own.len())].1.chars();
    let expand =
        |it| if is_rule(it) { sentence(it, productions, depth - 1, rng) } else { it.into() };
    symbols.map(expand).collect()
}

fn output(command: &mut Command, folder: &Path) -> String {
    let output = command.current_dir(folder).output().expect("the program is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs bison and cc"]
fn precedence_gives_the_trees_of_bison() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let rounds = std::env::var("LEFTWARD_ROUNDS").map_or(12, |rounds| rounds.parse().unwrap());
    let (mut modules, mut checks, mut trees) = (String::new(), String::new(), 0);
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed);
        let (declarations, productions) = grammar(&mut rng);
        let (name, file) = (format!("operators{seed}"), folder.join(format!("operators{seed}.y")));
        std::fs::write(&file, yacc_file(&declarations, &productions)).unwrap();
        output(Command::new("bison").args(["-o", "operators.c"]).arg(&file), folder);
        output(Command::new("cc").args(["-w", "-o", &name, "operators.c"]), folder);
        let texts: Vec<String> =
            (0..200).map(|_| sentence('e', &productions, 6, &mut rng)).collect();
        let expected = output(Command::new(folder.join(&name)).args(&texts), folder);
        trees += expected.lines().filter(|line| *line != "error").count();

        let module = crate::emit(&file);
        assert!(!module.contains("not carried exactly"), "{module}");
        modules += &module;
        let parse = format!("|text| {name}::s(text).map(|tree| tree.to_string()).ok()");
        writeln!(checks, "check({name:?}, {parse}, &{texts:?}, {expected:?});").unwrap();
    }
    assert!(trees as u64 > 100 * rounds, "{trees}");
    let check =
        "fn check(name: &str, parse: fn(&str) -> Option<String>, texts: &[&str], trees: &str) {
        for (text, tree) in texts.iter().zip(trees.lines()) {
            assert_eq!(parse(text).as_deref().unwrap_or(\"error\"), tree, \"{name} on {text}\");
        }
    }";
    crate::build_and_run(
        "bison",
        &format!("#![allow(warnings)]\n{modules}{check}\nfn main() {{\n{checks}}}"),
    );
}
