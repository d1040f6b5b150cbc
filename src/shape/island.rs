//! Island masks: noise `e` is blended toward a falloff from the middle of one island, or of many.
//!
//! ```text
//! e' = lerp(e, 1 - distance, mix)        distance runs from 0 in the middle to 1 at sea
//! ```

use crate::{
    noise::{
        Grid, Wrap, derive_seed, hash_cell,
        math::{lerp, min, smoothstep_over},
        unit_interval,
    },
    world::{IslandSettings, IslandShape},
};

/// An archipelago has one island in each square of this many radii.
const SPACING_RADII: f64 = 2.2;
/// The radius of an archipelago's island is `MIN + random * SPREAD`, in multiples of `island.radius`.
const MIN_RADIUS: f64 = 0.45;
const RADIUS_SPREAD: f64 = 0.65;
/// A wrapping world is at least this many radii across, so that an island ends before its own copy.
const MIN_PERIOD_RADII: f64 = 2.4;
/// Over these distances the land is drawn under water, so that the sea beyond is open at any mix.
const SINKING_DISTANCES: [f32; 2] = [0.7, 1.0];
/// The sea bed there is `BASE + RELIEF * e`, as a share of the shore's noise value.
const SEA_BED_BASE: f32 = 0.35;
const SEA_BED_RELIEF: f32 = 0.5;

#[derive(Debug)]
pub(super) struct Island {
    shape: IslandShape,
    radius_m: f64,
    mix: f32,
    /// The noise value of the coast.
    shore: f32,
    seed: u64,
    wrap: Wrap,
}

impl Island {
    pub(super) fn new(settings: &IslandSettings, shore: f32, seed: u64, wrap: Wrap) -> Option<Self> {
        let radius_m =
            wrap.period(0).map_or(settings.radius, |period| settings.radius.min(period / MIN_PERIOD_RADII));
        let island = Self { shape: settings.shape, radius_m, mix: settings.mix as f32, shore, seed, wrap };
        (settings.shape != IslandShape::None).then_some(island)
    }

    pub(super) fn apply(&self, grid: &Grid, values: &mut [f32]) {
        let columns: Vec<f64> = (0..grid.width()).map(|i| self.wrap.reduce(0, grid.x(i))).collect();
        let mut neighbours = Neighbours::default();
        for (j, row) in values.chunks_exact_mut(grid.width().max(1)).enumerate() {
            let z = self.wrap.reduce(1, grid.z(j));
            for (value, &x) in row.iter_mut().zip(&columns) {
                let distance = match self.shape {
                    IslandShape::Archipelago => self.archipelago_distance([x, z], &mut neighbours),
                    _ => self.lone_distance((x / self.radius_m) as f32, (z / self.radius_m) as f32),
                };
                let shaped = lerp(*value, 1.0 - distance, self.mix);
                let sea_bed = min(shaped, self.shore * (SEA_BED_BASE + SEA_BED_RELIEF * shaped));
                *value = lerp(shaped, sea_bed, smoothstep_over(SINKING_DISTANCES, distance));
            }
        }
    }

    /// From 0 in the middle to 1 at sea, for a position in radii.
    fn lone_distance(&self, x: f32, z: f32) -> f32 {
        let (xx, zz) = (min(x * x, 2.0), min(z * z, 2.0));
        match self.shape {
            IslandShape::Square => 1.0 - (1.0 - min(xx, 1.0)) * (1.0 - min(zz, 1.0)),
            IslandShape::Mountain => {
                let nearness = 1.0 - min((xx + zz).sqrt(), 1.0);
                1.0 - nearness * nearness
            }
            _ => round_distance(xx + zz),
        }
    }

    fn archipelago_distance(&self, position: [f64; 2], neighbours: &mut Neighbours) -> f32 {
        let wanted = SPACING_RADII * self.radius_m;
        let spacing =
            self.wrap.period(0).map_or(wanted, |period| period / (period / wanted).round().max(1.0));
        let squares = position.map(|metres| metres / spacing);
        let square = squares.map(|along| along.floor() as i64);
        if neighbours.square != Some(square) {
            *neighbours = self.neighbours(square, spacing);
        }
        let [x, z] = [0, 1].map(|axis| (squares[axis] - square[axis] as f64) as f32);
        // The distances are multiplied, because their minimum would leave a crease where islands touch.
        let distances = neighbours.islands.map(|[island_x, island_z, per_radius]| {
            round_distance(
                ((x - island_x) * (x - island_x) + (z - island_z) * (z - island_z)) * per_radius * per_radius,
            )
        });
        distances.iter().product()
    }

    fn neighbours(&self, square: [i64; 2], spacing: f64) -> Neighbours {
        let islands = std::array::from_fn(|index| {
            let step = [index as i64 % 3 - 1, index as i64 / 3 - 1];
            let [i, j] = [0, 1].map(|axis| {
                let along = square[axis] + step[axis];
                self.wrap
                    .period(axis)
                    .map_or(along, |period| along.rem_euclid((period / spacing).round() as i64))
            });
            let random = |purpose: u64| unit_interval(derive_seed(hash_cell(self.seed, i, j), purpose));
            let radius = (MIN_RADIUS + RADIUS_SPREAD * random(2)) / SPACING_RADII;
            [step[0] as f64 + random(0), step[1] as f64 + random(1), 1.0 / radius].map(|value| value as f32)
        });
        Neighbours { square: Some(square), islands }
    }
}

fn round_distance(radii_squared: f32) -> f32 {
    min(radii_squared * std::f32::consts::FRAC_1_SQRT_2, 1.0)
}

/// The nine islands that can reach one square: x, z and one over the radius, in squares.
#[derive(Default)]
struct Neighbours {
    square: Option<[i64; 2]>,
    islands: [[f32; 3]; 9],
}
