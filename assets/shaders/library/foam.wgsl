// White water: surf on the shore, rapids and waterfalls.
#define_import_path farhills::foam

#import farhills::atlas::GroundSample
#import farhills::bindings::{scene, view}
#import farhills::ground_detail::CLOSE_RANGE_M
#import farhills::math::{fade_in, fade_out, unit_on_map}
#import farhills::patterns::{FBM, NO_WARP, pattern_uv, planar_pattern, sample_pattern}

// Waves break from this depth in a calm, and this much deeper in the strongest sea.
const BREAKING_DEPTH_M = vec2f(0.6, 4.0);
// No wave rears up in deeper water than this.
const MAX_SURF_DEPTH_M: f32 = 20.0;
// They slow down and crowd together as the root of the depth. Their count for each unit of that, and each second.
const BREAKERS_PER_ROOT_M = 1.9;
const BREAKERS_PER_S = 0.14;
// A front is bent along the shore by this many waves, and breaks in some stretches only.
const FRONT_PERIOD_M: i32 = 1024;
const FRONT_BLUR_M = 5.0;
const FRONT_BEND = 0.9;
// The share that breaks is a sum of a constant, of how the shore faces the east wind, and of a broad and a fine noise.
const BREAKING_WEIGHTS = vec4f(0.45, 0.25, 1.0, 3.0);
// The shares of a wave over which its foam rises, and falls by e. Some is always left.
const FRONT_WIDTH = 0.04;
const TRAIL_LENGTH = 0.28;
const LASTING_FOAM = 0.22;
// The slope of the face ahead of the foam.
const FACE_SLOPE = 0.55;
// The waves blur into their mean over these footprints.
const BREAKER_FOOTPRINT_M = vec2f(1.5, 8.0);
const MEAN_FOAM = 0.5;
// The foam at the water's edge, and the depth at which it ends.
const EDGE_FOAM = 0.55;
const EDGE_DEPTH_M = 0.14;
// Its share where nothing breaks.
const LEE_EDGE_SHARE = 0.6;
// How far the strongest waves run up a beach.
const SWASH_M = 0.4;
// Surf is at its full from this wave strength.
const FULL_SURF_STRENGTH = 0.25;

fn shore_noise(local: vec2f) -> vec4f {
    return planar_pattern(FBM, local, FRONT_PERIOD_M, NO_WARP, FRONT_BLUR_M);
}

// How far a wave has passed a point: 0 at its front, and 1 at the front of the next.
fn breaker_phase(depth_m: f32, along_shore: vec4f) -> f32 {
    return fract(sqrt(max(depth_m, 0.0)) * BREAKERS_PER_ROOT_M + view.time_s * BREAKERS_PER_S + along_shore.z * FRONT_BEND);
}

// What the last wave adds to the water's depth at the shore. It runs up fast, and drains slowly.
fn swash_m(local: vec3f, ground: GroundSample) -> f32 {
    let phase = breaker_phase(0.0, shore_noise(local.xz));
    let reach = fade_in(vec2f(0.0, 0.25), phase) * fade_out(vec2f(0.25, 1.0), phase) * fade_out(vec2f(0.0, 0.5), ground.depth_m);
    return SWASH_M * scene.wave_strength * reach * (1.0 - ground.fresh)
        * fade_out(CLOSE_RANGE_M * vec2f(0.6, 1.0), distance(local, view.eye));
}

struct Surf {
    // Before noise breaks it up.
    foam: f32,
    gradient: vec2f,
}

fn surf_at(local: vec2f, ground: GroundSample, footprint_m: f32) -> Surf {
    let along_shore = shore_noise(local);
    let phase = breaker_phase(ground.depth_m, along_shore);
    let reach_m = dot(BREAKING_DEPTH_M, vec2f(1.0, scene.wave_strength)) * (1.0 + along_shore.w);
    let is_resolved = fade_out(BREAKER_FOOTPRINT_M, footprint_m);
    let behind_front = mix(MEAN_FOAM, saturate(phase / FRONT_WIDTH) * exp(-phase / TRAIL_LENGTH) + LASTING_FOAM, is_resolved);
    let seaward = unit_on_map(ground.normal.xz);
    let breaking = saturate(dot(BREAKING_WEIGHTS, vec4f(1.0, seaward.x, along_shore.w, along_shore.x)));
    let foam = behind_front * breaking * fade_out(reach_m * vec2f(0.45, 1.0), ground.depth_m)
        + EDGE_FOAM * mix(LEE_EDGE_SHARE, 1.0, breaking) * saturate(1.0 - ground.depth_m / EDGE_DEPTH_M);
    // The wave rises to its front from the shore's side, and the bed's normal points out to sea.
    let face = (pow(phase, 5.0) - 0.17) * is_resolved * fade_out(reach_m * vec2f(0.8, 2.5), ground.depth_m)
        * saturate(ground.depth_m * 2.0);
    let strength = (1.0 - ground.fresh) * saturate(scene.wave_strength / FULL_SURF_STRENGTH);
    return Surf(foam * strength, seaward * face * FACE_SLOPE * strength);
}

// A river foams over this range of the sine of its slope, and carries flecks over this range of speeds.
const RAPIDS_SLOPE = vec2f(0.03, 0.35);
const RAPIDS_FOAM = 0.62;
const FLECK_M_PER_S = vec2f(0.8, 4.0);
const FLECK_FOAM = 0.17;

fn river_foam(ground: GroundSample, slope: f32) -> f32 {
    return ground.fresh * (RAPIDS_FOAM * fade_in(RAPIDS_SLOPE, slope) + FLECK_FOAM * fade_in(FLECK_M_PER_S, length(ground.flow_m_per_s)));
}

// Noise breaks up the foam, in full from an amount of NOISE_ONSET, and the sum is thresholded.
const FOAM_NOISE = 0.75;
const NOISE_ONSET = 0.25;
const FOAM_THRESHOLD = vec2f(0.35, 0.9);
// Foam thins as the footprint grows.
const FOAM_FADE_PER_M = 0.1;

// The share of a pixel that is white.
fn foam_cover(amount: f32, noise: f32, footprint_m: f32) -> f32 {
    return fade_in(FOAM_THRESHOLD, amount + noise * FOAM_NOISE * saturate(amount / NOISE_ONSET)) / (1.0 + footprint_m * FOAM_FADE_PER_M);
}

// Water falls freely over this range of the sine of its slope.
const FALL_SLOPE: vec2f = vec2f(0.4, 0.7);
const FALL_M_PER_S = 9.0;
// Its streaks are the fBm pattern, this wide and this many times as tall.
const STREAK_PERIOD_M: i32 = 32;
const STREAK_STRETCH = 7.0;

// From -1 between the strands of a fall to 1 on them.
fn fall_streaks(local: vec3f, flow: vec2f, footprint_m: f32) -> f32 {
    let on_map = pattern_uv(local.xz, STREAK_PERIOD_M);
    let down = (local.y + view.time_s * FALL_M_PER_S) / (f32(STREAK_PERIOD_M) * STREAK_STRETCH);
    let streaks = sample_pattern(FBM, vec2f(select(on_map.x, on_map.y, abs(flow.x) > abs(flow.y)), down),
        footprint_m / f32(STREAK_PERIOD_M));
    return streaks.z + streaks.x;
}
