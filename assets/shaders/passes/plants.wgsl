// Draws trees, shrubs and boulders: instanced models nearby, and billboard impostors further off,
// with a dithered cross-fade between them. Leaves have wrapped diffuse light and translucency.
//
// Near plants hide one another many times over, so their depth may be drawn first and each pixel shaded once.

#import farhills::alpha_test::{alpha_coverage, mip_bias}
#import farhills::atmosphere::aerial_perspective
#import farhills::bindings::{impostor_textures, plant_textures, scene, trilinear_clamp, trilinear_repeat, view}
#import farhills::camera::to_clip
#import farhills::cloud_map::cloud_shadow
#import farhills::dither::sample_noise
#import farhills::lighting::{ambient_light_facing, leaf_scattered_light}
#import farhills::math::{PI, UP, fade_in, luminance, unit}
#import farhills::output::{Fragment, STEADY, motion_at, opaque_fragment}
#import farhills::patterns::{FBM, pattern_uv, rotate_uv, sample_pattern}
#import farhills::plant_instance::{
    PlantInstance, PlantPlacement, billboard_corner, billboard_right, is_boulder, place_plant,
}
#import farhills::quality::{LOW, QUALITY}
#import farhills::shadows::{horizon_at, plant_shadow, terrain_shadow}
#import farhills::tone_mapping::tone_map

// Keeps the division by premultiplied alpha finite.
const MIN_ALPHA = 0.01;

struct PlantVertex {
    @builtin(position) @invariant clip: vec4f,
    @location(0) local: vec3f,
    @location(1) uv: vec2f,
    @location(2) colour: vec3f,
    // A model's normal, whose length is 1 + its ambient occlusion. For an impostor, up along its picture's axes.
    @location(3) normal: vec3f,
    // The share of the direct light that gets past the land and the clouds (x), the translucency (y), and how far
    // occlusion stands in for the shadow maps (z).
    @location(4) light: vec3f,
    // The share of the sky that is open (x), the snow (y), and 1 for leaves or 0 for wood and stone (z).
    @location(5) @interpolate(flat) traits: vec3f,
    @location(6) @interpolate(flat) impostor_share: f32,
    @location(7) @interpolate(flat) layer: f32,
    // Aerial perspective and motion, which are smooth enough to take at the vertices.
    @location(8) inscattered: vec3f,
    @location(9) transmittance: vec3f,
    @location(10) motion: vec2f,
    // For an impostor: the way to the light along its picture's axes, and what multiplies its alpha (w).
    @location(11) @interpolate(flat) picture_light: vec4f,
    // For an impostor: from its plane to the front of its crown.
    @location(12) @interpolate(flat) to_front: vec3f,
}

// Noise gives neighbours a shared tint, like a stand of one age and kind. The blur is in periods.
const STAND_PERIOD_M: i32 = 4096;
const STAND_BLUR = 0.004;
const STAND_STOPS = 0.45;
// The weights of a plant's own tint and of its stand's.
const TINT_WEIGHTS = vec2f(0.75, 0.8);
const COOL_TINT = vec3f(0.8, 0.82, 0.95);
const WARM_TINT = vec3f(1.6, 1.22, 1.15);
// The least and the most by which a boulder's dark grey model multiplies the palette's rock.
const BOULDER_BRIGHTNESS = vec2f(2.6, 4.6);

fn plant_tint(plant: PlantInstance, foot: vec3f) -> vec3f {
    let own = plant.turn_and_tint.y;
    if is_boulder(plant) {
        return scene.rock_albedo * mix(BOULDER_BRIGHTNESS.x, BOULDER_BRIGHTNESS.y, own);
    }
    let stand = sample_pattern(FBM, rotate_uv(pattern_uv(foot.xz, STAND_PERIOD_M)), STAND_BLUR);
    let warmth = saturate(0.5 + dot(TINT_WEIGHTS, vec2f(own - 0.5, stand.w)));
    return mix(COOL_TINT, WARM_TINT, warmth) * exp2(stand.z * STAND_STOPS);
}

// Snow lies where `SNOW_GAIN * snow + the normal's y * occlusion` passes SNOW_ONSET, and in full
// from a ground cover of FULL_SNOW_COVER.
const SNOW_GAIN = 1.6;
const SNOW_ONSET = vec2f(1.1, 1.4);
const FULL_SNOW_COVER = 0.125;
const SNOW_BRIGHTNESS = 0.8;

const LEAF_WRAP = 0.3;
// The light that leaves pass in any direction, and what looking at the light adds.
const TRANSLUCENCY = 0.1;
const FORWARD_TRANSLUCENCY = 0.55;
const FORWARD_EXPONENT = 3.0;
const TRANSLUCENCY_TINT = vec3f(1.1, 1.1, 0.4);
// Towards the light, so that a plant's impostor does not shadow its lit side.
const SHADOW_BIAS_M = 0.5;
// The distances over which the shadow maps end. Past them occlusion stands in for the neighbours' shadows.
const SHADOW_MAP_FADE_M = vec2f(350.0, 900.0);
// The share of each light at an occlusion of 0 and of 1.
const DIRECT_WITH_SHADOW_MAPS = vec2f(0.45, 1.0);
const DIRECT_WITHOUT_SHADOW_MAPS = vec2f(0.0, 0.9);
const AMBIENT = vec2f(0.3, 1.25);

// The fields that models and impostors share. `swayed_m` is along x, since the last frame.
fn plant_vertex(plant: PlantInstance, placed: PlantPlacement, local: vec3f, leafiness: f32, swayed_m: f32) -> PlantVertex {
    let horizon = horizon_at(placed.foot.xz, i32(plant.model_and_lod.y));
    let parent_horizon = horizon_at(placed.foot.xz, i32(plant.model_and_lod.y) + 1);
    let height_m = max(local.y - placed.foot.y, 0.0);
    let sun = mix(terrain_shadow(horizon, height_m), terrain_shadow(parent_horizon, height_m), placed.morph) * cloud_shadow(local);
    let against_light = saturate(dot(unit(local - view.eye), scene.light_direction));
    let translucency = leafiness * (TRANSLUCENCY + FORWARD_TRANSLUCENCY * pow(against_light, FORWARD_EXPONENT));
    let past_shadow_maps = select(fade_in(SHADOW_MAP_FADE_M, distance(local, view.eye)), 1.0, QUALITY == LOW);
    let air = aerial_perspective(local);
    var out: PlantVertex;
    out.clip = to_clip(local);
    out.local = local;
    out.colour = plant_tint(plant, placed.foot);
    out.light = vec3f(sun, translucency, past_shadow_maps);
    out.traits = vec3f(mix(horizon.sky_visibility, parent_horizon.sky_visibility, placed.morph), plant.widening_and_snow.y, leafiness);
    out.impostor_share = placed.impostor_share;
    out.inscattered = air.inscattered;
    out.transmittance = air.transmittance;
    out.motion = motion_at(local, vec3f(swayed_m, placed.rise_m, 0.0));
    return out;
}

// `facing` has the normal's cosines with the zenith and with the light. `occlusion` is low deep inside a crown. The
// shadow maps are read at `surface`.
fn shade_plant(in: PlantVertex, albedo: vec3f, facing: vec2f, occlusion: f32, surface: vec3f) -> vec3f {
    let snow = in.traits.y;
    let snowy = fade_in(SNOW_ONSET, snow * SNOW_GAIN + facing.x * occlusion) * saturate(snow / FULL_SNOW_COVER);
    let colour = mix(albedo, scene.snow_albedo * SNOW_BRIGHTNESS, snowy);

    let diffuse = saturate(mix(facing.y, 1.0, in.traits.z * LEAF_WRAP / (1.0 + LEAF_WRAP)));
    let direct_share = mix(DIRECT_WITH_SHADOW_MAPS, DIRECT_WITHOUT_SHADOW_MAPS, in.light.z);
    var sun = in.light.x * mix(direct_share.x, direct_share.y, occlusion);
#ifndef DISTANT
    sun *= plant_shadow(surface + scene.light_direction * SHADOW_BIAS_M);
#endif
    let direct = scene.light * sun * (diffuse + in.light.y * occlusion * TRANSLUCENCY_TINT);
    let ambient = ambient_light_facing(facing.x, facing.y - facing.x * scene.light_direction.y, in.traits.x);
    let indirect = (ambient + leaf_scattered_light(in.light.x)) * mix(AMBIENT.x, AMBIENT.y, occlusion);
    return tone_map(colour * (direct + indirect) * in.transmittance + in.inscattered, in.clip.xy);
}

// `ModelVertex` in src/engine/flora/model.rs.
struct ModelVertex {
    @location(8) position: vec3f,
    @location(9) normal: vec3f,
    @location(10) uv: vec2f,
    @location(11) layer: f32,
    @location(12) leafiness: f32,
    @location(13) colour: vec3f,
    @location(14) occlusion: f32,
}

// Leaves sway by this share of their height. The phase differs between plants, and across one.
const SWAY = 0.004;
const SWAY_RAD_PER_S = 1.3;
const SWAY_RAD_BY_PLANT = 40.0;
const SWAY_RAD_ACROSS = 9.0;
// How far a texture's green and blue tilt the normal.
const TEXTURE_BUMP: f32 = 1.4;

fn rotate_y(v: vec3f, turns: f32) -> vec3f {
    let axis = vec2f(cos(turns * 2.0 * PI), sin(turns * 2.0 * PI));
    return vec3f(v.x * axis.x - v.z * axis.y, v.y, v.x * axis.y + v.z * axis.x);
}

@vertex
fn model_vertex(plant: PlantInstance, vertex: ModelVertex) -> PlantVertex {
    let placed = place_plant(plant);
    let turn = plant.turn_and_tint.x;
    let phase = view.time_s * SWAY_RAD_PER_S + turn * SWAY_RAD_BY_PLANT + vertex.position.x * SWAY_RAD_ACROSS;
    // In this frame and in the last.
    let sway = sin(phase - vec2f(0.0, view.time_step_s * SWAY_RAD_PER_S)) * SWAY * vertex.leafiness * vertex.position.y;
    let offset = rotate_y(vertex.position, turn) + vec3f(sway.x, 0.0, 0.0);
    var out = plant_vertex(plant, placed, placed.foot + offset * placed.scale_m.xyx, vertex.leafiness, (sway.x - sway.y) * placed.scale_m.x);
    out.uv = vertex.uv;
    // Wood takes only the tint's brightness.
    out.colour = mix(vec3f(luminance(out.colour)), out.colour, max(vertex.leafiness, f32(is_boulder(plant)))) * vertex.colour;
    out.normal = rotate_y(vertex.normal, turn) * (1.0 + vertex.occlusion);
    out.layer = vertex.layer;
    return out;
}

fn model_texel(in: PlantVertex) -> vec4f {
    return textureSampleBias(plant_textures, trilinear_repeat, in.uv, i32(in.layer), mip_bias());
}

fn model_coverage(in: PlantVertex, alpha: f32) -> f32 {
    return alpha_coverage(alpha, sample_noise(in.clip.xy) >= in.impostor_share);
}

@fragment
fn model_depth_fragment(in: PlantVertex) {
    model_coverage(in, model_texel(in).a);
}

@fragment
fn model_fragment(in: PlantVertex) -> Fragment {
    let texel = model_texel(in);
    let coverage = model_coverage(in, texel.a);
    let detail = texel.rgb / max(texel.a, MIN_ALPHA);
    let occlusion = saturate(length(in.normal) - 1.0);
    let normal = unit(unit(in.normal) + vec3f(detail.g - 0.5, 0.0, detail.b - 0.5) * TEXTURE_BUMP);
    let colour = shade_plant(in, in.colour * detail.r * 2.0, vec2f(normal.y, dot(normal, scene.light_direction)), occlusion, in.local);
    return opaque_fragment(colour, coverage, STEADY, in.motion);
}

// The front of a crown is this share of its radius before its axis.
const CROWN_FRONT = 0.6;
// A billboard moves at most this share of the way to the eye.
const MAX_DEPTH_OFFSET = 0.5;
// Mipmaps thin out fine boughs. Alpha gains up to this share, in full once the picture is this few pixels wide.
const MIP_ALPHA_GAIN = 0.5;
const MIP_ALPHA_WIDTH_PX = 12.0;

@vertex
fn impostor_vertex(@builtin(vertex_index) index: u32, plant: PlantInstance) -> PlantVertex {
    let placed = place_plant(plant);
    let to_eye = unit(view.eye - placed.foot - UP * 0.5 * placed.scale_m.y);
    let corner = billboard_corner(index, plant, placed, to_eye);
    var out = plant_vertex(plant, placed, corner.local, f32(!is_boulder(plant)), 0.0);
    // It is drawn at the depth of the crown's front, so that a slope does not cut into it.
    let depth_offset = min(corner.radius_m * CROWN_FRONT / placed.distance_m, MAX_DEPTH_OFFSET);
    out.clip = to_clip(mix(corner.local, view.eye, depth_offset)) * f32(placed.impostor_share > 0.0);
    out.uv = corner.uv;
    out.layer = corner.layer;
    let right = billboard_right(to_eye);
    let axes = mat3x3f(right * corner.flip, cross(to_eye, right), to_eye);
    let width_px = 2.0 * corner.radius_m / (placed.distance_m * view.pixel_angle_rad);
    out.normal = UP * axes;
    out.picture_light = vec4f(scene.light_direction * axes, 1.0 + MIP_ALPHA_GAIN * MIP_ALPHA_WIDTH_PX / max(width_px, MIP_ALPHA_WIDTH_PX));
    out.to_front = to_eye * corner.radius_m * CROWN_FRONT;
    return out;
}

// The albedo is at an `offset` of 0, and the normal and occlusion at 1.
fn impostor_texel(in: PlantVertex, offset: i32) -> vec4f {
    // The noise's lower digits are unrelated to the fade from the model.
    let layer = i32(in.layer) + 2 * i32(fract(sample_noise(in.clip.xy) * 7.0) < fract(in.layer));
    return textureSampleBias(impostor_textures, trilinear_clamp, in.uv, layer + offset, mip_bias());
}

fn impostor_coverage(in: PlantVertex, alpha: f32) -> f32 {
    return alpha_coverage(alpha * in.picture_light.w, sample_noise(in.clip.xy) < in.impostor_share);
}

@fragment
fn impostor_depth_fragment(in: PlantVertex) {
    impostor_coverage(in, impostor_texel(in, 0).a);
}

@fragment
fn impostor_fragment(in: PlantVertex) -> Fragment {
    let colour = impostor_texel(in, 0);
    let alpha = max(colour.a, MIN_ALPHA);
    let normal_and_occlusion = impostor_texel(in, 1) / alpha;
    let coverage = impostor_coverage(in, colour.a);

    let sqrt_albedo = colour.rgb / alpha;
    let baked = normal_and_occlusion.xyz * 2.0 - 1.0;
    // The picture's x is level.
    let facing = vec2f(dot(unit(baked).yz, in.normal.yz), dot(unit(baked), in.picture_light.xyz));
    let surface = in.local + in.to_front * baked.z;
    let albedo = in.colour * sqrt_albedo * sqrt_albedo;
    let shaded = shade_plant(in, albedo, facing, saturate(normal_and_occlusion.w), surface);
    return opaque_fragment(shaded, coverage, STEADY, in.motion);
}
