// Draws hard terraces, which are meshes of level steps and vertical walls.

#import farhills::atlas::{AtlasPoint, ground_height}
#import farhills::cdlod::{MeshVertex, MeshVertexOutput, PatchInstance, as_terrain_vertex, mesh_vertex, own_texel}
#import farhills::output::{Fragment, STEADY}
#import farhills::style::{STYLE, STYLE_DATA}
#import farhills::terrain_shading::{
    CAVE_CUT_M, data_colour, ground_radiance, hazed_colour, is_cut_by_cave, land_fragment, mesh_shading_point,
    onto_terrace_step,
}

// A pixel this far above or below the atlas's ramp is wholly on the upper or the lower step.
const STEP_MARGIN_M = 0.25;
// A wall reads the ambient occlusion at its foot, which counts the wall itself. So that is mixed
// this far towards the visibility of an open wall.
const OPEN_WALL_SHARE = 0.6;
const OPEN_WALL_VISIBILITY = 0.8;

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
    var at = mesh_shading_point(mesh, onto_terrace_step(in, side));
    at.horizon.sky_visibility = mix(at.horizon.sky_visibility, OPEN_WALL_VISIBILITY, OPEN_WALL_SHARE * f32(is_wall));
    if is_cut_by_cave(in, at.ground, CAVE_CUT_M) {
        discard;
    }
    let data = data_colour(mesh.colour, at.ground.normal, in);
    return land_fragment(select(hazed_colour(ground_radiance(in, at), in), data, STYLE >= STYLE_DATA), STEADY, in);
}
