//! A program as text, for tests.
//!
//! ```text
//! sum:
//!   v0 = take N
//!   loop
//!     byte
//!       "+" => take "+"; v2 = take N; v0 = {sum.1}(v0 v2)
//!       _ => return v0
//! ```

use grammar_core::TerminalId;
use grammar_core::sorted::CollectVec;

use super::{
    Arm, Call, Case, Exit, Flow, Lead, Leads, Op, Source, Statement, Subject, Variable, Way,
};
use crate::machine::Step;

pub(super) struct Printer<'a> {
    pub source: &'a Source<'a>,
}

fn variables<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> String {
    let name = |variable: &Variable| match variable {
        Variable::Start(slot) => format!("s{slot}"),
        Variable::Value(slot, _) => format!("v{slot}"),
        Variable::Returned(slot, _) => format!("r{slot}"),
    };
    variables.into_iter().map(name).collect_vec().join(" ")
}

fn assigned<'a>(into: impl IntoIterator<Item = &'a Variable>, value: String) -> String {
    let into = variables(into);
    if into.is_empty() { value } else { format!("{into} = {value}") }
}

fn leads(leads: Leads) -> String {
    let range = |(low, high): (u8, u8)| match low == high {
        true => low.escape_ascii().to_string(),
        false => format!("{}-{}", low.escape_ascii(), high.escape_ascii()),
    };
    let others =
        [(Lead::Wide, " wide"), (Lead::End, " end")].into_iter().filter(|it| leads.contains(it.0));
    let ascii: String = leads.ranges().into_iter().map(range).collect();
    format!("[{ascii}{}]", others.map(|it| it.1).collect::<String>())
}

impl Printer<'_> {
    pub fn flow(&self, flow: &Flow) -> String {
        self.lines(flow, &flow.body).join("\n")
    }

    /// Simple statements in a row share a line.
    fn lines(&self, flow: &Flow, statements: &[Statement]) -> Vec<String> {
        let (mut lines, mut simple) = (Vec::new(), Vec::new());
        let indented = |lines: Vec<String>| lines.into_iter().map(|line| format!("  {line}"));
        for statement in statements {
            let mut nested = Vec::new();
            match statement {
                Statement::Ops(block) => {
                    simple.extend(flow.blocks[*block].ops.iter().map(|op| self.op(op)))
                }
                Statement::Leave(block) => simple.push(self.exit(&flow.blocks[*block].exit)),
                Statement::Skip(_) => simple.push("skip".to_owned()),
                Statement::Break(_) => simple.push("break".to_owned()),
                Statement::Continue(_) => simple.push("continue".to_owned()),
                Statement::Before { is_left_early: false, body, .. } => {
                    nested = self.lines(flow, body)
                }
                Statement::Before { body, .. } | Statement::Loop(_, body) => {
                    nested.push(
                        if matches!(statement, Statement::Loop(..)) { "loop" } else { "block" }
                            .to_owned(),
                    );
                    nested.extend(indented(self.lines(flow, body)));
                }
                Statement::Switch(block, bodies) => {
                    let Exit::Switch(subject, arms) = &flow.blocks[*block].exit else {
                        unreachable!()
                    };
                    nested.push(self.subject(subject));
                    for (arm, body) in arms.iter().zip(bodies) {
                        let mut body = self.lines(flow, body);
                        let first = if body.is_empty() { String::new() } else { body.remove(0) };
                        nested.push(format!("  {} => {first}", self.case(subject, arm)));
                        nested.extend(indented(indented(body).collect_vec()));
                    }
                }
            }
            if !nested.is_empty() {
                lines.extend((!simple.is_empty()).then(|| std::mem::take(&mut simple).join("; ")));
                lines.append(&mut nested);
            }
        }
        lines.extend((!simple.is_empty()).then(|| simple.join("; ")));
        lines
    }

    fn kind(&self, kind: usize) -> &str {
        let grammar = &self.source.spec.grammar;
        if kind < grammar.terminals().count() {
            grammar.terminal_name(TerminalId::new(kind))
        } else {
            "skip"
        }
    }

    fn call(&self, call: &Call) -> String {
        let verb = match call.way {
            Way::Plain => "call",
            Way::Guarded => "guard",
            Way::Peeled => "peeled",
        };
        format!("{verb} {}", self.source.machine.functions[call.callee].name)
    }

    fn op(&self, op: &Op) -> String {
        match op {
            Op::Open(start) => assigned([start], "here".to_owned()),
            Op::Take { terminal, into, .. } => {
                assigned(into, format!("take {}", self.kind(terminal.index())))
            }
            Op::TakeAny => "take it".to_owned(),
            Op::LookUpKind => "look".to_owned(),
            Op::TakeRun(class, _) | Op::Run(class, _) => format!("run {}", leads(*class)),
            Op::Test(test) => format!("test {}", test.index()),
            Op::Call(call, into) => assigned(into.iter().flatten(), self.call(call)),
            Op::Calling(_) => "calling".to_owned(),
            Op::Called => "called".to_owned(),
            Op::Reduce { production, children, into, .. } => {
                let name =
                    self.source.machine.describe(self.source.spec, &Step::Reduce(*production));
                assigned(into, format!("{name}({})", variables(children.iter().flatten())))
            }
            Op::Node { kind, start } => format!("node {kind} {}", variables([start])),
            Op::SinkNodes { first, empties } => format!("sink {}", variables([first, empties])),
            Op::Move { to, from } => assigned(to, variables(from)),
            Op::Save(_, point) => format!("save {point}"),
            Op::Waypoint(_) => "waypoint".to_owned(),
            Op::Trace(event) => event.clone(),
            Op::Advance => "advance".to_owned(),
            Op::Accept(kind) => format!("accept {}", self.kind(*kind)),
            Op::Spend => "spend".to_owned(),
            Op::Beware => "beware".to_owned(),
            Op::Tire => "tire".to_owned(),
        }
    }

    fn exit(&self, exit: &Exit) -> String {
        match exit {
            Exit::Stop => "stop".to_owned(),
            Exit::Return(_, _, values) => format!("return {}", variables(values)),
            Exit::Cross(part) => format!("cross to {part}"),
            Exit::Defer(_) => "defer".to_owned(),
            Exit::Done => "done".to_owned(),
            Exit::Walk(_) => "walk".to_owned(),
            Exit::Answer(edge) => format!("answer {edge:?}"),
            Exit::Jump(_) | Exit::Switch(..) => unreachable!("these do not leave"),
        }
    }

    fn subject(&self, subject: &Subject) -> String {
        let word = match subject {
            Subject::Matches(terminals) => {
                return terminals.iter().map(|it| self.kind(it.index())).collect_vec().join(" or ")
                    + " matches";
            }
            Subject::Call(call) => return self.call(call),
            Subject::Byte | Subject::ScannedByte => "byte",
            Subject::ByteAfterGap => "byte after gap",
            Subject::Scanned(_) => "scanned",
            Subject::Kind => "kind",
            Subject::AtStop => "at stop",
            Subject::Ahead(_) => "ahead",
            Subject::Choice(_) => "ask",
            Subject::Entry => "entry",
            Subject::Point(_) => "point",
            Subject::WideLetter => "letter",
        };
        word.to_owned()
    }

    fn case(&self, subject: &Subject, arm: &Arm) -> String {
        let number = |&number: &usize| match subject {
            Subject::Scanned(_) | Subject::Kind => self.kind(number).to_owned(),
            _ => number.to_string(),
        };
        let case = match &arm.case {
            Case::Leads(class) => leads(*class),
            Case::Numbers(numbers) => numbers.iter().map(number).collect_vec().join(" | "),
            Case::True => "yes".to_owned(),
            Case::Else => "_".to_owned(),
        };
        format!("{case} {}", variables(arm.binds.iter().flatten())).trim_end().to_owned()
    }
}
