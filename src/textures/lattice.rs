//! Gradient (Perlin) noise and Worley noise that tile over the unit square.

use glam::{IVec2, Vec2, Vec4};

use super::rng::Rng;

/// How far a Worley point may lie from the middle of its cell, in cells.
const WORLEY_JITTER: f32 = 0.48;

/// Random values on a square lattice that wraps.
pub(super) struct Lattice {
    counts: IVec2,
    values: Vec<Vec4>,
}

impl Lattice {
    pub fn new(counts: IVec2, rng: &mut Rng) -> Self {
        let values =
            (0..counts.element_product()).map(|_| Vec4::from_array([(); 4].map(|()| rng.signed(1.0))));
        Self { counts, values: values.collect() }
    }

    /// `cell` is at most one lattice outside this one.
    fn at(&self, cell: IVec2) -> Vec4 {
        let wrap =
            |index: i32, count: i32| index + count * (i32::from(index < 0) - i32::from(index >= count));
        self.values[(wrap(cell.y, self.counts.y) * self.counts.x + wrap(cell.x, self.counts.x)) as usize]
    }

    /// A slice of 3D noise off the lattice's plane, so that it is not 0 at every lattice point.
    pub fn gradient_noise(&self, uv: Vec2) -> f32 {
        let point = uv * self.counts.as_vec2();
        let cell = point.as_ivec2();
        let share = point - cell.as_vec2();
        let corner = |offset: IVec2| {
            self.at(cell + offset)
                .truncate()
                .extend(0.0)
                .dot((share - offset.as_vec2()).extend(0.25).extend(0.0))
        };
        let ease = share * share * share * (share * (share * 6.0 - 15.0) + 10.0);
        let row = |y: i32| corner(IVec2::new(0, y)) * (1.0 - ease.x) + corner(IVec2::new(1, y)) * ease.x;
        row(0) * (1.0 - ease.y) + row(1) * ease.y
    }

    pub fn worley(&self, uv: Vec2) -> WorleySample {
        let point = (uv + 1.0) * self.counts.as_vec2();
        let cell = point.as_ivec2();
        let (mut best, mut second) = ((f32::MAX, Vec2::ZERO, Vec4::ZERO), f32::MAX);
        for offset in (0..9).map(|index| IVec2::new(index % 3 - 1, index / 3 - 1)) {
            let values = self.at(cell + offset - self.counts);
            let away =
                point - (cell + offset).as_vec2() - 0.5 - Vec2::new(values.x, values.y) * WORLEY_JITTER;
            let distance = away.length_squared();
            second = second.min(distance.max(best.0));
            if distance < best.0 {
                best = (distance, away, values);
            }
        }
        WorleySample { offset: best.1, border_distance: second.sqrt() - best.0.sqrt(), values: best.2 }
    }
}

/// The feature point that is nearest to a place.
pub(super) struct WorleySample {
    /// From the point to the place, in cells.
    pub offset: Vec2,
    /// F2 - F1: how much further the next point is. It is 0 on a border between cells.
    pub border_distance: f32,
    /// The point's random values, from -1 to 1.
    pub values: Vec4,
}
