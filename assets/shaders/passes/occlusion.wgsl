// Screen-space ambient occlusion: darkens the scene where its depth shows a crevice, as between leaves or under a stone.
//
// Taps come in opposite pairs, and each gives the sine of its elevation towards the eye. On a plane the two cancel, so
// no normal is needed.

#import farhills::bindings::view
#import farhills::camera::{FullscreenVertex, fullscreen_corner, near_m}
#import farhills::dither::stratified_noise
#import farhills::math::{GOLDEN_ANGLE_RAD, PI, fade_out}
#import farhills::screen::depths

// A share of the picture's height.
const OCCLUSION_REACH: f32 = 0.035;
const PAIRS = 5;
// A tap that is nearer by these many times the reach is something else, in front.
const IN_FRONT = vec2f(2.0, 5.0);
// Hides the facets of the ground.
const MIN_SINE = 0.1;
// The darkening for each unit of the mean sine.
const STRENGTH_STOPS = 2.4;
// Further off, the horizon maps have it, and it would darken the haze.
const FADE_M = vec2f(150.0, 700.0);

// At the end of its range, so that the depth test spares whatever lies beyond.
@vertex
fn occlusion_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    return fullscreen_corner(index, near_m() / FADE_M.y);
}

// Multiplies the scene.
@fragment
fn occlusion_fragment(in: FullscreenVertex) -> @location(0) vec4f {
    let here = vec2i(in.clip.xy);
    let room = min(here, vec2i(textureDimensions(depths)) - 1 - here);
    let depth = max(textureLoad(depths, here, 0), 1e-12);
    let reach_samples = OCCLUSION_REACH * view.picture_height_px * view.samples_per_px;
    let sample_rad = view.pixel_angle_rad / view.detail_per_sample;
    let noise = stratified_noise(in.clip.xy, 1.0);
    var sum = 0.0;
    for (var pair = 0; pair < PAIRS; pair++) {
        let share = (f32(pair) + fract(noise * 13.0)) / f32(PAIRS);
        let angle = f32(pair) * GOLDEN_ANGLE_RAD + noise * PI;
        let offset = clamp(vec2i(vec2f(cos(angle), sin(angle)) * mix(2.0, reach_samples, share * sqrt(share))), -room, room);
        // Depth is linear over a plane. These are shares of the distance.
        let rises = vec2f(textureLoad(depths, here + offset, 0), textureLoad(depths, here - offset, 0)) / depth - 1.0;
        let run = max(length(vec2f(offset)), 1.0) * sample_rad;
        let sines = rises * inverseSqrt(rises * rises + run * run);
        let is_near = fade_out(IN_FRONT, max(rises.x, rises.y) / (reach_samples * sample_rad));
        sum += max(0.5 * (sines.x + sines.y) - MIN_SINE, 0.0) * is_near;
    }
    return vec4f(exp2(-STRENGTH_STOPS * sum / f32(PAIRS) * fade_out(FADE_M, near_m() / depth)));
}
