//! The examples, run as their users run them.
//!
//! The ignored tests read outside data: `LEFTWARD_SHARED` names the folder that holds
//! `data/json` and `data/json-suite`, and `LEFTWARD_LUA` a folder with Lua files below it.

mod calc;
mod interpreter;
mod json;
mod lua;
mod lua_files;
mod readings;
mod run;
mod sql;
mod turtle;
