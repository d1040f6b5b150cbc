// The bed of the sea, lakes and rivers.
#define_import_path farhills::seabed

#import farhills::atlas::GroundSample
#import farhills::bindings::view
#import farhills::ground_noise::in_middle
#import farhills::math::fade_in
#import farhills::patterns::{CELLULAR, FBM, NO_WARP, WAVES, planar_pattern, rotated_pattern}

const BANK_PERIOD_M: i32 = 1024;
const STONE_PERIOD_M: i32 = 16;
// In periods.
const STONE_WARP = 0.2;
const SEA_SAND_ALBEDO = vec3f(0.36, 0.33, 0.24);
const RIVER_SILT_ALBEDO = vec3f(0.085, 0.105, 0.075);
// From stone to stone, in the sea and in fresh water.
const STONE_STOPS = vec2f(0.1, 0.6);

const WEED_ALBEDO = vec3f(0.08, 0.1, 0.05);
const MAX_WEED_COVER = 0.7;
// Weed grows where the banks' noise, roughened by the stones, and the depth pass these ranges.
const WEED_ONSET = vec2f(0.05, 0.35);
const WEED_ROUGHNESS = 0.15;
const WEED_DEPTH_M = vec2f(0.8, 4.0);

fn bed_albedo(local: vec2f, ground: GroundSample, footprint_m: f32) -> vec3f {
    let banks = rotated_pattern(FBM, local, BANK_PERIOD_M, NO_WARP, footprint_m);
    let stones = in_middle(planar_pattern(CELLULAR, local, STONE_PERIOD_M, banks.zw * STONE_WARP, footprint_m), 1.0);
    let sediment = mix(SEA_SAND_ALBEDO, RIVER_SILT_ALBEDO, ground.fresh);
    let weed = fade_in(WEED_ONSET, banks.w + WEED_ROUGHNESS * stones.w) * fade_in(WEED_DEPTH_M, ground.depth_m);
    let stops = (stones.w + stones.z) * mix(STONE_STOPS.x, STONE_STOPS.y, ground.fresh);
    return mix(sediment, WEED_ALBEDO, weed * MAX_WEED_COVER) * exp2(stops);
}

const CAUSTIC_PERIOD_M: i32 = 32;
// The seconds in which the caustics, and the pattern that sways them, drift by one period.
const CAUSTIC_DRIFT_S = 200.0;
const SWAY_DRIFT_S = 60.0;
// In periods.
const SWAY_WARP = 0.003;
const CAUSTIC_CONTRAST = 1.1;
// Caustics come into focus over the first metre, then fade with depth.
const CAUSTIC_FADE_PER_M = 0.08;

// Multiplies the direct light on the bed.
fn caustics(local: vec2f, depth_m: f32, footprint_m: f32) -> f32 {
    let sway = rotated_pattern(WAVES, local, CAUSTIC_PERIOD_M, vec2f(view.time_s / SWAY_DRIFT_S), footprint_m).xy;
    let warp = sway * SWAY_WARP - view.time_s / CAUSTIC_DRIFT_S;
    let net = planar_pattern(WAVES, local, CAUSTIC_PERIOD_M, warp, footprint_m).w;
    return 1.0 + net * (CAUSTIC_CONTRAST + max(net, 0.0)) * saturate(depth_m) * exp(-depth_m * CAUSTIC_FADE_PER_M);
}
