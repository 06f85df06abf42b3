//! The lexer's functions.
//!
//! | Function | Gives |
//! |---|---|
//! | `__scan`, `__scan_x` | the longest match at a position |
//! | `__ahead` | the edge that a lookahead automaton picks |
//! | `__skip`, `__skip_all` | the position after any skipped text; the first handles what is common |
//! | `__expect_x`, `__take_x` | nothing, or a token's text. Either moves the parser past the token, or stops it |

use grammar_core::TerminalId;
use grammar_core::sorted::CollectVec;
use leftward_planner::program::{
    CONTEST_SCANNER, Finder, Leads, Scanner, ScannerId, Size, Skipper,
};

use super::body::Body;
use super::{Printer, STOP, inline, patterns};
use crate::emit::{Context, lexicon};
use crate::lexer::Lexer;
use crate::syntax::Mode;

const TEXT_AT: &str = "text: &__rt::str, mut at: __rt::usize, memo: &__rt::Memo";

impl<'a> Printer<'a> {
    pub(super) fn lexer(&mut self, lexer: &Lexer) -> String {
        let mut text = String::new();
        for &(terminal, with_value) in self.taken.iter() {
            text += &self.taker(terminal, with_value);
        }
        text += &match &self.cx.program.skipper {
            Some(skipper) => self.skipper(skipper),
            None => format!("#[inline] fn __skip({TEXT_AT}) -> __rt::usize {{ at }}"),
        };
        for (id, scanner) in self.cx.program.scanners.iter() {
            text += &self.scanner(lexer, id, scanner);
        }
        text + &self.classes()
    }

    /// An expression for what `scanner` finds at `start`, in the parser's text.
    pub(super) fn scan(&self, scanner: ScannerId, start: &str) -> String {
        match scanner {
            CONTEST_SCANNER => format!("(&mut p.input).lexeme({start}, __scan)"),
            _ => {
                format!("{}(p.input.text, {start}, &p.input.memo)", self.cx.names.scanners[scanner])
            }
        }
    }

    fn scanner(&mut self, lexer: &Lexer, id: ScannerId, scanner: &'a Scanner) -> String {
        let (name, states) = (&self.cx.names.scanners[id], self.loop_states(&scanner.flow));
        if scanner.looks_ahead {
            let body = Body::of_scanner(self, &scanner.flow, None);
            return format!(
                "#[inline] fn {name}(text: &__rt::str, start: __rt::usize) -> __rt::Option<__rt::usize> {{
                    let mut at = start; {states} {body}
                }}"
            );
        }
        let invalid = self.cx.grammar.invalid_kind();
        let result = lexicon::extended(lexer, &|kind| scanner.kinds.contains(&kind), invalid);
        let body = Body::of_scanner(self, &scanner.flow, result.as_deref());
        let (inline, at_end) = match self.cx.program.size {
            _ if id == CONTEST_SCANNER => {
                ("", "if start == text.len() { return __rt::Lexeme { kind: 0, end: start }; }")
            }
            Size::Small if !scanner.is_inlined => (inline(Size::Medium), ""),
            size => (inline(size), ""),
        };
        format!(
            "{inline} fn {name}(text: &__rt::str, start: __rt::usize, memo: &__rt::Memo) -> __rt::Lexeme {{
                {at_end}
                let (mut at, mut best) = (start, __rt::Lexeme {{ kind: {invalid}, end: start }});
                {states} {body}
            }}"
        )
    }

    fn skipper(&mut self, skipper: &Skipper) -> String {
        // A skipped piece that starts with `first` and ends at `end` may well be all.
        let mut piece = |first: &str, end: &str, more: Option<Leads>| {
            more.map_or(String::new(), |more| {
                format!(
                    "if byte == b'{first}' {{
                        let end = {end};
                        let byte = __rt::byte(text, end);
                        if {} {{ return end; }}
                    }}",
                    self.is_outside(more)
                )
            })
        };
        let space = piece(" ", "at + 1", skipper.after_space);
        let line = piece(
            "\\n",
            "__rt::indentation_end(text.as_bytes(), at + 1)",
            skipper.after_indentation,
        );
        let arms = skipper.scanners.iter().map(|&(leads, scanner)| {
            format!(
                "{} => {}(text, at, memo),",
                patterns::bytes(leads),
                self.cx.names.scanners[scanner]
            )
        });
        let (arms, invalid) = (arms.collect_vec().concat(), self.cx.grammar.invalid_kind());
        let (inline, is_no_skip) = (inline(self.cx.program.size), self.is_outside(skipper.leads));
        format!(
            "{inline} fn __skip({TEXT_AT}) -> __rt::usize {{
                let byte = __rt::byte(text, at);
                if {is_no_skip} {{ return at; }}
                {space} {line}
                __skip_all(text, at, memo)
            }}
            #[cold] #[inline(never)] fn __skip_all({TEXT_AT}) -> __rt::usize {{
                loop {{
                    let best = match __rt::byte(text, at) {{ {arms} _ => return at }};
                    if best.kind <= {invalid} {{ return at; }}
                    at = best.end;
                }}
            }}"
        )
    }

    fn taker(&self, terminal: TerminalId, with_value: bool) -> String {
        let Context { grammar, program, alphabet, needs_ends, .. } = self.cx;
        let (reader, own) = (&program.readers[&terminal], terminal.index());
        let (state, mut body) = if alphabet.terminals[terminal].overlaps.contains(terminal) {
            ("state: __rt::u32", format!("let (start, end) = p.pick_reading({own}, state)?;"))
        } else {
            let start = if reader.follows_gap { "p.gap_end(__skip)" } else { "p.at" };
            let otherwise = match reader.is_rereading {
                true => format!("(&p.input).reread(start, {own})?"),
                false => format!("return {STOP}"),
            };
            let (found, pattern, end) = match reader.finder {
                Finder::Byte(leads) => {
                    ("__rt::byte(text, start)".to_owned(), patterns::bytes(leads), "start + 1")
                }
                Finder::Scanner(scanner) => {
                    let pattern = format!("__rt::Lexeme {{ kind: {}, end }}", reader.kind.index());
                    (self.scan(scanner, "start"), pattern, "end")
                }
            };
            let end = format!("match {found} {{ {pattern} => {end}, _ => {otherwise} }}");
            ("", format!("let start = {start}; let end = {end};"))
        };
        if *needs_ends {
            body += "p.end = end;";
        }
        if grammar.module.options.mode == Mode::Tree {
            body += &format!("(&mut p.tree).leaf({own}, start, end);");
        } else if *needs_ends && reader.follows_gap {
            body += &format!("(&mut p.input).note_token(p.at, start, end, {});", !reader.is_raw);
        }
        let (ty, value) = if with_value { ("&'input __rt::str", "value") } else { ("()", "()") };
        if with_value {
            body += "let value = __rt::slice(text, start, end);";
        }
        let next = if grammar.is_lazy() { "end" } else { "__skip(text, end, &p.input.memo)" };
        let (inline, name) = (inline(program.size), self.cx.names.taker(terminal, with_value));
        format!(
            "{inline} fn {name}<'input>(p: &mut __rt::Parser<__rt::Text<'input>>, {state}) -> __rt::Result<{ty}, __rt::Stop> {{
                let text = p.input.text; {body} p.at = {next}; __rt::Ok({value})
            }}"
        )
    }
}
