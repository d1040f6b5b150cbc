//! The line under the land: camera, position, what the pointer is over, and speed.

use std::collections::VecDeque;

use bevy::math::DVec3;
use bevy_egui::egui::{Align, Label, Layout, RichText, Ui, vec2};

use super::Desk;
use super::maps::Shape;
use super::theme::{ACCENT, MUTED, TEXT};
use super::widgets::{self, grouped};
use crate::explorer::job::BackgroundValue;
use crate::explorer::state::Action;
use crate::explorer::state::CameraMode;
use crate::terrain::Sample;

const FRAMES_KEPT: usize = 120;
const COMPASS: [&str; 8] = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];

#[derive(Default)]
pub(super) struct Status {
    /// The ground under the pointer.
    pub(super) pointed_at: Option<DVec3>,
    /// In seconds, the latest last.
    pub(super) frame_times: VecDeque<f32>,
    probe: BackgroundValue<(Shape, DVec3), Sample>,
}

impl Status {
    pub(super) fn count_frame(&mut self, ui: &Ui) {
        if ui.ctx().current_pass_index() == 0 {
            self.frame_times.push_back(ui.input(|input| input.unstable_dt));
            self.frame_times.drain(..self.frame_times.len().saturating_sub(FRAMES_KEPT));
        }
    }

    /// Over about the last second.
    pub(super) fn frame_rate(&self) -> f32 {
        let (mut frames, mut seconds) = (0.0, 0.0);
        for time in self.frame_times.iter().rev() {
            (frames, seconds) = (frames + 1.0, seconds + time);
            if seconds > 1.0 {
                break;
            }
        }
        frames / f32::max(seconds, 1.0e-6)
    }

    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let text = |text: String, colour| Label::new(RichText::new(text).size(12.5).color(colour)).truncate();
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 14.0;
            let rate = self.frame_rate();
            ui.add(text(format!("{rate:.*} fps", usize::from(rate < 10.0)), MUTED));
            ui.add(text(
                format!("{} pending", desk.status.pending),
                if desk.status.complete { MUTED } else { ACCENT },
            ))
            .on_hover_text("Chunks of land that are still being made");
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let modes =
                    [(CameraMode::Orbit, "Orbit"), (CameraMode::Fly, "Fly"), (CameraMode::Walk, "Walk")];
                if let Some(mode) = widgets::segments(ui, vec2(138.0, 24.0), desk.rig.mode, &modes) {
                    desk.act(Action::SetCameraMode(mode));
                }
                let view = desk.pose.view;
                let heading = COMPASS[(view.yaw / 45.0).round().rem_euclid(8.0) as usize];
                ui.add(text(
                    format!(
                        "x {}   y {}   z {} m   {heading}",
                        grouped(view.x),
                        grouped(view.y),
                        grouped(view.z)
                    ),
                    TEXT,
                ))
                .on_hover_text(format!(
                    "East, up and south. {:.1} m above the surface.",
                    desk.pose.altitude_m
                ));
                if let Some(ground) = self.describe_ground(desk) {
                    ui.add(text(ground, MUTED));
                }
            });
        });
    }

    fn describe_ground(&mut self, desk: &Desk) -> Option<String> {
        let point = self.pointed_at?.round();
        let view = desk.pose.view;
        // About the cell that this ground is drawn with, so that no new erosion is needed.
        let cell = (point.distance(DVec3::new(view.x, view.y, view.z)) / 128.0).max(1.0).log2().ceil().exp2();
        let terrain = desk.terrain.0.clone();
        self.probe.request((Shape::of(&terrain), point), move |_| Ok(terrain.sample(point.x, point.z, cell)));
        let sample = self.probe.value()?;
        let water = if sample.water_m > 0.0 {
            format!(", {:.0} m deep", sample.water_m.ceil())
        } else {
            String::new()
        };
        Some(format!("{} at {} m{water}", sample.biome.label(), grouped(point.y)))
    }
}
