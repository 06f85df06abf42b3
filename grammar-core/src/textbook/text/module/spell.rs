//! Rules and regexes as a module writes them.

use super::INDENT;
use super::precedence::Tier;
use crate::ids::IdVec;
use crate::text::written::charset::{CharSet, exact};
use crate::text::written::{
    Associativity, Definition, Element, Matches, Sequence, Times, Written, WrittenTerminal,
};
use crate::{RuleId, TerminalId};

/// A rule that is longer than this has an alternative on each line.
const WIDTH: usize = 100;

/// How tightly a regex holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

/// What each rule and terminal is called in a module.
pub struct Speller {
    pub rules: IdVec<RuleId, String>,
    pub terminals: IdVec<TerminalId, String>,
}

impl Speller {
    /// The lines of a rule.
    pub fn rule(&self, head: &str, definition: &Definition, tiers: &[Tier]) -> Vec<String> {
        let spell = |at: usize| self.alternative(&definition.alternatives[at]);
        let mut parts = Vec::new();
        if tiers.is_empty() {
            parts.extend((0..definition.alternatives.len()).map(|at| format!("| {}", spell(at))));
        }
        for Tier { associativity, alternatives, .. } in tiers {
            let attribute = match associativity {
                Associativity::Left if tiers.len() == 1 => "#[left] ",
                Associativity::Left => "",
                Associativity::Right => "#[right] ",
                Associativity::Neither => "#[nonassoc] ",
            };
            parts.push(format!("> {attribute}{}", spell(alternatives[0])));
            parts.extend(alternatives[1..].iter().map(|&at| format!("| {}", spell(at))));
        }
        parts[0].replace_range(..1, "=");
        parts.last_mut().expect("it has an alternative").push(';');
        let one_line = format!("{head} {}", parts.join(" "));
        if parts.len() == 1 || tiers.is_empty() && INDENT.len() + one_line.len() <= WIDTH {
            return vec![one_line];
        }
        // A long choice of single symbols is filled like a paragraph.
        let is_filled =
            tiers.is_empty() && definition.alternatives.iter().all(|a| a.elements.len() == 1);
        let mut lines = vec![head.to_owned()];
        for part in parts {
            match &mut lines[1..] {
                [.., last] if is_filled && INDENT.len() + last.len() + part.len() < WIDTH => {
                    *last += &format!(" {part}")
                }
                _ => lines.push(format!("    {part}")),
            }
        }
        lines
    }

    fn alternative(&self, Sequence { elements, node, labels, .. }: &Sequence) -> String {
        let node = node.as_ref().map(|name| format!("#[node({name})] "));
        node.unwrap_or_default() + &self.sequence(elements, labels)
    }

    fn sequence(&self, elements: &[Element], labels: &[(usize, String)]) -> String {
        let spell = |(at, element): (usize, &Element)| {
            let label =
                labels.iter().find(|label| label.0 == at).map(|(_, name)| format!("{name}:"));
            (*element != Element::empty())
                .then(|| label.unwrap_or_default() + &self.element(element))
        };
        let elements: Vec<String> = elements.iter().enumerate().filter_map(spell).collect();
        if elements.is_empty() { "()".to_owned() } else { elements.join(" ") }
    }

    pub fn element(&self, element: &Element) -> String {
        match element {
            Element::Rule(rule) => self.rules[*rule].clone(),
            Element::Terminal(terminal) => self.terminals[*terminal].clone(),
            Element::Group(choices) if choices[..] == [[]] => "()".to_owned(),
            Element::Group(choices) => {
                let choices: Vec<String> =
                    choices.iter().map(|elements| self.sequence(elements, &[])).collect();
                format!("({})", choices.join(" | "))
            }
            Element::Repeat(body, count) => {
                let operator = operator(*count, "*<", ">");
                // A symbol takes one operator.
                match self.element(body) {
                    text if matches!(**body, Element::Repeat(..)) || text == "&EOF" => {
                        format!("({text}){operator}")
                    }
                    text => text + &operator,
                }
            }
            Element::Lazy(_) | Element::Except(..) => unreachable!("no phrase has one"),
        }
    }

    /// The body of a token or a pattern: a regex in a string, less any others.
    pub fn regexes(&self, body: &Element, written: &Written) -> String {
        match body {
            Element::Except(pair, _) => {
                let others = pair[1].choices().into_iter().map(|it| self.regex_of(it, written));
                let others: String = others.map(|regex| format!(" - r\"{regex}\"")).collect();
                self.regexes(&pair[0], written) + &others
            }
            _ => format!("r\"{}\"", self.regex(body, Binding::Choice, written)),
        }
    }

    fn regex_of(&self, elements: &[Element], written: &Written) -> String {
        elements.iter().map(|element| self.regex(element, Binding::Sequence, written)).collect()
    }

    /// `element` as a regex, in brackets unless it binds at `least` so tightly.
    fn regex(&self, element: &Element, least: Binding, written: &Written) -> String {
        let (text, binding) = match element {
            Element::Rule(rule) => (format!("(?&{})", self.rules[*rule]), Binding::Atom),
            Element::Terminal(id) => match &written.terminals[*id] {
                terminal if terminal.is_open() => {
                    (format!("(?&{})", self.terminals[*id]), Binding::Atom)
                }
                terminal => {
                    let is_one = terminal.name.chars().nth(1).is_none();
                    let binding = match terminal.matches {
                        Matches::Pattern(_) => Binding::Choice,
                        Matches::Literal | Matches::Bare | Matches::AnyCase if !is_one => {
                            Binding::Sequence
                        }
                        _ => Binding::Atom,
                    };
                    (Self::terminal(terminal), binding)
                }
            },
            Element::Group(choices) => match (class(choices, written), &choices[..]) {
                (Some(set), [_, _, ..]) => (set.pattern(), Binding::Atom),
                (_, [only]) => (self.regex_of(only, written), Binding::Sequence),
                _ => {
                    let each: Vec<String> =
                        choices.iter().map(|it| self.regex_of(it, written)).collect();
                    (each.join("|"), Binding::Choice)
                }
            },
            Element::Repeat(body, count) => {
                let operator = operator(*count, "{", "}");
                (self.regex(body, Binding::Atom, written) + &operator, Binding::Sequence)
            }
            // Its repetition may have been dropped for matching nothing.
            Element::Lazy(inner) => {
                let mark = if matches!(**inner, Element::Repeat(..)) { "?" } else { "" };
                (self.regex(inner, Binding::Sequence, written) + mark, Binding::Sequence)
            }
            Element::Except(..) => unreachable!("an exception has a rule of its own"),
        };
        if binding < least { format!("({text})") } else { text }
    }

    /// A terminal that is not open as a regex, with no `"` in it.
    pub fn terminal(WrittenTerminal { name, matches, .. }: &WrittenTerminal) -> String {
        match matches {
            Matches::Class(set) => set.pattern(),
            Matches::Pattern(text) => text.replace('"', r"\x22"),
            Matches::AnyCase if name.is_ascii() => {
                format!("(?i-u:{})", exact(&name.to_lowercase()))
            }
            Matches::AnyCase => any_case(name),
            _ => exact(name),
        }
    }
}

/// `?`, `*` or `+`, or else the numbers between `open` and `close`.
fn operator(count: Times, open: &str, close: &str) -> String {
    match count {
        Times::OPTION => "?".to_owned(),
        Times::STAR => "*".to_owned(),
        Times::PLUS => "+".to_owned(),
        Times { min, max: None } => format!("{open}{min},{close}"),
        Times { min, max: Some(max) } if min == max => format!("{open}{min}{close}"),
        Times { min, max: Some(max) } => format!("{open}{min},{max}{close}"),
    }
}

/// The characters of `choices`, if each is a literal of one character or a class.
fn class(choices: &[Vec<Element>], written: &Written) -> Option<CharSet> {
    let set = |elements: &Vec<Element>| {
        let [Element::Terminal(id)] = elements[..] else { return None };
        match &written.terminals[id] {
            WrittenTerminal { matches: Matches::Class(set), .. } => Some(set.clone()),
            WrittenTerminal { matches: Matches::Literal | Matches::Bare, name, .. } => {
                Some(CharSet::of([name.parse().ok()?]))
            }
            _ => None,
        }
    };
    Some(CharSet::union(choices.iter().map(set).collect::<Option<Vec<_>>>()?))
}

/// A pattern for `text` with its ASCII letters in either case. `(?i)` alone would let `ſ` be `s`.
pub fn any_case(text: &str) -> String {
    if text.is_ascii() {
        return format!("(?i-u){}", exact(&text.to_lowercase()));
    }
    let either = |c: char| match c.is_ascii_alphabetic() {
        true => format!("[{}{}]", c.to_ascii_uppercase(), c.to_ascii_lowercase()),
        false => exact(&c.to_string()),
    };
    text.chars().map(either).collect()
}
