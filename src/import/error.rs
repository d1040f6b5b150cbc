//! Why a raster could not be imported.

use std::path::{Path, PathBuf};

use crate::raster::RasterError;

/// Something that a file may leave unsaid. Each is one field of the options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fact {
    Size,
    Encoding,
    Cell,
    Range,
    Units,
}

impl Fact {
    /// Words that follow "the file does not say".
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Size => "how many columns and rows it has",
            Self::Encoding => "how its colours give heights",
            Self::Cell => "how many metres apart its samples are",
            Self::Range => "what heights its lowest and highest codes mean",
            Self::Units => "whether its heights are in feet, as its map is",
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ImportError {
    /// The import can be tried again with these facts, of which there is at least one.
    #[error("{} does not say {}", path.display(), describe(facts))]
    Missing { path: PathBuf, facts: Vec<Fact> },
    #[error("{} {cause}", path.display())]
    Raster { path: PathBuf, cause: RasterError },
}

fn describe(facts: &[Fact]) -> String {
    facts.iter().map(|fact| fact.description()).collect::<Vec<_>>().join(", or ")
}

impl ImportError {
    pub(super) fn reading<Cause: Into<RasterError>>(path: &Path) -> impl Fn(Cause) -> Self {
        move |cause| Self::Raster { path: path.to_owned(), cause: cause.into() }
    }

    /// `cause` follows the name of the file.
    pub(super) fn refused(path: &Path, cause: impl Into<String>) -> Self {
        Self::reading(path)(RasterError::Refused(cause.into()))
    }

    pub(super) fn missing(path: &Path, facts: Vec<Fact>) -> Self {
        Self::Missing { path: path.to_owned(), facts }
    }
}
