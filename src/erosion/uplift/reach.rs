//! A reach: the stretch of a stream between two nodes, as a cubic Hermite curve.

use glam::Vec2;

use crate::noise::{
    derive_seed,
    math::{lerp, max, min, power, smoothstep_over},
    unit_interval,
};

/// Hydraulic geometry: a river's half width is `HALF_WIDTH_M * area_km2 ^ WIDTH_EXPONENT`.
const HALF_WIDTH_M: f32 = 1.6;
const WIDTH_EXPONENT: f32 = 0.42;
/// Its depth is `MIN + GAIN * √half_width_m`, and its banks stand as high again above the water.
const MIN_DEPTH_M: f32 = 0.1;
const DEPTH_GAIN: f32 = 0.42;

/// A fan's grade is `FAN_GRADE * area_km2 ^ FAN_EXPONENT`, unless its stream is gentler.
const FAN_GRADE: f32 = 0.11;
const FAN_EXPONENT: f32 = -0.3;
/// No reach is longer than this, in cells.
pub(super) const MAX_REACH_CELLS: f32 = 2.4;
/// A shorter one counts as this long, so that its grade is finite.
const MIN_REACH_CELLS: f32 = 0.1;
/// The most that a midpoint changes the girth, where a reach is this many half widths long.
const GIRTH_SCATTER: f32 = 0.22;
const GIRTH_HALF_WIDTHS: [f32; 2] = [1.0, 12.0];
/// An embayment narrows upstream by this much for each metre.
const BAY_TAPER: f32 = 0.6;
/// A midpoint's level strays from the mean by up to this share of the fall, which makes steps and pools.
const LEVEL_SCATTER: f32 = 0.08;
/// Beyond that, splitting makes no reach steeper than this.
const MAX_GRADE: f32 = 0.4;

/// The half width of a river that drains this area, in metres.
pub(super) fn half_width_m(area_km2: f32) -> f32 {
    HALF_WIDTH_M * power(area_km2, WIDTH_EXPONENT)
}

/// The inverse.
pub(super) fn water_km2_for(half_width_m: f32) -> f32 {
    power(half_width_m / HALF_WIDTH_M, 1.0 / WIDTH_EXPONENT)
}

pub(super) fn depth_m(half_width_m: f32) -> f32 {
    MIN_DEPTH_M + DEPTH_GAIN * half_width_m.sqrt()
}

/// The steepest that a stream falls across the floor of a larger valley.
pub(super) fn fan_grade(area_km2: f32) -> f32 {
    FAN_GRADE * power(max(area_km2, 0.1), FAN_EXPONENT)
}

/// A random number from -1 to 1.
pub(super) fn signed_random(seed: u64, purpose: u64) -> f32 {
    2.0 * unit_interval(derive_seed(seed, purpose)) as f32 - 1.0
}

/// One end of a reach.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// In cells, from the corner of whatever holds the reach.
    pub(super) place: Vec2,
    /// The unit vector downstream.
    pub(super) heading: Vec2,
    /// The water's surface.
    pub(super) level_m: f32,
    pub(super) area_km2: f32,
    /// Its discharge, as the area that would give as much with the usual runoff.
    pub(super) water_km2: f32,
    /// The half width of the flood plain, or of the lake.
    pub(super) floor_m: f32,
    /// Multiplies the river's width, which varies from pool to riffle.
    pub(super) girth: f32,
}

/// Where a tributary leaves its own valley for the floor of a larger one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mouth {
    /// How far that is above the lower end of a reach; negative if it is downstream.
    pub(super) distance_m: f32,
    /// The grade below it: a fan's, or 0 in a lake.
    pub(super) grade: f32,
    /// The half width of the embayment that the tributary's own floor makes there.
    pub(super) bay_m: f32,
}

impl Mouth {
    /// The same mouth, from `metres` farther upstream.
    pub(super) fn moved_upstream(self, metres: f32) -> Self {
        Self { distance_m: self.distance_m - metres, ..self }
    }

    /// The half width of the embayment at the place that distances count from.
    pub(super) fn floor_m(self) -> f32 {
        max(self.bay_m + BAY_TAPER * min(self.distance_m, 0.0), 0.0)
    }

    /// Whether a reach with these ends lies below the mouth in a lake, as an inlet.
    pub(super) fn is_drowned(self, [from, to]: &[Node; 2]) -> bool {
        self.grade == 0.0 && self.distance_m > 0.0 && from.level_m == to.level_m
    }

    /// How much of a fall over `length_m` lies in its lowest `part_m`. Most of it comes before the mouth.
    pub(super) fn rise_m(self, part_m: f32, length_m: f32, fall_m: f32) -> f32 {
        let (below_m, grade) =
            (min(max(self.distance_m, 0.0), 0.999 * length_m), min(self.grade, fall_m / length_m));
        let above = max(part_m - below_m, 0.0) / (length_m - below_m);
        min(max(grade * min(below_m, part_m) + above * (fall_m - grade * below_m), 0.0), fall_m)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    /// Upstream, then downstream.
    pub(super) ends: [Node; 2],
    pub(super) mouth: Mouth,
    /// Seeds its random choices.
    pub(super) id: u32,
    pub(super) is_lake: bool,
    /// It follows a drawn line, so it does not wander.
    pub(super) is_held: bool,
}

impl Reach {
    pub(super) fn plain(ends: [Node; 2], id: u32) -> Self {
        Self { ends, mouth: Mouth::default(), id, is_lake: false, is_held: false }
    }

    pub(super) fn chord(&self) -> Vec2 {
        self.ends[1].place - self.ends[0].place
    }

    pub(super) fn fall_m(&self) -> f32 {
        self.ends[0].level_m - self.ends[1].level_m
    }

    /// Its fall over its length.
    pub(super) fn grade(&self, cell_m: f32) -> f32 {
        self.fall_m() / (max(self.chord().length(), MIN_REACH_CELLS) * cell_m)
    }

    /// The same reach where places are `place * scale + shift`.
    pub(super) fn moved(mut self, scale: f32, shift: Vec2) -> Self {
        self.ends.iter_mut().for_each(|end| end.place = end.place * scale + shift);
        self
    }

    /// The curve's derivatives at its ends. They grow with the turn, which keeps a bend round.
    fn tangents(&self) -> [Vec2; 2] {
        let chord = self.chord();
        let length = chord.length();
        self.ends.map(|end| end.heading * (2.0 * length - max(end.heading.dot(chord), 0.0)))
    }

    /// The node a share `t` of the way downstream.
    pub(super) fn at(&self, t: f32) -> Node {
        let ([from, to], [start, end], chord, s) = (self.ends, self.tangents(), self.chord(), 1.0 - t);
        let place = from.place + chord * (t * t * (3.0 - 2.0 * t)) + start * (t * s * s) - end * (t * t * s);
        let derivative = chord * (6.0 * t * s) + start * (s * (1.0 - 3.0 * t)) + end * (t * (3.0 * t - 2.0));
        Node {
            place,
            heading: derivative.normalize_or(from.heading),
            level_m: max(lerp(from.level_m, to.level_m, t), to.level_m),
            area_km2: lerp(from.area_km2, to.area_km2, t),
            water_km2: lerp(from.water_km2, to.water_km2, t),
            floor_m: lerp(from.floor_m, to.floor_m, t),
            girth: lerp(from.girth, to.girth, t),
        }
    }

    /// Adds it to a list, in pieces if it is over [`MAX_REACH_CELLS`].
    pub(super) fn push_onto(self, reaches: &mut Vec<Self>, cell_m: f32) {
        if self.chord().length() > MAX_REACH_CELLS {
            self.halves(Vec2::ZERO, f32::MAX, cell_m)
                .into_iter()
                .for_each(|half| half.push_onto(reaches, cell_m));
        } else {
            reaches.push(self);
        }
    }

    /// Its two halves, with the midpoint moved by `aside` cells and no higher than `highest_m`.
    pub(super) fn halves(&self, aside: Vec2, highest_m: f32, cell_m: f32) -> [Self; 2] {
        let (seed, mut middle, [from, to]) = (u64::from(self.id), self.at(0.5), self.ends);
        let half_m = max(0.5 * self.chord().length() * cell_m, f32::EPSILON);
        let part_m = half_m * (1.0 + 2.0 * LEVEL_SCATTER * signed_random(seed, 1));
        let mouth_above = self.mouth.moved_upstream(half_m);
        let half_widths = half_m / half_width_m(from.area_km2);
        let scatter = GIRTH_SCATTER * smoothstep_over(GIRTH_HALF_WIDTHS, half_widths);
        middle.girth = lerp(middle.girth, 1.0, scatter) * (1.0 + scatter * signed_random(seed, 4));
        middle.place += aside;
        middle.level_m =
            min(to.level_m + self.mouth.rise_m(part_m, 2.0 * half_m, self.fall_m()), from.level_m);
        let most_fall_m = max(MAX_GRADE * half_m, (0.5 + LEVEL_SCATTER) * self.fall_m());
        middle.level_m = max(min(middle.level_m, highest_m), from.level_m - most_fall_m);
        middle.floor_m = max(middle.floor_m, mouth_above.floor_m());
        let half = |ends: [Node; 2], mouth: Mouth, purpose: u64| Self {
            ends,
            mouth,
            id: derive_seed(seed, purpose) as u32,
            is_lake: self.is_lake || mouth.is_drowned(&ends),
            is_held: self.is_held,
        };
        [half([from, middle], mouth_above, 2), half([middle, to], self.mouth, 3)]
    }
}

/// Puts the largest first, so that a request can leave out those too small to show.
pub(super) fn sort_by_water(reaches: &mut [Reach]) {
    reaches.sort_by_cached_key(|reach| std::cmp::Reverse(reach.ends[0].water_km2.to_bits()));
}
