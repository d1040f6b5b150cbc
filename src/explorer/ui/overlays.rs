//! The cards that float over the land.

use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{
    Align, Align2, Area, Context, Grid, Label, Layout, Order, ProgressBar, Rect, RichText, ScrollArea, Sense,
    TextFormat, Ui, Vec2, lerp, pos2, vec2,
};

use super::icons::Icon;
use super::status::Status;
use super::theme::{self, ACCENT, ERROR, MUTED, TEXT};
use super::widgets::{self, grouped};
use super::{Desk, UiElement};
use crate::ecology::Legend;
use crate::explorer::files::AutosaveFile;
use crate::explorer::input::shortcut_text;
use crate::explorer::state::Action;
use crate::explorer::state::CameraMode;
use crate::world::ColourMode;

const INSET: f32 = 10.0;

fn float(context: &Context, name: &str, area: Rect, corner: Align2, contents: impl FnOnce(&mut Ui)) {
    let place = Area::new(name.to_owned().into()).order(Order::Middle).fade_in(false).pivot(corner);
    place.fixed_pos(corner.pos_in_rect(&area.shrink(INSET))).show(context, contents);
}

/// The map, and the legend of the colour mode. Returns the part of the area left of the legend.
pub(super) fn top_right(
    context: &Context,
    area: Rect,
    desk: &mut Desk,
    minimap: impl FnOnce(&mut Ui, &mut Desk),
) -> Rect {
    let (mut rest, mut beside) = (area, area);
    if desk.shows(UiElement::Minimap) {
        float(context, "map", area, Align2::RIGHT_TOP, |ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            rest.min.y +=
                theme::card().inner_margin(5).show(ui, |ui| minimap(ui, desk)).response.rect.height() + 6.0;
        });
    }
    // Natural colours speak for themselves, and the Look tab lists them.
    if desk.terrain.0.world().colour.mode != ColourMode::Blended {
        float(context, "legend", rest, Align2::RIGHT_TOP, |ui| {
            let card = theme::card().show(ui, |ui| {
                let scroll = ScrollArea::vertical()
                    .max_height(rest.height() - 80.0)
                    .min_scrolled_height(rest.height() - 80.0);
                scroll.show(ui, |ui| legend(ui, &desk.terrain.0.legend()));
            });
            beside.max.x -= card.response.rect.width() + INSET;
        });
    }
    beside
}

pub(super) fn legend(ui: &mut Ui, legend: &Legend) {
    const LINE_HEIGHT: f32 = 15.0;
    ui.spacing_mut().item_spacing.y = 4.0;
    ui.label(legend.title);
    let (rect, _) =
        ui.allocate_exact_size(vec2(150.0, LINE_HEIGHT * legend.entries.len() as f32), Sense::hover());
    let mut entries: Vec<_> = legend.entries.iter().collect();
    if legend.is_scale {
        entries.reverse();
    }
    let mut scale = Vec::new();
    for (line, (name, colour)) in entries.into_iter().enumerate() {
        let (at, colour) =
            (pos2(rect.left(), rect.top() + LINE_HEIGHT * (line as f32 + 0.5)), theme::paint_of(*colour));
        ui.painter().text(at + vec2(18.0, 0.0), Align2::LEFT_CENTER, name, theme::small_font(), MUTED);
        if legend.is_scale {
            scale.push(([at, at + vec2(11.0, 0.0)], colour));
        } else {
            ui.painter().rect_filled(
                Rect::from_center_size(at + vec2(5.5, 0.0), Vec2::splat(11.0)),
                2,
                colour,
            );
        }
    }
    ui.painter().add(widgets::strip(scale));
}

/// The offer of unsaved work, and the performance figures.
pub(super) fn top_left(context: &Context, area: Rect, desk: &mut Desk, status: &Status) {
    let offer = desk.autosave.offered.first().cloned();
    if offer.is_none() && !desk.shows(UiElement::Performance) {
        return;
    }
    float(context, "top left", area, Align2::LEFT_TOP, |ui| {
        ui.set_width(250.0);
        if let Some(kept) = offer {
            theme::card().stroke((1.0, ACCENT)).show(ui, |ui| offer_work(ui, desk, kept));
        }
        if desk.shows(UiElement::Performance) {
            theme::card().show(ui, |ui| performance(ui, desk, status));
        }
    });
}

fn offer_work(ui: &mut Ui, desk: &mut Desk, kept: AutosaveFile) {
    ui.label("You left some work unsaved");
    widgets::caption(ui, describe(&kept));
    ui.horizontal(|ui| {
        if ui.add(widgets::main_button("Restore")).clicked() {
            desk.act(Action::Restore(kept.path));
        }
        if ui.button("Not now").on_hover_text("It stays in File > Unsaved work").clicked() {
            desk.autosave.archive_offered();
        }
    });
}

/// Such as "Alps, 5 min ago".
pub(super) fn describe(kept: &AutosaveFile) -> String {
    let age = match kept.modified.elapsed().unwrap_or_default().as_secs() / 60 {
        0 => "just now".into(),
        minutes @ ..120 => format!("{minutes} min ago"),
        minutes @ ..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    };
    let name: String = kept.name.chars().take(40).collect();
    format!("{}, {age}", if name.is_empty() { "Untitled" } else { &name })
}

fn performance(ui: &mut Ui, desk: &Desk, status: &Status) {
    let slowest = status.frame_times.iter().copied().fold(1.0e-6, f32::max);
    let pixels = ui.ctx().viewport_rect().size() * ui.pixels_per_point();
    let figures = [
        ("Adapter", desk.adapter.name.clone()),
        ("Picture", format!("{:.0} × {:.0}, {}", pixels.x, pixels.y, *desk.quality)),
        ("Frame", format!("{:.1} ms, slowest {:.1}", 1000.0 / status.frame_rate(), 1000.0 * slowest)),
        ("Triangles", grouped(desk.status.triangles as f64)),
        ("Draw calls", grouped(desk.status.draw_calls as f64)),
        ("Plants", grouped(desk.status.plants as f64)),
        ("Chunks", format!("{}, {} pending", desk.status.chunks, desk.status.pending)),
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
    ui.painter().rect_filled(plot, 3, theme::WELL);
    for (index, time) in status.frame_times.iter().enumerate() {
        let x = lerp(plot.x_range(), (index as f32 + 0.5) / status.frame_times.len() as f32);
        ui.painter().vline(x, plot.bottom() - plot.height() * time / slowest..=plot.bottom(), (1.0, ACCENT));
    }
    if ui.small_button("Copy these figures").clicked() {
        ui.ctx().copy_text(figures.map(|(name, figure)| format!("{name}: {figure}\n")).concat());
    }
}

/// The main keys, with progress bars and notices above them. Only those last two outlive hiding.
pub(super) fn bottom(context: &Context, area: Rect, beside_legend: Rect, desk: &mut Desk) {
    const NARROWEST: f32 = 260.0;
    let hints = if desk.shows(UiElement::All) { key_hints(context, area, desk) } else { 0.0 };
    let mut area = if beside_legend.width() < NARROWEST { area } else { beside_legend };
    area.max.y -= hints;
    let (screenshot, export) = (desk.capture.progress(), desk.exporter.progress());
    if desk.toasts.0.is_empty() && screenshot.or(export).is_none() {
        return;
    }
    float(context, "notices", area, Align2::CENTER_BOTTOM, |ui| {
        context.move_to_top(ui.layer_id());
        ui.set_width((area.width() - 2.0 * INSET).clamp(120.0, 440.0));
        desk.toasts.0.retain(|toast| {
            let card = theme::card().stroke((1.0, if toast.is_error { ERROR } else { theme::LINE }));
            let is_dismissed = |ui: &mut Ui| {
                let is_clicked = ui.add(Icon::Close).clicked();
                ui.with_layout(Layout::top_down(Align::Min), |ui| {
                    ui.add_space(3.0);
                    ui.add(Label::new(&toast.text).wrap());
                });
                is_clicked
            };
            !card
                .show(ui, |ui| {
                    ui.allocate_ui_with_layout(
                        vec2(ui.available_width(), 22.0),
                        Layout::right_to_left(Align::Min),
                        is_dismissed,
                    )
                    .inner
                })
                .inner
        });
        if screenshot.is_some_and(|share| progress_card(ui, "Screenshot", share)) {
            desk.capture.cancel();
        }
        if export.is_some_and(|share| progress_card(ui, "Export", share)) {
            desk.exporter.cancel();
        }
    });
}

/// Returns whether the work is to be cancelled.
fn progress_card(ui: &mut Ui, name: &str, share: f32) -> bool {
    let contents = |ui: &mut Ui| {
        let (_, is_cancelled) = widgets::row(ui, name, |ui| {
            let cross = ui.add(Icon::Close).on_hover_text("Cancel");
            ui.label(format!("{:.0}%", 100.0 * share));
            cross.clicked()
        });
        ui.add(ProgressBar::new(share).desired_height(5.0).fill(ACCENT));
        is_cancelled
    };
    theme::card().show(ui, contents).inner
}

/// Painted rather than placed, so that drags pass through it. Returns its height.
fn key_hints(context: &Context, area: Rect, desk: &Desk) -> f32 {
    let speed = format!("speed ×{:.1}", desk.rig.speed_factor);
    let steering = match desk.rig.mode {
        CameraMode::Orbit => {
            vec![("Drag", "turn"), ("Right-drag", "pan"), ("Wheel", "zoom"), ("WASD", "move")]
        }
        CameraMode::Fly => vec![
            ("WASD", "fly"),
            ("Drag", "look"),
            ("E/Q", "up, down"),
            ("Shift", "boost"),
            ("Wheel", speed.as_str()),
        ],
        CameraMode::Walk => vec![("WASD", "walk"), ("Drag", "look"), ("Shift", "run")],
    };
    let other_camera = if desk.rig.mode == CameraMode::Orbit { "fly" } else { "orbit" };
    let shortcuts = [
        (Action::SwitchCamera, other_camera),
        (Action::Screenshot, "screenshot"),
        (Action::Toggle(UiElement::KeyList), "all keys"),
    ];
    let mut line = LayoutJob::default();
    line.wrap.max_width = area.width() - 4.0 * INSET;
    let hints = steering
        .into_iter()
        .map(|(keys, what)| (keys.to_owned(), what))
        .chain(shortcuts.map(|(action, what)| (shortcut_text(&action), what)));
    for (index, (keys, what)) in hints.enumerate() {
        line.append(
            &keys,
            if index == 0 { 0.0 } else { 10.0 },
            TextFormat::simple(theme::small_font(), TEXT),
        );
        line.append(
            &format!("\u{a0}{} ", what.replace(' ', "\u{a0}")),
            0.0,
            TextFormat::simple(theme::small_font(), MUTED),
        );
    }
    let painter = context.layer_painter(bevy_egui::egui::LayerId::background());
    let galley = painter.layout_job(line);
    let text =
        Align2::CENTER_BOTTOM.anchor_size(area.center_bottom() - vec2(0.0, INSET + 4.0), galley.size());
    painter.rect_filled(text.expand2(vec2(10.0, 5.0)), 8, theme::card().fill);
    painter.galley(text.min, galley, TEXT);
    text.height() + INSET + 5.0
}
