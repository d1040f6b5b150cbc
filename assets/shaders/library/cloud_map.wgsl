// The weather map: where cumulus forms. The clouds, their shadows and their reflections all read it.
#define_import_path farhills::cloud_map

#import farhills::bindings::{scene, view}
#import farhills::camera::pixel_footprint
#import farhills::math::{fade_in, smooth_triangle}
#import farhills::patterns::{CELLULAR, FBM, pattern_uv, rotate_uv, rotated_repeat_m, sample_pattern}
#import farhills::quality::{HIGH, LOW, QUALITY}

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

// Weather systems add to the coverage by up to this. They are sums of plane waves, with these cycles in one period.
const SYSTEM_COVERAGE = 0.2;
const SYSTEM_PERIOD_M: i32 = 2097152;
const SYSTEM_CYCLES_X = vec4f(7.0, -13.0, 23.0, 4.0);
const SYSTEM_CYCLES_Z = vec4f(5.0, 11.0, -6.0, -29.0);
// They begin at these distances from the eye, so that its own sky has the cover that was asked for.
const SYSTEM_ONSET_M = vec2f(15000.0, 90000.0);

// Shadows and the flat layer treat the clouds as a sheet at this share of their depth.
const SHEET_SHARE = 0.13;

const SHADOW_BLUR_M = 100.0;
// A lower sun casts shadows as if from this sine of elevation, which bounds how far they fall.
const MIN_SHADOW_SINE = 0.12;
// The coverage over which a shadow deepens, and the share of the light that it takes at most: in an open sky, and
// in an overcast one.
const SHADOW_COVERAGE = vec2f(0.02, 0.22);
const SHADOW_STRENGTH = vec2f(0.8, 0.96);
// Shadows fade out on land that stands this share of the clouds' depth above the sheet.
const SHADOWING_SHARE = 0.6;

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

fn sample_banks(local: vec2f, footprint_m: f32) -> vec4f {
    return sample_pattern(FBM, drifting_uv(local, MAP_PERIOD_M), (footprint_m + BANK_BLUR_M) / f32(MAP_PERIOD_M));
}

// The coverage without the single puffs.
fn bank_coverage(banks: vec4f) -> f32 {
    return dot(COVERAGE_WEIGHTS.xy, banks.wz) + mix(COVERAGE_BIAS.x, COVERAGE_BIAS.y, scene.cloud_cover);
}

// About -1 to 1; positive where there is cloud.
fn cloud_coverage(local: vec2f, footprint_m: f32) -> f32 {
    let banks = sample_banks(local, footprint_m);
    let puff_uv = rotate_uv(drifting_uv(local, MAP_PERIOD_M)) + banks.zw * PUFF_WARP;
    let puffs = sample_pattern(CELLULAR, puff_uv, footprint_m / rotated_repeat_m(MAP_PERIOD_M));
    return bank_coverage(banks) + COVERAGE_WEIGHTS.z * puffs.z;
}

// What the weather's systems add to the coverage. It hides the map's period from high up.
fn system_coverage(local: vec2f) -> f32 {
    let uv = drifting_uv(local, SYSTEM_PERIOD_M);
    let waves = smooth_triangle(uv.x * SYSTEM_CYCLES_X + uv.y * SYSTEM_CYCLES_Z);
    return SYSTEM_COVERAGE * (waves.x * waves.w + 0.6 * (waves.y + waves.z) - 0.3) * fade_in(SYSTEM_ONSET_M, length(local));
}

fn sheet_height_m() -> f32 {
    return view.cloud_base_m + SHEET_SHARE * scene.cloud_depth_m;
}

// The share of the direct light that gets past the clouds.
fn cloud_shadow(local: vec3f) -> f32 {
    if QUALITY == LOW {
        return 1.0 - SHADOW_STRENGTH.y * view.overcast;
    }
    let to_sheet_m = max(sheet_height_m() - local.y, 0.0) / max(scene.light_direction.y, MIN_SHADOW_SINE);
    var coverage = cloud_coverage(local.xz + scene.light_direction.xz * to_sheet_m, SHADOW_BLUR_M);
    // Without the systems, a few shadows on the far land lack their clouds.
    if QUALITY == HIGH {
        coverage += system_coverage(local.xz);
    }
    let is_below = saturate(1.0 - (local.y - sheet_height_m()) / (SHADOWING_SHARE * scene.cloud_depth_m));
    let strength = mix(SHADOW_STRENGTH.x, SHADOW_STRENGTH.y, view.overcast) * f32(scene.cloud_cover > 0.0);
    return 1.0 - strength * fade_in(SHADOW_COVERAGE, coverage) * is_below;
}

// The clouds as one flat sheet, with premultiplied alpha.
fn cloud_sheet(start: vec3f, ray: vec3f) -> vec4f {
    let distance_m = abs(sheet_height_m() - start.y) / max(abs(ray.y), SHEET_MIN_SINE);
    let coverage = cloud_coverage(start.xz + ray.xz * distance_m, pixel_footprint(distance_m, ray.y));
    let opacity = fade_in(SHEET_OPAQUE_COVERAGE, coverage) * exp(-distance_m / SHEET_FADE_M) * step(1e-4, scene.cloud_cover);
    let direct = mix(SHEET_DIRECT_SHARE.x, SHEET_DIRECT_SHARE.y, saturate(coverage / SHEET_THICK_COVERAGE));
    let colour = scene.ambient * SHEET_AMBIENT_GAIN + scene.cumulus_light * direct;
    return vec4f(colour * opacity, opacity);
}
