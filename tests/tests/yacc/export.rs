//! What `export` writes, and that importing it gives the same parser.

use gazelle_gen::yacc::export;
use gazelle_tests::compile;
use gazelle_tests::random::{Plain, Rng};

use crate::{Parser, assert_has, import, messages};

/// It has sugar, a template, an `inline` rule, and names and texts that Bison is particular about.
pub const RICH: &str = r#"
    /// Ends */ early? \
    start call, sum;
    terminals {
        NUM: _ = /[0-9]+\*/, COMMA = ",", PLUS = "+", STAR = "*", YYEOF, YYerror,
        ODD = "\"\\\n\u{1}é%%", NULL = "\0", IF = "if"i,
    }
    skip /\s+/;
    precedence { left "+"; left "*"; }
    pair<X> = X X;
    inline op = "+" | "*";
    /// A call.
    call = "if" (sum % ",")? YYEOF pair<ODD> NULL* (YYerror ",")+ | error num_opt;
    num_opt = NUM? ",";
    sum = sum op sum | NUM;
"#;

#[test]
fn sugar_templates_and_inline_rules_are_expanded() {
    let exported = export(&compile(RICH));
    assert_has(
        &exported.text,
        &[
            "%token <value> NUM // /[0-9]+\\*/\n",
            r#"%token ODD "\"\\\n\001é%%""#,
            "%token NULL // \"\\0\"\n",
            "%left \"+\"\n%left \"*\"\n",
            "%start call sum\n",
            "// A call.\ncall\n  : \"if\" sum_opt YYEOF1 pair_odd null_star",
            "sum\n  : sum \"+\" sum\n  | sum \"*\" sum\n  | NUM\n  ;\n",
            "// NUM?\nnum_opt1\n  : %empty\n  | NUM\n",
        ],
    );
    assert_eq!(
        messages(&exported.warnings),
        ["3: several start rules need Bison 3.8 and its parser in C"]
    );
    let (imported, _) = import(&exported.text);
    assert_has(&imported.text, &["start call, sum;", "NUM: _,", r#"ODD = "\"\\\n\u{1}é%%","#]);
}

#[test]
fn a_rule_keeps_its_precedence_or_its_lack_of_one() {
    let exported = export(&compile(
        "start e; terminals { N, X, PLUS, MINUS } precedence { left PLUS; left MINUS; }
         e = N | e PLUS e @prec(_) | MINUS X e | X MINUS X;",
    ));
    assert_has(
        &exported.text,
        &["e PLUS e %prec NO_PRECEDENCE\n", "MINUS X e %prec MINUS\n", "X MINUS X\n"],
    );
}

#[test]
fn modifiers_become_precedence_and_prefer_becomes_order() {
    let exported = export(&compile(
        "start s; terminals { IF, shift ELSE, reduce AND, X }
         s = IF s | IF s ELSE s | s AND s | a | b; a = X; b = X @prefer;",
    ));
    assert!(exported.warnings.is_empty(), "{}", exported.warnings);
    assert_has(
        &exported.text,
        &[
            "%precedence AND\n%precedence UNRANKED\n%precedence ELSE\n",
            "IF s %prec UNRANKED\n",
            "%%\n\nb\n  : X\n",
        ],
    );
}

#[test]
fn what_yacc_cannot_say_is_named() {
    let exported = export(&compile(
        "start e; terminals { N = /n+/, L, R,
         prec OP,
         conflict C,
         KEY = \"key\" fallback N }
         precedence { left 1 L; right 1 R; }
         e = N | KEY | e OP e | e C e
           | e L e
           | e R e;",
    ));
    assert_eq!(
        messages(&exported.warnings),
        [
            "2: yacc cannot say the run-time precedence of `OP`",
            "3: yacc cannot say the run-time resolution of `C`",
            "4: yacc cannot say the `fallback` of `KEY`",
            "7: yacc settles the conflict of `e = e L e` on R in another way",
            "8: yacc settles the conflict of `e = e R e` on L in another way",
        ]
    );
}

#[test]
fn ielr_is_asked_for_only_where_lalr_may_differ() {
    let asks = |rules| {
        let text = format!("start s; terminals {{ A, B, C }} {rules} x = C; y = C;");
        export(&compile(&text)).text.contains("%define lr.type ielr")
    };
    assert!(asks("s = A x A | A y B | B x B | B y A;"));
    assert!(!asks("s = A x A | A y B;"));
}

/// The text of a random grammar, half the time with a modifier or `@prefer`s.
pub fn decorated(plain: &Plain, rng: &mut Rng) -> String {
    let mut text = plain.text();
    if rng.one_in(3) {
        let terminal = format!(" T{}", rng.below(plain.terminals));
        text =
            text.replacen(&terminal, &format!(" {}{terminal}", rng.pick(&["shift", "reduce"])), 1);
    }
    for _ in 0..*rng.pick(&[0, 0, 0, 2]) {
        let label = format!(" => a{} ", rng.below(plain.alts.len()));
        text = text
            .replace(&format!(" @prefer{label}"), &label)
            .replace(&label, &format!(" @prefer{label}"));
    }
    text
}

#[test]
fn random_grammars_parse_the_same_after_export_and_import() {
    let mut rng = Rng(61);
    let mut compared = 0;
    for _ in 0..300 {
        let plain = Plain::random(&mut rng);
        let text = decorated(&plain, &mut rng);
        let compiled = compile(&text);
        let exported = export(&compiled);
        if !exported.warnings.is_empty() {
            assert!(["shift", "reduce", "@prefer"].iter().any(|it| text.contains(it)), "{text}");
            continue;
        }
        compared += 1;
        let (before, after) = (Parser::new(&compiled), Parser::new(&import(&exported.text).1));
        for _ in 0..20 {
            let input = plain.input(&mut rng);
            assert_eq!(
                after.parse(&input),
                before.parse(&input),
                "{input:?}\n{text}\n{}",
                exported.text
            );
        }
    }
    assert!(compared > 280, "{compared}");
}

#[test]
fn fields_leave_no_trace_and_every_list_has_a_rule() {
    let text = "start s; terminals { N: _, C, D } shared s = a:N* % C D b:N %% C D _:t => all;
        t = (N _:N)* %% C => _;";
    let exported = export(&compile(text));
    assert_has(
        &exported.text,
        &[
            "s\n  : n_list_opt D n_trailing D t\n",
            "n_list_opt\n  : %empty\n  | n_list\n  ;",
            "n_trailing\n  : n_list\n  | n_list C\n  ;",
            "// ((N _:N)* %% C)\nn_n_trailing_opt\n  : %empty\n  | n_n_list\n  | n_n_list C\n  ;",
        ],
    );
    assert!(exported.warnings.is_empty());
    assert!(compile(&import(&exported.text).0.text).automaton().conflicts().is_empty());
}
