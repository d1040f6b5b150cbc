//! The light of one moment: the sun or moon, the ambient light, and a lookup table (LUT) of the sky.
//!
//! A light's value is the radiance of white ground that faces it, with exposure applied.

use glam::Vec3;

use super::{
    scattering::{Atmosphere, OBSERVER_HEIGHT_M, luminance},
    weather::overcast,
};
use crate::{
    noise::math::{lerp, smoothstep_over},
    world::{
        SkySettings,
        sun::{MOONRISE_DEG, direction, light_angles_deg, light_direction, sun_elevation_deg},
    },
};

/// Texels of bearing and of elevation.
pub(crate) const SKY_LUT_SIZE: [usize; 2] = [48, 40];

/// Mie scattering in clean air, and what the square of `sky.haze` adds.
const CLEAN_MIE_PER_M: f32 = 5e-6;
const HAZE_MIE_PER_M: f32 = 5e-5;
/// The extinction over the land, by the square of `sky.haze`.
const HAZE_EXTINCTION_PER_M: f32 = 1.6e-4;

/// Exposure is `EXPOSURE_KEY / (brightness + DARKEST_BRIGHTNESS) ^ ADAPTATION`. An exponent below
/// 1 leaves dusk dim and night dark.
const EXPOSURE_KEY: f32 = 1.92;
const DARKEST_BRIGHTNESS: f32 = 0.002;
const ADAPTATION: f32 = 0.72;
/// The weights in that brightness: of a low sun, of its height, and of the ambient light.
const METERED_LOW_SUN: f32 = 0.3;
const METERED_SUN_HEIGHT: f32 = 0.6;
const METERED_AMBIENT: f32 = 3.0;

/// Elevations of the sun over which each light fades in.
const SUNLIGHT_DEG: [f32; 2] = [-1.2, 0.6];
const CLOUD_LIGHT_DEG: [f32; 2] = [MOONRISE_DEG, -1.0];
const MOONLIGHT_DEG: [f32; 2] = [MOONRISE_DEG, -12.0];
const NIGHT_DEG: [f32; 2] = [-4.0, -13.0];
/// Twilight fades in from the day's side, and from the night's.
const TWILIGHT_FROM_DAY_DEG: [f32; 2] = [3.0, -2.5];
const TWILIGHT_FROM_NIGHT_DEG: [f32; 2] = [-14.0, -3.0];

const MOONLIGHT: Vec3 = Vec3::new(0.1, 0.15, 0.26);
/// The blue hour comes from light that was scattered many times, which the model underestimates.
const TWILIGHT: Vec3 = Vec3::new(0.016, 0.045, 0.135);
const NIGHT_SKY: Vec3 = Vec3::new(0.004, 0.007, 0.017);
/// The share of those two at the zenith.
const ZENITH_GLOW: f32 = 0.7;
/// At twilight and at night: the share that is added at the horizon, and the gain in the ambient light.
const HORIZON_GLOW: [f32; 2] = [0.1, 1.6];
const AMBIENT_GLOW: [f32; 2] = [1.5, 3.0];

const AMBIENT_GAIN: f32 = 1.3;
/// A texel's weight in the ambient light is its sine of elevation to this power.
const AMBIENT_ZENITH_EXPONENT: f32 = 1.2;
/// The share of sunlight that is scattered into shadows under a clear sky, and what clouds add.
const CLEAR_FILL: f32 = 0.035;
const CLOUD_FILL: f32 = 0.1;
const OPEN_FILL_TINT: Vec3 = Vec3::new(0.85, 1.0, 1.3);
/// An overcast sky adds this much more, and leaves this share of the sun and of the clear sky's light.
const OVERCAST_FILL: f32 = 0.26;
const OVERCAST_SUN: f32 = 0.08;
const OVERCAST_SKY: f32 = 0.5;

/// The metered exposure counts in full by day, and for this share at night. Day comes over these elevations of the sun.
const NIGHT_ADAPTATION: f32 = 0.15;
const ADAPTING_DEG: [f32; 2] = [-6.0, 5.0];

/// How a layer of cloud is lit.
struct CloudLayer {
    height_m: f32,
    /// Added to the sine of the sun's elevation, so that the layer stays lit after sunset.
    sine_bias: f32,
    sun_share: f32,
    moon_share: f32,
}

const CUMULUS: CloudLayer =
    CloudLayer { height_m: 1000.0, sine_bias: 0.018, sun_share: 0.85, moon_share: 0.25 };
const CIRRUS: CloudLayer =
    CloudLayer { height_m: 2000.0, sine_bias: 0.025, sun_share: 0.55, moon_share: 0.1 };

/// Facing a low sun takes up to this share off the exposure. It fades in over these sines of the
/// sun's elevation, from above and from below, and these cosines between the view and the sun.
const BACKLIGHT_DIMMING: f32 = 0.55;
const LOW_SUN_FROM_ABOVE: [f32; 2] = [0.4, 0.08];
const LOW_SUN_FROM_BELOW: [f32; 2] = [-0.12, 0.0];
const FACING_SUN: [f32; 2] = [0.2, 0.95];

pub(crate) struct Daylight {
    pub sun_direction: Vec3,
    /// Towards the sun by day and the moon by night.
    pub light_direction: Vec3,
    pub light_bearing_deg: f32,
    pub light: Vec3,
    /// The same light at the two layers of cloud.
    pub cumulus_light: Vec3,
    pub cirrus_light: Vec3,
    /// The whole sky's light on level ground.
    pub ambient: Vec3,
    /// The share of `light` that an overcast lets through.
    pub open_share: f32,
    /// How far the exposure follows what is metered, from 0 to 1.
    pub adaptation: f32,
    /// 0 by day, 1 when all the stars are out.
    pub night: f32,
    /// Extinction by haze at sea level.
    pub haze_per_m: f32,
    /// Row by row from the horizon up, as `inscattered_light` in atmosphere.wgsl reads it.
    pub sky_lut: Vec<Vec3>,
}

impl Daylight {
    pub fn new(sky: &SkySettings) -> Self {
        let (elevation, haze) = (sun_elevation_deg(sky), sky.haze as f32);
        let atmosphere = Atmosphere {
            mie_scattering_per_m: CLEAN_MIE_PER_M + HAZE_MIE_PER_M * haze * haze,
            sun_direction: direction(0.0, elevation),
        };
        let (mut sky_lut, ambient) = bake_sky(&atmosphere);
        let sun_sine = atmosphere.sun_direction.y;
        let sunlight = atmosphere.sun_transmittance(OBSERVER_HEIGHT_M, sun_sine)
            * smoothstep_over(SUNLIGHT_DEG, elevation);

        let brightness = luminance(sunlight) * (METERED_LOW_SUN + METERED_SUN_HEIGHT * sun_sine.max(0.0))
            + luminance(ambient) * METERED_AMBIENT;
        let compensation = (sky.exposure as f32).exp2();
        let exposure = EXPOSURE_KEY / (brightness + DARKEST_BRIGHTNESS).powf(ADAPTATION) * compensation;

        let night = smoothstep_over(NIGHT_DEG, elevation);
        let moonlight = MOONLIGHT * (smoothstep_over(MOONLIGHT_DEG, elevation) * compensation);
        let twilight = smoothstep_over(TWILIGHT_FROM_DAY_DEG, elevation)
            * smoothstep_over(TWILIGHT_FROM_NIGHT_DEG, elevation).powi(2);
        let glow = (NIGHT_SKY * night + TWILIGHT * twilight) * compensation;
        let [bearings, rows] = SKY_LUT_SIZE;
        for (index, colour) in sky_lut.iter_mut().enumerate() {
            let lowness = 1.0 - (index / bearings) as f32 / rows as f32;
            let at_horizon = lerp(HORIZON_GLOW[0], HORIZON_GLOW[1], night);
            *colour = *colour * exposure + glow * (ZENITH_GLOW + lowness * lowness * at_horizon);
        }

        let fill = luminance(sunlight)
            * sun_sine.max(0.0).sqrt()
            * (CLEAR_FILL + CLOUD_FILL * sky.clouds as f32 + OVERCAST_FILL * overcast(sky));
        let light_at = |layer: CloudLayer| {
            let sunlight = atmosphere.sun_transmittance(layer.height_m, sun_sine + layer.sine_bias);
            sunlight * smoothstep_over(CLOUD_LIGHT_DEG, elevation) * exposure * layer.sun_share
                + moonlight * layer.moon_share
        };
        Self {
            sun_direction: direction(sky.sun_direction as f32, elevation),
            light_direction: light_direction(sky),
            light_bearing_deg: light_angles_deg(sky).0,
            light: sunlight * exposure + moonlight,
            cumulus_light: light_at(CUMULUS),
            cirrus_light: light_at(CIRRUS),
            ambient: (ambient * AMBIENT_GAIN * lerp(1.0, OVERCAST_SKY, overcast(sky))
                + fill * OPEN_FILL_TINT.lerp(Vec3::ONE, overcast(sky)))
                * exposure
                + glow * lerp(AMBIENT_GLOW[0], AMBIENT_GLOW[1], night),
            open_share: lerp(1.0, OVERCAST_SUN, overcast(sky)),
            adaptation: lerp(NIGHT_ADAPTATION, 1.0, smoothstep_over(ADAPTING_DEG, elevation)),
            night,
            haze_per_m: HAZE_EXTINCTION_PER_M * haze * haze,
            sky_lut,
        }
    }

    /// Multiplies the light for an unmetered camera that looks this way, so that a sunset does not burn out.
    pub fn view_exposure(&self, forward: Vec3) -> f32 {
        let sun = self.sun_direction;
        let is_low = smoothstep_over(LOW_SUN_FROM_ABOVE, sun.y) * smoothstep_over(LOW_SUN_FROM_BELOW, sun.y);
        1.0 - BACKLIGHT_DIMMING * is_low * smoothstep_over(FACING_SUN, forward.dot(sun))
    }
}

pub(crate) fn has_stars(sky: &SkySettings) -> bool {
    sun_elevation_deg(sky) < NIGHT_DEG[0]
}

/// The LUT before exposure, and its weighted mean.
fn bake_sky(atmosphere: &Atmosphere) -> (Vec<Vec3>, Vec3) {
    let [bearings, rows] = SKY_LUT_SIZE;
    let mut lut = Vec::with_capacity(bearings * rows);
    let (mut sum, mut weights) = (Vec3::ZERO, 0.0);
    for row in 0..rows {
        let sine = (row as f32 / (rows - 1) as f32).powi(2);
        for column in 0..bearings {
            // The sine of half the bearing from the sun.
            let u = column as f32 / (bearings - 1) as f32;
            let colour =
                atmosphere.sky_radiance(direction(2.0 * u.asin().to_degrees(), sine.asin().to_degrees()));
            // The divisor undoes the uneven spacing of bearings, and stays above 0 at the last.
            let weight = sine.powf(AMBIENT_ZENITH_EXPONENT) / (1.02 - u * u).sqrt();
            sum += colour * weight;
            weights += weight;
            lut.push(colour);
        }
    }
    (lut, sum / weights)
}
