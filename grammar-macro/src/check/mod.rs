//! Errors and warnings about a grammar that parsed. A check adds to the `Report`, and changes nothing.
//!
//! | Check | Takes | Reports |
//! |---|---|---|
//! | `names` | the syntax | names that are undefined or defined twice; actions in a `#[tree]` |
//! | `shapes`, `raw`, `layout`, `recovery` | the syntax | attributes and tests that cannot act where they stand |
//! | `structure` | productions | cycles and rules that cannot finish, which the planner must not see |
//! | `brackets` | the alphabet | brackets of a layout that a soft token can hide |
//! | `suspicious`, `unused` | a grammar with no errors | the lints of those names |
//! | `ambiguity`, `fallback` | the planner's machine | likewise |

mod ambiguity;
mod braces;
mod certainties;
mod fallback;
mod layout;
mod names;
mod raw;
mod recovery;
mod shapes;
mod structure;
mod suspicious;
mod unused;

pub use self::ambiguity::ambiguity;
pub use self::fallback::fallback;
pub use self::layout::{brackets, layout};
pub use self::names::names;
pub use self::raw::raw;
pub use self::recovery::recovery;
pub use self::shapes::shapes;
pub use self::structure::structure;
pub use self::suspicious::suspicious;
pub use self::unused::unused;
