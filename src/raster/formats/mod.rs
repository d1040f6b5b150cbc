//! Decoders, one for each file format. Each writes straight into the one buffer of floats.

mod asc;
mod colour;
mod exr;
mod geotiff;
mod hgt;
mod png;
mod raw;
mod tiff;
mod zip;

use std::io::BufRead;
use std::path::Path;

use super::{error::RasterError, file::RasterFile, header::Header, samples::Raster, voids};
use crate::world::{SourceFormat, SourceSettings};

/// Deflate packs no more bytes than this into one.
const MAX_DEFLATE_RATIO: u64 = 1032;
/// Nor does any other method that TIFF or EXR files use pack more than this.
const MAX_PACKING_RATIO: u64 = 4096;
/// The most that one tile or strip may unpack to, if it needs a buffer of its own.
const MAX_CHUNK_BYTES: u64 = 512 << 20;

/// A file's format, by its first bytes, or by its extension if the format has no header.
/// A `.raw` file is given as 16-bit, though its length may show that it holds floats.
pub(crate) fn detect(file: &mut RasterFile, path: &Path) -> Result<Option<SourceFormat>, RasterError> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    Ok(match (extension.as_str(), file.rewound()?.fill_buf()?) {
        ("r16" | "raw", _) => Some(SourceFormat::R16),
        ("r32", _) => Some(SourceFormat::R32),
        (_, [0x89, b'P', b'N', b'G', ..]) => Some(SourceFormat::Png),
        (_, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..]) => Some(SourceFormat::Tiff),
        (_, [0x76, 0x2f, 0x31, 0x01, ..]) => Some(SourceFormat::Exr),
        (_, start) if start.starts_with(zip::SIGNATURE) => zip::format_inside(file)?,
        ("hgt", _) => Some(SourceFormat::Hgt),
        (_, start) => asc::is_start(start).then_some(SourceFormat::Asc),
    })
}

/// Reads only as far as the header. An SRTM tile's place is in the name of its `path`.
pub(crate) fn header(
    file: &mut RasterFile,
    path: &Path,
    source: &SourceSettings,
) -> Result<Header, RasterError> {
    match source.format {
        SourceFormat::Tiff => tiff::header(file),
        SourceFormat::Png => png::header(file),
        SourceFormat::Exr => exr::header(file),
        SourceFormat::Hgt => hgt::header(file, path),
        SourceFormat::Asc => asc::header(file),
        SourceFormat::R16 => {
            let size = raw::size(file.bytes, source.columns, size_of::<u16>())?;
            Ok(Header { top_code: Some(u16::MAX), ..Header::new(size) })
        }
        SourceFormat::R32 => raw::size(file.bytes, source.columns, size_of::<f32>()).map(Header::new),
    }
}

/// The file's values, in its own order and unit.
pub(crate) fn decode(file: &mut RasterFile, source: &SourceSettings) -> Result<Raster, RasterError> {
    let mut raster = match source.format {
        SourceFormat::Tiff => tiff::decode(file, source.encoding),
        SourceFormat::Png => png::decode(file, source.encoding),
        SourceFormat::Exr => exr::decode(file),
        SourceFormat::Hgt => hgt::decode(file),
        SourceFormat::Asc => asc::decode(file),
        SourceFormat::R16 => raw::decode(file, source.columns, |bytes| u16::from_le_bytes(bytes).into()),
        SourceFormat::R32 => raw::decode(file, source.columns, f32::from_le_bytes),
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

/// Refuses a tile or strip that would take too much memory beside the raster.
fn check_chunk(bytes: u64) -> Result<(), RasterError> {
    if bytes <= MAX_CHUNK_BYTES {
        return Ok(());
    }
    Err(RasterError::Refused(format!(
        "is stored in pieces of {} MB; save it with tiles or strips of at most {} MB",
        bytes >> 20,
        MAX_CHUNK_BYTES >> 20
    )))
}
