//! Which settings the Land and Look tabs show, and where.

use bevy_egui::egui::{Ui, vec2};

use super::{Desk, biomes, overlays, rows, widgets};
use crate::engine::Quality;
use crate::explorer::input::shortcut_text;
use crate::explorer::state::Action;
use crate::world::{self, IslandShape, OctaveStyle, TerraceMode, Weighting, World, WrapMode};

const BASICS: [&str; 8] = [
    "noise.scale",
    "noise.octaves",
    "noise.persistence",
    "noise.lacunarity",
    "shape.exponent",
    "water.level",
    "shape.height",
    "seed",
];

/// Every other table goes to the Land tab, so that a new one cannot be left out.
const NOT_LAND: [&str; 9] =
    ["", "view", "cutaway", "colour", "sky", "plants", "climate", "biomes", "palette"];

pub(super) fn land(ui: &mut Ui, desk: &mut Desk) {
    BASICS.into_iter().for_each(|key| rows::by_key(ui, desk, key));
    ui.add_space(4.0);
    let in_sections = world::settings().iter().filter(|setting| !BASICS.contains(&setting.key));
    let mut tables: Vec<_> = in_sections.map(|setting| setting.table_and_name().0).collect();
    tables.dedup();
    for table in tables.into_iter().filter(|table| !NOT_LAND.contains(table)) {
        section(ui, desk, table, false);
    }
}

pub(super) fn look(ui: &mut Ui, desk: &mut Desk) {
    let levels = [(Quality::Low, "Low"), (Quality::Medium, "Medium"), (Quality::High, "High")];
    let (label, picked) =
        widgets::row(ui, "Quality", |ui| widgets::segments(ui, vec2(186.0, 26.0), *desk.quality, &levels));
    label.on_hover_text("How much work goes into each frame. It is not part of the world.");
    if let Some(quality) = picked {
        *desk.quality = quality;
    }
    table_rows(ui, desk, "colour");
    rows::by_key(ui, desk, "view.fov");
    ui.add_space(4.0);
    section(ui, desk, "sky", true);
    for table in ["plants", "climate", "biomes", "palette"] {
        section(ui, desk, table, false);
    }
    widgets::fold(ui, "Legend", false, None, |ui| overlays::legend(ui, &desk.terrain.0.legend()));
}

fn section(ui: &mut Ui, desk: &mut Desk, table: &str, starts_open: bool) {
    let title = match table {
        "warp" => "Domain warp".into(),
        "island" => "Islands".into(),
        "wrap" => "Wrap-around".into(),
        "erosion" => "Erosion and rivers".into(),
        "sky" => "Sky, light and water".into(),
        "plants" => "Trees and rocks".into(),
        "palette" => "Biome colours".into(),
        _ => widgets::sentence_case(table),
    };
    widgets::fold(ui, &title, starts_open, is_on(table, &desk.document.world), |ui| {
        if table == "biomes" {
            biomes::diagram(ui, &desk.document.world);
        }
        table_rows(ui, desk, table);
        if table == "caves" {
            ui.add_enabled_ui(desk.document.world.caves.enabled, |ui| cave_tools(ui, desk));
        }
    });
}

fn cave_tools(ui: &mut Ui, desk: &mut Desk) {
    table_rows(ui, desk, "cutaway");
    if widgets::wide(ui, widgets::main_button(&format!("Find a cave ({})", shortcut_text(&Action::FindCave))))
        .clicked()
    {
        desk.act(Action::FindCave);
    }
}

fn table_rows(ui: &mut Ui, desk: &mut Desk, table: &str) {
    let settings = world::settings().iter().filter(|setting| setting.table_and_name().0 == table);
    for (index, setting) in settings.filter(|setting| !BASICS.contains(&setting.key)).enumerate() {
        // The first setting of an optional stage is its switch.
        let world = &desk.document.world;
        let matters = (index == 0 || is_on(table, world) != Some(false)) && has_effect(setting.key, world);
        ui.add_enabled_ui(matters, |ui| rows::show(ui, desk, setting));
    }
}

/// Absent for tables that are always in use.
fn is_on(table: &str, world: &World) -> Option<bool> {
    Some(match table {
        "warp" => world.warp.strength > 0.0,
        "continents" => world.continents.strength > 0.0,
        "terraces" => world.terraces.mode != TerraceMode::None,
        "island" => world.island.shape != IslandShape::None,
        "wrap" => world.wrap.mode != WrapMode::None,
        "erosion" => world.erosion.strength > 0.0,
        "caves" => world.caves.enabled,
        "plants" => world.plants.density > 0.0,
        _ => return None,
    })
}

fn has_effect(key: &str, world: &World) -> bool {
    match key {
        "noise.ridged_octaves" => world.noise.style == OctaveStyle::Mixed,
        "noise.amplitudes" => world.noise.weighting == Weighting::Amplitudes,
        "terraces.steps" => world.terraces.mode == TerraceMode::Even,
        "terraces.heights" => world.terraces.mode == TerraceMode::Custom,
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_basic_sliders_are_real_settings() {
        assert!(super::BASICS.iter().all(|key| crate::world::setting(key).is_ok()));
    }
}
