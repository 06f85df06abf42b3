//! Function definitions, then statements. The arena is an argument of the grammar.

use std::ops::Range;

use crate::ast::{Arena, Expr, Function, Kind, Node, Operator, Program};

leftward::grammar! {
    pub mod script<'a>(arena: &'a Arena<'a>) {
        skip r"\s+";
        skip r"//[^\r\n]*";
        #[display("a number")]
        token NUM = r"[0-9]+";
        #[display("a name")]
        token NAME = r"[A-Za-z_][A-Za-z0-9_]*";

        pub program -> Program<'a>
            = functions:function* main:statements { Program { functions, main } };

        function -> Function<'a>
            = span:@ "fn" name:name "(" parameters:list<name> ")" body:block {
                Function { span, name, parameters, body }
            };

        block -> Expr<'a> = "{" statements "}";
        statements -> Expr<'a> = at:@ all:statement* { node(arena, at, Kind::Block(all)) };

        statement -> Expr<'a>
            = expr ";"
            | conditional
            | at:@ target:name "=" e:expr ";" { node(arena, at, Kind::Assign(target, e)) }
            | at:@ "print" e:expr ";" { node(arena, at, Kind::Print(e)) }
            | at:@ "while" test:expr body:block { node(arena, at, Kind::While(test, body)) };

        conditional -> Expr<'a>
            = at:@ "if" test:expr yes:block no:("else" (block | conditional))? {
                node(arena, at, Kind::If(test, yes, no))
            };

        expr -> Expr<'a>
            = at:@ n:NUM { node(arena, at, Kind::Number(n.parse()?)) }
            | at:@ n:name { node(arena, at, Kind::Variable(n)) }
            | at:@ n:name "(" values:list<expr> ")" { node(arena, at, Kind::Call(n, values)) }
            | "(" expr ")"
            > at:@ "-" e:expr { node(arena, at, Kind::Negate(e)) }
            > at:@ l:expr op:scale r:expr { node(arena, at, Kind::Binary(l, op, r)) }
            > at:@ l:expr op:offset r:expr { node(arena, at, Kind::Binary(l, op, r)) }
            > #[nonassoc] at:@ l:expr op:compare r:expr { node(arena, at, Kind::Binary(l, op, r)) };

        scale -> Operator
            = "*" { Operator::Multiply } | "/" { Operator::Divide } | "%" { Operator::Remainder };
        offset -> Operator = "+" { Operator::Add } | "-" { Operator::Subtract };
        compare -> Operator
            = "<" { Operator::Less } | ">" { Operator::Greater } | "==" { Operator::Equal };

        name -> String = text:NAME { text.to_owned() };
        list<X> -> Vec<X> = X ** ",";
    }
}

fn node<'a>(arena: &'a Arena<'a>, span: Range<usize>, kind: Kind<'a>) -> Expr<'a> {
    arena.alloc(Node { span, kind })
}
