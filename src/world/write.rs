//! Writing world files.

use super::{
    kind::Kind,
    setting::{Setting, settings},
    tables::{FORMAT_VERSION, World},
    value::Value,
};

impl World {
    /// The text of a world file that holds every key.
    pub fn to_toml(&self) -> String {
        let mut text = format!("version = {FORMAT_VERSION}\n");
        let mut open_table = "";
        for setting in settings() {
            let (table, _) = setting.table_and_name();
            if table != open_table {
                text += &format!("\n[{table}]\n");
                open_table = table;
            }
            text += &line(setting, self);
        }
        for bookmark in &self.bookmarks {
            text += "\n[[bookmarks]]\n";
            let spare = World { name: bookmark.name.clone(), view: bookmark.view, ..World::default() };
            for setting in settings() {
                let is_implied = setting.key == "view.auto" && !bookmark.view.auto;
                if setting.key == "name" || (setting.key.starts_with("view.") && !is_implied) {
                    text += &line(setting, &spare);
                }
            }
        }
        for stroke in &self.strokes {
            text += "\n";
            text += &stroke.to_toml();
        }
        text
    }
}

impl Setting {
    /// Its value in `world`, as a world file spells it.
    pub fn to_toml(&self, world: &World) -> String {
        // TOML's whole numbers end at 2^63, so larger seeds stay in quotes, which mean the same.
        let is_plain_number = |seed: &str| seed.parse::<i64>().is_ok_and(|number| number.to_string() == seed);
        match (self.kind, self.get(world)) {
            (Kind::Whole { .. }, Value::Number(whole)) => whole.to_string(),
            (Kind::Seed, Value::Text(seed)) if is_plain_number(&seed) => seed,
            (_, value) => value.to_string(),
        }
    }
}

fn line(setting: &Setting, world: &World) -> String {
    format!("{} = {}\n", setting.table_and_name().1, setting.to_toml(world))
}
