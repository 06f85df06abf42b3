//! Parses Lua files to trees, beside `lua5.4`, which compiles them to bytecode.

#[path = "../../../examples/lua/grammar.rs"]
pub mod grammar;

use std::fs;
use std::process::Command;

use crate::measure::{self_timed, trial};
use crate::race::{Race, Role};
use crate::{Report, Result, files, folder, heap};

const LOADER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/lua/load.lua");

pub fn row(report: &mut Report) -> Result {
    let paths = files::find(&folder("LEFTWARD_LUA")?, "lua")?;
    let read = |path| Ok(grammar::decode(&fs::read(path)?));
    let sources: Vec<String> = paths.iter().map(read).collect::<Result<_>>()?;

    let (mut nodes, mut held) = (0, 0);
    for (path, source) in paths.iter().zip(&sources) {
        let (tree, usage) = heap::usage(|| grammar::lua::chunk(source));
        nodes += tree.map_err(|error| format!("{}: {error}", path.display()))?.node_count();
        held += usage.held;
    }

    let title = format!("{} Lua files", paths.len());
    let mut race = Race::new(&title, sources.iter().map(String::len).sum());
    // The trees stay alive, as Lua's bytecode does, so neither side reuses a file's memory.
    let parse_all = |_| sources.iter().map(|source| grammar::lua::chunk(source)).collect();
    let all_parsed = |trees: &Vec<std::result::Result<_, _>>| trees.iter().all(|tree| tree.is_ok());
    race.enter("leftward", Role::Ours, trial(&sources, parse_all, all_parsed));
    let load = || self_timed(Command::new("lua5.4").arg(LOADER).args(&paths));
    race.enter("lua5.4", Role::Peer { goal: 2.0 }, Box::new(load));
    race.run_for_chart(report)?;

    let each = held as f64 / nodes as f64;
    println!("\n{nodes} nodes, {each:.1} heap bytes each with spare capacity (goal: at most 16)");
    Ok(())
}
