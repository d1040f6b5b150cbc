// Places an instance of a tree, shrub or boulder, and the billboard that is its impostor.
#define_import_path farhills::plant_instance

#import farhills::atlas::growth_rise
#import farhills::bindings::{scene, view}
#import farhills::camera::cutaway_inset
#import farhills::math::{PI, UP, fade_in, quad_corner, unit}

// Models are numbered trees first, then shrubs, then boulders.
const FIRST_SHRUB: u32 = 12u;
const FIRST_BOULDER: u32 = 14u;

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
    // How much wider than its model it is (x), and the snow on it (y), 0 to 1.
    @location(6) widening_and_snow: vec2f,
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
}

fn is_boulder(plant: PlantInstance) -> bool {
    return plant.model_and_lod.x >= FIRST_BOULDER;
}

fn place_plant(plant: PlantInstance) -> PlantPlacement {
    let xz = vec2f(plant.whole_m - view.local_origin) + plant.fraction_m;
    let lod_range_m = view.plant_lod_ranges_m[plant.model_and_lod.y - PLANT_LOD];
    let morph = saturate((distance(vec3f(xz.x, plant.ground_m + plant.parent.x, xz.y), view.eye) / lod_range_m - MORPH_START) / (1.0 - MORPH_START));
    let ground_m = plant.ground_m + morph * plant.parent.x;
    let risen_m = growth_rise(xz, ground_m, i32(plant.model_and_lod.y));
    let foot = vec3f(xz.x, ground_m + risen_m.x, xz.y);
    let distance_m = distance(foot, view.eye);
    // The turn is random, so it also serves as the seed of other variation.
    let random = plant.turn_and_tint.x;

    let range_share = distance_m / select(view.tree_range_m, lod_range_m, plant.model_and_lod.x >= FIRST_SHRUB);
    let shrink = fade_in(SHRINK_RANGE, range_share + (random - 0.5) * SHRINK_JITTER * min(range_share, 1.0) + SHRINK_BIAS);
    let height_m = mix(plant.height_m * plant.parent.z, plant.parent.y, morph) * (1.0 - shrink) * step(cutaway_inset(xz), 0.0);
    let width = (1.0 + mix(plant.widening_and_snow.x, plant.parent.w, morph)) * mix(WIDTH_RANGE.x, WIDTH_RANGE.y, fract(random * 37.0));

    let model_range_m = view.model_range * (plant.height_m + MODEL_RANGE_BIAS_M);
    let impostor_share = saturate((distance_m / model_range_m - (1.0 - CROSS_FADE)) / CROSS_FADE);
    return PlantPlacement(foot, height_m * vec2f(width, 1.0), impostor_share, distance_m, morph, risen_m.y);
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
}

fn billboard_right(to_viewer: vec3f) -> vec3f {
    return unit(vec3f(to_viewer.z, 0.0, -to_viewer.x) + vec3f(1e-5, 0.0, 0.0));
}

// Frames the plant as src/engine/flora/impostors.rs did when it drew the pictures.
fn billboard_corner(index: u32, plant: PlantInstance, placed: PlantPlacement, to_viewer: vec3f) -> BillboardCorner {
    let corner = quad_corner(index);
    let model = plant.model_and_lod.x;
    let radius_m = scene.model_radii[model / 4u][model % 4u] * placed.scale_m.x;
    // Of the viewer's elevation.
    let sine = saturate(to_viewer.y);
    let cosine = sqrt(1.0 - sine * sine);

    let right = billboard_right(to_viewer);
    let up = UP * cosine - cross(right, UP) * sine;
    let half_height_m = IMPOSTOR_HALF_HEIGHT * placed.scale_m.y * cosine + radius_m * sine;
    let centre = placed.foot + UP * IMPOSTOR_CENTRE * placed.scale_m.y;
    let local = centre + right * radius_m * (corner.x * 2.0 - 1.0) + up * half_height_m * (1.0 - corner.y * 2.0);

    let last_picture = f32(IMPOSTOR_VIEWS - 1);
    let steps = asin(sine) / (0.5 * PI) * last_picture + (plant.turn_and_tint.y - 0.5) * VIEW_JITTER;
    let picture = clamp(floor(steps) + saturate((fract(steps) - 0.5) / VIEW_FADE + 0.5), 0.0, last_picture);
    let layer = 2.0 * (f32(model) * f32(IMPOSTOR_VIEWS) + floor(picture)) + fract(picture) * 0.99;
    let flip = select(1.0, -1.0, plant.turn_and_tint.x > 0.5);
    return BillboardCorner(local, vec2f(0.5 + (corner.x - 0.5) * flip, corner.y), layer, radius_m, flip);
}
