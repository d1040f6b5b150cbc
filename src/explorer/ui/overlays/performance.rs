//! The performance figures, and a plot of recent frame times.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{Res, Single, With};
use bevy::render::renderer::RenderAdapterInfo;
use bevy_egui::egui::{Grid, Label, RichText, Sense, Ui, lerp, vec2};

use crate::engine::{Quality, StreamingStatus, Temporal};
use crate::explorer::state::MainCamera;
use crate::explorer::ui::format::thousands;
use crate::explorer::ui::frame_times::FrameTimes;
use crate::explorer::ui::theme::{self, ACCENT};
use crate::explorer::ui::widgets;

#[derive(SystemParam)]
pub(super) struct Performance<'w, 's> {
    adapter: Res<'w, RenderAdapterInfo>,
    quality: Res<'w, Quality>,
    camera: Single<'w, 's, &'static Temporal, With<MainCamera>>,
    streaming: Res<'w, StreamingStatus>,
    frame_times: Res<'w, FrameTimes>,
}

impl Performance<'_, '_> {
    pub(super) fn show(&self, ui: &mut Ui) {
        let times = &self.frame_times.0;
        let slowest = times.iter().copied().fold(1.0e-6, f32::max);
        let pixels = ui.ctx().viewport_rect().size() * ui.pixels_per_point();
        let figures = [
            ("Adapter", self.adapter.name.clone()),
            ("Picture", format!("{:.0} × {:.0}", pixels.x, pixels.y)),
            (
                "Quality",
                format!("{}, at {:.0}% scale", *self.quality, 100.0 * self.camera.scale_at(*self.quality)),
            ),
            (
                "Frame",
                format!(
                    "{:.1} ms, slowest {:.1}",
                    1000.0 / self.frame_times.frames_per_second(),
                    1000.0 * slowest
                ),
            ),
            ("Triangles", thousands(self.streaming.triangles as f64)),
            ("Draw calls", thousands(self.streaming.draw_calls as f64)),
            ("Plants", thousands(self.streaming.plants as f64)),
            ("Chunks", format!("{}, {} pending", self.streaming.chunks, self.streaming.pending)),
        ];
        ui.spacing_mut().interact_size.y = 14.0;
        Grid::new("figures").num_columns(2).spacing([10.0, 2.0]).show(ui, |ui| {
            for (name, figure) in &figures {
                widgets::caption(ui, *name);
                ui.add(Label::new(RichText::new(figure).small()).truncate());
                ui.end_row();
            }
        });
        let (plot, _) = ui.allocate_exact_size(vec2(ui.available_width(), 28.0), Sense::hover());
        ui.painter().rect_filled(plot, 3, theme::DARK_BG);
        for (index, time) in times.iter().enumerate() {
            let x = lerp(plot.x_range(), (index as f32 + 0.5) / times.len() as f32);
            ui.painter().vline(
                x,
                plot.bottom() - plot.height() * time / slowest..=plot.bottom(),
                (1.0, ACCENT),
            );
        }
        if ui.small_button("Copy these figures").clicked() {
            ui.ctx().copy_text(figures.map(|(name, figure)| format!("{name}: {figure}\n")).concat());
        }
    }
}
