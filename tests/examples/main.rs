//! The examples, run as their users run them.
//!
//! The ignored tests read outside data: `LEFTWARD_SHARED` names the folder that holds
//! `data/json`, `data/json-suite` and `data/toml`; `LEFTWARD_LUA`, `LEFTWARD_JAVA`, `LEFTWARD_GO` and
//! `LEFTWARD_PYTHON` name folders with files of those languages below them.

mod calc;
mod checker;
mod files;
mod go;
mod interpreter;
mod java;
mod json;
mod jsonc;
mod lsp;
mod lua;
mod python;
mod readings;
mod run;
mod sql;
mod toml;
mod turtle;
