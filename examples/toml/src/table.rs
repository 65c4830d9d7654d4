//! Values and tables, and the rules on what may be defined where.

use std::borrow::Cow;
use std::collections::{BTreeMap, btree_map::Entry};
use std::{mem, ops::Range};

use gazelle_runtime::ParseError;

use crate::DateTime;

/// A TOML value. Strings borrow from the text, unless they had to be rewritten.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'t> {
    /// Any of the four kinds of string.
    String(Cow<'t, str>),
    /// An integer.
    Integer(i64),
    /// A float.
    Float(f64),
    /// `true` or `false`.
    Boolean(bool),
    /// A date, a time or both.
    DateTime(DateTime),
    /// An array that is written in brackets.
    Array(Vec<Value<'t>>),
    /// An array that is made by `[[headers]]`.
    ArrayOfTables(Vec<Table<'t>>),
    /// A table, however it is written.
    Table(Table<'t>),
}

/// Keys with their values.
#[derive(Clone, Debug, Default)]
pub struct Table<'t> {
    entries: BTreeMap<Cow<'t, str>, Value<'t>>,
    origin: Origin,
}

/// How a table came to be, which decides what may still be added to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Origin {
    /// It has only been passed through, as `a` is by `[a.b]`, and can still be defined.
    #[default]
    Implied,
    /// Its header has been seen. Only other headers can reach into it.
    Header,
    /// A dotted key made it. Dotted keys and headers can reach into it, but no header can name it.
    Dotted,
    /// It is written in braces, and is complete.
    Inline,
}

/// One part of a dotted key.
#[derive(Debug)]
pub struct Key<'t> {
    pub name: Cow<'t, str>,
    pub range: Range<usize>,
}

/// A dotted key.
#[derive(Debug)]
pub struct Path<'t> {
    /// The parts before the last, innermost first, which is the order in which they are reduced.
    pub parents: Vec<Key<'t>>,
    pub last: Key<'t>,
}

/// `path = value`.
#[derive(Debug)]
pub struct Pair<'t> {
    pub path: Path<'t>,
    pub value: Value<'t>,
}

impl<'t> Table<'t> {
    /// The value of `key`.
    pub fn get(&self, key: &str) -> Option<&Value<'t>> {
        self.entries.get(key)
    }

    /// The keys and values, in the order of the keys.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value<'t>)> {
        self.entries.iter().map(|(key, value)| (&**key, value))
    }

    fn new(origin: Origin) -> Self {
        Self { entries: BTreeMap::new(), origin }
    }

    pub(crate) fn inline(pairs: Vec<Pair<'t>>) -> Result<Self, ParseError> {
        let mut table = Self::new(Origin::Inline);
        pairs.into_iter().try_for_each(|pair| table.insert(pair))?;
        Ok(table)
    }

    pub(crate) fn insert(&mut self, Pair { path, value }: Pair<'t>) -> Result<(), ParseError> {
        let mut table = self;
        for key in path.parents.iter().rev() {
            table = match table.value_or_table(key) {
                closed @ Value::Table(Self { origin: Origin::Header | Origin::Inline, .. }) => {
                    return Err(closed.is_in_the_way(&key.range));
                }
                Value::Table(inner) => {
                    inner.origin = Origin::Dotted;
                    inner
                }
                other => return Err(other.is_in_the_way(&key.range)),
            };
        }
        match table.entries.entry(path.last.name) {
            Entry::Vacant(entry) => _ = entry.insert(value),
            Entry::Occupied(entry) => return Err(entry.get().is_in_the_way(&path.last.range)),
        }
        Ok(())
    }

    /// Defines the table of the header `[path]`, and moves it out until it is [put back](Self::put_back).
    pub(crate) fn take_table(&mut self, path: &Path<'t>) -> Result<Self, ParseError> {
        match self.parent_of(path)?.value_or_table(&path.last) {
            Value::Table(table) if table.origin == Origin::Implied => {
                Ok(Self { origin: Origin::Header, ..mem::take(table) })
            }
            other => Err(other.is_in_the_way(&path.last.range)),
        }
    }

    /// The next table for the header `[[path]]`, which joins its array when it is put back.
    pub(crate) fn take_element(&mut self, path: &Path<'t>) -> Result<Self, ParseError> {
        let entry = self.parent_of(path)?.entries.entry(path.last.name.clone());
        match entry.or_insert_with(|| Value::ArrayOfTables(Vec::new())) {
            Value::ArrayOfTables(_) => Ok(Self::new(Origin::Header)),
            other => Err(other.is_in_the_way(&path.last.range)),
        }
    }

    /// Returns the table that was taken last, from `path`.
    pub(crate) fn put_back(&mut self, path: &Path<'t>, table: Self) {
        let parent = self.parent_of(path).expect("nothing has changed since the table was taken");
        match parent.value_or_table(&path.last) {
            Value::ArrayOfTables(tables) => tables.push(table),
            place => *place = Value::Table(table),
        }
    }

    /// The table that holds the last key of a header. An array of tables stands for its last one.
    fn parent_of(&mut self, path: &Path<'t>) -> Result<&mut Self, ParseError> {
        path.parents.iter().rev().try_fold(self, |table, key| match table.value_or_table(key) {
            inline @ Value::Table(Self { origin: Origin::Inline, .. }) => {
                Err(inline.is_in_the_way(&key.range))
            }
            Value::Table(inner) => Ok(inner),
            Value::ArrayOfTables(tables) => Ok(tables.last_mut().expect("one has been put back")),
            other => Err(other.is_in_the_way(&key.range)),
        })
    }

    fn value_or_table(&mut self, key: &Key<'t>) -> &mut Value<'t> {
        self.entries.entry(key.name.clone()).or_insert_with(|| Value::Table(Self::default()))
    }
}

/// Tables are equal if their contents are, however they were written.
impl PartialEq for Table<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.entries == other.entries
    }
}

impl Value<'_> {
    /// The error for a key that would define or extend this value.
    #[cold]
    fn is_in_the_way(&self, key: &Range<usize>) -> ParseError {
        let what = match self {
            Self::String(_) => "a string",
            Self::Integer(_) => "an integer",
            Self::Float(_) => "a float",
            Self::Boolean(_) => "a boolean",
            Self::DateTime(_) => "a date or time",
            Self::Array(_) => "an array",
            Self::ArrayOfTables(_) => "an array of tables",
            Self::Table(table) => match table.origin {
                Origin::Implied => "a table",
                Origin::Header => "a table with a header",
                Origin::Dotted => "a table of dotted keys",
                Origin::Inline => "an inline table",
            },
        };
        ParseError::custom(format!("this key is already defined, as {what}"), key.clone())
    }
}
