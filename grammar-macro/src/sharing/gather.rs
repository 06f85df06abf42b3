//! Following the imports.
//!
//! Takes the answers so far: the importing module, and then each module that was asked for. Every
//! step walks the imports depth first from the start, so it meets them in the order of the answers.
//! The first import that has none is the one to ask for next.

use grammar_core::sorted::{CollectVec, Map};
use proc_macro2::{Span, TokenStream, TokenTree};

use super::export::request;
use super::merge::Part;
use crate::report::Report;
use crate::syntax::{self, rebuild, spelling, with_stream};

pub enum Gathered {
    /// The call for the next module.
    Request(TokenStream),
    /// The importer comes first.
    Parts(Vec<Part>),
}

/// `None` if the answers are not ours. Each module has reported its own faults of syntax, so `report`
/// only learns that there are some.
pub fn gather(answers: &TokenStream, report: &mut Report) -> Option<Gathered> {
    let group = |token| match token {
        TokenTree::Group(group) => Some(group.stream()),
        _ => None,
    };
    let groups: Vec<TokenStream> = answers.clone().into_iter().map(group).collect::<Option<_>>()?;
    let mut walk = Walk {
        answers: groups.chunks_exact(2),
        parts: Vec::new(),
        by_key: Map::new(),
        by_path: Map::new(),
        report,
    };
    walk.next_answer()?;
    let mut open = vec![OpenPart { part: 0, krate: String::new() }];
    Some(match walk.follow(&mut open) {
        Ok(()) => Gathered::Parts(walk.parts),
        Err(route) => Gathered::Request(request(&walk.parts[0].module, &route, answers)),
    })
}

struct Walk<'a> {
    /// Each is a key and a module's tokens.
    answers: std::slice::ChunksExact<'a, TokenStream>,
    parts: Vec<Part>,
    by_key: Map<String, usize>,
    /// The parts that were imported as `crate::...`, by the crate and that path. Each request counts
    /// towards the compiler's recursion limit, so these are not asked for again.
    by_path: Map<(String, String), usize>,
    report: &'a mut Report,
}

/// A part whose imports are being followed.
struct OpenPart {
    part: usize,
    /// Parts for which this is equal lie in one crate.
    krate: String,
}

impl Walk<'_> {
    /// The part of the next answer, and whether it is new.
    fn next_answer(&mut self) -> Option<(usize, bool)> {
        let [key, source] = self.answers.next()? else { return None };
        if let Some(&known) = self.by_key.get(&key.to_string()) {
            return Some((known, false));
        }
        let source = match self.parts.first().map(|importer| &importer.module) {
            Some(importer) => {
                let name = importer.arguments.first().map_or(&importer.name, |it| &it.name);
                as_if_written_at(source.clone(), name.span())
            }
            None => source.clone(),
        };
        let mut own = Report::default();
        let module = syntax::parse(source, &mut own).pop()?;
        if own.has_errors() {
            self.report.note_earlier_error();
        }
        self.by_key.insert(key.to_string(), self.parts.len());
        self.parts.push(Part { module, imports: Vec::new() });
        Some((self.parts.len() - 1, true))
    }

    /// Follows the imports of the last open part. The error is the route to one that has no answer.
    fn follow(&mut self, open: &mut Vec<OpenPart>) -> Result<(), Vec<usize>> {
        let OpenPart { part, krate } = open.last().expect("the importer stays open");
        let (part, krate) = (*part, krate.clone());
        while let Some(import) = self.parts[part].module.imports.get(self.parts[part].imports.len())
        {
            let path = import.path.to_string();
            let path = path.trim_start_matches('$').to_owned();
            let is_absolute = path.split([' ', ':']).next() == Some("crate");
            let place = (krate.clone(), path);
            let known = self.by_path.get(&place).map(|&known| (known, false));
            let Some((target, is_new)) = known.or_else(|| self.next_answer()) else {
                return Err(open.iter().map(|it| self.parts[it.part].imports.len()).collect_vec());
            };
            let krate = if is_absolute { krate.clone() } else { format!("of part {target}") };
            if is_absolute {
                self.by_path.insert(place, target);
            }
            let is_cycle = open.iter().any(|it| it.part == target);
            if is_cycle {
                self.report_cycle(open, target);
            } else if is_new {
                open.push(OpenPart { part: target, krate });
                self.follow(open)?;
                open.pop();
            }
            self.parts[part].imports.push((!is_cycle).then_some(target));
        }
        Ok(())
    }

    /// A module that is not on the cycle leaves the message to those that are.
    fn report_cycle(&mut self, open: &[OpenPart], target: usize) {
        if target != 0 {
            return self.report.note_earlier_error();
        }
        let path = open.iter().map(|it| it.part).chain([target]);
        let path = path.map(|part| spelling(&self.parts[part].module.name)).collect_vec();
        let message = format!(
            "this import leads back to itself: {}. Remove it: an exported module with no `pub` rule may use names that it does not define, \
             so one module can import all the parts",
            path.join(" -> "),
        );
        let Part { module, imports } = &self.parts[0];
        self.report.push(syn::Error::new_spanned(&module.imports[imports.len()].path, message));
    }
}

/// The tokens keep their places, but their names are looked up as at `importer`. An imported action
/// can then see the importer's arguments, which `macro_rules!` would hide from it.
fn as_if_written_at(tokens: TokenStream, importer: Span) -> TokenStream {
    let moved = tokens.into_iter().map(|token| {
        let mut token = match token {
            TokenTree::Ident(word) if word == "$crate" => return word.into(),
            TokenTree::Group(group) => {
                with_stream(&group, as_if_written_at(group.stream(), importer)).into()
            }
            other => other,
        };
        token.set_span(token.span().resolved_at(importer));
        token
    });
    rebuild(&moved.collect_vec())
}
