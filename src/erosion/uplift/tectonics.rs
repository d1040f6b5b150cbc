//! Where land is, and how fast it rises.
//!
//! *Inlandness* is negative at sea and positive on land. It sets the *basement*: ocean floor, continental
//! slope, shelf and coastal plain, below which no river cuts. *Uplift* is greatest in ranges, which follow the
//! middle contour of a noise, and is stated as the grade of a stream that drains 1 km².

use super::{
    layout::{DATUM_M, LONE_PLATE_RADII, Layout, MODEL_SCALE_M},
    plates::{PlatePlace, Plates},
    reach::signed_random,
};
use crate::{
    erosion::window::Window,
    noise::{
        DomainWarp, Fractal, Grid, Wrap, derive_seed,
        math::{lerp, max, min, power, saturate, smoothstep_over},
    },
    world::{IslandShape, NoiseSettings, World},
};

/// Inlandness and the basement's height there, from the ocean floor over the shelf to the interior.
const BASEMENT: [[f32; 2]; 7] = [
    [OCEAN_INLANDNESS, OCEAN_FLOOR_M],
    [-0.75, 200.0],
    [-0.4, DATUM_M - 230.0],
    [-0.3, DATUM_M - 120.0],
    [0.0, DATUM_M - 30.0],
    [0.3, DATUM_M + 15.0],
    [1.5, DATUM_M + 70.0],
];
const OCEAN_INLANDNESS: f32 = -0.95;
pub(super) const OCEAN_FLOOR_M: f32 = 60.0;

/// The noise of the coasts: its wavelength in plates, its octaves and persistence, and its gain.
const COAST_WAVELENGTH: f64 = 0.45;
const COAST_OCTAVES: u32 = 6;
const COAST_PERSISTENCE: f64 = 0.62;
const COAST_GAIN: f32 = 6.5;
/// What inlandness is without that noise: at a plate's border, and from `MARGIN` plates inward.
const MEAN_INLANDNESS: [f32; 2] = [-1.35, 0.82];
const MARGIN: f32 = 0.22;
/// Land is drawn down to the ocean floor between these distances from a border, in plates.
const STRAIT: [f32; 2] = [0.06, -0.01];
/// Around zero, inlandness is at least this, less 1 for each `HOME_RADIUS` plates from there.
const HOME_INLANDNESS: f32 = 0.9;
const HOME_RADIUS: f32 = 0.1;
/// Off the coast, peaks of a noise of this wavelength, in scales, rise as islets.
const ISLET_WAVELENGTH: f64 = 1.7;
const ISLET_NOISE: [f32; 2] = [0.6, 0.76];
const ISLET_INLANDNESS: f32 = 0.15;
const ISLET_UPLIFT: f32 = 0.2;

/// An island's inlandness is `PEAK - FALL * radii`, mixed with `BASE + SHARE * noise`.
const ISLAND_PEAK: f32 = 2.3;
const ISLAND_FALL: f32 = 3.0;
const ISLAND_BASE: f32 = 0.4;
const ISLAND_NOISE_SHARE: f32 = 0.6;
/// The weight of its shape at `island.mix` = 0.
const MIN_ISLAND_MIX: f32 = 0.25;
/// The least and the greatest radius in an archipelago, in plates.
const ARCHIPELAGO_RADII: [f32; 2] = [0.22, 0.55];
/// A square island is a superellipse of this power.
const SQUARENESS: f32 = 6.0;
/// A mountain island's uplift grows with inlandness up to this.
const SUMMIT_INLANDNESS: f32 = 2.0;

/// The uplift of the sea bed, of plains, of hills and of the highest ranges.
const SEA_BED_UPLIFT: f32 = 0.002;
const PLAIN_UPLIFT: f32 = 0.012;
const HILL_UPLIFT: f32 = 0.19;
const RANGE_UPLIFT: f32 = 0.72;
/// Uplift fades out between these values of inlandness, so a range runs on across the shelf as islands.
const UPLIFT_INLANDNESS: [f32; 2] = [-0.55, 0.3];
/// In scales.
const RANGE_WAVELENGTH: f64 = 27.0;
const MASSIF_WAVELENGTH: f64 = 8.0;
const UPLAND_WAVELENGTH: f64 = 6.0;
/// A range's half width at `continents.mountains` = 1, as a value of noise.
const RANGE_WIDTH: f32 = 0.23;
/// A range and its foothills rise between these distances from its crest, in half widths.
const RANGE_FLANK: [f32; 2] = [1.0, 0.25];
const FOOTHILL_FLANK: [f32; 2] = [1.4, 0.75];
const FOOTHILL_SHARE: f32 = 0.6;
/// The values of noise between saddles and massifs, and between plains and hills.
const MASSIF_NOISE: [f32; 2] = [0.42, 0.68];
const SADDLE_SHARE: f32 = 0.42;
const UPLAND_NOISE: [f32; 2] = [0.55, 0.72];

#[derive(Debug)]
pub(super) struct Tectonics {
    layout: Layout,
    pub(super) plates: Plates,
    coasts: Fractal,
    islets: Fractal,
    ranges: Fractal,
    /// Varies the height of a range along its length.
    massifs: Fractal,
    /// Tells hills from plains.
    uplands: Fractal,
    pub(super) warp: Option<DomainWarp>,
    mountains: f32,
    /// How much ranges and plains take over from even hills.
    contrast: f32,
    island: IslandShape,
    island_mix: f32,
}

/// The crust at each sample of a grid.
pub(super) struct Crust {
    /// [`OCEAN_FLOOR_M`] in the ocean.
    pub(super) basement_m: Vec<f32>,
    pub(super) uplift: Vec<f32>,
    /// 1 well inside a plate, falling to 0 in the ocean around it.
    pub(super) firmness: Vec<f32>,
}

impl Tectonics {
    /// Its grids are `stretch` times as large as model space, and repeat by `wrap`.
    pub(super) fn new(world: &World, layout: Layout, stretch: f64, wrap: Wrap, seed: u64) -> Self {
        let (layout, scale_m) =
            (Layout { plate_m: layout.plate_m * stretch, ..layout }, MODEL_SCALE_M * stretch);
        // A small plate has ranges and uplands to match.
        let unit_m = scale_m.min(layout.plate_m / MASSIF_WAVELENGTH);
        let noise = |wavelength: f64, octaves: u32, purpose: u64| {
            Fractal::plain(wavelength * unit_m, octaves, derive_seed(seed, purpose), wrap)
        };
        let coasts = NoiseSettings {
            scale: COAST_WAVELENGTH * layout.plate_m,
            octaves: COAST_OCTAVES,
            persistence: COAST_PERSISTENCE,
            ..NoiseSettings::default()
        };
        let warp = &world.warp;
        Self {
            layout,
            plates: Plates::new(layout, wrap, derive_seed(seed, 0)),
            coasts: Fractal::new(&coasts, derive_seed(seed, 1), wrap),
            islets: noise(ISLET_WAVELENGTH, 2, 6),
            ranges: noise(RANGE_WAVELENGTH, 3, 2),
            massifs: noise(MASSIF_WAVELENGTH, 3, 3),
            uplands: noise(UPLAND_WAVELENGTH, 4, 4),
            warp: (warp.strength > 0.0).then(|| {
                let [reach, wavelength] = [warp.strength, warp.scale].map(|scales| scales * scale_m);
                DomainWarp::new(reach, wavelength, warp.octaves, derive_seed(seed, 5), wrap)
            }),
            mountains: world.continents.mountains as f32,
            contrast: world.continents.strength as f32,
            island: world.island.shape,
            island_mix: lerp(MIN_ISLAND_MIX, 1.0, world.island.mix as f32),
        }
    }

    /// Whether the world is one island, which lies on the plate at zero.
    fn is_lone(&self) -> bool {
        !matches!(self.island, IslandShape::None | IslandShape::Archipelago)
    }

    pub(super) fn is_mountain_island(&self) -> bool {
        self.island == IslandShape::Mountain
    }

    /// The part of a window of tier 0 that holds all that it has of a plate's crust, and the ocean beside that.
    pub(super) fn crust_bounds(&self, plate: [i64; 2], window: Window) -> Option<Window> {
        let original = self.layout.original(0, plate);
        let shift = [0, 1].map(|axis| (plate[axis] - original[axis]) * self.layout.plate_cells);
        let shared = Plates::extent(&self.layout, plate).intersection(window);
        if shared.len() == 0 || !self.has_land(original) {
            return None;
        }
        let first_copy = Window { corner: [0, 1].map(|axis| shared.corner[axis] - shift[axis]), ..shared };
        let places = self.plates.places_in(original, first_copy);
        let mut crust =
            shared.cells().zip(&places).filter(|(_, place)| self.inward(place) > 0.0).map(|(cell, _)| cell);
        let first = crust.next()?;
        let [low, high] = crust.fold([first; 2], |[low, high], cell| {
            [[0, 1].map(|axis| low[axis].min(cell[axis])), [0, 1].map(|axis| high[axis].max(cell[axis]))]
        });
        Some(Window { corner: low, size: [0, 1].map(|axis| (high[axis] - low[axis] + 1) as usize) }.padded(2))
    }

    /// False for a plate that is all ocean.
    fn has_land(&self, plate: [i64; 2]) -> bool {
        !self.is_lone() || plate == [0, 0]
    }

    /// A coordinate across the ranges, whose contours run along them: 0.5 on a crest.
    pub(super) fn strike(&self, grid: &Grid) -> Vec<f32> {
        self.fill(&self.ranges, grid)
    }

    fn fill(&self, noise: &Fractal, grid: &Grid) -> Vec<f32> {
        noise.fill_warped(grid, grid.cell(), self.warp.as_ref())
    }

    /// Over a window of tier 0, with ocean in the place of other plates.
    pub(super) fn crust_of(&self, plate: [i64; 2], window: Window) -> Crust {
        self.crust(&self.layout.grid(0, window), &self.plates.places_in(plate, window))
    }

    pub(super) fn crust_at(&self, grid: &Grid) -> Crust {
        self.crust(grid, &self.plates.locate(grid, self.is_lone()))
    }

    fn crust(&self, grid: &Grid, places: &[PlatePlace]) -> Crust {
        let [coasts, islets, strike, massifs, uplands] =
            [&self.coasts, &self.islets, &self.ranges, &self.massifs, &self.uplands]
                .map(|noise| self.fill(noise, grid));
        let filled = |value: f32| vec![value; grid.len()];
        let mut crust =
            Crust { basement_m: filled(OCEAN_FLOOR_M), uplift: filled(0.0), firmness: filled(0.0) };
        for (i, place) in places.iter().enumerate() {
            let sinking = self.sinking(place);
            if sinking == 1.0 {
                continue;
            }
            crust.firmness[i] = 1.0 - sinking;
            let mainland = self.inlandness(place, COAST_GAIN * (coasts[i] - 0.5));
            let islet = smoothstep_over(ISLET_NOISE, islets[i])
                * smoothstep_over([OCEAN_INLANDNESS, UPLIFT_INLANDNESS[0]], mainland)
                * saturate((ISLET_INLANDNESS - mainland) / ISLET_INLANDNESS);
            let inland = lerp(lerp(mainland, ISLET_INLANDNESS, islet), OCEAN_INLANDNESS, sinking);
            if inland > OCEAN_INLANDNESS {
                let uplift = self.uplift(inland, strike[i], massifs[i], uplands[i]) + ISLET_UPLIFT * islet;
                crust.basement_m[i] = basement_m(inland);
                crust.uplift[i] = SEA_BED_UPLIFT + uplift * smoothstep_over(UPLIFT_INLANDNESS, inland);
            }
        }
        crust
    }

    /// The distance in from the ocean that surrounds a plate, in plates.
    fn inward(&self, place: &PlatePlace) -> f32 {
        if self.is_lone() { 0.5 - self.lone_radii(place) / LONE_PLATE_RADII as f32 } else { place.inward }
    }

    /// How much a place is drawn down to that ocean, from 0 to 1.
    fn sinking(&self, place: &PlatePlace) -> f32 {
        let inward = self.inward(place);
        if inward > 0.0 && self.has_land(place.plate) {
            smoothstep_over(STRAIT, inward) / smoothstep_over(STRAIT, 0.0)
        } else {
            1.0
        }
    }

    fn lone_radii(&self, place: &PlatePlace) -> f32 {
        let radii = place.offset.abs() * LONE_PLATE_RADII as f32;
        match self.island {
            IslandShape::Square => {
                power(power(radii.x, SQUARENESS) + power(radii.y, SQUARENESS), 1.0 / SQUARENESS)
            }
            _ => radii.length(),
        }
    }

    fn inlandness(&self, place: &PlatePlace, noise: f32) -> f32 {
        let island = |radii: f32| {
            lerp(ISLAND_BASE + ISLAND_NOISE_SHARE * noise, ISLAND_PEAK - ISLAND_FALL * radii, self.island_mix)
        };
        let inland = match self.island {
            IslandShape::None => {
                noise
                    + lerp(
                        MEAN_INLANDNESS[0],
                        MEAN_INLANDNESS[1],
                        smoothstep_over([0.0, MARGIN], place.inward),
                    )
            }
            IslandShape::Archipelago => {
                let share = 0.5 + 0.5 * signed_random(self.plates.seed_of(place.plate), 2);
                island(place.outward / lerp(ARCHIPELAGO_RADII[0], ARCHIPELAGO_RADII[1], share))
            }
            _ => island(self.lone_radii(place)),
        };
        if place.plate == [0, 0] {
            max(inland, HOME_INLANDNESS - place.offset.length() / HOME_RADIUS)
        } else {
            inland
        }
    }

    fn uplift(&self, inland: f32, strike: f32, massif: f32, upland: f32) -> f32 {
        if self.island == IslandShape::Mountain {
            let share = min(max(inland, 0.0) / SUMMIT_INLANDNESS, 1.0);
            return lerp(PLAIN_UPLIFT, RANGE_UPLIFT, share) * (0.5 + upland);
        }
        let across = (strike - 0.5).abs() / max(RANGE_WIDTH * self.mountains, 1.0e-6);
        let range = smoothstep_over(RANGE_FLANK, across)
            * lerp(SADDLE_SHARE, 1.0, smoothstep_over(MASSIF_NOISE, massif));
        let hills = max(
            smoothstep_over(UPLAND_NOISE, upland),
            FOOTHILL_SHARE * smoothstep_over(FOOTHILL_FLANK, across),
        );
        let varied = PLAIN_UPLIFT * power(HILL_UPLIFT / PLAIN_UPLIFT, hills) + RANGE_UPLIFT * range * range;
        let even = lerp(HILL_UPLIFT, RANGE_UPLIFT, self.mountains * self.mountains);
        lerp(even, varied, self.contrast)
    }
}

fn basement_m(inlandness: f32) -> f32 {
    let next = BASEMENT.partition_point(|point| point[0] < inlandness).clamp(1, BASEMENT.len() - 1);
    let ([from, low], [to, high]) = (BASEMENT[next - 1], BASEMENT[next]);
    lerp(low, high, (inlandness - from) / (to - from))
}
