// Draws the stones into the near shadow cascade.

#import farhills::bindings::{scene, view}
#import farhills::rings::ring_place
#import farhills::stone::{STONE_SALT, hit_stone, stone_at, stone_corner}

struct CasterVertex {
    @builtin(position) clip: vec4f,
    // From its centre.
    @location(0) offset: vec3f,
    // Its radii, and its shape.
    @location(1) @interpolate(flat) form: vec4f,
    @location(2) @interpolate(flat) base: vec4f,
}

@vertex
fn caster_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) row: u32) -> CasterVertex {
    let stone = stone_at(ring_place(index, row, STONE_SALT));
    let offset = stone_corner(stone, index, scene.light_direction);
    let clip = view.shadow_from_local[0] * vec4f(stone.centre + offset, 1.0);
    return CasterVertex(clip * f32(stone.radii_m.x > 0.0), offset, vec4f(stone.radii_m, stone.shape), stone.base);
}

@fragment
fn caster_fragment(in: CasterVertex) -> @builtin(frag_depth) f32 {
    let hit = hit_stone(in.form.xy, in.form.zw, in.base, in.offset, -scene.light_direction);
    if !hit.is_hit {
        discard;
    }
    return in.clip.z + (view.shadow_from_local[0] * vec4f(hit.offset - in.offset, 0.0)).z;
}
