//! The language server, driven over its standard input and output as an editor would.

use serde_json::{Value, json};

use crate::run::{example, pipe, printed};

const URI: &str = "file:///a.script";

/// Sends each of `messages` between the opening and the closing of a session, and gives the replies to
/// them. Those about the document itself are notifications, and the others requests.
fn session(messages: &[(&str, Value)]) -> Vec<Value> {
    let opening = [("initialize", json!({ "capabilities": {} })), ("initialized", json!({}))];
    let closing = [("shutdown", Value::Null), ("exit", Value::Null)];
    let mut input = String::new();
    for (id, (method, params)) in opening.iter().chain(messages).chain(&closing).enumerate() {
        let mut message = json!({ "jsonrpc": "2.0", "method": method, "params": params });
        if !matches!(*method, "initialized" | "exit") && !method.contains("/did") {
            message["id"] = id.into();
        }
        input += &format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len());
    }
    let output = printed(pipe(&mut example("lsp"), input));
    let bodies =
        output.split("Content-Length: ").skip(1).map(|it| it.split_once("\r\n\r\n").unwrap().1);
    let replies: Vec<Value> = bodies.map(|body| serde_json::from_str(body).unwrap()).collect();
    assert_eq!(replies[0]["result"]["capabilities"]["positionEncoding"], "utf-16");
    replies[1..replies.len() - 1].to_vec()
}

fn open(text: &str) -> (&'static str, Value) {
    let file = json!({ "uri": URI, "languageId": "script", "version": 1, "text": text });
    ("textDocument/didOpen", json!({ "textDocument": file }))
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[test]
fn an_error_has_a_place_in_utf16_and_a_quick_fix() {
    let text = "fn f() {\r\n    f(\"😀é\", g(1);\r\n}\r\n";
    let file = json!({ "uri": URI, "version": 2 });
    let replies = session(&[
        open(text),
        (
            "textDocument/codeAction",
            json!({ "textDocument": file, "range": range(1, 17, 17), "context": { "diagnostics": [] } }),
        ),
        (
            "textDocument/didChange",
            json!({ "textDocument": file, "contentChanges": [{ "text": "fn f() {}" }] }),
        ),
    ]);
    let diagnostics = &replies[0]["params"]["diagnostics"];
    assert_eq!(each(diagnostics, "range"), json!([range(1, 17, 18), range(1, 13, 14)]));
    assert_eq!(diagnostics[1]["message"], "there is no function `g`");
    let fix = &replies[1]["result"][0];
    assert_eq!(fix["title"], "Insert `)`");
    assert_eq!(fix["edit"]["changes"][URI], json!([{ "range": range(1, 17, 17), "newText": ")" }]));
    assert_eq!(replies[2]["params"]["diagnostics"], json!([]));
}

#[test]
fn a_half_typed_function_has_completions_and_symbols() {
    let text = "fn área(w) {\n    let h = 2;\n    let a = \"😀\" + á\nfn other(x) { } // é\n";
    let complete = |line: u32, character: u32| {
        let position = json!({ "line": line, "character": character });
        ("textDocument/completion", json!({ "textDocument": { "uri": URI }, "position": position }))
    };
    let symbols = ("textDocument/documentSymbol", json!({ "textDocument": { "uri": URI } }));
    let replies = session(&[open(text), complete(2, 20), complete(1, 5), complete(3, 99), symbols]);
    assert_eq!(each(&replies[1]["result"], "label"), json!(["other", "área", "h", "w"]));
    assert_eq!(replies[1]["result"][0]["textEdit"]["range"], range(2, 19, 20));
    assert_eq!(
        each(&replies[2]["result"], "label"),
        json!(["if", "let", "return", "other", "área", "w"])
    );
    assert_eq!(replies[3]["result"], json!([]));
    assert_eq!(each(&replies[4]["result"], "name"), json!(["área", "other"]));
    assert_eq!(each(&replies[4]["result"][0]["children"], "name"), json!(["h", "a"]));
}

#[test]
fn a_wrong_request_is_refused_and_the_server_goes_on() {
    let closed = json!({ "textDocument": { "uri": "file:///closed" } });
    let replies = session(&[
        ("textDocument/hover", json!({})),
        ("textDocument/completion", json!({})),
        ("textDocument/documentSymbol", closed),
    ]);
    assert_eq!([&replies[0]["error"]["code"], &replies[1]["error"]["code"]], [-32601, -32602]);
    assert_eq!(replies[2].get("result"), Some(&Value::Null));
}
