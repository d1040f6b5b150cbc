// Samples the tiling detail textures of src/textures/patterns.rs.
//
// A sample has four values from -1 to 1: a height's gradient (xy), that height (z), and an
// independent noise (w). Callers hide the tiling by domain warping: they offset one pattern's
// coordinates by the values of a larger one.
#define_import_path farhills::patterns

#import farhills::bindings::{pattern_textures, trilinear_repeat, view}

// The layers: `Pattern` in Rust.
const FBM: i32 = 0;
const CELLULAR: i32 = 1;
const WAVES: i32 = 2;
const ROCK: i32 = 3;
const CRAG: i32 = 4;
const GRAVEL: i32 = 5;
const TURF: i32 = 6;
const LITTER: i32 = 7;
const SCRUB: i32 = 8;
const RIPPLES: i32 = 9;
const CRACKS: i32 = 10;
const WASHES: i32 = 11;

const PATTERN_TEXELS: f32 = 512.0;
// Below 1, this picks a sharper mip than the footprint calls for.
const MIP_SCALE = 0.7;
// How much `rotate_uv` shrinks a pattern: √5.
const ROTATED_SHRINK: f32 = 2.236068;

// Coordinates in a pattern that repeats every `period_m`, a power of two. The local origin is reduced
// in whole numbers, so the result is as precise at 10⁹ m as at zero.
fn pattern_uv(local: vec2f, period_m: i32) -> vec2f {
    return (local + vec2f(view.local_origin & vec2i(period_m - 1))) / f32(period_m);
}

// Rotates coordinates by 27° and scales them by √5. The matrix has whole entries, so the pattern
// still repeats at its period.
fn rotate_uv(uv: vec2f) -> vec2f {
    return vec2f(2.0 * uv.x + uv.y, 2.0 * uv.y - uv.x);
}

// Takes a gradient that was sampled through `rotate_uv` back to the world's axes.
fn unrotate_gradient(gradient: vec2f) -> vec2f {
    return vec2f(2.0 * gradient.x - gradient.y, 2.0 * gradient.y + gradient.x) / ROTATED_SHRINK;
}

// `footprint` is the size of a pixel in the same units as `uv`.
fn sample_pattern(layer: i32, uv: vec2f, footprint: f32) -> vec4f {
    let mip = log2(footprint * PATTERN_TEXELS * MIP_SCALE + 1e-6);
    return textureSampleLevel(pattern_textures, trilinear_repeat, uv, layer, mip) * 2.0 - 1.0;
}

// A pattern laid on the map, along its axes. `warp` is in periods.
fn planar_pattern(layer: i32, local: vec2f, period_m: i32, warp: vec2f, footprint_m: f32) -> vec4f {
    return sample_pattern(layer, pattern_uv(local, period_m) + warp, footprint_m / f32(period_m));
}

// The size of one repeat of a pattern that is sampled through `rotate_uv`.
fn rotated_repeat_m(period_m: i32) -> f32 {
    return f32(period_m) / ROTATED_SHRINK;
}

// As `planar_pattern`, rotated so that it does not line up with those.
fn rotated_pattern(layer: i32, local: vec2f, period_m: i32, warp: vec2f, footprint_m: f32) -> vec4f {
    let uv = rotate_uv(pattern_uv(local, period_m)) + warp;
    return sample_pattern(layer, uv, footprint_m / rotated_repeat_m(period_m));
}

const NO_WARP: vec2f = vec2f(0.0);
