//! Tier 0: one plate, solved whole, so that its rivers have true areas and all reach the ocean.
//!
//! Dijkstra's algorithm builds the land upward from the ocean over jittered nodes, and each node drains the
//! way that it was reached. Areas then give new slopes, and it is repeated: large rivers grow gentler, and
//! capture their neighbours.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::Vec2;

use super::{
    field::{FAR_CELLS, Field, Layer},
    geology::{OWN_AREA_SHARE, Rock, slope},
    parameters::Parameters,
    plates::Plates,
    reach::{Reach, signed_random, sort_by_area},
    streams::{Outlet, StreamCell, Streams},
    tectonics::{Crust, OCEAN_FLOOR_M},
};
use crate::{
    erosion::{cache::Cached, window::Window},
    noise::{
        derive_seed,
        math::{max, min, power},
    },
};

const ROUNDS: usize = 3;
/// The most that a node lies from its cell, in cells.
const JITTER_CELLS: f32 = 0.4;
/// Each node's slope is multiplied by up to 2 to this power, or divided, so that rivers wander on plains.
const SCATTER_DOUBLINGS: f32 = 0.9;
/// A hollow is filled to at most this far over its sill.
const MAX_INFILL_M: f32 = 35.0;
/// A node that drains this many cells is a river.
const RIVER_CELLS: f32 = 4.0;

/// A plate's land.
pub(super) struct Continent {
    /// The cells that it covers, from the plate's lattice point. Places count from the corner of this.
    window: Window,
    height_m: Vec<f32>,
    uplift: Vec<f32>,
    area_km2: Vec<f32>,
    pub(super) reaches: Vec<Reach>,
}

impl Cached for Continent {
    fn bytes(&self) -> usize {
        3 * size_of_val(self.height_m.as_slice()) + size_of_val(self.reaches.as_slice())
    }
}

impl Continent {
    pub(super) fn new(parameters: &Parameters, plate: [i64; 2]) -> Self {
        let Parameters { layout, tectonics, geology, .. } = parameters;
        let extent = Plates::extent(layout, plate);
        let window = tectonics.crust_bounds(plate, extent).unwrap_or(extent);
        let Crust { basement_m, uplift } = tectonics.crust_of(plate, window);
        let rock = geology.rock(tectonics, &layout.grid(0, window), &uplift, &basement_m);
        let (cell_m, seed) = (layout.cell_m(0) as f32, tectonics.plates.seed_of(plate));
        let mut drainage = Drainage::new(&basement_m, window.size[0], seed);
        drainage.fill_hollows();
        for _ in 0..ROUNDS {
            drainage.build_upward(&rock, cell_m);
        }
        let mut reaches = Streams { parameters, rock: &rock, cell_m, seed }.reaches(&drainage.rivers(cell_m));
        sort_by_area(&mut reaches);
        let area_km2 = drainage.area.iter().map(|cells| cells * cell_m * cell_m / 1.0e6).collect();
        let corner = [0, 1].map(|axis| window.corner[axis] - plate[axis] * layout.plate_cells);
        Self { window: Window { corner, ..window }, height_m: drainage.height_m, uplift, area_km2, reaches }
    }

    /// The cells that it covers when its plate's lattice point is at `cell`.
    pub(super) fn placed_at(&self, cell: [i64; 2]) -> Window {
        Window { corner: [0, 1].map(|axis| cell[axis] + self.window.corner[axis]), ..self.window }
    }

    /// Tier 0 where there is no continent.
    pub(super) fn ocean(window: Window, cell_m: f32) -> Field {
        let mut field = Field::zeroed(window, &[]);
        for layer in [Layer::Rock, Layer::Floor] {
            field[layer].fill(OCEAN_FLOOR_M);
        }
        field[Layer::Edge].fill(FAR_CELLS * cell_m);
        field
    }

    /// Adds this continent to a field, with its window at `place`.
    pub(super) fn draw(&self, field: &mut Field, place: Window) {
        for cell in field.window.intersection(place).cells() {
            let (to, from) = (field.window.index(cell), place.index(cell));
            if self.height_m[from] > field[Layer::Rock][to] {
                field[Layer::Rock][to] = self.height_m[from];
                field[Layer::Floor][to] = self.height_m[from];
                field[Layer::Uplift][to] = self.uplift[from];
                field[Layer::Area][to] = self.area_km2[from];
            }
        }
    }
}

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

struct Drainage {
    basement_m: Vec<f32>,
    /// The steps to a cell's neighbours.
    steps: [isize; 8],
    /// The cells above the ocean floor, and the ocean's cells beside them.
    land: Vec<u32>,
    ocean: Vec<u32>,
    places: Vec<Vec2>,
    scatter: Vec<f32>,
    height_m: Vec<f32>,
    /// In cells.
    area: Vec<f32>,
    receivers: Vec<u32>,
    /// The cells from the lowest up.
    order: Vec<u32>,
}

impl Drainage {
    /// The raster's edge is ocean.
    fn new(basement_m: &[f32], width: usize, seed: u64) -> Self {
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

    fn build_upward(&mut self, rock: &Rock, cell_m: f32) {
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
    fn fill_hollows(&mut self) {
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

    fn rivers(&self, cell_m: f32) -> Vec<StreamCell> {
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
                outlet: if receiver == index { Outlet::None } else { Outlet::Cell(listed[receiver]) },
            });
        }
        cells
    }
}
