//! Running water and falling rock on one square of cells.

use crate::noise::{
    math::{max, min},
    vectorised,
};

/// The eight neighbours, as steps east and south. The first four are the near ones.
pub(super) const NEIGHBOURS: [[i64; 2]; 8] =
    [[-1, 0], [1, 0], [0, -1], [0, 1], [-1, -1], [1, 1], [1, -1], [-1, 1]];
const DIAGONAL: f32 = std::f32::consts::SQRT_2;
/// The share of a too-steep step that is left after a slide.
const SLIDE_REMAINS: f32 = 0.5;
/// Streams that drain more cells than this cut no faster, so what a plot cannot see matters little.
const MOST_AREA: f32 = 400.0;
/// Stands for ground whose way out is not yet known.
const UNKNOWN: f32 = 1.0e30;

pub(super) struct Plot {
    pub(super) side: usize,
    pub(super) cell_m: f32,
    pub(super) height: Vec<f32>,
    pub(super) sediment: Vec<f32>,
    /// Where water leaves (the rim, the sea, lakes and rivers), its level; elsewhere `DRY`.
    pub(super) outlet: Vec<f32>,
    /// Fixed by each cell's place in the world, so that overlapping plots mostly agree.
    pub(super) random: Vec<u32>,
    /// The least fall from each cell to the next across filled ground, in metres.
    pub(super) least_fall: Vec<f32>,
}

pub(super) const DRY: f32 = UNKNOWN;

/// How the ground stands up to water and to its own weight.
pub(super) struct Rock {
    pub(super) erodibility: f32,
    /// Rise over run.
    pub(super) steepest: f32,
    /// From -1 to 1 in each cell, so that no two slopes are cut alike.
    pub(super) softness: Vec<f32>,
}

/// Where each cell sends its water.
pub(super) struct Streams {
    /// An outlet is its own receiver.
    receiver: Vec<u32>,
    /// The cells that have a receiver, each before its receiver.
    order: Vec<u32>,
    /// The drained area, in cells.
    pub(super) area: Vec<f32>,
}

/// The eight neighbours of each inner cell of the middle one of three rows.
#[inline(always)]
fn around<'a>(north: &'a [f32], row: &'a [f32], south: &'a [f32]) -> [&'a [f32]; 8] {
    let inner = row.len() - 2;
    let from = |row: &'a [f32], column: usize| &row[column..column + inner];
    [
        from(row, 0),
        from(row, 2),
        from(north, 1),
        from(south, 1),
        from(north, 0),
        from(south, 2),
        from(north, 2),
        from(south, 0),
    ]
}

#[inline(always)]
fn around_row(values: &[f32], side: usize, j: usize) -> [&[f32]; 8] {
    let row = |j: usize| &values[j * side..][..side];
    around(row(j - 1), row(j), row(j + 1))
}

impl Plot {
    /// The lowest surface, on or above the ground, that falls all the way to an outlet.
    pub(super) fn filled(&self) -> Vec<f32> {
        let mut surface = self.outlet.clone();
        vectorised!(self.drain(&mut surface));
        surface
    }

    /// Sweeps south and north, lowering each cell to just above its lowest neighbour, until nothing
    /// moves. That is more work than a priority flood, but all of it is SIMD, and it is quicker.
    #[inline(always)]
    fn drain(&self, surface: &mut [f32]) {
        let (side, inner) = (self.side, self.side - 2);
        let floor: Vec<f32> = self
            .height
            .iter()
            .zip(&self.outlet)
            .map(|(&height, &outlet)| if outlet == DRY { height } else { outlet })
            .collect();
        let mut stale = vec![true; side];
        let mut lowered = vec![0.0; inner];
        let mut southward = true;
        while stale[1..=inner].contains(&true) {
            for step in 0..inner {
                let j = if southward { 1 + step } else { inner - step };
                if !std::mem::take(&mut stale[j]) {
                    continue;
                }
                let start = j * side + 1;
                let near = around_row(surface, side, j);
                let (old, floor, fall) = (
                    &surface[start..][..inner],
                    &floor[start..][..inner],
                    &self.least_fall[start..][..inner],
                );
                let (lowered, mut moved) = (&mut lowered[..inner], 0);
                for i in 0..inner {
                    let straight = min(min(near[0][i], near[1][i]), min(near[2][i], near[3][i])) + fall[i];
                    let slanting =
                        min(min(near[4][i], near[5][i]), min(near[6][i], near[7][i])) + fall[i] * DIAGONAL;
                    lowered[i] = min(old[i], max(floor[i], min(straight, slanting)));
                    moved |= lowered[i].to_bits() ^ old[i].to_bits();
                }
                if moved != 0 {
                    surface[start..][..inner].copy_from_slice(lowered);
                    stale[j - 1..=j + 1].fill(true);
                }
            }
            southward = !southward;
        }
    }

    /// Fills every hollow with sediment.
    pub(super) fn silt_up(&mut self, surface: &[f32]) {
        for (i, surface) in surface.iter().enumerate() {
            let depth = if self.outlet[i] == DRY { surface - self.height[i] } else { 0.0 };
            self.height[i] += depth;
            self.sediment[i] += depth;
        }
    }

    /// Routes water down `surface`. `rain` is what each cell starts with, in cells.
    pub(super) fn streams(&self, surface: &[f32], rain: &[f32], round: u32) -> Streams {
        let receiver = vectorised!(self.receivers(surface, round));
        let mut waiting = vec![0_u8; receiver.len()];
        for &to in &receiver {
            waiting[to as usize] += 1;
        }
        // An outlet waits for itself, so it never joins the order. The writes are unconditional
        // because a branch here would be mispredicted half the time.
        let mut order = vec![0; receiver.len() + 1];
        let mut count = 0;
        for (cell, &donors) in (0..).zip(&waiting) {
            order[count] = cell;
            count += usize::from(donors == 0);
        }
        let mut area = rain.to_vec();
        let mut next = 0;
        while next < count {
            let from = order[next] as usize;
            let to = receiver[from] as usize;
            area[to] += area[from];
            waiting[to] -= 1;
            order[count] = to as u32;
            count += usize::from(waiting[to] == 0);
            next += 1;
        }
        order.truncate(count);
        Streams { receiver, order, area }
    }

    /// Steepest descent with each slope jittered, or streams would run straight along the grid.
    #[inline(always)]
    fn receivers(&self, surface: &[f32], round: u32) -> Vec<u32> {
        let (side, inner) = (self.side, self.side - 2);
        let mut receiver: Vec<u32> = (0..surface.len() as u32).collect();
        let steps = NEIGHBOURS.map(|[east, south]| (south * side as i64 + east) as u32);
        for j in 1..=inner {
            let start = j * side + 1;
            let near = around_row(surface, side, j);
            let (here, random, outlet) =
                (&surface[start..][..inner], &self.random[start..][..inner], &self.outlet[start..][..inner]);
            let receiver = &mut receiver[start..][..inner];
            for i in 0..inner {
                let bits = random[i].rotate_left(7 * round).wrapping_mul(0x9e37_79b1);
                let (mut steepest, mut step) = (0.0, 0);
                for (k, near) in near.iter().enumerate() {
                    let jitter = 9.0 + ((bits >> (4 * k)) & 15).cast_signed() as f32;
                    let slope = (here[i] - near[i]) * jitter * if k < 4 { 1.0 } else { 1.0 / DIAGONAL };
                    step = if slope > steepest { steps[k] } else { step };
                    steepest = max(slope, steepest);
                }
                receiver[i] = receiver[i].wrapping_add(if outlet[i] == DRY { step } else { 0 });
            }
        }
        receiver
    }

    /// Lowers each cell toward its receiver by the implicit stream-power rule, mouths first. What is
    /// then too steep slides away, which leaves sharp ridges. `surface` is lowered with the ground,
    /// so that it still drains without being filled again.
    pub(super) fn incise(&mut self, streams: &Streams, rock: &Rock, surface: &mut [f32]) {
        let mut limits = vec![[0.0; 2]; self.height.len()];
        vectorised!(self.resistance(streams, rock, &mut limits));
        for &cell in streams.order.iter().rev() {
            let (cell, to) = (cell as usize, streams.receiver[cell as usize] as usize);
            let ([kept, stable], fall) = (limits[cell], self.least_fall[cell]);
            let below = if self.outlet[to] == DRY { self.height[to] } else { self.outlet[to] };
            let (lowest, old) = (below + 2.0 * fall, self.height[cell]);
            let cut = (old - lowest) * kept;
            let height = min(old, lowest + min(cut, stable + SLIDE_REMAINS * (cut - stable)));
            self.height[cell] = height;
            surface[cell] = max(height, surface[to] + fall);
        }
    }

    /// The share of its height above its receiver that each cell keeps, and the step that it can stand.
    #[inline(always)]
    fn resistance(&self, streams: &Streams, rock: &Rock, limits: &mut [[f32; 2]]) {
        let count = limits.len();
        let (receiver, area, softness) =
            (&streams.receiver[..count], &streams.area[..count], &rock.softness[..count]);
        for cell in 0..count {
            let length = self.length(cell as u32, receiver[cell]);
            let power = min(area[cell], MOST_AREA).sqrt() - 0.7;
            let kept = length / (length + rock.erodibility * (1.0 + 0.5 * softness[cell]) * power);
            limits[cell] = [kept, rock.steepest * (1.0 - 0.3 * softness[cell]) * self.cell_m * length];
        }
    }

    /// From a cell to its neighbour, in cells.
    #[inline(always)]
    fn length(&self, from: u32, to: u32) -> f32 {
        let step = to.abs_diff(from);
        if step == 1 || step == self.side as u32 { 1.0 } else { DIAGONAL }
    }

    /// Moves rock down slopes steeper than `talus` (rise over run), and lets soil creep a little.
    pub(super) fn crumble(&mut self, talus: f32, creep: f32) {
        let old = self.height.clone();
        vectorised!(self.crumble_from(&old, talus * self.cell_m, creep));
    }

    #[inline(always)]
    fn crumble_from(&mut self, old: &[f32], stable_step: f32, creep: f32) {
        let (side, inner) = (self.side, self.side - 2);
        for j in 1..=inner {
            let start = j * side + 1;
            let near = around_row(old, side, j);
            let (height, sediment) =
                (&mut self.height[start..][..inner], &mut self.sediment[start..][..inner]);
            let outlet = &self.outlet[start..][..inner];
            for i in 0..inner {
                let (mut fallen, mut crept) = (0.0, 0.0);
                for (k, near) in near.iter().enumerate() {
                    let (rise, stable) =
                        (near[i] - height[i], if k < 4 { stable_step } else { stable_step * DIAGONAL });
                    fallen += 0.08 * (rise - min(max(rise, -stable), stable));
                    crept += creep * rise;
                }
                let moves = if outlet[i] == DRY { 1.0 } else { 0.0 };
                height[i] += moves * (fallen + crept);
                sediment[i] = max(sediment[i] + moves * fallen, 0.0);
            }
        }
    }
}

/// Rise over run at each cell of a square; 0 on its rim.
pub(super) fn slopes(height: &[f32], side: usize, cell_m: f32) -> Vec<f32> {
    let mut slopes = vec![0.0; height.len()];
    for j in 1..side - 1 {
        let [west, east, north, south, ..] = around_row(height, side, j);
        for (i, slope) in slopes[j * side + 1..][..side - 2].iter_mut().enumerate() {
            let (x, z) = (east[i] - west[i], south[i] - north[i]);
            *slope = (x * x + z * z).sqrt() * (0.5 / cell_m);
        }
    }
    slopes
}

/// How far each cell of a square stands above its four neighbours, in metres; 0 in hollows.
pub(super) fn crests(height: &[f32], side: usize) -> Vec<f32> {
    let mut crests = vec![0.0; height.len()];
    for j in 1..side - 1 {
        let [west, east, north, south, ..] = around_row(height, side, j);
        let here = &height[j * side + 1..][..side - 2];
        for (i, crest) in crests[j * side + 1..][..side - 2].iter_mut().enumerate() {
            *crest = max(here[i] - 0.25 * (west[i] + east[i] + north[i] + south[i]), 0.0);
        }
    }
    crests
}
