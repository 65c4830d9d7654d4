//! Arguments that several commands take.

use std::path::PathBuf;

use gazelle_gen::Settings;
use gazelle_gen::diagnostic::Source;
use gazelle_gen::grammar::Grammar;
use gazelle_gen::project::{Job, Manifest};

use crate::io::{self, Outcome};
use crate::progress;

/// How automata are built. What is not given comes from `Cargo.toml`.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Construction")]
pub struct Construction {
    /// Build every canonical LR(1) state before merging: slower, and the same in behaviour
    #[arg(long)]
    canonical: bool,
    /// The most LR states before merging [default: 500000]
    #[arg(long, value_name = "N")]
    max_states: Option<usize>,
    /// The most lexer states before merging [default: 50000]
    #[arg(long, value_name = "N")]
    max_lexer_states: Option<usize>,
}

impl Construction {
    pub fn apply(&self, mut settings: Settings) -> Settings {
        settings.canonical |= self.canonical;
        settings.max_states = self.max_states.unwrap_or(settings.max_states);
        settings.max_lexer_states = self.max_lexer_states.unwrap_or(settings.max_lexer_states);
        settings
    }

    /// Builds a grammar's automata. Its conflicts and warnings are left to the caller.
    pub fn compile(&self, file: &GrammarFile) -> Outcome<gazelle_gen::Compiled> {
        let (grammar, settings) = (file.read()?, self.apply(file.job()?.settings));
        Ok(progress::showing("building the parser", || gazelle_gen::compile(grammar, &settings))?)
    }
}

#[derive(clap::Args)]
pub struct GrammarFile {
    /// The grammar
    #[arg(value_name = "G.gzl")]
    pub path: PathBuf,
}

impl GrammarFile {
    pub fn source(&self) -> Outcome<Source> {
        Ok(Source::decode(&io::name(&self.path), &io::read_grammar(&self.path)?)?)
    }

    pub fn read(&self) -> Outcome<Grammar> {
        Ok(Grammar::read(&self.source()?)?)
    }

    /// The grammar's jobs by the package that lists it here, or else by the one that it lies in.
    pub fn jobs(&self) -> Outcome<Vec<Job>> {
        if io::is_standard(&self.path) {
            return Ok(vec![Job::new("grammar.gzl".as_ref())]);
        }
        let here = Manifest::find(".".as_ref())?.filter(|manifest| manifest.lists(&self.path));
        let manifest =
            if here.is_some() { here } else { Manifest::find(&self.path.with_file_name("."))? };
        Ok(manifest
            .map_or_else(|| vec![Job::new(&self.path)], |manifest| manifest.jobs_for(&self.path)))
    }

    pub fn job(&self) -> Outcome<Job> {
        Ok(self.jobs()?.swap_remove(0))
    }
}
