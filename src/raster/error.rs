//! Why a raster file could not be decoded.

use std::{fmt::Display, io};

/// Each message follows the name of the file.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RasterError {
    #[error("cannot be read: {0}")]
    Unreadable(io::Error),
    #[error("is damaged: {0}")]
    Damaged(String),
    /// The file is sound, but not one that Farhills takes.
    #[error("{0}")]
    Refused(String),
    #[error("is in colour, not grey")]
    Coloured,
    #[error("has no heights: every sample is void")]
    Empty,
}

impl RasterError {
    pub(crate) fn damaged(cause: impl Display) -> Self {
        Self::Damaged(cause.to_string())
    }

    pub(super) fn truncated() -> Self {
        Self::damaged("it ends too soon")
    }
}

impl From<io::Error> for RasterError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::truncated(),
            // The system refuses to seek that far.
            io::ErrorKind::InvalidInput if error.raw_os_error().is_some() => {
                Self::damaged("it points beyond its own end")
            }
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => Self::damaged(error),
            _ => Self::Unreadable(error),
        }
    }
}
