//! TIFF and BigTIFF: the first band of the first image, or its colours if it is a picture.

use std::io::{Read, Seek};

use exr::prelude::f16;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, DecodingSampleType as SampleType, Limits};
use tiff::tags::{CompressionMethod, PlanarConfiguration, Tag};
use tiff::{ColorType, TiffError};

use super::{MAX_CHUNK_BYTES, MAX_PACKING_RATIO, check_chunk, check_room, colour, geotiff, raw::convert};
use crate::raster::samples::{Raster, checked_size};
use crate::raster::{error::RasterError, file::RasterFile, header::Header};
use crate::world::SourceEncoding;

impl From<TiffError> for RasterError {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::IoError(error) => error.into(),
            TiffError::UnsupportedError(what) => unsupported(what),
            TiffError::LimitsExceeded => Self::damaged("one of its parts claims to be too large to read"),
            other => Self::damaged(other),
        }
    }
}

fn unsupported(what: impl std::fmt::Display) -> RasterError {
    RasterError::Refused(format!(
        "is a kind of TIFF that cannot be read ({what}); save it with 8 to 64 bits a sample, and Deflate or LZW compression"
    ))
}

/// How the samples are stored. A chunk is a strip or a tile.
struct Layout {
    size: [usize; 2],
    chunk_size: [usize; 2],
    /// The stored length of each chunk of the first band. A sparse file leaves out those with no data.
    chunk_bytes: Vec<u64>,
    sample_type: SampleType,
    sample_bytes: usize,
    /// Samples in each pixel of a chunk: 1 if the bands are stored apart.
    bands: usize,
    is_rgb: bool,
    void: Option<f32>,
}

fn open(file: &mut RasterFile) -> Result<(Decoder<impl Read + Seek>, Layout), RasterError> {
    let bytes = file.bytes;
    let mut limits = Limits::default();
    // Chunks are streamed, whatever their stored length.
    limits.intermediate_buffer_size = usize::MAX;
    limits.decoding_buffer_size = MAX_CHUNK_BYTES as usize;
    let mut decoder = Decoder::new(file.rewound()?)?.with_limits(limits);
    let (width, height) = decoder.dimensions()?;
    let size = checked_size(width.into(), height.into())?;
    let colour_type = decoder.colortype()?;
    let bits = colour_type.bit_depth();
    let is_rgb = matches!(colour_type, ColorType::RGB(_) | ColorType::RGBA(_));
    let is_bands = matches!(colour_type, ColorType::Gray(_) | ColorType::Multiband { .. });
    let sample_type = decoder.image_chunk_buffer_layout(0)?.sample_type;
    let sample_type = sample_type
        .filter(|_| (is_rgb || is_bands) && matches!(bits, 8 | 16 | 32 | 64))
        .ok_or_else(|| unsupported(format!("{colour_type:?}")))?;
    let sample_bytes = usize::from(bits / 8);
    let is_planar =
        decoder.find_tag_unsigned(Tag::PlanarConfiguration)? == Some(PlanarConfiguration::Planar.to_u16());
    let bands = if is_planar { 1 } else { colour_type.num_samples().into() };

    let (chunk_width, chunk_height) = decoder.chunk_dimensions();
    let chunk_size = [chunk_width as usize, chunk_height.min(height) as usize];
    let counts_tag = match decoder.get_chunk_type() {
        ChunkType::Strip => Tag::StripByteCounts,
        ChunkType::Tile => Tag::TileByteCounts,
    };
    let mut chunk_bytes = decoder.get_tag_u64_vec(counts_tag)?;
    chunk_bytes.truncate(size[0].div_ceil(chunk_size[0]) * size[1].div_ceil(chunk_size[1]));

    let compression = decoder.find_tag_unsigned(Tag::Compression)?;
    let is_packed = compression.is_some_and(|method: u16| method != CompressionMethod::None.to_u16());
    let stored = chunk_bytes.iter().filter(|&&bytes| bytes > 0).count();
    let unpacked_bytes = (size[0] * size[1]) as u64 * (bands * sample_bytes) as u64;
    let least_bytes = unpacked_bytes / chunk_bytes.len().max(1) as u64 * stored as u64;
    check_room(size, least_bytes / if is_packed { MAX_PACKING_RATIO } else { 1 }, bytes)?;

    geotiff::check_whole(&mut decoder)?;
    let void = geotiff::text(&mut decoder, Tag::GdalNodata).and_then(|text| text.trim().parse::<f64>().ok());
    let void = void.map(|void| void as f32);
    Ok((decoder, Layout { size, chunk_size, chunk_bytes, sample_type, sample_bytes, bands, is_rgb, void }))
}

pub(super) fn header(file: &mut RasterFile) -> Result<Header, RasterError> {
    let (mut decoder, layout) = open(file)?;
    let top_code = layout.top_code();
    let has_colour = top_code.is_some() && layout.bands >= 3;
    let mut header = Header { top_code, has_colour, ..Header::new(layout.size) };
    geotiff::describe(&mut decoder, &mut header);
    Ok(header)
}

pub(super) fn decode(file: &mut RasterFile, encoding: SourceEncoding) -> Result<Raster, RasterError> {
    let (mut decoder, layout) = open(file)?;
    let ([width, _], [chunk_width, chunk_height]) = (layout.size, layout.chunk_size);
    let pixel_bytes = layout.bands * layout.sample_bytes;
    // One strip may be the whole image, so it is unpacked where its floats will lie, if it fits there.
    let is_in_place = chunk_width == width && pixel_bytes <= size_of::<f32>();
    if !is_in_place {
        check_chunk((chunk_width as u64 * chunk_height as u64).saturating_mul(pixel_bytes as u64))?;
    }
    let mut raster = Raster::zeroed(layout.size);
    let (mut chunk, mut buffer) = (DecodingResult::U8(Vec::new()), Vec::new());
    let chunks_across = width.div_ceil(chunk_width);
    for (index, &stored_bytes) in layout.chunk_bytes.iter().enumerate() {
        let (left, top) = (index % chunks_across * chunk_width, index / chunks_across * chunk_height);
        let (columns, rows) = (chunk_width.min(width - left), chunk_height.min(raster.height - top));
        let (row_bytes, area) = (columns * pixel_bytes, &mut raster.values[top * width + left..]);
        if stored_bytes == 0 {
            let empty = if layout.void.is_some() { f32::NAN } else { 0.0 };
            area.chunks_mut(width).take(rows).for_each(|row| row[..columns].fill(empty));
        } else if is_in_place {
            decoder
                .read_chunk_bytes(index as u32, &mut bytemuck::cast_slice_mut(area)[..rows * row_bytes])?;
            // From the last row, so that no floats are written over bytes that are still needed.
            for row in (0..rows).rev() {
                buffer.clear();
                buffer.extend_from_slice(&bytemuck::cast_slice(area)[row * row_bytes..][..row_bytes]);
                layout.convert_row(&buffer, &mut area[row * width..][..width], encoding)?;
            }
        } else {
            // A tile is read with its padding. Without it, the crate reads by rows, and fails on some sound LZW.
            let padded_row_bytes = chunk_width * pixel_bytes;
            decoder.read_chunk_to_buffer(&mut chunk, index as u32, padded_row_bytes)?;
            let samples = chunk.as_buffer(0);
            for (bytes, row) in samples.as_bytes().chunks(padded_row_bytes).zip(area.chunks_mut(width)) {
                layout.convert_row(bytes, &mut row[..columns], encoding)?;
            }
        }
    }
    Ok(raster)
}

impl Layout {
    fn top_code(&self) -> Option<u16> {
        match self.sample_type {
            SampleType::U8 => Some(u8::MAX.into()),
            SampleType::U16 => Some(u16::MAX),
            _ => None,
        }
    }

    /// `bytes` are in this machine's order.
    fn convert_row(
        &self,
        bytes: &[u8],
        out: &mut [f32],
        encoding: SourceEncoding,
    ) -> Result<(), RasterError> {
        // Tools call any three bands RGB, so deeper ones are a picture only if the encoding says so.
        let is_picture = encoding != SourceEncoding::Plain || (self.is_rgb && self.sample_bytes == 1);
        if let Some(top) = self.top_code().filter(|_| is_picture && self.bands >= 3) {
            for (out, pixel) in out.iter_mut().zip(bytes.chunks_exact(self.bands * self.sample_bytes)) {
                let mut channels = [top; 4];
                for (channel, sample) in channels.iter_mut().zip(pixel.chunks_exact(self.sample_bytes)) {
                    *channel = sample.try_into().map_or(sample[0].into(), u16::from_ne_bytes);
                }
                *out = colour::value(&channels, top, encoding)?;
            }
            return Ok(());
        }
        let bands = self.bands;
        match self.sample_type {
            SampleType::U8 => convert(bytes, bands, out, |bytes| u8::from_ne_bytes(bytes).into()),
            SampleType::I8 => convert(bytes, bands, out, |bytes| i8::from_ne_bytes(bytes).into()),
            SampleType::U16 => convert(bytes, bands, out, |bytes| u16::from_ne_bytes(bytes).into()),
            SampleType::I16 => convert(bytes, bands, out, |bytes| i16::from_ne_bytes(bytes).into()),
            SampleType::U32 => convert(bytes, bands, out, |bytes| u32::from_ne_bytes(bytes) as f32),
            SampleType::I32 => convert(bytes, bands, out, |bytes| i32::from_ne_bytes(bytes) as f32),
            SampleType::U64 => convert(bytes, bands, out, |bytes| u64::from_ne_bytes(bytes) as f32),
            SampleType::I64 => convert(bytes, bands, out, |bytes| i64::from_ne_bytes(bytes) as f32),
            SampleType::F16 => convert(bytes, bands, out, |bytes| f16::from_ne_bytes(bytes).to_f32()),
            SampleType::F32 => convert(bytes, bands, out, f32::from_ne_bytes),
            SampleType::F64 => convert(bytes, bands, out, |bytes| f64::from_ne_bytes(bytes) as f32),
        }
        out.iter_mut().filter(|value| Some(**value) == self.void).for_each(|value| *value = f32::NAN);
        Ok(())
    }
}
