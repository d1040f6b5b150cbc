// The materials of loose ground: soil with its grass, sand, forest floor and shingle.
#define_import_path farhills::soil

#import farhills::atlas::GroundSample
#import farhills::bindings::scene
#import farhills::ground_noise::GroundNoise
#import farhills::material::{Material, bump_planar, compress_albedo}
#import farhills::math::{fade_in, fade_out}
#import farhills::patterns::{CELLULAR, WAVES, pattern_uv, planar_pattern, sample_pattern, unrotate_gradient}
#import farhills::quality::{LOW, QUALITY}

const STONE_PERIOD_M: i32 = 8;
// In periods, by the middle and the fine noise.
const STONE_WARP = vec2f(0.08, 0.004);

// A pattern sample with one cell for each stone. Low quality has none.
fn sample_stones(local: vec2f, noise: GroundNoise, footprint_m: f32) -> vec4f {
    if QUALITY == LOW {
        return vec4f(0.0);
    }
    let warp = noise.middle.zw * STONE_WARP.x + noise.fine.zw * STONE_WARP.y;
    return planar_pattern(CELLULAR, local, STONE_PERIOD_M, warp, footprint_m);
}

// Dryness, 0 to 1, is this mean plus a sum of broad noise, middle noise, convexity and wetness.
const MEAN_DRYNESS = 0.42;
const DRYNESS_WEIGHTS = vec4f(0.7, 0.55, 1.6, -0.4);
// The biome's colour has rock mixed in. Up to this share is taken out again, since rock is a
// layer of its own, but the soil keeps at least MIN_SOIL_SHARE of the colour.
const MAX_UNMIXED_ROCK = 0.6;
const MIN_SOIL_SHARE = 0.45;
// How much of the soil is grass: `gain * (g - r) / g + bias`.
const GREENNESS_GAIN = 6.0;
const GREENNESS_BIAS = 0.4;
const LUSH_GRASS_TINT = vec3f(0.55, 0.64, 0.72);
const DRY_GRASS_TINT = vec3f(1.1, 0.82, 1.15);
// Of bare earth, damp and dry.
const EARTH_BRIGHTNESS = vec2f(0.88, 1.12);
const SOIL_MOTTLE_STOPS = 0.22;

// The soil's albedo without its finest detail. Grass takes its colour from this too.
fn soil_albedo(ground: GroundSample, noise: GroundNoise, convexity: f32) -> vec3f {
    let dryness = saturate(MEAN_DRYNESS + dot(DRYNESS_WEIGHTS, vec4f(noise.broad.w, noise.middle.w, convexity, ground.wetness)));
    let rock_share = min(ground.rock, MAX_UNMIXED_ROCK) * f32(QUALITY > LOW);
    let colour = max((ground.colour - scene.rock_albedo * rock_share) / (1.0 - rock_share), ground.colour * MIN_SOIL_SHARE);
    let greenness = saturate((colour.g - colour.r) / (colour.g + 1e-4) * GREENNESS_GAIN + GREENNESS_BIAS);
    let earth = vec3f(mix(EARTH_BRIGHTNESS.x, EARTH_BRIGHTNESS.y, dryness));
    let grass = mix(LUSH_GRASS_TINT, DRY_GRASS_TINT, dryness);
    return compress_albedo(colour) * mix(earth, grass, greenness) * exp2(SOIL_MOTTLE_STOPS * noise.middle.z);
}

// Gradients of the broad and the middle noise.
const UNDULATION_BUMP = vec2f(0.16, 0.2);

// The gradient of undulations that are too small for the mesh. Snow follows them too.
fn undulation_gradient(noise: GroundNoise) -> vec2f {
    return unrotate_gradient(noise.broad.xy) * UNDULATION_BUMP.x + noise.middle.xy * UNDULATION_BUMP.y;
}

// By the fine noise's two values, and from stone to stone.
const SOIL_GRAIN_STOPS = vec3f(0.4, 0.3, 0.2);
const SOIL_GRAIN_BUMP = 0.5;

fn soil_material(ground: GroundSample, noise: GroundNoise, stones: vec4f, convexity: f32) -> Material {
    let albedo = soil_albedo(ground, noise, convexity) * exp2(dot(SOIL_GRAIN_STOPS, vec3f(noise.fine.zw, stones.w)));
    let gradient = undulation_gradient(noise) + unrotate_gradient(noise.fine.xy) * SOIL_GRAIN_BUMP;
    return Material(albedo, bump_planar(ground.normal, gradient), 1.0, 0.0);
}

// The heights above the sea over which a smooth beach becomes wind-blown sand.
const BEACH_TOP_M = vec2f(2.0, 14.0);
// Gradients of the middle and the fine noise.
const SAND_BUMP = vec2f(0.06, 0.08);

const DUNE_PERIOD_M: i32 = 1024;
const DUNE_WARP = 0.03;
const DUNE_BUMP = 0.2;
// Dunes come in fields: their strength is this mean, varied by the broad noise.
const DUNE_FIELD_MEAN = 0.6;
const DUNE_FIELD_GAIN = 2.0;
// Where a dune's lee gradient passes this range, a slip face adds SLIP_FACE_BUMP. The range
// widens with the footprint, against aliasing.
const SLIP_FACE_ONSET = vec2f(0.1, 0.14);
const SLIP_FACE_BLUR_PER_M = 0.02;
const SLIP_FACE_BUMP = 0.2;

// Ripples are the wave pattern, squeezed along x. They are filtered as if it repeated at RIPPLE_FILTER_M.
const RIPPLE_PERIOD_M: i32 = 32;
const RIPPLE_SQUEEZE = vec2f(4.0, 1.0);
const RIPPLE_FILTER_M = 5.0;
const RIPPLE_WARP = 0.1;
// Along x and z on a beach, and what is added along x inland.
const BEACH_RIPPLE_BUMP = vec2f(0.08, 0.04);
const INLAND_RIPPLE_BUMP = 0.25;

// Gravel lies where a sum of the middle, broad and fine noise passes GRAVEL_ONSET.
const GRAVEL_WEIGHTS = vec3f(0.6, -1.0, 0.4);
const GRAVEL_ONSET = vec2f(0.1, 0.6);
const GRAVEL_STOPS = -0.4;
const GRAVEL_GRAIN_STOPS = 0.5;
// By the middle and the fine noise.
const SAND_MOTTLE_STOPS = vec2f(0.14, 0.1);
const SAND_SPECULAR = 0.02;
// In a world with landforms, ground is swept clean of gravel over this range of its share of sand.
const CLEAN_SAND = vec2f(0.8, 0.95);
// Salt and ice are drawn as sand too, without ripples. They are told apart by their blue over their red.
const RIPPLED_BLUE_SHARE = vec2f(0.65, 0.8);

fn sand_material(local: vec3f, ground: GroundSample, noise: GroundNoise, footprint_m: f32) -> Material {
    let inland = fade_in(BEACH_TOP_M, local.y - scene.sea_level_m) * (1.0 - ground.wetness);
    var gradient = noise.middle.xy * SAND_BUMP.x + unrotate_gradient(noise.fine.xy) * SAND_BUMP.y;
    if QUALITY > LOW {
        let dunes = planar_pattern(WAVES, local.xz, DUNE_PERIOD_M, noise.broad.zw * DUNE_WARP, footprint_m);
        let slip_face = fade_in(SLIP_FACE_ONSET + vec2f(0.0, footprint_m * SLIP_FACE_BLUR_PER_M), -dunes.x);
        let dune_field = inland * (1.0 - scene.has_landforms) * saturate(DUNE_FIELD_MEAN + DUNE_FIELD_GAIN * noise.broad.w);
        gradient += (dunes.xy * DUNE_BUMP - vec2f(SLIP_FACE_BUMP * slip_face, 0.0)) * dune_field;

        let ripple_uv = pattern_uv(local.xz, RIPPLE_PERIOD_M) * RIPPLE_SQUEEZE + noise.middle.zw * RIPPLE_WARP;
        let is_rippled = fade_out(RIPPLED_BLUE_SHARE, ground.colour.b / (ground.colour.r + 1e-4));
        let ripples = sample_pattern(WAVES, ripple_uv, footprint_m / RIPPLE_FILTER_M);
        gradient += ripples.xy * (BEACH_RIPPLE_BUMP + vec2f(INLAND_RIPPLE_BUMP * inland, 0.0)) * is_rippled;
    }
    let gravel = fade_in(GRAVEL_ONSET, dot(GRAVEL_WEIGHTS, vec3f(noise.middle.z, noise.broad.w, noise.fine.z))) * inland
        * (1.0 - scene.has_landforms * fade_in(CLEAN_SAND, ground.sand));
    let stops = dot(SAND_MOTTLE_STOPS, vec2f(noise.middle.w, noise.fine.w))
        + gravel * (GRAVEL_GRAIN_STOPS * noise.fine.z + GRAVEL_STOPS);
    return Material(compress_albedo(ground.colour) * exp2(stops), bump_planar(ground.normal, gradient), 1.0, SAND_SPECULAR);
}

const LITTER_ALBEDO = vec3f(0.085, 0.066, 0.038);
// From stone to stone, and by the fine noise.
const LITTER_GRAIN_STOPS = vec2f(0.6, 0.5);
// The share of soil that it hides is a sum of a constant, the middle noise and the fine noise.
const LITTER_COVER_WEIGHTS = vec3f(0.65, 1.0, 0.5);

// Fallen leaves and needles over soil of the given albedo.
fn litter_albedo(under: vec3f, noise: GroundNoise, stones: vec4f) -> vec3f {
    let litter = LITTER_ALBEDO * exp2(dot(LITTER_GRAIN_STOPS, vec2f(stones.w, noise.fine.z)));
    return mix(under, litter, saturate(dot(LITTER_COVER_WEIGHTS, vec3f(1.0, noise.middle.z, noise.fine.w))));
}

// From stone to stone, and from a stone's foot to its top.
const SHINGLE_STOPS = vec2f(1.0, 0.6);
const SHINGLE_SPECULAR = 0.05;

fn shingle_material(normal: vec3f, stones: vec4f) -> Material {
    let albedo = scene.rock_albedo * exp2(dot(SHINGLE_STOPS, stones.wz));
    return Material(albedo, bump_planar(normal, stones.xy), 1.0, SHINGLE_SPECULAR);
}
