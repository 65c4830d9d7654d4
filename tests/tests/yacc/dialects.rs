//! Each form that yacc files take.

use crate::{SHELL, assert_has, import, messages, try_import};

#[test]
fn a_bison_file_comes_out_tidy() {
    let (imported, _) = import(SHELL);
    assert_eq!(imported.text, include_str!("files/shell.gzl").replace("\r\n", "\n"));
    assert!(imported.warnings.is_empty(), "{}", imported.warnings);
    assert_eq!(imported.actions, 7);
}

/// Actions that only a reader of C, such as Bison, ends in the right place.
pub const ACTIONS_IN_C: [&str; 10] = [
    "{ if (x) <% f(); } }",
    "{ if (x) { f(); %> }",
    "{ x = y <<% z; }",
    "{ x = '}x'; }",
    "{ x = 'a{b\\'}'; }",
    "{ // one \\\n } two\n }",
    "{ // one \\ \t\n } two\n }",
    "{ /\\\n/ }\n }",
    "{ /\\\n* } *\\\n/ }",
    "{ f(\"one \\\n } two\"); }",
];

pub const UNREACHABLE_CYCLES: [&str; 3] = [
    "%token A\n%%\ns: A; t: t | A;",
    "%token A\n%%\ns: A; t: u | A; u: t; v: u A | A;",
    "%token A\n%%\ns: A; t: e t { f(); } e | A; e: %empty;",
];

pub fn with_action(action: &str) -> String {
    format!("%token A B\n%%\ns: A {action} | B;")
}

#[test]
fn a_cycle_that_no_start_rule_leads_to_is_left_out() {
    for text in UNREACHABLE_CYCLES {
        let (imported, compiled) = import(text);
        assert_eq!(messages(&imported.warnings), ["3: rule `t` derives itself, and is left out"]);
        assert_has(&imported.text, &["s = A;"]);
        assert!(compiled.grammar().rules().values().all(|rule| rule.name != "t"), "{text}");
    }
}

#[test]
fn unused_tokens_and_missing_patterns_are_told_once() {
    let spare: String = (0..600).map(|number| format!(" T{number}")).collect();
    let (imported, compiled) = import(&format!("%token A B \"+\"{spare}\n%%\ns: A B;"));
    let names = "`T0`, `T1`, `T2`, `T3`, `T4`, `T5`, `T6`, `T7` and 592 more";
    assert_eq!(messages(&imported.warnings), [format!("1: 600 tokens are in no rule: {names}")]);
    assert_eq!(imported.without_pattern, ["A"]);
    let later = messages(&compiled.check(gazelle_gen::explain::Examples::Skip));
    assert_eq!(later, [format!("8: 600 terminals are never used: {names}")]);
}

#[test]
fn an_alias_is_a_literal_only_if_it_spells_the_token() {
    let cases = [
        (r#"ID "IDENTIFIER""#, r#"ID as "IDENTIFIER","#),
        (r#"EOL "end-of-line""#, r#"EOL as "end-of-line","#),
        (r#"STR "string_literal""#, r#"STR as "string_literal","#),
        (r#"LP "lparen""#, r#"LP as "lparen","#),
        (r#"NE "NOTEQ""#, r#"NE as "NOTEQ","#),
        (r#"NUM "<num>""#, r#"NUM as "<num>","#),
        (r#"TAB "a\ttab stop""#, r#"TAB as "a\\ttab stop","#),
        (r#"IF "'if'""#, r#"IF = "if","#),
        (r#"ARROW "'->'""#, r#"ARROW = "->","#),
        (r#"SELECT "SELECT""#, r#"SELECT = "SELECT","#),
        (r#"FUNCTION "fn""#, r#"FUNCTION = "fn","#),
        (r#"KW_STRING "string""#, r#"KW_STRING = "string","#),
        (r##"INCLUDE "#include""##, r##"INCLUDE = "#include","##),
        (r#"T_INC "++ (T_INC)""#, r#"T_INC as "++ (T_INC)" = "++","#),
    ];
    for (declared, written) in cases {
        let name = declared.split(' ').next().unwrap();
        assert_has(&import(&format!("%token {declared}\n%%\ns: {name};")).0.text, &[written]);
    }
}

#[test]
fn braces_in_code_do_not_end_an_action() {
    let actions = [
        r#"{ f("}", "\"}", "\\"); }"#,
        r"{ f('}', '\'', '\\', '{', '\175', '{'); }",
        "{ /* } */ // } isn't it\n }",
        "{ { { } } }",
        "{ n = 1'000'000; }",
        r#"{ s = R"x( }" )x"; }"#,
        "{ s := `}\\`; r := '世' }",
        r##"{ f(r#"}" \"#, r"\", r#type, b'}', '\u{7d}') }"##,
        "{ fn f<'a, 'b>(x: &'a str) { 'outer: loop {} } }",
        "{ \"two\nlines }\" }",
    ];
    for action in actions.into_iter().chain(ACTIONS_IN_C) {
        let (imported, _) = import(&with_action(action));
        assert_has(&imported.text, &["s\n    = A\n    | B;\n", "leaving 1 action behind"]);
    }
}

#[test]
fn goyacc() {
    let (imported, _) = import(
        "%{\npackage main\nconst usage = `%} \"`\n%}\n%union {\n\tnode *Node\n}\n\
         %token\t<node>\tNAME größe\n%%\ntop:\n\tNAME größe '≤'\n\t{\n\t\t$$ = &Node{$1}\n\t}\n",
    );
    assert_has(&imported.text, &["NAME: _,", "gr__e: _,", "U2264 = \"≤\","]);
}

#[test]
fn grmtools() {
    let (imported, _) = import(
        r#"%grmtools{yacckind: Grmtools}
%start Sum
%parse-param names: &'a mut Vec<&'input str>
%token LET
%epp INT "an integer"
%avoid_insert "INT"
%expect-unused Unmatched "UNMATCHED"
%left '+'
%%
Sum -> Result<std::vec::Vec<&'input str>, ()>:
      Sum "+" Sum { /* a /* nested } */ comment } */ Ok($1?) }
    | 'LET' 'in' 'INT' { $lexer.span_str($3?.span()) }
    | LET "INT" 'Sum' { Err(()) }
    ;
"#,
    );
    assert!(imported.warnings.is_empty(), "{}", imported.warnings);
    assert_has(
        &imported.text,
        &["LET,", "INT: _ as \"an integer\",", "IN = \"in\",", "Sum \"+\" Sum", "LET \"in\" INT"],
    );
    let (imported, _) = import("%actiontype Vec<&'a u8>\n%%\ns: 'A' \"A\" { vec![] };");
    assert_has(&imported.text, &["s = A A;"]);
}

#[test]
fn early_yacc() {
    let (imported, _) =
        import("%term A 257, B\n%binary '<'\n%%\n#line 3\ns : A = { f(); } | s '<' s | B ;;\n\x1a");
    assert_has(&imported.text, &["nonassoc \"<\";", "    = A\n", "    | B;"]);
}

#[test]
fn an_untyped_token_has_a_value_if_an_action_uses_it() {
    let text = "%token A B C D E\n%%\ns: A B C[c] { f($2, $c); } | D | E { g(); };";
    assert_has(&import(text).0.text, &["A,\n    B: _,\n    C: _,\n    D: _,\n    E,\n"]);
}

#[test]
fn an_alias_is_a_literal_or_a_description() {
    let (imported, _) = import(
        r#"%token A "+" B "while" C "identifier" D "a thing" E _("x") <std::map<int, int>> F "float"
           %%
           s: "+" B C D E F '+' "=>" "else" "é" "\303\251x" '\351' '1';"#,
    );
    assert_has(
        &imported.text,
        &[
            r#"A = "+","#,
            r#"B = "while","#,
            r#"C as "identifier","#,
            r#"D as "a thing","#,
            r#"E as "x","#,
            r#"F: _ as "float","#,
            r#"PLUS as "+","#,
            r#"EQ_GT = "=>","#,
            r#"ELSE = "else","#,
            r#"U00E9_X = "éx","#,
            r#"DIGIT_1 = "1","#,
        ],
    );
}

#[test]
fn names_are_made_legal_and_distinct() {
    let (imported, _) = import(
        "%token <s> STRING\n%token PLUS Plus shift as\n%%\n\
         start: a.b a-b a_b aB string _ inline '+' PLUS Plus shift as | error | error as;\n\
         a.b: PLUS; a-b: PLUS; a_b: PLUS; aB: PLUS; string: STRING; _: as; inline: as;",
    );
    assert_has(
        &imported.text,
        &[
            "start start;",
            "= a_b_2 a_b_3 a_b aB string underscore inline \"+\" PLUS Plus_2 shift as",
            "aB: ABNode = PLUS;",
            "string: StringNode = STRING;",
            "PLUS_3 = \"+\",",
        ],
    );
}

#[test]
fn equal_alternatives_get_labels_of_their_own() {
    let (imported, _) = import("%token A B\n%%\ns: A | A | | | A B | A B | a_b; a_b: B;");
    assert_has(&imported.text, &["| A => a_1", "| _ => empty_1", "A B => a_b_1", "A B => a_b_2"]);
}

#[test]
fn what_has_no_equal_is_named() {
    let (imported, _) = import(
        "%glr-parser\n%tokn B\n%token A EOF 0\n%%\ns: A %dprec 1\n| A EOF %merge <pick>\n| %?{ ok } A A;",
    );
    assert_eq!(
        messages(&imported.warnings),
        [
            "2: unknown directive `%tokn` is passed over",
            "6: `%merge` has no equal in Gazelle",
            "7: `%?` has no equal in Gazelle",
        ]
    );
}

#[test]
fn rules_that_match_nothing_are_left_out() {
    let (imported, _) =
        import("%token A\n%nterm bare\n%%\ns: A | A { f(); } loop | bare;\nloop: loop A;");
    assert_eq!(
        messages(&imported.warnings),
        [
            "2: rule `bare` matches nothing, and is left out",
            "5: rule `loop` matches nothing, and is left out"
        ]
    );
    assert!(imported.text.ends_with("}\n\ns = A;\n"), "{}", imported.text);
}

#[test]
fn every_encoding_gives_the_same_grammar() {
    let text = "%token A\n%%\n/* déjà vu */\ns: A;\n";
    let plain = try_import(text).unwrap().text;
    assert_has(&plain, &["// déjà vu\ns = A;"]);
    let latin1 = try_import(text.chars().map(|it| it as u8).collect::<Vec<u8>>()).unwrap();
    assert_eq!(latin1.text, plain);
    assert_eq!(
        messages(&latin1.warnings),
        ["3: the file is not valid UTF-8, so this is read as Latin-1"]
    );
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(try_import(windows).unwrap().text, plain);
    assert_eq!(try_import(wide).unwrap().text, plain);
}

#[test]
fn comments_and_file_names_stay_comments() {
    let text = "%token A\n%%\n/*/ doc?\n*/ /// doc?\ns: A /* one\nt = A; */;";
    let imported = gazelle_gen::yacc::import("a\nb = A;", text.as_bytes(), &Default::default());
    let compiled = gazelle_tests::compile(&imported.unwrap().text);
    let rules = compiled.grammar().rules();
    assert_eq!(rules.values().map(|rule| &rule.name).collect::<Vec<_>>(), ["s", "start s"]);
    assert!(rules.values().all(|rule| rule.docs.is_empty()));
}
