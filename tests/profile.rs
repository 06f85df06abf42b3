//! The feature `profile`.

#![cfg(feature = "profile")]

leftward::grammar! {
    mod g {
        token ID = "[a-z]";
        pub all = (statement ";")*;
        statement = "#" mirror | class "!" | place "?";
        mirror = "1" mirror "1" | "0" mirror "0" | ();
        class = ID | class "." ID | class "[" "]";
        place = ID | place "." ID | place "[" ID "]";
    }
}

/// The numbers and the choice of each line of the table.
fn rows() -> Vec<([u64; 3], String)> {
    let row = |line: &str| {
        let mut words = line.split_whitespace();
        let numbers = [(); 3].map(|()| words.next().unwrap().parse().unwrap());
        (numbers, Vec::from_iter(words).join(" "))
    };
    leftward::profile().lines().skip(2).map(row).collect()
}

#[test]
fn the_costliest_choice_on_this_input_comes_first() {
    g::all(&format!("#{0}{0};a.b!;", "1001".repeat(10))).unwrap();
    let rows = rows();
    let ([tokens, _, fallbacks], choice) = &rows[0];
    assert!(choice.starts_with("`g::mirror`") && *tokens >= 80 && *fallbacks > 0, "{rows:?}");

    g::all(&format!("#11;{}", "a.b.c.d?;".repeat(50))).unwrap();
    let rows = self::rows();
    let ([tokens, times, fallbacks], choice) = &rows[0];
    assert!(choice.contains("place") && (*times, *fallbacks) == (50, 0), "{rows:?}");
    assert!(*tokens >= 50 * 7, "{rows:?}");
}

#[test]
fn a_report_starts_the_count_again() {
    g::all("#;").unwrap();
    assert!(leftward::profile().contains("in 2 bytes"));
    assert!(leftward::profile().contains("0 tokens in 0 bytes"));
}
