//! What a raster file says about itself.

use super::georeference::{Crs, Georeference, height_unit_from_prj};

/// No more of a `.prj` file than this is read.
pub(crate) const MAX_PRJ_BYTES: u64 = 1 << 16;

#[derive(Debug)]
pub(crate) struct Header {
    /// `[columns, rows]`.
    pub(crate) size: [usize; 2],
    /// The highest value of unsigned 8- or 16-bit samples, which may be codes for a range of heights.
    pub(crate) top_code: Option<u16>,
    /// Whether pixels have red, green and blue, though they may all be grey.
    pub(crate) has_colour: bool,
    pub(crate) georeference: Option<Georeference>,
    /// `[scale, offset]`: a value means `value * scale + offset` units of height.
    pub(crate) calibration: Option<[f64; 2]>,
    pub(crate) height_unit_m: Option<f64>,
}

impl Header {
    /// The header of a file that gives nothing but its size.
    pub(super) fn new(size: [usize; 2]) -> Self {
        Self {
            size,
            top_code: None,
            has_colour: false,
            georeference: None,
            calibration: None,
            height_unit_m: None,
        }
    }

    /// Takes what it does not know yet from the text of a `.prj` file.
    pub(crate) fn add_prj(&mut self, text: &str) {
        if let Some(georeference) = &mut self.georeference {
            georeference.crs = georeference.crs.or_else(|| Crs::from_prj(text));
        }
        self.height_unit_m = self.height_unit_m.or_else(|| height_unit_from_prj(text));
    }
}
