//! Shapes that the usual code generation cannot take.

use crate::braces;

/// A ring of rules that are all `pub`, so that removing its left recursion would copy it for each.
macro_rules! ring {
    ($($rule:ident $next:ident),*) => {
        leftward::grammar! {
            #[tree]
            #[allow(ambiguous)]
            pub mod ring {
                pub r0 = r1 "p" | "x" | "(" r0 ")";
                $(pub $rule = $next "p" | $next "q" | $next "[" r0 "]" | $next "!" $next ";";)*
            }
        }
    };
}

ring!(r1 r2, r2 r3, r3 r4, r4 r5, r5 r6, r6 r7, r7 r8, r8 r9, r9 r10, r10 r11, r11 r12, r12 r13, r13 r14, r14 r15, r15 r16, r16 r17, r17 r18, r18 r19, r19 r20, r20 r21, r21 r22, r22 r23, r23 r24, r24 r25, r25 r26, r26 r27, r27 r28, r28 r29, r29 r0);

#[test]
fn a_group_too_tangled_to_copy_is_left_to_the_fallback() {
    assert!(
        ring::REWRITTEN.starts_with("r0 -> ") && ring::REWRITTEN.contains("| r1 \"p\""),
        "{}",
        ring::REWRITTEN
    );
    assert_eq!(braces(ring::r28("xq[(x)]")), "{{x q} [ {( x )} ]}");
    assert_eq!(braces(ring::r28("xqqq")), "error at 4");
    assert_eq!(braces(ring::r28("?")), "error at 0");
    assert_eq!(ring::r0(&format!("x{}", "p".repeat(60_000))).unwrap().node_count(), 120_002);
}

leftward::grammar! {
    pub mod long {
        token DIGITS = "[0-9]{150}é?";
        pub text -> (usize, usize) = first:DIGITS rest:("," DIGITS)* { (first.len(), rest.len()) };
    }
}

#[test]
fn a_scanner_too_deep_to_nest_still_runs() {
    let digits = "7".repeat(150);
    assert_eq!(long::text(&format!("{digits}é,{digits}")).unwrap(), (152, 1));
    assert!(long::text(&digits[1..]).is_err());
}
