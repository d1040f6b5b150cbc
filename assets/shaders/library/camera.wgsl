// The geometry of the view: projection, the size of a pixel, and the cutaway's square.
#define_import_path farhills::camera

#import farhills::bindings::view
#import farhills::math::{UP, fade_in, quad_corner}

// At a grazing angle a pixel's footprint stops growing at this cosine.
const MIN_FOOTPRINT_COSINE = 0.02;
// The shares of `view.far_m` over which the land fades into the sky.
const FAR_FADE = vec2f(0.7, 1.0);

#ifdef ORTHOGRAPHIC
const IS_ORTHOGRAPHIC: bool = true;
#else
const IS_ORTHOGRAPHIC: bool = false;
#endif

// Where a point is seen from. Orthographic rays are parallel, and there `view.eye` only sets the detail.
fn eye_for(local: vec3f) -> vec3f {
    if IS_ORTHOGRAPHIC {
        return local - view.forward * distance(local, view.eye);
    }
    return view.eye;
}

// From the eye to where a point is drawn: lower with distance, as on a globe.
fn curved_offset(local: vec3f) -> vec3f {
    let offset = local - view.eye;
    return offset - UP * view.curvature_per_m * dot(offset.xz, offset.xz);
}

// The local position that is drawn at this offset from the eye.
fn seen_at(offset: vec3f) -> vec3f {
    return view.eye + offset + UP * view.curvature_per_m * dot(offset.xz, offset.xz);
}

fn to_clip(local: vec3f) -> vec4f {
    return view.clip_from_eye * vec4f(curved_offset(local), 1.0);
}

// Depth is this over the distance ahead.
fn near_m() -> f32 {
    return view.clip_from_eye[3].z;
}

// Stands for no end.
const FURTHEST_M: f32 = 1e7;

// The distances at which a ray from the eye goes below a height, and comes up again. They are equal if it never does.
fn level_crossings(ray: vec3f, height_m: f32) -> vec2f {
    // The roots of a t² + ray.y t + c, in the form that keeps its digits when a is small.
    let a = max(view.curvature_per_m * dot(ray.xz, ray.xz), 1e-12);
    let c = view.eye.y - height_m;
    let discriminant = ray.y * ray.y - 4.0 * a * c;
    let q = -0.5 * (ray.y + select(-1.0, 1.0, ray.y > 0.0) * max(sqrt(max(discriminant, 0.0)), 1e-9));
    let roots = vec2f(q / a, c / q);
    let in_order = vec2f(min(roots.x, roots.y), max(roots.x, roots.y));
    return clamp(select(vec2f(FURTHEST_M), in_order, discriminant > 0.0), vec2f(0.0), vec2f(FURTHEST_M));
}

// The distances at which it first enters and leaves the layer between two heights.
fn layer_crossings(ray: vec3f, base_m: f32, top_m: f32) -> vec2f {
    let under_top = level_crossings(ray, top_m);
    let under_base = level_crossings(ray, base_m);
    let from_above = vec2f(under_top.x, select(under_top.y, under_base.x, under_base.y > under_base.x));
    return select(from_above, vec2f(under_base.y, under_top.y), view.eye.y < base_m);
}

// The side of a pixel on a surface, in metres: the geometric mean of its short and long axes.
// `cosine` is between the ray and the surface's normal.
fn pixel_footprint(distance_m: f32, cosine: f32) -> f32 {
    return distance_m * view.pixel_angle_rad * inverseSqrt(max(abs(cosine), MIN_FOOTPRINT_COSINE));
}

// Rises from 0 to 1 towards the edge of the land. `offset` is from the eye.
fn far_fade(offset: vec3f) -> f32 {
    return select(fade_in(FAR_FADE, length(offset.xz) / view.far_m), 0.0, IS_ORTHOGRAPHIC);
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
