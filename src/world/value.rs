//! The values that settings hold.

use std::fmt::{self, Write};

use super::{colour::Colour, decode::is_blank, seed::Seed};

/// The value of any setting.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number, whole or not.
    Number(f64),
    /// On or off.
    Switch(bool),
    /// A name, a seed, one of a choice of words, or a colour as `#rrggbb`.
    Text(String),
    /// A list of numbers.
    Numbers(Vec<f64>),
    /// Pairs of numbers, such as the `[x, y]` points of a curve.
    Points(Vec<[f64; 2]>),
}

/// Writes the value as TOML, on one line.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number:?}"),
            Self::Switch(on) => write!(out, "{on}"),
            Self::Numbers(numbers) => write!(out, "{numbers:?}"),
            Self::Points(points) => write!(out, "{points:?}"),
            Self::Text(text) => {
                out.write_char('"')?;
                for letter in text.chars() {
                    // Invisible characters are escaped, so that neither editors nor the reader change them.
                    if letter.is_control() || (letter != ' ' && is_blank(letter)) {
                        write!(out, "\\u{:04X}", u32::from(letter))?;
                    } else if matches!(letter, '"' | '\\') {
                        write!(out, "\\{letter}")?;
                    } else {
                        out.write_char(letter)?;
                    }
                }
                out.write_char('"')
            }
        }
    }
}

/// A type that a setting can have.
pub(super) trait Field {
    fn to_value(&self) -> Value;
    /// Takes a value that has passed the setting's check.
    fn assign(&mut self, value: Value);
}

macro_rules! field {
    ($type:ty, $variant:ident, $to:expr, $from:expr) => {
        impl Field for $type {
            fn to_value(&self) -> Value {
                Value::$variant(($to)(self))
            }

            fn assign(&mut self, value: Value) {
                if let Value::$variant(inner) = value
                    && let Some(new) = ($from)(inner)
                {
                    *self = new;
                }
            }
        }
    };
}

field!(f64, Number, Clone::clone, Some);
field!(bool, Switch, Clone::clone, Some);
field!(String, Text, Clone::clone, Some);
field!(Vec<f64>, Numbers, Clone::clone, Some);
field!(Vec<[f64; 2]>, Points, Clone::clone, Some);
field!(u32, Number, |whole: &u32| f64::from(*whole), |number: f64| Some(number as u32));
field!(Seed, Text, Seed::to_string, |text: String| Some(Seed::from(text.as_str())));
field!(Colour, Text, Colour::to_string, |text: String| Colour::parse(&text));
