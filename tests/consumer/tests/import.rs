//! Another crate imports the library's grammar, and knows both it and leftward by other names.

#![deny(warnings)]

extern crate consumer as library;

renamed::grammar! {
    #[leftward(crate = renamed)]
    mod dialect {
        import library::lengths;
        length |= "none" { 0 };
    }
}

#[test]
fn imported_actions_still_reach_their_own_crate() {
    assert_eq!(dialect::total("abc + none + de"), Ok(5));
    assert_eq!(library::lengths::total("abc + none"), Ok(7));
}
