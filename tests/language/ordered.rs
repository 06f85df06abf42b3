//! `#[ordered]`: the earlier alternative wins, from the root down.

/// The same grammar as shipped, and with nothing remembered, so that the graph of stacks decides.
macro_rules! both_ways {
    ($($rules:tt)*) => {
        leftward::grammar! {
            #[tree] #[ordered] mod shipped { $($rules)* }
            #[tree] #[ordered] #[leftward(limits(remembered_bytes = 0))] mod forgetful { $($rules)* }
        }
    };
}

both_ways! {
    skip " ";
    token ID = "[a-z]";

    cast = kind "(" primary ")";
    kind = ID | "*" kind;
    pub primary = ID | primary "(" primary ")" | cast;

    pub near = "if" near ("else" near)? | "0";
    pub far = "if" far "else" far | "if" far | "0";

    pub items = ("1" | "1" "1" "2"? | "2")*;
    pub counted = part*<1,3>;
    part = "1" | "1" "1";

    pub loose = "0" > loose "+" loose > "!" loose "+" loose > "~" loose;

    pub lines = (e ";"?)*;
    e = e "." ID | e "(" ")" | ID | "(" ")";
}

macro_rules! tree {
    ($rule:ident, $text:expr) => {{
        let tree = shipped::$rule($text).unwrap().to_string();
        assert_eq!(tree, forgetful::$rule($text).unwrap().to_string());
        tree.replace('"', "")
    }};
}

#[test]
fn the_order_of_rules_plays_no_part() {
    assert_eq!(
        tree!(primary, "f(g(x))"),
        "(primary (primary f) ( (primary (primary g) ( (primary x) )) ))"
    );
    assert!(tree!(primary, "*t(x)").starts_with("(primary (cast"));
}

#[test]
fn precedence_comes_before_the_order() {
    assert_eq!(tree!(loose, "~0+0"), "(loose ~ (loose (loose 0) + (loose 0)))");
}

#[test]
fn the_outermost_difference_decides() {
    assert_eq!(tree!(near, "if if 0 else 0"), "(near if (near if (near 0) else (near 0)))");
    assert_eq!(tree!(far, "if if 0 else 0"), "(far if (far if (far 0)) else (far 0))");
}

#[test]
fn an_earlier_item_counts_before_the_length_of_its_list() {
    assert_eq!(tree!(counted, "1 1"), "(counted (part 1) (part 1))");
    assert_eq!(tree!(counted, "1 1 1 1"), "(counted (part 1) (part 1) (part 1 1))");
    assert_eq!(tree!(items, "1 1 2"), "(items 1 1 2)");
}

#[test]
fn a_subtree_from_before_the_doubt_can_decide() {
    // The call is the second alternative: it comes before a name, and after a field.
    assert_eq!(tree!(lines, "x; a ()"), "(lines (e x) ; (e (e a) ( )))");
    assert_eq!(tree!(lines, "x; a.b ()"), "(lines (e x) ; (e (e a) . b) (e ( )))");
}
