//! What `forest`, `clear` and `road` strokes do to the biomes.

use glam::Vec3;

use super::{
    biome::{Biome, Cover},
    classify::{Classified, Conditions},
};
use crate::{
    erosion::{Overlay, Overlays},
    noise::math::{lerp, smoothstep_over},
    world::{Palette, World},
};

/// A forest is planted between these values of the normal's y, and up to this share of snow and ice.
const PLANTED_NORMAL_Y: [f32; 2] = [0.68, 0.78];
const PLANTED_SNOW: [f32; 2] = [0.7, 0.3];
/// Gravel is this far from the colour of bare rock to that of a beach.
const GRAVEL_PALLOR: f32 = 0.4;
/// Its shares of sand, which keeps grass off it, and of any snow.
const GRAVEL_SAND: f32 = 0.8;
const GRAVEL_SNOW: f32 = 0.5;

/// A road's, as linear RGB.
pub(crate) fn gravel_colour(palette: &Palette) -> Vec3 {
    let [rock, beach] =
        [Biome::BareRock, Biome::Beach].map(|biome| Vec3::from(biome.colour(palette).to_linear()));
    rock.lerp(beach, GRAVEL_PALLOR)
}

#[derive(Debug)]
pub(crate) struct DrawnCover {
    palette: Palette,
    cool_below_c: f32,
    hot_above_c: f32,
}

impl DrawnCover {
    pub(crate) fn new(world: &World) -> Self {
        Self {
            palette: world.palette.clone(),
            cool_below_c: world.biomes.cool_below as f32,
            hot_above_c: world.biomes.hot_above as f32,
        }
    }

    pub(crate) fn apply(&self, overlays: &Overlays, conditions: &Conditions, classified: &mut Classified) {
        if overlays[Overlay::Cleared].is_empty() {
            return;
        }
        let colours: Vec<Vec3> =
            Biome::ALL.iter().map(|biome| biome.colour(&self.palette).to_linear().into()).collect();
        let colour_of = |biome: Biome| colours[biome as usize];
        let gravel = gravel_colour(&self.palette);
        let Classified { biome, colour, cover } = classified;
        for (i, ((biome, colour), cover)) in biome.iter_mut().zip(colour).zip(cover).enumerate() {
            if *biome == Biome::Ocean {
                continue;
            }
            let mut tint = |to: Vec3, share: f32| *colour = Vec3::from(*colour).lerp(to, share).into();
            let planted = overlays.at(Overlay::Planted, i)
                * smoothstep_over(PLANTED_NORMAL_Y, conditions.normal_y[i])
                * smoothstep_over(PLANTED_SNOW, cover.snow + cover.ice);
            if planted > 0.0 {
                let forest = self.forest(conditions.temperature[i]);
                tint(colour_of(forest), planted * (1.0 - cover.forest));
                *cover = mixed(*cover, Cover { forest: 1.0, ..Cover::default() }, planted);
                *biome = if planted > 0.5 && !is_forest(*biome) { forest } else { *biome };
            }
            let cleared = overlays.at(Overlay::Cleared, i);
            if cleared > 0.0 {
                tint(colour_of(Biome::Grassland), cleared * cover.forest);
                cover.forest *= 1.0 - cleared;
                *biome = if cleared > 0.5 && is_forest(*biome) { Biome::Grassland } else { *biome };
            }
            let road = overlays.at(Overlay::Road, i);
            if road > 0.0 {
                let snow = GRAVEL_SNOW * cover.snow;
                tint(gravel.lerp(colour_of(Biome::Snow), snow), road);
                *cover =
                    mixed(*cover, Cover { snow, sand: GRAVEL_SAND * (1.0 - snow), ..Cover::default() }, road);
            }
        }
    }

    fn forest(&self, temperature_c: f32) -> Biome {
        match temperature_c {
            cold if cold < self.cool_below_c => Biome::Taiga,
            hot if hot > self.hot_above_c => Biome::TropicalSeasonalForest,
            _ => Biome::DeciduousForest,
        }
    }
}

fn is_forest(biome: Biome) -> bool {
    matches!(biome.cover(), [.., 1.0])
}

fn mixed(from: Cover, to: Cover, share: f32) -> Cover {
    Cover {
        snow: lerp(from.snow, to.snow, share),
        rock: lerp(from.rock, to.rock, share),
        sand: lerp(from.sand, to.sand, share),
        forest: lerp(from.forest, to.forest, share),
        ice: lerp(from.ice, to.ice, share),
    }
}
