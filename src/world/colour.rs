//! Colours in settings, and the sRGB transfer function.

use std::fmt;

/// An sRGB colour: red, green, blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "renderer", derive(bevy::reflect::Reflect))]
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
