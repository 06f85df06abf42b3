//! The passes that rewrite the grammar. Each keeps the marks of every sentence, and so its tree.

pub mod left_recursion;
pub mod precedence;
pub mod solid;
pub mod spacing;
