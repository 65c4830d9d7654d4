//! Regular expressions as trees, and the few operations on them that the import needs.
//!
//! As it is read, a tree matches bytes, and its sets hold the code points 0 to 255. The module
//! `characters` turns it into a tree that matches characters.

use std::rc::Rc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

pub(super) type Class = ClassUnicode;

pub(super) fn range(first: char, last: char) -> Class {
    Class::new([ClassUnicodeRange::new(first, last)])
}

pub(super) fn single(character: char) -> Class {
    range(character, character)
}

pub(super) fn any_character() -> Class {
    range('\0', char::MAX)
}

pub(super) fn intersection(one: &Class, other: &Class) -> Class {
    let mut both = one.clone();
    both.intersect(other);
    both
}

pub(super) fn difference(one: &Class, other: &Class) -> Class {
    let mut rest = one.clone();
    rest.difference(other);
    rest
}

pub(super) fn is_empty(class: &Class) -> bool {
    class.ranges().is_empty()
}

pub(super) fn contains(class: &Class, character: char) -> bool {
    class.iter().any(|range| (range.start()..=range.end()).contains(&character))
}

pub(super) fn members(class: &Class) -> impl Iterator<Item = char> {
    class.iter().flat_map(|range| range.start()..=range.end())
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Regex {
    /// Never empty: [`Regex::set`] gives [`Regex::NOTHING`] for that.
    Set(Class),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat {
        body: Box<Regex>,
        min: u32,
        max: Option<u32>,
    },
    /// A use of a definition, which is written as a fragment.
    Named(Rc<Definition>),
}

#[derive(Debug, PartialEq)]
pub(super) struct Definition {
    pub name: String,
    pub body: Regex,
    extent: Extent,
}

impl Definition {
    pub fn new(name: String, body: Regex) -> Rc<Self> {
        Rc::new(Self { name, extent: body.extent(), body })
    }
}

/// How large a tree is once its definitions and counts are written out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Extent {
    pub nodes: usize,
    pub depth: usize,
}

/// A pattern that matches one text.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Literal {
    pub text: String,
    /// Every ASCII letter matches in both cases. The text is then in lower case.
    pub any_case: bool,
}

impl Regex {
    /// Matches the empty text.
    pub const EMPTY: Self = Self::Sequence(Vec::new());
    /// Matches no text.
    pub const NOTHING: Self = Self::Choice(Vec::new());

    pub fn set(class: Class) -> Self {
        if is_empty(&class) { Self::NOTHING } else { Self::Set(class) }
    }

    pub fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut items: Vec<Self> = Vec::new();
        for part in parts {
            match part {
                _ if part == Self::NOTHING => return part,
                Self::Sequence(inner) => items.extend(inner),
                // `xx*` is `x+`.
                Self::Repeat { body, min: 0, max: None } if items.last() == Some(&body) => {
                    items.pop();
                    items.push(Self::repeat(*body, 1, None));
                }
                other => items.push(other),
            }
        }
        if items.len() == 1 { items.remove(0) } else { Self::Sequence(items) }
    }

    pub fn choice(parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut items, mut is_optional) = (Vec::new(), false);
        for part in parts {
            match part {
                _ if part == Self::EMPTY => is_optional = true,
                Self::Choice(inner) => items.extend(inner),
                other => items.push(other),
            }
        }
        let choice = if items.len() == 1 { items.remove(0) } else { Self::Choice(items) };
        if is_optional { Self::repeat(choice, 0, Some(1)) } else { choice }
    }

    pub fn repeat(body: Self, min: u32, max: Option<u32>) -> Self {
        match (min, max) {
            (1, Some(1)) => body,
            (_, Some(0)) => Self::EMPTY,
            (0, _) if body == Self::NOTHING => Self::EMPTY,
            _ if body == Self::NOTHING || body == Self::EMPTY => body,
            _ => Self::Repeat { body: Box::new(body), min, max },
        }
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::Set(_) => &[],
            Self::Sequence(items) | Self::Choice(items) => items,
            Self::Repeat { body, .. } => std::slice::from_ref(body),
            Self::Named(definition) => std::slice::from_ref(&definition.body),
        }
    }

    pub fn extent(&self) -> Extent {
        let copies = match self {
            Self::Named(definition) => {
                return Extent { depth: definition.extent.depth + 1, ..definition.extent };
            }
            Self::Repeat { min, max, .. } => max.unwrap_or(*min).max(1) as usize,
            _ => 1,
        };
        let add = |sum: Extent, child: Extent| Extent {
            nodes: sum.nodes.saturating_add(child.nodes.saturating_mul(copies)),
            depth: sum.depth.max(child.depth + 1),
        };
        self.children().iter().map(Self::extent).fold(Extent { nodes: 1, depth: 1 }, add)
    }

    pub fn matches_empty(&self) -> bool {
        match self {
            Self::Set(_) => false,
            Self::Repeat { min: 0, .. } => true,
            Self::Choice(items) => items.iter().any(Self::matches_empty),
            _ => self.children().iter().all(Self::matches_empty),
        }
    }

    /// The characters that a match can start with.
    pub fn first(&self) -> Class {
        let mut first = if let Self::Set(class) = self { class.clone() } else { Class::empty() };
        for child in self.children() {
            first.union(&child.first());
            if matches!(self, Self::Sequence(_)) && !child.matches_empty() {
                break;
            }
        }
        first
    }

    /// The matches that start with one of `allowed`. The empty text is not among them. The result
    /// has at most the square of this tree's nodes.
    pub fn starting_with(&self, allowed: &Class) -> Self {
        if !self.matches_empty() && is_empty(&difference(&self.first(), allowed)) {
            return self.clone();
        }
        match self {
            Self::Set(class) => Self::set(intersection(class, allowed)),
            Self::Named(definition) => definition.body.starting_with(allowed),
            Self::Choice(items) => Self::choice(items.iter().map(|it| it.starting_with(allowed))),
            Self::Repeat { body, min, max } => {
                let min = if body.matches_empty() { 0 } else { min.saturating_sub(1) };
                let rest = Self::repeat((**body).clone(), min, max.map(|max| max - 1));
                Self::sequence([body.starting_with(allowed), rest])
            }
            Self::Sequence(items) => {
                let optional = items.iter().take_while(|item| item.matches_empty()).count();
                Self::choice((0..items.len().min(optional + 1)).map(|index| {
                    let rest = items[index + 1..].iter().cloned();
                    Self::sequence([items[index].starting_with(allowed)].into_iter().chain(rest))
                }))
            }
        }
    }

    /// The characters that are a whole match by themselves.
    pub fn one_character_matches(&self) -> Class {
        let required = self.children().iter().filter(|child| !child.matches_empty()).count();
        let mut found = match self {
            Self::Set(class) => return class.clone(),
            Self::Sequence(_) if required > 1 => return Class::empty(),
            Self::Repeat { min: 2.., .. } if required > 0 => return Class::empty(),
            _ => Class::empty(),
        };
        for child in self.children() {
            if !matches!(self, Self::Sequence(_)) || required == 0 || !child.matches_empty() {
                found.union(&child.one_character_matches());
            }
        }
        found
    }

    /// Whether every match is one character.
    pub fn is_one_character(&self) -> bool {
        matches!(self, Self::Set(_) | Self::Choice(_) | Self::Named(_))
            && self.children().iter().all(Self::is_one_character)
    }

    /// The letter in lower case, if this matches one ASCII letter in both cases and nothing else.
    pub fn letter_in_any_case(&self) -> Option<char> {
        if !self.is_one_character() {
            return None;
        }
        match members(&self.first()).take(3).collect::<Vec<_>>()[..] {
            [upper @ 'A'..='Z', lower] if lower == upper.to_ascii_lowercase() => Some(lower),
            _ => None,
        }
    }

    pub fn literal(&self) -> Option<Literal> {
        let (mut literal, mut has_fixed_case) =
            (Literal { text: String::new(), any_case: false }, false);
        let mut pending = vec![self];
        while let Some(regex) = pending.pop() {
            match (regex, regex.letter_in_any_case()) {
                (_, Some(letter)) => {
                    literal.text.push(letter);
                    literal.any_case = true;
                }
                (Self::Sequence(_) | Self::Named(_), _) => {
                    pending.extend(regex.children().iter().rev());
                }
                (Self::Set(class), _) if members(class).nth(1).is_none() => {
                    has_fixed_case |= members(class).any(char::is_alphabetic);
                    literal.text.extend(members(class));
                }
                _ => return None,
            }
        }
        (!(literal.text.is_empty() || literal.any_case && has_fixed_case)).then_some(literal)
    }

    /// The alternatives, if all are literals, or else the whole.
    pub fn split_literals(self) -> Vec<Self> {
        let mut inner = &self;
        while let Self::Named(definition) = inner {
            inner = &definition.body;
        }
        match inner {
            Self::Choice(items)
                if inner.letter_in_any_case().is_none()
                    && items.iter().all(|item| item.literal().is_some()) =>
            {
                items.clone()
            }
            _ => vec![self],
        }
    }
}
