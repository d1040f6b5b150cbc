//! Rayleigh and Mie scattering, with ozone absorption, in a spherical atmosphere.
//!
//! The sky's radiance along a ray is the single-scattering integral, by ray marching:
//!
//! ```text
//! L = ∫ T(eye, p) T(p, sun) (σ_R(p) P_R(θ) + σ_M(p) P_M(θ)) dp,   T = exp(-∫ σ)
//! ```
//!
//! Each σ falls exponentially with height. An estimate of multiple scattering is added.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::Vec3;

const EARTH_RADIUS_M: f32 = 6.36e6;
const ATMOSPHERE_HEIGHT_M: f32 = 50_000.0;
/// The sky is worked out once, for an eye at this height.
pub(super) const OBSERVER_HEIGHT_M: f32 = 400.0;

/// At sea level, in red, green and blue.
pub(crate) const RAYLEIGH_SCATTERING_PER_M: Vec3 = Vec3::new(5.8e-6, 13.5e-6, 33.1e-6);
pub(crate) const RAYLEIGH_SCALE_HEIGHT_M: f32 = 8000.0;
/// At sea level. It thins with the air.
const OZONE_ABSORPTION_PER_M: Vec3 = Vec3::new(1.0e-6, 2.4e-6, 0.1e-6);

const MIE_SCALE_HEIGHT_M: f32 = 1400.0;
/// Small aerosols scatter more blue than red.
const MIE_TINT: Vec3 = Vec3::new(0.75, 1.0, 1.4);
/// The weight and the asymmetry g of two Henyey-Greenstein lobes.
const MIE_LOBES: [(f32, f32); 2] = [(0.6, 0.8), (0.4, 0.35)];

const MARCH_STEPS: usize = 16;
/// Steps lengthen by this power, which puts most of them in the dense air near the eye.
const STEP_EXPONENT: f32 = 2.5;

/// Multiple scattering is taken as a share of the sunlight this far overhead, where the sun also
/// stands a little higher.
const MULTIPLE_SCATTERING: Vec3 = Vec3::new(0.011, 0.019, 0.036);
const MULTIPLE_SOURCE_HEIGHT_M: f32 = 7000.0;
const MULTIPLE_SINE_BIAS: f32 = 0.04;
/// Its strength at sunset, and what a sun overhead adds.
const MULTIPLE_AT_SUNSET: f32 = 0.35;
const MULTIPLE_BY_SUN: f32 = 0.85;
/// Below this sine of the sun's elevation it decays exponentially, at this rate.
const DUSK_SINE: f32 = 0.03;
const DUSK_DECAY: f32 = 34.0;

/// Keeps the optical depth through the earth finite.
const MAX_DENSITY_EXPONENT: f32 = 20.0;

pub(super) struct Atmosphere {
    /// At sea level.
    pub mie_scattering_per_m: f32,
    pub sun_direction: Vec3,
}

impl Atmosphere {
    /// T(p, sun), at a height where the sun's elevation has this sine.
    pub fn sun_transmittance(&self, height_m: f32, sine: f32) -> Vec3 {
        let air = (RAYLEIGH_SCATTERING_PER_M + OZONE_ABSORPTION_PER_M)
            * air_column_m(height_m, sine, RAYLEIGH_SCALE_HEIGHT_M);
        (-air - MIE_TINT * self.mie_scattering_per_m * air_column_m(height_m, sine, MIE_SCALE_HEIGHT_M)).exp()
    }

    /// In units of white ground that faces the sun above the atmosphere.
    pub fn sky_radiance(&self, ray: Vec3) -> Vec3 {
        let start = Vec3::Y * (EARTH_RADIUS_M + OBSERVER_HEIGHT_M);
        let rise = start.y * ray.y;
        let length_m = (rise * rise + 2.0 * EARTH_RADIUS_M * ATMOSPHERE_HEIGHT_M).sqrt() - rise;
        let cosine = ray.dot(self.sun_direction);
        let rayleigh_phase = 3.0 / (16.0 * PI) * (1.0 + cosine * cosine);
        let mie_phase: f32 = MIE_LOBES.iter().map(|&(weight, g)| weight * henyey_greenstein(cosine, g)).sum();

        let (mut radiance, mut transmittance) = (Vec3::ZERO, Vec3::ONE);
        let along_m = |step: f32| (step / MARCH_STEPS as f32).powf(STEP_EXPONENT) * length_m;
        for step in (0..MARCH_STEPS).map(|step| step as f32) {
            let point = start + ray * along_m(step + 0.5);
            let height_m = (point.length() - EARTH_RADIUS_M).max(0.0);
            let sine = point.normalize().dot(self.sun_direction);
            let density = (-height_m / RAYLEIGH_SCALE_HEIGHT_M).exp();
            let rayleigh = RAYLEIGH_SCATTERING_PER_M * density;
            let mie = MIE_TINT * self.mie_scattering_per_m * (-height_m / MIE_SCALE_HEIGHT_M).exp();
            let scattered = self.sun_transmittance(height_m, sine)
                * (rayleigh * rayleigh_phase + mie * mie_phase)
                + self.multiple_scattering(height_m, sine) * (rayleigh + mie);
            let extinction = rayleigh + OZONE_ABSORPTION_PER_M * density + mie;
            let through_step = (-extinction * (along_m(step + 1.0) - along_m(step))).exp();
            radiance += transmittance * scattered * (1.0 - through_step) / extinction;
            transmittance *= through_step;
        }
        radiance * PI
    }

    fn multiple_scattering(&self, height_m: f32, sine: f32) -> Vec3 {
        self.sun_transmittance(height_m + MULTIPLE_SOURCE_HEIGHT_M, sine.max(0.0) + MULTIPLE_SINE_BIAS)
            * MULTIPLE_SCATTERING
            * (MULTIPLE_AT_SUNSET + MULTIPLE_BY_SUN * sine.max(0.0).sqrt())
            * ((sine.min(DUSK_SINE) - DUSK_SINE) * DUSK_DECAY).exp()
    }
}

/// The length of sea-level air between a height and space, by an approximation of the Chapman function.
fn air_column_m(height_m: f32, sine: f32, scale_height_m: f32) -> f32 {
    let radius = (EARTH_RADIUS_M + height_m) / scale_height_m;
    let horizontal = (FRAC_PI_2 * radius).sqrt();
    let upward = horizontal / ((horizontal - 1.0) * sine.abs() + 1.0) * (-height_m / scale_height_m).exp();
    if sine >= 0.0 {
        return upward * scale_height_m;
    }
    // A downward ray is the whole chord through its lowest point, less the part behind the start.
    let lowest = radius * (1.0 - sine * sine).max(0.0).sqrt();
    let lowest_density = (EARTH_RADIUS_M / scale_height_m - lowest).min(MAX_DENSITY_EXPONENT).exp();
    (2.0 * horizontal * lowest_density - upward) * scale_height_m
}

fn henyey_greenstein(cosine: f32, g: f32) -> f32 {
    (1.0 - g * g) / (4.0 * PI * (1.0 + g * g - 2.0 * g * cosine).powf(1.5))
}

/// By Rec. 709's weights.
pub(crate) fn luminance(colour: Vec3) -> f32 {
    colour.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}
