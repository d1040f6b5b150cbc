// Measures the picture in three small draws. A level is the base-2 logarithm of a luminance.
//
// 1. The summary has the mean radiance and the mean level around each texel.
// 2. The exposure, in stops, takes the picture's mean level part of the way to a key.
// 3. The bloom is the summary, blurred. The surround is a guided filter of the levels (He, Sun and Tang, 2010): a
//    pixel's surroundings have the level a · its own + b, which is smooth within a surface and steps at a skyline.

#import farhills::bindings::{bilinear_clamp, scene, view}
#import farhills::camera::{FullscreenVertex, fullscreen_corner}
#import farhills::math::{fade_in, fade_out}
#import farhills::screen::{colours, exposure, history}
#import farhills::tone_mapping::level_of

@vertex
fn meter_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    return fullscreen_corner(index, 0.0);
}

// Along each side of a texel of the summary.
const TAPS = 6;
// Bounds the sun's share of the bloom.
const MAX_RADIANCE = 24.0;

@fragment
fn summary_fragment(in: FullscreenVertex) -> @location(0) vec4f {
    let texel = in.uv / in.clip.xy;
    var sum = vec4f(0.0);
    for (var tap = 0; tap < TAPS * TAPS; tap++) {
        let within = (vec2f(vec2i(tap % TAPS, tap / TAPS)) + 0.5) / f32(TAPS) - 0.5;
        let radiance = min(textureSampleLevel(history, bilinear_clamp, in.uv + within * texel, 0.0).rgb, vec3f(MAX_RADIANCE));
        sum += vec4f(radiance, level_of(radiance));
    }
    return sum / f32(TAPS * TAPS);
}

// The mean level that needs no change.
const KEY_LEVEL = -2.75;
// The shares of the way to it that a bright and a dark picture are taken. So snow stays white, and shade a little dark.
const CORRECTION = vec2f(0.2, 0.75);
const RANGE_STOPS = vec2f(-1.0, 3.0);
// Over these altitudes it stops brightening, since what is dark there is space or the sea.
const SPACE_ALTITUDE_M = vec2f(4000.0, 20000.0);
// A texel's weight falls by this many stops for each of its own, so that the sky does not outvote the land.
const DARK_EMPHASIS = 0.15;

// An even, pale blue picture by day, such as snow in shade, has no highlights to keep, and would be grey at that key. So the key
// rises by this much as the variance of its levels falls through this range, where their mean has passed this one.
const HIGH_KEY_STOPS = 1.3;
const HIGH_KEY_VARIANCE = vec2f(0.12, 0.45);
const HIGH_KEY_LEVELS = vec2f(-4.6, -3.6);
// Red over blue tells it from the sea, and blue over green from the land.
const HIGH_KEY_RED_SHARES = vec2f(0.3, 0.45);
const HIGH_KEY_BLUE_SHARES = vec2f(1.05, 1.3);

// Blended into the last frame's, by its alpha. Red over green is the exposure, so a first reading counts in full.
@fragment
fn exposure_fragment() -> @location(0) vec4f {
    let size = vec2i(textureDimensions(colours)) / 2;
    var sum = vec3f(0.0);
    var colour = vec3f(1e-6);
    for (var index = 0; index < size.x * size.y; index++) {
        let uv = (vec2f(vec2i(index % size.x, index / size.x)) + 0.5) / vec2f(size);
        let texel = textureSampleLevel(colours, bilinear_clamp, uv, 0.0);
        let level = texel.a - scene.compensation_stops;
        colour += texel.rgb;
        sum += vec3f(level, 1.0, level * level) * exp2(-DARK_EMPHASIS * level);
    }
    let mean = sum.x / sum.y;
    let is_high_key = fade_out(HIGH_KEY_VARIANCE, sum.z / sum.y - mean * mean) * fade_in(HIGH_KEY_LEVELS, mean)
        * fade_in(HIGH_KEY_RED_SHARES, colour.r / colour.b) * fade_in(HIGH_KEY_BLUE_SHARES, colour.b / colour.g);
    let lacking = KEY_LEVEL + HIGH_KEY_STOPS * is_high_key - mean;
    let stops = clamp(lacking * select(CORRECTION.x, CORRECTION.y, lacking > 0.0), RANGE_STOPS.x,
        RANGE_STOPS.y * fade_out(SPACE_ALTITUDE_M, view.altitude_m));
    return vec4f(stops * view.adaptation_strength, 1.0, 0.0, view.adaptation);
}

// The share of all light that the lens spreads.
const BLOOM = 0.03;
const REACH_TEXELS = 5;
// The deviations of the bloom's narrow and wide Gaussian, and the wide one's weight. The surround has the wide one.
const SIGMAS_TEXELS = vec2f(1.0, 2.4);
const WIDE_WEIGHT = 0.2;
// ε: levels that vary by less than the root of this count as one surface.
const SURFACE_VARIANCE = 0.6;

struct Surround {
    // Exposed, and times its share.
    @location(0) bloom: vec4f,
    // 1 - a and b, the exposure in stops, and that less `sky.exposure`.
    @location(1) guide: vec4f,
}

@fragment
fn surround_fragment(in: FullscreenVertex) -> Surround {
    let side = 2 * REACH_TEXELS + 1;
    var glow = vec4f(0.0);
    var moments = vec3f(0.0);
    for (var tap = 0; tap < side * side; tap++) {
        let offset = vec2f(vec2i(tap % side, tap / side) - REACH_TEXELS);
        let texel = textureSampleLevel(colours, bilinear_clamp, (in.clip.xy + offset) / vec2f(textureDimensions(colours)), 0.0);
        // They end on a circle, or a bright sun would show the square.
        let weights = exp(-0.5 * dot(offset, offset) / (SIGMAS_TEXELS * SIGMAS_TEXELS))
            * saturate(1.0 - dot(offset, offset) / (0.25 * f32(side * side)));
        glow += vec4f(texel.rgb, 1.0) * (weights.x + WIDE_WEIGHT * weights.y);
        moments += vec3f(texel.a, texel.a * texel.a, 1.0) * weights.y;
    }
    let mean = moments.x / moments.z;
    let variance = max(moments.y / moments.z - mean * mean, 0.0);
    let a = variance / (variance + SURFACE_VARIANCE);
    let reading = textureLoad(exposure, vec2i(0), 0);
    let stops = reading.r / max(reading.g, 1e-4);
    let spread = BLOOM * view.surround_strength;
    let guide = vec4f(1.0 - a, (1.0 - a) * mean, stops + log2(1.0 - spread), stops - scene.compensation_stops);
    return Surround(glow / glow.a * spread * exp2(stops), guide);
}
