//! What the actions of the typed grammars call.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use grammars::outcome::{Action, Part};

use crate::parser::Output;

/// Not `Clone`, so a parser that copies a value does not compile.
pub struct Value(Rc<Action>);

pub type Log = Vec<Rc<Action>>;

thread_local! {
    static LOG: RefCell<Log> = const { RefCell::new(Vec::new()) };
}

/// The actions that have run on this thread since the last call.
pub fn take_log() -> Log {
    LOG.take()
}

pub fn act(label: &str, span: Range<usize>, bound: &[&dyn Parts]) -> Value {
    let action = Action::new(label, span, bound.iter().flat_map(|value| value.parts()).collect());
    LOG.with_borrow_mut(|log| log.push(action.clone()));
    Value(action)
}

pub fn value(value: impl Parts) -> Output {
    Output::Value(value.parts())
}

/// The tokens and rule values inside a bound value, in order.
pub trait Parts {
    fn parts(&self) -> Vec<Part>;
}

impl Parts for Value {
    fn parts(&self) -> Vec<Part> {
        vec![Part::Value(self.0.clone())]
    }
}

impl Parts for &str {
    fn parts(&self) -> Vec<Part> {
        vec![Part::Text((*self).to_owned())]
    }
}

impl<T: Parts> Parts for Option<T> {
    fn parts(&self) -> Vec<Part> {
        self.iter().flat_map(T::parts).collect()
    }
}

impl<T: Parts> Parts for Vec<T> {
    fn parts(&self) -> Vec<Part> {
        self.iter().flat_map(T::parts).collect()
    }
}

impl<A: Parts, B: Parts> Parts for (A, B) {
    fn parts(&self) -> Vec<Part> {
        [self.0.parts(), self.1.parts()].concat()
    }
}

impl<A: Parts, B: Parts, C: Parts> Parts for (A, B, C) {
    fn parts(&self) -> Vec<Part> {
        [self.0.parts(), self.1.parts(), self.2.parts()].concat()
    }
}
