//! The words that grammars usually use as terminals.

use std::collections::HashSet;
use std::sync::LazyLock;

const KEYWORDS: &str = "if then else elif fi while do od for to in of let fun fn var val def begin \
    end case switch repeat until return print read write skip break continue goto call new not and \
    or xor div mod true false null nil void bool boolean char real float double array record type \
    sin cos tan log exp sqrt op relop addop mulop lambda other stmt expr term cond atom const eof";

pub const SPACE: &str = r"[ \t\r\n]+";
pub const LINE_END: &str = r"\r?\n";

/// Usual names for kinds of token, each with a likely pattern.
const TOKENS: [(&str, &str); 8] = [
    ("num number nb numeral", r"[0-9]+(\.[0-9]+)?"),
    ("int integer digits", "[0-9]+"),
    ("digit", "[0-9]"),
    ("letter alpha", "[A-Za-z]"),
    ("ws wsp sp space whitespace white_space", SPACE),
    ("id ident identifier name variable", "[A-Za-z_][A-Za-z0-9_]*"),
    ("str string", r"\x22([^\x22\\]|\\.)*\x22"),
    ("newline eol nl", LINE_END),
];

/// Whether `word`, in any case, is among the words of `list`.
fn lists(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed.eq_ignore_ascii_case(word))
}

/// Whether `word` is more likely one terminal than a run of letters: `id`, but not `ab`.
pub fn is_usual_word(word: &str) -> bool {
    static WORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
        let tokens = TOKENS.iter().flat_map(|(names, _)| names.split(' '));
        // Two letters are more likely two terminals, but for `id`.
        KEYWORDS.split(' ').chain(tokens.filter(|name| name.len() > 2)).chain(["id"]).collect()
    });
    WORDS.contains(word.to_ascii_lowercase().as_str())
}

/// A likely pattern for a token called `name`, if that is a usual name like `NUM` or `T_INT_LIT`.
pub fn token_pattern(name: &str) -> Option<&'static str> {
    const AFFIXES: &str = " t tk tok token lit literal const constant characters";
    let words: Vec<&str> =
        name.split(['_', '-', ' ', '?']).filter(|word| !lists(AFFIXES, word)).collect();
    TOKENS.into_iter().find(|(names, _)| lists(names, &words.join("_"))).map(|(_, pattern)| pattern)
}

/// A likely pattern for one character that `words` name or describe, as `unicode_letter` does.
pub fn character_pattern(words: &str) -> Option<&'static str> {
    let words: Vec<&str> = words.split(|c: char| !c.is_alphabetic()).collect();
    let has = |list: &str| words.iter().any(|word| lists(list, word));
    let is_narrowed = has("except but not other than excluding");
    Some(match (has("letter") && !is_narrowed, has("digit") && !is_narrowed, has("unicode")) {
        _ if has("sequence string list") => return None,
        (true, false, true) => r"\p{L}",
        (true, false, false) => "[A-Za-z]",
        (false, true, true) => r"\p{Nd}",
        (false, true, false) if has("hex hexadecimal") => "[0-9A-Fa-f]",
        (false, true, false) => "[0-9]",
        _ if has("any arbitrary all") && has("char character characters point") => r"[^\n]",
        _ => return None,
    })
}

/// How surely a word that is a whole alternative means the empty string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Emptiness {
    Possible,
    Likely,
    /// It is typed or copied for `ε`.
    LookAlike,
}

pub fn emptiness(word: &str) -> Option<Emptiness> {
    Some(match word {
        "∈" | "∊" | "ɛ" | "Ɛ" | "ℇ" | "є" | "Є" | "€" | "ℰ" => Emptiness::LookAlike,
        "λ" | "Λ" | "eps" | "EPS" | "Epsilon" | "EPSILON" | "empty" => Emptiness::Likely,
        // `?` is what a code page makes of `ε`.
        "?" | "lambda" | "Empty" | "EMPTY" | "∅" | "ø" => Emptiness::Possible,
        _ => return None,
    })
}
