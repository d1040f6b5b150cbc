//! 3D Perlin noise, one horizontal plane of samples at a time.
//!
//! The lattice is turned about the vertical only. Down any column the noise is then a blend of two
//! linear functions of height, which change only where the column enters another lattice cell. So the
//! hashing is done once for many planes. With `t` the fraction of the way up the cell:
//!
//! ```text
//! noise = lerp(below.value + below.rate * t, above.value + above.rate * (t - 1), quintic(t))
//! ```

use super::{
    basis::flip_sign,
    grid::Grid,
    lattice::{Lattice, Wrap, derive_seed, to_fixed, unit_interval},
    math::{lerp, max, min, quintic},
    octave::{Axes, Frequency, LANES, Octave, PhaseTables},
    simd::vectorised,
};
use crate::world::Basis;

/// The `noise` crate's `perlin_3d`, from -1 to 1.
#[derive(Clone, Debug)]
pub(crate) struct Perlin3 {
    pub(super) octave: Octave,
    /// In metres.
    pub(super) vertical_wavelength: f64,
    /// In 2⁻³² cells.
    pub(super) vertical_offset: u64,
    wrap: Wrap,
}

/// What one horizontal layer of lattice points gives each column: a value, and its rate with height.
struct LatticeLayer {
    index: i32,
    value: Vec<f32>,
    rate: Vec<f32>,
}

/// The noise over one grid, which is quickest when asked for rising heights.
pub(crate) struct Planes<'a> {
    noise: &'a Perlin3,
    tables: PhaseTables,
    width: usize,
    layers: Vec<LatticeLayer>,
}

impl Perlin3 {
    /// Wavelengths are in metres.
    pub(crate) fn new(wavelength: f64, vertical_wavelength: f64, seed: u64, wrap: Wrap) -> Self {
        let angle = unit_interval(derive_seed(seed, 3)) * std::f64::consts::TAU;
        let octave = Octave::new(Basis::Perlin, seed, wavelength, angle, wrap);
        Self { octave, vertical_wavelength, vertical_offset: derive_seed(seed, 4) >> 24, wrap }
    }

    pub(crate) fn over(&self, grid: &Grid) -> Planes<'_> {
        let tables = self.octave.phase_tables(&Axes::new(grid, self.wrap));
        Planes { noise: self, tables, width: grid.width(), layers: Vec::new() }
    }
}

impl Planes<'_> {
    /// Adds `weight` times the noise at height `y`, in metres, to each sample of the grid.
    pub(crate) fn add(&mut self, y: f64, weight: f32, out: &mut [f32]) {
        let noise = self.noise;
        let (index, up) =
            Frequency::new(1.0 / noise.vertical_wavelength).phase(to_fixed(y), noise.vertical_offset);
        let layers = [index, index.wrapping_add(1)].map(|wanted| {
            let kept = self.layers.iter().position(|layer| layer.index == wanted);
            kept.map(|place| self.layers.swap_remove(place)).unwrap_or_else(|| match noise.octave.repeating {
                Some(lattice) => vectorised!(self.layer(lattice, wanted)),
                None => vectorised!(self.layer(noise.octave.endless, wanted)),
            })
        });
        vectorised!(blend(&layers, up, weight, out));
        self.layers = layers.into();
    }

    #[inline(always)]
    fn layer(&self, lattice: impl Lattice, index: i32) -> LatticeLayer {
        let count = self.width * self.tables.rows.len();
        // Each row's last block spills into the next row, which then overwrites it.
        let (mut value, mut rate) = (vec![0.0; count + LANES], vec![0.0; count + LANES]);
        for (row, &[row_u, row_v]) in self.tables.rows.iter().enumerate() {
            for (block, &[column_u, column_v]) in self.tables.columns.iter().enumerate() {
                let (mut values, mut rates) = ([0.0; LANES], [0.0; LANES]);
                for lane in 0..LANES {
                    let ((i, u), (j, v)) = (column_u.plus(lane, row_u), column_v.plus(lane, row_v));
                    let (east, south) = (i.wrapping_add(1), j.wrapping_add(1));
                    let a = gradient(hash(lattice, i, index, j), u, v);
                    let b = gradient(hash(lattice, east, index, j), u - 1.0, v);
                    let c = gradient(hash(lattice, i, index, south), u, v - 1.0);
                    let d = gradient(hash(lattice, east, index, south), u - 1.0, v - 1.0);
                    let (across, down) = (quintic(u), quintic(v));
                    values[lane] = lerp(lerp(a.0, b.0, across), lerp(c.0, d.0, across), down);
                    rates[lane] = lerp(lerp(a.1, b.1, across), lerp(c.1, d.1, across), down);
                }
                let start = row * self.width + block * LANES;
                value[start..start + LANES].copy_from_slice(&values);
                rate[start..start + LANES].copy_from_slice(&rates);
            }
        }
        LatticeLayer { index, value, rate }
    }
}

#[inline(always)]
pub(super) fn hash(lattice: impl Lattice, i: i32, layer: i32, j: i32) -> u32 {
    let bits = lattice.hash(i, j) ^ layer.cast_unsigned().wrapping_mul(0xc2b2_ae3d);
    (bits ^ (bits >> 16)).wrapping_mul(0x7feb_352d)
}

/// One of Perlin's sixteen gradients, chosen by the top four bits: its horizontal part dotted with
/// `(u, v)`, and its vertical part.
#[inline(always)]
fn gradient(hash: u32, u: f32, v: f32) -> (f32, f32) {
    let code = hash >> 28;
    // 12 to 15 repeat 0, 1, 9 and 11.
    let repeated = if code < 14 { code & 1 } else { 9 + 2 * (code & 1) };
    let code = if code < 12 { code } else { repeated };
    let (first, second) = (code << 31, code << 30);
    let east = if code < 8 { flip_sign(u, first) } else { 0.0 };
    let south = if code < 4 { 0.0 } else { flip_sign(v, second) };
    let tilted = if code < 8 { 0.0 } else { flip_sign(1.0, first) };
    (east + south, if code < 4 { flip_sign(1.0, second) } else { tilted })
}

#[inline(always)]
fn blend([below, above]: &[LatticeLayer; 2], up: f32, weight: f32, out: &mut [f32]) {
    /// 2 / √3, which brings the noise to ±1.
    const SCALE: f32 = 1.154_700_5;
    let (share, count) = (quintic(up), out.len());
    let [low, low_rate, high, high_rate] =
        [&below.value, &below.rate, &above.value, &above.rate].map(|values| &values[..count]);
    for i in 0..count {
        let noise = lerp(low[i] + low_rate[i] * up, high[i] + high_rate[i] * (up - 1.0), share);
        out[i] += weight * min(max(noise * SCALE, -1.0), 1.0);
    }
}
