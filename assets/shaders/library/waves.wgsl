// Waves as scrolling normal maps: swell, chop and ripples, each domain-warped by the larger ones.
//
// A river carries its ripples by flow mapping (Vlachos, 2010): two copies drift with the water, and each fades out
// before it has been stretched too far.
#define_import_path farhills::waves

#import farhills::bindings::view
#import farhills::math::{fade_in, fade_out, smooth_triangle}
#import farhills::patterns::{FBM, NO_WARP, WAVES, pattern_uv, planar_pattern, rotated_pattern, unrotate_gradient}
#import farhills::quality::{IS_DISTANT, LOW, QUALITY}

// Gusts make the waves stronger in some places: a mean, and the noise's gain.
const GUST_PERIOD_M: i32 = 16384;
const GUST_MEAN = 0.7;
const GUST_GAIN = 0.9;
// The share of the sea's roughness that ignores them, or it would be blotched from afar.
const STEADY_SEA = 0.85;

// The warps are sums of plane waves, with these cycles in one gust period along x and z. They are
// computed, because a texture's 8-bit steps would show as seams.
const WIDE_WARP_CYCLES_X = vec4f(7.0, -11.0, 19.0, 3.0);
const WIDE_WARP_CYCLES_Z = vec4f(5.0, 13.0, -4.0, -23.0);
const TIGHT_WARP_CYCLES_X = vec4f(41.0, -29.0, 67.0, 17.0);
const TIGHT_WARP_CYCLES_Z = vec4f(23.0, 53.0, -31.0, -79.0);
// In cycles.
const TIGHT_WARP_BY_WIDE = 0.4;

// Warps are in periods, and drifts in periods a second.
const SWELL_PERIOD_M: i32 = 512;
const SWELL_WARP = 0.04;
const SWELL_DRIFT = vec2f(1.0 / 150.0, 0.0);
const SWELL_BUMP = 0.5;
// Swell appears over this range of wave strengths.
const SWELL_ONSET = vec2f(0.2, 0.7);

const CHOP_PERIOD_M: i32 = 128;
// By the wide warp, the tight warp and the swell.
const CHOP_WARP = vec3f(0.25, 0.08, 0.012);
const CHOP_DRIFT = vec2f(1.0 / 50.0, 1.0 / 200.0);
const CHOP_BUMP = 0.65;

const RIPPLE_PERIOD_M: i32 = 8;
// By the chop and the swell.
const RIPPLE_WARP = vec2f(0.03, 0.2);
const RIPPLE_DRIFT = vec2f(-1.0 / 25.0, -1.0 / 40.0);
const RIPPLE_BUMP = 0.5;
// Of the chop and the ripples.
const FOAM_NOISE_WEIGHTS = vec2f(0.6, 0.5);

// From afar the waves' rows would show as hatching.
const WAVE_FOOTPRINT_M = vec2f(1.5, 6.0);

// Of the gusts, of their gradient, of the swell and of the chop.
const STREAK_STOPS = vec4f(0.45, 0.5, 0.9, 0.9);
// From further off their repeats would show.
const STREAK_FOOTPRINT_M = vec2f(15.0, 60.0);

// A lake has this share of the sea's waves where it is sheltered, and where a gust strikes it.
const LAKE_SHARES = vec2f(0.035, 0.3);
const LAKE_GUSTS = vec2f(0.1, 0.6);
// The strength of a river's ripples for each m/s.
const RIVER_STRENGTH = 0.2;
const FLOW_CYCLE_S = 1.6;
const FLOW_PERIOD_M: i32 = 16;
// A river is this fast where only its own ripples are left.
const RUNNING_M_PER_S = 0.5;

// Of the ripples that it carries, and of the riffles that stay: for each, a coarse and a fine part.
const RIVER_FOAM_WEIGHTS = vec4f(0.6, 0.7, 1.3, 0.6);
const RIFFLE_PERIOD_M: i32 = 128;

// A stream's bed rises into riffles and falls into pools.
fn riffles(local: vec2f, footprint_m: f32) -> vec4f {
    return rotated_pattern(FBM, local, RIFFLE_PERIOD_M, NO_WARP, footprint_m);
}

fn flowing_ripples(local: vec2f, flow_m_per_s: vec2f, offset: f32, footprint_m: f32) -> vec4f {
    let phases = fract(view.time_s / FLOW_CYCLE_S + offset + vec2f(0.0, 0.5));
    let way = -flow_m_per_s * FLOW_CYCLE_S / f32(FLOW_PERIOD_M);
    let weights = 1.0 - abs(2.0 * phases - 1.0);
    let sum = planar_pattern(FBM, local, FLOW_PERIOD_M, way * (phases.x - 0.5), footprint_m) * weights.x
        + planar_pattern(FBM, local, FLOW_PERIOD_M, way * (phases.y - 0.5) + 0.37, footprint_m) * weights.y;
    // So that the contrast does not pulse.
    return sum / length(weights);
}

struct WaveSample {
    gradient: vec2f,
    // About -1 to 1.
    foam_noise: f32,
    // Of the waves that are too small to see.
    strength: f32,
    // How slicks and trains of waves vary the sun's glint, which is all that shows of them from afar.
    streak_stops: f32,
}

// `fresh` is 0 in the sea and 1 in rivers and lakes.
fn sample_waves(local: vec2f, sea_strength: f32, fresh: f32, flow_m_per_s: vec2f, footprint_m: f32) -> WaveSample {
    let gusts = rotated_pattern(FBM, local, GUST_PERIOD_M, NO_WARP, footprint_m);
    let on_lake = mix(LAKE_SHARES.x, LAKE_SHARES.y, fade_in(LAKE_GUSTS, gusts.z + 0.5 * gusts.x));
    let strength = sea_strength * mix(saturate(GUST_MEAN + GUST_GAIN * gusts.z), on_lake, fresh);
    let uv = pattern_uv(local, GUST_PERIOD_M);
    let wide = smooth_triangle(uv.x * WIDE_WARP_CYCLES_X + uv.y * WIDE_WARP_CYCLES_Z);
    let tight = smooth_triangle(uv.x * TIGHT_WARP_CYCLES_X + uv.y * TIGHT_WARP_CYCLES_Z + wide.wzyx * TIGHT_WARP_BY_WIDE);

    let swell_warp = (wide.xy + wide.zw) * SWELL_WARP;
    let swell = planar_pattern(WAVES, local, SWELL_PERIOD_M, swell_warp + view.time_s * SWELL_DRIFT, footprint_m);
    let chop_warp = (wide.yx - wide.wz) * CHOP_WARP.x + (tight.xy + tight.zw) * CHOP_WARP.y + swell.z * CHOP_WARP.z;
    let chop = rotated_pattern(WAVES, local, CHOP_PERIOD_M, chop_warp + view.time_s * CHOP_DRIFT, footprint_m);

    let swell_share = saturate((sea_strength - SWELL_ONSET.x) / (SWELL_ONSET.y - SWELL_ONSET.x)) * (1.0 - fresh);
    var gradient = swell.xy * SWELL_BUMP * swell_share + unrotate_gradient(chop.xy) * CHOP_BUMP;
    var foam_noise = chop.w;
    if QUALITY > LOW && !IS_DISTANT {
        let warp = dot(RIPPLE_WARP, vec2f(chop.z, swell.z)) + view.time_s * RIPPLE_DRIFT;
        let ripples = planar_pattern(WAVES, local, RIPPLE_PERIOD_M, warp, footprint_m);
        gradient += ripples.xy * RIPPLE_BUMP;
        foam_noise = dot(FOAM_NOISE_WEIGHTS, vec2f(chop.w, ripples.w));
    }
    gradient *= fade_out(WAVE_FOOTPRINT_M, footprint_m);
    let streak_stops = dot(STREAK_STOPS, vec4f(gusts.wx, swell.z * swell_share, chop.z)) * fade_out(STREAK_FOOTPRINT_M, footprint_m);
    var wave = WaveSample(gradient * strength, foam_noise, mix(strength, sea_strength * GUST_MEAN, STEADY_SEA * (1.0 - fresh)), streak_stops);
    let speed = length(flow_m_per_s) * fresh;
    if !IS_DISTANT && speed > 0.05 {
        let carried = flowing_ripples(local, flow_m_per_s, tight.x, footprint_m);
        let running = saturate(speed / RUNNING_M_PER_S);
        wave.gradient = wave.gradient * (1.0 - running) + carried.xy * speed * RIVER_STRENGTH;
        wave.foam_noise = mix(foam_noise, dot(RIVER_FOAM_WEIGHTS, vec4f(carried.xw, riffles(local, footprint_m).zy)), running);
        wave.strength += 0.5 * speed * RIVER_STRENGTH;
    }
    return wave;
}
