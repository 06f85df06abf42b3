//! The inputs on which a grammar is tried.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::Oracle;
use grammars::plain::{Sym, each};

const SHORT_STRINGS: usize = 150;
const SENTENCES: usize = 30;
const LONGEST: usize = 14;

/// Text that the usual tokens do not match.
const NO_TOKEN: &str = "$";

/// A line break, and the indentation of the deepest block.
const LINE_START: &str = "\n        ";

/// Makes texts out of words: samples of the tokens and, where they matter, of the skips.
struct Writer<'a> {
    oracle: &'a Oracle,
    /// How the text is cut is in doubt, so words may touch, and a token has many spellings.
    close: bool,
    words: Vec<&'a str>,
    rng: Rng,
}

/// All short strings, random sentences, and those sentences with one mistake or cut short; shortest first.
pub fn for_grammar(oracle: &Oracle) -> Vec<String> {
    let mut writer = Writer::new(oracle);
    let mut texts = writer.short_strings();
    for sentence in writer.sentences(SENTENCES) {
        let text = writer.join(&sentence);
        let cut = writer
            .rng
            .choice(text.char_indices().collect::<Vec<_>>())
            .filter(|_| writer.rng.u8(..3) == 0);
        texts.extend(cut.map(|(at, _)| text[..at].to_owned()));
        texts.push(text);
        texts.push(writer.with_mistakes(sentence, 1));
    }
    if !writer.close {
        // Words that could stand apart also meet with no skipped text between them, or with any.
        writer.close = true;
        texts.extend(writer.sentences(SENTENCES / 6).iter().map(|sentence| sentence.concat()));
    }
    shortest_first(texts)
}

/// Random sentences: whole, cut short, and with one to four mistakes; shortest first.
pub fn damaged(oracle: &Oracle) -> Vec<String> {
    let mut writer = Writer::new(oracle);
    let mut texts = vec![String::new(), NO_TOKEN.to_owned()];
    for sentence in writer.sentences(SENTENCES / 3) {
        let cut = writer.rng.usize(..=sentence.len());
        texts.extend([writer.join(&sentence), writer.join(&sentence[..cut])]);
        texts.extend([1, 1, 1, 2, 4].map(|count| writer.with_mistakes(sentence.clone(), count)));
    }
    shortest_first(texts)
}

/// Also puts a byte-order mark before a few.
fn shortest_first(mut texts: Vec<String>) -> Vec<String> {
    let marked: Vec<_> = texts.iter().step_by(40).map(|text| format!("\u{feff}{text}")).collect();
    texts.extend(marked);
    texts.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    texts.dedup();
    texts
}

impl<'a> Writer<'a> {
    fn new(oracle: &'a Oracle) -> Self {
        let Oracle { grammar, samples, .. } = oracle;
        let close = !oracle.reads_words();
        let usual = |token: usize| samples.tokens[token].first().map(String::as_str);
        let mut words: BTreeSet<_> = each(grammar.tokens()).filter_map(usual).collect();
        if close {
            let short =
                samples.tokens.iter().filter_map(|texts| texts.iter().find(|t| t.len() == 1));
            let skips = samples.skips.iter().filter(|text| text.len() == 1);
            words.extend(short.chain(skips).map(String::as_str));
        }
        Writer { oracle, close, words: words.into_iter().collect(), rng: Rng::with_seed(0) }
    }

    fn join(&self, words: &[&str]) -> String {
        words.join(if self.close { "" } else { " " })
    }

    /// Every string of words up to some length, except that past two words a string stops soon
    /// after its first error. That reaches much longer strings for the same work.
    fn short_strings(&self) -> Vec<String> {
        let mut texts = vec![String::new()];
        let mut longest = vec![Vec::new()];
        for length in 0..LONGEST {
            longest.retain(|words| length < 2 || self.can_go_on(&self.join(words)));
            let extend = |words: &Vec<&'a str>| {
                self.words.iter().map(|&word| [&words[..], &[word]].concat()).collect::<Vec<_>>()
            };
            longest = longest.iter().flat_map(extend).take(2 * SHORT_STRINGS).collect();
            texts.extend(longest.iter().map(|words| self.join(words)));
            if texts.len() >= SHORT_STRINGS {
                break;
            }
        }
        texts
    }

    fn can_go_on(&self, text: &str) -> bool {
        match self.oracle.cut(text) {
            Ok(Ok(sentence)) => self.oracle.lexer.skip(&text[sentence.skipped.end..]).is_empty(),
            Ok(Err(beginnings)) => beginnings.iter().any(|it| it.skipped.end == text.len()),
            Err(_) => false,
        }
    }

    /// Up to `count` different derivations. Precedence, tests or tokens that run together can
    /// still keep one from being a sentence.
    fn sentences(&mut self, count: usize) -> Vec<Vec<&'a str>> {
        let count = if self.close { 3 * count } else { count };
        let mut seen = BTreeSet::new();
        let drawn = (0..20 * count).filter_map(|_| self.derivation());
        drawn.filter(|words| seen.insert(words.clone())).take(count).collect()
    }

    /// `None` if it grows too long.
    fn derivation(&mut self) -> Option<Vec<&'a str>> {
        let Oracle { grammar, samples, entry, .. } = self.oracle;
        let rng = &mut self.rng;
        // In a layout most skipped text has a meaning.
        let most = if grammar.layout.is_some() { 1 } else { 4 };
        let skips_in_four = if self.close { rng.u8(..=most) } else { 0 };
        let keeps_words_apart = self.close && !grammar.has_raw_rules() && rng.bool();
        let mut words = Vec::new();
        // `None` is a place for skipped text.
        let mut pending = vec![Some(Sym::Rule(*entry))];
        let mut has_skipped = false;
        let (layout, mut depth) = (grammar.layout.as_ref(), 0_usize);
        let newline = layout.and_then(|layout| layout.newline);
        let [indent, dedent] = layout.and_then(|it| it.indent).map_or([None; 2], |it| it.map(Some));
        // Whether the next token is to start a line.
        let mut breaks_line = false;
        while let Some(symbol) = pending.pop() {
            match symbol {
                None if !std::mem::replace(&mut has_skipped, true)
                    && rng.u8(..4) < skips_in_four =>
                {
                    let pieces = if rng.u8(..4) == 0 { 2 } else { 1 };
                    words.extend((0..pieces).filter_map(|_| sample(&samples.skips, rng)));
                }
                None | Some(Sym::Test(_)) => {}
                Some(Sym::Token(token)) if [newline, indent, dedent].contains(&Some(token)) => {
                    depth += usize::from(indent == Some(token));
                    depth = depth.saturating_sub((dedent == Some(token)).into());
                    breaks_line = true;
                }
                Some(Sym::Token(token)) => {
                    if std::mem::take(&mut breaks_line) {
                        words.push(LINE_START.get(..=2 * depth)?);
                    }
                    // Words that run together would leave few sentences.
                    let is_word = |word: &&str| word.ends_with(char::is_alphanumeric);
                    if keeps_words_apart && words.last().is_some_and(is_word) {
                        words.push(" ");
                    }
                    let texts = &samples.tokens[token];
                    words.push(sample(if self.close { texts } else { texts.get(..1)? }, rng)?);
                    has_skipped = false;
                }
                Some(Sym::Rule(rule)) => {
                    let rule = &grammar.rules[rule];
                    let size = words.len() + pending.iter().flatten().count();
                    let draws = if size > rng.usize(..LONGEST / 2) { 4 } else { 1 };
                    let draws = (0..draws).filter_map(|_| rng.choice(&rule.productions));
                    let shortest = draws.min_by_key(|production| production.symbols.len())?;
                    let gap = (!rule.raw).then_some(None);
                    pending.extend(gap);
                    for &symbol in shortest.symbols.iter().rev() {
                        pending.extend([Some(symbol)].into_iter().chain(gap));
                    }
                }
            }
            if words.len() > LONGEST + LONGEST / 2 * usize::from(self.close)
                || pending.len() > 6 * LONGEST
            {
                return None;
            }
        }
        Some(words)
    }

    fn with_mistakes(&mut self, mut words: Vec<&'a str>, count: usize) -> String {
        for _ in 0..count {
            let at = self.rng.usize(..=words.len());
            let word = self.rng.choice(&self.words).copied().unwrap_or(NO_TOKEN);
            match self.rng.u8(..5) {
                0 => words.truncate(at),
                1 if at < words.len() => _ = words.remove(at),
                2 if at < words.len() => words[at] = word,
                3 => words.insert(at, NO_TOKEN),
                _ => words.insert(at, word),
            }
        }
        self.join(&words)
    }
}

/// Favours the early samples, which are the short ones.
fn sample<'a>(texts: &'a [String], rng: &mut Rng) -> Option<&'a str> {
    let among = if rng.bool() { texts.len().min(4) } else { texts.len() };
    rng.choice(&texts[..among]).map(String::as_str)
}
