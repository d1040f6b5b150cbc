//! The noise bases: Perlin gradient noise, simplex noise, value noise and Worley (cellular) noise.
//!
//! Each gives one sample, from -1 to 1, at fraction `(u, v)` of lattice cell `(i, j)`. With `d` the offset
//! from a lattice point and `g` its random gradient:
//!
//! ```text
//! Perlin   g · d at the 4 corners, blended by the quintic 6t⁵ - 15t⁴ + 10t³
//! simplex  the sum over the 3 corners of max(0.5 - |d|², 0)⁴ * (g · d)
//! value    a random height at the 4 corners, blended by a line, a half cosine or the quintic
//! Worley   F1, the distance to the nearest of one random point in each cell
//! ```

use super::{
    lattice::Lattice,
    math::{lerp, max, min, quintic},
};
use crate::world::Basis;

pub(super) trait Kernel {
    fn sample(lattice: impl Lattice, i: i32, j: i32, u: f32, v: f32) -> f32;
}

/// The skew factor of 2D simplex noise: `(√3 - 1) / 2`.
pub(super) const SKEW: f64 = 0.366_025_403_784_438_6;
/// The unskew factor: `(3 - √3) / 6`.
const UNSKEW: f32 = 0.211_324_87;
/// Brings simplex noise to about ±1.
const SIMPLEX_GAIN: f32 = 90.0;
/// tan 22.5°, which puts the eight simplex gradients half way between the axes and the diagonals.
const SIMPLEX_GRADIENT_TAN: f32 = 0.414;
/// The mean of F1, in cells, which is taken off to centre the noise.
const WORLEY_MEAN: f32 = 0.428;
const WORLEY_GAIN: f32 = 2.2;

impl Basis {
    /// The mean of the noise's absolute value, which stands in for a folded octave that is faded out.
    pub(super) fn mean_magnitude(self) -> f32 {
        match self {
            Self::Perlin => 0.35,
            Self::Simplex => 0.47,
            Self::ValueLinear => 0.32,
            Self::ValueCosine => 0.36,
            Self::ValueQuintic => 0.38,
            Self::Worley => 0.34,
        }
    }
}

/// Negates `value` if the top bit of `hash` is set.
#[inline(always)]
pub(super) fn flip_sign(value: f32, hash: u32) -> f32 {
    f32::from_bits(value.to_bits() ^ (hash & 0x8000_0000))
}

#[inline(always)]
fn corner(lattice: impl Lattice, i: i32, j: i32, east: i32, south: i32) -> u32 {
    lattice.hash(i.wrapping_add(east), j.wrapping_add(south))
}

/// The `noise` crate's `perlin_2d`, in `f32`.
pub(super) struct Perlin;

impl Perlin {
    /// The signs of the gradients, east and south, in the top bits. The corners are north-west,
    /// south-west, north-east and south-east.
    #[inline(always)]
    pub(super) fn corners(lattice: impl Lattice, i: i32, j: i32) -> [[u32; 2]; 4] {
        let signs = |hash: u32| [hash, hash << 1];
        [
            signs(corner(lattice, i, j, 0, 0)),
            signs(corner(lattice, i, j, 0, 1)),
            signs(corner(lattice, i, j, 1, 0)),
            signs(corner(lattice, i, j, 1, 1)),
        ]
    }

    /// The noise inside a cell, from its [`Self::corners`].
    #[inline(always)]
    pub(super) fn interpolate([a, b, c, d]: [[u32; 2]; 4], u: f32, v: f32) -> f32 {
        let dot = |[east, south]: [u32; 2], u: f32, v: f32| flip_sign(u, east) + flip_sign(v, south);
        let (across, down) = (quintic(u), quintic(v));
        let west = lerp(dot(a, u, v), dot(b, u, v - 1.0), down);
        let east = lerp(dot(c, u - 1.0, v), dot(d, u - 1.0, v - 1.0), down);
        min(max(lerp(west, east, across) * std::f32::consts::SQRT_2, -1.0), 1.0)
    }
}

impl Kernel for Perlin {
    #[inline(always)]
    fn sample(lattice: impl Lattice, i: i32, j: i32, u: f32, v: f32) -> f32 {
        Self::interpolate(Self::corners(lattice, i, j), u, v)
    }
}

pub(super) struct Simplex;

impl Kernel for Simplex {
    #[inline(always)]
    fn sample(lattice: impl Lattice, i: i32, j: i32, u: f32, v: f32) -> f32 {
        let middle = i32::from(u > v);
        let sum = simplex_corner(corner(lattice, i, j, 0, 0), u, v)
            + simplex_corner(
                corner(lattice, i, j, middle, 1 - middle),
                u - middle as f32,
                v - (1 - middle) as f32,
            )
            + simplex_corner(corner(lattice, i, j, 1, 1), u - 1.0, v - 1.0);
        sum * SIMPLEX_GAIN
    }
}

#[inline(always)]
fn simplex_corner(hash: u32, u: f32, v: f32) -> f32 {
    let (x, y) = (u - (u + v) * UNSKEW, v - (u + v) * UNSKEW);
    let (long, short) = if hash & (1 << 29) == 0 { (x, y) } else { (y, x) };
    let falloff = max(0.5 - x * x - y * y, 0.0);
    (falloff * falloff)
        * (falloff * falloff)
        * (flip_sign(long, hash) + flip_sign(short, hash << 1) * SIMPLEX_GRADIENT_TAN)
}

/// Value noise. `CURVE` is the degree of its interpolation: 1 for linear, 5 for quintic, and 0 for cosine.
pub(super) struct ValueNoise<const CURVE: u8>;

impl<const CURVE: u8> Kernel for ValueNoise<CURVE> {
    #[inline(always)]
    fn sample(lattice: impl Lattice, i: i32, j: i32, u: f32, v: f32) -> f32 {
        // The top 24 bits, as a number from -1 to 1.
        let height = |hash: u32| (hash.cast_signed() >> 8) as f32 / 8_388_608.0;
        let fade = |t: f32| match CURVE {
            1 => t,
            5 => quintic(t),
            _ => half_cosine(t),
        };
        let (across, down) = (fade(u), fade(v));
        let north = lerp(height(corner(lattice, i, j, 0, 0)), height(corner(lattice, i, j, 1, 0)), across);
        let south = lerp(height(corner(lattice, i, j, 0, 1)), height(corner(lattice, i, j, 1, 1)), across);
        lerp(north, south, down)
    }
}

/// `(1 - cos(πt)) / 2`, by the Taylor series about the middle.
#[inline(always)]
pub(super) fn half_cosine(t: f32) -> f32 {
    let x = (t - 0.5) * std::f32::consts::PI;
    let x2 = x * x;
    let tail = 1.0 / 120.0 + x2 * (-1.0 / 5040.0 + x2 * (1.0 / 362_880.0 - x2 * (1.0 / 39_916_800.0)));
    0.5 + 0.5 * x * (1.0 + x2 * (-1.0 / 6.0 + x2 * tail))
}

pub(super) struct Worley;

impl Kernel for Worley {
    #[inline(always)]
    fn sample(lattice: impl Lattice, i: i32, j: i32, u: f32, v: f32) -> f32 {
        let north = worley_row(lattice, i, j.wrapping_sub(1), u, v + 1.0);
        let south = worley_row(lattice, i, j.wrapping_add(1), u, v - 1.0);
        let nearest = min(min(north, south), worley_row(lattice, i, j, u, v));
        // Capped at a distance below which no point outside the nine cells can be the nearest.
        min((nearest.sqrt() - WORLEY_MEAN) * WORLEY_GAIN, 1.0)
    }
}

/// The least squared distance to the points of three cells in a row.
#[inline(always)]
fn worley_row(lattice: impl Lattice, i: i32, j: i32, u: f32, v: f32) -> f32 {
    // Each coordinate of a cell's point is ten bits of its hash.
    let squared = |hash: u32, u: f32| {
        let x = (hash >> 22).cast_signed() as f32 / 1024.0 - u;
        let y = ((hash >> 12) & 1023).cast_signed() as f32 / 1024.0 - v;
        x * x + y * y
    };
    let sides =
        min(squared(corner(lattice, i, j, -1, 0), u + 1.0), squared(corner(lattice, i, j, 1, 0), u - 1.0));
    min(sides, squared(corner(lattice, i, j, 0, 0), u))
}
