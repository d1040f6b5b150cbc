//! A script that builds the scene in Blender, and the figures that it reads.

use std::path::PathBuf;

use serde_json::json;

use super::instructions::{Figures, rounded};
use super::stage::Stage;
use crate::export::plan::{Plan, Tile};
use crate::export::{format::Format, layer::Layer};

const SCRIPT: &str = include_str!("../../../assets/export/build_scene.py");

pub(super) fn files(plan: &Plan) -> [(PathBuf, Vec<u8>); 2] {
    let Stage { eye, view, far_m, sun_deg } = Stage::new(plan);
    let tile = |tile: Tile| {
        json!({
            "corner_m": (tile.area.bounds()[0] - plan.region.bounds()[0]).to_array().map(rounded),
            "terrain": tile.file_name(Layer::Height, Format::Glb),
            "heights": tile.file_name(Layer::Height, Format::Exr),
            "roads": tile.file_name(Layer::Roads, Format::Glb),
            "plants": tile.file_name(Layer::Plants, Format::Csv),
        })
    };
    let scene = json!({
        "tiles": plan.all_tiles().map(tile).collect::<Vec<_>>(),
        "cell_m": plan.request.cell_m,
        "water_clarity_m": plan.terrain.world().sky.water_clarity,
        "sun": {"bearing_deg": rounded(sun_deg[0].into()), "elevation_deg": rounded(sun_deg[1].into())},
        "camera": {
            "position_m": eye.to_array().map(rounded),
            "yaw_deg": rounded(view.yaw),
            "pitch_deg": rounded(view.pitch),
            "roll_deg": view.roll,
            "fov_deg": view.fov,
            "far_m": rounded(far_m),
        },
    });
    [("build_scene.py".into(), SCRIPT.into()), ("scene.json".into(), format!("{scene:#}\n").into_bytes())]
}

pub(super) fn steps(figures: &Figures) -> String {
    let Figures { width, height, extent: [east, south], sea, suffix, .. } = figures;
    let tiles = figures.if_tiled(format!("Move tile _xC_yR to X = C * {east} and Y = -R * {south}.\n"));
    let (cuts_x, cuts_y) = (width - 1, height - 1);
    // Far enough to see the whole land from a distance, and no less than Blender's default.
    let clip = (4.0 * east.max(*south)).ceil().max(1000.0);
    format!(
        "THE WHOLE SCENE

Run `blender --python build_scene.py`, or open that file in the Scripting workspace and press Run Script.
It adds the ground, water, roads and plants, a sky, a sun and a camera. The viewport shows a share of the
plants, and a render all of them.

BY HAND

As a mesh: File > Import > glTF 2.0, and choose terrain{suffix}.glb.
One unit is a metre, X is east, Y is north, and the north-west corner is at X = 0, Y = 0.

As a displacement:
1. Add a Grid with {cuts_x} X and {cuts_y} Y subdivisions. Give it the dimensions X = {east} and Y = {south},
   and apply the scale.
2. Add a Displace modifier with height{suffix}.exr as its texture. The heights are real metres. Type:
     Coordinates   UV
     Direction     Z
     Strength      1
     Midlevel      0
3. In the texture, set Color Space to Non-Color and Extension to Extend. Turn off
   Sampling > Interpolation and Colors > Clamp.
4. colour{suffix}.png is an sRGB base colour.

The sea lies at Z = {sea}. Raise the view's Clip End to {clip} to see all of the land.
{tiles}"
    )
}
