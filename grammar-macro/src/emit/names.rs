//! What the generated functions and variables are called. Each is named after a part of the grammar.
//!
//! For `sum = sum "-" NUM | NUM` there are `__parse_sum`, `__action_sum_1`, `__expect_minus` and
//! `__take_num`. Where a name is taken, a number follows it.

use std::collections::HashMap;

use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map};
use grammar_core::{ProductionId, RuleId, Symbol, TerminalId};
use leftward_planner::program::{
    CONTEST_SCANNER, Program, Routine, Scanner, ScannerId, Variable, Way,
};
use leftward_planner::{FunctionId, Machine};

use super::print::OWN_VARIABLES;
use super::signature::Signature;
use super::{Context, hygiene};
use crate::lower::{Lowered, TerminalSource};

const LONGEST_WORD: usize = 40;

const SIGNS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~ \n";
const SIGN_NAMES: &str = "bang quote hash dollar percent and apostrophe open close star plus comma minus dot \
    slash colon semicolon less equals greater question at lbracket backslash rbracket caret backquote lbrace \
    bar rbrace tilde space newline";

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return \
    self static struct super trait true try type typeof unsafe unsized use virtual where while yield";

pub struct Names {
    /// What follows `__parse_`, `__guard_` and the like.
    pub functions: IdVec<FunctionId, String>,
    pub actions: IdVec<ProductionId, String>,
    pub scanners: IdVec<ScannerId, String>,
    terminals: IdVec<TerminalId, String>,
    /// What no variable may be called.
    reserved: Namespace,
    /// The generics and the grammar's arguments, as they are passed on. Each argument ends with a comma.
    pub turbofish: String,
    pub arguments: String,
}

/// The names that are taken, each with the last number that was put after it.
#[derive(Clone, Default)]
struct Namespace(HashMap<String, usize>);

impl Namespace {
    fn fresh(&mut self, word: &str) -> String {
        let mut name = word.to_owned();
        while self.0.contains_key(&name) {
            let number = self.0.entry(word.to_owned()).or_default();
            *number += 1;
            name = format!("{word}_{number}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

/// The first word of `text`, in ASCII snake case.
fn word(text: &str) -> String {
    let (mut word, mut after_small) = (String::new(), false);
    let letters = text.chars().skip_while(|c| !c.is_ascii_alphabetic());
    for c in letters.take_while(|&c| c.is_ascii_alphanumeric() || c == '_').take(LONGEST_WORD) {
        word.extend((after_small && c.is_ascii_uppercase()).then_some('_'));
        word.push(c.to_ascii_lowercase());
        after_small = c.is_ascii_lowercase();
    }
    if word.is_empty() { "item".to_owned() } else { word }
}

fn terminal_word(grammar: &Lowered, terminal: TerminalId) -> String {
    let sign = |c: char| SIGN_NAMES.split(' ').nth(SIGNS.find(c)?);
    match &grammar.terminals[terminal].source {
        TerminalSource::Literal(text, _) if text.chars().all(|c| SIGNS.contains(c)) => {
            word(&text.chars().filter_map(sign).collect_vec().join("_"))
        }
        _ => word(grammar.name_of(Symbol::Terminal(terminal))),
    }
}

impl Names {
    pub fn new(
        grammar: &Lowered,
        machine: &Machine,
        program: &Program,
        signature: &Signature,
    ) -> Self {
        let spec = &grammar.spec;
        let rules = spec.rules.ids().map(|rule| word(&spec.grammar[spec.written(rule)].name));
        let rules: IdVec<RuleId, String> = rules.collect();
        let (mut items, mut tokens, mut reserved) = Default::default();
        let mut item = |name: String| Namespace::fresh(&mut items, &name);
        let terminals = grammar
            .terminals
            .ids()
            .map(|it| Namespace::fresh(&mut tokens, &terminal_word(grammar, it)));
        let terminals: IdVec<TerminalId, String> = terminals.collect();
        let functions = machine.functions.values().map(|it| item(rules[it.origin].clone()));
        let functions: IdVec<FunctionId, String> = functions.collect();
        let action = |id: ProductionId| {
            item(format!(
                "__action_{}_{}",
                rules[spec.productions[id].rule],
                spec.alternative_of(id) + 1
            ))
        };
        let actions = spec.productions.ids().map(action).collect();
        let scanner = |(id, scanner): (ScannerId, &Scanner)| match scanner.kinds[..] {
            _ if id == CONTEST_SCANNER => item("__scan".to_owned()),
            _ if scanner.looks_ahead => item("__ahead".to_owned()),
            [first, ..] if first < terminals.len() => {
                item(format!("__scan_{}", terminals[TerminalId::new(first)]))
            }
            _ => item("__scan_skipped".to_owned()),
        };
        let arguments =
            (0..grammar.module.arguments.len()).map(|it| format!("argument{it}")).collect_vec();
        let users = hygiene::in_constants(grammar.module);
        let ours = OWN_VARIABLES.split(' ').chain(KEYWORDS.split(' '));
        for name in ours.chain(users.iter().chain(&arguments).map(String::as_str)) {
            Namespace::fresh(&mut reserved, name);
        }
        Self {
            functions,
            actions,
            scanners: program.scanners.iter().map(scanner).collect(),
            terminals,
            reserved,
            turbofish: signature.turbofish.to_string(),
            arguments: arguments.iter().map(|name| format!("{name},")).collect(),
        }
    }

    pub fn function(&self, function: FunctionId, way: Way) -> String {
        let verb = match way {
            Way::Plain => "parse",
            Way::Guarded => "guard",
            Way::Peeled => "begin",
        };
        format!("__{verb}_{}", self.functions[function])
    }

    pub fn taker(&self, terminal: TerminalId, with_value: bool) -> String {
        format!("__{}_{}", if with_value { "take" } else { "expect" }, self.terminals[terminal])
    }

    pub fn variables(&self, cx: &Context, routine: &Routine) -> Map<Variable, String> {
        let mut taken = Namespace::default();
        let name = |(&variable, &symbol): (&Variable, &Option<Symbol>)| {
            let word = match (variable, symbol) {
                (Variable::Start(slot), _) => format!("start{slot}"),
                (_, None) => "returned".to_owned(),
                (_, Some(Symbol::Terminal(terminal))) => self.terminals[terminal].clone(),
                (_, Some(rule)) => word(cx.grammar.name_of(rule)),
            };
            let mut names = std::iter::repeat_with(|| taken.fresh(&word));
            (variable, names.find(|name| !self.reserved.0.contains_key(name)).unwrap_or_default())
        };
        routine.symbols.iter().map(name).collect()
    }
}
