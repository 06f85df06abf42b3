//! Sets of leads and of numbers, as patterns, tests and scans.

use grammar_core::sorted::CollectVec;
use leftward_planner::program::{Lead, Leads, RunPlace};

use super::Printer;

fn literal(byte: u8) -> String {
    format!("b'{}'", byte.escape_ascii())
}

fn range(low: String, high: String) -> String {
    if low == high { low } else { format!("{low}..={high}") }
}

/// A pattern for sorted numbers.
pub fn numbers(numbers: &[usize]) -> String {
    let runs = numbers.chunk_by(|one, next| one + 1 == *next);
    runs.map(|run| range(run[0].to_string(), run[run.len() - 1].to_string()))
        .collect_vec()
        .join(" | ")
}

/// A pattern for the runtime's `byte`, which is 0xff at the end.
pub fn bytes(leads: Leads) -> String {
    let ranges = leads.ranges().into_iter();
    let mut parts = ranges.map(|(low, high)| range(literal(low), literal(high))).collect_vec();
    parts.extend(leads.has_wide.then(|| "0x80..=0xfe".to_owned()));
    parts.extend(leads.has_end.then(|| "0xff".to_owned()));
    parts.join(" | ")
}

impl Printer<'_> {
    /// A quick test that `byte` is none of the leads. It may fail for other control characters too.
    pub(super) fn is_outside(&mut self, leads: Leads) -> String {
        match leads.iter().last() {
            // In this form the compiler does not lay out the skipping as the rare case.
            Some(Lead::Ascii(..=b' ')) => "!(byte <= b' ')".to_owned(),
            _ => format!("{} == 0", self.looked_up(leads, "byte")),
        }
    }

    /// An expression that is 1 if `byte` is one of the leads, and else 0.
    fn looked_up(&mut self, leads: Leads, byte: &str) -> String {
        let fresh = self.classes.len();
        format!(
            "__CLASS{}[{byte} as __rt::usize]",
            self.classes.get_or_insert_with(leads, |_| fresh)
        )
    }

    /// The tables for those expressions.
    pub(super) fn classes(&self) -> String {
        let lead = |byte: u8| match byte {
            0..0x80 => Lead::Ascii(byte),
            0x80..0xff => Lead::Wide,
            0xff => Lead::End,
        };
        let table = |(leads, index): (&Leads, &usize)| {
            let entries: String = (0..=0xff)
                .map(|it| if leads.contains(lead(it)) { "\\x01" } else { "\\0" })
                .collect();
            format!("static __CLASS{index}: [__rt::u8; 256] = *b\"{entries}\";")
        };
        self.classes.iter().map(table).collect()
    }

    /// A statement that moves `at` past a run of the class in `text`.
    pub(super) fn run(&mut self, class: Leads, place: RunPlace) -> String {
        let Some(ranges) = class.vector_ranges() else {
            return format!(
                "while {} != 0 {{ at += 1; }}",
                self.looked_up(class, "__rt::byte(text, at)")
            );
        };
        let function = match place {
            RunPlace::Short => "short_run_end",
            RunPlace::Spaces => "space_run_end",
            RunPlace::Other => "run_end",
        };
        let ranges =
            ranges.iter().map(|&(low, high)| format!("({}, {})", literal(low), literal(high)));
        let (ranges, negated) = (ranges.collect_vec().join(", "), class.has_wide);
        let class = format!("__rt::ByteClass {{ ranges: [{ranges}], negated: {negated} }}");
        format!("at = __rt::{function}(text.as_bytes(), at, {class});")
    }
}
