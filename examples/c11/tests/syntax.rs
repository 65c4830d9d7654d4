//! Valid C: grouping, scopes and tokens.

use c11::{Meaning, Outline};

fn outline(text: &str) -> Outline<'_> {
    let parsed = c11::parse(text);
    assert!(parsed.errors.is_empty(), "{}", parsed.errors[0].report("test", text));
    parsed.value.unwrap()
}

fn operations(text: &str) -> Vec<&str> {
    outline(text).operations.into_iter().map(|range| &text[range]).collect()
}

#[test]
fn every_pair_of_operators_groups_as_the_standard_says() {
    let levels = [
        "= *= /= %= += -= <<= >>= &= ^= |=",
        "?x:",
        "||",
        "&&",
        "|",
        "^",
        "&",
        "== !=",
        "< > <= >=",
        "<< >>",
        "+ -",
        "* / %",
    ];
    let all = || (0..).zip(levels).flat_map(|(level, row)| row.split(' ').map(move |o| (level, o)));
    for (first_level, first) in all() {
        for (second_level, second) in all() {
            let to_left =
                first_level > second_level || first_level == second_level && first_level > 1;
            let inner = if to_left { format!("a {first} b") } else { format!("b {second} c") };
            let text = format!("int v = a {first} b {second} c;");
            assert_eq!(operations(&text)[0], inner, "{text}");
        }
    }
}

#[test]
fn a_star_declares_only_after_a_type() {
    for (body, is_product) in [
        ("T * p;", false),
        ("unsigned T; T * p;", true),
        ("T T; T * p;", true),
        ("{ int T; } T * p;", false),
        ("enum { A, T }; T * p;", true),
        ("struct T { int T; }; T: ; T * p;", false),
        ("for (int T;;) T * p;", true),
        ("for (int T;;) if (p) ; T * p;", false),
        ("for (int T;;) if (p) ; else T * p;", true),
        ("if (p) (enum { T }) 0; else { T * p; }", false),
        ("void g(int T); T * p;", false),
        ("void g(int (T), T * p);", false),
        ("void g(int (int), int ()); T * p;", false),
        ("int (T); T * p;", true),
        ("int T[sizeof (T *)], q[T * p];", true),
    ] {
        let text = format!("typedef int T; void f(void) {{ {body} }}");
        assert_eq!(operations(&text) == ["T * p"], is_product, "{body}");
    }
}

#[test]
fn a_body_sees_the_parameters_of_its_own_function() {
    let text = "typedef int T, U; int (*f(int T))(int U) { T * p; U * q; } T * r;";
    assert_eq!(operations(text), ["T * p"]);
}

#[test]
fn file_scope_holds_what_was_declared_there() {
    let text = "long typedef A, *B; enum { C }; A *d(x, y) B x; int y; { int z; } B e = 0;";
    let (typedef, other) = (Meaning::Type, Meaning::Variable);
    assert_eq!(
        outline(text).names,
        [("A", typedef), ("B", typedef), ("C", other), ("d", other), ("e", other)]
    );
}

#[test]
fn rarer_syntax_is_read() {
    let text = r#"# 1 "file.c"
        _Static_assert(_Alignof(int), "a" u8"\x41\u00e9\"\\");
        _Thread_local _Atomic(long) été<:2:> = <% [1] = 0x1.8p-3f, 017ULL, %>;
          #pragma a \
              b
        struct s { _Alignas(8) int : 3, b : 1; union { char c; }; } v = { .c = L'\'' };
        _Noreturn void f(int a[static const 1], int [*], ...) { /* * / */ // \
            }
            switch (_Generic((struct s){0}.b, int *: 1, default: .5)) { case 1: default: break; }
            do goto end; while (sizeof a[0]++, !--*a);
            end: return;
        }"#;
    let names: Vec<_> = outline(text).names.into_iter().map(|(name, _)| name).collect();
    assert_eq!(names, ["été", "v", "f"]);
}

#[test]
fn a_long_chain_is_safe() {
    assert_eq!(operations(&format!("int x = 1{};", " + 1".repeat(50_000))).len(), 50_000);
}
