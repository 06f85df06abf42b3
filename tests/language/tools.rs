//! What tools need of trees: skipped text, navigation, `#[hidden]` and `#[collapse]`.

use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use leftward::Tree;

leftward::grammar! {
    #[tree]
    pub mod calls {
        skip r"\s+";
        skip LINE = r"#[^\n]*";
        skip BLOCK = r"<+" => |open, rest| Some(rest.find(&">".repeat(open.len()))? + open.len());
        token ID = "[a-z]+";
        pub all = call*;
        call = tag call "(" list<name> ")" | name;
        tag = ();
        #[hidden] list<X> = X ** ",";
        name = ID;
    }

    #[tree]
    #[collapse]
    pub mod layers {
        token ID = "[a-z]";
        pub sum = product | sum "+" product;
        product = atom | product "*" atom;
        #[hidden] pub atom = name | "(" sum ")" | "-" atom;
        name = ID;
    }

    #[forest]
    pub mod readings {
        skip SPACE = " +";
        #[collapse] pub e = e operator e | x;
        #[hidden] operator = "+";
        x = "x";
    }

    #[tree]
    pub mod strings {
        skip SPACE = " +";
        skip COMMENT = "#[a-z]*";
        token ID = "[a-z]+";
        token PLAIN = "[^'{]+";
        token DIGIT = "[0-9]";
        pub all = item*;
        #[prefix] pub first = item;
        item = ID | string | "<" digits ">" | "(" words ")";
        #[raw] string = "'" (PLAIN | "{" item "}")* "'";
        #[raw] #[text] digits = DIGIT*;
        #[text] words = ID+;
    }

    #[tree]
    pub mod own {
        extern char;
        skip '_';
        skip COMMENT = '#';
        token X = 'x';
        pub all = X*;
    }
}

/// The tokens, and each skipped piece as `[name:text]`.
fn pieces<R: Copy>(tree: &Tree<'_, R>) -> String {
    let show = |piece: leftward::Skipped<'_>| {
        assert_eq!(piece.span().len(), piece.text().len());
        format!("[{}:{}]", piece.name().unwrap_or(""), piece.text())
    };
    let mut shown = String::new();
    for (leaf, _) in tree.root().walk().filter(|(node, _)| node.token().is_some()) {
        shown.extend(leaf.skipped_before().map(show));
        shown += leaf.text();
    }
    shown.extend(tree.skipped_at_end().map(show));
    shown
}

#[test]
fn skipped_text_comes_in_named_pieces() {
    let tree = calls::all("\u{feff} f <a><<>b>>( ) # é\n g()() ").unwrap();
    assert_eq!(
        pieces(&tree),
        "[:\u{feff}][: ]f[: ][BLOCK:<a>][BLOCK:<<>b>>]([: ])[: ][LINE:# é][:\n ]g()()[: ]"
    );
    let second = tree.root().children().nth(1).unwrap();
    let spans: Vec<_> = second.skipped_before().map(|piece| piece.span()).collect();
    assert_eq!(spans, [18..19, 19..23, 23..25]);
    assert_eq!(second.child(calls::Rule::tag).unwrap().skipped_before().count(), 0);
    assert_eq!(pieces(&calls::all(" #").unwrap()), "[: ][LINE:#]");
    assert_eq!(pieces(&calls::all("").unwrap()), "");
}

#[test]
fn what_a_raw_or_text_rule_matches_is_no_piece() {
    for (text, expected) in [
        (
            " ' #a { #b c } ' ",
            "[SPACE: ]' #a {[SPACE: ][COMMENT:#b][SPACE: ]c[SPACE: ]} '[SPACE: ]",
        ),
        ("< 12 >< ><>", "<[SPACE: ]12[SPACE: ]><[SPACE: ]><>"),
        ("( a #b c )", "([SPACE: ]a #b c[SPACE: ])"),
        ("\u{feff}''", "[:\u{feff}]''"),
    ] {
        assert_eq!(pieces(&strings::all(text).unwrap()), expected);
    }
}

#[test]
fn the_tree_of_a_prefix_ends_with_its_last_token() {
    let (tree, end) = strings::first(" a #b €").unwrap();
    assert_eq!((&*pieces(&tree), end), ("[SPACE: ]a", 2));
}

#[test]
fn what_the_users_lexer_drops_is_a_piece_without_a_name() {
    let text = " x__ #x  #";
    let tokens = text.char_indices().filter(|&(_, c)| c != ' ').map(|(at, c)| (c, at..at + 1));
    assert_eq!(
        pieces(&own::all(text, tokens).unwrap()),
        "[: ]x[:_][:_][: ][COMMENT:#]x[:  ][COMMENT:#]"
    );
}

#[test]
fn spans_out_of_order_cause_no_panic() {
    let tokens = [('x', 3..4), ('#', 0..9), ('x', 0..1), ('_', Range { start: 2, end: 1 })];
    let tree = own::all("xé x", tokens).unwrap();
    assert_eq!(tree.root().children().len(), 2);
    assert!(pieces(&tree).contains("xé"));
    assert_eq!(tree.covering(0..5), None);
}

#[test]
fn a_module_collapses_and_a_hidden_root_stays() {
    let tree = layers::sum("a*(b)").unwrap();
    assert_eq!(tree.to_string(), r#"(product (name "a") "*" "(" (name "b") ")")"#);
    assert_eq!(layers::atom("--a").unwrap().to_string(), r#"(atom "-" "-" (name "a"))"#);
    assert_eq!(
        calls::all("f(a,b)").unwrap().to_string(),
        r#"(all (call (tag) (call (name "f")) "(" (name "a") "," (name "b") ")"))"#
    );
}

#[test]
fn a_forests_trees_are_shaped_and_keep_skipped_text() {
    let forest = readings::e(" x +x+ x").unwrap();
    let mut trees: Vec<_> = forest.trees().map(|tree| tree.to_string().replace('"', "")).collect();
    trees.sort();
    assert_eq!(trees, ["(e (e (x x) + (x x)) + (x x))", "(e (x x) + (e (x x) + (x x)))"]);
    assert!(forest.trees().all(|tree| pieces(&tree) == "[SPACE: ]x[SPACE: ]+x+[SPACE: ]x"));
}

/// Quadratic navigation would take hours here.
#[test]
fn a_wide_or_deep_tree_is_navigated_from_every_node() {
    for text in ["a ".repeat(50_000), format!("a{}", "()".repeat(50_000))] {
        let tree = calls::all(&text).unwrap();
        for (node, _) in tree.root().walk().skip(1) {
            assert!(node.parent().unwrap().span().end >= node.span().end);
            assert!(node.next_sibling().is_none_or(|next| next.previous_sibling() == Some(node)));
            assert!(node.skipped_before().count() <= 1);
            assert!(node.token().is_none() || tree.covering(node.span()) == Some(node));
        }
    }
}

#[test]
fn threads_can_share_a_tree() {
    fn shareable<T: Send + Sync + UnwindSafe + RefUnwindSafe>(value: T) -> T {
        value
    }
    let tree = shareable(layers::sum("a+b").unwrap());
    let above_b = || tree.covering(2..3)?.parent()?.rule();
    let other = std::thread::scope(|scope| scope.spawn(above_b).join().unwrap());
    assert_eq!([other, above_b()], [Some(layers::Rule::name); 2]);
}
