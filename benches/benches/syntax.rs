//! Syntax trees and reparsing beside tree-sitter, on Python and JSON.

use std::alloc::System;
use std::hint::black_box;

use gazelle_benches::{compare, figure, inputs, work};
use gazelle_syntax::{Edit, Encoding, Grammar, Kind, LineIndex, Tree};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

mod json {
    include!(concat!(env!("OUT_DIR"), "/json_syntax.rs"));
}

/// One language in both tools.
struct Pair<G> {
    name: &'static str,
    parse: fn(&str) -> Tree<G>,
    reparse: fn(&Tree<G>, &str, Edit) -> Tree<G>,
    peer: tree_sitter::Language,
    /// The terminal inside whose tokens a letter is typed.
    word: &'static str,
}

/// The bytes of memory that the process has in use. This sees what tree-sitter's C code allocates.
fn resident() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").expect("this needs Linux");
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    1024 * line.trim().trim_end_matches("kB").trim().parse::<usize>().unwrap()
}

/// The bytes that Rust code has allocated and not freed.
fn allocated() -> isize {
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated as isize - stats.bytes_deallocated as isize
}

impl<G: Grammar> Pair<G> {
    fn peer_parser(&self) -> tree_sitter::Parser {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&self.peer).unwrap();
        parser
    }

    /// Returns the trees. Memory that was freed would be used again, and so not be counted.
    fn memory(&self, text: &str) -> impl Sized + use<G> {
        let (copies, mut peer, before) = (10_000_000 / text.len(), self.peer_parser(), resident());
        let ours: Vec<_> = (0..copies).map(|_| (self.parse)(text)).collect();
        let between = resident();
        let theirs: Vec<_> = (0..copies).map(|_| peer.parse(text, None).unwrap()).collect();
        let [own, other] = [between - before, resident() - between]
            .map(|bytes| bytes as f64 / (copies * text.len()) as f64);
        let title = format!("memory {}", self.name);
        figure(&title, format_args!("Gazelle: {own:.1} bytes for each byte of text"));
        figure(&title, format_args!("tree-sitter: {other:.1}, {:.2} times Gazelle", other / own));
        (ours, theirs)
    }

    /// Builds a tree and drops it, and then visits each node of one and asks for its range.
    fn fresh(&self, text: &str) {
        let mut peer = self.peer_parser();
        let (ours, theirs) = ((self.parse)(text), peer.parse(text, None).unwrap());
        assert!(ours.errors().is_empty() && !theirs.root_node().has_error());
        let contestants = vec![
            ("Gazelle", work(|| (self.parse)(text).errors().len() as u64)),
            (
                "tree-sitter",
                work(|| peer.parse(text, None).unwrap().root_node().has_error().into()),
            ),
        ];
        compare(&format!("fresh {}", self.name), (text.len(), "byte"), contestants);

        let walk_peer = || {
            let (mut cursor, mut end) = (theirs.walk(), 0);
            loop {
                end = end.max(black_box(cursor.node().byte_range()).end);
                if !cursor.goto_first_child() {
                    while !cursor.goto_next_sibling() {
                        if !cursor.goto_parent() {
                            return end as u64;
                        }
                    }
                }
            }
        };
        let walk =
            || ours.root().preorder().map(|it| black_box(it.range()).end).max().unwrap() as u64;
        let contestants = vec![("Gazelle", work(walk)), ("tree-sitter", work(walk_peer))];
        compare(&format!("walk {}", self.name), (text.len(), "byte"), contestants);
    }

    /// Offsets inside words, spread evenly over the text.
    fn places(&self, tree: &Tree<G>, count: usize) -> Vec<usize> {
        let words = tree.root().tokens().filter(|it| {
            matches!(it.kind(), Kind::Token(_))
                && it.kind_name() == Some(self.word)
                && it.range().len() > 3
        });
        let all: Vec<usize> = words.map(|word| word.range().start + 1).collect();
        (0..count).map(|index| all[(2 * index + 1) * all.len() / (2 * count)]).collect()
    }

    /// Types `typed` at each of some places of one text, reparses, and drops the new tree.
    fn typing(&self, text: &str, typed: char) {
        let (mut peer, lines) = (self.peer_parser(), LineIndex::new(text));
        let (ours, theirs) = ((self.parse)(text), peer.parse(text, None).unwrap());
        let edited = |at: usize| (at, format!("{}{typed}{}", &text[..at], &text[at..]));
        let edits: Vec<(usize, String)> = self.places(&ours, 20).into_iter().map(edited).collect();
        let reparse = |(at, text): &(usize, String)| {
            (self.reparse)(&ours, text, Edit::new(*at..*at, 1)).root().range().end as u64
        };
        let mut reparse_peer = |&(at, ref text): &(usize, String)| {
            let place = lines.position(at, Encoding::Utf8);
            let point = |offset| tree_sitter::Point::new(place.line, place.column + offset);
            let mut old = theirs.clone();
            old.edit(&tree_sitter::InputEdit {
                start_byte: at,
                old_end_byte: at,
                new_end_byte: at + 1,
                start_position: point(0),
                old_end_position: point(0),
                new_end_position: point(1),
            });
            peer.parse(text, Some(&old)).unwrap().root_node().end_byte() as u64
        };
        let contestants = vec![
            ("Gazelle", work(|| edits.iter().map(reparse).sum())),
            ("tree-sitter", work(|| edits.iter().map(&mut reparse_peer).sum())),
        ];
        let title = format!("typing {typed:?} in {} KB of {}", text.len() / 1000, self.name);
        compare(&title, (edits.len(), "key"), contestants);
    }

    /// Types and deletes at random, and keeps only the latest tree.
    fn growth(&self, text: &str) {
        const EDITS: usize = 100_000;
        let (mut text, mut rng) = (format!("{text} "), inputs::Rng(1));
        text.pop();
        let mut tree = (self.parse)(&text);
        let (places, mut held) = (self.places(&tree, 5000), vec![0; 3]);
        held[0] = allocated();
        for round in 1..=EDITS / 2 {
            let at = places[rng.below(places.len())];
            text.insert(at, if round % 50 == 0 { '"' } else { 'x' });
            tree = (self.reparse)(&tree, &text, Edit::new(at..at, 1));
            text.remove(at);
            tree = (self.reparse)(&tree, &text, Edit::new(at..at + 1, 0));
            if round % (EDITS / 4) == 0 {
                held[round / (EDITS / 4)] = allocated();
            }
        }
        assert!(tree == (self.parse)(&text));
        drop(tree);
        let [fresh, half, all] = [0, 1, 2].map(|index| (held[index] - allocated()) / 1024);
        let title = format!("growth {}", self.name);
        figure(
            &title,
            format_args!("{fresh} KiB fresh, {half} halfway, {all} after {EDITS} edits"),
        );
    }
}

fn main() {
    use python_outline::grammar::syntax as python;

    let python = Pair {
        name: "Python",
        parse: |text| python::Parser::new().parse(text),
        reparse: |old, text, edit| python::Parser::new().reparse(old, text, edit),
        peer: tree_sitter_python::LANGUAGE.into(),
        word: "NAME",
    };
    let json = Pair {
        name: "JSON",
        parse: |text| json::syntax::Parser::new().parse(text),
        reparse: |old, text, edit| json::syntax::Parser::new().reparse(old, text, edit),
        peer: tree_sitter_json::LANGUAGE.into(),
        word: "STRING",
    };
    // `_pydecimal.py` is the one file of the library that has about 230 KB.
    let library = inputs::python_library();
    let source = library.iter().find(|it| it.contains("class Decimal(object):")).unwrap();
    let records = inputs::json(1_300_000);

    drop((python.memory(source), json.memory(&records)));
    python.fresh(source);
    json.fresh(&records);
    python.typing(source, 'x');
    python.typing(&source.repeat(10), 'x');
    python.typing(source, '(');
    json.typing(&records, 'x');
    python.growth(source);
}
