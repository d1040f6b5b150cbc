//! The geometry of brush strokes: their lines, which of them lie near a grid, and the bulk of drawn ranges.

mod course;
mod index;
mod ranges;

pub(crate) use course::Places;
pub(crate) use index::{Footprint, Line, Lines};
pub(crate) use ranges::Ranges;
