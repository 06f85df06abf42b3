//! From LaTeX and typeset mathematics to plain text, outside quotes and line for line.
//!
//! ```text
//! A &\to A\,\mathtt{id} \mid \varepsilon \\        A → A id | ε
//! 𝐴 → 𝐴 𝑥 ∣ 𝜀                                      A → A x | ε
//! ```

use std::borrow::Cow;

use crate::text::diagnostic::excerpt;
use crate::text::infer::findings::{Evidence, Findings};
use crate::text::lexer::spellings::{PRIMES, SOFT_BREAK, line_at, mask};
use crate::text::notation::Feature;

const BARS: [char; 7] = ['∣', '│', '｜', '¦', 'ǀ', '❘', '⏐'];
/// The last is what the Symbol font leaves in text copied from a slide.
const EPSILONS: [char; 11] = ['𝛆', '𝜀', '𝜺', '𝝴', '𝞮', '𝛜', '𝜖', '𝝐', '𝞊', '𝟄', '\u{f065}'];

/// Commands that stand for a symbol, or for space.
const SYMBOLS: [(&str, &str); 7] = [
    ("→", "rightarrow to longrightarrow Rightarrow Longrightarrow mapsto rarr Coloneqq coloneqq"),
    ("|", "mid vert textbar alt"),
    ("ε", "epsilon varepsilon"),
    ("...", "ldots dots cdots"),
    ("*", "ast star"),
    ("\\", "backslash"),
    (
        "",
        "quad qquad space enspace displaystyle left right big Big item nonumber notag noindent \
          bf it tt rm sf",
    ),
];
const SIGNS: &str = "times × div ÷ cdot · pm ± lor ∨ vee ∨ land ∧ wedge ∧ neg ¬ lnot ¬ le ≤ leq ≤ \
    ge ≥ geq ≥ ne ≠ neq ≠ lt < gt > cup ∪ cap ∩ in ∈ circ ∘ oplus ⊕ otimes ⊗ uparrow ↑ forall ∀ \
    exists ∃ top ⊤ bot ⊥ emptyset ∅ lbrace { rbrace } lbrack [ rbrack ] alpha α beta β gamma γ \
    delta δ lambda λ Lambda Λ mu μ pi π sigma σ tau τ phi φ varphi φ psi ψ omega ω \
    zeta ζ eta η theta θ iota ι kappa κ nu ν xi ξ rho ρ upsilon υ chi χ Gamma Γ Delta Δ Theta Θ \
    Xi Ξ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω sim ∼ approx ≈ equiv ≡ supset ⊃ subset ⊂ subseteq ⊆ \
    supseteq ⊇ notin ∉ setminus ∖ leftrightarrow ↔ Leftrightarrow ⇔ iff ⇔ implies ⊃ vdash ⊢ \
    models ⊨ Box □ square □ Diamond ◇ diamond ⋄ bullet • downarrow ↓ infty ∞ sqcup ⊔ sqcap ⊓";
/// Commands that only choose a face for their argument.
const FACES: &str = "text textbf textit texttt textrm textsf textsc textnormal mathbf mathit mathtt \
    mathrm mathsf mathcal mbox emph underline operatorname boldsymbol bm mathbin mathrel";

fn is_face(command: &str) -> bool {
    FACES.split(' ').any(|face| face == command)
}

fn symbol(command: &str) -> Option<&'static str> {
    let mut signs = SIGNS.split(' ').step_by(2).zip(SIGNS.split(' ').skip(1).step_by(2));
    let symbol =
        SYMBOLS.into_iter().find(|(_, names)| names.split(' ').any(|name| name == command));
    symbol.map(|(symbol, _)| symbol).or_else(|| Some(signs.find(|sign| sign.0 == command)?.1))
}

/// The letters after a backslash.
fn command(rest: &str) -> &str {
    &rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()]
}

fn evidence(masked: &str) -> Evidence {
    let is_known = |name| symbol(name).is_some() || is_face(name) || name == "langle";
    let has_latex = masked.split('\\').skip(1).map(command).any(is_known);
    let primes = || masked.chars().zip(masked.chars().skip(1)).filter(|pair| pair.0.is_uppercase());
    let mixes_primes =
        || primes().any(|p| p.1 == '\'') && primes().any(|p| PRIMES[1..].contains(&p.1));
    match masked.find(BARS) {
        _ if has_latex || masked.contains(EPSILONS) || mixes_primes() => Evidence::Clear,
        Some(at) if masked.contains('|') => {
            Evidence::doubtful(line_at(masked, at), "a look-alike of `|` is read as a terminal")
        }
        Some(_) => Evidence::Clear,
        None => Evidence::Absent,
    }
}

pub fn convert<'a>(text: &'a str, findings: &mut Findings) -> Cow<'a, str> {
    let masked = mask(text);
    // What is clearly typeset is so in whichever notation was chosen.
    let is_typeset = findings.decide(Feature::Typeset, || evidence(&masked))
        || findings.is_chosen && matches!(evidence(&masked), Evidence::Clear);
    if !is_typeset {
        return text.into();
    }
    let opens_math =
        |line: &str| ["$", "\\[", "\\("].iter().any(|m| line.trim_start().starts_with(m));
    let is_document = ["\\\\", "\\begin", "\\item"].iter().any(|mark| masked.contains(mark))
        || masked.lines().any(opens_math);
    let mut converter =
        Converter { is_document, line: 1, findings, out: String::new(), braces: Vec::new() };
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let is_hidden = !masked[at..].starts_with(first) || first == '"';
        converter.line += usize::from(first == '\n');
        at += if is_hidden {
            converter.out.push(first);
            first.len_utf8()
        } else {
            converter.step(first, &text[at + first.len_utf8()..]) + first.len_utf8()
        };
    }
    converter.out.into()
}

struct Converter<'a> {
    /// Whether `$`, `&`, `%`, `~` and braces are markup. Text with just an `\epsilon` keeps them.
    is_document: bool,
    line: usize,
    findings: &'a mut Findings,
    out: String,
    /// For each open brace, what its closing one becomes.
    braces: Vec<&'static str>,
}

impl Converter<'_> {
    /// Converts `first`, and returns how many bytes of `rest` went with it.
    fn step(&mut self, first: char, rest: &str) -> usize {
        let is_by_separator = || {
            let next = rest.trim_start_matches(' ');
            self.out.trim_end().ends_with(['→', '|'])
                || next.starts_with(['|', '→'])
                || matches!(
                    next.strip_prefix('\\').and_then(|n| symbol(command(n))),
                    Some("→" | "|")
                )
        };
        match first {
            '\\' => return self.command(rest),
            '%' if self.is_document => return rest.find('\n').unwrap_or(rest.len()),
            '$' if self.is_document => {}
            '&' | '~' if self.is_document => self.space(),
            '&' if is_by_separator()
                && self.out.ends_with([' ', '\n'])
                && rest.starts_with('\\') =>
            {
                self.space()
            }
            '^' if self.is_document || rest.starts_with(['\\', '{']) => return self.open(rest, ""),
            '_' => {
                self.out.push('_');
                return self.open(rest, "");
            }
            '{' if self.is_document => self.braces.push(""),
            '{' => {
                self.out.push('{');
                self.braces.push("}");
            }
            '}' => match self.braces.pop().unwrap_or("}") {
                " " if rest.starts_with(['\'', '_', '^', '>']) => {}
                closing => self.out += closing,
            },
            ' ' => self.space(),
            _ if BARS.contains(&first) => self.out.push('|'),
            _ if EPSILONS.contains(&first) => self.out.push('ε'),
            _ if PRIMES.contains(&first) => self.out.push('\''),
            _ => self.out.push(upright(first)),
        }
        0
    }

    fn space(&mut self) {
        if !self.out.ends_with('⟨') {
            self.out.push(' ');
        }
    }

    /// Takes the brace that opens an argument, if `rest` has one.
    fn open(&mut self, rest: &str, closing: &'static str) -> usize {
        self.braces.extend(rest.starts_with('{').then_some(closing));
        usize::from(rest.starts_with('{'))
    }

    /// Converts what follows a backslash, and returns its length.
    fn command(&mut self, rest: &str) -> usize {
        let name = command(rest);
        let after = &rest[name.len()..];
        match (name, rest.chars().next()) {
            ("", Some('\\')) => {
                self.out.push(SOFT_BREAK);
                return 1 + arguments(&rest[1..], &[('[', ']')]);
            }
            ("", Some(',' | ';' | ':' | '!' | ' ' | '[' | ']' | '(' | ')')) => self.space(),
            ("", Some(sign @ ('{' | '}' | '_' | '$' | '&' | '%' | '#' | '|'))) => {
                self.out.push(sign)
            }
            ("", _) => {
                self.out.push('\\');
                return 0;
            }
            ("newline" | "cr", _) => self.out.push(SOFT_BREAK),
            ("prime", _) => self.out.push('\''),
            ("langle", _) => self.out.push('⟨'),
            ("rangle", _) => {
                self.out.truncate(self.out.trim_end_matches(' ').len());
                self.out.push('⟩');
            }
            ("begin" | "end" | "label" | "tag" | "hspace" | "vspace" | "phantom", _) => {
                return name.len() + arguments(after, &[('{', '}'), ('[', ']')]);
            }
            _ if is_face(name) => {
                if !self.out.ends_with(['<', '_']) {
                    self.space();
                }
                return name.len() + self.open(after, " ");
            }
            _ => match symbol(name) {
                // A subscript or a prime stays with its letter.
                Some(symbol) if after.starts_with(['_', '\'']) => self.out += &format!(" {symbol}"),
                Some(symbol) => self.out += &format!(" {symbol} "),
                None => {
                    let unknown = format!("\\{name}");
                    let why = "is not a LaTeX command that is known here, so it stays as it is";
                    self.findings.warn(self.line, format!("{} {why}", excerpt(&unknown)));
                    self.out += &unknown;
                }
            },
        }
        name.len().max(1)
    }
}

/// The length of the short arguments at the start of `text`, in any of these `brackets`.
fn arguments(text: &str, brackets: &[(char, char)]) -> usize {
    let mut rest = text;
    while let Some(&(_, close)) = brackets.iter().find(|pair| rest.starts_with(pair.0)) {
        let mut line = rest.char_indices().take(80).take_while(|&(_, c)| c != '\n');
        let Some((end, _)) = line.find(|&(_, c)| c == close) else { break };
        rest = &rest[end + 1..];
    }
    text.len() - rest.len()
}

/// The plain letter for a bold, italic or sans-serif one of mathematics.
fn upright(c: char) -> char {
    const LETTERS: &[u8; 52] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    match c {
        'ℎ' => 'h',
        '𝛼'..='𝜔' => char::from_u32(c as u32 - '𝛼' as u32 + 'α' as u32).unwrap_or(c),
        '𝐀'..='𝒛' | '𝖠'..='𝚣' => LETTERS[(c as usize - '𝐀' as usize) % 52].into(),
        _ => c,
    }
}
