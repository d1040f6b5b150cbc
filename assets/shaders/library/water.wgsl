// The surface of the sea, lakes and rivers.
//
// Schlick's approximation of the Fresnel term, F = F0 + (1 - F0) (1 - cos θ)⁵, mixes the reflection
// with the refracted bed, which is dimmed by the Beer-Lambert law. The sun's glint is a Beckmann
// lobe, D = exp(-tan² α / m²) / m², whose roughness m stands for the waves that a pixel cannot resolve.
#define_import_path farhills::water

#import farhills::atlas::GroundSample
#import farhills::atmosphere::{sky_colour, underwater_fog_colour, water_extinction}
#import farhills::bindings::{scene, view}
#import farhills::camera::pixel_footprint
#import farhills::cloud_map::cloud_sheet
#import farhills::math::{UP, fade_in, unit}
#import farhills::quality::{HIGH, LOW, QUALITY}
#import farhills::reflection::reflected_land
#import farhills::seabed::{bed_albedo, caustics}
#import farhills::waves::{WaveSample, sample_waves}

// F0.
const NORMAL_REFLECTANCE = 0.02;
// Ratios of refractive indices.
const AIR_TO_WATER = 0.75;
const WATER_TO_AIR = 1.33;
// Scales the waves' gradient into the normal.
const WAVE_BUMP = 0.5;

// One pixel of water.
struct WaterPoint {
    local: vec3f,
    // The shares of the direct light and of the sky that reach it.
    sun: f32,
    sky_visibility: f32,
    // The sine of the surface's own slope, which is above 0 where a river falls.
    slope: f32,
    lod: i32,
    pixel: vec2f,
}

fn fresnel_schlick(cosine: f32) -> f32 {
    return NORMAL_REFLECTANCE + (1.0 - NORMAL_REFLECTANCE) * pow(1.0 - saturate(cosine), 5.0);
}

// Surf reaches to this depth in a calm, and this much deeper in the strongest waves.
const SURF_DEPTH_M = 0.5;
const SURF_DEPTH_BY_WAVES_M = 2.4;
// Lines of surf are a sine whose phase follows the depth, the time and the waves' height.
const SURF_RAD_PER_M = 7.0;
const SURF_RAD_PER_S = 1.1;
const SURF_RAD_BY_WAVES = 4.0;
// The foam between two lines, and on one.
const SURF_FOAM = vec2f(0.35, 0.85);
// The foam at the water's edge, and the depth at which it ends.
const SWASH_FOAM = 0.4;
const SWASH_DEPTH_M = 1.0 / 7.0;
// Surf is at its full from this wave strength.
const FULL_SURF_STRENGTH = 0.25;
// Rapids foam over this range of the surface's slope.
const RAPIDS_SLOPE = vec2f(0.1, 0.6);
const RAPIDS_FOAM = 0.5;
// A fall is white at any distance over this range, less this share of the noise.
const FALL_SLOPE = vec2f(0.4, 0.7);
const FALL_NOISE = 0.8;
// Its spray gathers this much more of the sky's light than foam does.
const FALL_SPRAY_SHARE = 0.7;
// Noise breaks up the foam, in full from an amount of FOAM_NOISE_ONSET, and the sum is thresholded.
const FOAM_NOISE = 0.7;
const FOAM_NOISE_ONSET = 0.25;
const FOAM_THRESHOLD = vec2f(0.35, 0.95);
// Foam thins as the footprint grows.
const FOAM_FADE_PER_M = 0.15;
const FOAM_ALBEDO = 0.8;
// Its bubbles also catch this share of a low sun.
const FOAM_DIRECT_SHARE = 0.15;

// The share of the pixel that is surf or white water.
fn foam_cover(ground: GroundSample, wave: WaveSample, slope: f32, footprint_m: f32) -> f32 {
    let shallowness = saturate(1.0 - ground.depth_m / (SURF_DEPTH_M + SURF_DEPTH_BY_WAVES_M * scene.wave_strength));
    let phase = ground.depth_m * SURF_RAD_PER_M + view.time_s * SURF_RAD_PER_S + wave.height * SURF_RAD_BY_WAVES;
    let lines = shallowness * shallowness * mix(SURF_FOAM.x, SURF_FOAM.y, 0.5 + 0.5 * sin(phase));
    let swash = SWASH_FOAM * saturate(1.0 - ground.depth_m / SWASH_DEPTH_M);
    let surf = (lines + swash) * (1.0 - ground.fresh) * saturate(scene.wave_strength / FULL_SURF_STRENGTH);
    let amount = max(surf, fade_in(RAPIDS_SLOPE, slope) * RAPIDS_FOAM * ground.fresh);
    let broken = amount + wave.foam_noise * FOAM_NOISE * saturate(amount / FOAM_NOISE_ONSET);
    return fade_in(FOAM_THRESHOLD, broken) / (1.0 + footprint_m * FOAM_FADE_PER_M);
}

// A coarse mesh makes a river too shallow. Past RIVER_DEEPENING_ONSET_M of footprint it gains this
// much depth for each metre, up to a limit.
const RIVER_DEEPENING = 0.5;
const RIVER_DEEPENING_ONSET_M = 1.2;
const MAX_RIVER_DEEPENING_M = 3.0;
// Bounds on the refracted ray: the least cosine from straight down, and how far it shifts the bed.
const MIN_REFRACTED_COSINE = 0.3;
const MAX_REFRACTION_PATH_M = 6.0;
// What deep water scatters back, and the extra share of sky light that it gathers.
const DEEP_SEA_ALBEDO = vec3f(0.004, 0.026, 0.052);
const DEEP_FRESH_ALBEDO = vec3f(0.007, 0.036, 0.05);
const DEEP_AMBIENT_SHARE = 0.5;

// The light that comes up out of the water. `light` is what falls on its surface.
fn refracted_light(at: WaterPoint, ground: GroundSample, ray: vec3f, normal: vec3f, light: vec3f, footprint_m: f32) -> vec3f {
    let deepening_m = clamp((footprint_m - RIVER_DEEPENING_ONSET_M) * RIVER_DEEPENING, 0.0, MAX_RIVER_DEEPENING_M);
    let depth_m = max(ground.depth_m, 0.0) + ground.fresh * deepening_m;
    let refracted = refract(ray, normal, AIR_TO_WATER);
    let path_m = depth_m / max(-refracted.y, MIN_REFRACTED_COSINE);
    let on_bed = at.local.xz + refracted.xz * min(path_m, MAX_REFRACTION_PATH_M);
    var bed = bed_albedo(on_bed, ground, footprint_m);
    if QUALITY == HIGH {
        bed *= mix(1.0, caustics(on_bed, depth_m, footprint_m), at.sun);
    }
    let deep = mix(DEEP_SEA_ALBEDO, DEEP_FRESH_ALBEDO, ground.fresh) * (light + scene.ambient * DEEP_AMBIENT_SHARE);
    // Light goes straight down to the bed, and back along the ray.
    return mix(deep, bed * light, exp(-water_extinction(ground.fresh) * (path_m + depth_m)));
}

// Water this rough no longer shows the clouds.
const MAX_CLOUD_ROUGHNESS = 0.125;
// The reflection's cone in a calm, and its growth with roughness.
const MIN_REFLECTION_CONE_RAD = 0.004;
const REFLECTION_CONE_BY_ROUGHNESS = 0.9;

fn reflected_light(at: WaterPoint, ray: vec3f, normal: vec3f, roughness: f32) -> vec3f {
    var mirrored = reflect(ray, normal);
    // A ray that a steep wave sends downwards would reflect again.
    mirrored.y = abs(mirrored.y);
    var colour = sky_colour(mirrored);
    if QUALITY > LOW {
        let clouds = cloud_sheet(at.local, mirrored) * saturate(1.0 - roughness / MAX_CLOUD_ROUGHNESS);
        let cone_rad = MIN_REFLECTION_CONE_RAD + roughness * REFLECTION_CONE_BY_ROUGHNESS;
        let land = reflected_land(at.local, mirrored, cone_rad, at.lod, at.pixel);
        colour = (colour * (1.0 - clouds.a) + clouds.rgb) * (1.0 - land.a) + land.rgb;
    }
    return colour;
}

// Added to m², so that calm water still shows the sun as a disc.
const MIN_SLOPE_VARIANCE = 0.0005;
const MIN_GLINT_COSINE = 0.05;
// Keeps the glint finite at a grazing view, and bounds it in units of the direct light.
const GLINT_GRAZING_BIAS = 0.6;
const MAX_GLINT = 30.0;

fn sun_glint(ray: vec3f, normal: vec3f, roughness: f32) -> f32 {
    let half_vector = unit(scene.light_direction - ray);
    let variance = MIN_SLOPE_VARIANCE + roughness * roughness;
    let cosine = max(dot(half_vector, normal), MIN_GLINT_COSINE);
    let beckmann = exp((1.0 - 1.0 / (cosine * cosine)) / variance) / variance;
    let fresnel = fresnel_schlick(-dot(ray, half_vector));
    return min(beckmann * fresnel / (4.0 * max(-ray.y, 0.0) + GLINT_GRAZING_BIAS), MAX_GLINT);
}

// Lakes and rivers get this share of the sea's waves. A river's slope adds to them, up to a limit.
const FRESH_WAVE_SHARE = 0.3;
const RAPIDS_WAVES_BY_SLOPE = 4.0;
const MAX_RAPIDS_WAVES = 0.5;
// Roughness over wave strength, near and far, and the range of log2(footprint in metres) between the two.
const ROUGHNESS = vec2f(0.14, 0.42);
const ROUGHNESS_FOOTPRINT_STOPS = vec2f(-4.0, 3.0);
// At a grazing view the facets that face the eye hide the others, so the mean normal leans
// towards the eye by this share of the roughness. It does not when looking down by MASKING_SINE or more.
const MASKING_LEAN = 0.45;
const MASKING_SINE = 1.0 / 3.0;

fn water_from_above(at: WaterPoint, ground: GroundSample) -> vec3f {
    let offset = at.local - view.eye;
    let distance_m = length(offset);
    let ray = offset / distance_m;
    let footprint_m = pixel_footprint(distance_m, ray.y);

    let strength = scene.wave_strength * mix(1.0, FRESH_WAVE_SHARE, ground.fresh)
        + min(at.slope * RAPIDS_WAVES_BY_SLOPE, MAX_RAPIDS_WAVES) * ground.fresh;
    let wave = sample_waves(at.local.xz, strength, footprint_m);
    let roughness = strength * mix(ROUGHNESS.x, ROUGHNESS.y, fade_in(ROUGHNESS_FOOTPRINT_STOPS, log2(footprint_m)));
    let lean = -ray.xz * roughness * MASKING_LEAN * saturate(1.0 + ray.y / MASKING_SINE);
    let tilt = lean - wave.gradient * WAVE_BUMP;
    let normal = unit(vec3f(tilt.x, 1.0, tilt.y));

    let direct = scene.light * at.sun;
    let light = direct * scene.light_direction.y + scene.ambient * at.sky_visibility;
    let refracted = refracted_light(at, ground, ray, normal, light, footprint_m);
    let reflected = reflected_light(at, ray, normal, roughness);
    let clear = mix(refracted, reflected, fresnel_schlick(-dot(ray, normal))) + direct * sun_glint(ray, normal, roughness);
    let foam = (light + direct * FOAM_DIRECT_SHARE) * FOAM_ALBEDO;
    let falling = fade_in(FALL_SLOPE, at.slope) * ground.fresh * saturate(1.0 + FALL_NOISE * wave.foam_noise);
    return mix(mix(clear, foam, foam_cover(ground, wave, at.slope, footprint_m)), foam + scene.ambient * FALL_SPRAY_SHARE, falling);
}

// Added to the wave strength, so that a calm surface can still be seen from below.
const UNDERSIDE_WAVES = 0.2;
// The sines of the refracted ray's elevation over which Snell's window opens.
const WINDOW_EDGE = vec2f(0.0, 0.45);
const WINDOW_SKY_GAIN = 1.6;
const WINDOW_SUN_EXPONENT = 60.0;
const WINDOW_SUN_GAIN = 4.0;
// Tilts the internal reflection upwards, towards brighter water.
const INTERNAL_REFLECTION_LIFT = 0.5;

// The sky shows through Snell's window. Outside it, total internal reflection shows the depths.
fn water_from_below(local: vec3f) -> vec3f {
    let offset = local - view.eye;
    let ray = unit(offset);
    let wave = sample_waves(local.xz, scene.wave_strength + UNDERSIDE_WAVES, pixel_footprint(length(offset), ray.y));
    let normal = unit(vec3f(wave.gradient.x * WAVE_BUMP, -1.0, wave.gradient.y * WAVE_BUMP));
    let refracted = refract(ray, normal, WATER_TO_AIR);
    let sun = scene.light * pow(saturate(dot(refracted, scene.light_direction)), WINDOW_SUN_EXPONENT) * WINDOW_SUN_GAIN;
    let sky = sky_colour(refracted + UP * 1e-3) * WINDOW_SKY_GAIN + sun;
    let depths = underwater_fog_colour(reflect(ray, normal) + UP * INTERNAL_REFLECTION_LIFT);
    return mix(depths, sky, fade_in(WINDOW_EDGE, refracted.y));
}
