//! A grammar over the tokens of another lexer.

use crate::draw::Command;
use crate::lexer::Token;

leftward::grammar! {
    pub mod turtle {
        extern Token;
        token "forward" = Token::Forward;
        token "turn" = Token::Turn;
        token "repeat" = Token::Repeat;
        token ":" = Token::Colon;
        token "-" = Token::Minus;
        token "*" = Token::Star;
        token "/" = Token::Slash;
        #[display("a number")]
        token NUMBER -> f64 = Token::Number(value) => value;
        #[display("the end of the line")]
        token NEWLINE = Token::Newline;
        #[display("an indented block")]
        token INDENT = Token::Indent;
        #[display("the end of the block")]
        token DEDENT = Token::Dedent;

        pub program -> Vec<Command> = command*;

        command -> Command
            = "forward" length:amount NEWLINE { Command::Forward(length) }
            | "turn" degrees:amount NEWLINE { Command::Turn(degrees) }
            | "repeat" times:count ":" NEWLINE INDENT body:command+ DEDENT {
                Command::Repeat(times, body)
            };

        amount -> f64 = n:product { n.is_finite().then_some(n).ok_or("this is not finite")? };
        count -> u64 = n:NUMBER { (n.fract() == 0.0).then_some(n as u64).ok_or("this is not whole")? };

        product -> f64
            = NUMBER
            > "-" n:product { -n }
            > l:product "*" r:product { l * r }
            | l:product "/" r:product { l / r };
    }
}
