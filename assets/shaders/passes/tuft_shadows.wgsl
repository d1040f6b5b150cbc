// Draws tussocks, ferns, heather and reeds into the near shadow cascade. Grass is too fine for it.

#import farhills::bindings::{plant_textures, scene, trilinear_clamp, view}
#import farhills::math::{UP, quad_corner, unit_on_map}
#import farhills::rings::ring_place
#import farhills::tufts::{FIRST_TUFT_LAYER, GRASS, clumps_at, kind_at, tuft_height_m, tuft_of}

// A billboard is flat, and a clump round. So it leans away from the light by this share of the light's sine, and
// shades its own foot under a high sun.
const LEAN = 0.8;
const ALPHA_ONSET = 0.25;

struct CasterVertex {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(flat) layer: i32,
}

@vertex
fn caster_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) row: u32) -> CasterVertex {
    let place = ring_place(index, row, 0);
    let kind = kind_at(place, clumps_at(place));
    let tuft = tuft_of(kind);
    let corner = quad_corner(index);
    let facing = unit_on_map(scene.light_direction.xz);
    let across = vec3f(facing.y, 0.0, -facing.x) * tuft.width * (corner.x - 0.5);
    let up = (UP - vec3f(facing.x, 0.0, facing.y) * LEAN * scene.light_direction.y) * (1.0 - corner.y);
    let local = place.foot + (across + up) * tuft_height_m(place, tuft) * f32(kind != GRASS);
    return CasterVertex(view.shadow_from_local[0] * vec4f(local, 1.0), corner, FIRST_TUFT_LAYER + kind);
}

@fragment
fn caster_fragment(in: CasterVertex) {
    if textureSample(plant_textures, trilinear_clamp, in.uv, in.layer).a < ALPHA_ONSET {
        discard;
    }
}
