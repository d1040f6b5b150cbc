//! Reading the TOML text of a world file.

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{
    decode,
    edit::validate_bookmarks,
    error::{self, WorldError},
    parse::{self, convert, typing_hint, whole_number},
    setting::{setting, settings},
    stroke::{self, Stroke, Tool, validate_strokes},
    tables::{FORMAT_VERSION, World},
    view::{Bookmark, View},
};

impl World {
    /// Reads the text of a world file. A missing key takes its default.
    pub fn from_toml(text: &str) -> Result<Self, WorldError> {
        decode::check_size(text)?;
        let text = decode::tidy(text);
        let document = DeTable::parse(&text).map_err(|error| syntax_error(&text, &error))?;
        Reader { text: &text }.world(document.get_ref())
    }
}

fn syntax_error(text: &str, error: &toml::de::Error) -> WorldError {
    if error.message().contains("recurs") {
        return WorldError::new("the world is nested too deeply");
    }
    let Some(span) = error.span() else {
        return WorldError::new(error.message());
    };
    let line = decode::line_at(text, span.start);
    let value = line.split_once('=').map_or("", |(_, value)| value.trim());
    let cause = match typing_hint(value) {
        "" => format!("{} in `{}`", error.message(), error::excerpt(line.trim())),
        hint => format!("cannot read `{}`{hint}", error::excerpt(value)),
    };
    decode::locate(WorldError::new(cause), text, span.start)
}

/// Walks a parsed document, knowing its text so that errors can give a line.
struct Reader<'a> {
    text: &'a str,
}

impl Reader<'_> {
    fn world(&self, document: &DeTable) -> Result<World, WorldError> {
        if document.is_empty() {
            return Err(WorldError::new("the file is empty: it holds no settings"));
        }
        // First, because keys from a newer format would otherwise be called misspelt.
        if let Some(version) = document.get("version") {
            self.check_version(version)?;
        }
        let mut world = World::default();
        for (name, value) in document {
            match (name.get_ref().as_ref(), value.get_ref()) {
                ("version", _) => {}
                ("bookmarks", _) => world.bookmarks = self.bookmarks(value)?,
                ("strokes", _) => world.strokes = self.strokes(value)?,
                (table, DeValue::Table(entries)) => {
                    check_table(table).map_err(|error| self.locate(error, name))?;
                    self.assign_table(&mut world, table, entries)?;
                }
                (key, _) => self.assign(&mut world, key, value)?,
            }
        }
        Ok(world)
    }

    /// Adds the line of `at` to an error.
    fn locate<T>(&self, error: WorldError, at: &Spanned<T>) -> WorldError {
        error.at(self.text.as_bytes(), at.span().start)
    }

    /// The value's own text.
    fn written(&self, value: &Spanned<DeValue>) -> &str {
        self.text.get(value.span()).unwrap_or("this value")
    }

    fn check_version(&self, version: &Spanned<DeValue>) -> Result<(), WorldError> {
        let cause = match whole_number(version.get_ref()) {
            Some(newer) if newer > i128::from(FORMAT_VERSION) => {
                format!(
                    "format {newer} is newer than this Farhills, which reads up to {FORMAT_VERSION}; update Farhills"
                )
            }
            Some(1..) => return Ok(()),
            _ => format!(
                "must be {FORMAT_VERSION}, without quotes, not {}",
                error::excerpt(self.written(version))
            ),
        };
        Err(self.locate(WorldError::new(cause).for_key("version"), version))
    }

    fn assign_table(&self, world: &mut World, table: &str, entries: &DeTable) -> Result<(), WorldError> {
        for (name, value) in entries {
            let key = format!("{table}.{}", name.get_ref());
            self.assign(world, &key, value)?;
            if View::is_placed_by(&key) && !entries.contains_key("auto") {
                world.view.auto = false;
            }
        }
        Ok(())
    }

    fn assign(&self, world: &mut World, key: &str, value: &Spanned<DeValue>) -> Result<(), WorldError> {
        let known = settings().iter().map(|setting| setting.key).chain(["version", "bookmarks", "strokes"]);
        setting(key)
            .map_err(|_| WorldError::unknown_key(key, known))
            .and_then(|setting| setting.set(world, convert(setting, value.get_ref(), self.written(value))?))
            .map_err(|error| self.locate(error, value))
    }

    fn bookmarks(&self, value: &Spanned<DeValue>) -> Result<Vec<Bookmark>, WorldError> {
        let malformed = || WorldError::new("must be [[bookmarks]] tables").for_key("bookmarks");
        let mut bookmarks = Vec::new();
        for entry in value.get_ref().as_array().ok_or_else(|| self.locate(malformed(), value))?.iter() {
            let table = entry.get_ref().as_table().ok_or_else(|| self.locate(malformed(), entry))?;
            // A bookmark's keys are a world's name and view, so a spare world checks them.
            let mut spare = World::default();
            spare.view.auto = false;
            for (name, value) in table {
                let name = name.get_ref().as_ref();
                let key = if name == "name" { name.to_owned() } else { format!("view.{name}") };
                let renamed = |error: WorldError| error.for_key(&format!("bookmarks.{name}"));
                self.assign(&mut spare, &key, value).map_err(renamed)?;
            }
            bookmarks.push(Bookmark::new(spare.name, spare.view));
        }
        validate_bookmarks(&bookmarks).map_err(|error| self.locate(error, value))?;
        Ok(bookmarks)
    }

    fn strokes(&self, value: &Spanned<DeValue>) -> Result<Vec<Stroke>, WorldError> {
        let malformed = || WorldError::new("must be [[strokes]] tables").for_key("strokes");
        let mut strokes = Vec::new();
        for entry in value.get_ref().as_array().ok_or_else(|| self.locate(malformed(), value))?.iter() {
            let table = entry.get_ref().as_table().ok_or_else(|| self.locate(malformed(), entry))?;
            strokes.push(self.stroke(table).map_err(|error| {
                let name = error.key().and_then(|key| key.strip_prefix("strokes."));
                let at_fault = name.and_then(|name| table.get(name)).unwrap_or(entry);
                self.locate(error, at_fault)
            })?);
        }
        validate_strokes(&strokes).map_err(|error| self.locate(error, value))?;
        Ok(strokes)
    }

    fn stroke(&self, table: &DeTable) -> Result<Stroke, WorldError> {
        const KEYS: [&str; 4] = ["strokes.tool", "strokes.points", "strokes.radius", "strokes.height"];
        /// Without a height, a mountain or a valley has this many for each metre of its radius.
        const USUAL_SLOPE: f64 = 0.4;
        let mut keys = table.keys().map(|name| format!("strokes.{}", name.get_ref()));
        if let Some(unknown) = keys.find(|key| !KEYS.contains(&key.as_str())) {
            return Err(WorldError::unknown_key(&unknown, KEYS.into_iter()));
        }
        let missing = |name: &str| stroke::refuse(name, "is missing".into());
        let metres = |name: &str| self.stroke_value(table, name, "a number of metres", parse::number);
        let word = |value: &DeValue| value.as_str().map(str::to_owned);
        let tool =
            self.stroke_value(table, "tool", "a word in quotes", word)?.ok_or_else(|| missing("tool"))?;
        let tool = Tool::named(&tool)?;
        let points = self.stroke_value(table, "points", "a list of [x, z] points", parse::points)?;
        let radius = metres("radius")?.unwrap_or(tool.usual_radius());
        let height = match (metres("height")?, tool.heights()) {
            (Some(height), _) => height,
            (None, Some(_)) if tool == Tool::Flatten => {
                return Err(stroke::refuse("height", "is missing; flatten needs the level".into()));
            }
            (None, limits) => limits.map_or(0.0, |[_, most]| (USUAL_SLOPE * radius).min(most)),
        };
        let stroke = Stroke::new(tool, points.ok_or_else(|| missing("points"))?, radius, height);
        stroke.validate().map(|()| stroke)
    }

    /// None if the stroke has no such key.
    fn stroke_value<T>(
        &self,
        table: &DeTable,
        name: &str,
        expected: &str,
        read: impl Fn(&DeValue) -> Option<T>,
    ) -> Result<Option<T>, WorldError> {
        let refuse = |value| {
            stroke::refuse(name, format!("must be {expected}, not {}", error::excerpt(self.written(value))))
        };
        table.get(name).map(|value| read(value.get_ref()).ok_or_else(|| refuse(value))).transpose()
    }
}

fn check_table(table: &str) -> Result<(), WorldError> {
    let tables =
        || settings().iter().map(|setting| setting.table_and_name().0).filter(|name| !name.is_empty());
    let known = tables().chain(["strokes"]);
    if tables().any(|known| known == table) { Ok(()) } else { Err(WorldError::unknown_key(table, known)) }
}
