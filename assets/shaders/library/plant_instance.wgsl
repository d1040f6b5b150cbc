// Places an instance of a tree, shrub or boulder, and the billboard that is its impostor.
#define_import_path farhills::plant_instance

#import farhills::atlas::{LOADED, find_in_atlas, ground_height, growth_rise, unpack_warmth}
#import farhills::bindings::{scene, view}
#import farhills::camera::cutaway_inset
#import farhills::math::{PI, UP, fade_in, fade_out, quad_corner, unit}
#import farhills::patterns::pattern_uv
#import farhills::season::{BARE, leaf_fall}

// The numbers of the models, as in src/flora/catalogue.rs.
const FIRST_BROADLEAF: u32 = 6u;
const FIRST_PALM: u32 = 10u;
const FIRST_CACTUS: u32 = 12u;
const FIRST_SHRUB: u32 = 14u;
const FIRST_BOULDER: u32 = 16u;
const FIRST_BARE_TREE: u32 = 19u;
const FIRST_CLUTTER: u32 = 23u;
const FIRST_DEAD_WOOD: u32 = 28u;
// This conifer is a larch, which turns gold.
const LARCH: u32 = 2u;

// The finest LOD with plants, and the share of its range at which a LOD starts to geomorph.
const PLANT_LOD: u32 = 2u;
const MORPH_START: f32 = 0.78;

// A plant shrinks to nothing over these shares of its range, into ground that is painted as
// forest. The share is moved by a constant and by a random amount for each plant.
const SHRINK_RANGE = vec2f(0.6, 1.0);
const SHRINK_BIAS = 0.1;
const SHRINK_JITTER = 0.3;
// The least and the greatest random width, relative to the model's.
const WIDTH_RANGE = vec2f(0.88, 1.18);
// `view.model_range` multiplies a plant's height plus this, so that small plants are models too.
const MODEL_RANGE_BIAS_M: f32 = 4.0;
// The share of that range over which the model cross-fades into the impostor.
const CROSS_FADE = 0.15;
// A boulder's impostor has another outline, and would show as its ghost. So its model reaches as far as for this height,
// and gives way at once.
const BOULDER_RANGE_HEIGHT_M: f32 = 24.0;
const BOULDER_CROSS_FADE = 0.005;
// Clutter reaches this many times as far, and shrinks away over these shares of that.
const CLUTTER_RANGE_GAIN: f32 = 3.0;
const CLUTTER_FADE = vec2f(0.6, 0.95);
// Nothing stops the eye from entering it, so it keeps this far away.
const EYE_CLEARANCE_M = 1.6;
// The share of the broadleaves that are dead.
const DEAD_SHARE = 0.012;

// In the strongest breeze a tree's top leans by this share of its height.
const TREE_SWAY = 0.05;
const TREE_SWAY_RAD_PER_S = 1.3;
const GRASS_SWAY_RAD_PER_S: f32 = 2.6;
// Gusts roll west over the land, with this wavelength and at this speed.
const GUST_LENGTH_M: i32 = 128;
const GUST_M_PER_S = 12.0;

// How far the breeze bends a plant along x, from about -1 to 0.3: in this frame, and in the last.
fn gust(local: vec2f, random: f32, rad_per_s: f32) -> vec2f {
    let time_s = view.time_s - vec2f(0.0, view.time_step_s);
    let uv = pattern_uv(local, GUST_LENGTH_M);
    let swell = 0.55 + 0.45 * sin(2.0 * PI * (uv.x + time_s * GUST_M_PER_S / f32(GUST_LENGTH_M)) + sin(2.0 * PI * uv.y));
    return scene.breeze * swell * (0.6 * sin(time_s * rad_per_s + random * 9.0) - 0.4);
}

// An impostor has pictures from this many elevations, evenly spaced from level to straight down.
const IMPOSTOR_VIEWS: i32 = 5;
// Each picture is centred on this share of the model's height, and from the side shows
// IMPOSTOR_HALF_HEIGHT above and below it.
const IMPOSTOR_CENTRE: f32 = 0.48;
const IMPOSTOR_HALF_HEIGHT: f32 = 0.53;
// Plants switch pictures at slightly different elevations, by up to this share of a step.
const VIEW_JITTER = 0.5;
// One picture fades into the next over this share of a step.
const VIEW_FADE = 0.15;

// `PlantInstance` in src/engine/streaming/chunk_plants.rs.
struct PlantInstance {
    // World x and z, in whole metres and the rest.
    @location(0) whole_m: vec2i,
    @location(1) ground_m: f32,
    @location(2) height_m: f32,
    @location(3) fraction_m: vec2f,
    // The rotation about y in whole turns (x), and a random tint from 0 to 1 (y).
    @location(4) turn_and_tint: vec2f,
    // The model's number (x), and the LOD of the chunk (y).
    @location(5) model_and_lod: vec2u,
    // How much wider than its model it is (x), and its packed warmth (y).
    @location(6) widening_and_warmth: vec2f,
    // In the parent chunk: how much higher its ground is (x), its height (y) and its widening (w). z is 0 if it is
    // only the parent's, and otherwise 1.
    @location(7) parent: vec4f,
}

struct PlantPlacement {
    foot: vec3f,
    // Metres for each unit of the model: across (x) and up (y).
    scale_m: vec2f,
    // 0 where it is drawn as a model, 1 where it is drawn as an impostor.
    impostor_share: f32,
    distance_m: f32,
    // How far it has geomorphed into the parent chunk's, from 0 to 1.
    morph: f32,
    // Since the last frame, as new land grows.
    rise_m: f32,
    // How far its top leans along x: in this frame, and in the last.
    sway_m: vec2f,
    // How far its autumn has come, and whether that has left it bare.
    fall: f32,
    is_bare: bool,
}

// `ModelVertex` in src/flora/model.rs.
struct ModelVertex {
    @location(8) position: vec3f,
    @location(9) normal: vec3f,
    @location(10) uv: vec2f,
    @location(11) layer: f32,
    @location(12) leafiness: f32,
    @location(13) colour: vec3f,
    @location(14) occlusion: f32,
}

fn is_boulder(plant: PlantInstance) -> bool {
    return plant.model_and_lod.x >= FIRST_BOULDER && plant.model_and_lod.x < FIRST_BARE_TREE;
}

fn model_radius(model: u32) -> f32 {
    return scene.model_radii[model / 4u][model % 4u];
}

fn rotate_y(v: vec3f, turns: f32) -> vec3f {
    let axis = vec2f(cos(turns * 2.0 * PI), sin(turns * 2.0 * PI));
    return vec3f(v.x * axis.x - v.z * axis.y, v.y, v.x * axis.y + v.z * axis.x);
}

fn drawn_ground_m(local: vec2f) -> f32 {
    return ground_height(find_in_atlas(local, 0, LOADED));
}

// Clutter stands on the finest ground, since it is small or on a cliff.
fn place_clutter(plant: PlantInstance) -> PlantPlacement {
    let xz = vec2f(plant.whole_m - view.local_origin) + plant.fraction_m;
    let foot = vec3f(xz.x, drawn_ground_m(xz), xz.y);
    let distance_m = distance(foot, view.eye);
    let range_m = min(CLUTTER_RANGE_GAIN * view.model_range * (plant.height_m + MODEL_RANGE_BIAS_M), view.plant_lod_ranges_m.x);
    let to_eye_m = max(distance_m - EYE_CLEARANCE_M, 0.0) / (model_radius(plant.model_and_lod.x) + 0.5);
    let clear_m = select(to_eye_m, plant.height_m, plant.model_and_lod.x >= FIRST_DEAD_WOOD);
    let height_m = min(plant.height_m, clear_m) * fade_out(CLUTTER_FADE, distance_m / range_m) * step(cutaway_inset(xz), 0.0);
    return PlantPlacement(foot, vec2f(height_m), 0.0, distance_m, 0.0, 0.0, vec2f(0.0), 0.0, false);
}

fn place_model(plant: PlantInstance) -> PlantPlacement {
    if plant.model_and_lod.x >= FIRST_CLUTTER {
        return place_clutter(plant);
    }
    return place_plant(plant);
}

// Where a vertex stands in still air. Dead wood follows the ground.
fn model_point(plant: PlantInstance, placed: PlantPlacement, vertex: ModelVertex) -> vec3f {
    var local = placed.foot + rotate_y(vertex.position, plant.turn_and_tint.x) * placed.scale_m.xyx;
    if plant.model_and_lod.x >= FIRST_DEAD_WOOD {
        local.y += drawn_ground_m(local.xz) - placed.foot.y;
    }
    return local;
}

// In the strongest breeze leaves flutter by this share of their height. The phase differs between plants, and across one.
const FLUTTER = 0.012;
const FLUTTER_RAD_PER_S = 2.9;
const FLUTTER_RAD_BY_PLANT = 40.0;
const FLUTTER_RAD_ACROSS = 23.0;

// How far the breeze moves a vertex along x: in this frame, and in the last.
fn vertex_sway_m(plant: PlantInstance, placed: PlantPlacement, vertex: ModelVertex) -> vec2f {
    let phase = view.time_s * FLUTTER_RAD_PER_S + plant.turn_and_tint.x * FLUTTER_RAD_BY_PLANT
        + (vertex.position.x + vertex.position.z) * FLUTTER_RAD_ACROSS;
    let flutter = sin(phase - vec2f(0.0, view.time_step_s * FLUTTER_RAD_PER_S)) * FLUTTER * scene.breeze * vertex.leafiness;
    return (flutter * placed.scale_m.x + placed.sway_m * vertex.position.y) * max(vertex.position.y, 0.0);
}

// What a bare tree has in the place of its leaves.
const TWIG_LAYER: f32 = 7.0;

fn is_twig(placed: PlantPlacement, vertex: ModelVertex) -> bool {
    return placed.is_bare && vertex.leafiness > 0.0;
}

fn vertex_layer(placed: PlantPlacement, vertex: ModelVertex) -> f32 {
    return select(vertex.layer, TWIG_LAYER, is_twig(placed, vertex));
}

fn place_plant(plant: PlantInstance) -> PlantPlacement {
    let xz = vec2f(plant.whole_m - view.local_origin) + plant.fraction_m;
    let lod_range_m = view.plant_lod_ranges_m[plant.model_and_lod.y - PLANT_LOD];
    let parent_foot = vec3f(xz.x, plant.ground_m + plant.parent.x, xz.y);
    let morph = saturate((distance(parent_foot, view.eye) / lod_range_m - MORPH_START) / (1.0 - MORPH_START));
    let ground_m = plant.ground_m + morph * plant.parent.x;
    let risen_m = growth_rise(xz, ground_m, i32(plant.model_and_lod.y));
    let foot = vec3f(xz.x, ground_m + risen_m.x, xz.y);
    let distance_m = distance(foot, view.eye);
    // The turn is random, so it also serves as the seed of other variation.
    let random = plant.turn_and_tint.x;

    let range_share = distance_m / select(view.tree_range_m, lod_range_m, plant.model_and_lod.x >= FIRST_SHRUB);
    let shrink = fade_in(SHRINK_RANGE, range_share + (random - 0.5) * SHRINK_JITTER * min(range_share, 1.0) + SHRINK_BIAS);
    let is_replaced = ((view.replaced_models >> plant.model_and_lod.x) & 1u) == 1u && distance_m < view.replaced_within_m;
    let height_m = mix(plant.height_m * plant.parent.z, plant.parent.y, morph) * (1.0 - shrink) * step(cutaway_inset(xz), 0.0) * f32(!is_replaced);
    let width = (1.0 + mix(plant.widening_and_warmth.x, plant.parent.w, morph)) * mix(WIDTH_RANGE.x, WIDTH_RANGE.y, fract(random * 37.0));

    let model_range_m = view.model_range * max(plant.height_m + MODEL_RANGE_BIAS_M, BOULDER_RANGE_HEIGHT_M * f32(is_boulder(plant)));
    let cross_fade = select(CROSS_FADE, BOULDER_CROSS_FADE, is_boulder(plant));
    let impostor_share = saturate((distance_m / model_range_m - (1.0 - cross_fade)) / cross_fade);

    let model = plant.model_and_lod.x;
    let is_broadleaf = model >= FIRST_BROADLEAF && model < FIRST_PALM;
    let is_deciduous = is_broadleaf || model == LARCH || model == FIRST_SHRUB;
    let fall = leaf_fall(unpack_warmth(plant.widening_and_warmth.y), fract(random * 11.0)) * f32(is_deciduous);
    let is_bare = is_broadleaf && (fall > BARE.y || plant.turn_and_tint.y < DEAD_SHARE);
    let bends = model < FIRST_BOULDER && (model < FIRST_CACTUS || model >= FIRST_SHRUB);
    let sway_m = gust(xz, random, TREE_SWAY_RAD_PER_S) * TREE_SWAY * height_m * f32(bends);
    return PlantPlacement(foot, height_m * vec2f(width, 1.0), impostor_share, distance_m, morph, risen_m.y, sway_m, fall, is_bare);
}

struct BillboardCorner {
    local: vec3f,
    uv: vec2f,
    // The albedo's layer in `impostor_textures`. The normals are in the next one. Its fraction is the share of
    // pixels that show the next picture instead.
    layer: f32,
    radius_m: f32,
    // -1 if the picture is mirrored, otherwise 1.
    flip: f32,
    // Where the plant's foot is in the picture.
    foot_v: f32,
}

fn billboard_right(to_viewer: vec3f) -> vec3f {
    return unit(vec3f(to_viewer.z, 0.0, -to_viewer.x) + vec3f(1e-5, 0.0, 0.0));
}

// Frames the plant as src/flora/impostors.rs did when it drew the pictures.
fn billboard_corner(index: u32, plant: PlantInstance, placed: PlantPlacement, to_viewer: vec3f) -> BillboardCorner {
    let corner = quad_corner(index);
    let model = plant.model_and_lod.x + select(0u, FIRST_BARE_TREE - FIRST_BROADLEAF, placed.is_bare);
    let radius_m = model_radius(model) * placed.scale_m.x;
    // Of the viewer's elevation.
    let sine = saturate(to_viewer.y);
    let cosine = sqrt(1.0 - sine * sine);

    let right = billboard_right(to_viewer);
    let up = UP * cosine - cross(right, UP) * sine;
    let half_height_m = IMPOSTOR_HALF_HEIGHT * placed.scale_m.y * cosine + radius_m * sine;
    let centre = placed.foot + UP * IMPOSTOR_CENTRE * placed.scale_m.y;
    let local = centre + right * radius_m * (corner.x * 2.0 - 1.0) + up * half_height_m * (1.0 - corner.y * 2.0)
        + vec3f(placed.sway_m.x * (1.0 - corner.y), 0.0, 0.0);

    let last_picture = f32(IMPOSTOR_VIEWS - 1);
    let steps = asin(sine) / (0.5 * PI) * last_picture + (plant.turn_and_tint.y - 0.5) * VIEW_JITTER;
    let picture = clamp(floor(steps) + saturate((fract(steps) - 0.5) / VIEW_FADE + 0.5), 0.0, last_picture);
    let layer = 2.0 * (f32(model) * f32(IMPOSTOR_VIEWS) + floor(picture)) + fract(picture) * 0.99;
    let flip = select(1.0, -1.0, plant.turn_and_tint.x > 0.5);
    let foot_v = 0.5 + 0.5 * IMPOSTOR_CENTRE * placed.scale_m.y * cosine / max(half_height_m, 1e-4);
    return BillboardCorner(local, vec2f(0.5 + (corner.x - 0.5) * flip, corner.y), layer, radius_m, flip, foot_v);
}
