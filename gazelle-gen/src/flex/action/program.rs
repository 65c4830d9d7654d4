//! The macros and functions that a flex file defines for its actions.
//!
//! Headers are not read. In `#if` and its kin, a name counts as defined only if the file defines it.

use super::words::{self, Piece, Word, arguments, at, bracketed, is_name, outermost};
use crate::index::Map;

/// Of macros that use macros.
const DEEPEST: usize = 32;
/// The most words that the macros in one piece of code may produce.
const MOST_WORDS: usize = 100_000;

/// A macro or a function.
pub(super) struct Template {
    /// `None` for a macro without parentheses.
    parameters: Option<Vec<Word>>,
    body: Vec<Word>,
}

impl Template {
    /// The body with `arguments` in place of the parameters, and with `##` carried out.
    pub fn instantiate(&self, arguments: &[&[Word]]) -> Option<Vec<Word>> {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        let (mut words, mut pastes) = (Vec::<Word>::new(), false);
        for (index, word) in self.body.iter().enumerate() {
            let is_member = index > 0 && matches!(at(&self.body, index - 1), "." | "->");
            let position = parameters.iter().position(|it| it == word).filter(|_| !is_member);
            let mut replacement = match position.and_then(|position| arguments.get(position)) {
                _ if &**word == "##" => {
                    pastes = true;
                    continue;
                }
                // The text that `#` makes of an argument is of no interest.
                Some(_) if words.pop_if(|last| &**last == "#").is_some() => vec!["\"\"".into()],
                Some(argument) => argument.to_vec(),
                None => vec![word.clone()],
            };
            if std::mem::take(&mut pastes)
                && let Some(right) = replacement.first_mut()
                && let Some(left) = words.pop_if(|left| left.len() + right.len() < 1_000)
            {
                *right = format!("{left}{right}").into();
            }
            words.extend(replacement);
            if words.len() > MOST_WORDS {
                return None;
            }
        }
        Some(words)
    }
}

#[derive(Default)]
pub(super) struct Program {
    pub macros: Map<Word, Template>,
    pub functions: Map<Word, Template>,
}

/// An `#if` that is open.
struct Branch {
    is_active: bool,
    /// Whether no later `#elif` or `#else` can be active.
    is_decided: bool,
}

impl Program {
    /// The words of the active branches of `code`. Its macros are recorded, but not expanded.
    pub fn preprocess(&mut self, code: &str) -> Vec<Word> {
        let (mut found, mut branches) = (Vec::new(), Vec::<Branch>::new());
        for piece in words::pieces(code, true) {
            let is_active = branches.last().is_none_or(|branch| branch.is_active);
            let line = match piece {
                Piece::Word(word) => {
                    found.extend(is_active.then(|| word.into()));
                    continue;
                }
                Piece::Directive(line) => line,
            };
            let words = words::words(line);
            let holds = || match at(&words, 0) {
                "ifdef" => self.macros.contains_key(at(&words, 1)),
                "ifndef" => !self.macros.contains_key(at(&words, 1)),
                "else" => true,
                _ => self.holds(&words[1..]),
            };
            match (at(&words, 0), branches.last_mut()) {
                ("if" | "ifdef" | "ifndef", _) => {
                    let holds = is_active && holds();
                    branches.push(Branch { is_active: holds, is_decided: holds || !is_active });
                }
                ("elif" | "else", Some(branch)) => {
                    branch.is_active = !branch.is_decided && holds();
                    branch.is_decided |= branch.is_active;
                }
                ("endif", _) => _ = branches.pop(),
                ("define", _) if is_active && words.len() > 1 => self.define(line, &words),
                _ => {}
            }
        }
        found
    }

    /// Judges a condition by its first name or number, and a `!` before that.
    fn holds(&self, condition: &[Word]) -> bool {
        let is_operand = |word: &&Word| !matches!(&***word, "!" | "(" | "defined");
        let operand = condition.iter().find(is_operand).map_or("0", |word| word);
        let is_true = match self.macros.get(operand) {
            Some(_) if condition.iter().any(|word| &**word == "defined") => true,
            Some(definition) => at(&definition.body, 0) != "0",
            None => !is_name(operand) && operand != "0",
        };
        is_true != (at(condition, 0) == "!")
    }

    fn define(&mut self, line: &str, words: &[Word]) {
        let after_keyword = line.split_once("define").map_or("", |(_, rest)| rest.trim_start());
        let takes_arguments = after_keyword.starts_with(&format!("{}(", words[1]));
        let template = match bracketed(&words[2..], "(").filter(|_| takes_arguments) {
            Some((list, body)) => Template { parameters: Some(names(list)), body: body.to_vec() },
            None => Template { parameters: None, body: words[2..].to_vec() },
        };
        self.macros.insert(words[1].clone(), template);
    }

    /// Records each `name(…) { … }` that no bracket encloses.
    pub fn find_functions(&mut self, words: &[Word]) {
        let outer: Vec<usize> = outermost(words).collect();
        for window in outer.windows(5) {
            if let &[name, open, close, body, end] = window
                && is_name(&words[name])
                && [open, close, body].map(|index| &*words[index]) == ["(", ")", "{"]
            {
                let parameters = Some(names(&words[open + 1..close]));
                let template = Template { parameters, body: words[body + 1..end].to_vec() };
                self.functions.insert(words[name].clone(), template);
            }
        }
    }

    /// `words` with its macros expanded, unless that gets out of hand.
    pub fn expand(&self, words: &[Word]) -> Option<Vec<Word>> {
        let (mut expanded, mut budget) = (Vec::new(), MOST_WORDS);
        self.expand_into(words, &mut Vec::new(), &mut budget, &mut expanded)?;
        Some(expanded)
    }

    /// `open` holds the macros that are being expanded, which C does not expand again.
    fn expand_into(
        &self,
        mut words: &[Word],
        open: &mut Vec<Word>,
        budget: &mut usize,
        out: &mut Vec<Word>,
    ) -> Option<()> {
        while let Some((word, rest)) = words.split_first() {
            words = rest;
            let template = self.macros.get(word).filter(|_| !open.contains(word));
            let body = match template
                .map(|it| (it, it.parameters.as_ref().map(|_| bracketed(rest, "("))))
            {
                Some((template, None)) => template.instantiate(&[])?,
                Some((template, Some(Some((list, after))))) => {
                    words = after;
                    template.instantiate(&arguments(list))?
                }
                _ => {
                    out.push(word.clone());
                    continue;
                }
            };
            *budget = budget.checked_sub(body.len() + 1).filter(|_| open.len() < DEEPEST)?;
            open.push(word.clone());
            self.expand_into(&body, open, budget, out)?;
            open.pop();
        }
        Some(())
    }
}

/// The name of each parameter in `list`, which is its last name before a default value.
fn names(list: &[Word]) -> Vec<Word> {
    let name = |parameter: &[Word]| {
        let declared = parameter.iter().take_while(|word| &***word != "=");
        declared.filter(|word| is_name(word)).last().cloned().unwrap_or_else(|| "".into())
    };
    arguments(list).into_iter().map(name).collect()
}
