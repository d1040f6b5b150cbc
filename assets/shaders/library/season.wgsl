// What the time of year does to snow, leaves and grass.
#define_import_path farhills::season

#import farhills::bindings::scene
#import farhills::math::{fade_in, fade_out, luminance}

// Winter's snow thins out over this range of warmth about its line, and slides off over this range of the normal's y.
const SNOW_LINE_C = vec2f(-4.0, 0.5);
const SNOW_NORMAL_Y = vec2f(0.45, 0.88);

fn winter_snow(warmth_c: f32, normal_y: f32) -> f32 {
    return fade_out(SNOW_LINE_C, warmth_c - scene.season.w) * fade_in(SNOW_NORMAL_Y, normal_y) * saturate(scene.season.w);
}

// Plants are evergreen over this range about the warmth at which the hot biomes begin.
const EVERGREEN_C = vec2f(-2.0, 1.0);
// Autumn runs this much faster for the earliest plant than for the latest, and for each °C that it is colder.
const PACE_BY_CHANCE = 0.55;
const PACE_BY_COLD = 0.018;
// The leaves turn over this range of a plant's autumn, and are gone at the end of BARE.
const TURNING = vec2f(0.15, 0.55);
const BARE: vec2f = vec2f(0.7, 0.9);
const FRESH_GREEN = vec3f(1.5, 1.45, 0.9);
const AUTUMN_YELLOW = vec3f(0.36, 0.26, 0.025);
const AUTUMN_ORANGE = vec3f(0.3, 0.125, 0.02);
const AUTUMN_RED = vec3f(0.2, 0.045, 0.018);
// The luminance of the summer's leaves that those stand for.
const LEAF_LUMINANCE = 0.1;

// How far a plant's autumn has come: 0 in summer, and about 1 in winter. `random` runs from 0 to 1.
fn leaf_fall(warmth_c: f32, random: f32) -> f32 {
    let pace = 0.95 + PACE_BY_CHANCE * random + PACE_BY_COLD * max(scene.bands_c.z - warmth_c - 8.0, 0.0);
    return scene.season.x * pace * fade_out(EVERGREEN_C, warmth_c - scene.bands_c.z);
}

// Leaves of a summer's albedo at that stage. `hue` runs from yellow at 0 to red at 1.
fn seasonal_leaves(summer: vec3f, fall: f32, hue: f32) -> vec3f {
    let autumn = mix(mix(AUTUMN_YELLOW, AUTUMN_ORANGE, saturate(2.0 * hue)), AUTUMN_RED, saturate(2.0 * hue - 1.0));
    let green = summer * mix(vec3f(1.0), FRESH_GREEN, scene.season.z * saturate(fall * 8.0));
    return mix(green, autumn * luminance(summer) / LEAF_LUMINANCE, fade_in(TURNING, fall) * scene.season.y);
}

const STRAW_TINT = vec3f(1.25, 0.98, 0.58);
const WITHERING = vec2f(0.15, 1.3);

fn seasonal_grass(summer: vec3f, warmth_c: f32) -> vec3f {
    return mix(summer, STRAW_TINT * luminance(summer), fade_in(WITHERING, leaf_fall(warmth_c, 0.0)));
}
