#[path = "../../examples/java/escapes.rs"]
mod escapes;
#[path = "../../examples/java/grammar.rs"]
mod grammar;

use std::fs;
use std::path::Path;

use crate::files;
use crate::run::{assert_refused, example, folder, printed};
use grammar::java::{CompilationUnit, Rule};

const VALID_UNITS: &[&str] = &[
    "",
    "@A package a.b; import a.*; import static a.B.c; import static a.B.*; ;",
    "import a.B; open module to.with { requires transitive transitive; requires transitive; \
     exports a to b, c; opens open; uses a.B; provides a.B with c.D, E; }",
    "sealed interface A<T extends B & C> permits D, E { default <U> void f(U... u) {} int N = 1; }",
    "non-sealed class A extends B<C<D<E>>> { A() { <T>this(1); } static {} {} int[] a[], b; }",
    "record A<T>(@B int c, T... d) implements E { A { } record F() {} }",
    "enum A { B, C(1) { }, ; A() { a.b.super(); } } enum D { , }",
    "@interface A { int[] b() default { 1, }; @C(d = @E, f = {}) String g(); }",
    "class A { void f(A this) {} void g(@B A A.this, int c) {} class D { D(A A.this) {} } }",
];

const VALID_STATEMENTS: &[&str] = &[
    "var var = 1; var record = sealed - permits; int yield, to = non-sealed; a.yield(module);",
    "x = a >> b >>> c; x >>= 1; x >>>= 2; Map<A, List<? extends Set<B>>> m;",
    "f(a < b, c > d); x = (A) b; x = (a) - b; x = (int) -b; x = (A & B) () -> {};",
    "x = (a, b) -> c; x = (var a) -> b; x = (final int... a) -> {}; x = a ? b : c -> d;",
    "x = int[]::new; x = A<B>::c; x = a.B.super::<C>d; x = a.B[].class; x = A.this.new B<>() {};",
    "x = switch (a) { case 1, 2 -> b; default -> { yield (c); } }; switch (a) { case B: default: }",
    "a: for (int i = 0, j;; i++, --j) for (var b : c) do continue a; while (d);",
    "try (var a = b; c.d; this.e;) {} catch (final A | b.C d) {} finally {}",
    "if (a instanceof final B<?> b && c instanceof int[]) assert d : e; else synchronized (f) {}",
    "x = new int[1][].length + new A[] { b, }.length + (new int[] {})[0];",
    "x = 0x1.8p-1f + 1_0e+1_0 + .5 + 1. + 1f + 0b1_0L + 0_7 + 0xCafe + 09.;",
    r#"x = '\'' + '\377' + "\s\0\"" + 'é' + größe + $_;"#,
    "x = \"\"\" \n  a \"\" \\\"\"\" \\\n  \"\"\"; /* * / **/ // end\n",
];

/// Each has a `‸` before its first wrong token.
const INVALID_STATEMENTS: &[&str] = &[
    "x = a + ‸;",
    "a‸;",
    "int ‸goto;",
    "int ‸_;",
    "class ‸var {}",
    "record‸<A> b;",
    "yield(1‸, 2);",
    "x = a > ‸> b;",
    "if (a) int ‸b;",
    "try {} ‸x();",
    "switch (a) { case 1 -> b(); case 2 ‸: }",
    "x = (a, ‸int b) -> c;",
    "x = 0‸9;",
    "x = ‸'ab';",
    r#"x = ‸"\q";"#,
    "x = a€b ‸× c;",
];

fn in_method(statements: &str) -> String {
    format!("class A {{ void f() {{ {statements} }} }}")
}

#[test]
fn every_kind_of_construct_parses() {
    let methods = VALID_STATEMENTS.iter().map(|statements| in_method(statements));
    for source in VALID_UNITS.iter().map(|unit| unit.to_string()).chain(methods) {
        if let Err(error) = CompilationUnit(&source) {
            panic!("{}", error.render(&source));
        }
    }
}

#[test]
fn mistakes_are_found_where_they_are() {
    for marked in INVALID_STATEMENTS.iter().map(|statements| in_method(statements)) {
        let error = CompilationUnit(&marked.replace('‸', "")).err();
        assert_eq!(error.map(|error| error.span().start), marked.find('‸'), "{marked}");
    }
}

/// The text of each use of `rule` in some statements.
fn uses(rule: Rule, statements: &str) -> Vec<String> {
    let source = in_method(statements);
    let tree = CompilationUnit(&source).unwrap();
    let nodes = tree.root().walk().filter(|(node, _)| node.rule() == Some(rule));
    nodes.map(|(node, _)| node.text().to_owned()).collect()
}

#[test]
fn trees_have_the_specifications_rules() {
    assert_eq!(uses(Rule::IfThenElseStatement, "if (a) if (b) ; else ;"), ["if (b) ; else ;"]);
    assert_eq!(
        uses(Rule::CastExpression, "x = (a) - (b) (c) + (int) -d;"),
        ["(b) (c)", "(int) -d"]
    );
    assert_eq!(uses(Rule::TypeArguments, "A<B<C>> d = e < f >> g;"), ["<B<C>>", "<C>"]);
    assert_eq!(uses(Rule::AmbiguousName, "x = a.b.c;"), ["a.b", "a"]);
    assert_eq!(uses(Rule::PackageOrTypeName, "x = a.b.C.class;"), ["a.b", "a"]);
}

#[test]
fn unicode_escapes_are_translated_first() {
    for (source, text) in [
        (r"\u0063l\uuu0061ss", "class"),
        (r"\\u0041 \\\u0041", r"\\u0041 \\A"),
        (r"\u005cu0041", r"\u0041"),
        (r"\ud83d\ude00 \ud83d \n", "😀 \u{fffd} \\n"),
        ("a\x1a", "a"),
    ] {
        assert_eq!(escapes::translate(source), text);
    }
}

#[test]
fn the_command_names_each_faulty_file() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let [valid, invalid] = ["Valid.java", "Invalid.java"].map(|name| folder.join(name));
    fs::write(&valid, "\u{feff}cl\\u0061ss A {}\r\n").unwrap();
    fs::write(&invalid, "class A {\n  int x = ;\n  int y = 1;\n  int z = f(1;\n}").unwrap();
    assert_eq!(printed(example("java").arg(&valid).output().unwrap()), "");
    let output = example("java").args([&invalid, &valid]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("Invalid.java: ").count(), 2);
    assert_refused(output, r#"note: a ")" seems to be missing here"#);
    assert_refused(
        example("java").arg(folder.join("Absent.java")).output().unwrap(),
        "Absent.java",
    );
}

/// A debug build is too slow for the whole JDK, so it takes the modules and a tenth of the rest.
#[test]
#[ignore = "needs LEFTWARD_JAVA"]
fn real_files_parse_and_lose_no_byte() {
    let paths = files::find(&folder("LEFTWARD_JAVA"), "java").unwrap();
    let step = if cfg!(debug_assertions) { 10 } else { 1 };
    let modules = paths.iter().filter(|path| path.ends_with("module-info.java"));
    for path in paths.iter().step_by(step).chain(modules) {
        let source = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
        let source = escapes::translate(&source);
        let tree = CompilationUnit(&source).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        let mut copy = String::new();
        for (leaf, _) in tree.root().walk().filter(|(node, _)| node.token().is_some()) {
            copy.extend(leaf.skipped_before().map(|skipped| skipped.text()));
            copy += leaf.text();
        }
        copy.extend(tree.skipped_at_end().map(|skipped| skipped.text()));
        assert!(copy == source, "{path:?}");
    }
}
