//! The bottom panel with a cross-section along the view, and a histogram of heights around the camera.

mod cross_section;
mod histogram;
mod plot;

use bevy::math::DVec2;
use bevy::prelude::{App, IntoScheduleConfigs, Local, Res, ResMut};
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{Align, Align2, Layout, Panel, Ui, vec2};

use super::format::distance;
use super::layout::{UiSystems, WindowLayout};
use super::map_texture::MapKey;
use super::theme::{self, MUTED};
use super::visibility::is_shown;
use super::widgets;
use crate::engine::ShownTerrain;
use crate::explorer::job::BackgroundValue;
use crate::explorer::state::{CameraPose, UiElement};
use crate::flight::bearing::heading_of;
use crate::terrain::{Grid, Terrain};
use crate::world::View;
use cross_section::CrossSection;
use histogram::Histogram;

/// The lengths of cross-section on offer, with their labels.
const LENGTHS_M: [(u32, &str); 4] = [(512, "0.5"), (2048, "2"), (8192, "8"), (32_768, "33 km")];
/// The histogram counts a square grid with this many samples a side.
const HISTOGRAM_SIDE: usize = 128;
const HISTOGRAM_CELL_M: f64 = 256.0;
/// That grid follows the camera in steps of this size, so that small moves need no new count.
const HISTOGRAM_SNAP_M: f64 = 8.0 * HISTOGRAM_CELL_M;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        EguiPrimaryContextPass,
        show.in_set(UiSystems::Profile).run_if(is_shown(UiElement::Profile)),
    );
}

fn show(
    mut layout: ResMut<WindowLayout>,
    mut profile: Local<Profile>,
    (terrain, key): (Res<ShownTerrain>, Res<MapKey>),
    pose: Res<CameraPose>,
) {
    let height = (0.3 * layout.root.available_height()).clamp(130.0, 220.0);
    Panel::bottom("profile")
        .exact_size(height)
        .frame(theme::panel().inner_margin(10))
        .show_inside(&mut layout.root, |ui| profile.show(ui, &terrain.0, *key, pose.view));
}

struct Profile {
    length_m: u32,
    shows_octaves: bool,
    section: BackgroundValue<(MapKey, [DVec2; 2]), CrossSection>,
    histogram: BackgroundValue<(MapKey, Grid), Histogram>,
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            length_m: 8192,
            shows_octaves: false,
            section: BackgroundValue::default(),
            histogram: BackgroundValue::default(),
        }
    }
}

impl Profile {
    fn show(&mut self, ui: &mut Ui, terrain: &Terrain, key: MapKey, view: View) {
        self.refresh(terrain, key, view);
        let (sea_m, eye_m) = (terrain.world().sea_level_m() as f32, view.y as f32);
        let size = ui.available_size();
        let side_width = (0.28 * size.x).min(240.0);
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(
                vec2((size.x - side_width - 14.0).max(0.0), size.y),
                Layout::top_down(Align::Min),
                |ui| {
                    widgets::labelled_row(ui, "Ahead", |ui| {
                        self.length_m =
                            widgets::segmented_control(ui, vec2(180.0, 22.0), self.length_m, &LENGTHS_M)
                                .unwrap_or(self.length_m);
                        let pages = [(false, "Land"), (true, "Octaves")];
                        self.shows_octaves =
                            widgets::segmented_control(ui, vec2(130.0, 22.0), self.shows_octaves, &pages)
                                .unwrap_or(self.shows_octaves);
                    });
                    let (painter, plot) = plot::allocate(ui);
                    let Some(section) = self.section.value() else { return };
                    if self.shows_octaves {
                        section.paint_octaves(&painter, plot)
                    } else {
                        section.paint_heights(&painter, plot, sea_m, eye_m)
                    }
                    plot::label(
                        &painter,
                        plot.center_top() + vec2(0.0, 3.0),
                        Align2::CENTER_TOP,
                        format!("{} across", distance(section.length_m)),
                        MUTED,
                    );
                },
            );
            ui.add_space(8.0);
            ui.vertical(|ui| {
                let Some(histogram) = self.histogram.value() else { return };
                let (title, _) = widgets::labelled_row(ui, "Heights", |ui| {
                    ui.label(format!("{:.0}% land", 100.0 * histogram.land_fraction))
                });
                title.on_hover_text(format!(
                    "In a square of {} around the camera",
                    distance(HISTOGRAM_SIDE as f64 * HISTOGRAM_CELL_M)
                ));
                let (painter, plot) = plot::allocate(ui);
                histogram.paint(&painter, plot, sea_m);
            });
        });
    }

    fn refresh(&mut self, shown: &Terrain, key: MapKey, view: View) {
        let camera = DVec2::new(view.x, view.z);
        let line = [camera, camera + heading_of(view.yaw) * f64::from(self.length_m)];
        let terrain = shown.clone();
        self.section.request((key, line), move |cancel| CrossSection::sample(&terrain, line, cancel));

        let origin = (camera / HISTOGRAM_SNAP_M).round() * HISTOGRAM_SNAP_M
            - HISTOGRAM_SIDE as f64 / 2.0 * HISTOGRAM_CELL_M;
        let (terrain, grid) =
            (shown.clone(), Grid::new(origin.to_array(), HISTOGRAM_CELL_M, HISTOGRAM_SIDE, HISTOGRAM_SIDE));
        self.histogram.request((key, grid), move |cancel| {
            Ok(Histogram::count(&terrain.heights(&grid, cancel)?, terrain.world().sea_level_m() as f32))
        });
    }
}
