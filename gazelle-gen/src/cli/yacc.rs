//! `import` and `export`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, process};

use gazelle_gen::{Settings, yacc};

use crate::args::{Construction, GrammarFile};
use crate::io::{self, Failure, Outcome};
use crate::progress;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Turn a yacc, Bison or grmtools grammar into a .gzl file
    #[command(after_help = "Example:\n  gazelle-gen import parse.y -o grammar.gzl")]
    Import {
        /// The yacc grammar
        #[arg(value_name = "G.y")]
        path: PathBuf,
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
        Command::Import { path, output, construction } => {
            io::refuse_input_as_output(&output.output, &path)?;
            let (name, bytes) = (io::name(&path), io::read_grammar(&path)?);
            let settings = construction.apply(Settings::default());
            let imported = progress::showing("building the parser", || {
                yacc::import(&name, &bytes, &settings)
            })?;
            io::show(&imported.warnings);
            output.write(&imported.text)?;
            let count =
                |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
            io::complain(&format!(
                "{name}: {} left behind, {} expected",
                count(imported.actions, "action"),
                count(imported.conflicts, "conflict")
            ));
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
            Ok(_) => self.output.canonicalize().and_then(|target| replace(&target, text)),
            Err(_) => replace(&self.output, text),
        };
        written.map_err(|error| Failure::usage(format_args!("cannot write {name}: {error}")))
    }
}

/// Writes beside `target` and then renames, so that a failure leaves it whole.
fn replace(target: &Path, text: &str) -> std::io::Result<()> {
    let draft = target.with_extension(format!("{}.tmp", process::id()));
    let written = fs::File::create_new(&draft)?.write_all(text.as_bytes());
    written.and_then(|()| fs::rename(&draft, target)).inspect_err(|_| _ = fs::remove_file(&draft))
}
