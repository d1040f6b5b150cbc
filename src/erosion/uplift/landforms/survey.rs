//! What the landforms know of a continent when they choose their places.

use crate::{
    erosion::{
        uplift::{
            drainage::Drainage,
            layout::MODEL_SCALE_M,
            parameters::Parameters,
            provinces::{Locale, Province},
            rain,
        },
        window::Window,
    },
    noise::{Fractal, derive_seed, unit_interval},
};

use super::strata::Strata;

/// Tells the landforms' random numbers from the model's others.
const SEED_PURPOSE: u64 = 200;
const NOISE_OCTAVES: u32 = 3;
/// A small plate has provinces to match: none has a wavelength over this share of it.
const MAX_WAVELENGTH_PLATES: f64 = 0.5;

/// Tells apart the random choices of the landforms.
#[derive(Clone, Copy)]
pub(crate) enum Choice {
    Plateau,
    Dissection,
    Escarpment,
    Erg,
    Playa,
    Volcano,
    Delta,
    Estuary,
}

pub(crate) struct Survey<'a> {
    pub(crate) parameters: &'a Parameters,
    /// The continent's cells on tier 0.
    pub(crate) window: Window,
    pub(crate) uplift: &'a [f32],
    pub(crate) cell_m: f32,
    /// The plate's.
    pub(crate) seed: u64,
}

impl Survey<'_> {
    pub(crate) fn width(&self) -> usize {
        self.window.size[0]
    }

    /// A noise from 0 to 1, whose wavelength is in scales.
    pub(crate) fn noise(&self, choice: Choice, wavelength: f64) -> Vec<f32> {
        let Parameters { layout, seed, .. } = self.parameters;
        let wavelength_m = (wavelength * MODEL_SCALE_M).min(MAX_WAVELENGTH_PLATES * layout.plate_m);
        let seed = derive_seed(*seed, SEED_PURPOSE + choice as u64);
        Fractal::plain(wavelength_m, NOISE_OCTAVES, seed, layout.wrap()).fill(&layout.grid(0, self.window))
    }

    /// Numbers from 0 to 1 that belong to a cell.
    pub(crate) fn random<const COUNT: usize>(&self, choice: Choice, cell: usize) -> [f32; COUNT] {
        let seed = derive_seed(derive_seed(derive_seed(!self.seed, u64::MAX), choice as u64), cell as u64);
        std::array::from_fn(|index| unit_interval(derive_seed(seed, index as u64)) as f32)
    }

    /// Zeros a raster over the ocean floor, which may belong to another continent.
    pub(crate) fn on_crust(&self, drainage: &Drainage, values: &[f32]) -> Vec<f32> {
        let mut kept = vec![0.0; values.len()];
        drainage.land.iter().for_each(|&cell| kept[cell as usize] = values[cell as usize]);
        kept
    }

    /// What the wind adds to the moisture of each cell. Empty if it adds nothing.
    pub(crate) fn rain(&self, drainage: &Drainage, locale: &Locale) -> Vec<f32> {
        let wind = &self.parameters.wind;
        if wind.rain == 0.0 {
            return Vec::new();
        }
        let mut height_m = drainage.height_m.clone();
        Strata::at_cell(self.cell_m).step(&mut height_m, &locale.shares[Province::Plateau]);
        let mut changes = rain::moisture_changes(&height_m, self.window.size, self.cell_m, wind.direction);
        changes.iter_mut().for_each(|change| *change *= wind.rain as f32);
        self.on_crust(drainage, &changes)
    }
}
