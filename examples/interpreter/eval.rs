//! Walks the tree. Every value is an integer, 0 is false, and a block has its last value.

use std::collections::HashMap;
use std::io::Write;
use std::ops::Range;

use crate::ast::{Expr, Function, Kind, Operator, Program};

/// A script's recursion, or a long chain like `1 + 1 + ...`, would otherwise overflow the stack.
const MAX_DEPTH: usize = 10_000;
/// Enough for [`MAX_DEPTH`] in a debug build.
pub const STACK_BYTES: usize = MAX_DEPTH * 8192;

/// A run-time error, with the bytes of the source that caused it.
pub struct Fault {
    pub span: Range<usize>,
    pub message: String,
}

impl Fault {
    fn new(span: &Range<usize>, message: impl ToString) -> Self {
        Fault { span: span.clone(), message: message.to_string() }
    }
}

pub fn run(program: &Program, out: &mut dyn Write) -> Result<(), Fault> {
    let mut functions = HashMap::new();
    for function @ Function { name, span, .. } in &program.functions {
        if functions.insert(name.as_str(), function).is_some() {
            return Err(Fault::new(span, format!("`{name}` is defined twice")));
        }
    }
    Machine { functions, out }.eval(program.main, &mut Scope::new(), 0)?;
    Ok(())
}

type Scope<'a> = HashMap<&'a str, i64>;

struct Machine<'a, 'out> {
    functions: HashMap<&'a str, &'a Function<'a>>,
    out: &'out mut dyn Write,
}

impl<'a> Machine<'a, '_> {
    fn eval(&mut self, expr: Expr<'a>, scope: &mut Scope<'a>, depth: usize) -> Result<i64, Fault> {
        let fault = |message: &str| Fault::new(&expr.span, message);
        if depth == MAX_DEPTH {
            return Err(fault("evaluation is nested too deeply"));
        }
        let depth = depth + 1;
        match &expr.kind {
            Kind::Number(value) => Ok(*value),
            Kind::Variable(name) => {
                let value = scope.get(name.as_str()).copied();
                value.ok_or_else(|| fault(&format!("`{name}` has no value")))
            }
            Kind::Assign(name, value) => {
                let value = self.eval(value, scope, depth)?;
                scope.insert(name, value);
                Ok(value)
            }
            Kind::Call(name, arguments) => {
                let function = self.function(name, arguments.len()).map_err(|m| fault(&m))?;
                let mut locals = Scope::new();
                for (parameter, argument) in function.parameters.iter().zip(arguments) {
                    locals.insert(parameter, self.eval(argument, scope, depth)?);
                }
                self.eval(function.body, &mut locals, depth)
            }
            Kind::Negate(operand) => {
                apply(0, Operator::Subtract, self.eval(operand, scope, depth)?).map_err(fault)
            }
            Kind::Binary(left, operator, right) => {
                let left = self.eval(left, scope, depth)?;
                apply(left, *operator, self.eval(right, scope, depth)?).map_err(fault)
            }
            Kind::Block(all) => all.iter().try_fold(0, |_, next| self.eval(next, scope, depth)),
            Kind::If(test, yes, no) => match self.eval(test, scope, depth)? {
                0 => no.map_or(Ok(0), |no| self.eval(no, scope, depth)),
                _ => self.eval(yes, scope, depth),
            },
            Kind::While(test, body) => {
                while self.eval(test, scope, depth)? != 0 {
                    self.eval(body, scope, depth)?;
                }
                Ok(0)
            }
            Kind::Print(value) => {
                let value = self.eval(value, scope, depth)?;
                writeln!(self.out, "{value}").map_err(|error| fault(&error.to_string()))?;
                Ok(value)
            }
        }
    }

    fn function(&self, name: &str, given: usize) -> Result<&'a Function<'a>, String> {
        let function = self.functions.get(name);
        let function = function.ok_or_else(|| format!("there is no function `{name}`"))?;
        match function.parameters.len() {
            wanted if wanted == given => Ok(function),
            wanted => Err(format!("`{name}` takes {wanted} argument(s), not {given}")),
        }
    }
}

fn apply(left: i64, operator: Operator, right: i64) -> Result<i64, &'static str> {
    let result = match operator {
        Operator::Divide | Operator::Remainder if right == 0 => return Err("division by zero"),
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div(right),
        Operator::Remainder => left.checked_rem(right),
        Operator::Less => Some((left < right).into()),
        Operator::Greater => Some((left > right).into()),
        Operator::Equal => Some((left == right).into()),
    };
    result.ok_or("the result does not fit in 64 bits")
}
