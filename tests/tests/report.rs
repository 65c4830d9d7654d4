//! Reports, against the textbook constructions, and in the programs that show them.

use std::collections::{BTreeMap, BTreeSet};
use std::{fs, process::Command};

use gazelle_gen::lr::StateId;
use gazelle_gen::report::{Class, Report};
use gazelle_tests::random::{Alt, Plain, Rng, Sym};
use gazelle_tests::{Verdict, compile, corpus, verdict};
use serde_json::{Value, json};

const SUMS: &str = r#"
    /// Sums, and `nothing` else.
    start e;
    terminals { N, PLUS = "+", STAR = "*" }
    precedence { left "*"; }
    /// An expression.
    e = e "+" e => add | e "*" e => mul | N? => n;"#;

const MARKUP: &str = r#"
    /// <b>bold</b> & `<i>` </script><!--
    start s;
    terminals { END = "</script>", QUOTE = "\"", APOSTROPHE = "'", SLASH = "\\N", AMP = "&lt;", OPEN = "<!--" }
    s = s "</script>" s | pair<"\""> | "'" "\\N" "&lt;"* "<!--";
    /// <img src=x>
    pair<X> = X X;"#;

/// The literals of `MARKUP`, as messages show them.
const SHOWN: [&str; 6] = ["'</script>'", "'\"'", r"'\''", r"'\\N'", "'&lt;'", "'<!--'"];

fn json_of(text: &str) -> Value {
    serde_json::from_str(&Report::new(&compile(text)).json()).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// An alternative, a dot and a lookahead.
type Item = (usize, usize, usize);

/// The constructions as a textbook gives them. The end of input is one more terminal.
struct Textbook {
    alts: Vec<Alt>,
    end: usize,
    /// `None` stands for the empty text.
    first: BTreeSet<(usize, Option<usize>)>,
    states: BTreeSet<BTreeSet<Item>>,
}

impl Textbook {
    fn new(grammar: &Plain) -> Self {
        let (mut alts, end) = (grammar.alts.clone(), grammar.terminals);
        alts.push(Alt { rule: 99, symbols: vec![Sym::Rule(0), Sym::Terminal(end)], prec: None });
        let mut book = Self { alts, end, first: BTreeSet::new(), states: BTreeSet::new() };
        loop {
            let of_alt = |alt: &Alt| {
                book.first_of(&alt.symbols).into_iter().map(|t| (alt.rule, t)).collect::<Vec<_>>()
            };
            let first = book.alts.iter().flat_map(of_alt).collect();
            if std::mem::replace(&mut book.first, first) == book.first {
                break;
            }
        }
        let mut pending = vec![book.closure(vec![(book.alts.len() - 1, 0, end)])];
        while let Some(state) = pending.pop() {
            if book.states.insert(state.clone()) {
                let mut moves: BTreeMap<Sym, Vec<Item>> = BTreeMap::new();
                for &(alt, dot, ahead) in &state {
                    if let Some(&symbol) = book.alts[alt].symbols.get(dot) {
                        moves.entry(symbol).or_default().push((alt, dot + 1, ahead));
                    }
                }
                pending.extend(moves.into_values().map(|kernel| book.closure(kernel)));
            }
        }
        book
    }

    fn first_of(&self, symbols: &[Sym]) -> BTreeSet<Option<usize>> {
        let mut set = BTreeSet::from([None]);
        for &symbol in symbols {
            if set.remove(&None) {
                match symbol {
                    Sym::Terminal(terminal) => set.extend([Some(terminal)]),
                    Sym::Rule(rule) => {
                        set.extend(self.first.iter().filter(|f| f.0 == rule).map(|f| f.1))
                    }
                }
            }
        }
        set
    }

    fn closure(&self, mut pending: Vec<Item>) -> BTreeSet<Item> {
        let mut items = BTreeSet::new();
        while let Some((alt, dot, ahead)) = pending.pop() {
            if items.insert((alt, dot, ahead))
                && let [Sym::Rule(rule), rest @ ..] = &self.alts[alt].symbols[dot..]
            {
                for next in self.first_of(rest) {
                    let own = (0..self.alts.len()).filter(|&inner| self.alts[inner].rule == *rule);
                    pending.extend(own.map(|inner| (inner, 0, next.unwrap_or(ahead))));
                }
            }
        }
        items
    }

    fn follow(&self, rule: usize) -> BTreeSet<usize> {
        let items = self.states.iter().flatten();
        items.filter(|item| self.alts[item.0].rule == rule).map(|item| item.2).collect()
    }

    /// Each cell with several actions: its terminal, whether it shifts, and its reductions.
    fn conflicts(&self, class: Class) -> BTreeSet<(usize, bool, BTreeSet<usize>)> {
        let core = |state: &BTreeSet<Item>| state.iter().map(|item| (item.0, item.1)).collect();
        let mut merged: BTreeMap<BTreeSet<_>, BTreeSet<Item>> = BTreeMap::new();
        self.states.iter().for_each(|state| merged.entry(core(state)).or_default().extend(state));
        let follow: Vec<_> = self.alts.iter().map(|alt| self.follow(alt.rule)).collect();
        let states =
            if class == Class::Lr1 { self.states.clone() } else { merged.into_values().collect() };
        let cell = |state: &BTreeSet<Item>, terminal| {
            let next = |item: &Item| self.alts[item.0].symbols.get(item.1).copied();
            let shifts = state.iter().any(|item| next(item) == Some(Sym::Terminal(terminal)));
            let reduces =
                state.iter().filter(|item| next(item).is_none()).filter(|item| match class {
                    Class::Lr0 => true,
                    Class::Slr1 => follow[item.0].contains(&terminal),
                    _ => item.2 == terminal,
                });
            (terminal, shifts, reduces.map(|item| item.0).collect::<BTreeSet<_>>())
        };
        let cells = states.iter().flat_map(|state| (0..=self.end).map(move |t| cell(state, t)));
        cells.filter(|(_, shifts, reduces)| reduces.len() + usize::from(*shifts) > 1).collect()
    }

    fn terminal(&self, name: &Value) -> usize {
        name.as_str().unwrap().strip_prefix('T').map_or(self.end, |digits| digits.parse().unwrap())
    }
}

#[test]
fn textbook_grammars_have_their_classes() {
    let class = |rules: &str| {
        let compiled = compile(&format!("start s; terminals {{ A, B, C, D, E }} {rules}"));
        Report::new(&compiled).class()
    };
    assert_eq!(class("s = A s B | C;"), Class::Lr0);
    assert_eq!(class("s = A s | A;"), Class::Slr1);
    assert_eq!(class("s = A x C | A y D | B x D | B y C; x = E; y = E;"), Class::Lr1);
    assert_eq!(class("s = s A s | B;"), Class::NotLr1);
    assert_eq!(class("s = A? B C | A? B D | B E;"), Class::Lr0);

    let compiled = compile(
        r#"start S; terminals { EQ = "=", STAR = "*", ID } S = L "=" R | R; L = "*" R | ID; R = L;"#,
    );
    let text = Report::new(&compiled).text();
    assert!(text.contains("Class: LALR(1)\n  not SLR(1): with the items of state "), "{text}");
    assert!(text.contains("on '=' it could shift, or reduce R = L\n"), "{text}");
}

#[test]
fn classes_and_sets_of_random_grammars_match_the_textbook() {
    const CLASSES: [Class; 4] = [Class::Lr0, Class::Slr1, Class::Lalr1, Class::Lr1];
    let (mut rng, mut seen) = (Rng(5), BTreeSet::new());
    for _ in 0..60 {
        let grammar = Plain::random(&mut rng);
        let (text, book) = (grammar.text(), Textbook::new(&grammar));
        let report = json_of(&text);
        let rank = CLASSES.iter().take_while(|&&class| !book.conflicts(class).is_empty()).count();
        let class = CLASSES.get(rank).copied().unwrap_or(Class::NotLr1);
        assert_eq!(report["class"], class.to_string(), "{text}");
        seen.insert(class);

        let obstacle = &report["ruled_out"];
        assert_eq!(obstacle.is_null(), rank == 0);
        if rank > 0 {
            let alt = |production| -> usize {
                report["productions"][number(production)]["label"].as_str().unwrap()[1..]
                    .parse()
                    .unwrap()
            };
            let reduces = list(&obstacle["reduce"]).iter().map(alt).collect();
            let cell = (book.terminal(&obstacle["terminal"]), obstacle["shift"] == true, reduces);
            assert!(book.conflicts(CLASSES[rank - 1]).contains(&cell), "{text}{obstacle}");
        }
        for rule in list(&report["rules"]) {
            let index = rule["name"].as_str().unwrap()[1..].parse().unwrap();
            let set = |key| list(&rule[key]).iter().map(|name| book.terminal(name));
            let empty = (rule["nullable"] == true).then_some(None);
            let first: BTreeSet<_> = set("first").map(Some).chain(empty).collect();
            assert_eq!(first, book.first_of(&[Sym::Rule(index)]), "{text}");
            assert_eq!(set("follow").collect::<BTreeSet<_>>(), book.follow(index), "{text}");
        }
        for conflict in list(&report["conflicts"]) {
            let state = &report["states"][number(&conflict["states"][0])];
            let has =
                |reduced| list(&state["items"]).iter().any(|item| item["production"] == reduced);
            assert!(list(&conflict["reduce"]).iter().map(number).all(has), "{text}{conflict}");
        }
    }
    assert_eq!(seen.len(), 5);
}

/// The reductions of a parse by the report's own states, if it accepts.
fn run_report(report: &Value, tokens: &[String]) -> Option<Vec<String>> {
    let (mut stack, mut reductions) = (vec![number(&report["starts"][0]["state"])], Vec::new());
    let mut input = tokens.iter().map(String::as_str).chain(["$"]).peekable();
    // Settled conflicts can leave a loop of reductions, which the engine refuses.
    while reductions.len() < 1_000 {
        let action = &report["states"][stack[stack.len() - 1]]["actions"][*input.peek()?];
        if let Some(target) = action.get("shift") {
            stack.push(number(target));
            input.next();
        } else if let Some(production) = action.get("reduce") {
            let production = &report["productions"][number(production)];
            let (rule, label) = (production["rule"].as_str()?, production["label"].as_str()?);
            stack.truncate(stack.len() - list(&production["symbols"]).len());
            stack.push(number(&report["states"][stack[stack.len() - 1]]["gotos"][rule]));
            reductions.push(format!("{rule}.{label}"));
        } else {
            return (action == "accept").then_some(reductions);
        }
    }
    None
}

#[test]
fn the_reported_states_parse_as_the_engine_does() {
    let (mut rng, mut accepted) = (Rng(6), 0);
    for _ in 0..30 {
        let grammar = Plain::random(&mut rng);
        let (report, language) = (json_of(&grammar.text()), compile(&grammar.text()).language());
        for _ in 0..10 {
            let tokens = grammar.input(&mut rng);
            let wanted = match verdict(&language, &tokens) {
                Verdict::Accepted(reductions) => Some(reductions),
                Verdict::Refused { .. } => None,
            };
            accepted += usize::from(wanted.is_some());
            assert_eq!(run_report(&report, &tokens), wanted, "{}{tokens:?}", grammar.text());
        }
    }
    assert!(accepted > 60);
}

#[test]
fn text_shows_sets_items_and_how_conflicts_were_settled() {
    let text = Report::new(&compile(SUMS)).text();
    for part in [
        "  e (nullable)\n    FIRST  [N '+' '*']\n    FOLLOW [$ '+' '*']\n",
        "  N? = •  [$ '+' '*']\n    on N: shift to 1\n    on $ '+' '*': reduce N? = _\n",
        "conflict on '*': shift, or reduce e = e '*' e: the reduction wins, by precedence\n",
        "conflict on '+': shift, or reduce e = e '+' e: the shift wins, by default (unresolved)\n",
        "this has two parses",
        "\nTables\n  parsing: ",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn table_sizes_are_those_of_the_generated_module() {
    let text = "start e; terminals { N = /[0-9]+/, L = '(', R = ')' } e = N | L e R => _;";
    let [.., tables] = gazelle_gen::emit::Module::new(&compile(text), "g", &[]).folder();
    let bytes = |line: &str| {
        let (bits, length) = line.split_once(": [u")?.1.split_once(']')?.0.split_once("; ")?;
        Some(bits.parse::<usize>().ok()? / 8 * length.parse::<usize>().ok()?)
    };
    let report = json_of(text);
    let reported = list(&report["tables"]).iter().map(|table| number(&table["bytes"]));
    assert_eq!(reported.sum::<usize>(), tables.lines().filter_map(bytes).sum::<usize>());
}

#[test]
fn table_sizes_are_told_apart_by_purpose() {
    let purposes = |text| -> BTreeSet<String> {
        list(&json_of(text)["tables"])
            .iter()
            .map(|t| t["purpose"].as_str().unwrap().into())
            .collect()
    };
    assert_eq!(Vec::from_iter(purposes(SUMS)), ["lexing", "messages", "parsing"]);
    assert_eq!(
        Vec::from_iter(purposes("start s; terminals { A } s = A;")),
        ["messages", "parsing"]
    );
}

#[test]
fn dot_around_a_state_has_its_neighbours_only() {
    let compiled = compile("start s; terminals { A } s = A A A A A;");
    let report = Report::new(&compiled);
    let count = |dot: String| (dot.matches("label=\"State").count(), dot.matches(" -> ").count());
    assert_eq!(count(report.dot()), (7, 6));
    let around = |state, radius| report.dot_around(StateId::new(state), radius).map(count);
    assert_eq!(
        [0, 1, usize::MAX].map(|radius| around(3, radius).unwrap()),
        [(1, 0), (3, 2), (7, 6)]
    );
    assert_eq!(around(7, 1), None);
}

#[test]
fn the_page_has_no_markup_from_the_grammar_and_no_dead_link() {
    let page = Report::new(&compile(MARKUP)).html();
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(["<!--", "<img", "<b>bold"].iter().all(|markup| !page.contains(markup)));
    let targets: Vec<_> =
        page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert!(targets.len() > 20);
    for target in targets.into_iter().filter(|target| !target.starts_with("#state-")) {
        assert!(page.contains(&format!(" id=\"{}\"", &target[1..])), "{target}");
    }
}

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_literals_as_they_are() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("automaton.dot");
    fs::write(&path, Report::new(&compile(MARKUP)).dot()).unwrap();
    let drawn: Value =
        serde_json::from_str(&output(Command::new("dot").arg("-Tjson").arg(path))).unwrap();
    let texts = |key| -> Vec<&str> {
        let operations = list(&drawn[key]).iter().flat_map(|each| list(&each["_ldraw_"]));
        operations.filter_map(|operation| operation["text"].as_str()).collect()
    };
    for shown in SHOWN {
        assert!(texts("edges").contains(&shown), "{shown} is not in {:?}", texts("edges"));
        assert!(texts("objects").iter().any(|line| line.contains(shown)), "{shown}");
    }
}

/// Opens a grammar's page in Chromium, and gives what `script` returns there.
fn in_chromium(grammar: &str, script: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    let probe = format!(
        r#"<script>
        const texts = selector => [...document.querySelectorAll(selector)].map(each => each.textContent.trim());
        const after = (type, act) => new Promise(done => {{ addEventListener(type, () => setTimeout(done), true); act(); }});
        const visit = hash => after("hashchange", () => location.hash = hash);
        const type = text => after("input", () => {{ search.value = text; search.dispatchEvent(new Event("input")); }});
        (async () => {{ {script} }})().catch(String).then(result =>
            document.body.textContent = "RESULT " + [...new TextEncoder().encode(JSON.stringify(result))].join(" ") + " END");
        </script>"#
    );
    fs::write(&path, Report::new(&compile(grammar)).html() + &probe).unwrap();
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    chromium.args(["--disable-background-networking", "--disable-component-update"]);
    chromium.args((output(Command::new("id").arg("-u")).trim() == "0").then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    let page = output(chromium.args(["--virtual-time-budget=60000", "--dump-dom"]).arg(path));
    // As numbers, the result passes through the page's markup unchanged.
    let numbers = page.split_once("<body>RESULT ").expect("the script ends").1.split(' ');
    serde_json::from_slice(&numbers.map_while(|byte| byte.parse().ok()).collect::<Vec<u8>>())
        .unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn chromium_shows_literals_as_text() {
    let page = in_chromium(
        MARKUP,
        r##"const shifts = [];
        for (const number of states.keys()) { await visit("state-" + number); shifts.push(...texts("aside a")); }
        await type("<\/script>");
        return { diagrams: texts(".railroad text"), shifts, trees: texts(".tree text"),
            docs: texts(".doc"), found: texts("#results a"), images: document.images.length };"##,
    );
    for shown in SHOWN {
        assert!(list(&page["diagrams"]).contains(&json!(shown)), "{shown} is not in {page}");
        assert!(list(&page["shifts"]).contains(&json!(shown)), "{shown} is not in {page}");
    }
    assert!(list(&page["trees"]).contains(&json!(SHOWN[0])));
    assert_eq!(page["docs"], json!(["<b>bold</b> & <i> </script><!--", "<img src=x>"]));
    assert_eq!((&page["found"], &page["images"]), (&json!([SHOWN[0]]), &json!(0)));
}

#[test]
#[ignore = "needs Chromium"]
fn chromium_searches_and_follows_links() {
    let page = in_chromium(
        SUMS,
        r##"await type("an expr");
        const byDoc = texts("#results a");
        await type("1");
        await after("hashchange", () => search.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true })));
        const details = document.querySelector("[data-rule]");
        await after("toggle", () => details.open = true);
        return { byDoc, state: texts("aside h2, aside td"), sets: texts("[data-rule] dd").slice(0, 3),
            trees: document.querySelector(".conflict").querySelectorAll(".tree").length };"##,
    );
    let wanted = json!({
        "byDoc": ["e"],
        "state": ["State 1", "N? = N •", "$ '+' '*'", "at once", "reduce N? = N"],
        "sets": ["N '+' '*'", "$ '+' '*'", "e"],
        "trees": 2,
    });
    assert_eq!(page, wanted);
}

#[test]
#[ignore = "needs the corpus and Chromium"]
fn the_largest_page_is_small_and_shows_the_right_transitions() {
    let grammar = corpus::read("postgres.gzl");
    let compiled = compile(&grammar);
    assert!(Report::new(&compiled).html().len() < 6 << 20);
    let page = in_chromium(
        &grammar,
        r#"await visit("state-2000"); return texts("aside td").filter(text => /^(shift|go) to/.test(text));"#,
    );
    let shown: Vec<&str> =
        list(&page).iter().filter_map(|text| text.as_str()?.rsplit(' ').next()).collect();
    let targets = compiled.automaton().transitions(StateId::new(2000));
    assert_eq!(shown, targets.map(|(_, to)| to.index().to_string()).collect::<Vec<_>>());
    assert!(!shown.is_empty());
}

#[test]
fn named_fields_are_listed_and_drawn() {
    let text =
        "start s; terminals { N: _, C, D } shared s = first:N D rest:N* %% C last:end => all;
        inline end = D inner:N => end;";
    let json = json_of(text);
    let fields: Vec<&Value> =
        list(&json["productions"]).iter().filter_map(|it| it.get("fields")).collect();
    assert_eq!(fields, [&json!(["first", null, "rest", null, "inner"])]);
    assert!(list(&json["rules"]).iter().any(|rule| rule["name"] == "(N* %% C)"));

    let page = Report::new(&compile(text)).html();
    let diagram = page.split("class=\"diagram\"").nth(1).unwrap().split("</div>").next().unwrap();
    let texts = diagram.split("</text>").filter_map(|before| before.rsplit('>').next());
    let mut texts: Vec<&str> = texts.map(str::trim).filter(|text| !text.is_empty()).collect();
    texts.sort_unstable();
    assert_eq!(texts, ["C", "C", "D", "N", "N", "end", "first", "last", "rest"]);
    assert!(page.contains("<small>shared</small>") && page.contains("<code>first:<a"));
}
