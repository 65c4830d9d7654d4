//! Rules that name the end of input.

use gazelle_tests::{Verdict, verdict};

use crate::{assert_has, import, messages};

/// Declarations and rules, inputs that Bison accepts, and inputs that it refuses.
pub const CASES: [(&str, &[&str], &[&str]); 7] = [
    ("%token END 0\n%%\nfile: items END; items: %empty | items A;", &["", "A", "A A"], &["B"]),
    (
        "%token END 0 \"end of file\"\n%%\ns: A \"end of file\" | B;",
        &["A", "B"],
        &["", "A B", "B A"],
    ),
    ("%%\ns: A YYEOF YYEOF | A B;", &["A", "A B"], &["", "A A"]),
    (
        "%token END 0\n%%\nlines: %empty | lines line; line: A B | A END;",
        &["", "A", "A B", "A B A"],
        &["A A", "B"],
    ),
    ("%left END 0x0\n%%\ns: a a; a: A | END;", &["", "A", "A A"], &["A A A"]),
    ("%token END 0\n%%\ns: a; a: b END; b: a END | A;", &["A"], &["", "A A"]),
    ("%token END 0\n%%\ns: A END B | B;", &["B"], &["A", "A B"]),
];

pub fn file(case: &str) -> String {
    format!("%token A B\n{case}")
}

#[test]
fn the_input_ends_where_a_rule_says_so() {
    for (case, accepted, refused) in CASES {
        let language = import(&file(case)).1.language();
        for input in accepted.iter().chain(refused) {
            let found = verdict(&language, &input.split_whitespace().collect::<Vec<_>>());
            let is_accepted = matches!(found, Verdict::Accepted(_));
            assert_eq!(is_accepted, accepted.contains(input), "`{input}` in {case}");
        }
    }
}

#[test]
fn an_end_after_the_start_rule_leaves_no_trace() {
    let (imported, _) = import("%token A END 0\n%%\nfile: items END; items: %empty | items A;");
    assert!(imported.warnings.is_empty(), "{}", imported.warnings);
    assert_has(&imported.text, &["file = items;"]);
    assert!(!imported.text.to_lowercase().contains("end"), "{}", imported.text);
}

#[test]
fn what_cannot_be_kept_is_named() {
    let warnings = |rules| messages(&import(&format!("%token A END 0\n%%\n{rules}")).0.warnings);
    assert_eq!(
        warnings("s: A\n| END A;"),
        ["4: this alternative is in no sentence, and is left out"]
    );
    assert_eq!(warnings("s: END A;"), ["1: `END`, the end of input, stays in the rules"]);
}
