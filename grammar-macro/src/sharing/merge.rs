//! Making one module of a module and all that it imports.
//!
//! Each part's lines take the place of its first `import`. Then every `#[replace]` takes the place of
//! what it replaces, and every `|=` adds to its rule. The later stages see an ordinary module.

use grammar_core::sorted::{CollectVec, Map, Set};
use proc_macro2::{Group, Span};

use super::uses;
use crate::report::Report;
use crate::syntax::{
    Attributes, LayoutDecl, Module, PatternDecl, Rule, TokenDecl, TokenPattern, spelling,
};

pub struct Part {
    pub module: Module,
    /// The index of the part that each of its imports names; `None` if that closes a cycle.
    pub imports: Vec<Option<usize>>,
}

enum Line {
    Token(TokenDecl),
    Pattern(PatternDecl),
    Layout(LayoutDecl),
    Rule(Rule),
}

struct Definition {
    line: Line,
    /// The part in which it is written.
    part: usize,
}

struct Merger<'a> {
    parts: Vec<Part>,
    /// For each part that was met, those that it imports, directly or not.
    reaches: Map<usize, Set<usize>>,
    /// `None` where one was replaced.
    definitions: Vec<Option<Definition>>,
    /// Each `|=` with its part. Those of an import come before those of its importer.
    extensions: Vec<(Rule, usize)>,
    report: &'a mut Report,
}

/// The first of `parts` with the lines of all.
pub fn merge(mut parts: Vec<Part>, report: &mut Report) -> Module {
    if parts.len() > 1 {
        parts
            .iter_mut()
            .enumerate()
            .for_each(|(index, part)| hand_down(&mut part.module, index > 0));
    }
    let (reaches, definitions, extensions) = Default::default();
    let mut merger = Merger { parts, reaches, definitions, extensions, report };
    merger.include(0);
    let unmatched = merger.settle_names();
    let is_entry = |it: &Definition| matches!(&it.line, Line::Rule(rule) if rule.is_entry());
    let has_entry = merger.definitions.iter().flatten().any(is_entry);
    if merger.parts[0].module.options.export.is_some() && !has_entry {
        // What a mere part replaces or adds to may be defined by whoever imports it.
        return merger.into_module();
    }
    for (name, span) in unmatched {
        let message = format!(
            "`#[replace]` takes the place of an imported definition, and no import defines {name}; remove it"
        );
        merger.report.error(span, message);
    }
    for (extension, part) in std::mem::take(&mut merger.extensions) {
        merger.extend(extension, part);
    }
    merger.into_module()
}

/// Moves to each line what its module's attributes say of it: `#[raw]`, and the lints of an import.
fn hand_down(module: &mut Module, is_imported: bool) {
    let raw = module.options.raw.take();
    module.options.others.retain(|attribute| !is_imported || is_lint_level(&attribute.to_string()));
    let outer = &module.options;
    let inherit = |own: &mut Attributes, is_quiet: bool| {
        own.raw = own.raw.or(raw);
        if is_imported {
            own.ambiguous = own.ambiguous.or(outer.ambiguous);
            own.fallback = own.fallback.or(outer.fallback);
            own.suspicious = own.suspicious.or(outer.suspicious);
            own.allow_unused |= is_quiet || outer.allow_unused;
            own.others.splice(..0, outer.others.iter().cloned());
        }
    };
    module.rules.iter_mut().for_each(|rule| inherit(&mut rule.options, true));
    module.patterns.iter_mut().for_each(|pattern| inherit(&mut pattern.options, true));
    module.tokens.iter_mut().for_each(|token| inherit(&mut token.options, false));
    module.soft.iter_mut().for_each(|soft| soft.allow_unused = is_imported);
    module.layout.iter_mut().for_each(|layout| layout.allow_unused |= is_imported);
}

fn is_lint_level(attribute: &str) -> bool {
    let word = attribute.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty());
    matches!(word, Some("allow" | "warn" | "deny" | "forbid"))
}

impl Line {
    /// What a message calls it, and where that name is. Two lines of one name cannot both stay.
    fn name(&self) -> Option<(String, Span)> {
        let name = match self {
            Line::Layout(layout) => return Some(("the layout".to_owned(), layout.span)),
            Line::Token(TokenDecl { name: Some(name), .. }) => {
                return Some((format!("`{}`", name.spelling()), name.span()));
            }
            Line::Token(skip) => skip.skip_name.as_ref()?,
            Line::Pattern(pattern) => &pattern.name,
            Line::Rule(rule) => &rule.name,
        };
        Some((format!("`{}`", spelling(name)), name.span()))
    }

    /// The place of its `#[replace]`.
    fn replace(&self) -> Option<Span> {
        match self {
            Line::Token(token) => token.options.replace,
            Line::Pattern(pattern) => pattern.options.replace,
            Line::Layout(layout) => layout.replace,
            Line::Rule(rule) => rule.options.replace,
        }
    }

    /// The regex of a skip that is nothing more.
    fn bare_skip(&self) -> Option<String> {
        match self {
            Line::Token(TokenDecl {
                name: None,
                skip_name: None,
                then: None,
                pattern: TokenPattern::Regex(regex),
                ..
            }) if regex.exceptions.is_empty() => Some(regex.text.value()),
            _ => None,
        }
    }
}

impl Merger<'_> {
    /// Adds the lines of `part`, with those of each import that was not met before.
    fn include(&mut self, part: usize) {
        let Part { module, imports } = &mut self.parts[part];
        let places = module.imports.iter().map(|it| (it.tokens_before, it.rules_before));
        let imports = places.zip(imports.iter().copied()).collect_vec();
        let mut tokens = std::mem::take(&mut module.tokens).into_iter().enumerate().peekable();
        let mut rules = std::mem::take(&mut module.rules).into_iter().enumerate().peekable();
        let patterns = std::mem::take(&mut module.patterns).into_iter().map(Line::Pattern);
        let mut lines = patterns.chain(module.layout.take().map(Line::Layout)).collect_vec();
        let mut reached = Set::new();
        for ((tokens_before, rules_before), import) in
            imports.into_iter().chain([((usize::MAX, usize::MAX), None)])
        {
            lines.extend(
                std::iter::from_fn(|| tokens.next_if(|it| it.0 < tokens_before))
                    .map(|it| Line::Token(it.1)),
            );
            lines.extend(
                std::iter::from_fn(|| rules.next_if(|it| it.0 < rules_before))
                    .map(|it| Line::Rule(it.1)),
            );
            self.definitions.extend(lines.drain(..).map(|line| Some(Definition { line, part })));
            let Some(import) = import else { continue };
            if !self.reaches.contains_key(&import) {
                self.include(import);
            }
            reached.extend(self.reaches[&import].iter().copied().chain([import]));
        }
        self.reaches.insert(part, reached);
        self.extensions
            .extend(self.parts[part].module.extensions.drain(..).map(|rule| (rule, part)));
    }

    fn imports(&self, importer: usize, part: usize) -> bool {
        self.reaches[&importer].contains(&part)
    }

    /// Whether `new` takes the place of `old`, which has its name. A part may replace what it does not
    /// import itself, but not another part's replacement: neither of the two would be the later.
    fn replaces(&self, new: &Definition, old: &Definition) -> bool {
        let is_beside = new.part != old.part && !self.imports(old.part, new.part);
        new.line.replace().is_some()
            && (self.imports(new.part, old.part) || is_beside && old.line.replace().is_none())
    }

    /// Leaves the definitions of only one part for each name. Gives each `#[replace]` that found nothing.
    fn settle_names(&mut self) -> Vec<(String, Span)> {
        let (mut by_name, mut skips) = (Map::<String, Vec<usize>>::new(), Map::new());
        let mut unmatched = Vec::new();
        for (index, slot) in self.definitions.iter_mut().enumerate() {
            let Some(Definition { line, part }) = slot else { continue };
            match (line.name(), line.replace(), line.bare_skip()) {
                (Some((name, _)), ..) => by_name.get_or_default(name).push(index),
                (None, Some(span), _) => unmatched.push(("a skip without a name".to_owned(), span)),
                // Parts that each skip spaces do not stand in one another's way.
                (None, _, Some(regex))
                    if *skips.get_or_insert_with(regex.clone(), |_| *part) != *part =>
                {
                    *slot = None
                }
                _ => {}
            }
        }
        for (name, slots) in by_name {
            let all = slots.iter().filter_map(|&slot| self.definitions[slot].take()).collect_vec();
            for new in all.iter().filter(|new| !all.iter().any(|old| self.replaces(new, old))) {
                unmatched.extend(new.line.replace().map(|span| (name.clone(), span)));
            }
            let stays =
                all.iter().map(|old| !all.iter().any(|new| self.replaces(new, old))).collect_vec();
            let mut kept = all
                .into_iter()
                .zip(stays)
                .filter_map(|(it, stays)| stays.then_some(it))
                .collect_vec();
            // A second definition in one part is for the later checks.
            let others = kept.iter().position(|it| it.part != kept[0].part).unwrap_or(kept.len());
            for second in kept.split_off(others) {
                self.report_twice(&name, &kept[0], &second);
            }
            slots.into_iter().zip(kept).for_each(|(slot, it)| self.definitions[slot] = Some(it));
        }
        unmatched
    }

    fn report_twice(&mut self, name: &str, one: &Definition, other: &Definition) {
        let (old, new) =
            if self.imports(one.part, other.part) { (other, one) } else { (one, other) };
        let [old_module, new_module] =
            [old, new].map(|it| spelling(&self.parts[it.part].module.name));
        let mend = match (&old.line, &new.line) {
            _ if new.line.replace().is_some() => {
                "write a third `#[replace]` in a module that imports both".to_owned()
            }
            (Line::Rule(_), Line::Rule(rule)) => format!(
                "add alternatives with `{} |= ...;`, take its place with `#[replace]`, or rename one",
                spelling(&rule.name)
            ),
            _ => "take its place with `#[replace]`, or remove one".to_owned(),
        };
        let [old, new] =
            [old, new].map(|it| it.line.name().map_or(Span::call_site(), |name| name.1));
        self.report.error(
            new,
            format!("{name} is defined in both `{old_module}` and `{new_module}`; {mend}"),
        );
        self.report
            .error(old, format!("the other definition of {name} is here, in `{old_module}`"));
    }

    /// Adds the alternatives of `extension` to the end of its rule's first level.
    fn extend(&mut self, extension: Rule, part: usize) {
        let name = spelling(&extension.name);
        let found = self.definitions.iter_mut().flatten().find_map(|it| match &mut it.line {
            Line::Rule(rule) if spelling(&rule.name) == name => Some((rule, it.part)),
            _ => None,
        });
        let Some((rule, owner)) = found else {
            if self.parts.iter().all(|part| !part.module.unreadable.contains(&name)) {
                let message = format!(
                    "`|=` adds to a rule, and there is no rule `{name}`; import it, or define it with `=`"
                );
                self.report.error(extension.name.span(), message);
            }
            return;
        };
        // What was added to a rule goes with it when an importer replaces the rule.
        if rule.options.replace.is_some() && self.reaches[&owner].contains(&part) {
            return;
        }
        let parameters = |rule: &Rule| rule.parameters.iter().map(spelling).collect_vec();
        if parameters(rule) != parameters(&extension) {
            let list = if rule.parameters.is_empty() {
                String::new()
            } else {
                format!("<{}>", parameters(rule).join(", "))
            };
            let message =
                format!("the parameters must be those of the rule: write `{name}{list} |= ...;`");
            return self.report.error(extension.name.span(), message);
        }
        if let Some(stand_in) = extension.error_alternative {
            if rule.error_alternative.is_some() {
                self.report.error(stand_in.span, "a rule has at most one `#[error]` alternative");
            }
            (rule.error_alternative, rule.catches_failures) =
                (Some(stand_in), extension.catches_failures);
        }
        let end = rule.alternatives.iter().take_while(|it| !it.starts_level).count();
        rule.alternatives.splice(end..end, extension.alternatives);
    }

    fn into_module(self) -> Module {
        let mut modules = self.parts.into_iter().map(|part| part.module);
        let (mut whole, imported) =
            (modules.next().expect("the importer is a part"), modules.collect_vec());
        if !imported.is_empty() {
            whole.uses = uses::join(&whole.uses, imported.iter().flat_map(|part| &part.uses));
            // The emitter looks through the body for names that the user's code may mention.
            let bodies = [&whole].into_iter().chain(&imported).map(|part| part.body.stream());
            whole.body = Group::new(whole.body.delimiter(), bodies.collect());
        }
        for part in imported {
            whole.external = whole.external.or(part.external);
            whole.soft.extend(part.soft);
            whole.unreadable.extend(part.unreadable);
        }
        for Definition { line, .. } in self.definitions.into_iter().flatten() {
            match line {
                Line::Token(TokenDecl { pattern: TokenPattern::Regex(regex), .. })
                    if whole.external.is_some() =>
                {
                    let message = "this regex is for the built-in lexer, but another part of the grammar has a lexer of your own; \
                        declare all the tokens in one way, and repeat the `extern` line in each module that declares any";
                    self.report.error(regex.text.span(), message);
                }
                Line::Token(token) => whole.tokens.push(token),
                Line::Pattern(pattern) => whole.patterns.push(pattern),
                Line::Layout(layout) => whole.layout = Some(layout),
                Line::Rule(rule) => whole.rules.push(rule),
            }
        }
        whole
    }
}
