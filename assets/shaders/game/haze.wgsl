// Lays the land's aerial perspective over a game's opaque meshes. One draw multiplies them by the transmittance, and
// the next adds the scattered light.
//
// The target may be tone mapped already. Then the two are chosen to be exact for black, and for a mesh that is as
// bright as sunlit land.

#import farhills::atmosphere::{AerialPerspective, aerial_perspective}
#import farhills::bevy_view::camera_colour
#import farhills::bindings::scene
#import farhills::camera::{FullscreenVertex, fullscreen_corner}
#import farhills::game_meshes::mesh_samples
#import farhills::math::luminance
#import farhills::tone_mapping::tone_map

// Of that land.
const REFERENCE_ALBEDO = 0.25;

struct HazeFragment {
    @location(0) colour: vec4f,
#ifdef MULTISAMPLED
    @builtin(sample_mask) mask: u32,
#endif
}

struct Haze {
    air: AerialPerspective,
    mask: u32,
}

fn haze_at(pixel: vec2f) -> Haze {
    let mesh = mesh_samples(pixel);
    if mesh.mask == 0u {
        discard;
    }
    return Haze(aerial_perspective(mesh.local), mesh.mask);
}

fn haze_fragment(colour: vec3f, haze: Haze) -> HazeFragment {
#ifdef MULTISAMPLED
    return HazeFragment(vec4f(colour, 1.0), haze.mask);
#else
    return HazeFragment(vec4f(colour, 1.0));
#endif
}

@vertex
fn haze_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    return fullscreen_corner(index, 1.0);
}

@fragment
fn transmittance_fragment(in: FullscreenVertex) -> HazeFragment {
    let haze = haze_at(in.clip.xy);
    let reference = vec3f(REFERENCE_ALBEDO * luminance(scene.sunlit_ground + scene.ambient));
    let gain = camera_colour(reference * haze.air.transmittance + haze.air.inscattered) - camera_colour(haze.air.inscattered);
    return haze_fragment(saturate(gain / max(camera_colour(reference), vec3f(1e-6))), haze);
}

@fragment
fn inscattering_fragment(in: FullscreenVertex) -> HazeFragment {
    let haze = haze_at(in.clip.xy);
    return haze_fragment(tone_map(haze.air.inscattered, in.clip.xy), haze);
}
