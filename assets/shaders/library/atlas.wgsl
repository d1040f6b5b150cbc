// Reads the chunk atlas at any point, through a page table as in virtual texturing.
//
// Each loaded chunk has a slot in the atlas textures. For each LOD, the page table has a square
// of entries around the view's local origin, one for each chunk, that says where the finest chunk
// over that place, of that LOD or coarser, lies in the atlas.
#define_import_path farhills::atlas

#import farhills::bindings::{
    bilinear_clamp, climate_atlas, colour_atlas, cover_atlas, height_atlas, nearest_clamp, page_table, scene,
    shape_atlas, view,
}
#import farhills::math::gather_weights
#import farhills::patterns::pattern_uv
#import farhills::season::winter_snow

const CHUNK_CELLS: f32 = 64.0;
const SLOT_TEXELS: i32 = 65;
const ATLAS_COLUMNS: i32 = 48;
// The coarsest LOD. The cells of LOD n are 2ⁿ m wide.
const ROOT_LOD: i32 = 9;
// Entries along each LOD's square of the page table.
const PAGE_TABLE_SIDE: i32 = 32;
// A square surely holds the points within this many chunks of the local origin.
const PAGE_REACH = 14.0;
// The page table has three stacks of squares, of the chunks that are loaded, of those that have a horizon map too,
// and of the counterparts. These are their first squares.
const LOADED: i32 = 0;
const WITH_HORIZON: i32 = 10;
const COUNTERPARTS: i32 = 20;
// Distances to a cave are stored up to this.
const NEAR_CAVE_M: f32 = 6.0;
const UNLOADED_HEIGHT_M: f32 = -1e5;
// What the bytes of the climate atlas span.
const WARMTH_RANGE_C: vec2f = vec2f(-8.0, 43.0);
const MAX_FLOW_M_PER_S: f32 = 4.0;

fn slot_corner(slot: u32) -> vec2f {
    return vec2f(vec2i(i32(slot) % ATLAS_COLUMNS, i32(slot) / ATLAS_COLUMNS) * SLOT_TEXELS);
}

fn atlas_uv(texel: vec2f) -> vec2f {
    return (texel + 0.5) * scene.atlas_texel;
}

struct AtlasPoint {
    texel: vec2f,
    // Above ROOT_LOD where nothing is loaded.
    lod: i32,
}

// Finds a point in the finest chunk of a stack that is of `min_lod` or coarser.
fn find_in_atlas(local: vec2f, min_lod: i32, stack: i32) -> AtlasPoint {
    let reach = max(max(abs(local.x), abs(local.y)) / (CHUNK_CELLS * PAGE_REACH), 1.0);
    let lod = min(max(min_lod, i32(ceil(log2(reach)))), ROOT_LOD);
    let chunks = pattern_uv(local, i32(CHUNK_CELLS) << u32(lod));
    let page = clamp(vec2i(floor(chunks)) + PAGE_TABLE_SIDE / 2, vec2i(0), vec2i(PAGE_TABLE_SIDE - 1));
    // `Page` in src/engine/render/page_table.rs.
    let entry = textureLoad(page_table, page + vec2i(0, (stack + lod) * PAGE_TABLE_SIDE), 0);
    return AtlasPoint(entry.xy + fract(chunks) * entry.z, i32(entry.w));
}

// The heights of the ground (x) and the water (y). Interpolated here, because not every adapter can filter
// 32-bit floats.
fn heights_at_texel(texel: vec2f) -> vec2f {
    let corner = floor(texel);
    let weights = gather_weights(texel - corner);
    let uv = (corner + 1.0) * scene.atlas_texel;
    return vec2f(
        dot(weights, textureGather(0, height_atlas, nearest_clamp, uv)),
        dot(weights, textureGather(1, height_atlas, nearest_clamp, uv)),
    );
}

fn ground_height(at: AtlasPoint) -> f32 {
    return select(heights_at_texel(at.texel).x, UNLOADED_HEIGHT_M, at.lod > ROOT_LOD);
}

// How far something whose own ground, in a chunk of `lod`, is at `ground_m` has risen with growing land: in all (x),
// and since the last frame (y).
fn growth_rise(local: vec2f, ground_m: f32, lod: i32) -> vec2f {
    let found = find_in_atlas(local, lod, COUNTERPARTS);
    let gap_m = select(heights_at_texel(found.texel).x - ground_m, 0.0, found.lod > ROOT_LOD);
    return gap_m * vec2f(view.counterpart_share, view.counterpart_step);
}

// The ground at one point, as `Chunk` in src/engine/streaming/chunk.rs packs it.
struct GroundSample {
    normal: vec3f,
    // The water's depth. On dry land, minus the height above the nearest water.
    depth_m: f32,
    // The biome's albedo, without snow.
    colour: vec3f,
    // 0 to 1.
    wetness: f32,
    // Shares of cover, 0 to 1. The last three are of what lies under the snow.
    snow: f32,
    rock: f32,
    sand: f32,
    forest: f32,
    // 0 in the sea, 1 in rivers and lakes.
    fresh: f32,
    // Up to NEAR_CAVE_M; negative where a cave has removed the surface.
    to_cave_m: f32,
    // The temperature above the snow line's.
    warmth_c: f32,
    // 1 on ice, and -1 on salt.
    crust: f32,
    // The water's velocity along x and z.
    flow_m_per_s: vec2f,
}

fn unpack_warmth(share: f32) -> f32 {
    return mix(WARMTH_RANGE_C.x, WARMTH_RANGE_C.y, share);
}

fn unpack_ground(shape: vec4f, colour: vec4f, cover: vec4f, climate: vec4f) -> GroundSample {
    let normal = vec3f(shape.x, sqrt(max(1.0 - dot(shape.xy, shape.xy), 1e-4)), shape.y);
    let wetness = max(shape.w, 0.0);
    let to_cave_m = min(shape.w, 0.0) + NEAR_CAVE_M;
    let albedo = colour.rgb * colour.rgb;
    let warmth_c = unpack_warmth(climate.x);
    let shares = (climate.yzw * 255.0 - 128.0) / 127.0;
    let snow = max(cover.x, winter_snow(warmth_c, normal.y));
    return GroundSample(
        normal, shape.z, albedo, wetness, snow, cover.y, cover.z, cover.w, colour.a, to_cave_m, warmth_c, shares.x,
        shares.yz * MAX_FLOW_M_PER_S,
    );
}

fn sample_ground(texel: vec2f) -> GroundSample {
    let uv = atlas_uv(texel);
    return unpack_ground(
        textureSampleLevel(shape_atlas, bilinear_clamp, uv, 0.0),
        textureSampleLevel(colour_atlas, bilinear_clamp, uv, 0.0),
        textureSampleLevel(cover_atlas, bilinear_clamp, uv, 0.0),
        textureSampleLevel(climate_atlas, bilinear_clamp, uv, 0.0),
    );
}

// The share of the ground that is under trees.
fn tree_cover(ground: GroundSample) -> f32 {
    return ground.forest * scene.forest_density;
}
