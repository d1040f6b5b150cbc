// Finds a game's opaque meshes in the picture: they lie wherever the depth is nearer than the land left it.
// src/engine/render/game/copies.rs makes these textures.
#define_import_path farhills::game_meshes

#import farhills::atlas::{LOADED, find_in_atlas, ground_height}
#import farhills::bevy_view::{local_at, radiance_of}
#import farhills::bindings::INPUT_GROUP

// Binding 0 is the mirror's picture, as in library/screen.wgsl.
@group(INPUT_GROUP) @binding(1) var mesh_colours: texture_2d<f32>;
#ifdef MULTISAMPLED
@group(INPUT_GROUP) @binding(2) var land_depths: texture_depth_multisampled_2d;
@group(INPUT_GROUP) @binding(3) var mesh_depths: texture_depth_multisampled_2d;
#else
@group(INPUT_GROUP) @binding(2) var land_depths: texture_depth_2d;
@group(INPUT_GROUP) @binding(3) var mesh_depths: texture_depth_2d;
#endif

const SAMPLES: i32 = #{FARHILLS_SAMPLES};

struct MeshSamples {
    // A bit for each sample of the pixel that shows a mesh.
    mask: u32,
    // The nearest of them.
    local: vec3f,
}

fn mesh_samples(pixel: vec2f) -> MeshSamples {
    var mask = 0u;
    var nearest = 1e-12;
    // Without MSAA the last argument is the mip level, which is 0 too.
    for (var index = 0; index < SAMPLES; index++) {
        let depth = textureLoad(mesh_depths, vec2i(pixel), index);
        let is_mesh = depth > textureLoad(land_depths, vec2i(pixel), index);
        mask |= u32(is_mesh) << u32(index);
        nearest = max(nearest, depth * f32(is_mesh));
    }
    return MeshSamples(mask, local_at(pixel, nearest));
}

struct SubmergedMesh {
    is_seen: bool,
    radiance: vec3f,
    // Of its light through the water: down to it, and back along the ray.
    path_m: f32,
}

// What lies behind a pixel of water, whose surface is at `local`.
fn submerged_mesh(local: vec3f, pixel: vec2f) -> SubmergedMesh {
    var found = SubmergedMesh();
    let mesh = mesh_samples(pixel);
    // The colour of a pixel that a mesh covers in part holds whatever is behind it too.
    if mesh.mask == (1u << u32(SAMPLES)) - 1u {
        // The bed is not drawn, so it has not hidden what is buried in it.
        found.is_seen = mesh.local.y > ground_height(find_in_atlas(mesh.local.xz, 0, LOADED));
        found.radiance = radiance_of(textureLoad(mesh_colours, vec2i(pixel), 0).rgb);
        let depth_m = local.y - mesh.local.y;
        found.path_m = select(0.0, depth_m + distance(local, mesh.local), depth_m > 0.0);
    }
    return found;
}
