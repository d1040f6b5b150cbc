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
    lowest_m: f32,
}

impl Dem {
    /// `raster` is as the file holds it.
    pub(super) fn new(mut raster: Raster, source: &SourceSettings) -> Result<Self, RasterError> {
        let [low, high] = raster.extremes().ok_or(RasterError::Empty)?;
        let extremes_m = [low, high].map(|value| f64::from(value) * source.scale + source.offset);
        for height_m in extremes_m {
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
            lowest_m: extremes_m[0].min(extremes_m[1]) as f32,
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

    /// The lowest of the file's heights.
    pub(crate) fn lowest_m(&self) -> f32 {
        self.lowest_m
    }

    /// The height at `[x, z]`, low-passed to a cell of `detail_m`.
    ///
    /// Outside the bounds the edge goes on, ever more blurred, until it is one height.
    pub(crate) fn height_at(&self, place: [f64; 2], detail_m: f64) -> f32 {
        let offset_m = [place[0] - self.origin[0], place[1] - self.origin[1]];
        let overhang_m = [self.overhang_m(0, offset_m[0]), self.overhang_m(1, offset_m[1])];
        let (mip, share) = self.mip_and_share(detail_m, overhang_m);
        let mut value = self.mips[mip].value_at(offset_m);
        if share > 0.0 {
            value += share * (self.mips[mip + 1].value_at(offset_m) - value);
        }
        self.to_metres(value)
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

    /// The finer of the two mips to read, and the share of the coarser, at `[east, south]` beyond the raster.
    fn mip_and_share(&self, detail_m: f64, [east_m, south_m]: [f64; 2]) -> (usize, f64) {
        let finest_m = DETAIL_CELLS * self.cell_m()[0].max(self.cell_m()[1]);
        let blur_m = detail_m.max(finest_m) + (east_m * east_m + south_m * south_m).sqrt();
        let coarseness = (blur_m / finest_m).min((1_u64 << (self.mips.len() - 1)) as f64);
        let mip = (coarseness as u64).max(1).ilog2();
        (mip as usize, coarseness / (1_u64 << mip) as f64 - 1.0)
    }

    fn to_metres(&self, value: f64) -> f32 {
        (value * self.scale_m + self.offset_m) as f32
    }

    /// The values of mip 0 go through `read`.
    fn grid_heights(&self, grid: &Grid, detail_m: f64, read: impl Fn(f32) -> f32 + Copy) -> Vec<f32> {
        let offsets_m: [Vec<f64>; 2] = [
            (0..grid.width()).map(|column| grid.x(column) - self.origin[0]).collect(),
            (0..grid.height()).map(|row| grid.z(row) - self.origin[1]).collect(),
        ];
        let overhangs_m: [Vec<f64>; 2] = [0, 1]
            .map(|axis| offsets_m[axis].iter().map(|&offset_m| self.overhang_m(axis, offset_m)).collect());
        let interpolate = |mip: usize, offsets_m: [&[f64]; 2]| match mip {
            0 => self.mips[0].values(offsets_m, read),
            _ => self.mips[mip].values(offsets_m, identity),
        };
        let offsets_m = [&offsets_m[0][..], &offsets_m[1]];
        let values = if overhangs_m.iter().flatten().all(|&overhang_m| overhang_m == 0.0) {
            let (mip, share) = self.mip_and_share(detail_m, [0.0; 2]);
            let mut values = interpolate(mip, offsets_m);
            if share > 0.0 {
                for (value, coarser) in values.iter_mut().zip(interpolate(mip + 1, offsets_m)) {
                    *value += share * (coarser - *value);
                }
            }
            values
        } else {
            self.overhanging_values(offsets_m, &overhangs_m, detail_m, interpolate)
        };
        values.into_iter().map(|value| self.to_metres(value)).collect()
    }

    /// Beyond the raster, each sample has its own blend of mips.
    fn overhanging_values(
        &self,
        offsets_m: [&[f64]; 2],
        overhangs_m: &[Vec<f64>; 2],
        detail_m: f64,
        interpolate: impl Fn(usize, [&[f64]; 2]) -> Vec<f64>,
    ) -> Vec<f64> {
        let [width, height] = offsets_m.map(<[f64]>::len);
        // Each mip is interpolated over the window that holds all the samples that read it.
        let mut windows = vec![Window::EMPTY; self.mips.len()];
        let mut blends = Vec::with_capacity(width * height);
        for (row, &south_m) in overhangs_m[1].iter().enumerate() {
            for (column, &east_m) in overhangs_m[0].iter().enumerate() {
                let (mip, share) = self.mip_and_share(detail_m, [east_m, south_m]);
                windows[mip].include([column, row]);
                if share > 0.0 {
                    windows[mip + 1].include([column, row]);
                }
                blends.push((mip, share));
            }
        }
        let mut values = vec![0.0; width * height];
        for (mip, window) in windows.iter().enumerate().filter(|(_, window)| **window != Window::EMPTY) {
            let [columns, rows] = [0, 1].map(|axis| window.first[axis]..window.end[axis]);
            let offsets_m = [&offsets_m[0][columns.clone()], &offsets_m[1][rows.clone()]];
            let interpolated = interpolate(mip, offsets_m);
            for (row, interpolated) in rows.zip(interpolated.chunks_exact(columns.len())) {
                let start = row * width + columns.start;
                for ((value, &(finer, share)), &own) in
                    values[start..].iter_mut().zip(&blends[start..]).zip(interpolated)
                {
                    if finer == mip {
                        *value = own;
                    } else if finer + 1 == mip && share > 0.0 {
                        *value += share * (own - *value);
                    }
                }
            }
        }
        values
    }
}

/// A rectangle of a grid, as `[column, row]`.
#[derive(Clone, Copy, PartialEq)]
struct Window {
    first: [usize; 2],
    end: [usize; 2],
}

impl Window {
    const EMPTY: Self = Self { first: [usize::MAX; 2], end: [0; 2] };

    fn include(&mut self, sample: [usize; 2]) {
        self.first = [0, 1].map(|axis| self.first[axis].min(sample[axis]));
        self.end = [0, 1].map(|axis| self.end[axis].max(sample[axis] + 1));
    }
}
