//! The syntax tree. Nodes live in an arena and hold plain references, so a tree of any depth is
//! dropped without recursion.

use std::ops::Range;

pub type Arena<'a> = typed_arena::Arena<Node<'a>>;
pub type Expr<'a> = &'a Node<'a>;

pub struct Node<'a> {
    pub span: Range<usize>,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    Number(i64),
    Variable(String),
    Assign(String, Expr<'a>),
    Call(String, Vec<Expr<'a>>),
    Negate(Expr<'a>),
    Binary(Expr<'a>, Operator, Expr<'a>),
    Block(Vec<Expr<'a>>),
    If(Expr<'a>, Expr<'a>, Option<Expr<'a>>),
    While(Expr<'a>, Expr<'a>),
    Print(Expr<'a>),
}

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Less,
    Greater,
    Equal,
}

pub struct Function<'a> {
    pub span: Range<usize>,
    pub name: String,
    pub parameters: Vec<String>,
    pub body: Expr<'a>,
}

pub struct Program<'a> {
    pub functions: Vec<Function<'a>>,
    pub main: Expr<'a>,
}
