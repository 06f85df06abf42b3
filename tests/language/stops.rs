//! Where the parser stops by itself, the engine would have stopped too.

use leftward::grammar;

// The entry `slow` looks two tokens ahead, so a grammar that has it leaves all its prefixes to the engine.
macro_rules! sums {
    ($name:ident, $($slow:tt)*) => {
        grammar! {
            mod $name {
                skip " +";
                token NUM = "[0-9]+";
                #[prefix] pub sum -> String = e;
                e -> String
                    = n:NUM { n.into() }
                    | "(" all:e ** "," ")" { all.join("|") }
                    > l:e "++" { format!("{l}++") }
                    > #[right] l:e "^" r:e { format!("({l}^{r})") }
                    > l:e "+" r:e { format!("({l}+{r})") };
                pub other = "+=";
                $($slow)*
            }
        }
    };
}

sums!(direct,);
sums!(by_engine, #[prefix] pub slow = a "(" ")" | b "(" ","; a = (); b = (););

#[test]
fn a_prefix_ends_at_the_first_token_that_no_parse_takes() {
    assert!(direct::other("+=").is_ok() && by_engine::other("+=").is_ok());
    assert_eq!(by_engine::slow("(,,"), Ok(((), 2)));
    let pieces = ["1", "1", "2 ", "+", "+", "++", "+=", "^", "(", ")", ",", "(1,2)", " ", "€"];
    let (mut rng, mut sentences) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..5_000 {
        let text: String = (0..rng.usize(..8)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let expected = by_engine::sum(&text);
        assert_eq!(direct::sum(&text), expected, "{text:?}");
        sentences += usize::from(expected.is_ok());
    }
    assert!(sentences > 500, "only {sentences} sentences");
    assert_eq!(direct::sum("1 + 2 += 3"), Ok(("(1+2)".to_owned(), 5)));
}

#[test]
fn a_prefix_may_be_too_deep_for_generated_code() {
    let text = format!("{}1{}", "(".repeat(300), ")".repeat(300));
    assert_eq!(direct::sum(&format!("{text} )")), Ok(("1".to_owned(), text.len())));
    assert_eq!(direct::sum(&format!("({text} 2")).unwrap_err().span().start, text.len() + 2);
}

// A rule that two entries use has no waypoints.
macro_rules! lines {
    ($name:ident, $($more:tt)*) => {
        grammar! {
            #[raw]
            #[leftward(limits(waypoint_stride = 1))]
            mod $name {
                token KEY = "[a-z]";
                pub file = "<" lines ">";
                lines = (line "\n")*;
                // Only the end of the block tells the first two apart.
                line = open block "!" | shut block "?" | KEY+ "=" KEY*;
                open = "[";
                shut = "[";
                block = (KEY | "\n")* "]";
                $($more)*
            }
        }
    };
}

lines!(noted,);
lines!(unnoted, pub again = lines;);

#[test]
fn an_error_after_a_waypoint_is_the_one_found_from_the_start() {
    assert!(unnoted::again("").is_ok());
    let items = ["key=value\n", "k=\n", "[a\nb]!\n", "[some\nlonger\nblock]?\n"];
    let endings = [">", "", "=\n", "[a\nb", "[a]\n", "k", ">>", "k=v=\n>"];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let body: String = (0..rng.usize(..80)).map(|_| items[rng.usize(..items.len())]).collect();
        let text = format!("<{body}{}", endings[rng.usize(..endings.len())]);
        assert_eq!(noted::file(&text), unnoted::file(&text), "{text:?}");
    }
}
