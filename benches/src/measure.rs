//! Times contenders in turn, so that a change in the machine's load falls on all of them alike.

use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::Result;

/// One run of some work: the time that it took, or what was wrong with its result.
pub type Trial<'a> = Box<dyn Fn() -> Result<Duration> + 'a>;

/// Times `parse` alone. Checking its result and dropping it are off the clock.
pub fn trial<'a, I: ?Sized, T>(
    input: &'a I,
    parse: impl Fn(&'a I) -> T + 'a,
    is_right: impl Fn(&T) -> bool + 'a,
) -> Trial<'a> {
    Box::new(move || {
        let start = Instant::now();
        let output = black_box(parse(black_box(input)));
        let time = start.elapsed();
        if is_right(&output) { Ok(time) } else { Err("wrong result".into()) }
    })
}

/// Runs a program that times itself, so that its start-up is off the clock, and prints seconds.
pub fn self_timed(command: &mut Command) -> Result<Duration> {
    let output = command.output().map_err(|error| format!("cannot run it: {error}"))?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).trim().into());
    }
    let seconds = String::from_utf8(output.stdout)?.trim().parse()?;
    Ok(Duration::try_from_secs_f64(seconds)?)
}

/// The median seconds of each named trial. Every round runs them all, in a new order.
pub fn medians(trials: &[(String, Trial)], rounds: usize) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); trials.len()];
    let mut order: Vec<_> = (0..trials.len()).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..rounds {
        for &index in &order {
            let (name, trial) = &trials[index];
            times[index].push(trial().map_err(|error| format!("{name}: {error}"))?);
        }
        rng.shuffle(&mut order);
    }
    let median = |mut times: Vec<Duration>| {
        times.sort();
        times[times.len() / 2].as_secs_f64()
    };
    Ok(times.into_iter().map(median).collect())
}
