// What every shader is given. `Frame` mirrors `FrameUniform` in src/engine/render/frame.rs.
//
// Positions are "local": x and z are metres from the anchor, a multiple of 64 m beside the
// camera, and y is the true height. The renderer puts QUALITY (0 to 2), TONE_MAP and
// MULTISAMPLED in front of each shader.

struct Frame {
    clip_from_eye: mat4x4f,
    ray_from_clip: mat4x4f,
    shadow_from_local: array<mat4x4f, 2>,
    eye: vec3f,
    time: f32,
    anchor: vec2i,
    atlas_texel: vec2f,
    // The sun by day and the moon by night.
    light_direction: vec3f,
    pixel_angle: f32,
    light: vec3f,
    sea_level: f32,
    ambient: vec3f,
    view_distance: f32,
    sun_direction: vec3f,
    night: f32,
    cloud_light: vec3f,
    cloud_cover: f32,
    cloud_base: f32,
    haze: f32,
    waves: f32,
    water_clarity: f32,
    // Metres of water above the eye; 0 in the air.
    submerged: f32,
    style: u32,
    // How far the eye is into a cave, 0 to 1.
    underground: f32,
    // Closes down when facing a low sun.
    exposure: f32,
    // A plant is a full model within this many times its height.
    model_reach: f32,
    tree_reach: f32,
    undergrowth_reach: f32,
    skirt_depth: f32,
    forward: vec3f,
    pit_depth: f32,
    // The palette's colours.
    rock: vec3f,
    // How dense the forests are, 0 to 1.
    wooded: f32,
    snow: vec3f,
    // 1 to leave the background magenta, which shows up any hole in the land.
    find_holes: f32,
    // The light on the highest clouds.
    high_light: vec3f,
    // The cutaway's north-west and south-east corners; all 0 without one.
    pit: vec4f,
    // The radius of each plant's model, whose height is 1.
    model_radii: array<vec4f, 5>,
}

const STYLE_NATURAL = 0u;
const STYLE_FLAT = 1u;
const STYLE_DATA = 2u;
const STYLE_LEVELS = 3u;

const PI = 3.14159265;
const UP = vec3f(0.0, 1.0, 0.0);

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var clamped: sampler;
@group(0) @binding(2) var repeating: sampler;
@group(0) @binding(3) var unfiltered: sampler;
@group(0) @binding(4) var clamped_mips: sampler;
@group(0) @binding(5) var pages: texture_2d<u32>;
@group(0) @binding(6) var level_atlas: texture_2d<f32>;
@group(0) @binding(7) var shape_atlas: texture_2d<f32>;
@group(0) @binding(8) var colour_atlas: texture_2d<f32>;
@group(0) @binding(9) var cover_atlas: texture_2d<f32>;
@group(0) @binding(10) var sky_table: texture_2d<f32>;
@group(0) @binding(11) var patterns: texture_2d_array<f32>;
@group(0) @binding(12) var billows: texture_3d<f32>;
@group(0) @binding(13) var leaves: texture_2d_array<f32>;
@group(0) @binding(14) var impostors: texture_2d_array<f32>;

@group(1) @binding(0) var light_atlas: texture_2d<f32>;
@group(1) @binding(1) var plant_shadows: texture_depth_2d_array;
@group(1) @binding(2) var shadow_test: sampler_comparison;

fn to_clip(local: vec3f) -> vec4f {
    return frame.clip_from_eye * vec4f(local - frame.eye, 1.0);
}

// Metres inside the cutaway's edge; negative outside it.
fn into_pit(local: vec2f) -> f32 {
    let margins = min(local - frame.pit.xy, frame.pit.zw - local);
    return min(margins.x, margins.y);
}

fn luminance(colour: vec3f) -> f32 {
    return dot(colour, vec3f(0.2126, 0.7152, 0.0722));
}

fn hash(cell: vec3i) -> vec3f {
    var v = bitcast<vec3u>(cell) * 1664525u + 1013904223u;
    v += v.yzx * v.zxy;
    v ^= v >> vec3u(16u);
    v += v.yzx * v.zxy;
    return vec3f(v >> vec3u(8u)) / 16777216.0;
}

// Even noise over the screen, 0 to 1.
fn dither(pixel: vec2f) -> f32 {
    return fract(52.9829189 * fract(dot(pixel, vec2f(0.06711056, 0.00583715))));
}

// Noise with no direction, in which each block of 2 x 2 pixels covers the range evenly.
fn grain(pixel: vec2f) -> f32 {
    let at = vec2i(pixel);
    let quarter = f32(((at.x & 1) * 2) ^ ((at.y & 1) * 3)) * 0.25;
    return fract(quarter + hash(vec3i(at >> vec2u(1u), 0)).x);
}

// Layers of `patterns`. Each holds a slope (xy), a height (z) and an unrelated value (w).
const FRACTAL = 0;
const CELLS = 1;
const WAVES = 2;
const CRAGS = 3;
const PATTERN_TEXELS = 512.0;

// Coordinates in a pattern that repeats every `period` metres, a power of two. The anchor's
// part is taken in whole numbers, so the pattern is as steady at 10⁹ m as at zero.
fn pattern_uv(local: vec2f, period: i32) -> vec2f {
    return (local + vec2f(frame.anchor & vec2i(period - 1))) / f32(period);
}

// Turns pattern coordinates by 27° and shrinks the pattern by √5. Whole factors keep it seamless.
fn turned(uv: vec2f) -> vec2f {
    return vec2f(2.0 * uv.x + uv.y, 2.0 * uv.y - uv.x);
}

// Takes a slope read at `turned` coordinates back to the world's axes.
fn unturned(slope: vec2f) -> vec2f {
    return vec2f(2.0 * slope.x - slope.y, 2.0 * slope.y + slope.x) * 0.4472;
}

// A pattern from -1 to 1, blurred to `footprint`: the pixel's size as a share of the period.
fn pattern(layer: i32, uv: vec2f, footprint: f32) -> vec4f {
    let mip = log2(max(footprint * PATTERN_TEXELS * 0.7, 1.0));
    return textureSampleLevel(patterns, repeating, uv, layer, mip) * 2.0 - 1.0;
}

// The side of a pixel on a surface, in metres: between its short and its long axis.
fn pixel_footprint(distance: f32, facing: f32) -> f32 {
    return distance * frame.pixel_angle * inverseSqrt(max(abs(facing), 0.02));
}

// Scene light to the value that is stored: a film curve, and noise against banding.
fn develop(radiance: vec3f, pixel: vec2f) -> vec3f {
    if !TONE_MAP {
        return radiance;
    }
    // Mixing the channels a little lets very bright colours run to white, as on film.
    let x = max(mix(radiance, vec3f(luminance(radiance)), 0.04), vec3f(0.0)) * frame.exposure;
    let curved = x * (1.9 * x + 0.42) / (x * (1.88 * x + 0.95) + 0.5);
    let encoded = sqrt(curved) + (dither(pixel) - 0.5) / 255.0;
    return saturate(encoded * abs(encoded));
}
