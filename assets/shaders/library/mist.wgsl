// Mist in the valleys, and shafts of light in the haze. Both are ray marched, and lit where the land, the clouds and the
// plants let the light through.
#define_import_path farhills::mist

#import farhills::atlas::{WITH_HORIZON, atlas_uv, find_in_atlas, ground_height}
#import farhills::atmosphere::{air_transmittance, sky_colour}
#import farhills::bindings::{bilinear_clamp, cloud_noise, cover_atlas, scene, trilinear_repeat, view}
#import farhills::camera::{level_crossings, seen_at}
#import farhills::cloud_map::{cloud_shadow, drifting_uv}
#import farhills::math::{fade_in, fade_out, henyey_greenstein}
#import farhills::patterns::{FBM, NO_WARP, rotated_pattern}
#import farhills::quality::{HIGH, QUALITY}
#import farhills::shadows::{light_over, plant_shadow, sample_horizon}

// By quality. They lengthen evenly, so that the first few are among the nearest trees.
const MIST_STEPS = array(3, 3, 12)[QUALITY];
const SHAFT_STEPS = array(1, 6, 14)[QUALITY];
// The cell that is read is 2⁻ⁿ of the distance.
const LOD_BIAS = 7.0;
// Light spreads in mist, so a shadow's edge is wider there.
const AIR_PENUMBRA = vec2f(0.04, 0.0);

struct AirSample {
    // The share of the direct light that reaches it.
    sun: f32,
    above_ground_m: f32,
    forest: f32,
}

fn sample_air(local: vec3f, distance_m: f32, has_plants: bool) -> AirSample {
    let found = find_in_atlas(local.xz, i32(log2(distance_m + 1.0) - LOD_BIAS), WITH_HORIZON);
    let above_m = max(local.y - max(ground_height(found), scene.sea_level_m), 0.0);
    let horizon = sample_horizon(found.texel, exp2(f32(found.lod)));
    let sun = light_over(horizon.slope - above_m * horizon.nearness_per_m, AIR_PENUMBRA) * cloud_shadow(local)
        * select(1.0, plant_shadow(local), has_plants);
    let forest = textureSampleLevel(cover_atlas, bilinear_clamp, atlas_uv(found.texel), 0.0).w * scene.forest_density;
    return AirSample(sun, above_m, forest);
}

// The distance at a share of the steps along a span.
fn stepped(span_m: vec2f, share: f32) -> f32 {
    return mix(span_m.x, span_m.y, share * share);
}

// How far the mist's top lies above the valley floors, with the least mist and with the most.
const MIST_DEPTH_M = vec2f(160.0, 520.0);
// Its σ at the most, and the share of its depth over which it rises to that from the top.
const MIST_EXTINCTION_PER_M = 0.0024;
const MIST_EDGE = 0.4;
// Banks and billows take up to these shares of the depth off its top.
const BANK_PERIOD_M: i32 = 32768;
const BANK_BLUR_M = 120.0;
const BILLOW_PERIOD_M: i32 = 2048;
const BILLOW_FLATTENING = 2.5;
const MIST_RELIEF = vec2f(0.55, 0.6);
// No more is marched, since little light comes through as much.
const MAX_MIST_M = 9000.0;
// Its shares of the ambient light, and of the direct light: from any side, and in a forward lobe of this asymmetry.
const MIST_LIGHT = vec3f(1.15, 0.26, 0.1);
const MIST_ASYMMETRY = 0.6;

// How far a point is under the mist's uneven top, in widths of its edge.
fn into_mist(local: vec3f, top_m: f32, depth_m: f32) -> f32 {
    let banks = rotated_pattern(FBM, local.xz, BANK_PERIOD_M, NO_WARP, BANK_BLUR_M).w;
    let billow_uvw = vec3f(drifting_uv(local.xz, BILLOW_PERIOD_M), local.y * BILLOW_FLATTENING / f32(BILLOW_PERIOD_M));
    let billows = textureSampleLevel(cloud_noise, trilinear_repeat, billow_uvw, 0.0).x;
    return ((top_m - local.y) / depth_m - dot(MIST_RELIEF, vec2f(saturate(0.5 + banks), 1.0 - billows))) / MIST_EDGE;
}

// The mean of `saturate` between two values. So a few steps need no jitter, and show no grain.
fn mean_saturated(a: f32, b: f32) -> f32 {
    let ends = vec2f(min(a, b), max(a, b) + 1e-3);
    let integrals = 0.5 * saturate(ends) * saturate(ends) + max(ends - 1.0, vec2f(0.0));
    return saturate((integrals.y - integrals.x) / (ends.y - ends.x));
}

// With premultiplied alpha, along a ray from the eye and up to `limit_m`. High quality lights each step, and the others
// light all of it as at its mean distance.
fn mist_along(ray: vec3f, limit_m: f32, noise: f32) -> vec4f {
    let depth_m = mix(MIST_DEPTH_M.x, MIST_DEPTH_M.y, scene.mist);
    let top_m = max(view.valley_floor_m, scene.sea_level_m) + depth_m;
    let under_top_m = level_crossings(ray, top_m);
    let span_m = vec2f(under_top_m.x, min(min(under_top_m.y, limit_m), under_top_m.x + MAX_MIST_M));
    var sum = vec4f(0.0);
    if span_m.y > span_m.x {
        // Of the opacity, and of the sun and the distance times that.
        var sums = vec3f(0.0);
        var last = vec2f(span_m.x, into_mist(seen_at(ray * span_m.x), top_m, depth_m));
        for (var index = 1; index <= MIST_STEPS; index++) {
            let along_m = stepped(span_m, (f32(index) - select(0.0, noise, QUALITY == HIGH && index < MIST_STEPS)) / f32(MIST_STEPS));
            let under = into_mist(seen_at(ray * along_m), top_m, depth_m);
            let optical_depth = MIST_EXTINCTION_PER_M * scene.mist * mean_saturated(last.y, under) * (along_m - last.x);
            // What shows of a thick step lies near its start.
            let lit_m = mix(last.x, along_m, 0.5 / (1.0 + 0.3 * optical_depth));
            var sun = 0.0;
            if QUALITY == HIGH {
                sun = sample_air(seen_at(ray * lit_m), lit_m, true).sun;
            }
            sums += vec3f(1.0, sun, lit_m) * (1.0 - exp(-optical_depth)) * (1.0 - sums.x);
            last = vec2f(along_m, under);
        }
        if QUALITY < HIGH {
            let mean_m = sums.z / max(sums.x, 1e-5);
            sums.y = sums.x * sample_air(seen_at(ray * mean_m), mean_m, false).sun;
        }
        let direct = scene.light * (MIST_LIGHT.y + MIST_LIGHT.z * henyey_greenstein(dot(ray, scene.light_direction), MIST_ASYMMETRY));
        sum = vec4f(scene.ambient * MIST_LIGHT.x * sums.x + direct * sums.y, sums.x);
    }
    let colour = mix(sky_colour(ray) * sum.a, sum.rgb, air_transmittance(top_m, span_m.x));
    return vec4f(colour, sum.a) * fade_out(vec2f(0.5, 0.9), span_m.x * length(ray.xz) / view.far_m);
}

// Shafts show over these cosines from the light, and as far as this.
const SHAFT_COSINE = vec2f(0.3, 0.95);
const MAX_SHAFT_M = 9000.0;
// Their haze thins out over these heights from the clouds' base.
const SHAFT_TOP_M = vec2f(-1000.0, 600.0);
// σ in the open, and under trees that are this tall. The dust there is seen only from within these distances.
const SHAFT_EXTINCTION_PER_M = vec2f(0.00005, 0.004);
const CANOPY_HEIGHT_M = vec2f(12.0, 24.0);
const DUST_FADE_M = vec2f(50.0, 120.0);
// Shadowed air has this share of the ambient light. Lit air has the sky's, and this share of the direct light.
const SHAFT_LIGHT = vec2f(0.35, 0.25);

fn shafts_along(ray: vec3f, limit_m: f32, noise: f32) -> vec4f {
    let strength = scene.shafts * fade_in(SHAFT_COSINE, dot(ray, scene.light_direction)) * (1.0 - view.overcast);
    let under_clouds_m = level_crossings(ray, view.cloud_base_m + SHAFT_TOP_M.y);
    let span_m = vec2f(under_clouds_m.x, min(min(under_clouds_m.y, limit_m), MAX_SHAFT_M));
    var sum = vec4f(0.0);
    if strength > 0.0 && span_m.y > span_m.x {
        let lit = sky_colour(ray) + scene.light * SHAFT_LIGHT.y * strength;
        for (var index = 0; index < SHAFT_STEPS; index++) {
            // The distance of the sample, and the step's length.
            let share = (f32(index) + noise) / f32(SHAFT_STEPS);
            let stepped_m = vec2f(stepped(span_m, share), (span_m.y - span_m.x) * 2.0 * share / f32(SHAFT_STEPS));
            let at = seen_at(ray * stepped_m.x);
            let air = sample_air(at, stepped_m.x, true);
            let haze = fade_out(SHAFT_TOP_M, at.y - view.cloud_base_m);
            let dust = air.forest * air.sun * fade_out(CANOPY_HEIGHT_M, air.above_ground_m) * fade_out(DUST_FADE_M, stepped_m.x);
            let opacity = 1.0 - exp(-dot(SHAFT_EXTINCTION_PER_M, vec2f(haze, dust)) * strength * stepped_m.y);
            sum += vec4f(mix(scene.ambient * SHAFT_LIGHT.x, lit, air.sun), 1.0) * opacity * (1.0 - sum.a);
        }
    }
    return sum;
}
