//! Counts of trees that are too great for the oracle to list.

leftward::grammar! {
    #[forest]
    mod catalan {
        pub left = left left "x" | ();
        pub right = "x" right right | ();
        pub indirect = indirect item | ();
        item = indirect "x";
    }
}

/// `[n]` is the number of binary trees with `n` nodes, or `None` past `u128`.
fn catalan_numbers(last: usize) -> Vec<Option<u128>> {
    let mut numbers = vec![Some(1u128)];
    for _ in 0..last {
        let mut pairs = numbers.iter().zip(numbers.iter().rev());
        numbers.push(pairs.try_fold(0u128, |sum, (&a, &b)| sum.checked_add(a?.checked_mul(b?)?)));
    }
    numbers
}

#[test]
fn binary_trees_come_in_catalan_numbers() {
    let numbers = catalan_numbers(70);
    assert_eq!((numbers[6], numbers[12]), (Some(132), Some(208_012)));
    assert!(numbers[69].is_some() && numbers[70].is_none());
    for parse in [catalan::left, catalan::right, catalan::indirect] {
        for length in (0..=12).chain([48, 69, 70]) {
            let text = "x".repeat(length);
            let forest = parse(&text).unwrap();
            assert_eq!(forest.count(), numbers[length], "{length} tokens");
            assert_eq!(forest.trees().next().unwrap().root().text(), text);
        }
    }
}
