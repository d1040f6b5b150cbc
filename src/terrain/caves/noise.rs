//! The noises that caves are made of.

use std::sync::Arc;

use crate::{
    noise::{Fractal, Perlin3, Wrap, derive_seed},
    world::World,
};

const SEED_PURPOSE: u64 = 30;

// Wavelengths, as multiples of `caves.scale`. The pairs are horizontal, then vertical.
const TUNNEL_WAVELENGTHS: [f64; 2] = [1.0, 3.0];
const CHAMBER_WAVELENGTHS: [f64; 2] = [0.7, 0.4];
const SHEET_WAVELENGTH: f64 = 1.3;
const MOUTH_WAVELENGTH: f64 = 1.6;

// Wavelengths, as multiples of `caves.tunnel_width`.
const ALCOVE_WAVELENGTHS: [f64; 2] = [6.0, 2.0];
const FIRST_WALL_WAVELENGTH: f64 = 2.2;

/// The walls' vertical wavelength and amplitude, as shares of their horizontal wavelength.
const WALL_VERTICAL_SHARE: f64 = 0.5;
const WALL_AMPLITUDE_SHARE: f64 = 0.1;

#[derive(Debug)]
pub(in crate::terrain) struct CaveNoise {
    /// The upper and lower tunnels run where these are zero.
    pub(super) tunnels: [Perlin3; 2],
    /// The depths of the two sheets, the surfaces that the tunnels lie in.
    pub(super) sheets: [Fractal; 2],
    pub(super) chambers: Perlin3,
    pub(super) alcoves: Perlin3,
    /// Octaves for the walls, each with its amplitude in metres.
    pub(super) roughness: Vec<(Perlin3, f32)>,
    /// Where the upper sheet is lifted to the surface.
    pub(super) mouths: Fractal,
}

impl CaveNoise {
    pub(in crate::terrain) fn new(world: &World) -> Option<Arc<Self>> {
        let (settings, wrap) = (&world.caves, Wrap::new(&world.wrap));
        let (scale, width) = (settings.scale, settings.tunnel_width);
        let seed = |purpose: u64| derive_seed(derive_seed(world.seed.bits(), SEED_PURPOSE), purpose);
        let volume = |[across, up]: [f64; 2], unit_m: f64, purpose: u64| {
            Perlin3::new(across * unit_m, up * unit_m, seed(purpose), wrap)
        };
        let rough = |octave: u32| {
            let wavelength = FIRST_WALL_WAVELENGTH * width / f64::from(1 << (octave - 1));
            (
                Perlin3::new(
                    wavelength,
                    WALL_VERTICAL_SHARE * wavelength,
                    seed(10 + u64::from(octave)),
                    wrap,
                ),
                (WALL_AMPLITUDE_SHARE * wavelength) as f32,
            )
        };
        settings.enabled.then(|| {
            Arc::new(Self {
                tunnels: [0, 1].map(|purpose| volume(TUNNEL_WAVELENGTHS, scale, purpose)),
                sheets: [2, 3].map(|sheet| Fractal::plain(SHEET_WAVELENGTH * scale, 1, seed(sheet), wrap)),
                chambers: volume(CHAMBER_WAVELENGTHS, scale, 4),
                alcoves: volume(ALCOVE_WAVELENGTHS, width, 5),
                roughness: (1..settings.octaves).map(rough).collect(),
                mouths: Fractal::plain(MOUTH_WAVELENGTH * scale, 1, seed(6), wrap),
            })
        })
    }
}
