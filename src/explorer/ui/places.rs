//! The Places tab: coordinates and bookmarks.

use bevy_egui::egui::{Align, Button, Key, Layout, Response, RichText, Ui, vec2};

use super::icons::Icon;
use super::widgets::{self, grouped};
use super::{Desk, theme};
use crate::explorer::document::opening_view;
use crate::explorer::state::Action;
use crate::world::{Bookmark, MAX_COORDINATE_M, View, World};

#[derive(Default)]
pub(super) struct Places {
    coordinates: String,
    complaint: Option<String>,
    new_name: String,
}

impl Places {
    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        widgets::fold(ui, "Go to", true, None, |ui| self.go_to(ui, desk));
        widgets::fold(ui, "Bookmarks", true, None, |ui| self.bookmarks(ui, desk));
    }

    fn go_to(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let camera = desk.pose.view;
        if entry(ui, &mut self.coordinates, "x, z  or  x, y, z  in metres", "Go") {
            self.complaint = journey(&self.coordinates, camera).map(|action| desk.act(action)).err();
        }
        if let Some(complaint) = &self.complaint {
            ui.label(RichText::new(complaint).small().color(theme::ERROR));
        }
        ui.horizontal_wrapped(|ui| {
            let world = &desk.document.world;
            let start = ui.button("Opening view").on_hover_text("Return to where this world opens");
            if let Some(view) = start.clicked().then(|| opening_view(world)).flatten() {
                desk.act(Action::GoTo(view));
            }
            if desk.document.world.caves.enabled && ui.button("Find a cave").clicked() {
                desk.act(Action::FindCave);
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

    fn bookmarks(&mut self, ui: &mut Ui, desk: &mut Desk) {
        if entry(ui, &mut self.new_name, "A name for this view", "Add") {
            let mut bookmarks = desk.document.world.bookmarks.clone();
            let name = Some(std::mem::take(&mut self.new_name)).filter(|name| !name.trim().is_empty());
            bookmarks.push(Bookmark::new(
                name.unwrap_or_else(|| format!("View {}", bookmarks.len() + 1)),
                desk.pose.view,
            ));
            let world = World { bookmarks, ..desk.document.world.clone() };
            match world.validate() {
                Ok(()) => desk.document.world = world,
                Err(error) => desk.toasts.error(error.to_string()),
            }
        }
        if desk.document.world.bookmarks.is_empty() {
            widgets::caption(ui, "Bookmarks are saved with the world, and marked on the map.");
        }
        for (index, Bookmark { name, view }) in desk.document.world.bookmarks.clone().into_iter().enumerate()
        {
            from_the_right(ui, |ui| {
                if ui.add(Icon::Close).on_hover_text("Remove").clicked() {
                    desk.document.world.bookmarks.remove(index);
                }
                let button =
                    Button::new(name).right_text("").truncate().min_size(vec2(ui.available_width(), 22.0));
                if ui
                    .add(button)
                    .on_hover_text(format!("x {}   z {} m", grouped(view.x), grouped(view.z)))
                    .clicked()
                {
                    desk.document.world.view.fov = view.fov;
                    desk.act(Action::GoTo(view));
                }
            });
        }
    }
}

fn from_the_right<R>(ui: &mut Ui, controls: impl FnOnce(&mut Ui) -> R) -> R {
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), 22.0),
        Layout::right_to_left(Align::Center),
        controls,
    )
    .inner
}

/// A text field and its button. True when either says to go ahead.
fn entry(ui: &mut Ui, text: &mut String, hint: &str, verb: &str) -> bool {
    from_the_right(ui, |ui| {
        let is_clicked = ui.button(verb).clicked();
        let field = ui.add(widgets::text_field(text).hint_text(hint).char_limit(200));
        is_clicked || was_entered(ui, &field)
    })
}

pub(super) fn was_entered(ui: &Ui, field: &Response) -> bool {
    field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
}

fn journey(text: &str, camera: View) -> Result<Action, String> {
    let words = text.split([',', ';', ' ']).filter(|word| !word.is_empty());
    let numbers: Vec<f64> = words.map(str::parse).collect::<Result<_, _>>().unwrap_or_default();
    if !numbers.iter().all(|number| number.abs() <= MAX_COORDINATE_M) {
        return Err(format!("The world reaches {} m each way.", grouped(MAX_COORDINATE_M)));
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
        assert_eq!(journey(" 1e9, -3500 ", View::default()), Ok(Action::Travel([1.0e9, -3500.0])));
        assert!(
            ["", "1", "nan, 0", "2e9 0", "east, 5"]
                .iter()
                .all(|text| journey(text, View::default()).is_err())
        );
    }
}
