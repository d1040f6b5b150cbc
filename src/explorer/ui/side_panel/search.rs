//! The row above the settings: a search box, and the button for a random variation.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{Local, MessageReader, MessageWriter, ParamSet};
use bevy_egui::egui::{Align, Key, Layout, Ui, vec2};

use crate::explorer::input::shortcut_text;
use crate::explorer::state::Action;
use crate::explorer::ui::widgets::{self, Icon};
use crate::world::{self, Setting};

const MAX_QUERY_CHARS: usize = 100;

#[derive(SystemParam)]
pub(super) struct SearchRow<'w, 's> {
    query: Local<'s, String>,
    actions: ParamSet<'w, 's, (MessageReader<'w, 's, Action>, MessageWriter<'w, Action>)>,
}

impl SearchRow<'_, '_> {
    /// Whether the shortcut has been pressed since the last call.
    pub(super) fn is_asked_for(&mut self) -> bool {
        self.actions.p0().read().filter(|action| **action == Action::SearchSettings).count() > 0
    }

    /// Returns what is searched for, if anything.
    pub(super) fn show(&mut self, ui: &mut Ui, takes_focus: bool) -> Option<String> {
        ui.allocate_ui_with_layout(
            vec2(ui.available_width(), 22.0),
            Layout::right_to_left(Align::Center),
            |ui| {
                let help = format!(
                    "Move the main sliders a little, at random ({}). Undo takes it back.",
                    shortcut_text(&Action::Vary)
                );
                if ui.button("Vary").on_hover_text(help).clicked() {
                    self.actions.p1().write(Action::Vary);
                }
                let is_cleared =
                    !self.query.is_empty() && ui.add(Icon::Close).on_hover_text("Clear the search").clicked();
                let hint = format!("Search settings ({})", shortcut_text(&Action::SearchSettings));
                let field = ui.add(
                    widgets::text_field(&mut self.query)
                        .id_salt("search")
                        .hint_text(hint)
                        .char_limit(MAX_QUERY_CHARS),
                );
                if takes_focus {
                    field.request_focus();
                }
                if is_cleared || (field.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape))) {
                    self.query.clear();
                }
            },
        );
        Some(self.query.trim().to_lowercase()).filter(|query| !query.is_empty())
    }
}

/// The settings in whose name or help every word of the query begins a word. Matches by name come first.
pub(super) fn find(query: &str) -> Vec<&'static Setting> {
    let words = |text: &str| -> Vec<String> {
        text.to_lowercase()
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(str::to_owned)
            .collect()
    };
    let wanted = words(query);
    let holds_all = |text: &str| {
        let words = words(text);
        !wanted.is_empty() && wanted.iter().all(|start| words.iter().any(|word| word.starts_with(start)))
    };
    let name = |setting: &Setting| format!("{} {}", setting.label, setting.key);
    let mut found: Vec<_> = world::settings()
        .iter()
        .filter(|setting| holds_all(&format!("{} {}", name(setting), setting.help)))
        .collect();
    found.sort_by_key(|setting| !holds_all(&name(setting)));
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_search_finds_labels_keys_and_help_with_names_first() {
        let keys = |query: &str| super::find(query).iter().map(|setting| setting.key).collect::<Vec<_>>();
        assert_eq!(keys("Water lev")[0], "water.level");
        assert_eq!(keys("erosion.talus"), ["erosion.talus"]);
        assert_eq!(keys("fjord"), ["landforms.glaciers"]);
        assert_eq!(keys("snow")[0], "biomes.snow_below");
        assert!(keys("zzz").is_empty() && keys("?!").is_empty());
    }
}
