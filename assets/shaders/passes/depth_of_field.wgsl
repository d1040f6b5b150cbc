// Depth of field, by gathering along a golden spiral: a pixel takes each neighbour whose circle of confusion
// reaches it.

#import farhills::bindings::view
#import farhills::camera::{FullscreenVertex, fullscreen_corner}
#import farhills::dither::stratified_noise
#import farhills::math::{GOLDEN_ANGLE_RAD, PI}
#import farhills::quality::QUALITY
#import farhills::screen::{colours, depths, dimming}

const TAPS = 40 * (QUALITY + 1);
// The widest circle, relative to the horizon's.
const MAX_RADIUS_GAIN: f32 = 1.5;

fn radius_px(depth: f32) -> f32 {
    return view.blur_radius * min(abs(1.0 - depth / view.focus_depth), MAX_RADIUS_GAIN);
}

fn weighted(radiance: vec3f) -> vec4f {
    return vec4f(radiance, 1.0) * dimming(radiance);
}

@vertex
fn blur_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    return fullscreen_corner(index, 0.0);
}

@fragment
fn blur_fragment(in: FullscreenVertex) -> @location(0) vec4f {
    let own_depth = textureLoad(depths, vec2i(in.clip.xy), 0);
    let first_angle = 2.0 * PI * stratified_noise(in.clip.xy, 1.0);
    let own = textureLoad(colours, vec2i(in.clip.xy), 0);
    var mean = weighted(own.rgb);
    for (var tap = 1; tap <= TAPS; tap++) {
        // The taps are denser near the middle, so that a small circle gets enough of them.
        let reach_px = MAX_RADIUS_GAIN * view.blur_radius * f32(tap) / f32(TAPS);
        let angle = first_angle + GOLDEN_ANGLE_RAD * f32(tap);
        let pixel = clamp(vec2i(in.clip.xy + reach_px * vec2f(cos(angle), sin(angle))), vec2i(0), vec2i(textureDimensions(colours)) - 1);
        let depth = textureLoad(depths, pixel, 0);
        // What lies behind a pixel cannot spread over it by more than its own blur.
        let spread_px = select(radius_px(depth), min(radius_px(depth), radius_px(own_depth)), depth < own_depth);
        // A running mean, in which each tap counts for the ring that it stands for.
        let weight = saturate(spread_px - reach_px + 0.5) * 2.0 / f32(tap + 2);
        mean = mix(mean, weighted(textureLoad(colours, pixel, 0).rgb), weight);
    }
    return vec4f(mean.rgb / mean.a, own.a);
}
