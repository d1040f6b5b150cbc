// Draws plants into a shadow cascade, as impostors that face the light.

#import farhills::bindings::{impostor_textures, scene, trilinear_clamp, view}
#import farhills::plant_instance::{PlantInstance, billboard_corner, place_plant}

struct CasterVertex {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(flat) layer: f32,
}

// Vertices 4n to 4n + 3 draw into cascade n.
@vertex
fn caster_vertex(@builtin(vertex_index) index: u32, plant: PlantInstance) -> CasterVertex {
    let corner = billboard_corner(index, plant, place_plant(plant), scene.light_direction);
    return CasterVertex(view.shadow_from_local[index / 4u] * vec4f(corner.local, 1.0), corner.uv, corner.layer);
}

@fragment
fn caster_fragment(in: CasterVertex) {
    if textureSample(impostor_textures, trilinear_clamp, in.uv, i32(in.layer)).a < 0.5 {
        discard;
    }
}
