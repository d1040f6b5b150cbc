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
    // A wall takes its light from the open ground in front of it.
    let outward = vertex.normal.xz * step(abs(vertex.normal.y), 0.001) * 1.5;
    let cells = clamp(vertex.position.xz / exp2(piece.chunk.z) + outward, vec2f(0.0), vec2f(CHUNK_CELLS));
    let texels = piece.texels + vec4f(cells, cells * 0.5);
    let detail = vec2f(morph_at(local, piece), piece.chunk.z);
    return SolidSurface(to_clip(local), local, texels, detail, vertex.normal, vec4f(vertex.colour.rgb * vertex.colour.rgb, vertex.colour.a));
}

fn solid_spot(solid: SolidSurface) -> Spot {
    var spot = spot_at(Surface(solid.clip, solid.local, solid.texels, solid.detail));
    spot.land.normal = normalize(solid.normal.xyz);
    let rock = saturate((solid.colour.a - spot.land.cover.y) / (1.001 - spot.land.cover.y));
    spot.land.cover = mix(spot.land.cover, vec4f(0.0, 1.0, 0.0, 0.0), rock);
    spot.land.colour = select(solid.colour.rgb, mix(spot.land.colour, frame.rock, rock), frame.style == STYLE_NATURAL);
    return spot;
}

@fragment
fn terrace_fragment(solid: SolidSurface) -> @location(0) vec4f {
    let in = Surface(solid.clip, solid.local, solid.texels, solid.detail);
    let spot = solid_spot(solid);
    if is_cut_open(in, spot.land) {
        discard;
    }
    let data = data_colour(solid.colour.rgb, spot.land.normal, in.local, in.clip.xy);
    return select(finish(ground_colour(in, spot), in), data, frame.style >= STYLE_DATA);
}
