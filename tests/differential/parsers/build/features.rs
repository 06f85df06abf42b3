//! The features of the language. Each is drawn by itself, so in time every set of them meets.

use crate::dice;

#[derive(Clone, Copy, PartialEq)]
pub enum Feature {
    Repetitions,
    Counts,
    Precedence,
    Templates,
    Greedy,
    Tests,
    NamedSkips,
    /// Rivals that only the token after a pair of brackets tells apart.
    Brackets,
    /// Tokens whose texts overlap.
    Overlaps,
    Raw,
    Text,
    Prefix,
    Soft,
    Callbacks,
    OwnLexer,
    Layout,
    /// `#[hidden]` and `#[collapse]`.
    Shaping,
    Recover,
    Ordered,
    /// `import`, `|=` and `#[replace]`.
    Parts,
}

/// Each feature's name, and one in how many grammars has it.
const ALL: &[(Feature, &str, u8)] = &[
    (Feature::Repetitions, "repetitions", 3),
    (Feature::Counts, "counts", 7),
    (Feature::Precedence, "precedence", 6),
    (Feature::Templates, "templates", 7),
    (Feature::Greedy, "greedy", 6),
    (Feature::Tests, "tests", 4),
    (Feature::NamedSkips, "skips", 4),
    (Feature::Brackets, "brackets", 7),
    (Feature::Overlaps, "overlaps", 4),
    (Feature::Raw, "raw", 5),
    (Feature::Text, "text", 7),
    (Feature::Prefix, "prefix", 7),
    (Feature::Soft, "soft", 7),
    (Feature::Callbacks, "callbacks", 9),
    (Feature::OwnLexer, "extern", 7),
    (Feature::Layout, "layout", 6),
    (Feature::Shaping, "shaping", 9),
    (Feature::Recover, "recover", 3),
    (Feature::Ordered, "ordered", 4),
    (Feature::Parts, "parts", 10),
];

/// The pairs that the macro refuses. The first of each gives way, unless it was asked for.
const REFUSED: &[(Feature, Feature)] = &[
    (Feature::Layout, Feature::Raw),
    (Feature::OwnLexer, Feature::Layout),
    (Feature::OwnLexer, Feature::Raw),
    (Feature::Callbacks, Feature::OwnLexer),
];

/// The features that every grammar of a run must have, or must lack.
pub struct Wishes(Vec<(Feature, bool)>);

pub struct Features(Vec<Feature>);

impl Wishes {
    /// From a list like `greedy,tests,-raw`.
    pub fn read(list: &str) -> Wishes {
        let wish = |word: &str| {
            let found = ALL.iter().find(|(_, name, _)| *name == word.trim_start_matches('-'));
            let names = || ALL.iter().map(|(_, name, _)| *name).collect::<Vec<_>>().join(", ");
            let feature = found.unwrap_or_else(|| panic!("`{word}` is none of {}", names())).0;
            (feature, !word.starts_with('-'))
        };
        Wishes(list.split(',').map(str::trim).filter(|word| !word.is_empty()).map(wish).collect())
    }

    fn of(&self, feature: Feature) -> Option<bool> {
        self.0.iter().find(|(other, _)| *other == feature).map(|&(_, is_wanted)| is_wanted)
    }
}

impl Features {
    pub fn draw(seed: u64, wishes: &Wishes) -> Features {
        let mut drawn = Vec::new();
        for &(feature, name, one_in) in ALL {
            let by_chance = dice(seed, name).u8(..one_in) == 0;
            drawn.extend(wishes.of(feature).unwrap_or(by_chance).then_some(feature));
        }
        for &(first, second) in REFUSED {
            if drawn.contains(&first) && drawn.contains(&second) {
                let loser = if wishes.of(first).is_some() { second } else { first };
                drawn.retain(|&feature| feature != loser);
            }
        }
        Features(drawn)
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.0.contains(&feature)
    }

    pub fn all(&self) -> Vec<Feature> {
        self.0.clone()
    }
}
