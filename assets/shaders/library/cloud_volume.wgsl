// Volumetric cumulus, by ray marching a slab.
//
// The weather map and a height profile give each cloud's shape, and 3D Worley noise erodes it.
// Samples are composited front to back, with opacity 1 - exp(-σ · density · step). Two samples
// towards the light give the self-shadowing. Low quality has a flat sheet.
#define_import_path farhills::cloud_volume

#import farhills::atmosphere::{air_transmittance, sky_colour}
#import farhills::bindings::{cloud_noise, scene, trilinear_repeat, view}
#import farhills::camera::{layer_crossings, seen_at}
#import farhills::cloud_map::{
    bank_coverage, cloud_coverage, cloud_sheet, drifting_uv, sample_banks, sheet_height_m, system_coverage,
}
#import farhills::math::fade_out
#import farhills::quality::{HIGH, LOW, QUALITY}

// The profile takes from the coverage with the height h in the slab, 0 to 1, so that more coverage
// makes a taller cloud. These are the weights of h² and h.
const PROFILE_WEIGHTS = vec2f(0.42, 0.14);
// It takes this much more at the very bottom, which rounds the base over BASE_HEIGHT of the slab.
const BASE_EROSION = 0.3;
const BASE_HEIGHT = 1.0 / 12.0;
// Above CAP_HEIGHT it takes this much more for each unit of h, so that no cloud meets the slab's top.
const CAP_HEIGHT = 0.85;
const CAP_EROSION = 3.0;
// Keeps the top of a closed sky within reach of the noise.
const MAX_COVERAGE = 0.55;

fn slab_height(local: vec3f) -> f32 {
    return (local.y - view.cloud_base_m) / scene.cloud_depth_m;
}

fn cloud_profile(local: vec3f) -> f32 {
    let h = slab_height(local);
    return dot(PROFILE_WEIGHTS, vec2f(h * h, h)) + BASE_EROSION * saturate(1.0 - h / BASE_HEIGHT) + CAP_EROSION * saturate(h - CAP_HEIGHT);
}

// Positive inside a cloud, before the noise.
fn shape_under(coverage: f32, local: vec3f) -> f32 {
    return min(coverage, MAX_COVERAGE) - cloud_profile(local);
}

fn cloud_shape(local: vec3f, system: f32, footprint_m: f32) -> f32 {
    return shape_under(cloud_coverage(local.xz, footprint_m) + system, local);
}

const NOISE_MEAN = 0.55;
const BILLOW_PERIOD_M: i32 = 2048;
const BILLOW_WEIGHT = 0.36;
const WISP_PERIOD_M: i32 = 512;
const WISP_WEIGHT = 0.2;
// The distances over which wisps fade out.
const WISP_FADE_M = vec2f(10000.0, 30000.0);

fn worley_noise(local: vec3f, period_m: i32) -> f32 {
    let uvw = vec3f(drifting_uv(local.xz, period_m), local.y / f32(period_m));
    return textureSampleLevel(cloud_noise, trilinear_repeat, uvw, 0.0).x - NOISE_MEAN;
}

// The near and the far sample towards the light.
const SHADOW_DISTANCES_M = vec2f(110.0, 480.0);
const SHADOW_FOOTPRINTS_M = vec2f(60.0, 200.0);
// Their density is `saturate((shape + bias) * gain)`, and is weighted into an optical depth.
const SHADOW_BIASES = vec2f(-0.02, 0.02);
const SHADOW_GAINS = vec2f(6.0, 5.0);
const SHADOW_WEIGHTS = vec2f(0.9, 1.3);
// A wisp that stands out is this much less shadowed.
const WISP_SHADOW_RELIEF = 4.0;

fn optical_depth_to_light(local: vec3f, system: f32, wisps: f32) -> f32 {
    let near = local + scene.light_direction * SHADOW_DISTANCES_M.x;
    let far = local + scene.light_direction * SHADOW_DISTANCES_M.y;
    var far_shape = shape_under(bank_coverage(sample_banks(far.xz, SHADOW_FOOTPRINTS_M.y)) + system, far);
    if QUALITY == HIGH {
        far_shape = cloud_shape(far, system, SHADOW_FOOTPRINTS_M.y);
    }
    let shapes = vec2f(
        cloud_shape(near, system, SHADOW_FOOTPRINTS_M.x) + worley_noise(near, BILLOW_PERIOD_M) * BILLOW_WEIGHT,
        far_shape,
    );
    return dot(saturate((shapes + SHADOW_BIASES) * SHADOW_GAINS), SHADOW_WEIGHTS) - wisps * WISP_SHADOW_RELIEF;
}

// Light that was scattered once: its extinction, and its share at the base and from SUNLIT_HEIGHT up.
const SINGLE_EXTINCTION = 1.5;
const SINGLE_SCATTERING = vec2f(0.55, 1.1);
const SUNLIT_HEIGHT = 0.2;
// Light that was scattered many times gets further in. Its share at the slab's base and top.
const MULTIPLE_EXTINCTION = 0.6;
const MULTIPLE_SCATTERING = vec2f(0.3, 1.8) * 0.17;
// The sky's share at the slab's base and top, and what the shape takes from it, up to MAX_OCCLUDING_SHAPE.
const AMBIENT_SCATTERING = vec2f(0.6, 1.3);
const AMBIENT_OCCLUSION = 0.7;
const MAX_OCCLUDING_SHAPE = 0.4;
// A closed sky has no gaps to give it shape, so its billows are darker by this.
const OVERCAST_STOPS = -6.0;

fn scattered_light(local: vec3f, system: f32, shape: f32, billows: f32, wisps: f32, phase: f32) -> vec3f {
    let h = saturate(slab_height(local));
    let depth = optical_depth_to_light(local, system, wisps);
    let single = mix(SINGLE_SCATTERING.x, SINGLE_SCATTERING.y, saturate(h / SUNLIT_HEIGHT))
        * exp(-max(depth, 0.0) * SINGLE_EXTINCTION) * phase;
    let multiple = mix(MULTIPLE_SCATTERING.x, MULTIPLE_SCATTERING.y, h) * exp(-depth * MULTIPLE_EXTINCTION);
    let ambient = mix(AMBIENT_SCATTERING.x, AMBIENT_SCATTERING.y, h) - AMBIENT_OCCLUSION * min(shape, MAX_OCCLUDING_SHAPE);
    let overhead = exp2(OVERCAST_STOPS * view.overcast * (1.0 - h) * billows);
    return (scene.cumulus_light * (single + multiple) + scene.ambient * ambient) * overhead;
}

// By quality: the steps through the slab, the longest that one may be at first, and its least share of the way so far.
const STEPS = array(1.0, 24.0, 44.0)[QUALITY];
const MAX_FIRST_STEP_M = array(0.0, 100.0, 70.0)[QUALITY];
const STEP_GROWTH = array(0.0, 0.05, 0.03)[QUALITY];
// So that the eye is never lost in a single cloud, they thin out over these distances from it. A closed sky does not.
const CLEARING_M = vec2f(1500.0, 9000.0);
const CLEARING_EROSION = 0.55;
// Nor do they while the eye is this far below their base.
const CLEARING_ONSET_M = vec2f(0.0, 700.0);
const CLEARING_COVER = vec2f(0.55, 0.8);
const MIN_STEP_M = 2.0;
// The map is flat, so in a far cloud, which has no wisps, its finest detail would show as upright streaks.
const MAP_BLUR_RAD = 0.012;
// The phase function is a sum of a constant, a forward lobe and the cosine's square.
const PHASE_WEIGHTS = vec3f(0.85, 1.6, 0.2);
const FORWARD_EXPONENT = 12.0;
// Below this shape there is no cloud, whatever the noise. Density rises from it over EMPTY_EDGE.
const EMPTY_SHAPE = -0.1;
const EMPTY_EDGE = 0.05;
// With the noise added, density starts at DENSITY_ONSET and is whole DENSITY_EDGE later.
const DENSITY_ONSET = 0.04;
const DENSITY_EDGE = 0.125;
// σ. A step's optical depth is bounded, or long steps would show as slices.
const EXTINCTION_PER_M = 0.014;
const MAX_STEP_OPTICAL_DEPTH = 1.1;
// The march ends at this transmittance, which then counts as opaque.
const MIN_TRANSMITTANCE = 0.03;

struct Cloud {
    // With premultiplied alpha.
    colour: vec4f,
    // From the eye to the middle of what shows.
    distance_m: f32,
}

fn march_clouds(ray: vec3f, enter_m: f32, leave_m: f32, noise: f32) -> Cloud {
    let first_step_m = clamp((leave_m - enter_m) / STEPS, MIN_STEP_M, MAX_FIRST_STEP_M + enter_m * STEP_GROWTH * 0.1);
    let cosine = dot(ray, scene.light_direction);
    let phase = dot(PHASE_WEIGHTS, vec3f(1.0, pow(saturate(cosine), FORWARD_EXPONENT), cosine * cosine));
    let system = system_coverage(view.eye.xz + ray.xz * enter_m);
    let clearing = CLEARING_EROSION * fade_out(CLEARING_COVER, scene.cloud_cover)
        * fade_out(CLEARING_ONSET_M, view.cloud_base_m - view.eye.y);
    var sum = vec4f(0.0);
    var transmittance = 1.0;
    var passed_m = enter_m;
    let footprint_m = enter_m * (view.pixel_angle_rad + MAP_BLUR_RAD);
    // Both loops test at their ends. Mesa's software driver runs a whole iteration once it has
    // begun one, so a test at the start would cost one more.
    loop {
        // Skips empty space.
        var shape = 0.0;
        var along_m = 0.0;
        var step_m = 0.0;
        loop {
            step_m = max(first_step_m, (passed_m - enter_m) * STEP_GROWTH);
            along_m = passed_m + step_m * noise;
            passed_m += step_m;
            shape = cloud_shape(seen_at(ray * along_m), system, footprint_m);
            continuing { break if shape > EMPTY_SHAPE || along_m > leave_m; }
        }
        let at = seen_at(ray * along_m);
        shape -= clearing * saturate((CLEARING_M.y - along_m) / (CLEARING_M.y - CLEARING_M.x));
        let billows = worley_noise(at, BILLOW_PERIOD_M) * BILLOW_WEIGHT;
        let wisps = worley_noise(at, WISP_PERIOD_M) * WISP_WEIGHT * saturate((WISP_FADE_M.y - along_m) / (WISP_FADE_M.y - WISP_FADE_M.x));
        let density = saturate((shape + billows + wisps - DENSITY_ONSET) / DENSITY_EDGE)
            * saturate((shape - EMPTY_SHAPE) / EMPTY_EDGE) * step(along_m, leave_m);
        let opacity = 1.0 - exp(-density * min(step_m * EXTINCTION_PER_M, MAX_STEP_OPTICAL_DEPTH));
        sum += vec4f(scattered_light(at, system, shape, billows, wisps, phase), along_m) * opacity * transmittance;
        transmittance *= 1.0 - opacity;
        continuing { break if transmittance < MIN_TRANSMITTANCE || passed_m > leave_m; }
    }
    let colour = vec4f(sum.rgb, 1.0 - transmittance) / max(1.0 - transmittance, 1.0 - MIN_TRANSMITTANCE);
    return Cloud(colour, max(sum.a / max(1.0 - transmittance, 1e-4), enter_m));
}

// The distances on the map over which clouds fade out, and those in shares of the land's, if that is further.
const FAR_FADE_M = vec2f(25000.0, 110000.0);
const FAR_FADE_SHARES = vec2f(0.3, 1.0);
// Sunlit tops would burn out at an exposure that suits the land. They are dimmed to this share
// when the ray points down by TOP_VIEW_SINE or more.
const TOP_BRIGHTNESS = 0.6;
const TOP_VIEW_SINE = 1.0 / 6.0;
// The share of the distance that counts for aerial perspective.
const HAZE_DISTANCE_SHARE = 0.8;

// The clouds along a ray from the eye, up to `limit_m`.
fn clouds_along(ray: vec3f, limit_m: f32, noise: f32) -> Cloud {
    let far_fade_m = max(FAR_FADE_M, FAR_FADE_SHARES * view.far_m);
    let end_m = min(limit_m, far_fade_m.y / max(length(ray.xz), 1e-3));
    var cloud: Cloud;
    if QUALITY == LOW {
        let distance_m = (sheet_height_m() - view.eye.y) / select(ray.y, 1e-4, abs(ray.y) < 1e-4);
        // It thins out where it meets the land.
        let shown = f32(distance_m > 0.0) * saturate((end_m - distance_m) * abs(ray.y) / (sheet_height_m() - view.cloud_base_m));
        cloud = Cloud(cloud_sheet(view.eye, ray) * shown, max(distance_m, 1.0));
    } else {
        // A ray that misses the slab gets an empty range, and so takes one step.
        let span_m = layer_crossings(ray, view.cloud_base_m, view.cloud_base_m + scene.cloud_depth_m);
        let hits_slab = min(span_m.y, end_m) > span_m.x;
        cloud = march_clouds(ray, select(1.0, span_m.x, hits_slab), select(-1.0, min(span_m.y, end_m), hits_slab), noise);
    }
    let radiance = cloud.colour.rgb * mix(1.0, TOP_BRIGHTNESS, saturate(-ray.y / TOP_VIEW_SINE)) / max(cloud.colour.a, 1e-4);
    let colour = mix(sky_colour(ray), radiance, air_transmittance(view.cloud_base_m, cloud.distance_m * HAZE_DISTANCE_SHARE));
    let opacity = cloud.colour.a * fade_out(far_fade_m, cloud.distance_m * length(ray.xz));
    return Cloud(vec4f(colour, 1.0) * opacity, cloud.distance_m);
}
