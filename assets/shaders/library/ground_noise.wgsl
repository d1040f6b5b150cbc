// The three scales of fBm that vary every ground material. Each warps the next, which hides their tiling.
#define_import_path farhills::ground_noise

#import farhills::bindings::view
#import farhills::math::{fade_in, fade_out}
#import farhills::patterns::{FBM, NO_WARP, pattern_uv, rotate_uv, rotated_pattern, rotated_repeat_m, sample_pattern}
#import farhills::quality::{HIGH, IS_DISTANT, LOW, QUALITY}

const BROAD_PERIOD_M: i32 = 8192;
const MIDDLE_PERIOD_M: i32 = 256;
const FINE_PERIOD_M: i32 = 16;
// In periods.
const MIDDLE_WARP = 0.12;
const FINE_WARP = 0.1;
// From afar the fine noise would show as a grid, so it fades out over these footprints.
const FINE_FOOTPRINT_M = vec2f(0.08, 0.6);
// So does the middle noise, to this share.
const MIDDLE_FOOTPRINT_M = vec2f(1.5, 7.0);
const FAR_MIDDLE_SHARE = 0.4;

// Low quality has no triplanar rock. It projects this noise from the side where the normal's y is
// below CLIFF_NORMAL_Y, and fades it out at each change of axis, which would show as a line.
const CLIFF_NORMAL_Y = 0.55;
// The change in the normal over which it fades: between top and side, and between two sides.
const TOP_SEAM_WIDTH = 1.0 / 12.0;
const SIDE_SEAM_WIDTH = 1.0 / 18.0;

// Below high quality, the detail of the middle distance fades out within this range. DISTANT pipelines lack it.
const MIDDLE_RANGE_M: f32 = 1600.0;

fn middle_detail(local: vec3f) -> f32 {
    return select(fade_out(MIDDLE_RANGE_M * vec2f(0.6, 1.0), distance(local, view.eye)), 1.0, QUALITY == HIGH) * f32(!IS_DISTANT);
}

// A sample times its `middle_detail`. The compiler then leaves the sample out where that is always 0.
fn in_middle(sample: vec4f, middle: f32) -> vec4f {
    return select(sample * middle, vec4f(0.0), IS_DISTANT);
}

// Samples of `farhills::patterns`.
struct GroundNoise {
    broad: vec4f,
    middle: vec4f,
    // Its gradient is in rotated axes, as is that of `broad`.
    fine: vec4f,
}

fn broad_noise(local: vec2f, footprint_m: f32) -> vec4f {
    return rotated_pattern(FBM, local, BROAD_PERIOD_M, NO_WARP, footprint_m);
}

fn middle_noise(uv: vec2f, broad: vec4f, footprint_m: f32) -> vec4f {
    return sample_pattern(FBM, uv + broad.zw * MIDDLE_WARP, footprint_m / f32(MIDDLE_PERIOD_M));
}

fn projected_uv(local: vec3f, normal: vec3f, period_m: i32) -> vec2f {
    let uv = pattern_uv(local.xz, period_m);
    let from_side = vec2f(select(uv.x, uv.y, abs(normal.x) > abs(normal.z)), local.y / f32(period_m));
    return select(uv, from_side, QUALITY == LOW && normal.y < CLIFF_NORMAL_Y);
}

fn sample_ground_noise(local: vec3f, normal: vec3f, footprint_m: f32) -> GroundNoise {
    let broad = broad_noise(local.xz, footprint_m);
    let middle = middle_noise(projected_uv(local, normal, MIDDLE_PERIOD_M), broad, footprint_m);
    let fine_uv = rotate_uv(projected_uv(local, normal, FINE_PERIOD_M)) + middle.zw * FINE_WARP;
    let fine = sample_pattern(FBM, fine_uv, footprint_m / rotated_repeat_m(FINE_PERIOD_M));
    var fade = 1.0;
    if QUALITY == LOW {
        let from_side_seam = select(1.0, abs(abs(normal.x) - abs(normal.z)), normal.y < CLIFF_NORMAL_Y);
        fade = saturate(min(abs(normal.y - CLIFF_NORMAL_Y) / TOP_SEAM_WIDTH, from_side_seam / SIDE_SEAM_WIDTH));
    }
    let middle_share = fade * mix(1.0, FAR_MIDDLE_SHARE, fade_in(MIDDLE_FOOTPRINT_M, footprint_m));
    let fine_share = fade * fade_out(FINE_FOOTPRINT_M, footprint_m);
    return GroundNoise(broad, middle * middle_share, in_middle(fine * fine_share, middle_detail(local)));
}
