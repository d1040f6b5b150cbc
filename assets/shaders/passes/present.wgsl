// Exposes the history by what passes/metering.wgsl has measured, and tone maps it into the camera's target.

#import farhills::bindings::{bilinear_clamp, view}
#import farhills::camera::fullscreen_corner
#import farhills::screen::{bloom, history, surround}
#import farhills::tone_mapping::{level_of, tone_map}

// Surroundings outside this range of exposed levels are taken back towards it by this share, as in dodging and burning.
const UNTOUCHED_LEVELS = vec2f(-3.9, -0.2);
const LOCAL_CORRECTION = 0.45;
// Gives back the contrast that this takes, to the detail within a surface.
const LOCAL_CONTRAST = 0.24;

struct PresentVertex {
    @builtin(position) clip: vec4f,
    // In the history (xy), and in the picture that was metered (zw).
    @location(0) uv: vec4f,
    // The local correction and contrast that the view has.
    @location(1) @interpolate(flat) strengths: vec2f,
}

@vertex
fn present_vertex(@builtin(vertex_index) index: u32) -> PresentVertex {
    let corner = fullscreen_corner(index, 0.0);
    let strengths = vec2f(LOCAL_CORRECTION * view.adaptation_strength, LOCAL_CONTRAST) * view.surround_strength;
    return PresentVertex(corner.clip, vec4f(corner.uv, view.metered_area.xy + corner.uv * view.metered_area.zw), strengths);
}

fn exposed(radiance: vec3f, in: PresentVertex) -> vec3f {
    let guide = textureSampleLevel(surround, bilinear_clamp, in.uv.zw, 0.0);
    let own = level_of(radiance);
    let against_around = guide.x * own - guide.y;
    let around = own - against_around + guide.w;
    let local_stops = dot(in.strengths, vec2f(clamp(around, UNTOUCHED_LEVELS.x, UNTOUCHED_LEVELS.y) - around, against_around));
    return radiance * exp2(guide.z + local_stops) + textureSampleLevel(bloom, bilinear_clamp, in.uv.zw, 0.0).rgb;
}

@fragment
fn present_fragment(in: PresentVertex) -> @location(0) vec4f {
    var colour = textureSampleLevel(history, bilinear_clamp, in.uv.xy, 0.0).rgb;
#ifdef TONE_MAP
    colour = tone_map(exposed(colour, in), in.clip.xy);
#endif
    return vec4f(colour, 1.0);
}
