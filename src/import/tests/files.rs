//! Small files of each format, all of the same ground.

use std::io::Write;

use tiff::encoder::Compression;

pub(super) const WIDTH: usize = 21;
pub(super) const HEIGHT: usize = 18;

/// Whole metres from 0 to 255, by rows from the north-west. No mirror image of it is the same.
pub(super) fn ground() -> Vec<f32> {
    (0..WIDTH * HEIGHT).map(|index| ((index % WIDTH * 7 + index / WIDTH * 11) % 256) as f32).collect()
}

pub(super) fn png(colour: png::ColorType, depth: png::BitDepth, pixel: impl Fn(f32) -> Vec<u8>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, WIDTH as u32, HEIGHT as u32);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if colour == png::ColorType::Indexed {
        encoder.set_palette((0..=255).rev().flat_map(|grey| [grey; 3]).collect::<Vec<u8>>());
    }
    let pixels: Vec<u8> = ground().into_iter().flat_map(pixel).collect();
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    bytes
}

pub(super) fn grey_png() -> Vec<u8> {
    png(png::ColorType::Grayscale, png::BitDepth::Eight, |metres| vec![metres as u8])
}

pub(super) fn asc(place: &str) -> Vec<u8> {
    let values: String = ground().iter().map(|metres| format!(" {metres}")).collect();
    format!("NCOLS {WIDTH}\r\nnrows {HEIGHT}\r\n{place}\r\nNODATA_value -1\r\n{values}\r\n").into_bytes()
}

pub(super) fn exr() -> Vec<u8> {
    let (ground, mut bytes) = (ground(), std::io::Cursor::new(Vec::new()));
    let pixel = |at: exr::math::Vec2<usize>| {
        (exr::prelude::f16::from_f32(ground[at.y() * WIDTH + at.x()]), 1.0_f32, 2.0_f32)
    };
    let image = exr::image::Image::from_channels((WIDTH, HEIGHT), exr::image::SpecificChannels::rgb(pixel));
    exr::prelude::WritableImage::write(&image).to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

pub(super) fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for &(name, contents) in entries {
        let (mut entry, config) =
            archive.new_file(name).compression_method(rawzip::CompressionMethod::DEFLATE).start().unwrap();
        let mut writer =
            config.wrap(flate2::write::DeflateEncoder::new(&mut entry, flate2::Compression::fast()));
        writer.write_all(contents).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

/// A GeoTIFF of `ground`. It is put together from tags, because the crate's encoder writes no tiles or planes.
#[derive(Clone)]
pub(super) struct GeoTiff {
    pub(super) is_float: bool,
    /// Tiles of this size, or else one strip.
    pub(super) tile: Option<usize>,
    pub(super) bands: usize,
    pub(super) is_planar: bool,
    pub(super) compression: Compression,
    /// The step of a column, the step of a row, and the corner.
    pub(super) transform: [[f64; 2]; 3],
    pub(super) keys: Vec<[u16; 2]>,
    pub(super) texts: Vec<(u16, &'static str)>,
}

impl Default for GeoTiff {
    /// 10 m cells in UTM zone 33 north.
    fn default() -> Self {
        Self {
            is_float: false,
            tile: None,
            bands: 1,
            is_planar: false,
            compression: Compression::Uncompressed,
            transform: [[10.0, 0.0], [0.0, -10.0], [5.0e5, 5.0e6]],
            keys: vec![[1024, 1], [3072, 32_633]],
            texts: Vec::new(),
        }
    }
}

impl GeoTiff {
    pub(super) fn bytes(&self) -> Vec<u8> {
        use tiff::tags::Tag;

        let mut bytes = std::io::Cursor::new(Vec::new());
        let mut encoder = tiff::encoder::TiffEncoder::new_big(&mut bytes).unwrap();
        let mut image = encoder.image_directory().unwrap();
        let chunks = self.chunks();
        let offsets: Vec<u64> = chunks.iter().map(|chunk| image.write_data(&chunk[..]).unwrap()).collect();
        let counts: Vec<u64> = chunks.iter().map(|chunk| chunk.len() as u64).collect();
        let tags = match self.tile {
            Some(_) => [Tag::TileOffsets, Tag::TileByteCounts],
            None => [Tag::StripOffsets, Tag::StripByteCounts],
        };
        image.write_tag(tags[0], &offsets[..]).unwrap();
        image.write_tag(tags[1], &counts[..]).unwrap();
        let method = match self.compression {
            Compression::Uncompressed => 1,
            Compression::Lzw => 5,
            _ => 8,
        };
        let mut numbers = vec![
            (Tag::ImageWidth, WIDTH),
            (Tag::ImageLength, HEIGHT),
            (Tag::PhotometricInterpretation, 1),
            (Tag::Compression, method),
            (Tag::SamplesPerPixel, self.bands),
            (Tag::BitsPerSample, if self.is_float { 32 } else { 16 }),
            (Tag::SampleFormat, if self.is_float { 3 } else { 2 }),
            (Tag::PlanarConfiguration, 1 + usize::from(self.is_planar)),
        ];
        numbers.extend(self.tile.iter().flat_map(|&side| [(Tag::TileWidth, side), (Tag::TileLength, side)]));
        for (tag, number) in numbers {
            image.write_tag(tag, number as u16).unwrap();
        }
        let [column, row, corner] = self.transform;
        let matrix = [0, 1].map(|axis| [column[axis], row[axis], 0.0, corner[axis]]);
        image
            .write_tag(Tag::ModelTransformationTag, &[matrix.as_flattened(), &[0.0; 8]].concat()[..])
            .unwrap();
        let keys = self.keys.iter().flat_map(|&[key, value]| [key, 0, 1, value]);
        let directory: Vec<u16> = [1, 1, 0, self.keys.len() as u16].into_iter().chain(keys).collect();
        image.write_tag(Tag::GeoKeyDirectoryTag, &directory[..]).unwrap();
        for &(tag, text) in &self.texts {
            image.write_tag(Tag::from_u16_exhaustive(tag), text).unwrap();
        }
        image.finish().unwrap();
        bytes.into_inner()
    }

    fn chunks(&self) -> Vec<Vec<u8>> {
        let (ground, [width, height]) = (ground(), self.tile.map_or([WIDTH, HEIGHT], |side| [side; 2]));
        let (planes, interleaved) = if self.is_planar { (self.bands, 1) } else { (1, self.bands) };
        let (across, down) = (WIDTH.div_ceil(width), HEIGHT.div_ceil(height));
        let chunk = |index: usize| {
            let (plane, left, top) =
                (index / (across * down), index % across * width, index / across % down * height);
            let samples = (0..width * height * interleaved).flat_map(|sample| {
                let (pixel, band) = (sample / interleaved, plane + sample % interleaved);
                let (column, row) = (left + pixel % width, top + pixel / width);
                let value = if band == 0 && column < WIDTH && row < HEIGHT {
                    ground[row * WIDTH + column]
                } else {
                    0.0
                };
                if self.is_float {
                    value.to_ne_bytes().to_vec()
                } else {
                    (value as i16).to_ne_bytes().to_vec()
                }
            });
            self.compressed(&samples.collect::<Vec<_>>())
        };
        (0..planes * across * down).map(chunk).collect()
    }

    fn compressed(&self, bytes: &[u8]) -> Vec<u8> {
        use tiff::encoder::compression::{CompressionAlgorithm, Deflate, Lzw};

        let mut packed = Vec::new();
        match self.compression {
            Compression::Uncompressed => return bytes.to_vec(),
            Compression::Lzw => Lzw.write_to(&mut packed, bytes),
            _ => Deflate::default().write_to(&mut packed, bytes),
        }
        .unwrap();
        packed
    }
}
