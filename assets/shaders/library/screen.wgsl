// What the passes over the whole scene read. Each binds only those that it uses, as `ScreenInput` in
// src/engine/render/screen.rs numbers them.
#define_import_path farhills::screen

@group(1) @binding(0) var colours: texture_2d<f32>;
@group(1) @binding(1) var depths: texture_depth_2d;
@group(1) @binding(2) var motions: texture_2d<f32>;
@group(1) @binding(3) var history: texture_2d<f32>;

// Bounds a sample, so that its compressed form stays below 1 in a half float.
const MAX_RADIANCE = 500.0;

// Samples are averaged in this form, or one glint would outweigh all its neighbours (Karis, 2014).
fn compress(radiance: vec3f) -> vec3f {
    let bounded = min(max(radiance, vec3f(0.0)), vec3f(MAX_RADIANCE));
    return bounded / (1.0 + max(bounded.r, max(bounded.g, bounded.b)));
}

fn expand(colour: vec3f) -> vec3f {
    return colour / max(1.0 - max(colour.r, max(colour.g, colour.b)), 1.0 / MAX_RADIANCE);
}
