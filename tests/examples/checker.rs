//! Runs the examples that check files and can show their trees: `go` and `python`.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;

use crate::run::{example, printed};

/// An example, by its name.
#[derive(Clone, Copy)]
pub struct Checker(pub &'static str);

impl Checker {
    /// A new file with this text.
    pub fn file(self, text: &str) -> PathBuf {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("{}-{}.txt", self.0, COUNT.fetch_add(1, Ordering::Relaxed));
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::write(&path, text).unwrap();
        path
    }

    /// The rule or token of each node of a valid file, and its bytes.
    fn nodes(self, path: &Path) -> Vec<(String, Range<usize>)> {
        let node = |line: &str| {
            let [_, name, span] = Vec::from_iter(line.split(' '))[..] else { return None };
            let (start, end) = span.split_once("..")?;
            Some((name.to_owned(), start.parse().ok()?..end.parse().ok()?))
        };
        let tree = printed(example(self.0).arg("--tree").arg(path).output().unwrap());
        tree.lines().skip(1).map(|line| node(line).unwrap()).collect()
    }

    /// The text of each use of `rule`.
    pub fn uses<'a>(self, rule: &str, text: &'a str) -> Vec<&'a str> {
        let nodes = self.nodes(&self.file(text)).into_iter();
        nodes.filter(|(name, _)| name == rule).map(|(_, span)| &text[span]).collect()
    }

    /// The lines on which errors are reported, for each file that has any.
    pub fn errors(self, paths: &[PathBuf]) -> BTreeMap<PathBuf, Vec<usize>> {
        let output = example(self.0).args(paths).output().unwrap();
        let (messages, mut errors) =
            (String::from_utf8_lossy(&output.stderr), BTreeMap::<_, Vec<_>>::new());
        for (path, place) in messages.lines().filter_map(|line| line.split_once(": error: line ")) {
            let line = place.split(',').next().and_then(|line| line.parse().ok());
            if paths.iter().any(|known| known == Path::new(path)) {
                errors.entry(path.into()).or_default().push(line.unwrap());
            }
        }
        assert_eq!(output.status.code(), Some((!errors.is_empty()).into()), "{messages}");
        errors
    }

    pub fn error_lines(self, text: &str) -> Vec<usize> {
        self.errors(&[self.file(text)]).into_values().flatten().collect()
    }

    /// Has `judge` read the trees of `paths`, and gives the number of files that it says it compared.
    /// A debug build is slow to print trees, so it takes one file in ten.
    pub fn compare(self, paths: &[PathBuf], judge: &mut Command) -> usize {
        let sample = paths.iter().step_by(if cfg!(debug_assertions) { 10 } else { 1 });
        let mut ours =
            example(self.0).arg("--tree").args(sample).stdout(Stdio::piped()).spawn().unwrap();
        let verdict = printed(judge.stdin(ours.stdout.take().unwrap()).output().unwrap());
        assert!(ours.wait().unwrap().success());
        verdict.trim().parse().unwrap()
    }

    /// Deletes, inserts or replaces one token in some of the files. Gives the percentage of those that
    /// this makes invalid which have exactly one error.
    pub fn single_errors(self, paths: &[PathBuf]) -> f64 {
        let (mut rng, mut paths) = (Rng::with_seed(1), paths.to_vec());
        rng.shuffle(&mut paths);
        let edit = |path: &PathBuf| {
            let text = fs::read_to_string(path).ok().filter(|text| text.len() < 50_000)?;
            let nodes = self.nodes(path);
            // A node is a leaf unless the next one lies inside it.
            let leaves = nodes.windows(2).filter(|pair| pair[0].1.end <= pair[1].1.start);
            let tokens =
                Vec::from_iter(leaves.map(|pair| pair[0].1.clone()).filter(|it| !it.is_empty()));
            let (place, other) = (rng.choice(&tokens)?, &text[rng.choice(&tokens)?.clone()]);
            let (end, new) =
                rng.choice([(place.end, ""), (place.start, other), (place.end, other)])?;
            let (before, after) = (&text[..place.start], &text[end..]);
            // Spaces keep the neighbours from running into one token.
            let lead = if before.ends_with(|c: char| !c.is_whitespace()) { " " } else { "" };
            let trail = if new.is_empty() { "" } else { " " };
            Some(self.file(&[before, lead, new, trail, after].concat()))
        };
        let count = if cfg!(debug_assertions) { 200 } else { 1_000 };
        let errors = self.errors(&Vec::from_iter(paths.iter().filter_map(edit).take(count)));
        let single = errors.values().filter(|lines| lines.len() == 1).count();
        println!("{single} of {} broken files have one error", errors.len());
        100.0 * single as f64 / errors.len() as f64
    }
}
