//! The list of settings: the key and limits of each, and how to read and write it in a world.

use std::sync::LazyLock;

use super::{
    changes::Stage,
    declare::Declaration,
    error::{WorldError, excerpt},
    kind::Kind,
    tables::{World, declarations},
    value::Value,
};

/// The one declaration of a setting, from which its slider, check, flag and reference row come.
#[derive(Debug)]
pub struct Setting {
    /// Its name in files and `--set`, such as `noise.scale`.
    pub key: &'static str,
    /// Its name in the panel.
    pub label: &'static str,
    /// Its unit; empty if it has none.
    pub unit: &'static str,
    /// One line of help.
    pub help: &'static str,
    /// The values it takes.
    pub kind: Kind,
    pub(super) stage: Stage,
    read: fn(&World) -> Value,
    write: fn(&mut World, Value),
}

impl Setting {
    fn new((declaration, stage): (Declaration<World>, Stage)) -> Self {
        let Declaration { key, label, unit, help, kind, read, write } = declaration;
        Self { key, label, unit, help, kind, stage, read, write }
    }

    /// Its value in `world`.
    pub fn get(&self, world: &World) -> Value {
        (self.read)(world)
    }

    /// Changes it, and nothing else, if the value is within its limits.
    pub fn set(&self, world: &mut World, value: Value) -> Result<(), WorldError> {
        self.check(&value)?;
        (self.write)(world, value);
        Ok(())
    }

    /// The table and the name within it. The table is empty for top-level keys.
    pub fn table_and_name(&self) -> (&'static str, &'static str) {
        self.key.split_once('.').unwrap_or(("", self.key))
    }

    pub(super) fn check(&self, value: &Value) -> Result<(), WorldError> {
        if self.kind.allows(value) { Ok(()) } else { Err(self.refuse(&value.to_string(), "")) }
    }

    /// The error for a value outside the limits. `hint` is empty, or starts with a colon.
    pub(super) fn refuse(&self, found: &str, hint: &str) -> WorldError {
        let found = excerpt(found);
        WorldError::new(format!("must be {}, not {found}{hint}", self.kind.describe())).for_key(self.key)
    }
}

/// Every setting, in the order of the world file.
pub fn settings() -> &'static [Setting] {
    static ALL: LazyLock<Vec<Setting>> =
        LazyLock::new(|| declarations().into_iter().map(Setting::new).collect());
    &ALL
}

/// The setting with this key, or an error that suggests the nearest one.
pub fn setting(key: &str) -> Result<&'static Setting, WorldError> {
    let found = settings().iter().find(|setting| setting.key == key);
    found.ok_or_else(|| WorldError::unknown_key(key, settings().iter().map(|setting| setting.key)))
}
