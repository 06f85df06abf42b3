//! Errors and warnings about a grammar that parsed.

mod ambiguity;
mod braces;
mod certainties;
mod fallback;
mod names;
mod raw;
mod recovery;
mod shapes;
mod structure;
mod suspicious;
mod unused;

pub use self::ambiguity::ambiguity;
pub use self::fallback::fallback;
pub use self::names::names;
pub use self::raw::raw;
pub use self::recovery::recovery;
pub use self::shapes::shapes;
pub use self::structure::structure;
pub use self::suspicious::suspicious;
pub use self::unused::unused;
