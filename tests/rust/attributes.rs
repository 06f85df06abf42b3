//! Attributes, and the conditions that the compiler settles.

leftward::grammar! {
    #[cfg(not(test))]
    mod conditional { pub r = "a"* "a"* undefined; spare = "b"; }

    #[cfg(test)]
    mod conditional {
        #[cfg(not(test))] use nowhere::Nothing;
        #[cfg(not(test))] extern Nothing;
        #[cfg(test)] token NUM = "[0-9]+";
        #[cfg(not(test))] token NUM = Nothing::Number;
        #[cfg_attr(test, cfg_attr(true, display("a word")), allow(unused))] token ID = "[a-z]+";
        #[cfg(feature = "miette")] skip " ";
        #[cfg(not(feature = "miette"))] skip "_";
        #[cfg(false)] soft "if";

        pub value -> i32 = number | #[cfg(false)] "?" gone { Gone::VALUE } | #[cfg(test)] "if" { -1 };
        pub word = ID;
        #[cfg(all(test, not(false)))] number -> i32 = n:NUM { n.parse()? };
        #[cfg_attr(test, cfg(false))] gone -> Gone = "gone" { Gone };
    }

    #[cfg_attr(test, tree, stack_limit(65536), doc(hidden), macro_use)]
    #[cfg_attr(not(test), forest)]
    mod levels {
        pub e = #[cfg(false)] e "!" > "x"
            > #[right] #[cfg(false)] e "**" e | e "^" e
            > #[nonassoc] #[cfg(false)] e "<" e
            > e "-" e;
        pub alone = "x" | alone "-" alone > #[cfg(false)] alone "<" alone;
    }

    mod inside {
        //! The attributes of a module may stand inside it, as does this link to [`twice`].
        #![allow(ambiguous, non_snake_case)]
        #![cfg_attr(test, ignore_case)]

        pub twice -> usize = A:"a"* "a"* { A.len() };
    }

    mod gone { #![cfg(false)] pub r = undefined; }

    mod documented {
        pub r -> u8
            /// The first.
            = "a" { 1 }
            /// The second.
            | "b" { 2 }
            | /// The third.
              "c" { 3 }
            #[cfg(false)]
            | "d" { 4 }
            /// A level.
            #[right]
            > l:r "^" r:r { l.pow(r.into()) };
    }

    mod linted {
        #[allow(unused_variables)]
        token REST = "#" => |matched, rest| Some(rest.len());
        pub r = REST;
    }

    #[ignore_case]
    mod folded { pub r -> u8 = "σ" "1" { 1 } | "ς" "2" { 2 } | "İ" { 3 } | "i̇" { 4 }; }
}

#[test]
fn what_cfg_turns_off_is_not_in_the_language() {
    assert_eq!((conditional::value("7"), conditional::value("if")), (Ok(7), Ok(-1)));
    let error = conditional::value("?gone").unwrap_err();
    assert_eq!(error.expected().collect::<Vec<_>>(), ["\"if\"", "NUM"]);
    assert_eq!(conditional::word("if").unwrap_err().expected().collect::<Vec<_>>(), ["a word"]);
    assert_eq!(conditional::value(" 7").is_ok(), cfg!(feature = "miette"));
    assert_eq!(conditional::value("_7").is_ok(), !cfg!(feature = "miette"));
}

#[test]
fn a_level_keeps_its_place_and_its_grouping() {
    let texts = |tree: leftward::Tree<levels::Rule>| -> Vec<String> {
        tree.root().children().map(|child| child.text().to_owned()).collect()
    };
    assert_eq!(texts(levels::e("x^x^x").unwrap()), ["x", "^", "x^x"]);
    assert_eq!(texts(levels::e("x-x-x^x").unwrap()), ["x-x", "-", "x^x"]);
    assert_eq!(texts(levels::alone("x-x-x").unwrap()), ["x-x", "-", "x"]);
}

#[test]
fn attributes_act_wherever_they_stand() {
    assert_eq!(inside::twice("aA"), Ok(2));
    assert_eq!(documented::r("b^a^c"), Ok(2));
    assert!(documented::r("d").is_err());
    assert_eq!(linted::r("#rest"), Ok(()));
}

#[test]
fn literals_that_differ_only_in_case_are_one() {
    assert_eq!(["Σ1", "ς1", "σ2", "İ", "i̇"].map(|text| folded::r(text).unwrap()), [1, 1, 2, 3, 4]);
}
