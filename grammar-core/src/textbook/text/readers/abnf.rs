//! The reader of ABNF, as RFC 5234 and RFC 7405 define it and as RFCs print it.
//!
//! Rules may be indented, and may run over a page break. Names ignore case, and the core rules
//! need no definition. HTTP's lists (`1#x`) and the `|` of older RFCs are read too.

use std::collections::HashMap;

use crate::RuleId;
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::infer::findings::Findings;
use crate::text::lexer::classes::LONGEST;
use crate::text::lexer::spellings::{Escapes, even_spaces, is_space, prefix};
use crate::text::lexer::{self, Cursor, Kind, Lexed, Lexeme, Place, Token};
use crate::text::written::charset::CharSet;
use crate::text::written::{Element, Matches, Times, Written, deeper};

/// Each comes before those that it starts with. `=/` adds alternatives.
const ARROWS: [&str; 4] = ["=/", "=", ":=", "::="];

/// After so many, a text is not searched further for signs of ABNF.
const MOST_MISTAKES: usize = 100;

const CORE_RULES: [(&str, &str); 16] = [
    ("ALPHA", "%x41-5A / %x61-7A"),
    ("BIT", r#""0" / "1""#),
    ("CHAR", "%x01-7F"),
    ("CR", "%x0D"),
    ("CRLF", "CR LF"),
    ("CTL", "%x00-1F / %x7F"),
    ("DIGIT", "%x30-39"),
    ("DQUOTE", "%x22"),
    ("HEXDIG", "DIGIT / %x41-46 / %x61-66"),
    ("HTAB", "%x09"),
    ("LF", "%x0A"),
    ("LWSP", "*(WSP / CRLF WSP)"),
    ("OCTET", "%x00-FF"),
    ("SP", "%x20"),
    ("VCHAR", "%x21-7E"),
    ("WSP", "SP / HTAB"),
];

fn core_rule(name: &str) -> Option<(&'static str, &'static str)> {
    CORE_RULES.into_iter().find(|core| core.0.eq_ignore_ascii_case(name))
}

fn dialect(place: Place<'_>) -> Lexed<'_> {
    let Place { rest, first, .. } = place;
    let fail = |why: &str| format!("{} {why}", excerpt(place.run(|c| !is_space(c))));
    if let Some(comment) = place.comment(&[";"]) {
        return comment;
    }
    if let Some(arrow) = prefix(rest, &ARROWS) {
        return place.take(Kind::Arrow, arrow.len());
    }
    match (first, place.after().chars().next().map(|c| c.to_ascii_lowercase())) {
        ('<', _) => {
            let end = rest.bytes().take(LONGEST).position(|byte| byte == b'>');
            let end = end.filter(|&end| !rest[..end].lines().skip(1).any(is_head));
            let end = end.ok_or_else(|| fail("has no closing `>`"))?;
            Ok(Lexeme(Kind::Angled, even_spaces(&rest[1..end]).into(), end + 1))
        }
        ('"' | '“', _) => string(rest, 0, Matches::AnyCase).map_err(fail),
        ('%', Some('s')) => string(rest, 2, Matches::Literal).map_err(fail),
        ('%', Some('i')) => string(rest, 2, Matches::AnyCase).map_err(fail),
        ('%', Some('x')) => numeric(place, 16).map_err(fail),
        ('%', Some('d')) => numeric(place, 10).map_err(fail),
        ('%', Some('b')) => numeric(place, 2).map_err(fail),
        ('%', _) => Err(fail("is not a value: after `%` comes `x`, `d`, `b`, `s` or `i`")),
        ('0'..='9' | '*' | '#', _) => {
            let text = place.run(is_count_char);
            let (min, max) = text.split_once(['*', '#']).unwrap_or((text, text));
            let count = Times::between(min, max, 0).map_err(|error| error.message)?;
            place.take(Kind::Count(count), text.len())
        }
        _ if first.is_alphabetic() => place.take(Kind::Word, place.run(is_name_char).len()),
        _ => place.sign(&[]),
    }
}

fn is_count_char(c: char) -> bool {
    c.is_ascii_digit() || c == '*' || c == '#'
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '-' || c == '_'
}

/// The string that starts at `from`. Its letters match as `matches` says.
fn string(rest: &str, from: usize, matches: Matches) -> Result<Lexeme<'_>, &'static str> {
    if !rest[from..].starts_with(['"', '“']) {
        return Err("needs a string in quotes");
    }
    let (text, length) = match rest[from..].starts_with("\"\"") {
        true => (String::new(), 2),
        false => lexer::spellings::quoted(&rest[from..], Escapes::None)
            .map_err(|_| "has no closing quote")?,
    };
    let kind = match text.contains(|c: char| c.is_ascii_alphabetic()) {
        _ if text.is_empty() => Kind::Empty,
        true => Kind::Terminal(matches),
        false => Kind::Quoted,
    };
    Ok(Lexeme(kind, text.into(), from + length))
}

/// `%x41`, `%x41-5A` or `%x0D.0A`.
fn numeric(place: Place<'_>, radix: u32) -> Result<Lexeme<'_>, &'static str> {
    let text = place.run(|c| c.is_ascii_alphanumeric() || c == '-' || c == '.');
    let number = |digits: &str| {
        u32::from_str_radix(digits, radix).map_err(|_| "is not a number, a range or a sequence")
    };
    let Some((low, high)) = text[2..].split_once('-') else {
        let character = |digits| char::from_u32(number(digits)?).ok_or("is not a character");
        let literal: String = text[2..].split('.').map(character).collect::<Result<_, _>>()?;
        return Ok(Lexeme(Kind::Terminal(Matches::Literal), literal.into(), text.len()));
    };
    match (number(low)?, number(high)?) {
        (low, high) if low > high => Err("is a range with no character in it"),
        range => {
            let matches = Matches::class(CharSet::new([range]));
            Ok(Lexeme(Kind::Terminal(matches), text.into(), text.len()))
        }
    }
}

/// Whether `line` starts a rule.
fn is_head(line: &str) -> bool {
    let line = line.trim_start_matches(is_space);
    let after = line.trim_start_matches(is_name_char).trim_start();
    line.starts_with(char::is_alphabetic) && prefix(after, &ARROWS).is_some()
}

/// `text` with an empty line for each heading, fence of Markdown, and head or foot of a page.
fn without_margins(text: &str) -> String {
    let mut follows_foot = false;
    let mut is_margin = |line: &str| {
        let line = line.trim_matches(is_space);
        let is_number = |text: &str| text.parse::<u32>().is_ok();
        let page = line.strip_suffix(']').and_then(|line| line.rsplit_once("[Page "));
        let is_foot = page.is_some_and(|page| is_number(page.1));
        // `RFC 9999  A Title`, `3.1.  A Heading` and `Appendix B.  A Heading`.
        let label = line.split_once("  ").map_or("", |(label, _)| label);
        let section =
            line.strip_prefix("Appendix ").unwrap_or(line).split_once(". ").map(|it| it.0);
        let is_titled = label.strip_prefix("RFC ").is_some_and(is_number)
            || label == "Internet-Draft"
            || section.is_some_and(|it| {
                it.split('.')
                    .all(|n| is_number(n) || n.parse().is_ok_and(|c: char| c.is_uppercase()))
            })
            || follows_foot && line.contains("   ") && line.ends_with(char::is_numeric);
        follows_foot = is_foot || follows_foot && line.is_empty();
        is_foot || is_titled && !is_head(line) || line.starts_with("```")
    };
    text.split('\n')
        .map(|line| if is_margin(line) { "" } else { line })
        .collect::<Vec<_>>()
        .join("\n")
}

/// The tokens before the first rule, such as those of a title, and the rest.
fn split_preamble<'a, 'b>(tokens: &'b [Token<'a>]) -> (&'b [Token<'a>], &'b [Token<'a>]) {
    let is_head = |two: &[Token]| {
        two[0].starts_line() && two[0].word().is_some() && two[1].kind == Kind::Arrow
    };
    tokens.split_at(tokens.windows(2).position(is_head).unwrap_or(tokens.len()))
}

/// Whether `text` has rules `name = ...`, and something that only ABNF has.
pub fn is_unmistakable(text: &str) -> bool {
    let text = without_margins(text);
    let is_value = |rest: &str| {
        matches!(rest.as_bytes(), [b'%', b'x' | b'd' | b'b', digit, ..] if digit.is_ascii_hexdigit())
            || matches!(rest.as_bytes(), [b'%', b's' | b'i', b'"', ..])
    };
    let (mut has_value, mut mistakes) = (false, 0);
    // A mistake in a value or a count is a sign of ABNF too.
    let tokens = lexer::lex(&text, |place| {
        has_value |= is_value(place.rest);
        let lexeme = dialect(place);
        mistakes += usize::from(lexeme.is_err());
        lexeme.or_else(|why| match place.first {
            _ if mistakes > MOST_MISTAKES => Err(why),
            '0'..='9' => place.take(Kind::Count(Times::STAR), place.run(is_count_char).len()),
            _ => place.sign(&[]),
        })
    });
    let tokens: Vec<Token> = tokens.map_while(Result::ok).collect();
    let (preamble, tokens @ [_, ..]) = split_preamble(&tokens) else { return false };
    let has_preamble = preamble.iter().any(|token| token.kind != Kind::Comment);
    let [mut quotes, mut hints, mut counts, mut bars, mut is_ended, mut foreign] = [false; 6];
    hints |= preamble.iter().any(|token| token.text.starts_with("; "));
    for (at, token) in tokens.iter().enumerate() {
        let next = tokens.get(at + 1);
        match &token.kind {
            Kind::Arrow
                if token.text == "=/"
                    && !has_preamble
                    && !next.is_some_and(|next| next.is_glued) =>
            {
                return true;
            }
            Kind::Quoted | Kind::Terminal(_) | Kind::Empty => quotes = true,
            Kind::Word if CORE_RULES.iter().any(|core| core.0 == token.text) => {
                (quotes, hints) = (true, true);
            }
            Kind::Count(_)
                if !(token.is_glued && tokens[at - 1].ends_element())
                    && next.is_some_and(|next| next.is_glued && next.starts_element()) =>
            {
                counts |= token.text.contains('*');
                quotes |= token.text.contains('*') && !token.text.starts_with('*');
                hints = true;
            }
            // In other notations `;` ends a rule, so that no prose follows it.
            Kind::Comment => {
                let comment = token.text.trim_start_matches([';', ' ']);
                hints |= comment.starts_with(char::is_alphanumeric) && !is_head(comment);
                is_ended |= !token.starts_line() && comment.is_empty();
            }
            Kind::Sign => match token.sign() {
                "/" => hints = true,
                "|" => bars = true,
                sign => foreign |= !"()[]".contains(sign),
            },
            _ => {}
        }
    }
    if has_preamble {
        return !foreign && (has_value || quotes && counts && !is_ended);
    }
    // Older RFCs have bars, but so has ISO's `3*"a" | "b";`.
    has_value || quotes && hints && !foreign && (counts && !is_ended || !bars)
}

struct AbnfProduction<'a> {
    name: &'a Token<'a>,
    /// Whether its arrow is `=/`.
    extends: bool,
    body: &'a [Token<'a>],
}

fn productions<'a>(tokens: &'a [Token<'a>]) -> Result<Vec<AbnfProduction<'a>>, Diagnostic> {
    let mut all: Vec<AbnfProduction> = Vec::new();
    let (mut at, mut start) = (0, 0);
    while let Some(token) = tokens.get(at) {
        let arrow = tokens.get(at + 1).filter(|next| next.kind == Kind::Arrow);
        // Below an indented last element, `=/` extends the rule that this element ends.
        let continues = all.last().is_some_and(|last| token.indent > last.name.indent);
        let arrow = arrow.filter(|arrow| !(continues && arrow.text == "=/" && arrow.starts_line()));
        if let Some(arrow) = arrow.filter(|_| token.starts_line() && token.word().is_some()) {
            all.push(AbnfProduction { name: token, extends: arrow.text == "=/", body: &[] });
            (at, start) = (at + 2, at + 2);
            continue;
        }
        let goes_on = |last: &&mut AbnfProduction| {
            let is_open =
                last.body.last().is_none_or(|it| matches!(it.sign(), "/" | "|" | "(" | "["));
            token.indent.is_none_or(|indent| Some(indent) > last.name.indent)
                || is_open
                || matches!(token.sign(), "/" | "|" | ")" | "]")
                || token.kind == Kind::Arrow
        };
        let Some(last) = all.last_mut().filter(goes_on) else {
            let why = "is not a rule `name = ...`; a line that continues a rule is indented \
                       further, and a comment starts with `;`";
            let message = format!("the line that starts with {} {why}", excerpt(&token.text));
            return Err(Diagnostic::new(token.line, message));
        };
        at += 1;
        last.body = &tokens[start..at];
    }
    // `DIGIT = <defined in RFC 5234>` only points at the core rule.
    all.retain(|AbnfProduction { name, body, .. }| {
        core_rule(&name.text).is_none() || !matches!(body, [only] if only.kind == Kind::Angled)
    });
    if all.is_empty() {
        return Err(Diagnostic::new(1, "there are no rules; a rule looks like `a = b / \"x\"`"));
    }
    Ok(all)
}

pub fn read(text: &str, findings: &mut Findings) -> Result<Written, Diagnostic> {
    let text = without_margins(text);
    let tokens: Vec<Token> = lexer::tokens(&text, dialect).collect::<Result<_, _>>()?;
    let (preamble, tokens) = split_preamble(&tokens);
    if let Some(first) = preamble.first() {
        let why = "up to the first rule `name = ...` is passed over";
        findings.warn(first.line, format!("the text from {} {why}", excerpt(&first.text)));
    }
    let productions = productions(tokens)?;
    let mut reader = AbnfReader::default();
    let mut defined = HashMap::new();
    for AbnfProduction { name, extends, .. } in &productions {
        let rule = reader.rules.entry(name.text.to_lowercase());
        let rule = *rule.or_insert_with(|| reader.written.add_rule(&name.text, name.line));
        if !extends && let Some(first) = defined.insert(rule, name.line) {
            let why = format!("is defined on line {first} too; this is read as `=/`");
            findings.warn(name.line, format!("{} {why}", excerpt(&name.text)));
        }
    }
    for rule in reader.written.rules.ids().filter(|rule| !defined.contains_key(rule)) {
        let definition = &reader.written.rules[rule];
        if let Some((_, body)) = core_rule(&definition.name) {
            reader.define_core(rule, body)?;
        } else {
            let why = "has only `=/`, so the alternatives that it extends are missing";
            findings.warn(definition.line, format!("{} {why}", excerpt(&definition.name)));
        }
    }
    for AbnfProduction { name, body, .. } in productions {
        reader.define(reader.rules[&name.text.to_lowercase()], Cursor::new(body, name.line))?;
    }
    let mut written = reader.written;
    written.starts.push(RuleId::new(0));
    written.warn_of_undefined(|_| false, findings);
    Ok(written)
}

#[derive(Default)]
struct AbnfReader {
    written: Written,
    /// By their names in lower case.
    rules: HashMap<String, RuleId>,
}

/// Whether `token` stands between alternatives.
fn separates(token: &Token) -> bool {
    matches!(token.sign(), "/" | "|") || token.kind == Kind::Arrow && token.text == "=/"
}

impl AbnfReader {
    fn define(&mut self, rule: RuleId, mut tokens: Cursor) -> Result<(), Diagnostic> {
        let alternatives = self.alternatives(&mut tokens, "", 0)?;
        self.written.add_alternatives(rule, alternatives);
        Ok(())
    }

    fn define_core(&mut self, rule: RuleId, body: &str) -> Result<(), Diagnostic> {
        let line = self.written.rules[rule].line;
        let tokens = lexer::tokens(body, dialect).flatten().map(|token| Token { line, ..token });
        self.define(rule, Cursor::new(&tokens.collect::<Vec<_>>(), line))
    }

    /// Reads up to and including the bracket `close`, or with none to the end of the rule.
    fn alternatives(
        &mut self,
        tokens: &mut Cursor,
        close: &str,
        depth: usize,
    ) -> Result<Vec<Vec<Element>>, Diagnostic> {
        let (mut all, opened) = (Vec::new(), tokens.line);
        loop {
            let mut elements = vec![self.element(tokens, depth)?];
            while tokens.next_is(|next| !separates(next) && !matches!(next.sign(), ")" | "]")) {
                elements.push(self.element(tokens, depth)?);
            }
            all.push(elements);
            match tokens.next() {
                Some(token) if separates(token) => {}
                Some(token) if token.text != close => {
                    return Err(tokens.error(format!("this `{}` closes nothing", token.text)));
                }
                None if !close.is_empty() => {
                    return Err(Diagnostic::new(opened, format!("a `{close}` is missing")));
                }
                _ => return Ok(all),
            }
        }
    }

    fn element(&mut self, tokens: &mut Cursor, depth: usize) -> Result<Element, Diagnostic> {
        let token = tokens.next().filter(|it| !separates(it) && !matches!(it.sign(), ")" | "]"));
        let why = "a name, a value or a bracket is missing; the empty string is `\"\"`";
        let token = token.ok_or_else(|| tokens.error(why))?;
        let (text, line, inner) = (&*token.text, token.line, deeper(depth, token.line)?);
        Ok(match &token.kind {
            Kind::Angled if text == "\"" => self.written.element(text, Matches::Literal, line),
            Kind::Word | Kind::Angled if self.rule(text, line)?.is_some() => {
                Element::Rule(self.rules[&text.to_lowercase()])
            }
            Kind::Word => self.written.element(text, Matches::Unknown(None), line),
            Kind::Angled => {
                let matches = Matches::Unknown(Some(text.to_owned()));
                self.written.element(&format!("<{text}>"), matches, line)
            }
            Kind::Empty => Element::empty(),
            Kind::Quoted => self.written.element(text, Matches::Literal, line),
            Kind::Terminal(matches) => self.written.element(text, matches.clone(), line),
            Kind::Count(count) if text.contains('#') => {
                // Its element stands twice, so lists of lists must not go as deep as other nesting.
                let inner = (0..8).try_fold(depth, |depth, _| deeper(depth, line))?;
                let element = self.element(tokens, inner)?;
                self.list(element, *count, line)?
            }
            Kind::Count(count) => self.element(tokens, inner)?.repeat(*count),
            _ if text == "(" => Element::group(self.alternatives(tokens, ")", inner)?),
            _ if text == "[" => {
                Element::group(self.alternatives(tokens, "]", inner)?).repeat(Times::OPTION)
            }
            _ => return Err(tokens.error(format!("{} is not ABNF", excerpt(text)))),
        })
    }

    /// HTTP's list, as its recipient must read it: an element between commas may be missing, and
    /// then does not count. With `gap = 1*( *WSP "," ) *WSP`, `1#x` is `[gap] x *( gap x ) [gap]`.
    fn list(&mut self, element: Element, count: Times, line: usize) -> Result<Element, Diagnostic> {
        if count.max == Some(0) {
            return Ok(element.repeat(count));
        }
        let sequence = |elements: Vec<Element>| Element::Group(vec![elements]);
        let space = self.rule("WSP", line)?.expect("it is a core rule");
        let space = Element::Rule(space).repeat(Times::STAR);
        let comma = self.written.element(",", Matches::Literal, line);
        let gap = sequence(vec![sequence(vec![space.clone(), comma]).repeat(Times::PLUS), space]);
        let edge = gap.clone().repeat(Times::OPTION);
        let rest = Times { min: count.min.saturating_sub(1), max: count.max.map(|max| max - 1) };
        let more = sequence(vec![gap, element.clone()]).repeat(rest);
        let items = sequence(vec![element, more, edge.clone()]);
        Ok(sequence(vec![edge, if count.min == 0 { items.repeat(Times::OPTION) } else { items }]))
    }

    /// The rule of this name. A core rule is added when it is first used.
    fn rule(&mut self, name: &str, line: usize) -> Result<Option<RuleId>, Diagnostic> {
        let key = name.to_lowercase();
        if let Some(&rule) = self.rules.get(&key) {
            return Ok(Some(rule));
        }
        let Some((name, body)) = core_rule(name) else { return Ok(None) };
        let rule = self.written.add_rule(name, line);
        self.rules.insert(key, rule);
        self.define_core(rule, body)?;
        Ok(Some(rule))
    }
}
