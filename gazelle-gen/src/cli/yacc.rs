//! `import` and `export`.

use std::fs;
use std::path::{Path, PathBuf};

use gazelle_gen::{Settings, project, yacc};

use crate::args::{Construction, GrammarFile};
use crate::io::{self, Failure, Outcome};
use crate::progress;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Turn a yacc, Bison or grmtools grammar into a .gzl file
    #[command(after_help = "Example:\n  gazelle-gen import parse.y --lexer scan.l -o grammar.gzl")]
    Import {
        /// The yacc grammar
        #[arg(value_name = "G.y")]
        path: PathBuf,
        /// The flex file that makes its tokens
        #[arg(long, value_name = "G.l")]
        lexer: Option<PathBuf>,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        construction: Construction,
    },
    /// Turn a grammar into a .y file for Bison
    #[command(after_help = "Example:\n  gazelle-gen export json.gzl -o json.y")]
    Export {
        #[command(flatten)]
        grammar: GrammarFile,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        construction: Construction,
    },
}

#[derive(clap::Args)]
pub struct Output {
    /// The file to write
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Replace that file if it exists and holds something else
    #[arg(long)]
    force: bool,
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Import { path, lexer, output, construction } => {
            io::refuse_input_as_output(&output.output, &path)?;
            let (name, bytes) = (io::name(&path), io::read_grammar(&path)?);
            let lexer = lexer.map(|lexer| read_lexer(&lexer, &path, &output)).transpose()?;
            let settings = construction.apply(Settings::default());
            let imported = progress::showing("building the parser", || match &lexer {
                Some((lexer_name, lexer)) => {
                    yacc::import_with_lexer(&name, &bytes, lexer_name, lexer, &settings)
                }
                None => yacc::import(&name, &bytes, &settings),
            })?;
            io::show(&imported.warnings);
            imported.lexer_warnings.iter().for_each(io::show);
            output.write(&imported.text)?;
            let count =
                |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
            io::complain(&format!(
                "{name}: {} left behind, {} expected",
                count(imported.actions, "action"),
                count(imported.conflicts, "conflict")
            ));
            report_missing_patterns(&imported.without_pattern, lexer.is_some());
            report_guesses(&imported.guessed_literals);
            Ok(())
        }
        Command::Export { grammar, output, construction } => {
            io::refuse_input_as_output(&output.output, &grammar.path)?;
            let exported = yacc::export(&construction.compile(&grammar)?);
            io::show(&exported.warnings);
            output.write(&exported.text)
        }
    }
}

/// The name and the content of the flex file.
fn read_lexer(path: &Path, grammar: &Path, output: &Output) -> Outcome<(String, Vec<u8>)> {
    if io::is_standard(path) && io::is_standard(grammar) {
        return Err(Failure::usage("only one of the two files can be standard input"));
    }
    io::refuse_input_as_output(&output.output, path)?;
    Ok((io::name(path), io::read_grammar(path)?))
}

fn report_missing_patterns(names: &[String], has_lexer: bool) {
    let Some(first) = names.first() else { return };
    let advice = if has_lexer {
        "no rule of the lexer that was carried over returns them".into()
    } else {
        format!(
            "to parse text, give each one (`{first} = /…/`) and add a `skip` for white space,\n      \
             or import the flex file with `--lexer`, or else push tokens from a lexer of your own"
        )
    };
    io::complain(&format!(
        "note: these terminals have no pattern yet: {}\n      {advice}",
        listed(names)
    ));
}

fn report_guesses(guesses: &[(String, String)]) {
    let shown: Vec<String> =
        guesses.iter().map(|(name, text)| format!("{name} = {text:?}")).collect();
    if !shown.is_empty() {
        io::complain(&format!(
            "note: these aliases were taken for the text of their tokens: {}\n      \
             if one only describes its token, correct the literal, or import the flex file with `--lexer`",
            listed(&shown)
        ));
    }
}

fn listed(items: &[String]) -> String {
    const SHOWN: usize = 20;
    let (shown, rest) = items.split_at(items.len().min(SHOWN));
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    shown.join(", ") + &more
}

impl Output {
    /// An imported grammar is soon edited by hand, so a second import must not replace it unasked.
    fn write(&self, text: &str) -> Outcome {
        if io::is_standard(&self.output) {
            return io::print(text);
        }
        let name = self.output.display();
        let written = match fs::metadata(&self.output) {
            // A pipe or a device is written to, not replaced.
            Ok(found) if !found.is_file() => fs::write(&self.output, text),
            Ok(_) if fs::read(&self.output).is_ok_and(|old| old == text.as_bytes()) => Ok(()),
            Ok(found) if found.len() > 0 && !self.force => {
                return Err(Failure::usage(format_args!(
                    "{name} exists; pass --force to replace it"
                )));
            }
            // A folder that does not exist is more likely a slip than a wish for a new one.
            Err(error) if !Path::new(".").join(&self.output).with_file_name("").is_dir() => {
                Err(error)
            }
            _ => return Ok(project::replace_all(&[(self.output.clone(), text)])?),
        };
        written.map_err(|error| Failure::usage(format_args!("cannot write {name}: {error}")))
    }
}
