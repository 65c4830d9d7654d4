//! Both directions against Bison itself.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use gazelle_gen::diagnostic::Source;
use gazelle_gen::grammar::{Grammar, Symbol};
use gazelle_gen::lr::State;
use gazelle_gen::project::Job;
use gazelle_gen::yacc;
use gazelle_tests::random::{Alt, Plain, Rng, Sym};
use gazelle_tests::{Verdict, compile, root};

use crate::export::{RICH, decorated};
use crate::{Parser, SHELL, dialects, end, import, oracle};

/// Holds `grammar` to the rules that Bison reads in `text`, whatever the symbols are called.
fn assert_same_rules(text: &str, grammar: &Grammar) {
    let rules = oracle::rules(text.as_bytes());
    let goals = rules.iter().filter(|rule| rule[0] == "$accept");
    let starts = goals.zip(grammar.starts());
    let mut pending: Vec<(&str, Symbol)> =
        starts.map(|(goal, start)| (&*goal[goal.len() - 2], Symbol::Rule(start.rule))).collect();
    let (mut ours, mut theirs) = (HashMap::new(), HashMap::new());
    while let Some((name, symbol)) = pending.pop() {
        assert_eq!(*theirs.entry(symbol).or_insert(name), name);
        if let Some(known) = ours.insert(name, symbol) {
            assert_eq!(known, symbol, "{name}");
            continue;
        }
        let listed: Vec<_> = rules.iter().filter(|rule| rule[0] == name).collect();
        let read: Vec<_> = match symbol {
            Symbol::Rule(rule) => grammar.rules()[rule].productions().collect(),
            Symbol::Terminal(_) => Vec::new(),
        };
        assert_eq!(read.len(), listed.len(), "{name}");
        for (listed, id) in listed.into_iter().zip(read) {
            let symbols = &grammar.productions()[id].symbols;
            assert_eq!(symbols.len(), listed.len() - 1, "{listed:?}");
            pending.extend(listed[1..].iter().map(String::as_str).zip(symbols.iter().copied()));
        }
    }
    assert!(rules.iter().all(|rule| rule[0] == "$accept" || ours.contains_key(&*rule[0])));
}

fn files_under(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    let files = entries.map(|entry| entry.unwrap().path()).flat_map(|path| match path.is_dir() {
        true => files_under(&path, extensions),
        false => vec![path],
    });
    files.filter(|path| extensions.iter().any(|it| path.extension() == Some(it.as_ref()))).collect()
}

#[test]
#[ignore = "needs Bison"]
fn the_rules_read_are_those_that_bison_lists() {
    // Bison takes an apostrophe in the prologue for an open literal, and counts conflicts its own way.
    let text = SHELL.replace("don't", "do not").replace("%expect 1", "");
    assert_same_rules(&text, import(&text).1.grammar());
}

#[test]
#[ignore = "needs Bison and its examples, in BISON_EXAMPLES or where Debian puts them"]
fn bisons_examples_import_and_generate() {
    let folder =
        std::env::var_os("BISON_EXAMPLES").unwrap_or("/usr/share/doc/bison/examples".into());
    let files = files_under(folder.as_ref(), &["y", "yy"]);
    assert!(files.len() >= 10, "{files:?}");
    for path in files {
        let text = fs::read_to_string(&path).unwrap();
        let (imported, compiled) = import(&text);
        // Bison takes this directive only when it is told to write a header.
        let for_bison = text.replace("%define api.header.include", "%code");
        if imported.text.contains("_at_end") {
            // Its rules are rewritten, because one names the end of input.
            assert!(path.ends_with("reccalc/parse.y"), "{path:?}");
            assert!(is_accepted(&Parser::new(&compiled).parse(&["NUM", "EOL", "NUM"])));
        } else {
            assert_same_rules(&for_bison, compiled.grammar());
        }
        let warnings = imported.warnings.to_string();
        assert_eq!(imported.text.contains("\nfork;"), text.contains("%glr-parser"), "{path:?}");
        let is_foreseen =
            |message: &str| message.contains("no equal") || message.contains("in no rule");
        assert!(imported.warnings.iter().all(|it| is_foreseen(it.message())), "{warnings}");
        let generated = Job::new("g.gzl".as_ref()).generate(&Source::new("g.gzl", &imported.text));
        assert!(generated.unwrap().texts()[0].contains("pub trait Types"), "{path:?}");
    }
}

#[test]
#[ignore = "needs Bison"]
fn bison_reads_the_exported_productions() {
    let files = files_under(&root().join("grammars"), &["gzl"]);
    for text in files.iter().map(|path| fs::read_to_string(path).unwrap()).chain([RICH.into()]) {
        let compiled = compile(&text);
        let exported = yacc::export(&compiled).text;
        // `@prefer` changes the order of a rule's productions.
        let expected = if text.contains("@prefer") { import(&exported).1 } else { compiled };
        assert_same_rules(&exported, expected.grammar());
    }
}

/// Returns the number of inputs that are accepted.
fn assert_same_parses(plain: &Plain, rng: &mut Rng, parser: &Parser, yacc: &str) -> usize {
    let inputs: Vec<Vec<String>> = (0..60).map(|_| plain.input(rng)).collect();
    let mut accepted = 0;
    for (input, verdict) in inputs.iter().zip(oracle::verdicts(yacc, &inputs)) {
        let Some(verdict) = verdict else { continue };
        assert_eq!(parser.parse(input), verdict, "{input:?}\n{yacc}");
        accepted += usize::from(matches!(verdict, Verdict::Accepted(_)));
    }
    accepted
}

/// A random grammar in which precedence or order decides something.
fn contested(rng: &mut Rng) -> Plain {
    let is_contested = |plain: &Plain| {
        let settles = |state: &State| !state.settlements.is_empty();
        !plain.levels.is_empty()
            && compile(&plain.text()).automaton().states().values().any(settles)
    };
    std::iter::repeat_with(|| Plain::random(rng)).find(is_contested).unwrap()
}

/// A grammar in which pairs of rules compete for the same tokens, so that their order matters.
fn tangled(rng: &mut Rng) -> Plain {
    let alt = |rule, symbols| Alt { rule, symbols, prec: None };
    let mut alts = Vec::new();
    for context in 0..4 {
        for rule in [1 + context, 1 + rng.below(4)] {
            alts.push(alt(0, vec![Sym::Terminal(context), Sym::Rule(rule)]));
        }
    }
    for rule in 1..=4 {
        alts.push(alt(rule, vec![Sym::Terminal(0)]));
        alts.push(alt(rule, vec![Sym::Terminal(rng.below(4)), Sym::Rule(rng.below(5))]));
    }
    Plain { terminals: 4, alts, levels: Vec::new() }
}

/// `GAZELLE_BISON_GRAMMARS` asks for a longer run.
fn grammars() -> usize {
    std::env::var("GAZELLE_BISON_GRAMMARS").map_or(32, |count| count.parse().unwrap())
}

#[test]
#[ignore = "needs Bison and a C compiler"]
fn bison_parses_exported_grammars_as_we_do() {
    let (mut rng, mut accepted) = (Rng(62), 0);
    for _ in 0..grammars() {
        let plain = contested(&mut rng);
        let compiled = compile(&decorated(&plain, &mut rng));
        let exported = yacc::export(&compiled);
        if !exported.warnings.is_empty() {
            continue;
        }
        let (mut yacc, mut left) = (String::new(), "");
        for line in exported.text.lines() {
            yacc += line;
            match line.strip_prefix("  :").or(line.strip_prefix("  |")) {
                Some(right) => {
                    yacc +=
                        &oracle::action(&format!("{left}:{}", right.split(" %").next().unwrap()));
                }
                None => left = line,
            }
            yacc.push('\n');
        }
        accepted += assert_same_parses(&plain, &mut rng, &Parser::new(&compiled), &yacc);
    }
    assert!(accepted > 10 * grammars(), "{accepted}");
}

/// The grammar for yacc, with its alternatives in any order and some mid-rule actions.
fn shuffled(plain: &Plain, rng: &mut Rng) -> String {
    let names =
        |terminals: &[usize]| terminals.iter().map(|it| format!(" T{it}")).collect::<String>();
    let mut text =
        format!("%start r0\n%token{}\n", names(&(0..plain.terminals).collect::<Vec<_>>()));
    for (keyword, members) in &plain.levels {
        text += &format!("%{}{}\n", keyword.replace("level", "precedence"), names(members));
    }
    text += "%%\n";
    // Beside a rule that is never used, the canonical tables of Bison 3.8.2 can lack lookaheads.
    let grammar = Grammar::parse(&plain.text()).unwrap();
    let is_used =
        |alt: &Alt| grammar.rules().values().nth(alt.rule).unwrap().productions().len() > 0;
    let mut alts: Vec<Alt> = plain.alts.iter().filter(|alt| is_used(alt)).cloned().collect();
    while !alts.is_empty() {
        let alt = alts.swap_remove(rng.below(alts.len()));
        let mut spelled = format!("r{}:", alt.rule);
        text += &spelled;
        for symbol in &alt.symbols {
            if rng.one_in(10) {
                text += &oracle::action("mid:");
                spelled += " mid";
            }
            text += &format!(" {symbol}");
            spelled += &format!(" {symbol}");
        }
        text += &alt.prec.map_or(String::new(), |terminal| format!(" %prec T{terminal}"));
        text += &(oracle::action(&spelled) + "\n");
    }
    text
}

#[test]
#[ignore = "needs Bison and a C compiler"]
fn we_parse_imported_grammars_as_bison_does() {
    let (mut rng, mut accepted) = (Rng(63), 0);
    // Each kind of mark that `import` adds gets its turn.
    let marks = [
        ("", contested as fn(&mut Rng) -> Plain),
        ("@prec(_)", contested),
        ("@prefer", tangled),
        ("_part", tangled),
    ];
    for (mark, make) in marks.into_iter().cycle().take(grammars()) {
        let (plain, yacc, compiled) = loop {
            let plain = make(&mut rng);
            let yacc = shuffled(&plain, &mut rng);
            let (imported, compiled) = import(&yacc);
            if imported.text.contains(mark) {
                break (plain, yacc, compiled);
            }
        };
        accepted += assert_same_parses(&plain, &mut rng, &Parser::new(&compiled), &yacc);
    }
    assert!(accepted > 10 * grammars(), "{accepted}");
}

#[test]
#[ignore = "needs Bison"]
fn bison_ends_code_and_drops_cycles_where_we_do() {
    let actions = dialects::ACTIONS_IN_C.map(dialects::with_action);
    for text in actions.iter().map(String::as_str).chain(dialects::UNREACHABLE_CYCLES) {
        assert_same_rules(text, import(text).1.grammar());
    }
}

fn is_accepted(verdict: &Verdict) -> bool {
    matches!(verdict, Verdict::Accepted(_))
}

#[test]
#[ignore = "needs Bison and a C compiler"]
fn the_cases_of_the_end_of_input_have_bisons_answers() {
    for (case, accepted, refused) in end::CASES {
        let words = |input: &&str| input.split_whitespace().map(String::from).collect();
        let inputs: Vec<Vec<String>> = accepted.iter().chain(refused).map(words).collect();
        for (index, verdict) in oracle::verdicts(&end::file(case), &inputs).iter().enumerate() {
            // A parser that shifts the end of input for ever has no answer to compare.
            let Some(verdict) = verdict else { continue };
            assert_eq!(is_accepted(verdict), index < accepted.len(), "{:?} {case}", inputs[index]);
        }
    }
}

#[test]
#[ignore = "needs Bison and a C compiler"]
fn random_rules_with_the_end_of_input_accept_what_bison_accepts() {
    let (mut rng, mut accepted, mut compared) = (Rng(64), 0, 0);
    while compared < 2 * grammars() {
        let plain = Plain::random(&mut rng);
        let yacc = shuffled(&plain, &mut rng).replace("%token T0", "%token T0 0");
        // A conflict can lead Bison into an alternative that goes on after the end of input. No
        // such alternative is imported, so the imported grammar may then accept more.
        let is_exact = plain.levels.is_empty() && !oracle::has_conflicts(&yacc);
        if is_exact != (compared % 2 == 0) {
            continue;
        }
        let (imported, compiled) = import(&yacc);
        let warnings = imported.warnings.to_string();
        if warnings.contains("stays in the rules") || warnings.contains("has no equal") {
            continue;
        }
        compared += 1;
        let before_end = |input: Vec<String>| input.into_iter().take_while(|it| it != "T0");
        let inputs: Vec<Vec<String>> =
            (0..60).map(|_| before_end(plain.input(&mut rng)).collect()).collect();
        let language = compiled.language();
        for (input, theirs) in inputs.iter().zip(oracle::verdicts(&yacc, &inputs)) {
            let Some(theirs) = theirs else { continue };
            let ours = input.iter().all(|name| language.terminal(name).is_some())
                && is_accepted(&gazelle_tests::verdict(&language, input));
            let agrees = ours == is_accepted(&theirs) || ours && !is_exact;
            assert!(agrees, "{input:?}: {theirs:?}\n{yacc}\n{}", imported.text);
            accepted += usize::from(ours);
        }
    }
    assert!(accepted > 10 * grammars(), "{accepted}");
}
