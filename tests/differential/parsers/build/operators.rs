//! Random tables of operators, with declared precedence or without.

use fastrand::Rng;

const SIGNS: [&str; 6] = [r#""+""#, r#""-""#, r#""*""#, r#""!""#, r#""<""#, r#""^""#];

/// `A` and `B` stand for signs.
const SHAPES: [&str; 14] = [
    "e A e",
    "e A e",
    "e A e",
    "e A e",
    "A e",
    "A e",
    "A e",
    "e A",
    "e A",
    "e e",
    "e A e B e",
    "e A e B",
    "A e B e",
    "A e B",
];

/// Shapes in which a group or an empty neighbour decides what is an operand.
const INDIRECT_SHAPES: [&str; 10] = [
    "e (A | B) e",
    "e A? e",
    "e A e?",
    "e A e B?",
    "A+ e",
    "e A+",
    "e (A e | B)",
    "(e A | B) e",
    "A e ++ B",
    "A? e B",
];

pub fn rules(indirect: bool, rng: &mut Rng) -> String {
    let declared = rng.u8(..5) > 0;
    let mut helpers = Vec::new();
    let mut alternatives = vec!["NUM".to_owned()];
    // A sign is mostly fresh, so that precedence alone decides; sometimes it is used again.
    let mut used = 0;
    let mut sign = |rng: &mut Rng| {
        if used < SIGNS.len() && (used == 0 || rng.u8(..4) > 0) {
            used += 1;
            SIGNS[used - 1]
        } else {
            SIGNS[rng.usize(..used)]
        }
    };
    for index in 0..rng.usize(2..=4) {
        let shapes = if indirect && rng.u8(..3) == 0 { &INDIRECT_SHAPES[..] } else { &SHAPES };
        let mut text = shapes[rng.usize(..shapes.len())].to_owned();
        for slot in ["A", "B"] {
            if text.contains(slot) {
                text = text.replace(slot, sign(rng));
            }
        }
        if indirect {
            text = move_part_out(text, &format!("h{index}"), &mut helpers, rng);
        }
        alternatives.push(text);
    }
    if rng.u8(..4) == 0 {
        rng.shuffle(&mut alternatives);
    }
    let mut text = "pub e =".to_owned();
    for (index, alternative) in alternatives.iter().enumerate() {
        let new_level = declared && (index == 0 || rng.u8(..3) > 0);
        if index > 0 {
            text += if new_level { " >" } else { " |" };
        }
        text += match rng.u8(..8) {
            0 | 1 if new_level => " #[right] ",
            2 | 3 if new_level => " #[nonassoc] ",
            4 if new_level => " #[left] ",
            _ => " ",
        };
        text += alternative;
    }
    // A caller that ends in one of the signs makes the operator loop leave a token behind.
    if rng.u8(..4) == 0 {
        text = format!("pub s = e {} NUM?;\n{}", SIGNS[0], &text["pub ".len()..]);
    }
    format!("{text};{}", helpers.concat())
}

/// Perhaps moves all of an alternative, or a run of its symbols, into a group or a helper rule.
fn move_part_out(text: String, name: &str, helpers: &mut Vec<String>, rng: &mut Rng) -> String {
    let symbols: Vec<_> = text.split(' ').collect();
    let whole = text.contains('(') || text.contains("++") || rng.bool();
    let start = if whole { 0 } else { rng.usize(..symbols.len()) };
    let end = if whole { symbols.len() } else { rng.usize(start + 1..=symbols.len()) };
    let part = symbols[start..end].join(" ");
    let replacement = match rng.u8(..4) {
        0 => return text,
        1 => format!("({part})"),
        _ => {
            helpers.push(format!("\n{name} = {part};"));
            name.to_owned()
        }
    };
    [&symbols[..start], &[&replacement], &symbols[end..]].concat().join(" ")
}
