//! The status bar: camera mode and position, the ground under the pointer, and the frame rate.

use bevy::ecs::system::SystemParam;
use bevy::math::DVec3;
use bevy::prelude::{App, IntoScheduleConfigs, Local, MessageWriter, Res, ResMut};
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{Align, Color32, Label, Layout, Margin, Panel, RichText, Ui, vec2};

use super::format::thousands;
use super::frame_times::FrameTimes;
use super::layout::{UiSystems, WindowLayout};
use super::map_texture::MapKey;
use super::theme::{self, ACCENT, MUTED, TEXT};
use super::viewport::HoveredGround;
use super::visibility::is_shown;
use super::widgets;
use crate::engine::{ShownTerrain, StreamingStatus};
use crate::explorer::camera::CameraRig;
use crate::explorer::job::BackgroundValue;
use crate::explorer::state::{Action, CameraMode, CameraPose, Pace, UiElement};
use crate::terrain::Sample;
use crate::world::View;

const HEIGHT_PT: f32 = 32.0;
const COMPASS: [&str; 8] = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
const CAMERA_MODES: [(CameraMode, &str); 3] =
    [(CameraMode::Orbit, "Orbit"), (CameraMode::Fly, "Fly"), (CameraMode::Walk, "Walk")];
/// Ground is drawn with a cell of about its distance from the camera divided by this.
const DISTANCE_IN_CELLS: f64 = 128.0;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        EguiPrimaryContextPass,
        show.in_set(UiSystems::StatusBar).run_if(is_shown(UiElement::All)),
    );
}

fn show(
    mut layout: ResMut<WindowLayout>,
    (frame_times, pace): (Res<FrameTimes>, Res<Pace>),
    streaming: Res<StreamingStatus>,
    rig: Res<CameraRig>,
    pose: Res<CameraPose>,
    mut probe: GroundProbe,
    mut actions: MessageWriter<Action>,
) {
    let frame = theme::panel().inner_margin(Margin::symmetric(10, 0));
    Panel::bottom("status").exact_size(HEIGHT_PT).frame(frame).show_inside(&mut layout.root, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 14.0;
            let rate = frame_times.frames_per_second();
            let rate = format!("{rate:.*} fps", usize::from(rate < 10.0));
            ui.add(label(if pace.is_idle() { "resting".into() } else { rate }, MUTED));
            let colour = if streaming.complete { MUTED } else { ACCENT };
            ui.add(label(format!("{} pending", streaming.pending), colour))
                .on_hover_text("Chunks of land that are still being made");
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                if let Some(mode) = widgets::segmented_control(ui, vec2(138.0, 24.0), rig.mode, &CAMERA_MODES)
                {
                    actions.write(Action::SetCameraMode(mode));
                }
                position(ui, &pose);
                if let Some(ground) = probe.describe(&pose.view) {
                    ui.add(label(ground, MUTED));
                }
            });
        });
    });
}

fn label(text: String, colour: Color32) -> Label {
    Label::new(RichText::new(text).size(12.5).color(colour)).truncate()
}

fn position(ui: &mut Ui, pose: &CameraPose) {
    let view = pose.view;
    let heading = COMPASS[(view.yaw / 45.0).round().rem_euclid(8.0) as usize];
    let [x, y, z] = [view.x, view.y, view.z].map(thousands);
    ui.add(label(format!("x {x}   y {y}   z {z} m   {heading}"), TEXT))
        .on_hover_text(format!("East, up and south. {:.1} m above the surface.", pose.altitude_m));
}

/// Samples the terrain under the pointer in the background.
#[derive(SystemParam)]
struct GroundProbe<'w, 's> {
    hovered: Res<'w, HoveredGround>,
    terrain: Res<'w, ShownTerrain>,
    map_key: Res<'w, MapKey>,
    sample: Local<'s, BackgroundValue<(MapKey, DVec3), Sample>>,
}

impl GroundProbe<'_, '_> {
    /// The biome, the height and the depth of any water.
    fn describe(&mut self, camera: &View) -> Option<String> {
        let point = self.hovered.0?.round();
        let distance_m = point.distance(DVec3::new(camera.x, camera.y, camera.z));
        // With the cell that this ground is drawn with, its erosion is already in the cache.
        let cell = (distance_m / DISTANCE_IN_CELLS).max(1.0).log2().ceil().exp2();
        let terrain = self.terrain.0.clone();
        self.sample.request((*self.map_key, point), move |_| Ok(terrain.sample(point.x, point.z, cell)));
        let sample = self.sample.value()?;
        let water = if sample.water_m > 0.0 {
            format!(", {:.0} m deep", sample.water_m.ceil())
        } else {
            String::new()
        };
        Some(format!("{} at {} m{water}", sample.biome.label(), thousands(point.y)))
    }
}
