// The sky's colour, the cloud layer, and what the air does to everything seen through it.

const CLOUD_THICKNESS = 1500.0;
// Metres a second.
const WIND = 9.0;
// Per metre at sea level.
const AIR_SCATTERING = vec3f(5.8e-6, 12.5e-6, 28.0e-6);

// The table runs from the sun's bearing to its opposite, and from the horizon up; both axes
// are squeezed towards where the colour changes fastest.
fn sky_colour(ray: vec3f) -> vec3f {
    return air_colour(ray, 0.0);
}

// The colour of the air along a ray. With `nearness` at 1 it is the thin air in front of near
// land, which lacks the glare around the sun and the red of the horizon.
fn air_colour(ray: vec3f, nearness: f32) -> vec3f {
    let bearing = dot(normalize(ray.xz + 1e-6), normalize(frame.sun_direction.xz));
    // Below the horizon the air is as blue as a little above it.
    let up = mix(max(ray.y, min(-ray.y * 0.5, 0.1)), 0.09, nearness);
    let uv = sqrt(saturate(vec2f(mix(0.5 - 0.5 * bearing, 1.0, 0.09 * nearness * nearness), up)));
    let size = vec2f(textureDimensions(sky_table));
    return textureSampleLevel(sky_table, clamped, (uv * (size - 1.0) + 0.5) / size, 0.0).rgb;
}

// The mean density, between two heights, of air that thins by e every `scale` metres.
fn mean_density(a: f32, b: f32, scale: f32) -> f32 {
    let low = max(min(a, b) - frame.sea_level, 0.0) / scale;
    let span = max(abs(a - b) / scale, 1e-3);
    return exp(-low) * (1.0 - exp(-span)) / span;
}

fn air_transmittance(height: f32, distance: f32) -> vec3f {
    let air = AIR_SCATTERING * 0.8 * mean_density(frame.eye.y, height, 8000.0);
    let mist = frame.haze * vec3f(0.8, 1.0, 1.25) * mean_density(frame.eye.y, height, 900.0);
    return exp(-(air + mist) * distance);
}

// What water takes from light, per metre.
fn water_absorption(fresh: f32) -> vec3f {
    return mix(vec3f(3.4, 0.85, 0.7), vec3f(7.0, 2.9, 2.9), fresh) / frame.water_clarity;
}

// The light that deep water sends back.
fn water_glow(fresh: f32, light: vec3f) -> vec3f {
    return mix(vec3f(0.004, 0.026, 0.052), vec3f(0.007, 0.036, 0.05), fresh) * light;
}

// Daylight dims only down to this depth, so that the deep sea can still be explored.
fn dimming_depth(depth: f32) -> f32 {
    return min(depth, 3.0 * frame.water_clarity);
}

fn underwater_colour(ray: vec3f) -> vec3f {
    let light = frame.light * frame.light_direction.y + frame.ambient;
    let reaching = exp(-water_absorption(0.0) * dimming_depth(frame.submerged) * 0.35);
    return vec3f(0.02, 0.13, 0.17) * light * reaching * exp2(1.6 * ray.y);
}

struct Air {
    // The share of light that gets through, and the light that is added.
    clear: vec3f,
    haze: vec3f,
}

// What lies between `local` and the eye. The haze takes the colour of the sky behind it, and is
// whole at the edge of the land, so the edge cannot be seen.
fn air_between(local: vec3f) -> Air {
    let offset = local - frame.eye;
    let distance = length(offset);
    let ray = offset / distance;
    let edge = smoothstep(0.55, 1.0, length(offset.xz) / frame.view_distance);
    var clear = air_transmittance(local.y, distance) * (1.0 - edge);
    // Air near the land is partly in its shadow, and looking down it is lit from all sides.
    let nearness = clear.g;
    var glow = mix(air_colour(ray, nearness), frame.ambient, saturate(0.25 - ray.y * 1.5) * nearness);
    if frame.submerged > 0.0 {
        clear = exp(-water_absorption(0.0) * distance * 0.5);
        glow = underwater_colour(ray);
    }
    return Air(clear, glow * (1.0 - clear));
}

fn through_air(radiance: vec3f, local: vec3f) -> vec3f {
    let air = air_between(local);
    return radiance * air.clear + air.haze;
}

// How far the cloud over a point is above (+) or below (-) forming.
fn cloud_excess(local: vec2f, footprint: f32) -> f32 {
    let drift = vec2f(frame.time * WIND / 65536.0, 0.0);
    let uv = pattern_uv(local, 65536) + drift;
    let banks = pattern(FRACTAL, uv, (footprint + 420.0) / 65536.0);
    let puffs = pattern(CELLS, turned(uv) + banks.zw * 0.02, footprint / 29000.0).z;
    return 0.8 * banks.w + 0.25 * banks.z + 0.24 * puffs + mix(-0.72, 0.76, frame.cloud_cover) - 0.02;
}

// The share of the light that gets past the clouds to `local`.
fn cloud_shadow(local: vec3f) -> f32 {
    if QUALITY == 0 || frame.cloud_cover <= 0.0 {
        return 1.0;
    }
    let climb = (frame.cloud_base + 200.0 - local.y) / max(frame.light_direction.y, 0.12);
    let excess = cloud_excess(local.xz + frame.light_direction.xz * climb, 100.0);
    return 1.0 - 0.8 * smoothstep(0.02, 0.22, excess);
}

// The cloud layer as one flat sheet: premultiplied colour and opacity.
fn flat_clouds(start: vec3f, ray: vec3f) -> vec4f {
    let distance = abs(frame.cloud_base + 200.0 - start.y) / max(abs(ray.y), 0.01);
    let at = start.xz + ray.xz * distance;
    let excess = cloud_excess(at, pixel_footprint(distance, ray.y));
    let opacity = smoothstep(0.0, 0.2, excess) * exp(-distance / 45000.0) * step(1e-4, frame.cloud_cover);
    let colour = frame.ambient * 1.2 + frame.cloud_light * mix(0.75, 0.2, saturate(excess * 2.5));
    return vec4f(colour * opacity, opacity);
}
