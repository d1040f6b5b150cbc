// What a fragment of the scene writes.
//
// With TEMPORAL that is linear light and a motion vector, for passes/resolve.wgsl. Without it, it is a colour for a
// game's own target. With PREPASS too, a normal takes the place of the light, whose code the compiler then drops.
#define_import_path farhills::output

#import farhills::bindings::view
#import farhills::camera::curved_offset
#import farhills::tone_mapping::tone_map

// Whether a surface changes in ways that its motion vector does not tell, as water does.
const STEADY: f32 = 0.0;
const LIVELY: f32 = 1.0;
const NOT_MOVED: vec3f = vec3f(0.0);
// What lay behind the last frame's eye is given a motion from far outside the picture, and no further than this.
const MAX_MOTION = 4.0;

struct Fragment {
    // With TEMPORAL, alpha is STEADY or LIVELY, less the opacity of any cloud.
    @location(0) colour: vec4f,
#ifdef TEMPORAL
    // Since the last frame, in texture coordinates. Alpha is for blending.
    @location(1) motion: vec4f,
#endif
}

// `offset` is from the eye, or a direction if its w is 0. `moved` is the point's own way since the last frame.
fn motion_vector(offset: vec4f, moved: vec3f) -> vec2f {
    let now = view.steady_clip_from_eye * offset;
    let last = view.last_clip_from_eye * (offset - vec4f(moved, 0.0));
    let motion = (now.xy / max(now.w, 1e-6) - last.xy / max(last.w, 1e-6)) * vec2f(0.5, -0.5);
    return clamp(motion, vec2f(-MAX_MOTION), vec2f(MAX_MOTION));
}

// `colour` has had any tone mapping. `coverage` is for MSAA.
fn opaque_fragment(colour: vec3f, normal: vec3f, coverage: f32, liveliness: f32, motion: vec2f) -> Fragment {
#ifdef PREPASS
    return Fragment(vec4f(normal * 0.5 + 0.5, 1.0), vec4f(motion, 0.0, 1.0));
#else ifdef TEMPORAL
    return Fragment(vec4f(colour, liveliness), vec4f(motion, 0.0, 1.0));
#else
    return Fragment(vec4f(colour, coverage));
#endif
}

fn motion_at(local: vec3f, moved: vec3f) -> vec2f {
    return motion_vector(vec4f(curved_offset(local), 1.0), moved);
}

fn background_fragment(radiance: vec3f, ray: vec3f, pixel: vec2f) -> Fragment {
    return opaque_fragment(tone_map(radiance, pixel), -ray, 1.0, STEADY, motion_vector(vec4f(ray, 0.0), NOT_MOVED));
}

// `colour` has premultiplied alpha, and has had any tone mapping.
fn blended_fragment(colour: vec4f, offset: vec4f, moved: vec3f) -> Fragment {
#ifdef TEMPORAL
    return Fragment(colour, vec4f(motion_vector(offset, moved), 0.0, 1.0) * colour.a);
#else
    return Fragment(colour);
#endif
}
