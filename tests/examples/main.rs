//! The examples, run as their users run them.
//!
//! The ignored tests read outside data: `LEFTWARD_SHARED` names the folder that holds
//! `data/json`, `data/json-suite` and `data/toml`; `LEFTWARD_LUA` and `LEFTWARD_JAVA` name folders with Lua and
//! Java files below them.

mod calc;
mod files;
mod interpreter;
mod java;
mod json;
mod jsonc;
mod lua;
mod readings;
mod run;
mod sql;
mod toml;
mod turtle;
