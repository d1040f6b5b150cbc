// Draws the models of boulders and outcrops, in the same rock as the cliffs.

#import farhills::atlas::{LOADED, find_in_atlas, sample_ground, tree_cover}
#import farhills::atmosphere::apply_aerial_perspective
#import farhills::bindings::scene
#import farhills::camera::{eye_for, to_clip}
#import farhills::cloud_map::cloud_shadow
#import farhills::dither::sample_noise
#import farhills::game_light::{camera_occlusion, lamp_light, past_meshes}
#import farhills::ground::rock_colour
#import farhills::lighting::{leaf_scattered_light, shade}
#import farhills::material::{matte, mix_materials}
#import farhills::math::{UP, fade_in, unit, unit_on_map}
#import farhills::output::{Fragment, STEADY, motion_at, opaque_fragment}
#import farhills::plant_instance::{
    ModelVertex, PlantInstance, drawn_ground_m, is_boulder, model_point, model_radius, place_model, rotate_y,
}
#import farhills::rock::{MOSS_ALBEDO, wall_material}
#import farhills::sand::SNOW_BRIGHTNESS
#import farhills::shadows::{horizon_at, plant_shadow, terrain_shadow}
#import farhills::tone_mapping::tone_map

// From rock to rock.
const TONE_STOPS = vec2f(0.1, 0.5);
// Its share of the light where it meets the ground, which rises to all of it at this share of its height.
const FOOT_OCCLUSION = 0.55;
const OPEN_HEIGHT = 0.35;
// The share of each flat face's own normal in the smooth one.
const FACETING = 0.15;
// Snow and moss lie where the normal's y passes these ranges. Moss does in patches, under trees.
const SNOW_NORMAL_Y = vec2f(0.62, 0.92);
const MOSS_NORMAL_Y = vec2f(0.55, 0.95);
// The shadow maps are read this far off the surface: at the least, for each metre of distance, and at the most.
const SHADOW_OFFSET_M = vec3f(0.15, 0.014, 1.6);

struct RockVertex {
    @builtin(position) @invariant clip: vec4f,
    @location(0) local: vec3f,
    // And the occlusion.
    @location(1) normal: vec4f,
    @location(2) @interpolate(flat) colour: vec3f,
    // The shares of the direct light and of the sky that reach it.
    @location(3) light: vec2f,
    // Its snow, its moss, the share of its impostor, and how far towards the light that casts its shadow.
    @location(4) @interpolate(flat) traits: vec4f,
    @location(5) motion: vec2f,
}

@vertex
fn rock_vertex(plant: PlantInstance, vertex: ModelVertex) -> RockVertex {
    let placed = place_model(plant);
    let local = model_point(plant, placed, vertex);
    let land = sample_ground(find_in_atlas(placed.foot.xz, 0, LOADED).texel);
    // One that juts from a rim is of the cliff's rock.
    let cliff = sample_ground(find_in_atlas(placed.foot.xz + unit_on_map(land.normal.xz) * placed.scale_m.y, 0, LOADED).texel);
    let colour = select(rock_colour(land), rock_colour(cliff), cliff.rock > land.rock && !is_boulder(plant));
    let horizon = horizon_at(local.xz, 0);
    let above_m = max(local.y - drawn_ground_m(local.xz), 0.0);
    let occlusion = vertex.occlusion * mix(FOOT_OCCLUSION, 1.0, saturate(above_m / (OPEN_HEIGHT * placed.scale_m.y + 0.01)));
    let impostor_m = f32(is_boulder(plant)) * model_radius(plant.model_and_lod.x) * placed.scale_m.x;
    return RockVertex(
        to_clip(local),
        local,
        vec4f(rotate_y(vertex.normal, plant.turn_and_tint.x), occlusion),
        colour * exp2(mix(TONE_STOPS.x, TONE_STOPS.y, plant.turn_and_tint.y)),
        vec2f(terrain_shadow(horizon, above_m) * cloud_shadow(local), horizon.sky_visibility),
        vec4f(saturate(2.0 * land.snow), tree_cover(land), placed.impostor_share, impostor_m),
        motion_at(local, UP * placed.rise_m),
    );
}

@fragment
fn rock_fragment(in: RockVertex) -> Fragment {
    let face = unit(cross(dpdy(in.local), dpdx(in.local)));
    if sample_noise(in.clip.xy) < in.traits.z {
        discard;
    }
    let normal = unit(mix(unit(in.normal.xyz), face, FACETING));
    var surface = wall_material(in.local, normal, in.colour);
    surface.albedo = mix(surface.albedo, MOSS_ALBEDO, in.traits.y * fade_in(MOSS_NORMAL_Y, surface.normal.y) * 0.8);
    surface.occlusion *= in.normal.w;
    let snow = in.traits.x * fade_in(SNOW_NORMAL_Y, mix(normal.y, surface.normal.y, 0.8));
    surface = mix_materials(surface, matte(scene.snow_albedo * SNOW_BRIGHTNESS, surface.normal), snow);

    let offset = in.local - eye_for(in.local);
    let off_m = min(SHADOW_OFFSET_M.x + SHADOW_OFFSET_M.y * length(offset), SHADOW_OFFSET_M.z);
    let open_sun = past_meshes(in.light.x, in.local, in.clip.xy);
    let sun = open_sun * plant_shadow(in.local + normal * off_m + scene.light_direction * (off_m + in.traits.w));
    let lit = shade(surface, unit(offset), sun, in.light.y * camera_occlusion(in.clip.xy))
        + surface.albedo * (leaf_scattered_light(open_sun - sun) * in.traits.y + lamp_light(in.local, surface.normal, in.clip.xy));
    return opaque_fragment(tone_map(apply_aerial_perspective(lit, in.local), in.clip.xy), normal, 1.0, STEADY, in.motion);
}
