//! Finds source files, for the tests and the benchmarks.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// The files below `folder` with `extension`, sorted, each once however many links lead to
/// it. It is an error if there are none.
pub fn find(folder: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut files = BTreeSet::new();
    let mut pending = vec![folder.to_owned()];
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            if entry.file_type()?.is_dir() {
                pending.push(path);
            } else if path.extension().is_some_and(|found| found == extension) {
                files.insert(path.canonicalize()?);
            }
        }
    }
    if files.is_empty() {
        return Err(io::Error::other(format!("no .{extension} files below {}", folder.display())));
    }
    Ok(files.into_iter().collect())
}
