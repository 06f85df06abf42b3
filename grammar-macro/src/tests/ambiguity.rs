//! The warning, against a count of derivations on random grammars.

use std::collections::BTreeMap;

/// Lower case is a token, and `A`, `B` and `C` are the rules.
type Rules = BTreeMap<char, Vec<String>>;

/// For each rule, how many derivations (up to two) each of its sentences has. Only the texts that
/// `is_wanted` accepts are kept.
fn sentences(
    rules: &Rules,
    is_wanted: impl Fn(&str) -> bool,
) -> BTreeMap<char, BTreeMap<String, u8>> {
    let mut known: BTreeMap<char, BTreeMap<String, u8>> =
        rules.keys().map(|&rule| (rule, BTreeMap::new())).collect();
    loop {
        let mut next = known.clone();
        for (rule, alternatives) in rules {
            let mut all = BTreeMap::new();
            for alternative in alternatives {
                let mut starts = vec![(String::new(), 1)];
                for symbol in alternative.chars() {
                    let parts = known
                        .get(&symbol)
                        .cloned()
                        .unwrap_or_else(|| [(symbol.to_string(), 1)].into());
                    let joined = starts.iter().flat_map(|(start, a)| {
                        parts.iter().map(move |(part, b)| (format!("{start}{part}"), 2.min(a * b)))
                    });
                    starts = joined.filter(|(text, _)| is_wanted(text)).collect();
                }
                for (text, count) in starts {
                    let total = all.entry(text).or_insert(0);
                    *total = 2.min(*total + count);
                }
            }
            next.insert(*rule, all);
        }
        if next == known {
            return known;
        }
        known = next;
    }
}

fn source(rules: &Rules) -> String {
    let symbol = |c: char| {
        if c.is_uppercase() { format!("{c} ") } else { format!("\"{c}\" ") }
    };
    let alternative = |text: &String| text.chars().map(symbol).collect::<String>() + "()";
    let rule = |(name, all): (&char, &Vec<String>)| {
        format!("{name} = {};", all.iter().map(alternative).collect::<Vec<_>>().join("|"))
    };
    format!("#[allow(unused)] mod g {{ pub {} }}", rules.iter().map(rule).collect::<String>())
}

#[test]
fn warnings_are_true_and_short_ambiguities_are_found() {
    let (mut warned, mut missed, mut quiet) = (0, Vec::new(), 0);
    for seed in 0..400 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut alternative = || {
            (0..rng.usize(0..4))
                .map(|_| char::from(b"ABCabcab"[rng.usize(..8)]))
                .collect::<String>()
        };
        let rules: Rules =
            "ABC".chars().map(|name| (name, vec![alternative(), alternative()])).collect();
        let expansion = super::expand(&source(&rules));
        if expansion.contains("compile_error") {
            continue;
        }
        let Some((_, claim)) = expansion.split_once("is ambiguous: ") else {
            let is_ambiguous =
                sentences(&rules, |text| text.len() <= 5)[&'A'].values().any(|&count| count > 1);
            missed.extend(is_ambiguous.then(|| source(&rules)));
            quiet += 1;
            continue;
        };
        let claim = claim.split_once(" has two trees").unwrap().0.replace("the empty input", "");
        let sentence: String = claim.chars().filter(char::is_ascii_lowercase).collect();
        assert_eq!(
            sentences(&rules, |text| sentence.contains(text))[&'A'].get(&sentence),
            Some(&2),
            "{}",
            source(&rules)
        );
        warned += 1;
    }
    assert!(warned > 20 && quiet > 20, "{warned} warned, {quiet} quiet");
    assert!(missed.is_empty(), "{missed:#?}");
}
