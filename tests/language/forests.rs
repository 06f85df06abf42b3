//! Walking forests. The differential test covers their counts and trees.

use leftward::ErrorKind;

leftward::grammar! {
    #[forest]
    pub mod g {
        skip " ";
        token ID = "[a-z]";
        pub top = "(" sum ")" gap;
        sum = ID > sum "*" sum | sum "?" wide;
        wide = "[" any "]";
        any = any "+" any | ID;
        gap = ();

        pub pairs = pairs pairs "x" | ();
        pub list = list "," ID | ID;
        pub tail = ID "," tail | ID;
    }
}

#[test]
fn nodes_list_their_alternatives() {
    let forest = g::top("( a * b ? [ c + d + e ] ) ").unwrap();
    assert_eq!((forest.count(), forest.root().span()), (Some(2), 0..25));
    let [place] = forest.ambiguities().collect::<Vec<_>>()[..] else {
        panic!("one ambiguous node")
    };
    assert_eq!((place.rule(), place.text()), (Some(g::Rule::any), "c + d + e"));
    let mut ways: Vec<Vec<&str>> =
        place.alternatives().map(|way| way.iter().map(|node| node.text()).collect()).collect();
    ways.sort();
    assert_eq!(ways, [["c", "+", "d + e"], ["c + d", "+", "e"]]);

    let children = forest.root().alternatives().next().unwrap();
    assert_eq!(
        children.iter().map(|node| node.token()).collect::<Vec<_>>(),
        [Some("\"(\""), None, Some("\")\""), None]
    );
    assert_eq!(children[1].alternatives().map(|way| way.len()).collect::<Vec<_>>(), [3]);
    assert_eq!(forest.dot().matches("shape=point").count(), 2);
}

#[test]
fn a_huge_forest_gives_its_first_tree() {
    let text = "x".repeat(100);
    let forest = g::pairs(&text).unwrap();
    assert_eq!(forest.count(), None);
    assert_eq!(forest.trees().next().unwrap().node_count(), 301);
}

#[test]
fn nothing_recurses_on_the_length() {
    let text = vec!["a"; 100_000].join(",");
    for rule in [g::list, g::tail] {
        let forest = rule(&text).unwrap();
        assert_eq!(
            (forest.count(), forest.trees().count(), forest.nodes().count()),
            (Some(1), 1, 299_999)
        );
    }
}

#[test]
fn memory_past_the_limit_is_an_error() {
    assert_eq!(g::pairs(&"x".repeat(5_000)).unwrap_err().kind(), ErrorKind::TooComplex);
}
