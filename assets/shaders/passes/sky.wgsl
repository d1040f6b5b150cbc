// Draws the background: the sky, cirrus, the sun or the moon, and stars.

#import farhills::atmosphere::{sky_from_eye, thinness, underwater_fog_colour}
#import farhills::bindings::{scene, view}
#import farhills::camera::{FullscreenVertex, fullscreen_corner, pixel_footprint}
#import farhills::cloud_map::drifting_uv
#import farhills::math::{fade_in, fade_out, hash, unit}
#import farhills::output::{Fragment, NOT_MOVED, STEADY, background_fragment, motion_vector, opaque_fragment}
#import farhills::patterns::{FBM, rotate_uv, sample_pattern}
#import farhills::quality::{LOW, QUALITY}

@vertex
fn sky_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    return fullscreen_corner(index, 0.0);
}

// Above the eye. The bias on the ray's sine of elevation bends the layer down at the horizon.
const CIRRUS_HEIGHT_M = 9000.0;
const CIRRUS_SINE_BIAS = 0.035;
const CIRRUS_PERIOD_M: i32 = 524288;
// Streaks are the veils' pattern, squeezed along one axis and warped by this many periods.
const STREAK_SQUEEZE = vec2f(1.0, 5.0);
const STREAK_WARP = 0.035;
// How much larger a pixel is in the veils' and the streaks' coordinates.
const VEIL_FOOTPRINT_SCALE = 2.2;
const STREAK_FOOTPRINT_SCALE = 7.0;
// The density is a sum of the veils, the streaks' height and gradient, and the cloud cover.
const CIRRUS_WEIGHTS = vec4f(0.8, 0.6, 0.35, 0.5);
const CIRRUS_ONSET = vec2f(0.25, 1.6);
const CIRRUS_OPACITY_BY_COVER = 1.5;
const MAX_CIRRUS_OPACITY = 0.4;
// The sines of elevation over which it appears.
const CIRRUS_HORIZON_FADE = vec2f(0.0, 0.14);
const CIRRUS_ALTITUDE_FADE_M = vec2f(6000.0, 12000.0);
// Its phase function: a constant and a forward lobe.
const CIRRUS_SCATTERING = 0.75;
const CIRRUS_FORWARD_SCATTERING = 1.2;
const CIRRUS_FORWARD_EXPONENT = 6.0;

// Colour and opacity.
fn cirrus(ray: vec3f) -> vec4f {
    let distance_m = CIRRUS_HEIGHT_M / (max(ray.y, 0.0) + CIRRUS_SINE_BIAS);
    let uv = rotate_uv(drifting_uv(view.eye.xz + ray.xz * distance_m, CIRRUS_PERIOD_M));
    let footprint = pixel_footprint(distance_m, ray.y) / f32(CIRRUS_PERIOD_M);
    let veils = sample_pattern(FBM, uv, footprint * VEIL_FOOTPRINT_SCALE);
    let streaks = sample_pattern(FBM, uv * STREAK_SQUEEZE + veils.zw * STREAK_WARP, footprint * STREAK_FOOTPRINT_SCALE);
    let density = fade_in(CIRRUS_ONSET, dot(CIRRUS_WEIGHTS, vec4f(veils.w, streaks.z, streaks.x, scene.cloud_cover)));
    let opacity = density * min(scene.cloud_cover * CIRRUS_OPACITY_BY_COVER, MAX_CIRRUS_OPACITY) * fade_in(CIRRUS_HORIZON_FADE, ray.y)
        * fade_out(CIRRUS_ALTITUDE_FADE_M, view.altitude_m) * (1.0 - view.overcast);
    let phase = CIRRUS_SCATTERING + CIRRUS_FORWARD_SCATTERING * pow(saturate(dot(ray, scene.light_direction)), CIRRUS_FORWARD_EXPONENT);
    return vec4f(scene.cirrus_light * phase + scene.ambient, opacity);
}

// There is one star in each cell of a cubic grid that the unit sphere crosses, within this part of the cell.
const STAR_CELLS_PER_RAD = 110.0;
const STAR_JITTER = vec2f(0.3, 0.7);
// A star is a Gaussian spot with the larger of these radii.
const STAR_RADIUS_PX = 0.7;
const MIN_STAR_RADIUS_RAD = 0.0004;
// Brightness is a sum of two powers of a random number: for a few bright stars and many faint ones.
const STAR_EXPONENTS = vec2f(40.0, 6.0);
const STAR_BRIGHTNESS = vec2f(2.5, 0.12);
// That brightness holds at this radius, and falls as this power of a larger one.
const STAR_REFERENCE_RADIUS_RAD = 0.0006;
const STAR_SPREAD_EXPONENT = 1.5;
const WARM_STAR = vec3f(1.0, 0.8, 0.6);
const COOL_STAR = vec3f(0.7, 0.85, 1.0);
// The sines of elevation over which stars appear.
const STAR_HORIZON_FADE = vec2f(0.0, 0.25);

fn stars(ray: vec3f) -> vec3f {
    let cell = floor(ray * STAR_CELLS_PER_RAD);
    let random = hash(vec3i(cell));
    let star = unit(cell + mix(vec3f(STAR_JITTER.x), vec3f(STAR_JITTER.y), hash(vec3i(cell) + 977)));
    let radius_rad = max(view.pixel_angle_rad * STAR_RADIUS_PX, MIN_STAR_RADIUS_RAD);
    let radii_off = length(ray - star) / radius_rad;
    let brightness = dot(pow(random.xx, STAR_EXPONENTS), STAR_BRIGHTNESS)
        * pow(STAR_REFERENCE_RADIUS_RAD / radius_rad, STAR_SPREAD_EXPONENT);
    return mix(WARM_STAR, COOL_STAR, random.y) * brightness * exp(-radii_off * radii_off) * fade_in(STAR_HORIZON_FADE, ray.y);
}

// The sun and the moon are discs of this radius, and this many times as bright as `scene.light`.
const DISC_RADIUS_RAD = 0.0085;
const SUN_BRIGHTNESS = 60.0;
const MOON_BRIGHTNESS = 14.0;
// A tight and a wide exponential halo.
const HALO_BRIGHTNESS = vec2f(0.9, 0.12);
const HALO_FALLOFF_PER_RAD = vec2f(70.0, 14.0);
// The sines of elevation over which they all rise above the horizon.
const HORIZON_CUT = vec2f(-0.002, 0.006);

fn sun_or_moon(ray: vec3f) -> vec3f {
    let angle_rad = length(ray - scene.light_direction);
    let halo = dot(HALO_BRIGHTNESS * vec2f(1.0, thinness(ray)), exp(-angle_rad * HALO_FALLOFF_PER_RAD));
    let disc = fade_out(DISC_RADIUS_RAD + vec2f(-1.0, 1.0) * view.pixel_angle_rad, angle_rad);
    return scene.light * (disc * mix(SUN_BRIGHTNESS, MOON_BRIGHTNESS, scene.night) + halo);
}

fn shade_sky(in: FullscreenVertex, starlight: vec3f) -> Fragment {
    let ray = unit(in.ray);
    var veil = vec4f(0.0);
    if QUALITY > LOW {
        veil = cirrus(ray);
    }
    let lights = (sun_or_moon(ray) + starlight) * fade_in(HORIZON_CUT, ray.y + view.horizon_dip * length(ray.xz)) * (1.0 - view.overcast);
    return background_fragment(mix(sky_from_eye(ray), veil.rgb, veil.a) + lights, ray, in.clip.xy);
}

@fragment
fn sky_fragment(in: FullscreenVertex) -> Fragment {
    return shade_sky(in, vec3f(0.0));
}

@fragment
fn starry_sky_fragment(in: FullscreenVertex) -> Fragment {
    return shade_sky(in, stars(unit(in.ray)) * scene.night);
}

@fragment
fn underwater_fragment(in: FullscreenVertex) -> Fragment {
    return background_fragment(underwater_fog_colour(unit(in.ray)), in.ray, in.clip.xy);
}

// Magenta, so that tests can find holes in the land. It is bright enough to stay so when it is tone mapped.
const HOLE_MARKER = vec3f(2.0, 0.0, 2.0);

@fragment
fn hole_marker_fragment(in: FullscreenVertex) -> Fragment {
    return opaque_fragment(HOLE_MARKER, -in.ray, 1.0, STEADY, motion_vector(vec4f(in.ray, 0.0), NOT_MOVED));
}
