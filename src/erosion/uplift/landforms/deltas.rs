//! Deltas. A large river that meets a shallow sea builds a plain out into it, and parts into distributaries.
//! They are reaches like any others, with flood plains so wide that they join.

use glam::Vec2;

use super::survey::{Choice, Survey};
use crate::{
    erosion::uplift::{
        drainage::Drainage,
        layout::DATUM_M,
        raster::nearest_cell,
        reach::{Node, Reach, signed_random},
    },
    noise::{
        derive_seed,
        math::{lerp, max, min},
    },
};

/// The least water that builds one, at the least and the greatest `landforms.deltas`.
const MIN_WATER_KM2: [f32; 2] = [6000.0, 200.0];
/// The coast rises more slowly than this, and the sea off it is shallower than this.
const MAX_UPLIFT: f32 = 0.16;
const MAX_DEPTH_M: f32 = 260.0;
/// The sea is open if this share of the cells within this many of the delta's front lie under it.
const OPEN_SHARE: f32 = 0.55;
const OPEN_CELLS: i64 = 2;
/// The cells of river from the apex to the front.
const LENGTH_CELLS: usize = 3;
/// The water's level over the datum, at the apex and at the mouths.
const LEVELS_M: [f32; 2] = [3.0, -4.5];
/// A river falls by at least this much across a cell.
const LEAST_FALL_M: f32 = 0.05;
/// The sea bed falls from the front at this slope.
const FORESET_SLOPE: f32 = 0.02;
/// Within these distances of its middle, in its lengths, the sea bed is raised and the uplift is at most this.
const PLAIN_LENGTHS: f32 = 0.4;
const SUBSIDING_LENGTHS: f32 = 1.1;
const SUBSIDED_UPLIFT: f32 = 2.0e-4;
/// No distributary crosses ground this far over the apex, and each ends in water this much deeper than its mouth.
const MAX_BANK_M: f32 = 15.0;
const OPEN_DEPTH_M: f32 = 8.0;
/// The radians by which the first distributaries leave the river, and that a branch turns, at the most.
const FIRST_TURNS: [f32; 3] = [-0.8, 0.8, 0.3];
const FORK_TURN: f32 = 0.42;
const WANDER_TURN: f32 = 0.2;
/// The reaches from the apex to a mouth, the chance of a fork at each, and the share of the water that each
/// first distributary takes.
const REACHES: u32 = 4;
const FORK_CHANCE: f32 = 0.5;
const FIRST_SHARE: f32 = 0.3;
/// The half width of their flood plains as a share of the delta's length, at the apex and at the mouths.
const PLAIN_SHARES: [f32; 2] = [0.22, 0.04];

pub(crate) struct Delta {
    /// In cells.
    apex: Vec2,
    front: Vec2,
    seed: u64,
}

/// Raises the rivers that have deltas, and the sea bed around them. Also tells the cells of those rivers.
pub(crate) fn place(survey: &Survey, drainage: &mut Drainage, water_km2: &[f32]) -> (Vec<Delta>, Vec<bool>) {
    let (amount, mut deltas) = (survey.parameters.landforms.deltas as f32, Vec::<Delta>::new());
    let (least_km2, mut is_delta) =
        (lerp(MIN_WATER_KM2[0], MIN_WATER_KM2[1], amount.sqrt()), vec![false; water_km2.len()]);
    for apex in (0..water_km2.len()).filter(|&cell| amount > 0.0 && water_km2[cell] > least_km2) {
        let course: Vec<usize> =
            std::iter::successors(Some(apex), |&cell| Some(drainage.receivers[cell] as usize))
                .take(LENGTH_CELLS + 1)
                .collect();
        let (front, heights) = (course[LENGTH_CELLS], &drainage.height_m);
        let delta = Delta {
            apex: drainage.places[apex],
            front: drainage.places[front],
            seed: derive_seed(survey.seed, apex as u64),
        };
        let length = delta.apex.distance(delta.front);
        let is_fit = heights[apex] >= DATUM_M
            && heights[course[1]] < DATUM_M
            && heights[front] > DATUM_M - MAX_DEPTH_M
            && survey.uplift[apex] < MAX_UPLIFT
            && sea_share(survey, heights, front) > OPEN_SHARE
            && deltas.iter().all(|other| other.apex.distance(delta.apex) > 3.0 * length);
        if is_fit && survey.random::<1>(Choice::Delta, apex)[0] < amount.sqrt() {
            delta.silt_up(drainage, &course, survey.cell_m);
            course.iter().for_each(|&cell| is_delta[cell] = true);
            deltas.push(delta);
        }
    }
    // Whatever drains into a raised cell must stand higher still.
    for cell in drainage.order.iter().map(|&cell| cell as usize).filter(|_| !deltas.is_empty()) {
        let receiver = drainage.receivers[cell] as usize;
        if drainage.height_m[cell] < drainage.height_m[receiver] {
            drainage.height_m[cell] = drainage.height_m[receiver] + LEAST_FALL_M;
            drainage.basement_m[cell] = drainage.height_m[cell];
        }
    }
    (deltas, is_delta)
}

fn sea_share(survey: &Survey, height_m: &[f32], cell: usize) -> f32 {
    let steps = || -OPEN_CELLS..=OPEN_CELLS;
    let around = steps().flat_map(|j| steps().map(move |i| (j * survey.width() as i64 + i) as isize));
    let is_sea =
        |step: &isize| height_m.get(cell.wrapping_add_signed(*step)).is_none_or(|&height| height < DATUM_M);
    around.filter(is_sea).count() as f32 / steps().count().pow(2) as f32
}

impl Delta {
    fn silt_up(&self, drainage: &mut Drainage, course: &[usize], cell_m: f32) {
        let (middle, radius) =
            (self.apex.midpoint(self.front), PLAIN_LENGTHS * self.apex.distance(self.front));
        let mut raise = |cell: usize, height_m: f32| {
            drainage.height_m[cell] = max(drainage.height_m[cell], height_m);
            drainage.basement_m[cell] = max(drainage.basement_m[cell], height_m);
        };
        for cell in drainage.land.iter().map(|&cell| cell as usize) {
            let beyond_m = max(drainage.places[cell].distance(middle) - radius, 0.0) * cell_m;
            raise(cell, DATUM_M + LEVELS_M[1] - FORESET_SLOPE * beyond_m);
        }
        for (step, &cell) in course.iter().enumerate() {
            raise(cell, level_m(step as f32 / LENGTH_CELLS as f32));
        }
    }

    /// Slows the uplift of its cells, so that no hills grow between the distributaries.
    pub(crate) fn subside(&self, uplift: &mut [f32], drainage: &Drainage) {
        let (middle, length) = (self.apex.midpoint(self.front), self.apex.distance(self.front));
        for cell in drainage.land.iter().map(|&cell| cell as usize) {
            let is_near = drainage.places[cell].distance(middle) < SUBSIDING_LENGTHS * length;
            if is_near && drainage.height_m[cell] < level_m(0.0) + MAX_BANK_M {
                uplift[cell] = min(uplift[cell], SUBSIDED_UPLIFT);
            }
        }
    }

    /// Adds the distributaries to a continent's reaches. `ground_m` is its tier 0, of `size`.
    pub(crate) fn branch(&self, reaches: &mut Vec<Reach>, ground_m: &[f32], size: [usize; 2], cell_m: f32) {
        let (axis, length) = (self.front - self.apex).normalize_and_length();
        let nodes =
            reaches.iter().map(|reach| reach.ends[0]).filter(|node| node.level_m >= level_m(0.0) - 1.0);
        let is_at_apex = |node: &Node| node.place.distance(self.apex) < 1.0;
        let Some(apex) = nodes.filter(is_at_apex).max_by_key(|node| node.water_km2.to_bits()) else { return };
        let fan = Fan { ground_m, size, cell_m, length };
        let source = Node {
            water_km2: FIRST_SHARE * apex.water_km2,
            area_km2: FIRST_SHARE * apex.area_km2,
            floor_m: fan.plain_m(0.0),
            ..apex
        };
        for (index, turn) in (0..).zip(FIRST_TURNS) {
            fan.grow(reaches, source, turned(axis, turn), 1, derive_seed(self.seed, index));
        }
    }
}

/// Where distributaries may run.
struct Fan<'a> {
    ground_m: &'a [f32],
    size: [usize; 2],
    cell_m: f32,
    /// From the apex to the front, in cells.
    length: f32,
}

impl Fan<'_> {
    fn plain_m(&self, along: f32) -> f32 {
        max(lerp(PLAIN_SHARES[0], PLAIN_SHARES[1], along), 0.0) * self.length * self.cell_m
    }

    /// Adds the reach that is a `step` from the apex and those below it, if any of them gets to open water.
    fn grow(&self, reaches: &mut Vec<Reach>, from: Node, way: Vec2, step: u32, seed: u64) -> bool {
        let (along, heading) =
            (step as f32 / REACHES as f32, turned(way, WANDER_TURN * signed_random(seed, 0)));
        let place = from.place + way * (self.length / REACHES as f32 * (0.9 + 0.25 * signed_random(seed, 1)));
        let to = Node {
            place,
            heading,
            level_m: min(level_m(along), from.level_m),
            floor_m: self.plain_m(along),
            ..from
        };
        let ground_m = self.ground_m[nearest_cell(place, self.size)];
        let forks = step < REACHES && 0.5 + 0.5 * signed_random(seed, 2) < FORK_CHANCE;
        let turns: &[f32] = if forks { &[-FORK_TURN, FORK_TURN] } else { &[0.0] };
        let mut arrives = step > REACHES && ground_m < DATUM_M + LEVELS_M[1] - OPEN_DEPTH_M;
        if step <= REACHES + 1 && !arrives && ground_m < level_m(0.0) + MAX_BANK_M {
            for (index, &turn) in (3..).zip(turns) {
                let node = Node { water_km2: to.water_km2 / turns.len() as f32, ..to };
                arrives |=
                    self.grow(reaches, node, turned(heading, turn), step + 1, derive_seed(seed, index));
            }
        }
        if arrives {
            let ends = [Node { heading: way, ..from }, to];
            Reach::plain(ends, seed as u32).push_onto(reaches, self.cell_m);
        }
        arrives
    }
}

/// The water's level a share of the way from the apex to the front. It is near the sea's for most of the way.
fn level_m(along: f32) -> f32 {
    DATUM_M + lerp(LEVELS_M[0], LEVELS_M[1], along * along * along)
}

fn turned(way: Vec2, radians: f32) -> Vec2 {
    let (sin, cos) = libm::sincosf(radians);
    way * cos + way.perp() * sin
}
