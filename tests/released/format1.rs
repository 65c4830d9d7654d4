//! The runtime's hidden items, which checked-in modules use: each trait is implemented by hand here.

use std::fmt;
use std::ops::Range;

use gazelle_runtime::dynamic::{
    Language, LoadedLexer, LoadedTables, NodeName, NodeShape, ProductionId, Start,
};
use gazelle_runtime::format1::{
    self, Binding, BindingSource, Choice, Column, Detach, Driver, FromText, Kind,
};
use gazelle_runtime::format1::{
    LeapStore, Leaps, Lexer, Match, Move, Operators, Pending, Reduce, Reduction,
};
use gazelle_runtime::format1::{Stack, StateId, TerminalId, Token, Values, flags};
use gazelle_runtime::{Action, ErrorKind, FromNode, Ignore, Lexeme, Node, NodeMarker, ParseError};
use gazelle_runtime::{Precedence, PushParser, Recovering, Subtree};

#[path = "modules/calc/tables.rs.frozen"]
mod tables;

use tables::{production, symbol};

/// The terminals of `calc.gzl`, by their place in its declarations.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Declared(usize);

impl Kind for Declared {
    fn id(self) -> TerminalId {
        TerminalId::new(self.0 + 2)
    }

    fn from_id(id: TerminalId) -> Self {
        Self(id.index() - 2)
    }
}

/// Subtracts numbers, and notes the range of each difference and of its right operand.
#[derive(Clone, Debug)]
struct Numbers(Stack<i32>);

type Notes = Vec<[Range<usize>; 2]>;

static LEAPS: LeapStore<128> = LeapStore::new();

impl Values for Numbers {
    type Table = tables::Parser;
    type TableRef = &'static tables::Parser;
    type Terminal = (TerminalId, i32);

    fn table(&self) -> Self::TableRef {
        tables::PARSER
    }

    fn leaps<'a>(&self) -> Leaps<'a>
    where
        Self: 'a,
    {
        LEAPS.leaps()
    }

    fn token(terminal: &Self::Terminal) -> Token {
        Token::new(terminal.0)
    }

    fn shift(&mut self, (terminal, value): Self::Terminal, _: Range<usize>) {
        if terminal.index() == symbol::NUM {
            self.0.push(value);
        }
    }

    fn shift_error(&mut self, _: Range<usize>) {}

    fn discard(&mut self, number: usize) {
        if number == symbol::NUM || number == symbol::EXPR {
            self.0.discard();
        }
    }

    fn clear(&mut self) {
        self.0 = Stack::EMPTY;
    }
}

impl Reduce for Numbers {
    type Actions = Notes;
    type Error = ParseError;

    fn reduce(&mut self, reduction: Reduction<'_>, notes: &mut Notes) -> Result<bool, ParseError> {
        if reduction.production() == production::EXPR_BINARY {
            notes.push([reduction.range(), reduction.range_of(2..3)]);
            let (right, left) = (self.0.pop(), self.0.pop());
            if left < right {
                return Err(ParseError::custom("below zero", reduction.range()));
            }
            self.0.push(left - right);
        }
        Ok(reduction.production() <= production::EXPR_OPT_PRESENT)
    }

    fn missing(terminal: TerminalId, _: &mut Notes) -> Option<Self::Terminal> {
        (tables::PARSER.terminal_name(terminal) == "RP").then_some((terminal, 0))
    }
}

impl<'t> FromText<'t> for Numbers {
    type Kind = Declared;
    type Dfa = tables::Dfa;

    fn dfa(&self) -> tables::Dfa {
        tables::Dfa
    }

    fn terminal(
        &self,
        lexeme: &Lexeme<'t, Declared>,
        _: &mut Notes,
    ) -> Result<Self::Terminal, ParseError> {
        Ok((lexeme.kind.id(), lexeme.text.parse().unwrap_or(0)))
    }
}

struct Subtractor(Driver<Numbers>);

impl PushParser for Subtractor {
    type Terminal = (TerminalId, i32);
    type Actions = Notes;
    type Error = ParseError;
    type Output = i32;
    type Values = Numbers;

    fn driver(&mut self) -> &mut Driver<Numbers> {
        &mut self.0
    }

    fn output(values: &mut Numbers) -> i32 {
        values.0.pop()
    }
}

fn driver() -> Driver<Numbers> {
    Driver::new(Numbers(Stack::EMPTY), tables::start::EXPR)
}

#[test]
fn a_driver_runs_hand_written_values() {
    let (mut driver, mut notes) = (driver().with_max_depth(4), Notes::new());
    assert_eq!(driver.parse("10 - 3 - 2", &mut notes, Subtractor::output), Ok(5));
    assert_eq!(notes, [[0..6, 5..6], [0..10, 9..10]]);
    assert_eq!(
        driver.parse("((((1))))", &mut notes, Subtractor::output).unwrap_err().kind(),
        ErrorKind::DepthLimit
    );

    driver.reset();
    let seven = (Declared(0).id(), 7);
    assert!(driver.accepts(&seven) && !driver.is_complete());
    assert_eq!(driver.expected::<Declared>(), [0, 1, 6].map(Declared));
    driver.push(seven, driver.next_range(), &mut notes).unwrap();
    assert_eq!(
        (driver.next_range(), driver.is_complete(), driver.accepts(&seven)),
        (1..2, true, false)
    );
    assert_eq!(driver.clone().finish(&mut notes, Subtractor::output), Ok(7));

    Lexer::new(tables::Dfa, "- 8")
        .try_for_each(|lexeme| driver.push_lexeme(lexeme?, &mut notes))
        .unwrap();
    assert_eq!(driver.finish(&mut notes, Subtractor::output).unwrap_err().message(), "below zero");
    assert!(driver.is_failed());
    let error = driver.push(seven, 0..1, &mut notes).unwrap_err();
    assert_eq!(error.message(), "an action has failed; reset the parser before using it again");
}

#[test]
fn recovery_wraps_a_driver() {
    let recovered =
        Recovering::new(Subtractor(driver())).parse("(9 - 4", &mut Notes::new()).unwrap();
    assert_eq!((recovered.value, recovered.errors[0].description()), (Some(5), "inserted ')'"));
}

#[test]
fn the_lexer_runs_on_frozen_tables() {
    let mut lexer: Lexer<'_, TerminalId, _> = Lexer::new(tables::Dfa, "let ?? letter");
    assert_eq!(tables::PARSER.terminal_name(lexer.next().unwrap().unwrap().kind), "LET");
    assert_eq!((lexer.offset(), lexer.remainder()), (3, " ?? letter"));
    lexer.bump(3);
    let lexeme = lexer.next().unwrap().unwrap();
    assert_eq!(
        (Kind::id(lexeme.kind), lexeme.text),
        (Kind::from_id(TerminalId::new(symbol::NAME)), "letter")
    );
    let error = format1::without_pattern(&lexeme);
    assert_eq!(
        error.message(),
        "this terminal has no pattern, so its token must be pushed with its value"
    );
    assert_eq!((error.kind(), error.range()), (ErrorKind::InvalidText, 7..13));
}

#[test]
fn a_language_is_made_from_tables() {
    fn wide(column: &dyn Column) -> Vec<u32> {
        (0..column.count()).map(|index| column.at(index) as u32).collect()
    }
    macro_rules! widened {
        ($from:expr, $($column:ident)*) => {
            LoadedTables {
                terminal_count: $from.terminal_count,
                first_immediate: $from.first_immediate,
                names: $from.names.into(),
                $($column: wide(&$from.$column),)*
            }
        };
    }
    let mut parser = widened!(tables::PARSER,
        starts action_rows action_keys actions default_actions goto_rows goto_keys gotos usual_states usual_rows
        usual_actions rules lengths idle choices carried fallbacks name_starts symbol_flags brackets
        first_productions symbol_starts symbols item_starts items);
    parser.idle.clear();
    let format1::LexerTables { classes, start, looping, loops, first_closed, rows } =
        (*tables::Dfa).clone();
    let lexer = LoadedLexer { classes, start, looping, loops, first_closed, rows: wide(&rows) };
    let mut shapes = vec![Vec::new(); parser.rules.len()];
    shapes[production::EXPR_BINARY].push(NodeShape { name: 0, symbols: 0..3, nested: 0 });
    let names = vec![NodeName { rule: "expr".into(), label: "minus".into() }];
    let language = Language::new(parser, lexer, names, shapes);
    let tree = language.cst_parser(language.start("expr").unwrap()).parse("1 - 2 - 3").unwrap();
    assert_eq!(tree.to_string(), "(expr.minus (expr.minus NUM MINUS NUM) MINUS NUM)");
    assert_eq!(language.start("program"), Some(Start::default()));
}

#[test]
fn the_numbers_in_tables_keep_their_meaning() {
    let (production, state) = (ProductionId::new(3), StateId::new(4));
    let moves = [
        Move::Reduce(production),
        Move::Shift(state),
        Move::Accept,
        Move::Refuse,
        Move::NonAssociative,
        Move::Choose(2),
    ];
    assert_eq!(moves.map(|step| step.encode(10, 20)), [3, 14, 30, 31, 32, 35]);
    assert_eq!(
        [Match::None, Match::Skip, Match::Terminal(TerminalId::new(9))].map(Match::encode),
        [0, 1, 9]
    );
    let bindings =
        [Precedence::Left(2), Precedence::Right(2), Precedence::NonAssoc(2)].map(Binding::of);
    assert_eq!(bindings.map(|binding| BindingSource::Fixed(binding).encode()), [34, 36, 38]);
    assert_eq!(
        (BindingSource::NONE.encode(), BindingSource::NONE),
        (0, BindingSource::Fixed(Binding::default()))
    );
    let terminal = Some(Binding::level_only(1));
    assert_eq!(
        Choice {
            shift: state,
            reduce: production,
            production: BindingSource::Carrier(2),
            terminal
        }
        .encode(),
        [4, 3, 5, 12]
    );
    assert_eq!([flags::NULLABLE, flags::HELPER, flags::BRINGS_BINDING, flags::USED], [1, 2, 4, 8]);
    assert!([1, 100, 1 << 20].into_iter().all(|states| Leaps::slots_for(states).is_power_of_two()));
}

#[test]
fn columns_come_in_three_widths() {
    struct Doubles;
    impl Column for Doubles {
        fn at(&self, index: usize) -> usize {
            2 * index
        }

        fn count(&self) -> usize {
            2
        }
    }
    fn last(column: impl Column) -> usize {
        column.at(column.count() - 1)
    }
    let lasts = [
        last(&[1u8, 200][..]),
        last(&[300u16][..]),
        last(&[70_000u32][..]),
        last(vec![5u32]),
        last(Doubles),
    ];
    assert_eq!(lasts, [200, 300, 70_000, 5, 2]);
}

#[test]
fn stacks_keep_values_lists_and_counts() {
    let mut lists: Stack<format1::Vec<char>> = Stack::EMPTY;
    lists.begin('a');
    lists.push(vec!['x']);
    lists.begin('b');
    lists.append('c');
    assert_eq!(lists.pop(), ['b', 'c']);
    lists.discard();
    lists.append('d');
    assert_eq!(lists.pop(), ['a', 'd']);
    let mut counts = Stack::EMPTY;
    counts.push(1);
    counts.increment();
    assert_eq!(counts.pop(), 2);
    assert_eq!(
        Operators::new(|text| Precedence::Left(text.len() as u8)).precedence("<<"),
        Precedence::Left(2)
    );
}

/// A node as a generated module would have it, written without the macros.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Link(&'static str, Option<Subtree<Link>>);

impl NodeMarker for Link {}

impl Detach for Link {
    fn detach<'a>(&mut self, pending: &mut Pending<'a>)
    where
        Self: 'a,
    {
        self.1.detach(pending);
    }
}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        format1::debug_variant(f, "Link", &[&self.0, &self.1])
    }
}

#[test]
fn a_subtree_acts_as_its_node_and_drops_without_recursion() {
    fn detaches<T: Detach>() {}
    detaches::<(
        &str,
        bool,
        usize,
        Vec<bool>,
        Option<bool>,
        (bool, bool),
        (bool, bool, bool),
        bool,
        bool,
        bool,
        bool,
        bool,
    )>();
    let chain = |length| {
        (0..length).fold(Link("end", None), |next, _| Link("on", Some(Subtree::new(next))))
    };
    let short = Subtree::new(chain(1));
    assert_eq!(format!("{short:?}"), r#"Link("on", Some(Link("end", None)))"#);
    assert_eq!((short.0, short.as_ref()), ("on", &short.clone().into_inner()));
    drop(chain(200_000));
}

#[test]
fn nodes_become_values_with_or_without_an_action() {
    struct Keep<Output>(Option<Output>);
    struct Count;
    struct Name(&'static str);
    impl<Output> Node<Keep<Output>> for Link {
        type Output = Output;
        type Error = ();
    }
    impl Node<Count> for Link {
        type Output = usize;
        type Error = ();
    }
    impl Action<Link> for Count {
        fn build(&mut self, node: Link) -> Result<usize, ()> {
            Ok(node.0.len())
        }
    }
    impl<A> FromNode<Link, A> for Name {
        fn from_node(node: Link) -> Self {
            Self(node.0)
        }
    }
    let link = || Link("one", None);
    assert_eq!(Count.build(link()), Ok(3));
    assert_eq!(Keep::<Link>(None).build(link()), Ok(link()));
    assert_eq!(Keep::<Box<Link>>(None).build(link()), Ok(Box::new(link())));
    assert_eq!(Keep::<Subtree<Link>>(None).build(link()), Ok(Subtree::new(link())));
    assert_eq!(Keep::<Ignore>(None).build(link()), Ok(Ignore));
    assert_eq!(Keep::<Name>(None).build(link()).map(|name| name.0), Ok("one"));
    assert_eq!(size_of::<Ignore>(), 0);
}
