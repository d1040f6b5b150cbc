// Tufts of grass around the camera. They have no buffer: an instance's number picks a row in one
// of the rings, and the ground under each tuft decides whether it grows and in what colour.

const GRASS_SIDE = 96u;
const GRASS_LAYER = 6;

struct Tuft {
    @builtin(position) clip: vec4f,
    @location(0) local: vec3f,
    @location(1) uv: vec2f,
    @location(2) sunlit: vec3f,
    @location(3) skylit: vec3f,
    @location(4) @interpolate(flat) flower: vec4f,
}

@vertex
fn grass_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) row: u32) -> Tuft {
    let ring = row / GRASS_SIDE;
    let spacing = 0.25 * exp2(f32(ring));
    let square = vec2i(floor(frame.eye.xz / spacing)) + vec2i(vec2u(index >> 2u, row % GRASS_SIDE)) - i32(GRASS_SIDE / 2u);
    let random = hash(vec3i(square + (frame.anchor & vec2i(4095)) * 4 / (1 << ring) & vec2i((16384 >> ring) - 1), i32(ring)));
    let xz = (vec2f(square) + random.xy) * spacing;

    let place = locate(xz, 0, PAGE_LIT);
    let land = land_at(place.texel);
    let open = openness_at(place.texel, 1.0);
    let foot = vec3f(xz.x, ground_height(place) - 0.03, xz.y);
    let broad = broad_pattern(xz, 0.1);
    let middle = middle_pattern(pattern_uv(xz, MIDDLE_PERIOD), broad, 0.1);
    let clumps = pattern(FRACTAL, turned(pattern_uv(xz, 64)), 0.0).w + middle.z;
    let bare = land.cover.x * 2.5 + land.cover.y * 2.2 + land.cover.z * 1.7 + land.cover.w * frame.wooded * (0.55 + clumps * 0.7) * smoothstep(-0.8, -2.0, land.depth);
    let grows = step(bare + random.z * 0.7 - middle.z * 0.3, 0.85) * step(land.depth, -0.12) * step(3.5, land.to_cave) * f32(place.level <= 1) * step(0.3, land.colour.g / land.colour.r - 0.55);
    let fade = 1.0 - smoothstep(0.55, 1.0, distance(foot, frame.eye) / (spacing * f32(GRASS_SIDE / 2u)));
    // From above, a wide tuft would look like a fence.
    let is_side_on = 1.0 - smoothstep(0.15, 0.4, dot(normalize(frame.eye - foot), land.normal)) * saturate(f32(ring) - 0.5);
    let height = grows * fade * is_side_on * (0.3 + 0.25 * fract(random.x * 31.0)) * max(1.0 + 0.6 * middle.w - 0.7 * clumps, 0.3) * (1.0 + 0.12 * f32(ring));

    let corner = vec2f(f32(index & 1u), f32(index >> 1u & 1u));
    let towards = normalize(frame.eye.xz - xz + (random.yz - 0.5) * distance(frame.eye.xz, xz) * 1.6 + 1e-4);
    let across = vec3f(towards.y, -dot(land.normal.xz, vec2f(towards.y, -towards.x)), -towards.x);
    let wind = sin(frame.time * 1.7 + middle.z * 9.0) * 0.12;
    let rise = (UP + vec3f(random.z - 0.5 + wind, 0.0, random.x - 0.5) * 0.6) * height * (1.0 - corner.y);
    let local = foot + across * (corner.x - 0.5) * (0.34 + spacing * 0.36) + rise;

    // A forest's colour is that of its crowns; what grows under them is lighter.
    let colour = mix(soil_colour(land, broad, middle, open.bulge), vec3f(0.1, 0.135, 0.03), land.cover.w * frame.wooded * 0.7)
        * mix(vec3f(0.72, 0.88, 0.8), vec3f(1.55, 1.25, 1.25), saturate(pow(fract(random.y * 17.0), 2.0) + clumps * 0.7));
    let ray = normalize(foot - frame.eye);
    let lit = saturate(dot(land.normal, frame.light_direction)) * 0.8 + 0.2 + 0.4 * pow(saturate(dot(ray, frame.light_direction)), 3.0);
    let sun = land_shadow(open, 0.3) * cloud_shadow(foot);
    let sunlit = frame.light * lit * sun;
    let skylit = sky_light(land.normal, open.sky) + leaf_light(sun);
    let petals = select(vec3f(0.75, 0.6, 0.05), vec3f(0.7, 0.7, 0.68), broad.z + middle.w > 0.0);
    let flower = vec4f(petals / colour, step(0.97 - 0.3 * middle.z + land.cover.w, fract(random.z * 53.0)));
    let uv = vec2f(corner.x * (0.5 + 0.15 * f32(ring)) + random.x, mix(0.02, 0.98 - 0.12 * f32(ring), corner.y));
    return Tuft(to_clip(local) * f32(height > 0.02), local, uv, sunlit * colour, skylit * colour, flower);
}

@fragment
fn grass_fragment(in: Tuft) -> @location(0) vec4f {
    let texel = textureSampleBias(leaves, repeating, in.uv, GRASS_LAYER, -0.5);
    let detail = texel.rgb / max(texel.a, 0.01);
    let is_petal = smoothstep(0.55, 0.8, detail.g);
    let coverage = cut_out(texel.a * (1.0 - is_petal * (1.0 - in.flower.w)), true);
    let lit = (in.sunlit * plant_shadow(in.local) * saturate(1.5 - 1.25 * in.uv.y) + in.skylit) * mix(vec3f(detail.r * 2.0), in.flower.rgb, is_petal * in.flower.w);
    return vec4f(develop(through_air(lit, in.local), in.clip.xy), coverage);
}
