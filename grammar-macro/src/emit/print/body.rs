//! The statements of one flow.
//!
//! A variable is declared where it is first written. If several paths write it and then meet, it is
//! declared before them.

use std::fmt::Write;

use grammar_core::sorted::{CollectVec, Map};
use grammar_core::{ProductionId, TerminalId};
use leftward_planner::program::{
    Arm, BlockId, Call, Carrier, Case, Exit, Finder, Flow, Op, Reader, Routine, Size, Statement,
    Subject, Variable, Way,
};
use leftward_planner::{StateId, program};

use super::routines::{carrier_name, exit_name, returned, variant};
use super::{Printer, STOP, patterns, tuple};
use crate::emit::{Context, external, values};
use crate::lower::Reduction;
use crate::syntax::Mode;

/// The most bytes that a lookahead automaton reads in code.
const FURTHEST: usize = 128;

macro_rules! put {
    ($body:expr, $($format:tt)*) => {{ let _ = writeln!($body.text, $($format)*); }};
}

pub(super) struct Body<'a, 'p> {
    cx: &'a Context<'a>,
    printer: &'p mut Printer<'a>,
    flow: &'a Flow,
    /// `None` in a scanner.
    routine: Option<&'a Routine>,
    names: &'p Map<Variable, String>,
    /// The label that leads to what the function does last, if it has one; and whether that was used.
    finale: Option<(&'static str, bool)>,
    text: String,
    /// The variables in scope, each with the place in the text that is left free for `mut`.
    scope: Vec<(Variable, usize)>,
    /// The loops and labelled blocks around. A loop has the place that is left free for its label.
    around: Vec<Option<(BlockId, usize)>>,
}

impl<'a, 'p> Body<'a, 'p> {
    /// The statements of a part of a routine.
    pub fn of_routine(
        printer: &'p mut Printer<'a>,
        (routine, flow): (&'a Routine, &'a Flow),
        names: &'p Map<Variable, String>,
    ) -> String {
        // The compiler takes several times as long over a `?` as over a `break`.
        let finale = (printer.cx.program.size == Size::Large).then_some(("'stop", STOP));
        Self::print(printer, flow, Some(routine), names, finale)
    }

    /// The statements of a scanner. It ends with `result`, if that is more than its best match.
    pub fn of_scanner(
        printer: &'p mut Printer<'a>,
        flow: &'a Flow,
        result: Option<&str>,
    ) -> String {
        Body::print(printer, flow, None, &Map::new(), result.map(|result| ("'done", result)))
    }

    fn print(
        printer: &'p mut Printer<'a>,
        flow: &'a Flow,
        routine: Option<&'a Routine>,
        names: &'p Map<Variable, String>,
        last: Option<(&'static str, &str)>,
    ) -> String {
        let (cx, finale) = (printer.cx, last.map(|(label, _)| (label, false)));
        let (text, scope, around) = Default::default();
        let mut body = Self { cx, printer, flow, routine, names, finale, text, scope, around };
        body.statements(&flow.body, last.is_none());
        match (last, body.finale) {
            (Some((label, last)), Some((_, true))) => {
                format!("{label}: {{ {} }} {last}", body.text)
            }
            _ => body.text,
        }
    }

    /// If they `end` the function, the last needs no `return`.
    fn statements(&mut self, statements: &[Statement], end: bool) {
        let (blocks, outer) = (&self.flow.blocks, self.scope.len());
        for (index, statement) in statements.iter().enumerate() {
            let end = end && index + 1 == statements.len();
            match *statement {
                Statement::Ops(block) => blocks[block].ops.iter().for_each(|op| self.op(op)),
                Statement::Switch(block, ref bodies) => {
                    let Exit::Switch(subject, arms) = &blocks[block].exit else { unreachable!() };
                    self.switch(subject, arms, bodies, end);
                }
                Statement::Leave(block) => self.leave(&blocks[block].exit, end),
                Statement::Before { next, is_left_early, ref body } => {
                    self.declare(&blocks[next].live);
                    if is_left_early {
                        put!(self, "'to{}: {{", next.index());
                        self.around.push(None);
                    }
                    self.statements(body, false);
                    if is_left_early {
                        self.around.pop();
                        put!(self, "}}");
                    }
                }
                Statement::Skip(next) => put!(self, "break 'to{};", next.index()),
                Statement::Loop(head, ref body) => {
                    self.around.push(Some((head, self.text.len())));
                    put!(self, "{:20} loop {{", "");
                    self.statements(body, false);
                    self.around.pop();
                    put!(self, "}}");
                }
                Statement::Break(head) => self.in_loop("break", head),
                Statement::Continue(head) => self.in_loop("continue", head),
            }
        }
        self.scope.truncate(outer);
    }

    /// A loop gets a label only when a jump needs one.
    fn in_loop(&mut self, verb: &str, head: BlockId) {
        let depth = self.around.iter().rposition(|it| it.is_some_and(|it| it.0 == head));
        let mut label = String::new();
        if let Some((_, place)) = self.around[depth.expect("the loop is around")]
            && depth != Some(self.around.len() - 1)
        {
            label = format!("'again{}", head.index());
            self.text.replace_range(place..place + 20, &format!("{label:19}:"));
        }
        put!(self, "{verb} {label};");
    }

    fn switch(&mut self, subject: &Subject, arms: &[Arm], bodies: &[Vec<Statement>], end: bool) {
        let (on, is_test) = (self.subject(subject), arms[0].case == Case::True);
        put!(self, "{} {on} {{", if is_test { "if" } else { "match" });
        for (arm, body) in arms.iter().zip(bodies) {
            let outer = self.scope.len();
            match &arm.case {
                Case::True => {}
                Case::Else if is_test => put!(self, "else {{"),
                Case::Else => put!(self, "_ => {{"),
                Case::Leads(leads) => put!(self, "{} => {{", patterns::bytes(*leads)),
                Case::Numbers(numbers) => {
                    let pattern = self.pattern(subject, numbers, !arm.binds.is_empty());
                    put!(self, "{pattern} => {{");
                }
            }
            if !arm.binds.is_empty() {
                self.assign(&arm.binds, "", "values");
            }
            self.statements(body, end);
            self.scope.truncate(outer);
            put!(self, "}}");
        }
        put!(self, "{}", if is_test { "" } else { "}" });
    }

    fn subject(&mut self, subject: &Subject) -> String {
        let Context { program, names, .. } = self.cx;
        match *subject {
            Subject::Byte => "p.byte()".to_owned(),
            Subject::ByteAfterGap => "p.byte_after_gap(__skip)".to_owned(),
            Subject::Scanned(scanner) => self.kind_by(scanner, self.cx.grammar.is_lazy()),
            Subject::Kind => "kind".to_owned(),
            Subject::Matches(ref terminals) => {
                let test = |terminal: TerminalId| match program.readers[&terminal] {
                    Reader { is_skippable: true, .. } => {
                        format!("p.can_take({})", terminal.index())
                    }
                    Reader { finder: Finder::Byte(leads), follows_gap, .. } => {
                        let byte = self.subject(if follows_gap {
                            &Subject::ByteAfterGap
                        } else {
                            &Subject::Byte
                        });
                        format!("::core::matches!({byte}, {})", patterns::bytes(leads))
                    }
                    Reader { finder: Finder::Scanner(scanner), follows_gap, kind, .. } => {
                        format!("{} == {}", self.kind_by(scanner, follows_gap), kind.index())
                    }
                };
                terminals.iter().map(test).collect_vec().join(" || ")
            }
            Subject::AtStop => "p.is_at_stop()".to_owned(),
            Subject::Ahead(scanner) => format!("{}(p.input.text, p.at)", names.scanners[scanner]),
            Subject::Choice(state) => self.or_stop(&format!("p.choose({})", state.index())),
            Subject::Call(call) => self.or_stop(&self.call(call)),
            Subject::Entry => "entry".to_owned(),
            Subject::Point(Carrier::Pending) => "(&mut pending).pop()".to_owned(),
            Subject::Point(Carrier::Crossing) => "next".to_owned(),
            Subject::Point(Carrier::Loop(index)) => format!("_state{index}"),
            Subject::ScannedByte => "__rt::byte(text, at)".to_owned(),
            Subject::WideLetter => "__rt::pass_wide(text, &mut at, __WIDE)".to_owned(),
        }
    }

    fn kind_by(&self, scanner: program::ScannerId, follows_gap: bool) -> String {
        match follows_gap {
            true => format!(
                "({{ let start = p.gap_end(__skip); {} }}).kind",
                self.printer.scan(scanner, "start")
            ),
            false => self.printer.scan(scanner, "p.at") + ".kind",
        }
    }

    fn pattern(&self, subject: &Subject, numbers: &[usize], has_values: bool) -> String {
        let variants = |name: String| {
            let one = |&number: &usize| variant(&name, number, has_values.then_some("values"));
            numbers.iter().map(one).collect_vec().join(" | ")
        };
        match *subject {
            Subject::Ahead(_) => format!("__rt::Some({})", patterns::numbers(numbers)),
            Subject::Call(call) => variants(exit_name(call.callee)),
            Subject::Point(carrier @ Carrier::Pending) => {
                format!("__rt::Some({})", variants(carrier_name(self.routine, carrier)))
            }
            Subject::Point(carrier) => variants(carrier_name(self.routine, carrier)),
            _ => patterns::numbers(numbers),
        }
    }

    fn leave(&mut self, exit: &Exit, end: bool) {
        let result = match *exit {
            Exit::Stop | Exit::Done if self.finale.is_some() => {
                let stop = self.stop();
                return put!(self, "{stop};");
            }
            Exit::Stop => STOP.to_owned(),
            Exit::Return(function, exit, ref values) => {
                let routine = self.routine.expect("only a routine returns");
                let value = returned(self.cx, function, exit, &self.read(values));
                format!("__rt::Ok({})", super::routines::output(routine, function, value))
            }
            Exit::Defer(callee) => self.call(Call { callee, way: Way::Guarded }),
            Exit::Cross(part) => format!("__rt::Ok(({part}, next))"),
            Exit::Done => "best".to_owned(),
            Exit::Walk(state) => format!("(&__MOVES).scan({}, text, start, memo)", state.index()),
            Exit::Answer(Some(edge)) => format!("__rt::Some({edge})"),
            Exit::Answer(None) => "__rt::None".to_owned(),
            Exit::Jump(_) | Exit::Switch(..) => unreachable!("these do not leave"),
        };
        if end { put!(self, "{result}") } else { put!(self, "return {result};") }
    }

    /// An expression that stops the parse, or ends a scan.
    fn stop(&mut self) -> String {
        let Some((label, is_used)) = &mut self.finale else { return format!("return {STOP}") };
        *is_used = true;
        format!("break {label}")
    }

    /// An expression for the value of `result`.
    fn or_stop(&mut self, result: &str) -> String {
        match self.finale {
            Some(_) => {
                format!("match {result} {{ __rt::Ok(value) => value, _ => {} }}", self.stop())
            }
            None => format!("{result}?"),
        }
    }

    /// Puts the value of `result` into the variables, by a pattern that `wrapper` is around.
    fn assign_or_stop(&mut self, into: &[Option<Variable>], wrapper: &str, result: &str) {
        if self.finale.is_some() && into.iter().all(Option::is_none) {
            let stop = self.stop();
            return put!(self, "let __rt::Ok(_) = {result} else {{ {stop} }};");
        }
        let value = self.or_stop(result);
        self.assign(into, wrapper, &value);
    }

    fn call(&self, Call { callee, way }: Call) -> String {
        let names = &self.cx.names;
        let name = names.function(callee, way);
        format!("{name}{}(p, {})", names.turbofish, names.arguments)
    }

    fn op(&mut self, op: &Op) {
        let (names, is_tree) = (self.names, self.cx.grammar.module.options.mode == Mode::Tree);
        match *op {
            Op::Open(start) => {
                self.assign(&[Some(start)], "", if is_tree { "__rt::mark(p)" } else { "p.start()" })
            }
            Op::Take { terminal, into, .. } if self.cx.program.is_by_kind => {
                self.take_by_kind(Some(terminal), into)
            }
            Op::Take { terminal, into, state } => self.take(terminal, into, state),
            Op::TakeAny => self.take_by_kind(None, None),
            Op::LookUpKind => put!(self, "kind = {}::kind(p);", self.cx.by_kind),
            Op::TakeRun(class, place) => {
                let note_end = if self.cx.needs_ends { "p.end = at;" } else { "" };
                let run = self.printer.run(class, place);
                put!(
                    self,
                    "{{ let (text, mut at) = (p.input.text, p.at); {run} p.at = at; {note_end} }}"
                );
            }
            Op::Test(test) => self.assign_or_stop(&[], "", &format!("p.test({})", test.index())),
            Op::Call(call, ref into) => {
                let is_whole = super::routines::is_whole(self.cx, call.callee);
                self.assign_or_stop(
                    into,
                    if is_whole { "__rt::Whole::Value" } else { "" },
                    &self.call(call),
                );
            }
            Op::Calling(state) => put!(self, "__rt::call(p, {});", state.index()),
            Op::Called => put!(self, "__rt::resume(p);"),
            Op::Reduce { production, ref children, start, into } => {
                self.reduce(production, children, start, into)
            }
            Op::Node { kind, start } => match self.cx.program.size {
                Size::Large => put!(self, "__rt::node(p, {kind}, {});", names[&start]),
                Size::Small | Size::Medium => put!(self, "p.node({kind}, {});", names[&start]),
            },
            Op::SinkNodes { first, empties } => {
                put!(self, "(&mut p.tree).sink({}, {});", names[&first], names[&empties]);
            }
            Op::Move { ref to, ref from } => {
                self.assign(
                    &to.iter().copied().map(Some).collect_vec(),
                    "",
                    &tuple(&self.read(from)),
                );
            }
            Op::Save(carrier, point) => self.save(carrier, point),
            Op::Waypoint(ref states) => {
                // Between two tests of how far it has read, an automaton passes each probe at most once.
                let reach = FURTHEST + self.cx.grammar.spec.limits.probes_in_one;
                let states = states.iter().map(|state| state.index()).collect_vec();
                put!(self, "p.waypoint(&{states:?}, {reach});");
            }
            Op::Trace(ref event) => put!(self, "p.trace({event:?});"),
            Op::Advance => put!(self, "at += 1;"),
            Op::Run(class, place) => {
                let run = self.printer.run(class, place);
                put!(self, "{run}")
            }
            Op::Accept(kind) => put!(self, "best = __rt::Lexeme {{ kind: {kind}, end: at }};"),
            Op::Spend => put!(self, "__rt::Memo::spend(memo, at - best.end);"),
            Op::Beware => put!(
                self,
                "if __rt::Memo::is_wary(memo) {{ return (&__LEXICON).scan_warily(text, start, memo); }}"
            ),
            Op::Tire => put!(self, "if at - start >= {FURTHEST} {{ return __rt::None; }}"),
        }
    }

    fn take(&mut self, terminal: TerminalId, into: Option<Variable>, state: Option<StateId>) {
        self.printer.taken.insert((terminal, into.is_some()));
        let name = self.cx.names.taker(terminal, into.is_some());
        let state = state.map_or(String::new(), |state| state.index().to_string());
        self.assign_or_stop(&Vec::from_iter(into.map(Some)), "", &format!("{name}(p, {state})"));
    }

    /// With no terminal, it takes the kind that was looked up.
    fn take_by_kind(&mut self, terminal: Option<TerminalId>, into: Option<Variable>) {
        let (steps, kind) =
            (self.cx.by_kind, terminal.map_or("kind".to_owned(), |it| it.index().to_string()));
        match (into, terminal.and_then(|terminal| external::value_name(self.cx, terminal))) {
            (Some(_), Some(value)) => {
                let token = self.or_stop(&format!("{steps}::token(p, {kind})"));
                self.assign(&[into], "", &format!("{value}{}({token})", self.cx.names.turbofish));
            }
            (Some(_), None) => {
                self.assign_or_stop(&[into], "", &format!("{steps}::take(p, {kind})"))
            }
            (None, _) => {
                let is_tree = self.cx.grammar.module.options.mode == Mode::Tree;
                let (verb, stop) = (if is_tree { "leaf" } else { "pass" }, self.stop());
                put!(self, "if !{steps}::{verb}(p, {kind}) {{ {stop} }}");
            }
        }
    }

    fn reduce(
        &mut self,
        production: ProductionId,
        children: &[Option<Variable>],
        start: Option<Variable>,
        into: Option<Variable>,
    ) {
        let (names, reduction) = (self.names, &self.cx.grammar.reductions[production]);
        let name = |variable: Option<Variable>| variable.map_or("()", |variable| &names[&variable]);
        if let (&Reduction::Push { list: 0, item }, Some(list)) = (reduction, into) {
            self.mutate(list);
            return put!(self, "__rt::Vec::push(&mut {}, {});", name(into), name(children[item]));
        }
        let start = name(start);
        let matched = [format!("p.span({start})"), format!("p.slice({start})")];
        let value = values::of(
            self.cx,
            production,
            &mut |index| name(children[index]).to_owned(),
            &matched,
        );
        match value.expect("the reduction makes a value") {
            value if matches!(reduction, Reduction::Action(action) if action.can_fail) => {
                self.assign_or_stop(&[into], "", &format!("__rt::check({value}, p, {start})"));
            }
            value => self.assign(&[into], "", &value),
        }
    }

    fn save(&mut self, carrier: Carrier, point: usize) {
        let routine = || self.routine.expect("only a routine has these");
        let values = self.read(match carrier {
            Carrier::Pending => &routine().pending[point],
            Carrier::Crossing => &routine().crossings[point],
            Carrier::Loop(index) => &self.flow.loops[index][point],
        });
        let payload = (!values.is_empty()).then(|| tuple(&values));
        let point = variant(&carrier_name(self.routine, carrier), point, payload.as_deref());
        match carrier {
            Carrier::Pending => put!(self, "(&mut pending).push({point});"),
            Carrier::Crossing => put!(self, "let next = {point};"),
            Carrier::Loop(index) => put!(self, "_state{index} = {point};"),
        }
    }

    fn read(&self, variables: &[Variable]) -> Vec<String> {
        variables.iter().map(|variable| self.names[variable].clone()).collect_vec()
    }

    /// Makes the variable mutable, and tells whether it is in scope.
    fn mutate(&mut self, variable: Variable) -> bool {
        let Some(&(_, place)) = self.scope.iter().find(|it| it.0 == variable) else { return false };
        self.text.replace_range(place..place + 3, "mut");
        true
    }

    /// Writes the name of a variable that a `let` brings into scope.
    fn bind(&mut self, variable: Variable) {
        self.scope.push((variable, self.text.len()));
        put!(self, "    {}", self.names[&variable]);
    }

    fn declare(&mut self, variables: &[Variable]) {
        for &variable in variables {
            if self.scope.iter().all(|it| it.0 != variable) {
                self.text += "let ";
                self.bind(variable);
                self.text += ";";
            }
        }
    }

    /// Puts `value` into the variables, by a pattern that `wrapper` is around.
    fn assign(&mut self, into: &[Option<Variable>], wrapper: &str, value: &str) {
        let variables = into.iter().flatten().copied().collect_vec();
        if variables.is_empty() {
            return put!(self, "{}{value};", if into.is_empty() { "" } else { "let _ = " });
        }
        let is_new = variables.iter().all(|&variable| self.scope.iter().all(|it| it.0 != variable));
        if !is_new {
            self.declare(&variables);
        }
        let depth = usize::from(into.len() > 1) + usize::from(!wrapper.is_empty());
        put!(self, "{}{wrapper}{}", if is_new { "let " } else { "" }, "(".repeat(depth));
        for (index, variable) in into.iter().enumerate() {
            self.text += if index > 0 { ", " } else { "" };
            match *variable {
                Some(variable) if is_new => self.bind(variable),
                Some(variable) => {
                    self.mutate(variable);
                    self.text += &self.names[&variable];
                }
                None => self.text += "_",
            }
        }
        put!(self, "{} = {value};", ")".repeat(depth));
    }
}
