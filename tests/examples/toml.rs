use std::fs;

use serde_json::{Value, json};

use crate::files;
use crate::run::{assert_refused, example, feed, folder, printed};

fn read(source: &str) -> Value {
    serde_json::from_str(&printed(feed("toml", source))).unwrap()
}

fn scalar(kind: &str, value: &str) -> Value {
    json!({ "type": kind, "value": value })
}

#[test]
fn the_same_text_is_a_key_or_a_value_by_its_place() {
    assert_eq!(
        read("\u{feff}true = true\r\n1.5 = 1.5 # 2\n1979-05-27 = 1979-05-27 # 07:32\n0x1 = 0x1_f"),
        json!({
            "true": scalar("bool", "true"),
            "1": { "5": scalar("float", "1.5") },
            "1979-05-27": scalar("date-local", "1979-05-27"),
            "0x1": scalar("integer", "31"),
        })
    );
}

#[test]
fn scalars_have_their_values() {
    for (text, kind, value) in [
        (r#""\e\x41\u00e9\\n # ""#, "string", "\x1bAé\\n # "),
        ("\"\"\"\r\na\\ \n\n b\"\"\"\"\"", "string", "ab\"\""),
        ("''''a'\\n'''", "string", "'a'\\n"),
        ("-9_223_372_036_854_775_808", "integer", "-9223372036854775808"),
        ("-1_0E-1", "float", "-1.0"),
        ("2000-02-29 07:32-00:30", "datetime", "2000-02-29T07:32:00-00:30"),
        ("23:59:60.5", "time-local", "23:59:60.5"),
    ] {
        assert_eq!(read(&format!("a = {text}"))["a"], scalar(kind, value));
    }
}

#[test]
fn headers_and_dotted_keys_build_tables() {
    let one = scalar("integer", "1");
    assert_eq!(
        read("[[a.b]]\n[a.b.c]\n[[ a . 'b' ]]\nd.e = [1, [], { f.g = 1,\n},]\n[a]\nh = 1"),
        json!({ "a": { "b": [{ "c": {} }, { "d": { "e": [one, [], { "f": { "g": one } }] } }], "h": one } })
    );
}

#[test]
fn mistakes_have_a_cause_and_a_place() {
    for (source, message) in [
        ("a = 1\na = 2", "line 2, column 1: \"a\" is already defined"),
        ("[a]\n[a]", "line 2, column 1: \"a\" is already defined"),
        ("a = {}\n[a.b]", "cannot be added to"),
        ("a = 01\n", "line 1, column 7"),
        ("a = 1900-02-29", "column 5: there is no such day"),
        ("a = 9223372036854775808", "does not fit"),
        ("a = 1e999", "too large"),
        (r#"a = "\ud800""#, "U+d800 is not a character"),
    ] {
        assert_refused(feed("toml", source), message);
    }
}

#[test]
fn takes_any_length_and_refuses_too_much_depth() {
    let long = read(&format!("a = [{}]", "'', ".repeat(50_000)));
    assert_eq!(long["a"].as_array().unwrap().len(), 50_000);
    for (open, close) in [("[", "]"), ("{ a.a = ", "}")] {
        let nested = |depth| format!("a = {}1{}", open.repeat(depth), close.repeat(depth));
        printed(feed("toml", nested(64)));
        assert_refused(feed("toml", nested(20_000)), "deep");
    }
    assert_refused(feed("toml", format!("[{}a]", "a.".repeat(20_000))), "deep");
}

/// Spells each float, and each fraction of a second, in one way.
fn normalise(value: &mut Value) {
    match value {
        Value::Object(object) if object.get("type") == Some(&json!("float")) => {
            let number: f64 = object["value"].as_str().unwrap().parse().unwrap();
            object["value"] = number.to_string().into();
        }
        Value::Object(object)
            if object
                .get("type")
                .and_then(Value::as_str)
                .is_some_and(|kind| kind.contains("time")) =>
        {
            if let Some((whole, rest)) = object["value"].as_str().unwrap().split_once('.') {
                let (fraction, offset) =
                    rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
                object["value"] =
                    format!("{whole}.{}{offset}", fraction.trim_end_matches('0')).into();
            }
        }
        Value::Object(object) => object.values_mut().for_each(normalise),
        Value::Array(items) => items.iter_mut().for_each(normalise),
        _ => {}
    }
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn gives_the_value_of_every_valid_file_of_toml_test() {
    let paths = files::find(&folder("LEFTWARD_SHARED").join("data/toml/valid"), "toml").unwrap();
    for path in &paths {
        let ours = printed(example("toml").arg(path).output().unwrap());
        let expected = fs::read_to_string(path.with_extension("json")).unwrap();
        let mut values = [ours, expected].map(|text| serde_json::from_str(&text).unwrap());
        values.iter_mut().for_each(normalise);
        assert_eq!(values[0], values[1], "{path:?}");
    }
    assert_eq!(paths.len(), 220);
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn refuses_every_invalid_file_of_toml_test() {
    let paths = files::find(&folder("LEFTWARD_SHARED").join("data/toml/invalid"), "toml").unwrap();
    for path in &paths {
        assert_eq!(example("toml").arg(path).output().unwrap().status.code(), Some(1), "{path:?}");
    }
    assert_eq!(paths.len(), 492);
}
