//! Unity's terrains.

use super::instructions::{Figures, rounded};
use crate::export::{layer::Layer, plan::Plan, request::Request};

/// The editor clamps a terrain's size to these.
const WIDTH_M: [f64; 2] = [1.0, 100_000.0];
const MAX_HEIGHT_M: f64 = 10_000.0;
/// The least and the greatest side of a control texture.
const SPLAT_SIDES: [u32; 2] = [16, 4096];

/// A power of two.
pub(super) fn splat_side(request: &Request) -> u32 {
    let wanted = request.picture_side().unwrap_or(request.size[0] - 1);
    wanted.clamp(SPLAT_SIDES[0], SPLAT_SIDES[1]).next_power_of_two()
}

pub(super) fn warnings(plan: &Plan) -> Vec<String> {
    let (side_m, splat_side, mut warnings) =
        (plan.request.tile_side_m(), splat_side(&plan.request), Vec::new());
    let [least_m, most_m] = WIDTH_M;
    if !(least_m..=most_m).contains(&side_m) {
        warnings.push(format!(
            "a Unity terrain is from {least_m} to {most_m} m wide, and this one is {}; change the cell or the size",
            rounded(side_m)
        ));
    }
    if plan.request.picture_side().is_some_and(|side| side != splat_side) {
        warnings.push(format!(
            "the splat map is {splat_side} pixels a side: Unity needs a power of two from {} to {}",
            SPLAT_SIDES[0], SPLAT_SIDES[1]
        ));
    }
    warnings
}

pub(super) fn range_warning([low, high]: [f64; 2]) -> Option<String> {
    (high - low > MAX_HEIGHT_M).then(|| {
        format!(
            "a Unity terrain is at most {MAX_HEIGHT_M} m high, and these heights span {}; narrow --range, or lower shape.height",
            rounded(high - low)
        )
    })
}

pub(super) fn steps(figures: &Figures) -> String {
    let Figures { width, extent: [side, _], lowest, span, sea, suffix, .. } = figures;
    let splat = splat_side(&figures.plan.request);
    let tiles = figures.if_tiled(format!(
        "Make one terrain for each tile. For tile _xC_yR, add C * {side} to every X and -R * {side} to every Z.\n"
    ));
    let plants = figures.if_has(Layer::Plants, format!(
        "7. A plant's Position is (x, y, {side} - z), its Rotation Y is 180 + turn_deg and its Scale is height_m.\n"
    ));
    format!(
        "1. Create GameObject > 3D Object > Terrain. In its Terrain Settings, press Import Raw and choose
   height{suffix}.raw.
2. The file has the south row first, so +Z is north. Type:
     Depth             Bit 16
     Resolution        {width}
     Byte Order        Windows (little-endian)
     Flip Vertically   off
     Terrain Size X    {side}
     Terrain Size Y    {span}
     Terrain Size Z    {side}
3. Set the terrain's Position Y to {lowest}. The sea then lies at Y = {sea}.
4. colour{suffix}.png works as one terrain layer of Size {side}.
5. Or add four terrain layers, in the order grass, rock, sand, snow. Import splat{suffix}.png with sRGB off,
   Alpha Is Transparency off, no Compression and a Max Size of at least {splat}. Install the Terrain Tools
   package, select the terrain, and open Window > Terrain > Terrain Toolbox > Terrain Utilities. Under
   Terrain Splatmaps, add the picture and press Apply to Terrain.
6. Install the glTFast package (com.unity.cloud.gltfast), which reads .glb files. Give water{suffix}.glb, and any
   roads, the Position (0, 0, {side}) and the Rotation (0, 180, 0).
{plants}{tiles}"
    )
}
