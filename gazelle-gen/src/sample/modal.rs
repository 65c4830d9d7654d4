//! Random text for a grammar whose tokens depend on the mode, the indentation or the parser.
//!
//! No terminal has a text that is right everywhere. So a sentence is written from left to right, with
//! the spellings of the mode that the lexer would be in, and is then read back by the parser.

use gazelle_runtime::dynamic::{Language, Start, Token};
use gazelle_runtime::format2::{ModeChange, ModeId};
use regex_syntax::hir::{Hir, HirKind};

use super::{Rng, spell};
use crate::grammar::lexicon::{Owner, Spelling};
use crate::grammar::{Grammar, TerminalId};
use crate::lexer::{Fragments, parse_pattern};

/// The times that a sentence is written. Each time, the token that was misread gets a new text.
const TRIES: usize = 24;

pub(super) struct Scribe<'g> {
    grammar: &'g Grammar,
    spellings: Vec<Usable<'g>>,
}

struct Usable<'g> {
    spelling: &'g Spelling,
    hir: Hir,
    needs_line_start: bool,
}

/// A token's text, and the skipped text before it.
#[derive(Clone)]
struct Piece<'a> {
    gap: String,
    text: String,
    usable: &'a Usable<'a>,
}

impl<'g> Scribe<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let fragments = Fragments::new(&grammar.lexicon.fragments).unwrap_or_default();
        let usable = |spelling: &'g Spelling| {
            let parsed = parse_pattern(&spelling.written.pattern, &fragments).ok()?;
            Some(Usable { spelling, hir: parsed.hir, needs_line_start: parsed.needs_line_start })
        };
        Self { grammar, spellings: grammar.lexicon.spellings.iter().filter_map(usable).collect() }
    }

    pub fn can_spell(&self, terminal: TerminalId) -> bool {
        self.grammar.terminals[terminal].is_layout
            || self.spellings.iter().any(|it| self.spells(it, terminal))
    }

    /// A terminal without spellings has those of the terminals that fall back to it.
    fn spells(&self, usable: &Usable<'_>, terminal: TerminalId) -> bool {
        let Owner::Terminal(owner) = usable.spelling.owner else { return false };
        owner == terminal
            || !self.grammar.terminals[terminal].is_lexed()
                && self.grammar.fallbacks(owner).any(|it| it == terminal)
    }

    /// A text that the parser reads as exactly these terminals, and the text of each.
    pub fn write(
        &self,
        terminals: &[TerminalId],
        (language, start): (&Language, Start),
        rng: &mut Rng,
    ) -> Option<(String, Vec<Option<String>>)> {
        let mut pieces = vec![None; terminals.len()];
        for attempt in 0..TRIES {
            let text = self.fill(terminals, &mut pieces, attempt > 0, rng)?;
            match read_back(&text, terminals, (language, start)) {
                Ok(texts) => return Some((text, texts)),
                // The token before may have swallowed the start of the one that went wrong.
                Err(wrong) => pieces
                    .iter_mut()
                    .take(wrong + 2)
                    .skip(wrong.saturating_sub(1))
                    .for_each(|it| *it = None),
            }
        }
        None
    }

    /// The whole text, with a new piece for each terminal that has none, or one of another mode.
    fn fill<'a>(
        &'a self,
        terminals: &[TerminalId],
        pieces: &mut [Option<Piece<'a>>],
        varies_gaps: bool,
        rng: &mut Rng,
    ) -> Option<String> {
        let lexicon = &self.grammar.lexicon;
        let (mut text, mut mode, mut pushed, mut depth) =
            (String::new(), ModeId::MAIN, Vec::new(), 0_usize);
        for (&terminal, piece) in terminals.iter().zip(pieces) {
            match lexicon.layout.and_then(|layout| layout.iter().position(|&it| it == terminal)) {
                Some(0) => text.push('\n'),
                Some(1) => depth += 1,
                Some(_) => depth = depth.checked_sub(1)?,
                None => {
                    let is_here = |usable: &Usable<'_>| {
                        lexicon.modes[mode].distance(usable.spelling.mode).is_some()
                    };
                    if !piece.as_ref().is_some_and(|piece| is_here(piece.usable)) {
                        let here: Vec<&Usable<'_>> =
                            self.spellings.iter().filter(|it| is_here(it)).collect();
                        *piece = Some(self.piece(terminal, &here, varies_gaps, rng)?);
                    }
                    let Piece { gap, text: own, usable } = piece.as_ref()?;
                    if !text.is_empty() && !text.ends_with('\n') {
                        text += gap;
                    } else if lexicon.layout.is_some() && pushed.is_empty() {
                        text += &"  ".repeat(depth);
                    }
                    text += own;
                    match usable.spelling.change {
                        ModeChange::Push(next) => pushed.push(std::mem::replace(&mut mode, next)),
                        ModeChange::Switch(next) => mode = next,
                        ModeChange::Pop => mode = pushed.pop().unwrap_or(mode),
                        _ => {}
                    }
                }
            }
        }
        Some(text)
    }

    /// `here` are the spellings of the current mode.
    fn piece<'a>(
        &self,
        terminal: TerminalId,
        here: &[&'a Usable<'a>],
        varies_gaps: bool,
        rng: &mut Rng,
    ) -> Option<Piece<'a>> {
        let own: Vec<&Usable<'_>> =
            here.iter().copied().filter(|it| self.spells(it, terminal)).collect();
        let usable = *rng.pick(&own)?;
        let is_gap = |it: &&&Usable<'_>| {
            matches!(it.spelling.owner, Owner::Skip(_)) && it.spelling.written.action.is_none()
        };
        let skips: Vec<&&Usable<'_>> = here.iter().filter(is_gap).collect();
        let skips_space = skips.iter().any(|skip| matches_space(&skip.hir));
        let gap = match rng.below(3) {
            _ if usable.needs_line_start => "\n".into(),
            _ if skips_space && !varies_gaps => " ".into(),
            0 if skips_space => " ".into(),
            1 if varies_gaps => {
                rng.pick(&skips).and_then(|skip| token(skip, rng)).unwrap_or_default()
            }
            _ => String::new(),
        };
        Some(Piece { gap, text: token(usable, rng)?, usable })
    }
}

/// Whether `hir` is plainly a pattern for white space.
fn matches_space(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(literal) => *literal.0 == *b" ",
        HirKind::Class(regex_syntax::hir::Class::Unicode(class)) => {
            class.iter().any(|it| (it.start()..=it.end()).contains(&' '))
        }
        HirKind::Concat(_) => false,
        kind => kind.subs().iter().any(matches_space),
    }
}

/// A text for a spelling, with its closer if it has one.
fn token(usable: &Usable<'_>, rng: &mut Rng) -> Option<String> {
    let Some(until) = &usable.spelling.written.until else { return spell::text(&usable.hir, rng) };
    let hir = &usable.hir;
    let parts =
        if let HirKind::Concat(parts) = hir.kind() { parts } else { std::slice::from_ref(hir) };
    let texts: Vec<String> =
        parts.iter().map(|part| spell::text(part, rng)).collect::<Option<_>>()?;
    let group = parts.iter().position(|part| matches!(part.kind(), HirKind::Capture(_)));
    let closer = until.parts.join(group.map_or("", |group| &texts[group]));
    Some(texts.concat() + if rng.one_in(2) { "" } else { "text" } + &closer)
}

/// The text of each token, or the index of the first that is not read as its terminal.
fn read_back(
    text: &str,
    terminals: &[TerminalId],
    (language, start): (&Language, Start),
) -> Result<Vec<Option<String>>, usize> {
    let (mut lexer, mut parser) = (language.lexer(text), language.event_parser(start));
    let mut texts = Vec::new();
    while let Some(lexeme) = parser.next_lexeme(&mut lexer) {
        let lexeme = lexeme.map_err(|_| texts.len())?;
        let terminal = parser.reading(lexeme.kind);
        if terminals.get(texts.len()) != Some(&terminal)
            || parser.push(Token::new(terminal)).is_err()
        {
            return Err(texts.len());
        }
        texts.push(Some(lexeme.text.into()));
    }
    if texts.len() == terminals.len() { Ok(texts) } else { Err(texts.len()) }
}
