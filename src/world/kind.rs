//! The kinds of setting, and the limits on their values.

use super::{colour::Colour, value::Value};

const MAX_TEXT_CHARS: usize = 10_000;
const MAX_CURVE_POINTS: usize = 64;
/// One for each octave. The finest has this many wavelengths across the world, at most.
pub(super) const MAX_SHIFTS: usize = 16;
pub(super) const MAX_SHIFT: f64 = 1.0e18;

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
    /// Up to 16 `[x, z]` pairs.
    Shifts,
}

pub(super) const fn number(min: f64, max: f64) -> Kind {
    Kind::Number { min, max, logarithmic: false }
}

/// A number whose slider is logarithmic.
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
            Self::Shifts => {
                format!("a list of at most {MAX_SHIFTS} [x, z] pairs from -{MAX_SHIFT:e} to {MAX_SHIFT:e}")
            }
            Self::Colour => "a colour such as \"#80a050\"".into(),
            Self::Seed => format!("a whole number, or text of at most {MAX_TEXT_CHARS} characters"),
            Self::Text => format!("text of at most {MAX_TEXT_CHARS} characters"),
        }
    }

    pub(super) fn allows(&self, value: &Value) -> bool {
        let is_share = |number: &f64| (0.0..=1.0).contains(number);
        match (*self, value) {
            (Self::Number { min, max, .. }, Value::Number(number)) => (min..=max).contains(number),
            (Self::Whole { min, max }, Value::Number(number)) => {
                number.fract() == 0.0 && (f64::from(min)..=f64::from(max)).contains(number)
            }
            (Self::Switch, Value::Switch(_)) => true,
            (Self::Choice(words), Value::Text(word)) => words.contains(&word.as_str()),
            (Self::Shares { fewest, most, rising }, Value::Numbers(list)) => {
                let is_valid = if rising {
                    list.is_sorted_by(|a, b| a < b)
                } else {
                    list.iter().any(|&share| share > 0.0)
                };
                is_valid && (fewest..=most).contains(&list.len()) && list.iter().all(is_share)
            }
            (Self::Curve, Value::Points(points)) => {
                (2..=MAX_CURVE_POINTS).contains(&points.len())
                    && points.iter().flatten().all(is_share)
                    && points.is_sorted_by(|a, b| a[0] < b[0])
            }
            (Self::Shifts, Value::Points(pairs)) => {
                pairs.len() <= MAX_SHIFTS && pairs.iter().flatten().all(|shift| shift.abs() <= MAX_SHIFT)
            }
            (Self::Colour, Value::Text(text)) => Colour::parse(text).is_some(),
            (Self::Seed | Self::Text, Value::Text(text)) => text.chars().count() <= MAX_TEXT_CHARS,
            _ => false,
        }
    }
}
