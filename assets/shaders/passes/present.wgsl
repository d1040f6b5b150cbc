// Exposes the history by what passes/metering.wgsl has measured, and tone maps it into the camera's target.

#import farhills::bindings::{bilinear_clamp, scene, view}
#import farhills::camera::{FullscreenVertex, fullscreen_corner}
#import farhills::screen::{bloom, history, surround}
#import farhills::tone_mapping::{level_of, tone_map}

// The share of all light that the lens spreads.
const BLOOM = 0.03;
// Surroundings outside this range of exposed levels are taken back towards it by these shares, as in dodging and burning.
const UNTOUCHED_LEVELS = vec2f(-3.9, -0.2);
const LOCAL_CORRECTION = vec2f(0.5, 0.4);
// Gives back the contrast that this takes, to the detail within a surface.
const LOCAL_CONTRAST = 0.28;

@vertex
fn present_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    return fullscreen_corner(index, 0.0);
}

fn exposed(radiance: vec3f, uv: vec2f) -> vec3f {
    let metered = view.metered_area.xy + uv * view.metered_area.zw;
    let guide = textureSampleLevel(surround, bilinear_clamp, metered, 0.0);
    let own = level_of(radiance);
    let against_around = own - guide.x * own - guide.y;
    let around = own - against_around + guide.z - scene.compensation_stops;
    let outside = vec2f(max(UNTOUCHED_LEVELS.x - around, 0.0), min(UNTOUCHED_LEVELS.y - around, 0.0));
    let local_stops = (dot(outside, LOCAL_CORRECTION) * view.adaptation_strength + LOCAL_CONTRAST * against_around) * view.surround_strength;
    let glow = textureSampleLevel(bloom, bilinear_clamp, metered, 0.0).rgb;
    return mix(radiance * exp2(local_stops), glow, BLOOM * view.surround_strength) * exp2(guide.z);
}

@fragment
fn present_fragment(in: FullscreenVertex) -> @location(0) vec4f {
    var colour = textureSampleLevel(history, bilinear_clamp, in.uv, 0.0).rgb;
#ifdef TONE_MAP
    colour = tone_map(exposed(colour, in.uv), in.clip.xy);
#endif
    return vec4f(colour, 1.0);
}
