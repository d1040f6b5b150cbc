// Lays clouds, mist and shafts of light over the scene, each marched as far as the scene's depth.
//
// With HALF_SIZE they go into a small target, against small depths. Those are the nearest and the furthest of 2 x 2
// samples by turns, so that both sides of a skyline find weather of their own when it is enlarged.

#import farhills::bindings::{nearest_clamp, scene, view}
#import farhills::camera::{FURTHEST_M, FullscreenVertex, fullscreen_corner, near_m}
#import farhills::cloud_map::WIND_M_PER_S
#import farhills::cloud_volume::clouds_along
#import farhills::dither::stratified_noise
#import farhills::math::{gather_weights, unit}
#import farhills::mist::{mist_along, shafts_along}
#import farhills::output::{Fragment, NOT_MOVED, blended_fragment}
#import farhills::screen::{colours, depths, small_depths}
#import farhills::tone_mapping::tone_map

#ifdef HALF_SIZE
const SAMPLES_WIDE = 2.0;
#else
const SAMPLES_WIDE = 1.0;
#endif

fn distance_at(depth: f32, in: FullscreenVertex) -> f32 {
    return min(length(in.ray) * near_m() / max(depth, 1e-12), FURTHEST_M);
}

fn scene_distance(in: FullscreenVertex) -> f32 {
    return distance_at(textureLoad(depths, vec2i(in.clip.xy), 0), in);
}

fn noise_at(in: FullscreenVertex) -> f32 {
    return stratified_noise(in.clip.xy, SAMPLES_WIDE);
}

@vertex
fn air_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    return fullscreen_corner(index, 1.0);
}

// From below, the clouds' base curves down towards the horizon. The plane that stands for it rises this much less steeply
// than a ray, which keeps it in front up to about 100 km.
const BASE_DROOP_M = 100000.0;
// An eye this near the slab counts as in it.
const SLAB_MARGIN_M = 5.0;

// At the depth of the slab's near side, so that the depth test spares whatever is in front of it.
@vertex
fn cloud_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    var out = fullscreen_corner(index, 1.0);
    let rise_m = clamp(view.eye.y, view.cloud_base_m, view.cloud_base_m + scene.cloud_depth_m) - view.eye.y;
    let slope = out.ray.y + f32(rise_m > 0.0) * view.curvature_per_m * BASE_DROOP_M;
    out.clip.z = select(1.0, near_m() * slope / rise_m, abs(rise_m) > SLAB_MARGIN_M);
    return out;
}

fn drifting(colour: vec4f, offset: vec3f) -> Fragment {
    return blended_fragment(colour, vec4f(offset, 1.0), vec3f(-WIND_M_PER_S * view.time_step_s, 0.0, 0.0));
}

@fragment
fn cloud_fragment(in: FullscreenVertex) -> Fragment {
    let cloud = clouds_along(unit(in.ray), scene_distance(in), noise_at(in));
    return drifting(cloud.colour, unit(in.ray) * cloud.distance_m);
}

// It moves with what is behind it.
fn veil(colour: vec4f, in: FullscreenVertex) -> Fragment {
    return blended_fragment(colour, vec4f(unit(in.ray) * scene_distance(in), 1.0), NOT_MOVED);
}

@fragment
fn mist_fragment(in: FullscreenVertex) -> Fragment {
    return veil(mist_along(unit(in.ray), scene_distance(in), noise_at(in)), in);
}

@fragment
fn shaft_fragment(in: FullscreenVertex) -> Fragment {
    return veil(shafts_along(unit(in.ray), scene_distance(in), noise_at(in)), in);
}

struct PlacedCloud {
    @location(0) colour: vec4f,
    @builtin(frag_depth) depth: f32,
}

// A game's depth cannot be read, so each pixel's cloud is tested against it as a whole.
@fragment
fn game_cloud_fragment(in: FullscreenVertex) -> PlacedCloud {
    let cloud = clouds_along(unit(in.ray), FURTHEST_M, noise_at(in));
    let colour = tone_map(cloud.colour.rgb / max(cloud.colour.a, 1e-4), in.clip.xy);
    return PlacedCloud(vec4f(colour, 1.0) * cloud.colour.a, saturate(length(in.ray) * near_m() / cloud.distance_m));
}

@fragment
fn small_depth_fragment(in: FullscreenVertex) -> @builtin(frag_depth) f32 {
    let four = textureGather(depths, nearest_clamp, in.uv);
    let texel = vec2i(in.clip.xy + view.tile_offset_px * view.samples_per_px / 2.0);
    let is_near = ((texel.x ^ texel.y) & 1) == 1;
    return select(min(min(four.x, four.y), min(four.z, four.w)), max(max(four.x, four.y), max(four.z, four.w)), is_near);
}

// Depths that differ by this share have half the weight.
const DEPTH_TOLERANCE = 0.03;
// For its motion, enlarged weather is taken to lie this far into the clouds, or at the land if that is nearer.
const SEEN_DEPTH_M = 1500.0;

// A joint bilateral upsampling (Kopf and others, 2007).
@fragment
fn enlarged_fragment(in: FullscreenVertex) -> Fragment {
    let size = vec2f(textureDimensions(colours));
    let corner = floor(in.uv * size + 0.5);
    let share = in.uv * size + 0.5 - corner;
    let depth = textureLoad(depths, vec2i(in.clip.xy), 0);
    let others = textureGather(small_depths, nearest_clamp, corner / size);
    let weights = gather_weights(share) / (abs(others - depth) + DEPTH_TOLERANCE * depth + 1e-12);
    let channels = mat4x4f(
        textureGather(0, colours, nearest_clamp, corner / size),
        textureGather(1, colours, nearest_clamp, corner / size),
        textureGather(2, colours, nearest_clamp, corner / size),
        textureGather(3, colours, nearest_clamp, corner / size),
    );
    let rise_m = clamp(view.eye.y, view.cloud_base_m, view.cloud_base_m + scene.cloud_depth_m) - view.eye.y;
    let ray = unit(in.ray);
    let seen_m = min(abs(rise_m) / max(abs(ray.y), 1e-3) + SEEN_DEPTH_M, distance_at(depth, in));
    return blended_fragment(weights * channels / dot(weights, vec4f(1.0)), vec4f(ray * seen_m, 1.0), NOT_MOVED);
}
