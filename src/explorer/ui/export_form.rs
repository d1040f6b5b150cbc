//! The form that sets up an export.

use std::path::PathBuf;

use bevy::math::DVec2;
use bevy_egui::egui::{Button, RichText, Ui};
use clap::ValueEnum;

use super::widgets::{self, distance};
use super::{Desk, land, theme};
use crate::explorer::files::{expand_home, file_stem};
use crate::export::{
    DEFAULT_SIDE, Engine, Format, Layer, MAX_CELL_M, MAX_POSITION_M, MIN_CELL_M, Placement, Plan, Request,
};

/// The form offers fewer tiles than the command line, which suits large jobs better.
const MOST_TILES: u32 = 32;

#[derive(Clone, Copy, PartialEq)]
enum Target {
    File(Format),
    Bundle(Engine),
}

pub(super) struct ExportForm {
    target: Target,
    layer: Layer,
    size: [u32; 2],
    cell_m: f64,
    tiles: [u32; 2],
    /// Absent while the region follows the camera.
    centre: Option<[f64; 2]>,
    simplify_m: f64,
    folder: String,
    /// Empty for the world's name.
    name: String,
    replaces: bool,
}

impl Default for ExportForm {
    fn default() -> Self {
        Self {
            target: Target::File(Format::Png),
            layer: Layer::Height,
            size: [DEFAULT_SIDE; 2],
            cell_m: 8.0,
            tiles: [1, 1],
            centre: None,
            simplify_m: 0.0,
            folder: std::env::current_dir().unwrap_or_default().display().to_string(),
            name: String::new(),
            replaces: false,
        }
    }
}

/// The land that an export covers, as x and z in metres.
pub(super) struct Region {
    north_west: DVec2,
    south_east: DVec2,
    tiles: [u32; 2],
}

impl Region {
    /// Clockwise from the north-west.
    pub(super) fn corners(&self) -> [DVec2; 4] {
        let Self { north_west, south_east, .. } = *self;
        [north_west, north_west.with_x(south_east.x), south_east, south_east.with_x(north_west.x)]
    }

    /// Each tile's north-west and south-east corner.
    pub(super) fn tiles(&self) -> impl Iterator<Item = [DVec2; 2]> {
        let [columns, rows] = self.tiles;
        let size = (self.south_east - self.north_west) / DVec2::new(columns.into(), rows.into());
        let corner = move |number: u32| {
            self.north_west + size * DVec2::new((number % columns).into(), (number / columns).into())
        };
        (0..columns * rows).map(corner).map(move |corner| [corner, corner + size])
    }
}

impl Target {
    fn title(self) -> String {
        match self {
            Self::Bundle(engine) => engine.title().into(),
            Self::File(Format::Png) => "PNG image".into(),
            Self::File(Format::R16) => "16-bit raw (.r16)".into(),
            Self::File(Format::R32) => "32-bit raw (.r32)".into(),
            Self::File(Format::Csv) => "Trees and rocks (CSV)".into(),
            Self::File(format) => {
                format!(
                    "{} {}",
                    format.extension().to_uppercase(),
                    if format.is_mesh() { "mesh" } else { "image, 32-bit" }
                )
            }
        }
    }

    fn has_mesh(self) -> bool {
        matches!(self, Self::File(format) if format.is_mesh()) || self == Self::Bundle(Engine::Blender)
    }
}

impl ExportForm {
    pub(super) fn region(&self, desk: &Desk) -> Region {
        let [north_west, south_east] = self.request(desk).corners().map(DVec2::from);
        Region { north_west, south_east, tiles: self.tiles }
    }

    fn request(&self, desk: &Desk) -> Request {
        let name = if self.name.trim().is_empty() {
            file_stem(&desk.document.world.name)
        } else {
            self.name.trim().to_owned()
        };
        let path = std::path::absolute(expand_home(&self.folder).join(&name))
            .unwrap_or_else(|_| PathBuf::from(name));
        let (path, layer, engine) = match self.target {
            Target::Bundle(engine) => (path, None, Some(engine)),
            Target::File(format) if path.extension().is_some_and(|typed| typed == format.extension()) => {
                (path, Some(self.layer), None)
            }
            Target::File(format) => (path.with_added_extension(format.extension()), Some(self.layer), None),
        };
        Request {
            path,
            placement: Placement::Centre(self.centre.unwrap_or_else(|| land::looked_at(desk))),
            cell_m: self.cell_m,
            size: self.size,
            layer,
            engine,
            tiles: Some(self.tiles).filter(|&tiles| tiles != [1, 1]),
            only_tile: None,
            range: None,
            simplify_m: Some(self.simplify_m).filter(|&error| error > 0.0 && self.target.has_mesh()),
            force: self.replaces,
            resume: false,
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        self.contents(ui);
        self.extent(ui, desk);
        widgets::row(ui, "Folder", |ui| ui.add(widgets::text_field(&mut self.folder)));
        widgets::row(ui, "Name", |ui| {
            ui.add(widgets::text_field(&mut self.name).hint_text(file_stem(&desk.document.world.name)))
        });
        widgets::row(ui, "Replace files", |ui| widgets::switch(ui, &mut self.replaces));

        if desk.exporter.progress().is_some() {
            if widgets::wide(ui, Button::new("Cancel the export")).clicked() {
                desk.exporter.cancel();
            }
            return;
        }
        let request = self.request(desk);
        let trial = Plan::new(desk.terrain.0.clone(), request.clone());
        for warning in trial.iter().flat_map(Plan::warnings) {
            ui.label(RichText::new(widgets::capitalised(&warning)).small().color(theme::ACCENT));
        }
        if let Err(problem) = trial {
            ui.label(RichText::new(widgets::capitalised(&problem.to_string())).small().color(theme::ERROR));
        } else if widgets::wide(ui, widgets::main_button("Export"))
            .on_hover_text(request.path.display().to_string())
            .clicked()
        {
            // The land on screen may still be that of a moment ago.
            let terrain = desk
                .terrain
                .0
                .with_world(desk.document.world_with_view(desk.pose.view))
                .map_err(|error| error.to_string());
            match terrain.and_then(|terrain| Plan::new(terrain, request).map_err(|error| error.to_string())) {
                Ok(plan) => desk.exporter.start(plan),
                Err(problem) => desk.toasts.error(problem),
            }
        }
    }

    fn contents(&mut self, ui: &mut Ui) {
        let targets =
            Engine::value_variants().iter().copied().map(Target::Bundle).chain(Format::ALL.map(Target::File));
        widgets::row(ui, "For", |ui| widgets::choice(ui, "target", &mut self.target, targets, Target::title));
        if let Target::File(format) = self.target {
            let layers: Vec<_> =
                Layer::value_variants().iter().copied().filter(|layer| layer.fits(format)).collect();
            if !layers.contains(&self.layer) {
                self.layer = layers[0];
            }
            if layers.len() > 1 {
                let name = |layer: Layer| widgets::sentence_case(&layer.name()).replace(" dx", " (DirectX)");
                let (_, list) = widgets::row(ui, "Layer", |ui| {
                    widgets::choice(ui, "layer", &mut self.layer, layers, name)
                });
                list.on_hover_text(
                    self.layer
                        .to_possible_value()
                        .and_then(|value| Some(value.get_help()?.to_string()))
                        .unwrap_or_default(),
                );
            }
        }
        if self.target.has_mesh() {
            let (label, _) = widgets::row(ui, "Simplify to", |ui| {
                ui.add(widgets::number(&mut self.simplify_m, 0.0..=1000.0, "m").speed(0.02))
            });
            label.on_hover_text("The greatest error in height. 0 keeps every vertex.");
        }
    }

    fn extent(&mut self, ui: &mut Ui, desk: &Desk) {
        widgets::row(ui, "Samples", |ui| match self.target {
            Target::Bundle(engine) if !engine.sizes().is_empty() => {
                let mut side = engine.nearest_size(self.size[0]);
                widgets::choice(ui, "size", &mut side, engine.sizes().iter().copied(), |side| {
                    format!("{side} × {side}")
                });
                self.size = [side; 2];
            }
            _ => pair(ui, &mut self.size, 1..=99_999, ""),
        });
        widgets::row(ui, "Cell", |ui| {
            ui.add(widgets::number(&mut self.cell_m, MIN_CELL_M..=MAX_CELL_M, "m").speed(0.05))
        });
        widgets::row(ui, "Tiles", |ui| pair(ui, &mut self.tiles, 1..=MOST_TILES, ""));
        let mut follows = self.centre.is_none();
        if widgets::row(ui, "Centre on what you look at", |ui| widgets::switch(ui, &mut follows)).1.changed()
        {
            self.centre = (!follows).then(|| land::looked_at(desk));
        }
        if let Some(centre) = &mut self.centre {
            widgets::row(ui, "Centre x, z", |ui| pair(ui, centre, -MAX_POSITION_M..=MAX_POSITION_M, "m"));
        }
        let Region { north_west, south_east, .. } = self.region(desk);
        let size = south_east - north_west;
        widgets::caption(
            ui,
            format!("{} by {}, outlined on the land and the map", distance(size.x), distance(size.y)),
        );
    }
}

/// Two numbers, in a row that is laid from the right.
fn pair<N: bevy_egui::egui::emath::Numeric>(
    ui: &mut Ui,
    values: &mut [N; 2],
    limits: std::ops::RangeInclusive<N>,
    unit: &str,
) {
    for value in values.iter_mut().rev() {
        ui.add(widgets::number(value, limits.clone(), unit));
    }
}
