//! The means to compare generated parsers with the oracle. The build script writes the grammars;
//! README.md says how to run more of them.

pub mod compare;
pub mod copies;
pub mod fallback;
pub mod harness;
pub mod logging;
pub mod parsers;
pub mod recovery;

/// A file from the folder of outside data that `LEFTWARD_SHARED` names.
pub fn shared_file(name: &str) -> String {
    let folder =
        std::env::var("LEFTWARD_SHARED").expect("LEFTWARD_SHARED must name the data folder");
    let bytes = std::fs::read(std::path::Path::new(&folder).join(name)).expect(name);
    String::from_utf8_lossy(&bytes).into_owned()
}
