//! `layout`, against a reference that works line by line, and against Python's `tokenize`.

use gazelle_runtime::ErrorKind;
use gazelle_runtime::dynamic::{Start, Symbol};
use gazelle_tests::compile;
use gazelle_tests::random::Rng;
use gazelle_tests::scratch::{Ran, Scratch};

use crate::{BLOCKS, names, trace};

/// Lines of one-letter names and brackets, each perhaps with a comment or joined to the next.
fn lines(rng: &mut Rng, indents: &[&str], breaks: &[&str]) -> String {
    let (mut text, mut depth) = (String::new(), 0);
    for _ in 0..rng.below(12) {
        text += *rng.pick(indents);
        for _ in 0..rng.below(3) {
            let word = *rng.pick(&["x ", "x ", "x ", "(", if depth > 0 { ")" } else { "x " }]);
            depth += i32::from(word == "(") - i32::from(word == ")");
            text += word;
        }
        text += *rng.pick(&["", "", "", "", "# (", "\\"]);
        text += *rng.pick(breaks);
    }
    text + &")".repeat(depth as usize) + *rng.pick(&["", "x", " ", "#"])
}

/// The tokens of such lines, up to the first error.
fn naive(text: &str) -> Vec<String> {
    let (mut tokens, mut levels, mut depth) = (Vec::new(), vec![""], 0);
    // The indentation that waits for a token, whether a `NEWLINE` is due, and the last token's end.
    let (mut waiting, mut is_open, mut last_end, mut is_joined) = (None, false, 0, false);
    for line in regex::Regex::new(r"[^\r\n]*(\r\n|\r|\n|$)").unwrap().find_iter(text) {
        let content = line.as_str().trim_end_matches(['\r', '\n']);
        let code = content.split('#').next().unwrap();
        let blanks = &code[..code.len() - code.trim_start().len()];
        let indentation = blanks.rsplit('\x0c').next().unwrap();
        if !is_open && !is_joined {
            waiting = Some(indentation);
        }
        for (column, character) in code.char_indices().filter(|it| "x()".contains(it.1)) {
            let at = line.start() + column;
            match waiting.take() {
                Some(own) if levels.contains(&own) => {
                    while levels.pop_if(|level| *level != own).is_some() {
                        tokens.push(format!("DEDENT {:?}", last_end..last_end));
                    }
                }
                Some(own) if own.starts_with(levels[levels.len() - 1]) => {
                    levels.push(own);
                    tokens.push(format!("INDENT {:?}", at..at));
                }
                Some(_) => return [tokens, vec!["error".into()]].concat(),
                None => {}
            }
            let (name, change) =
                [("NAME", 0), ("LPAREN", 1), ("RPAREN", -1)]["x()".find(character).unwrap()];
            tokens.push(format!("{name} {:?}", at..at + 1));
            (depth, is_open, last_end) = (depth + change, true, at + 1);
        }
        let starts_again =
            waiting == Some("") && indentation.is_empty() && code.trim_start() == "\\";
        is_joined = code.ends_with('\\') && !starts_again;
        if is_open && depth == 0 && !is_joined {
            tokens.push(format!("NEWLINE {:?}", line.start() + content.len()..line.end()));
            (is_open, last_end) = (false, line.end());
        }
    }
    if is_open {
        last_end = text.len();
        tokens.push(format!("NEWLINE {:?}", last_end..last_end));
    }
    tokens.extend(levels[1..].iter().map(|_| format!("DEDENT {:?}", last_end..last_end)));
    tokens
}

/// The tokens of the lexer alone, up to the first error.
fn lexed(language: &gazelle_runtime::dynamic::Language, text: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    for lexeme in language.lex(text) {
        let Ok(lexeme) = lexeme else { return [tokens, vec!["error".into()]].concat() };
        tokens.push(format!("{} {:?}", language.name(Symbol::Terminal(lexeme.kind)), lexeme.range));
    }
    tokens
}

#[test]
fn tokens_are_those_of_a_reference_that_reads_lines() {
    let (language, rng, mut counts) = (compile(BLOCKS).language(), &mut Rng(1), [0; 2]);
    for _ in 0..1500 {
        let indents = ["", "", " ", " ", "  ", "   ", "\t", " \t", " \x0c", "\x0c "];
        let text = lines(rng, &indents, &["\n", "\n", "\r\n", "\r"]);
        let expected = naive(&text);
        assert_eq!(lexed(&language, &text), expected, "{text:?}");
        for (count, name) in counts.iter_mut().zip(["DEDENT", "error"]) {
            *count += expected.iter().filter(|token| token.starts_with(name)).count();
        }
    }
    assert!(counts[0] > 500 && counts[1] > 100, "{counts:?}");
}

#[test]
#[ignore = "needs python3"]
fn tokens_are_those_of_python() {
    const SCRIPT: &str = r#"
import io, json, token, tokenize
KEPT = {token.NAME, token.LPAR, token.RPAR, token.NEWLINE, token.INDENT, token.DEDENT}
for text in json.load(open("texts.json")):
    try:
        kinds = [it.exact_type for it in tokenize.generate_tokens(io.StringIO(text).readline)]
        print(*(token.tok_name[kind].replace("PAR", "PAREN") for kind in kinds if kind in KEPT))
    except IndentationError:
        print("error")
"#;
    let (language, rng, scratch) = (compile(BLOCKS).language(), &mut Rng(2), Scratch::empty());
    // Versions of `tokenize` disagree about a joined line that has no token before or after the join.
    let empty_join = regex::Regex::new(r"(?m)^[ \f]*\\|\\\r?\n[ \f]*(#|\r?$)").unwrap();
    let texts = (0..3000)
        .map(|_| lines(rng, &["", "", " ", "  ", "    ", " \x0c "], &["\n", "\r\n"]) + "\n");
    let texts: Vec<String> = texts.filter(|text| !empty_join.is_match(text)).collect();
    assert!(texts.len() > 1000, "{}", texts.len());
    scratch.write("texts.json", serde_json::to_string(&texts).unwrap());
    let printed = Ran::of(scratch.command("python3").args(["-c", SCRIPT])).ok().stdout;
    assert_eq!(printed.lines().count(), texts.len());
    for (text, expected) in texts.iter().zip(printed.lines()) {
        let tokens = lexed(&language, text);
        let names: Vec<&str> =
            tokens.iter().map(|token| token.split(' ').next().unwrap()).collect();
        let ours = if names.last() == Some(&"error") { "error".into() } else { names.join(" ") };
        assert_eq!(ours, expected, "{text:?}");
    }
}

#[test]
fn a_file_gives_the_same_tree_however_its_lines_are_written() {
    let language = compile(BLOCKS).language();
    let tree = |text: &str| language.cst_parser(Start::default()).parse(text).unwrap().to_string();
    let clean =
        "if a:\n    print (b,\n  c)\n\n  # note\n    if \\\n d:\n        '''x\ny'''\nprint print\n";
    for text in [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace("    ", "\t"),
        format!("\u{feff}{clean}"),
        clean.trim_end().into(),
        format!("{}  # no line break", clean.trim_end()),
    ] {
        assert_eq!(tree(&text), tree(clean), "{text:?}");
    }
}

#[test]
fn a_contextual_terminal_is_asked_about_after_the_indentation() {
    let language = compile(BLOCKS).language();
    let expected = "IF NAME COLON NEWLINE INDENT PRINT NAME NEWLINE DEDENT PRINT NAME NEWLINE";
    let text = "if a:\n print b\nprint c";
    let keyword_first = compile(&BLOCKS.replace("/[a-z]+/", "/[a-c]/")).language();
    assert_eq!([names(&language, text), names(&keyword_first, text)], [expected; 2]);
}

#[test]
fn blocks_and_brackets_nest_to_any_depth_and_width() {
    let language = compile(BLOCKS).language();
    for step in [" ".into(), " \t".into(), " ".repeat(17_000)] as [String; 3] {
        let depth = if step.len() > 2 { 3 } else { 40 };
        let mut text: String = (0..depth).map(|level| step.repeat(level) + "if a:\n").collect();
        text += &format!("{}{}\n{}\n{step}b", step.repeat(depth), "(".repeat(40), ")".repeat(40));
        assert!(language.cst_parser(Start::default()).parse(&text).is_ok());
        let closing = format!("NEWLINE{} NAME NEWLINE DEDENT", " DEDENT".repeat(depth - 1));
        assert!(names(&language, &text).ends_with(&closing));
    }
}

#[test]
fn indentation_needs_no_skip() {
    let language =
        compile("start s; layout N, I, D; terminals { X = 'x' } s = X N I X N D;").language();
    assert_eq!(names(&language, "x\n \n\x0c\tx\n "), "X N I X N D");
}

#[test]
fn mistakes_are_reported_where_they_are() {
    let language = compile(BLOCKS).language();
    let error = |text| language.cst_parser(Start::default()).parse(text).unwrap_err();
    let mixed = error("if a:\n\tb\n         c\n");
    assert_eq!(
        (mixed.kind(), mixed.range(), mixed.line()),
        (ErrorKind::InvalidText, 9..18, Some(3))
    );
    assert_eq!(error("a\n b\n").found(), Some("INDENT"));
    let unclosed = error("if a:\n (b\n");
    assert_eq!((unclosed.found(), unclosed.unclosed()), (Some("$"), Some(7..8)));
    // The line after a bad one fits again.
    let errors = trace(&language, "if a:\n  b\n c\n  d\n")
        .iter()
        .filter(|it| it.starts_with("this"))
        .count();
    assert_eq!(errors, 1);
}
