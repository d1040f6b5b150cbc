//! What the user knows about a raster. Each option wins over the file.

use crate::raster::FOOT_M;
use crate::world::SourceEncoding;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ImportOptions {
    /// The distance between samples on the ground.
    pub(crate) cell_m: Option<f64>,
    /// The heights above the sea that the lowest and highest code mean, in `units`.
    pub(crate) range: Option<[f64; 2]>,
    /// `[columns, rows]` of a file with no header.
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) encoding: Option<SourceEncoding>,
    pub(crate) units: Option<HeightUnit>,
    /// The raster only steers the uplift. A sketch has defaults for its cell and range.
    pub(crate) is_sketch: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum HeightUnit {
    #[value(name = "m", aliases = ["metres", "meters"])]
    Metres,
    #[value(alias = "ft")]
    Feet,
}

impl HeightUnit {
    pub(super) fn metres(self) -> f64 {
        match self {
            Self::Metres => 1.0,
            Self::Feet => FOOT_M,
        }
    }
}
