//! Where the noise lies in the world, so that scale and lacunarity can stretch it about any place.
//!
//! ```text
//! octave k at p = noise(lacunarity^k * (p - origin) / scale - shifts[k])
//! ```
//!
//! A stretch about a place picks the origin and the shifts that leave every octave's argument there as it was.

use super::{
    declare::section,
    kind::{Kind, MAX_SHIFT, MAX_SHIFTS},
    land::NoiseSettings,
    view::{COORDINATE, MAX_COORDINATE_M},
};

/// The origin is kept to millimetres and the shifts to millionths, which keeps files readable.
const STEPS_PER_METRE: f64 = 1.0e3;
const STEPS_PER_WAVELENGTH: f64 = 1.0e6;

section! {
    /// Where the noise lies. The explorer sets this, to keep what you look at in its place.
    OriginSettings in origin {
        x: f64 = 0.0, "East", "m", COORDINATE, "The place about which `noise.scale` stretches the land, to the east.";
        z: f64 = 0.0, "South", "m", COORDINATE, "The same, to the south.";
        shifts: Vec<[f64; 2]> = Vec::new(), "Octave shifts", "wavelengths", Kind::Shifts, "How far each octave is moved from there, to the east and the south.";
    }
}

impl OriginSettings {
    pub(crate) fn place(&self) -> [f64; 2] {
        [self.x, self.z]
    }

    /// How far an octave is moved from the origin, in units of `noise.scale`.
    pub(crate) fn octave_offset(&self, octave: usize, lacunarity: f64) -> [f64; 2] {
        let shift = self.shifts.get(octave).copied().unwrap_or_default();
        shift.map(|wavelengths| wavelengths / libm::pow(lacunarity, octave as f64))
    }

    /// The origin that gives the `new` noise at `pivot` the values that the `old` noise has there.
    /// A domain warp reads the noise `displacement` metres from there.
    pub(crate) fn stretched_about(
        &self,
        pivot: [f64; 2],
        displacement: [f64; 2],
        old: &NoiseSettings,
        new: &NoiseSettings,
    ) -> Self {
        let round =
            |value: f64, steps: f64, limit: f64| ((value * steps).round() / steps).clamp(-limit, limit) + 0.0;
        let in_scales = [0, 1].map(|axis| (pivot[axis] - self.place()[axis]) / old.scale);
        let mut moved = self.clone();
        if new.scale != old.scale {
            [moved.x, moved.z] = [0, 1].map(|axis| {
                round(pivot[axis] - in_scales[axis] * new.scale, STEPS_PER_METRE, 2.0 * MAX_COORDINATE_M)
            });
        }
        if new.lacunarity != old.lacunarity {
            moved.shifts.resize(MAX_SHIFTS, [0.0; 2]);
            for (octave, shift) in (0_u8..).zip(&mut moved.shifts) {
                let gain =
                    libm::pow(new.lacunarity, octave.into()) - libm::pow(old.lacunarity, octave.into());
                *shift = [0, 1].map(|axis| {
                    round(
                        shift[axis] + gain * (in_scales[axis] + displacement[axis] / old.scale),
                        STEPS_PER_WAVELENGTH,
                        MAX_SHIFT,
                    )
                });
            }
        }
        moved
    }
}
