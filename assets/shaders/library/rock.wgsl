// Bare rock: up to five scales of fracture patterns by triplanar mapping, and sedimentary strata.
//
// Triplanar mapping samples a texture along x, y and z and blends the three with weights n⁸ / Σ n⁸,
// so that it does not stretch on cliffs.
#define_import_path farhills::rock

#import farhills::bindings::{scene, view}
#import farhills::camera::pixel_footprint
#import farhills::ground_detail::{Detail, close_pattern, detail_at}
#import farhills::ground_noise::{GroundNoise, MIDDLE_PERIOD_M, broad_noise, middle_detail, middle_noise}
#import farhills::material::{Material, bump, compress_albedo}
#import farhills::math::{UP, fade_out}
#import farhills::patterns::{CRAG, FBM, GRAVEL, ROCK, pattern_uv, sample_pattern}
#import farhills::quality::{HIGH, IS_DISTANT, QUALITY}

const BUTTRESS_PERIOD_M: i32 = 2048;
const BLOCK_PERIOD_M: i32 = 256;
const SLAB_PERIOD_M: i32 = 32;
// Only close rock has these.
const PLATE_PERIOD_M: i32 = 16;
const CHIP_PERIOD_M: i32 = 2;
// In periods. Each scale is warped by the next larger one and by the ground's noise.
const BUTTRESS_WARP = 0.01;
const BLOCK_WARP = 0.06;
const SLAB_WARP_BY_BLOCKS = 0.02;
const SLAB_WARP_BY_NOISE = vec2f(0.4, 0.025);
const PLATE_WARP = 0.15;

// The buttresses' weight grows with the footprint, up to a limit.
const BUTTRESS_WEIGHT_PER_M = 0.9;
const BUTTRESS_MAX_WEIGHT = 1.1;
// Of plates and of chips: their tone in stops, and their relief.
const CLOSE_STOPS = vec2f(1.05, 1.15);
const CLOSE_BUMP = vec2f(1.0, 0.9);
// Below this footprint the plates' texels would show, so they give way to the chips.
const SHARP_PLATES_M = 0.015;
// The tone and the relief of its crystals, and the tone of blotches.
const CRYSTAL_TEXTURE = vec2f(0.55, 0.22);
const BLOTCH_STOPS = 0.25;
// Lichen tints the pale parts of the chips.
const LICHEN_STOPS = vec3f(0.0, 0.1, -0.3);
// Below these footprints the texels of blocks and of slabs would show, so their weights fall.
const SHARP_FOOTPRINTS_M = vec2f(0.2, 0.04);
const MIN_WEIGHT = 0.2;

// Strata are one column of the fBm pattern, read by height.
const STRATA_PERIOD_M = 384.0;
const STRATA_COLUMN = 0.31;
const STRATA_COLUMN_DRIFT = 0.012;
// How far they are folded by the broad noise, and offset from block to block.
const STRATA_FOLD_M = 40.0;
const STRATA_FAULT_M = 2.0;
// They fade as the normal's y rises over this range.
const STRATA_NORMAL_Y = vec2f(0.62, 0.88);
// Their strength in grey rock. Red rock has more: `gain * (r - b) / r - bias`.
const STRATA_STRENGTH = 0.4;
const REDNESS_GAIN = 2.5;
const REDNESS_BIAS = 0.6;

// The tone is a sum of the fractures, the broad noise, and the strata's height and gradient.
const TONE_WEIGHTS = vec4f(0.42, 0.2, 0.5, 0.2);
const TONE_STOPS = 1.6;
const TONE_BIAS_STOPS = -0.2;
const COOL_TINT = vec3f(0.88, 0.95, 1.02);
const WARM_TINT = vec3f(1.04, 0.96, 0.86);
// Warmth is a sum of a constant, the broad noise and the middle noise, and of the strata.
const WARMTH_WEIGHTS = vec3f(0.4, 0.6, 0.4);

// Gradients of blocks, slabs, and buttresses.
const FRACTURE_BUMP = vec3f(1.0, 0.8, 1.0) * 1.1;
const STRATA_BUMP = 0.7;
const CRACK_OCCLUSION = 0.45;
const ROCK_SPECULAR = 0.03;
const MOSS_ALBEDO: vec3f = vec3f(0.048, 0.072, 0.02);

// On cave walls the footprint is taken at this cosine, and the middle noise is sheared with
// height so that it does not streak.
const WALL_COSINE = 0.6;
const WALL_SHEAR = vec2f(0.3, -0.2);

struct TriplanarSample {
    gradient: vec3f,
    height: f32,
    tone: f32,
}

fn triplanar_rock(layer: i32, local: vec3f, normal: vec3f, period_m: i32, warp: vec2f, footprint_m: f32) -> TriplanarSample {
    var weights = normal * normal;
    weights *= weights;
    weights *= weights;
    weights /= weights.x + weights.y + weights.z;
    let uv = pattern_uv(local.xz, period_m) + warp;
    let v = local.y / f32(period_m) + warp.x;
    let footprint = footprint_m / f32(period_m);
    let along_x = sample_pattern(layer, vec2f(uv.y, v), footprint) * weights.x;
    let along_y = sample_pattern(layer, uv, footprint) * weights.y;
    let along_z = sample_pattern(layer, vec2f(uv.x, v), footprint) * weights.z;
    let gradient = vec3f(along_y.x + along_z.x, along_x.y + along_z.y, along_x.x + along_y.y);
    let sum = along_x + along_y + along_z;
    return TriplanarSample(gradient, sum.z, sum.w);
}

// The weights of blocks, slabs, and buttresses.
fn fracture_weights(local: vec3f, footprint_m: f32) -> vec3f {
    let sharp = mix(vec2f(MIN_WEIGHT), vec2f(1.0), saturate(footprint_m / SHARP_FOOTPRINTS_M));
    return vec3f(sharp.x, sharp.y * middle_detail(local), min(footprint_m * BUTTRESS_WEIGHT_PER_M, BUTTRESS_MAX_WEIGHT));
}

// A sample of the strata, which is 0 where they do not show.
fn sample_strata(height_m: f32, normal: vec3f, broad: vec4f, footprint_m: f32) -> vec4f {
    let uv = vec2f(STRATA_COLUMN + broad.z * STRATA_COLUMN_DRIFT, (height_m + broad.w * STRATA_FOLD_M) / STRATA_PERIOD_M);
    let albedo = scene.rock_albedo;
    let redness = saturate((albedo.r - albedo.b) / (albedo.r + 1e-4) * REDNESS_GAIN - REDNESS_BIAS);
    let strength = fade_out(STRATA_NORMAL_Y, normal.y) * saturate(STRATA_STRENGTH + broad.z + redness);
    return sample_pattern(FBM, uv, footprint_m / STRATA_PERIOD_M) * strength;
}

fn rock_tint(noise: GroundNoise, stratum: f32) -> vec3f {
    return mix(COOL_TINT, WARM_TINT, saturate(dot(WARMTH_WEIGHTS, vec3f(1.0, noise.broad.w, noise.middle.w)) + stratum));
}

fn rock_material(local: vec3f, normal: vec3f, colour: vec3f, noise: GroundNoise, at: Detail) -> Material {
    let footprint_m = at.footprint_m;
    let blocks = triplanar_rock(ROCK, local, normal, BLOCK_PERIOD_M, noise.broad.zw * BLOCK_WARP, footprint_m);
    let slab_warp = vec2f(blocks.height * SLAB_WARP_BY_BLOCKS, 0.0) + vec2f(noise.broad.z, noise.middle.w) * SLAB_WARP_BY_NOISE;
    var slabs = TriplanarSample();
    if !IS_DISTANT {
        slabs = triplanar_rock(ROCK, local, normal, SLAB_PERIOD_M, slab_warp, footprint_m);
    }
    var third = TriplanarSample(vec3f(0.0), 0.0, 0.0);
    if QUALITY == HIGH {
        third = triplanar_rock(ROCK, local, normal, BUTTRESS_PERIOD_M, noise.broad.wz * BUTTRESS_WARP, footprint_m);
    }
    let weights = fracture_weights(local, footprint_m);
    let strata = sample_strata(local.y + blocks.height * STRATA_FAULT_M, normal, noise.broad, footprint_m);

    let fracture_tone = dot(vec3f(blocks.tone, slabs.tone, third.tone), weights);
    let tone = dot(TONE_WEIGHTS, vec4f(fracture_tone, noise.broad.z, strata.z, strata.y));
    var albedo = compress_albedo(colour) * rock_tint(noise, strata.w) * exp2(tone * TONE_STOPS + TONE_BIAS_STOPS);

    let gradients = mat3x3f(blocks.gradient, slabs.gradient, third.gradient);
    var gradient = gradients * (weights * FRACTURE_BUMP) + UP * strata.y * STRATA_BUMP;
#ifdef CLOSE
    let plates = triplanar_rock(CRAG, local, normal, PLATE_PERIOD_M, noise.broad.zw * PLATE_WARP, footprint_m);
    let chips = triplanar_rock(CRAG, local, normal, CHIP_PERIOD_M, noise.broad.wz, footprint_m);
    let shares = vec2f(mix(MIN_WEIGHT, 1.0, saturate(footprint_m / SHARP_PLATES_M)), 1.0);
    albedo *= exp2((dot(CLOSE_STOPS * shares, vec2f(plates.tone, chips.tone)) + LICHEN_STOPS * max(chips.tone, 0.0)) * at.closeness);
    gradient += mat2x3f(plates.gradient, chips.gradient) * (CLOSE_BUMP * shares) * at.closeness;
    let crystals = close_pattern(GRAVEL, 1, at);
    albedo *= exp2(CRYSTAL_TEXTURE.x * crystals.w + BLOTCH_STOPS * at.grit.w);
    gradient += vec3f(crystals.x, 0.0, crystals.y) * CRYSTAL_TEXTURE.y;
#endif
    let bumped = bump(normal, gradient);
    let crack_depth = dot(min(vec3f(blocks.height, slabs.height, third.height), vec3f(0.0)), weights);
    // A facet that leans further down than its slope sees less sky.
    let occlusion = saturate(1.0 + CRACK_OCCLUSION * crack_depth) * saturate(1.0 + bumped.y - normal.y);
    return Material(albedo, bumped, occlusion, ROCK_SPECULAR);
}

// Rock that may face any way, for boulders, outcrops, caves and the cutaway.
fn wall_material(local: vec3f, normal: vec3f, colour: vec3f) -> Material {
    let distance_m = distance(local, view.eye);
    let footprint_m = pixel_footprint(distance_m, WALL_COSINE);
    let broad = broad_noise(local.xz, footprint_m);
    let middle = middle_noise(pattern_uv(local.xz + local.y * WALL_SHEAR, MIDDLE_PERIOD_M), broad, footprint_m);
    let noise = GroundNoise(broad, middle, vec4f(0.0));
    let at = detail_at(local, normal, noise, distance_m, footprint_m);
    return rock_material(local, normal, colour, noise, at);
}
