//! The formatter for JSON with comments.

#[path = "../../examples/jsonc/format.rs"]
mod format;
#[path = "../../examples/jsonc/grammar.rs"]
mod grammar;

use crate::run::{feed, printed};

const UNTIDY: &str = r#"// settings
{"a":[1,2,[],{}], // two
/* own line */

"b" /* key */ : {"c":null,/* after */"d":[ // none
]},
// last
}  // end"#;

const TIDY: &str = r#"// settings
{
  "a": [
    1,
    2,
    [],
    {}
  ], // two
  /* own line */

  "b" /* key */: {
    "c": null, /* after */
    "d": [ // none
    ]
  },
  // last
} // end
"#;

fn formatted(source: &str) -> String {
    format::format(source, &grammar::jsonc::recover::document(source).value.unwrap())
}

#[test]
fn comments_keep_their_places() {
    assert_eq!(printed(feed("jsonc", UNTIDY)), TIDY);
    assert_eq!(formatted(TIDY), TIDY);
    assert_eq!([formatted(""), formatted("\u{feff}// a\r\n")], ["", "\u{feff}// a\n"]);
}

#[test]
fn a_broken_file_is_formatted_and_all_its_errors_are_reported() {
    let output = feed("jsonc", r#"{"a":[1 2,3],"b":oops, /* c */ "d":[4"#);
    let expected =
        "{\n  \"a\": [\n    1\n    2,\n    3\n  ],\n  \"b\": oops, /* c */\n  \"d\": [\n    4\n";
    assert_eq!(
        (output.status.code(), &*String::from_utf8_lossy(&output.stdout)),
        (Some(1), expected)
    );
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("error: ").count(), 3);
}

#[test]
fn only_white_space_changes_whatever_the_damage() {
    let solid = |text: &str| String::from_iter(text.split_whitespace());
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut source = UNTIDY.to_owned();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..source.len());
            source.replace_range(
                at..at + rng.usize(..2),
                ["", "]", "{", "\"", ",", "/*", "x"][rng.usize(..7)],
            );
        }
        assert_eq!(solid(&formatted(&source)), solid(&source), "{source}");
    }
}
