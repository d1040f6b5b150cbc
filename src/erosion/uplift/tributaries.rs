//! Finds the new streams of a tile, by steepest descent and flow accumulation.
//!
//! A tile owns the whole of each tributary whose mouth lies in its core, so a stream is never handed from
//! one tile to another, and cannot break where they disagree.

use glam::Vec2;

use super::{
    field::{FAR_CELLS, Field, Layer},
    geology::Rock,
    hillsides::Hillsides,
    landforms,
    layout::{TILE_PADDING, TRIBUTARY_OVERHANG},
    provinces::Locale,
    raster::neighbours,
    reach::{Reach, signed_random},
    streams::{Outlet, StreamCell},
};
use crate::noise::{
    derive_seed,
    math::{lerp, min, scramble},
    vectorised,
};

/// A cell that drains this many is a stream.
pub(super) const STREAM_CELLS: u16 = 7;
/// Ground that a tier dissects less than this has no dry gullies of that tier.
const MIN_COARSENESS: f32 = 0.4;
/// The least and the greatest weight of a drop along a diagonal (the Rho8 method).
const DIAGONAL_WEIGHTS: [f32; 2] = [0.52, 0.95];
/// The most that a node lies from its cell, in cells.
const JITTER_CELLS: f32 = 0.3;
/// A stream runs this far under its cell's height, in rises of a cell of hillside: where the tier
/// cuts valleys, and in soft ground where it does not.
const SINK_CELLS: [f32; 2] = [0.08, 0.38];
/// A stream crosses up to this many cells of valley floor to reach its river.
const MAX_CROSSING_CELLS: isize = 14;

pub(super) struct Tributaries<'a> {
    pub(super) field: &'a Field,
    pub(super) heights: &'a [f32],
    pub(super) hillsides: &'a Hillsides<'a>,
    pub(super) reaches: &'a [Reach],
    pub(super) rock: &'a Rock,
    pub(super) locale: &'a Locale,
    pub(super) spring_km2: f32,
    pub(super) cell_m: f32,
    pub(super) seed: u64,
}

impl Tributaries<'_> {
    /// Their cells, from the mouths upstream.
    pub(super) fn find(&self) -> Vec<StreamCell> {
        let receivers = self.receivers();
        let (area, order) = accumulate(&receivers);
        let cell_km2 = self.cell_m * self.cell_m / 1.0e6;
        let (mut cells, mut listed) = (Vec::<StreamCell>::new(), vec![u32::MAX; area.len()]);
        for index in order.into_iter().rev().map(|index| index as usize) {
            let (receiver, area_km2) = (receivers[index] as usize, f32::from(area[index]) * cell_km2);
            let mut water_km2 = landforms::water_km2(self.locale, index, area_km2);
            let is_wet = water_km2 >= self.spring_km2;
            if receiver == index
                || !self.is_near_core(index, TRIBUTARY_OVERHANG)
                || (self.rock.coarseness[index] < MIN_COARSENESS && !is_wet)
            {
                continue;
            }
            let outlet = if listed[receiver] != u32::MAX {
                Outlet::Cell(listed[receiver] as usize)
            } else if self.hillsides.passes[receiver] > 0.0 || !self.is_near_core(receiver, 0) {
                continue;
            } else if let Some(junction) = self.junction(index, receiver, is_wet) {
                junction
            } else if !self.is_beside_floor(receiver) {
                continue;
            } else {
                // Only a lake may take water that joins no river.
                if self.field[Layer::Shore]
                    .get(receiver)
                    .is_none_or(|&shore| shore > (1.0 - FAR_CELLS) * self.cell_m)
                {
                    water_km2 = min(water_km2, 0.99 * self.spring_km2);
                }
                cells.push(self.cell(receiver, [area_km2, water_km2], Outlet::None));
                Outlet::Cell(cells.len() - 1)
            };
            // No stream has more water than the one that it joins.
            let below_km2 = match outlet {
                Outlet::Cell(next) => cells[next].water_km2,
                Outlet::Stream { node, .. } => node.water_km2,
                Outlet::None => water_km2,
            };
            listed[index] = cells.len() as u32;
            cells.push(self.cell(index, [area_km2, min(water_km2, below_km2)], outlet));
        }
        cells
    }

    fn cell(&self, index: usize, [area_km2, water_km2]: [f32; 2], outlet: Outlet) -> StreamCell {
        let seed = derive_seed(!self.seed, index as u64);
        let sink_m = if !matches!(outlet, Outlet::None) {
            lerp(SINK_CELLS[1], SINK_CELLS[0], min(self.rock.coarseness[index], 1.0))
                * self.cell_m
                * self.rock.hillside[index]
        } else {
            0.0
        };
        let jitter = JITTER_CELLS * Vec2::new(signed_random(seed, 0), signed_random(seed, 1));
        StreamCell {
            index,
            place: self.place(index) + jitter,
            height_m: self.heights[index] - sink_m,
            basement_m: 0.0,
            area_km2,
            water_km2,
            outlet,
        }
    }

    fn place(&self, index: usize) -> Vec2 {
        let width = self.field.window.size[0];
        Vec2::new((index % width) as f32, (index / width) as f32)
    }

    fn is_near_core(&self, index: usize, cells: usize) -> bool {
        let (width, border) = (self.field.window.size[0], TILE_PADDING - cells);
        [index % width, index / width].iter().all(|at| (border..width - border).contains(at))
    }

    fn is_beside_floor(&self, index: usize) -> bool {
        let width = self.field.window.size[0];
        let rows = [index - width, index, index + width];
        rows.iter()
            .flat_map(|&middle| &self.field[Layer::Edge][middle - 1..=middle + 1])
            .any(|&edge| edge < 0.0)
    }

    /// The nearest node of an older stream that lies below the tributary's last cell.
    fn junction(&self, last: usize, mouth: usize, is_wet: bool) -> Option<Outlet> {
        let (width, place) = (self.field.window.size[0] as isize, self.place(last));
        (1..=if is_wet { MAX_CROSSING_CELLS } else { 1 }).find_map(|radius| {
            let ring = (-radius..=radius).flat_map(|along| {
                [
                    along - radius * width,
                    along + radius * width,
                    along * width - radius,
                    along * width + radius,
                ]
            });
            let reaches = ring.chain([0]).filter_map(|step| {
                self.reaches.get(self.hillsides.nearest_reach[mouth.wrapping_add_signed(step)] as usize)
            });
            let lower = reaches
                .flat_map(|reach| reach.ends.map(|node| (node, reach.is_lake)))
                .filter(|(node, _)| node.level_m < self.heights[last]);
            let nearest = lower.min_by_key(|(node, _)| node.place.distance_squared(place).to_bits());
            nearest.map(|(node, is_lake)| Outlet::Stream { node, is_lake })
        })
    }

    /// Each cell's steepest neighbour, or itself.
    fn receivers(&self) -> Vec<u32> {
        let mut receivers: Vec<u32> = (0..self.heights.len() as u32).collect();
        vectorised!(self.descend(&mut receivers));
        receivers
    }

    /// The slopes are weighted at random, or streams on even ground would run straight along the lattice.
    #[inline(always)]
    fn descend(&self, receivers: &mut [u32]) {
        let width = self.field.window.size[0];
        let (around, row) = (neighbours(self.heights, width), width as i32);
        let steps = [-1, 1, -row, row, -row - 1, row + 1, -row + 1, row - 1];
        let inner = width + 1..width + 1 + around[0].len();
        let (heights, passes) = (&self.heights[inner.clone()], &self.hillsides.passes[inner.clone()]);
        for (i, receiver) in receivers[inner].iter_mut().enumerate() {
            let bits = scramble(*receiver ^ self.seed as u32);
            let diagonal =
                lerp(DIAGONAL_WEIGHTS[0], DIAGONAL_WEIGHTS[1], (bits >> 16).cast_signed() as f32 / 65536.0);
            let (mut steepest, mut step) = (0.0, 0);
            for way in 0..8 {
                let slope = (heights[i] - around[way][i]) * passes[i] * if way < 4 { 1.0 } else { diagonal };
                (steepest, step) = if slope > steepest { (slope, steps[way]) } else { (steepest, step) };
            }
            *receiver = receiver.wrapping_add_signed(step);
        }
    }
}

/// Each cell's area in cells, and the cells of streams, each before the one that it drains to.
fn accumulate(receivers: &[u32]) -> (Vec<u16>, Vec<u32>) {
    const DONE: u8 = u8::MAX;
    let mut waiting = vec![0_u8; receivers.len()];
    receivers.iter().for_each(|&receiver| waiting[receiver as usize] += 1);
    let (mut area, mut order) = (vec![1_u16; receivers.len()], Vec::new());
    for source in 0..receivers.len() {
        // A cell that is its own receiver waits for itself, and so ends the walk.
        let mut cell = source;
        while waiting[cell] == 0 {
            waiting[cell] = DONE;
            if area[cell] >= STREAM_CELLS {
                order.push(cell as u32);
            }
            let receiver = receivers[cell] as usize;
            area[receiver] += area[cell];
            waiting[receiver] -= 1;
            cell = receiver;
        }
    }
    (area, order)
}
