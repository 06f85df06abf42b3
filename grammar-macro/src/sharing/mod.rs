//! Grammars that share rules: `#[export]` and `import`.
//!
//! A macro sees only its own input. So an exported module holds a `macro_rules!` that hands the
//! module's tokens to another macro, and a module with imports is expanded in steps:
//!
//! ```text
//! mod lite {
//!     pub use crate::sql::base::__export as __import0;
//!     self::__import0::grammar! { $ [::leftward::__private::imported] [] { mod lite { ... } } }
//! }
//! ```
//!
//! That call comes back as `imported! { [] { mod lite { ... } } ["key"] { mod base { ... } } }`, which
//! asks in the same way for the next import, until it has them all. A module's `__export` is there
//! from the first step, so modules that import each other get a message and do not wait for ever.
//!
//! | File | Job |
//! |---|---|
//! | `export` | what a module offers, and the call that asks for it |
//! | `gather` | follows the imports, and says which module is still needed |
//! | `merge` | makes one module of the parts |
//! | `uses` | joins their `use` lines |

mod export;
mod gather;
mod merge;
mod uses;

pub use self::export::{first_step, request};
pub use self::gather::{Gathered, gather};
pub use self::merge::{Part, merge};
