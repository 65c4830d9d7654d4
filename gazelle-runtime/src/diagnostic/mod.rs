//! Errors for the people who use a language, and have never seen its grammar.
//!
//! [`ParseError::diagnostic`] and [`RepairedError::diagnostic`](crate::RepairedError::diagnostic)
//! make a [`Diagnostic`]. It can be rendered, or handed to another library as plain data.
//!
//! ```
//! use gazelle_runtime::ParseError;
//!
//! let text = "total = price * count";
//! let mut diagnostic = ParseError::custom("`price` has no value", 8..13).diagnostic(text);
//! diagnostic.help.push("assign to it first".into());
//! assert_eq!(diagnostic.labels[0].range, 8..13);
//! assert_eq!(
//!     diagnostic.render("sums.txt"),
//!     "\
//! error: `price` has no value
//!  --> sums.txt:1:9
//!   |
//! 1 | total = price * count
//!   |         ^^^^^
//!   |
//!   = help: assign to it first"
//! );
//! ```

// All of this works from three things: the top of the stack, the tables and the text. `scene` asks
// the first two what would have been accepted, and `expected` puts that into words for the title.
// Then the modules under `advice` each look for one kind of mistake, and the first to find its kind
// writes the labels and the help. The lexer is not at hand, so advice that reads the text is a guess,
// and is checked against the parser wherever that can be done.
//
// Showing all the errors of a file has to take linear time. So no search through the text goes
// further than a fixed distance, except for an error at the end of the input, of which there is one.

mod advice;
mod expected;
mod names;
mod render;
mod scene;
mod source;

use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

use crate::error::Landmarks;
use crate::{ErrorKind, Location, ParseError, RepairStep};
use source::Source;

/// An error as plain data, with the text that it is about.
#[derive(Clone, PartialEq, Eq)]
pub struct Diagnostic<'t> {
    /// What is wrong, in one line: `expected ')' or an operator, found ']'`.
    pub title: String,
    /// The places that bear on it. The first is the primary one, where the error is.
    pub labels: Vec<Label>,
    /// What might be done about it, beyond what the labels say.
    pub help: Vec<String>,
    text: &'t str,
    landmarks: Landmarks,
}

/// A part of the text, with a remark on it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// Its bytes. In a label that Gazelle made, these lie in the text and are whole characters.
    /// An empty range is the place between two characters.
    pub range: Range<usize>,
    /// The remark. It may be empty.
    pub message: String,
}

impl Label {
    /// A label to add to a diagnostic.
    pub fn new(range: Range<usize>, message: impl Into<String>) -> Self {
        Self { range, message: message.into() }
    }
}

impl Diagnostic<'_> {
    /// The line and column at which the primary label starts.
    pub fn location(&self) -> Location {
        let locate = |primary: &Label| self.landmarks.locate(self.text, primary.range.start);
        self.labels.first().map_or(self.landmarks.location, locate)
    }

    /// Shows it as rustc would, for a text that came from the file `name`. There is no line break at
    /// the end. Characters that cannot be seen are escaped, and long lines are cut.
    pub fn render(&self, name: &str) -> String {
        render::render(self, name)
    }

    /// Sets the remark of the primary label.
    fn remark(&mut self, message: impl Into<String>) {
        self.labels[0].message = message.into();
    }
}

/// It leaves out the text, which may be long.
impl core::fmt::Debug for Diagnostic<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Diagnostic")
            .field("title", &self.title)
            .field("labels", &self.labels)
            .field("help", &self.help)
            .finish_non_exhaustive()
    }
}

impl ParseError {
    /// The error in words for someone who does not know the grammar. `text` is what was parsed.
    ///
    /// Any other text gives a poor message, but never a panic.
    pub fn diagnostic<'t>(&self, text: &'t str) -> Diagnostic<'t> {
        diagnose(self, &[], text)
    }
}

pub(crate) fn diagnose<'t>(
    error: &ParseError,
    repair: &[RepairStep],
    text: &'t str,
) -> Diagnostic<'t> {
    let source = Source(text);
    let range = source.clamp(error.range());
    let mut diagnostic = Diagnostic {
        title: error.message().into(),
        labels: vec![Label::new(range.clone(), "")],
        help: Vec::new(),
        text,
        landmarks: error.landmarks(text),
    };
    match error.kind() {
        ErrorKind::UnexpectedToken | ErrorKind::InvalidText => {
            advice::explain(error, repair, source, &mut diagnostic);
        }
        ErrorKind::NonAssociative => {
            if !range.is_empty() {
                let operator = names::quoted(source.get(range));
                diagnostic.title =
                    format!("{operator} cannot be chained with the operator before it");
            }
            diagnostic.help.push("add parentheses to say which comes first".into());
        }
        _ => {
            if let Some(note) = error.note_on_recursion() {
                diagnostic.remark("the limit is reached here");
                diagnostic.help.push(note);
            }
        }
    }
    diagnostic
}
