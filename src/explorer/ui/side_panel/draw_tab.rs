//! The Draw tab: the tools, the settings of the brush or of the selected stroke, and the list of strokes.

use bevy::ecs::system::SystemParam;
use bevy::math::{DVec2, Vec3Swizzles};
use bevy::prelude::{Local, MessageWriter, Res, ResMut};
use bevy_egui::egui::{Align2, Response, Sense, TextStyle, Ui, pos2, vec2};

use super::stroke_list::StrokeList;
use super::stroke_rows::{brush_rows, stroke_rows};
use super::tile::tile_width;
use crate::engine::{Ground, ShownTerrain};
use crate::explorer::camera::{looked_at, overview};
use crate::explorer::document::Document;
use crate::explorer::drawing::{StrokeEditor, bounding_circle, with_tool};
use crate::explorer::input::shortcut_text;
use crate::explorer::state::{Action, CameraPose};
use crate::explorer::toasts::Toasts;
use crate::explorer::ui::easel::{ToolStyle, style_of};
use crate::explorer::ui::theme::{CONTROL, ROUNDING, TEXT};
use crate::explorer::ui::widgets::{self, Icon};
use crate::world::{Stroke, Tool};

const TOOL_HEIGHT_PT: f32 = 30.0;
const SELECT: ToolStyle = ToolStyle {
    label: "Select",
    icon: Icon::Pointer,
    colour: TEXT,
    help: "Click a stroke to change it. Drag its line to move it, or a handle to bend it.",
};

#[derive(SystemParam)]
pub(super) struct DrawTab<'w, 's> {
    document: ResMut<'w, Document>,
    editor: ResMut<'w, StrokeEditor>,
    list: Local<'s, StrokeList>,
    pose: Res<'w, CameraPose>,
    ground: Ground<'w>,
    terrain: Res<'w, ShownTerrain>,
    toasts: ResMut<'w, Toasts>,
    actions: MessageWriter<'w, Action>,
}

impl DrawTab<'_, '_> {
    pub(super) fn show(&mut self, ui: &mut Ui) {
        self.editor.follow(&self.document.world.strokes);
        self.tools(ui, Tool::ALL.iter().copied().map(Some).chain([None]));
        let selected = self.editor.selected().map(|(_, stroke)| stroke.clone());
        match (self.editor.tool, selected) {
            (Some(tool), selected) => {
                widgets::caption(ui, style_of(tool).help);
                let last_level_m = selected.as_ref().filter(|stroke| stroke.tool == Tool::Flatten);
                let level_m = last_level_m
                    .map_or((self.pose.view.y - self.pose.altitude_m).round(), |stroke| stroke.height);
                brush_rows(ui, self.editor.brush_mut(tool), level_m);
                if let Some(mut river) = selected.filter(|stroke| [stroke.tool, tool] == [Tool::River; 2]) {
                    reverse_button(ui, &mut river);
                    self.change(river);
                }
            }
            (None, Some(stroke)) => self.selected_stroke(ui, stroke),
            (None, None) if self.document.world.strokes.is_empty() => {
                widgets::caption(ui, "Pick a brush, then drag on the land or on the map.");
            }
            (None, None) => _ = widgets::caption(ui, SELECT.help),
        }
        if !self.document.world.strokes.is_empty() {
            self.strokes(ui);
        }
    }

    /// The brushes that a search of the settings finds. Returns whether one was picked.
    pub(super) fn show_search(&mut self, ui: &mut Ui, query: &str) -> bool {
        let matches = |tool: &Tool| [tool.name(), "brush", "draw"].iter().any(|word| word.starts_with(query));
        let found: Vec<_> = Tool::ALL.iter().copied().filter(matches).map(Some).collect();
        if found.is_empty() {
            return false;
        }
        widgets::caption(ui, "Brushes, in the Draw tab");
        // A brush is still in hand in the frame that leaves the Draw tab.
        self.editor.tool = None;
        self.tools(ui, found.into_iter());
        self.editor.tool.is_some()
    }

    /// `None` is the tool that selects.
    fn tools(&mut self, ui: &mut Ui, tools: impl Iterator<Item = Option<Tool>>) {
        let width = tile_width(ui, 3.0);
        ui.horizontal_wrapped(|ui| {
            for tool in tools {
                let style = tool.map_or(SELECT, style_of);
                if tool_button(ui, width, &style, tool == self.editor.tool)
                    .on_hover_text(style.help)
                    .clicked()
                {
                    let distance_m = self.view_distance_m();
                    self.editor.pick(tool, distance_m);
                }
            }
        });
    }

    fn selected_stroke(&mut self, ui: &mut Ui, mut stroke: Stroke) {
        let mut tool = stroke.tool;
        widgets::labelled_row(ui, "Selected stroke", |ui| {
            widgets::combo_box(ui, "tool", &mut tool, Tool::ALL.iter().copied(), |tool| {
                style_of(tool).label.into()
            })
        });
        if tool != stroke.tool {
            stroke =
                with_tool(&stroke, tool, |place| self.ground_m(place), self.document.world.sea_level_m());
        }
        stroke_rows(ui, &mut stroke);
        ui.horizontal(|ui| {
            if ui.button("Go there").on_hover_text("Fly to a view of this stroke").clicked() {
                self.fly_to(&stroke);
            }
            if stroke.tool == Tool::River {
                reverse_button(ui, &mut stroke);
            }
            self.change(stroke);
            if ui.button("Delete").on_hover_text("Delete this stroke (Delete)").clicked() {
                self.editor.delete_selected(&mut self.document);
            }
        });
    }

    fn strokes(&mut self, ui: &mut Ui) {
        ui.separator();
        let count = self.document.world.strokes.len();
        let title = if count == 1 { "1 stroke".into() } else { format!("{count} strokes, the latest first") };
        if widgets::labelled_row(ui, &title, |ui| ui.button("Delete all").clicked()).1 {
            self.document.world.strokes.clear();
            self.toasts
                .info(format!("Deleted every stroke. {} brings them back.", shortcut_text(&Action::Undo)));
        }
        let strokes = &self.document.world.strokes;
        if let Some(index) = self.list.show(ui, strokes, self.editor.selected().map(|(index, _)| index)) {
            self.editor.tool = None;
            self.editor.select(strokes, Some(index));
        }
    }

    fn change(&mut self, stroke: Stroke) {
        if let Err(limit) = self.editor.change_selected(&mut self.document, stroke) {
            self.toasts.error(limit.to_string());
        }
    }

    fn view_distance_m(&self) -> f64 {
        let (view, [x, z]) = (self.pose.view, looked_at(&self.pose.view, &self.ground));
        (x - view.x).hypot(z - view.z).hypot(self.pose.altitude_m)
    }

    fn ground_m(&self, place: DVec2) -> f64 {
        let far_away = || self.terrain.0.sample(place.x, place.y, self.terrain.0.coarse_cell()).height_m;
        self.ground.height_at(place.x, place.y).unwrap_or_else(far_away).into()
    }

    fn fly_to(&mut self, stroke: &Stroke) {
        let (centre, radius_m) = bounding_circle(&stroke.points);
        let surface_m = self.ground_m(centre).max(self.document.world.sea_level_m());
        let middle = centre.extend(surface_m).xzy();
        self.actions.write(Action::FlyTo(overview(&self.pose.view, middle, radius_m + stroke.radius)));
    }
}

fn reverse_button(ui: &mut Ui, river: &mut Stroke) {
    if ui.button("Reverse").on_hover_text("Make this river flow the other way").clicked() {
        river.points.reverse();
    }
}

fn tool_button(ui: &mut Ui, width_pt: f32, style: &ToolStyle, is_chosen: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(width_pt, TOOL_HEIGHT_PT), Sense::click());
    let visuals = ui.style().interact_selectable(&response, is_chosen);
    let is_lit = is_chosen || response.hovered() || response.has_focus();
    let painter = ui.painter();
    painter.rect_filled(rect, ROUNDING, if is_lit { visuals.bg_fill } else { CONTROL });
    style.icon.paint(painter, pos2(rect.left() + 13.0, rect.center().y), style.colour);
    let colour = visuals.text_color();
    let at = pos2(rect.left() + 25.0, rect.center().y);
    painter.text(at, Align2::LEFT_CENTER, style.label, TextStyle::Button.resolve(ui.style()), colour);
    response
}
