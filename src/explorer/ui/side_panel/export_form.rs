//! The form that sets up and starts an export.

use std::ops::RangeInclusive;

use bevy::ecs::system::SystemParam;
use bevy::prelude::{Res, ResMut};
use bevy_egui::egui::emath::Numeric;
use bevy_egui::egui::{Button, RichText, Ui};
use clap::ValueEnum;

use crate::engine::{Ground, ShownTerrain};
use crate::explorer::camera;
use crate::explorer::document::Document;
use crate::explorer::exporter::Exporter;
use crate::explorer::files::file_stem;
use crate::explorer::state::CameraPose;
use crate::explorer::toasts::Toasts;
use crate::explorer::ui::export_settings::{ExportSettings, Target};
use crate::explorer::ui::format::{self, distance};
use crate::explorer::ui::{theme, widgets};
use crate::export::{
    BASE_MM, EXAGGERATION, Engine, Format, Layer, MAX_CELL_M, MAX_POSITION_M, MIN_CELL_M, PRINT_SIZE_MM,
    Plan, Request,
};

/// Along each axis. The form offers fewer than the command line, which suits large jobs better.
const MAX_TILES: u32 = 32;
/// Along each axis.
const MAX_SAMPLES: u32 = 99_999;
const MAX_SIMPLIFY_M: f64 = 1000.0;
/// In pixels.
const TEXTURE_SIDES: [u32; 5] = [512, 1024, 2048, 4096, 8192];

#[derive(SystemParam)]
pub(super) struct ExportForm<'w> {
    settings: ResMut<'w, ExportSettings>,
    exporter: ResMut<'w, Exporter>,
    document: Res<'w, Document>,
    terrain: Res<'w, ShownTerrain>,
    pose: Res<'w, CameraPose>,
    ground: Ground<'w>,
    toasts: ResMut<'w, Toasts>,
}

impl ExportForm<'_> {
    pub(super) fn show(&mut self, ui: &mut Ui) {
        let (settings, world_name) = (&mut *self.settings, &self.document.world.name);
        let looked_at = camera::looked_at(&self.pose.view, &self.ground);
        format_rows(ui, settings);
        region_rows(ui, settings, world_name, looked_at);
        widgets::labelled_row(ui, "Folder", |ui| ui.add(widgets::text_field(&mut settings.folder)));
        widgets::labelled_row(ui, "Name", |ui| {
            ui.add(widgets::text_field(&mut settings.name).hint_text(file_stem(world_name)))
        });
        widgets::labelled_row(ui, "Replace files", |ui| widgets::toggle_switch(ui, &mut settings.replaces));

        if self.exporter.progress().is_some() {
            if widgets::full_width(ui, Button::new("Cancel the export")).clicked() {
                self.exporter.cancel();
            }
            return;
        }
        let request = settings.request(world_name, looked_at);
        let trial = Plan::new(self.terrain.0.clone(), request.clone());
        for warning in trial.iter().flat_map(Plan::warnings) {
            ui.label(RichText::new(format::capitalised(&warning)).small().color(theme::ACCENT));
        }
        if let Err(problem) = trial {
            ui.label(RichText::new(format::capitalised(&problem.to_string())).small().color(theme::ERROR));
        } else if widgets::full_width(ui, widgets::primary_button("Export"))
            .on_hover_text(request.path.display().to_string())
            .clicked()
        {
            self.start(request);
        }
    }

    fn start(&mut self, request: Request) {
        // The terrain on screen may lag behind the document.
        let world = self.document.world_with_view(self.pose.view);
        let terrain = self.terrain.0.with_world(world).map_err(|error| error.to_string());
        match terrain.and_then(|terrain| Plan::new(terrain, request).map_err(|error| error.to_string())) {
            Ok(plan) => self.exporter.start(plan),
            Err(problem) => self.toasts.error(problem),
        }
    }
}

fn format_rows(ui: &mut Ui, settings: &mut ExportSettings) {
    let targets =
        Engine::value_variants().iter().copied().map(Target::Bundle).chain(Format::ALL.map(Target::File));
    widgets::labelled_row(ui, "For", |ui| {
        widgets::combo_box(ui, "target", &mut settings.target, targets, Target::title)
    });
    if let Target::File(format) = settings.target {
        let layers: Vec<_> =
            Layer::value_variants().iter().copied().filter(|layer| layer.fits(format)).collect();
        if !layers.contains(&settings.layer) {
            settings.layer = layers[0];
        }
        if layers.len() > 1 {
            let name = |layer: Layer| format::sentence_case(&layer.name()).replace(" dx", " (DirectX)");
            let (_, list) = widgets::labelled_row(ui, "Layer", |ui| {
                widgets::combo_box(ui, "layer", &mut settings.layer, layers, name)
            });
            list.on_hover_text(
                settings
                    .layer
                    .to_possible_value()
                    .and_then(|value| Some(value.get_help()?.to_string()))
                    .unwrap_or_default(),
            );
        }
    }
    if settings.has_land_mesh() {
        let (label, _) = widgets::labelled_row(ui, "Simplify to", |ui| {
            ui.add(widgets::drag_value(&mut settings.simplify_m, 0.0..=MAX_SIMPLIFY_M, "m").speed(0.02))
        });
        label.on_hover_text("The greatest error in height. 0 keeps every vertex.");
    }
    if settings.has_pictures() {
        let sides = [None].into_iter().chain(TEXTURE_SIDES.map(Some));
        let title =
            |side: Option<u32>| side.map_or("A pixel a sample".into(), |side| format!("{side} pixels"));
        widgets::labelled_row(ui, "Texture size", |ui| {
            widgets::combo_box(ui, "texture", &mut settings.texture_side, sides, title)
        });
    }
    if settings.is_print() {
        print_rows(ui, settings);
    }
}

fn print_rows(ui: &mut Ui, settings: &mut ExportSettings) {
    for (label, value, limits, unit, speed, help) in [
        (
            "Print size",
            &mut settings.print_size_mm,
            PRINT_SIZE_MM,
            "mm",
            1.0,
            "The longer side of each tile.",
        ),
        ("Exaggeration", &mut settings.exaggeration, EXAGGERATION, "×", 0.02, "Multiplies the heights."),
        ("Base", &mut settings.base_mm, BASE_MM, "mm", 0.05, "The thickness under the lowest ground."),
    ] {
        let (label, _) = widgets::labelled_row(ui, label, |ui| {
            ui.add(widgets::drag_value(value, limits, unit).speed(speed))
        });
        label.on_hover_text(help);
    }
}

fn region_rows(ui: &mut Ui, settings: &mut ExportSettings, world_name: &str, looked_at: [f64; 2]) {
    widgets::labelled_row(ui, "Samples", |ui| match settings.target {
        Target::Bundle(engine) if !engine.sizes().is_empty() => {
            let mut side = engine.nearest_size(settings.size[0]);
            widgets::combo_box(ui, "size", &mut side, engine.sizes().iter().copied(), |side| {
                let [width, height] = settings.tile_size([side; 2]);
                format!("{width} × {height}")
            });
            settings.size = [side; 2];
        }
        _ => pair(ui, &mut settings.size, 1..=MAX_SAMPLES, ""),
    });
    widgets::labelled_row(ui, "Cell", |ui| {
        ui.add(widgets::drag_value(&mut settings.cell_m, MIN_CELL_M..=MAX_CELL_M, "m").speed(0.05))
    });
    widgets::labelled_row(ui, "Tiles", |ui| pair(ui, &mut settings.tiles, 1..=MAX_TILES, ""));
    let mut follows = settings.centre.is_none();
    let (_, switch) = widgets::labelled_row(ui, "Centre on what you look at", |ui| {
        widgets::toggle_switch(ui, &mut follows)
    });
    if switch.changed() {
        settings.centre = (!follows).then_some(looked_at);
    }
    if let Some(centre) = &mut settings.centre {
        widgets::labelled_row(ui, "Centre x, z", |ui| {
            pair(ui, centre, -MAX_POSITION_M..=MAX_POSITION_M, "m")
        });
    }
    let size = settings.region(world_name, looked_at).size();
    widgets::caption(
        ui,
        format!("{} by {}, outlined on the land and the map", distance(size.x), distance(size.y)),
    );
}

/// Two numbers, in a row that is laid out from right to left.
fn pair<N: Numeric>(ui: &mut Ui, values: &mut [N; 2], limits: RangeInclusive<N>, unit: &str) {
    for value in values.iter_mut().rev() {
        ui.add(widgets::drag_value(value, limits.clone(), unit));
    }
}
