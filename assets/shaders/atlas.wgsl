// Finds the loaded chunk under any point. Chunks lie in slots of the atlases; `pages` has, for
// each level, a square of chunks around the anchor, each with its slot.

const CHUNK_CELLS = 64.0;
const SLOT_TEXELS = 65;
const ATLAS_COLUMNS = 48;
const ROOT_LEVEL = 9;
const PAGE_SIDE = 32;
// Flags in a page, above the slot's number.
const PAGE_LOADED = 0x10000u;
const PAGE_LIT = 0x20000u;

fn slot_corner(slot: u32) -> vec2f {
    return vec2f(vec2i(i32(slot) % ATLAS_COLUMNS, i32(slot) / ATLAS_COLUMNS) * SLOT_TEXELS);
}

fn atlas_uv(texel: vec2f) -> vec2f {
    return (texel + 0.5) * frame.atlas_texel;
}

fn cells_in_chunk(texel: vec2f) -> vec2f {
    return texel - floor((texel + 0.5) / f32(SLOT_TEXELS)) * f32(SLOT_TEXELS);
}

struct Place {
    texel: vec2f,
    // Above ROOT_LEVEL where nothing is loaded.
    level: i32,
}

// The finest chunk of `finest` level or coarser that has the flag `needs`.
fn locate(local: vec2f, finest: i32, needs: u32) -> Place {
    var place = Place(vec2f(0.0), min(finest, ROOT_LEVEL));
    for (; place.level <= ROOT_LEVEL; place.level++) {
        let chunks = pattern_uv(local, 64 << u32(place.level));
        let page = clamp(vec2i(floor(chunks)) + PAGE_SIDE / 2, vec2i(0), vec2i(PAGE_SIDE - 1));
        let entry = textureLoad(pages, page + vec2i(0, place.level * PAGE_SIDE), 0).x;
        if (entry & needs) != 0u {
            place.texel = slot_corner(entry & 0xffffu) + fract(chunks) * CHUNK_CELLS;
            break;
        }
    }
    return place;
}

// The ground's height at a place; far down where nothing is loaded.
fn ground_height(place: Place) -> f32 {
    let corner = floor(place.texel);
    let share = place.texel - corner;
    let around = textureGather(0, level_atlas, unfiltered, (corner + 1.0) * frame.atlas_texel);
    let height = mix(mix(around.w, around.z, share.x), mix(around.x, around.y, share.x), share.y);
    return select(height, -1e5, place.level > ROOT_LEVEL);
}

const NEAR_CAVE = 6.0;

// What a chunk knows of a point on the ground.
struct Land {
    normal: vec3f,
    // Metres of water; on dry land, minus the height above the nearest water.
    depth: f32,
    colour: vec3f,
    wetness: f32,
    // Shares of snow, rock, sand and forest.
    cover: vec4f,
    // 0 in the sea, 1 in rivers and lakes.
    fresh: f32,
    // Metres to a cave, up to NEAR_CAVE; negative where one has taken the surface away.
    to_cave: f32,
}

fn unpack_land(shape: vec4f, colour: vec4f, cover: vec4f) -> Land {
    let normal = vec3f(shape.x, sqrt(max(1.0 - dot(shape.xy, shape.xy), 1e-4)), shape.y);
    return Land(normal, shape.z, colour.rgb * colour.rgb, max(shape.w, 0.0), cover, colour.a, min(shape.w, 0.0) + NEAR_CAVE);
}

fn land_at(texel: vec2f) -> Land {
    let uv = atlas_uv(texel);
    return unpack_land(
        textureSampleLevel(shape_atlas, clamped, uv, 0.0),
        textureSampleLevel(colour_atlas, clamped, uv, 0.0),
        textureSampleLevel(cover_atlas, clamped, uv, 0.0),
    );
}
