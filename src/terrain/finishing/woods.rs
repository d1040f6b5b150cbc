//! Marks where `forest` and `clear` strokes plant and fell. The biomes and the plants read the marks.

use crate::{
    erosion::{Overlay, Relief},
    noise::{
        Fractal, Wrap, derive_seed,
        math::{lerp, max, min, saturate, smoothstep},
    },
    strokes::{Footprint, Line},
    world::{Tool, World},
};

/// "wood" in ASCII.
const SEED_PURPOSE: u64 = 0x776f_6f64;
/// The noise that frays an edge: its wavelength, and the gain that spreads it from 0 to 1.
const FRAY_WAVELENGTH_M: f64 = 160.0;
const FRAY_GAIN: f32 = 2.8;
/// It moves the edge outward by at most this far, so that all within the radius is covered.
const MAX_FRAY_M: f32 = 70.0;
/// The share of the room beyond the radius over which an edge fades.
const FADE_SHARE: f32 = 0.3;

pub(super) fn edge_noise(world: &World) -> Fractal {
    Fractal::plain(FRAY_WAVELENGTH_M, 4, derive_seed(world.seed.bits(), SEED_PURPOSE), Wrap::new(&world.wrap))
}

pub(super) fn mark(line: &Line, footprint: &Footprint, edge_noise: &Fractal, relief: &mut Relief) {
    let (radius_m, count) = (line.radius_m as f32, relief.height.len());
    let room_m = min(line.reach_m() as f32 - radius_m, MAX_FRAY_M);
    let (distances_m, noise) =
        (line.course.distances(&footprint.places, line.reach_m()), edge_noise.fill(&footprint.grid));
    let planted = f32::from(line.tool == Tool::Forest);
    for (overlay, target) in [(Overlay::Planted, planted), (Overlay::Cleared, 1.0 - planted)] {
        let values = relief.overlays.filled(overlay, count);
        for ((i, &distance_m), noise) in footprint.samples().zip(&distances_m).zip(&noise) {
            let edge_m =
                radius_m + 0.99 * (1.0 - FADE_SHARE) * room_m * saturate(0.5 + FRAY_GAIN * (noise - 0.5));
            values[i] = max(
                lerp(values[i], target, smoothstep(edge_m + FADE_SHARE * room_m, edge_m, distance_m)),
                0.0,
            );
        }
    }
}
