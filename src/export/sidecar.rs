//! The `.json` beside each export that says what its numbers mean.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{
    atomic::folder_of,
    format::Format,
    layer::Layer,
    output::Output,
    plan::{Plan, Tile},
};
use crate::ecology::Biome;
use crate::terrain::{Grid, current::MAX_FLOW_M_PER_S};

/// `land.png` has `land.png.json`.
pub(crate) fn path_for(export: &Path) -> PathBuf {
    // `.` and `..` have no name to add to.
    let Some(name) = export.file_name() else { return export.join("export.json") };
    let mut name = name.to_owned();
    name.push(".json");
    export.with_file_name(name)
}

/// The sidecar of one file. `range` is what its lowest and highest codes mean.
pub(super) fn of_file(plan: &Plan, tile: &Tile, output: &Output, range: [f64; 2]) -> Vec<u8> {
    let grid = if output.format.is_raster() { plan.pixels(tile, output) } else { tile.area };
    describe(plan, &output.path, output, &grid, tile.number, range)
}

/// The sidecar of a bundle, or of a set of tiles.
pub(super) fn of_set(plan: &Plan, range: [f64; 2]) -> Vec<u8> {
    describe(plan, &plan.request.path, &plan.outputs[0], &plan.region, None, range)
}

/// `described` is the file or folder that the sidecar lies beside.
/// `tile` is absent in the sidecar of a whole set of tiles, whose `grid` then spans them all.
fn describe(
    plan: &Plan,
    described: &Path,
    output: &Output,
    grid: &Grid,
    tile: Option<[u32; 2]>,
    range: [f64; 2],
) -> Vec<u8> {
    let world = plan.terrain.world();
    let world_toml = world.relative_to(folder_of(&path_for(described))).to_toml();
    let mut sidecar = json!({
        "generator": "Farhills",
        "layer": output.layer.name(),
        "unit": output.layer.unit(),
        "format": output.format.extension(),
        "width": grid.width(),
        "height": grid.height(),
        "cell_m": grid.cell(),
        "origin": grid.origin(),
        "min_m": range[0],
        "max_m": range[1],
        "sea_level_m": world.sea_level_m(),
        "world": toml::from_str::<Value>(&world_toml).unwrap_or_default(),
        "world_toml": world_toml,
    });
    if output.format.is_raster() {
        sidecar["first_row"] = json!(if output.format == Format::UnityRaw { "south" } else { "north" });
    }
    if let Some(error) = plan.request.simplify_m.filter(|_| !output.format.is_raster()) {
        sidecar["simplify_m"] = json!(error);
    }
    if let Some(side) = plan.request.texture_side.filter(|_| output.format.is_mesh()) {
        sidecar["texture_size"] = json!(side);
    }
    if plan.request.print.is_asked() {
        let scale = plan.request.print.scale(plan.request.tile_side_m());
        sidecar["print"] = json!({"across_mm_per_m": scale.across_mm_per_m, "up_mm_per_m": scale.up_mm_per_m, "base_mm": scale.base_mm});
    }
    if let Some(tiles) = plan.request.tiles {
        sidecar["tiles"] = json!(tiles);
        sidecar["tile_size"] = json!(plan.request.size);
    }
    if let Some(tile) = tile {
        sidecar["tile"] = json!(tile);
    }
    match output.layer {
        Layer::Control => sidecar["textures"] = json!(Layer::WEIGHTS.map(Layer::name)),
        Layer::WaterFlow => sidecar["max_speed_m_per_s"] = json!(MAX_FLOW_M_PER_S),
        Layer::Splat => sidecar["channels"] = json!(Layer::WEIGHTS.map(Layer::name)),
        Layer::Biome => {
            let entry = |&biome: &Biome| json!({"code": biome as u8, "name": biome.name(), "colour": biome.colour(&world.palette).to_string()});
            sidecar["legend"] = Biome::ALL.iter().map(entry).collect();
        }
        _ => {}
    }
    format!("{sidecar:#}\n").into_bytes()
}
