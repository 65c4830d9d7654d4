//! Time and allocation as the input grows, and under recovery from garbage.

use std::alloc::System;
use std::time::Instant;

use gazelle_benches::inputs::{self, Rng};
use gazelle_benches::{figure, median};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

include!(concat!(env!("OUT_DIR"), "/json.rs"));

fn main() {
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
