//! Where trees, shrubs and boulders stand: jittered-grid (stratified) sampling, thinned by rejection.
//!
//! Each storey is a grid over the whole world, with one candidate in every square. The square's hash gives
//! the candidate a place and a random number, and it grows if that number is below the habitat's chance.
//! So a plant is the same whichever region asks.

use super::{
    habitat::{Habitat, SPACING_M, Storey},
    plant::{Plant, byte},
    stands::Stand,
};
use crate::{
    erosion::Overlay,
    noise::{
        Wrap, derive_seed, hash_cell,
        math::{lerp, max, min},
    },
};

/// The share of its square that a candidate may stand in. The rest keeps neighbours apart.
const JITTER: f64 = 0.75;
/// The least `plants.density` in a drawn forest.
const PLANTED_DENSITY: f32 = 0.8;
/// The seed purpose of the first storey: "plan" in ASCII.
const SEED_PURPOSE: u64 = 0x706c_616e;
/// "stan".
const STAND_SEED_PURPOSE: u64 = 0x7374_616e;
/// 255/256 of a turn, so that the highest byte does not face the same way as the lowest.
const MAX_TURN_DEGREES: f32 = 358.6;

/// One direction of the grid of candidates. In a wrapping world a whole number fits the period.
struct Axis {
    /// In metres.
    spacing: f64,
    squares_per_period: Option<i64>,
}

impl Axis {
    fn new(period: Option<f64>) -> Self {
        let squares = period.map(|period| (period / SPACING_M).round());
        let spacing = period.zip(squares).map_or(SPACING_M, |(period, squares)| period / squares);
        Self { spacing, squares_per_period: squares.map(|squares| squares as i64) }
    }

    /// The squares that touch a span, each with the number that its hash is made from.
    fn squares(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, i64)> {
        let squares = (from / self.spacing).floor() as i64..=(to / self.spacing).floor() as i64;
        squares.map(|square| {
            (square as f64, self.squares_per_period.map_or(square, |count| square.rem_euclid(count)))
        })
    }

    fn place(&self, square: f64, random: f32) -> f64 {
        (square + 0.5 + (f64::from(random) - 0.5) * JITTER) * self.spacing
    }
}

#[derive(Clone, Copy, Default)]
struct Candidate {
    /// The hash of its square.
    bits: u64,
    /// The numbers that it was made from.
    square: [i64; 2],
    /// Its place in the world, in metres, and in the habitat's grid, in cells.
    x: f64,
    z: f64,
    cells: [f64; 2],
    /// The index of the sample to its north-west.
    sample: usize,
}

impl Habitat<'_> {
    /// Adds the plants from the grid's north-west sample up to, but not on, its last row and
    /// column. `share` below 1 keeps only that share of them, for distant views.
    pub(crate) fn scatter(&self, storey: Storey, share: f32, plants: &mut Vec<Plant>) {
        let density = self.world.plants.density as f32 * share;
        if !self.world.has_plants() || share <= 0.0 || self.grid.width() < 2 || self.grid.height() < 2 {
            return;
        }
        let seed = derive_seed(self.world.seed.bits(), SEED_PURPOSE + storey as u64);
        let stand_seed = derive_seed(self.world.seed.bits(), STAND_SEED_PURPOSE);
        let wrap = Wrap::new(&self.world.wrap);
        let (across, down) = (Axis::new(wrap.period(0)), Axis::new(wrap.period(1)));
        let (grid, width) = (self.grid, self.grid.width());
        let [west, north] = grid.origin();
        let (east, south) = (grid.x(width - 1), grid.z(grid.height() - 1));
        // A drawn forest grows even in a world that has no other plants.
        let planted =
            |sample: usize| PLANTED_DENSITY * share * self.relief.overlays.at(Overlay::Planted, sample);
        let chances: Vec<f32> = (0..grid.len())
            .map(|sample| self.chance(storey, sample) * max(density, planted(sample)))
            .collect();
        if chances.iter().all(|&chance| chance <= 0.0) {
            return;
        }
        // For each cell, by its north-west sample: the least chance at its corners.
        let least_chances: Vec<f32> = (chances.windows(2).zip(chances[width..].windows(2)))
            .map(|(upper, lower)| min(min(upper[0], upper[1]), min(lower[0], lower[1])))
            .collect();
        let columns: Vec<_> = across.squares(west, east).collect();
        let per_cell = 1.0 / grid.cell();
        let best_chance = least_chances.iter().copied().fold(0.0, max);
        let random = |bits: u64| f32::from((bits >> 48) as u16) / 65536.0;
        let (mut hopeful, mut growing) =
            (vec![(0.0, 0, 0); columns.len()], vec![Candidate::default(); columns.len()]);
        for (row, row_number) in down.squares(north, south) {
            // Whether one grows is a coin toss, so these loops do not branch on it. The first drops those that
            // would grow nowhere on this grid.
            let (mut hopeful_count, mut count) = (0, 0);
            for &(column, column_number) in &columns {
                let bits = hash_cell(seed, column_number, row_number);
                hopeful[hopeful_count] = (column, column_number, bits);
                hopeful_count += usize::from(random(bits) < best_chance);
            }
            for &(column, column_number, bits) in &hopeful[..hopeful_count] {
                let (x, z) = (across.place(column, byte(bits, 0)), down.place(row, byte(bits, 1)));
                let cells = [(x - west) * per_cell, (z - north) * per_cell];
                let [i, j] = cells.map(|cells| cells as u32 as usize);
                let sample = j.min(grid.height() - 2) * width + i.min(width - 2);
                let is_inside = (x >= west) & (x < east) & (z >= north) & (z < south);
                growing[count] = Candidate { bits, square: [column_number, row_number], x, z, cells, sample };
                count += usize::from(is_inside & (random(bits) < least_chances[sample]));
            }
            plants.extend(
                growing[..count].iter().filter_map(|candidate| self.plant(storey, stand_seed, candidate)),
            );
        }
    }

    /// None on the wall of a terrace.
    #[inline(always)]
    fn plant(&self, storey: Storey, stand_seed: u64, candidate: &Candidate) -> Option<Plant> {
        let &Candidate { bits, square, x, z, cells, sample } = candidate;
        let width = self.grid.width();
        let heights @ [a, b, c, d] =
            [0, 1, width, width + 1].map(|corner| self.relief.height[sample + corner]);
        if self.stepped && heights != [a; 4] {
            return None;
        }
        let [right, below] = cells.map(|cells| (cells - f64::from(cells as u32)) as f32);
        let strength = self.world.plants.stands as f32;
        let stand = (storey == Storey::Trees && strength > 0.0)
            .then(|| Stand::at(stand_seed, square, bits >> 32, strength));
        let like = stand.filter(|stand| stand.claims((byte(bits, 0) * 16.0).fract()));
        let kind = self.kind(storey, sample, byte(bits, 2), like);
        Some(Plant {
            kind,
            x,
            y: lerp(lerp(a, b, right), lerp(c, d, right), below),
            z,
            height_m: self.height_of(kind, sample, byte(bits, 3))
                * self.world.plants.size as f32
                * stand.map_or(1.0, |stand| stand.size(kind)),
            turn_deg: byte(bits, 4) * MAX_TURN_DEGREES,
            tint: byte(bits, 5),
            variant: like.map_or((bits >> 48) as u8, Stand::variant),
        })
    }
}
