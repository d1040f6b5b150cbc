// What the passes over the whole scene read. Each binds only those that it uses, as `ScreenInput` in
// src/engine/render/screen.rs numbers them.
#define_import_path farhills::screen

#import farhills::bindings::INPUT_GROUP

@group(INPUT_GROUP) @binding(0) var colours: texture_2d<f32>;
@group(INPUT_GROUP) @binding(1) var depths: texture_depth_2d;
@group(INPUT_GROUP) @binding(2) var motions: texture_2d<f32>;
@group(INPUT_GROUP) @binding(3) var history: texture_2d<f32>;
@group(INPUT_GROUP) @binding(4) var small_depths: texture_depth_2d;
@group(INPUT_GROUP) @binding(5) var exposure: texture_2d<f32>;
@group(INPUT_GROUP) @binding(6) var bloom: texture_2d<f32>;
@group(INPUT_GROUP) @binding(7) var surround: texture_2d<f32>;

// Multiplies a sample's weight in a mean, or one glint would outweigh all its neighbours (Karis, 2014). Green stands
// for the luminance.
fn dimming(radiance: vec3f) -> f32 {
    return 1.0 / (1.0 + radiance.g);
}
