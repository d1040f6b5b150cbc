// Works out once for each sample of a chunk how high the land stands towards the sun, and how
// much of the sky it hides. This gives shadows at any distance with no shadow map to alias.

struct Bake {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat) chunk: vec4f,
}

// `chunk` is the local corner (xy), the level and the slot.
@vertex
fn bake_vertex(@builtin(vertex_index) index: u32, @location(0) chunk: vec4f) -> Bake {
    let corner = vec2f(f32(index & 1u), f32(index >> 1u)) * f32(SLOT_TEXELS);
    let uv = (slot_corner(u32(chunk.w)) + corner) * frame.atlas_texel;
    return Bake(vec4f(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0), chunk);
}

// The steepest rise seen from `start` along `heading`, and how far off it is.
fn horizon(start: vec3f, heading: vec2f, level: i32, first: f32, growth: f32, reach: f32) -> vec2f {
    let cell = exp2(f32(level));
    var highest = vec2f(-1.0, cell);
    for (var along = first * cell; along < reach; along = along * growth + 0.6 * cell) {
        let coarser = i32(max(log2(along / cell) - 4.5, 0.0));
        let place = locate(start.xz + heading * along, level + coarser, PAGE_LOADED);
        // Coarser land differs a little from this land, and must not shade it.
        let allowance = 0.04 * exp2(f32(place.level));
        let rise = (ground_height(place) - allowance - start.y) / along;
        if rise > highest.x {
            highest = vec2f(rise, along);
        }
    }
    return highest;
}

// The horizon's slope towards the light, 1 / its distance in cells, the share of open sky, and
// how much the ground bulges.
@fragment
fn bake_fragment(in: Bake) -> @location(0) vec4f {
    let level = i32(in.chunk.z);
    let cell = exp2(in.chunk.z);
    let texel = floor(in.clip.xy);
    let xz = in.chunk.xy + (texel - slot_corner(u32(in.chunk.w))) * cell;
    let levels = textureLoad(level_atlas, vec2i(texel), 0);
    let start = vec3f(xz.x, max(levels.x, levels.y), xz.y);

    let growth = array(1.6, 1.25, 1.14)[QUALITY];
    let sunward = horizon(start, normalize(frame.light_direction.xz), level, 1.5, growth, 24000.0);

    let headings = array(3, 5, 6)[QUALITY];
    var hidden = 0.0;
    var rises = 0.0;
    for (var turn = 0; turn < headings; turn++) {
        let angle = (f32(turn) + 0.3) * 2.0 * PI / f32(headings);
        let heading = vec2f(cos(angle), sin(angle));
        let rise = horizon(start, heading, level, 2.0, 3.6, max(900.0, 12.0 * cell)).x;
        let sine = rise * inverseSqrt(1.0 + rise * rise);
        hidden += max(sine, 0.0);
        rises += sine;
    }
    return vec4f(sunward.x, cell / sunward.y, 1.0 - hidden / f32(headings), -rises / f32(headings));
}
