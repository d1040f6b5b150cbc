//! The value that a pixel of a picture stands for.

use crate::raster::error::RasterError;
use crate::world::SourceEncoding;

/// In a painted map, water is bluer than it is red by this many of 255 levels.
const BLUE_MARGIN: u32 = 16;
/// The lowest level of 255 that painted land has, unless it is nearly black.
const LOWEST_LAND: u32 = 24;

/// `channels` are grey or RGB, perhaps with alpha, each from 0 to `top`. A transparent pixel is void.
#[inline]
pub(super) fn value(channels: &[u16], top: u16, encoding: SourceEncoding) -> Result<f32, RasterError> {
    let (colour, alpha) = match *channels {
        [grey] => ([grey; 3], top),
        [grey, alpha] => ([grey; 3], alpha),
        [red, green, blue] => ([red, green, blue], top),
        [red, green, blue, alpha, ..] => ([red, green, blue], alpha),
        [] => ([0; 3], 0),
    };
    let [red, green, blue] = colour.map(u32::from);
    let level = u32::from(top) / 255;
    let packed = || f64::from((red / level) << 16 | (green / level) << 8 | (blue / level));
    Ok(match encoding {
        SourceEncoding::Painted if alpha == 0 => 0.0,
        _ if alpha == 0 => f32::NAN,
        SourceEncoding::Terrarium => (packed() / 256.0 - 32_768.0) as f32,
        SourceEncoding::Mapbox => ((packed() - 100_000.0) / 10.0) as f32,
        _ if red == green && green == blue => red as f32,
        SourceEncoding::Plain => return Err(RasterError::Coloured),
        SourceEncoding::Painted => painted([red, green, blue], level) as f32,
    })
}

/// Green is left out of the height, so that green lies below brown, and brown below white.
fn painted([red, green, blue]: [u32; 3], level: u32) -> u32 {
    let margin = BLUE_MARGIN * level;
    let is_water = blue > red + margin && blue + margin > green;
    if is_water { 0 } else { ((red + blue) / 2).max(green.min(LOWEST_LAND * level)) }
}
