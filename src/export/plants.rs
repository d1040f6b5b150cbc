//! Trees and rocks as a CSV list.

use super::plan::{Output, Plan};
use super::write::Finished;
use super::{ExportError, Progress};
use crate::terrain::Grid;

pub(super) fn write(_: &Plan, _: &Grid, _: &Output, _: &Progress) -> Result<Finished, ExportError> {
    Err(ExportError::BadRequest("plant lists are not available yet".into()))
}
