//! The `eliminate` tool. The ignored tests read outside data from the folder `LEFTWARD_SHARED`.

use std::collections::{BTreeSet, HashMap};

use grammar_core::analysis::LeftRecursions;
use grammar_core::{Grammar, RuleId, Symbol, tool};

const INDIRECT: &str = "S -> A a | b\nA -> A c | S d | ε\n";

/// The exit status, standard output and standard error.
fn run(line: &str, input: impl AsRef<[u8]>) -> (u8, String, String) {
    let words = line.split_whitespace().map(Into::into).collect();
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let status = tool::run(words, &mut input.as_ref(), &mut out, &mut err);
    (status, String::from_utf8(out).unwrap(), String::from_utf8(err).unwrap())
}

fn output(line: &str, input: impl AsRef<[u8]>) -> String {
    let (status, out, err) = run(line, input);
    assert_eq!(status, 0, "{err}");
    out
}

#[test]
fn steps_and_stats_go_to_standard_error() {
    let grammar = r#"S -> A "a" | "b"
A -> "b" "d" A' | A'
A' -> "c" A' | "a" "d" A' | ε
"#;
    let report = r#"input: size 9, rules 2, alternatives 5, left-recursive rules 2
  indirect: S -> A -> S
  direct: A -> A
  indirect: A -> S -> A
1. Substitute S into A
    A -> A "c" | A "a" "d" | "b" "d" | ε
2. Remove the direct left recursion of A
    A -> "b" "d" A' | A'
    A' -> "c" A' | "a" "d" A' | ε
output: size 15, rules 3, alternatives 7, left-recursive rules 0
"#;
    assert_eq!(run("-", INDIRECT), (0, grammar.into(), String::new()));
    assert_eq!(run("--steps - --stats", INDIRECT), (0, grammar.into(), report.into()));
}

#[test]
fn each_method_reads_its_own_output_back() {
    let source = "<a list> ::= <gap> <a list> '\"' | <item>\n<item> ::= <a list> '!' | 'x'\n\
                  <gap> ::= ' ' | ε";
    for method in ["paull", "left-corner", "compact"] {
        let line = format!("--method={method} -");
        let first = output(&line, source);
        assert!(first.starts_with("a_list -> "), "{first}");
        assert!(LeftRecursions::new(&first.parse().unwrap()).is_empty());
        assert_eq!(run("-", &first), (0, first, String::new()));
    }
}

#[test]
fn options_reach_the_library() {
    assert!(output("--order A,S -", INDIRECT).starts_with("S -> A' \"a\" S' | \"b\" S'\n"));
    let angled = "<a b> ::= <c> x | y\n<c> ::= <a b> z | v | w";
    assert_eq!(output("--order <c>,a_b -", angled), output("--order c -", angled));
    let hub = "H -> A h | B h\nA -> H a | a\nB -> H b | b";
    assert!(output("--order best -", hub).len() < output("-", hub).len());
    assert_eq!(output("--everywhere -", "A -> a\nB -> A b"), "A -> \"a\"\nB -> \"a\" \"b\"\n");
    assert_eq!(output("--remove-cycles -", "A -> B | a\nB -> A"), "A -> \"a\"\nB -> A\n");
    assert!(output("--start A -", INDIRECT).starts_with("A -> "));
    assert!(output("--emit macro --words S -", "S -> a b").contains(r#"token S_ = r"ab";"#));
    let halves = "tests/emitted/ScriptLexer.g4 tests/emitted/ScriptParser.g4";
    assert_eq!(output(halves, ""), output("tests/emitted/ScriptParser.g4", ""));
    assert!(output("--help", "").contains("--method"));
}

#[test]
fn what_is_dropped_gets_a_warning() {
    let source = "S -> 'a' | X | L\nL -> L 'b'\nU -> 'u'";
    let (status, out, err) = run("--method compact -", source);
    assert_eq!((status, out.as_str()), (0, "S -> \"a\"\n"));
    for cause in ["1: `X` is not defined", "2: `L` derives no sentence", "3: `U` is not reached"] {
        assert!(err.contains(&format!("warning: standard input, line {cause}")), "{err}");
    }
}

#[test]
fn failures_print_the_cause_and_no_grammar() {
    for (line, input, expected, cause) in [
        ("", "", 2, "expected a FILE"),
        ("a b", "", 2, "expected one FILE"),
        ("--fast -", "", 2, "unknown option `--fast`"),
        ("--method lr -", "", 2, "unknown method `lr`"),
        ("- --order", "", 2, "needs a value"),
        ("--steps=no -", "", 2, "takes no value"),
        ("--limit -1 -", "", 2, "whole number"),
        ("--method compact --order best -", "", 2, "only to `--method paull`"),
        ("--notation peg -", "", 2, "unknown notation `peg`"),
        ("--notation yacc,slash -", "", 2, "do not go together"),
        ("--emit c -", "", 2, "unknown output `c`"),
        ("--emit macro --steps -", "", 2, "`--steps` does not apply"),
        ("--module m -", "", 2, "only to `--emit macro`"),
        ("--words A -", "", 2, "only to `--emit macro`"),
        ("--start Z -", INDIRECT, 1, "`--start`: `Z` is not a rule"),
        ("-- --missing", "", 1, "--missing: cannot read it"),
        ("-", "A -> a\nB = b", 1, "line 2: expected an arrow"),
        ("-", "S -> A\nA -> B | a\nB -> A", 1, "line 2: the grammar is cyclic: A -> B -> A"),
        ("-", "\nS -> S a", 1, "line 2: the start rule `S` derives no sentence"),
        ("--order A,Z -", INDIRECT, 1, "`Z`, which is not a rule"),
        ("--order A,A -", INDIRECT, 1, "`A` twice"),
        ("--limit 15 -", INDIRECT, 1, "size limit of 15 symbols"),
    ] {
        let (status, out, err) = run(line, input);
        assert_eq!((status, out.as_str()), (expected, ""), "{line}: {err}");
        assert!(err.contains(cause), "{err}");
    }
}

#[test]
fn an_inference_is_one_line_and_a_flag_replaces_it() {
    let (book, grammar) = ("S → Sa / b", "S -> \"b\" S'\nS' -> \"a\" S' | ε\n");
    let (status, out, err) = run("-", book);
    assert_eq!((status, out.as_str(), err.lines().count()), (0, grammar, 1));
    assert!(err.starts_with("note: ") && err.contains("`--notation letters,slash`"), "{err}");
    assert_eq!(run("--notation letters,slash -", book), (0, grammar.into(), String::new()));
    assert_eq!(output("--notation plain -", book), "S -> \"Sa\" \"/\" \"b\"\n");
}

#[test]
fn the_manual_shows_the_module_that_is_emitted() {
    let page = include_str!("../docs/eliminate.md").replace("\r\n", "\n");
    let block = |opening| page.split_once(opening).unwrap().1.split_once("```").unwrap().0;
    let (status, out, err) = run("--emit macro --module calc -", block("```yacc\n"));
    assert_eq!((status, out.as_str()), (0, block("```rust\n")));
    assert!(err.contains("warning: standard input, line 5: not carried: the actions"), "{err}");
}

fn shared(path: &str) -> Vec<u8> {
    let folder = std::env::var_os("LEFTWARD_SHARED").expect("LEFTWARD_SHARED names a folder");
    std::fs::read(std::path::Path::new(&folder).join(path)).expect(path)
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn paull_gives_the_textbook_answers() {
    fn productions(text: &str) -> BTreeSet<(&str, &str)> {
        let rules = text.lines().filter_map(|line| line.split_once(" -> "));
        rules.flat_map(|(name, body)| body.split(" | ").map(move |a| (name, a))).collect()
    }
    let files = ["textbook.txt", "notations.txt"].map(|f| String::from_utf8(shared(f)).unwrap());
    let cases: Vec<&str> = files.iter().flat_map(|text| text.split("\n=== ").skip(1)).collect();
    assert!(cases.len() >= 24);
    for case in cases {
        let (title, case) = case.split_once('\n').unwrap();
        let (question, answer) = case.split_once("\n---\n").unwrap();
        let actual = output("--method paull -", question);
        assert_eq!(productions(&actual), productions(answer), "{title}");
    }
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn compact_keeps_atis_small() {
    let source = shared("data/atis/atis_rules_only.cfg");
    assert_eq!(grammar_core::text::read(&source).unwrap().grammar.size(), 16_872);
    let result: Grammar = output("--method compact -", source).parse().unwrap();
    assert!(LeftRecursions::new(&result).is_empty());
    assert!(result.size() < 11_500, "{}", result.size());
}

/// Counts parses from the top down, which ends only if there is no left recursion.
struct Counter<'a> {
    grammar: &'a Grammar,
    words: Vec<&'a str>,
    known: HashMap<(RuleId, usize), Vec<(usize, u64)>>,
}

impl Counter<'_> {
    /// Each place where a match of `rule` can end, and in how many ways.
    fn ends(&mut self, rule: RuleId, from: usize) -> Vec<(usize, u64)> {
        if let Some(known) = self.known.get(&(rule, from)) {
            return known.clone();
        }
        let grammar = self.grammar;
        let mut total = HashMap::new();
        for symbols in &grammar[rule].alternatives {
            let mut places = vec![(from, 1)];
            for &symbol in symbols {
                let mut next = Vec::new();
                for (at, ways) in places {
                    match symbol {
                        Symbol::Rule(used) => {
                            next.extend(self.ends(used, at).iter().map(|e| (e.0, e.1 * ways)));
                        }
                        Symbol::Terminal(t)
                            if self.words.get(at) == Some(&grammar.terminal_name(t)) =>
                        {
                            next.push((at + 1, ways));
                        }
                        _ => {}
                    }
                }
                places = next;
            }
            for (end, ways) in places {
                *total.entry(end).or_default() += ways;
            }
        }
        self.known.entry((rule, from)).or_insert(total.into_iter().collect()).clone()
    }
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn atis_keeps_its_verdicts() {
    let sentences = shared("data/atis/atis_sentences.txt");
    let sentences = String::from_utf8_lossy(&sentences);
    let cases = sentences.lines().filter(|line| !line.starts_with('#'));
    let cases: Vec<_> = cases.filter_map(|line| line.split_once(" : ")).collect();
    assert_eq!(cases.len(), 98);
    for method in ["left-corner", "compact"] {
        let text = output(&format!("--method {method} -"), shared("data/atis/atis.cfg"));
        let grammar: Grammar = text.parse().unwrap();
        for (expected, sentence) in &cases {
            let mut counter = Counter {
                grammar: &grammar,
                words: sentence.split_whitespace().collect(),
                known: HashMap::new(),
            };
            let ends = counter.ends(grammar.starts()[0], 0);
            let whole = ends.iter().find(|end| end.0 == counter.words.len());
            let (parses, expected) = (whole.map_or(0, |end| end.1), expected.parse().unwrap());
            assert_eq!(parses > 0, expected > 0, "{method}: {sentence}");
            // Merging may turn two readings into one; the transform alone keeps them all.
            assert!(method == "compact" || parses == expected, "{parses}: {sentence}");
        }
    }
}
