//! Expansions, formatted, in `snapshots/`. `LEFTWARD_BLESS=1` renews them.

use std::path::Path;

fn check(name: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots");
    let grammar = std::fs::read_to_string(folder.join(format!("{name}.grammar"))).unwrap();
    let mut file: syn::File = syn::parse_str(&super::expand(&grammar)).unwrap();
    let syn::Item::Mod(syn::ItemMod { content: Some((_, mut items)), .. }) = file.items.remove(0)
    else {
        panic!("the expansion is a module");
    };
    // The tables are only numbers.
    for item in &mut items {
        if let syn::Item::Const(syn::ItemConst { expr, .. }) = item
            && let syn::Expr::Block(parser) = &mut **expr
        {
            parser.block.stmts.retain(|it| !matches!(it, syn::Stmt::Item(syn::Item::Static(_))));
        }
    }
    file.items = items;
    let (path, actual) = (folder.join(format!("{name}.expanded")), prettyplease::unparse(&file));
    if std::env::var_os("LEFTWARD_BLESS").is_some() {
        std::fs::write(&path, &actual).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap().replace("\r\n", "\n"), actual);
}

#[test]
#[cfg_attr(any(feature = "trace", feature = "profile"), ignore = "these add to the expansion")]
fn each_kind_of_recursion_is_a_loop() {
    for name in ["calculator", "direct", "indirect", "right"] {
        check(name);
    }
}
