// The surface of the sea, lakes and rivers, and the bed as seen through it.

struct Ripples {
    slope: vec2f,
    height: f32,
    froth: f32,
}

// Like a sine from -1 to 1 with a period of 1, but cheaper.
fn undulate(phase: vec4f) -> vec4f {
    return smoothstep(vec4f(0.0), vec4f(0.5), abs(fract(phase) - 0.5)) * 2.0 - 1.0;
}

// Three trains of waves of unrelated size and heading, each bent by the one above it.
fn ripples(local: vec2f, strength: f32, footprint: f32) -> Ripples {
    let time = frame.time;
    let uv = pattern_uv(local, 16384);
    let gusts = pattern(FRACTAL, turned(uv), footprint / 7300.0);
    // Bends hide the tiling. Read from a pattern, they would move in steps that show as seams.
    let wide = undulate(uv.x * vec4f(7.0, -11.0, 19.0, 3.0) + uv.y * vec4f(5.0, 13.0, -4.0, -23.0));
    let tight = undulate(uv.x * vec4f(41.0, -29.0, 67.0, 17.0) + uv.y * vec4f(23.0, 53.0, -31.0, -79.0) + wide.wzyx * 0.4);
    let swell = pattern(WAVES, pattern_uv(local, 512) + (wide.xy + wide.zw) * 0.04 + vec2f(time / 150.0, 0.0), footprint / 512.0);
    let bend = (wide.yx - wide.wz) * 0.25 + (tight.xy + tight.zw) * 0.08 + swell.z * 0.012;
    let chop_uv = turned(pattern_uv(local, 128)) + bend + vec2f(time / 50.0, time / 200.0);
    let chop = pattern(WAVES, chop_uv, footprint / 57.0);
    var slope = swell.xy * 0.5 * saturate(strength * 2.0 - 0.4) + unturned(chop.xy) * 0.65;
    var froth = chop.w;
    if QUALITY > 0 {
        let fine = pattern(WAVES, pattern_uv(local, 8) + chop.z * 0.03 + swell.z * 0.2 - vec2f(time / 25.0, time / 40.0), footprint / 8.0);
        slope += fine.xy * 0.5;
        froth = 0.6 * froth + 0.5 * fine.w;
    }
    return Ripples(slope * strength * saturate(0.7 + 0.9 * gusts.z), swell.z + 0.4 * chop.z, froth);
}

// How high a forest stands in a reflection, in metres.
const TREETOPS = 15.0;

// The land that a ray from the water meets: premultiplied colour and coverage. `blur` is the
// angle over which unseen waves spread the ray.
fn mirrored_land(start: vec3f, ray: vec3f, blur: f32, level: i32, pixel: vec2f) -> vec4f {
    let growth = array(0.0, 1.7, 1.3)[QUALITY];
    var along = max(exp2(f32(level)) * 2.0, 4.0) * mix(1.0, growth, dither(pixel));
    // Distance and clearance of the last step.
    var before = vec2f(0.0, 0.0);
    // The least angle by which the ray has cleared the land, and where it met it or came closest.
    var margin = 1.0;
    var hit = 0.0;
    loop {
        let at = start + ray * along;
        let place = locate(at.xz, max(level, i32(log2(along) - 5.0)), PAGE_LOADED);
        let is_dry = textureSampleLevel(shape_atlas, clamped, atlas_uv(place.texel), 0.0).z < -0.6;
        let forest = textureSampleLevel(cover_atlas, clamped, atlas_uv(place.texel), 0.0).w * f32(is_dry);
        let ground = ground_height(place) + smoothstep(0.3, 0.7, forest) * frame.wooded * TREETOPS;
        let clearance = at.y - ground;
        let is_closer = ground > start.y + along * 0.01 && clearance < margin * along;
        if is_closer && margin > 0.0 {
            let above = max(before.y, 0.01);
            // A forest begins at once, so there is no slope to interpolate on.
            hit = select(along, mix(before.x, along, above / (above - clearance)), clearance < 0.0 && forest < 0.3);
        }
        margin = select(margin, clearance / along, is_closer);
        before = vec2f(along, clearance);
        along *= growth;
        continuing { break if margin < -blur || along > 14000.0 || at.y > frame.cloud_base; }
    }
    let at = start + ray * hit;
    let place = locate(at.xz, max(level, i32(log2(hit + 1.0) - 6.0)), PAGE_LIT);
    let land = land_at(place.texel);
    let open = openness_at(place.texel, 1.0);
    let albedo = mix(mix(subdued(land.colour) * 0.72, vec3f(0.032, 0.052, 0.015), land.cover.w * frame.wooded), frame.snow * 0.72, land.cover.x);
    let lit = shade(Material(albedo, land.normal, 1.0, 0.0), ray, land_shadow(open, 0.0), open.sky);
    let colour = mix(sky_colour(ray), lit, air_transmittance(at.y, hit));
    return vec4f(colour, 1.0) * (1.0 - smoothstep(-blur, blur, margin)) * f32(place.level <= ROOT_LEVEL);
}

fn bed_colour(local: vec2f, land: Land, footprint: f32) -> vec3f {
    let banks = pattern(FRACTAL, turned(pattern_uv(local, 1024)), footprint / 458.0);
    let stones = pattern(CELLS, pattern_uv(local, 16) + banks.zw * 0.2, footprint / 16.0);
    let sand = mix(vec3f(0.36, 0.33, 0.24), vec3f(0.17, 0.15, 0.1), land.fresh);
    let weed = smoothstep(0.05, 0.35, banks.w + 0.15 * stones.w) * smoothstep(0.8, 4.0, land.depth);
    let pebbles = exp2((stones.w + stones.z) * mix(0.1, 0.6, land.fresh));
    return mix(sand, vec3f(0.08, 0.1, 0.05), weed * 0.7) * pebbles;
}

// The bright net that waves throw on the bed.
fn caustics(local: vec2f, depth: f32, footprint: f32) -> f32 {
    let uv = pattern_uv(local, 32);
    let sway = pattern(WAVES, turned(uv) + frame.time / 60.0, footprint / 14.0).xy;
    let net = pattern(WAVES, uv + sway * 0.003 - frame.time / 200.0, footprint / 32.0).w;
    return 1.0 + net * (1.1 + max(net, 0.0)) * saturate(depth) * exp(-depth * 0.08);
}

// Lines of surf that run up the shallows, and white water where a river falls.
fn foam(land: Land, waves: Ripples, fall: f32, footprint: f32) -> f32 {
    let shallow = saturate(1.0 - land.depth / (0.5 + 2.4 * frame.waves));
    let surge = 0.5 + 0.5 * sin(land.depth * 7.0 + frame.time * 1.1 + waves.height * 4.0);
    let surf = (shallow * shallow * (0.35 + 0.5 * surge) + 0.4 * saturate(1.0 - land.depth * 7.0)) * (1.0 - land.fresh);
    let amount = max(surf * saturate(frame.waves * 4.0), smoothstep(0.1, 0.6, fall) * 0.5 * land.fresh);
    return smoothstep(0.35, 0.95, amount + waves.froth * 0.7 * saturate(amount * 4.0)) / (1.0 + footprint * 0.15);
}

// `fall` is the slope of the water's own surface.
fn water_colour(local: vec3f, land: Land, open: Openness, sun: f32, fall: f32, level: i32, pixel: vec2f) -> vec3f {
    let offset = local - frame.eye;
    let distance = length(offset);
    let ray = offset / distance;
    let footprint = pixel_footprint(distance, ray.y);
    let strength = frame.waves * mix(1.0, 0.3, land.fresh) + min(fall * 4.0, 0.5) * land.fresh;
    let waves = ripples(local.xz, strength, footprint);
    // Waves smaller than a pixel still count: they spread the glint, and at a low angle the
    // faces that lean towards the eye hide the others.
    let unseen = strength * (0.14 + 0.28 * smoothstep(-4.0, 3.0, log2(footprint)));
    let lean = -ray.xz * unseen * 0.45 * saturate(1.0 + ray.y * 3.0);
    let normal = normalize(vec3f(lean.x - waves.slope.x * 0.5, 1.0, lean.y - waves.slope.y * 0.5));

    let light = frame.light * frame.light_direction.y * sun + frame.ambient * open.sky;
    // A distant river is shallower in the mesh than it really is.
    let depth = max(land.depth, 0.0) + land.fresh * clamp(footprint * 0.5 - 0.6, 0.0, 3.0);
    let bent = refract(ray, normal, 0.75);
    let path = depth / max(-bent.y, 0.3);
    let under = local.xz + bent.xz * min(path, 6.0);
    var bed = bed_colour(under, land, footprint);
    if QUALITY > 1 {
        bed *= mix(1.0, caustics(under, depth, footprint), sun);
    }
    let clear = exp(-water_absorption(land.fresh) * (path + depth));
    let body = mix(water_glow(land.fresh, light + frame.ambient * 0.5), bed * light, clear);

    var mirror = reflect(ray, normal);
    mirror.y = abs(mirror.y);
    var reflection = sky_colour(mirror);
    if QUALITY > 0 {
        let clouds = flat_clouds(local, mirror) * saturate(1.0 - unseen * 8.0);
        let shore = mirrored_land(local, mirror, 0.004 + unseen * 0.9, level, pixel);
        reflection = (reflection * (1.0 - clouds.a) + clouds.rgb) * (1.0 - shore.a) + shore.rgb;
    }
    let fresnel = 0.02 + 0.98 * pow(1.0 - saturate(-dot(ray, normal)), 5.0);

    let halfway = normalize(frame.light_direction - ray);
    let spread = 0.0005 + unseen * unseen;
    let aligned = max(dot(halfway, normal), 0.05);
    let facets = exp((1.0 - 1.0 / (aligned * aligned)) / spread) / spread;
    let glancing = 0.02 + 0.98 * pow(1.0 - saturate(-dot(ray, halfway)), 5.0);
    let glint = frame.light * sun * min(facets * glancing / (4.0 * max(-ray.y, 0.0) + 0.6), 30.0);

    let colour = mix(body, reflection, fresnel) + glint;
    return mix(colour, (light + frame.light * sun * 0.15) * 0.8, foam(land, waves, fall, footprint));
}

// From below, the sky shows through a round window and the rest mirrors the depths.
fn water_from_below(local: vec3f) -> vec3f {
    let offset = local - frame.eye;
    let ray = normalize(offset);
    let waves = ripples(local.xz, frame.waves + 0.2, pixel_footprint(length(offset), ray.y));
    let normal = normalize(vec3f(waves.slope.x * 0.5, -1.0, waves.slope.y * 0.5));
    let out = refract(ray, normal, 1.33);
    let glare = frame.light * pow(saturate(dot(out, frame.light_direction)), 60.0) * 4.0;
    let window = smoothstep(0.0, 0.45, out.y);
    return mix(underwater_colour(reflect(ray, normal) + UP * 0.5), sky_colour(out + UP * 1e-3) * 1.6 + glare, window);
}
