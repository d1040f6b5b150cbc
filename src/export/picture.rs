//! Screenshots as PNG files, which carry the world, view and quality needed to take them again.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use crate::world::{self, World};

const QUALITY_KEYWORD: &str = "Farhills quality";

/// What a screenshot records beside its world.
pub(crate) struct Notes {
    /// In pixels.
    pub(crate) size: [u32; 2],
    pub(crate) quality: Option<String>,
}

impl Notes {
    /// Absent unless `path` is a PNG file.
    pub(crate) fn read(path: &Path) -> Option<Self> {
        // Opening a pipe a second time would wait for ever.
        let file = path.is_file().then(|| File::open(path).ok())??;
        let reader = png::Decoder::new(BufReader::new(file)).read_info().ok()?;
        let info = reader.info();
        let quality = info.uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == QUALITY_KEYWORD);
        Some(Self { size: [info.width, info.height], quality: quality.map(|chunk| chunk.text.clone()) })
    }
}

/// `world.view` is the camera that took the sRGB `pixels`.
pub(crate) fn encode(
    pixels: &[u8],
    [width, height]: [u32; 2],
    world: &World,
    quality: &str,
) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.add_text_chunk(QUALITY_KEYWORD.into(), quality.into())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    world::embed_in_png(&bytes, world).ok_or_else(|| io::ErrorKind::InvalidData.into())
}
