//! Random sentences that a parser accepts.
//!
//! ```
//! use gazelle_gen::sample::{Options, Sampler};
//! use gazelle_gen::{Settings, compile, grammar::Grammar};
//! use gazelle_runtime::dynamic::Start;
//!
//! let grammar = Grammar::parse(r#"
//!     start sum;
//!     terminals { NUM = /[0-9]+/, PLUS = "+" }
//!     sum = sum "+" NUM => add | NUM => num;
//! "#)?;
//! let compiled = compile(grammar, &Settings::default())?;
//! let language = compiled.language();
//! for sentence in Sampler::new(&compiled, &Options::default())?.take(100) {
//!     language.cst_parser(Start::default()).parse(&sentence.to_string())?;
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod budget;
mod derive;
mod enumerate;
mod modal;
mod rng;
mod sentence;
mod spell;
mod steer;

pub use sentence::{Mark, Sentence, Word};

pub(crate) use budget::Budget;
pub(crate) use derive::Deriver;
pub(crate) use enumerate::shortest_first;
pub(crate) use rng::Rng;
pub(crate) use sentence::{Marks, run, run_on, token};
pub(crate) use steer::{Coverage, Steering};

use std::fmt;

use gazelle_runtime::dynamic::{Event, Language, Start, Token};

use crate::Compiled;
use crate::grammar::{AlternativeId, Grammar, RuleKind, Symbol, TerminalId};
use derive::MOST_TOKENS;
use modal::Scribe;
use spell::Speller;

/// The derivations that are tried for one sentence, and the steps that they may take together.
const ATTEMPTS: usize = 64;
const DERIVATION_STEPS: usize = 5_000_000;
/// For the search that finds a first sentence where the parser refuses all those derivations.
const SEARCH_STEPS: usize = 200_000;

/// What a [`Sampler`] makes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The same seed, grammar and version of Gazelle give the same sentences.
    pub seed: u64,
    /// The most tokens that are added to those needed to reach the alternative aimed at.
    pub size: usize,
    /// The start rule, if not the first.
    pub start: Option<String>,
    /// Makes tokens with their marks even where text could be made.
    pub tokens: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: 0, size: 20, start: None, tokens: false }
    }
}

/// Why there are no sentences.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The grammar has no start rule of this name.
    UnknownStart(String),
    /// None was found for this start rule.
    NoSentence(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownStart(name) => write!(f, "`{name}` is no start rule"),
            Self::NoSentence(name) => write!(
                f,
                "found no sentence for `{name}`: each that was tried needs `error`, is longer than \
                 the limit of {MOST_TOKENS} tokens, or is refused by the way a conflict is settled"
            ),
        }
    }
}

impl std::error::Error for Error {}

/// An endless iterator of sentences, each of which the parser has accepted.
///
/// Each is aimed at an alternative that the parser has not reduced in any before it, so a few
/// sentences cover much of a grammar.
pub struct Sampler<'g> {
    grammar: &'g Grammar,
    language: Language,
    start: Start,
    size: usize,
    deriver: Deriver<'g>,
    coverage: Coverage<'g>,
    speller: Speller,
    /// For a modal lexer, it writes the text in the speller's place.
    scribe: Option<Scribe<'g>>,
    marks: Marks,
    rng: Rng,
    writes_text: bool,
    /// What is given again when no new sentence is found.
    last: Sentence,
}

/// A sentence, and what the parser did with it.
type Accepted = (Sentence, Vec<Event>);

impl<'g> Sampler<'g> {
    /// Prepares to sample. Unresolved conflicts are settled by the default choices.
    ///
    /// # Errors
    ///
    /// If the start rule is unknown, or a bounded search finds no sentence at all.
    pub fn new(compiled: &'g Compiled, options: &Options) -> Result<Self, Error> {
        let (grammar, language) = (compiled.grammar(), compiled.language());
        let name_of = |start: &crate::grammar::Start| &grammar.rules[start.rule].name;
        let name = options.start.as_ref().unwrap_or(name_of(&grammar.starts[0]));
        let declared = grammar.starts.iter().find(|start| name_of(start) == name);
        let (declared, start) =
            declared.zip(language.start(name)).ok_or_else(|| Error::UnknownStart(name.clone()))?;

        let mut rng = Rng(options.seed);
        let deriver = Deriver::new(grammar, declared.goal);
        let speller = Speller::new(grammar, &language, &mut rng);
        let scribe = compiled.lexer.rules.is_some().then(|| Scribe::new(grammar));
        let can_spell = (deriver.productions.iter())
            .flat_map(|&production| &grammar.productions[production].symbols)
            .all(|&symbol| match symbol {
                Symbol::Terminal(TerminalId::END) | Symbol::Rule(_) => true,
                Symbol::Terminal(terminal) => match &scribe {
                    Some(scribe) => scribe.can_spell(terminal),
                    None => speller.can_spell(terminal),
                },
            });
        let mut sampler = Self {
            grammar,
            language,
            start,
            size: options.size.min(MOST_TOKENS),
            coverage: Coverage::new(grammar, &deriver.productions),
            deriver,
            speller,
            scribe,
            marks: Marks::new(&[grammar]),
            rng,
            writes_text: !options.tokens && grammar.has_patterns() && can_spell,
            last: Sentence { words: Vec::new(), text: None },
        };
        let mut first = sampler.first();
        if first.is_none() && std::mem::take(&mut sampler.writes_text) {
            first = sampler.first();
        }
        sampler.last = first.ok_or_else(|| Error::NoSentence(name.clone()))?;
        Ok(sampler)
    }

    /// Whether all sentences have text. If not, none has.
    ///
    /// They do where each terminal has a pattern, or is the `fallback` of one that has, and a
    /// sentence is read back as its tokens. Text cannot show a [`Mark`], so its tokens bring none.
    pub fn writes_text(&self) -> bool {
        self.writes_text
    }

    /// The author's alternatives that the parser has reduced in no sentence so far.
    pub fn unused(&self) -> impl Iterator<Item = AlternativeId> {
        self.grammar.alternatives.ids().filter(|&id| {
            let rule = &self.grammar.rules[self.grammar.alternatives[id].rule];
            rule.kind == RuleKind::Written && !self.coverage.is_used(id)
        })
    }

    /// Any one sentence. It leaves the coverage as it was at the start.
    fn first(&mut self) -> Option<Sentence> {
        let found = self.derived().or_else(|| {
            let short: Vec<_> =
                shortest_first(&self.language, self.start, Budget(SEARCH_STEPS)).collect();
            short.iter().find_map(|terminals| self.accepted(terminals))
        });
        self.coverage = Coverage::new(self.grammar, &self.deriver.productions);
        found.map(|(sentence, _)| sentence)
    }

    fn derived(&mut self) -> Option<Accepted> {
        let mut budget = Budget(DERIVATION_STEPS);
        (0..ATTEMPTS).find_map(|attempt| {
            // The shorter a derivation, the likelier that no conflict stands in its way.
            let size = self.size >> (attempt / 4);
            let steering = Steering { coverage: &mut self.coverage, rng: &mut self.rng };
            let terminals = steering.derive(&self.deriver, size, &mut budget)?;
            self.accepted(&terminals)
        })
    }

    fn accepted(&mut self, terminals: &[TerminalId]) -> Option<Accepted> {
        let (text, texts) = match self.scribe.as_ref().filter(|_| self.writes_text) {
            Some(scribe) => {
                let (text, texts) =
                    scribe.write(terminals, (&self.language, self.start), &mut self.rng)?;
                (Some(text), texts)
            }
            None => self.spelled(terminals)?,
        };
        let word = |(&terminal, text): (&TerminalId, Option<String>)| {
            let declared = &self.grammar.terminals[terminal];
            Word {
                terminal,
                name: declared.name.clone(),
                text: text.filter(|_| declared.has_value),
                mark: self.marks.pick(declared, &mut self.rng).filter(|_| !self.writes_text),
            }
        };
        let words: Vec<Word> = terminals.iter().zip(texts).map(word).collect();
        let events = run(&self.language, self.start, words.iter().map(Word::token))?;
        Some((Sentence { words, text }, events))
    }

    /// The whole text, if sentences have one, and the text of each terminal that has one.
    fn spelled(
        &mut self,
        terminals: &[TerminalId],
    ) -> Option<(Option<String>, Vec<Option<String>>)> {
        let mut lexemes = terminals.to_vec();
        if self.writes_text {
            lexemes.iter_mut().for_each(|it| *it = self.speller.lexeme(*it, &mut self.rng));
            (lexemes == terminals || self.are_read_as(&lexemes, terminals)).then_some(())?;
        }
        let texts: Vec<Option<String>> = (lexemes.iter())
            .map(|&terminal| self.speller.spell(terminal, &self.language, &mut self.rng))
            .collect();
        if !self.writes_text {
            return Some((None, texts));
        }
        let all: Vec<&str> = texts.iter().map(Option::as_deref).collect::<Option<_>>()?;
        Some((Some(self.speller.join(&lexemes, &all, &self.language)?), texts))
    }

    /// Whether the parser takes each of `lexemes` for the terminal at its place in `terminals`.
    fn are_read_as(&self, lexemes: &[TerminalId], terminals: &[TerminalId]) -> bool {
        let mut parser = self.language.event_parser(self.start);
        lexemes.iter().zip(terminals).all(|(&lexeme, &terminal)| {
            self.grammar.reading(lexeme, |it| parser.accepts(Token::new(it))) == Some(terminal)
                && parser.push(Token::new(terminal)).is_ok()
        })
    }
}

impl Iterator for Sampler<'_> {
    type Item = Sentence;

    fn next(&mut self) -> Option<Sentence> {
        let (sentence, events) = self.derived().or_else(|| {
            let events = run(&self.language, self.start, self.last.words.iter().map(Word::token));
            Some((self.last.clone(), events?))
        })?;
        self.coverage.record(&events);
        self.last.clone_from(&sentence);
        Some(sentence)
    }
}

impl fmt::Debug for Sampler<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sampler").field("writes_text", &self.writes_text).finish_non_exhaustive()
    }
}
