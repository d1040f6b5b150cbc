//! Turns a file of floats into each raster format, a few rows at a time.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use exr::block::writer::ChunksWriter;
use exr::block::{BlockIndex, UncompressedBlock};
use exr::meta::BlockDescription;
use exr::meta::attribute::{ChannelDescription, LineOrder, SampleType};
use exr::meta::header::Header;
use rayon::prelude::*;
use tiff::encoder::colortype::{ColorType, Gray32Float, RGB32Float, RGBA32Float};
use tiff::encoder::{TiffEncoder, TiffKind, TiffKindBig, TiffKindStandard};
use tiff::tags::Tag;

use crate::ecology::Biome;
use crate::export::{format::Format, layer::Layer, progress::Progress};
use crate::terrain::Grid;
use crate::world::{Colour, World};

/// Classic TIFF has 32-bit offsets.
const LARGEST_CLASSIC_TIFF_BYTES: u64 = 4_000_000_000;
/// How many EXR blocks of 16 rows are compressed side by side.
const EXR_BATCH: usize = 8;
const PNG_CHUNK_BYTES: usize = 1 << 18;
/// Terrain3D's colour map makes the ground wetter below this alpha, and rougher above it.
const NEUTRAL_ROUGHNESS: u8 = 128;

/// The name of the coordinate system. A `|` ends a GeoTIFF string.
const GEO_CITATION: &str = "Farhills|";
/// A header, then for each key its number, the tag that holds it or 0, a count, and its value.
const GEO_KEYS: [[u16; 4]; 7] = [
    // Version 1.1.0, with six keys.
    [1, 1, 0, 6],
    // A model of our own, which is nowhere on Earth.
    [1024, 0, 1, 32767],
    // A pixel is an area.
    [1025, 0, 1, 1],
    [1026, 34737, GEO_CITATION.len() as u16, 0],
    // A projection of our own, and its name. Some readers fail without one.
    [3072, 0, 1, 32767],
    [3073, 34737, GEO_CITATION.len() as u16, 0],
    // Metres.
    [3076, 0, 1, 9001],
];
/// The `ExtraSamples` code for a channel that is data, and no alpha.
const UNSPECIFIED_SAMPLE: u16 = 0;

/// One layer as row-major `f32` values on disk.
pub(super) struct Source<'a> {
    pub(super) floats: &'a File,
    pub(super) grid: &'a Grid,
    pub(super) layer: Layer,
    /// The values of the lowest and highest integer codes.
    pub(super) range: [f64; 2],
    pub(super) progress: &'a Progress,
}

impl Source<'_> {
    pub(super) fn encode(
        &self,
        format: Format,
        world: &World,
        out: &mut (impl Write + Seek),
    ) -> io::Result<()> {
        let rows = 0..self.grid.height();
        let bytes = (self.row_length() * size_of::<f32>()) as u64 * self.grid.height() as u64;
        match format {
            Format::Png => self.png(world, None, out),
            Format::Terrain3dColour => self.png(world, Some(NEUTRAL_ROUGHNESS), out),
            Format::Exr => self.exr(out).map_err(io::Error::other),
            Format::Tiff if bytes > LARGEST_CLASSIC_TIFF_BYTES => self.tiff::<TiffKindBig>(out),
            Format::Tiff => self.tiff::<TiffKindStandard>(out),
            Format::UnityRaw => self.words(rows.rev(), u16::to_le_bytes, out),
            _ => self.words(rows, u16::to_le_bytes, out),
        }
    }

    fn row_length(&self) -> usize {
        self.grid.width() * self.layer.channels()
    }

    fn read_rows(&self, first: usize, count: usize) -> io::Result<Vec<f32>> {
        self.progress.cancel.check().map_err(|_| io::Error::other("cancelled"))?;
        let mut values = vec![0.0; count * self.row_length()];
        let mut file = self.floats;
        file.seek(SeekFrom::Start(first as u64 * (self.row_length() * size_of::<f32>()) as u64))?;
        file.read_exact(bytemuck::cast_slice_mut(&mut values))?;
        self.progress.advance(count * self.grid.width());
        Ok(values)
    }

    /// A row as integers from 0 to `top`.
    fn codes(&self, row: usize, top: u16) -> io::Result<impl Iterator<Item = u16>> {
        let [low, high] = self.range;
        let scale = f64::from(top) / (high - low);
        Ok(self
            .read_rows(row, 1)?
            .into_iter()
            .map(move |value| (((f64::from(value) - low) * scale + 0.5) as u16).min(top)))
    }

    /// A row as 8-bit codes, in sRGB for a colour layer.
    fn bytes(&self, row: usize) -> io::Result<Vec<u8>> {
        if !self.layer.is_colour() {
            return Ok(self.codes(row, 255)?.map(|code| code as u8).collect());
        }
        Ok(self
            .read_rows(row, 1)?
            .as_chunks()
            .0
            .iter()
            .flat_map(|&linear| Colour::from_linear(linear).0)
            .collect())
    }

    /// Writes rows as 16-bit codes in the given byte order.
    fn words(
        &self,
        mut rows: impl Iterator<Item = usize>,
        order: impl Fn(u16) -> [u8; 2],
        out: &mut impl Write,
    ) -> io::Result<()> {
        rows.try_for_each(|row| {
            out.write_all(self.codes(row, u16::MAX)?.map(&order).collect::<Vec<_>>().as_flattened())
        })
    }

    /// `alpha` is added to each pixel of an 8-bit RGB layer.
    fn png(&self, world: &World, alpha: Option<u8>, out: &mut impl Write) -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.grid.width() as u32, self.grid.height() as u32);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_color(match self.layer.channels() + usize::from(alpha.is_some()) {
            1 => png::ColorType::Grayscale,
            3 => png::ColorType::Rgb,
            _ => png::ColorType::Rgba,
        });
        if self.layer == Layer::Biome {
            encoder.set_color(png::ColorType::Indexed);
            encoder.set_palette(
                Biome::ALL.iter().flat_map(|biome| biome.colour(&world.palette).0).collect::<Vec<_>>(),
            );
        }
        let is_16_bit = self.layer.png_bits() == 16;
        encoder.set_depth(if is_16_bit { png::BitDepth::Sixteen } else { png::BitDepth::Eight });
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer_with_size(PNG_CHUNK_BYTES)?;
        if is_16_bit {
            self.words(0..self.grid.height(), u16::to_be_bytes, &mut stream)?;
        } else {
            for row in 0..self.grid.height() {
                let mut bytes = self.bytes(row)?;
                if let Some(alpha) = alpha {
                    bytes = bytes.as_chunks().0.iter().flat_map(|&[r, g, b]| [r, g, b, alpha]).collect();
                }
                stream.write_all(&bytes)?;
            }
        }
        stream.finish()?;
        Ok(writer.finish()?)
    }

    fn tiff<Kind: TiffKind>(&self, out: &mut (impl Write + Seek)) -> io::Result<()> {
        match self.layer.channels() {
            1 => self.tiff_image::<Gray32Float, Kind>(out),
            3 => self.tiff_image::<RGB32Float, Kind>(out),
            _ => self.tiff_image::<RGBA32Float, Kind>(out),
        }
        .map_err(io::Error::other)
    }

    fn tiff_image<Pixel: ColorType<Inner = f32>, Kind: TiffKind>(
        &self,
        out: &mut (impl Write + Seek),
    ) -> tiff::TiffResult<()> {
        let mut encoder = TiffEncoder::<_, Kind>::new_generic(out)?;
        let mut image = encoder.new_image::<Pixel>(self.grid.width() as u32, self.grid.height() as u32)?;
        // GeoTIFF places the corner of the first pixel, and its y runs north.
        let ([x, z], cell) = (self.grid.origin(), self.grid.cell());
        image.encoder().write_tag(Tag::ModelPixelScaleTag, &[cell, cell, 0.0][..])?;
        image
            .encoder()
            .write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, x - cell / 2.0, cell / 2.0 - z, 0.0][..])?;
        image.encoder().write_tag(Tag::GeoKeyDirectoryTag, GEO_KEYS.as_flattened())?;
        image.encoder().write_tag(Tag::GeoAsciiParamsTag, GEO_CITATION)?;
        if self.layer.channels() == 4 {
            image.encoder().write_tag(Tag::ExtraSamples, UNSPECIFIED_SAMPLE)?;
        }
        let mut row = 0;
        while row < self.grid.height() {
            let count = image.next_strip_sample_count() as usize / self.row_length();
            image.write_strip(&self.read_rows(row, count)?)?;
            row += count;
        }
        image.finish()
    }

    /// One value goes into all of R, G and B: Terrain3D and many viewers read nothing else.
    fn exr(&self, out: &mut (impl Write + Seek)) -> exr::error::UnitResult {
        let channels = self.layer.channels();
        // The format wants its channels in alphabetical order.
        let names = &["A", "B", "G", "R"][usize::from(channels < 4)..];
        let descriptions =
            names.iter().map(|&name| ChannelDescription::named(name, SampleType::F32)).collect();
        let mut header = Header::new("terrain".into(), (self.grid.width(), self.grid.height()), descriptions)
            .with_encoding(
                exr::compression::Compression::ZIP16,
                BlockDescription::ScanLines,
                LineOrder::Increasing,
            );
        header.own_attributes.layer_name = None;

        exr::block::write(out, [header].into_iter().collect(), true, |meta, writer| {
            let compress = |(index, values): (BlockIndex, Vec<f32>)| {
                let mut data = Vec::with_capacity(values.len() / channels * names.len() * size_of::<f32>());
                for row in values.chunks(self.row_length()) {
                    for channel in (0..names.len()).rev() {
                        data.extend(
                            row.chunks(channels).flat_map(|sample| sample[channel % channels].to_ne_bytes()),
                        );
                    }
                }
                UncompressedBlock { index, data }.compress_to_chunk(&meta.headers)
            };
            let blocks: Vec<_> = meta.enumerate_ordered_header_block_indices().collect();
            for batch in blocks.chunks(EXR_BATCH) {
                let read = |&(_, index): &(usize, BlockIndex)| {
                    Ok((index, self.read_rows(index.pixel_position.y(), index.pixel_size.y())?))
                };
                let values = batch.iter().map(read).collect::<io::Result<Vec<_>>>()?;
                let chunks: Vec<_> = values.into_par_iter().map(compress).collect();
                for (&(number, _), chunk) in batch.iter().zip(chunks) {
                    writer.write_chunk(number, chunk?)?;
                }
            }
            Ok(())
        })
    }
}
