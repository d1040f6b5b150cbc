//! OpenEXR: one channel of the first layer, at its full resolution.

use std::io::{Read, Seek};

use exr::block::UncompressedBlock;
use exr::block::reader::{ChunksReader, Reader};
use exr::compression::Compression;
use exr::math::Vec2;
use exr::meta::attribute::SampleType;
use exr::prelude::f16;

use super::{MAX_PACKING_RATIO, check_chunk, check_room, raw::convert};
use crate::raster::samples::{Raster, checked_size};
use crate::raster::{error::RasterError, file::RasterFile, header::Header};

/// The channels that may hold heights, the likeliest first. Without any of them, the first is taken.
const HEIGHT_CHANNELS: [&str; 4] = ["height", "Y", "R", "Z"];

impl From<exr::error::Error> for RasterError {
    fn from(error: exr::error::Error) -> Self {
        match error {
            exr::error::Error::Io(error) => error.into(),
            exr::error::Error::NotSupported(what) => unsupported(&what),
            other => Self::damaged(other),
        }
    }
}

fn unsupported(what: &str) -> RasterError {
    RasterError::Refused(format!(
        "is a kind of EXR that cannot be read ({what}); save it with ZIP compression"
    ))
}

fn open(file: &mut RasterFile) -> Result<(Reader<impl Read + Seek>, [usize; 2]), RasterError> {
    let bytes = file.bytes;
    let reader = exr::block::read(file.rewound()?, false)?;
    let layer = reader.headers().first().ok_or_else(|| RasterError::damaged("it has no layer"))?;
    let size = checked_size(layer.layer_size.x() as u64, layer.layer_size.y() as u64)?;
    // Its decoder trusts the sizes in a damaged file, and its floats need not be the same on every processor.
    if matches!(layer.compression, Compression::DWAA(_) | Compression::DWAB(_)) {
        return Err(unsupported("lossy DWA compression"));
    }
    let ratio = if layer.compression == Compression::Uncompressed { 1 } else { MAX_PACKING_RATIO };
    let pixel_bytes = layer.channels.bytes_per_pixel as u64;
    check_room(size, layer.layer_size.area() as u64 * pixel_bytes / ratio, bytes)?;
    // Every block of every layer has an entry in the table of offsets.
    let blocks =
        reader.headers().iter().fold(0_u64, |sum, layer| sum.saturating_add(layer.chunk_count as u64));
    check_room(size, blocks.saturating_mul(size_of::<u64>() as u64), bytes)?;
    let Vec2(block_width, block_height) = layer.max_block_pixel_size();
    check_chunk((block_width as u64).saturating_mul(block_height as u64).saturating_mul(pixel_bytes))?;
    Ok((reader, size))
}

pub(super) fn header(file: &mut RasterFile) -> Result<Header, RasterError> {
    open(file).map(|(_, size)| Header::new(size))
}

pub(super) fn decode(file: &mut RasterFile) -> Result<Raster, RasterError> {
    let (reader, size) = open(file)?;
    let channels = reader.headers()[0].channels.clone();
    let named = |name: &&str| channels.list.iter().position(|channel| channel.name.eq_case_insensitive(name));
    let channel = HEIGHT_CHANNELS.iter().find_map(named).unwrap_or(0);

    let (mut raster, mut decoded) = (Raster::zeroed(size), 0);
    let chunks = reader.filter_chunks(false, |_, _, block| block.layer == 0 && block.level == Vec2(0, 0))?;
    let meta_data = chunks.meta_data().clone();
    for chunk in chunks {
        let chunk = chunk?;
        if chunk.layer_index != 0 {
            return Err(RasterError::damaged("a block is in the wrong layer"));
        }
        let block = UncompressedBlock::decompress_chunk(chunk, &meta_data, false)?;
        let Vec2(right, bottom) = block.index.pixel_position + block.index.pixel_size;
        if block.index.level != Vec2(0, 0) || right > size[0] || bottom > size[1] {
            return Err(RasterError::damaged("a block is out of place"));
        }
        for line in block.lines(&channels).filter(|line| line.location.channel == channel) {
            let Vec2(column, row) = line.location.position;
            let out = &mut raster.row_mut(row)[column..right];
            match channels.list[channel].sample_type {
                SampleType::F16 => convert(line.value, 1, out, |bytes| f16::from_ne_bytes(bytes).to_f32()),
                SampleType::F32 => convert(line.value, 1, out, f32::from_ne_bytes),
                SampleType::U32 => convert(line.value, 1, out, |bytes| u32::from_ne_bytes(bytes) as f32),
            }
            decoded += out.len();
        }
    }
    if decoded == raster.values.len() { Ok(raster) } else { Err(RasterError::truncated()) }
}
