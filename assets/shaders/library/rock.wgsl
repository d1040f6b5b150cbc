// Bare rock: three scales of a fracture pattern by triplanar mapping, and sedimentary strata.
//
// Triplanar mapping samples a texture along x, y and z and blends the three with weights n⁴ / Σ n⁴,
// so that it does not stretch on cliffs.
#define_import_path farhills::rock

#import farhills::bindings::{scene, view}
#import farhills::camera::pixel_footprint
#import farhills::ground_noise::{GroundNoise, MIDDLE_PERIOD_M, broad_noise, middle_noise}
#import farhills::material::{Material, bump, compress_albedo}
#import farhills::math::{UP, fade_out}
#import farhills::patterns::{FBM, ROCK, pattern_uv, sample_pattern}
#import farhills::quality::{HIGH, QUALITY}

const BUTTRESS_PERIOD_M: i32 = 2048;
const BLOCK_PERIOD_M: i32 = 256;
const SLAB_PERIOD_M: i32 = 32;
const CHIP_PERIOD_M: i32 = 4;
// In periods. Each scale is warped by the next larger one and by the ground's noise.
const BUTTRESS_WARP = 0.01;
const BLOCK_WARP = 0.06;
const SLAB_WARP_BY_BLOCKS = 0.02;
const SLAB_WARP_BY_NOISE = vec2f(0.4, 0.025);
const CHIP_WARP = vec2f(0.02, 0.15);

// Chips and buttresses share one triplanar sample: chips where a pixel is smaller than this, and
// buttresses where it is larger. Both fade to nothing at the switch.
const CHIP_FOOTPRINT_M = 0.06;
const SWITCH_FADE_PER_STOP = 0.6;
const CHIP_WEIGHT = 0.7;
// The buttresses' weight grows with the footprint.
const BUTTRESS_MIN_WEIGHT = 0.3;
const BUTTRESS_WEIGHT_PER_M = 0.6;
const BUTTRESS_MAX_WEIGHT = 1.1;
// Below this footprint the blocks' texels would show, so their weight falls.
const BLOCK_FOOTPRINT_M = 0.2;
const BLOCK_MIN_WEIGHT = 0.35;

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
const COOL_TINT = vec3f(0.82, 0.95, 1.12);
const WARM_TINT = vec3f(1.04, 0.96, 0.86);
// Warmth is a sum of a constant, the broad noise and the middle noise, and of the strata.
const WARMTH_WEIGHTS = vec3f(0.4, 0.6, 0.4);

// Gradients of blocks, slabs, and chips or buttresses.
const FRACTURE_BUMP = vec3f(1.0, 0.8, 1.0) * 1.1;
const STRATA_BUMP = 0.7;
const CRACK_OCCLUSION = 0.45;
const ROCK_SPECULAR = 0.03;

// On cave walls the footprint is taken at this cosine, and the middle noise is sheared with
// height so that it does not streak.
const WALL_COSINE = 0.6;
const WALL_SHEAR = vec2f(0.3, -0.2);

struct TriplanarSample {
    gradient: vec3f,
    height: f32,
    tone: f32,
}

fn triplanar_rock(local: vec3f, normal: vec3f, period_m: i32, warp: vec2f, footprint_m: f32) -> TriplanarSample {
    var weights = normal * normal;
    weights *= weights;
    weights /= weights.x + weights.y + weights.z;
    let uv = pattern_uv(local.xz, period_m) + warp;
    let v = local.y / f32(period_m) + warp.x;
    let footprint = footprint_m / f32(period_m);
    let along_x = sample_pattern(ROCK, vec2f(uv.y, v), footprint) * weights.x;
    let along_y = sample_pattern(ROCK, uv, footprint) * weights.y;
    let along_z = sample_pattern(ROCK, vec2f(uv.x, v), footprint) * weights.z;
    let gradient = vec3f(along_y.x + along_z.x, along_x.y + along_z.y, along_x.x + along_y.y);
    let sum = along_x + along_y + along_z;
    return TriplanarSample(gradient, sum.z, sum.w);
}

// The weights of blocks, slabs, and chips or buttresses.
fn fracture_weights(footprint_m: f32) -> vec3f {
    let blocks = mix(BLOCK_MIN_WEIGHT, 1.0, saturate(footprint_m / BLOCK_FOOTPRINT_M));
    let buttresses = min(footprint_m * BUTTRESS_WEIGHT_PER_M + BUTTRESS_MIN_WEIGHT, BUTTRESS_MAX_WEIGHT);
    let from_switch = saturate(abs(log2(footprint_m / CHIP_FOOTPRINT_M)) * SWITCH_FADE_PER_STOP);
    return vec3f(blocks, 1.0, from_switch * select(CHIP_WEIGHT, buttresses, footprint_m > CHIP_FOOTPRINT_M));
}

// A sample of the strata, which is 0 where they do not show.
fn sample_strata(height_m: f32, normal: vec3f, broad: vec4f, footprint_m: f32) -> vec4f {
    let uv = vec2f(STRATA_COLUMN + broad.z * STRATA_COLUMN_DRIFT, (height_m + broad.w * STRATA_FOLD_M) / STRATA_PERIOD_M);
    let albedo = scene.rock_albedo;
    let redness = saturate((albedo.r - albedo.b) / (albedo.r + 1e-4) * REDNESS_GAIN - REDNESS_BIAS);
    let strength = fade_out(STRATA_NORMAL_Y, normal.y) * saturate(STRATA_STRENGTH + broad.z + redness);
    return sample_pattern(FBM, uv, footprint_m / STRATA_PERIOD_M) * strength;
}

fn rock_material(local: vec3f, normal: vec3f, colour: vec3f, noise: GroundNoise, footprint_m: f32) -> Material {
    let blocks = triplanar_rock(local, normal, BLOCK_PERIOD_M, noise.broad.zw * BLOCK_WARP, footprint_m);
    let slab_warp = vec2f(blocks.height * SLAB_WARP_BY_BLOCKS, 0.0) + vec2f(noise.broad.z, noise.middle.w) * SLAB_WARP_BY_NOISE;
    let slabs = triplanar_rock(local, normal, SLAB_PERIOD_M, slab_warp, footprint_m);
    var third = TriplanarSample(vec3f(0.0), 0.0, 0.0);
    if QUALITY == HIGH {
        let is_far = footprint_m > CHIP_FOOTPRINT_M;
        let warp = select(vec2f(slabs.height, noise.middle.w) * CHIP_WARP, noise.broad.wz * BUTTRESS_WARP, is_far);
        third = triplanar_rock(local, normal, select(CHIP_PERIOD_M, BUTTRESS_PERIOD_M, is_far), warp, footprint_m);
    }
    let weights = fracture_weights(footprint_m);
    let strata = sample_strata(local.y + blocks.height * STRATA_FAULT_M, normal, noise.broad, footprint_m);

    let fracture_tone = dot(vec3f(blocks.tone, slabs.tone, third.tone), weights);
    let tone = dot(TONE_WEIGHTS, vec4f(fracture_tone, noise.broad.z, strata.z, strata.y));
    let warmth = saturate(dot(WARMTH_WEIGHTS, vec3f(1.0, noise.broad.w, noise.middle.w)) + strata.w);
    let albedo = compress_albedo(colour) * mix(COOL_TINT, WARM_TINT, warmth) * exp2(tone * TONE_STOPS + TONE_BIAS_STOPS);

    let gradients = mat3x3f(blocks.gradient, slabs.gradient, third.gradient);
    let bumped = bump(normal, gradients * (weights * FRACTURE_BUMP) + UP * strata.y * STRATA_BUMP);
    let crack_depth = dot(min(vec3f(blocks.height, slabs.height, third.height), vec3f(0.0)), weights);
    // A facet that leans further down than its slope sees less sky.
    let occlusion = saturate(1.0 + CRACK_OCCLUSION * crack_depth) * saturate(1.0 + bumped.y - normal.y);
    return Material(albedo, bumped, occlusion, ROCK_SPECULAR);
}

// Rock that may face any way, for caves and the cutaway.
fn wall_material(local: vec3f, normal: vec3f) -> Material {
    let footprint_m = pixel_footprint(distance(local, view.eye), WALL_COSINE);
    let broad = broad_noise(local.xz, footprint_m);
    let middle = middle_noise(pattern_uv(local.xz + local.y * WALL_SHEAR, MIDDLE_PERIOD_M), broad, footprint_m);
    return rock_material(local, normal, scene.rock_albedo, GroundNoise(broad, middle, vec4f(0.0)), footprint_m);
}
