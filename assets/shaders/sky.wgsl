// The background: sky, sun, moon and stars; and the clouds, drawn over whatever is behind them.

struct Screen {
    @builtin(position) clip: vec4f,
    @location(0) ray: vec3f,
}

@vertex
fn screen_vertex(@builtin(vertex_index) index: u32) -> Screen {
    let xy = vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    return Screen(vec4f(xy, 0.0, 1.0), (frame.ray_from_clip * vec4f(xy, 1.0, 1.0)).xyz);
}

fn stars(ray: vec3f) -> vec3f {
    let cell = floor(ray * 110.0);
    let random = hash(vec3i(cell));
    let star = normalize(cell + 0.3 + 0.4 * hash(vec3i(cell) + 977));
    let radius = max(frame.pixel_angle * 0.7, 0.0004);
    let off = length(ray - star) / radius;
    let brightness = (pow(random.x, 40.0) * 2.5 + pow(random.x, 6.0) * 0.12) * pow(0.0006 / radius, 1.5);
    let tint = mix(vec3f(1.0, 0.8, 0.6), vec3f(0.7, 0.85, 1.0), random.y);
    return tint * brightness * exp(-off * off) * smoothstep(0.0, 0.25, ray.y);
}

fn disc(ray: vec3f, centre: vec3f, radius: f32) -> f32 {
    return 1.0 - smoothstep(radius - frame.pixel_angle, radius + frame.pixel_angle, length(ray - centre));
}

@fragment
fn sky_fragment(in: Screen) -> @location(0) vec4f {
    let ray = normalize(in.ray);
    if frame.find_holes > 0.0 {
        return vec4f(1.0, 0.0, 1.0, 1.0);
    }
    if frame.submerged > 0.0 {
        return vec4f(develop(underwater_colour(ray), in.clip.xy), 1.0);
    }
    let off_light = length(ray - frame.light_direction);
    let glare = 0.9 * exp(-off_light * 70.0) + 0.12 * exp(-off_light * 14.0);
    let body = disc(ray, frame.light_direction, 0.0085) * mix(60.0, 14.0, frame.night);
    let lights = frame.light * (body + glare) + stars(ray) * frame.night;
    let colour = sky_colour(ray) + lights * smoothstep(-0.002, 0.006, ray.y);
    return vec4f(develop(colour, in.clip.xy), 1.0);
}

// Heaps with flat bases: the further a place is above forming, the higher its cloud reaches.
fn cloud_density(local: vec3f, footprint: f32) -> f32 {
    let up = (local.y - frame.cloud_base) / CLOUD_THICKNESS;
    let body = cloud_excess(local.xz, footprint) - 0.55 * up * up - 0.1 * up - 0.25 * saturate(1.0 - up * 9.0);
    let uv = pattern_uv(local.xz, 2048) + vec2f(frame.time * 9.0 / 2048.0, 0.0);
    let billow = textureSampleLevel(billows, repeating, vec3f(uv, local.y / 2048.0), 0.0).x;
    return saturate((body + (billow - 0.55) * 0.36) * 9.0) * saturate((1.0 - up) * 8.0);
}

fn heaped_clouds(ray: vec3f, enter: f32, leave: f32, pixel: vec2f) -> vec4f {
    let steps = array(1, 14, 40)[QUALITY];
    let stride = min(leave - enter, 9000.0) / f32(steps);
    let towards_light = dot(ray, frame.light_direction);
    let silver = 0.85 + 1.5 * pow(saturate(towards_light), 10.0) + 0.25 * towards_light * towards_light;
    var colour = vec3f(0.0);
    var clear = 1.0;
    var along = enter + stride * dither(pixel);
    for (var taken = 0; taken < steps && clear > 0.03; taken++) {
        let at = frame.eye + ray * along;
        let footprint = along * frame.pixel_angle;
        let density = cloud_density(at, footprint);
        // A loop, not a branch, because the software driver runs both sides of a branch.
        var shade = 0.0;
        for (var reach = 110.0; reach < 500.0 && density > 0.0; reach *= 3.6) {
            shade += cloud_density(at + frame.light_direction * reach, footprint + reach * 0.3);
        }
        let up = saturate((at.y - frame.cloud_base) / CLOUD_THICKNESS);
        let direct = 0.75 * exp(-shade * 1.7) * silver + 0.2 * exp(-shade * 0.45) * (0.45 + up);
        let lit = frame.cloud_light * direct + frame.ambient * (0.85 + 0.7 * up);
        let opacity = 1.0 - exp(-density * stride * 0.011);
        colour += lit * opacity * clear;
        clear *= 1.0 - opacity;
        along += stride;
    }
    return vec4f(colour, 1.0 - clear) / max(1.0 - clear, 0.97);
}

struct Clouds {
    @location(0) colour: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn cloud_fragment(in: Screen) -> Clouds {
    let ray = normalize(in.ray);
    let climb = select(ray.y, 1e-4, abs(ray.y) < 1e-4);
    let crossings = (frame.cloud_base + vec2f(0.0, CLOUD_THICKNESS) - frame.eye.y) / climb;
    let enter = max(min(crossings.x, crossings.y), 1.0);
    let leave = max(crossings.x, crossings.y);
    if leave <= enter || enter > 110000.0 {
        discard;
    }
    var cloud: vec4f;
    if QUALITY == 0 {
        cloud = flat_clouds(frame.eye, ray);
    } else {
        cloud = heaped_clouds(ray, enter, leave, in.clip.xy);
    }
    let clear = air_transmittance(frame.cloud_base, enter * 0.7);
    let colour = mix(sky_colour(ray), cloud.rgb / max(cloud.a, 1e-4), clear);
    let opacity = cloud.a * (1.0 - smoothstep(30000.0, 110000.0, enter));
    let clip = frame.clip_from_eye * vec4f(ray * enter, 1.0);
    return Clouds(vec4f(develop(colour, in.clip.xy), opacity), saturate(clip.z / clip.w));
}
