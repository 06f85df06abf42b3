use std::fs;

use crate::run::{assert_refused, example, feed, folder, printed};

#[test]
fn keeps_order_and_spelling() {
    let source =
        "\u{feff}{ \"b\": [1, -2.50e+3, [], {}],\r\n \"a\": [null, true, false, \"é\\n\"] }";
    let compact = "{\"b\":[1,-2.50e+3,[],{}],\"a\":[null,true,false,\"é\\n\"]}\n";
    assert_eq!(printed(feed("json", source)), compact);
}

#[test]
fn shows_the_line_of_a_mistake() {
    for mistake in ["[1, 2,]", "{\"a\" 1}", "01", "\"\\x\"", "\"a\tb\"", "[1] 2"] {
        assert_refused(feed("json", format!("\n{mistake}\n")), &mistake[..2]);
    }
    assert_refused(feed("json", ""), "end of input");
}

#[test]
fn names_the_cause_of_an_unreadable_file() {
    assert_refused(example("json").arg("absent.json").output().unwrap(), "absent.json");
    assert_refused(feed("json", b"[\n\"caf\xe9\"]"), "line 2 is not UTF-8");
    assert_refused(feed("json", b"\xff\xfe1\0"), "UTF-16");
}

#[test]
fn takes_any_length_and_refuses_too_much_depth() {
    let long = format!("[{}0]\n", "0,".repeat(1_000_000));
    assert!(printed(feed("json", &long)) == long);

    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth) + "\n";
    assert_eq!(printed(feed("json", nested(500))), nested(500));
    assert_refused(feed("json", nested(1_000_000)), "deep");
    // Whatever the parser accepts must also print and drop.
    for depth in (10..18).map(|power| 1 << power) {
        assert!(matches!(feed("json", nested(depth)).status.code(), Some(0 | 1)), "{depth}");
    }
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn judges_the_json_test_suite() {
    let mut judged = 0;
    for entry in fs::read_dir(folder("LEFTWARD_SHARED").join("data/json-suite")).unwrap() {
        let entry = entry.unwrap();
        let expected = match entry.file_name().as_encoded_bytes() {
            [b'y', b'_', ..] => 0,
            [b'n', b'_', ..] => 1,
            _ => continue,
        };
        let output = example("json").arg(entry.path()).output().unwrap();
        assert_eq!(output.status.code(), Some(expected), "{entry:?}");
        judged += 1;
    }
    assert_eq!(judged, 283);
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn agrees_with_serde_json() {
    let read = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    for name in ["canada.json", "citm_catalog.json", "twitter.json"] {
        let path = folder("LEFTWARD_SHARED").join("data/json").join(name);
        let ours = printed(example("json").arg(&path).output().unwrap());
        assert!(read(&ours) == read(&fs::read_to_string(path).unwrap()), "{name}");
    }
}
