//! Rain drops that cut gullies and lay down fans.

use super::simulate::{DRY, Plot};
use crate::noise::math::{lerp, max, min};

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

#[derive(Clone, Copy)]
struct Droplet {
    /// In cells.
    position: [f32; 2],
    heading: [f32; 2],
    speed: f32,
    /// In metres over one cell.
    load: f32,
}

impl Plot {
    /// Every drop runs over the ground as it was before any fell. If drops saw each other's work,
    /// small differences between overlapping tiles would grow into different gullies.
    pub(super) fn rain(&mut self, amount: f32) {
        let starts = (0..self.height.len()).filter(|&cell| self.random[cell] % RARITY == 0);
        let start = |cell: usize| {
            let within = |shift: u32| ((self.random[cell] >> shift) & 255) as f32 / 256.0;
            let position = [(cell % self.side) as f32 + within(8), (cell / self.side) as f32 + within(16)];
            Droplet { position, heading: [0.0; 2], speed: 0.5, load: 0.0 }
        };
        let mut drops: Vec<Droplet> = starts.map(start).collect();
        let mut change = vec![0.0; self.height.len()];
        let mut water = 1.0;
        // All drops take each step together, so the processor can overlap their arithmetic.
        for _ in 0..STEPS {
            drops.retain_mut(|drop| self.roll(drop, water, &mut change));
            water *= 1.0 - EVAPORATION;
        }
        let most = 0.25 * self.cell_m;
        for (cell, change) in change.iter().enumerate() {
            let wanted = if self.outlet[cell] == DRY { amount * change } else { 0.0 };
            let moved = wanted / (1.0 + wanted.abs() / most);
            self.height[cell] += moved;
            self.sediment[cell] = max(self.sediment[cell] + moved, 0.0);
        }
    }

    /// Moves a drop one cell's length, and says whether it goes on.
    fn roll(&self, drop: &mut Droplet, water: f32, change: &mut [f32]) -> bool {
        let [x, z] = drop.position;
        let limit = (self.side - 1) as f32;
        if !(x >= 0.0 && z >= 0.0 && x < limit && z < limit) {
            return false;
        }
        let (i, j) = (x as i32, z as i32);
        let (u, v, cell) = (x - i as f32, z - j as f32, j as usize * self.side + i as usize);
        let corners = [cell, cell + 1, cell + self.side, cell + self.side + 1];
        let [a, b, c, d] = corners.map(|corner| self.height[corner]);
        let downhill = [lerp(a - b, c - d, v), lerp(a - c, b - d, u)];
        let unit = |[x, z]: [f32; 2]| {
            let per_length = 1.0 / (x * x + z * z + 1.0e-12).sqrt();
            [x * per_length, z * per_length]
        };
        let pull = unit(downhill);
        drop.heading = unit([0, 1].map(|axis| lerp(pull[axis], drop.heading[axis], INERTIA)));
        let fall = downhill[0] * drop.heading[0] + downhill[1] * drop.heading[1];
        drop.speed = max(0.7 * drop.speed * drop.speed + fall / self.cell_m, 0.0).sqrt();
        let spare = CAPACITY * max(fall, 0.0) * drop.speed * water - drop.load;
        let taken = if spare > 0.0 { min(PICK_UP * spare, 0.5 * fall) } else { DEPOSIT * spare };
        drop.load += taken;
        for (corner, share) in
            corners.into_iter().zip([(1.0 - u) * (1.0 - v), u * (1.0 - v), (1.0 - u) * v, u * v])
        {
            change[corner] -= taken * share;
        }
        drop.position = [x + drop.heading[0], z + drop.heading[1]];
        self.outlet[cell] == DRY
    }
}
