//! Flex's patterns, and how its ties are kept.

use crate::{Case, Lexer, assert_flex_lexes, assert_import_lexes};

const CASES: &[Case] = &[
    ("%%\n\"a b\"+ return A;\n\"\\\"\\x41\\101\" return B;", "a ba b\"AA", "A:a ba b B:\"AA"),
    ("%%\n[]a-] return A;\n[^]b] return B;", "]a-bc\n", "A:] A:a A:- B:c B:\n"),
    ("%%\n[[:digit:][:upper:]]+ return A;\n[[:^alpha:]] return B;", "1Zz.", "A:1Z B:."),
    ("%%\n[a-z]{-}[aeiou]{+}[0]+ return A;", "bc0ad", "A:bc0 A:d"),
    ("%%\n[[&~/\\\\^:]+ return A;", "[&~/\\^:]", "A:[&~/\\^:"),
    ("%%\n\\d\\s\\<\\b return A;\na^$b<] return B;", "ds<\x08a^$b<]", "A:ds<\x08 B:a^$b<]"),
    ("%%\n(?i:a(?-i:b)[c-d]) return A;", "AbD aBc", "A:AbD"),
    ("%%\na(?s:.)b return A;\nc.d return B;", "a\nbc\ndc-d", "A:a\nb B:c-d"),
    ("%%\n(?x: a /* one */ \" \"\n  [ b] )(?# two )c return A;", "a bc", "A:a bc"),
    ("%%\nab{2} return A;\nc{2,} return B;\nd{0,2}e return C;", "abbcccddde", "A:abb B:ccc C:dde"),
    ("%option posix-compat\n%%\nab{2} return A;", "abb abab", "A:abab"),
    ("%%\n\"<\".*?\">\" return A;\nb+? return B;", "<a><b>bb", "A:<a><b> B:bb"),
    ("%%\na*b?c* return A;\n(x?y?){2} return B;\n\"\" return C;", "ac-b-yxy", "A:ac A:b B:yxy"),
    ("AB a|b\nTWO-AB\t{AB}{AB}  \n%%\nx{TWO-AB}+ return A;", "xabbab", "A:xabba"),
    ("UNUSED ((( /* never read */\n%%\na return A;", "a", "A:a"),
    // Flex uses a definition that ends in `$` without parentheses, even if that is escaped.
    ("L a|\\$\n%%\nx{L}+ return A;", "xaa$$", "A:xa A:$$"),
    ("EOL b$\n%%\n{EOL} return A;", "bb\n", "A:b"),
    (
        "%option caseless\n%%\nif return A;\n[a-c]+ return B;\n[^x] return C;",
        "iFAbX-",
        "A:iF B:Ab C:-",
    ),
    ("%option nocase-sensitive\n%%\n[[:lower:]]+ return A;", "aB", "A:aB"),
    ("%option case-insensitive\n%%\n(?-i:if) return A;\nif return B;", "ifIF", "A:if B:IF"),
    ("%%\n[a-z]+ return A;\nif return B;", "if", "A:if"),
    ("%%\n[a-z] ;\n[a-z0-9] return A;", "a1", "A:1"),
    ("%%\n[ab] return A;\n[bc] return B;\n[cd] return A;", "abcd", "A:a A:b B:c A:d"),
    ("%%\n^a return A;\na return B;", "aa\na", "A:a B:a A:a"),
    ("%%\na return B;\na|b$ return A;", "a\nab\nb", "A:a B:a A:b"),
    ("%%\nif return A;\n[a-z]+/\"(\" return B;", "if if(", "A:if B:if"),
    ("%%\na/b return A;\n[a-z]b+ return B;", "ab cb abb", "A:a B:cb B:abb"),
    ("%%\n[a-z]b return B;\na/[bc] return A;", "ab ac", "B:ab A:a"),
    ("%%\na/[^b] return A;", "ac ab a", "A:a"),
    ("%option nodefault\n%%\na return A;", "aba", "A:a error"),
    ("%%\n\"é\"|ü+ return A;\n[αβ]+ return B;", "éüβα", "A:é A:ü B:βα"),
    ("%%\n[a-z\\x80-\\xff]+ return A;", "aé€𝄞 b", "A:aé€𝄞 A:b"),
    (
        "U [\\x80-\\xbf]\nU2 [\\xc2-\\xdf]\n%%\n{U2}{U} return A;\n(\\xe0[\\xa0-\\xbf]|[\\xe1-\\xef]{U}){U} return B;",
        "é€𝄞",
        "A:é B:€",
    ),
    ("%e 1000\r\nN [0-9]\r\n%%\r\n{N}+ {\r\n  return A;\r\n}\r\n%%\r\n", "12\r\n", "A:12"),
];

#[test]
fn patterns_match_what_they_do_in_flex() {
    assert_import_lexes(CASES);
}

#[test]
#[ignore = "needs flex and a C compiler"]
fn flex_gives_these_tokens() {
    assert_flex_lexes(CASES);
}

#[test]
fn definitions_become_fragments_and_words_become_literals() {
    let lexer = Lexer::new(
        "digit [0-9]\nhex-digit {digit}|[a-f]\nunused x\nI [iI]\n%%\n\
         \"<>\"|\"!=\" return A;\n{I}[fF] return B;\n0x{hex-digit}+ return C;\n{digit}* return C;\n",
    );
    lexer.assert_has(&[
        "fragment digit = /[0-9]/;\nfragment hex_digit = /(?&digit)|[a-f]/;\n\n",
        "A = \"<>\" | \"!=\",",
        "B = \"if\"i,",
        "C = /0x(?&hex_digit)+/ | /(?&digit)+/,",
    ]);
    assert_eq!(lexer.imported.without_pattern, ["D", "PLUS", "MINUS"]);
    assert_eq!(lexer.warnings(), [""; 0]);
}

#[test]
fn a_rule_uses_a_literal_only_if_the_lexer_has_it() {
    let grammar = "%token IF \"if\" DO \"do\"\n%%\ns: \"if\" \"do\" '+';";
    let lexer =
        Lexer::with_grammar(grammar, "%%\nif return IF;\nfaire return DO;\nplus return '+';");
    lexer.assert_has(&["s = \"if\" DO PLUS", "DO as \"do\" = \"faire\""]);
    lexer.assert_lexes("if do faire + plus", "IF:if DO:faire PLUS:plus");
}

#[test]
fn each_possible_difference_gets_a_warning() {
    for (rules, warning) in [
        ("a/bc return A;", "2: this rule is left as a comment, since its trailing context"),
        ("a/b+ return A;", "2: only the first character of this trailing context"),
        ("a*$ return A;", "2: this rule no longer matches where its trailing context stands"),
        ("^a/b return A;\nab return B;", "2: a later rule can now win"),
        ("^a return A;", "2: `^` also matches after a carriage return"),
        ("[a-z]+ return A;\nif return B;", "3: this rule is left as a comment, since earlier"),
        ("[\\x80-\\xff]+ return A;", "2: the bytes from 0x80 to 0xff"),
        ("[\\xc0-\\xff] return A;", "2: this pattern names bytes beyond ASCII"),
        ("'.' return A;", "2: this pattern takes a whole character"),
        ("(?i:ask) return A;", "2: a literal in any case also takes"),
    ] {
        let warnings = Lexer::new(format!("%%\n{rules}\n")).warnings();
        assert!(warnings.last().is_some_and(|it| it.starts_with(warning)), "{rules}: {warnings:?}");
    }
}

#[test]
fn a_file_in_latin_1_matches_its_characters() {
    let lexer = Lexer::new(b"/* Ren\xe9 */\n%%\n[a-z\xe0-\xff]+ return A;\n");
    lexer.assert_lexes("déjà Ø", "A:déjà");
    lexer.assert_has(&["// René\n"]);
    assert_eq!(lexer.warnings().len(), 2, "{:?}", lexer.warnings());
}
