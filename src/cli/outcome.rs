//! How a command ends: with a result on standard output, or with a failure.

use std::io::{self, Write};

use crate::export::ExportError;
use crate::world::{WorldError, printable};

pub(super) enum Failure {
    /// Exit status 2.
    BadInput(String),
    /// Exit status 1.
    Other(String),
}

impl From<WorldError> for Failure {
    fn from(error: WorldError) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Self {
        match error {
            ExportError::BadRequest(message) => Self::BadInput(message),
            ExportError::Exists(_) => Self::BadInput(format!("{error}; add --force to replace it")),
            ExportError::Write { .. } | ExportError::Cancelled => Self::Other(error.to_string()),
        }
    }
}

/// Writes to standard output. A closed pipe, as after `| head`, is not an error.
pub(super) fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

/// Says on standard error that the result may not be what was meant.
pub(super) fn warn(text: &str) {
    _ = writeln!(io::stderr(), "warning: {}", printable(text));
}

/// Says something on standard error that is no failure.
pub(super) fn note(text: String) {
    _ = writeln!(io::stderr(), "note: {text}");
}
