//! Typed indices.

/// Declares indices of 32 bits, each into one kind of list.
#[macro_export]
macro_rules! ids {
    ($($(#[$doc:meta])* $vis:vis $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis struct $name(pub u32);

        #[allow(dead_code, reason = "not every id needs both")]
        impl $name {
            #[inline(always)]
            $vis const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            $vis const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
