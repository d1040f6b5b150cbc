//! The Places tab: coordinates and bookmarks.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{Local, MessageWriter, Res, ResMut};
use bevy_egui::egui::{Align, Button, Layout, RichText, Ui, vec2};

use crate::explorer::document::{Document, opening_view};
use crate::explorer::state::{Action, CameraPose};
use crate::explorer::toasts::Toasts;
use crate::explorer::ui::format::thousands;
use crate::explorer::ui::theme;
use crate::explorer::ui::widgets::{self, Icon};
use crate::world::{Bookmark, MAX_COORDINATE_M, View, World};

const MAX_FIELD_CHARS: usize = 200;

#[derive(SystemParam)]
pub(super) struct Places<'w, 's> {
    coordinates: Local<'s, String>,
    /// Why the coordinates that were last submitted were refused.
    coordinates_error: Local<'s, Option<String>>,
    bookmark_name: Local<'s, String>,
    document: ResMut<'w, Document>,
    pose: Res<'w, CameraPose>,
    toasts: ResMut<'w, Toasts>,
    actions: MessageWriter<'w, Action>,
}

impl Places<'_, '_> {
    pub(super) fn show(&mut self, ui: &mut Ui) {
        widgets::collapsing_section(ui, "Go to", true, None, |ui| self.go_to(ui));
        widgets::collapsing_section(ui, "Bookmarks", true, None, |ui| self.bookmarks(ui));
    }

    fn go_to(&mut self, ui: &mut Ui) {
        let camera = self.pose.view;
        if field_with_button(ui, &mut self.coordinates, "x, z  or  x, y, z  in metres", "Go") {
            *self.coordinates_error = parse_destination(&self.coordinates, camera)
                .map(|action| _ = self.actions.write(action))
                .err();
        }
        if let Some(error) = &*self.coordinates_error {
            ui.label(RichText::new(error).small().color(theme::ERROR));
        }
        ui.horizontal_wrapped(|ui| {
            let world = &self.document.world;
            let start = ui.button("Opening view").on_hover_text("Return to where this world opens");
            if let Some(view) = start.clicked().then(|| opening_view(world)).flatten() {
                self.actions.write(Action::GoTo(view));
            }
            if self.document.world.caves.enabled && ui.button("Find a cave").clicked() {
                self.actions.write(Action::FindCave);
            }
            if ui
                .button("Copy position")
                .on_hover_text("X,Y,Z,YAW,PITCH, for this field or for --camera")
                .clicked()
            {
                let View { x, y, z, yaw, pitch, .. } = camera;
                ui.ctx().copy_text(format!("{x:.2},{y:.2},{z:.2},{yaw:.2},{pitch:.2}"));
            }
        });
    }

    fn bookmarks(&mut self, ui: &mut Ui) {
        if field_with_button(ui, &mut self.bookmark_name, "A name for this view", "Add") {
            let mut bookmarks = self.document.world.bookmarks.clone();
            let name = Some(std::mem::take(&mut *self.bookmark_name)).filter(|name| !name.trim().is_empty());
            bookmarks.push(Bookmark::new(
                name.unwrap_or_else(|| format!("View {}", bookmarks.len() + 1)),
                View { moment: 0.0, ..self.document.world_with_view(self.pose.view).view },
            ));
            let world = World { bookmarks, ..self.document.world.clone() };
            match world.validate() {
                Ok(()) => self.document.world = world,
                Err(error) => self.toasts.error(error.to_string()),
            }
        }
        if self.document.world.bookmarks.is_empty() {
            widgets::caption(ui, "Bookmarks are saved with the world, and marked on the map.");
        }
        for (index, Bookmark { name, view }) in self.document.world.bookmarks.clone().into_iter().enumerate()
        {
            right_to_left_row(ui, |ui| {
                if ui.add(Icon::Close).on_hover_text("Remove").clicked() {
                    self.document.world.bookmarks.remove(index);
                }
                let button =
                    Button::new(name).right_text("").truncate().min_size(vec2(ui.available_width(), 22.0));
                if ui
                    .add(button)
                    .on_hover_text(format!("x {}   z {} m", thousands(view.x), thousands(view.z)))
                    .clicked()
                {
                    let lens = &mut self.document.world.view;
                    (lens.fov, lens.roll, lens.focus, lens.blur) =
                        (view.fov, view.roll, view.focus, view.blur);
                    self.actions.write(Action::GoTo(view));
                }
            });
        }
    }
}

fn right_to_left_row<R>(ui: &mut Ui, controls: impl FnOnce(&mut Ui) -> R) -> R {
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), 22.0),
        Layout::right_to_left(Align::Center),
        controls,
    )
    .inner
}

/// A text field and its button. True when the button is clicked or Enter is pressed.
fn field_with_button(ui: &mut Ui, text: &mut String, hint: &str, verb: &str) -> bool {
    right_to_left_row(ui, |ui| {
        let is_clicked = ui.button(verb).clicked();
        let field = ui.add(widgets::text_field(text).hint_text(hint).char_limit(MAX_FIELD_CHARS));
        is_clicked || widgets::was_submitted(ui, &field)
    })
}

/// Parses `x, z`, `x, y, z` or `x, y, z, yaw, pitch`. What is left out comes from `camera`.
fn parse_destination(text: &str, camera: View) -> Result<Action, String> {
    let words = text.split([',', ';', ' ']).filter(|word| !word.is_empty());
    let numbers: Vec<f64> = words.map(str::parse).collect::<Result<_, _>>().unwrap_or_default();
    if !numbers.iter().all(|number| number.abs() <= MAX_COORDINATE_M) {
        return Err(format!("The world reaches {} m each way.", thousands(MAX_COORDINATE_M)));
    }
    match numbers[..] {
        [x, z] => Ok(Action::Travel([x, z])),
        [x, y, z] => Ok(Action::GoTo(View { x, y, z, ..camera })),
        [x, y, z, yaw, pitch] => {
            Ok(Action::GoTo(View { x, y, z, yaw: yaw % 360.0, pitch: pitch.clamp(-90.0, 90.0), ..camera }))
        }
        _ => Err("Type two or three numbers, such as 12000, -3500.".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_coordinates_lead_somewhere_only_inside_the_world() {
        assert_eq!(parse_destination(" 1e9, -3500 ", View::default()), Ok(Action::Travel([1.0e9, -3500.0])));
        let is_refused = |text| parse_destination(text, View::default()).is_err();
        assert!(["", "1", "nan, 0", "2e9 0", "east, 5"].into_iter().all(is_refused));
    }
}
