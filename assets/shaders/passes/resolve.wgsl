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
#import farhills::camera::fullscreen_corner
#import farhills::math::PI
#import farhills::screen::{colours, depths, dimming, history, motions}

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
// What is added to that: always; at rest; in a cloud, whose noise is too coarse to show in a few samples; and frozen.
const TOLERANCE_MARGINS = vec4f(0.001, 0.06, 0.05, 1e4);
// Multiplies a cloud's opacity for that.
const CLOUD_GAIN = 4.0;
const MAX_HALF_FLOAT = 65504.0;
// A pixel with less weight than this is filled up from between the samples.
const MIN_WEIGHT = 0.25;

// What is the same for every pixel is worked out here, since a GPU would otherwise do so for each.
struct ResolveVertex {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    // The exponent of 2 for a sample's weight, over its distance squared (x); the weight of one frame (y), which is 0
    // without a history; and 1 over the fast motion in samples (z).
    @location(1) @interpolate(flat) rates: vec3f,
    // The margin of the tolerance (x), and 1 if the view is frozen (y) and if it is at least resting (z).
    @location(2) @interpolate(flat) rest: vec3f,
}

@vertex
fn resolve_vertex(@builtin(vertex_index) index: u32) -> ResolveVertex {
    let corner = fullscreen_corner(index, 0.0);
    let sigma = view.samples_per_history_px * FILTER_SIGMA_PX;
    // With fewer samples than pixels, more frames are needed for as many.
    let frame_weight = 2.0 * PI * FILTER_SIGMA_PX * sigma * f32(view.rest != NO_HISTORY);
    let rates = vec3f(-0.5 / (log(2.0) * sigma * sigma), frame_weight, 1.0 / (view.samples_per_history_px * FAST_MOTION_PX));
    let is_frozen = f32(view.rest == FROZEN);
    let rest = vec3f(TOLERANCE_MARGINS.x + TOLERANCE_MARGINS.w * is_frozen, is_frozen, f32(view.rest >= RESTING));
    return ResolveVertex(corner.clip, corner.uv, rates, rest);
}

// Sums over samples.
struct Neighbourhood {
    // Of the colours times their dimmed weights, and of those weights.
    weighted: vec4f,
    plain: vec3f,
    squares: vec3f,
}

fn with_row(so_far: Neighbourhood, left: vec3f, middle: vec3f, right: vec3f, weights: vec3f) -> Neighbourhood {
    let dimmed = weights * vec3f(dimming(left), dimming(middle), dimming(right));
    return Neighbourhood(
        so_far.weighted + vec4f(left, 1.0) * dimmed.x + vec4f(middle, 1.0) * dimmed.y + vec4f(right, 1.0) * dimmed.z,
        so_far.plain + left + middle + right,
        so_far.squares + left * left + middle * middle + right * right,
    );
}

fn sample_at(u: f32, v: f32) -> vec3f {
    return textureSampleLevel(colours, nearest_clamp, vec2f(u, v), 0.0).rgb;
}

// The 3 x 3 samples at these coordinates, with a weight for each column and for each row.
fn neighbourhood(u: vec3f, v: vec3f, across: vec3f, down: vec3f) -> Neighbourhood {
    var around = with_row(Neighbourhood(), sample_at(u.x, v.x), sample_at(u.y, v.x), sample_at(u.z, v.x), across * down.x);
    around = with_row(around, sample_at(u.x, v.y), sample_at(u.y, v.y), sample_at(u.z, v.y), across * down.y);
    return with_row(around, sample_at(u.x, v.z), sample_at(u.y, v.z), sample_at(u.z, v.z), across * down.z);
}

// The centres of three samples in a row, from the corner of the middle one.
const CENTRES = vec3f(-0.5, 0.5, 1.5);

fn filter_weights(within: f32, rate: f32) -> vec3f {
    let off = CENTRES - within;
    return exp2(rate * off * off);
}

// That of the nearest of the four samples around a place, so that an edge moves with what is in front.
fn front_motion(at: vec2f, size: vec2f) -> vec2f {
    let corner = floor(at + 0.5);
    let four = textureGather(depths, nearest_clamp, corner / size);
    let is_right = max(four.y, four.z) > max(four.x, four.w);
    let is_below = select(four.x > four.w, four.y > four.z, is_right);
    let centre = corner + select(vec2f(-0.5), vec2f(0.5), vec2(is_right, is_below));
    return textureSampleLevel(motions, nearest_clamp, centre / size, 0.0).xy;
}

fn history_at(u: f32, v: f32) -> vec3f {
    return textureSampleLevel(history, bilinear_clamp, vec2f(u, v), 0.0).rgb;
}

// Of Keys' cubic. At 0.5 it is Catmull-Rom's, which still blurs over a dozen frames.
const SHARPNESS = 0.65;

// A bicubic filter without its corners, in five bilinear taps. A bilinear one would blur more with each frame.
fn sharp_history_at(uv: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(history));
    let centre = floor(uv * size - 0.5) + 0.5;
    let t = uv * size - centre;
    let before = SHARPNESS * t * (t * (2.0 - t) - 1.0);
    let after = SHARPNESS * t * t * (t - 1.0);
    let inner = 1.0 - before - after;
    let middle = (centre + t * (SHARPNESS + t * (3.0 - 2.0 * SHARPNESS - (2.0 - SHARPNESS) * t)) / inner) / size;
    let outer = vec4f(centre - 1.0, centre + 2.0) / size.xyxy;
    let weights = vec4f(before, after) * inner.yxyx;
    let nearest = textureSampleLevel(history, bilinear_clamp, middle, 0.0);
    let sum = nearest.rgb * inner.x * inner.y
        + history_at(outer.x, middle.y) * weights.x + history_at(middle.x, outer.y) * weights.y
        + history_at(outer.z, middle.y) * weights.z + history_at(middle.x, outer.w) * weights.w;
    return vec4f(max(sum / (inner.x * inner.y + dot(weights, vec4f(1.0))), vec3f(0.0)), nearest.a);
}

@fragment
fn resolve_fragment(in: ResolveVertex) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(colours));
    let at = in.uv * size + view.jitter;
    let across = filter_weights(fract(at.x), in.rates.x);
    let down = filter_weights(fract(at.y), in.rates.x);
    let around = neighbourhood((floor(at.x) + CENTRES) / size.x, (floor(at.y) + CENTRES) / size.y, across, down);
    let mean = around.plain / 9.0;
    let deviation = sqrt(max(around.squares / 9.0 - mean * mean, vec3f(0.0)));
    // Its alpha tells water and clouds from the rest: see `Fragment`.
    let between = textureSampleLevel(colours, bilinear_clamp, at / size, 0.0);

    let motion = front_motion(at, size);
    let last_uv = in.uv - motion;
    let last = sharp_history_at(last_uv);
    let at_rest = select(in.rest.y, in.rest.z, between.a <= 0.0);
    let margin = in.rest.x + dot(TOLERANCE_MARGINS.yz, vec2f(at_rest, saturate(-CLOUD_GAIN * between.a)));
    let tolerances_off = abs(last.rgb - mean) / (deviation * mix(TOLERANCE_SIGMAS.x, TOLERANCE_SIGMAS.y, at_rest) + margin);
    let kept = 1.0 / max(max(tolerances_off.r, tolerances_off.g), max(tolerances_off.b, 1.0));
    let clipped = mix(mean, last.rgb, kept);

    let speed = saturate(dot(abs(motion), size) * in.rates.z);
    let frames = mix(mix(HISTORY_FRAMES.y, HISTORY_FRAMES.x, speed), HISTORY_FRAMES.z, at_rest);
    let last_weight = select(0.0, min(last.a, frames * in.rates.y) * kept, all(last_uv == saturate(last_uv)));
    let weight = last_weight + dot(across, vec3f(1.0)) * dot(down, vec3f(1.0));

    let sum = around.weighted + vec4f(clipped, 1.0) * last_weight * dimming(clipped)
        + vec4f(between.rgb, 1.0) * max(MIN_WEIGHT - weight, 0.0) * dimming(between.rgb);
    // GPUs turn a NaN into the bound here, so none is kept.
    return min(max(vec4f(sum.rgb / sum.a, weight), vec4f(0.0)), vec4f(MAX_HALF_FLOAT));
}
