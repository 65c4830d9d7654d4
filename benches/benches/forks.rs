//! Grammars that fork: what a fork costs, Bison's generalised parser, and the worst case.

use std::alloc::System;
use std::time::Instant;

use gazelle_benches::bison::Bison;
use gazelle_benches::derive::{self, sums::Plain};
use gazelle_benches::{Work, compare, figure, median, work};
use gazelle_gen::Compiled;
use gazelle_runtime::ErrorKind;
use gazelle_runtime::dynamic::{Start, Token};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

include!(concat!(env!("OUT_DIR"), "/forks.rs"));

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

type Parse = fn(&[u8]) -> Option<u64>;

const FILES: usize = 20;
const STATEMENTS_IN_A_FILE: usize = 500;

fn main() {
    let grammar = compiled("statements");
    let [never, rarely, often, always] =
        [usize::MAX, 100, 10, 1].map(|period| files(&grammar, &calls(period)));
    let contestants = vec![
        ("no fork met", parsing(statements::parse, &never)),
        ("no fork in the grammar", parsing(unforked::parse, &never)),
        ("1 statement in 100", parsing(statements::parse, &rarely)),
        ("1 statement in 10", parsing(statements::parse, &often)),
        ("every statement", parsing(statements::parse, &always)),
    ];
    compare("cost of forks", (tokens(&never), "token"), contestants);
    let [few, many] = [&often, &always].map(|files| {
        let region = Region::new(ALLOCATOR);
        statements::parse(&files[0]).unwrap();
        region.change().allocations + region.change().reallocations
    });
    figure("cost of forks", format_args!("{few} allocations for 50 forks, {many} for 500"));

    for (title, files) in [("no fork met", never), ("rare forks", rarely), ("long forks", always)] {
        against_bison(title, &grammar, statements::parse, &files);
    }
    let grammar = compiled("sections");
    against_bison("short forks", &grammar, sections::parse, &files(&grammar, &section_list()));

    worst_case();
    past_the_limit();
}

fn compiled(name: &str) -> Compiled {
    let path = derive::in_repository(&format!("benches/grammars/{name}.gzl"));
    derive::compile(&std::fs::read_to_string(path).unwrap())
}

/// Files of terminal numbers, each with the terminals that `text` names.
fn files(grammar: &Compiled, text: &str) -> Vec<Vec<u8>> {
    let language = grammar.language();
    let number = |name| u8::try_from(language.terminal(name).unwrap().index()).unwrap();
    vec![text.split_whitespace().map(number).collect(); FILES]
}

fn tokens(files: &[Vec<u8>]) -> usize {
    files.iter().map(Vec::len).sum()
}

/// Calls, of which every `period`th is of a function named `match`. Only those fork, and the number
/// of tokens and reductions stays the same.
fn calls(period: usize) -> String {
    const ARGUMENTS: [&str; 7] = [
        "NAME",
        "NAME DOT NAME",
        "NAME PLUS NUM STAR NAME",
        "NAME LP NAME COMMA NUM RP",
        "NUM",
        "LP NAME PLUS NAME RP STAR NUM",
        "NAME DOT NAME LP RP",
    ];
    const ENDINGS: [&str; 3] = ["", "DOT NAME IS NAME PLUS NUM", "DOT NAME LP NAME RP"];
    let statement = |number: usize| {
        let callee = if number.is_multiple_of(period) { "MATCH" } else { "NAME" };
        let (argument, ending) =
            (ARGUMENTS[number % ARGUMENTS.len()], ENDINGS[number % ENDINGS.len()]);
        format!("{callee} LP {argument} RP {ending} NEWLINE ")
    };
    (1..=STATEMENTS_IN_A_FILE).map(statement).collect()
}

fn section_list() -> String {
    let section = |number: usize| format!("NAME COLON {}", "NAME IS NUM ".repeat(1 + number % 5));
    (0..STATEMENTS_IN_A_FILE).map(section).collect()
}

fn parsing(parse: Parse, files: &[Vec<u8>]) -> Work<'_> {
    work(move || files.iter().map(|file| parse(file).unwrap()).sum())
}

fn against_bison(title: &str, grammar: &Compiled, parse: Parse, files: &[Vec<u8>]) {
    let bison = Bison::forking(&Plain::new(grammar.grammar()), files);
    let contestants = vec![("Gazelle", parsing(parse, files)), ("Bison", bison.work())];
    compare(title, (tokens(files), "token"), contestants);
}

const MOST_AMBIGUOUS: &str = "fork; start s; terminals { X } s = s s s => three | s s => two | X;";

/// The power of the length by which the time grows.
fn worst_case() {
    let language = derive::compile(MOST_AMBIGUOUS).language();
    let token = Token::new(language.terminal("X").unwrap());
    let seconds = |length: usize| {
        let once = |_| {
            let start = Instant::now();
            let mut parser = language.cst_parser(Start::default()).with_max_fork_size(usize::MAX);
            (0..length).for_each(|_| parser.push(token).unwrap());
            assert_eq!(parser.finish().unwrap().root().range(), 0..length);
            start.elapsed().as_secs_f64()
        };
        median((0..3).map(once).collect())
    };
    let times = [25, 50, 100].map(|length| (length, seconds(length)));
    for (&(_, half), &(length, whole)) in times.iter().zip(&times[1..]) {
        let (milliseconds, power) = (whole * 1e3, (whole / half).log2());
        figure(
            "worst case",
            format_args!("{length} tokens: {milliseconds:.1} ms, power {power:.1}"),
        );
    }
}

/// Forks that never end, with the default limit.
fn past_the_limit() {
    const UNDECIDED: &str = "start s; terminals { X, Y, Z }
        s = a Y | b Z; a = a X => more | X @fork => one; b = b X => more | X => one;";
    for (name, grammar) in [("two parses", UNDECIDED), ("the worst case", MOST_AMBIGUOUS)] {
        let language = derive::compile(grammar).language();
        let token = Token::new(language.terminal("X").unwrap());
        let (region, start) = (Region::new(ALLOCATOR), Instant::now());
        let mut parser = language.cst_parser(Start::default());
        let error = (0..10_000_000).try_for_each(|_| parser.push(token)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::ForkLimit);
        let (change, milliseconds) = (region.change(), start.elapsed().as_millis());
        let (held, at) =
            ((change.bytes_allocated - change.bytes_deallocated) >> 20, error.token_index());
        figure("fork limit", format_args!("{name}: token {at}, {milliseconds} ms, {held} MiB"));
    }
}
