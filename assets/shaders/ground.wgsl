// Dresses the biome's colour with what is too small for the mesh: rock, snow, soil and canopy.

const MIDDLE_PERIOD: i32 = 256;
const CLIFF_UPNESS: f32 = 0.55;

struct Material {
    albedo: vec3f,
    normal: vec3f,
    // Darkening in cracks and under trees, 0 to 1.
    open: f32,
    gloss: f32,
}

// Turns a share of cover into patches with an edge, drawn by `noise`.
fn patches(share: f32, noise: f32, edge: f32) -> f32 {
    return smoothstep(0.5 - edge, 0.5 + edge, share + noise * saturate(5.0 * share) * saturate(5.0 - 5.0 * share));
}

struct Crag {
    tilt: vec3f,
    height: f32,
    shade: f32,
}

// Broken rock, projected from three sides so that it does not stretch on cliffs.
fn crag(local: vec3f, normal: vec3f, period: i32, warp: vec2f, footprint: f32) -> Crag {
    var weight = normal * normal;
    weight *= weight;
    weight /= weight.x + weight.y + weight.z;
    let uv = pattern_uv(local.xz, period) + warp;
    let v = local.y / f32(period) + warp.x;
    let blur = footprint / f32(period);
    let east = pattern(CRAGS, vec2f(uv.y, v), blur) * weight.x;
    let top = pattern(CRAGS, uv, blur) * weight.y;
    let south = pattern(CRAGS, vec2f(uv.x, v), blur) * weight.z;
    let sum = east + top + south;
    return Crag(vec3f(top.x + south.x, east.y + south.y, east.x + top.y), sum.z, sum.w);
}

fn tilted(normal: vec3f, slope: vec3f) -> vec3f {
    return normalize(normal - slope + normal * dot(slope, normal));
}

fn rock_material(local: vec3f, normal: vec3f, colour: vec3f, broad: vec4f, middle: vec4f, footprint: f32) -> Material {
    // Buttresses, blocks, slabs and chips. Where the chips are too small to see, their samples go
    // to the buttresses, and the two cross over while both are faint.
    let is_far = footprint > 0.06;
    let handover = saturate(abs(log2(footprint / 0.06)) * 0.6);
    let blocks = crag(local, normal, 256, broad.zw * 0.06, footprint);
    let slabs = crag(local, normal, 32, vec2f(blocks.height * 0.02 + broad.z * 0.4, middle.w * 0.025), footprint);
    var other = Crag(vec3f(0.0), 0.0, 0.0);
    if QUALITY > 1 {
        let warp = select(vec2f(slabs.height * 0.02, middle.w * 0.15), broad.wz * 0.01, is_far);
        other = crag(local, normal, select(4, 2048, is_far), warp, footprint);
    }
    // A pattern seen from so near that its texels show gives way to the finer ones.
    let shares = vec3f(mix(0.35, 1.0, saturate(footprint * 5.0)), 1.0, handover * select(0.7, min(footprint * 0.6 + 0.3, 1.1), is_far));

    // Beds are level but for a slow fold. They show on steep faces, and most in coloured rock.
    let bed = (local.y + broad.w * 40.0 + blocks.height * 2.0) / 384.0;
    let beds = pattern(FRACTAL, vec2f(0.31 + broad.z * 0.012, bed), footprint / 384.0);
    let redness = saturate((frame.rock.r - frame.rock.b) / (frame.rock.r + 1e-4) * 2.5 - 0.6);
    let bedded = smoothstep(0.88, 0.62, normal.y) * saturate(0.4 + broad.z + redness);

    let shade = 0.42 * dot(vec3f(blocks.shade, slabs.shade, other.shade), shares) + 0.2 * broad.z + (0.5 * beds.z + 0.2 * beds.y) * bedded;
    let stain = mix(vec3f(0.82, 0.95, 1.12), vec3f(1.04, 0.96, 0.86), saturate(0.4 + beds.w * bedded + 0.6 * broad.w + 0.4 * middle.w));
    let slope = mat3x3f(blocks.tilt, slabs.tilt * 0.8, other.tilt) * shares * 1.1 + UP * beds.y * 0.7 * bedded;
    let open = saturate(1.0 + 0.45 * dot(min(vec3f(blocks.height, slabs.height, other.height), vec3f(0.0)), shares));
    let facing = tilted(normal, slope);
    return Material(subdued(colour) * stain * exp2(shade * 1.6 - 0.2), facing, open * saturate(1.0 + facing.y - normal.y), 0.03);
}

fn blend(a: Material, b: Material, share: f32) -> Material {
    return Material(
        mix(a.albedo, b.albedo, share),
        mix(a.normal, b.normal, share),
        mix(a.open, b.open, share),
        mix(a.gloss, b.gloss, share),
    );
}

fn level_slope(slope: vec2f) -> vec3f {
    return vec3f(slope.x, 0.0, slope.y);
}

// Too small to make out, a forest is dark, lumpy ground.
fn canopy(local: vec3f, land: Land, warp: vec2f, footprint: f32) -> Material {
    let crowns = pattern(CELLS, pattern_uv(local.xz, 512) + warp * 0.04, footprint / 512.0);
    let colour = mix(land.colour * 0.5, vec3f(0.028, 0.05, 0.017), 0.6) * exp2(0.7 * crowns.z + 0.5 * crowns.w + 0.4 * warp.x);
    return Material(colour, tilted(land.normal, level_slope(crowns.xy) * 1.1), 0.8, 0.0);
}

// Exposure suits dark land, so pale ground is held back to keep its detail.
fn subdued(colour: vec3f) -> vec3f {
    return colour / (1.0 + 1.2 * luminance(colour));
}

// Dunes from afar and ripples underfoot, away from the tide.
fn sand_material(local: vec3f, land: Land, broad: vec4f, middle: vec4f, fine: vec4f, footprint: f32) -> Material {
    let inland = smoothstep(2.0, 14.0, local.y - frame.sea_level) * (1.0 - land.wetness);
    var slope = middle.xy * 0.06 + unturned(fine.xy) * 0.08;
    if QUALITY > 0 {
        let dunes = pattern(WAVES, pattern_uv(local.xz, 1024) + broad.zw * 0.03, footprint / 1024.0);
        // The lee side of a dune is steep and ends in a crest.
        let lee = vec2f(0.2, 0.0) * smoothstep(0.1, 0.14 + footprint * 0.02, -dunes.x);
        let ripples = pattern(WAVES, pattern_uv(local.xz, 32) * vec2f(4.0, 1.0) + middle.zw * 0.1, footprint / 5.0);
        slope += (dunes.xy * 0.2 - lee) * inland * saturate(0.6 + 2.0 * broad.w) + ripples.xy * vec2f(0.08 + 0.25 * inland, 0.04);
    }
    let gravel = smoothstep(0.1, 0.6, 0.6 * middle.z - broad.w + 0.4 * fine.z) * inland;
    let colour = subdued(land.colour) * exp2(0.14 * middle.w + 0.1 * fine.w + gravel * (0.5 * fine.z - 0.4));
    return Material(colour, tilted(land.normal, level_slope(slope)), 1.0, 0.02);
}

// Grass, earth and whatever else lies between the stones.
fn soil_colour(land: Land, broad: vec4f, middle: vec4f, bulge: f32) -> vec3f {
    let dry = saturate(0.42 + 0.7 * broad.w + 0.55 * middle.w + 1.6 * bulge - 0.4 * land.wetness);
    // The biome's colour has rock mixed in, which is drawn apart.
    let rock = min(land.cover.y, 0.6) * f32(QUALITY > 0);
    let colour = max((land.colour - frame.rock * rock) / (1.0 - rock), land.colour * 0.45);
    let green = saturate((colour.g - colour.r) / (colour.g + 1e-4) * 6.0 + 0.4);
    let tint = mix(vec3f(0.55, 0.64, 0.72), vec3f(1.1, 0.82, 1.15), dry);
    return subdued(colour) * mix(vec3f(0.88 + 0.24 * dry), tint, green) * exp2(0.22 * middle.z);
}

// Each pattern is bent by the one above it, so that its repeats cannot be seen.
fn broad_pattern(local: vec2f, footprint: f32) -> vec4f {
    return pattern(FRACTAL, turned(pattern_uv(local, 8192)), footprint / 3660.0);
}

fn middle_pattern(uv: vec2f, broad: vec4f, footprint: f32) -> vec4f {
    return pattern(FRACTAL, uv + broad.zw * 0.11, footprint / f32(MIDDLE_PERIOD));
}

// Low quality has no rock of its own, so on a cliff the ground's patterns are read from the side.
fn cliff_uv(local: vec3f, normal: vec3f, period: i32) -> vec2f {
    let uv = pattern_uv(local.xz, period);
    let from_side = vec2f(select(uv.x, uv.y, abs(normal.x) > abs(normal.z)), local.y / f32(period));
    return select(uv, from_side, QUALITY == 0 && normal.y < CLIFF_UPNESS);
}

fn ground_material(local: vec3f, land: Land, bulge: f32, distance: f32, footprint: f32) -> Material {
    let broad = broad_pattern(local.xz, footprint);
    var middle = middle_pattern(cliff_uv(local, land.normal, MIDDLE_PERIOD), broad, footprint);
    var fine = pattern(FRACTAL, turned(cliff_uv(local, land.normal, 16)) + middle.zw * 0.1, footprint / 7.0);
    if QUALITY == 0 {
        // They fade where they change sides, which would show as a line.
        let from_corner = select(1.0, abs(abs(land.normal.x) - abs(land.normal.z)), land.normal.y < CLIFF_UPNESS);
        let fade = saturate(min(abs(land.normal.y - CLIFF_UPNESS), from_corner * 1.5) * 12.0);
        middle *= fade;
        fine *= fade;
    }
    var stones = vec4f(0.0);
    if QUALITY > 0 {
        stones = pattern(CELLS, pattern_uv(local.xz, 8) + middle.zw * 0.08 + fine.zw * 0.004, footprint / 8.0);
    }
    let ragged = 0.3 * broad.z + 0.34 * middle.z + 0.16 * fine.z;
    let relief = level_slope(unturned(broad.xy) * 0.16 + middle.xy * 0.2);
    let grain = level_slope(unturned(fine.xy));

    let soil = soil_colour(land, broad, middle, bulge) * exp2(0.4 * fine.z + 0.3 * fine.w + 0.2 * stones.w);
    var material = Material(soil, tilted(land.normal, relief + grain * 0.5), 1.0, 0.0);

    let sand = sand_material(local, land, broad, middle, fine, footprint);
    material = blend(material, sand, patches(land.cover.z, ragged, 0.3));

    // Under the trees lies litter; where they are no longer drawn, their crowns take its place.
    let wooded = land.cover.w * frame.wooded;
    let litter = mix(soil, vec3f(0.085, 0.066, 0.038) * exp2(0.6 * stones.w + 0.5 * fine.z), saturate(0.65 + middle.z + 0.5 * fine.w));
    material.albedo = mix(material.albedo, litter, wooded * 0.9 * smoothstep(-0.6, -1.6, land.depth) * smoothstep(0.76, 0.86, land.normal.y));
    material.open *= 1.0 - 0.2 * wooded;
    let far = smoothstep(0.08, 0.8, distance / frame.tree_reach);
    material = blend(material, canopy(local, land, broad.zw, footprint), patches(wooded, ragged * 0.8, 0.35) * far);

    // Soil and snow hold where the rock lies flatter than the slope.
    var ledge = 0.3 * middle.y;
    if QUALITY == 0 {
        // There are no shadow maps to darken the forest's floor.
        material.albedo *= 1.0 - 0.5 * wooded * (1.0 - far);
    } else {
        let rock_colour = mix(frame.rock, land.colour, land.cover.y * land.cover.y);
        let rock = rock_material(local, land.normal, rock_colour, broad, middle, footprint);
        ledge = rock.normal.y - land.normal.y;
        let bare = patches(land.cover.y * mix(0.86, 1.0, smoothstep(0.7, 0.55, land.normal.y)), ragged * 1.3 + bulge * 0.8 - ledge * 0.9 + fine.w * 0.2, 0.07);
        material = blend(material, rock, bare);
    }

    // Snow fills hollows and ledges first, and slides off what is steep.
    let lies = ragged * 0.4 + 0.08 * middle.x - bulge * 1.7 + ledge * 0.85;
    let snow = Material(frame.snow * 0.72, tilted(land.normal, relief * 0.9 + grain * 0.12), 1.0, 0.1);
    material = blend(material, snow, patches(land.cover.x, lies, 0.09));

    // Rivers and lakes have a rim of shingle.
    let shingle = land.fresh * smoothstep(-0.4, -0.2, land.depth + 0.4 * middle.z + 0.15 * fine.z) * saturate(2.0 - footprint * 0.5);
    let pebbles = Material(frame.rock * exp2(stones.w + 0.6 * stones.z), tilted(land.normal, level_slope(stones.xy)), 1.0, 0.05);
    material = blend(material, pebbles, shingle * (1.0 - land.cover.x));

    let wet = smoothstep(-0.75, -0.2, land.depth + 0.3 * middle.z) * saturate(2.0 - footprint * 0.4);
    material.albedo *= 1.0 - 0.42 * wet;
    material.gloss = mix(material.gloss, 0.7, wet * land.cover.z);
    material.normal = normalize(material.normal);
    return material;
}

// `sun` and `sky` are the shares of each that reach the point.
fn shade(material: Material, ray: vec3f, sun: f32, sky: f32) -> vec3f {
    let facing = saturate(dot(material.normal, frame.light_direction));
    // Rough ground hides its own shadows when seen from the light's side.
    let rough = facing * (1.0 + 0.35 * (1.0 - facing)) * (1.0 - 0.12 * dot(ray, frame.light_direction));
    let direct = frame.light * sun;
    let diffuse = direct * rough * mix(material.open, 1.0, 0.45) + sky_light(material.normal, sky) * material.open;
    // Pale ground lights its own shadows, in its own colour.
    let echo = frame.light * material.albedo * (frame.light_direction.y + 0.15) * 0.3 * material.open;
    let halfway = normalize(frame.light_direction - ray);
    let shine = pow(saturate(dot(material.normal, halfway)), 40.0) * facing * material.gloss;
    return material.albedo * (diffuse + echo) + direct * shine;
}
