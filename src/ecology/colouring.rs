//! The colour modes, and the legend of each.

use super::{
    biome::Biome,
    classify::{Classified, Conditions},
};
use crate::{
    noise::math::{lerp, saturate},
    shape::Terraces,
    world::{Colour, ColourMode, World},
};

/// What the land's colours mean.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Legend {
    /// What is shown.
    pub title: &'static str,
    /// Labels and their colours, in order.
    pub entries: Vec<(String, Colour)>,
    /// Whether the colours run into each other as a scale.
    pub is_scale: bool,
}

// The stops of the colour ramps, in sRGB.
const GREYS: &[u32] = &[0x101010, 0x505050, 0x888888, 0xbdbdbd, 0xf4f4f4];
const HEAT: &[u32] = &[0x2b1a5e, 0x8c2981, 0xde4968, 0xfe9f6d, 0xfcf4b4];
const WET: &[u32] = &[0x9a6420, 0xdcc080, 0xeef0e0, 0x62b8ac, 0x0a5a78];
const WARMTH: &[u32] = &[0x2c4a9e, 0x86b8dc, 0xf4f0d8, 0xf29a58, 0xb01c28];
const HYPSOMETRIC: &[u32] =
    &[0xe2d29a, 0x8fbf5a, 0x4f9a48, 0x2f7a4c, 0xb9a45a, 0xc27c44, 0x96583c, 0x8c8088, 0xf4f4f4];
const DRY_LAND: &[u32] = &[0xd2b98b, 0xc4c08a, 0xa89878, 0x8a8078, 0xe8e4dc];
const WET_LAND: &[u32] = &[0x337755, 0x448855, 0x6f9a68, 0xb4bca8, 0xf4f6fa];
const CELL_SIZES: &[u32] = &[0xe6504b, 0xf0a040, 0xe8dc58, 0x62bc58, 0x48b8c4, 0x4c70d8, 0xa060d0];
const SEA: u32 = 0x3a6ea5;

/// Ramps of elevation end this share of the way from the sea to the top, which noise seldom nears.
const ELEVATION_RAMP_SHARE: f32 = 0.6;
const MAX_SLOPE_DEGREES: f32 = 60.0;
const TEMPERATURE_RANGE_C: [f32; 2] = [-20.0, 40.0];
/// The brightness of every other step above the ramp's end, where all would otherwise be white.
const ALTERNATE_STEP_SHADE: f32 = 0.8;
/// The brightness of the cell sizes' colours once they start to repeat.
const REPEATED_CELL_SHADE: f32 = 0.35;
/// The legend lists this many cell sizes, doubling from 1 m.
const LEGEND_CELL_SIZES: i32 = 12;

/// Colours at even steps from `from` to `to`.
#[derive(Debug)]
struct Ramp {
    stops: Vec<[f32; 3]>,
    from: f32,
    to: f32,
}

impl Ramp {
    fn new(colours: &[u32], from: f32, to: f32) -> Self {
        let stops = colours.iter().map(|&rgb| Colour::hex(rgb).to_linear()).collect();
        Self { stops, from, to: to.max(from + 1.0e-3) }
    }

    fn position(&self, value: f32) -> f32 {
        saturate((value - self.from) / (self.to - self.from)) * (self.stops.len() - 1) as f32
    }

    fn sample(&self, value: f32) -> [f32; 3] {
        let position = self.position(value);
        let stop = (position as usize).min(self.stops.len() - 2);
        blend(self.stops[stop], self.stops[stop + 1], position - stop as f32)
    }

    fn entries(&self, label: impl Fn(f32) -> String) -> Vec<(String, Colour)> {
        let value = |stop: usize| lerp(self.from, self.to, stop as f32 / (self.stops.len() - 1) as f32);
        self.stops
            .iter()
            .enumerate()
            .map(|(stop, &colour)| (label(value(stop)), Colour::from_linear(colour)))
            .collect()
    }
}

fn blend(from: [f32; 3], to: [f32; 3], share: f32) -> [f32; 3] {
    [0, 1, 2].map(|part| lerp(from[part], to[part], share))
}

#[derive(Debug)]
pub(crate) struct Colouring {
    mode: ColourMode,
    ramp: Ramp,
    wet_ramp: Ramp,
    biomes: Vec<[f32; 3]>,
    sea: [f32; 3],
    /// Where each band or step starts, in metres, and its colour.
    bands: Vec<(f32, [f32; 3])>,
}

impl Colouring {
    pub(crate) fn new(world: &World) -> Self {
        let (sea_level, top) = (world.sea_level_m() as f32, world.shape.height as f32);
        let land =
            |colours: &[u32]| Ramp::new(colours, sea_level, lerp(sea_level, top, ELEVATION_RAMP_SHARE));
        let mode = world.colour.mode;
        let ramp = match mode {
            ColourMode::Height => Ramp::new(GREYS, 0.0, top),
            ColourMode::Slope => Ramp::new(HEAT, 0.0, MAX_SLOPE_DEGREES),
            ColourMode::Moisture => Ramp::new(WET, 0.0, 1.0),
            ColourMode::Temperature => Ramp::new(WARMTH, TEMPERATURE_RANGE_C[0], TEMPERATURE_RANGE_C[1]),
            ColourMode::Levels => Ramp::new(CELL_SIZES, 0.0, 1.0),
            ColourMode::Gradient => land(DRY_LAND),
            _ => land(HYPSOMETRIC),
        };
        let starts: Vec<f32> = match Terraces::new(world) {
            Some(terraces) if mode == ColourMode::Steps => {
                terraces.treads().iter().copied().filter(|&tread| tread >= sea_level).collect()
            }
            _ => (0..HYPSOMETRIC.len())
                .map(|band| lerp(ramp.from, ramp.to, band as f32 / (HYPSOMETRIC.len() - 1) as f32))
                .collect(),
        };
        let band = |(index, &start): (usize, &f32)| {
            let shade = if start > ramp.to && index % 2 == 1 { ALTERNATE_STEP_SHADE } else { 1.0 };
            (start, ramp.sample(start).map(|part| part * shade))
        };
        Self {
            mode,
            bands: starts.iter().enumerate().map(band).collect(),
            ramp,
            wet_ramp: land(WET_LAND),
            biomes: Biome::ALL.iter().map(|biome| biome.colour(&world.palette).to_linear()).collect(),
            sea: Colour::hex(SEA).to_linear(),
        }
    }

    /// Replaces the blended biome colours with those of the mode.
    pub(crate) fn apply(&self, conditions: &Conditions, cell: f64, classified: &mut Classified) {
        if self.mode == ColourMode::Blended {
            return;
        }
        let of_cell = self.cell_size_colour(libm::log2(cell).round() as i32);
        for (i, colour) in classified.colour.iter_mut().enumerate() {
            let height = conditions.height[i];
            *colour = match self.mode {
                ColourMode::Blended | ColourMode::Flat => self.biomes[classified.biome[i] as usize],
                ColourMode::Bands | ColourMode::Steps => {
                    let above = self.bands.partition_point(|&(start, _)| start <= height);
                    above.checked_sub(1).map_or(self.sea, |band| self.bands[band].1)
                }
                ColourMode::Gradient if height < self.ramp.from => self.sea,
                ColourMode::Gradient => {
                    blend(self.ramp.sample(height), self.wet_ramp.sample(height), conditions.moisture[i])
                }
                ColourMode::Height => self.ramp.sample(height),
                ColourMode::Slope => {
                    self.ramp.sample(libm::acosf(saturate(conditions.normal_y[i])).to_degrees())
                }
                ColourMode::Moisture => self.ramp.sample(conditions.moisture[i]),
                ColourMode::Temperature => self.ramp.sample(conditions.temperature[i]),
                ColourMode::Levels => of_cell,
            };
        }
    }

    /// The colour of a cell of `2^doublings` metres.
    fn cell_size_colour(&self, doublings: i32) -> [f32; 3] {
        let shade = if doublings >= CELL_SIZES.len() as i32 { REPEATED_CELL_SHADE } else { 1.0 };
        self.ramp.stops[doublings.rem_euclid(self.ramp.stops.len() as i32) as usize].map(|part| part * shade)
    }

    pub(crate) fn legend(&self) -> Legend {
        let entry = |label: String, colour: [f32; 3]| (label, Colour::from_linear(colour));
        let (title, is_scale, entries) = match self.mode {
            ColourMode::Blended | ColourMode::Flat => {
                let named = Biome::ALL
                    .iter()
                    .zip(&self.biomes)
                    .map(|(biome, &colour)| entry(biome.label().into(), colour));
                ("Biome", false, named.collect())
            }
            ColourMode::Bands | ColourMode::Steps => {
                let bands =
                    self.bands.iter().map(|&(start, colour)| entry(format!("from {start:.0} m"), colour));
                ("Elevation", false, [entry("Sea".into(), self.sea)].into_iter().chain(bands).collect())
            }
            ColourMode::Gradient => {
                let dry = self.ramp.entries(|metres| format!("dry, {metres:.0} m"));
                (
                    "Elevation by moisture",
                    false,
                    [dry, self.wet_ramp.entries(|metres| format!("wet, {metres:.0} m"))].concat(),
                )
            }
            ColourMode::Height => ("Height", true, self.ramp.entries(|metres| format!("{metres:.0} m"))),
            ColourMode::Slope => ("Slope", true, self.ramp.entries(|degrees| format!("{degrees:.0}°"))),
            ColourMode::Moisture => ("Moisture", true, self.ramp.entries(|share| format!("{share:.2}"))),
            ColourMode::Temperature => {
                ("Temperature", true, self.ramp.entries(|celsius| format!("{celsius:.0} °C")))
            }
            ColourMode::Levels => {
                let cell_size =
                    |doublings: i32| entry(format!("{} m", 1 << doublings), self.cell_size_colour(doublings));
                ("Cell size", false, (0..LEGEND_CELL_SIZES).map(cell_size).collect())
            }
        };
        Legend { title, entries, is_scale }
    }
}
