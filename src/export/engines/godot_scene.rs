//! A Godot scene that needs no add-on. Its script reads the meshes and the plants as they are, so the editor,
//! a running game and an exported one all take the same way.

use std::path::PathBuf;

use super::instructions::{Figures, rounded};
use super::{Engine, stage::Stage};
use crate::export::plan::{Plan, Tile};
use crate::export::{format::Format, layer::Layer, output::Output};

/// In samples, for each tile. A larger mesh takes gigabytes.
pub(super) const MAX_SIDE: u32 = 2048;
const SCRIPTS: [(&str, &str); 6] = [
    ("common.gdshaderinc", include_str!("../../../assets/export/common.gdshaderinc")),
    ("ground.gdshader", include_str!("../../../assets/export/ground.gdshader")),
    ("land.gd", include_str!("../../../assets/export/land.gd")),
    ("plants.gd", include_str!("../../../assets/export/plants.gd")),
    ("plants.gdshader", include_str!("../../../assets/export/plants.gdshader")),
    ("water.gdshader", include_str!("../../../assets/export/water.gdshader")),
];
/// Tells the editor to leave a file as it is, and to put it in exported games. It would take a CSV for translations.
const KEEP_FILE: &[u8] = b"[remap]\n\nimporter=\"keep\"\n";

pub(super) fn warnings(plan: &Plan) -> Vec<String> {
    let warning = || {
        format!(
            "above a size of {MAX_SIDE} the Godot scene has no ground, which then needs Terrain3D; tiles can cover more"
        )
    };
    (!Engine::Godot.has_land_mesh(plan.request.size)).then(warning).into_iter().collect()
}

/// The `.import` file of an output that the scene reads.
pub(in crate::export) fn import_file(plan: &Plan, output: &Output) -> Option<(PathBuf, &'static [u8])> {
    let is_read =
        plan.request.engine == Some(Engine::Godot) && matches!(output.format, Format::Glb | Format::Csv);
    is_read.then(|| (output.path.with_added_extension("import"), KEEP_FILE))
}

/// `models` are those of the plants.
pub(super) fn files(plan: &Plan, models: &[(PathBuf, Vec<u8>)]) -> Vec<(PathBuf, Vec<u8>)> {
    let kept = models.iter().map(|(name, _)| (name.with_added_extension("import"), KEEP_FILE.to_vec()));
    let scripts = SCRIPTS.into_iter().map(|(name, text)| (name.into(), text.into()));
    kept.chain(scripts).chain([("terrain.tscn".into(), scene(plan).into_bytes())]).collect()
}

/// It holds no text from the user.
fn scene(plan: &Plan) -> String {
    let Stage { eye, view, far_m, sun_deg: [bearing, elevation] } = Stage::new(plan);
    let [x, y, z, far] = [eye.x, eye.y, eye.z, far_m].map(rounded);
    let [pitch, yaw, roll, fov, sun_pitch, sun_yaw] =
        [view.pitch, -view.yaw, -view.roll, view.fov, (-elevation).into(), (180.0 - bearing).into()]
            .map(rounded);
    let tiles: String = plan.all_tiles().map(|tile| land(plan, &tile)).collect();
    format!(
        r#"[gd_scene format=3]

[ext_resource type="Script" path="land.gd" id="land"]

[sub_resource type="ProceduralSkyMaterial" id="sky_colours"]
sky_top_color = Color(0.3, 0.46, 0.72, 1)
sky_horizon_color = Color(0.68, 0.75, 0.84, 1)
ground_bottom_color = Color(0.55, 0.62, 0.7, 1)
ground_horizon_color = Color(0.68, 0.75, 0.84, 1)

[sub_resource type="Sky" id="sky"]
sky_material = SubResource("sky_colours")

[sub_resource type="Environment" id="environment"]
background_mode = 2
sky = SubResource("sky")
ambient_light_source = 3
ambient_light_color = Color(0.8, 0.76, 0.68, 1)
ambient_light_sky_contribution = 0.5
tonemap_mode = 2
tonemap_white = 4.0
fog_enabled = true
fog_light_color = Color(0.56, 0.66, 0.8, 1)
fog_density = 0.00004
fog_sky_affect = 0.0

[node name="Farhills" type="Node3D"]

[node name="Sky" type="WorldEnvironment" parent="."]
environment = SubResource("environment")

[node name="Sun" type="DirectionalLight3D" parent="."]
rotation_degrees = Vector3({sun_pitch}, {sun_yaw}, 0)
light_color = Color(1, 0.95, 0.86, 1)
light_energy = 1.0
shadow_enabled = true
directional_shadow_max_distance = 2000.0

[node name="Camera" type="Camera3D" parent="."]
position = Vector3({x}, {y}, {z})
rotation_degrees = Vector3({pitch}, {yaw}, {roll})
fov = {fov}
near = 1.0
far = {far}
{tiles}"#
    )
}

fn land(plan: &Plan, tile: &Tile) -> String {
    let name = tile.number.map_or("Land".into(), |[column, row]| format!("Land_x{column}_y{row}"));
    let [x, z] = (tile.area.bounds()[0] - plan.region.bounds()[0]).to_array().map(rounded);
    let [terrain, water, roads, plants] = [
        (Layer::Height, Format::Glb),
        (Layer::Water, Format::Glb),
        (Layer::Roads, Format::Glb),
        (Layer::Plants, Format::Csv),
    ]
    .map(|(layer, format)| tile.file_name(layer, format).unwrap_or_default());
    let is_grid = tile.outputs.iter().any(|output| output.is_land_mesh() && plan.is_plain_grid(output));
    let cell_m = if is_grid { tile.area.cell() } else { 0.0 };
    let clarity_m = plan.terrain.world().sky.water_clarity;
    format!(
        r#"
[node name="{name}" type="StaticBody3D" parent="."]
position = Vector3({x}, 0, {z})
script = ExtResource("land")
terrain_file = "{terrain}"
water_file = "{water}"
roads_file = "{roads}"
plants_file = "{plants}"
cell_m = {cell_m:?}
water_clarity_m = {clarity_m:?}
"#
    )
}

pub(super) fn steps(figures: &Figures) -> String {
    let ground = if Engine::Godot.has_land_mesh(figures.plan.request.size) {
        "the ground with its collider, "
    } else {
        ""
    };
    format!(
        "AS A SCENE, WITH NO ADD-ON

Copy this folder anywhere into a project of Godot 4.3 or later, and open terrain.tscn. It builds
{ground}flowing water, roads and plants. Its sky, sun and camera are yours to delete.
Leave the .import files with the files that they name: the scene reads those as they are.

"
    )
}
