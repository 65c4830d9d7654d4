//! Trees, ranges and errors.

use std::fs;

use gazelle_runtime::ErrorKind;
use lua::ast::{Chunk, ExprId, ExprKind, StatKind};

/// The expression with every operation in parentheses, put together from the ranges.
fn grouped(expression: &str) -> String {
    fn show(chunk: &Chunk<'_>, id: ExprId, text: &str) -> String {
        let range = chunk[id].range.clone();
        match chunk[id].kind {
            ExprKind::Binary(left, _, right) => {
                let operator = &text[chunk[left].range.end..chunk[right].range.start];
                format!("({}{operator}{})", show(chunk, left, text), show(chunk, right, text))
            }
            ExprKind::Unary(_, operand) => {
                let operator = &text[range.start..chunk[operand].range.start];
                format!("({operator}{})", show(chunk, operand, text))
            }
            _ => text[range].into(),
        }
    }
    let text = format!("return {expression}");
    let chunk = lua::parse(&text).unwrap();
    let StatKind::Return(values) = &chunk[chunk.root].stats[0].kind else { panic!("no return") };
    show(&chunk, values[0], &text)
}

fn statements(text: &str) -> Vec<&str> {
    let chunk = lua::parse(text).unwrap();
    chunk[chunk.root].stats.iter().map(|stat| &text[stat.range.clone()]).collect()
}

#[test]
fn operators_group_as_the_manual_says() {
    assert_eq!(
        grouped("a or b and c < d | e ~ f & g << h .. i + j * -k ^ l"),
        "(a or (b and (c < (d | (e ~ (f & (g << (h .. (i + (j * (-(k ^ l))))))))))))"
    );
    assert_eq!(grouped("a - b - c // d % e"), "((a - b) - ((c // d) % e))");
    assert_eq!(grouped("a .. b .. c ^ d ^ e"), "(a .. (b .. (c ^ (d ^ e))))");
    assert_eq!(grouped("not a == ~b ~ #c"), "((not a) == ((~b) ~ (#c)))");
    assert_eq!(grouped("2 ^ -x * (y).z"), "((2 ^ (-x)) * (y).z)");
}

#[test]
fn every_statement_has_its_range() {
    let all = [
        "a, b.c, d[1] = 0x.8p-1, 3., .5e+2",
        "f 'x' {1; k = 2, [3] = 4,} :m [[y]]",
        "::top::",
        "goto top",
        "do end",
        ";",
        "while true do break end",
        "repeat local x <const>, y = nil until x",
        "if a then elseif b then else end",
        "for i = 1, 9, 2 do end",
        "for k, v in pairs(t) do end",
        "function a.b:c(x, ...) return ... end",
        "local function f(...) end",
        "return function() end, false;",
    ];
    assert_eq!(statements(&all.join("\n")), all);
}

#[test]
fn a_parenthesis_continues_the_line_before() {
    assert_eq!(statements("a = b\n(f)()").len(), 1);
    assert_eq!(statements("f()\n(g)()").len(), 1);
    assert_eq!(statements("a = 1\n(f)()"), ["a = 1", "(f)()"]);
}

#[test]
fn long_brackets_close_at_their_own_level() {
    assert_eq!(grouped("[==[ ]] ]=]\n ]==] .. [[]]"), "([==[ ]] ]=]\n ]==] .. [[]])");
    let text = "#!/bin/lua\n--[=[ ]]\n]=] a() --[[ ]] b() --[= c()\n---[[\nd() --[";
    assert_eq!(statements(text), ["a()", "b()", "d()"]);
}

#[test]
fn a_hash_is_an_operator_except_before_the_first_token() {
    assert_eq!(statements("# any text\nx =\n#t"), ["x =\n#t"]);
    assert!(lua::parse("f()\n#!/bin/lua").is_err());
}

#[test]
fn line_endings_tabs_and_a_byte_order_mark_change_nothing() {
    let clean = "#!/bin/lua\n-- note\nx = 'a\\\nb' --[[\n]] y = [[\n]]\nf(x) -- end\n";
    let words = |text: &str| -> Vec<String> {
        let spaced = |stat: &str| stat.split_whitespace().collect::<Vec<_>>().join(" ");
        statements(text).into_iter().map(spaced).collect()
    };
    for text in [
        clean.into(),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(' ', "\t"),
        format!("\u{feff}{clean}"),
        clean.trim_end().into(),
    ] {
        assert_eq!(words(&text), ["x = 'a\\ b'", "y = [[ ]]", "f(x)"], "{text:?}");
    }
}

#[test]
fn strings_take_every_escape() {
    let string = "'\\a\\'\\\\\\x41\\255\\\\256\\0001\\u{0}\\u{7FFFFFFF}\\z \n  \\\r\n\"é'";
    assert_eq!(grouped(string), string);
}

#[test]
fn a_bad_token_is_one_error_with_its_place() {
    for (token, message) in [
        ("1..2", "malformed number"),
        ("0x", "malformed number"),
        ("'abc", "this string is not closed"),
        ("'abc\\", "this string is not closed"),
        ("'a\\é'", "this string has an invalid escape"),
        ("'\\256'", "a decimal escape is at most 255"),
        ("\"\\\\\\300 \\\" \"", "a decimal escape is at most 255"),
        ("'\\x4'", "this string has an invalid escape"),
        ("'\\u{}'", "this string has an invalid escape"),
        ("'\\u{80000000}'", "this string has an invalid escape"),
        ("[=[ ]]", "this string is not closed"),
        ("--[[", "this comment is not closed"),
    ] {
        let text = format!("\nx = {token}");
        let error = lua::parse(&text).unwrap_err();
        assert_eq!((error.line(), error.column(), error.message()), (Some(2), Some(5), message));
        assert_eq!(lua::parse_recovering(&text).errors.len(), 1, "{token}");
    }
}

#[test]
fn what_is_no_statement_is_refused() {
    for text in ["f() = 1", "(a) = 1", "a", "a.b:c", "return return", "x = {,}", "f(a,)"] {
        assert_eq!(lua::parse(text).unwrap_err().kind(), ErrorKind::UnexpectedToken, "{text}");
    }
}

#[test]
fn each_mistake_is_reported_once() {
    let text = "\
local a = (1 + 2
print(a)
print(a, 3x)
if a > 1 print(a) end
local t = {1, 2,, 3}
while a do a = a - 1
";
    let parsed = lua::parse_recovering(text);
    let found: Vec<_> =
        parsed.errors.iter().map(|at| (at.error().line().unwrap(), at.repair().len())).collect();
    assert_eq!(found, [(2, 1), (3, 1), (4, 1), (5, 1), (6, 1)], "{:#?}", parsed.errors);
    assert_eq!(parsed.errors[2].description(), "inserted 'then'");
    let chunk = parsed.value.unwrap();
    assert_eq!(chunk[chunk.root].stats.len(), 6);
}

#[test]
fn what_an_open_string_swallows_is_no_second_mistake() {
    assert_eq!(lua::parse_recovering("print('a)\nlocal b = 1").errors.len(), 1);
}

#[test]
fn long_and_deep_input_is_safe() {
    let chain = format!("x = 1{}", " + a.b".repeat(100_000));
    assert_eq!(lua::parse(&chain).unwrap().exprs().len(), 300_002);
    for opener in ["do ", "f(", "f{"] {
        let text = opener.repeat(30_000);
        assert_eq!(lua::parse(&text).unwrap_err().kind(), ErrorKind::DepthLimit);
        assert_eq!(lua::parse_recovering(&text).errors[0].error().kind(), ErrorKind::DepthLimit);
    }
}

#[test]
#[ignore = "needs Debian's lua-penlight"]
fn penlight_parses_and_each_statement_does_alone() {
    let folder = fs::read_dir("/usr/share/lua/5.1/pl").expect("lua-penlight is installed");
    let paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() > 30);
    for path in paths {
        let text = fs::read_to_string(&path).unwrap();
        let chunk = lua::parse(&text)
            .unwrap_or_else(|error| panic!("{}", error.report(&path.to_string_lossy(), &text)));
        for stat in chunk.blocks().iter().flat_map(|block| &block.stats) {
            let alone = &text[stat.range.clone()];
            assert_eq!(statements(alone), [alone]);
        }
    }
}
