//! Bison's C parser, as a program of its own that times itself.

use std::{fs, process::Command, time::Duration};

use tempfile::TempDir;

use crate::derive::sums::Plain;
use crate::{Work, run};

const PROLOGUE: &str = r#"%define api.value.type {unsigned long}
%define api.token.raw
%{
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
static unsigned char tokens[1 << 24], *next;
static unsigned long result;
static int yylex(void) { return *next++; }
static void yyerror(const char *message) { fputs(message, stderr); exit(1); }
%}
"#;

const MAIN: &str = r#"%%
int main(int count, char **arguments) {
    unsigned char *end = tokens + fread(tokens, 1, sizeof tokens, fopen("tokens", "rb"));
    unsigned long checksum = 0;
    struct timespec from, to;
    int rounds = atoi(arguments[1]);
    clock_gettime(CLOCK_MONOTONIC, &to);
    /* Round 0 warms the caches, as the others' are. It is timed only if it is the only one. */
    for (int round = 0; round <= rounds; round++) {
        if (round <= 1) clock_gettime(CLOCK_MONOTONIC, &from);
        for (checksum = 0, next = tokens; next < end; checksum += result) yyparse();
    }
    clock_gettime(CLOCK_MONOTONIC, &to);
    printf("%ld %lu", (to.tv_sec - from.tv_sec) * 1000000000 + to.tv_nsec - from.tv_nsec, checksum);
}
"#;

/// A compiled parser with its input.
pub struct Bison(TempDir);

impl Bison {
    /// With `exact`, errors are as exact as Gazelle's, by lookahead correction.
    pub fn new(grammar: &Plain, files: &[Vec<u8>], exact: bool) -> Self {
        Self::with(if exact { "%define parse.lac full\n" } else { "" }, grammar, files)
    }

    /// Bison's generalised parser, which forks in every conflict.
    pub fn forking(grammar: &Plain, files: &[Vec<u8>]) -> Self {
        Self::with("%glr-parser\n", grammar, files)
    }

    fn with(directives: &str, grammar: &Plain, files: &[Vec<u8>]) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(
            folder.path().join("g.y"),
            format!("{directives}{PROLOGUE}{}{MAIN}", grammar.yacc(true)),
        )
        .unwrap();
        // Bison has one more terminal of its own before the declared ones, and ends an input with 0.
        let tokens: Vec<u8> =
            files.iter().flat_map(|file| file.iter().map(|id| id + 1).chain([0])).collect();
        fs::write(folder.path().join("tokens"), tokens).unwrap();
        run(Command::new("bison").args(["-o", "g.c", "g.y"]).current_dir(&folder));
        run(Command::new("gcc").args(["-O2", "-o", "parser", "g.c"]).current_dir(&folder));
        Self(folder)
    }

    /// Parsing all the files. Asked to do that 0 times, it does it once, with cold caches.
    pub fn work(&self) -> Work<'_> {
        Box::new(|times| {
            let printed = run(Command::new(self.0.path().join("parser"))
                .arg(times.to_string())
                .current_dir(&self.0))
            .1;
            let (nanoseconds, checksum) = printed.split_once(' ').unwrap();
            (Duration::from_nanos(nanoseconds.parse().unwrap()), checksum.parse().unwrap())
        })
    }

    /// The bytes of the tables in the program.
    pub fn table_bytes(&self) -> usize {
        let symbols = run(Command::new("nm").args(["-S", "parser"]).current_dir(&self.0)).1;
        let tables = symbols.lines().filter(|line| line.contains(" r yy"));
        tables.map(|line| usize::from_str_radix(line.split(' ').nth(1).unwrap(), 16).unwrap()).sum()
    }
}
