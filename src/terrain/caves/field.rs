//! The density field of the caves: an approximate signed distance field (SDF), negative in the air.
//!
//! Shapes are combined by constructive solid geometry: `min` is a union and `max` an intersection.
//!
//! ```text
//! roofed = (upper tunnel ∪ lower tunnel ∪ chamber) + wall noise, ∩ under the roof
//! caves  = (roofed ∪ trench at a mouth ∪ alcove in a cliff) ∩ within `caves.depth` of the ground
//! ```

use super::{columns::Columns, noise::CaveNoise};
use crate::{
    noise::{
        Grid, Planes,
        math::{max, min, smoothstep_over},
        vectorised,
    },
    world::CaveSettings,
};

/// How steeply Perlin noise usually crosses zero, for each wavelength. It turns noise into a distance.
const NOISE_SLOPE: f32 = 1.7;
/// Distances are capped at this, which is farther than any caller looks. Adding it removes a shape.
const FAR_M: f32 = 12.0;
/// The rounding where two caves join, and where a cave meets the ground's surface.
const JOIN_ROUNDING_M: f32 = 5.0;
const LIP_ROUNDING_M: f32 = 3.0;
/// A tunnel's floor is this many times nearer to its middle than its ceiling is.
const FLOOR_FLATTENING: f32 = 1.6;
/// The wavelength of the chambers' noise for turning it into a distance, as a share of the tunnels'.
const CHAMBER_SCALE: f32 = 0.4;
/// A chamber's wall moves in by this many metres for each square metre of distance from a sheet.
const CHAMBER_TAPER_PER_M: f32 = 0.012;
/// Chambers vanish as `caves.threshold` crosses this range.
const NO_CHAMBERS_THRESHOLD: [f32; 2] = [0.9, 1.0];
/// How far a trench's walls lean out for each metre of height.
const TRENCH_FLARE: f32 = 0.3;
/// An alcove opens where its noise is above this.
const ALCOVE_THRESHOLD: f32 = 0.22;
/// Turns the alcoves' noise into a distance, in tunnel radii.
const ALCOVE_SCALE_RADII: f32 = 3.5;
/// How far an alcove's wall moves in for each metre of depth. It outweighs the noise, so that an alcove
/// is widest at the cliff's face.
const ALCOVE_TAPER: f32 = 0.5;
/// The share of the wall noise that alcoves take.
const ALCOVE_ROUGHNESS: f32 = 0.5;
/// The share of a cave's roof that an alcove must leave, so that no thin shell remains.
const ALCOVE_ROOF_SHARE: f32 = 0.8;

/// Evaluates the field on horizontal planes, under some of a patch's samples.
pub(crate) struct Slicer<'a> {
    settings: &'a CaveSettings,
    columns: &'a Columns,
    /// The index in the columns of the first sample.
    first: usize,
    /// The upper and lower tunnels, chambers and alcoves.
    shapes: [Planes<'a>; 4],
    roughness: Vec<(Planes<'a>, f32)>,
    /// Each of `shapes` on the current plane.
    values: [Vec<f32>; 4],
}

impl<'a> Slicer<'a> {
    pub(super) fn new(
        noise: &'a CaveNoise,
        settings: &'a CaveSettings,
        columns: &'a Columns,
        grid: &Grid,
        first: usize,
    ) -> Self {
        Self {
            settings,
            columns,
            first,
            shapes: [&noise.tunnels[0], &noise.tunnels[1], &noise.chambers, &noise.alcoves]
                .map(|noise| noise.over(grid)),
            roughness: noise
                .roughness
                .iter()
                .map(|(noise, amplitude)| (noise.over(grid), *amplitude))
                .collect(),
            values: std::array::from_fn(|_| vec![0.0; grid.len()]),
        }
    }

    /// About how far each sample at height `y` is from a cave, in metres: negative inside one.
    pub(crate) fn cave_distances(&mut self, y: f64, out: &mut [f32]) {
        for (shape, values) in self.shapes.iter_mut().zip(&mut self.values) {
            values.fill(0.0);
            shape.add(y, 1.0, values);
        }
        out.fill(0.0);
        for (octave, amplitude) in &mut self.roughness {
            octave.add(y, *amplitude, out);
        }
        vectorised!(self.combine(y as f32, out));
    }

    /// `out` comes in holding the walls' roughness.
    #[inline(always)]
    fn combine(&self, y: f32, out: &mut [f32]) {
        let (settings, columns, count) = (self.settings, self.columns, out.len());
        let (radius, depth) = (0.5 * settings.tunnel_width as f32, settings.depth as f32);
        let (metres_per_unit, threshold) = (settings.scale as f32 / NOISE_SLOPE, settings.threshold as f32);
        let no_chambers = FAR_M * smoothstep_over(NO_CHAMBERS_THRESHOLD, threshold);
        let [ground, upper, lower, roof, mouth, cliff] = [
            &columns.ground,
            &columns.sheets[0],
            &columns.sheets[1],
            &columns.roof,
            &columns.mouth,
            &columns.cliff,
        ]
        .map(|values| &values[self.first..][..count]);
        let [upper_noise, lower_noise, chambers, alcoves] =
            self.values.each_ref().map(|values| &values[..count]);
        for i in 0..count {
            let overburden = ground[i] - y;
            let tunnels = smooth_min(
                tunnel(upper_noise[i] * metres_per_unit, y - upper[i], radius),
                tunnel(lower_noise[i] * metres_per_unit, y - lower[i], radius),
                JOIN_ROUNDING_M,
            );
            // Chambers shrink away from the sheets, so that tunnels lead to nearly all of them.
            let off_sheet = min((y - upper[i]).abs(), (y - lower[i]).abs());
            let chamber = (threshold - chambers[i]) * CHAMBER_SCALE * metres_per_unit
                + CHAMBER_TAPER_PER_M * off_sheet * off_sheet
                + no_chambers;
            let roofed = max(smooth_min(tunnels, chamber, JOIN_ROUNDING_M) + out[i], roof[i] - overburden);
            let (rise, aside) = (y - upper[i], (upper_noise[i] * metres_per_unit).abs());
            let trench =
                tunnel(max(aside - TRENCH_FLARE * max(rise, 0.0), 0.0), min(rise, 0.0), radius) + out[i];
            // Away from a mouth or a cliff, enough is added to a shape to put it beyond `FAR_M`.
            let cave = min(roofed, max(trench, -0.5 * FAR_M) + (1.0 - mouth[i]) * 1.5 * FAR_M);
            let alcove = (ALCOVE_THRESHOLD - alcoves[i]) * ALCOVE_SCALE_RADII * radius
                + ALCOVE_TAPER * max(overburden, 0.0)
                + ALCOVE_ROUGHNESS * out[i];
            let alcove = max(
                max(alcove, -FAR_M) + (1.0 - cliff[i]) * 2.0 * FAR_M,
                ALCOVE_ROOF_SHARE * roof[i] - roofed,
            );
            out[i] = min(max(min(cave, alcove), overburden - depth), FAR_M);
        }
    }
}

/// The signed distance from rock, given that to a cave and the depth under the ground. All in metres.
#[inline(always)]
pub(crate) fn clearance(to_cave: f32, overburden: f32) -> f32 {
    -smooth_min(to_cave, overburden, LIP_ROUNDING_M)
}

/// The distance from a tunnel that is wider than it is high, and flatter below than above.
#[inline(always)]
fn tunnel(aside: f32, above: f32, radius: f32) -> f32 {
    let above = above * if above < 0.0 { FLOOR_FLATTENING } else { 1.0 };
    (aside * aside + above * above).sqrt() - radius
}

/// The quadratic polynomial smooth minimum, which rounds where the two are within `rounding` metres.
#[inline(always)]
fn smooth_min(a: f32, b: f32, rounding: f32) -> f32 {
    let nearness = max(rounding - (a - b).abs(), 0.0);
    min(a, b) - nearness * nearness * (0.25 / rounding)
}
