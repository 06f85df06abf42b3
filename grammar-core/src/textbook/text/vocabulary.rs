//! The words that grammars usually use as terminals.

const KEYWORDS: &str = "if then else elif fi while do od for to in of let fun fn var val def begin \
    end case switch repeat until return print read write skip break continue goto call new not and \
    or xor div mod true false null nil void bool boolean char real float double array record type \
    sin cos tan log exp sqrt op relop addop mulop lambda other stmt expr term cond atom const eof";

/// Usual names for kinds of token, each with a likely pattern.
const TOKENS: [(&str, &str); 6] = [
    ("num number nb numeral", r"[0-9]+(\.[0-9]+)?"),
    ("int integer digits", "[0-9]+"),
    ("digit", "[0-9]"),
    ("id ident identifier name variable", "[A-Za-z_][A-Za-z0-9_]*"),
    ("str string", r"\x22([^\x22\\]|\\.)*\x22"),
    ("newline eol nl", r"\r?\n"),
];

fn lists(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed.eq_ignore_ascii_case(word))
}

/// Whether `word` is more likely one terminal than a run of letters: `id`, but not `ab`.
pub(super) fn is_usual_word(word: &str) -> bool {
    lists(KEYWORDS, word) || token_pattern(word).is_some()
}

/// A likely pattern for a token called `name`, if that is a usual name like `NUM`.
pub(super) fn token_pattern(name: &str) -> Option<&'static str> {
    TOKENS.into_iter().find(|(names, _)| lists(names, name)).map(|(_, pattern)| pattern)
}

/// How surely a word that is a whole alternative means the empty string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Emptiness {
    Possible,
    Likely,
    /// It is typed or copied for `ε`.
    LookAlike,
}

pub(super) fn emptiness(word: &str) -> Option<Emptiness> {
    Some(match word {
        "∈" | "∊" | "ɛ" | "Ɛ" | "ℇ" | "є" | "Є" | "€" | "ℰ" => Emptiness::LookAlike,
        "λ" | "Λ" | "eps" | "EPS" | "Epsilon" | "EPSILON" | "empty" => Emptiness::Likely,
        // `?` is what a code page makes of `ε`.
        "?" | "lambda" | "Empty" | "EMPTY" | "∅" | "ø" => Emptiness::Possible,
        _ => return None,
    })
}
