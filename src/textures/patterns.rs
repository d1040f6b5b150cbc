//! The tiling detail textures of the ground, water and clouds, which patterns.wgsl samples.
//!
//! Each texel holds a height's gradient (x and y), that height, and an independent noise, all
//! centred on a half. Lattices have prime or unrelated counts of cells, so that they do not line up.

use std::f32::consts::TAU;

use glam::{IVec2, Vec2};
use rayon::prelude::*;

use super::{
    bitmap::Bitmap,
    field::{Field, PATTERN_TEXELS, fbm, field, pack, texel_uv},
    ground_patterns as ground,
    lattice::Lattice,
    rng::Rng,
    washes::washes,
};

/// The layers of the texture array.
#[derive(Clone, Copy)]
pub(crate) enum Pattern {
    Fbm,
    Cellular,
    Waves,
    Rock,
    Crag,
    Gravel,
    Turf,
    Litter,
    Scrub,
    Ripples,
    Cracks,
    Washes,
}

pub(crate) fn patterns() -> Vec<Bitmap> {
    use Pattern::*;
    let make = |pattern| match pattern {
        Fbm => fbm_pattern(),
        Cellular => cellular_pattern(),
        Waves => wave_pattern(),
        Rock => rock_pattern(),
        Crag => ground::crag(),
        Gravel => ground::gravel(),
        Turf => ground::turf(),
        Litter => ground::litter(),
        Scrub => ground::scrub(),
        Ripples => ground::ripples(),
        Cracks => ground::cracks(),
        Washes => washes(),
    };
    [Fbm, Cellular, Waves, Rock, Crag, Gravel, Turf, Litter, Scrub, Ripples, Cracks, Washes]
        .into_par_iter()
        .map(make)
        .collect()
}

fn fbm_pattern() -> Bitmap {
    pack(&fbm(1, &[7, 15, 31, 61, 127, 211], 0.56), &fbm(2, &[5, 11, 23, 47, 97], 0.58))
}

/// Worley domes of two sizes, with a random value for each small one: crowns, stones and puffs of cloud.
fn cellular_pattern() -> Bitmap {
    const CELLS: [i32; 2] = [17, 48];
    const SMALL_DOME_HEIGHT: f32 = 0.55;
    let mut rng = Rng::new(3);
    let [large, small] = CELLS.map(|count| Lattice::new(IVec2::splat(count), &mut rng));
    let dome = |lattice: &Lattice, uv| -lattice.worley(uv).offset.length_squared();
    let domes = field(|uv| dome(&large, uv) + SMALL_DOME_HEIGHT * dome(&small, uv));
    pack(&domes, &field(|uv| small.worley(uv).values.z))
}

/// Voronoi cells as tilted facets, with cracks on their borders. The last channel is the rock's tone.
fn rock_pattern() -> Bitmap {
    /// For each scale of facets, the cells across and down, and its weight.
    const SCALES: [(IVec2, f32); 3] =
        [(IVec2::new(9, 7), 1.0), (IVec2::new(19, 25), 0.42), (IVec2::new(47, 67), 0.16)];
    /// A share of the pattern's side.
    const WARP: f32 = 0.016;
    /// The weight of fBm in the height, and of two others in the tone.
    const ROUGHNESS: f32 = 0.3;
    const STAIN_TONE: f32 = 0.4;
    const GRAIN_TONE: f32 = 0.55;
    /// A facet's mean height, its tilt and its random height. It falls to 0 over `BEVEL_CELLS`.
    const FACET_HEIGHT: f32 = 0.12;
    const FACET_TILT: f32 = 0.8;
    const FACET_HEIGHT_JITTER: f32 = 0.1;
    const BEVEL_CELLS: f32 = 0.25;
    /// A facet's random tone, the shading down its face, and the darkness of a crack.
    const FACET_TONE: f32 = 0.22;
    const FACET_SHADING: f32 = 0.5;
    const CRACK_TONE: f32 = 0.9;
    /// How many of the largest cracks would fit across a cell.
    const CRACK_NARROWNESS: f32 = 14.0;
    /// A border is open as a crack where `noise * gain + bias` is positive.
    const OPENING_GAIN: f32 = 5.0;
    const OPENING_BIAS: f32 = 0.2;
    /// Small facets keep more of their tone than of their height: the weight to this power.
    const TONE_EXPONENT: f32 = 0.3;

    let mut rng = Rng::new(4);
    let scales = SCALES.map(|(counts, weight)| (Lattice::new(counts, &mut rng), weight));
    let (rough, stain) = (fbm(5, &[13, 29, 59, 119, 223], 0.52), fbm(6, &[11, 27, 53], 0.55));
    let grain = fbm(7, &[17, 37, 79, 163, 251], 0.9);
    let (mut heights, mut tones) = (Field::new(), Field::new());
    for index in 0..PATTERN_TEXELS * PATTERN_TEXELS {
        let warped = (texel_uv(index) + Vec2::new(rough[index], stain[index]) * WARP + 1.0).fract();
        let mut height = rough[index] * ROUGHNESS;
        let mut tone = stain[index] * STAIN_TONE + grain[index] * GRAIN_TONE;
        for (scale, (lattice, weight)) in scales.iter().enumerate() {
            let facet = lattice.worley(warped);
            let (offset, values) = (facet.offset, facet.values);
            let tilt = offset.dot(Vec2::new(values.z, values.w));
            let bevel = (facet.border_distance / BEVEL_CELLS).min(1.0);
            height += weight * bevel * (FACET_HEIGHT + FACET_TILT * tilt + FACET_HEIGHT_JITTER * values.x);
            // Each scale reads the noise at another place.
            let noise = stain[(index + scale * 77_777) % stain.len()];
            let opening = (noise * OPENING_GAIN + OPENING_BIAS).clamp(0.0, 1.0);
            let crack = (1.0 - facet.border_distance * weight.sqrt() * CRACK_NARROWNESS).max(0.0) * opening;
            tone += weight.powf(TONE_EXPONENT)
                * (values.w * FACET_TONE + offset.y * values.z.abs() * FACET_SHADING - crack * CRACK_TONE);
        }
        heights.push(height);
        tones.push(tone);
    }
    pack(&heights, &tones)
}

/// A sum of sines that run roughly along x. The last channel is a net of Voronoi borders, for
/// foam and caustics.
fn wave_pattern() -> Bitmap {
    const SINES: usize = 140;
    /// The fewest cycles across the pattern, and the octaves that the others span.
    const MIN_CYCLES: f32 = 7.0;
    const OCTAVES: f32 = 3.3;
    /// A sine's amplitude is its cycles to this power.
    const SPECTRUM_EXPONENT: f32 = -1.15;
    /// A heading is the sum of two random angles of up to this.
    const SPREAD_RAD: f32 = 0.7;
    const NET_CELLS: i32 = 37;
    const NET_FALLOFF_PER_CELL: f32 = 4.0;
    const NET_NOISE: f32 = 0.8;

    let mut rng = Rng::new(7);
    let sine: Vec<f32> =
        (0..PATTERN_TEXELS).map(|step| (step as f32 / PATTERN_TEXELS as f32 * TAU).sin()).collect();
    let mut height = vec![0.0; PATTERN_TEXELS * PATTERN_TEXELS];
    for _ in 0..SINES {
        let cycles = MIN_CYCLES * rng.between(0.0, OCTAVES).exp2();
        let heading = Vec2::from_angle(rng.signed(SPREAD_RAD) + rng.signed(SPREAD_RAD));
        // Whole cycles along both axes, so that it tiles.
        let wave_vector = (heading * cycles).round().as_ivec2();
        let (phase, amplitude) =
            (rng.between(0.0, PATTERN_TEXELS as f32) as i32, cycles.powf(SPECTRUM_EXPONENT));
        for (y, row) in (0..).zip(height.chunks_exact_mut(PATTERN_TEXELS)) {
            for (x, value) in (0..).zip(row) {
                *value += amplitude
                    * sine[(phase + wave_vector.x * x + wave_vector.y * y) as usize % PATTERN_TEXELS];
            }
        }
    }
    let cells = Lattice::new(IVec2::splat(NET_CELLS), &mut rng);
    let noise = fbm(8, &[9, 21, 45, 101], 0.7);
    let net = field(|uv| (-cells.worley(uv).border_distance * NET_FALLOFF_PER_CELL).exp());
    pack(&height, &net.iter().zip(noise).map(|(net, noise)| net + noise * NET_NOISE).collect::<Field>())
}
