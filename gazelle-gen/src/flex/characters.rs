//! From patterns that match bytes, as flex's do, to patterns that match characters.
//!
//! Bytes that spell out UTF-8, such as `"é"` or `[\xC2-\xDF][\x80-\xBF]`, become exactly the
//! characters that they encode. Any other set becomes the characters whose bytes are all in it, so
//! `[^"]` and `[\x80-\xff]` take every character beyond ASCII. Under `*` or `+` that matches the
//! same text as flex does. Standing alone, it matches a whole character where flex matches a byte.

use std::rc::Rc;

use regex_syntax::hir::ClassUnicodeRange;

use super::regex::{Class, Definition, Regex, difference, intersection, is_empty, members, range};
use crate::index::Map;

/// The encoding of the text that the lexer was written for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    Utf8,
    Latin1,
}

pub(super) struct Converter {
    encoding: Encoding,
    /// Each definition as characters, and whether it has a set with only some of the high bytes.
    definitions: Map<String, (Regex, bool)>,
    /// Whether a set with only some of the high bytes has been met outside a sequence of UTF-8.
    pub met_loose_bytes: bool,
}

fn ascii() -> Class {
    range('\0', '\x7f')
}

fn high_bytes() -> Class {
    range('\u{80}', '\u{ff}')
}

fn continuation_bytes() -> Class {
    range('\u{80}', '\u{bf}')
}

fn only_continues(first: &Class) -> bool {
    !is_empty(first) && is_empty(&difference(first, &continuation_bytes()))
}

impl Converter {
    pub fn new(encoding: Encoding) -> Self {
        Self { encoding, definitions: Map::default(), met_loose_bytes: false }
    }

    pub fn convert(&mut self, regex: &Regex) -> Regex {
        match regex {
            Regex::Set(bytes) => Regex::set(self.loose_set(bytes)),
            Regex::Choice(items) => Regex::choice(items.iter().map(|item| self.convert(item))),
            Regex::Repeat { body, min, max } => Regex::repeat(self.convert(body), *min, *max),
            Regex::Named(definition) => self.definition(definition),
            Regex::Sequence(items) => {
                let is_utf8 = self.encoding == Encoding::Utf8;
                let mut parts = Vec::new();
                for run in items.chunk_by(|_, next| is_utf8 && only_continues(&next.first())) {
                    match (run.len() > 1).then(|| spellings_of_all(run)).flatten() {
                        Some(spellings) => parts.push(decode_all(&spellings)),
                        None => parts.extend(run.iter().map(|item| self.convert(item))),
                    }
                }
                Regex::sequence(parts)
            }
        }
    }

    fn definition(&mut self, definition: &Rc<Definition>) -> Regex {
        if !self.definitions.contains_key(&definition.name) {
            let outer = std::mem::take(&mut self.met_loose_bytes);
            let converted = match self.convert(&definition.body) {
                body if body == Regex::NOTHING || body == Regex::EMPTY => body,
                body => Regex::Named(Definition::new(definition.name.clone(), body)),
            };
            let is_loose = std::mem::replace(&mut self.met_loose_bytes, outer);
            self.definitions.insert(definition.name.clone(), (converted, is_loose));
        }
        let (converted, is_loose) = &self.definitions[&definition.name];
        self.met_loose_bytes |= is_loose;
        converted.clone()
    }

    fn loose_set(&mut self, bytes: &Class) -> Class {
        let (mut class, high) = (intersection(bytes, &ascii()), intersection(bytes, &high_bytes()));
        if high == high_bytes() {
            class.union(&range('\u{80}', char::MAX));
        } else if !is_empty(&high) {
            self.met_loose_bytes = true;
            if self.encoding == Encoding::Latin1 {
                return bytes.clone();
            }
            let mut rest = intersection(bytes, &continuation_bytes());
            if is_empty(&rest) {
                rest = continuation_bytes();
            }
            for length in 1..=3 {
                class.union(&decode(&[vec![high.clone()], vec![rest.clone(); length]].concat()));
            }
            join_across_surrogates(&mut class);
        }
        class
    }
}

/// Whether a set that takes every high byte stands outside `*` and `+`, where it takes only one.
pub(super) fn takes_a_lone_byte(regex: &Regex) -> bool {
    match regex {
        Regex::Set(bytes) => intersection(bytes, &high_bytes()) == high_bytes(),
        Regex::Repeat { max: None, .. } => false,
        // In `[^"][^"]*`, the repetition takes the rest of the character.
        Regex::Sequence(items) => items.iter().enumerate().any(|(index, item)| {
            let takes_the_rest = |next: &Regex| {
                matches!(next, Regex::Repeat { max: None, .. })
                    && is_empty(&difference(&continuation_bytes(), &next.first()))
            };
            takes_a_lone_byte(item) && !items.get(index + 1).is_some_and(takes_the_rest)
        }),
        _ => regex.children().iter().any(takes_a_lone_byte),
    }
}

/// A set for each byte of a text.
type ByteSets = Vec<Class>;

/// All the ways to match `items` in turn, unless they are many.
fn spellings_of_all(items: &[Regex]) -> Option<Vec<ByteSets>> {
    const MOST: usize = 256;
    items.iter().try_fold(vec![Vec::new()], |heads, item| {
        let tails = spellings(item).filter(|tails| heads.len() * tails.len() <= MOST)?;
        let joined = |head: &ByteSets| -> Vec<ByteSets> {
            tails.iter().map(|tail| [&head[..], tail].concat()).collect()
        };
        Some(heads.iter().flat_map(joined).collect())
    })
}

fn spellings(regex: &Regex) -> Option<Vec<ByteSets>> {
    match regex {
        Regex::Set(bytes) => Some(vec![vec![bytes.clone()]]),
        Regex::Sequence(_) | Regex::Named(_) => spellings_of_all(regex.children()),
        Regex::Choice(items) => {
            Some(items.iter().map(spellings).collect::<Option<Vec<_>>>()?.concat())
        }
        // No character has more than three continuation bytes.
        Regex::Repeat { body, min, max }
            if body.is_one_character() && only_continues(&body.first()) =>
        {
            let counts = *min..=max.unwrap_or(3).min(3);
            Some(counts.map(|count| vec![body.first(); count as usize]).collect())
        }
        Regex::Repeat { .. } => None,
    }
}

fn decode_all(spellings: &[ByteSets]) -> Regex {
    let (mut characters, mut longer) = (Class::empty(), Vec::new());
    for sets in spellings {
        let pieces = sets.chunk_by(|_, next| only_continues(next));
        match Regex::sequence(pieces.map(|piece| Regex::set(decode(piece)))) {
            Regex::Set(class) => characters.union(&class),
            other => longer.push(other),
        }
    }
    join_across_surrogates(&mut characters);
    Regex::choice([Regex::set(characters)].into_iter().chain(longer))
}

/// The characters whose encoding has one byte from each of `sets`.
fn decode(sets: &[Class]) -> Class {
    let (leads, lead_bits) = match sets.len() {
        1 => return intersection(&sets[0], &ascii()),
        2 => (range('\u{c2}', '\u{df}'), 0x1f),
        3 => (range('\u{e0}', '\u{ef}'), 0x0f),
        4 => (range('\u{f0}', '\u{f4}'), 0x07),
        _ => return Class::empty(),
    };
    let append = |code: u32, byte: char| code << 6 | u32::from(byte) & 0x3f;
    let mut codes: Vec<u32> =
        members(&intersection(&sets[0], &leads)).map(|lead| u32::from(lead) & lead_bits).collect();
    for set in &sets[1..sets.len() - 1] {
        codes =
            codes.iter().flat_map(|&code| members(set).map(move |it| append(code, it))).collect();
    }
    // The last byte varies within a block of 64 codes, which is valid as a whole or not at all.
    let character = |code| char::from_u32(code).filter(|it| it.len_utf8() == sets.len());
    let mut class = Class::new(codes.iter().flat_map(|&code| {
        sets[sets.len() - 1].iter().filter_map(move |bytes| {
            let first = character(append(code, bytes.start()))?;
            Some(ClassUnicodeRange::new(first, character(append(code, bytes.end()))?))
        })
    }));
    join_across_surrogates(&mut class);
    class
}

/// Makes one range of the two that meet at the surrogates, so that equal sets are written alike.
pub(super) fn join_across_surrogates(class: &mut Class) {
    let around = ['\u{d7ff}', '\u{e000}'];
    if around.iter().all(|&character| super::regex::contains(class, character)) {
        class.union(&range(around[0], around[1]));
    }
}
