//! A raster placed in the world, which gives a height anywhere and at any level of detail.

use std::convert::identity;

use super::error::RasterError;
use super::pyramid::{self, Mip};
use super::samples::Raster;
use super::{steps, voids};
use crate::noise::Grid;
use crate::world::SourceSettings;

/// Detail up to this many cells of a mip reads that mip alone.
const DETAIL_CELLS: f64 = 1.5;
/// Steps that are lower than this share of a cell do not show, and are left.
const LEAST_VISIBLE_STEP: f64 = 1.0 / 256.0;
/// The farthest that ground may be from the sea's level.
const MAX_HEIGHT_M: f64 = 100_000.0;

/// A digital elevation model. Its heights are metres above the file's sea level.
#[derive(Debug)]
pub(crate) struct Dem {
    mips: Vec<Mip>,
    /// The north-west sample's `[x, z]`.
    origin: [f64; 2],
    /// A stored value means `value * scale_m + offset_m`.
    scale_m: f64,
    offset_m: f64,
    /// Whether the file's values were whole numbers, which have been moved by less than a half.
    is_smoothed: bool,
}

#[allow(dead_code)]
impl Dem {
    /// `raster` is as the file holds it.
    pub(super) fn new(mut raster: Raster, source: &SourceSettings) -> Result<Self, RasterError> {
        let [low, high] = raster.extremes().ok_or(RasterError::Empty)?;
        for height_m in [low, high].map(|value| f64::from(value) * source.scale + source.offset) {
            if height_m.abs() > MAX_HEIGHT_M {
                return Err(RasterError::Refused(format!(
                    "has a height of {height_m:.0} m; the limit is {MAX_HEIGHT_M} m from the sea's level"
                )));
            }
        }
        if source.south_first {
            raster.reverse_rows();
        }
        if source.east_first {
            raster.reverse_columns();
        }
        let cell_m = [source.cell_east, source.cell_south];
        let least_step_m = LEAST_VISIBLE_STEP * cell_m[0].min(cell_m[1]);
        let step = steps::find(&raster, high - low)
            .filter(|&step| f64::from(step) * source.scale.abs() >= least_step_m);
        voids::fill(&mut raster);
        let mut scale_m = source.scale;
        if let Some(step) = step {
            raster.values.iter_mut().for_each(|value| *value /= step);
            scale_m *= f64::from(step);
            steps::smooth(&mut raster, (-source.offset / scale_m) as f32);
        }
        Ok(Self {
            mips: pyramid::build(raster, cell_m),
            origin: [source.x, source.z],
            scale_m,
            offset_m: source.offset,
            is_smoothed: step.is_some(),
        })
    }

    /// The `[x, z]` of the north-west and south-east samples.
    pub(crate) fn bounds(&self) -> [[f64; 2]; 2] {
        [self.origin, [0, 1].map(|axis| self.origin[axis] + self.extent_m(axis))]
    }

    /// `[east, south]`.
    pub(crate) fn cell_m(&self) -> [f64; 2] {
        self.mips[0].cell_m
    }

    /// The height at `[x, z]`, low-passed to a cell of `detail_m`.
    ///
    /// Outside the bounds the edge goes on, ever more blurred, until it is one height.
    pub(crate) fn height_at(&self, place: [f64; 2], detail_m: f64) -> f32 {
        self.height_at_offset([0, 1].map(|axis| place[axis] - self.origin[axis]), detail_m, identity)
    }

    /// The bits of [`Self::height_at`] for each sample of a grid.
    pub(crate) fn heights(&self, grid: &Grid, detail_m: f64) -> Vec<f32> {
        self.grid_heights(grid, detail_m, identity)
    }

    /// As [`Self::heights`], but through the file's own values, with their steps.
    pub(crate) fn exact_heights(&self, grid: &Grid, detail_m: f64) -> Vec<f32> {
        if self.is_smoothed {
            self.grid_heights(grid, detail_m, steps::nearest_whole)
        } else {
            self.heights(grid, detail_m)
        }
    }

    fn extent_m(&self, axis: usize) -> f64 {
        (self.mips[0].raster.size()[axis] - 1) as f64 * self.cell_m()[axis]
    }

    /// How far an offset from the origin lies beyond the raster, along one axis.
    fn overhang_m(&self, axis: usize, offset_m: f64) -> f64 {
        (-offset_m).max(offset_m - self.extent_m(axis)).max(0.0)
    }

    /// The finer of the two mips to read, and the share of the coarser, at `distance_m` outside the raster.
    fn mip_and_share(&self, detail_m: f64, distance_m: f64) -> (usize, f64) {
        let [east_m, south_m] = self.cell_m();
        let finest_m = DETAIL_CELLS * east_m.max(south_m);
        let level = libm::log2((detail_m.max(finest_m) + distance_m) / finest_m);
        let level = level.min((self.mips.len() - 1) as f64);
        let fraction = level - (level as usize) as f64;
        // Eased, so that no crease shows where the distance brings in the next mip.
        (level as usize, fraction * fraction * (3.0 - 2.0 * fraction))
    }

    fn to_metres(&self, value: f64) -> f32 {
        (value * self.scale_m + self.offset_m) as f32
    }

    /// The values of mip 0 go through `read`.
    fn height_at_offset(&self, offset_m: [f64; 2], detail_m: f64, read: impl Fn(f32) -> f32 + Copy) -> f32 {
        let [east_m, south_m] = [0, 1].map(|axis| self.overhang_m(axis, offset_m[axis]));
        let (mip, share) = self.mip_and_share(detail_m, (east_m * east_m + south_m * south_m).sqrt());
        let mut value = match mip {
            0 => self.mips[0].value_at(offset_m, read),
            _ => self.mips[mip].value_at(offset_m, identity),
        };
        if share > 0.0 {
            value += share * (self.mips[mip + 1].value_at(offset_m, identity) - value);
        }
        self.to_metres(value)
    }

    fn grid_heights(&self, grid: &Grid, detail_m: f64, read: impl Fn(f32) -> f32 + Copy) -> Vec<f32> {
        let offsets_m: [Vec<f64>; 2] = [
            (0..grid.width()).map(|column| grid.x(column) - self.origin[0]).collect(),
            (0..grid.height()).map(|row| grid.z(row) - self.origin[1]).collect(),
        ];
        // Samples over the raster all read the same mips, so they are interpolated one axis at a time.
        let is_inside = |axis: usize, offset_m: f64| self.overhang_m(axis, offset_m) == 0.0;
        let inside_m = [0, 1].map(|axis| {
            offsets_m[axis].iter().copied().filter(|&offset_m| is_inside(axis, offset_m)).collect::<Vec<_>>()
        });
        let inside_m = [&inside_m[0][..], &inside_m[1]];
        let (mip, share) = self.mip_and_share(detail_m, 0.0);
        let mut inside = match mip {
            0 => self.mips[0].values(inside_m, read),
            _ => self.mips[mip].values(inside_m, identity),
        };
        if share > 0.0 {
            for (value, coarser) in inside.iter_mut().zip(self.mips[mip + 1].values(inside_m, identity)) {
                *value += share * (coarser - *value);
            }
        }
        let mut inside = inside.into_iter().map(|value| self.to_metres(value));
        if inside.len() == grid.len() {
            return inside.collect();
        }
        let mut heights = Vec::with_capacity(grid.len());
        for &south_m in &offsets_m[1] {
            heights.extend(offsets_m[0].iter().map(|&east_m| {
                let known = if is_inside(0, east_m) && is_inside(1, south_m) { inside.next() } else { None };
                known.unwrap_or_else(|| self.height_at_offset([east_m, south_m], detail_m, read))
            }));
        }
        heights
    }
}
