//! An open text with its syntax tree.
//!
//! Gazelle counts bytes from the start of the text, while the protocol counts lines, and UTF-16 code
//! units within a line. All conversions between the two are made here.

use std::ops::Range;

use gazelle_syntax::{Edit, Encoding, LineIndex};
use lsp_types::{Position, TextDocumentContentChangeEvent};

use crate::{Parser, Tree};

/// Between calls, `lines` and `tree` are those of `text`.
pub struct Document {
    text: String,
    lines: LineIndex,
    tree: Tree,
}

impl Document {
    pub fn new(parser: &mut Parser, text: String) -> Self {
        Self { lines: LineIndex::new(&text), tree: parser.parse(&text), text }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// Applies the changes of one message, and reparses once for all of them.
    pub fn change(&mut self, parser: &mut Parser, changes: Vec<TextDocumentContentChangeEvent>) {
        let edit = changes.into_iter().map(|change| self.apply(change)).reduce(Edit::then);
        if let Some(edit) = edit {
            self.tree = parser.reparse(&self.tree, &self.text, edit);
        }
    }

    fn apply(&mut self, change: TextDocumentContentChangeEvent) -> Edit {
        let edit = if let Some(range) = change.range {
            let (start, end) = (self.offset(range.start), self.offset(range.end));
            let replaced = start.min(end)..start.max(end);
            self.text.replace_range(replaced.clone(), &change.text);
            Edit::new(replaced, change.text.len())
        } else {
            // The editor has sent the whole text, most of which is probably as it was.
            let old = std::mem::replace(&mut self.text, change.text);
            Edit::between(&old, &self.text)
        };
        // The positions of the next change are those of the text as it is now.
        self.lines = LineIndex::new(&self.text);
        edit
    }

    /// The result is always a character boundary of the text. A position past the end of its line or
    /// of the text counts as that end, and one inside a surrogate pair as the start of the pair.
    pub fn offset(&self, position: Position) -> usize {
        let (line, column) = (position.line as usize, position.character as usize);
        self.lines.offset(gazelle_syntax::Position { line, column }, Encoding::Utf16)
    }

    pub fn position(&self, offset: usize) -> Position {
        let position = self.lines.position(offset, Encoding::Utf16);
        let narrow = |number: usize| u32::try_from(number).unwrap_or(u32::MAX);
        Position::new(narrow(position.line), narrow(position.column))
    }

    pub fn range(&self, bytes: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// These bytes without the white space at either end. It is empty if they hold nothing else.
    pub fn trimmed(&self, bytes: Range<usize>) -> Range<usize> {
        let rest = self.text[bytes.clone()].trim_start();
        let start = bytes.end - rest.len();
        start..start + rest.trim_end().len()
    }
}
