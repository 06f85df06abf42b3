//! Grammars that make naive rewrites explode. The checks are on size, not on time.

use super::expand;

/// The expansion's length, which must hold no error.
fn size(rules: &str) -> usize {
    let expansion = expand(&format!("#[tree] pub mod g {{ token ID = \"[a-z]+\"; {rules} }}"));
    assert!(
        !expansion.contains("compile_error"),
        "{}",
        &expansion[expansion.find("compile_error").unwrap()..]
    );
    expansion.len()
}

fn each(count: usize, rule: impl Fn(usize) -> String) -> String {
    (0..count).map(rule).collect()
}

fn ring(count: usize) -> String {
    let rule = |i| format!("r{i} = r{0} \"p\" | r{0} \"q\" | \"x{i}\";", (i + 1) % count);
    format!("pub {}", each(count, rule))
}

#[test]
fn a_ring_grows_in_proportion() {
    assert!(size(&ring(25)) < 6 * size(&ring(5)));
}

#[test]
fn a_ladder_of_fifteen_levels_stays_small() {
    let layered =
        each(15, |i| format!("e{i} = e{i} \"+{i}\" e{0} | e{i} \"-{i}\" e{0} | e{0};", i + 1));
    assert!(size(&format!("pub {layered} e15 = ID | \"(\" e0 \")\";")) < 300_000);
    let kinds = ["e \"#\" e", "\"#\" e", "#[right] e \"#\" e", "e \"#\"", "#[nonassoc] e \"#\" e"];
    let levels = each(15, |i| format!("> {}", kinds[i % 5].replace("\"#\"", &format!("\"#{i}\""))));
    assert!(size(&format!("pub e = ID | \"(\" e \")\" {levels};")) < 400_000);
}

#[test]
fn six_hundred_tangled_productions_stay_in_bounds() {
    for seed in 0..2 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut rules = String::new();
        for rule in 0..150 {
            rules += &format!("r{rule} = \"t{}\"", rng.usize(..40));
            for _ in 0..3 {
                // Each rule's alternatives begin with rules near it, which makes many cycles.
                let first = (rule / 10 * 10 + rng.usize(..14)) % 150;
                rules += &format!("| r{first} \"t{}\" r{}", rng.usize(..40), rng.usize(..150));
            }
            rules += ";";
        }
        let size = size(&format!("pub {rules}"));
        assert!(size < 5_000_000, "size {size}");
    }
}

#[test]
fn nested_repetitions_and_long_runs_of_options_do_not_double() {
    let nested = (0..40).fold("ID".to_owned(), |inner, i| format!("(\"<{i}\" {inner} \">\")+"));
    assert!(size(&format!("pub a = {nested};")) < 2_000_000);
    assert!(size(&format!("pub a = {} ID;", each(200, |i| format!("\"o{i}\"? ")))) < 1_000_000);
}

#[test]
fn what_passes_a_limit_is_an_error() {
    let deep = format!("mod g {{ pub a = {}\"x\"{}; }}", "(".repeat(100), ")".repeat(100));
    assert!(expand(&deep).contains("nest at most 64 deep"));
    let doubling = each(40, |i| format!("n{i} = n{0} n{0};", i + 1));
    assert!(
        expand(&format!("mod g {{ pub a = n0 a \"x\" | \"y\"; {doubling} n40 = (); }}"))
            .contains("too large")
    );
}
