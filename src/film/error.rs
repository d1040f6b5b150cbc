//! Why a film failed.

use std::io;
use std::path::{Path, PathBuf};

use crate::engine::PictureError;
use crate::terrain::Cancelled;

#[derive(Debug, thiserror::Error)]
pub(crate) enum FilmError {
    #[error("{0}")]
    BadRequest(String),
    #[error("{} already exists, and a film replaces nothing; choose another name", .0.display())]
    Exists(PathBuf),
    #[error("cannot write {}: {source}", path.display())]
    Write { path: PathBuf, source: io::Error },
    #[error(
        "an MP4 needs ffmpeg, which could not be started ({0}). Install it and put it on the PATH, or film to a \
         folder of PNGs"
    )]
    NoFfmpeg(io::Error),
    #[error("ffmpeg failed: {0}")]
    Ffmpeg(String),
    #[error(transparent)]
    Picture(PictureError),
    #[error("cancelled; no unfinished file was kept")]
    Cancelled,
}

impl FilmError {
    /// Turns an I/O error on `path` into a film's error, for `map_err`.
    pub(super) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |source| match source.kind() {
            io::ErrorKind::AlreadyExists => Self::Exists(path.to_owned()),
            _ => Self::Write { path: path.to_owned(), source },
        }
    }
}

impl From<Cancelled> for FilmError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<PictureError> for FilmError {
    fn from(error: PictureError) -> Self {
        if matches!(error, PictureError::Cancelled(_)) { Self::Cancelled } else { Self::Picture(error) }
    }
}
