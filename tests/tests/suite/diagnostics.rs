//! Errors as the users of a language see them.

use std::fs;
use std::sync::LazyLock;

use gazelle_runtime::diagnostic::{Diagnostic, Label};
use gazelle_runtime::dynamic::{Language, Start};
use gazelle_runtime::{ErrorKind, Location, ParseError, RepairedError};
use gazelle_tests::random::Rng;
use gazelle_tests::{assert_snapshot, compile, root};

/// The languages that have a file of mistakes. It holds texts, each between a line of `=` and one
/// of `-`, with their messages after them.
static LANGUAGES: LazyLock<[(&str, Language); 4]> = LazyLock::new(|| {
    ["json", "toml", "lua", "python"].map(|name| {
        let grammar = fs::read_to_string(root().join(format!("grammars/{name}.gzl"))).unwrap();
        (name, compile(&grammar).language())
    })
});

const SUMS: &str = r#"
    start program;
    terminals {
        NAME = /[a-z]+/, NUM = /[0-9]+/, STRING = /"[^"\n]*"/, LET = "let", EQ = "=", PLUS = "+",
        MINUS = "-", STAR = "*", LP = "(", RP = ")", LB = "[", RB = "]", COMMA = ",", SEMI = ";",
    }
    skip /[ \t\r\n]+/;
    precedence { left "+", "-"; left "*"; }
    program = stmt*;
    stmt = "let"? NAME "=" expr ";";
    expr as "an expression" = expr "+" expr | expr "-" expr | expr "*" expr | NAME | NUM | STRING
         | "(" expr ")" => _ | "[" expr* % "," "]";
"#;

fn language(grammar: &str) -> Language {
    compile(grammar).language()
}

fn error(language: &Language, text: &str) -> ParseError {
    language.cst_parser(Start::default()).parse(text).err().unwrap_or_else(|| panic!("{text}"))
}

fn repaired(language: &Language, text: &str) -> Vec<RepairedError> {
    language.cst_parser(Start::default()).recovering().parse(text, &mut ()).unwrap().errors
}

fn shown(language: &Language, text: &str) -> String {
    error(language, text).diagnostic(text).render("input")
}

fn mistakes(name: &str) -> Vec<String> {
    let file = fs::read_to_string(root().join(format!("tests/fixtures/diagnostics/{name}.txt")));
    let text = |case: &str| case.split("-----\n").next().unwrap().into();
    file.unwrap().split("=====\n").skip(1).map(text).collect()
}

/// Each label, as the text that it marks and its remark.
fn labels<'a>(diagnostic: &'a Diagnostic<'_>, text: &'a str) -> Vec<(&'a str, &'a str)> {
    diagnostic.labels.iter().map(|label| (&text[label.range.clone()], &*label.message)).collect()
}

#[test]
fn ordinary_mistakes() {
    for (name, language) in &*LANGUAGES {
        let case = |text: &String| format!("=====\n{text}-----\n{}\n", shown(language, text));
        let path = root().join(format!("tests/fixtures/diagnostics/{name}.txt"));
        assert_snapshot(&path, &mistakes(name).iter().map(case).collect::<String>());
    }
}

#[test]
fn a_wrong_bracket_is_shown_with_its_opener_with_and_without_recovery() {
    let (language, text) = (language(SUMS), "x = (2 + 3];");
    let expected = "\
error: expected ')' or an operator, found ']'
 --> input:1:11
  |
1 | x = (2 + 3];
  |     -     ^ replace this with ')'
  |     |
  |     opened here";
    assert_eq!(shown(&language, text), expected);
    assert_eq!(repaired(&language, text)[0].diagnostic(text).render("input"), expected);
}

#[test]
fn terminals_with_one_display_name_are_named_once() {
    let language = language(
        r#"start s; terminals { INT as "a number" = /[0-9]+/, HEX as "a number" = /#[0-9]+/, X = "(" }
           s = "(" INT | "(" HEX;"#,
    );
    assert_eq!(error(&language, "((").diagnostic("((").title, "expected a number, found '('");
    assert_eq!(error(&language, "(?").diagnostic("(?").title, "expected a number, found '?'");
}

#[test]
fn a_keyword_is_suggested_only_where_it_fits() {
    let language = language(SUMS);
    for typed in ["lte", "le", "lett", "lat"] {
        let text = format!("{typed} x = 1;");
        let diagnostic = error(&language, &text).diagnostic(&text);
        assert_eq!(labels(&diagnostic, &text), [("x", ""), (typed, "did you mean `let`?")]);
    }
    for text in ["x = lte y;", "x = 1 lte;", "latte x = 1;"] {
        assert!(!shown(&language, text).contains("did you mean"), "{text}");
    }
}

#[test]
fn a_string_is_not_closed_at_any_kind_of_line_end() {
    let language = language(SUMS);
    for end in ["", "\ny = 1;", "\r\ny = 1;"] {
        let text = format!("x = \"pay 5, or 6;{end}");
        let recovering = repaired(&language, &text);
        for diagnostic in
            [error(&language, &text).diagnostic(&text), recovering[0].diagnostic(&text)]
        {
            assert_eq!(diagnostic.title, "this string is not closed");
            assert_eq!(&text[diagnostic.labels[0].range.clone()], "\"pay 5, or 6;");
        }
    }
}

#[test]
fn inside_a_fork_what_any_parse_takes_is_expected() {
    let language = language(
        r#"start s;
           terminals { NAME = /[a-z]+/, LP = "(", RP = ")", COLON = ":", SEMI = ";", THEN = "then" }
           skip " ";
           s = callee "(" NAME ")" ";" | subject "(" NAME ")" ":" | subject "(" NAME ")" "then";
           callee = NAME @fork;
           subject = NAME;"#,
    );
    for (text, found) in [("f (x) y", "'y'"), ("f (x) ?", "'?'"), ("f (x)", "the end of the input")]
    {
        let title = error(&language, text).diagnostic(text).title;
        assert!(title.ends_with(&format!(", found {found}")), "{title}");
        assert!(["';'", "':'", "'then'"].iter().all(|it| title.contains(it)), "{title}");
    }
    // The bracket and the keyword are held back, and only the second parse takes the keyword.
    assert_eq!(
        labels(&error(&language, "f (x").diagnostic("f (x"), "f (x")[1],
        ("(", "opened here")
    );
    assert!(shown(&language, "f (x) thne").contains("did you mean `then`?"));
}

#[test]
fn text_that_does_not_lex_on_a_deep_stack_says_all_that_was_expected() {
    let language = language(r#"start l; terminals { N = "1", SEMI = ";" } l = _ | N ";" l;"#);
    let text = "1;".repeat(100) + "?";
    let title = error(&language, &text).diagnostic(&text).title;
    assert_eq!(title, "expected '1' or the end of the input, found '?'");
}

#[test]
fn a_full_stack_is_blamed_on_right_recursion_but_not_for_nesting() {
    let header = r#"start l; terminals { N = "1", SEMI = ";", LP = "(", RP = ")" }"#;
    for (rules, item, is_recursion) in [
        (r#"l = _ | N ";" l;"#, "1;", true),
        (r#"l = N | N ";" l;"#, "1;", true),
        (r#"l = i l?; i = "(" N ")" ";";"#, "(1);", true),
        (r#"l = N rest; rest = _ | ";" l;"#, "1;", true),
        (r#"l = N (";" l)?;"#, "1;", true),
        (r#"l = N | "(" l ")";"#, "(", false),
        (r#"l = e*; e = N | "(" l ")";"#, "(", false),
    ] {
        let (language, text) = (language(&format!("{header} {rules}")), item.repeat(500));
        let error =
            language.cst_parser(Start::default()).with_max_depth(99).parse(&text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::DepthLimit);
        for message in [error.to_string(), error.diagnostic(&text).render("input")] {
            assert_eq!(message.contains("right-recursive"), is_recursion, "{rules}: {message}");
        }
    }
}

#[test]
fn a_bracket_that_recovery_has_inserted_is_never_pointed_at() {
    let language = language(
        r#"start e; terminals { N = /[0-9]/, F = "f", LP = "(", RP = ")", COMMA = "," } skip " ";
           e = N | "f" "(" e % "," ")";"#,
    );
    for text in ["f 1, 2, 3", "f 1, 2, 3, 4, 5, f(6)", "f(f 1, 2, 3, 4, 5"] {
        for repaired in repaired(&language, text) {
            assert!(repaired.error().unclosed().is_none_or(|range| &text[range] == "("), "{text}");
            let diagnostic = repaired.diagnostic(text);
            let mut openers =
                labels(&diagnostic, text).into_iter().filter(|it| it.1 == "opened here");
            assert!(openers.all(|(marked, _)| marked == "("), "{diagnostic:?}");
        }
    }
}

#[test]
fn the_caret_is_under_the_token_in_any_script() {
    let language = language(SUMS);
    // The widths are those that Unicode's tables give.
    for (content, columns) in
        [("✅✅✅", 6), ("ที่นี่", 2), ("नमस्ते", 4), ("日本", 4), ("e\u{301}", 1), ("❤\u{fe0f}", 2)]
    {
        let text = format!("x = \"{content}\" ?");
        let error = error(&language, &text);
        for message in [error.diagnostic(&text).render("f"), error.report("f", &text).to_string()] {
            let marks = message.lines().find(|line| line.contains('^')).unwrap();
            assert_eq!(marks.split_once("| ").unwrap().1.find('^'), Some(7 + columns), "{message}");
        }
    }
}

#[test]
fn what_cannot_be_seen_is_escaped_and_the_line_is_whole() {
    let language = language(SUMS);
    for hidden in ['\u{200b}', '\u{202e}', '\u{feff}', '\u{2066}', '\u{ad}', '\u{1b}', '\u{e0041}']
    {
        let (text, escape) = (format!("x = \"{hidden}\" + {hidden}1;"), hidden.escape_unicode());
        let error = error(&language, &text);
        assert_eq!(
            error.diagnostic(&text).title,
            format!("expected an expression, found '{escape}'")
        );
        let name = format!("f{hidden}");
        for message in
            [error.diagnostic(&text).render(&name), error.report(&name, &text).to_string()]
        {
            assert!(message.contains(&format!("| x = \"{escape}\" + {escape}1;\n")), "{message}");
            assert!(!message.contains(hidden), "{message}");
        }
    }
}

#[test]
fn the_grammar_s_view_uses_display_names_and_puts_the_dot_inside_sugar() {
    let language = language(
        r#"start call;
           terminals { N as "a number" = "1", LP = "(", RP = ")", COLON = ":", EQ = "=", F = "f" }
           call as "a call" = "f" "(" N (":" N "=" N)? ")";"#,
    );
    let shown = error(&language, "f(1:1)").to_string();
    assert!(shown.contains("\n  after: '(' number ':' number\n"), "{shown}");
    assert!(shown.contains("\n  in call: 'f' '(' number ':' number • '=' number ')'"), "{shown}");
}

#[test]
fn a_program_can_add_labels_anywhere() {
    let text = "a = 1\nb = 2\n\na = 3";
    let mut diagnostic = ParseError::custom("`a` is defined twice", 13..14).diagnostic(text);
    diagnostic.labels.extend([Label::new(0..1, "first here"), Label::new(90..99, "past the end")]);
    let expected = "\
error: `a` is defined twice
 --> f:4:1
  |
1 | a = 1
  | - first here
...
4 | a = 3
  | ^    - past the end";
    assert_eq!(diagnostic.render("f"), expected);
}

/// Checks each numbered line of a message against the text.
fn assert_sound(diagnostic: &Diagnostic<'_>, text: &str) {
    let message = diagnostic.render("f");
    assert!(
        diagnostic.labels.iter().all(|label| text.get(label.range.clone()).is_some()),
        "{message}"
    );
    assert_eq!(
        diagnostic.location(),
        Location::of(text, diagnostic.labels[0].range.start),
        "{message}"
    );
    assert!(!message.contains(['\u{202e}', '\u{1b}', '\r', '\t', '•']), "{message:?}");
    let numbers: Vec<usize> =
        message.lines().filter_map(|line| line.split_once(" |")?.0.trim().parse().ok()).collect();
    let lines = || diagnostic.labels.iter().map(|label| Location::of(text, label.range.start).line);
    assert!(lines().all(|line| numbers.contains(&line)), "{message}\n{text:?}");
    assert!(
        numbers.iter().all(|&number| lines().any(|line| line == number)),
        "{message}\n{text:?}"
    );
}

#[test]
fn distant_labels_have_their_own_lines() {
    let text =
        format!("\n\n[\n{}", "1 2,\r\n3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,\n".repeat(40));
    let errors = repaired(&LANGUAGES[0].1, &text);
    errors.iter().for_each(|error| assert_sound(&error.diagnostic(&text), &text));
    let last = errors.last().unwrap().report("f", &text).to_string();
    assert!(last.contains("\n    3 | [\n      | ^ this is still open"), "{last}");
}

#[test]
fn any_damaged_text_gets_a_sound_message() {
    const PIECES: [&str; 22] = [
        "\"", "'", "\\", "(", ")", "[", "]", "{", "}", "\n", "\r", "\n  ", "\t", "é", "✅",
        "\u{202e}", "\u{1b}", "=", ".", "1", " end ", "f\"",
    ];
    let mut rng = Rng(16);
    for (name, language) in &*LANGUAGES {
        let texts = mistakes(name);
        for round in 0..150 {
            let mut text = texts[rng.below(texts.len())].clone();
            for _ in 0..=rng.below(3) {
                let at = (0..=rng.below(text.len() + 1)).rfind(|&at| text.is_char_boundary(at));
                text.insert_str(at.unwrap(), PIECES[rng.below(PIECES.len())]);
            }
            let Err(error) = language.cst_parser(Start::default()).parse(&text) else { continue };
            assert_sound(&error.diagnostic(&text), &text);
            // Another text gives a poor message, but it has to give one.
            assert!(
                error.diagnostic(&texts[rng.below(texts.len())]).render("f").starts_with("error: ")
            );
            if round % 15 == 0 {
                repaired(language, &text)
                    .iter()
                    .for_each(|it| assert_sound(&it.diagnostic(&text), &text));
            }
        }
    }
}

#[test]
fn a_string_of_several_tokens_is_reported_at_its_opening_quote() {
    let language = language(
        r#"start s; terminals { N = "n", QUOTE = '"' -> push string } skip /\s+/;
        mode string { terminals { TEXT = /[^"]+/, QUOTE = '"' -> pop } }
        s = e*; e = N | QUOTE TEXT? QUOTE;"#,
    );
    let text = "n \"abc\ny\nz\n";
    let diagnostic = error(&language, text).diagnostic(text);
    assert_eq!(labels(&diagnostic, text), [("\"abc", "the closing '\"' is missing")]);
}

#[test]
fn no_use_of_a_template_is_named() {
    let language = language(
        r#"start s; terminals { NAME = /[a-z]+/, NUM = /[0-9]+/, L = "(", R = ")", COMMA = ",",
            PLUS = "+", MINUS = "-", BANG = "!", EQ = "=" } skip " ";
        s = NAME parens<atom* %% ","> | "=" tier<sign, atom> | "!" either<sign, atom> many<atom>;
        parens<X> = "(" X ")"; either<A, B> = A => a | B => b; many<X> = X+;
        tier<Op, Next> = tier<Op, Next> Op Next => binary | Next => next;
        sign = "+" | "-"; atom = NAME | NUM | parens<tier<sign, atom>>;"#,
    );
    for text in ["f", "f x", "f (", "f (1,", "=", "= 1 +", "= 1 1", "= (", "!", "! +", "! 1 )"] {
        let shown = shown(&language, text).replace("-->", "");
        assert!(!shown.contains(['<', '>', '%', '*']), "{shown}");
    }
}

#[test]
fn recovery_keeps_the_advice_to_call_a_function() {
    let (language, text) = (&LANGUAGES[3].1, "print \"done\"\n");
    let diagnostic = repaired(language, text)[0].diagnostic(text);
    assert_eq!(diagnostic.help, ["to call `print`, put its arguments in parentheses: `print(…)`"]);
}
