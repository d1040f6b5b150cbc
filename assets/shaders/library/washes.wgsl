// Washes and gullies that are too small for the land itself, as part of the ground's material.
#define_import_path farhills::washes

#import farhills::ground_detail::Detail
#import farhills::ground_noise::{GroundNoise, in_middle}
#import farhills::material::Material
#import farhills::math::fade_in
#import farhills::patterns::{WASHES, planar_pattern, rotated_pattern, unrotate_gradient}
#import farhills::quality::{HIGH, QUALITY}

// Of the small washes and of the large, which only high quality has: their periods, their warp by the broad noise, and
// the footprints over which they appear, since from nearer their texels would show.
const WASH_PERIODS_M = vec2i(2048, 8192);
const WASH_WARPS = vec2f(0.05, 0.02);
const SMALL_WASH_FOOTPRINT_M = vec2f(0.06, 0.45);
const LARGE_WASH_FOOTPRINT_M = vec2f(0.8, 4.0);
// Their relief on level ground, and what the sine of a slope adds.
const WASH_BUMP = vec2f(0.045, 0.6);
// Their beds have more growth, and the ridges between them less.
const BED_STOPS = vec3f(-0.42, -0.28, -0.38);
const MELTWATER_STOPS = vec3f(-0.5, -0.3, -0.2);
const ICE_SHARE = 0.6;
const RIDGE_STOPS = 0.16;
// They are deep in some country and faint in other: a constant, and the weight of the broad noise.
const DISSECTION = vec2f(0.75, 1.2);

// `share` is how much of them the ground shows. On ice they are streams of meltwater.
fn with_washes(plain: Material, noise: GroundNoise, share: f32, ice: f32, at: Detail) -> Material {
    let small = rotated_pattern(WASHES, at.local, WASH_PERIODS_M.x, noise.broad.zw * WASH_WARPS.x, at.footprint_m);
    var washes = vec4f(unrotate_gradient(small.xy), small.zw) * fade_in(SMALL_WASH_FOOTPRINT_M, at.footprint_m);
    washes = in_middle(washes, at.middle);
    if QUALITY == HIGH {
        washes += planar_pattern(WASHES, at.local, WASH_PERIODS_M.y, noise.broad.wz * WASH_WARPS.y, at.footprint_m)
            * fade_in(LARGE_WASH_FOOTPRINT_M, at.footprint_m);
    }
    washes *= (share + ICE_SHARE * ice) * clamp(dot(DISSECTION, vec2f(1.0, noise.broad.w)), 0.25, 1.2);
    let gradient = washes.xy * dot(WASH_BUMP, vec2f(1.0, length(plain.normal.xz)));
    let albedo = plain.albedo * exp2(mix(BED_STOPS, MELTWATER_STOPS, ice) * washes.w + RIDGE_STOPS * washes.z);
    return Material(albedo, plain.normal - vec3f(gradient.x, 0.0, gradient.y), plain.occlusion, plain.specular);
}
