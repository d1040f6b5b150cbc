// Draws into a shadow cascade: plants as impostors that face the light, and clutter as its models.

#import farhills::bindings::{impostor_textures, scene, trilinear_clamp, view}
#import farhills::patterns::{FBM, sample_pattern}
#import farhills::plant_instance::{
    FIRST_PALM, ModelVertex, PlantInstance, billboard_corner, model_point, place_clutter, place_plant,
}

#ifdef FAR_CASCADE
const CASCADE = 1;
#else
const CASCADE = 0;
#endif

// A crown has gaps that its impostor is too coarse for. Light gets through where the fBm pattern is above this, and a
// crown spans this share of the pattern.
const DAPPLE_ONSET = 0.16;
const DAPPLE_SCALE = 0.7;

struct CasterVertex {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(flat) layer: f32,
    // Where its gaps lie in the pattern (xy), and their onset (z).
    @location(2) @interpolate(flat) dapples: vec3f,
}

@vertex
fn caster_vertex(@builtin(vertex_index) index: u32, plant: PlantInstance) -> CasterVertex {
    let corner = billboard_corner(index, plant, place_plant(plant), scene.light_direction);
    let dapples = vec3f(plant.turn_and_tint, select(DAPPLE_ONSET, 2.0, plant.model_and_lod.x >= FIRST_PALM));
    return CasterVertex(view.shadow_from_local[CASCADE] * vec4f(corner.local, 1.0), corner.uv, corner.layer, dapples);
}

@fragment
fn caster_fragment(in: CasterVertex) {
    var alpha = textureSample(impostor_textures, trilinear_clamp, in.uv, i32(in.layer)).a;
#ifndef FAR_CASCADE
    alpha *= step(sample_pattern(FBM, in.uv * DAPPLE_SCALE + in.dapples.xy, 0.0).w, in.dapples.z);
#endif
    if alpha < 0.5 {
        discard;
    }
}

@vertex
fn solid_vertex(plant: PlantInstance, vertex: ModelVertex) -> @builtin(position) vec4f {
    return view.shadow_from_local[CASCADE] * vec4f(model_point(plant, place_clutter(plant), vertex), 1.0);
}

@fragment
fn solid_fragment() {}
