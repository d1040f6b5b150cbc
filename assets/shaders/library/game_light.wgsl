// What a game adds to the light on the land. Without BEVY_VIEW it adds nothing, and the compiler drops these calls.
#define_import_path farhills::game_light

#ifdef BEVY_VIEW
#import farhills::bevy_view::{clustered_light, directional_shadow, screen_space_occlusion}
#endif

// The normal of leaves and blades, which face every way.
const ANY_NORMAL: vec3f = vec3f(0.0);

// `sun` is the share of the direct light that would reach the point without the game's meshes. The lesser share
// counts, because by the time that water is drawn Bevy's shadow maps hold the land too.
fn past_meshes(sun: f32, local: vec3f, pixel: vec2f) -> f32 {
#ifdef BEVY_VIEW
    return min(sun, directional_shadow(local, pixel));
#else
    return sun;
#endif
}

// The radiance of a white surface under the game's point and spot lights.
fn lamp_light(local: vec3f, normal: vec3f, pixel: vec2f) -> vec3f {
#ifdef BEVY_VIEW
    return clustered_light(local, normal, pixel);
#else
    return vec3f(0.0);
#endif
}

// The share of the ambient light that the camera's own ambient occlusion leaves.
fn camera_occlusion(pixel: vec2f) -> f32 {
#ifdef BEVY_VIEW
    return screen_space_occlusion(pixel);
#else
    return 1.0;
#endif
}
