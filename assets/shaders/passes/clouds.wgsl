// Draws volumetric cumulus by ray marching a slab, blended over what is behind it.
//
// The weather map and a height profile give each cloud's shape, and 3D Worley noise erodes it.
// Samples are composited front to back, with opacity 1 - exp(-σ · density · step). Two samples
// towards the light give the self-shadowing. Low quality draws a flat sheet.
//
// They may be marched in a target of half the size, under a mask of where they can show, and then laid over the scene.

#import farhills::atmosphere::{air_transmittance, sky_colour}
#import farhills::bindings::{bilinear_clamp, cloud_noise, nearest_clamp, scene, trilinear_repeat, view}
#import farhills::camera::{FullscreenVertex, fullscreen_corner}
#import farhills::cloud_map::{SHEET_HEIGHT_M, WIND_M_PER_S, cloud_coverage, cloud_sheet, drifting_uv}
#import farhills::dither::stratified_noise
#import farhills::math::{fade_out, unit}
#import farhills::output::{Fragment, blended_fragment}
#import farhills::quality::{LOW, QUALITY}
#import farhills::screen::{colours, depths}
#import farhills::tone_mapping::tone_map

const THICKNESS_M = 1500.0;

// The profile takes from the coverage with the height h in the slab, 0 to 1, so that more coverage
// makes a taller cloud. These are the weights of h² and h.
const PROFILE_WEIGHTS = vec2f(0.42, 0.14);
// It takes this much more at the very bottom, which rounds the base over BASE_HEIGHT of the slab.
const BASE_EROSION = 0.3;
const BASE_HEIGHT = 1.0 / 12.0;
// Above CAP_HEIGHT it takes this much more for each unit of h, so that no cloud meets the slab's top.
const CAP_HEIGHT = 0.85;
const CAP_EROSION = 3.0;

fn slab_height(local: vec3f) -> f32 {
    return (local.y - scene.cloud_base_m) / THICKNESS_M;
}

// Positive inside a cloud, before the noise.
fn cloud_shape(local: vec3f, footprint_m: f32) -> f32 {
    let h = slab_height(local);
    let profile = dot(PROFILE_WEIGHTS, vec2f(h * h, h))
        + BASE_EROSION * saturate(1.0 - h / BASE_HEIGHT)
        + CAP_EROSION * saturate(h - CAP_HEIGHT);
    return cloud_coverage(local.xz, footprint_m) - profile;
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

fn optical_depth_to_light(local: vec3f, wisps: f32) -> f32 {
    let near = local + scene.light_direction * SHADOW_DISTANCES_M.x;
    let far = local + scene.light_direction * SHADOW_DISTANCES_M.y;
    let shapes = vec2f(
        cloud_shape(near, SHADOW_FOOTPRINTS_M.x) + worley_noise(near, BILLOW_PERIOD_M) * BILLOW_WEIGHT,
        cloud_shape(far, SHADOW_FOOTPRINTS_M.y),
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

fn scattered_light(local: vec3f, shape: f32, wisps: f32, phase: f32) -> vec3f {
    let h = saturate(slab_height(local));
    let depth = optical_depth_to_light(local, wisps);
    let single = mix(SINGLE_SCATTERING.x, SINGLE_SCATTERING.y, saturate(h / SUNLIT_HEIGHT)) * exp(-max(depth, 0.0) * SINGLE_EXTINCTION) * phase;
    let multiple = mix(MULTIPLE_SCATTERING.x, MULTIPLE_SCATTERING.y, h) * exp(-depth * MULTIPLE_EXTINCTION);
    let ambient = mix(AMBIENT_SCATTERING.x, AMBIENT_SCATTERING.y, h) - AMBIENT_OCCLUSION * min(shape, MAX_OCCLUDING_SHAPE);
    return scene.cumulus_light * (single + multiple) + scene.ambient * ambient;
}

// By quality.
const MAX_MARCH_M = array(0.0, 6000.0, 9000.0)[QUALITY];
const STEPS = array(1.0, 24.0, 44.0)[QUALITY];
const MIN_STEP_M = 2.0;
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

// With premultiplied alpha.
fn march_clouds(ray: vec3f, enter_m: f32, leave_m: f32, noise: f32) -> vec4f {
    let end_m = min(leave_m, enter_m + MAX_MARCH_M);
    let step_m = max((end_m - enter_m) / STEPS, MIN_STEP_M);
    let cosine = dot(ray, scene.light_direction);
    let phase = dot(PHASE_WEIGHTS, vec3f(1.0, pow(saturate(cosine), FORWARD_EXPONENT), cosine * cosine));
    var colour = vec3f(0.0);
    var transmittance = 1.0;
    var along_m = enter_m + step_m * (noise - 1.0);
    // Both loops test at their ends. Mesa's software driver runs a whole iteration once it has
    // begun one, so a test at the start would cost one more.
    loop {
        // Skips empty space.
        var shape = 0.0;
        loop {
            along_m += step_m;
            shape = cloud_shape(view.eye + ray * along_m, along_m * view.pixel_angle_rad);
            continuing { break if shape > EMPTY_SHAPE || along_m > end_m; }
        }
        let at = view.eye + ray * along_m;
        let billows = worley_noise(at, BILLOW_PERIOD_M) * BILLOW_WEIGHT;
        let wisps = worley_noise(at, WISP_PERIOD_M) * WISP_WEIGHT * saturate((WISP_FADE_M.y - along_m) / (WISP_FADE_M.y - WISP_FADE_M.x));
        let density = saturate((shape + billows + wisps - DENSITY_ONSET) / DENSITY_EDGE)
            * saturate((shape - EMPTY_SHAPE) / EMPTY_EDGE) * step(along_m, end_m);
        let opacity = 1.0 - exp(-density * min(step_m * EXTINCTION_PER_M, MAX_STEP_OPTICAL_DEPTH));
        colour += scattered_light(at, shape, wisps, phase) * opacity * transmittance;
        transmittance *= 1.0 - opacity;
        continuing { break if transmittance < MIN_TRANSMITTANCE || along_m > end_m; }
    }
    return vec4f(colour, 1.0 - transmittance) / max(1.0 - transmittance, 1.0 - MIN_TRANSMITTANCE);
}

// The slab is above all land. So from below it is drawn behind everything, and from above in front.
@vertex
fn cloud_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    return fullscreen_corner(index, f32(view.eye.y > scene.cloud_base_m));
}

// The distances on the map over which clouds fade out.
const FAR_FADE_M = vec2f(25000.0, 110000.0);
// Sunlit tops would burn out at an exposure that suits the land. They are dimmed to this share
// when the ray points down by TOP_VIEW_SINE or more.
const TOP_BRIGHTNESS = 0.6;
const TOP_VIEW_SINE = 1.0 / 6.0;
// The share of the distance that counts for aerial perspective.
const HAZE_DISTANCE_SHARE = 0.8;

// With premultiplied alpha, in a target whose texels are `samples_wide`.
fn cloud_colour(in: FullscreenVertex, samples_wide: f32) -> vec4f {
    let ray = unit(in.ray);
    let sine = select(ray.y, 1e-4, abs(ray.y) < 1e-4);
    let crossings_m = (scene.cloud_base_m + vec2f(0.0, THICKNESS_M) - view.eye.y) / sine;
    let enter_m = max(min(crossings_m.x, crossings_m.y), 1.0);
    let leave_m = max(crossings_m.x, crossings_m.y);
    let map_distance_m = enter_m * length(ray.xz);
    let hits_slab = leave_m > enter_m && map_distance_m < FAR_FADE_M.y;
    var cloud: vec4f;
    if QUALITY == LOW {
        cloud = cloud_sheet(view.eye, ray) * f32((scene.cloud_base_m + SHEET_HEIGHT_M - view.eye.y) * sine > 0.0);
    } else {
        // A ray that misses the slab gets an empty range, and so takes one step.
        let noise = stratified_noise(in.clip.xy, samples_wide);
        cloud = march_clouds(ray, select(0.0, enter_m, hits_slab), select(-1.0, leave_m, hits_slab), noise);
    }
    let radiance = cloud.rgb * mix(1.0, TOP_BRIGHTNESS, saturate(-ray.y / TOP_VIEW_SINE)) / max(cloud.a, 1e-4);
    let colour = mix(sky_colour(ray), radiance, air_transmittance(scene.cloud_base_m, enter_m * HAZE_DISTANCE_SHARE));
    let opacity = cloud.a * fade_out(FAR_FADE_M, map_distance_m);
    return select(vec4f(0.0), vec4f(tone_map(colour, in.clip.xy), 1.0) * opacity, hits_slab);
}

// For their motion, clouds are taken to lie this high in the slab from below and from above, and within these distances.
const SEEN_HEIGHTS_M = vec2f(SHEET_HEIGHT_M, 700.0);
const SEEN_DISTANCE_M = vec2f(400.0, 100000.0);

fn moving_cloud(colour: vec4f, ray: vec3f) -> Fragment {
    let rise_m = scene.cloud_base_m + select(SEEN_HEIGHTS_M.y, SEEN_HEIGHTS_M.x, ray.y > 0.0) - view.eye.y;
    let distance_m = clamp(abs(rise_m) / max(abs(ray.y), 1e-4), SEEN_DISTANCE_M.x, SEEN_DISTANCE_M.y);
    return blended_fragment(colour, vec4f(ray * distance_m, 1.0), vec3f(-WIND_M_PER_S * view.time_step_s, 0.0, 0.0));
}

@fragment
fn cloud_fragment(in: FullscreenVertex) -> Fragment {
    return moving_cloud(cloud_colour(in, 1.0), unit(in.ray));
}

@vertex
fn mask_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    return fullscreen_corner(index, 0.0);
}

// The furthest of the 4 x 4 samples that read this texel when it is enlarged.
@fragment
fn cloud_mask_fragment(in: FullscreenVertex) -> @builtin(frag_depth) f32 {
    let off = vec4f(1.0, 1.0, -1.0, -1.0) / vec2f(textureDimensions(depths)).xyxy;
    let furthest = min(
        min(textureGather(depths, nearest_clamp, in.uv + off.xy), textureGather(depths, nearest_clamp, in.uv + off.xw)),
        min(textureGather(depths, nearest_clamp, in.uv + off.zy), textureGather(depths, nearest_clamp, in.uv + off.zw)),
    );
    return min(min(furthest.x, furthest.y), min(furthest.z, furthest.w));
}

@fragment
fn small_cloud_fragment(in: FullscreenVertex) -> @location(0) vec4f {
    return cloud_colour(in, 2.0);
}

@fragment
fn enlarged_cloud_fragment(in: FullscreenVertex) -> Fragment {
    return moving_cloud(textureSampleLevel(colours, bilinear_clamp, in.uv, 0.0), unit(in.ray));
}
