// Draws into a shadow cascade: plants as impostors that face the light, and clutter as its models. At high quality the
// nearest plants are their models too, so that one bough shades the next.

#import farhills::alpha_test::ALPHA_CUTOFF
#import farhills::bindings::{impostor_textures, plant_textures, scene, trilinear_clamp, trilinear_repeat, view}
#import farhills::math::fade_in
#import farhills::patterns::{FBM, sample_pattern}
#import farhills::plant_instance::{
    FIRST_PALM, ModelVertex, PlantInstance, billboard_corner, is_boulder, model_point, place_clutter, place_plant,
    vertex_layer, vertex_sway_m,
}
#import farhills::quality::{HIGH, QUALITY}

#ifdef FAR_CASCADE
const CASCADE = 1;
#else
const CASCADE = 0;
#endif

// A crown has gaps that its impostor is too coarse for. Light gets through where the fBm pattern is above this, and a
// crown spans this share of the pattern.
const DAPPLE_ONSET = 0.16;
const DAPPLE_SCALE = 0.7;
// Onsets that leave no shadow, and no gap.
const ALL_GAPS = -1.1;
const NO_GAPS = 1.1;
// The gaps close in the impostor over the first of these shares of the range, and open in the model over the second.
const MODEL_SHADOW_RANGE_M: f32 = 56.0;
const IMPOSTOR_ONSET = vec2f(0.68, 0.88);
const MODEL_END = vec2f(0.8, 1.0);
// The least quality at which models cast shadows.
const MODEL_SHADOW_QUALITY: i32 = HIGH;

struct CasterVertex {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(flat) layer: f32,
    // Where its gaps lie in the pattern (xy), and their onset (z).
    @location(2) @interpolate(flat) dapples: vec3f,
    // The v of a tree's foot in its picture, or 0.
    @location(3) @interpolate(flat) foot_v: f32,
}

fn is_gap(in: CasterVertex) -> bool {
    return CASCADE == 0 && sample_pattern(FBM, in.uv * DAPPLE_SCALE + in.dapples.xy, 0.0).w > in.dapples.z;
}

@vertex
fn caster_vertex(@builtin(vertex_index) index: u32, plant: PlantInstance) -> CasterVertex {
    let placed = place_plant(plant);
    let corner = billboard_corner(index, plant, placed, scene.light_direction);
    let has_model = QUALITY >= MODEL_SHADOW_QUALITY && CASCADE == 0 && !is_boulder(plant);
    let share = select(1.0, fade_in(IMPOSTOR_ONSET, placed.distance_m / MODEL_SHADOW_RANGE_M), has_model);
    let onset = mix(ALL_GAPS, select(DAPPLE_ONSET, NO_GAPS, plant.model_and_lod.x >= FIRST_PALM), share);
    let clip = view.shadow_from_local[CASCADE] * vec4f(corner.local, 1.0);
    let foot_v = corner.foot_v * f32(plant.model_and_lod.x < FIRST_PALM);
    return CasterVertex(clip * f32(share > 0.0), corner.uv, corner.layer, vec3f(plant.turn_and_tint, onset), foot_v);
}

// Mipmaps lose a trunk, which would part a tree from its shadow. So a line of this half width in texels stands for it.
const TRUNK_TEXELS = 1.0;

@fragment
fn caster_fragment(in: CasterVertex) {
    let is_trunk = abs(in.uv.x - 0.5) < TRUNK_TEXELS * fwidth(in.uv.x) && in.uv.y > 0.5 && in.uv.y < in.foot_v;
    let alpha = textureSample(impostor_textures, trilinear_clamp, in.uv, i32(in.layer)).a;
    if (alpha < 0.5 && !is_trunk) || is_gap(in) {
        discard;
    }
}

@vertex
fn model_caster_vertex(plant: PlantInstance, vertex: ModelVertex) -> CasterVertex {
    let placed = place_plant(plant);
    let local = model_point(plant, placed, vertex) + vec3f(vertex_sway_m(plant, placed, vertex).x, 0.0, 0.0);
    let onset = mix(NO_GAPS, ALL_GAPS, fade_in(MODEL_END, placed.distance_m / MODEL_SHADOW_RANGE_M));
    let clip = view.shadow_from_local[CASCADE] * vec4f(local, 1.0);
    return CasterVertex(clip, vertex.uv, vertex_layer(placed, vertex), vec3f(plant.turn_and_tint, onset), 0.0);
}

// A spray spans a few dozen texels of a cascade, and its mipmaps there would close the gaps between its leaves.
const SPRAY_MIP = 3.0;

@fragment
fn model_caster_fragment(in: CasterVertex) {
    if textureSampleLevel(plant_textures, trilinear_repeat, in.uv, i32(in.layer), SPRAY_MIP).a < ALPHA_CUTOFF || is_gap(in) {
        discard;
    }
}

@vertex
fn solid_vertex(plant: PlantInstance, vertex: ModelVertex) -> @builtin(position) vec4f {
    return view.shadow_from_local[CASCADE] * vec4f(model_point(plant, place_clutter(plant), vertex), 1.0);
}

@fragment
fn solid_fragment() {}
