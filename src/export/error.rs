//! Why an export failed.

use std::io;
use std::path::{Path, PathBuf};

use crate::terrain::Cancelled;

/// Why an export failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// An option is outside its limits, or does not go with another.
    #[error("{0}")]
    BadRequest(String),
    /// This file is in the way, and the export is not forced.
    #[error("{} already exists", .0.display())]
    Exists(PathBuf),
    /// A file or a folder could not be written.
    #[error("cannot write {}: {source}", path.display())]
    Write {
        /// Its name.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// It was stopped through its [`Progress`](super::Progress).
    #[error("cancelled; no unfinished file was kept")]
    Cancelled,
}

impl ExportError {
    /// Turns an I/O error on `path` into an export error, for `map_err`.
    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |source| Self::Write { path: path.to_owned(), source }
    }

    /// Adds what a failure left behind to its message.
    pub(super) fn noting(self, note: &str) -> Self {
        let (path, source) = match self {
            Self::Write { path, source } => (path, source),
            Self::Exists(path) => (path, io::Error::new(io::ErrorKind::AlreadyExists, "it already exists")),
            Self::BadRequest(_) | Self::Cancelled => return self,
        };
        Self::Write { path, source: io::Error::new(source.kind(), format!("{source}; {note}")) }
    }
}

impl From<Cancelled> for ExportError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
