//! Fifteen levels of operators, as a rule for each and as one rule with `>`.

use crate::measure::trial;
use crate::race::{Race, Role};
use crate::{Report, Result, arith};

const OPERATORS: &[&str] =
    &["||", "&&", "|", "^", "&", "==", "<", "..", "<<", ">>", "+", "-", "*", "/", "%"];

/// A cheap action whose result depends on the shape of the tree.
fn mix(level: u64, left: u64, right: u64) -> u64 {
    (left.rotate_left(5) ^ right).wrapping_add(level)
}

leftward::grammar! {
    mod layered {
        skip r"[ \t\r\n]+";
        token NUM = r"[0-9]+";

        pub e1 -> u64 = l:e1 "||" r:e2 { mix(1, l, r) } | e2;
        e2 -> u64 = l:e2 "&&" r:e3 { mix(2, l, r) } | e3;
        e3 -> u64 = l:e3 "|" r:e4 { mix(3, l, r) } | e4;
        e4 -> u64 = l:e4 "^" r:e5 { mix(4, l, r) } | e5;
        e5 -> u64 = l:e5 "&" r:e6 { mix(5, l, r) } | e6;
        e6 -> u64 = l:e6 "==" r:e7 { mix(6, l, r) } | e7;
        e7 -> u64 = l:e7 "<" r:e8 { mix(7, l, r) } | e8;
        e8 -> u64 = l:e8 ".." r:e9 { mix(8, l, r) } | e9;
        e9 -> u64 = l:e9 "<<" r:e10 { mix(9, l, r) } | e10;
        e10 -> u64 = l:e10 ">>" r:e11 { mix(10, l, r) } | e11;
        e11 -> u64 = l:e11 "+" r:e12 { mix(11, l, r) } | e12;
        e12 -> u64 = l:e12 "-" r:e13 { mix(12, l, r) } | e13;
        e13 -> u64 = l:e13 "*" r:e14 { mix(13, l, r) } | e14;
        e14 -> u64 = l:e14 "/" r:e15 { mix(14, l, r) } | e15;
        e15 -> u64 = l:e15 "%" r:atom { mix(15, l, r) } | atom;
        atom -> u64 = n:NUM { n.parse()? } | "(" e1 ")" | "-" x:atom { !x };
    }
}

leftward::grammar! {
    mod levels {
        skip r"[ \t\r\n]+";
        token NUM = r"[0-9]+";

        pub e -> u64
            = n:NUM { n.parse()? }
            | "(" e ")"
            > "-" x:e { !x }
            > l:e "%" r:e { mix(15, l, r) }
            > l:e "/" r:e { mix(14, l, r) }
            > l:e "*" r:e { mix(13, l, r) }
            > l:e "-" r:e { mix(12, l, r) }
            > l:e "+" r:e { mix(11, l, r) }
            > l:e ">>" r:e { mix(10, l, r) }
            > l:e "<<" r:e { mix(9, l, r) }
            > l:e ".." r:e { mix(8, l, r) }
            > l:e "<" r:e { mix(7, l, r) }
            > l:e "==" r:e { mix(6, l, r) }
            > l:e "&" r:e { mix(5, l, r) }
            > l:e "^" r:e { mix(4, l, r) }
            > l:e "|" r:e { mix(3, l, r) }
            > l:e "&&" r:e { mix(2, l, r) }
            > l:e "||" r:e { mix(1, l, r) };
    }
}

pub fn row(report: &mut Report) -> Result {
    let input = &*arith::expression(4_000_000, OPERATORS);
    let expected = Some(levels::e(input)?);
    let is_right = |value: &Option<u64>| *value == expected;
    let mut race = Race::new("fifteen levels of operators", input.len());
    race.enter("layered", Role::Ours, trial(input, |text| layered::e1(text).ok(), is_right));
    let with_levels = trial(input, |text| levels::e(text).ok(), is_right);
    race.enter("with >", Role::Peer { goal: 1.0 / 1.3 }, with_levels);
    race.run(report.rounds).map(drop)
}
