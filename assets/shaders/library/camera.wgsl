// The geometry of the view: projection, the size of a pixel, and the cutaway's square.
#define_import_path farhills::camera

#import farhills::bindings::view
#import farhills::math::{fade_in, quad_corner}

// At a grazing angle a pixel's footprint stops growing at this cosine.
const MIN_FOOTPRINT_COSINE = 0.02;
// The shares of `view.far_m` over which the land fades into the sky.
const FAR_FADE = vec2f(0.55, 1.0);

fn to_clip(local: vec3f) -> vec4f {
    return view.clip_from_eye * vec4f(local - view.eye, 1.0);
}

// The side of a pixel on a surface, in metres: the geometric mean of its short and long axes.
// `cosine` is between the ray and the surface's normal.
fn pixel_footprint(distance_m: f32, cosine: f32) -> f32 {
    return distance_m * view.pixel_angle_rad * inverseSqrt(max(abs(cosine), MIN_FOOTPRINT_COSINE));
}

// Rises from 0 to 1 towards the edge of the land. `offset` is from the eye.
fn far_fade(offset: vec3f) -> f32 {
    return fade_in(FAR_FADE, length(offset.xz) / view.far_m);
}

// Metres inside the cutaway's edge; negative outside it.
fn cutaway_inset(local: vec2f) -> f32 {
    let margins = min(local - view.cutaway.xy, view.cutaway.zw - local);
    return min(margins.x, margins.y);
}

struct FullscreenVertex {
    @builtin(position) clip: vec4f,
    @location(0) ray: vec3f,
    @location(1) uv: vec2f,
}

// A corner of one triangle that covers the screen. Depth is reversed: 0 is behind everything.
fn fullscreen_corner(index: u32, depth: f32) -> FullscreenVertex {
    let xy = quad_corner(index) * 4.0 - 1.0;
    return FullscreenVertex(vec4f(xy, depth, 1.0), (view.ray_from_clip * vec4f(xy, 1.0, 1.0)).xyz, xy * vec2f(0.5, -0.5) + 0.5);
}
