//! How an STL is scaled for a printer.

use std::ops::RangeInclusive;

use super::request::ensure;

pub(crate) const PRINT_SIZE_MM: RangeInclusive<f64> = 1.0..=10_000.0;
pub(crate) const EXAGGERATION: RangeInclusive<f64> = 0.01..=100.0;
pub(crate) const BASE_MM: RangeInclusive<f64> = 0.1..=1000.0;
/// The base's thickness when the user names none, as a share of the longer side.
const BASE_SHARE: f32 = 0.02;

/// What the user asked for. With nothing, a metre of land is a millimetre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Print {
    /// The longer side of each tile.
    pub(crate) size_mm: Option<f64>,
    pub(crate) exaggeration: Option<f64>,
    /// Under the lowest ground.
    pub(crate) base_mm: Option<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct PrintScale {
    pub(super) across_mm_per_m: f32,
    pub(super) up_mm_per_m: f32,
    pub(super) base_mm: f32,
}

impl Print {
    pub(super) fn is_asked(self) -> bool {
        self != Self::default()
    }

    pub(super) fn check(self) -> Result<(), String> {
        let options = [
            ("print size", self.size_mm, PRINT_SIZE_MM, " mm"),
            ("exaggeration", self.exaggeration, EXAGGERATION, ""),
            ("base thickness", self.base_mm, BASE_MM, " mm"),
        ];
        options.into_iter().try_for_each(|(name, value, limits, unit)| {
            let value = value.unwrap_or(*limits.start());
            ensure(limits.contains(&value), || {
                format!("the {name} must be from {} to {}{unit}, not {value}", limits.start(), limits.end())
            })
        })
    }

    /// For land whose longer side is `side_m`.
    pub(super) fn scale(self, side_m: f64) -> PrintScale {
        let size_mm = self.size_mm.unwrap_or(side_m);
        PrintScale {
            across_mm_per_m: (size_mm / side_m) as f32,
            up_mm_per_m: (size_mm / side_m * self.exaggeration.unwrap_or(1.0)) as f32,
            base_mm: self.base_mm.map_or(BASE_SHARE * size_mm as f32, |base_mm| base_mm as f32),
        }
    }
}
