// Filmic tone mapping, then dithering. The curve has the form of the common ACES approximation,
// y = x (a x + b) / (x (c x + d) + e), with constants of its own.
//
// With BEVY_VIEW the camera's own exposure and curve are used. Without that or TONE_MAP the target is HDR, and a later
// pass maps it.
#define_import_path farhills::tone_mapping

#import farhills::bindings::view
#import farhills::dither::interleaved_gradient_noise
#import farhills::math::luminance
#ifdef BEVY_VIEW
#import farhills::bevy_view::camera_colour
#endif

// a and b.
const NUMERATOR = vec2f(1.9, 0.42);
// c, d and e.
const DENOMINATOR = vec3f(1.88, 0.95, 0.5);
// The share of luminance that is mixed into each channel, so that very bright colours turn white.
const CROSSTALK = 0.04;

// One 8-bit step of dither hides banding. The square root approximates the sRGB curve.
fn dithered(colour: vec3f, pixel: vec2f) -> vec3f {
    let encoded = sqrt(colour) + (interleaved_gradient_noise(pixel + view.tile_offset_px) - 0.5) / 255.0;
    return saturate(encoded * abs(encoded));
}

fn tone_map(radiance: vec3f, pixel: vec2f) -> vec3f {
#ifdef DEBAND_DITHER
    return dithered(camera_colour(radiance), pixel);
#else ifdef BEVY_VIEW
    return camera_colour(radiance);
#else ifdef TONE_MAP
    let x = max(mix(radiance, vec3f(luminance(radiance)), CROSSTALK), vec3f(0.0)) * view.exposure;
    return dithered(x * (NUMERATOR.x * x + NUMERATOR.y) / (x * (DENOMINATOR.x * x + DENOMINATOR.y) + DENOMINATOR.z), pixel);
#else
    return radiance;
#endif
}

// Added to a luminance, so that black has a level.
const DARKEST_LUMINANCE = 0.002;

// In stops.
fn level_of(radiance: vec3f) -> f32 {
    return log2(luminance(radiance) + DARKEST_LUMINANCE);
}
