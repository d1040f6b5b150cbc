// A surface's material, and ways to build one from layers.
#define_import_path farhills::material

#import farhills::math::{luminance, unit}

// How strongly `compress_albedo` darkens: white comes out as 1 / (1 + this).
const ALBEDO_COMPRESSION = 1.2;

struct Material {
    albedo: vec3f,
    normal: vec3f,
    // Ambient occlusion in cracks and under trees: 1 is none.
    occlusion: f32,
    // The strength of the highlight, 0 to 1.
    specular: f32,
}

fn matte(albedo: vec3f, normal: vec3f) -> Material {
    return Material(albedo, normal, 1.0, 0.0);
}

fn mix_materials(a: Material, b: Material, share: f32) -> Material {
    return Material(
        mix(a.albedo, b.albedo, share),
        mix(a.normal, b.normal, share),
        mix(a.occlusion, b.occlusion, share),
        mix(a.specular, b.specular, share),
    );
}

// Bump mapping by the surface gradient: n' = normalize(n - (g - n (g · n))).
fn bump(normal: vec3f, gradient: vec3f) -> vec3f {
    return unit(normal - gradient + normal * dot(gradient, normal));
}

// The same for the gradient of a height over x and z.
fn bump_planar(normal: vec3f, gradient: vec2f) -> vec3f {
    return bump(normal, vec3f(gradient.x, 0.0, gradient.y));
}

// Exposure is set for dark land, so pale albedos are darkened to keep their detail.
fn compress_albedo(albedo: vec3f) -> vec3f {
    return albedo / (1.0 + ALBEDO_COMPRESSION * luminance(albedo));
}
