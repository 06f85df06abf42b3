//! Sets of characters.

use regex_syntax::hir::{Class, Hir, HirKind};

/// Ranges of code points with both ends included: sorted, apart, and without surrogates.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet(Vec<(u32, u32)>);

const SCALARS: [(u32, u32); 2] = [(0, 0xD7FF), (0xE000, char::MAX as u32)];

impl CharSet {
    /// The characters in `ranges`, which may overlap and may hold numbers that are no characters.
    pub fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let clip = |(low, high): (u32, u32)| SCALARS.map(|s| (low.max(s.0), high.min(s.1)));
        let mut ranges: Vec<_> = ranges.into_iter().flat_map(clip).filter(|r| r.0 <= r.1).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(ranges)
    }

    pub fn of(chars: impl IntoIterator<Item = char>) -> Self {
        Self::new(chars.into_iter().map(|c| (c.into(), c.into())))
    }

    /// The characters that a regular expression matches, if it always matches exactly one.
    pub fn of_regex(regex: &Hir) -> Option<Self> {
        Some(match regex.kind() {
            HirKind::Class(Class::Unicode(class)) => {
                Self::new(class.iter().map(|range| (range.start().into(), range.end().into())))
            }
            HirKind::Class(Class::Bytes(class)) => {
                Self::new(class.iter().map(|range| (range.start().into(), range.end().into())))
            }
            HirKind::Literal(text) => Self::of([str::from_utf8(&text.0).ok()?.parse().ok()?]),
            _ => return None,
        })
    }

    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub fn union(sets: impl IntoIterator<Item = Self>) -> Self {
        Self::new(sets.into_iter().flat_map(|set| set.0))
    }

    pub fn complement(&self) -> Self {
        let mut gaps = Vec::new();
        let mut from = 0;
        for &(low, high) in &self.0 {
            gaps.extend(low.checked_sub(1).map(|to| (from, to)));
            from = high + 1;
        }
        Self::new(gaps.into_iter().chain([(from, u32::MAX)]))
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self::union([self.complement(), other.clone()]).complement()
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.minus(&other.complement())
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.minus(other).is_empty()
    }

    pub fn chars(&self) -> impl Iterator<Item = char> {
        self.0.iter().flat_map(|&(low, high)| low..=high).filter_map(char::from_u32)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, c: char) -> bool {
        self.0.iter().any(|&(low, high)| (low..=high).contains(&c.into()))
    }

    pub fn highest(&self) -> Option<u32> {
        self.0.last().map(|range| range.1)
    }

    /// The set as a class of the `regex` crate, in ASCII and without `"`: `[0-9\x7F]`.
    pub fn pattern(&self) -> String {
        let others = self.complement();
        let is_negated = self.contains(char::MAX) && self.contains('\u{100}');
        if others.is_empty() {
            return "(?s:.)".to_owned();
        }
        if is_negated {
            format!("[^{}]", others.members())
        } else {
            format!("[{}]", self.members())
        }
    }

    /// The same without the brackets, and never negated.
    pub fn members(&self) -> String {
        let mut pattern = String::new();
        for &(low, high) in &self.0 {
            pattern += &member(low);
            match high - low {
                0 => {}
                1 => pattern += &member(high),
                _ => pattern += &format!("-{}", member(high)),
            }
        }
        pattern
    }
}

/// A character as a member of a class.
fn member(code: u32) -> String {
    escape(code, r"\[]^&-~")
}

/// A pattern for just `text`, in ASCII and without `"`.
pub fn exact(text: &str) -> String {
    text.chars().map(|c| escape(c.into(), r"\.+*?()|[]{}^$")).collect()
}

fn escape(code: u32, special: &str) -> String {
    match char::from_u32(code) {
        Some(c) if special.contains(c) => format!("\\{c}"),
        Some(c @ ('\t' | '\n' | '\r')) => c.escape_default().collect(),
        Some(c @ ' '..='~') if c != '"' => c.into(),
        _ if code < 0x100 => format!("\\x{code:02X}"),
        _ => format!("\\x{{{code:X}}}"),
    }
}

#[cfg(test)]
mod tests {
    use super::CharSet;

    #[test]
    fn set_operations_agree_with_membership() {
        let edges = [0, 1, 2, 3, 9, 0xD7FE, 0xD7FF, 0xE000, 0xE001, 0x10FFFE, 0x10FFFF];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let mut edge = || edges[rng.usize(..edges.len())];
            let [a, b] = [(); 2].map(|()| [(edge(), edge()), (edge(), edge())]);
            let rest = CharSet::new(a).minus(&CharSet::new(b));
            for code in edges {
                let has =
                    |ranges: [(u32, u32); 2]| ranges.iter().any(|r| r.0 <= code && code <= r.1);
                assert_eq!(rest.contains(char::from_u32(code).unwrap()), has(a) && !has(b));
            }
        }
    }

    #[test]
    fn patterns_escape_what_a_class_would_misread() {
        assert_eq!(CharSet::of("]^\"abc\né".chars()).pattern(), r"[\n\x22\]\^a-c\xE9]");
        assert_eq!(CharSet::of(['<']).complement().pattern(), "[^<]");
    }
}
