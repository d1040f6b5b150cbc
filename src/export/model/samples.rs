//! The samples that the meshes of a region are made from.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::export::blocks;
use crate::export::progress::{Progress, SAMPLING_WORK};
use crate::terrain::{Cancelled, Grid, Terrain};

/// Heights are in metres, and the colour is linear RGB.
#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    pub(super) height: f32,
    pub(super) unterraced: f32,
    pub(super) normal: [f32; 3],
    pub(super) colour: [f32; 3],
}

/// What a mesh needs of each sample of a grid and of an apron: a border one sample wide.
pub(super) struct Samples {
    pub(super) grid: Grid,
    pub(super) points: Vec<Point>,
}

impl Samples {
    pub(super) fn take(terrain: &Terrain, grid: &Grid, progress: &Progress) -> Result<Self, Cancelled> {
        let padded = grid.padded(1);
        let points = Mutex::new(vec![Point::default(); padded.len()]);
        blocks::cut(terrain, &padded).try_for_each(|block| {
            let surface = terrain.surface(&block.grid, &progress.cancel)?;
            let (relief, width) = (&surface.relief, block.grid.width());
            let mut points = points.lock().unwrap_or_else(PoisonError::into_inner);
            for k in 0..block.grid.len() {
                points[(block.row + k / width) * padded.width() + block.column + k % width] = Point {
                    height: relief.height[k],
                    unterraced: relief.unterraced[k],
                    normal: surface.normal[k],
                    colour: surface.colour[k],
                };
            }
            progress.advance(block.grid.len() * SAMPLING_WORK);
            Ok(())
        })?;
        Ok(Self { grid: *grid, points: points.into_inner().unwrap_or_else(PoisonError::into_inner) })
    }

    pub(super) fn at(&self, column: usize, row: usize) -> &Point {
        &self.points[(row + 1) * (self.grid.width() + 2) + column + 1]
    }
}

/// In metres, with x and z from the north-west sample of the region that the column and row count in.
pub(super) fn position(grid: &Grid, sample: [usize; 2], height: f32) -> [f32; 3] {
    let [x, z] = sample.map(|count| (count as f64 * grid.cell()) as f32);
    [x, height, z]
}
