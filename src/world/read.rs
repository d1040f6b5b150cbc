//! Reading world files.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read},
    path::Path,
};

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{
    Bookmark, FORMAT_VERSION, Kind, Setting, Value, View, World, WorldError, decode, error, picture, presets,
    setting, settings, view,
};

impl World {
    /// Opens a preset by name, a world file, or a PNG that Farhills took.
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Self, WorldError> {
        let path = name_or_path.as_ref();
        let is_bare_word = path.components().count() == 1 && path.extension().is_none();
        match path.to_str() {
            Some(name) if presets::find(name).is_some() || (is_bare_word && !path.exists()) => {
                Self::preset(name)
            }
            _ => read_file(path).map_err(|error| error.in_file(path)),
        }
    }

    /// Reads the contents of a world file, in UTF-8 or UTF-16, or of a PNG that Farhills took.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, WorldError> {
        if bytes.starts_with(picture::SIGNATURE) {
            Self::from_toml(&picture::world_text(std::io::Cursor::new(bytes))?)
        } else {
            Self::from_toml(&decode::text(bytes)?)
        }
    }

    /// Reads the text of a world file. A missing key takes its default.
    pub fn from_toml(text: &str) -> Result<Self, WorldError> {
        if text.len() > decode::MAX_WORLD_BYTES {
            return Err(decode::too_large());
        }
        let text = decode::tidy(text);
        let document = DeTable::parse(&text).map_err(|error| syntax_error(&text, &error))?;
        Reader { text: &text }.world(document.get_ref())
    }
}

fn read_file(path: &Path) -> Result<World, WorldError> {
    let unreadable = |error: std::io::Error| WorldError::new(format!("cannot be read: {error}"));
    let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
    if file.fill_buf().map_err(unreadable)?.starts_with(picture::SIGNATURE) {
        return World::from_toml(&picture::world_text(file)?);
    }
    let mut bytes = Vec::new();
    file.take(decode::MAX_WORLD_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    World::from_bytes(&bytes)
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

/// Names the usual slips in a value that does not parse.
fn typing_hint(value: &str) -> &'static str {
    let before_comment = value.split('#').next().unwrap_or(value).trim();
    let is_numeric = |letter: char| letter.is_ascii_digit() || ",.+-".contains(letter);
    if before_comment.contains(',') && before_comment.chars().all(is_numeric) {
        ": write a point instead of a decimal comma, and no thousands separator"
    } else if value.starts_with(['“', '”', '„', '‘', '’', '«']) {
        ": use straight quotes (\") instead of curly ones"
    } else if value.starts_with(['−', '–']) {
        ": use a plain hyphen (-) as the minus sign"
    } else {
        ""
    }
}

/// A value from the command line or the panel.
pub(super) fn typed_value(setting: &Setting, text: &str) -> Result<Value, WorldError> {
    let trimmed = text.trim_matches(decode::is_blank);
    let parsed = DeValue::parse(trimmed).ok().map(Spanned::into_inner);
    match (setting.kind, parsed) {
        (Kind::Seed | Kind::Text | Kind::Choice(_) | Kind::Colour, Some(DeValue::String(quoted))) => {
            Ok(Value::Text(quoted.into_owned()))
        }
        (Kind::Seed | Kind::Text, _) => Ok(Value::Text(text.to_owned())),
        (Kind::Choice(_) | Kind::Colour, _) => Ok(Value::Text(trimmed.to_owned())),
        (_, Some(parsed)) => convert(setting, &parsed, trimmed),
        // TOML has no `.5` or `8.`, which people type.
        (_, None) => trimmed
            .parse()
            .map(Value::Number)
            .map_err(|_| setting.refuse(&format!("`{trimmed}`"), typing_hint(trimmed))),
    }
}

fn whole_number(value: &DeValue) -> Option<i128> {
    match value {
        DeValue::Integer(whole) => i128::from_str_radix(whole.as_str(), whole.radix()).ok(),
        // Above 2^53 a float no longer says which whole number was meant.
        _ => number(value).filter(|n| n.fract() == 0.0 && n.abs() < 9.0e15).map(|n| n as i128),
    }
}

fn number(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Integer(_) => whole_number(value).map(|whole| whole as f64),
        DeValue::Float(float) => float.as_str().parse().ok(),
        _ => None,
    }
}

fn list<T>(value: &DeValue, item: impl Fn(&DeValue) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(|entry| item(entry.get_ref())).collect()
}

/// `written` is the value's own text, for messages.
fn convert(setting: &Setting, value: &DeValue, written: &str) -> Result<Value, WorldError> {
    let text = || value.as_str().map(|text| Value::Text(text.to_owned()));
    let converted = match setting.kind {
        Kind::Number { .. } | Kind::Whole { .. } => number(value).map(Value::Number),
        Kind::Switch => value.as_bool().map(Value::Switch),
        Kind::Shares { .. } => list(value, number).map(Value::Numbers),
        Kind::Curve => list(value, |point| list(point, number)?.try_into().ok()).map(Value::Points),
        Kind::Seed => text().or_else(|| whole_number(value).map(|whole| Value::Text(whole.to_string()))),
        Kind::Choice(_) | Kind::Colour | Kind::Text => text(),
    };
    match converted {
        Some(converted) if setting.check(&converted).is_ok() => Ok(converted),
        None if written.contains(['"', '\'']) => Err(setting.refuse(written, ": write it without quotes")),
        _ => Err(setting.refuse(written, "")),
    }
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
                (table, DeValue::Table(entries)) => {
                    check_table(table).map_err(|error| self.place(error, name))?;
                    self.assign_table(&mut world, table, entries)?;
                }
                (key, _) => self.assign(&mut world, key, value)?,
            }
        }
        Ok(world)
    }

    fn place<T>(&self, error: WorldError, at: &Spanned<T>) -> WorldError {
        error.at(self.text.as_bytes(), at.span().start)
    }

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
        Err(self.place(WorldError::new(cause).for_key("version"), version))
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
        let known = settings().iter().map(|setting| setting.key).chain(["version", "bookmarks"]);
        setting(key)
            .map_err(|_| WorldError::unknown_key(key, known))
            .and_then(|setting| setting.set(world, convert(setting, value.get_ref(), self.written(value))?))
            .map_err(|error| self.place(error, value))
    }

    fn bookmarks(&self, value: &Spanned<DeValue>) -> Result<Vec<Bookmark>, WorldError> {
        let malformed = || WorldError::new("must be [[bookmarks]] tables").for_key("bookmarks");
        let mut bookmarks = Vec::new();
        for entry in value.get_ref().as_array().ok_or_else(|| self.place(malformed(), value))?.iter() {
            let table = entry.get_ref().as_table().ok_or_else(|| self.place(malformed(), entry))?;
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
        view::validate_bookmarks(&bookmarks).map_err(|error| self.place(error, value))?;
        Ok(bookmarks)
    }
}

fn check_table(table: &str) -> Result<(), WorldError> {
    let tables =
        || settings().iter().map(|setting| setting.table_and_name().0).filter(|name| !name.is_empty());
    if tables().any(|known| known == table) { Ok(()) } else { Err(WorldError::unknown_key(table, tables())) }
}
