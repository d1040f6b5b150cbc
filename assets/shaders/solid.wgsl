// Draws triangles that a chunk has beside its grid, lit like the grid; and hard terraces.

struct SolidVertex {
    @location(3) position: vec3f,
    // w is how much daylight reaches the vertex.
    @location(4) normal: vec4f,
    // w is the least share of bare rock.
    @location(5) colour: vec4f,
}

struct SolidSurface {
    @builtin(position) clip: vec4f,
    @location(0) local: vec3f,
    @location(1) @interpolate(perspective, centroid) texels: vec4f,
    @location(2) @interpolate(perspective, centroid) detail: vec2f,
    @location(3) @interpolate(perspective, centroid) normal: vec4f,
    @location(4) @interpolate(perspective, centroid) colour: vec4f,
}

@vertex
fn solid_vertex(piece: Patch, vertex: SolidVertex) -> SolidSurface {
    let local = vertex.position + vec3f(piece.chunk.x, 0.0, piece.chunk.y);
    let cells = clamp(vertex.position.xz / exp2(piece.chunk.z), vec2f(0.0), vec2f(CHUNK_CELLS));
    let texels = piece.texels + vec4f(cells, cells * 0.5);
    let detail = vec2f(morph_at(local, piece), piece.chunk.z);
    return SolidSurface(to_clip(local), local, texels, detail, vertex.normal, vec4f(vertex.colour.rgb * vertex.colour.rgb, vertex.colour.a));
}

fn solid_spot(solid: SolidSurface, in: Surface) -> Spot {
    var spot = spot_at(in);
    spot.land.normal = normalize(solid.normal.xyz);
    let rock = saturate((solid.colour.a - spot.land.cover.y) / (1.001 - spot.land.cover.y));
    spot.land.cover = mix(spot.land.cover, vec4f(0.0, 1.0, 0.0, 0.0), rock);
    spot.land.colour = select(solid.colour.rgb, mix(spot.land.colour, frame.rock, rock), frame.style == STYLE_NATURAL);
    return spot;
}

@fragment
fn terrace_fragment(solid: SolidSurface) -> @location(0) vec4f {
    let in = Surface(solid.clip, solid.local, solid.texels, solid.detail);
    let ramp = ground_height(Place(in.texels.xy, 0));
    let is_wall = solid.normal.y < 0.5;
    var spot = solid_spot(solid, off_the_wall(in, select(clamp((in.local.y - ramp) * 4.0, -1.0, 1.0), -1.0, is_wall)));
    // The ground at a wall's foot is half hidden by the wall, which does not shade itself.
    spot.open.sky = select(spot.open.sky, mix(spot.open.sky, 0.8, 0.6), is_wall);
    if is_cut_open(in, spot.land, CAVE_CUT) {
        discard;
    }
    let data = data_colour(solid.colour.rgb, spot.land.normal, in.local, in.clip.xy);
    return select(finish(ground_colour(in, spot), in), data, frame.style >= STYLE_DATA);
}
