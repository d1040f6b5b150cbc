//! What the landforms do to the biomes: they colour rock and bare ground, and lay ice, sand and salt over them.

use glam::Vec3;

use super::{
    biome::{Biome, Cover},
    classify::{Classified, Conditions},
};
use crate::{
    erosion::{Overlay, Overlays},
    noise::math::{lerp, max, saturate, smoothstep_over},
    world::World,
};

/// Bare ground takes this share of its rock's colour. It is bare between these values of moisture.
const SOIL_SHARE: f32 = 0.6;
const BARE_MOISTURE: [f32; 2] = [0.42, 0.12];
/// Multiplies the colour of the darkest beds of sandstone, and of the palest, which are this much greyer.
const DARK_BED: Vec3 = Vec3::new(0.56, 0.48, 0.5);
const PALE_BED: Vec3 = Vec3::new(1.45, 3.3, 4.6);
/// Soil on a plateau is this much of the way to the palest bed.
const SOIL_PALLOR: f32 = 0.22;
/// The rest of scree is turf.
const SCREE_ROCK_SHARE: f32 = 0.45;
/// Plants bind dunes between these values of moisture.
const LOOSE_SAND_MOISTURE: [f32; 2] = [0.45, 0.28];
/// Multiplies the colour of ice in a crevasse, and that of rock to give rubble.
const CREVASSE: Vec3 = Vec3::new(0.25, 0.55, 0.75);
const RUBBLE: f32 = 0.8;

#[derive(Debug)]
pub(crate) struct LandformCover {
    /// Linear RGB.
    rock: Vec3,
    sandstone: Vec3,
    basalt: Vec3,
    snow: Vec3,
    ice: Vec3,
    dunes: Vec3,
    salt: Vec3,
    beach: Vec3,
}

/// One sample's biome, colour and cover.
struct Ground<'a> {
    biome: &'a mut Biome,
    colour: &'a mut [f32; 3],
    cover: &'a mut Cover,
}

impl LandformCover {
    pub(crate) fn new(world: &World) -> Self {
        let palette = &world.palette;
        let [rock, sandstone, basalt, snow, ice, dunes, salt, beach] = [
            palette.bare_rock,
            palette.sandstone,
            palette.basalt,
            palette.snow,
            palette.glacier,
            palette.dunes,
            palette.salt_flat,
            palette.beach,
        ]
        .map(|colour| Vec3::from(colour.to_linear()));
        Self { rock, sandstone, basalt, snow, ice, dunes, salt, beach }
    }

    pub(crate) fn apply(&self, overlays: &Overlays, conditions: &Conditions, classified: &mut Classified) {
        let sand = Cover { sand: 1.0, ..Cover::default() };
        let mut each = |overlay: Overlay, change: &dyn Fn(Ground, usize, f32)| {
            for (i, &share) in overlays[overlay].iter().enumerate().filter(|(_, share)| **share > 0.0) {
                let Classified { biome, colour, cover } = classified;
                change(
                    Ground { biome: &mut biome[i], colour: &mut colour[i], cover: &mut cover[i] },
                    i,
                    share,
                );
            }
        };
        let bareness = |i: usize| SOIL_SHARE * smoothstep_over(BARE_MOISTURE, conditions.moisture[i]);
        each(Overlay::Sandstone, &|ground, i, share| {
            let tone = overlays.at(Overlay::Tone, i);
            let bed = |tone: f32| {
                self.sandstone * Vec3::ONE.lerp(if tone < 0.0 { DARK_BED } else { PALE_BED }, tone.abs())
            };
            self.recolour(ground, [bed(tone), bed(lerp(tone, 1.0, SOIL_PALLOR))], bareness(i), share);
        });
        each(Overlay::Basalt, &|mut ground, i, share| {
            // Ash leaves the cliffs bare.
            let ash =
                Cover { rock: ground.cover.rock / max(1.0 - ground.cover.snow, 0.01), ..Cover::default() };
            self.lay(
                &mut ground,
                Biome::Scorched,
                self.basalt.lerp(self.rock, ash.rock),
                ash,
                saturate(2.0 * share - 1.0),
            );
            self.recolour(ground, [self.basalt; 2], bareness(i), saturate(2.0 * share));
        });
        each(Overlay::Scree, &|mut ground, _, share| {
            let cover = Cover { rock: max(SCREE_ROCK_SHARE, ground.cover.rock), ..Cover::default() };
            let colour = Vec3::from(*ground.colour).lerp(self.rock, cover.rock);
            self.lay(&mut ground, Biome::BareRock, colour, cover, share);
        });
        each(Overlay::Beach, &|mut ground, _, share| {
            self.lay(&mut ground, Biome::Beach, self.beach, sand, share)
        });
        each(Overlay::Salt, &|mut ground, _, share| {
            self.lay(&mut ground, Biome::SaltFlat, self.salt, sand, share)
        });
        each(Overlay::Dunes, &|mut ground, i, share| {
            let loose = smoothstep_over(LOOSE_SAND_MOISTURE, conditions.moisture[i]);
            self.lay(&mut ground, Biome::Dunes, self.dunes, sand, share * loose);
        });
        each(Overlay::Ice, &|mut ground, i, share| {
            let tone = overlays.at(Overlay::Tone, i);
            let (rubble, crevasse) = (max(-tone, 0.0), max(tone, 0.0));
            let colour = (self.ice * Vec3::ONE.lerp(CREVASSE, crevasse)).lerp(self.rock * RUBBLE, rubble);
            let cover = Cover { ice: 1.0 - rubble, rock: rubble, ..Cover::default() };
            self.lay(&mut ground, Biome::Glacier, colour, cover, share);
        });
    }

    /// Gives a `share` of the rock and of the bare soil other colours.
    fn recolour(&self, ground: Ground, [rock, soil]: [Vec3; 2], bareness: f32, share: f32) {
        let Cover { snow, rock: rock_share, .. } = *ground.cover;
        let (colour, soil_share) = (Vec3::from(*ground.colour), max(1.0 - snow - rock_share, 0.0));
        let old_soil = (colour - self.snow * snow - self.rock * rock_share).max(Vec3::ZERO);
        let change = (rock - self.rock) * rock_share + (soil * soil_share - old_soil) * bareness;
        *ground.colour = (colour + change * share).clamp(Vec3::ZERO, Vec3::ONE).into();
    }

    /// Lays a biome over a `share` of the ground, under any snow. The sea stays the sea.
    fn lay(&self, ground: &mut Ground, biome: Biome, colour: Vec3, cover: Cover, share: f32) {
        let (old, free) = (*ground.cover, 1.0 - ground.cover.snow);
        *ground.colour = Vec3::from(*ground.colour).lerp(self.snow * old.snow + colour * free, share).into();
        *ground.cover = Cover {
            snow: old.snow,
            rock: lerp(old.rock, cover.rock * free, share),
            sand: lerp(old.sand, cover.sand * free, share),
            ice: cover.ice * free * share,
            forest: lerp(old.forest, 0.0, share),
        };
        if share > 0.5 && *ground.biome != Biome::Ocean && (free > 0.5 || biome == Biome::Glacier) {
            *ground.biome = biome;
        }
    }
}
