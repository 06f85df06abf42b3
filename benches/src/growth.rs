//! How time and memory grow with the input, valid or with an error at its end.

use std::hint::black_box;

use crate::arith::layered::calc;
use crate::fallback::{self, palindromes};
use crate::json::grammar::json;
use crate::lambda::lambda;
use crate::measure::{Trial, medians, trial};
use crate::{Report, Result, arith, heap};

const SIZES: [usize; 2] = [400_000, 4_000_000];

/// Each language here refuses this token after a whole sentence.
const STRAY: &str = ")";

pub fn arithmetic(bytes: usize) -> String {
    arith::expression(bytes, arith::OPERATORS)
}

pub fn time(report: &mut Report) -> Result {
    println!("Ten times the input should take ten times the time.\n");
    print_header();
    for ending in ["", STRAY] {
        let title = |name| format!("{name}, {}", if ending.is_empty() { "valid" } else { "error" });
        let inputs = |make: fn(usize) -> String| SIZES.map(|size| (size, make(size) + ending));
        let rounds = report.rounds;
        print_line(&title("arithmetic"), &inputs(arithmetic), rounds, |text| {
            trial(text, calc::sum, move |result| stops_at(result, text, ending))
        })?;
        print_line(&title("JSON"), &inputs(crate::json::records), rounds, |text| {
            trial(text, json::value, move |result| stops_at(result, text, ending))
        })?;
        print_line(&title("scan"), &inputs(|n| crate::lambda::forms(n).0), rounds, |text| {
            trial(text, lambda::forms, move |result| stops_at(result, text, ending))
        })?;
        print_line(&title("fallback"), &inputs(|n| fallback::lines(n, ' ').0), rounds, |text| {
            trial(text, palindromes::lines, move |result| stops_at(result, text, ending))
        })?;
    }
    Ok(())
}

pub fn error_at_end(report: &mut Report) -> Result {
    println!("Finding an error at the end of 4 MB should take at most 4 times a valid parse.\n");
    println!("| work | valid, ms | error, ms | times |\n|---|--:|--:|--:|");
    let (size, rounds) = (SIZES[1], report.rounds);
    print_error_cost("arithmetic", &(arithmetic(size) + STRAY), rounds, calc::sum)?;
    print_error_cost("JSON", &(crate::json::records(size) + STRAY), rounds, json::value)?;
    #[cfg(feature = "java")]
    print_error_cost(
        "Java",
        &(crate::java::classes(size) + STRAY),
        rounds.min(5),
        crate::java::parse,
    )?;
    Ok(())
}

fn print_error_cost<'a, T: 'a>(
    title: &str,
    invalid: &'a str,
    rounds: usize,
    parse: fn(&'a str) -> std::result::Result<T, leftward::Error>,
) -> Result {
    let valid = &invalid[..invalid.len() - STRAY.len()];
    // A failed parse drops what it has built, so the valid one does that on the clock too.
    let trials = [(valid, ""), (invalid, STRAY)].map(|(text, ending)| {
        let is_right = move |result: &_| stops_at(result, text, ending);
        (
            title.to_owned(),
            trial(text, move |text| parse(text).map(|value| drop(black_box(value))), is_right),
        )
    });
    let seconds = medians(&trials, rounds)?;
    let (valid, error) = (seconds[0] * 1e3, seconds[1] * 1e3);
    println!("| {title:10} | {valid:8.2} | {error:8.2} | {:5.2} |", error / valid);
    Ok(())
}

/// Whether the parse succeeded if `ending` is empty, and else failed just there.
fn stops_at<T>(result: &std::result::Result<T, leftward::Error>, text: &str, ending: &str) -> bool {
    match result {
        Ok(_) => ending.is_empty(),
        Err(error) => !ending.is_empty() && error.span().start == text.len() - ending.len(),
    }
}

pub fn print_header() {
    println!("| work | size: ms | exponent overall | of the last step |\n|---|---|--:|--:|");
}

/// Times one parser on inputs of rising size, and prints `k` in `time = size^k`.
pub fn print_line<'a>(
    title: &str,
    inputs: &'a [(usize, String)],
    rounds: usize,
    trial: impl Fn(&'a str) -> Trial<'a>,
) -> Result {
    let named = |(size, text): &'a (usize, String)| (format!("{title} at {size}"), trial(text));
    let seconds = medians(&inputs.iter().map(named).collect::<Vec<_>>(), rounds)?;
    let points: Vec<_> = inputs.iter().map(|(size, _)| *size as f64).zip(seconds).collect();
    let (Some(&first), &[.., before, last]) = (points.first(), &points[..]) else {
        return Err("growth needs two sizes".into());
    };
    let cells: Vec<_> = points.iter().map(|(size, s)| format!("{size}: {:.2}", s * 1e3)).collect();
    let exponent = |(size, seconds): (f64, f64)| (last.1 / seconds).log(last.0 / size);
    println!(
        "| {title:24} | {} | {:.2} | {:.2} |",
        cells.join(", "),
        exponent(first),
        exponent(before)
    );
    Ok(())
}

pub fn memory(_: &mut Report) -> Result {
    println!("Peak heap bytes beyond the value that is built. They should not grow.\n");
    println!("| work | size | valid | error at the end |\n|---|--:|--:|--:|");
    for size in SIZES {
        print_overhead("arithmetic", &(arithmetic(size) + STRAY), calc::sum)?;
    }
    for size in SIZES {
        print_overhead("JSON", &(crate::json::records(size) + STRAY), json::value)?;
    }
    Ok(())
}

fn print_overhead<'a, T>(
    title: &str,
    invalid: &'a str,
    parse: impl Fn(&'a str) -> std::result::Result<T, leftward::Error>,
) -> Result {
    let valid = &invalid[..invalid.len() - STRAY.len()];
    let (value, success) = heap::usage(|| parse(valid));
    value?;
    let (_, failure) = heap::usage(|| parse(invalid));
    let [success, failure] = [success.peak, failure.peak].map(|peak| peak - success.held);
    println!("| {title:10} | {:7} | {success} | {failure} |", valid.len());
    Ok(())
}
