//! Finding every module of a package, and the grammar of each.
//!
//! A package *declares* a grammar by listing it in `Cargo.toml` or by naming it in its build script.
//! Other modules are found by their first line, which has the file name of the grammar but no path,
//! so that a module is the same wherever it is generated. For such a module, files of that name are
//! looked for in the package and then in its workspace or repository. Where there are several, the
//! stamp or the module's place tells which one is meant.

use std::cell::OnceCell;
use std::fs;
use std::path::{Path, PathBuf};

use super::files::resolved;
use super::script::Mentions;
use super::{Error, Freshness, Job, Manifest, Output};
use crate::emit::printable;

impl Manifest {
    /// A job for every module of the package: for the grammars that `Cargo.toml` lists or the build
    /// script names, and for any other module in its folders that Gazelle generated.
    ///
    /// A module whose grammar cannot be identified has an [`Error::UnknownGrammar`] instead.
    pub fn all_jobs(&self) -> Vec<Result<Job, Error>> {
        let survey = Survey::new(self);
        let mut outputs: Vec<Output> = Vec::new();
        let mut others = Vec::new();
        let sources =
            survey.own_files().iter().filter(|file| file.extension() == Some("rs".as_ref()));
        for output in
            sources.filter(|file| !self.ignores(file)).filter_map(|file| Output::holding(file))
        {
            let mut known = survey.declared.iter().map(|job| &job.output).chain(&outputs);
            if !known.any(|other| other.overlaps(&output)) {
                others.push(survey.job_for(&output));
                outputs.push(output);
            }
        }
        survey.declared.into_iter().map(Ok).chain(others).collect()
    }

    /// Checks that the package does not give the job's module to another grammar, in `Cargo.toml` or
    /// in its build script.
    ///
    /// # Errors
    ///
    /// [`Error::SharedModule`], if it does.
    pub fn check_unclaimed(&self, job: &Job) -> Result<(), Error> {
        Survey::new(self).declared.iter().try_for_each(|other| job.check_apart_from(other))
    }

    fn ignores(&self, file: &Path) -> bool {
        self.ignored.iter().any(|ignored| resolved(file).starts_with(ignored))
    }
}

impl Job {
    /// Another grammar whose up-to-date module this job would replace. It is looked for beside this
    /// grammar, and in the module's package.
    pub fn displaced_grammar(&self) -> Option<PathBuf> {
        self.output.occupants().iter().find_map(|occupant| self.other_grammar_of(occupant))
    }

    fn other_grammar_of(&self, occupant: &Output) -> Option<PathBuf> {
        let name = occupant.grammar_name()?;
        let mut others = vec![Self::new(&self.grammar.with_file_name(&name))];
        if let Ok(Some(package)) = Manifest::find(occupant.path()) {
            let survey = Survey::new(&package);
            let is_this =
                |job: &Self| job.output == self.output && job.check_apart_from(self).is_ok();
            if survey.declared.iter().any(is_this) {
                return None;
            }
            others.extend(survey.nearby_grammars(&name));
        }
        // A namesake whose module would go elsewhere may be a mere copy of this grammar.
        let is_namesake = name == printable(&self.grammar_name());
        others.retain(|other| !is_namesake || other.output.overlaps(occupant));
        let mut others = others.iter().map(|other| moved(other, occupant));
        Some(others.find(|other| self.check_apart_from(other).is_err() && is_from(other))?.grammar)
    }
}

struct Survey<'m> {
    manifest: &'m Manifest,
    declared: Vec<Job>,
    mentioned: Vec<PathBuf>,
    own_files: OnceCell<Vec<PathBuf>>,
    surrounding_files: OnceCell<Vec<PathBuf>>,
}

impl<'m> Survey<'m> {
    fn new(manifest: &'m Manifest) -> Self {
        let mentions =
            manifest.script.as_ref().map(|script| Mentions::read(script, &manifest.folder));
        let Mentions { compiled, all: mentioned } = mentions.unwrap_or_default();
        let mut declared = manifest.jobs().to_vec();
        for grammar in compiled {
            if !declared.iter().any(|job| resolved(&job.grammar) == resolved(&grammar)) {
                declared.extend(manifest.jobs_for(&grammar));
            }
        }
        Self {
            manifest,
            declared,
            mentioned,
            own_files: OnceCell::new(),
            surrounding_files: OnceCell::new(),
        }
    }

    fn own_files(&self) -> &[PathBuf] {
        let is_package = |folder: &Path| folder.join("Cargo.toml").exists();
        self.own_files.get_or_init(|| files_under(&self.manifest.folder, &is_package))
    }

    /// The files of the enclosing repository, or else of the outermost enclosing workspace or package.
    fn surrounding_files(&self) -> &[PathBuf] {
        self.surrounding_files.get_or_init(|| {
            let folder = &self.manifest.folder;
            let holding = |name: &'static str| {
                folder.ancestors().filter(move |above| above.join(name).exists())
            };
            let root = holding(".git").next().or_else(|| holding("Cargo.toml").last());
            files_under(root.unwrap_or(folder), &|_| false)
        })
    }

    /// The usual job for each of the `files` that has this name.
    fn grammars_among<'f>(&self, files: impl Iterator<Item = &'f PathBuf>, name: &str) -> Vec<Job> {
        let has_name = |file: &&PathBuf| {
            file.file_name().is_some_and(|found| printable(&found.to_string_lossy()) == name)
                && file.is_file()
        };
        let mut jobs: Vec<Job> =
            files.filter(has_name).map(|file| self.manifest.jobs_for(file).remove(0)).collect();
        jobs.sort_by_key(|job| resolved(&job.grammar));
        jobs.dedup_by_key(|job| resolved(&job.grammar));
        jobs
    }

    /// The grammars of this name that the package holds or mentions.
    fn nearby_grammars(&self, name: &str) -> Vec<Job> {
        let declared = self.declared.iter().map(|job| &job.grammar);
        self.grammars_among(declared.chain(&self.mentioned).chain(self.own_files()), name)
    }

    /// The job for a module on disk.
    fn job_for(&self, output: &Output) -> Result<Job, Error> {
        let name = output.grammar_name().unwrap_or_default();
        let has_stamp = |job: &Job| is_from(&moved(job, output));
        // The stamp comes last, since it also matches a copy of the grammar from before an edit.
        let clues: [&dyn Fn(&Job) -> bool; 3] = [
            &|job| self.mentioned.iter().any(|file| resolved(file) == resolved(&job.grammar)),
            &|job| job.output.overlaps(output),
            &has_stamp,
        ];
        let mut candidates = self.nearby_grammars(&name);
        if candidates.is_empty() {
            // Many packages call their grammar `grammar.gzl`, so the name alone does not tie this
            // module to the grammar of another package.
            let is_in_no_package = |job: &Job| matches!(Manifest::find(&job.grammar), Ok(None));
            candidates = self.grammars_among(self.surrounding_files().iter(), &name);
            candidates.retain(|job| is_in_no_package(job) || has_stamp(job));
        }
        for clue in clues {
            if candidates.iter().any(clue) {
                candidates.retain(clue);
            }
        }
        match &candidates[..] {
            [first, others @ ..] if others.is_empty() || has_stamp(first) => {
                Ok(moved(first, output))
            }
            _ => Err(Error::UnknownGrammar {
                module: output.path().into(),
                name,
                candidates: candidates.into_iter().map(|job| job.grammar).collect(),
            }),
        }
    }
}

fn moved(job: &Job, output: &Output) -> Job {
    Job { output: output.clone(), ..job.clone() }
}

/// Whether the module on disk has the stamp of the job's grammar.
fn is_from(job: &Job) -> bool {
    job.source().is_ok_and(|source| job.judge_stamp(Some(&source)) != Freshness::Stale)
}

/// The files in and below `root`, in order. It leaves out hidden folders, build output, vendored
/// packages, and the folders that `is_foreign` picks.
fn files_under(root: &Path, is_foreign: &dyn Fn(&Path) -> bool) -> Vec<PathBuf> {
    let (mut files, mut pending) = (Vec::new(), vec![root.to_path_buf()]);
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten() {
            let (path, name) = (entry.path(), entry.file_name());
            if !path.is_dir() {
                files.push(path);
                continue;
            }
            let is_skipped = name.as_encoded_bytes().starts_with(b".")
                || name == "target" && folder.join("Cargo.toml").exists()
                || ["CACHEDIR.TAG", ".cargo-checksum.json"].iter().any(|tag| path.join(tag).exists())
                // A link can form a loop, or lead to another project. Only `src` is surely ours.
                || path.is_symlink() && path != root.join("src");
            if !is_skipped && !is_foreign(&path) {
                pending.push(path);
            }
        }
    }
    files.sort();
    files
}
