//! Fixed-point positions, seeds, and integer hashes of lattice points for endless and for wrapping worlds.

use crate::world::{WrapMode, WrapSettings};

/// Positions are fixed-point numbers with 16 fractional bits.
pub(super) const STEPS_PER_METRE: f64 = 65536.0;

/// The nearest fixed-point position.
pub(crate) fn to_fixed(metres: f64) -> i64 {
    let steps = metres * STEPS_PER_METRE + 0.5;
    // `floor` is a library call on baseline x86, and this runs for every row and column.
    let toward_zero = steps as i64;
    toward_zero.saturating_sub(i64::from(toward_zero as f64 > steps))
}

/// An unrelated seed for each purpose (the SplitMix64 finaliser).
pub(crate) fn derive_seed(seed: u64, purpose: u64) -> u64 {
    let mut bits = seed.wrapping_add(purpose.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// 64 random bits for a cell of any lattice.
pub(crate) fn hash_cell(seed: u64, i: i64, j: i64) -> u64 {
    derive_seed(derive_seed(seed, i.cast_unsigned()), j.cast_unsigned())
}

/// Random bits as a number from 0 up to 1.
pub(crate) fn unit_interval(bits: u64) -> f64 {
    (bits >> 11) as f64 / (1_u64 << 53) as f64
}

/// How a world repeats.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Wrap {
    /// Along x and z, in fixed-point steps.
    periods: [Option<i64>; 2],
}

impl Wrap {
    pub(crate) fn new(settings: &WrapSettings) -> Self {
        let period = Some(to_fixed(settings.period));
        let periods = match settings.mode {
            WrapMode::None => [None, None],
            WrapMode::EastWest => [period, None],
            WrapMode::Both => [period, period],
        };
        Self { periods }
    }

    /// The period along x (axis 0) or z (axis 1), in metres.
    pub(crate) fn period(&self, axis: usize) -> Option<f64> {
        self.periods[axis].map(|steps| steps as f64 / STEPS_PER_METRE)
    }

    /// [`Self::reduce`], in fixed point.
    pub(super) fn reduce_fixed(&self, axis: usize, metres: f64) -> i64 {
        let steps = to_fixed(metres);
        self.periods[axis].map_or(steps, |period| (steps + period / 2).rem_euclid(period) - period / 2)
    }

    /// The same place within half a period of zero.
    pub(crate) fn reduce(&self, axis: usize, metres: f64) -> f64 {
        self.reduce_fixed(axis, metres) as f64 / STEPS_PER_METRE
    }
}

/// Gives each lattice point 32 bits, of which the high ones are the most random.
pub(super) trait Lattice: Copy {
    fn hash(self, i: i32, j: i32) -> u32;
}

/// Uses all 32 bits of each coordinate, where a permutation table would repeat after 256 cells.
#[derive(Clone, Copy, Debug)]
pub(super) struct Endless(pub(super) u32);

impl Lattice for Endless {
    #[inline(always)]
    fn hash(self, i: i32, j: i32) -> u32 {
        let column = i.cast_unsigned().wrapping_mul(0x9e37_79b1);
        let row = j.cast_unsigned().wrapping_mul(0x85eb_ca77).wrapping_add(self.0);
        // The xor-shifts move the well-mixed high bits down, from where the multiplication spreads them.
        // Squaring, unlike a constant factor, leaves no correlation between points a fixed step apart.
        let mixed = (column ^ (column >> 15)) ^ (row ^ (row >> 17));
        mixed.wrapping_mul(mixed)
    }
}

/// A periodic lattice, in which one period east, and perhaps one south, is a whole number of cells.
/// Those steps need not follow the lattice's axes, so wrapping octaves keep their rotation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Repeating {
    inner: Endless,
    /// The cells crossed by one period east and one period south.
    steps: [[i32; 2]; 2],
    /// The inverse of `steps`, which turns a point into its count of periods east and south.
    inverse: [[f64; 2]; 2],
    /// Added before rounding a count, so that no point is a tie. It is less than any two counts differ by.
    nudge: f64,
}

impl Repeating {
    pub(super) fn new(inner: Endless, steps: [[f64; 2]; 2], wraps_south: bool) -> Self {
        let [east, south] = steps;
        let determinant = east[0] * south[1] - east[1] * south[0];
        let per_south = if wraps_south { [-east[1] / determinant, east[0] / determinant] } else { [0.0; 2] };
        Self {
            inner,
            steps: steps.map(|step| step.map(|cells| cells as i32)),
            inverse: [[south[1] / determinant, -south[0] / determinant], per_south],
            nudge: 0.25 / determinant.abs(),
        }
    }
}

impl Lattice for Repeating {
    #[inline(always)]
    fn hash(self, i: i32, j: i32) -> u32 {
        // Adding 1.5 * 2^52 leaves the nearest whole number in the low bits.
        let periods = |[a, b]: [f64; 2]| {
            (a * f64::from(i) + b * f64::from(j) + self.nudge + 6_755_399_441_055_744.0).to_bits() as i32
        };
        let (east, south) = (periods(self.inverse[0]), periods(self.inverse[1]));
        let back = |axis: usize| {
            east.wrapping_mul(self.steps[0][axis]).wrapping_add(south.wrapping_mul(self.steps[1][axis]))
        };
        self.inner.hash(i.wrapping_sub(back(0)), j.wrapping_sub(back(1)))
    }
}
