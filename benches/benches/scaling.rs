//! Time and allocation as the input grows, in streams, and under recovery from garbage.

use std::alloc::System;
use std::time::Instant;

use gazelle_benches::inputs::{self, Rng};
use gazelle_benches::{figure, median};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

include!(concat!(env!("OUT_DIR"), "/json.rs"));

mod features {
    include!(concat!(env!("OUT_DIR"), "/features.rs"));
}

/// For each feature of the lexer, a piece of text that is as hard for it as any.
const HARD_TEXTS: [(&str, &str); 8] = [
    ("a refused contextual pattern on one line", "q "),
    ("a fallback over a deep stack", "then "),
    ("contextual `>>`", "a >> (>>)\n"),
    ("lookahead and anchors", "1..2 3.\n%a\n"),
    ("`until` on one line", "a --[b] r#\"c\"# "),
    ("`nested`", "a /* /* b */ */\n"),
    ("modes", "\"a(b \"c\")\"\n"),
    ("`layout`", "a:\n b:\n  (c\nd)\n\n"),
];

fn lexer_features() {
    use features::parser::{Parser, Recognize};

    for (feature, piece) in HARD_TEXTS {
        let [small, large] = [1 << 20, 10 << 20].map(|bytes| {
            let text = piece.repeat(bytes / piece.len());
            let mut parser = Parser::new().with_max_depth(usize::MAX);
            let time = |_| {
                let start = Instant::now();
                parser.parse(&text, &mut Recognize).unwrap();
                start.elapsed().as_secs_f64() * 1e9 / text.len() as f64
            };
            median((0..3).map(time).collect())
        });
        figure(
            "scaling",
            format_args!("{feature}: {small:.1} ns a byte in 1 MB, {large:.1} in 10 MB"),
        );
    }
}

fn gigabyte_stream() {
    use features::parser::{Parser, Recognize};

    // Pieces of a prime length end at every place in a line.
    let lines = "name 12 \"some (text) é\":\n    r#\"raw\"# /* note */ (1..2)\n".repeat(20_000);
    let (mut stream, mut fed, mut peak) = (Parser::new().stream(), 0, 0);
    let (start, region) = (Instant::now(), Region::new(ALLOCATOR));
    while fed < 1 << 30 {
        for piece in lines.as_bytes().chunks(8191) {
            stream.feed(piece, &mut Recognize).unwrap();
            let change = region.change();
            peak = peak.max(change.bytes_allocated.saturating_sub(change.bytes_deallocated));
        }
        fed += lines.len();
    }
    stream.finish(&mut Recognize).unwrap();
    let each = start.elapsed().as_secs_f64() * 1e9 / fed as f64;
    figure(
        "scaling",
        format_args!("a stream of 1 GB: {each:.1} ns a byte, {} KiB held at most", peak >> 10),
    );
    assert!(peak < 1 << 20);
}

fn main() {
    lexer_features();
    gigabyte_stream();

    let mut json = parser::Parser::new();
    json.parse(&inputs::json(1 << 20), &mut parser::Recognize).unwrap();
    for megabytes in [1, 10, 100] {
        let text = inputs::json(megabytes << 20);
        let (tokens, mut times) = (parser::Lexer::new(&text).count(), Vec::with_capacity(5));
        let region = Region::new(ALLOCATOR);
        for _ in 0..5 {
            let start = Instant::now();
            json.parse(&text, &mut parser::Recognize).unwrap();
            times.push(start.elapsed().as_secs_f64() * 1e9 / tokens as f64);
        }
        let allocations = region.change().allocations + region.change().reallocations;
        figure(
            "scaling",
            format_args!(
                "{megabytes} MB of JSON, reused parser: {:.2} ns a token, {allocations} allocations",
                median(times)
            ),
        );
        assert_eq!(allocations, 0);
    }

    for count in [100_000, 1_000_000] {
        let (mut rng, mut recovering, mut peak) = (Rng(1), parser::Parser::new().recovering(), 0);
        let (start, region) = (Instant::now(), Region::new(ALLOCATOR));
        for _ in 0..count {
            let kind = parser::TerminalKind::ALL[rng.below(parser::TerminalKind::ALL.len())];
            recovering
                .push(
                    parser::Types::missing(&mut parser::Recognize, kind).unwrap(),
                    &mut parser::Recognize,
                )
                .unwrap();
            recovering.take_errors();
            peak = peak.max(
                region.change().bytes_allocated.saturating_sub(region.change().bytes_deallocated),
            );
        }
        assert!(recovering.finish(&mut parser::Recognize).unwrap().value.is_some());
        let each = start.elapsed().as_secs_f64() * 1e6 / f64::from(count);
        figure(
            "scaling",
            format_args!(
                "{count} random tokens under recovery: {each:.1} µs a token, {} KiB held at most",
                peak >> 10
            ),
        );
    }
}
