//! Screenshots as PNG files, which carry the world, view and quality needed to take them again.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use crate::world::{self, World};

const QUALITY_KEYWORD: &str = "Farhills quality";
/// Present if the land has the detail of a window.
const WINDOW_DETAIL: (&str, &str) = ("Farhills detail", "window");
/// The XMP by which viewers know a 360° panorama: Google's Photo Sphere metadata.
const XMP_KEYWORD: &str = "XML:com.adobe.xmp";
const EQUIRECTANGULAR: &str = r#"GPano:ProjectionType="equirectangular""#;

/// The size of a panorama unless another is asked for, in pixels.
pub(crate) const PANORAMA_SIZE: [u32; 2] = [4096, 2048];

/// What a screenshot records beside its world.
pub(crate) struct Notes {
    /// In pixels.
    pub(crate) size: [u32; 2],
    pub(crate) quality: Option<String>,
    pub(crate) has_window_detail: bool,
    pub(crate) is_panorama: bool,
}

impl Notes {
    /// Absent unless `path` is a PNG file.
    pub(crate) fn read(path: &Path) -> Option<Self> {
        // Opening a pipe a second time would wait for ever.
        let file = path.is_file().then(|| File::open(path).ok())??;
        let reader = png::Decoder::new(BufReader::new(file)).read_info().ok()?;
        let info = reader.info();
        let text = |keyword: &str| {
            info.uncompressed_latin1_text
                .iter()
                .find(|chunk| chunk.keyword == keyword)
                .map(|chunk| chunk.text.clone())
        };
        let mut xmp = info.utf8_text.iter().filter(|chunk| chunk.keyword == XMP_KEYWORD && !chunk.compressed);
        Some(Self {
            size: [info.width, info.height],
            quality: text(QUALITY_KEYWORD),
            has_window_detail: text(WINDOW_DETAIL.0).is_some_and(|text| text == WINDOW_DETAIL.1),
            is_panorama: xmp.any(|chunk| chunk.get_text().is_ok_and(|text| text.contains(EQUIRECTANGULAR))),
        })
    }
}

fn panorama_xmp([width, height]: [u32; 2], heading_deg: f64) -> String {
    format!(
        r#"<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:GPano="http://ns.google.com/photos/1.0/panorama/"
 {EQUIRECTANGULAR} GPano:UsePanoramaViewer="True" GPano:PoseHeadingDegrees="{heading_deg:.1}"
 GPano:FullPanoWidthPixels="{width}" GPano:FullPanoHeightPixels="{height}"
 GPano:CroppedAreaImageWidthPixels="{width}" GPano:CroppedAreaImageHeightPixels="{height}"
 GPano:CroppedAreaLeftPixels="0" GPano:CroppedAreaTopPixels="0"/>
</rdf:RDF></x:xmpmeta>"#
    )
}

/// `world.view` is the camera that took the sRGB `pixels`.
pub(crate) fn encode(pixels: &[u8], world: &World, notes: &Notes) -> io::Result<Vec<u8>> {
    let [width, height] = notes.size;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    if let Some(quality) = &notes.quality {
        encoder.add_text_chunk(QUALITY_KEYWORD.into(), quality.clone())?;
    }
    if notes.has_window_detail {
        encoder.add_text_chunk(WINDOW_DETAIL.0.into(), WINDOW_DETAIL.1.into())?;
    }
    if notes.is_panorama {
        encoder.add_itxt_chunk(
            XMP_KEYWORD.into(),
            panorama_xmp(notes.size, world.view.yaw.round().rem_euclid(360.0)),
        )?;
    }
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    world::embed_in_png(&bytes, world).ok_or_else(|| io::ErrorKind::InvalidData.into())
}
