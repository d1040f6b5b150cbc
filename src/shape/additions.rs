//! Drawn ranges and an imported raster, on land that the uplift model does not make.
//!
//! The carved model erodes those that its coarsest tier can hold. The rest are added to its result.

use super::imported::Imported;
use crate::{
    noise::Grid,
    strokes::Ranges,
    world::{ErosionKind, World},
};

/// The carved model erodes a range whose radius is at least this share of `noise.scale`.
const MIN_ERODED_SCALES: f64 = 0.12;

#[derive(Debug)]
pub(crate) struct Additions {
    imported: Option<Imported>,
    ranges: Ranges,
    top_m: f32,
}

impl Additions {
    /// Those that erosion acts on, or else the rest. None if there are none.
    pub(crate) fn new(world: &World, are_eroded: bool) -> Option<Self> {
        if world.erosion.model == ErosionKind::Uplift {
            return None;
        }
        let imported = Imported::of(world);
        // A survey must stay as it is, and strokes are drawn on top of it.
        let erodes = world.erosion.is_carving() && !imported.as_ref().is_some_and(Imported::is_survey);
        let ranges = Ranges::new(world, |stroke| {
            Ranges::is_range(stroke)
                && are_eroded == (erodes && stroke.radius >= MIN_ERODED_SCALES * world.noise.scale)
        });
        let imported = imported.filter(|_| are_eroded == erodes);
        let top_m = world.shape.height as f32;
        (imported.is_some() || !ranges.lines.all().is_empty()).then_some(Self { imported, ranges, top_m })
    }

    pub(crate) fn apply(&self, heights: &mut [f32], grid: &Grid, detail_m: f64) {
        if let Some(imported) = &self.imported {
            imported.blend_into(heights, grid, detail_m, 1.0);
            heights.iter_mut().for_each(|height| *height = height.clamp(0.0, self.top_m));
        }
        if let Some(raised) = self.ranges.over(grid, detail_m, |_| true) {
            heights.iter_mut().enumerate().for_each(|(i, height)| *height = raised(i, *height));
        }
    }
}
