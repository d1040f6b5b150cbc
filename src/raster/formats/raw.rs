//! Files that are nothing but rows of numbers.

use std::io::Read;

use crate::raster::samples::{Raster, checked_size};
use crate::raster::{error::RasterError, file::RasterFile};

/// The size of a file of `bytes` that has `columns` samples of `sample_bytes` in each row.
pub(super) fn size(bytes: u64, columns: u32, sample_bytes: usize) -> Result<[usize; 2], RasterError> {
    let row_bytes = u64::from(columns) * sample_bytes as u64;
    if row_bytes == 0 || !bytes.is_multiple_of(row_bytes) {
        return Err(RasterError::Refused(format!(
            "has {bytes} bytes, which are not rows of {columns} samples"
        )));
    }
    checked_size(columns.into(), bytes / row_bytes)
}

pub(super) fn decode<const BYTES: usize>(
    file: &mut RasterFile,
    columns: u32,
    value: impl Fn([u8; BYTES]) -> f32,
) -> Result<Raster, RasterError> {
    let size = size(file.bytes, columns, BYTES)?;
    read_rows(file.rewound()?, size, value)
}

pub(super) fn read_rows<const BYTES: usize>(
    mut reader: impl Read,
    size: [usize; 2],
    value: impl Fn([u8; BYTES]) -> f32,
) -> Result<Raster, RasterError> {
    let mut raster = Raster::zeroed(size);
    let mut bytes = vec![0; BYTES * size[0]];
    for row in raster.values.chunks_exact_mut(size[0]) {
        reader.read_exact(&mut bytes)?;
        convert(&bytes, 1, row, &value);
    }
    Ok(raster)
}

/// Converts the first sample of each pixel, which has `bands` of them.
pub(super) fn convert<const BYTES: usize>(
    bytes: &[u8],
    bands: usize,
    out: &mut [f32],
    value: impl Fn([u8; BYTES]) -> f32,
) {
    for (out, pixel) in out.iter_mut().zip(bytes.as_chunks().0.chunks_exact(bands)) {
        *out = value(pixel[0]);
    }
}
