//! The caves under one grid.

use std::sync::Arc;

use super::{
    columns::{Columns, ROOF_M},
    field::{Slicer, clearance},
    noise::CaveNoise,
};
use crate::{
    noise::{
        Grid,
        math::{lerp, max, min},
    },
    world::CaveSettings,
};

/// The cell, in metres, at which caves are drawn and tested for solidity.
pub const CAVE_CELL_M: f64 = 2.0;

/// The ground over a grid, ready to say where its caves are without any slow work.
#[derive(Clone, Debug)]
pub struct CavePatch {
    pub(super) grid: Grid,
    pub(super) noise: Arc<CaveNoise>,
    pub(super) settings: CaveSettings,
    pub(super) columns: Columns,
}

impl CavePatch {
    /// About how far a point `[x, y, z]` is from rock, in metres: negative inside it.
    /// None if the point is not over this patch. It is quick enough to call many times a frame.
    pub fn clearance(&self, [x, y, z]: [f64; 3]) -> Option<f32> {
        let ([west, north], cell) = (self.grid.origin(), self.grid.cell());
        let (across, down) = ((x - west) / cell, (z - north) / cell);
        let is_within = |cells: f64, samples: usize| cells >= 0.0 && cells < samples as f64 - 1.0;
        if !(is_within(across, self.grid.width()) && is_within(down, self.grid.height())) {
            return None;
        }
        let row = |j: usize| {
            let at = |i: usize| {
                self.clearance_over(&self.grid.window(i as i64, j as i64, 1, 1), j * self.grid.width() + i, y)
            };
            lerp(at(across as usize), at(across as usize + 1), across.fract() as f32)
        };
        Some(lerp(row(down as usize), row(down as usize + 1), down.fract() as f32))
    }

    /// [`Self::clearance`] over one sample. `column` is the one-sample grid at `index`.
    pub(super) fn clearance_over(&self, column: &Grid, index: usize, y: f64) -> f32 {
        let mut distance = [0.0];
        Slicer::new(&self.noise, &self.settings, &self.columns, column, index)
            .cave_distances(y, &mut distance);
        clearance(distance[0], self.columns.ground[index] - y as f32)
    }

    pub(crate) fn ground(&self) -> &[f32] {
        &self.columns.ground
    }

    /// Where tunnels, rather than alcoves, may break the surface.
    pub(super) fn mouths(&self) -> &[f32] {
        &self.columns.mouth
    }

    /// The planes, counted in cells from y = 0, that hold all the ground's surface and its caves.
    pub(crate) fn planes(&self) -> std::ops::RangeInclusive<i64> {
        let ground = || self.columns.ground.iter().copied();
        let (lowest, highest) = (ground().fold(f32::MAX, min), ground().fold(f32::MIN, max));
        let plane = |metres: f64| (metres / self.grid.cell()).floor() as i64;
        plane(f64::from(lowest) - self.settings.depth) - 2..=plane(f64::from(highest) + 1.0) + 3
    }

    pub(crate) fn slicer(&self) -> Slicer<'_> {
        Slicer::new(&self.noise, &self.settings, &self.columns, &self.grid, 0)
    }

    /// The distance to a cave from each sample of the surface, in metres, up to [`ROOF_M`].
    ///
    /// It is interpolated between the planes above and below. Samples are grouped by plane, so that each
    /// plane is evaluated once.
    pub(crate) fn openings(&self) -> Vec<f32> {
        const PLANE_SPACING_M: f32 = 2.0;
        let columns = &self.columns;
        let mut openings = vec![ROOF_M; self.grid.len()];
        let mut may_open: Vec<(i32, usize)> = (0..openings.len())
            .filter(|&i| columns.mouth[i] > 0.0 || columns.cliff[i] > 0.0)
            .map(|i| ((columns.ground[i] / PLANE_SPACING_M) as i32, i))
            .collect();
        may_open.sort_unstable();
        let mut slicer = self.slicer();
        let (mut below, mut above) = (vec![0.0; openings.len()], vec![0.0; openings.len()]);
        let mut above_plane = None;
        for group in may_open.chunk_by(|a, b| a.0 == b.0) {
            let plane = group[0].0;
            if above_plane == Some(plane) {
                std::mem::swap(&mut below, &mut above);
            } else {
                slicer.cave_distances(f64::from(plane as f32 * PLANE_SPACING_M), &mut below);
            }
            slicer.cave_distances(f64::from((plane + 1) as f32 * PLANE_SPACING_M), &mut above);
            above_plane = Some(plane + 1);
            for &(_, i) in group {
                openings[i] =
                    min(lerp(below[i], above[i], columns.ground[i] / PLANE_SPACING_M - plane as f32), ROOF_M);
            }
        }
        openings
    }
}
