//! The values that settings hold.

use std::fmt::{self, Write};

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
    /// The `[x, y]` points of a curve.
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
                    // Escaping what cannot be seen keeps it safe from editors and from the loader's repairs.
                    if letter.is_control() || (letter != ' ' && super::decode::is_blank(letter)) {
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

/// Any 64-bit whole number, signed or not, or any text. `42` and `"42"` are the same seed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Seed(String);

impl Seed {
    /// The seed as typed.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The 64 bits that drive the noise: the number itself, or the FNV-1a hash of the text.
    pub(crate) fn bits(&self) -> u64 {
        let signed = || self.0.parse::<i64>().map(i64::cast_unsigned);
        self.0.parse::<u64>().or_else(|_| signed()).unwrap_or_else(|_| {
            let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
            self.0.bytes().fold(0xcbf2_9ce4_8422_2325, step)
        })
    }
}

impl Default for Seed {
    fn default() -> Self {
        Self::from(42)
    }
}

macro_rules! seed_from {
    ($($whole:ty),*) => {$(
        impl From<$whole> for Seed {
            fn from(number: $whole) -> Self {
                Self(number.to_string())
            }
        }
    )*};
}

seed_from!(i32, u32, i64, u64);

impl From<&str> for Seed {
    fn from(text: &str) -> Self {
        Self(text.to_owned())
    }
}

impl fmt::Display for Seed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// An sRGB colour: red, green, blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    pub(crate) const fn hex(rgb: u32) -> Self {
        Self([(rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8])
    }

    /// Reads `#rrggbb`.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = text.strip_prefix('#')?;
        let well_formed = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        u32::from_str_radix(digits, 16).ok().filter(|_| well_formed).map(Self::hex)
    }

    /// The colour in linear light, each part from 0 to 1.
    pub fn to_linear(self) -> [f32; 3] {
        self.0.map(|code| match f32::from(code) / 255.0 {
            dark if dark <= 0.04045 => dark / 12.92,
            light => libm::powf((light + 0.055) / 1.055, 2.4),
        })
    }

    /// The nearest colour to one given in linear light.
    pub fn from_linear(linear: [f32; 3]) -> Self {
        Self(linear.map(|part| {
            let encoded = match part {
                dark if dark <= 0.003_130_8 => dark * 12.92,
                light => 1.055 * libm::powf(light, 1.0 / 2.4) - 0.055,
            };
            (encoded * 255.0 + 0.5) as u8
        }))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(out, "#{red:02x}{green:02x}{blue:02x}")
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
field!(Seed, Text, Seed::to_string, |text: String| Some(Seed(text)));
field!(Colour, Text, Colour::to_string, |text: String| Colour::parse(&text));
