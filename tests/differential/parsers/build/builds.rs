//! The modules that are made of one grammar: its forms, each under some limits.

use fastrand::Rng;
use grammars::written::{Attribute, Grammar};
use leftward_tables::Limits;

use crate::dice;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Tree,
    /// With actions that log themselves.
    Typed,
    Forest,
}

pub struct Build {
    pub title: String,
    pub grammar: Grammar,
    pub form: Form,
    /// The planner and the engine have their shipped limits.
    pub has_budgets: bool,
}

/// The limits that choose the size of the generated code, and the values for each size.
const SIZE_LIMITS: [&str; 2] = ["small_parser", "medium_parser"];
const SIZES: [&[&str]; 3] =
    [&[], &["small_parser = 0"], &["small_parser = 0", "medium_parser = 0"]];

impl Build {
    pub fn as_written(title: &str, grammar: &Grammar, form: Form) -> Build {
        let has_budgets = grammar.limits.is_none();
        Build { title: title.to_owned(), grammar: grammar.clone(), form, has_budgets }
    }

    /// With code of the size that is given, and with some other limits lowered if it `shrinks`.
    pub fn limited(mut self, size: usize, shrinks: bool, rng: &mut Rng) -> Build {
        let mut limits: Vec<_> = SIZES[size].iter().map(|&limit| limit.to_owned()).collect();
        let (one_in, seed) = (rng.u8(1..=5), rng.u64(..));
        for limit in Limits::ALL.iter().filter(|it| shrinks && !SIZE_LIMITS.contains(&it.name)) {
            let rng = &mut dice(seed, limit.name);
            // Each order of magnitude is as likely as the next, and the least value more so.
            let room = limit.shipped - limit.least;
            let bits = if rng.u8(..3) == 0 { 0 } else { rng.u32(..=room.max(1).ilog2()) };
            let value = limit.least + rng.usize(..1 << bits);
            limits.extend((rng.u8(..one_in) == 0).then(|| format!("{} = {value}", limit.name)));
        }
        self.grammar.limits = (!limits.is_empty()).then(|| limits.join(", "));
        Build { has_budgets: !shrinks, ..self }
    }

    pub fn is_refused(&self) -> bool {
        self.form == Form::Forest && self.grammar.has(Attribute::Greedy)
    }
}

pub fn in_each_form(title: &str, grammar: &Grammar) -> Vec<Build> {
    [Form::Tree, Form::Typed, Form::Forest]
        .map(|form| Build::as_written(title, grammar, form))
        .into()
}

/// A tree and a typed module, one of them both with and without its budgets; one of the three in
/// each size; and a forest.
pub fn varied(title: &str, grammar: &Grammar, rng: &mut Rng) -> Vec<Build> {
    let (mut forms, mut sizes) = ([Form::Tree, Form::Typed], [0, 1, 2]);
    rng.shuffle(&mut forms);
    rng.shuffle(&mut sizes);
    let builds = [
        (forms[0], sizes[0], false),
        (forms[0], sizes[1], true),
        (forms[1], sizes[2], rng.bool()),
        (Form::Forest, 0, rng.bool()),
    ];
    let build =
        |(form, size, shrinks)| Build::as_written(title, grammar, form).limited(size, shrinks, rng);
    builds.map(build).into()
}
