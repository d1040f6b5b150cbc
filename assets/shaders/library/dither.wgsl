// Noise over the screen, for dithering and jitter. It is counted from the corner of the whole
// picture, so it runs on across the tiles of a large one.
#define_import_path farhills::dither

#import farhills::bindings::view
#import farhills::math::hash

// Evenly spread noise, from 0 to 1, for a pixel of the whole picture.
fn interleaved_gradient_noise(pixel: vec2f) -> f32 {
    return fract(52.9829189 * fract(dot(pixel, vec2f(0.06711056, 0.00583715))));
}

// The same for a sample of the scene. It differs from frame to frame, so that the history averages it away.
fn sample_noise(position: vec2f) -> f32 {
    return fract(interleaved_gradient_noise(position + view.tile_offset_px * view.samples_per_px) + view.noise_phase);
}

// Noise with no direction, from 0 to 1, in a target whose texels are `samples_wide`. Each block of 2 x 2 texels is a
// Bayer matrix with a random offset, so it covers the range evenly.
fn stratified_noise(position: vec2f, samples_wide: f32) -> f32 {
    let at = vec2i(position + view.tile_offset_px * view.samples_per_px / samples_wide);
    let bayer = f32(((at.x & 1) * 2) ^ ((at.y & 1) * 3)) * 0.25;
    return fract(bayer + hash(vec3i(at >> vec2u(1u), 0)).x + view.noise_phase);
}
