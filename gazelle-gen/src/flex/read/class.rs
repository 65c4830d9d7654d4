//! Reads flex's character classes, which are sets of bytes.

use super::Read;
use super::pattern::Parser;
use crate::diagnostic::Diagnostic;
use crate::flex::regex::{Class, difference, is_empty, range, single};

pub(super) fn all_bytes() -> Class {
    range('\0', '\u{ff}')
}

pub(super) fn of_byte(byte: u8, any_case: bool) -> Class {
    of_range(byte, byte, any_case)
}

/// Flex adds the other case of a range only if both its ends are letters.
fn of_range(first: u8, last: u8, any_case: bool) -> Class {
    let mut class = range(first.into(), last.into());
    let other_case = |letter: u8| char::from(letter ^ 0x20);
    if any_case
        && first.is_ascii_alphabetic()
        && last.is_ascii_alphabetic()
        && other_case(first) <= other_case(last)
    {
        class.union(&range(other_case(first), other_case(last)));
    }
    class
}

/// The bytes of `[:name:]`.
fn named(name: &str, any_case: bool) -> Option<Class> {
    let belongs: fn(&u8) -> bool = match name.to_ascii_lowercase().as_str() {
        "alnum" => u8::is_ascii_alphanumeric,
        "alpha" => u8::is_ascii_alphabetic,
        "lower" | "upper" if any_case => u8::is_ascii_alphabetic,
        "blank" => |byte| matches!(byte, b' ' | b'\t'),
        "cntrl" => u8::is_ascii_control,
        "digit" => u8::is_ascii_digit,
        "graph" => u8::is_ascii_graphic,
        "lower" => u8::is_ascii_lowercase,
        "print" => |byte| matches!(byte, b' '..=b'~'),
        "punct" => u8::is_ascii_punctuation,
        "space" => |byte| matches!(byte, b' ' | b'\t'..=b'\r'),
        "upper" => u8::is_ascii_uppercase,
        "xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    };
    let mut class = Class::empty();
    (0..0x80).filter(belongs).for_each(|byte| class.union(&single(byte.into())));
    Some(class)
}

impl Parser<'_, '_> {
    /// Reads classes that are joined by `{-}` and `{+}`.
    pub(super) fn class_expression(&mut self) -> Read<Class> {
        let mut class = self.class()?;
        loop {
            if self.eat("{-}") {
                class.difference(&self.class()?);
            } else if self.eat("{+}") {
                class.union(&self.class()?);
            } else {
                return Ok(class);
            }
        }
    }

    fn class(&mut self) -> Read<Class> {
        let open = self.here();
        if !self.eat("[") {
            return Err(Diagnostic::error("expected a class in brackets").at(open));
        }
        let unclosed = || Diagnostic::error("this class is never closed").at(open);
        let (is_negated, any_case) = (self.eat("^"), self.flags.any_case);
        let (mut class, mut is_first) = (Class::empty(), true);
        // A `]` in the first place is a member.
        while std::mem::take(&mut is_first) || !self.eat("]") {
            if let Some(members) = self.named_class()? {
                class.union(&members);
                continue;
            }
            let start = self.here();
            let mut bytes = self.bytes().ok_or_else(unclosed)?;
            if !self.rest().starts_with("-]") && self.eat("-") {
                // Between characters of several bytes, the range joins the bytes next to the `-`.
                let upper = self.bytes().ok_or_else(unclosed)?;
                let (first, last) = (bytes[bytes.len() - 1], upper[0]);
                if first > last {
                    return Err(Diagnostic::error("this range runs backwards").at(start));
                }
                class.union(&of_range(first, last, any_case));
                bytes.pop();
                bytes.extend(&upper[1..]);
            }
            bytes.into_iter().for_each(|byte| class.union(&of_byte(byte, any_case)));
        }
        if is_negated {
            return Ok(difference(&all_bytes(), &class));
        }
        self.names_high_bytes |= is_empty(&difference(&range('\u{80}', '\u{ff}'), &class));
        Ok(class)
    }

    /// Reads `[:name:]` or `[:^name:]`, if that comes next.
    fn named_class(&mut self) -> Read<Option<Class>> {
        let Some(rest) = self.rest().strip_prefix("[:") else { return Ok(None) };
        let (negation, rest) = rest.split_at(usize::from(rest.starts_with('^')));
        let name = rest.split(|it: char| !it.is_ascii_alphabetic()).next().unwrap_or("");
        let start = self.here();
        if name.is_empty() || !self.eat(&format!("[:{negation}{name}:]")) {
            return Ok(None);
        }
        let class = named(name, self.flags.any_case)
            .ok_or_else(|| Diagnostic::error(format!("flex has no class `{name}`")).at(start))?;
        Ok(Some(if negation.is_empty() { class } else { difference(&all_bytes(), &class) }))
    }
}
