//! A parser whose values keep books, so that tests can see what recovery does to each of them.

use std::cell::Cell;
use std::ops::{Deref, Range};
use std::rc::Rc;

use gazelle_runtime::dynamic::{Language, LoadedDfa, Start, Symbol};
use gazelle_runtime::format2::{
    Array, Driver, Forks, FromText, KeepTable, KeptTable, OwnedTables, Reduce, Reduction, Shape,
    Table, TerminalId, Token, Values,
};
use gazelle_runtime::{Lexeme, ParseError, Precedence, PushParser, Recovered, Recovering};

/// A grammar's tables, which count how often they are read. That measures work without a clock.
pub struct Counted<'l> {
    language: &'l Language,
    reads: Cell<usize>,
    /// Each token that exists holds a copy.
    tally: Rc<()>,
}

impl<'l> Counted<'l> {
    /// Nothing has been read yet.
    pub fn new(language: &'l Language) -> Self {
        Self { language, reads: Cell::new(0), tally: Rc::default() }
    }

    /// The numbers that have been read from the tables.
    pub fn reads(&self) -> usize {
        self.reads.get()
    }

    /// The tokens that have been made and not dropped.
    pub fn living(&self) -> usize {
        Rc::strong_count(&self.tally) - 1
    }

    /// A token that counts among the living.
    pub fn token(&self, token: Token) -> Made {
        Made { token, _tally: Rc::clone(&self.tally) }
    }

    /// A parser with recovery, and with this limit on its stack.
    pub fn parser(&'l self, max_depth: usize) -> Recovering<Bookkeeper<'l>> {
        let (stack, dropped, forks) = Default::default();
        let books = Books { tables: self, stack, dropped, forks };
        Recovering::new(Bookkeeper(Driver::new(books, 0).with_max_depth(max_depth)))
    }

    /// Parses `text` with recovery, and checks all that has to hold for any grammar and text.
    pub fn audit(
        &'l self,
        parser: &mut Recovering<Bookkeeper<'l>>,
        text: &str,
    ) -> Recovered<Account> {
        let recovered = parser.parse(text, &mut ()).unwrap();
        assert_eq!(self.living(), 0, "values are left over");
        let starts = recovered.errors.iter().map(|it| it.error().token_index());
        assert!(starts.is_sorted(), "the reports are out of order");
        if let Some(Account { leaves, dropped }) = &recovered.value {
            let mut ranges: Vec<_> =
                leaves.iter().map(|it| it.range.clone()).chain(dropped.clone()).collect();
            ranges.retain(|range| !range.is_empty());
            ranges.sort_by_key(|range| range.start);
            assert!(ranges.is_sorted_by(|a, b| a.end <= b.start), "text is used twice: {ranges:?}");
            assert!(ranges.iter().all(|range| text.get(range.clone()).is_some()));
        }
        recovered
    }

    /// Whether the plain parser accepts the tokens of `account`. It cannot be given `error`.
    pub fn accepts(&self, account: &Account) -> Option<bool> {
        account.leaves.iter().all(|it| it.token.terminal() != TerminalId::ERROR).then_some(())?;
        let mut parser = self.language.event_parser(Start::default()).with_max_depth(usize::MAX);
        Some(account.leaves.iter().all(|it| parser.push(it.token).is_ok()) && parser.is_complete())
    }
}

impl Table for Counted<'_> {
    fn cell(&self, array: Array, index: usize) -> usize {
        self.reads.set(self.reads.get() + 1);
        self.language.tables().cell(array, index)
    }

    fn count(&self, array: Array) -> usize {
        self.language.tables().count(array)
    }

    fn terminal_count(&self) -> usize {
        self.language.tables().terminal_count
    }

    fn first_immediate(&self) -> usize {
        self.language.tables().first_immediate
    }

    fn names(&self) -> &str {
        &self.language.tables().names
    }
}

/// A reference to the tables.
pub struct Handle<'l>(&'l Counted<'l>);

impl<'l> Deref for Handle<'l> {
    type Target = Counted<'l>;

    fn deref(&self) -> &Counted<'l> {
        self.0
    }
}

impl KeepTable for Handle<'_> {
    fn keep(&self) -> KeptTable {
        <&OwnedTables>::keep(&self.0.language.tables())
    }
}

/// A token with its value.
pub struct Made {
    token: Token,
    _tally: Rc<()>,
}

/// A token that was shifted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leaf {
    /// Its terminal, with what it brings.
    pub token: Token,
    /// That of `error` is made empty, since its text is among what was dropped.
    pub range: Range<usize>,
}

/// What became of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Account {
    /// The tokens of the tree.
    pub leaves: Vec<Leaf>,
    /// The tokens that were popped or deleted, and the text that did not lex.
    pub dropped: Vec<Range<usize>>,
}

struct Value {
    symbol: usize,
    range: Range<usize>,
    leaves: Vec<Leaf>,
}

/// The values on the stack. Each change to them is checked against the grammar.
pub struct Books<'l> {
    tables: &'l Counted<'l>,
    stack: Vec<Value>,
    dropped: Vec<Range<usize>>,
    forks: Forks<Made>,
}

impl Books<'_> {
    fn push(&mut self, value: Value) {
        let end = self.stack.last().map_or(0, |under| under.range.end);
        assert!(end <= value.range.start, "{:?} overlaps what is before it", value.range);
        self.stack.push(value);
    }
}

impl<'l> Values for Books<'l> {
    type Table = Counted<'l>;
    type TableRef = Handle<'l>;
    type Terminal = Made;
    const MAY_FORK: bool = true;

    fn table(&self) -> Handle<'l> {
        Handle(self.tables)
    }

    fn token(made: &Made) -> Token {
        made.token
    }

    fn shift(&mut self, Made { token, .. }: Made, range: Range<usize>) {
        let leaves = vec![Leaf { token, range: range.clone() }];
        self.push(Value { symbol: token.terminal().index(), range, leaves });
    }

    fn shift_error(&mut self, range: Range<usize>) {
        let token = Token::new(TerminalId::ERROR);
        let leaves = vec![Leaf { token, range: range.start..range.start }];
        self.push(Value { symbol: TerminalId::ERROR.index(), range, leaves });
    }

    fn pass_over(&mut self, _terminal: Option<TerminalId>, range: Range<usize>) {
        self.dropped.push(range);
    }

    fn discard(&mut self, symbol: usize) {
        let value = self.stack.pop().unwrap();
        assert_eq!(value.symbol, symbol, "a value is dropped as another symbol's");
        self.dropped.extend(value.leaves.into_iter().map(|leaf| leaf.range));
    }

    fn clear(&mut self) {
        self.stack.clear();
    }

    fn forks(&self) -> Option<&Forks<Made>> {
        Some(&self.forks)
    }

    fn forks_mut(&mut self) -> Option<&mut Forks<Made>> {
        Some(&mut self.forks)
    }
}

impl Reduce for Books<'_> {
    type Actions = ();
    type Error = ParseError;

    fn reduce(&mut self, reduction: Reduction<'_>, (): &mut ()) -> Result<Shape, ParseError> {
        let (tables, production) = (self.tables.language.tables(), reduction.production());
        let cell = |array, index| tables.cell(array, index);
        let (length, range) = (cell(Array::Lengths, production), reduction.range());
        let mut leaves = Vec::new();
        for (index, mut child) in
            self.stack.split_off(self.stack.len() - length).into_iter().enumerate()
        {
            assert_eq!(
                child.symbol,
                cell(Array::Symbols, cell(Array::SymbolStarts, production) + index)
            );
            assert_eq!(child.range, reduction.range_of(index..index + 1));
            let is_inside = range.start <= child.range.start && child.range.end <= range.end;
            assert!(is_inside || child.leaves.is_empty(), "{:?} is outside {range:?}", child.range);
            if leaves.is_empty() { leaves = child.leaves } else { leaves.append(&mut child.leaves) }
        }
        let symbol = tables.terminal_count + cell(Array::Rules, production);
        self.push(Value { symbol, range, leaves });
        Ok(Shape::new(length, symbol))
    }

    fn missing(terminal: TerminalId, (): &mut ()) -> Option<Made> {
        Some(Made { token: Token::new(terminal), _tally: Rc::default() })
    }
}

impl<'t, 'l> FromText<'t> for Books<'l> {
    type Kind = TerminalId;
    type Dfa = LoadedDfa<'l>;

    fn dfa(&self) -> LoadedDfa<'l> {
        self.tables.language.dfa()
    }

    /// The operators of [`featured`](crate::featured) grammars get one precedence of each kind.
    fn terminal(&self, lexeme: &Lexeme<'t, TerminalId>, (): &mut ()) -> Result<Made, ParseError> {
        let token = Token::new(lexeme.kind);
        let is_operator = self.tables.language.name(Symbol::Terminal(lexeme.kind)) == "OP";
        Ok(self.tables.token(match lexeme.text {
            "+" if is_operator => token.with_precedence(Precedence::Left(2)),
            "^" if is_operator => token.with_precedence(Precedence::Right(4)),
            _ if is_operator => token.with_precedence(Precedence::NonAssoc(1)),
            _ => token,
        }))
    }
}

/// The parser.
pub struct Bookkeeper<'l>(Driver<Books<'l>>);

impl<'l> PushParser for Bookkeeper<'l> {
    type Terminal = Made;
    type Actions = ();
    type Error = ParseError;
    type Output = Account;
    type Values = Books<'l>;

    fn driver(&mut self) -> &mut Driver<Books<'l>> {
        &mut self.0
    }

    fn output(books: &mut Books<'l>) -> Account {
        let leaves = books.stack.pop().unwrap().leaves;
        assert!(books.stack.is_empty(), "values are left on the stack");
        Account { leaves, dropped: std::mem::take(&mut books.dropped) }
    }
}
