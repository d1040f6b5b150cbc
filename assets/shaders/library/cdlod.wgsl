// The vertices of the terrain, by CDLOD: continuous distance-dependent level of detail (Strugar, 2010).
//
// A patch is a quarter of a chunk. All patches are instances of one grid, which is displaced from
// the chunk atlas. Towards the end of its range a patch geomorphs into its parent:
//
//     morph = saturate((distance - start) / (end - start)),  y = mix(own y, parent's y, morph)
#define_import_path farhills::cdlod

#import farhills::atlas::{CHUNK_CELLS, atlas_uv}
#import farhills::bindings::{bilinear_clamp, height_atlas, nearest_clamp, scene, view}
#import farhills::camera::to_clip
#import farhills::math::UP

// Along each side of the grid.
const PATCH_VERTICES: u32 = 33u;
const SKIRT_CELLS = 3.0;

// Which surface a patch follows. The values weigh the ground, the water, and the higher of the two.
const GROUND_SURFACE: vec3f = vec3f(1.0, 0.0, 0.0);
const WATER_SURFACE: vec3f = vec3f(0.0, 1.0, 0.0);
const TOP_SURFACE: vec3f = vec3f(0.0, 0.0, 1.0);

// `PatchInstance` in src/engine/render/vertices.rs.
struct PatchInstance {
    // The chunk's local north-west corner.
    @location(0) corner: vec2f,
    @location(1) lod: f32,
    // 1 when the chunk has just been loaded, falling to 0.
    @location(2) min_morph: f32,
    // The atlas texel of the chunk's corner, in its own slot (xy) and in its parent's (zw).
    @location(3) corner_texels: vec4f,
    // The patch's north-west cell in the chunk.
    @location(4) first_cell: vec2f,
    // The start and the end of the geomorph.
    @location(5) morph_range_m: vec2f,
}

struct TerrainVertex {
    @builtin(position) clip: vec4f,
    @location(0) local: vec3f,
    // From the chunk's corner. Centroid sampling keeps a multisampled edge from reading the next slot.
    @location(1) @interpolate(perspective, centroid) cells: vec2f,
    @location(2) @interpolate(perspective, centroid) morph: f32,
    @location(3) @interpolate(flat) lod: f32,
    // As in the instance. They are added for each pixel, since large numbers interpolate less exactly.
    @location(4) @interpolate(flat) corner_texels: vec4f,
}

fn surface_height(texel: vec2f, weights: vec3f) -> f32 {
    let ground_and_water = textureLoad(height_atlas, vec2i(texel), 0).xy;
    return dot(vec3f(ground_and_water, max(ground_and_water.x, ground_and_water.y)), weights);
}

fn morph_at(local: vec3f, instance: PatchInstance) -> f32 {
    let range_m = instance.morph_range_m;
    return max(saturate((distance(local, view.eye) - range_m.x) / (range_m.y - range_m.x)), instance.min_morph);
}

// Indices past the grid's last vertex address a second copy of it, which forms the foot of the
// skirts: walls that hang from a patch's edges and hide cracks between patches.
fn is_skirt_vertex(index: u32) -> bool {
    return index >= PATCH_VERTICES * PATCH_VERTICES;
}

fn own_texel(in: TerrainVertex) -> vec2f {
    return in.corner_texels.xy + in.cells;
}

// `weights` is one of the _SURFACE constants.
fn patch_vertex(index: u32, instance: PatchInstance, weights: vec3f) -> TerrainVertex {
    let cells = instance.first_cell + vec2f(vec2u(index, index / PATCH_VERTICES) % PATCH_VERTICES);
    let cell_m = exp2(instance.lod);
    let xz = instance.corner + cells * cell_m;

    // A vertex that the parent lacks lies midway between two of the parent's.
    let own_m = surface_height(instance.corner_texels.xy + cells, weights);
    let parent_m = 0.5 * (surface_height(instance.corner_texels.zw + floor(cells * 0.5), weights)
        + surface_height(instance.corner_texels.zw + ceil(cells * 0.5), weights));
    let morph = morph_at(vec3f(xz.x, parent_m, xz.y), instance);
    let local = vec3f(xz.x, mix(own_m, parent_m, morph), xz.y);

    // The water's own surface has no skirts, since they would be seen from below.
    let drop_m = f32(is_skirt_vertex(index)) * (SKIRT_CELLS * cell_m + view.skirt_depth_m) * (1.0 - weights.y);
    return TerrainVertex(to_clip(local - UP * drop_m), local, cells, morph, instance.lod, instance.corner_texels);
}

// The sine of the slope of the water's own surface, which runs on level under its banks.
fn water_slope(in: TerrainVertex) -> f32 {
    let corner = in.corner_texels.xy + min(floor(in.cells), vec2f(CHUNK_CELLS - 1.0));
    let around = textureGather(1, height_atlas, nearest_clamp, (corner + 1.0) * scene.atlas_texel);
    let grade = length(vec2f(around.y + around.z - around.x - around.w, around.x + around.y - around.z - around.w)) * 0.5 * exp2(-in.lod);
    return grade * inverseSqrt(1.0 + grade * grade);
}

// Samples one of the atlas textures, blended between the chunk and its parent like the heights.
fn sample_morphed(channel: texture_2d<f32>, in: TerrainVertex) -> vec4f {
    let own = textureSampleLevel(channel, bilinear_clamp, atlas_uv(own_texel(in)), 0.0);
    // The parent's cells are twice as wide.
    let parent = textureSampleLevel(channel, bilinear_clamp, atlas_uv(in.corner_texels.zw + in.cells * 0.5), 0.0);
    return mix(own, parent, in.morph);
}

// A vertex of a chunk's own mesh: `MeshVertex` in src/engine/streaming/chunk_mesh.rs.
struct MeshVertex {
    // x and z are from the chunk's corner.
    @location(6) position: vec3f,
    // w is the share of daylight that reaches the vertex.
    @location(7) normal: vec4f,
    // The square root of the albedo, and the least share of bare rock.
    @location(8) colour: vec4f,
}

// A `TerrainVertex`, with the normal and the colour of a `MeshVertex`.
struct MeshVertexOutput {
    @builtin(position) clip: vec4f,
    @location(0) local: vec3f,
    @location(1) @interpolate(perspective, centroid) cells: vec2f,
    @location(2) @interpolate(perspective, centroid) morph: f32,
    @location(3) @interpolate(flat) lod: f32,
    @location(4) @interpolate(flat) corner_texels: vec4f,
    @location(5) @interpolate(perspective, centroid) normal: vec3f,
    @location(6) @interpolate(perspective, centroid) daylight: f32,
    @location(7) @interpolate(perspective, centroid) colour: vec3f,
    @location(8) @interpolate(perspective, centroid) min_rock: f32,
}

// Meshes keep their shape. Only what they read from the atlas morphs.
fn mesh_vertex(instance: PatchInstance, vertex: MeshVertex) -> MeshVertexOutput {
    let local = vertex.position + vec3f(instance.corner.x, 0.0, instance.corner.y);
    let cells = clamp(vertex.position.xz / exp2(instance.lod), vec2f(0.0), vec2f(CHUNK_CELLS));
    return MeshVertexOutput(
        to_clip(local),
        local,
        cells,
        morph_at(local, instance),
        instance.lod,
        instance.corner_texels,
        vertex.normal.xyz,
        vertex.normal.w,
        vertex.colour.rgb * vertex.colour.rgb,
        vertex.colour.a,
    );
}

fn as_terrain_vertex(in: MeshVertexOutput) -> TerrainVertex {
    return TerrainVertex(in.clip, in.local, in.cells, in.morph, in.lod, in.corner_texels);
}
