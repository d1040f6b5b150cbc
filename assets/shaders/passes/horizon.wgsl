// Bakes a chunk's horizon map, for shadows at any distance, and its ambient occlusion.
//
// From each vertex at height h₀, a march along a heading keeps the steepest slope
// max (h(d) - h₀) / d. Towards the light, that slope says at which elevations the vertex is in
// shadow. Ambient occlusion is the mean sine of the horizon's elevation over a few headings.

#import farhills::atlas::{LOADED, SLOT_TEXELS, find_in_atlas, ground_height, slot_corner}
#import farhills::bindings::{height_atlas, scene}
#import farhills::math::{PI, quad_corner, unit_on_map}
#import farhills::quality::QUALITY

// A march's next distance is `growth * distance + STEP_CELLS`.
const STEP_CELLS = 0.6;
// The cell that is read is 2⁻ⁿ of the distance.
const LOD_BIAS = 4.5;
// Coarser chunks differ a little from this one. They are lowered by this share of their cell, so
// that the difference casts no shadow.
const HEIGHT_BIAS_CELLS = 0.04;

const SHADOW_START_CELLS = 1.5;
// By quality.
const SHADOW_GROWTH = array(1.6, 1.25, 1.14)[QUALITY];
const SHADOW_RANGE_M = 24000.0;

// By quality.
const OCCLUSION_HEADINGS = array(3, 5, 6)[QUALITY];
// The share of a step between headings that keeps them off the grid's axes.
const OCCLUSION_HEADING_OFFSET = 0.3;
const OCCLUSION_START_CELLS = 2.0;
const OCCLUSION_GROWTH = 3.6;
// The march's range is the greater of these two.
const OCCLUSION_RANGE_M = 900.0;
const OCCLUSION_RANGE_CELLS = 12.0;

// `HorizonInstance` in src/engine/render/vertices.rs.
struct HorizonInstance {
    // The chunk's local north-west corner.
    @location(0) corner: vec2f,
    @location(1) lod: u32,
    @location(2) slot: u32,
}

struct SlotVertex {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat) corner: vec2f,
    @location(1) @interpolate(flat) lod: u32,
    @location(2) @interpolate(flat) slot: u32,
}

// A quad over the chunk's slot, so each fragment is one of its vertices.
@vertex
fn horizon_vertex(@builtin(vertex_index) index: u32, chunk: HorizonInstance) -> SlotVertex {
    let uv = (slot_corner(chunk.slot) + quad_corner(index) * f32(SLOT_TEXELS)) * scene.atlas_texel;
    return SlotVertex(vec4f(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0), chunk.corner, chunk.lod, chunk.slot);
}

struct Skyline {
    slope: f32,
    distance_m: f32,
}

fn march(start: vec3f, heading: vec2f, lod: i32, start_cells: f32, growth: f32, range_m: f32) -> Skyline {
    let cell_m = exp2(f32(lod));
    var steepest = Skyline(-1.0, cell_m);
    for (var along_m = start_cells * cell_m; along_m < range_m; along_m = along_m * growth + STEP_CELLS * cell_m) {
        let coarser_by = i32(max(log2(along_m / cell_m) - LOD_BIAS, 0.0));
        let found = find_in_atlas(start.xz + heading * along_m, lod + coarser_by, LOADED);
        let slope = (ground_height(found) - HEIGHT_BIAS_CELLS * exp2(f32(found.lod)) - start.y) / along_m;
        if slope > steepest.slope {
            steepest = Skyline(slope, along_m);
        }
    }
    return steepest;
}

// The fields of `Horizon` in library/shadows.wgsl, with the distance in cells.
@fragment
fn horizon_fragment(in: SlotVertex) -> @location(0) vec4f {
    let lod = i32(in.lod);
    let cell_m = exp2(f32(lod));
    let texel = floor(in.clip.xy);
    let xz = in.corner + (texel - slot_corner(in.slot)) * cell_m;
    let ground_and_water = textureLoad(height_atlas, vec2i(texel), 0);
    let start = vec3f(xz.x, max(ground_and_water.x, ground_and_water.y), xz.y);

    let sunward = march(start, unit_on_map(scene.light_direction.xz), lod, SHADOW_START_CELLS, SHADOW_GROWTH, SHADOW_RANGE_M);

    let range_m = max(OCCLUSION_RANGE_M, OCCLUSION_RANGE_CELLS * cell_m);
    let headings = f32(OCCLUSION_HEADINGS);
    var occlusion = 0.0;
    var concavity = 0.0;
    for (var index = 0; index < OCCLUSION_HEADINGS; index++) {
        let angle = (f32(index) + OCCLUSION_HEADING_OFFSET) * 2.0 * PI / headings;
        let slope = march(start, vec2f(cos(angle), sin(angle)), lod, OCCLUSION_START_CELLS, OCCLUSION_GROWTH, range_m).slope;
        let sine = slope * inverseSqrt(1.0 + slope * slope);
        occlusion += max(sine, 0.0);
        concavity += sine;
    }
    return vec4f(sunward.slope, cell_m / sunward.distance_m, 1.0 - occlusion / headings, -concavity / headings);
}
