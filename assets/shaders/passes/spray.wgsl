// Draws the spray of waterfalls, as soft puffs that swell, rise and fade.

#import farhills::atlas::{LOADED, find_in_atlas, heights_at_texel}
#import farhills::atmosphere::apply_aerial_perspective
#import farhills::bindings::{scene, view}
#import farhills::camera::{curved_offset, eye_for, to_clip}
#import farhills::cloud_map::cloud_shadow
#import farhills::math::{PI, fade_in, fade_out, hash, henyey_greenstein, quad_corner, unit}
#import farhills::output::{Fragment, NOT_MOVED, blended_fragment}
#import farhills::patterns::{FBM, sample_pattern}
#import farhills::plant_instance::billboard_right
#import farhills::shadows::{horizon_at, terrain_shadow}
#import farhills::tone_mapping::tone_map

const SPRAY_PUFFS: u32 = 3u;
const LIFE_S = 4.0;
const MAX_OPACITY = 0.16;
// The shares of the plants' finest LOD's range over which it fades out.
const RANGE_FADE = vec2f(0.5, 0.9);
// Its shares of the ambient light, and of the direct light: from any side, and in a forward lobe of this asymmetry.
const SPRAY_LIGHT = vec3f(1.4, 0.4, 0.12);
const SPRAY_ASYMMETRY = 0.55;
// The share of the fBm pattern that a puff shows.
const WISP_SCALE = 0.09;

// `SprayInstance` in src/engine/streaming/clutter.rs.
struct SprayInstance {
    @location(0) place_m: vec2i,
    @location(1) height_m: f32,
    @location(2) radius_m: f32,
}

struct PuffVertex {
    @builtin(position) clip: vec4f,
    @location(0) local: vec3f,
    // From -1 to 1 across the puff (xy), and in the pattern (zw).
    @location(1) uv: vec4f,
    @location(2) @interpolate(flat) colour: vec4f,
    @location(3) @interpolate(flat) radius_m: f32,
}

@vertex
fn spray_vertex(@builtin(vertex_index) index: u32, spray: SprayInstance) -> PuffVertex {
    let puff = index / 4u;
    let random = hash(vec3i(spray.place_m & vec2i(4095), i32(puff)));
    let life = fract(view.time_s / LIFE_S + f32(puff) / f32(SPRAY_PUFFS) + random.x * 0.3);
    let radius_m = spray.radius_m * (0.5 + 0.7 * life);
    let xz = vec2f(spray.place_m - view.local_origin) + (random.yz - 0.5) * spray.radius_m * (0.5 + life);
    let centre = vec3f(xz.x, spray.height_m + (life - 0.3) * spray.radius_m * 0.8, xz.y);
    let distance_m = distance(centre, view.eye);
    let to_eye = unit(eye_for(centre) - centre);
    let right = billboard_right(to_eye);
    let corner = quad_corner(index) * 2.0 - 1.0;
    let local = centre + (right * corner.x + cross(to_eye, right) * corner.y + 0.5 * to_eye) * radius_m;

    let sun = terrain_shadow(horizon_at(xz, 2), radius_m) * cloud_shadow(centre);
    let phase = SPRAY_LIGHT.y + SPRAY_LIGHT.z * henyey_greenstein(-dot(to_eye, scene.light_direction), SPRAY_ASYMMETRY);
    let colour = apply_aerial_perspective(scene.ambient * SPRAY_LIGHT.x + scene.light * sun * phase, centre);
    let opacity = MAX_OPACITY * sin(PI * life) * fade_out(RANGE_FADE, distance_m / view.plant_lod_ranges_m.x)
        * fade_in(vec2f(1.0, 2.0), distance_m / radius_m);
    return PuffVertex(to_clip(local), local, vec4f(corner, corner * WISP_SCALE + random.xy), vec4f(colour, opacity), radius_m);
}

@fragment
fn spray_fragment(in: PuffVertex) -> Fragment {
    let edge = saturate(1.0 - dot(in.uv.xy, in.uv.xy));
    let wisps = saturate(0.7 + 1.5 * sample_pattern(FBM, in.uv.zw, 0.0).z);
    // It thins out before it would cut into the land.
    let heights = heights_at_texel(find_in_atlas(in.local.xz, 0, LOADED).texel);
    let clearance = saturate(2.0 * (in.local.y - max(heights.x, heights.y)) / in.radius_m);
    let colour = vec4f(tone_map(in.colour.rgb, in.clip.xy), 1.0) * in.colour.a * edge * edge * wisps * clearance;
    return blended_fragment(colour, vec4f(curved_offset(in.local), 1.0), NOT_MOVED);
}
