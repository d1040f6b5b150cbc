// How much sun and sky reach a point.

struct Openness {
    // The land's slope towards the light, and 1 / the distance to what makes it.
    horizon: vec2f,
    sky: f32,
    // Positive on ridges, negative in hollows.
    bulge: f32,
}

fn openness_at(texel: vec2f, cell: f32) -> Openness {
    let baked = textureSampleLevel(light_atlas, clamped, atlas_uv(texel), 0.0);
    return Openness(vec2f(baked.x, baked.y / cell), baked.z, baked.w);
}

fn openness_near(local: vec2f, level: i32) -> Openness {
    let place = locate(local, level, PAGE_LIT);
    return openness_at(place.texel, exp2(f32(place.level)));
}

// The share of the light that clears the land, `above` metres over the ground.
fn land_shadow(open: Openness, above: f32) -> f32 {
    let slope = frame.light_direction.y / length(frame.light_direction.xz);
    let softness = 0.014 + 0.07 * slope;
    return smoothstep(-softness, softness, slope - open.horizon.x + above * open.horizon.y);
}

// The share of the light that gets past plants and boulders.
fn plant_shadow(local: vec3f) -> f32 {
    if QUALITY == 0 {
        return 1.0;
    }
    let near = (frame.shadow_from_local[0] * vec4f(local, 1.0)).xyz;
    let far = (frame.shadow_from_local[1] * vec4f(local, 1.0)).xyz;
    let is_near = all(abs(near - vec3f(0.0, 0.0, 0.5)) < vec3f(0.98, 0.98, 0.5));
    let at = select(far, near, is_near);
    let layer = select(1, 0, is_near);
    let uv = at.xy * vec2f(0.5, -0.5) + 0.5;
    let spread = 0.6 / f32(textureDimensions(plant_shadows).x);
    let lit = textureSampleCompareLevel(plant_shadows, shadow_test, uv + vec2f(spread, spread * 0.5), layer, at.z)
        + textureSampleCompareLevel(plant_shadows, shadow_test, uv - vec2f(spread, spread * 0.5), layer, at.z);
    let outside = smoothstep(0.75, 1.0, max(max(abs(far.x), abs(far.y)), abs(far.z * 2.0 - 1.0)));
    return mix(lit * 0.5, 1.0, outside);
}

// Light from the sky, and from the sunlit land around, on a surface that faces `normal`.
fn sky_light(normal: vec3f, open_sky: f32) -> vec3f {
    let sunward = dot(normal.xz, frame.light_direction.xz);
    let sky = frame.ambient * (0.68 + 0.32 * normal.y + 0.18 * sunward) * open_sky;
    let bounce = frame.light * vec3f(0.085, 0.088, 0.07) * (frame.light_direction.y + 0.12);
    return sky + bounce * (1.0 - open_sky * (0.5 + 0.4 * normal.y));
}

// Sunlight that has passed through leaves or bounced off them.
fn leaf_light(sun: f32) -> vec3f {
    return frame.light * sun * vec3f(0.085, 0.085, 0.035) * (0.5 + frame.light_direction.y);
}

// The lamp that comes on underground.
fn headlamp(local: vec3f, normal: vec3f) -> vec3f {
    // A little above the eye, or it would light everything flat.
    let offset = frame.eye + UP * 0.8 - local;
    let distance = length(offset);
    let beam = 0.2 + smoothstep(0.75, 0.98, -dot(offset / distance, frame.forward));
    let facing = saturate(dot(normal, offset / distance) * 0.78 + 0.22);
    return vec3f(1.0, 0.88, 0.72) * frame.underground * beam * facing * 3.6 / (1.0 + distance * distance / 420.0);
}
