// Draws hard terraces, which are meshes of level steps and vertical walls.

#import farhills::atlas::{AtlasPoint, ground_height}
#import farhills::cdlod::{MeshVertex, MeshVertexOutput, PatchInstance, as_terrain_vertex, mesh_vertex, own_texel}
#import farhills::output::{Fragment, STEADY}
#import farhills::style::{STYLE, STYLE_DATA}
#import farhills::terrain_shading::{
    CAVE_CUT_M, data_colour, ground_radiance, hazed_colour, in_terrace_light, is_cut_by_cave, land_fragment,
    mesh_shading_point, onto_terrace_step,
}

// A pixel this far above or below the atlas's ramp is wholly on the upper or the lower step.
const STEP_MARGIN_M = 0.25;
// A wall is lit as if it stood this many cells further out, clear of its own contour.
const WALL_OFFSET_CELLS = 0.4;

@vertex
fn terrace_vertex(instance: PatchInstance, vertex: MeshVertex) -> MeshVertexOutput {
    return mesh_vertex(instance, vertex);
}

@fragment
fn terrace_fragment(mesh: MeshVertexOutput) -> Fragment {
    let in = as_terrain_vertex(mesh);
    let is_wall = mesh.normal.y < 0.5;
    let above_ramp_m = in.local.y - ground_height(AtlasPoint(own_texel(in), 0));
    let side = select(clamp(above_ramp_m / STEP_MARGIN_M, -1.0, 1.0), -1.0, is_wall);
    let clear = in.local + vec3f(mesh.normal.x, 0.0, mesh.normal.z) * WALL_OFFSET_CELLS * exp2(in.lod);
    let at = in_terrace_light(mesh_shading_point(mesh, onto_terrace_step(in, side)), clear, in.lod);
    if is_cut_by_cave(in, at.ground, CAVE_CUT_M) {
        discard;
    }
    let data = data_colour(mesh.colour, at.ground.normal, in);
    return land_fragment(select(hazed_colour(ground_radiance(in, at), in), data, STYLE >= STYLE_DATA), at.ground.normal, STEADY, in);
}
