// The weather map: where cumulus forms. The clouds, their shadows and their reflections all read it.
#define_import_path farhills::cloud_map

#import farhills::bindings::{scene, view}
#import farhills::camera::pixel_footprint
#import farhills::math::fade_in
#import farhills::patterns::{CELLULAR, FBM, pattern_uv, rotate_uv, rotated_repeat_m, sample_pattern}
#import farhills::quality::{LOW, QUALITY}

// Clouds drift west.
const WIND_M_PER_S: f32 = 9.0;

const MAP_PERIOD_M: i32 = 65536;
// Banks of cloud have no detail finer than this.
const BANK_BLUR_M = 420.0;
// In periods.
const PUFF_WARP = 0.02;
// The weights of large banks, small banks and single puffs.
const COVERAGE_WEIGHTS = vec3f(0.8, 0.25, 0.24);
// Added to the coverage under a clear and an overcast sky.
const COVERAGE_BIAS = vec2f(-0.74, 0.74);

// Shadows and the flat layer treat the clouds as a sheet this far above their base.
const SHEET_HEIGHT_M: f32 = 200.0;

const SHADOW_BLUR_M = 100.0;
// A lower sun casts shadows as if from this sine of elevation, which bounds how far they fall.
const MIN_SHADOW_SINE = 0.12;
// The coverage over which a shadow deepens, and the share of the light that it takes at most.
const SHADOW_COVERAGE = vec2f(0.02, 0.22);
const SHADOW_STRENGTH = 0.8;

const SHEET_MIN_SINE = 0.01;
const SHEET_OPAQUE_COVERAGE = vec2f(0.0, 0.2);
// The sheet's opacity falls by e over this distance.
const SHEET_FADE_M = 45000.0;
const SHEET_AMBIENT_GAIN = 1.2;
// The share of direct light at a thin edge and in a thick middle, and the coverage that counts as thick.
const SHEET_DIRECT_SHARE = vec2f(0.75, 0.2);
const SHEET_THICK_COVERAGE = 0.4;

// Coordinates in a pattern that drifts with the wind.
fn drifting_uv(local: vec2f, period_m: i32) -> vec2f {
    return pattern_uv(local, period_m) + vec2f(view.time_s * WIND_M_PER_S / f32(period_m), 0.0);
}

// About -1 to 1; positive where there is cloud.
fn cloud_coverage(local: vec2f, footprint_m: f32) -> f32 {
    let uv = drifting_uv(local, MAP_PERIOD_M);
    let banks = sample_pattern(FBM, uv, (footprint_m + BANK_BLUR_M) / f32(MAP_PERIOD_M));
    let puff_uv = rotate_uv(uv) + banks.zw * PUFF_WARP;
    let puffs = sample_pattern(CELLULAR, puff_uv, footprint_m / rotated_repeat_m(MAP_PERIOD_M));
    let bias = mix(COVERAGE_BIAS.x, COVERAGE_BIAS.y, scene.cloud_cover);
    return dot(COVERAGE_WEIGHTS, vec3f(banks.w, banks.z, puffs.z)) + bias;
}

// The share of the direct light that gets past the clouds.
fn cloud_shadow(local: vec3f) -> f32 {
    if QUALITY == LOW {
        return 1.0;
    }
    let to_sheet_m = (scene.cloud_base_m + SHEET_HEIGHT_M - local.y) / max(scene.light_direction.y, MIN_SHADOW_SINE);
    let coverage = cloud_coverage(local.xz + scene.light_direction.xz * to_sheet_m, SHADOW_BLUR_M);
    return 1.0 - SHADOW_STRENGTH * fade_in(SHADOW_COVERAGE, coverage) * f32(scene.cloud_cover > 0.0);
}

// The clouds as one flat sheet, with premultiplied alpha.
fn cloud_sheet(start: vec3f, ray: vec3f) -> vec4f {
    let distance_m = abs(scene.cloud_base_m + SHEET_HEIGHT_M - start.y) / max(abs(ray.y), SHEET_MIN_SINE);
    let coverage = cloud_coverage(start.xz + ray.xz * distance_m, pixel_footprint(distance_m, ray.y));
    let opacity = fade_in(SHEET_OPAQUE_COVERAGE, coverage) * exp(-distance_m / SHEET_FADE_M) * step(1e-4, scene.cloud_cover);
    let direct = mix(SHEET_DIRECT_SHARE.x, SHEET_DIRECT_SHARE.y, saturate(coverage / SHEET_THICK_COVERAGE));
    let colour = scene.ambient * SHEET_AMBIENT_GAIN + scene.cumulus_light * direct;
    return vec4f(colour * opacity, opacity);
}
