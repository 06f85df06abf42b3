//! No name of the user's clashes with generated code. Every identifier of some expansions is defined
//! beside them, as each kind of item in turn, and the result is compiled against the runtime.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use proc_macro2::{TokenStream, TokenTree};

/// Grammars that between them use every part of `emit`. Their own Rust names only `my_...` and `My...`.
const GRAMMARS: &str = r##"
    #[recover]
    mod my_values<'my_a, MyList: MyTrait>(my_list: &'my_a mut MyList, my_count: MyValue) {
        skip r"\s+";
        skip "#" => my_callback;
        token MY_NAME = r"\p{L}+";
        token MY_RISKY = "1*2";
        token MY_ONE = "1";
        soft "if";
        pub my_form -> MyValue
            = my_at:@ my_x:MY_NAME { my_try((my_at, my_x))? }
            | "if" my_all:(MY_ONE | MY_RISKY)* my_pair:(MY_NAME "?" MY_NAME)? ";" { my_make((my_all, my_pair)) }
            | "(" my_all:my_form ** "," ")" { my_make(my_all) }
            | "(" my_all:MY_NAME ** "," ")" "=>" my_x:my_form { my_make((my_all, my_x)) }
            | "[" my_hidden "]" | "<" my_open ">" | "<" my_closed "!"
            > my_x:my_form "+" my_y:my_form { my_make((my_x, my_y)) }
            > "-" my_form;
        my_hidden -> MyValue = my_empty my_x:my_hidden "." { my_x } | "." { MyValue };
        my_empty = { my_make(()) };
        my_open -> MyValue = "{" my_open "}" | "." { MyValue };
        my_closed -> MyValue = "{" my_closed "}" | "." { MyValue };
        pub my_ping -> MyValue = "a" my_pong | "(" my_pong ")" | { MyValue };
        pub my_pong -> MyValue = "b" my_ping | "c" my_pong;
    }
    #[tree] #[recover]
    mod my_tree {
        skip MY_BREAK = "\n";
        skip " ";
        token MY_NAME = "[a-z]+";
        token MY_CHAR = "[^`$]";
        token MY_SPACED = " *[0-9]";
        #[prefix] pub my_form = my_empty my_form "+" !MY_BREAK my_item | my_item &EOF;
        #[collapse] my_item = MY_NAME | my_string | my_word | "(" my_form ")" | my_loose;
        my_empty = ();
        #[raw] my_string = "`" (MY_CHAR | "${" my_form "}" | "$$")* "`";
        #[raw] #[text] my_word = "@" MY_CHAR*<2>;
        #[raw] my_loose = MY_SPACED;
    }
    mod my_raw {
        skip " ";
        token MY_CHAR = "[a-z]";
        #[prefix] pub my_words -> MyValue = my_at:@ my_all:my_word+ "." { my_make((my_at, my_all)) };
        #[raw] #[text] pub my_word = MY_CHAR+ !MY_CHAR;
    }
    #[leftward(limits(small_parser = 0, medium_parser = 0, function_steps = 9, scanner_states = 2))]
    mod my_large {
        token MY_NAME = "([a-z]|_[0-9])+";
        pub my_form -> MyValue = "(" my_x:my_form my_all:MY_NAME* ")" { my_make((my_x, my_all)) } | "if" { MyValue };
    }
    #[forest]
    mod my_forest {
        pub my_form = my_form my_form | "x";
    }
    #[recover]
    mod my_lexed {
        extern MyToken;
        skip MyToken::MySpace;
        token "(" = MyToken::MyOpen;
        token MY_VALUE -> MyValue = MyToken::MyHolder(my_x) => my_x;
        token MY_OTHER = _;
        pub my_form -> MyValue = MY_VALUE | "(" my_x:my_form my_y:MY_OTHER { my_make((my_x, my_y)) };
    }
    #[tree]
    mod my_lexed_tree {
        extern MyToken;
        token MY_ANY = _;
        pub my_form = MY_ANY+;
    }
"##;

const SUPPORT: &str = "
    #![allow(warnings)]
    mod my_support {
        pub struct MyValue;
        pub trait MyTrait {}
        pub enum MyToken { MySpace, MyOpen, MyHolder(MyValue) }
        pub fn my_make<T>(_: T) -> MyValue { MyValue }
        pub fn my_try<T>(_: T) -> Result<MyValue, std::fmt::Error> { Ok(MyValue) }
        pub fn my_callback(_: &str, _: &str) -> Option<usize> { None }
    }
";

/// The identifiers of `code` that a user could define, other than the grammars' own.
fn identifiers(code: &str) -> BTreeSet<String> {
    let (mut words, mut todo) = (BTreeSet::new(), vec![code.parse::<TokenStream>().unwrap()]);
    while let Some(tokens) = todo.pop() {
        for token in tokens {
            match token {
                TokenTree::Group(group) => todo.push(group.stream()),
                TokenTree::Ident(word) => _ = words.insert(word.to_string().replace("r#", "")),
                _ => {}
            }
        }
    }
    words.retain(|word| {
        syn::parse_str::<syn::Ident>(word).is_ok() && !word.to_lowercase().starts_with("my")
    });
    words
}

/// The expansion of `grammars` in a module `name`, beside `items`.
fn beside(name: &str, items: &str, grammars: &str) -> String {
    let code = prettyplease::unparse(&syn::parse_str(&super::expand(grammars)).unwrap());
    format!("mod my_{name} {{\nuse crate::my_support::*;\n{items}\n{code}}}\n")
}

fn program() -> String {
    let words = identifiers(&super::expand(GRAMMARS));
    assert!(["at", "usize", "push", "__rt"].iter().all(|&word| words.contains(word)));
    let each = |item: &str| String::from_iter(words.iter().map(|word| item.replace('@', word)));
    let methods = each("fn @(self) {}");
    let mut program = String::from(SUPPORT);
    for (name, items) in [
        ("structs", each("struct @;")),
        ("variants", format!("enum MyEnum {{ {} }} use MyEnum::*;", each("@(),"))),
        ("statics", each("static @: () = (); mod @ {}")),
        ("constants", each("const @: () = (); trait @ {} macro_rules! @ { (!!) => {} }")),
        ("methods", format!("trait MyAll: Sized {{ {methods} }} impl<MyAny> MyAll for MyAny {{}}")),
    ] {
        program += &beside(name, &items, GRAMMARS);
    }

    // Within a grammar, only `'input` and the names that start with `__` are taken.
    let free =
        Vec::from_iter(words.iter().filter(|word| !word.starts_with("__") && *word != "input"));
    let list = |item: &str| String::from_iter(free.iter().map(|word| item.replace('@', word)));
    let rules = |ty: &str| {
        format!(
            r#"pub my_ping -> {ty} = "a" my_pong | "(" my_pong ")" | my_x:"x" {{ loop {{}} }};
               pub my_pong -> {ty} = "b" my_ping | "c" my_pong;"#
        )
    };
    let (types, lifetimes) = (format!("({})", list("@,")), format!("({})", list("&'@ (),")));
    for (name, items, generics, ty) in [
        ("types", list("pub struct @;"), String::new(), &types),
        ("parameters", String::new(), list("@,"), &types),
        ("lifetimes", String::new(), list("'@,"), &lifetimes),
    ] {
        program += &beside(name, &items, &format!("mod my_g<{generics}> {{ {} }}", rules(ty)));
    }
    program
}

#[test]
#[cfg_attr(
    any(feature = "trace", feature = "profile"),
    ignore = "the runtime is built without these"
)]
fn no_identifier_of_an_expansion_clashes_with_an_item_of_the_users() {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let test = std::env::current_exe().unwrap();
    let folder = test.ancestors().nth(3).unwrap().join("tests/names");
    let manifest = format!(
        "[package]\nname = 'names'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n[workspace]\n\
         [dependencies]\nleftward = {{ package = 'leftward-runtime', path = {:?} }}\n",
        workspace.join("runtime")
    );
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::copy(workspace.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    std::fs::write(folder.join("lib.rs"), program()).unwrap();
    let output = Command::new(env!("CARGO"))
        .args(["check", "--offline", "--message-format=short", "--target-dir=target"])
        .current_dir(&folder)
        .output()
        .unwrap();
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "see emit/hygiene.rs; in {folder:?}:\n{messages}");
}
