//! Rain drops that cut gullies and lay down fans.

use super::simulate::{DRY, Plot};
use crate::noise::{
    math::{lerp, max, min, split},
    vectorised,
};

/// One cell in this many starts a drop.
const RARITY: u32 = 12;
/// No more than the padding of a tile, so that neighbouring tiles see much the same drops.
const STEPS: usize = 16;
const INERTIA: f32 = 0.35;
/// Metres carried for each metre fallen in a step, at unit speed.
const CAPACITY: f32 = 0.5;
const PICK_UP: f32 = 0.25;
const DEPOSIT: f32 = 0.3;
const EVAPORATION: f32 = 0.06;

/// Drops that move together, so that their arithmetic is SIMD.
const SHOWER: usize = 64;
type Each<T = f32> = [T; SHOWER];

struct Shower {
    /// East and south, in cells.
    position: [Each; 2],
    heading: [Each; 2],
    speed: Each,
    /// In metres over one cell.
    load: Each,
    /// From 1 down; 0 once a drop has reached an outlet.
    water: Each,
}

impl Plot {
    /// Every drop runs over the ground as it was before any fell. If drops saw each other's work,
    /// small differences between overlapping tiles would grow into different gullies.
    pub(super) fn rain(&mut self, amount: f32) {
        let starts: Vec<usize> =
            (0..self.height.len()).filter(|&cell| self.random[cell].is_multiple_of(RARITY)).collect();
        let mut change = vec![0.0; self.height.len()];
        for cells in starts.chunks(SHOWER) {
            let mut shower = self.shower(cells);
            for _ in 0..STEPS {
                vectorised!(self.roll(&mut shower, &mut change));
            }
        }
        let most = 0.25 * self.cell_m;
        let cells = self.height.iter_mut().zip(&mut self.sediment).zip(self.outlet.iter().zip(change));
        for ((height, sediment), (&outlet, change)) in cells {
            let wanted = if outlet == DRY { amount * change } else { 0.0 };
            let moved = wanted * most / (most + wanted.abs());
            (*height, *sediment) = (*height + moved, max(*sediment + moved, 0.0));
        }
    }

    fn shower(&self, cells: &[usize]) -> Shower {
        let none = [0.0; SHOWER];
        let mut shower =
            Shower { position: [none; 2], heading: [none; 2], speed: [0.5; SHOWER], load: none, water: none };
        for (drop, &cell) in cells.iter().enumerate() {
            let within = |shift: u32| ((self.random[cell] >> shift) & 255) as f32 / 256.0;
            shower.position[0][drop] = (cell % self.side) as f32 + within(8);
            shower.position[1][drop] = (cell / self.side) as f32 + within(16);
            shower.water[drop] = 1.0;
        }
        shower
    }

    /// Moves each drop one cell's length.
    #[inline(always)]
    fn roll(&self, shower: &mut Shower, change: &mut [f32]) {
        let (side, limit) = (self.side, self.side as f32 - 1.01);
        let (mut cells, [mut across, mut down]) = ([0; SHOWER], [[0.0; SHOWER]; 2]);
        for drop in 0..SHOWER {
            let inside = |axis: usize| split(min(max(shower.position[axis][drop], 0.0), limit));
            let ((i, u), (j, v)) = (inside(0), inside(1));
            (cells[drop], across[drop], down[drop]) = (j * side as i32 + i, u, v);
        }
        let [mut a, mut b, mut c, mut d, mut outlet] = [[0.0; SHOWER]; 5];
        for (drop, cell) in cells.map(|cell| cell as usize).into_iter().enumerate() {
            let near = &self.height[cell..cell + side + 2];
            [a[drop], b[drop], c[drop], d[drop], outlet[drop]] =
                [near[0], near[1], near[side], near[side + 1], self.outlet[cell]];
        }
        let mut cuts = [[0.0; SHOWER]; 4];
        for drop in 0..SHOWER {
            let (u, v, water) = (across[drop], down[drop], shower.water[drop]);
            let (east, south) = (
                lerp(a[drop] - b[drop], c[drop] - d[drop], v),
                lerp(a[drop] - c[drop], b[drop] - d[drop], u),
            );
            let (pull_x, pull_z) = unit(east, south);
            let (x, z) = unit(
                lerp(pull_x, shower.heading[0][drop], INERTIA),
                lerp(pull_z, shower.heading[1][drop], INERTIA),
            );
            let fall = east * x + south * z;
            let speed = max(0.7 * shower.speed[drop] * shower.speed[drop] + fall / self.cell_m, 0.0).sqrt();
            let spare = CAPACITY * max(fall, 0.0) * speed * water - shower.load[drop];
            let taken = if spare > 0.0 { min(PICK_UP * spare, 0.5 * fall) } else { DEPOSIT * spare };
            let goes_on = if outlet[drop] == DRY { 1.0 } else { 0.0 };
            shower.load[drop] = goes_on * (shower.load[drop] + taken);
            shower.water[drop] = goes_on * water * (1.0 - EVAPORATION);
            (shower.speed[drop], shower.heading[0][drop], shower.heading[1][drop]) = (speed, x, z);
            shower.position[0][drop] += x;
            shower.position[1][drop] += z;
            let (north_part, south_part) = (taken * (1.0 - v), taken * v);
            (cuts[0][drop], cuts[1][drop]) = (north_part * (1.0 - u), north_part * u);
            (cuts[2][drop], cuts[3][drop]) = (south_part * (1.0 - u), south_part * u);
        }
        for (drop, cell) in cells.map(|cell| cell as usize).into_iter().enumerate() {
            let near = &mut change[cell..cell + side + 2];
            for (corner, cuts) in [0, 1, side, side + 1].into_iter().zip(&cuts) {
                near[corner] -= cuts[drop];
            }
        }
    }
}

#[inline(always)]
fn unit(x: f32, z: f32) -> (f32, f32) {
    let per_length = 1.0 / (x * x + z * z + 1.0e-12).sqrt();
    (x * per_length, z * per_length)
}
