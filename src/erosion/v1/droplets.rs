//! Hydraulic erosion by droplets: particles that run downhill, cut gullies and lay down fans.
//!
//! In each step a droplet moves one cell's length and descends by `fall` metres:
//!
//! ```text
//! speed²   = SPEED_RETENTION * speed² + fall / cell
//! capacity = CAPACITY * fall * speed * water
//! eroded   = (capacity - load) * (EROSION_RATE if that is positive, else DEPOSITION_RATE)
//! ```
//!
//! Unlike in the usual method, every droplet runs over the ground as it was before any fell. If droplets
//! saw each other's work, small differences between overlapping tiles would grow into different gullies.

use super::heightfield::{Heightfield, NO_OUTLET};
use crate::noise::{
    math::{lerp, max, min, split},
    vectorised,
};

/// One cell in this many starts a droplet.
const CELLS_PER_DROPLET: u32 = 12;
/// No more than the padding of a tile, so that neighbouring tiles see much the same droplets.
const LIFETIME_STEPS: usize = 16;
/// The share of a droplet's direction that it keeps in a step. The rest is downhill.
const INERTIA: f32 = 0.35;
/// Speed has no unit: its square grows by the slope in each step.
const INITIAL_SPEED: f32 = 0.5;
/// The share of the squared speed that friction leaves in a step.
const SPEED_RETENTION: f32 = 0.7;
/// Metres of sediment carried for each metre fallen in a step, at unit speed.
const CAPACITY: f32 = 0.5;
/// The share of its spare capacity that a droplet picks up in a step.
const EROSION_RATE: f32 = 0.25;
/// The share of its excess load that a droplet puts down in a step.
const DEPOSITION_RATE: f32 = 0.3;
/// The share of its water that a droplet loses in a step.
const EVAPORATION_RATE: f32 = 0.06;
/// A droplet cuts at most this share of its fall, so that it digs no pit.
const MAX_CUT_SHARE: f32 = 0.5;
/// The change of height that all droplets together can approach, in cells.
const MAX_CHANGE_CELLS: f32 = 0.25;
/// Droplets stay this far inside the east and south borders, in cells, so that they have four corners.
const BORDER_CELLS: f32 = 1.01;

/// Droplets that move together, so that their arithmetic is SIMD.
const BATCH: usize = 64;
type Lanes = [f32; BATCH];

struct Droplets {
    /// East and south, in cells.
    position: [Lanes; 2],
    /// A unit vector, east and south.
    direction: [Lanes; 2],
    speed: Lanes,
    /// The sediment carried, in metres over one cell.
    load: Lanes,
    /// From 1 down; 0 once a droplet has reached an outlet.
    water: Lanes,
}

/// `amount` multiplies the change of height.
pub(super) fn droplet_erosion(ground: &mut Heightfield, amount: f32) {
    let starts: Vec<usize> = (0..ground.height.len())
        .filter(|&cell| ground.random[cell].is_multiple_of(CELLS_PER_DROPLET))
        .collect();
    let mut change = vec![0.0; ground.height.len()];
    for cells in starts.chunks(BATCH) {
        let mut droplets = spawn(ground, cells);
        for _ in 0..LIFETIME_STEPS {
            vectorised!(advance(ground, &mut droplets, &mut change));
        }
    }
    let limit = MAX_CHANGE_CELLS * ground.cell_m;
    let cells = ground.height.iter_mut().zip(&mut ground.sediment).zip(ground.outlet.iter().zip(change));
    for ((height, sediment), (&outlet, change)) in cells {
        let wanted = if outlet == NO_OUTLET { amount * change } else { 0.0 };
        let moved = wanted * limit / (limit + wanted.abs());
        (*height, *sediment) = (*height + moved, max(*sediment + moved, 0.0));
    }
}

/// One droplet at a random point of each cell. Spare lanes have no water, so they change nothing.
fn spawn(ground: &Heightfield, cells: &[usize]) -> Droplets {
    let zeros = [0.0; BATCH];
    let mut droplets = Droplets {
        position: [zeros; 2],
        direction: [zeros; 2],
        speed: [INITIAL_SPEED; BATCH],
        load: zeros,
        water: zeros,
    };
    for (lane, &cell) in cells.iter().enumerate() {
        let within = |shift: u32| ((ground.random[cell] >> shift) & 255) as f32 / 256.0;
        droplets.position[0][lane] = (cell % ground.side) as f32 + within(8);
        droplets.position[1][lane] = (cell / ground.side) as f32 + within(16);
        droplets.water[lane] = 1.0;
    }
    droplets
}

/// Moves each droplet one step, and spreads what it erodes bilinearly over four cells of `change`.
/// The gathers and scatters have loops of their own, so that the rest is SIMD.
#[inline(always)]
fn advance(ground: &Heightfield, droplets: &mut Droplets, change: &mut [f32]) {
    let (side, limit) = (ground.side, ground.side as f32 - BORDER_CELLS);
    let (mut cells, [mut across, mut down]) = ([0; BATCH], [[0.0; BATCH]; 2]);
    for lane in 0..BATCH {
        let inside = |axis: usize| split(min(max(droplets.position[axis][lane], 0.0), limit));
        let ((i, u), (j, v)) = (inside(0), inside(1));
        (cells[lane], across[lane], down[lane]) = (j * side as i32 + i, u, v);
    }
    let [mut nw, mut ne, mut sw, mut se, mut outlet] = [[0.0; BATCH]; 5];
    for (lane, cell) in cells.map(|cell| cell as usize).into_iter().enumerate() {
        let near = &ground.height[cell..cell + side + 2];
        [nw[lane], ne[lane], sw[lane], se[lane], outlet[lane]] =
            [near[0], near[1], near[side], near[side + 1], ground.outlet[cell]];
    }
    let mut cuts = [[0.0; BATCH]; 4];
    for lane in 0..BATCH {
        let (u, v, water) = (across[lane], down[lane], droplets.water[lane]);
        let fall_east = lerp(nw[lane] - ne[lane], sw[lane] - se[lane], v);
        let fall_south = lerp(nw[lane] - sw[lane], ne[lane] - se[lane], u);
        let (downhill_x, downhill_z) = normalise(fall_east, fall_south);
        let (x, z) = normalise(
            lerp(downhill_x, droplets.direction[0][lane], INERTIA),
            lerp(downhill_z, droplets.direction[1][lane], INERTIA),
        );
        let (fall, old_speed) = (fall_east * x + fall_south * z, droplets.speed[lane]);
        let speed = max(SPEED_RETENTION * old_speed * old_speed + fall / ground.cell_m, 0.0).sqrt();
        let spare = CAPACITY * max(fall, 0.0) * speed * water - droplets.load[lane];
        let eroded = if spare > 0.0 {
            min(EROSION_RATE * spare, MAX_CUT_SHARE * fall)
        } else {
            DEPOSITION_RATE * spare
        };
        let survives = if outlet[lane] == NO_OUTLET { 1.0 } else { 0.0 };
        droplets.load[lane] = survives * (droplets.load[lane] + eroded);
        droplets.water[lane] = survives * water * (1.0 - EVAPORATION_RATE);
        (droplets.speed[lane], droplets.direction[0][lane], droplets.direction[1][lane]) = (speed, x, z);
        droplets.position[0][lane] += x;
        droplets.position[1][lane] += z;
        let (north_part, south_part) = (eroded * (1.0 - v), eroded * v);
        (cuts[0][lane], cuts[1][lane]) = (north_part * (1.0 - u), north_part * u);
        (cuts[2][lane], cuts[3][lane]) = (south_part * (1.0 - u), south_part * u);
    }
    for (lane, cell) in cells.map(|cell| cell as usize).into_iter().enumerate() {
        let near = &mut change[cell..cell + side + 2];
        for (corner, cuts) in [0, 1, side, side + 1].into_iter().zip(&cuts) {
            near[corner] -= cuts[lane];
        }
    }
}

/// A zero vector stays zero.
#[inline(always)]
fn normalise(x: f32, z: f32) -> (f32, f32) {
    let per_length = 1.0 / (x * x + z * z + 1.0e-12).sqrt();
    (x * per_length, z * per_length)
}
