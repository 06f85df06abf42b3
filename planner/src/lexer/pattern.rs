//! Reading a grammar's regexes and literals.
//!
//! Takes all the definitions together, since one may name another as `(?&NAME)`. Gives an automaton
//! for each token and skip, or else a message with the mend. `a+` and `<.*?>` pass; `a*`, which
//! matches the empty string, and `^a` do not.

use grammar_core::graph::{Components, Graph, reachable, reversed, shortest_cycle};
use grammar_core::id;
use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map};
use regex_syntax::ast::{self, Ast, GroupKind};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

use super::compile::{DIFFERENCE, MOST_NODES, automaton};
use super::nfa::Nfa;

/// The limits on a syntax tree with its pieces written out. The walks over it are recursive.
const DEEPEST: usize = 600;
const MOST_PARTS: usize = 10 * MOST_NODES;

id! { pub DefinitionId }

/// A `token`, `skip` or `pattern` line.
pub struct Definition {
    pub name: Option<String>,
    /// The regex, and then its exceptions.
    pub regexes: Vec<String>,
    /// Whether it is only a piece for others.
    pub is_piece: bool,
    pub has_callback: bool,
}

/// What is wrong with one of a definition's regexes.
pub struct Fault {
    pub definition: DefinitionId,
    pub regex: usize,
    pub message: String,
}

pub struct Patterns {
    /// `None` for a piece, and for what has a fault or names one.
    pub automata: IdVec<DefinitionId, Option<Nfa>>,
    /// The definitions that each one names.
    pub names: Graph<DefinitionId>,
    pub faults: Vec<Fault>,
}

/// One regex, in which `(?&NAME)` was read as the group `(?:NAME)`.
struct Regex {
    tree: Ast,
    hir: Hir,
    /// What each such group names, by the byte at which it starts.
    pieces: Map<usize, DefinitionId>,
}

pub fn read(definitions: &IdVec<DefinitionId, Definition>) -> Patterns {
    let ids = definitions.iter().filter_map(|(id, it)| Some((it.name.as_deref()?, id))).collect();
    let (mut regexes, mut faults) = (IdVec::<DefinitionId, Vec<Regex>>::default(), Vec::new());
    for (definition, written) in definitions.iter() {
        let own = written.regexes.iter().enumerate().filter_map(|(regex, text)| {
            let read = Regex::new(text, definitions, &ids);
            read.map_err(|message| faults.push(Fault { definition, regex, message })).ok()
        });
        regexes.push(own.collect_vec());
    }
    let named =
        |own: &Vec<Regex>| own.iter().flat_map(|it| it.pieces.values().copied()).collect_vec();
    let names: Graph<DefinitionId> = regexes.values().map(named).collect();
    faults.extend(cycles(definitions, &names));

    let is_spoilt = reachable(&reversed(&names), faults.iter().map(|fault| fault.definition));
    let automata = definitions.iter().map(|(definition, written)| {
        let result =
            (!written.is_piece && !is_spoilt[definition]).then(|| token(&regexes, definition))?;
        result.map_err(|message| faults.push(Fault { definition, regex: 0, message })).ok()
    });
    let automata = automata.collect();
    faults.sort_by_key(|fault| fault.definition);
    Patterns { automata, names, faults }
}

fn cycles(
    definitions: &IdVec<DefinitionId, Definition>,
    names: &Graph<DefinitionId>,
) -> Vec<Fault> {
    let parts = Components::new(names);
    let fault = |members: &[DefinitionId]| {
        let definition = members.iter().copied().min()?;
        let mut path = shortest_cycle(names, &parts, definition);
        path.push(definition);
        let path = path.iter().filter_map(|&id| definitions[id].name.as_deref()).collect_vec();
        let message = format!(
            "the pattern `{}` leads back to itself ({}), and a regex cannot nest; match only its opening, \
             and let a callback find its end: `token NAME = r\"...\" => callback;`",
            path[0],
            path.join(" -> "),
        );
        Some(Fault { definition, regex: 0, message })
    };
    parts.cycles().filter_map(fault).collect_vec()
}

/// The automaton of a token or a skip.
fn token(regexes: &IdVec<DefinitionId, Vec<Regex>>, id: DefinitionId) -> Result<Nfa, String> {
    let too_large =
        || format!("this pattern is too large: written out, it has over {MOST_NODES} parts");
    let written_out;
    let hir = match &regexes[id][..] {
        [only] if only.pieces.is_empty() => &only.hir,
        _ => {
            let tree = Writer { regexes, parts: 0 }.definition(id, 0).ok_or_else(too_large)?;
            written_out = Translator::new().translate("", &tree).map_err(|error| {
                format!(
                    "bad regex: {}, in a piece, under the flags that hold where it is named",
                    error.kind()
                )
            })?;
            &written_out
        }
    };
    let nfa = automaton(hir).ok_or_else(too_large)?;
    // With a part that matches nothing, as in `x*|[a&&b]`, the empty string gets only a warning.
    match nfa.matches("") && hir.properties().minimum_len().is_some() {
        true => Err(EMPTY.to_owned()),
        false => Ok(nfa),
    }
}

const EMPTY: &str = "this pattern matches the empty string, and a token must not; write `+` in place of `*`, and `?` where the rule uses it";

/// Puts each piece's tree in place of its name. Its methods give `None` if that passes a limit.
struct Writer<'a> {
    regexes: &'a IdVec<DefinitionId, Vec<Regex>>,
    parts: usize,
}

impl Writer<'_> {
    fn definition(&mut self, id: DefinitionId, depth: usize) -> Option<Ast> {
        let mut sides = Vec::new();
        for regex in &self.regexes[id] {
            let mut tree = regex.tree.clone();
            self.fill(&mut tree, regex, depth)?;
            sides.push(tree);
        }
        if sides.len() == 1 {
            return sides.pop();
        }
        let span = *sides[0].span();
        let group = |index, tree| {
            Ast::group(ast::Group {
                span,
                kind: GroupKind::CaptureIndex(index),
                ast: Box::new(tree),
            })
        };
        let asts = sides.into_iter().map(|side| group(1, side)).collect_vec();
        Some(group(DIFFERENCE, Ast::concat(ast::Concat { span, asts })))
    }

    fn fill(&mut self, tree: &mut Ast, regex: &Regex, depth: usize) -> Option<()> {
        self.parts += 1;
        if depth > DEEPEST || self.parts > MOST_PARTS {
            return None;
        }
        let inner = match tree {
            Ast::Group(group) => match regex.pieces.get(&group.span.start.offset) {
                Some(&piece) => return self.definition(piece, depth + 3).map(|it| *group.ast = it),
                None => std::slice::from_mut(&mut *group.ast),
            },
            Ast::Repetition(repetition) => std::slice::from_mut(&mut *repetition.ast),
            Ast::Alternation(all) => &mut all.asts[..],
            Ast::Concat(all) => &mut all.asts[..],
            _ => &mut [],
        };
        inner.iter_mut().try_for_each(|tree| self.fill(tree, regex, depth + 1))
    }
}

impl Regex {
    fn new(
        text: &str,
        definitions: &IdVec<DefinitionId, Definition>,
        ids: &Map<&str, DefinitionId>,
    ) -> Result<Self, String> {
        let candidates = references(text);
        let mut tree = parse(text, &candidates)?;
        let survey = Survey { text, candidates: &candidates, ids, groups: Map::new() };
        let groups = ast::visit(&tree, survey)?;
        // The others were escaped or in a class, where `&` and `:` differ.
        if groups.len() < candidates.len() {
            tree = parse(text, &groups)?;
        }
        let hir = Translator::new()
            .translate(text, &tree)
            .map_err(|error| bad(text, &error.kind().to_string(), error.span()))?;
        let piece = |(&at, &name): (&usize, &&str)| match ids.get(&name) {
            Some(&id) if definitions[id].has_callback => Err(format!(
                "`{name}` has a callback, which cannot run inside another pattern; declare its regex as a `pattern`, and name that in both"
            )),
            Some(&id) => Ok((at, id)),
            None => Err(format!(
                "no pattern or token is called `{name}`; declare `pattern {name} = r\"...\";`"
            )),
        };
        Ok(Self { tree, hir, pieces: groups.iter().map(piece).collect::<Result<_, _>>()? })
    }
}

/// The name in each stretch of text that looks like `(?&NAME)`, by the byte at which that starts.
fn references(text: &str) -> Map<usize, &str> {
    let reference = |(at, opening): (usize, &str)| {
        let rest = &text[at + opening.len()..];
        let (name, after) = rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && c != '_')?);
        (!name.is_empty() && after.starts_with(')')).then_some((at, name))
    };
    text.match_indices("(?&").filter_map(reference).collect()
}

/// Reads each of the `references` as `(?:NAME)`, which moves no byte.
fn parse(text: &str, references: &Map<usize, &str>) -> Result<Ast, String> {
    let mut plain = text.to_owned();
    references.keys().for_each(|&at| plain.replace_range(at..at + 3, "(?:"));
    let tree = ast::parse::Parser::new().parse(&plain);
    tree.map_err(|error| bad(text, &error.kind().to_string(), error.span()))
}

fn bad(text: &str, problem: &str, span: &ast::Span) -> String {
    let mend = if text.chars().all(|c| c.is_ascii_punctuation()) {
        format!("; to match this text itself, write `{text:?}` in a rule")
    } else if problem.starts_with("look-around") {
        "; put a test after the token in the rule, as in `NAME !\"(\"`".to_owned()
    } else {
        String::new()
    };
    let place = text[..span.start.offset].chars().count() + 1;
    format!("bad regex: {problem}, at character {place}{mend}")
}

/// Finds the candidates that really are groups, or else what a lexer cannot do in this regex.
struct Survey<'a, 't> {
    text: &'t str,
    candidates: &'a Map<usize, &'t str>,
    ids: &'a Map<&'a str, DefinitionId>,
    groups: Map<usize, &'t str>,
}

impl<'t> ast::Visitor for Survey<'_, 't> {
    type Output = Map<usize, &'t str>;
    type Err = String;

    fn finish(self) -> Result<Self::Output, String> {
        Ok(self.groups)
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), String> {
        let bytes = node.span().start.offset..node.span().end.offset;
        match node {
            Ast::Group(_) => {
                if let Some(&name) = self.candidates.get(&bytes.start) {
                    self.groups.insert(bytes.start, name);
                }
                Ok(())
            }
            Ast::ClassBracketed(_) => {
                let mut inside = self.candidates.iter().filter(|(at, _)| bytes.contains(at));
                inside.find(|(_, name)| self.ids.contains_key(name)).map_or(Ok(()), |(_, name)| {
                    Err(format!("a class holds only characters, so `(?&{name})` cannot stand in one; write `([...]|(?&{name}))`"))
                })
            }
            Ast::Assertion(assertion) => Err(format!(
                "a pattern cannot test for `{}`; {}",
                &self.text[bytes],
                mend(&assertion.kind)
            )),
            _ => Ok(()),
        }
    }
}

fn mend(assertion: &ast::AssertionKind) -> &'static str {
    use ast::AssertionKind::*;
    match assertion {
        StartLine | StartText => {
            "a token starts wherever the last one ended, so leave it out if any place will do; \
             for the start of a line only, put the `\\n` before it in the pattern, or write the line as a `#[raw]` rule; \
             for the character, write `\\^`"
        }
        EndLine | EndText => {
            "to run to the end of the line write `[^\\n]*`, and for the character `\\$`"
        }
        WordBoundaryStartAngle | WordBoundaryEndAngle => {
            "that is the edge of a word; for the angle bracket, leave out the backslash"
        }
        _ => "remove it, since the longest match already keeps a word whole",
    }
}

/// The automaton of a literal; `None` if it is too long.
pub fn literal(text: &str, ignore_case: bool) -> Option<Nfa> {
    let class = |c: char| {
        let only = |c| ClassUnicodeRange::new(c, c);
        let mut class = ClassUnicode::new([only(c)]);
        if ignore_case && c.is_ascii() {
            class = ClassUnicode::new([only(c.to_ascii_lowercase()), only(c.to_ascii_uppercase())]);
        } else if ignore_case {
            class.case_fold_simple();
        }
        Hir::class(Class::Unicode(class))
    };
    automaton(&Hir::concat(text.chars().map(class).collect_vec()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lines like `A = a+ - aa`. The last is a token, and the others are pieces.
    fn last(lines: &[&str]) -> Result<Nfa, String> {
        let definition = |(index, line): (usize, &&str)| {
            let (name, regexes) = line.split_once(" = ").unwrap_or(("LAST", line));
            Definition {
                name: Some(name.to_owned()),
                regexes: regexes.split(" - ").map(str::to_owned).collect(),
                is_piece: index + 1 < lines.len(),
                has_callback: false,
            }
        };
        let Patterns { automata, faults, .. } =
            read(&lines.iter().enumerate().map(definition).collect());
        assert!(faults.len() <= 1);
        automata.values().last().unwrap().clone().ok_or_else(|| faults[0].message.clone())
    }

    #[track_caller]
    fn assert_texts(lines: &[&str], texts: &[&str], others: &[&str]) {
        let nfa = last(lines).unwrap();
        let all = texts.iter().chain(others).copied();
        assert_eq!(all.filter(|text| nfa.matches(text)).collect_vec(), texts);
    }

    #[track_caller]
    fn assert_fault(lines: &[&str], words: &str) {
        let message = last(lines).err().unwrap();
        assert!(message.contains(words), "{message}");
    }

    #[test]
    fn a_pattern_is_matched_against_a_whole_text() {
        assert_texts(&["(a|bc)+é?"], &["abcaé"], &["ab"]);
        assert_texts(&["a{2,3}"], &["aa", "aaa"], &["a", "aaaa"]);
        assert_texts(&["(a?){9}b{2,}"], &["abb", "bbb"], &["ab"]);
        assert_eq!(last(&["xyz|[b-d]é+"]).unwrap().example().unwrap(), "bé");
    }

    #[test]
    fn the_empty_string_is_taken_out_of_a_pattern_that_hides_it() {
        let mut nfa = last(&["x*y?|[a&&b]"]).unwrap();
        nfa.remove_empty();
        assert_eq!(
            ["", "x", "y", "xxy", "yx"].map(|it| nfa.matches(it)),
            [false, true, true, true, false]
        );
    }

    #[test]
    fn a_piece_is_a_group_under_the_flags_of_its_place() {
        assert_texts(&["A = a|b", "(?&A){2}c"], &["abc"], &["a", "bc"]);
        assert_texts(&["A = a", "B = (?i)b", "(?i:(?&A))(?&B)c"], &["ABc"], &["ABC"]);
        assert_texts(&["A = a", r"\(?&A[(?&B)](?&A)"], &["&A&a", "(&ABa"], &["&A:a"]);
    }

    #[test]
    fn a_lazy_pattern_ends_where_backtracking_would() {
        assert_texts(&["<.*?>"], &["<>", "<a<>"], &["<>>"]);
        assert_texts(&["a|ab|c+?d"], &["a", "ccd"], &["ab"]);
        assert_texts(&["BODY = .*?", "<(?&BODY)>"], &["<a>"], &["<a>>"]);
        assert_fault(&["a*?"], "empty string");
    }

    #[test]
    fn an_exception_goes_with_its_piece() {
        assert_texts(&["[a-z]+ - if|do - x.*"], &["i", "iff"], &["if", "do", "xy"]);
        assert_texts(&["W = [a-zé]+ - no", r"(?&W)(\.(?&W))*"], &["n.é"], &["a.no", "no.a"]);
        assert_texts(&["a* - "], &["a"], &[""]);
        assert_eq!(last(&["a - a+"]).unwrap().example(), None);
    }

    #[test]
    fn a_piece_that_cannot_be_written_out_is_one_fault() {
        assert_fault(&["A = x(?&B)?", "B = y - (?&A)", "(?&B)"], "(A -> B -> A)");
        assert_fault(&["A = é(?&B)(", "(?&A)"], "at character 7");
        assert_fault(&["(?&NONE)"], "`pattern NONE =");
        assert_fault(&["D = [0-9]", "[a(?&D)]"], "a class holds only characters");
        for (uses, count) in [("(?&P{})", 5_000), ("(?&P{})(?&P{})", 60)] {
            let piece = |n: usize| format!("P{} = {}", n + 1, uses.replace("{}", &n.to_string()));
            let lines =
                ["P0 = a".to_owned()].into_iter().chain((0..count).map(piece)).collect_vec();
            assert_fault(&lines.iter().map(String::as_str).collect_vec(), "too large");
        }
    }
}
