//! The steps of an import, with this file in the place of the compiler.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::warnings::{messages_in, says};
use crate::report::Report;
use crate::syntax::{self, Module};

/// The messages about the last of the `modules`, and how many requests it took. Each import is a
/// module's name, perhaps after `crate::`.
fn import(modules: &str) -> (Vec<String>, usize) {
    let modules = syntax::parse(modules.parse().unwrap(), &mut Report::default());
    let answer = |Module { name, source, .. }: &Module| quote!([#name] { #source });
    let importer = modules.last().unwrap();
    let mut answers = answer(importer);
    for requests in 0.. {
        let output: TokenStream = crate::resume(&answers);
        let words = output.clone().into_iter().filter(|token| matches!(token, TokenTree::Ident(_)));
        let words = Vec::from_iter(words.map(|word| word.to_string()));
        if words.first().is_none_or(|first| first != "self") {
            return (messages_in(output), requests);
        }
        let route = words.iter().filter_map(|word| word.strip_prefix("__import")?.parse().ok());
        answers.extend(answer(route.fold(importer, |module, index: usize| {
            let name = module.imports[index].path.clone().into_iter().last().unwrap().to_string();
            modules.iter().find(|other| other.name == name).unwrap()
        })));
    }
    unreachable!()
}

const DIAMOND: &str = r#"
    #[export] mod base { item = "a"; }
    #[export] mod replacing { import crate::base; #[replace] item = "b"; }
    #[export] mod rival { import crate::base; #[replace] item = "c"; }
    #[export] mod adding { import crate::base; item |= fault; }
    #[export] mod redefining { item = "d"; }"#;

fn messages_of(lines: &str) -> Vec<String> {
    import(&format!("{DIAMOND} mod g {{ {lines} pub s = item; }}")).0
}

#[test]
fn two_parts_cannot_define_one_name_unless_their_importer_replaces_both() {
    for imports in ["import replacing; import rival;", "import base; import redefining;"] {
        let found = messages_of(imports);
        assert!(found.len() == 2 && found[0].contains("`item` is defined in both"), "{found:?}");
        assert_eq!(messages_of(&format!(r#"{imports} #[replace] item = "e";"#)), [""; 0]);
    }
}

#[test]
fn an_addition_outlasts_a_replacement_beside_it_but_not_one_above_it() {
    for imports in ["import adding; import replacing;", "import replacing; import adding;"] {
        assert!(messages_of(imports)[0].contains("`fault` is not defined"));
    }
    assert_eq!(messages_of(r#"import adding; #[replace] item = "e";"#), [""; 0]);
}

#[test]
fn a_module_that_many_import_is_asked_for_once() {
    let imports = |count| String::from_iter((0..count).map(|n| format!("import crate::m{n};")));
    let modules = (0..12).map(|n| format!("#[export] mod m{n} {{ {} }}", imports(n)));
    assert_eq!(import(&String::from_iter(modules)), (vec![], 11));
}

#[test]
fn an_addition_is_only_alternatives() {
    for (addition, words) in [
        (r#"pub s |= "b";"#, "no `pub`, type or attribute"),
        (r#"s -> u8 |= "b";"#, "no `pub`, type or attribute"),
        (r#"s |= "b" > s "+" s;"#, "no levels of its own"),
        (r#"s<X> |= "b";"#, "write `s |= ...;`"),
        (r#"t |= "b";"#, "there is no rule `t`"),
    ] {
        says(&format!(r#"pub s = "a"; {addition}"#), &["error: ", words]);
    }
    says(r#"import a::*; pub s = "a";"#, &["error: ", "names one module"]);
}
