//! A large grammar that no fixed lookahead settles, taken as its standard writes it.

mod grammar;

use std::collections::HashSet;
use std::process::Command;

use grammar::c11::{self, Rule};

/// The text of each use of `rule` that has several children, parents first.
fn uses(rule: Rule, source: &str) -> Vec<&str> {
    let tree = c11::translation_unit(source).unwrap_or_else(|e| panic!("{}", e.render(source)));
    let mut found = Vec::new();
    let mut pending = vec![tree.root()];
    while let Some(node) = pending.pop() {
        let children: Vec<_> = node.children().collect();
        if node.rule() == Some(rule) && children.len() > 1 {
            found.push(&source[node.span()]);
        }
        pending.extend(children.into_iter().rev());
    }
    found
}

#[test]
fn tells_casts_from_compound_literals_and_parentheses() {
    let source = "int x = (size_t)-1 + (y)-1 + (int[]){1, 2,}[0] + (long)(pair_t){.a = 1}.a;";
    assert_eq!(uses(Rule::cast_expression, source), ["(size_t)-1", "(long)(pair_t){.a = 1}.a"]);
    assert_eq!(
        uses(Rule::postfix_expression, source),
        ["(int[]){1, 2,}[0]", "(int[]){1, 2,}", "(pair_t){.a = 1}.a", "(pair_t){.a = 1}"]
    );
    assert_eq!(
        uses(Rule::unary_expression, "int x = sizeof (int) * sizeof (int){1} * sizeof (y)[0];"),
        ["sizeof (int)", "sizeof (int){1}", "sizeof (y)[0]"]
    );
}

#[test]
fn tells_abstract_declarators_from_named_ones() {
    let source = "void f(int (*(*)[3])(void), int (*(*g)[*])(), int (size_t));";
    assert_eq!(
        uses(Rule::direct_abstract_declarator, source),
        ["(*(*)[3])(void)", "(*(*)[3])", "(*)[3]", "(*)", "(size_t)"]
    );
    assert_eq!(
        uses(Rule::direct_declarator, source)[1..],
        ["(*(*g)[*])()", "(*(*g)[*])", "(*g)[*]", "(*g)"]
    );
}

#[test]
fn operators_group_as_the_layers_say() {
    let source = "void f() { *a = b += c - d * e - f; }";
    assert_eq!(uses(Rule::additive_expression, source), ["c - d * e - f", "c - d * e"]);
    assert_eq!(
        uses(Rule::assignment_expression, source),
        ["*a = b += c - d * e - f", "b += c - d * e - f"]
    );
}

#[test]
fn settles_the_standards_two_ambiguities_as_it_does() {
    assert_eq!(
        uses(Rule::selection_statement, "void f() { if (a) if (b) c; else d; }"),
        ["if (a) if (b) c; else d;", "if (b) c; else d;"]
    );
    assert_eq!(uses(Rule::atomic_type_specifier, "void f(_Atomic (int));"), ["_Atomic (int)"]);
}

#[test]
fn tells_definitions_from_declarations() {
    let source = "int f(a), g; int h(a, b) int a; char *b; { l: return _Generic(a, default: 0); }";
    assert_eq!(uses(Rule::function_definition, source), [&source[13..]]);
}

#[test]
fn an_error_stands_at_the_first_token_that_cannot_fit() {
    // `@` marks the place.
    for marked in [
        "void f() { a + b @= c; }",
        "void f() { (int)a @= c; }",
        "void f() { a ? b : c @= d; }",
        "void f() { ++(int)@a; }",
        "int x = (int *@y)z;",
        "int x[] = {@};",
        "int (*@)(void);",
        "int f(int, ...@, int);",
        "void f() { if (a) ; else ; @else ; }",
    ] {
        let error = c11::translation_unit(&marked.replace('@', "")).err();
        assert_eq!(error.map(|error| error.span().start), marked.find('@'), "{marked}");
    }
}

/// Makes the first use of each type name an identifier, as it is for a compiler: that use declares it.
fn with_declared_names(source: &str) -> String {
    let is_boundary = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    let mut declared = HashSet::new();
    let mut result = String::new();
    for piece in source.split_inclusive(is_boundary) {
        let word = piece.trim_end_matches(is_boundary);
        let declares = c11::typedef_name(word).is_ok() && declared.insert(word);
        result.extend([word, if declares { "_" } else { "" }, &piece[word.len()..]]);
    }
    result
}

#[test]
#[ignore = "needs gcc and glibc's headers"]
fn parses_a_preprocessed_program_with_its_headers() {
    // Without `__GNUC__`, the headers keep to standard C.
    let output = Command::new("gcc")
        .args(["-E", "-P", "-std=c11", "-U__GNUC__", "-D__builtin_va_list=void*"])
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/c11/program.c"))
        .output()
        .expect("gcc runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let source = with_declared_names(&String::from_utf8(output.stdout).unwrap());
    assert!(uses(Rule::declaration, &source).len() > 500);
    let definitions = uses(Rule::function_definition, &source);
    assert!(definitions.last().unwrap().starts_with("int main(void)"));
}
