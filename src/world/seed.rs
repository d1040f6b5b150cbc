//! A world's seed.

use std::fmt;

/// Any 64-bit whole number, signed or not, or any text. `42` and `"42"` are the same seed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "renderer", derive(bevy::reflect::Reflect))]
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
