// The sky's colour, and aerial perspective through air or water.
//
// Over a path of length d, transmittance follows the Beer-Lambert law, T = exp(-σ d), and the
// eye sees L T + L_sky (1 - T). In air, σ is a Rayleigh and a haze term that thin with height.
#define_import_path farhills::atmosphere

#import farhills::bindings::{bilinear_clamp, scene, sky_lut, view}
#import farhills::camera::{IS_ORTHOGRAPHIC, curved_offset, far_fade}
#import farhills::math::unit_on_map

// At sea level, as in src/engine/atmosphere/scattering.rs.
const RAYLEIGH_SCATTERING_PER_M: vec3f = vec3f(5.8e-6, 13.5e-6, 33.1e-6);
const RAYLEIGH_SCALE_HEIGHT_M: f32 = 8000.0;
// The share of that scattering which lies over the land. In full it turns near hills too blue.
const AERIAL_RAYLEIGH_SHARE = vec3f(0.8, 0.740741, 0.676737);
const HAZE_TINT = vec3f(0.8, 1.0, 1.25);
const HAZE_SCALE_HEIGHT_M = 900.0;

// A ray below the horizon takes the colour of one above it, at half the angle and at most this sine.
const MAX_MIRRORED_SINE = 0.1;
// Air in front of near land is looked up at this sine of elevation, and this share of the way to
// the anti-solar side, so it lacks the horizon's red and the sun's glare.
const NEAR_AIR_SINE = 0.09;
const NEAR_AIR_SHIFT = 0.09;
// The share of ambient light in near air along a level ray, and its rise as the ray points down.
const NEAR_AIR_AMBIENT = 0.25;
const NEAR_AIR_AMBIENT_RISE = 1.5;

// Extinction over one `scene.water_clarity_m`.
const SEA_EXTINCTION = vec3f(3.4, 0.85, 0.7);
const FRESH_WATER_EXTINCTION = vec3f(7.0, 2.9, 2.9);
// Daylight stops dimming this many clarities down, so that the deep sea can be explored.
const MAX_DIMMING_CLARITIES = 3.0;
// The shares of the extinction that a diver gets: for daylight on its way down, and for sight.
const DIVER_DAYLIGHT_EXTINCTION = 0.35;
const DIVER_SIGHT_EXTINCTION = 0.5;
const UNDERWATER_FOG_ALBEDO = vec3f(0.02, 0.13, 0.17);
// How much brighter that fog is straight up than level.
const UNDERWATER_ZENITH_STOPS = 1.6;

const SKY_LUT_SIZE: vec2f = vec2f(48.0, 40.0);
// The air thins from this altitude up.
const THINNING_ONSET_M = 2000.0;
// The air along a ray from the ground is as 1 / (its sine of elevation + this).
const AIR_MASS_BIAS = 0.028;
// The radiance of an overcast sky over the ambient light.
const OVERCAST_BRIGHTNESS = 0.95;

// The density of the air where a ray passes lowest, over that near the ground.
fn thinness(ray: vec3f) -> f32 {
    let above_horizon = 1.0 - saturate(ray.y * min(ray.y, 0.0) / max(view.horizon_dip * view.horizon_dip * (1.0 - ray.y * ray.y), 1e-8));
    return exp(-max(view.altitude_m * above_horizon - THINNING_ONSET_M, 0.0) / RAYLEIGH_SCALE_HEIGHT_M);
}

// The light that air scatters along a ray. `nearness` is 0 for the sky and 1 in front of near land. From high up a ray
// takes the colour of the one from the ground that crosses as much air.
//
// The LUT's u runs from the sun's bearing to its opposite, and v from the horizon up. The square
// roots put more texels where the colour changes fastest.
fn inscattered_light(ray: vec3f, nearness: f32, density: f32) -> vec3f {
    let bearing_cosine = dot(unit_on_map(ray.xz), unit_on_map(scene.sun_direction.xz));
    let from_sun = mix(1.0, mix(0.5 - 0.5 * bearing_cosine, 1.0, NEAR_AIR_SHIFT * nearness * nearness), density);
    let dip_sine = view.horizon_dip * inverseSqrt(1.0 + view.horizon_dip * view.horizon_dip);
    let elevation = (ray.y + dip_sine) / (1.0 + dip_sine);
    let from_ground = mix(max(elevation, min(-elevation * 0.5, MAX_MIRRORED_SINE)), NEAR_AIR_SINE, nearness);
    let sine = (from_ground + AIR_MASS_BIAS) / max(density, 1e-6) - AIR_MASS_BIAS;
    let uv = sqrt(saturate(vec2f(from_sun, sine)));
    let clear = textureSampleLevel(sky_lut, bilinear_clamp, (uv * (SKY_LUT_SIZE - 1.0) + 0.5) / SKY_LUT_SIZE, 0.0).rgb / max(sine, 1.0);
    return mix(clear, scene.ambient * OVERCAST_BRIGHTNESS, view.overcast);
}

// The sky as the eye sees it. `sky_colour` is as the land sees it.
fn sky_from_eye(ray: vec3f) -> vec3f {
    return inscattered_light(ray, 0.0, thinness(ray));
}

fn sky_colour(ray: vec3f) -> vec3f {
    return inscattered_light(ray, 0.0, 1.0);
}

// The mean of exp(-h / scale height) between two heights, with h from sea level.
fn mean_density(a_m: f32, b_m: f32, scale_height_m: f32) -> f32 {
    let low = max(min(a_m, b_m) - scene.sea_level_m, 0.0) / scale_height_m;
    let span = max(abs(a_m - b_m) / scale_height_m, 1e-3);
    return exp(-low) * (1.0 - exp(-span)) / span;
}

// From the eye to a point at this height and distance.
fn air_transmittance(height_m: f32, distance_m: f32) -> vec3f {
    let rayleigh = RAYLEIGH_SCATTERING_PER_M * AERIAL_RAYLEIGH_SHARE
        * mean_density(view.eye.y, height_m, RAYLEIGH_SCALE_HEIGHT_M);
    let haze = scene.haze_per_m * HAZE_TINT * mean_density(view.eye.y, height_m, HAZE_SCALE_HEIGHT_M);
    return exp(-(rayleigh + haze) * distance_m);
}

// Per metre. `fresh` is 0 in the sea and 1 in rivers and lakes.
fn water_extinction(fresh: f32) -> vec3f {
    return mix(SEA_EXTINCTION, FRESH_WATER_EXTINCTION, fresh) / scene.water_clarity_m;
}

// The optical depth that daylight has crossed at a depth in the sea.
fn daylight_optical_depth(depth_m: f32) -> vec3f {
    return water_extinction(0.0) * min(depth_m, MAX_DIMMING_CLARITIES * scene.water_clarity_m);
}

fn underwater_fog_colour(ray: vec3f) -> vec3f {
    let daylight = scene.light * scene.light_direction.y + scene.ambient;
    let transmittance = exp(-daylight_optical_depth(view.eye_depth_m) * DIVER_DAYLIGHT_EXTINCTION);
    return UNDERWATER_FOG_ALBEDO * daylight * transmittance * exp2(UNDERWATER_ZENITH_STOPS * ray.y);
}

struct AerialPerspective {
    transmittance: vec3f,
    inscattered: vec3f,
}

// What lies between a point and the eye. At the edge of the land the transmittance is 0 and the
// colour is the sky's, which hides the edge.
fn aerial_perspective(local: vec3f) -> AerialPerspective {
    if IS_ORTHOGRAPHIC {
        return AerialPerspective(vec3f(1.0), vec3f(0.0));
    }
    let offset = curved_offset(local);
    let distance_m = length(offset);
    let ray = offset / distance_m;
#ifdef UNDERWATER
    let transmittance = exp(-water_extinction(0.0) * distance_m * DIVER_SIGHT_EXTINCTION);
    let fog = underwater_fog_colour(ray);
#else
    let transmittance = air_transmittance(local.y, distance_m) * (1.0 - far_fade(offset));
    // Air close to the land is partly in its shadow, and from above is lit from all sides.
    let nearness = transmittance.g;
    let ambient_share = saturate(NEAR_AIR_AMBIENT - ray.y * NEAR_AIR_AMBIENT_RISE) * nearness;
    let fog = mix(inscattered_light(ray, nearness, 1.0), scene.ambient, ambient_share);
#endif
    return AerialPerspective(transmittance, fog * (1.0 - transmittance));
}

fn apply_aerial_perspective(radiance: vec3f, local: vec3f) -> vec3f {
    let air = aerial_perspective(local);
    return radiance * air.transmittance + air.inscattered;
}
