// Tone maps the history into the camera's target.

#import farhills::bindings::bilinear_clamp
#import farhills::camera::{FullscreenVertex, fullscreen_corner}
#import farhills::screen::history
#import farhills::tone_mapping::tone_map

@vertex
fn present_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    return fullscreen_corner(index, 0.0);
}

@fragment
fn present_fragment(in: FullscreenVertex) -> @location(0) vec4f {
    return vec4f(tone_map(textureSampleLevel(history, bilinear_clamp, in.uv, 0.0).rgb, in.clip.xy), 1.0);
}
