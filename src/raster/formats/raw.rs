//! Files that are nothing but rows of numbers.

use std::io::Read;

use crate::raster::samples::{Raster, checked_size};
use crate::raster::{error::RasterError, open::RasterFile};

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
    let mut samples = vec![[0; BYTES]; raster.width];
    for row in raster.values.chunks_exact_mut(samples.len()) {
        reader.read_exact(samples.as_flattened_mut())?;
        for (out, &sample) in row.iter_mut().zip(&samples) {
            *out = value(sample);
        }
    }
    Ok(raster)
}
