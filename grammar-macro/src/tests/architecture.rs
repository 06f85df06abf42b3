//! The grammar that `docs/architecture.md` follows through the stages is `snapshots/direct.grammar`.
//! The planner's own tests check the two blocks between the grammar and the machine.

use std::path::Path;

fn read(path: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    std::fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

fn words(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn the_page_shows_the_real_grammar_machine_and_rust() {
    let page = read("../docs/architecture.md");
    let blocks =
        Vec::from_iter(page.split("```text\n").skip(1).filter_map(|it| it.split("```").next()));
    let [grammar, _, _, machine, rust] = blocks[..] else { panic!("the page has five blocks") };
    let expansion = read("snapshots/direct.expanded");
    assert!(words(&read("snapshots/direct.grammar")).contains(&words(grammar)));
    assert!(expansion.contains(&format!("{machine:?}")), "the machine is outdated");
    assert!(words(&expansion).contains(&words(rust)), "the Rust is outdated");
}
