//! Quintic Hermite interpolation of a mip, with slopes and curvatures from five-point differences.
//!
//! It passes through the samples. Its curvature is continuous, unlike a bicubic's, so light shows no lattice.

use super::pyramid::Mip;

const TAPS: usize = 6;
/// The tap at or just before the place.
const OWN_TAP: usize = 2;
const SLOPE_STENCIL: [f64; 5] = [1.0 / 12.0, -8.0 / 12.0, 0.0, 8.0 / 12.0, -1.0 / 12.0];
const CURVATURE_STENCIL: [f64; 5] = [-1.0 / 12.0, 16.0 / 12.0, -30.0 / 12.0, 16.0 / 12.0, -1.0 / 12.0];
/// Grids round their places to 2⁻¹⁶ m. A place this near to a sample is taken to be on it.
const SNAP_M: f64 = 1.0 / 65_536.0;

/// The samples along one axis that a place reads. Beyond an edge, they repeat the last one.
struct Taps {
    indices: [usize; TAPS],
    weights: [f64; TAPS],
}

impl Taps {
    /// `offset_m` is counted from the first sample.
    fn new(mip: &Mip, axis: usize, offset_m: f64) -> Self {
        let (cell_m, last) = (mip.cell_m[axis], mip.raster.size()[axis] - 1);
        // Counted from `TAPS` samples before the first, so that it is never negative.
        let position = (offset_m / cell_m + TAPS as f64).max(0.0).min((last + 2 * TAPS) as f64);
        let own = (position + SNAP_M / cell_m) as usize;
        let fraction = position - own as f64;
        let fraction = if fraction * cell_m < SNAP_M { 0.0 } else { fraction };

        let mut weights = [0.0; TAPS];
        for (end, t, direction) in [(0, fraction, 1.0), (1, 1.0 - fraction, -1.0)] {
            let falloff = (1.0 - t) * (1.0 - t) * (1.0 - t);
            let (slope, curvature) = (direction * falloff * t * (1.0 + 3.0 * t), 0.5 * falloff * t * t);
            weights[OWN_TAP + end] += falloff * (1.0 + t * (3.0 + 6.0 * t));
            for tap in 0..SLOPE_STENCIL.len() {
                weights[end + tap] += slope * SLOPE_STENCIL[tap] + curvature * CURVATURE_STENCIL[tap];
            }
        }
        let mut indices = [0; TAPS];
        for (tap, index) in indices.iter_mut().enumerate() {
            *index = (own + tap).saturating_sub(TAPS + OWN_TAP).min(last);
        }
        Self { indices, weights }
    }

    /// Summed as differences from one tap, so that level ground stays exactly level.
    #[inline(always)]
    fn interpolate(&self, value: impl Fn(usize) -> f64) -> f64 {
        let (own, mut sum) = (value(OWN_TAP), 0.0);
        for tap in (0..TAPS).filter(|&tap| tap != OWN_TAP) {
            sum += self.weights[tap] * (value(tap) - own);
        }
        own + sum
    }

    #[inline(always)]
    fn along(&self, row: &[f32], read: impl Fn(f32) -> f32) -> f64 {
        self.interpolate(|tap| read(row[self.indices[tap]]).into())
    }
}

impl Mip {
    /// The value at `[east, south]` metres from the first sample.
    pub(super) fn value_at(&self, offset_m: [f64; 2]) -> f64 {
        let (across, down) = (Taps::new(self, 0, offset_m[0]), Taps::new(self, 1, offset_m[1]));
        down.interpolate(|tap| across.along(self.raster.row(down.indices[tap]), std::convert::identity))
    }

    /// The bits of [`Self::value_at`] for every pair of offsets, by rows. Stored values go through `read`.
    pub(super) fn values(
        &self,
        [east_m, south_m]: [&[f64]; 2],
        read: impl Fn(f32) -> f32 + Copy,
    ) -> Vec<f64> {
        let columns: Vec<_> = east_m.iter().map(|&offset_m| Taps::new(self, 0, offset_m)).collect();
        // Rows of the mip that have been interpolated across. Row `n` is kept in slot `n % TAPS`.
        let mut slots: [(Option<usize>, Vec<f64>); TAPS] = Default::default();
        let mut values = Vec::with_capacity(east_m.len() * south_m.len());
        for &offset_m in south_m {
            let down = Taps::new(self, 1, offset_m);
            for row in down.indices {
                let (held, across) = &mut slots[row % TAPS];
                if held.replace(row) != Some(row) {
                    across.clear();
                    across.extend(columns.iter().map(|taps| taps.along(self.raster.row(row), read)));
                }
            }
            let rows = down.indices.map(|row| &slots[row % TAPS].1[..columns.len()]);
            values.extend((0..columns.len()).map(|column| down.interpolate(|tap| rows[tap][column])));
        }
        values
    }
}
