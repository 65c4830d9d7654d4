//! What is said of a pattern that is faulty or large, and of the `allow` that silences it.

use gazelle_tests::random::Rng;
use regex::Regex;

use crate::messages::messages;

fn check(pattern: &str) -> String {
    messages("g.gzl", format!("start s; terminals {{ X = /{pattern}/ }} s = X;").as_bytes())
}

/// The patterns that the helps say to write.
fn offers(shown: &str) -> Vec<&str> {
    let helps = shown.lines().filter(|line| line.contains("help: write `/"));
    let quoted = helps.flat_map(|line| line.split('`').skip(1).step_by(2));
    quoted.filter_map(|code| code.strip_prefix('/')?.strip_suffix('/')).collect()
}

#[test]
fn a_help_mends_the_whole_pattern() {
    let cases: [(&str, &[&str]); 8] = [
        (r"\<\<", &["<<"]),
        (r"\>\>=", &[">>="]),
        (r"\<[a-z]+\>", &["<[a-z]+>"]),
        (r"\<if\>", &["if", "<if>"]),
        (r"\bif\b", &["if"]),
        (r"(^a$)", &["(a)", r"(\^a\$)"]),
        (r"a*b*", &["a+b*|b+"]),
        (r#"".*?""#, &[r#""[^"\n]*""#]),
    ];
    for (pattern, expected) in cases {
        assert_eq!(offers(&check(pattern)), expected, "{pattern}");
    }
}

fn faulty(rng: &mut Rng, depth: usize, atoms: &[&str]) -> String {
    let inner = |rng: &mut Rng| faulty(rng, depth - 1, atoms);
    match rng.below(if depth == 0 { 1 } else { 5 }) {
        0 => rng.pick(atoms).to_string(),
        1 => inner(rng) + &inner(rng),
        2 => format!("({}|{})", inner(rng), inner(rng)),
        _ => format!("({}){}", inner(rng), rng.pick(&["*", "+", "?", "{0,2}", "{2}"])),
    }
}

#[test]
fn following_a_help_never_leads_to_another_message() {
    let (mut rng, mut followed) = (Rng(10), 0);
    for _ in 0..300 {
        let pattern = faulty(&mut rng, 3, &["a", "b", "^", "$", r"\<", r"\>", r"\b", r"\/", "a*?"]);
        for offer in offers(&check(&pattern)) {
            assert_eq!(check(offer), "", "{pattern}");
            followed += 1;
        }
    }
    assert!(followed > 150, "{followed}");
}

#[test]
fn the_help_for_the_empty_text_drops_nothing_else() {
    let (mut rng, mut followed) = (Rng(11), 0);
    let whole = |pattern: &str| Regex::new(&format!("^(?:{pattern})$")).unwrap();
    for _ in 0..150 {
        let pattern = faulty(&mut rng, 3, &["a", "b", "b?"]);
        for offer in offers(&check(&pattern)) {
            let (before, after) = (whole(&pattern), whole(offer));
            // The bits after the highest spell each text of one to five letters.
            for bits in 2..64_u8 {
                let text = format!("{bits:b}")[1..].replace('0', "a").replace('1', "b");
                assert_eq!(before.is_match(&text), after.is_match(&text), "{pattern} {offer}");
            }
            followed += 1;
        }
    }
    assert!(followed > 50, "{followed}");
}

#[test]
fn only_the_large_pattern_is_blamed() {
    let grammar = r"start s; terminals { SHORT = /\w{1,7}!/, WORD = /\w+/ } s = SHORT WORD;";
    let shown = messages("g.gzl", grammar.as_bytes());
    assert!(shown.starts_with("warning: the pattern of `SHORT` makes"), "{shown}");
    assert_eq!(shown.matches("warning:").count(), 1, "{shown}");
    assert_eq!(offers(&shown), [r"\w+!", r"(?-u)\w{1,7}!"]);
    assert_eq!(check(r"\p{XID_Start}\p{XID_Continue}*"), "");
}

#[test]
fn an_allow_comment_covers_one_warning_on_one_line() {
    for (terminals, is_silent) in [
        ("X = /[ab]*a[ab]{11}/ // allow(large-pattern)\n", true),
        ("\n// allow(fallback-text, large-pattern): why\n// More.\nX = /[ab]*a[ab]{11}/", true),
        ("X = /[ab]*a[ab]{11}/ // allow(fallback-text)\n", false),
        ("_Y, // allow(large-pattern)\nX = /[ab]*a[ab]{11}/", false),
        ("X as '// allow(large-pattern)' = /[ab]*a[ab]{11}/", false),
    ] {
        let grammar = format!("start s; terminals {{ {terminals} }} s = X;");
        let shown = messages("g.gzl", grammar.as_bytes());
        assert_eq!(shown.is_empty(), is_silent, "{grammar}\n{shown}");
        assert_eq!(shown.contains("tables large"), !is_silent, "{grammar}\n{shown}");
    }
}
