// Draws trees, shrubs, dead wood and far boulders: instanced models nearby, and billboard impostors further off,
// with a dithered cross-fade between them. Leaves have wrapped diffuse light and translucency.
//
// Near plants hide one another many times over, so their depth may be drawn first and each pixel shaded once.

#import farhills::alpha_test::{alpha_coverage, mip_bias}
#import farhills::atlas::{LOADED, UNLOADED_HEIGHT_M, find_in_atlas, heights_at_texel, sample_ground, unpack_warmth}
#import farhills::atmosphere::aerial_perspective
#import farhills::bindings::{impostor_textures, plant_textures, scene, trilinear_clamp, trilinear_repeat, view}
#import farhills::camera::{eye_for, to_clip}
#import farhills::cloud_map::cloud_shadow
#import farhills::dither::sample_noise
#import farhills::game_light::{ANY_NORMAL, lamp_light, past_meshes}
#import farhills::ground::rock_colour
#import farhills::lighting::{SURROUNDING_ALBEDO, ambient_light_facing, leaf_scattered_light}
#import farhills::material::compress_albedo
#import farhills::math::{UP, fade_in, fade_out, unit}
#import farhills::output::{Fragment, STEADY, motion_at, opaque_fragment}
#import farhills::patterns::{FBM, pattern_uv, rotate_uv, sample_pattern}
#import farhills::plant_instance::{
    FIRST_CACTUS, FIRST_SHRUB, ModelVertex, PlantInstance, PlantPlacement, billboard_corner,
    billboard_right, is_boulder, is_twig, model_point, place_model, place_plant, rotate_y, vertex_layer, vertex_sway_m,
}
#import farhills::quality::{LOW, QUALITY}
#import farhills::reflection::MIRROR_RANGE_M
#import farhills::sand::SNOW_BRIGHTNESS
#import farhills::season::{BARE, seasonal_leaves, winter_snow}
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
// The least and the most by which a boulder's dark grey model multiplies the ground's rock.
const BOULDER_BRIGHTNESS = vec2f(2.9, 3.9);
// A summer leaf, whose change stands for that of all.
const PLAIN_LEAF = vec3f(0.062, 0.108, 0.024);
// Larches and shrubs keep their shape in winter, and turn brown.
const WINTER_TINT = vec3f(1.5, 0.62, 1.5);

// What multiplies its leaves, or all of a boulder.
fn plant_tint(plant: PlantInstance, placed: PlantPlacement) -> vec3f {
    let own = plant.turn_and_tint.y;
    if is_boulder(plant) {
        let land = sample_ground(find_in_atlas(placed.foot.xz, 0, LOADED).texel);
        return compress_albedo(rock_colour(land)) * mix(BOULDER_BRIGHTNESS.x, BOULDER_BRIGHTNESS.y, own);
    }
    let stand = sample_pattern(FBM, rotate_uv(pattern_uv(placed.foot.xz, STAND_PERIOD_M)), STAND_BLUR);
    let warmth = saturate(0.5 + dot(TINT_WEIGHTS, vec2f(own - 0.5, stand.w)));
    let summer = mix(COOL_TINT, WARM_TINT, warmth) * exp2(stand.z * STAND_STOPS);
    // Each kind has its own autumn colour. Larch and birch are yellow.
    let hue = saturate(fract(f32(plant.model_and_lod.x) * 0.29 + 0.45) + 0.7 * (own - 0.5));
    let seasonal = seasonal_leaves(PLAIN_LEAF * summer, placed.fall, hue) / PLAIN_LEAF;
    return mix(seasonal, WINTER_TINT, fade_in(BARE + 0.2, placed.fall));
}

// Snow lies where `SNOW_GAIN * snow + the normal's y * occlusion` passes SNOW_ONSET, and in full
// from a ground cover of FULL_SNOW_COVER.
const SNOW_GAIN = 1.6;
const SNOW_ONSET = vec2f(1.1, 1.4);
const FULL_SNOW_COVER = 0.125;
// Lasting snow covers the ground over this range of warmth. Plants shed all but this share of the winter's.
const LASTING_SNOW_C = vec2f(-1.5, 1.5);
const WINTER_SNOW_SHARE = 0.5;

const LEAF_WRAP = 0.3;
// The light that leaves pass in any direction, and what looking at the light adds.
const TRANSLUCENCY = 0.14;
const FORWARD_TRANSLUCENCY = 0.9;
const FORWARD_EXPONENT = 3.0;
const TRANSLUCENCY_TINT = vec3f(1.25, 1.25, 0.35);
// Towards the light, so that a plant's impostor does not shadow its lit side.
const SHADOW_BIAS_M = 0.5;
// The distances over which the shadow maps end. Past them occlusion stands in for the neighbours' shadows.
const SHADOW_MAP_FADE_M = vec2f(350.0, 900.0);
// The share of each light at an occlusion of 0 and of 1.
const DIRECT_WITH_SHADOW_MAPS = vec2f(0.45, 1.0);
const DIRECT_WITHOUT_SHADOW_MAPS = vec2f(0.0, 0.9);
const AMBIENT = vec2f(0.12, 1.35);

// The fields that models and impostors share. `swayed_m` is along x, since the last frame.
fn plant_vertex(plant: PlantInstance, placed: PlantPlacement, local: vec3f, leafiness: f32, swayed_m: f32) -> PlantVertex {
    let horizon = horizon_at(placed.foot.xz, i32(plant.model_and_lod.y));
    let parent_horizon = horizon_at(placed.foot.xz, i32(plant.model_and_lod.y) + 1);
    let height_m = max(local.y - placed.foot.y, 0.0);
    let sun = mix(terrain_shadow(horizon, height_m), terrain_shadow(parent_horizon, height_m), placed.morph) * cloud_shadow(local);
    let against_light = saturate(dot(unit(local - eye_for(local)), scene.light_direction));
    let is_cactus = plant.model_and_lod.x >= FIRST_CACTUS && plant.model_and_lod.x < FIRST_SHRUB;
    let translucency = select(leafiness, 0.0, is_cactus) * (TRANSLUCENCY + FORWARD_TRANSLUCENCY * pow(against_light, FORWARD_EXPONENT));
    let past_shadow_maps = select(fade_in(SHADOW_MAP_FADE_M, distance(local, view.eye)), 1.0, QUALITY == LOW);
    let warmth_c = unpack_warmth(plant.widening_and_warmth.y);
    let snow = max(fade_out(LASTING_SNOW_C, warmth_c), WINTER_SNOW_SHARE * winter_snow(warmth_c, 1.0));
    let air = aerial_perspective(local);
    var out: PlantVertex;
    out.clip = to_clip(local);
    out.local = local;
    out.colour = plant_tint(plant, placed);
    out.light = vec3f(sun, translucency, past_shadow_maps);
    out.traits = vec3f(mix(horizon.sky_visibility, parent_horizon.sky_visibility, placed.morph), snow, leafiness);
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
    let open_sun = past_meshes(in.light.x, surface, in.clip.xy);
    let sun = open_sun * mix(direct_share.x, direct_share.y, occlusion) * plant_shadow(surface + scene.light_direction * SHADOW_BIAS_M);
    let direct = scene.light * sun * (diffuse + in.light.y * occlusion * TRANSLUCENCY_TINT);
    let ambient = ambient_light_facing(facing.x, facing.y - facing.x * scene.light_direction.y, in.traits.x, SURROUNDING_ALBEDO);
    let indirect = (ambient + leaf_scattered_light(open_sun) + lamp_light(surface, ANY_NORMAL, in.clip.xy)) * mix(AMBIENT.x, AMBIENT.y, occlusion);
    return tone_map(colour * (direct + indirect) * in.transmittance + in.inscattered, in.clip.xy);
}

// How far a texture's green and blue tilt the normal.
const TEXTURE_BUMP: f32 = 1.4;
// Of a bare tree: its twigs' albedo, and the share of its leaves' shade that it keeps.
const TWIG_ALBEDO: vec3f = vec3f(0.13, 0.108, 0.088);
const BARE_SHADE: f32 = 0.45;
// Sprays, whose layers end with this one, fade out over these cosines with the view, since they would be streaks.
const LEAF_LAYER: f32 = 2.0;
const EDGE_ON_COSINES = vec2f(0.1, 0.3);
// A plant's leaves draw back from the eye within these distances, so that it is never blinded.
const LEAF_CLEARANCE_M = vec2f(2.2, 4.0);

@vertex
fn model_vertex(plant: PlantInstance, vertex: ModelVertex) -> PlantVertex {
    let placed = place_model(plant);
    let sway_m = vertex_sway_m(plant, placed, vertex);
    let local = model_point(plant, placed, vertex) + vec3f(sway_m.x, 0.0, 0.0);
    var out = plant_vertex(plant, placed, local, vertex.leafiness * f32(!is_twig(placed, vertex)), sway_m.x - sway_m.y);
    out.uv = vertex.uv;
    out.colour = select(mix(vec3f(1.0), out.colour, vertex.leafiness) * vertex.colour, TWIG_ALBEDO, is_twig(placed, vertex));
    let shade = (1.0 - vertex.occlusion) * select(1.0, BARE_SHADE, placed.is_bare);
    out.normal = rotate_y(vertex.normal, plant.turn_and_tint.x) * (2.0 - shade);
    out.layer = vertex_layer(placed, vertex);
    return out;
}

fn model_texel(in: PlantVertex) -> vec4f {
    return textureSampleBias(plant_textures, trilinear_repeat, in.uv, i32(in.layer), mip_bias());
}

fn model_coverage(in: PlantVertex, alpha: f32) -> f32 {
    let kept = mix(1.0, fade_in(LEAF_CLEARANCE_M, distance(in.local, view.eye)), in.traits.z);
    let facing = abs(dot(unit(cross(unit(dpdx(in.local)), unit(dpdy(in.local)))), unit(in.local - eye_for(in.local))));
    let is_shown = select(1.0, fade_in(EDGE_ON_COSINES, facing), in.layer <= LEAF_LAYER);
    return alpha_coverage(alpha * kept * is_shown, sample_noise(in.clip.xy) >= in.impostor_share);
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
    return opaque_fragment(colour, unit(in.normal), coverage, STEADY, in.motion);
}

// The front of a crown is this share of its radius before its axis.
const CROWN_FRONT = 0.6;
// A billboard moves at most this share of the way to the eye.
const MAX_DEPTH_OFFSET = 0.5;
// Mipmaps thin out fine boughs. Alpha gains up to this share, in full once the picture is this few pixels wide.
const MIP_ALPHA_GAIN = 0.5;
const MIP_ALPHA_WIDTH_PX = 12.0;

fn billboard_vertex(index: u32, plant: PlantInstance, placed: PlantPlacement, to_eye: vec3f) -> PlantVertex {
    let corner = billboard_corner(index, plant, placed, to_eye);
    var out = plant_vertex(plant, placed, corner.local, f32(!is_boulder(plant)), (placed.sway_m.x - placed.sway_m.y) * (1.0 - corner.uv.y));
    // It is drawn at the depth of the crown's front, so that a slope does not cut into it.
    let depth_offset = min(corner.radius_m * CROWN_FRONT / placed.distance_m, MAX_DEPTH_OFFSET);
    out.clip = to_clip(mix(corner.local, eye_for(corner.local), depth_offset)) * f32(placed.impostor_share > 0.0);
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

@vertex
fn impostor_vertex(@builtin(vertex_index) index: u32, plant: PlantInstance) -> PlantVertex {
    let placed = place_plant(plant);
    let centre = placed.foot + UP * 0.5 * placed.scale_m.y;
    return billboard_vertex(index, plant, placed, unit(eye_for(centre) - centre));
}

// The places on the way to the eye at which water is looked for.
const WATER_SEARCH_STEPS = 6;

// Upside down about the first water on the way to the eye. Without any it is not drawn.
@vertex
fn mirrored_vertex(@builtin(vertex_index) index: u32, plant: PlantInstance) -> PlantVertex {
    var placed = place_plant(plant);
    placed.impostor_share = 1.0;
    placed.scale_m *= fade_out(MIRROR_RANGE_M * vec2f(0.7, 1.0), placed.distance_m);
    var level_m = UNLOADED_HEIGHT_M;
    for (var step = WATER_SEARCH_STEPS; step > 0; step--) {
        let share = fade_in(vec2f(0.0, f32(WATER_SEARCH_STEPS) + 0.7), f32(step));
        let heights = heights_at_texel(find_in_atlas(mix(placed.foot.xz, view.eye.xz, share), 0, LOADED).texel);
        level_m = select(level_m, heights.y, heights.y > heights.x);
    }
    var out = billboard_vertex(index, plant, placed, unit((view.eye - placed.foot) * vec3f(1.0, 0.0, 1.0)));
    let is_mirrored = level_m > UNLOADED_HEIGHT_M && level_m < placed.foot.y;
    out.clip = to_clip(vec3f(out.local.x, 2.0 * level_m - out.local.y, out.local.z)) * f32(is_mirrored);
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

// Green is leaves, and takes the tint. Wood does not, over this range of the root of green over that of red.
const LEAFY_GREEN = vec2f(0.96, 1.06);

// The colour, and the coverage.
fn shade_impostor(in: PlantVertex) -> vec4f {
    let colour = impostor_texel(in, 0);
    let alpha = max(colour.a, MIN_ALPHA);
    let normal_and_occlusion = impostor_texel(in, 1) / alpha;
    let coverage = impostor_coverage(in, colour.a);

    let sqrt_albedo = colour.rgb / alpha;
    let baked = normal_and_occlusion.xyz * 2.0 - 1.0;
    // The picture's x is level.
    let facing = vec2f(dot(unit(baked).yz, in.normal.yz), dot(unit(baked), in.picture_light.xyz));
    let surface = in.local + in.to_front * baked.z;
    let is_wood = fade_out(LEAFY_GREEN, sqrt_albedo.g / max(sqrt_albedo.r, 1e-3)) * in.traits.z;
    let albedo = mix(in.colour, vec3f(1.0), is_wood) * sqrt_albedo * sqrt_albedo;
    return vec4f(shade_plant(in, albedo, facing, saturate(normal_and_occlusion.w), surface), coverage);
}

@fragment
fn impostor_fragment(in: PlantVertex) -> Fragment {
    let shaded = shade_impostor(in);
    return opaque_fragment(shaded.rgb, unit(in.to_front), shaded.a, STEADY, in.motion);
}

@fragment
fn mirrored_fragment(in: PlantVertex) -> @location(0) vec4f {
    return shade_impostor(in);
}
