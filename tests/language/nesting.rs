//! Deep input for a small grammar, a tree and a grammar the size of Rust's expressions.
//!
//! It needs no `std`, since `.ci/targets` also runs it on WebAssembly.

extern crate alloc;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use leftward::{Error, ErrorKind};

/// A node of 104 bytes, as a compiler might have.
pub struct Expr {
    height: usize,
    _span: Range<usize>,
    _name: String,
    _attributes: Vec<String>,
    _operands: Vec<Expr>,
    _ty: Option<Box<Expr>>,
}

fn node(span: Range<usize>, operands: impl IntoIterator<Item = Expr>) -> Expr {
    let operands = Vec::from_iter(operands);
    Expr {
        height: operands.iter().map(|operand| operand.height + 1).max().unwrap_or(0),
        _span: span,
        _name: String::new(),
        _attributes: Vec::new(),
        _operands: operands,
        _ty: None,
    }
}

leftward::grammar! {
    mod small {
        pub nest -> usize = "x" { 0 } | "(" n:nest ")" { n + 1 };
    }

    #[tree]
    mod tree {
        pub nest = "x" | "(" nest ")";
    }

    mod rust {
        skip " +";
        token ID = "[a-z]+";
        token NUM = "[0-9]+";

        pub expr -> Expr
            = at:@ ID { node(at, []) } | at:@ NUM { node(at, []) } | "(" expr ")" | block
            | at:@ "[" all:expr ** "," "]" { node(at, all) }
            | at:@ "if" "(" c:expr ")" t:block "else" e:block { node(at, [c, t, e]) }
            | at:@ "while" "(" c:expr ")" b:block { node(at, [c, b]) }
            > at:@ e:expr "." ID { node(at, [e]) } | at:@ e:expr "?" { node(at, [e]) }
            | at:@ f:expr "(" all:expr ** "," ")" { node(at, all.into_iter().chain([f])) }
            | at:@ l:expr "[" r:expr "]" { node(at, [l, r]) }
            > at:@ "-" e:expr { node(at, [e]) } | at:@ "!" e:expr { node(at, [e]) }
            | at:@ "*" e:expr { node(at, [e]) } | at:@ "&" "mut"? e:expr { node(at, [e]) }
            > at:@ e:expr "as" ID { node(at, [e]) }
            > at:@ l:expr "*" r:expr { node(at, [l, r]) } | at:@ l:expr "/" r:expr { node(at, [l, r]) }
            | at:@ l:expr "%" r:expr { node(at, [l, r]) }
            > at:@ l:expr "+" r:expr { node(at, [l, r]) } | at:@ l:expr "-" r:expr { node(at, [l, r]) }
            > at:@ l:expr "<<" r:expr { node(at, [l, r]) } | at:@ l:expr ">>" r:expr { node(at, [l, r]) }
            > at:@ l:expr "&" r:expr { node(at, [l, r]) }
            > at:@ l:expr "^" r:expr { node(at, [l, r]) }
            > at:@ l:expr "|" r:expr { node(at, [l, r]) }
            > at:@ l:expr "==" r:expr { node(at, [l, r]) } | at:@ l:expr "!=" r:expr { node(at, [l, r]) }
            | at:@ l:expr "<" r:expr { node(at, [l, r]) } | at:@ l:expr ">" r:expr { node(at, [l, r]) }
            | at:@ l:expr "<=" r:expr { node(at, [l, r]) } | at:@ l:expr ">=" r:expr { node(at, [l, r]) }
            > at:@ l:expr "&&" r:expr { node(at, [l, r]) }
            > at:@ l:expr "||" r:expr { node(at, [l, r]) }
            > at:@ l:expr ".." r:expr { node(at, [l, r]) }
            > #[right] at:@ l:expr "=" r:expr { node(at, [l, r]) } | at:@ l:expr "+=" r:expr { node(at, [l, r]) }
            | at:@ l:expr "-=" r:expr { node(at, [l, r]) }
            > at:@ "return" e:expr { node(at, [e]) } | at:@ "break" e:expr { node(at, [e]) }
            | at:@ "|" ID ** "," "|" e:expr { node(at, [e]) };
        block -> Expr = at:@ "{" all:expr ** ";" "}" { node(at, all) };
    }
}

fn nested(open: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + "x" + &close.repeat(depth)
}

fn assert_too_deep<T>(result: Result<T, Error>) {
    assert_eq!(result.err().map(|error| error.kind()), Some(ErrorKind::TooDeep));
}

/// Panics unless each grammar takes deep input, and refuses input that is far deeper.
pub fn check() {
    for depth in [0, 50, 127, 128, 129, 4_000] {
        let text = nested("(", ")", depth);
        assert_eq!(small::nest(&text).unwrap(), depth);
        assert_eq!(tree::nest(&text).unwrap().node_count(), 3 * depth + 2);
        assert_eq!(rust::expr(&text).unwrap().height, 0);
        let error = rust::expr(&(text.clone() + ")")).err().unwrap();
        assert_eq!((error.kind(), error.span().start), (ErrorKind::Syntax, text.len()));
    }
    // Dropping these values recurses, so they stay low.
    assert_eq!(rust::expr(&nested("f(a, b + { return ", " })", 10)).unwrap().height, 40);

    let text = nested("(", ")", 100_000);
    assert_too_deep(small::nest(&text));
    assert_too_deep(tree::nest(&text));
    assert_too_deep(rust::expr(&text));
    assert_too_deep(rust::expr(&nested("f(a, b + { return ", " })", 100_000)));
}
