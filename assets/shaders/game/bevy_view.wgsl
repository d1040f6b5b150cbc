// Reads Bevy's view: the camera's exposure and tone mapping, its lights and their shadow maps. Arguments and results
// are in the land's own units.
#define_import_path farhills::bevy_view

#import bevy_pbr::clustered_forward::{
    get_clusterable_object_id, unpack_clusterable_object_index_ranges, view_fragment_cluster_index,
}
#import bevy_pbr::mesh_view_bindings as bevy
#import bevy_pbr::mesh_view_types::{
    DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT, POINT_LIGHT_FLAGS_SHADOWS_ENABLED_BIT,
    POINT_LIGHT_FLAGS_SPOT_LIGHT_Y_NEGATIVE,
}
#import bevy_pbr::shadows::{fetch_directional_shadow, fetch_point_shadow, fetch_spot_shadow}
#import farhills::bindings::{scene, view}
#import farhills::camera::IS_ORTHOGRAPHIC
#import farhills::math::{PI, luminance, unit}
#ifdef TONEMAP_IN_SHADER
#import bevy_core_pipeline::tonemapping::tone_mapping
#endif

// The land is not in a shadow map while it reads one, so it needs no offset along its normal.
const NO_OFFSET: vec3f = vec3f(0.0);
// The mean cosine of a surface that faces every way.
const ANY_COSINE = 0.5;
const MIN_LAMP_DISTANCE_M = 0.01;
const INVERSION_STEPS = 2;

fn exposure() -> f32 {
    return view.unit_light_nits * bevy::view.exposure;
}

// What the camera's target holds for a radiance. An HDR camera maps it later.
fn camera_colour(radiance: vec3f) -> vec3f {
    let exposed = max(radiance, vec3f(0.0)) * exposure();
#ifdef TONEMAP_IN_SHADER
    return max(tone_mapping(vec4f(exposed, 1.0), bevy::view.color_grading).rgb, vec3f(0.0));
#else
    return exposed;
#endif
}

// About the inverse of that, for any tone curve, by fixed-point iteration.
fn radiance_of(colour: vec3f) -> vec3f {
    var radiance = colour / exposure();
#ifdef TONEMAP_IN_SHADER
    for (var step = 0; step < INVERSION_STEPS; step++) {
        radiance *= luminance(colour) / max(luminance(camera_colour(radiance)), 1e-4);
    }
#endif
    return radiance;
}

// The local position of what the depth buffer holds at a pixel.
fn local_at(pixel: vec2f, depth: f32) -> vec3f {
    let uv = (pixel - bevy::view.main_pass_viewport.xy) / bevy::view.main_pass_viewport.zw;
    let in_view = bevy::view.view_from_clip * vec4f((uv - 0.5) * vec2f(2.0, -2.0), depth, 1.0);
    return (bevy::view.world_from_view * (in_view / in_view.w)).xyz - view.bevy_from_local;
}

fn bevy_position(local: vec3f) -> vec4f {
    return vec4f(local + view.bevy_from_local, 1.0);
}

fn view_z(position: vec4f) -> f32 {
    return (bevy::view.view_from_world * position).z;
}

// The shadow of the directional light that lies nearest to the sun, of those that have one.
fn directional_shadow(local: vec3f, pixel: vec2f) -> f32 {
    let count = bevy::lights.n_directional_lights;
    var sun = count;
    var best = -2.0;
    for (var index = 0u; index < count; index++) {
        let light = &bevy::lights.directional_lights[index];
        let has_shadows = ((*light).flags & DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT) != 0u;
        let cosine = select(-2.0, dot((*light).direction_to_light, scene.light_direction), has_shadows);
        sun = select(sun, index, cosine > best);
        best = max(best, cosine);
    }
    if sun == count {
        return 1.0;
    }
    let position = bevy_position(local);
    return fetch_directional_shadow(sun, position, NO_OFFSET, view_z(position), pixel);
}

// The share of a spot light's intensity that goes along a direction.
fn in_beam(id: u32, direction: vec3f) -> f32 {
    let light = &bevy::clustered_lights.data[id];
    let packed = (*light).light_custom_data;
    let sign = select(1.0, -1.0, ((*light).flags & POINT_LIGHT_FLAGS_SPOT_LIGHT_Y_NEGATIVE) != 0u);
    let axis = vec3f(packed.x, sign * sqrt(saturate(1.0 - dot(packed.xy, packed.xy))), packed.y);
    let share = saturate(dot(axis, direction) * packed.z + packed.w);
    return share * share;
}

// By the inverse square law, which ends smoothly at the light's range as it does on Bevy's meshes (Karis, 2013).
fn lamp_lux(id: u32, is_spot: bool, position: vec4f, normal: vec3f, pixel: vec2f) -> vec3f {
    let light = &bevy::clustered_lights.data[id];
    let offset = (*light).position_radius.xyz - position.xyz;
    let distance_sq = max(dot(offset, offset), MIN_LAMP_DISTANCE_M * MIN_LAMP_DISTANCE_M);
    let range_share_sq = distance_sq * (*light).color_inverse_square_range.w;
    let window = saturate(1.0 - range_share_sq * range_share_sq);
    var share = window * window * mix(ANY_COSINE, saturate(dot(normal, unit(offset))), dot(normal, normal));
    if is_spot {
        share *= in_beam(id, -unit(offset));
    }
    if share > 0.0 && ((*light).flags & POINT_LIGHT_FLAGS_SHADOWS_ENABLED_BIT) != 0u {
        if is_spot {
            share *= fetch_spot_shadow(id, position, NO_OFFSET, (*light).shadow_map_near_z, pixel);
        } else {
            share *= fetch_point_shadow(id, position, NO_OFFSET, pixel);
        }
    }
    return (*light).color_inverse_square_range.rgb * share / distance_sq;
}

fn clustered_light(local: vec3f, normal: vec3f, pixel: vec2f) -> vec3f {
    let position = bevy_position(local);
    let ranges = unpack_clusterable_object_index_ranges(view_fragment_cluster_index(pixel, view_z(position), IS_ORTHOGRAPHIC));
    var lux = vec3f(0.0);
    for (var index = ranges.first_point_light_index_offset; index < ranges.first_reflection_probe_index_offset; index++) {
        lux += lamp_lux(get_clusterable_object_id(index), index >= ranges.first_spot_light_index_offset, position, normal, pixel);
    }
    return lux / (PI * view.unit_light_nits);
}

fn screen_space_occlusion(pixel: vec2f) -> f32 {
#ifdef SCREEN_SPACE_AMBIENT_OCCLUSION
    return textureLoad(bevy::screen_space_ambient_occlusion_texture, vec2i(pixel), 0).r;
#else
    return 1.0;
#endif
}
