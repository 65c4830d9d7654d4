//! Writes a tree in the syntax of Gazelle's patterns.

use std::rc::Rc;

use super::regex::{
    Class, Definition, Regex, any_character, contains, difference, members, single,
};
use crate::grammar::names::Numbering;
use crate::index::Map;

/// What the text around an expression demands of it, from the least to the most.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Position {
    Alone,
    InSequence,
    Repeated,
}

/// Prints patterns, and collects the fragments that they use.
#[derive(Default)]
pub(super) struct Printer {
    /// Each fragment's name and pattern, after those that it uses.
    pub fragments: Vec<(String, String)>,
    /// The name of the fragment for each definition.
    names: Map<String, String>,
    taken: Numbering,
}

impl Printer {
    pub fn print(&mut self, regex: &Regex, position: Position) -> String {
        let (text, fits) = match regex {
            Regex::Set(class) => return class_text(class),
            Regex::Named(definition) => return format!("(?&{})", self.fragment(definition)),
            Regex::Choice(items) => {
                debug_assert!(!items.is_empty(), "a pattern that matches nothing is left out");
                let texts: Vec<_> =
                    items.iter().map(|it| self.print(it, Position::Alone)).collect();
                (texts.join("|"), Position::Alone)
            }
            Regex::Sequence(items) => (self.sequence(items), Position::InSequence),
            // A repetition of this needs parentheses, since `a*?` would be lazy.
            Regex::Repeat { body, min, max } => {
                let operator = match (min, max) {
                    (0, None) => "*".into(),
                    (1, None) => "+".into(),
                    (0, Some(1)) => "?".into(),
                    (_, None) => format!("{{{min},}}"),
                    (_, Some(max)) if min == max => format!("{{{min}}}"),
                    (_, Some(max)) => format!("{{{min},{max}}}"),
                };
                (self.print(body, Position::Repeated) + &operator, Position::InSequence)
            }
        };
        if position <= fits { text } else { format!("({text})") }
    }

    fn sequence(&mut self, items: &[Regex]) -> String {
        let is_letter = |item: &Regex| item.letter_in_any_case().is_some();
        let mut text = String::new();
        for run in items.chunk_by(|one, next| is_letter(one) && is_letter(next)) {
            text += &match run {
                [only] => self.print(only, Position::InSequence),
                // Without `-u`, `k` would match the Kelvin sign too.
                _ => {
                    let word: String = run.iter().filter_map(Regex::letter_in_any_case).collect();
                    format!("(?i{}:{word})", if word.contains(['k', 's']) { "-u" } else { "" })
                }
            };
        }
        text
    }

    fn fragment(&mut self, definition: &Rc<Definition>) -> String {
        if let Some(name) = self.names.get(&definition.name) {
            return name.clone();
        }
        let pattern = self.print(&definition.body, Position::Alone);
        let name = self.taken.unique(&super::legal_name(&definition.name));
        self.names.insert(definition.name.clone(), name.clone());
        self.fragments.push((name.clone(), pattern));
        name
    }
}

pub(super) fn class_text(class: &Class) -> String {
    let others = difference(&any_character(), class);
    match members(class).take(2).collect::<Vec<_>>()[..] {
        [only] => escaped(only, r"\.+*?()|[]{}^$/"),
        _ if others.ranges().is_empty() => "(?s:.)".into(),
        _ if others == single('\n') => ".".into(),
        _ if contains(class, char::MAX) => format!("[^{}]", ranges_text(&others)),
        _ => format!("[{}]", ranges_text(class)),
    }
}

/// No character comes twice, so `&&` and `~~`, which are operators in a class, cannot arise.
fn ranges_text(class: &Class) -> String {
    let member = |character| escaped(character, r"\[]^-/");
    let mut text = String::new();
    for range in class.iter() {
        // Few people know the order of punctuation and white space, so those are listed for longer.
        let is_mark = |end: char| end.is_ascii_punctuation() || end.is_ascii_whitespace();
        let longest_list = if is_mark(range.start()) && is_mark(range.end()) { 9 } else { 3 };
        if u32::from(range.end()) - u32::from(range.start()) < longest_list {
            text.extend((range.start()..=range.end()).map(member));
        } else {
            text += &format!("{}-{}", member(range.start()), member(range.end()));
        }
    }
    // `[:a:]` would look like the name of a class.
    if text.starts_with(':') { format!("\\{text}") } else { text }
}

fn escaped(character: char, special: &str) -> String {
    match character {
        '\t' => r"\t".into(),
        '\n' => r"\n".into(),
        '\x0b' => r"\v".into(),
        '\x0c' => r"\f".into(),
        '\r' => r"\r".into(),
        _ if special.contains(character) => format!("\\{character}"),
        ' '..='~' => character.into(),
        '\0'..='\x7f' => format!("\\x{:02X}", u32::from(character)),
        _ if character.is_alphanumeric() && character.escape_debug().len() == 1 => character.into(),
        _ => format!("\\u{{{:X}}}", u32::from(character)),
    }
}
