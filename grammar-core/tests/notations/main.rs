//! The notations other than the plain one, and the module that is written from them.

mod antlr;
mod cases;
mod languages;
mod mangled;
mod module;
