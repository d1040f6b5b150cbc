// Draws patches: quarters of chunks, which all share one grid of vertices.
//
// Ground and water are one surface, whichever is higher, and each pixel chooses between them
// by the water's depth. There are no two surfaces to fight over a distant shore.

const PATCH_VERTICES = 33u;

struct Patch {
    // The chunk's local corner (xy), its level, and how much it still looks like its parent.
    @location(0) chunk: vec4f,
    // The atlas texel of the chunk's corner, in its own slot (xy) and in its parent's (zw).
    @location(1) texels: vec4f,
    // The patch's first cell (xy), and the distances over which it turns into the parent (zw).
    @location(2) span: vec4f,
}

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) local: vec3f,
    // Centroid sampling keeps multisampled edges from reading the next slot.
    @location(1) @interpolate(perspective, centroid) texels: vec4f,
    // The share of the parent, and the level.
    @location(2) @interpolate(perspective, centroid) detail: vec2f,
}

// Ground and water levels of a vertex. Where there is no water, its level lies under the ground.
fn levels_at(texel: vec2f) -> vec2f {
    return textureLoad(level_atlas, vec2i(texel), 0).xy;
}

// `sheets` weighs the ground, the water, and the higher of the two.
fn sheet_height(levels: vec2f, sheets: vec3f) -> f32 {
    return dot(vec3f(levels, max(levels.x, levels.y)), sheets);
}

// The share of the parent's shape at a point.
fn morph_at(local: vec3f, piece: Patch) -> f32 {
    return max(saturate((distance(local, frame.eye) - piece.span.z) / (piece.span.w - piece.span.z)), piece.chunk.w);
}

fn patch_surface(index: u32, piece: Patch, sheets: vec3f) -> Surface {
    // A second copy of the grid hangs below the first, for the skirts.
    let grid = PATCH_VERTICES * PATCH_VERTICES;
    let cells = piece.span.xy + vec2f(vec2u(index % PATCH_VERTICES, index % grid / PATCH_VERTICES));
    let cell = exp2(piece.chunk.z);
    let xz = piece.chunk.xy + cells * cell;

    // A vertex that the parent lacks lies midway between two of the parent's.
    let own = sheet_height(levels_at(piece.texels.xy + cells), sheets);
    let coarse = 0.5 * (sheet_height(levels_at(piece.texels.zw + floor(cells * 0.5)), sheets)
        + sheet_height(levels_at(piece.texels.zw + ceil(cells * 0.5)), sheets));
    let morph = morph_at(vec3f(xz.x, coarse, xz.y), piece);

    // Water alone needs none, and they would be seen from below.
    let drop = f32(index >= grid) * (3.0 * cell + frame.skirt_depth) * (1.0 - sheets.y);
    let local = vec3f(xz.x, mix(own, coarse, morph), xz.y);
    let texels = piece.texels + vec4f(cells, cells * 0.5);
    return Surface(to_clip(local - UP * drop), local, texels, vec2f(morph, piece.chunk.z));
}

@vertex
fn ground_vertex(@builtin(vertex_index) index: u32, piece: Patch) -> Surface {
    return patch_surface(index, piece, vec3f(1.0, 0.0, 0.0));
}

@vertex
fn water_vertex(@builtin(vertex_index) index: u32, piece: Patch) -> Surface {
    return patch_surface(index, piece, vec3f(0.0, 1.0, 0.0));
}

@vertex
fn shore_vertex(@builtin(vertex_index) index: u32, piece: Patch) -> Surface {
    return patch_surface(index, piece, vec3f(0.0, 0.0, 1.0));
}

fn morphed(atlas: texture_2d<f32>, in: Surface) -> vec4f {
    let own = textureSampleLevel(atlas, clamped, atlas_uv(in.texels.xy), 0.0);
    return mix(own, textureSampleLevel(atlas, clamped, atlas_uv(in.texels.zw), 0.0), in.detail.x);
}

// Everything about a pixel that ground and water both need.
struct Spot {
    land: Land,
    open: Openness,
    sun: f32,
    // The sunlight that reaches the treetops.
    sun_above: f32,
}

fn spot_at(in: Surface) -> Spot {
    let land = unpack_land(morphed(shape_atlas, in), morphed(colour_atlas, in), morphed(cover_atlas, in));
    let baked = morphed(light_atlas, in);
    let open = Openness(baked.xy, baked.z, baked.w);
    let sun = land_shadow(open, 0.0) * cloud_shadow(in.local);
    return Spot(land, open, sun * plant_shadow(in.local), sun);
}

fn ground_colour(in: Surface, spot: Spot) -> vec3f {
    let offset = in.local - frame.eye;
    let distance = length(offset);
    let ray = offset / distance;
    var material = Material(subdued(spot.land.colour), spot.land.normal, 1.0, 0.0);
    let footprint = pixel_footprint(distance, dot(ray, spot.land.normal));
    if frame.style == STYLE_NATURAL {
        material = ground_material(in.local, spot.land, spot.open.bulge, distance, footprint);
    }
    let lit = shade(material, ray, spot.sun, spot.open.sky) + material.albedo * leaf_light(spot.sun_above - spot.sun);
    // Too far off to be cut open, a cave's mouth is a dark patch.
    return lit * mix(0.06, 1.0, smoothstep(-2.5, 0.5, spot.land.to_cave));
}

fn water_surface(in: Surface, spot: Spot) -> vec3f {
    let face = normalize(cross(dpdx(in.local), dpdy(in.local)));
    // At a bank the shared surface climbs to the land, which is no waterfall.
    let fall = min(length(face.xz), length(spot.land.normal.xz)) * saturate(1.5 - in.detail.y * 0.3);
    return water_colour(in.local, spot.land, spot.open, spot.sun, fall, i32(in.detail.y + 0.5), in.clip.xy);
}

fn finish(radiance: vec3f, in: Surface) -> vec4f {
    return vec4f(develop(through_air(radiance, in.local), in.clip.xy), 1.0);
}

@fragment
fn ground_fragment(in: Surface) -> @location(0) vec4f {
    return finish(ground_colour(in, spot_at(in)), in);
}

fn shore_colour(in: Surface, spot: Spot) -> vec4f {
    // The shore is soft over about a pixel. Derivatives would read the next slot at a chunk's edge.
    let pixel_rise = distance(in.local, frame.eye) * frame.pixel_angle * length(spot.land.normal.xz);
    let covered = smoothstep(0.0, max(0.06, pixel_rise), spot.land.depth);
    return finish(mix(ground_colour(in, spot), water_surface(in, spot), covered), in);
}

@fragment
fn shore_fragment(in: Surface) -> @location(0) vec4f {
    return shore_colour(in, spot_at(in));
}

@fragment
fn open_water_fragment(in: Surface) -> @location(0) vec4f {
    return finish(water_surface(in, spot_at(in)), in);
}

// The grid has a ramp of one cell where a terrace has a wall. This moves a lookup off the ramp:
// to the step above it if `side` is 1, and to the one below if it is -1.
fn off_the_wall(in: Surface, side: f32) -> Surface {
    let cells = cells_in_chunk(in.texels.xy);
    let downhill = morphed(shape_atlas, in).xy * (1.0 + in.detail.x) * 1.8;
    let shift = clamp(cells - downhill * side, vec2f(0.0), vec2f(CHUNK_CELLS)) - cells;
    return Surface(in.clip, in.local, in.texels + vec4f(shift, shift * 0.5), in.detail);
}

// Water alone, between the walls of terraces or seen from below.
@fragment
fn water_sheet_fragment(in: Surface) -> @location(0) vec4f {
    let spot = spot_at(off_the_wall(in, -1.0));
    return finish(select(water_surface(in, spot), water_from_below(in.local), frame.submerged > 0.0), in);
}

// The ground while the eye is under water.
@fragment
fn bed_fragment(in: Surface) -> @location(0) vec4f {
    let spot = spot_at(in);
    let footprint = pixel_footprint(distance(in.local, frame.eye), 0.5);
    let depth = max(spot.land.depth, 0.0);
    let grain = pattern(FRACTAL, pattern_uv(in.local.xz, 16), footprint / 16.0);
    let albedo = bed_colour(in.local.xz, spot.land, footprint) * exp(-water_absorption(0.0) * dimming_depth(depth) * 0.5);
    let material = Material(albedo, tilted(spot.land.normal, level_slope(grain.xy) * 0.4), 1.0, 0.0);
    return finish(shade(material, -UP, spot.sun * caustics(in.local.xz, depth, footprint), spot.open.sky), in);
}

// A data view keeps its legend's colours: only a soft hill shade and the far edge change them.
fn data_colour(colour: vec3f, normal: vec3f, local: vec3f, pixel: vec2f) -> vec4f {
    let relief = 1.0 + 0.55 * (dot(normal, normalize(vec3f(-1.0, 1.4, -1.0))) - 0.7);
    let offset = local - frame.eye;
    let edge = smoothstep(0.55, 1.0, length(offset.xz) / frame.view_distance);
    return vec4f(mix(colour * relief, develop(sky_colour(normalize(offset)), pixel), edge), 1.0);
}

@fragment
fn data_fragment(in: Surface) -> @location(0) vec4f {
    let land = unpack_land(morphed(shape_atlas, in), morphed(colour_atlas, in), vec4f(0.0));
    // The view of chunk levels outlines each chunk.
    let cells = cells_in_chunk(in.texels.xy);
    let border = min(cells, CHUNK_CELLS - cells) / fwidth(cells);
    let outline = select(1.0, 0.3 + 0.7 * saturate(min(border.x, border.y)), frame.style == STYLE_LEVELS);
    let colour = data_colour(land.colour, land.normal, in.local, in.clip.xy);
    return vec4f(colour.rgb * outline, 1.0);
}
