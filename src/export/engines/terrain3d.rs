//! The Terrain3D add-on for Godot, which keeps land in square regions around zero.

use super::instructions::{Figures, rounded};
use crate::export::plan::Plan;

/// It has this many regions on each side of zero, and rounds positions to whole regions.
const REGIONS: i64 = 16;
/// The least, the greatest and the usual side of a region, in samples.
const REGION_SIDES: [i64; 2] = [64, 2048];
const USUAL_REGION_SIDE: i64 = 256;
/// Its importer clamps a position to this many samples from zero.
const MAX_POSITION: i64 = 8192;
const VERTEX_SPACING_M: [f64; 2] = [0.25, 100.0];

/// Where the tiles go. Lengths are in samples.
struct Layout {
    region_side: i64,
    /// The first tile's position. It is zero unless the last one would then be out of the importer's reach.
    start: [i64; 2],
    /// Whether the importer reaches every tile.
    is_in_reach: bool,
}

impl Layout {
    fn new(plan: &Plan) -> Self {
        let (size, whole) =
            (plan.request.size.map(i64::from), plan.request.region_size().map(|side| side as i64));
        let wanted = [0, 1].map(|axis| (MAX_POSITION - (whole[axis] - size[axis])).min(0));
        let start = wanted.map(|start| start.max(-MAX_POSITION));
        let farthest = (0..2).map(|axis| (start[axis] + whole[axis]).max(-start[axis])).fold(0, i64::max);
        let needed = (farthest as u64).div_ceil(REGIONS as u64).next_power_of_two() as i64;
        let usual = USUAL_REGION_SIDE.min(size[0].min(size[1]));
        Self {
            region_side: needed.max(usual).clamp(REGION_SIDES[0], REGION_SIDES[1]),
            start,
            is_in_reach: start == wanted,
        }
    }
}

fn vertex_spacing_m(cell_m: f64) -> f64 {
    cell_m.clamp(VERTEX_SPACING_M[0], VERTEX_SPACING_M[1])
}

pub(super) fn warnings(plan: &Plan) -> Vec<String> {
    let (Layout { region_side, is_in_reach, .. }, request) = (Layout::new(plan), &plan.request);
    let (most, mut warnings) = (REGIONS * REGION_SIDES[1], Vec::new());
    if request.region_size().iter().any(|&side| side > most as u64) {
        warnings.push(format!(
            "one Terrain3D node holds {most} samples east and south of zero, and these tiles have more"
        ));
    }
    if !is_in_reach {
        warnings.push(format!(
            "Terrain3D's importer places a tile at most {MAX_POSITION} samples from zero, so it cannot reach all of these; use fewer tiles"
        ));
    } else if request.size.iter().any(|&side| i64::from(side) < region_side) {
        warnings.push(match request.tiles {
            Some(_) => format!("Terrain3D places tiles by whole regions; for this area use tiles of at least {region_side} a side"),
            None => format!("Terrain3D fills whole regions, and pads the rest with flat ground; use a size of at least {region_side}"),
        });
    }
    if vertex_spacing_m(request.cell_m) != request.cell_m {
        let [least, most] = VERTEX_SPACING_M;
        warnings.push(format!(
            "Terrain3D's vertex spacing is from {least} to {most} m, not {}, so the steps for it give a scale model",
            request.cell_m
        ));
    }
    warnings
}

pub(super) fn steps(figures: &Figures) -> String {
    let Figures { width, height, cell, suffix, .. } = figures;
    let Layout { region_side, start: [x, z], is_in_reach } = Layout::new(figures.plan);
    let spacing = vertex_spacing_m(*cell);
    let (scale, [corner_x, corner_z]) =
        (spacing / cell, [x, z].map(|samples| rounded(samples as f64 * spacing)));
    let (sea, [east, south]) =
        (rounded(figures.sea * scale), figures.extent.map(|metres| rounded(metres * scale)));
    let reach = if is_in_reach {
        String::new()
    } else {
        format!("   Tiles past {MAX_POSITION} need another Terrain3D node, in another scene.\n")
    };
    let tiles = figures.if_tiled(format!(
        "6. Import the tiles one after another. For each column add {width} to the position's x, and for each row
   {height} to its y. The meshes of tile _xC_yR move by C * {east} in X and R * {south} in Z.\n{reach}"
    ));
    format!(
        "WITH THE TERRAIN3D ADD-ON

1. Open addons/terrain_3d/tools/importer.tscn and select Importer.
2. The heights are real metres in an RGB float image. Type:
     Region Size         {region_side}
     Height File Name    height{suffix}.exr
     Control File Name   control{suffix}.exr
     Color File Name     colour{suffix}.png
     Import Position     {x}, {z}
     Import Scale        {scale}
     Height Offset       0
3. Press Run Import, then name an empty Destination Directory and press Save to Disk.
4. Give your Terrain3D node that Data Directory, and set Vertex Spacing to {spacing}. X is east, Z is south, and
   the sea lies at Y = {sea}. The control map holds the holes, and paints textures 0 to 3: grass, rock, sand
   and snow. The colour map multiplies them, so leave it out for textures that have colours of their own.
5. The water, roads and plants fit it at the Position ({corner_x}, 0, {corner_z}) and a Scale of {scale}. To use the
   scene's, clear Terrain File on its Land node.
{tiles}"
    )
}
