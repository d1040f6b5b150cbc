//! Decoders, one for each file format. Each writes straight into the one buffer of floats.

mod colour;
mod png;
mod raw;

use super::error::RasterError;
use super::open::RasterFile;
use super::samples::Raster;
use super::voids;
use crate::world::{SourceFormat, SourceSettings};

/// Deflate packs no more bytes than this into one.
const MAX_DEFLATE_RATIO: u64 = 1032;

/// The file's values, in its own order and unit.
pub(crate) fn decode(file: &mut RasterFile, source: &SourceSettings) -> Result<Raster, RasterError> {
    let mut raster = match source.format {
        SourceFormat::Png => png::decode(file, source.encoding),
        SourceFormat::R16 => raw::decode(file, source.columns, |bytes| u16::from_le_bytes(bytes).into()),
        SourceFormat::R32 => raw::decode(file, source.columns, f32::from_le_bytes),
        format => Err(RasterError::Refused(format!("is in the format {format:?}, which cannot be read"))),
    }?;
    voids::mark_undeclared(&mut raster);
    Ok(raster)
}

/// Refuses a header whose samples need `least_bytes`, in a file that is shorter.
fn check_room([width, height]: [usize; 2], least_bytes: u64, bytes: u64) -> Result<(), RasterError> {
    if least_bytes <= bytes {
        return Ok(());
    }
    Err(RasterError::damaged(format!(
        "it claims {width} x {height} samples, which {bytes} bytes cannot hold"
    )))
}
