// The vertices of the terrain, by CDLOD: continuous distance-dependent level of detail (Strugar, 2010).
//
// A patch is a quarter of a chunk. All patches are instances of one grid, which is displaced from
// the chunk atlas. Towards the end of its range a patch geomorphs into its parent:
//
//     morph = saturate((distance - start) / (end - start)),  y = mix(own y, parent's y, morph)
//
// While new land grows out of the old (src/engine/streaming/growth.rs), a patch is also blended with its
// counterpart in the other world. Its pixels then read that chunk in the place of the parent.
#define_import_path farhills::cdlod

#import farhills::atlas::{CHUNK_CELLS, atlas_uv, heights_at_texel}
#import farhills::bindings::{bilinear_clamp, height_atlas, nearest_clamp, scene, view}
#import farhills::camera::to_clip
#import farhills::math::UP

// Along each side of the grid.
const PATCH_VERTICES: u32 = 33u;
const SKIRT_CELLS = 3.0;
// Water that stands this far above the sea is fresh.
const FRESH_ABOVE_SEA_M: f32 = 0.05;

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
    // The north-west cell of the patch, or of a block of it, in the chunk.
    @location(4) first_cell: vec2f,
    // The start and the end of the geomorph.
    @location(5) morph_range_m: vec2f,
    // The atlas texel of the chunk's corner in its counterpart's slot (xy), and the texels there for each cell (z).
    @location(6) counterpart: vec3f,
    // The counterpart's weight (x), which is 0 without one, and that of its horizon map (y).
    @location(7) counterpart_shares: vec2f,
}

struct TerrainVertex {
    // The blocks of one patch are drawn by different pipelines, and must still meet.
    @builtin(position) @invariant clip: vec4f,
    @location(0) local: vec3f,
    // From the chunk's corner. Centroid sampling keeps a multisampled edge from reading the next slot.
    @location(1) @interpolate(perspective, centroid) cells: vec2f,
    // The weight of the second chunk: the parent, or the counterpart.
    @location(2) @interpolate(perspective, centroid) morph: f32,
    @location(3) @interpolate(flat) lod: f32,
    // The corner in the chunk's own slot and in the second's. They are added for each pixel, since large numbers
    // interpolate less exactly.
    @location(4) @interpolate(flat) corner_texels: vec4f,
    // The second chunk's texels for each cell (x), what its weight is multiplied by for the horizon map (y), and
    // 1 if it is a counterpart (z).
    @location(5) @interpolate(flat) second: vec3f,
    // Under any water.
    @location(6) ground_m: f32,
    // Since the last frame, as new land grows.
    @location(7) rise_m: f32,
    // Above 0 on a skirt.
    @location(8) skirt: f32,
}

fn heights_of(texel: vec2f) -> vec2f {
    return textureLoad(height_atlas, vec2i(texel), 0).xy;
}

// The ground's height (x), and that of the surface that `weights` picks (y).
fn ground_and_surface(heights: vec2f, weights: vec3f) -> vec2f {
    return vec2f(heights.x, dot(vec3f(heights, max(heights.x, heights.y)), weights));
}

fn is_sea(heights: vec2f, sea_level_m: f32) -> bool {
    return heights.y > heights.x && heights.y <= sea_level_m + FRESH_ABOVE_SEA_M;
}

// Blends `drawn`, from `ground_and_surface`, with the counterpart. The sea stays level as it rises or falls.
// Returns the same two heights, and how far the second has risen since the last frame.
fn grown_surface(drawn: vec2f, own: vec2f, cells: vec2f, instance: PatchInstance, weights: vec3f) -> vec3f {
    let other = heights_at_texel(instance.counterpart.xy + cells * instance.counterpart.z);
    let share = instance.counterpart_shares.x;
    let gap = ground_and_surface(other, weights) - drawn;
    let grown = drawn + gap * share;
    let gained = view.counterpart_step * f32(share > 0.0);
    let on_sea = ground_and_surface(vec2f(grown.x, scene.sea_level_m), weights);
    let sea_gap = select(gap.x, view.sea_levels_m.y - view.sea_levels_m.x, on_sea.y != grown.x);
    let meets_sea = share > 0.0 && (is_sea(own, view.sea_levels_m.x) || is_sea(other, view.sea_levels_m.y));
    return select(vec3f(grown, gap.y * gained), vec3f(on_sea, sea_gap * gained), meets_sea);
}

// `grown` is from `grown_surface`.
fn terrain_vertex(local: vec3f, cells: vec2f, morph: f32, grown: vec3f, instance: PatchInstance) -> TerrainVertex {
    let shares = instance.counterpart_shares;
    let is_growing = shares.x > 0.0;
    let corner_texels = vec4f(instance.corner_texels.xy, select(instance.corner_texels.zw, instance.counterpart.xy, is_growing));
    // The parent's cells are twice as wide.
    let second = select(vec3f(0.5, 1.0, 0.0), vec3f(instance.counterpart.z, shares.y / max(shares.x, 1e-6), 1.0), is_growing);
    let weight = select(morph, shares.x, is_growing);
    return TerrainVertex(to_clip(local), local, cells, weight, instance.lod, corner_texels, second, grown.x, grown.z, 0.0);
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
    let own = heights_of(instance.corner_texels.xy + cells);
    let parent = 0.5 * (ground_and_surface(heights_of(instance.corner_texels.zw + floor(cells * 0.5)), weights)
        + ground_and_surface(heights_of(instance.corner_texels.zw + ceil(cells * 0.5)), weights));
    let morph = morph_at(vec3f(xz.x, parent.y, xz.y), instance);
    let grown = grown_surface(mix(ground_and_surface(own, weights), parent, morph), own, cells, instance, weights);
    let local = vec3f(xz.x, grown.y, xz.y);

    var out = terrain_vertex(local, cells, morph, grown, instance);
    out.skirt = f32(is_skirt_vertex(index));
    // The water's own surface has no skirts, since they would be seen from below.
    out.clip = to_clip(local - UP * out.skirt * (SKIRT_CELLS * cell_m + view.skirt_depth_m) * (1.0 - weights.y));
    return out;
}

// The sine of the slope of the water's own surface, which runs on level under its banks.
fn water_slope(in: TerrainVertex) -> f32 {
    let corner = in.corner_texels.xy + min(floor(in.cells), vec2f(CHUNK_CELLS - 1.0));
    let around = textureGather(1, height_atlas, nearest_clamp, (corner + 1.0) * scene.atlas_texel);
    let grade = length(vec2f(around.y + around.z - around.x - around.w, around.x + around.y - around.z - around.w)) * 0.5 * exp2(-in.lod);
    return grade * inverseSqrt(1.0 + grade * grade);
}

fn sample_blended(channel: texture_2d<f32>, in: TerrainVertex, second_share: f32) -> vec4f {
    let own = textureSampleLevel(channel, bilinear_clamp, atlas_uv(own_texel(in)), 0.0);
    let second = textureSampleLevel(channel, bilinear_clamp, atlas_uv(in.corner_texels.zw + in.cells * in.second.x), 0.0);
    return mix(own, second, second_share);
}

// Samples one of the atlas textures, blended like the heights.
fn sample_morphed(channel: texture_2d<f32>, in: TerrainVertex) -> vec4f {
    return sample_blended(channel, in, in.morph);
}

// A vertex of a chunk's own mesh: `MeshVertex` in src/engine/streaming/chunk_mesh.rs.
struct MeshVertex {
    // x and z are from the chunk's corner.
    @location(8) position: vec3f,
    // w is the share of daylight that reaches the vertex.
    @location(9) normal: vec4f,
    // The square root of the albedo, and the least share of bare rock.
    @location(10) colour: vec4f,
}

// A `TerrainVertex`, with the normal and the colour of a `MeshVertex`.
struct MeshVertexOutput {
    @builtin(position) @invariant clip: vec4f,
    @location(0) local: vec3f,
    @location(1) @interpolate(perspective, centroid) cells: vec2f,
    @location(2) @interpolate(perspective, centroid) morph: f32,
    @location(3) @interpolate(flat) lod: f32,
    @location(4) @interpolate(flat) corner_texels: vec4f,
    @location(5) @interpolate(flat) second: vec3f,
    @location(6) @interpolate(perspective, centroid) normal: vec3f,
    @location(7) @interpolate(perspective, centroid) daylight: f32,
    @location(8) @interpolate(perspective, centroid) colour: vec3f,
    @location(9) @interpolate(perspective, centroid) min_rock: f32,
    @location(10) rise_m: f32,
}

// Meshes do not geomorph: only what they read from the atlas does. Growing land carries them along.
fn mesh_vertex(instance: PatchInstance, vertex: MeshVertex) -> MeshVertexOutput {
    let cells = clamp(vertex.position.xz / exp2(instance.lod), vec2f(0.0), vec2f(CHUNK_CELLS));
    let own = heights_at_texel(instance.corner_texels.xy + cells);
    let grown = grown_surface(own.xx, own, cells, instance, GROUND_SURFACE);
    let local = vertex.position + vec3f(instance.corner.x, grown.x - own.x, instance.corner.y);
    let out = terrain_vertex(local, cells, morph_at(local, instance), grown, instance);
    return MeshVertexOutput(
        out.clip,
        local,
        cells,
        out.morph,
        out.lod,
        out.corner_texels,
        out.second,
        vertex.normal.xyz,
        vertex.normal.w,
        vertex.colour.rgb * vertex.colour.rgb,
        vertex.colour.a,
        out.rise_m,
    );
}

fn as_terrain_vertex(in: MeshVertexOutput) -> TerrainVertex {
    return TerrainVertex(in.clip, in.local, in.cells, in.morph, in.lod, in.corner_texels, in.second, in.local.y, in.rise_m, 0.0);
}
