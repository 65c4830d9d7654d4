//! The actions, which put each line into the root table as soon as it has been read.

use std::{borrow::Cow, mem, ops::Range};

use gazelle_runtime::{Action, ParseError};

use crate::table::{Key, Pair, Path, Table, Value};
use crate::{DateTime, grammar, scalars};

#[derive(Default)]
pub struct Builder<'t> {
    root: Table<'t>,
    /// The latest header and its table. That is kept out of `root` until the next header, so that
    /// a pair need not look for it.
    section: Option<(Path<'t>, Table<'t>)>,
    /// That of the token or node whose value is being made.
    range: Range<usize>,
}

impl<'t> Builder<'t> {
    pub fn into_root(mut self) -> Table<'t> {
        mem::take(self.close_section())
    }

    /// Puts the latest header's table in its place, and returns the root.
    fn close_section(&mut self) -> &mut Table<'t> {
        if let Some((path, table)) = self.section.take() {
            self.root.put_back(&path, table);
        }
        &mut self.root
    }

    fn located<T>(&self, value: Result<T, scalars::Fault>) -> Result<T, ParseError> {
        value.map_err(|fault| ParseError::custom(fault, self.range.clone()))
    }
}

impl<'t> grammar::Types for Builder<'t> {
    type Error = ParseError;
    type BareKey = &'t str;
    type Integer = i64;
    type Float = f64;
    type DateTime = DateTime;
    type String = Cow<'t, str>;
    type MultilineString = Cow<'t, str>;
    type Line = ();
    type Pair = Pair<'t>;
    type Path = Path<'t>;
    type Key = Key<'t>;
    type Value = Value<'t>;

    fn set_token_range(&mut self, start: usize, end: usize) {
        self.range = start..end;
    }
}

impl<'t> grammar::Lex<'t> for Builder<'t> {
    fn set_lexeme_range(&mut self, start: usize, end: usize) {
        self.range = start..end;
    }

    fn bare_key(&mut self, text: &'t str) -> Result<&'t str, ParseError> {
        Ok(text)
    }

    fn integer(&mut self, text: &'t str) -> Result<i64, ParseError> {
        self.located(scalars::integer(text))
    }

    fn float(&mut self, text: &'t str) -> Result<f64, ParseError> {
        self.located(scalars::float(text))
    }

    fn date_time(&mut self, text: &'t str) -> Result<DateTime, ParseError> {
        self.located(DateTime::from_token(text))
    }

    fn string(&mut self, text: &'t str) -> Result<Cow<'t, str>, ParseError> {
        self.located(scalars::string(text))
    }

    fn multiline_string(&mut self, text: &'t str) -> Result<Cow<'t, str>, ParseError> {
        self.located(scalars::multiline_string(text))
    }
}

impl Action<grammar::Line<Self>> for Builder<'_> {
    fn build(&mut self, node: grammar::Line<Self>) -> Result<(), ParseError> {
        match node {
            grammar::Line::Blank => {}
            grammar::Line::Pair { pair } => match &mut self.section {
                Some((_, table)) => table.insert(pair)?,
                None => self.root.insert(pair)?,
            },
            grammar::Line::Table { path } => {
                let table = self.close_section().take_table(&path)?;
                self.section = Some((path, table));
            }
            grammar::Line::ArrayOfTables { path } => {
                let table = self.close_section().take_element(&path)?;
                self.section = Some((path, table));
            }
        }
        Ok(())
    }
}

impl<'t> Action<grammar::Pair<Self>> for Builder<'t> {
    fn build(&mut self, node: grammar::Pair<Self>) -> Result<Pair<'t>, ParseError> {
        Ok(match node {
            grammar::Pair::Plain { key, value } => {
                Pair { path: Path { parents: Vec::new(), last: key }, value }
            }
            grammar::Pair::Dotted { key, mut rest } => {
                rest.path.parents.push(key);
                rest
            }
        })
    }
}

impl<'t> Action<grammar::Path<Self>> for Builder<'t> {
    fn build(&mut self, node: grammar::Path<Self>) -> Result<Path<'t>, ParseError> {
        Ok(match node {
            grammar::Path::Plain { key } => Path { parents: Vec::new(), last: key },
            grammar::Path::Dotted { key, mut rest } => {
                rest.parents.push(key);
                rest
            }
        })
    }
}

impl<'t> Action<grammar::Key<Self>> for Builder<'t> {
    fn build(&mut self, node: grammar::Key<Self>) -> Result<Key<'t>, ParseError> {
        let name = match node {
            grammar::Key::Bare(name) => name.into(),
            grammar::Key::Quoted(name) => name,
        };
        Ok(Key { name, range: self.range.clone() })
    }
}

impl<'t> Action<grammar::Value<Self>> for Builder<'t> {
    fn build(&mut self, node: grammar::Value<Self>) -> Result<Value<'t>, ParseError> {
        use grammar::Value as Node;
        Ok(match node {
            Node::String(text) | Node::MultilineString(text) => Value::String(text),
            Node::Integer(number) => Value::Integer(number),
            Node::Float(number) => Value::Float(number),
            Node::True => Value::Boolean(true),
            Node::False => Value::Boolean(false),
            Node::DateTime(date_time) => Value::DateTime(date_time),
            Node::Array { values } => Value::Array(values),
            Node::InlineTable { pairs } => Value::Table(Table::inline(pairs)?),
        })
    }
}
