//! The shape of the released API. The compiler is the judge here, and the other modules check results.
//!
//! Each function is called from a wrapper with its released signature. Each exhaustive enum is matched
//! without a wildcard, and each struct that users can build is taken apart and built again, so a new
//! variant or field fails to compile here as it would for them. Traits are implemented by hand in
//! `format1.rs` and `generator.rs`, where a new required item fails in the same way.

use std::convert::identity;
use std::fmt::{self, Debug, Display};
use std::hash::Hash;
use std::iter::FusedIterator;
use std::ops::{Deref, Index, IndexMut, Range};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::{io, slice};

macro_rules! implements {
    ($type:ty: $($bounds:tt)*) => {
        const _: () = {
            const fn check<Checked: $($bounds)*>() {}
            check::<$type>()
        };
    };
}

mod generator;
mod runtime;

implements!(gazelle_build::Error: Debug + Display + std::error::Error + Send + Sync + Unpin);

fn compile(grammar: impl AsRef<Path>) {
    gazelle_build::compile(grammar)
}

fn try_compile(grammar: impl AsRef<Path>) -> Result<(), gazelle_build::Error> {
    gazelle_build::try_compile(grammar)
}
