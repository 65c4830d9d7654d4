//! Runs flex, and the lexers that it writes.

use std::path::Path;
use std::{fs, process::Command};

/// Ends the tokens where flex gives up, since `yy_pop_state` has nothing to pop.
pub const UNDERFLOW: &str = "underflow";

/// Includes the lexer, and prints the tokens of each of its arguments. The tokens are those of
/// [`crate::GRAMMAR`]. A token ends in the byte 1, and a text in the byte 2.
const DRIVER: &str = r#"
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
enum { END, A = 258, B, C, D };
static jmp_buf stop;
static int yylval;
#define ECHO
#define YY_FATAL_ERROR(message) longjmp(stop, strstr(message, "underflow") ? 2 : 1)
#include "lex.yy.c"
int yywrap(void) { return 1; }
int main(int count, char **texts) {
    static int index, token;
    for (index = 1; index < count; index++) {
        yy_scan_string(texts[index]);
        switch (setjmp(stop)) {
        case 0:
            while ((token = yylex()) != END) {
                if (token >= A) printf("%c:%s\1", token - A + 'A', yytext);
                else if (token == '+') printf("PLUS:%s\1", yytext);
                else if (token == '-') printf("MINUS:%s\1", yytext);
                else longjmp(stop, 1);
            }
            break;
        case 1: printf("error\1"); break;
        case 2: printf("underflow\1"); break;
        }
        putchar(2);
        yylex_destroy();
    }
    return 0;
}
"#;

pub fn run(folder: &Path, program: impl AsRef<Path>, arguments: &[&str]) -> String {
    let program = program.as_ref();
    let output = Command::new(program).args(arguments).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program:?}: {error}"));
    assert!(output.status.success(), "{program:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}

/// The tokens of each text, in the form of [`crate::Lexer::tokens`].
pub fn tokens(lexer: &str, texts: &[&str]) -> Vec<Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("g.l"), format!("{lexer}\n")).unwrap();
    fs::write(folder.join("main.c"), DRIVER).unwrap();
    run(folder, "flex", &["g.l"]);
    run(folder, "gcc", &["-w", "-o", "lexer", "main.c"]);
    let output = run(folder, folder.join("lexer"), texts);
    let tokens = |text: &str| text.split_terminator('\x01').map(String::from).collect();
    output.split_terminator('\x02').map(tokens).collect()
}
