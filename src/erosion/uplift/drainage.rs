//! The drainage of a continent.
//!
//! Dijkstra's algorithm builds the land upward from the ocean over jittered nodes, and each node drains the
//! way that it was reached. Areas then give new slopes, and it is repeated: large rivers grow gentler, and
//! capture their neighbours.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::Vec2;

use super::{
    geology::{OWN_AREA_SHARE, Rock, slope},
    reach::signed_random,
    streams::{Outlet, StreamCell},
    tectonics::OCEAN_FLOOR_M,
};
use crate::noise::{
    derive_seed,
    math::{max, min, power},
};

/// The most that a node lies from its cell, in cells.
const JITTER_CELLS: f32 = 0.4;
/// Each node's slope is multiplied by up to 2 to this power, or divided, so that rivers wander on plains.
const SCATTER_DOUBLINGS: f32 = 0.9;
/// A hollow is filled to at most this far over its sill.
const MAX_INFILL_M: f32 = 35.0;
/// A node that drains this many cells is a river.
pub(super) const RIVER_CELLS: f32 = 4.0;

/// The ocean floor that a flood fill reaches from the raster's edge. A basin that it does not reach is
/// filled by its rivers, so that none of them ends in an inland sea.
fn open_ocean(basement_m: &[f32], width: usize) -> Vec<bool> {
    let (mut is_ocean, mut waiting) = (vec![false; basement_m.len()], vec![0_usize]);
    while let Some(cell) = waiting.pop() {
        for next in [cell.wrapping_sub(width), cell + width, cell.wrapping_sub(1), cell + 1] {
            if basement_m.get(next).is_some_and(|&metres| metres <= OCEAN_FLOOR_M) && !is_ocean[next] {
                is_ocean[next] = true;
                waiting.push(next);
            }
        }
    }
    is_ocean
}

pub(super) struct Drainage {
    pub(super) basement_m: Vec<f32>,
    /// The steps to a cell's neighbours.
    steps: [isize; 8],
    /// The cells above the ocean floor, and the ocean's cells beside them.
    pub(super) land: Vec<u32>,
    ocean: Vec<u32>,
    pub(super) places: Vec<Vec2>,
    scatter: Vec<f32>,
    pub(super) height_m: Vec<f32>,
    /// In cells.
    pub(super) area: Vec<f32>,
    pub(super) receivers: Vec<u32>,
    /// The cells from the lowest up.
    pub(super) order: Vec<u32>,
}

impl Drainage {
    /// The raster's edge is ocean.
    pub(super) fn new(basement_m: &[f32], width: usize, seed: u64) -> Self {
        let (count, row) = (basement_m.len(), width as isize);
        let steps = [-1, 1, -row, row, -row - 1, -row + 1, row - 1, row + 1];
        let is_ocean = open_ocean(basement_m, width);
        let land: Vec<u32> = (0..count as u32).filter(|&cell| !is_ocean[cell as usize]).collect();
        let beside = land.iter().flat_map(|&cell| steps.map(|step| cell.wrapping_add_signed(step as i32)));
        let mut ocean: Vec<u32> = beside.filter(|&cell| is_ocean[cell as usize]).collect();
        ocean.sort_unstable();
        ocean.dedup();
        let (mut places, mut scatter) = (vec![Vec2::ZERO; count], vec![1.0; count]);
        for cell in land.iter().chain(&ocean).map(|&cell| cell as usize) {
            let random = |purpose: u64| signed_random(derive_seed(!seed, cell as u64), purpose);
            let centre = Vec2::new((cell % width) as f32, (cell / width) as f32);
            places[cell] = centre + JITTER_CELLS * Vec2::new(random(0), random(1));
            scatter[cell] = power(2.0, SCATTER_DOUBLINGS * random(2));
        }
        Self {
            basement_m: basement_m.to_vec(),
            steps,
            land,
            ocean,
            places,
            scatter,
            height_m: basement_m.to_vec(),
            area: vec![1.0; count],
            receivers: (0..count as u32).collect(),
            order: Vec::new(),
        }
    }

    pub(super) fn build_upward(&mut self, rock: &Rock, cell_m: f32) {
        let cell_km2 = cell_m * cell_m / 1.0e6;
        let mut rise_m = vec![0.0; self.area.len()];
        for cell in self.land.iter().map(|&cell| cell as usize) {
            let area_km2 = (self.area[cell] - 1.0 + OWN_AREA_SHARE) * cell_km2;
            rise_m[cell] =
                slope(rock.hillside[cell], rock.uplift[cell], area_km2) * cell_m * self.scatter[cell];
        }
        self.rise_from_the_ocean(&rise_m);
        self.accumulate();
    }

    /// Raises each hollow in the basement over its sill, so that no shallow sea is cut off from the ocean.
    pub(super) fn fill_hollows(&mut self) {
        self.rise_from_the_ocean(&vec![0.0; self.area.len()]);
        for (basement_m, &sill_m) in self.basement_m.iter_mut().zip(&self.height_m) {
            *basement_m = sill_m + min(sill_m - *basement_m, MAX_INFILL_M);
        }
    }

    fn rise_from_the_ocean(&mut self, rise_m: &[f32]) {
        self.land.iter().for_each(|&cell| self.height_m[cell as usize] = f32::MAX);
        // Heights are positive, so their bits sort as they do.
        let key = |height_m: f32, cell: usize| Reverse(u64::from(height_m.to_bits()) << 32 | cell as u64);
        let mut queue: BinaryHeap<_> =
            self.ocean.iter().map(|&cell| key(OCEAN_FLOOR_M, cell as usize)).collect();
        self.order.clear();
        while let Some(Reverse(entry)) = queue.pop() {
            let (cell, height_m) = (entry as u32 as usize, f32::from_bits((entry >> 32) as u32));
            if height_m > self.height_m[cell] {
                continue;
            }
            self.order.push(cell as u32);
            for next in self.steps.map(|step| cell.wrapping_add_signed(step)) {
                if self.height_m.get(next).is_some_and(|&next_m| next_m > height_m) {
                    let rise_m = rise_m[next] * self.places[next].distance(self.places[cell]);
                    let reached_m = max(height_m + rise_m, self.basement_m[next]);
                    if reached_m < self.height_m[next] {
                        (self.height_m[next], self.receivers[next]) = (reached_m, cell as u32);
                        queue.push(key(reached_m, next));
                    }
                }
            }
        }
    }

    fn accumulate(&mut self) {
        self.land.iter().for_each(|&cell| self.area[cell as usize] = 1.0);
        self.ocean.iter().for_each(|&cell| self.area[cell as usize] = 0.0);
        for cell in self.order.iter().rev().map(|&cell| cell as usize) {
            let receiver = self.receivers[cell] as usize;
            if receiver != cell {
                self.area[receiver] += self.area[cell];
            }
        }
    }

    /// Each cell's area in km², with every part weighted by its `runoff`. None leaves a cell that `is_sink`.
    pub(super) fn water_km2(&self, runoff: &[f32], is_sink: impl Fn(usize) -> bool, cell_m: f32) -> Vec<f32> {
        let mut water: Vec<f32> = runoff.iter().map(|runoff| runoff * cell_m * cell_m / 1.0e6).collect();
        for cell in self.order.iter().rev().map(|&cell| cell as usize) {
            let receiver = self.receivers[cell] as usize;
            if is_sink(cell) {
                water[cell] = 0.0;
            } else if receiver != cell {
                water[receiver] += water[cell];
            }
        }
        water
    }

    pub(super) fn rivers(&self, water_km2: &[f32], cell_m: f32) -> Vec<StreamCell> {
        let (mut cells, mut listed) = (Vec::new(), vec![0; self.area.len()]);
        for index in
            self.order.iter().map(|&cell| cell as usize).filter(|&cell| self.area[cell] >= RIVER_CELLS)
        {
            let receiver = self.receivers[index] as usize;
            listed[index] = cells.len();
            cells.push(StreamCell {
                index,
                place: self.places[index],
                height_m: self.height_m[index],
                basement_m: self.basement_m[index],
                area_km2: self.area[index] * cell_m * cell_m / 1.0e6,
                water_km2: water_km2[index],
                outlet: if receiver == index { Outlet::None } else { Outlet::Cell(listed[receiver]) },
            });
        }
        cells
    }
}
