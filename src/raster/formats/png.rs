//! PNG, of any depth and colour type.

use std::io::{BufRead, Seek};

use png::{BitDepth, Decoder, DecodingError, Reader, Transformations};

use super::{MAX_DEFLATE_RATIO, check_room, colour};
use crate::raster::samples::{Raster, checked_size};
use crate::raster::{error::RasterError, file::RasterFile, header::Header};
use crate::world::SourceEncoding;

/// The first column and row of each pass of an interlaced picture, and its steps across and down.
const ADAM7_PASSES: [[usize; 4]; 7] =
    [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];
const ONE_PASS: [[usize; 4]; 1] = [[0, 0, 1, 1]];

impl From<DecodingError> for RasterError {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => error.into(),
            // The crate gives no kind to match, and its own words for this are a dump of the chunk's flags.
            other if other.to_string().starts_with("CRC error") => Self::damaged("a checksum is wrong"),
            other => Self::damaged(other),
        }
    }
}

/// A reader of rows with 8 or 16 bits a channel, and the picture's size.
fn open(file: &mut RasterFile) -> Result<(Reader<impl BufRead + Seek>, [usize; 2]), RasterError> {
    let bytes = file.bytes;
    let mut decoder = Decoder::new(file.rewound()?);
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let info = decoder.read_header_info()?;
    let size = checked_size(info.width.into(), info.height.into())?;
    check_room(size, info.raw_row_length() as u64 * u64::from(info.height) / MAX_DEFLATE_RATIO, bytes)?;
    Ok((decoder.read_info()?, size))
}

fn top_code(depth: BitDepth) -> u16 {
    if depth == BitDepth::Sixteen { u16::MAX } else { u8::MAX.into() }
}

pub(super) fn header(file: &mut RasterFile) -> Result<Header, RasterError> {
    let (reader, size) = open(file)?;
    let (colour_type, depth) = reader.output_color_type();
    Ok(Header {
        top_code: Some(top_code(depth)),
        has_colour: colour_type.samples() >= 3,
        ..Header::new(size)
    })
}

pub(super) fn decode(file: &mut RasterFile, encoding: SourceEncoding) -> Result<Raster, RasterError> {
    let (mut reader, [width, height]) = open(file)?;
    let (colour_type, depth) = reader.output_color_type();
    let passes: &[_] = if reader.info().interlaced { &ADAM7_PASSES } else { &ONE_PASS };
    let mut raster = Raster::zeroed([width, height]);
    let mut codes = Vec::new();
    for &[first_column, first_row, across, down] in passes.iter().filter(|pass| pass[0] < width) {
        for row in (first_row..height).step_by(down) {
            let bytes = reader.next_row()?.ok_or_else(RasterError::truncated)?.data();
            codes.clear();
            match depth {
                BitDepth::Sixteen => {
                    codes.extend(bytes.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)))
                }
                _ => codes.extend(bytes.iter().map(|&byte| u16::from(byte))),
            }
            let outputs = raster.row_mut(row)[first_column..].iter_mut().step_by(across);
            for (out, pixel) in outputs.zip(codes.chunks_exact(colour_type.samples())) {
                *out = colour::value(pixel, top_code(depth), encoding)?;
            }
        }
    }
    // The last checksum comes after the last row.
    reader.finish()?;
    Ok(raster)
}
