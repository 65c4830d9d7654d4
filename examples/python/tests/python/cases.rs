//! Short texts at the corners of the language. `cpython.rs` checks that CPython agrees.

pub const VALID: &[&str] = &[
    "",
    "\u{feff}größe = 1 # no line break",
    "if a:\r\n\tb\r\n\r\n  # comment\r\n\tc\rd = (1,\n2) + \\\n  3\n\x0c\n",
    "a; b;\nif a: b; c\nelse: d",
    "0, 00, 0_0, 0b1_0, 0o17, 0x_fF, 1_000, 1., .5, 01.5, 1e-3, 1.E+3j, 09j, 1if a else 2, 1..real",
    r#"'a' "b" u'\'' R"\"" '''a''b'''; b'a' Rb"\d" bR'''a'''; """"a""\"""""#,
    "'a\\\nb', '\\N{EM DASH}\\x41\\u00e9\\U0001F98C\\d', r'\\N\\x\\U', b'\\N\\u'",
    r#"f'{a}{{}}{b!r:>{c}.{d}}{e=}{f = !s}{g!=h}{i:=5}{(j:=5)}{k:">5}{l[1:2]}{ {1: 2} }{m,}'"#,
    r#"f'\N{EM DASH}\{a}' rf'\N{a.b}' f"""a""{b}"
{c:
}""" f'{(lambda: 1)}{yield}'"#,
    "match = match(a)[b]; match[a]: int = 1; match * a; match -a; match not in a; f(match=type)",
    "match (a):\n case 1: b\nmatch [a]:\n case _: case\nmatch -a, *b:\n case case: match",
    "match a:\n case -1 | 1+2j | 'a' 'b' | None | a.b.c as d if e: pass\n case *a, b,: pass",
    "match a:\n case [a, *_] | (a,) | () | (a) | {1: a, b.c: d, **e} | A.B(a, b=c,): pass",
    "type = type(a); type.a; type in a; print(type, (type := 1))",
    "with (a): pass\nwith (a, b): pass\nwith (a, b) as c, d: pass\nwith (a as b, c,): pass",
    "with (a).b() as (c, d), (yield): pass\nwith (a for a in b): pass\nwith (a := b, *c): pass",
    "a = b.c = d[e] = (f, *g) = [h] = i, = *j, k = yield l; (a) += 1; (a): b = c; del a, (b), [c],",
    "for a, *b.c in *d, e: pass\nelse: pass\nwhile a := b: break\nelse: continue",
    "try: a\nexcept: b\ntry: a\nfinally: b\ntry: a\nexcept A as b: c\nelse: d\nfinally: e",
    "@a.b(c)\n@d[0]\nasync def f(a, /, b: c = 1, *d, e, **f,) -> g:\n async with a: await b",
    "class A: pass\nclass B(): pass\n@a\nclass C(A, *b, c=d, **e): global a, b",
    "import a.b as c, d; from . import a; from ...a.b import (c as d,); from .... import *",
    "f(a, *b, c, d=1, *e, **f, g=2); f(a for a in b); f(a := 1); lambda a, /, b=1, *, c, **d: 1",
    "a[:], a[::], a[b:c:d, e], a[b := 1], {}, {a}, {*a, b}, {a: b, **c}, {a: b async for c in d}",
    "raise; raise a from b; assert a, b; return *a, b; yield from a; nonlocal a",
];

pub const VALID_SINCE_3_12: &[&str] = &[
    "type A = int",
    "type type[T: int, *Ts, **P,] = type",
    "def f[T](*a: *T): pass\nclass A[T](B[*T]):\n try: a\n except* B as c: d",
    r#"f"{"a" + f"{"b"}"}""#,
    "f'{a # a comment }\n + b}'",
    r"f'{'\n'.join(a)}'",
];

pub const INVALID: &[&str] = &[
    " a",
    "if a:\nb",
    "if a:\n    b\n  c",
    "a; if b: c",
    "(a]",
    "f() = 1",
    "a + b = 1",
    "a, b += 1",
    "a, b: int",
    "for f() in a: pass",
    "with a as f(): pass",
    "del a + b",
    "a := 1",
    "(*a)",
    "[*a for a in b]",
    "[a for a in b if c else d]",
    "f(a, b for b in c)",
    "f(a.b=1)",
    "a == not b",
    "await -a",
    "'a' b'b'",
    "try: a",
    "try: a\nelse: b",
    "try: a\nexcept A: b\nexcept* B: c",
    "from a import b,",
    "import a as b.c",
    "match a: pass",
    "match a:\n case b + c: pass",
    "type A",
    "f'{}'",
    "f'}'",
    "f'{a!x}'",
    "f'{a:'}'",
    "f'{lambda a: 1}'",
    "print a",
    "a <> b",
];

/// Each with its message.
pub const LEXICAL_MISTAKES: &[(&str, &str)] = &[
    ("a = 'b\nc = 'd'", "this string is not closed"),
    ("a = rb\"b", "this string is not closed"),
    ("a = '''b''\nc", "this triple-quoted string is not closed"),
    ("a = f'{b}\nc", "this f-string is not closed"),
    ("a = 0755", "a decimal integer cannot start with 0; an octal one starts with 0o"),
    ("a = 10px", "malformed number"),
    ("a = 1_", "malformed number"),
    ("a = 0x", "malformed number"),
    ("a = b \\ \n c", "a backslash outside a string must be the last character of its line"),
    ("a = “b”", "a string needs straight quotes, ' or \""),
    ("a && b", "Python writes `and` for `&&`"),
    ("a || b", "Python writes `or` for `||`"),
];

/// One for each line of the README's list of what the grammar knowingly lets through.
pub const LET_THROUGH: &[&str] = &[];
