//! Seeded chains of random edits, many of which leave the text broken.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use gazelle_runtime::dynamic::{Language, Start, Symbol};
use gazelle_runtime::{ErrorKind, Precedence, RecoveryLimits};
use gazelle_syntax::{Edit, Grammar, Parser, Tree};
use gazelle_tests::random::Rng;
use gazelle_tests::sugared::typed::Drawn;
use gazelle_tests::{compile, featured};

use crate::{JSON, LUA, PYTHON, TOML, checks, lexers, parser, python_parser, shipped};

/// What the chains of one test have come across, so that it can tell that they prove something.
#[derive(Debug, Default)]
pub struct Tally {
    edits: usize,
    broken: usize,
    /// Reparses that have reused a piece, and those of them whose text has errors.
    reusing: usize,
    reusing_broken: usize,
    kinds: Vec<ErrorKind>,
}

/// A text that is being edited, with its latest tree.
pub struct Chain<G, F> {
    parser: Parser<G, F>,
    pub text: String,
    pub tree: Tree<G>,
}

impl<G: Grammar, F: Fn(&str) -> Option<Precedence>> Chain<G, F> {
    pub fn new(mut parser: Parser<G, F>, text: &str) -> Self {
        Self { tree: parser.parse(text), text: text.into(), parser }
    }

    /// Makes one edit, and checks the reparse against a fresh parse.
    pub fn replace(&mut self, range: Range<usize>, with: &str, tally: &mut Tally) {
        let (before, edit) = (self.text.clone(), Edit::new(range.clone(), with.len()));
        self.text.replace_range(range, with);
        let checked = catch_unwind(AssertUnwindSafe(|| {
            let tree = self.parser.reparse(&self.tree, &self.text, edit);
            let (work, fresh) = (self.parser.work(), self.parser.parse(&self.text));
            assert_eq!(tree, fresh);
            // Equal errors may still differ in what they keep for their diagnostics.
            for (ours, theirs) in tree.errors().iter().zip(fresh.errors()) {
                assert_eq!(ours.diagnostic(&self.text), theirs.diagnostic(&self.text));
            }
            checks::is_well_formed(&tree, &self.text);
            checks::changes_are_covered(&self.tree, &tree, edit);
            (tree, work)
        }));
        let (tree, (_, reused)) =
            checked.unwrap_or_else(|_| panic!("{edit:?} of\n{before:?} to\n{:?}", self.text));
        let is_broken = !tree.errors().is_empty();
        tally.edits += 1;
        tally.broken += usize::from(is_broken);
        tally.reusing += usize::from(reused > 0);
        tally.reusing_broken += usize::from(reused > 0 && is_broken);
        for kind in tree.errors().iter().map(|it| it.error().kind()) {
            tally.kinds.extend((!tally.kinds.contains(&kind)).then_some(kind));
        }
        self.tree = tree;
    }

    /// Makes random edits with these pieces of text and with the text's own. Most are undone later,
    /// so that the text stays near the language. `check` sees each tree.
    fn wander(
        &mut self,
        (rng, tally): (&mut Rng, &mut Tally),
        (edits, pieces): (usize, &[&str]),
        check: impl Fn(&Tree<G>, &str),
    ) {
        let mut undos: Vec<(Range<usize>, String)> = Vec::new();
        for _ in 0..edits {
            if rng.below(5) < undos.len() {
                let (range, with) = undos.pop().unwrap();
                self.replace(range, &with, tally);
            } else {
                let lengths = [0, 0, 1, 1, 1, 2, 5, 30];
                let range = stretch(&self.text, &lengths, rng);
                let with: String = match rng.below(4) {
                    0 => String::new(),
                    1 => self.text[stretch(&self.text, &lengths, rng)].into(),
                    _ => (*rng.pick(pieces)).into(),
                };
                undos
                    .push((range.start..range.start + with.len(), self.text[range.clone()].into()));
                self.replace(range, &with, tally);
            }
            let checked = catch_unwind(AssertUnwindSafe(|| check(&self.tree, &self.text)));
            checked.unwrap_or_else(|_| panic!("{:?}\n{:?}", self.text, self.tree));
        }
    }
}

fn stretch(text: &str, lengths: &[usize], rng: &mut Rng) -> Range<usize> {
    let boundary = |at: usize| (0..=at.min(text.len())).rfind(|&it| text.is_char_boundary(it));
    let start = rng.below(text.len() + 1);
    boundary(start).unwrap()..boundary(start + rng.pick(lengths)).unwrap()
}

/// Recovery that tries little is as good a test, and much faster in a debug build.
fn hasty() -> RecoveryLimits {
    let mut limits = RecoveryLimits::default();
    (limits.steps, limits.lookahead) = (200, 12);
    limits
}

/// Checks a tree against what `parse_recovering` makes of its text.
fn is_as_recovered(
    parser: gazelle_runtime::dynamic::CstParser<'_>,
    tree: &Tree<&Language>,
    text: &str,
) {
    let recovered = parser.recovering().with_limits(hasty()).parse(text, &mut ()).unwrap();
    assert_eq!(tree.errors(), recovered.errors);
    for (ours, theirs) in tree.errors().iter().zip(&recovered.errors) {
        assert_eq!(ours.diagnostic(text), theirs.diagnostic(text));
    }
    recovered.value.iter().for_each(|cst| checks::agrees_with(tree, cst, tree.errors().is_empty()));
}

/// Runs `test` with each of these seeds, and names the grammar of one that fails.
fn with_seeds(seeds: Range<u64>, mut test: impl FnMut(&mut Rng, &mut String)) {
    for seed in seeds {
        let mut grammar = String::new();
        let outcome = catch_unwind(AssertUnwindSafe(|| test(&mut Rng(seed), &mut grammar)));
        outcome.unwrap_or_else(|_| panic!("seed {seed}\n{grammar}"));
    }
}

fn shipped_grammars(seeds: Range<u64>, edits: usize) -> Tally {
    let json = ["\"", "[", "]", "{", "}", ",", ":", " ", "\r\n", "1", "null", "é", "\u{feff}"];
    let lua =
        ["--", "--[[", "]]", "[==[", "\"", "end", "(", ")", " do ", "\n", "-", "..", "x", "="];
    let toml = ["\"", "\"\"\"", "'", "[", "]", "[[", "{", "}", "\n", "=", ".", "#", "1", "-", "é"];
    let mut tally = Tally::default();
    for (name, text, pieces) in
        [("json", JSON, &json[..]), ("lua", LUA, &lua), ("toml", TOML, &toml)]
    {
        let language = shipped(name);
        let operators = |text: &str| Some(Precedence::Left(text.as_bytes()[0] % 4));
        let check = |tree: &Tree<_>, text: &str| {
            is_as_recovered(
                language.cst_parser(Start::default()).with_operators(operators),
                tree,
                text,
            );
        };
        with_seeds(seeds.clone(), |rng, _| {
            let parser = parser(&language).with_operators(operators).with_limits(hasty());
            let mut chain = Chain::new(parser.with_segment_weight(*rng.pick(&[1, 6, 24])), text);
            assert_eq!(chain.tree.errors(), []);
            chain.wander((rng, &mut tally), (edits, pieces), check);
        });
    }
    tally
}

fn python(seeds: Range<u64>, edits: usize) -> Tally {
    let pieces = [
        "\"", "\"\"\"", "f'", "{", "}", "(", ")", "]", ":", "#", "\\", "\n", "\n    ", " ", "\t",
        "match ", "if ", "x", ",", "=", ":=", "é", "\r",
    ];
    let mut tally = Tally::default();
    with_seeds(seeds, |rng, _| {
        let parser =
            python_parser().with_limits(hasty()).with_segment_weight(*rng.pick(&[1, 6, 24]));
        let mut chain = Chain::new(parser, PYTHON);
        assert_eq!(chain.tree.errors(), []);
        chain.wander((rng, &mut tally), (edits, &pieces), |_, _| {});
    });
    tally
}

/// A text for a grammar of `featured`, of which the parser takes at least the start.
fn sentence(language: &Language, rng: &mut Rng) -> String {
    let (mut parser, mut text) = (language.cst_parser(Start::default()), String::new());
    for _ in 0..100 {
        let expected = parser.expected();
        if expected.is_empty() {
            break;
        }
        let terminal = *rng.pick(&expected);
        if parser.push(featured::token(language, terminal, rng)).is_ok() {
            let spellings = match language.name(Symbol::Terminal(terminal)) {
                "END" => ";",
                "LP" => "(",
                "RP" => ")",
                "LT" => "<",
                "STAR" => "*",
                "MINUS" => "-",
                "OP" => "+^^=",
                "NAME" => "jkmn",
                letter => &letter.to_lowercase(),
            };
            text.push(char::from(*rng.pick(spellings.as_bytes())));
            text += rng.pick::<&str>(&["", "", " "]);
        }
    }
    text
}

/// `text`, usually without the parts at which `parser` finds errors.
fn pruned<F: Fn(&str) -> Option<Precedence>>(
    mut text: String,
    parser: &mut Parser<&Language, F>,
    rng: &mut Rng,
) -> String {
    for _ in 0..*rng.pick(&[0, 12, 12]) {
        let Some(error) = parser.parse(&text).errors().first().map(|it| it.error().range()) else {
            break;
        };
        // An error at the end of the text has no range, so the last sentence or character goes.
        let last = text.rfind(';').map(|at| at + 1).filter(|&at| at < text.len());
        let last = last.or(text.char_indices().next_back().map(|it| it.0)).unwrap_or(0);
        text.replace_range(if error.is_empty() { last..text.len() } else { error }, "");
    }
    text
}

fn random_parsers(seeds: Range<u64>, edits: usize) -> Tally {
    let pieces =
        ["a", "b", "(", ")", "<", "*", "-", "s", "r", "q", "+", "^", "=", "k", "j", "n", " ", "!"];
    let operators = |text: &str| match text {
        "+" => Some(Precedence::Left(2)),
        "^" => Some(Precedence::Right(3)),
        "=" => Some(Precedence::NonAssoc(2)),
        _ => None,
    };
    let mut tally = Tally::default();
    with_seeds(seeds, |rng, grammar| {
        *grammar =
            if rng.one_in(2) { featured::forking(rng, true).1 } else { featured::grammar(rng).0 };
        // A list of sentences is long enough for a repair to be left behind.
        *grammar =
            grammar.replace("start r0;", "start all; terminals { END = ';' } all = (r0 END)*;");
        let language = compile(grammar).language();
        let (depth, size) = (*rng.pick(&[7, 12, 10_000, 10_000]), *rng.pick(&[150, 3000]));
        let parser = parser(&language).with_operators(operators).with_limits(hasty());
        let mut parser = parser.with_max_depth(depth).with_max_fork_size(size);
        let check = |tree: &Tree<_>, text: &str| {
            let parser = language.cst_parser(Start::default()).with_operators(operators);
            is_as_recovered(parser.with_max_depth(depth).with_max_fork_size(size), tree, text);
        };
        let text = pruned(sentence(&language, rng), &mut parser, rng);
        let mut chain = Chain::new(parser.with_segment_weight(*rng.pick(&[1, 1, 8])), &text);
        chain.wander((rng, &mut tally), (edits, &pieces), check);
    });
    tally
}

fn random_lexers(seeds: Range<u64>, edits: usize) -> Tally {
    let pieces = ["a", "b", "c", "é", " ", "\n", "\n ", "\r", "ab", "cab", "\u{feff}"];
    let mut tally = Tally::default();
    with_seeds(seeds, |rng, grammar| {
        let has_layout = rng.one_in(3);
        *grammar =
            lexers::Model::valid(rng, has_layout).1.replacen("skip ", "skip GAP = ", rng.below(3));
        // Most texts are full of errors, and nothing is reused among those. Here few are.
        if !rng.one_in(3) {
            let others: String = (0..6).map(|it| format!(" | T{it}")).collect();
            let layout = if has_layout { " | NL | IN | OUT" } else { "" };
            *grammar = grammar.replace(
                "start s0;",
                &format!("start all; all = (s0 any)*; any = ANY{others}{layout};"),
            );
            *grammar += "terminals { ANY = /[^\\n\\r]/ }";
            *grammar += if has_layout { "" } else { " skip /[\\n\\r]/;" };
        }
        let compiled = gazelle_gen::grammar::Grammar::parse(grammar)
            .and_then(|it| gazelle_gen::compile(it, &Default::default()));
        let Ok(language) = compiled.map(|it| it.language()) else { return };
        let depth = *rng.pick(&[5, 10_000, 10_000, 10_000]);
        let mut parser = parser(&language).with_limits(hasty()).with_max_depth(depth);
        let check = |tree: &Tree<_>, text: &str| {
            is_as_recovered(
                language.cst_parser(Start::default()).with_max_depth(depth),
                tree,
                text,
            );
        };
        let text: String = (0..6).map(|index| lexers::input(rng, index == 2)).collect();
        let text = pruned(text, &mut parser, rng);
        let mut chain = Chain::new(parser.with_segment_weight(1), &text);
        chain.wander((rng, &mut tally), (edits, &pieces), check);
    });
    tally
}

fn random_sugar(seeds: Range<u64>, edits: usize) -> Tally {
    let mut tally = Tally::default();
    with_seeds(seeds, |rng, grammar| {
        let drawn = if rng.one_in(4) { Drawn::with_chain(rng) } else { Drawn::new(rng) };
        *grammar = drawn.text();
        let language = compile(grammar).language();
        let check = |tree: &Tree<_>, text: &str| {
            is_as_recovered(language.cst_parser(Start::default()), tree, text);
        };
        for sentence in (0..3).filter_map(|_| drawn.sentence(rng)).collect::<Vec<_>>() {
            let parser = parser(&language).with_limits(hasty()).with_segment_weight(1);
            let mut chain = Chain::new(parser, &sentence.text);
            check(&chain.tree, &chain.text);
            chain.wander((rng, &mut tally), (edits, &[" ", "!"]), check);
        }
    });
    tally
}

/// A third of the edits have reused something, and some of those have left errors.
#[track_caller]
fn proves_something(tally: &Tally) {
    let Tally { edits, broken, reusing, reusing_broken, .. } = *tally;
    assert!(broken < edits && 3 * reusing > edits && 10 * reusing_broken > edits, "{tally:?}");
}

#[test]
fn json_lua_and_toml() {
    proves_something(&shipped_grammars(0..2, 10));
}

#[test]
fn generated_python() {
    proves_something(&python(0..2, 12));
}

#[test]
fn random_grammars_with_every_feature_of_the_parser() {
    proves_something(&random_parsers(0..10, 8));
}

#[test]
fn random_grammars_with_every_feature_of_the_lexer() {
    proves_something(&random_lexers(0..12, 8));
}

#[test]
fn random_grammars_with_sugar_and_fields() {
    proves_something(&random_sugar(0..10, 4));
}

#[test]
#[ignore = "it takes half a minute"]
fn long_chains() {
    // A multiplier for the number of seeds, for a longer search by hand.
    let scale: u64 = std::env::var("GAZELLE_SEEDS").map_or(1, |it| it.parse().unwrap());
    let seeds = |count: u64| 100..100 + count * scale;
    proves_something(&random_sugar(seeds(40), 6));
    proves_something(&random_lexers(seeds(60), 14));
    proves_something(&shipped_grammars(seeds(4), 30));
    proves_something(&python(seeds(5), 30));
    let tally = random_parsers(seeds(60), 14);
    proves_something(&tally);
    for kind in [ErrorKind::DepthLimit, ErrorKind::ForkLimit, ErrorKind::NonAssociative] {
        assert!(tally.kinds.contains(&kind), "{tally:?}");
    }
}
