// The surface of the sea, lakes and rivers.
//
// Schlick's approximation of the Fresnel term, F = F0 + (1 - F0) (1 - cos θ)⁵, mixes the reflection
// with the refracted bed, which is dimmed by the Beer-Lambert law. The sun's glint is a Beckmann
// lobe, D = exp(-tan² α / m²) / m², whose roughness m stands for the waves that a pixel cannot resolve.
#define_import_path farhills::water

#import farhills::atlas::GroundSample
#import farhills::atmosphere::{sky_colour, underwater_fog_colour, water_extinction}
#import farhills::bindings::{bilinear_clamp, scene, view}
#import farhills::camera::{eye_for, pixel_footprint, to_clip}
#import farhills::cloud_map::cloud_sheet
#import farhills::foam::{FALL_SLOPE, MAX_SURF_DEPTH_M, Surf, fall_streaks, foam_cover, river_foam, surf_at}
#import farhills::game_light::lamp_light
#import farhills::ground_noise::{in_middle, middle_detail}
#import farhills::math::{UP, fade_in, hash, luminance, unit, unit_on_map}
#import farhills::quality::{HIGH, LOW, QUALITY}
#import farhills::reflection::reflected_land
#import farhills::screen::colours
#import farhills::seabed::{bed_albedo, caustics}
#import farhills::waves::sample_waves
#ifdef OVER_MESHES
#import farhills::game_meshes::submerged_mesh
#endif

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

// A coarse mesh makes a river too shallow. Past RIVER_DEEPENING_ONSET_M of footprint it gains this
// much depth for each metre, up to a limit.
const RIVER_DEEPENING = 0.5;
const RIVER_DEEPENING_ONSET_M = 1.2;
const MAX_RIVER_DEEPENING_M = 3.0;
// Bounds on the refracted ray: the least cosine from straight down, and how far it shifts the bed.
const MIN_REFRACTED_COSINE = 0.3;
const MAX_REFRACTION_PATH_M = 6.0;
// What deep water scatters back, and the extra share of sky light that it gathers.
const DEEP_SEA_ALBEDO = vec3f(0.003, 0.028, 0.048);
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
#ifdef OVER_MESHES
    let mesh = submerged_mesh(at.local, at.pixel);
    if mesh.is_seen {
        return mix(deep, mesh.radiance, exp(-water_extinction(ground.fresh) * mesh.path_m));
    }
#endif
    // Light goes straight down to the bed, and back along the ray.
    return mix(deep, bed * light, exp(-water_extinction(ground.fresh) * (path_m + depth_m)));
}

// Water this rough no longer shows clouds or trees.
const MAX_CLOUD_ROUGHNESS = 0.125;
// The reflection's cone in a calm, and its growth with roughness.
const MIN_REFLECTION_CONE_RAD = 0.004;
const REFLECTION_CONE_BY_ROUGHNESS = 0.9;
// The most that waves shift a mirrored tree, as a share of the picture's height, and that share for each unit of the
// mirrored ray's swing.
const MAX_RIPPLE_SHIFT: f32 = 0.012;
const RIPPLE_SHIFT = 0.3;

// What the mirror pass has drawn, with premultiplied alpha.
fn mirrored_trees(local: vec3f, ray: vec3f, mirrored: vec3f) -> vec4f {
    let clip = to_clip(local);
    let swing = vec2f(ray.x * mirrored.z - ray.z * mirrored.x, mirrored.y + ray.y) * RIPPLE_SHIFT;
    let shift_px = swing / (1.0 + abs(swing) / MAX_RIPPLE_SHIFT) * view.picture_height_px;
    let shift = shift_px * view.samples_per_px / (2.0 * vec2f(textureDimensions(colours)));
    return textureSampleLevel(colours, bilinear_clamp, clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5 + shift, 0.0);
}

fn reflected_light(at: WaterPoint, ray: vec3f, normal: vec3f, roughness: f32) -> vec3f {
    var mirrored = reflect(ray, normal);
    // A ray that a steep wave sends downwards would reflect again.
    mirrored.y = abs(mirrored.y);
    var colour = sky_colour(mirrored);
    if QUALITY > LOW {
        let clouds = cloud_sheet(at.local, mirrored) * saturate(1.0 - roughness / MAX_CLOUD_ROUGHNESS);
        let cone_rad = MIN_REFLECTION_CONE_RAD + roughness * REFLECTION_CONE_BY_ROUGHNESS;
        let land = reflected_land(at.local, mirrored, cone_rad, at.lod, at.pixel);
        let trees = in_middle(mirrored_trees(at.local, ray, mirrored), saturate(1.0 - roughness / MAX_CLOUD_ROUGHNESS));
        colour = ((colour * (1.0 - clouds.a) + clouds.rgb) * (1.0 - land.a) + land.rgb) * (1.0 - trees.a) + trees.rgb;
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

// Above the first of these a glint is a sheen, which levels off at the second, and
// sparkles of this brightness that cover at most this share of the water.
const MIN_GLITTER = 0.002;
const MAX_SHEEN = 0.22;
const SPARKLE = 4.0;
const MAX_SPARKLE_COVER = 0.28;
// At the edge of the glint they have this share of that brightness.
const FAINT_SPARKLE = 0.12;
// A sparkle is at least this wide, in the finest detail, and lasts this long.
const SPARKLE_SIZE = 1.5;
const SPARKLES_PER_S = 4.0;
// Over these footprints there are too many in a pixel to tell apart.
const SPARKLE_FOOTPRINT_M = vec2f(1.5, 14.0);

// Breaks a glint into sparkles. Their cells lie along the light's bearing, and are about square in the picture.
fn glitter(glint: f32, local: vec3f, ray: vec3f, distance_m: f32, footprint_m: f32) -> f32 {
    let bearing = unit_on_map(scene.light_direction.xz);
    let across_m = distance_m * view.pixel_angle_rad * SPARKLE_SIZE;
    let cell_m = exp2(ceil(log2(vec2f(across_m, across_m / max(-ray.y, 0.01)) * vec2f(1.0, 0.7))));
    let cell = vec2i(floor(vec2f(local.x * bearing.y - local.z * bearing.x, dot(local.xz, bearing)) / cell_m));
    let random = hash(vec3i(cell, 0));
    let life = view.time_s * SPARKLES_PER_S + random.x;
    let is_lit = fract(random.y + floor(life) * (0.3 + random.z)) < MAX_SPARKLE_COVER * glint / (glint + SPARKLE * MAX_SPARKLE_COVER);
    let sparkle = select(0.0, SPARKLE * (1.0 - abs(2.0 * fract(life) - 1.0)) * (0.3 + random.z), is_lit)
        * saturate(FAINT_SPARKLE + glint);
    return MAX_SHEEN * glint / (glint + 2.0 * MAX_SHEEN)
        + mix(sparkle, 2.0 * MAX_SHEEN * glint / (glint + 2.0), fade_in(SPARKLE_FOOTPRINT_M, footprint_m));
}

const FOAM_ALBEDO = 0.8;
// Its bubbles also catch this share of a low sun, and a fall gathers this much more of the sky's light.
const FOAM_DIRECT_SHARE = 0.15;
const FALL_AMBIENT_SHARE = 0.7;
// A fall's brightness and its opacity: on average, and by its streaks.
const FALL_BRIGHTNESS = vec2f(0.8, 0.45);
const FALL_OPACITY = vec2f(0.9, 0.8);
// Roughness over wave strength, near and far, and the range of log2(footprint in metres) between the two.
const ROUGHNESS = vec2f(0.18, 0.62);
const ROUGHNESS_FOOTPRINT_STOPS = vec2f(-4.0, 3.0);
// At a grazing view the facets that face the eye hide the others, so the mean normal leans
// towards the eye by this share of the roughness. It does not when looking down by MASKING_SINE or more.
const MASKING_LEAN = 0.45;
const MASKING_SINE = 1.0 / 3.0;

fn water_from_above(at: WaterPoint, ground: GroundSample) -> vec3f {
    let offset = at.local - eye_for(at.local);
    let distance_m = length(offset);
    let ray = offset / distance_m;
    let footprint_m = pixel_footprint(distance_m, ray.y);

    let wave = sample_waves(at.local.xz, scene.wave_strength, ground.fresh, ground.flow_m_per_s * middle_detail(at.local), footprint_m);
    var surf = Surf();
    if ground.fresh < 1.0 && ground.depth_m < MAX_SURF_DEPTH_M {
        surf = surf_at(at.local.xz, ground, footprint_m);
    }
    let roughness = wave.strength * mix(ROUGHNESS.x, ROUGHNESS.y, fade_in(ROUGHNESS_FOOTPRINT_STOPS, log2(footprint_m)));
    let lean = -ray.xz * roughness * MASKING_LEAN * saturate(1.0 + ray.y / MASKING_SINE);
    let tilt = lean - wave.gradient * WAVE_BUMP - surf.gradient;
    let normal = unit(vec3f(tilt.x, 1.0, tilt.y));

    let direct = scene.light * at.sun;
    let light = direct * scene.light_direction.y + scene.ambient * at.sky_visibility + lamp_light(at.local, UP, at.pixel);
    let refracted = refracted_light(at, ground, ray, normal, light, footprint_m);
    let reflected = reflected_light(at, ray, normal, roughness);
    var glint = sun_glint(ray, normal, roughness);
    if glint > MIN_GLITTER {
        glint = glitter(glint, at.local, ray, distance_m, footprint_m);
        if QUALITY == HIGH {
            glint *= exp2(wave.streak_stops);
        }
    }
    let clear = mix(refracted, reflected, fresnel_schlick(-dot(ray, normal))) + direct * glint * (1.0 - view.overcast);
    let foam = (light + direct * FOAM_DIRECT_SHARE) * FOAM_ALBEDO;
    var colour = mix(clear, foam, foam_cover(surf.foam + river_foam(ground, at.slope), wave.foam_noise, footprint_m));
    let falling = fade_in(FALL_SLOPE, at.slope) * ground.fresh;
    if falling > 0.0 {
        let streaks = vec2f(1.0, fall_streaks(at.local, ground.flow_m_per_s, distance_m * view.pixel_angle_rad));
        let strands = (foam + luminance(scene.ambient) * FALL_AMBIENT_SHARE) * dot(FALL_BRIGHTNESS, streaks);
        colour = mix(colour, mix(refracted, strands, saturate(dot(FALL_OPACITY, streaks))), falling);
    }
    return colour;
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
    let wave = sample_waves(local.xz, scene.wave_strength + UNDERSIDE_WAVES, 0.0, vec2f(0.0), pixel_footprint(length(offset), ray.y));
    let normal = unit(vec3f(wave.gradient.x * WAVE_BUMP, -1.0, wave.gradient.y * WAVE_BUMP));
    let refracted = refract(ray, normal, WATER_TO_AIR);
    let sun = scene.light * pow(saturate(dot(refracted, scene.light_direction)), WINDOW_SUN_EXPONENT) * WINDOW_SUN_GAIN;
    let sky = sky_colour(refracted + UP * 1e-3) * WINDOW_SKY_GAIN + sun;
    let depths = underwater_fog_colour(reflect(ray, normal) + UP * INTERNAL_REFLECTION_LIFT);
    return mix(depths, sky, fade_in(WINDOW_EDGE, refracted.y));
}
