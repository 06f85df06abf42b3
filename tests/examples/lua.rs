#[path = "../../examples/lua/grammar.rs"]
mod grammar;

use std::fs;
use std::ops::Range;
use std::path::Path;
use std::process::{Command, Output};

use leftward::{ErrorKind, Node};

use crate::files;
use crate::run::{assert_refused, example, folder, pipe, printed};
use grammar::lua::{self, Rule};

const VALID: &[&str] = &[
    "",
    "a.b[c]:d'e'.f{g}(h).i, (j).k = 1, 2",
    "(f)() ; ('x'):rep(2)",
    "local a <const>, b <close> = 1, nil",
    "for i = 1, 2, 3 do break end for k, v in f, s do goto l ::l:: end",
    "if a then elseif b then else end while a do end repeat local x until x",
    "function a.b:c(d, ...) return ...; end local function f(...) end",
    "t = { a, b = 1, [c] = 2; d.e, f(), }",
    "n = 3. + .5 + 1e-2 + 0xA.8p+1 + 0x.1 + 0xe+1",
    r#"s = '\'\255\0011\x4a\u{7FFFFFFF}\\' .. "\"""#,
    "s = 'a\\z \n b\\\r\nc'",
    "s = [==[ ]] ]=] ]==] --[=[ ]]\n ]=] --[= no bracket\n--",
];

const INVALID: &[&str] = &[
    "a",
    "a.b",
    "f() = 1",
    "(a) = 1",
    "a:b = 1",
    "a = f\n(g).x = 1",
    "return 1 f()",
    "t = {,}",
    "n = 3x = 1",
    "n = 1..2",
    "s = 'a\nb'",
    r"s = '\256'",
    r"s = '\q'",
    r"s = '\x4'",
    r"s = '\u{80000000}'",
    "s = [=[ ]]",
    "--[[ open",
    "é = 1",
];

/// All the nodes that `keep` accepts, parents first and from left to right.
fn spans(source: &str, keep: impl Fn(&Node<Rule>) -> bool) -> Vec<Range<usize>> {
    let tree = lua::chunk(source).unwrap();
    let mut found = Vec::new();
    let mut pending = vec![tree.root()];
    while let Some(node) = pending.pop() {
        found.extend(keep(&node).then(|| node.span()));
        let children: Vec<_> = node.children().collect();
        pending.extend(children.into_iter().rev());
    }
    found
}

fn texts(source: &str, keep: impl Fn(&Node<Rule>) -> bool) -> Vec<&str> {
    spans(source, keep).into_iter().map(|span| &source[span]).collect()
}

#[test]
fn judges_each_form() {
    for source in VALID {
        assert!(lua::chunk(source).is_ok(), "{source}");
    }
    for source in INVALID {
        assert!(lua::chunk(source).is_err(), "{source}");
    }
}

#[test]
fn groups_operators_as_the_manual_does() {
    let operation =
        |node: &Node<Rule>| node.rule() == Some(Rule::exp) && node.children().count() > 1;
    assert_eq!(texts("x = -a^-b^c", operation), ["-a^-b^c", "a^-b^c", "-b^c", "b^c"]);
    assert_eq!(texts("x = a..b..c-d-e", operation), ["a..b..c-d-e", "b..c-d-e", "c-d-e", "c-d"]);
}

#[test]
fn a_parenthesis_carries_a_call_on() {
    let statement = |node: &Node<Rule>| node.rule() == Some(Rule::stat);
    assert_eq!(texts("a = b (f)() f() (g)()", statement), ["a = b (f)()", "f() (g)()"]);
}

#[test]
fn no_choice_uses_the_fallback() {
    assert!(!lua::REWRITTEN.contains("fallback"), "{}", lua::REWRITTEN);
}

#[test]
fn takes_long_chains_and_refuses_too_much_depth() {
    assert!(
        lua::chunk(&format!("a{} = b{}", ".b()[c]".repeat(50_000), "..b".repeat(50_000))).is_ok()
    );
    let deep = format!("a = {}", "{".repeat(1_000_000));
    assert_eq!(lua::chunk(&deep).err().map(|error| error.kind()), Some(ErrorKind::TooDeep));
}

#[test]
fn the_command_checks_every_file() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    fs::write(scratch.join("good.lua"), b"#!/usr/bin/lua\nprint('caf\xe9') -- \xff\n").unwrap();
    fs::write(scratch.join("bad.lua"), "#!/usr/bin/lua\nx = = 1\n").unwrap();
    fs::write(scratch.join("wide.lua"), b"\xff\xfe;\0").unwrap();
    let check = |files: &[&str]| example("lua").current_dir(scratch).args(files).output().unwrap();
    assert_eq!(printed(check(&["good.lua"])), "");
    assert_refused(check(&["bad.lua", "good.lua"]), "x = = 1");
    assert_refused(check(&["good.lua", "absent.lua"]), "absent.lua");
    assert_refused(check(&["wide.lua"]), "UTF-16");
    fs::write(scratch.join("worse.lua"), "f(1\nlocal x = 2\nif x\n  g()\nend\n").unwrap();
    assert_refused(check(&["worse.lua"]), r#"note: a ")" seems to be missing"#);
    assert_refused(check(&["worse.lua"]), r#"note: a "then" seems to be missing"#);
}

fn luac(source: &str) -> Output {
    pipe(Command::new("luac5.4").args(["-p", "-"]), source)
}

#[test]
#[ignore = "needs luac5.4"]
fn luac_confirms_the_forms() {
    for source in VALID.iter().chain(INVALID) {
        assert_eq!(luac(source).status.success(), VALID.contains(source), "{source}");
    }
}

/// luac's complaints that are not about syntax. It stops at one, which leaves the syntax unjudged.
const BEYOND_SYNTAX: &[&str] = &[
    "break outside",
    "outside a vararg function",
    "no visible label",
    "already defined",
    "jumps into the scope",
    "const variable",
    "unknown attribute",
];

#[test]
#[ignore = "needs luac5.4 and LEFTWARD_LUA"]
fn agrees_with_luac_on_real_files_whole_and_with_a_token_cut() {
    const CUTS_PER_FILE: usize = 40;
    let paths = files::find(&folder("LEFTWARD_LUA"), "lua").unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut accepted, mut rejected, mut unjudged) = (0, 0, 0);
    for path in &paths {
        let whole = grammar::decode(&fs::read(path).unwrap());
        let mut cuts = vec![Range::default()];
        if lua::chunk(&whole).is_ok() {
            let mut tokens = spans(&whole, |node| node.token().is_some());
            rng.shuffle(&mut tokens);
            cuts.extend(tokens.into_iter().take(CUTS_PER_FILE));
        }
        for cut in cuts {
            let source = format!("{} {}", &whole[..cut.start], &whole[cut.end..]);
            let complaint = String::from_utf8_lossy(&luac(&source).stderr).into_owned();
            let context = format!("{} without bytes {cut:?}; luac: {complaint}", path.display());
            if BEYOND_SYNTAX.iter().any(|part| complaint.contains(part)) {
                unjudged += 1;
            } else if let Err(error) = lua::chunk(&source) {
                // luac gives the line on which the offending token ends.
                let line = source[..error.span().end].split('\n').count();
                assert!(complaint.contains(&format!("stdin:{line}:")), "{error}; {context}");
                rejected += 1;
            } else {
                assert!(complaint.is_empty(), "{context}");
                accepted += 1;
            }
        }
    }
    println!(
        "{} files: {accepted} accepted, {rejected} rejected, {unjudged} unjudged",
        paths.len()
    );
    assert!(accepted > 0 && rejected > unjudged);
}
