//! The terrain function, which puts noise, shape, water and climate together.

mod caves;
pub(crate) mod current;
mod finishing;
mod noise_fn;
mod normals;
mod opening_view;
mod places;
mod plants;
#[cfg_attr(not(feature = "renderer"), allow(dead_code, reason = "only streaming asks"))]
mod redraw;
mod rivers;
mod stages;
mod surface;

pub use crate::{
    erosion::{Cancel, Cancelled, Relief},
    noise::{Grid, GridError},
};
pub(crate) use caves::clearance;
pub use caves::{CAVE_CELL_M, CavePatch, Entrance};
pub(crate) use normals::slope_degrees;
pub use places::{Place, PlaceKind};
#[cfg(feature = "renderer")]
pub(crate) use redraw::{Effect, Redraw};
pub use stages::Terrain;
pub use surface::{Sample, Surface};
