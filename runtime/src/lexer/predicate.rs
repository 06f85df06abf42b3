//! A test on what comes next, as the macro writes it down.

/// `&x`, or `!x`. Each list of kinds is sorted.
pub struct Predicate {
    /// The terminals in `x`. `END` stands for `EOF`.
    pub tokens: &'static [u16],
    /// The kinds of the named skips in `x`.
    pub skips: &'static [u16],
    pub is_negated: bool,
    /// Whether it looks at the text straight after the last token, and not past skipped text.
    pub is_tight: bool,
    /// For `&x`, the terminals that can match where one in `x` does. For `!x`, those that match
    /// only where one does.
    pub witnesses: &'static [u16],
}

impl Predicate {
    /// The verdict, given whether something in `x` is there.
    pub(crate) fn holds(&self, is_found: bool) -> bool {
        is_found != self.is_negated
    }

    /// Whether it could hold before `token`, given whether something in `x` is in the gap.
    pub(crate) fn holds_before(&self, token: u16, is_in_gap: bool) -> bool {
        self.holds(is_in_gap || self.witnesses.binary_search(&token).is_ok())
    }
}
