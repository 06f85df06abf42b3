//! Damaged files are refused or read, by every reader, and nothing panics.

use fastrand::Rng;
use grammar_core::text::{Source, read};

use crate::cases::cases;

const PIECES: &str = "-> ::= = =/ : | / \" ' ` “ ’ < > ⟨ \\ \\\\ \\text{ \\mid $ & # #x /* */ (* *) ; . , \
    ... - ( ) [ ] [^ { } * + ? 2 1* 1# %x %s %% %{ %prec %left %start error EOF fragment grammar ~ *? /[ (/  ε λ S é ₁ 𝐴 \n \t \u{feff} \0";

fn mangle(text: &str, rng: &mut Rng) -> String {
    let pieces: Vec<&str> = PIECES.split(' ').chain([" ", ""]).collect();
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..5) {
        let from = rng.usize(..=chars.len());
        let to = chars.len().min(from + rng.usize(..4));
        let new: Vec<char> = match rng.u8(..6) {
            0 => chars[rng.usize(..=from)..to].to_vec(),
            _ => pieces[rng.usize(..pieces.len())].chars().collect(),
        };
        chars.splice(from..to, new);
    }
    chars.into_iter().collect()
}

#[test]
fn mangled_files_are_refused_or_read() {
    let rounds = std::env::var("LEFTWARD_ROUNDS").map_or(8_000, |rounds| rounds.parse().unwrap());
    let (cases, mut rng) = (cases(), Rng::with_seed(1));
    let (mut accepted, mut refused) = (0, 0);
    for case in cases.iter().cycle().take(rounds) {
        let text = mangle(case.text, &mut rng);
        let check = std::panic::catch_unwind(|| {
            let mut rng = Rng::with_seed(text.len() as u64);
            let source = match rng.u8(..4) {
                0 => Source::read_as(&text, case.notation),
                1 => Source::read_as(&text, cases[rng.usize(..cases.len())].notation),
                _ => Source::read(&text),
            }?;
            let module = source.to_macro("m");
            assert!(
                module
                    .text
                    .lines()
                    .take_while(|line| !line.starts_with("leftward"))
                    .all(|line| line.starts_with("//"))
            );
            let printed = source.to_grammar()?.grammar.to_string();
            assert_eq!(read(&printed).unwrap().grammar.to_string(), printed);
            Ok::<(), grammar_core::text::Diagnostic>(())
        });
        match check.unwrap_or_else(|_| panic!("on {text:?}")) {
            Ok(()) => accepted += 1,
            Err(error) => {
                refused += 1;
                assert!((1..=text.split('\n').count()).contains(&error.line), "{text:?}");
            }
        }
    }
    assert!(accepted > rounds / 5 && refused > rounds / 5, "{accepted} {refused}");
}
