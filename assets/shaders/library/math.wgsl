// Small functions that need no binding.
#define_import_path farhills::math

const PI: f32 = 3.14159265;
const GOLDEN_ANGLE_RAD: f32 = 2.399963;
const UP: vec3f = vec3f(0.0, 1.0, 0.0);

// Rec. 709 weights.
fn luminance(colour: vec3f) -> f32 {
    return dot(colour, vec3f(0.2126, 0.7152, 0.0722));
}

// A smoothstep from 0 at `range.x` to 1 at `range.y`. The built-in one is undefined on Metal and Vulkan unless the
// range rises.
fn fade_in(range: vec2f, x: f32) -> f32 {
    let t = saturate((x - range.x) / (range.y - range.x));
    return t * t * (3.0 - 2.0 * t);
}

fn fade_out(range: vec2f, x: f32) -> f32 {
    return 1.0 - fade_in(range, x);
}

const MIN_LENGTH_SQUARED = 1e-30;

// A unit vector, or zero for zero. The built-in `normalize` gives NaN there, which a history would keep.
fn unit(v: vec3f) -> vec3f {
    return v * inverseSqrt(max(dot(v, v), MIN_LENGTH_SQUARED));
}

fn unit_on_map(v: vec2f) -> vec2f {
    return v * inverseSqrt(max(dot(v, v), MIN_LENGTH_SQUARED));
}

// Three random numbers from 0 to 1, by a variant of the PCG3D hash.
fn hash(cell: vec3i) -> vec3f {
    var v = bitcast<vec3u>(cell) * 1664525u + 1013904223u;
    v += v.yzx * v.zxy;
    v ^= v >> vec3u(16u);
    v += v.yzx * v.zxy;
    return vec3f(v >> vec3u(8u)) / 16777216.0;
}

// The corner of the unit square for vertex 0 to 3 of a triangle strip.
fn quad_corner(index: u32) -> vec2f {
    return vec2f(f32(index & 1u), f32((index >> 1u) & 1u));
}

// A smoothed triangle wave from -1 to 1 with a period of 1: a cheap cosine.
fn smooth_triangle(phase: vec4f) -> vec4f {
    let t = abs(fract(phase) * 2.0 - 1.0);
    return t * t * (6.0 - 4.0 * t) - 1.0;
}

// A phase function whose mean over all directions is 1. `g` is its asymmetry.
fn henyey_greenstein(cosine: f32, g: f32) -> f32 {
    return (1.0 - g * g) * pow(1.0 + g * g - 2.0 * g * cosine, -1.5);
}

// The bilinear weights of the four texels of a gather, at a place between them.
fn gather_weights(share: vec2f) -> vec4f {
    return vec4f(1.0 - share.x, share.x, share.x, 1.0 - share.x) * vec4f(share.yy, 1.0 - share.yy);
}
