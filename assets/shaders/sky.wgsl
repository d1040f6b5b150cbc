// The background: sky, sun, moon and stars; and the clouds, drawn over whatever is behind them.

struct Screen {
    @builtin(position) clip: vec4f,
    @location(0) ray: vec3f,
}

// One triangle that covers the screen.
fn screen_corner(index: u32, depth: f32) -> Screen {
    let xy = vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    return Screen(vec4f(xy, depth, 1.0), (frame.ray_from_clip * vec4f(xy, 1.0, 1.0)).xyz);
}

@vertex
fn sky_vertex(@builtin(vertex_index) index: u32) -> Screen {
    return screen_corner(index, 0.0);
}

// Streaks of ice far above the other clouds, which keep the sun after it has set.
fn cirrus(ray: vec3f) -> vec4f {
    let distance = 9000.0 / (max(ray.y, 0.0) + 0.035);
    let uv = pattern_uv(frame.eye.xz + ray.xz * distance, 524288) + vec2f(frame.time * WIND / 524288.0, 0.0);
    let blur = pixel_footprint(distance, ray.y) / 524288.0;
    let veils = pattern(FRACTAL, turned(uv), blur * 2.2);
    let streaks = pattern(FRACTAL, turned(uv) * vec2f(1.0, 5.0) + veils.zw * 0.035, blur * 7.0);
    let opacity = smoothstep(0.05, 1.4, veils.w * 0.8 + 0.6 * streaks.z + 0.35 * streaks.x + frame.cloud_cover * 0.5 - 0.2);
    let glow = 0.75 + 1.2 * pow(saturate(dot(ray, frame.light_direction)), 6.0);
    return vec4f(frame.high_light * glow + frame.ambient, opacity * min(frame.cloud_cover * 1.5, 0.4) * smoothstep(0.0, 0.14, ray.y));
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
    var veil = vec4f(0.0);
    if QUALITY > 0 {
        veil = cirrus(ray);
    }
    let colour = mix(sky_colour(ray), veil.rgb, veil.a) + lights * smoothstep(-0.002, 0.006, ray.y);
    return vec4f(develop(colour, in.clip.xy), 1.0);
}

fn billow(local: vec3f, period: i32) -> f32 {
    let uv = pattern_uv(local.xz, period) + vec2f(frame.time * WIND / f32(period), 0.0);
    return textureSampleLevel(billows, repeating, vec3f(uv, local.y / f32(period)), 0.0).x - 0.55;
}

// Positive inside a cloud. The further a place is above forming, the higher its heap reaches.
fn cloud_body(local: vec3f, footprint: f32) -> f32 {
    let up = (local.y - frame.cloud_base) / CLOUD_THICKNESS;
    let flat_base = 0.3 * saturate(1.0 - up * 12.0);
    return cloud_excess(local.xz, footprint) - 0.42 * up * up - 0.14 * up - flat_base - 3.0 * saturate(up - 0.85);
}

fn heaped_clouds(ray: vec3f, enter: f32, leave: f32, pixel: vec2f) -> vec4f {
    let end = min(leave, enter + array(0.0, 6000.0, 9000.0)[QUALITY]);
    let stride = max((end - enter) / array(1.0, 24.0, 44.0)[QUALITY], 2.0);
    let towards_light = dot(ray, frame.light_direction);
    let silver = 0.85 + 1.6 * pow(saturate(towards_light), 12.0) + 0.2 * towards_light * towards_light;
    var colour = vec3f(0.0);
    var clear = 1.0;
    var along = enter + stride * (grain(pixel) - 1.0);
    // The loops test at their ends, because the software driver finishes a turn once begun.
    loop {
        var body = 0.0;
        loop {
            along += stride;
            body = cloud_body(frame.eye + ray * along, along * frame.pixel_angle);
            continuing { break if body > -0.1 || along > end; }
        }
        let at = frame.eye + ray * along;
        let heaps = billow(at, 2048) * 0.36;
        let wisps = billow(at, 512) * 0.2 * saturate(1.5 - along / 20000.0);
        let density = saturate((body + heaps + wisps - 0.04) * 8.0) * saturate((body + 0.1) * 20.0) * step(along, end);
        let near = at + frame.light_direction * 110.0;
        let far = at + frame.light_direction * 480.0;
        let shade = saturate((cloud_body(near, 60.0) + billow(near, 2048) * 0.36 - 0.02) * 6.0) * 0.9
            + saturate(cloud_body(far, 200.0) * 5.0 + 0.1) * 1.3 - wisps * 4.0;
        let up = saturate((at.y - frame.cloud_base) / CLOUD_THICKNESS);
        let direct = mix(0.55, 1.1, saturate(up * 5.0)) * exp(-max(shade, 0.0) * 1.5) * silver + 0.17 * exp(-shade * 0.6) * (0.3 + 1.5 * up);
        let lit = frame.cloud_light * direct + frame.ambient * (0.6 + 0.7 * up - 0.7 * min(body, 0.4));
        let opacity = 1.0 - exp(-density * min(stride * 0.014, 1.1));
        colour += lit * opacity * clear;
        clear *= 1.0 - opacity;
        continuing { break if clear < 0.03 || along > end; }
    }
    return vec4f(colour, 1.0 - clear) / max(1.0 - clear, 0.97);
}

// The clouds are higher than any land: from below they are behind it, and from above in front.
@vertex
fn cloud_vertex(@builtin(vertex_index) index: u32) -> Screen {
    return screen_corner(index, f32(frame.eye.y > frame.cloud_base));
}

@fragment
fn cloud_fragment(in: Screen) -> @location(0) vec4f {
    const FARTHEST = 110000.0;
    let ray = normalize(in.ray);
    let climb = select(ray.y, 1e-4, abs(ray.y) < 1e-4);
    let crossings = (frame.cloud_base + vec2f(0.0, CLOUD_THICKNESS) - frame.eye.y) / climb;
    let enter = max(min(crossings.x, crossings.y), 1.0);
    let leave = max(crossings.x, crossings.y);
    let is_crossed = leave > enter && enter * length(ray.xz) < FARTHEST;
    var cloud: vec4f;
    if QUALITY == 0 {
        cloud = flat_clouds(frame.eye, ray) * f32((frame.cloud_base + 200.0 - frame.eye.y) * climb > 0.0);
    } else {
        // A ray that misses the layer takes one step.
        cloud = heaped_clouds(ray, select(0.0, enter, is_crossed), select(-1.0, leave, is_crossed), in.clip.xy);
    }
    // From above, their sunlit tops would be far brighter than the land that exposure suits.
    cloud = vec4f(cloud.rgb * mix(1.0, 0.6, saturate(-ray.y * 6.0)), cloud.a);
    let clear = air_transmittance(frame.cloud_base, enter * 0.8);
    let colour = mix(sky_colour(ray), cloud.rgb / max(cloud.a, 1e-4), clear);
    let opacity = cloud.a * (1.0 - smoothstep(25000.0, FARTHEST, enter * length(ray.xz)));
    return select(vec4f(0.0), vec4f(develop(colour, in.clip.xy), opacity), is_crossed);
}
