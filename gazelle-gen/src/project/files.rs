//! Reading and replacing files, so that nothing is ever lost or left half written.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use super::Error;
use crate::diagnostic::Source;
use crate::emit::printable;

/// A path as messages show it: from the working directory, if it lies within that.
pub(super) fn shown(path: &Path) -> String {
    let within = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    printable(&within.unwrap_or(path).to_string_lossy())
}

pub(super) fn source(path: &Path) -> Result<Source, Error> {
    let bytes = fs::File::open(path)
        .and_then(Source::read_bytes)
        .map_err(|error| Error::Read(path.into(), error))?;
    Ok(Source::decode(&shown(path), &bytes)?)
}

/// An absolute path without `.` and `..`, through any links that exist.
pub(super) fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let mut plain = PathBuf::new();
        for component in std::path::absolute(path).unwrap_or_else(|_| path.into()).components() {
            match component {
                Component::ParentDir => _ = plain.pop(),
                other => plain.push(other),
            }
            plain = plain.canonicalize().unwrap_or(plain);
        }
        plain
    })
}

/// A file's text with LF for its line endings, if there is such a file.
pub(super) fn read(path: &Path) -> io::Result<Option<String>> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(
            String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').replace("\r\n", "\n"),
        )),
        Err(error)
            if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) =>
        {
            Ok(None)
        }
        Err(error) => Err(error),
    }
}

/// Writes every text beside its file first, and renames only once all are written.
pub fn replace_all(files: &[(PathBuf, &str)]) -> Result<(), Error> {
    let targets: Vec<PathBuf> = files.iter().map(|(path, _)| resolved(path)).collect();
    let draft = |target: &Path| target.with_extension(format!("{}.tmp", std::process::id()));
    let write = |target: &Path, text: &str| {
        target.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(draft(target), text)
    };
    let failed = |target: &Path, error| Error::Write(target.into(), error);
    let outcome = (targets.iter().zip(files))
        .try_for_each(|(target, (_, text))| {
            write(target, text).map_err(|error| failed(target, error))
        })
        .and_then(|()| {
            targets.iter().try_for_each(|target| {
                fs::rename(draft(target), target).map_err(|error| failed(target, error))
            })
        });
    if outcome.is_err() {
        targets.iter().for_each(|target| _ = fs::remove_file(draft(target)));
    }
    outcome
}
