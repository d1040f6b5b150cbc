//! Sunlight and the colour of the sky, from scattering in a spherical atmosphere.
//!
//! Light is measured so that white ground facing it has that radiance, with exposure applied.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::Vec3;

use crate::{
    noise::math::{lerp, smoothstep},
    world::SkySettings,
};

/// Bearings and elevations in the table of sky colours.
pub(super) const SKY_TABLE: [usize; 2] = [48, 40];

const EARTH_RADIUS: f32 = 6.36e6;
const OBSERVER_HEIGHT: f32 = 400.0;
/// Metres over which air and dust thin by e.
const AIR_SCALE: f32 = 8000.0;
const DUST_SCALE: f32 = 1400.0;
/// Per metre at sea level.
const AIR_SCATTERING: Vec3 = Vec3::new(5.8e-6, 13.5e-6, 33.1e-6);
/// Dust, too, takes more blue than red.
const DUST_TINT: Vec3 = Vec3::new(0.75, 1.0, 1.4);
const OZONE_ABSORPTION: Vec3 = Vec3::new(1.0e-6, 2.4e-6, 0.1e-6);
const NOON_ELEVATION: f32 = 62.0;
const MOON_ELEVATION: f32 = 34.0;
/// The moon takes over when the sun is this many degrees up.
const MOONRISE: f32 = -5.0;
const MOONLIGHT: Vec3 = Vec3::new(0.1, 0.15, 0.26);
/// The blue hour comes from light that was scattered many times, which the model leaves out.
const TWILIGHT: Vec3 = Vec3::new(0.016, 0.045, 0.135);
const NIGHT_SKY: Vec3 = Vec3::new(0.004, 0.007, 0.017);

pub(super) struct Daylight {
    pub sun_direction: Vec3,
    /// Towards the sun by day and the moon by night.
    pub light_direction: Vec3,
    /// In degrees.
    pub light_bearing: f32,
    pub light: Vec3,
    /// The same light at the heaped clouds, and at the cirrus above them.
    pub cloud_light: Vec3,
    pub high_light: Vec3,
    /// The whole sky's light on level ground.
    pub ambient: Vec3,
    /// 0 by day, 1 when all the stars are out.
    pub night: f32,
    /// Extinction by mist at sea level, per metre.
    pub haze: f32,
    /// Row by row from the horizon up, as `sky_colour` in air.wgsl reads it.
    pub sky_table: Vec<Vec3>,
}

impl Daylight {
    pub fn new(sky: &SkySettings) -> Self {
        let elevation = sun_elevation(sky);
        let haze = sky.haze as f32;
        let air = Atmosphere { dust: 5e-6 + 5e-5 * haze * haze, sun: direction(0.0, elevation) };

        let [bearings, rows] = SKY_TABLE;
        let mut sky_table = Vec::with_capacity(bearings * rows);
        let (mut ambient, mut weights) = (Vec3::ZERO, 0.0);
        for row in 0..rows {
            let up = (row as f32 / (rows - 1) as f32).powi(2);
            for column in 0..bearings {
                let half_sine = column as f32 / (bearings - 1) as f32;
                let ray = direction(2.0 * half_sine.asin().to_degrees(), up.asin().to_degrees());
                let colour = air.radiance(ray);
                let weight = up.powf(1.2) / (1.02 - half_sine * half_sine).sqrt();
                ambient += colour * weight;
                weights += weight;
                sky_table.push(colour);
            }
        }
        ambient /= weights;

        // The eye adapts, but not all the way: dusk is dim and night is dark.
        let sunlight = air.sunlight(OBSERVER_HEIGHT, air.sun.y) * smoothstep(-1.2, 0.6, elevation);
        let brightness = luminance(sunlight) * (0.3 + 0.6 * air.sun.y.max(0.0)) + luminance(ambient) * 3.0;
        let compensation = (sky.exposure as f32).exp2();
        let exposure = 1.92 / (brightness + 0.002).powf(0.72) * compensation;
        let night = smoothstep(-4.0, -13.0, elevation);
        let moon = smoothstep(MOONRISE, -12.0, elevation) * compensation;
        let twilight = smoothstep(3.0, -2.5, elevation) * smoothstep(-14.0, -3.0, elevation).powi(2);
        let afterglow = (NIGHT_SKY * night + TWILIGHT * twilight) * compensation;
        for (index, colour) in sky_table.iter_mut().enumerate() {
            let low = 1.0 - (index / bearings) as f32 / rows as f32;
            *colour = *colour * exposure + afterglow * (0.7 + low * low * lerp(0.1, 1.6, night));
        }
        // Clouds scatter white light into the shadows.
        let overcast = luminance(sunlight) * air.sun.y.max(0.0).sqrt() * (0.035 + 0.14 * sky.clouds as f32);
        let aloft = |height: f32, lead: f32| {
            air.sunlight(height, air.sun.y + lead) * smoothstep(MOONRISE, -1.0, elevation) * exposure
        };
        Self {
            sun_direction: direction(sky.sun_direction as f32, elevation),
            light_direction: light_direction(sky),
            light_bearing: light_angles(sky).0,
            light: sunlight * exposure + MOONLIGHT * moon,
            cloud_light: aloft(1000.0, 0.018) * 0.85 + MOONLIGHT * moon * 0.25,
            high_light: aloft(2000.0, 0.025) * 0.55 + MOONLIGHT * moon * 0.1,
            ambient: (ambient * 1.3 + overcast) * exposure + afterglow * lerp(1.5, 3.0, night),
            night,
            haze: 1.6e-4 * haze * haze,
            sky_table,
        }
    }

    /// What a camera that looks this way multiplies the light by, so that a low sun leaves the
    /// sky its colour.
    pub fn metering(&self, forward: Vec3) -> f32 {
        let is_low =
            smoothstep(0.4, 0.08, self.sun_direction.y) * smoothstep(-0.12, 0.0, self.sun_direction.y);
        1.0 - 0.55 * is_low * smoothstep(0.2, 0.95, forward.dot(self.sun_direction))
    }
}

/// In degrees.
fn sun_elevation(sky: &SkySettings) -> f32 {
    NOON_ELEVATION * ((sky.time as f32 - 6.0) / 12.0 * PI).sin()
}

/// The bearing and elevation of the sun or the moon, in degrees.
fn light_angles(sky: &SkySettings) -> (f32, f32) {
    let (bearing, elevation) = (sky.sun_direction as f32, sun_elevation(sky));
    if elevation < MOONRISE { (bearing + 150.0, MOON_ELEVATION) } else { (bearing, elevation) }
}

pub(super) fn light_direction(sky: &SkySettings) -> Vec3 {
    let (bearing, elevation) = light_angles(sky);
    direction(bearing, elevation)
}

struct Atmosphere {
    /// Scattering by dust at sea level, per metre.
    dust: f32,
    sun: Vec3,
}

impl Atmosphere {
    /// What is left of sunlight at a height, where the sun's elevation has this sine.
    fn sunlight(&self, height: f32, sine: f32) -> Vec3 {
        let air = (AIR_SCATTERING + OZONE_ABSORPTION) * column(height, sine, AIR_SCALE);
        (-air - DUST_TINT * self.dust * column(height, sine, DUST_SCALE)).exp()
    }

    fn radiance(&self, ray: Vec3) -> Vec3 {
        const STEPS: usize = 16;
        let start = Vec3::Y * (EARTH_RADIUS + OBSERVER_HEIGHT);
        let rise = start.y * ray.y;
        let length = (rise * rise + 2.0 * EARTH_RADIUS * 50_000.0).sqrt() - rise;
        let cosine = ray.dot(self.sun);
        let air_phase = 3.0 / (16.0 * PI) * (1.0 + cosine * cosine);
        let dust_phase = 0.6 * forward_phase(cosine, 0.8) + 0.4 * forward_phase(cosine, 0.35);

        let (mut sum, mut clear) = (Vec3::ZERO, Vec3::ONE);
        let along = |step: f32| (step / STEPS as f32).powf(2.5) * length;
        for step in (0..STEPS).map(|step| step as f32) {
            let point = start + ray * along(step + 0.5);
            let height = (point.length() - EARTH_RADIUS).max(0.0);
            let sine = point.normalize().dot(self.sun);
            let thinning = (-height / AIR_SCALE).exp();
            let air = AIR_SCATTERING * thinning;
            let dust = DUST_TINT * self.dust * (-height / DUST_SCALE).exp();
            // Light that was scattered before comes from the brighter, bluer air above.
            let diffuse = self.sunlight(height + 7000.0, sine.max(0.0) + 0.04)
                * Vec3::new(0.011, 0.019, 0.036)
                * (0.35 + 0.85 * sine.max(0.0).sqrt())
                * (sine.min(0.03) * 34.0 - 1.02).exp();
            let scattered =
                self.sunlight(height, sine) * (air * air_phase + dust * dust_phase) + diffuse * (air + dust);
            let extinction = air + OZONE_ABSORPTION * thinning + dust;
            let through = (-extinction * (along(step + 1.0) - along(step))).exp();
            sum += clear * scattered * (1.0 - through) / extinction;
            clear *= through;
        }
        sum * PI
    }
}

/// Metres of sea-level air between a height and space: an approximation of Chapman's function.
fn column(height: f32, sine: f32, scale: f32) -> f32 {
    let radius = (EARTH_RADIUS + height) / scale;
    let level = (FRAC_PI_2 * radius).sqrt();
    let upward = level / ((level - 1.0) * sine.abs() + 1.0) * (-height / scale).exp();
    if sine >= 0.0 {
        return upward * scale;
    }
    let lowest = radius * (1.0 - sine * sine).max(0.0).sqrt();
    (2.0 * level * (EARTH_RADIUS / scale - lowest).min(20.0).exp() - upward) * scale
}

/// The Henyey-Greenstein phase function.
fn forward_phase(cosine: f32, bias: f32) -> f32 {
    (1.0 - bias * bias) / (4.0 * PI * (1.0 + bias * bias - 2.0 * bias * cosine).powf(1.5))
}

/// A direction from a compass bearing and an elevation, in degrees.
fn direction(bearing: f32, elevation: f32) -> Vec3 {
    let (east, north) = bearing.to_radians().sin_cos();
    let (up, level) = elevation.to_radians().sin_cos();
    Vec3::new(east * level, up, -north * level)
}

pub(super) fn luminance(colour: Vec3) -> f32 {
    colour.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}
