//! The rewrites that are not eliminations.

use std::collections::BTreeSet;

use super::{oracle, random_grammars};
use crate::rewrite::{Options, left_factor, remove_cycles, remove_empty};

#[test]
fn left_factoring_leaves_no_shared_first_symbol() {
    for source in random_grammars(1000) {
        let output = left_factor(&source);
        let languages = oracle::languages(&source);
        assert!(oracle::languages(&output).starts_with(&languages), "{source}");
        let heads: BTreeSet<_> = output.productions().map(|(r, s)| (r, s.first())).collect();
        assert_eq!(heads.len(), output.productions().count(), "{source}");
    }
}

#[test]
fn only_an_unmentioned_start_stays_nullable() {
    for source in random_grammars(1000) {
        let output = remove_empty(&source, Options::new()).unwrap();
        let languages = oracle::start_languages(&source);
        assert_eq!(oracle::start_languages(&output), languages, "{source}");
        let mentions = oracle::steps(&output, |_, _| true);
        for rule in oracle::finishing(&output, false) {
            assert!(output.starts().contains(&rule), "{source}");
            assert!(mentions.iter().all(|&(_, used)| used != rule), "{source}");
        }
    }
}

#[test]
fn removing_cycles_leaves_none() {
    let mut cyclic = 0;
    for source in random_grammars(1000) {
        let output = remove_cycles(&source, Options::new()).unwrap();
        let languages = oracle::start_languages(&source);
        assert_eq!(oracle::start_languages(&output), languages, "{source}");
        assert!(!oracle::is_cyclic(&output), "{source}");
        cyclic += usize::from(oracle::is_cyclic(&source));
    }
    assert!(cyclic > 200, "{cyclic}");
}
