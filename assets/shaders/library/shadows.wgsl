// Shadows: the land's from its horizon map, and the plants' from cascaded shadow maps.
#define_import_path farhills::shadows

#import farhills::atlas::{WITH_HORIZON, atlas_uv, find_in_atlas}
#import farhills::bindings::{bilinear_clamp, horizon_atlas, scene, shadow_maps, shadow_sampler, view}
#import farhills::math::fade_in
#import farhills::quality::{HIGH, IS_DISTANT, LOW, QUALITY}

// Half the penumbra's width, as a slope: a fixed part, and a share of the light's own slope.
const PENUMBRA = vec2f(0.014, 0.07);
// On a slope that faces away from the light the horizon is the next vertex, but more of the slope stands behind it.
const MAX_NEARNESS_PER_M = 1.0 / 180.0;

// The near cascade is used out to this share of its half width.
const NEAR_CASCADE_EXTENT = 0.98;
// The shares of the far cascade's half width over which its shadows fade.
const FAR_CASCADE_FADE = vec2f(0.75, 1.0);
// Percentage-closer filtering takes one tap on each side, this far off. High quality takes two more across those.
const PCF_OFFSET_TEXELS = vec2f(0.6, 0.3) * select(1.0, 1.35, QUALITY == HIGH);

// What passes/horizon.wgsl found for a point on the ground.
struct Horizon {
    // The slope of the horizon towards the light.
    slope: f32,
    // 1 / the distance to the land that forms it.
    nearness_per_m: f32,
    // Ambient occlusion: the share of the sky that is open.
    sky_visibility: f32,
    // Positive on ridges, negative in hollows.
    convexity: f32,
}

fn unpack_horizon(baked: vec4f, cell_m: f32) -> Horizon {
    return Horizon(baked.x, baked.y / cell_m, baked.z, baked.w);
}

fn sample_horizon(texel: vec2f, cell_m: f32) -> Horizon {
    return unpack_horizon(textureSampleLevel(horizon_atlas, bilinear_clamp, atlas_uv(texel), 0.0), cell_m);
}

fn horizon_at(local: vec2f, min_lod: i32) -> Horizon {
    let at = find_in_atlas(local, min_lod, WITH_HORIZON);
    return sample_horizon(at.texel, exp2(f32(at.lod)));
}

// The share of the direct light that clears a horizon of this slope. `penumbra` is as PENUMBRA.
fn light_over(horizon_slope: f32, penumbra: vec2f) -> f32 {
    let light_slope = scene.light_direction.y / max(length(scene.light_direction.xz), 1e-4);
    return fade_in(dot(penumbra, vec2f(1.0, light_slope)) * vec2f(-1.0, 1.0), light_slope - horizon_slope);
}

// The same for something that stands on the ground, at a height above it.
fn terrain_shadow(horizon: Horizon, height_m: f32) -> f32 {
    return light_over(horizon.slope - height_m * min(horizon.nearness_per_m, MAX_NEARNESS_PER_M), PENUMBRA);
}

fn lit_on_both_sides(uv: vec2f, offset: vec2f, cascade: i32, depth: f32) -> f32 {
    return 0.5 * (textureSampleCompareLevel(shadow_maps, shadow_sampler, uv + offset, cascade, depth)
        + textureSampleCompareLevel(shadow_maps, shadow_sampler, uv - offset, cascade, depth));
}

// The share of the direct light that gets past plants and boulders.
fn plant_shadow(local: vec3f) -> f32 {
    if QUALITY == LOW || IS_DISTANT {
        return 1.0;
    }
    let near = (view.shadow_from_local[0] * vec4f(local, 1.0)).xyz;
    let far = (view.shadow_from_local[1] * vec4f(local, 1.0)).xyz;
    let is_near = all(abs(near - vec3f(0.0, 0.0, 0.5)) < vec3f(NEAR_CASCADE_EXTENT, NEAR_CASCADE_EXTENT, 0.5));
    let at = select(far, near, is_near);
    let cascade = select(1, 0, is_near);
    let uv = at.xy * vec2f(0.5, -0.5) + 0.5;
    let offset = PCF_OFFSET_TEXELS / f32(textureDimensions(shadow_maps).x);
    var lit = lit_on_both_sides(uv, offset, cascade, at.z);
    if QUALITY == HIGH {
        lit = 0.5 * (lit + lit_on_both_sides(uv, vec2f(-offset.y, offset.x), cascade, at.z));
    }
    let outside = fade_in(FAR_CASCADE_FADE, max(max(abs(far.x), abs(far.y)), abs(far.z * 2.0 - 1.0)));
    return mix(lit, 1.0, outside);
}
