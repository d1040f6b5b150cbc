//! One setting: its key, its limits, and how to read and write it.

use super::{Colour, Value, World, WorldError, read, value::Field};

const MAX_TEXT_CHARS: usize = 10_000;
const MAX_CURVE_POINTS: usize = 64;

/// What values a setting takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// A number between two limits.
    #[non_exhaustive]
    Number {
        /// The least value.
        min: f64,
        /// The greatest value.
        max: f64,
        /// Whether a slider should move by ratios.
        logarithmic: bool,
    },
    /// A whole number between two limits.
    #[non_exhaustive]
    Whole {
        /// The least value.
        min: u32,
        /// The greatest value.
        max: u32,
    },
    /// On or off.
    Switch,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// A list of numbers from 0 to 1, not all of them 0 unless they must rise.
    #[non_exhaustive]
    Shares {
        /// The fewest entries.
        fewest: usize,
        /// The most entries.
        most: usize,
        /// Whether each entry must be above the one before.
        rising: bool,
    },
    /// 2 to 64 points in the unit square, from left to right.
    Curve,
    /// A colour, as `#rrggbb`.
    Colour,
    /// A whole number or any text.
    Seed,
    /// Any text.
    Text,
}

pub(super) const fn number(min: f64, max: f64) -> Kind {
    Kind::Number { min, max, logarithmic: false }
}

pub(super) const fn ratio(min: f64, max: f64) -> Kind {
    Kind::Number { min, max, logarithmic: true }
}

pub(super) const fn whole(min: u32, max: u32) -> Kind {
    Kind::Whole { min, max }
}

pub(super) const SHARE: Kind = number(0.0, 1.0);

impl Kind {
    /// The limits in words, such as "a number from 0 to 1".
    pub fn describe(&self) -> String {
        match *self {
            Self::Number { min, max, .. } => format!("a number from {min} to {max}"),
            Self::Whole { min, max } => format!("a whole number from {min} to {max}"),
            Self::Switch => "true or false".into(),
            Self::Choice(words) => format!("one of \"{}\"", words.join("\", \"")),
            Self::Shares { fewest, most, rising } => {
                let count = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
                let rule = if rising { "in rising order" } else { "not all 0" };
                format!("a list of {count} numbers from 0 to 1, {rule}")
            }
            Self::Curve => {
                format!("a list of 2 to {MAX_CURVE_POINTS} [x, y] points from 0 to 1, in order of rising x")
            }
            Self::Colour => "a colour such as \"#80a050\"".into(),
            Self::Seed => format!("a whole number, or text of at most {MAX_TEXT_CHARS} characters"),
            Self::Text => format!("text of at most {MAX_TEXT_CHARS} characters"),
        }
    }

    fn allows(&self, value: &Value) -> bool {
        let is_share = |number: &f64| (0.0..=1.0).contains(number);
        match (*self, value) {
            (Self::Number { min, max, .. }, Value::Number(number)) => (min..=max).contains(number),
            (Self::Whole { min, max }, Value::Number(number)) => {
                number.fract() == 0.0 && (f64::from(min)..=f64::from(max)).contains(number)
            }
            (Self::Switch, Value::Switch(_)) => true,
            (Self::Choice(words), Value::Text(word)) => words.contains(&word.as_str()),
            (Self::Shares { fewest, most, rising }, Value::Numbers(list)) => {
                let sound = if rising {
                    list.is_sorted_by(|a, b| a < b)
                } else {
                    list.iter().any(|&share| share > 0.0)
                };
                sound && (fewest..=most).contains(&list.len()) && list.iter().all(is_share)
            }
            (Self::Curve, Value::Points(points)) => {
                (2..=MAX_CURVE_POINTS).contains(&points.len())
                    && points.iter().flatten().all(is_share)
                    && points.is_sorted_by(|a, b| a[0] < b[0])
            }
            (Self::Colour, Value::Text(text)) => Colour::parse(text).is_some(),
            (Self::Seed | Self::Text, Value::Text(text)) => text.chars().count() <= MAX_TEXT_CHARS,
            _ => false,
        }
    }
}

/// The earliest step of the work that a setting affects.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stage {
    Heights,
    Colours,
    Caves,
    Plants,
    Look,
    None,
}

/// Which results are out of date after a change of settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// The shape of the land and its water. This puts all the rest out of date too.
    pub heights: bool,
    /// Climate, biomes and vertex colours.
    pub colours: bool,
    /// Caves.
    pub caves: bool,
    /// Where trees and rocks stand.
    pub plants: bool,
    /// Sky and light.
    pub look: bool,
}

impl Changes {
    pub(super) fn add(&mut self, stage: Stage) {
        self.heights |= matches!(stage, Stage::Heights);
        self.colours |= matches!(stage, Stage::Heights | Stage::Colours);
        self.caves |= matches!(stage, Stage::Heights | Stage::Caves);
        self.plants |= !matches!(stage, Stage::Look | Stage::None);
        self.look |= matches!(stage, Stage::Heights | Stage::Look);
    }
}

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
    pub(super) read: fn(&World) -> Value,
    pub(super) write: fn(&mut World, Value),
}

impl Setting {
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

    /// Reads a value as typed on a command line, where words need no quotes.
    pub fn parse(&self, text: &str) -> Result<Value, WorldError> {
        read::typed_value(self, text)
    }

    /// The table and the name within it. The table is empty for top-level keys.
    pub fn table_and_name(&self) -> (&'static str, &'static str) {
        self.key.split_once('.').unwrap_or(("", self.key))
    }

    pub(super) fn check(&self, value: &Value) -> Result<(), WorldError> {
        if self.kind.allows(value) { Ok(()) } else { Err(self.refuse(&value.to_string(), "")) }
    }

    pub(super) fn refuse(&self, found: &str, hint: &str) -> WorldError {
        let found = super::error::excerpt(found);
        WorldError::new(format!("must be {}, not {found}{hint}", self.kind.describe())).for_key(self.key)
    }

    pub(super) fn top_level() -> Vec<Self> {
        let name = Self {
            key: "name",
            label: "Name",
            unit: "",
            help: "A title for this world.",
            kind: Kind::Text,
            stage: Stage::None,
            read: |world| world.name.to_value(),
            write: |world, value| world.name.assign(value),
        };
        let seed = Self {
            key: "seed",
            label: "Seed",
            unit: "",
            help: "Any whole number or text. The same seed always gives the same land.",
            kind: Kind::Seed,
            stage: Stage::Heights,
            read: |world| world.seed.to_value(),
            write: |world, value| world.seed.assign(value),
        };
        vec![name, seed]
    }
}
