// Waves as scrolling normal maps: swell, chop and ripples, each domain-warped by the larger ones.
#define_import_path farhills::waves

#import farhills::bindings::view
#import farhills::math::smooth_triangle
#import farhills::patterns::{FBM, NO_WARP, WAVES, pattern_uv, planar_pattern, rotated_pattern, unrotate_gradient}
#import farhills::quality::{LOW, QUALITY}

// Gusts make the waves stronger in some places: a mean, and the noise's gain.
const GUST_PERIOD_M: i32 = 16384;
const GUST_MEAN = 0.7;
const GUST_GAIN = 0.9;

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
// Relative to the swell.
const CHOP_HEIGHT = 0.4;

const RIPPLE_PERIOD_M: i32 = 8;
// By the chop and the swell.
const RIPPLE_WARP = vec2f(0.03, 0.2);
const RIPPLE_DRIFT = vec2f(-1.0 / 25.0, -1.0 / 40.0);
const RIPPLE_BUMP = 0.5;
// Of the chop and the ripples.
const FOAM_NOISE_WEIGHTS = vec2f(0.6, 0.5);

struct WaveSample {
    gradient: vec2f,
    // About -1 to 1, as is the noise.
    height: f32,
    foam_noise: f32,
}

fn sample_waves(local: vec2f, strength: f32, footprint_m: f32) -> WaveSample {
    let uv = pattern_uv(local, GUST_PERIOD_M);
    let wide = smooth_triangle(uv.x * WIDE_WARP_CYCLES_X + uv.y * WIDE_WARP_CYCLES_Z);
    let tight = smooth_triangle(uv.x * TIGHT_WARP_CYCLES_X + uv.y * TIGHT_WARP_CYCLES_Z + wide.wzyx * TIGHT_WARP_BY_WIDE);

    let swell_warp = (wide.xy + wide.zw) * SWELL_WARP;
    let swell = planar_pattern(WAVES, local, SWELL_PERIOD_M, swell_warp + view.time_s * SWELL_DRIFT, footprint_m);
    let chop_warp = (wide.yx - wide.wz) * CHOP_WARP.x + (tight.xy + tight.zw) * CHOP_WARP.y + swell.z * CHOP_WARP.z;
    let chop = rotated_pattern(WAVES, local, CHOP_PERIOD_M, chop_warp + view.time_s * CHOP_DRIFT, footprint_m);

    let swell_share = saturate((strength - SWELL_ONSET.x) / (SWELL_ONSET.y - SWELL_ONSET.x));
    var gradient = swell.xy * SWELL_BUMP * swell_share + unrotate_gradient(chop.xy) * CHOP_BUMP;
    var foam_noise = chop.w;
    if QUALITY > LOW {
        let warp = dot(RIPPLE_WARP, vec2f(chop.z, swell.z)) + view.time_s * RIPPLE_DRIFT;
        let ripples = planar_pattern(WAVES, local, RIPPLE_PERIOD_M, warp, footprint_m);
        gradient += ripples.xy * RIPPLE_BUMP;
        foam_noise = dot(FOAM_NOISE_WEIGHTS, vec2f(chop.w, ripples.w));
    }
    let gusts = rotated_pattern(FBM, local, GUST_PERIOD_M, NO_WARP, footprint_m);
    let amplitude = strength * saturate(GUST_MEAN + GUST_GAIN * gusts.z);
    return WaveSample(gradient * amplitude, swell.z + CHOP_HEIGHT * chop.z, foam_noise);
}
