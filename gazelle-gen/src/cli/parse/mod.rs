//! `parse`: a grammar run on text or on a list of tokens.

mod drawing;
mod inserted;
mod json;
mod output;
mod patterns;
mod tokens;
mod trace;

use std::collections::BTreeSet;
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::sync::Mutex;

use gazelle_gen::diagnostic::Source;
use gazelle_gen::grammar::{Grammar, TerminalId};
use gazelle_gen::syntax::Modifier;
use gazelle_runtime::dynamic::{Cst, CstParser, EventParser, Language, Start, Token};
use gazelle_runtime::{Lexeme, ParseError, Precedence, RepairedError};

use crate::args::{Construction, GrammarFile};
use crate::io::{self, Failure, Outcome};
use output::{Format, Printer};
use patterns::MissingPatterns;
use tokens::TokenReader;

/// The number of trees that `--all` prints.
const MOST_TREES: u64 = 10;
/// The number of parses at which `--all` stops counting.
const MOST_PARSES: u64 = 1 << 63;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarFile,
    /// The input
    #[arg(value_name = "FILE", default_value = "-")]
    input: PathBuf,
    /// Read terminal names, each as NAME[:text][@<n|@>n|@=n|@shift|@reduce]
    #[arg(long)]
    tokens: bool,
    /// Take each line as an input of its own
    #[arg(long)]
    lines: bool,
    /// Show the stack, the input and the action, step by step
    #[arg(long)]
    trace: bool,
    /// Repair syntax errors, and report them all
    #[arg(long)]
    recover: bool,
    /// Print the lossless syntax tree, with byte ranges and skipped text; implies --recover
    #[arg(long, conflicts_with_all = ["tokens", "all"])]
    syntax: bool,
    /// Count the parses of an ambiguous input, and print the first ten trees
    #[arg(long, conflicts_with = "recover")]
    all: bool,
    /// Also show each error in the grammar's terms, with the rules that were being read
    #[arg(long)]
    explain: bool,
    /// The start rule [default: the first]
    #[arg(long, value_name = "R")]
    start: Option<String>,
    /// The precedence of operators of `prec` terminals, as in 'left 6 + -'; may be repeated
    #[arg(long, value_name = "LINE", value_parser = precedence_line)]
    prec: Vec<PrecedenceLine>,
    /// The most symbols on the parser's stack
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_depth: usize,
    /// The most entries in the graph of one fork
    #[arg(long, value_name = "N", default_value_t = 2_000_000)]
    max_fork_size: usize,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    construction: Construction,
}

#[derive(Clone)]
struct PrecedenceLine(Precedence, Vec<String>);

fn precedence_line(line: &str) -> Result<PrecedenceLine, &'static str> {
    const FORM: &str =
        "write left, right or nonassoc, a level up to 255, and the operators, as in 'left 6 + -'";
    let [associativity, level, operators @ ..] = &line.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(FORM);
    };
    let precedence = match (*associativity, level.parse()) {
        ("left", Ok(level)) => Precedence::Left(level),
        ("right", Ok(level)) => Precedence::Right(level),
        ("nonassoc", Ok(level)) => Precedence::NonAssoc(level),
        _ => return Err(FORM),
    };
    if operators.is_empty() {
        Err(FORM)
    } else {
        Ok(PrecedenceLine(precedence, operators.iter().map(|&operator| operator.into()).collect()))
    }
}

type SyntaxTree<'l> = gazelle_syntax::Tree<&'l Language>;
type SyntaxNode<'a> = gazelle_syntax::Node<'a, &'a Language>;

/// What came of one input.
pub enum Parsed<'l> {
    Tree(Cst<'l>),
    /// The number of parses, and the first trees.
    All(u64, Vec<Cst<'l>>),
    Refused(ParseError),
    Recovered(Option<Cst<'l>>, Vec<RepairedError>),
    Syntax(SyntaxTree<'l>),
}

impl<'l> Parsed<'l> {
    fn tree(&self) -> Option<&Cst<'l>> {
        match self {
            Self::Tree(tree) => Some(tree),
            Self::All(_, trees) => trees.first(),
            Self::Refused(_) | Self::Syntax(_) => None,
            Self::Recovered(tree, _) => tree.as_ref(),
        }
    }

    /// Each error, with its repair if there was one.
    fn errors(&self) -> impl Iterator<Item = (&ParseError, Option<&RepairedError>)> {
        let (refused, repaired) = match self {
            Self::Tree(_) | Self::All(..) => (None, &[][..]),
            Self::Refused(error) => (Some((error, None)), &[][..]),
            Self::Recovered(_, errors) => (None, &errors[..]),
            Self::Syntax(tree) => (None, tree.errors()),
        };
        refused.into_iter().chain(repaired.iter().map(|error| (error.error(), Some(error))))
    }
}

/// All that the inputs of one run share.
struct Runner<'a> {
    args: &'a Args,
    grammar: &'a Grammar,
    language: &'a Language,
    start: Start,
    reader: Option<TokenReader<'a>>,
    /// The operators that have been warned about.
    unranked: Mutex<BTreeSet<String>>,
}

pub fn run(args: &Args) -> Outcome {
    if io::is_standard(&args.grammar.path) && io::is_standard(&args.input) {
        return Err(Failure::usage("the grammar and the input cannot both be standard input"));
    }
    let compiled = args.construction.compile(&args.grammar)?;
    let (grammar, language) = (compiled.grammar(), compiled.language());
    let mut missing =
        (!args.tokens).then(|| MissingPatterns::of(grammar, &language)).transpose()?;
    let unknown = |name| {
        let starts: Vec<&str> = grammar
            .starts()
            .iter()
            .map(|start| grammar.rules()[start.rule].name.as_str())
            .collect();
        Failure::usage(format_args!(
            "`{name}` is no start rule; the grammar has {}",
            starts.join(", ")
        ))
    };
    let start = args
        .start
        .as_deref()
        .map_or(Ok(Start::default()), |name| language.start(name).ok_or_else(|| unknown(name)))?;
    if compiled.has_unexpected_conflicts() {
        io::complain(
            "warning: the grammar has unresolved conflicts, so the default choices are used; `gazelle-gen check` explains them",
        );
    }

    let name = io::name(&args.input);
    let text = Source::decode_input(&name, &io::read_input(&args.input)?)?;
    // A syntax tree keeps the byte-order mark as skipped text, so that its ranges are the file's.
    let text = text.strip_prefix('\u{feff}').filter(|_| !args.syntax).unwrap_or(&text);
    let runner = Runner {
        args,
        grammar,
        language: &language,
        start,
        reader: args.tokens.then(|| TokenReader::new(grammar)),
        unranked: Mutex::default(),
    };
    let mut out = BufWriter::new(std::io::stdout().lock());
    let mut passed = true;
    for (lines_before, text) in
        if args.lines { lines(text) } else { vec![text] }.into_iter().enumerate()
    {
        if args.trace {
            let to: &mut dyn Write =
                if args.format == Format::Text { &mut out } else { &mut std::io::stderr() };
            trace::write(to, &runner, text)?;
        }
        let printer = Printer {
            grammar,
            format: args.format,
            name: &name,
            text,
            lines_before,
            is_tokens: args.tokens,
            explains: args.explain,
        };
        let parsed = runner.parse(text);
        passed &= printer.print(&mut out, &parsed)?;
        if let Some(missing) = &mut missing {
            for note in parsed.errors().filter_map(|(error, _)| missing.explain(error, text)) {
                out.flush()?;
                io::complain(&note);
            }
        }
    }
    out.flush()?;
    io::verdict(passed)
}

/// Lines end with LF, CRLF or CR.
fn lines(text: &str) -> Vec<&str> {
    let text_lines =
        text.lines().flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'));
    text_lines.collect()
}

/// A token as it was read, before any `fallback`.
struct Input<'t> {
    lexeme: Lexeme<'t, TerminalId>,
    /// Given with it, under `--tokens`.
    token: Option<Token>,
}

impl<'a> Runner<'a> {
    fn precedence(&self, operator: &str) -> Option<Precedence> {
        let line =
            self.args.prec.iter().rfind(|line| line.1.iter().any(|listed| listed == operator));
        if line.is_none()
            && self.unranked.lock().is_ok_and(|mut unranked| unranked.insert(operator.into()))
        {
            io::complain(&format!(
                "warning: the operator {operator:?} has no precedence, so it groups to the right; give it one with --prec"
            ));
        }
        line.map(|line| line.0)
    }

    /// A token of `terminal` that was given no precedence of its own.
    fn token(&self, terminal: TerminalId, text: &str) -> Token {
        let is_operator = self.grammar.terminals()[terminal].modifier == Some(Modifier::Prec);
        let precedence = is_operator.then(|| self.precedence(text)).flatten();
        precedence.map_or(Token::new(terminal), |precedence| {
            Token::new(terminal).with_precedence(precedence)
        })
    }

    fn event_parser(&self) -> EventParser<'a> {
        let parser = self.language.event_parser(self.start);
        parser.with_max_depth(self.args.max_depth).with_max_fork_size(self.args.max_fork_size)
    }

    fn inputs<'t>(
        &'t self,
        text: &'t str,
    ) -> Box<dyn Iterator<Item = Result<Input<'t>, ParseError>> + 't> {
        match &self.reader {
            Some(reader) => Box::new(reader.read(text)),
            None => Box::new(
                self.language
                    .lex(text)
                    .map(|lexeme| lexeme.map(|lexeme| Input { lexeme, token: None })),
            ),
        }
    }

    fn parse<'s>(&'s self, text: &str) -> Parsed<'s> {
        if self.args.syntax {
            let mut parser = gazelle_syntax::Parser::new(self.language, self.start)
                .with_max_depth(self.args.max_depth)
                .with_max_fork_size(self.args.max_fork_size)
                .with_operators(|operator| self.precedence(operator));
            return Parsed::Syntax(parser.parse(text));
        }
        let (first, count) = match self.parse_numbered(text, 0) {
            (Parsed::Tree(first), count) if self.args.all => (first, count.min(MOST_PARSES)),
            (parsed, _) => return parsed,
        };
        let others = (1..count.min(MOST_TREES)).map(|number| self.parse_numbered(text, number).0);
        // Another tree can need a deeper stack than the first, and so it can be refused.
        let mut trees = vec![first];
        for parsed in others {
            let Parsed::Tree(tree) = parsed else { return parsed };
            trees.push(tree);
        }
        Parsed::All(count, trees)
    }

    /// Under `--all`, this takes the parse of the given number, and also returns how many there are.
    fn parse_numbered<'s>(&'s self, text: &str, number: u64) -> (Parsed<'s>, u64) {
        let mut parser: CstParser<'s> = self
            .language
            .cst_parser(self.start)
            .with_max_depth(self.args.max_depth)
            .with_max_fork_size(self.args.max_fork_size)
            .with_operators(|operator| self.precedence(operator));
        if self.args.all {
            parser.select_parse(number);
        }
        let mut tokens = self.inputs(text).map(|input| {
            input.map(|Input { lexeme, token }| {
                (token.unwrap_or_else(|| self.token(lexeme.kind, lexeme.text)), lexeme.range)
            })
        });
        let refused = |error: ParseError| Parsed::Refused(error.located(text));
        if self.args.recover {
            let mut parser = parser.recovering();
            let recovered = if self.args.tokens {
                let pushed = tokens.try_for_each(|token| match token {
                    Ok((token, range)) => parser.push_at(token, range, &mut ()),
                    Err(error) => {
                        parser.skip_text(error);
                        Ok(())
                    }
                });
                pushed
                    .and_then(|()| parser.finish(&mut ()))
                    .map(|recovered| recovered.located(text))
            } else {
                parser.parse(text, &mut ())
            };
            let parsed = recovered.map(|it| Parsed::Recovered(it.value, it.errors));
            return (parsed.unwrap_or_else(refused), 1);
        }
        let parsed = if self.args.tokens {
            tokens
                .try_for_each(|token| token.and_then(|(token, range)| parser.push_at(token, range)))
                .and_then(|()| parser.finish())
                .map(Parsed::Tree)
        } else {
            parser.parse(text).map(Parsed::Tree)
        };
        (parsed.unwrap_or_else(refused), parser.parse_count())
    }
}
