//! A row of the benchmark in which several parsers do the same work.

use crate::measure::{Trial, medians};
use crate::{Report, Result};

pub struct Race<'a> {
    title: String,
    bytes: usize,
    trials: Vec<(String, Trial<'a>)>,
    roles: Vec<Role>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Ours,
    /// Each of ours should run at `goal` times this one's speed, or more.
    Peer {
        goal: f64,
    },
}

/// A peer that we only have to be ahead of.
#[cfg(feature = "peers")]
pub const PEER: Role = Role::Peer { goal: 1.0 };

pub struct Standing {
    pub name: String,
    pub role: Role,
    pub megabytes_per_second: f64,
}

impl<'a> Race<'a> {
    pub fn new(title: &str, bytes: usize) -> Self {
        Race { title: title.to_owned(), bytes, trials: Vec::new(), roles: Vec::new() }
    }

    pub fn enter(&mut self, name: &str, role: Role, trial: Trial<'a>) {
        self.trials.push((name.to_owned(), trial));
        self.roles.push(role);
    }

    /// Prints a Markdown table, with a column of speed ratios for each of our parsers.
    pub fn run(self, rounds: usize) -> Result<Vec<Standing>> {
        let seconds = medians(&self.trials, rounds)?;
        let entries = || self.trials.iter().zip(&self.roles).zip(&seconds);
        let ours = || entries().filter(|((_, role), _)| **role == Role::Ours);

        println!("{}, {} bytes\n", self.title, self.bytes);
        print!("| {:24} | {:>9} | {:>8} | goal  |", "parser", "ms", "MB/s");
        for (((name, _), _), _) in ours() {
            print!(" {name:18} |");
        }
        println!("\n|---|--:|--:|---|{}", "---|".repeat(ours().count()));

        let mut standings = Vec::new();
        for (((name, _), &role), time) in entries() {
            let megabytes_per_second = self.bytes as f64 / 1e6 / time;
            print!("| {name:24} | {:9.2} | {megabytes_per_second:8.1} |", time * 1e3);
            if let Role::Peer { goal } = role {
                print!(" {goal:.2}× |");
                for ratio in ours().map(|(_, our_time)| time / our_time) {
                    let verdict = if ratio < goal { "below goal" } else { "" };
                    print!(" {ratio:6.2}× {verdict:10} |");
                }
            }
            println!();
            standings.push(Standing { name: name.clone(), role, megabytes_per_second });
        }
        Ok(standings)
    }

    /// Runs the race, and keeps its result for the chart.
    pub fn run_for_chart(self, report: &mut Report) -> Result {
        let title = self.title.clone();
        report.panels.push((title, self.run(report.rounds)?));
        Ok(())
    }
}
