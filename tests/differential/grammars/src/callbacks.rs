//! The callbacks that tokens and skips may name. They are the user's code, so both sides run them.

pub type Callback = fn(&str, &str) -> Option<usize>;

pub const ALL: [(&str, Callback); 4] =
    [("to_dot", to_dot), ("as_long_again", as_long_again), ("ones", ones), ("if_short", if_short)];

pub fn named(name: &str) -> Callback {
    let found = ALL.iter().find(|(known, _)| *known == name);
    found.unwrap_or_else(|| panic!("no callback `{name}`")).1
}

/// Like a long string, which must be closed.
pub fn to_dot(_: &str, rest: &str) -> Option<usize> {
    Some(rest.find('.')? + 1)
}

/// Like a field whose length is given first.
pub fn as_long_again(matched: &str, rest: &str) -> Option<usize> {
    rest.is_char_boundary(matched.len()).then_some(matched.len())
}

/// Never refuses.
pub fn ones(_: &str, rest: &str) -> Option<usize> {
    Some(rest.len() - rest.trim_start_matches('1').len())
}

/// Never extends.
pub fn if_short(matched: &str, _: &str) -> Option<usize> {
    (matched.len() < 3).then_some(0)
}
