// Temporal anti-aliasing with upsampling (Karis, 2014; Yang, Liu and Salvi, 2020).
//
// Each pixel of the history is a weighted mean of the samples that have fallen near it, and keeps their weight in its
// alpha. In each frame it follows its motion vector, is clipped to the spread of the new samples around it, and takes
// them in:
//
//     colour = (weight · history + Σ wᵢ sampleᵢ) / (weight + Σ wᵢ),  wᵢ = exp(-dᵢ² / 2σ²)
//
// Clipping removes ghosts, and also fine detail. So it is eased where nothing has changed.

#import farhills::bindings::{bilinear_clamp, nearest_clamp, view}
#import farhills::camera::{FullscreenVertex, fullscreen_corner}
#import farhills::math::PI
#import farhills::screen::{colours, compress, depths, history, motions}

// The values of `view.rest`.
const NO_HISTORY: u32 = 0u;
const CHANGING: u32 = 1u;
const RESTING: u32 = 2u;
const FROZEN: u32 = 3u;

// σ, in pixels of the history. It blurs about as much as a box of one pixel.
const FILTER_SIGMA_PX = 0.3;
// The most frames that the history stands for: in fast motion, in slow motion, and at rest.
const HISTORY_FRAMES = vec3f(4.0, 12.0, 32.0);
const FAST_MOTION_PX = 12.0;
// How far the history may lie from the samples' mean, in standard deviations, while changing and at rest.
const TOLERANCE_SIGMAS = vec2f(1.25, 3.0);
// What is added to that: always, at rest, and in a cloud, whose noise is too coarse to show in a few samples.
const TOLERANCE_MARGINS = vec3f(0.001, 0.05, 0.02);
// A pixel with less weight than this is filled up from between the samples.
const MIN_WEIGHT = 0.25;

@vertex
fn resolve_vertex(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    return fullscreen_corner(index, 0.0);
}

struct Neighbourhood {
    // Weighted colours, and their weights.
    sum: vec4f,
    mean: vec3f,
    deviation: vec3f,
    // The least and the greatest alpha of the scene: see `Fragment`.
    alphas: vec2f,
}

fn with_sample(so_far: Neighbourhood, texel: vec2i, weight: f32) -> Neighbourhood {
    let value = textureLoad(colours, texel, 0);
    let colour = compress(value.rgb);
    let alphas = vec2f(min(so_far.alphas.x, value.a), max(so_far.alphas.y, value.a));
    return Neighbourhood(so_far.sum + vec4f(colour, 1.0) * weight, so_far.mean + colour, so_far.deviation + colour * colour, alphas);
}

fn with_row(so_far: Neighbourhood, columns: vec3i, row: i32, weights: vec3f) -> Neighbourhood {
    let left = with_sample(so_far, vec2i(columns.x, row), weights.x);
    return with_sample(with_sample(left, vec2i(columns.y, row), weights.y), vec2i(columns.z, row), weights.z);
}

fn filter_weights(within: f32) -> vec3f {
    let sigmas = (vec3f(-0.5, 0.5, 1.5) - within) / (view.samples_per_history_px * FILTER_SIGMA_PX);
    return exp(-0.5 * sigmas * sigmas);
}

// The 3 x 3 samples around a place among them.
fn neighbourhood(at: vec2f, size: vec2f) -> Neighbourhood {
    let columns = clamp(i32(floor(at.x)) + vec3i(-1, 0, 1), vec3i(0), vec3i(i32(size.x) - 1));
    let rows = clamp(i32(floor(at.y)) + vec3i(-1, 0, 1), vec3i(0), vec3i(i32(size.y) - 1));
    let across = filter_weights(fract(at.x));
    let down = filter_weights(fract(at.y));
    var around = with_row(Neighbourhood(), columns, rows.x, across * down.x);
    around = with_row(around, columns, rows.y, across * down.y);
    around = with_row(around, columns, rows.z, across * down.z);
    around.mean /= 9.0;
    around.deviation = sqrt(max(around.deviation / 9.0 - around.mean * around.mean, vec3f(0.0)));
    return around;
}

// That of the nearest of the four samples around a place, so that an edge moves with what is in front.
fn front_motion(at: vec2f, size: vec2f) -> vec2f {
    let corner = floor(at + 0.5);
    let four = textureGather(depths, nearest_clamp, corner / size);
    let is_right = max(four.y, four.z) > max(four.x, four.w);
    let is_below = select(four.x > four.w, four.y > four.z, is_right);
    let texel = clamp(corner - 1.0 + vec2f(f32(is_right), f32(is_below)), vec2f(0.0), size - 1.0);
    return textureLoad(motions, vec2i(texel), 0).xy;
}

fn history_at(uv: vec2f) -> vec4f {
    return textureSampleLevel(history, bilinear_clamp, uv, 0.0);
}

// A Catmull-Rom filter without its corners, in five bilinear taps. A bilinear one would blur more with each frame.
fn sharp_history_at(uv: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(history));
    let centre = floor(uv * size - 0.5) + 0.5;
    let t = uv * size - centre;
    let before = t * (t * (1.0 - 0.5 * t) - 0.5);
    let after = t * t * (0.5 * t - 0.5);
    let inner = 1.0 - before - after;
    let middle = (centre + t * (0.5 + t * (2.0 - 1.5 * t)) / inner) / size;
    let outer = vec4f(centre - 1.0, centre + 2.0) / size.xyxy;
    let weights = vec4f(before, after) * inner.yxyx;
    let sum = history_at(middle) * inner.x * inner.y
        + history_at(vec2f(outer.x, middle.y)) * weights.x + history_at(vec2f(middle.x, outer.y)) * weights.y
        + history_at(vec2f(outer.z, middle.y)) * weights.z + history_at(vec2f(middle.x, outer.w)) * weights.w;
    return sum / (inner.x * inner.y + dot(weights, vec4f(1.0)));
}

@fragment
fn resolve_fragment(in: FullscreenVertex) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(colours));
    let at = in.uv * size + view.jitter;
    let around = neighbourhood(at, size);
    let motion = front_motion(at, size);
    let last_uv = in.uv - motion;
    let last = max(sharp_history_at(last_uv), vec4f(0.0));

    let is_frozen = f32(view.rest == FROZEN);
    let at_rest = max(is_frozen, f32(view.rest == RESTING) * (1.0 - saturate(around.alphas.y)));
    let margin = dot(TOLERANCE_MARGINS, vec3f(1.0, at_rest, saturate(-4.0 * around.alphas.x))) + is_frozen;
    let tolerance = around.deviation * mix(TOLERANCE_SIGMAS.x, TOLERANCE_SIGMAS.y, at_rest) + margin;
    let tolerances_off = abs(last.rgb - around.mean) / tolerance;
    let kept = 1.0 / max(max(tolerances_off.r, tolerances_off.g), max(tolerances_off.b, 1.0));

    let speed = saturate(length(motion * size) / (view.samples_per_history_px * FAST_MOTION_PX));
    let frames = mix(mix(HISTORY_FRAMES.y, HISTORY_FRAMES.x, speed), HISTORY_FRAMES.z, at_rest);
    // With fewer samples than pixels, more frames are needed for as many.
    let frame_weight = 2.0 * PI * FILTER_SIGMA_PX * FILTER_SIGMA_PX * view.samples_per_history_px;
    let is_known = view.rest != NO_HISTORY && all(last_uv == saturate(last_uv));
    let weight = min(last.a, frames * frame_weight) * kept * f32(is_known);
    let sum = around.sum + vec4f(mix(around.mean, last.rgb, kept), 1.0) * weight;

    let between = compress(textureSampleLevel(colours, bilinear_clamp, at / size, 0.0).rgb);
    let lack = max(MIN_WEIGHT - sum.a, 0.0);
    return vec4f((sum.rgb + between * lack) / (sum.a + lack), sum.a);
}
