//! What the actions of the typed grammars call.

use std::cell::RefCell;
use std::ops::Range;

use oracle::outcome::describe;

/// Not `Clone`, so a parser that copies a value does not compile.
#[derive(Debug, PartialEq)]
pub struct Value(pub String);

thread_local! {
    static LOG: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// The actions that have run on this thread since the last call.
pub fn take_log() -> Vec<String> {
    LOG.take()
}

pub fn act(label: &str, span: Range<usize>, bound: &[&dyn Parts]) -> Value {
    let parts: Vec<_> = bound.iter().flat_map(|value| value.parts()).collect();
    let (entry, value) = describe(label, span, &parts);
    LOG.with_borrow_mut(|log| log.push(entry));
    Value(value)
}

/// Panics on the text of a token that recovery has made up.
pub fn is_of_the_input(token: &str) {
    assert!(!token.is_empty(), "a declared token has no text");
}

/// The tokens and rule values inside a bound value, in order.
pub trait Parts {
    fn parts(&self) -> Vec<String>;
}

impl Parts for Value {
    fn parts(&self) -> Vec<String> {
        vec![self.0.clone()]
    }
}

impl Parts for &str {
    fn parts(&self) -> Vec<String> {
        vec![(*self).to_owned()]
    }
}

impl<T: Parts> Parts for Option<T> {
    fn parts(&self) -> Vec<String> {
        self.iter().flat_map(T::parts).collect()
    }
}

impl<T: Parts> Parts for Vec<T> {
    fn parts(&self) -> Vec<String> {
        self.iter().flat_map(T::parts).collect()
    }
}

impl<A: Parts, B: Parts> Parts for (A, B) {
    fn parts(&self) -> Vec<String> {
        [self.0.parts(), self.1.parts()].concat()
    }
}

impl<A: Parts, B: Parts, C: Parts> Parts for (A, B, C) {
    fn parts(&self) -> Vec<String> {
        [self.0.parts(), self.1.parts(), self.2.parts()].concat()
    }
}
