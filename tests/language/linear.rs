//! Input on which a careless lexer, scan, engine or recovery takes quadratic time.
//!
//! Valgrind counts the instructions of each case at two lengths. That sees generated code and the
//! runtime alike, and gives the same counts however busy the machine is.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use leftward::grammar;

const SHORT: usize = 500;
const LONG: usize = 8 * SHORT;

/// Linear work grows 8 times from one length to the other, and quadratic work 64 times. Vectors
/// that double, and searches that halve, need a little room.
const MOST_GROWTH: f64 = 14.0;

grammar! {
    pub mod runs {
        token RUN = "a*b";
        pub count -> (usize, usize) = long:RUN* short:"a"* { (long.len(), short.len()) };
    }

    pub mod comments {
        skip r"/\*([^*]|\*+[^*/])*\*+/";
        skip " ";
        pub count -> usize = all:("/" "*")* { all.len() };
    }

    #[raw]
    pub mod raw {
        token RUN = "a*b";
        token REST = "[ac]+";
        pub failing -> usize = all:(RUN | "a")* { all.len() };
        pub unused -> usize = all:(REST "!" | "c")* { all.len() };
    }

    pub mod ahead {
        token RUN = "(éé)*b";
        pub scanned -> u8 = one+ RUN { 1 } | other+ "." { 2 };
        one = "é";
        other = "é";
        pub tested -> usize = all:(!RUN "é")* { all.len() };
    }

    pub mod soft {
        token WORD = "a[ab]+";
        soft WORD;
        pub count -> usize = all:"a"* { all.len() };
    }

    pub mod doubts {
        token ID = "[a-z]";
        pub names -> u8 = path "!" { 1 } | field "?" { 2 };
        path = ID | path "." ID;
        field = ID | field "." ID;
        pub nested -> usize = command inner:brackets "!" { inner } | function inner:brackets "?" { inner };
        command = ID;
        function = ID;
        brackets -> usize = "(" inner:nested? ")" { inner.map_or(1, |depth| depth + 1) };
        pub mirrors -> usize = all:(mirror ";")* { all.len() };
        mirror = "<" mirror "<" | ();
    }

    #[tree]
    #[recover]
    #[allow(ambiguous)]
    pub mod code {
        skip r"[ \n]+";
        token ID = "[a-z]+";
        pub block = statement*;
        #[prefix] pub start = statement*;
        statement = ID "=" e ";" | "if" statement | "if" statement "else" statement;
        e = ID | "(" e ")" > #[right] e "^" e > e "+" e;
    }

    #[forest]
    pub mod readings {
        pub left = left "x" | ();
    }
}

/// It is given a length, and checks its own results.
type Case = fn(usize);

const CASES: &[(&str, Case)] = &[
    ("a pattern that fails at the end of a run", |n| {
        assert_eq!(runs::count(&format!("aab{}", "a".repeat(n))).unwrap(), (1, n));
        assert_eq!(runs::count(&("a".repeat(n) + "?")).unwrap_err().span().start, n);
    }),
    ("comments that are not closed", |n| {
        assert_eq!(comments::count(&"/* ".repeat(n)).unwrap(), n);
        assert_eq!(comments::count(&("/* ".repeat(n) + "?")).unwrap_err().span().start, 3 * n);
    }),
    ("raw tokens that fail", |n| assert_eq!(raw::failing(&"a".repeat(n)).unwrap(), n)),
    ("raw tokens that lead nowhere", |n| assert_eq!(raw::unused(&"c".repeat(n)).unwrap(), n)),
    ("a soft token that is read a character at a time", |n| {
        assert_eq!(soft::count(&"a".repeat(n)).unwrap(), n);
        assert_eq!(soft::count(&("a".repeat(n) + "b")).unwrap_err().span().start, n);
    }),
    ("a scan that meets such a pattern", |n| {
        assert_eq!(ahead::scanned(&("é".repeat(n) + ".")).unwrap(), 2);
    }),
    ("a test for such a pattern", |n| assert_eq!(ahead::tested(&"é".repeat(n)).unwrap(), n)),
    ("a long name whose kind shows at its end", |n| {
        assert_eq!(doubts::names(&("a.".repeat(n) + "a?")).unwrap(), 2);
    }),
    ("scans over brackets, each inside the last", |n| {
        assert_eq!(doubts::nested(&("f(".repeat(n / 2) + &")?".repeat(n / 2))).unwrap(), n / 2);
    }),
    ("many choices for the fallback", |n| {
        assert_eq!(doubts::mirrors(&"<<<<;".repeat(n / 10)).unwrap(), n / 10);
    }),
    ("a dangling else after many ifs", |n| {
        assert!(code::block(&("if ".repeat(n / 2) + "a = b; else a = c;")).is_ok());
    }),
    ("an error after a chain that groups to the right", |n| {
        let text = format!("a = {};", "a ^ ".repeat(n / 2));
        assert_eq!(code::block(&text).unwrap_err().span().start, text.len() - 1);
    }),
    ("a prefix", |n| {
        assert_eq!(code::start(&("a = b;".repeat(n / 4) + "}")).unwrap().1, 6 * (n / 4));
    }),
    ("recovery from an error in each line", |n| {
        let text = "a = b; a = (b; a = b;\n".repeat(n / 50);
        assert_eq!(code::recover::block(&text).errors.len(), n / 50);
    }),
    ("recovery from brackets that are never closed", |n| {
        let text = format!("a = {}b", "(".repeat(n / 4));
        assert_eq!(code::recover::block(&text).errors.len(), 1);
    }),
    ("the parent and the siblings of every node, in a wide tree and a deep one", |n| {
        for text in ["a=b;".repeat(n / 4), format!("a={}b;", "b+".repeat(n / 4))] {
            let tree = code::block(&text).unwrap();
            for (node, _) in tree.root().walk().skip(1) {
                assert!(node.parent().unwrap().span().end >= node.span().end);
                assert!(node.next_sibling().is_none_or(|it| it.previous_sibling() == Some(node)));
            }
        }
    }),
    ("a forest with one tree", |n| {
        assert_eq!(readings::left(&"x".repeat(n / 2)).unwrap().count(), Some(1));
    }),
];

/// Shows that the count notices quadratic work beside a parse.
fn quadratic(n: usize) {
    let text = "a".repeat(n);
    (0..n).step_by(8).for_each(|start| assert!(text[start..].bytes().all(|it| it == b'a')));
    assert_eq!(runs::count(&text).unwrap(), (0, n));
}

/// Valgrind writes a file for each call of this.
#[inline(never)]
fn counted_by_valgrind(case: Case, length: usize) {
    case(black_box(length));
}

#[test]
fn each_case_gives_its_result() {
    for case in CASES.iter().map(|&(_, case)| case).chain([quadratic as Case]) {
        counted_by_valgrind(case, SHORT);
        counted_by_valgrind(case, LONG);
    }
}

#[test]
#[ignore = "needs valgrind"]
fn the_work_of_each_case_is_linear() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("linear");
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    let function = concat!(module_path!(), "::counted_by_valgrind");
    let output = Command::new("valgrind")
        .args(["--tool=callgrind", "--callgrind-out-file=counts"])
        .args([format!("--zero-before={function}"), format!("--dump-after={function}")])
        .arg(env::current_exe().unwrap())
        .args(["--exact", "linear::each_case_gives_its_result"])
        .current_dir(&folder)
        .output()
        .expect("valgrind");
    assert!(output.status.success(), "{output:?}");

    let count = |call: usize| -> f64 {
        let file = fs::read_to_string(folder.join(format!("counts.{call}"))).unwrap();
        file.lines().find_map(|line| line.strip_prefix("totals: ")).unwrap().parse().unwrap()
    };
    let growth = |case: usize| count(2 * case + 2) / count(2 * case + 1);
    let mut too_steep: Vec<&str> = Vec::new();
    for (case, (name, _)) in CASES.iter().enumerate() {
        println!("{:5.1} times: {name}", growth(case));
        too_steep.extend((growth(case) > MOST_GROWTH).then_some(*name));
    }
    assert!(growth(CASES.len()) > MOST_GROWTH, "quadratic work went unnoticed");
    assert!(too_steep.is_empty(), "not linear: {too_steep:?}");
}
