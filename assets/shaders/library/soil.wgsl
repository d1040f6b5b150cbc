// The materials of loose ground: soil with its grass, forest floor, and heaps of stones.
#define_import_path farhills::soil

#import farhills::atlas::{GroundSample, tree_cover}
#import farhills::bindings::scene
#import farhills::ground_detail::{Detail, close_pattern, textured}
#import farhills::ground_noise::{GroundNoise, in_middle}
#import farhills::material::{Material, bump_planar, compress_albedo, matte, mix_materials}
#import farhills::math::{fade_in, fade_out, luminance}
#import farhills::patterns::{GRAVEL, LITTER, TURF, planar_pattern, rotated_pattern, unrotate_gradient}
#import farhills::quality::{LOW, QUALITY}
#import farhills::season::{leaf_fall, seasonal_grass}

// Dryness, 0 to 1, is this mean plus a sum of broad noise, middle noise, convexity and wetness.
const MEAN_DRYNESS = 0.42;
const DRYNESS_WEIGHTS = vec4f(0.7, 0.55, 1.6, -0.4);
// The biome's colour has rock mixed in. Up to this share is taken out again, since rock is a
// layer of its own, but the soil stays within SOIL_SHARES of the colour.
const MAX_UNMIXED_ROCK = 0.6;
const SOIL_SHARES = vec2f(0.45, 1.1);
// How much of the soil is grass: `gain * (g - r) / g + bias`.
const GREENNESS_GAIN = 6.0;
const GREENNESS_BIAS = 0.4;
const LUSH_GRASS_TINT = vec3f(0.74, 0.63, 0.98);
const DRY_GRASS_TINT = vec3f(1.12, 0.82, 1.4);
// Of bare earth, damp and dry.
const EARTH_BRIGHTNESS = vec2f(0.88, 1.12);
const SOIL_MOTTLE_STOPS = 0.22;

// The biome's colour without its rock.
fn soil_colour(ground: GroundSample) -> vec3f {
    let rock_share = min(ground.rock, MAX_UNMIXED_ROCK) * f32(QUALITY > LOW);
    let unmixed = (ground.colour - scene.rock_albedo * rock_share) / (1.0 - rock_share);
    return clamp(unmixed, ground.colour * SOIL_SHARES.x, ground.colour * SOIL_SHARES.y);
}

// Grey and blue ground, such as ice and its moraine, bears nothing. This is the gain on `(g - b) / g`.
const FERTILITY_GAIN = 6.0;

fn fertility(colour: vec3f) -> f32 {
    return saturate((colour.g - colour.b) / (colour.g + 1e-4) * FERTILITY_GAIN);
}

// From 0 for bare earth to 1 for a closed sward.
fn greenness(colour: vec3f) -> f32 {
    return saturate((colour.g - colour.r) / (colour.g + 1e-4) * GREENNESS_GAIN + GREENNESS_BIAS) * fertility(colour);
}

// Ground whose green over its red is in this range has a dry sward, of this cover.
const DRY_SWARD = vec2f(0.55, 0.8);
const DRY_SWARD_COVER = 0.55;

// How much grass it has, green or dry.
fn grassiness(colour: vec3f) -> f32 {
    return max(greenness(colour), DRY_SWARD_COVER * fade_in(DRY_SWARD, colour.g / (colour.r + 1e-4)) * fertility(colour));
}

// Heather grows over this range of warmth about that at which the mild biomes begin, where it is not too dry.
const HEATHER_C = vec2f(-5.0, 1.0);

fn heathiness(ground: GroundSample) -> f32 {
    return fade_out(HEATHER_C, ground.warmth_c - scene.bands_c.y) * saturate(0.5 + 2.0 * greenness(soil_colour(ground)) - 2.0 * ground.sand);
}

// The soil's albedo without its finest detail. Grass takes its colour from this too.
fn soil_albedo(ground: GroundSample, noise: GroundNoise, convexity: f32) -> vec3f {
    let dryness = saturate(MEAN_DRYNESS + dot(DRYNESS_WEIGHTS, vec4f(noise.broad.w, noise.middle.w, convexity, ground.wetness)));
    let colour = soil_colour(ground);
    let earth = colour * mix(EARTH_BRIGHTNESS.x, EARTH_BRIGHTNESS.y, dryness);
    let grass = seasonal_grass(colour * mix(LUSH_GRASS_TINT, DRY_GRASS_TINT, dryness), ground.warmth_c);
    return compress_albedo(mix(earth, grass, greenness(colour))) * exp2(SOIL_MOTTLE_STOPS * noise.middle.z);
}

// Gradients of the broad and the middle noise.
const UNDULATION_BUMP = vec2f(0.09, 0.12);

// The gradient of undulations that are too small for the mesh. Snow follows them too.
fn undulation_gradient(noise: GroundNoise) -> vec2f {
    return unrotate_gradient(noise.broad.xy) * UNDULATION_BUMP.x + noise.middle.xy * UNDULATION_BUMP.y;
}

// By the fine noise's two values.
const SOIL_GRAIN_STOPS = vec2f(0.35, 0.3);
const SOIL_GRAIN_BUMP = 0.22;
const CLOSE_PERIOD_M: i32 = 2;
const TURF_PERIOD_M: i32 = 1;
// Turf and gravel: their tone in stops, and their relief.
const TURF_TEXTURE = vec2f(1.1, 0.16);
const GRAVEL_TEXTURE: vec2f = vec2f(0.85, 0.75);
// Turf gives way to earth in patches: a constant, and the weights of the greenness and of the fine and the middle noise.
const TURF_WEIGHTS = vec4f(-0.15, 1.5, 1.1, 0.9);
// That earth's colour where the sward is green, over the sward's luminance. Under tufts the ground is this much darker.
const EARTH_TINT = vec3f(1.3, 0.95, 0.6);
const TUFT_SHADE = 0.25;
const MOSS_TINT = vec3f(0.75, 0.95, 0.3);

fn soil_material(ground: GroundSample, noise: GroundNoise, convexity: f32, at: Detail) -> Material {
    let albedo = soil_albedo(ground, noise, convexity) * exp2(dot(SOIL_GRAIN_STOPS, noise.fine.zw));
    let gradient = undulation_gradient(noise) + unrotate_gradient(noise.fine.xy) * SOIL_GRAIN_BUMP;
    var soil = matte(albedo, bump_planar(ground.normal, gradient));
#ifdef CLOSE
    let green = greenness(soil_colour(ground));
    // A forest's ground has the colour of its crowns, which is too rich for its moss.
    soil.albedo = mix(albedo, MOSS_TINT * luminance(albedo), tree_cover(ground) * green * at.closeness);
    let blades = close_pattern(TURF, TURF_PERIOD_M, at);
    let sward = grassiness(soil_colour(ground)) - ground.rock;
    let turf = saturate(2.0 * (dot(TURF_WEIGHTS, vec4f(1.0, sward, noise.fine.z, noise.middle.w)) + blades.z));
    var earth = soil;
    earth.albedo = mix(albedo, EARTH_TINT * luminance(albedo), green * at.closeness);
    soil = mix_materials(gravelled(earth, noise, 0.0, at), textured(soil, blades, TURF_TEXTURE.x, TURF_TEXTURE.y), turf);
    soil.occlusion = 1.0 - TUFT_SHADE * green * at.closeness;
#endif
    return soil;
}

// Stones stand out of the dust above this height in the gravel's pattern, which the fine noise and the stoniness move.
const DUST_LEVEL = vec3f(-0.05, 0.45, -0.4);
// The share of the gravel's texture that shows in the dust, and the stones' brightness against it.
const DUST_TEXTURE = 0.45;
const PEBBLE_STOPS = -0.25;

// Strews fine gravel on a material. `stoniness` runs from -1 to 1.
fn gravelled(dust: Material, noise: GroundNoise, stoniness: f32, at: Detail) -> Material {
    var gravel = close_pattern(GRAVEL, CLOSE_PERIOD_M, at);
    let standing = saturate(6.0 * (gravel.z - dot(DUST_LEVEL, vec3f(1.0, noise.fine.w + noise.middle.z, stoniness))));
    gravel.w += PEBBLE_STOPS * standing * abs(gravel.z);
    return textured(dust, gravel * mix(DUST_TEXTURE, 1.0, standing), GRAVEL_TEXTURE.x, GRAVEL_TEXTURE.y);
}

const LITTER_ALBEDO = vec3f(0.08, 0.06, 0.037);
const FALLEN_LEAF_ALBEDO = vec3f(0.17, 0.085, 0.025);
const LITTER_GRAIN_STOPS = 0.5;
const LITTER_TEXTURE = vec2f(1.5, 0.45);
// The share of soil that it hides is a sum of a constant, the middle noise, the fine noise and its own height.
const LITTER_COVER_WEIGHTS = vec4f(0.8, 1.6, 1.3, 2.4);

// Lays fallen leaves and needles on a share of the soil.
fn with_litter(soil: Material, ground: GroundSample, noise: GroundNoise, share: f32, at: Detail) -> Material {
    let leaves = close_pattern(LITTER, CLOSE_PERIOD_M, at);
    let fresh = saturate(leaf_fall(ground.warmth_c, 0.0)) * saturate(0.5 + 2.0 * leaves.w);
    let litter = matte(mix(LITTER_ALBEDO, FALLEN_LEAF_ALBEDO, fresh) * exp2(LITTER_GRAIN_STOPS * noise.fine.z), ground.normal);
    let cover = saturate(dot(LITTER_COVER_WEIGHTS, vec4f(1.0, noise.middle.z, noise.fine.w, leaves.z)));
    // Close by a leaf is there or not, and half of one would be a stain.
    let hidden = mix(share * cover, saturate(2.5 * (share * cover + leaves.z) - 0.6) * saturate(4.0 * share), at.closeness);
    return mix_materials(soil, textured(litter, leaves, LITTER_TEXTURE.x, LITTER_TEXTURE.y), hidden);
}

const BOULDER_PERIOD_M: i32 = 128;
const RUBBLE_PERIOD_M: i32 = 32;
const RUBBLE_TEXTURE = vec2f(0.9, 0.65);
const RUBBLE_MOTTLE_STOPS = 0.3;

// Scree and moraine.
fn rubble_material(colour: vec3f, normal: vec3f, noise: GroundNoise, at: Detail) -> Material {
    var blocks = in_middle(rotated_pattern(GRAVEL, at.local, RUBBLE_PERIOD_M, at.warp, at.footprint_m), at.middle);
    // Close by its texels would show, and there are real stones.
    blocks = vec4f(unrotate_gradient(blocks.xy), blocks.zw) * saturate(at.footprint_m * f32(RUBBLE_PERIOD_M) + 0.2);
    let boulders = planar_pattern(GRAVEL, at.local, BOULDER_PERIOD_M, at.warp * 0.03, at.footprint_m) * saturate(at.footprint_m * 4.0);
    let stones = blocks + in_middle(boulders, at.middle) + at.grit * 1.2;
    let albedo = compress_albedo(colour) * exp2(RUBBLE_MOTTLE_STOPS * noise.middle.z);
    return textured(matte(albedo, normal), stones, RUBBLE_TEXTURE.x, RUBBLE_TEXTURE.y);
}
