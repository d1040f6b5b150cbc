// Trees, shrubs and boulders: full models nearby, and pictures of them that face the eye beyond.

const IMPOSTOR_VIEWS = 5;
const FIRST_SHRUB = 12u;
const FIRST_BOULDER = 14u;

struct PlantInstance {
    @location(0) whole: vec2i,
    // The ground's height and the plant's.
    @location(1) heights: vec2f,
    // The rest of x and z, the turn and the tint.
    @location(2) fine: vec4f,
    // The model, the chunk's level, and in 255ths the widening and the snow.
    @location(3) traits: vec4u,
}

struct Planted {
    foot: vec3f,
    // Across and up, in metres for each unit of the model.
    scale: vec2f,
    // 0 where it is a model, 1 where it is a picture.
    flatness: f32,
    distance: f32,
}

fn planted(plant: PlantInstance) -> Planted {
    let xz = vec2f(plant.whole - frame.anchor) + plant.fine.xy;
    var foot = vec3f(xz.x, plant.heights.x, xz.y);
    let away = distance(foot, frame.eye);
    // Far plants sink into the ground that is coloured like them.
    let reach = select(frame.tree_reach, frame.undergrowth_reach, plant.traits.x >= FIRST_SHRUB);
    let sinking = smoothstep(0.6, 1.0, away / reach + (plant.fine.z - 0.5) * 0.3 * min(away / reach, 1.0) + 0.1);
    let height = plant.heights.y * (1.0 - sinking) * step(into_pit(xz), 0.0);
    let width = (1.0 + f32(plant.traits.z) / 255.0) * (0.88 + 0.3 * fract(plant.fine.z * 37.0));
    let flatness = saturate((away / (frame.model_reach * (plant.heights.y + 4.0)) - 0.85) / 0.15);
    return Planted(foot, height * vec2f(width, 1.0), flatness, away);
}

struct Foliage {
    @builtin(position) clip: vec4f,
    @location(0) local: vec3f,
    @location(1) uv: vec2f,
    @location(2) colour: vec3f,
    // A model's normal; for a picture, the way to the eye.
    @location(3) normal: vec3f,
    // The shares of sun and sky that reach it, how flat it is, and the snow on it.
    @location(4) light: vec4f,
    // The texture's layer, the crown's radius, how leafy it is, and -1 if it is mirrored.
    @location(5) @interpolate(flat) form: vec4f,
    @location(6) haze: vec3f,
    @location(7) clear: vec3f,
}

// Neighbours share some of their colour, as stands of one age and kind do.
fn plant_tint(plant: PlantInstance, foot: vec3f) -> vec3f {
    let stand = pattern(FRACTAL, turned(pattern_uv(foot.xz, 4096)), 0.004);
    let tint = saturate(0.5 + (plant.fine.w - 0.5) * 0.75 + stand.w * 0.8);
    if plant.traits.x >= FIRST_BOULDER {
        return frame.rock * (2.6 + 2.0 * plant.fine.w);
    }
    return mix(vec3f(0.8, 0.82, 0.95), vec3f(1.6, 1.22, 1.15), tint) * exp2(stand.z * 0.45);
}

fn foliage_at(plant: PlantInstance, place: Planted, local: vec3f) -> Foliage {
    let open = openness_near(place.foot.xz, i32(plant.traits.y));
    let sun = land_shadow(open, max(local.y - place.foot.y, 0.0)) * cloud_shadow(local);
    var out: Foliage;
    out.clip = to_clip(local);
    out.local = local;
    out.colour = plant_tint(plant, place.foot);
    out.light = vec4f(sun, open.sky, place.flatness, f32(plant.traits.w) / 255.0);
    let air = air_between(local);
    out.haze = air.haze;
    out.clear = air.clear;
    return out;
}

// `open` is low deep inside a crown.
fn shade_foliage(in: Foliage, albedo: vec3f, normal: vec3f, open: f32, shadow_at: vec3f) -> vec3f {
    let ray = normalize(in.local - frame.eye);
    let leafy = in.form.z;
    let snowy = smoothstep(0.0, 0.3, in.light.w * 1.6 + normal.y * open - 1.1) * saturate(in.light.w * 8.0);
    let colour = mix(albedo, frame.snow * 0.8, snowy);
    let facing = dot(normal, frame.light_direction);
    let wrapped = saturate((facing + 0.3 * leafy) / (1.0 + 0.3 * leafy));
    // Leaves glow with the light behind them.
    let glow = leafy * (0.1 + 0.55 * pow(saturate(dot(ray, frame.light_direction)), 3.0)) * vec3f(1.1, 1.1, 0.4);
    let sun = frame.light * in.light.x * plant_shadow(shadow_at + frame.light_direction * 0.5);
    // Beyond the shadow maps, the lower crown stands in for the shade of the neighbours.
    let unmapped = select(smoothstep(350.0, 900.0, distance(in.local, frame.eye)), 1.0, QUALITY == 0);
    let direct = sun * (wrapped + glow * open) * mix(0.45 + 0.55 * open, open * 0.9, unmapped);
    let lit = colour * (direct + (sky_light(normal, in.light.y) + leaf_light(in.light.x)) * (0.3 + 0.95 * open));
    return develop(lit * in.clear + in.haze, in.clip.xy);
}

// Coverage for alpha-to-coverage, or a hard cut without multisampling.
fn cut_out(alpha: f32, shown: bool) -> f32 {
    let coverage = saturate((alpha - 0.42) / max(fwidth(alpha), 1e-3) + 0.5);
    if !shown || coverage < select(0.5, 0.05, MULTISAMPLED) {
        discard;
    }
    return select(1.0, coverage, MULTISAMPLED);
}

struct ModelVertex {
    @location(4) position: vec3f,
    @location(5) normal: vec3f,
    // The texture's coordinates and layer, and how leafy it is.
    @location(6) texture: vec4f,
    // The colour, and how open to the sky it is.
    @location(7) colour: vec4f,
}

fn spun(v: vec3f, turn: f32) -> vec3f {
    let way = vec2f(cos(turn * 2.0 * PI), sin(turn * 2.0 * PI));
    return vec3f(v.x * way.x - v.z * way.y, v.y, v.x * way.y + v.z * way.x);
}

@vertex
fn model_vertex(plant: PlantInstance, vertex: ModelVertex) -> Foliage {
    let place = planted(plant);
    let sway = sin(frame.time * 1.3 + plant.fine.z * 40.0 + vertex.position.x * 9.0) * 0.004 * vertex.texture.w;
    let offset = spun(vertex.position, plant.fine.z) + vec3f(sway * vertex.position.y, 0.0, 0.0);
    var out = foliage_at(plant, place, place.foot + offset * place.scale.xyx);
    out.uv = vertex.texture.xy;
    out.colour = mix(vec3f(luminance(out.colour)), out.colour, max(vertex.texture.w, f32(plant.traits.x >= FIRST_BOULDER))) * vertex.colour.rgb;
    out.normal = spun(vertex.normal, plant.fine.z) * (1.0 + vertex.colour.a);
    out.form = vec4f(vertex.texture.z, 0.0, vertex.texture.w, 1.0);
    return out;
}

@fragment
fn model_fragment(in: Foliage) -> @location(0) vec4f {
    let texel = textureSampleBias(leaves, repeating, in.uv, i32(in.form.x), -0.5);
    let coverage = cut_out(texel.a, dither(in.clip.xy) >= in.light.z);
    let detail = texel.rgb / max(texel.a, 0.01);
    // The normal's length carries the openness.
    let open = length(in.normal) - 1.0;
    let normal = normalize(normalize(in.normal) + vec3f(detail.g - 0.5, 0.0, detail.b - 0.5) * 1.4);
    return vec4f(shade_foliage(in, in.colour * detail.r * 2.0, normal, saturate(open), in.local), coverage);
}

struct Card {
    local: vec3f,
    uv: vec2f,
    layer: f32,
    radius: f32,
    mirror: f32,
}

fn right_of(towards: vec3f) -> vec3f {
    return normalize(vec3f(towards.z, 0.0, -towards.x) + vec3f(1e-5, 0.0, 0.0));
}

// A corner of the picture of a plant as seen from `towards`. Mirrors `Camera` in impostors.rs.
fn card(index: u32, plant: PlantInstance, place: Planted, towards: vec3f) -> Card {
    let corner = vec2f(f32(index & 1u), f32(index >> 1u));
    let rise = clamp(towards.y, 0.0, 1.0);
    let radius = frame.model_radii[plant.traits.x / 4u][plant.traits.x % 4u] * place.scale.x;
    let right = right_of(towards);
    let level = sqrt(1.0 - rise * rise);
    let up = UP * level - cross(right, UP) * rise;
    let half_height = 0.53 * place.scale.y * level + radius * rise;
    let local = place.foot + UP * 0.48 * place.scale.y + right * radius * (corner.x * 2.0 - 1.0) + up * half_height * (1.0 - corner.y * 2.0);
    let view = round(asin(rise) / (0.5 * PI) * f32(IMPOSTOR_VIEWS - 1) + (plant.fine.w - 0.5) * 0.5);
    let mirror = select(1.0, -1.0, plant.fine.z > 0.5);
    let layer = f32(plant.traits.x) * f32(IMPOSTOR_VIEWS) + clamp(view, 0.0, f32(IMPOSTOR_VIEWS - 1));
    return Card(local, vec2f(0.5 + (corner.x - 0.5) * mirror, corner.y), layer * 2.0, radius, mirror);
}

@vertex
fn impostor_vertex(@builtin(vertex_index) index: u32, plant: PlantInstance) -> Foliage {
    let place = planted(plant);
    let towards = normalize(frame.eye - place.foot - UP * 0.5 * place.scale.y);
    let corner = card(index, plant, place, towards);
    var out = foliage_at(plant, place, corner.local);
    // Drawn at the front of the crown, so that a slope does not cut into the picture.
    let nudge = min(corner.radius * 0.6 / place.distance, 0.5);
    out.clip = to_clip(mix(corner.local, frame.eye, nudge)) * f32(place.flatness > 0.0);
    out.uv = corner.uv;
    out.normal = towards;
    out.form = vec4f(corner.layer, corner.radius, f32(plant.traits.x < FIRST_BOULDER), corner.mirror);
    return out;
}

@fragment
fn impostor_fragment(in: Foliage) -> @location(0) vec4f {
    let paint = textureSampleBias(impostors, clamped_mips, in.uv, i32(in.form.x), -0.5);
    let form = textureSampleBias(impostors, clamped_mips, in.uv, i32(in.form.x) + 1, -0.5) / max(paint.a, 0.01);
    // Thin boughs fade as the picture shrinks, which would strip distant conifers.
    let coverage = cut_out(paint.a * (1.0 + 0.5 * saturate(fwidth(in.uv.x) * 12.0)), dither(in.clip.xy) < in.light.z);
    let root = paint.rgb / max(paint.a, 0.01);
    let seen = form.xyz * 2.0 - 1.0;
    let right = right_of(in.normal);
    let normal = normalize(right * seen.x * in.form.w + cross(in.normal, right) * seen.y + in.normal * seen.z);
    let surface = in.local + in.normal * seen.z * in.form.y * 0.6;
    return vec4f(shade_foliage(in, in.colour * root * root, normal, saturate(form.w), surface), coverage);
}

struct Caster {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(flat) layer: f32,
}

// Vertices 0 to 3 draw into the near map, and 4 to 7 into the far one.
@vertex
fn caster_vertex(@builtin(vertex_index) index: u32, plant: PlantInstance) -> Caster {
    let corner = card(index & 3u, plant, planted(plant), frame.light_direction);
    let clip = frame.shadow_from_local[index >> 2u] * vec4f(corner.local, 1.0);
    return Caster(clip, corner.uv, corner.layer);
}

@fragment
fn caster_fragment(in: Caster) {
    if textureSample(impostors, clamped_mips, in.uv, i32(in.layer)).a < 0.5 {
        discard;
    }
}
