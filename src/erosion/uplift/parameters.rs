//! What every stage of the solve needs to know about the world.

use super::{
    frame::Frame,
    geology::Geology,
    layout::{Layout, noise_origin},
    tectonics::Tectonics,
};
use crate::{
    noise::{Fractal, derive_seed},
    shape::{Imported, Latitudes},
    world::{
        ErosionSettings, LandformSettings, NoiseSettings, NoiseSource, TerraceSettings, WindSettings, World,
    },
};

/// Tells this model's random numbers from the others that come from the world's seed.
const SEED_PURPOSE: u64 = 21;
/// The drainage area at which water begins to show, when `erosion.rivers` is nearly 0 and when it is 1.
const SPRING_AREA_KM2: [f64; 2] = [60.0, 0.15];
/// The wavelength of each tier's own noise, in its cells.
const TIER_NOISE_CELLS: f64 = 6.0;

#[derive(Debug)]
pub(super) struct Parameters {
    pub(super) layout: Layout,
    pub(super) tectonics: Tectonics,
    pub(super) geology: Geology,
    pub(super) seed: u64,
    /// The least drainage area that holds water.
    pub(super) spring_km2: f32,
    /// Multiplies the width of rivers.
    pub(super) river_width: f32,
    /// How common lakes are, from 0 to 1.
    pub(super) lakes: f32,
    pub(super) wind: WindSettings,
    pub(super) landforms: LandformSettings,
    /// As they would be if model space were the world.
    pub(super) latitudes: Latitudes,
    pub(super) imported: Option<Imported>,
    pub(super) noise_source: Option<NoiseSource>,
}

impl Parameters {
    pub(super) fn new(world: &World) -> Self {
        let (layout, seed) = (Layout::new(world), derive_seed(world.seed.bits(), SEED_PURPOSE));
        let ([few, many], rivers) = (SPRING_AREA_KM2, world.erosion.rivers);
        Self {
            layout,
            tectonics: Tectonics::new(world, layout, 1.0, layout.wrap(), Self::tectonics_seed(world)),
            geology: Geology::new(world, layout, derive_seed(seed, 1)),
            seed,
            spring_km2: if rivers > 0.0 {
                (few * libm::pow(many / few, rivers)) as f32
            } else {
                f32::INFINITY
            },
            river_width: world.erosion.river_width as f32,
            lakes: world.erosion.lakes as f32,
            wind: world.wind.clone(),
            landforms: world.landforms.clone(),
            latitudes: Latitudes::new(&world.climate, layout.wrap()),
            imported: Imported::of(world),
            noise_source: world.noise_source.clone(),
        }
    }

    /// Whether continents have any provinces.
    pub(super) fn has_provinces(&self) -> bool {
        self.wind.rain > 0.0 || self.landforms.has_any()
    }

    pub(super) fn tectonics_seed(world: &World) -> u64 {
        derive_seed(derive_seed(world.seed.bits(), SEED_PURPOSE), 0)
    }

    /// Whether two worlds have the same land in model space, but for their strokes. Neither has any.
    pub(super) fn are_alike(old: &World, new: &World) -> bool {
        let solved = |world: &World| {
            let mut world = world.clone();
            (world.shape, world.water, world.terraces) =
                (Default::default(), Default::default(), TerraceSettings::default());
            world.noise.scale = old.noise.scale;
            [world.origin.x, world.origin.z] = noise_origin(&world);
            // These only move the ice.
            (world.climate.lapse, world.biomes.snow_below) = (old.climate.lapse, old.biomes.snow_below);
            world
        };
        // A source is in the world's metres, so it moves in model space when the frame does.
        let has_source = old.noise_source.is_some() || !old.source.file.is_empty();
        (if has_source { Frame::new(old) == Frame::new(new) } else { Layout::new(old) == Layout::new(new) })
            && !solved(new).changes_since(&solved(old)).heights
    }

    /// A noise with forms a few cells wide, which is unrelated to that of any other tier.
    pub(super) fn tier_noise(&self, tier: u32) -> Fractal {
        let seed = derive_seed(derive_seed(self.seed, 2), tier.into());
        Fractal::plain(TIER_NOISE_CELLS * self.layout.cell_m(tier), 2, seed, self.layout.wrap())
    }
}

/// The same world with the usual octaves, persistence, lacunarity and gullies.
pub(super) fn without_texture(world: &World) -> World {
    let (mut world, usual) = (world.clone(), NoiseSettings::default());
    let NoiseSettings { scale, basis, style, ridged_octaves, contrast, .. } = world.noise;
    world.noise = NoiseSettings { scale, basis, style, ridged_octaves, contrast, ..usual };
    world.origin.shifts.clear();
    world.erosion.gullies = ErosionSettings::default().gullies;
    world
}
