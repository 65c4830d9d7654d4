//! Seeded random lexers, against flex. Their alphabet is small, so that their rules often tie.

use gazelle_tests::random::Rng;

use crate::{Lexer, oracle};

const CHARACTERS: &[&str] =
    &["a", "b", "c", "A", "\\+", "-", "\\n", "[ab]", "[^a]", "[a-c]", ".", "[[:upper:]+]", "\\x62"];

fn pattern(rng: &mut Rng, depth: usize, definitions: usize) -> String {
    let inner = |rng: &mut Rng| pattern(rng, depth - 1, definitions);
    match rng.below(if depth == 0 { 4 } else { 10 }) {
        0 => rng.pick(&["\"a\"", "ab", "\"b+\"", "\"abc\"", "[aA][bB]"]).to_string(),
        1 if definitions > 0 => format!("{{N{}}}", rng.below(definitions)),
        1..=3 => rng.pick(CHARACTERS).to_string(),
        4 | 5 => inner(rng) + &inner(rng),
        6 => format!("({}|{})", inner(rng), inner(rng)),
        7 => format!("(?{}:{})", rng.pick(&["i", "s", "-i", "x"]), inner(rng)),
        _ => format!("({}){}", inner(rng), rng.pick(&["*", "+", "+", "?", "{2}", "{1,2}", "+?"])),
    }
}

/// Flex mishandles trailing context in a rule that follows a `|`, and warns that it is dangerous.
fn rule(rng: &mut Rng, conditions: &[&str], definitions: usize, follows_bar: bool) -> String {
    let mut text = String::from(if rng.one_in(10) { "^" } else { "" });
    let depth = rng.below(4);
    text += &pattern(rng, depth, definitions);
    match rng.below(14) {
        _ if follows_bar => {}
        0 => text += "$",
        1 => text += &format!("/{}", rng.pick(CHARACTERS)),
        2 => text += &format!("|{}", pattern(rng, 0, definitions)),
        _ => {}
    }
    let change = match rng.below(10) {
        0..=2 => format!("BEGIN({});", rng.pick(conditions)),
        3 => format!("yy_push_state({});", rng.pick(conditions)),
        4 if rng.one_in(2) => "yy_pop_state();".into(),
        _ => String::new(),
    };
    match *rng.pick(&["A", "A", "B", "B", "C", "C", "D", "'+'", "yytext[0]", "", "", "|"]) {
        "" => format!("{text} {{ {change} }}\n"),
        "|" => format!("{text} |\n{}", rule(rng, conditions, definitions, true)),
        token => format!("{text} {{ {change} return {token}; }}\n"),
    }
}

pub fn lexer(rng: &mut Rng) -> String {
    let mut text = String::from("%option stack\n");
    for option in ["case-insensitive", "nodefault"] {
        if rng.one_in(5) {
            text += &format!("%option {option}\n");
        }
    }
    let conditions = &["INITIAL", "P", "Q", "R"][..=rng.below(4)];
    for condition in &conditions[1..] {
        text += &format!("%{} {condition}\n", rng.pick(&["s", "s", "x"]));
    }
    let definitions = rng.below(3);
    for index in 0..definitions {
        text += &format!("N{index} {}\n", pattern(rng, 1, index));
    }
    text += "%%\n";
    for _ in 0..3 + rng.below(8) {
        let first = rule(rng, conditions, definitions, false);
        let (one, other) = (rng.pick(conditions), rng.pick(conditions));
        text += &match rng.below(9) {
            0 | 1 => format!("<{one}>{first}"),
            2 => format!("<{one},{other}>{first}"),
            3 => format!("<*>{first}"),
            4 => format!("<{one}>{{\n{first}  {}}}\n", rule(rng, conditions, definitions, false)),
            _ => first,
        };
    }
    text
}

fn text(rng: &mut Rng) -> String {
    (0..rng.below(12))
        .map(|_| *rng.pick(&['a', 'a', 'b', 'b', 'c', 'A', 'B', '+', '-', '\n']))
        .collect()
}

#[test]
#[ignore = "needs flex and a C compiler"]
fn random_lexers_give_the_tokens_of_flex() {
    const LEXERS: u64 = 300;
    let (mut compared, mut extending) = (0, 0);
    for seed in 0..LEXERS {
        let mut rng = Rng(seed);
        let file = lexer(&mut rng);
        let lexer = Lexer::new(&file);
        let warns = |words| lexer.warnings().iter().any(|warning| warning.contains(words));
        // With an empty match before trailing context, flex may never end.
        if warns("a later rule can now win") || warns("no longer matches") {
            continue;
        }
        compared += 1;
        extending += u64::from(lexer.imported.text.contains(" extends "));
        let may_end_open = warns("is popped becomes an error");
        let texts: Vec<String> = (0..200).map(|_| text(&mut rng)).collect();
        let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
        let answers = oracle::tokens(&file, &texts);
        assert_eq!(answers.len(), texts.len());
        for (text, mut expected) in texts.iter().zip(answers) {
            let mut actual = lexer.tokens(text);
            if expected.pop_if(|last| last == oracle::UNDERFLOW).is_some() {
                actual.truncate(expected.len());
            } else if may_end_open && actual.len() == expected.len() + 1 {
                actual.pop_if(|last| last == "error");
            }
            assert_eq!(actual, expected, "seed {seed}, {text:?}\n{file}\n{}", lexer.imported.text);
        }
    }
    assert!(compared > LEXERS * 3 / 4 && extending > LEXERS / 10, "{compared}, {extending}");
}
