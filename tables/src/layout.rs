//! A grammar's `layout` block.

/// Which tokens the lines and the indentation of a text supply.
pub struct Layout {
    /// For each kind of token, of invalid text and of skip, the bits of its [`Role`].
    pub roles: &'static [u8],
    /// A bit for each ASCII byte before which a space is a whole skip, and no line break.
    pub after_space: u128,
    /// The token that ends a line. It means nothing unless some kind has [`Role::ENDS_LINE`].
    pub newline: u16,
    /// The tokens that open and close a block.
    pub indent: Option<[u16; 2]>,
}

/// What a kind of token or skip does to the layout.
#[derive(Clone, Copy, Default)]
pub struct Role(pub u8);

impl Role {
    /// A skip that is a line break.
    pub const BREAK: Self = Self(1);
    /// A line break after this token supplies the newline.
    pub const ENDS_LINE: Self = Self(2);
    /// The two sides of a pair of `nest`.
    pub const OPENS: Self = Self(4);
    pub const CLOSES: Self = Self(8);
    /// The token may have other readings.
    pub const SOFT: Self = Self(16);

    #[inline]
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// By how much the token changes the number of open brackets.
    #[inline]
    pub fn nesting(self) -> i32 {
        i32::from(self.has(Self::OPENS)) - i32::from(self.has(Self::CLOSES))
    }
}

impl Layout {
    #[inline]
    pub fn role(&self, kind: u16) -> Role {
        Role(self.roles[usize::from(kind)])
    }

    /// Passes a space at `at` if that needs no scan.
    #[inline]
    pub fn past_space(&self, text: &[u8], at: usize) -> usize {
        match text.get(at..at + 2) {
            Some(&[b' ', next @ ..0x80]) if self.after_space >> next & 1 == 1 => at + 1,
            _ => at,
        }
    }
}
