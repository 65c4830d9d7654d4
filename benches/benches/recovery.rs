//! Repairing files with one to three random edits, beside lrpar's CPCT+.

use std::time::Instant;

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use cfgrammar::{NewlineCache, TIdx};
use gazelle_benches::derive::{self, sums::Plain};
use gazelle_benches::figure;
use gazelle_benches::inputs::{self, Rng};
use gazelle_runtime::dynamic::{Language, Start, TerminalId, Token, Visit};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::{Lexeme, RTParserBuilder};

const COPIES: usize = 1200;

struct Damaged<'a> {
    original: &'a [u8],
    tokens: Vec<u8>,
    edits: usize,
}

/// The number of reports, and the terminals of the tree if there is one.
type Repaired = (usize, Option<Vec<u8>>);

fn damage<'a>(original: &'a [u8], terminals: usize, rng: &mut Rng) -> Damaged<'a> {
    let (mut tokens, edits) = (original.to_vec(), 1 + rng.below(3));
    for _ in 0..edits {
        let (place, terminal) = (rng.below(tokens.len()), (2 + rng.below(terminals - 2)) as u8);
        match rng.below(3) {
            0 if tokens.len() > 1 => _ = tokens.remove(place),
            1 => tokens.insert(place, terminal),
            _ => tokens[place] = terminal,
        }
    }
    Damaged { original, tokens, edits }
}

fn by_gazelle(language: &Language, tokens: &[u8]) -> Repaired {
    let mut parser = language.cst_parser(Start::default()).recovering();
    tokens
        .iter()
        .for_each(|&id| parser.push(Token::new(TerminalId::new(id.into())), &mut ()).unwrap());
    let recovered = parser.finish(&mut ()).unwrap();
    let leaf = |visit: Visit<'_>| {
        if let Visit::Token(token) = visit {
            token.terminal().map(|id| id.index() as u8)
        } else {
            None
        }
    };
    (
        recovered.errors.len(),
        recovered.value.map(|tree| tree.root().walk().filter_map(leaf).collect()),
    )
}

fn score(title: &str, name: &str, files: &[Damaged<'_>], repair: impl Fn(&[u8]) -> Repaired) {
    let (mut times, mut trees, mut reports, mut singles, mut restored) = (Vec::new(), 0, 0, 0, 0);
    for file in files {
        let start = Instant::now();
        let (count, leaves) = repair(&file.tokens);
        times.push(start.elapsed().as_secs_f64() * 1e3);
        (trees, reports) = (trees + usize::from(leaves.is_some()), reports + count);
        singles += usize::from(file.edits == 1);
        restored += usize::from(file.edits == 1 && leaves.as_deref() == Some(file.original));
    }
    times.sort_by(f64::total_cmp);
    let (mean, late) =
        (times.iter().sum::<f64>() / times.len() as f64, times[times.len() * 99 / 100]);
    let percent = |part: usize, whole: usize| 100.0 * part as f64 / whole as f64;
    let (edits, trees, restored) = (
        files.iter().map(|file| file.edits).sum::<usize>(),
        percent(trees, files.len()),
        percent(restored, singles),
    );
    figure(
        title,
        format_args!(
            "{name}: {trees:.1}% trees, {reports} reports for {edits} edits, {restored:.1}% of single edits restored, mean {mean:.2} ms, 99th percentile {late:.1} ms"
        ),
    );
}

fn main() {
    for path in derive::token_grammars() {
        let compiled = derive::compile(&std::fs::read_to_string(&path).unwrap());
        let (plain, terminals) =
            (Plain::new(compiled.grammar()), compiled.grammar().terminals().len());
        let (language, originals, mut rng) =
            (derive::compile(&plain.gzl()).language(), inputs::tokens(&path), Rng(1));
        let mut files: Vec<Damaged<'_>> = originals
            .iter()
            .cycle()
            .take(COPIES)
            .map(|original| damage(original, terminals, &mut rng))
            .collect();
        files.retain(|file| by_gazelle(&language, &file.tokens).0 > 0);
        let title = format!("recover {}, {} invalid files", derive::stem(&path), files.len());
        score(&title, "Gazelle", &files, |tokens| by_gazelle(&language, tokens));

        let grammar = YaccGrammar::new(
            YaccKind::Original(YaccOriginalActionKind::NoAction),
            &plain.yacc(false),
        )
        .unwrap();
        let table = lrtable::from_yacc(&grammar, lrtable::Minimiser::Pager).unwrap().1;
        let theirs: Vec<u32> = (0..terminals)
            .map(|id| grammar.token_idx(&format!("T{id}")).map_or(0, |index| index.0))
            .collect();
        let ours: Vec<u8> = grammar
            .iter_tidxs()
            .map(|index: TIdx<u32>| {
                grammar.token_name(index).map_or(0, |name| name[1..].parse().unwrap())
            })
            .collect();
        score(&title, "lrpar", &files, |tokens| {
            let lexemes = tokens
                .iter()
                .enumerate()
                .map(|(index, &id)| Ok(DefaultLexeme::new(theirs[usize::from(id)], index, 1)));
            let text = " ".repeat(tokens.len());
            let lexer = LRNonStreamingLexer::<DefaultLexerTypes>::new(
                &text,
                lexemes.collect(),
                NewlineCache::new(),
            );
            let join = |_, children: Vec<Vec<u8>>| {
                children
                    .into_iter()
                    .reduce(|mut all, more| {
                        all.extend(more);
                        all
                    })
                    .unwrap_or_default()
            };
            let (leaves, errors) = RTParserBuilder::new(&grammar, &table).parse_map(
                &lexer,
                &|lexeme| vec![ours[lexeme.tok_id() as usize]],
                &join,
            );
            (errors.len(), leaves)
        });
    }
}
