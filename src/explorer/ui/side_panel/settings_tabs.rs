//! Which settings the Land and Look tabs show, and where.

use std::path::Path;

use bevy::ecs::system::SystemParam;
use bevy::prelude::{MessageWriter, Res, ResMut};
use bevy_egui::egui::{Label, RichText, Ui, vec2};

use super::setting_row::SettingRows;
use super::{moods, search};
use crate::engine::{Quality, ShownTerrain};
use crate::explorer::input::shortcut_text;
use crate::explorer::preferences::Preferences;
use crate::explorer::quality::QualityChoice;
use crate::explorer::state::Action;
use crate::explorer::ui::{format, theme, widgets};
use crate::world::{
    self, ErosionKind, IslandShape, OctaveStyle, Setting, TerraceMode, Weighting, World, WrapMode,
};

/// The settings at the top of the Land tab, outside any section.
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

/// The settings of an imported raster that are a matter of taste. The import decides the others.
const SOURCE_ROWS: [&str; 2] = ["source.mode", "source.detail"];

/// Every other table goes to the Land tab, so that a new one cannot be left out.
const NOT_IN_LAND_TAB: [&str; 11] =
    ["", "source", "origin", "view", "cutaway", "colour", "sky", "plants", "climate", "biomes", "palette"];

#[derive(SystemParam)]
pub(super) struct SettingsTabs<'w> {
    rows: SettingRows<'w>,
    quality: ResMut<'w, QualityChoice>,
    preferences: ResMut<'w, Preferences>,
    terrain: Res<'w, ShownTerrain>,
    actions: MessageWriter<'w, Action>,
}

impl SettingsTabs<'_> {
    pub(super) fn show_land_tab(&mut self, ui: &mut Ui) {
        if self.has_source() {
            widgets::collapsing_section(ui, &title_of("source"), true, None, |ui| self.source(ui));
            ui.separator();
        }
        BASICS.into_iter().for_each(|key| self.rows.show_key(ui, key));
        ui.add_space(4.0);
        if self.rows.document().can_move_to_uplift() {
            self.offer_uplift(ui);
        }
        let in_sections = world::settings().iter().filter(|setting| !BASICS.contains(&setting.key));
        let mut tables: Vec<_> = in_sections.map(|setting| setting.table_and_name().0).collect();
        tables.dedup();
        for table in tables.into_iter().filter(|table| !NOT_IN_LAND_TAB.contains(table)) {
            self.section(ui, table, false);
        }
    }

    pub(super) fn show_look_tab(&mut self, ui: &mut Ui) {
        let qualities = [
            (None, "Auto"),
            (Some(Quality::Low), "Low"),
            (Some(Quality::Medium), "Medium"),
            (Some(Quality::High), "High"),
        ];
        let (label, picked) = widgets::labelled_row(ui, "Quality", |ui| {
            widgets::segmented_control(ui, vec2(224.0, 26.0), self.quality.fixed, &qualities)
        });
        label.on_hover_text(
            "How much work goes into each frame. Auto holds the display's rate. It is not part of the world.",
        );
        if let Some(quality) = picked {
            (self.quality.fixed, self.preferences.quality) =
                (quality, quality.map(|quality| quality.to_string()));
        }
        self.table_rows(ui, "colour");
        self.rows.show_key(ui, "view.fov");
        ui.add_space(4.0);
        self.section(ui, "sky", true);
        for table in ["plants", "climate", "biomes", "palette"] {
            self.section(ui, table, false);
        }
        widgets::collapsing_section(ui, "Legend", false, None, |ui| {
            widgets::legend(ui, &self.terrain.0.legend())
        });
    }

    /// The settings of both tabs that match a query, each run of them under the title of its section.
    pub(super) fn show_search(&mut self, ui: &mut Ui, query: &str) {
        let mut found = search::find(query);
        found.retain(|setting| {
            !["", "origin", "view"].contains(&setting.table_and_name().0)
                || ["seed", "view.fov"].contains(&setting.key)
        });
        found.retain(|setting| {
            setting.table_and_name().0 != "source"
                || (self.has_source() && SOURCE_ROWS.contains(&setting.key))
        });
        if found.is_empty() {
            widgets::caption(ui, "No setting has that in its name or its help.");
        }
        for run in found.chunk_by(|a, b| a.table_and_name().0 == b.table_and_name().0) {
            let table = run[0].table_and_name().0;
            let is_off = is_on(table, self.rows.world()) == Some(false);
            ui.label(
                RichText::new(title_of(table) + if is_off { " (off)" } else { "" })
                    .small()
                    .color(theme::ACCENT),
            );
            run.iter().for_each(|setting| self.rows.show(ui, setting));
        }
    }

    fn has_source(&self) -> bool {
        !self.rows.world().source.file.is_empty()
    }

    fn source(&mut self, ui: &mut Ui) {
        let file = self.rows.world().source.file.clone();
        let name = Path::new(&file).file_name().unwrap_or_default().to_string_lossy();
        widgets::labelled_row(ui, "File", |ui| {
            let help = "Keep the settings and the strokes, on made land. Undo brings the raster back.";
            if ui.button("Remove").on_hover_text(help).clicked() {
                self.rows.remove_source();
            }
            ui.add(Label::new(name).truncate().show_tooltip_when_elided(false)).on_hover_text(&file);
        });
        if self.rows.document().awaits_raster {
            widgets::caption(ui, "It has not been read, so the land in view is not this world's.");
            if ui.button("Read it again").clicked() {
                self.actions.write(Action::ReadRasterAgain);
            }
        }
        SOURCE_ROWS.into_iter().for_each(|key| self.rows.show_key(ui, key));
    }

    fn offer_uplift(&mut self, ui: &mut Ui) {
        widgets::caption(
            ui,
            "This world has the older, carved erosion. Uplift gives other land, with an ocean and every river \
             in its valley. Undo brings this land back.",
        );
        if widgets::full_width(ui, widgets::primary_button("Move to the uplift model")).clicked() {
            self.actions.write(Action::MoveToUplift);
        }
        ui.add_space(4.0);
    }

    fn section(&mut self, ui: &mut Ui, table: &str, starts_open: bool) {
        widgets::collapsing_section(
            ui,
            &title_of(table),
            starts_open,
            is_on(table, self.rows.world()),
            |ui| {
                if matches!(table, "wind" | "landforms")
                    && self.rows.world().erosion.model != ErosionKind::Uplift
                {
                    widgets::caption(ui, "These need the uplift model, under Erosion and rivers.");
                }
                if table == "sky"
                    && let Some(sky) = moods::show(ui, &self.rows.world().sky)
                {
                    self.rows.set_sky(sky);
                }
                if table == "biomes" {
                    widgets::biome_diagram(ui, self.rows.world());
                }
                self.table_rows(ui, table);
                if table == "caves" {
                    ui.add_enabled_ui(self.rows.world().caves.enabled, |ui| self.cave_tools(ui));
                }
            },
        );
    }

    fn cave_tools(&mut self, ui: &mut Ui) {
        self.table_rows(ui, "cutaway");
        let label = format!("Find a cave ({})", shortcut_text(&Action::FindCave));
        if widgets::full_width(ui, widgets::primary_button(&label)).clicked() {
            self.actions.write(Action::FindCave);
        }
    }

    fn table_rows(&mut self, ui: &mut Ui, table: &str) {
        let settings = world::settings().iter().filter(|setting| setting.table_and_name().0 == table);
        for (index, setting) in settings.filter(|setting| !BASICS.contains(&setting.key)).enumerate() {
            ui.add_enabled_ui(is_enabled(setting, index, self.rows.world()), |ui| {
                self.rows.show(ui, setting)
            });
        }
    }
}

fn title_of(table: &str) -> String {
    match table {
        "source" => "Imported land".into(),
        "wind" => "Wind and rain".into(),
        "warp" => "Domain warp".into(),
        "island" => "Islands".into(),
        "wrap" => "Wrap-around".into(),
        "erosion" => "Erosion and rivers".into(),
        "sky" => "Sky, light and water".into(),
        "plants" => "Trees and rocks".into(),
        "palette" => "Biome colours".into(),
        _ => format::sentence_case(table),
    }
}

/// Whether a setting can be edited. `index` is its row in its section.
fn is_enabled(setting: &Setting, index: usize, world: &World) -> bool {
    let table = setting.table_and_name().0;
    // The first setting of an optional stage is its switch. Erosion's comes after its model, and each landform is
    // its own, as the ground cover is.
    let is_switch = index == 0
        || setting.key == "erosion.strength"
        || setting.key == "plants.ground_cover"
        || table == "landforms";
    (is_switch || is_on(table, world) != Some(false)) && has_effect(setting.key, world)
}

/// Whether an optional stage of the terrain is on; `None` for tables that are always in use.
fn is_on(table: &str, world: &World) -> Option<bool> {
    Some(match table {
        "warp" => world.warp.strength > 0.0,
        "continents" => world.continents.strength > 0.0 || world.erosion.model == ErosionKind::Uplift,
        "terraces" => world.terraces.mode != TerraceMode::None,
        "island" => world.island.shape != IslandShape::None,
        "wrap" => world.wrap.mode != WrapMode::None,
        "erosion" => world.erosion.strength > 0.0,
        "wind" => world.wind.rain > 0.0 || world.landforms.dunes > 0.0,
        "landforms" => world.has_landforms(),
        "caves" => world.caves.enabled,
        "plants" => world.plants.density > 0.0,
        _ => return None,
    })
}

/// False for a setting that the present value of another makes irrelevant.
fn has_effect(key: &str, world: &World) -> bool {
    match key {
        "noise.ridged_octaves" => world.noise.style == OctaveStyle::Mixed,
        "noise.amplitudes" => world.noise.weighting == Weighting::Amplitudes,
        "terraces.steps" => world.terraces.mode == TerraceMode::Even,
        "terraces.heights" => world.terraces.mode == TerraceMode::Custom,
        "landforms.salt_flats" => world.has_wind_rain(),
        _ if key.starts_with("wind.") || key.starts_with("landforms.") => {
            world.erosion.model == ErosionKind::Uplift
        }
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_basic_sliders_are_real_settings() {
        assert!(super::BASICS.iter().all(|key| crate::world::setting(key).is_ok()));
    }

    #[test]
    fn any_landform_can_be_the_first_that_is_turned_on() {
        let mut world = crate::World::default_preset();
        world.landforms = Default::default();
        let rows = crate::world::settings().iter().filter(|setting| setting.key.starts_with("landforms."));
        let enabled = rows.enumerate().filter(|&(index, setting)| super::is_enabled(setting, index, &world));
        assert_eq!(enabled.count(), 9);
    }
}
