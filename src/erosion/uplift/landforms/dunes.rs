//! Dunes: barchanoid ridges across the wind, each with a long windward side and a slip face behind its crest.
//!
//! They are phasor noise. A wave along the wind is multiplied by a complex noise, whose argument bends its
//! crests and whose modulus is their height. Where that passes through zero, two crests join.

use glam::Vec2;

use super::{
    survey::{Choice, Survey},
    volcanoes,
};
use crate::{
    erosion::{
        overlays::Overlay,
        relief::Relief,
        uplift::{
            drainage::Drainage,
            geology::Rock,
            layout::DATUM_M,
            provinces::{Locale, Province},
            rain::downwind,
            raster::{neighbours, spread},
        },
    },
    noise::{
        Fractal, Grid, Wrap, derive_seed,
        math::{blurred, lerp, max, min, saturate, smoothstep, smoothstep_over, soft_limit, split, turns},
        vectorised,
    },
    world::World,
};

/// The wavelength of the noise of ergs, in scales. One lies where it passes a threshold, which goes between
/// these with `landforms.dunes`, and falls by this much for each unit that the wind dries the land.
const WAVELENGTH: f64 = 6.0;
const THRESHOLDS: [f32; 2] = [0.9, 0.2];
const DRYNESS_GAIN: f32 = 0.5;
/// Sand gathers on land that rises more slowly than this, and lies this far over the datum.
const MAX_UPLIFT: f32 = 0.13;
const LEAST_HEIGHT_M: f32 = 6.0;
/// It buries streams with less water than this.
const MAX_BURIED_KM2: f32 = 6.0;
/// It keeps out of plateaus from this share of their province.
const MAX_PLATEAU_SHARE: f32 = 0.3;
/// The distance from an erg's border to its middle, in cells.
const FRINGE_CELLS: f32 = 2.0;
/// Dunes grow between these shares of the province. No stream rises beyond the first.
pub(super) const FIRST_SAND: f32 = 0.3;
const FULL_SAND: f32 = 0.8;
/// Noise moves that border by this much.
const BORDER_NOISE: f32 = 0.5;

/// The large dunes and the small ones on their backs: the spacing, the height, and the degrees off the wind.
const ORDERS: [(f64, f32, f64); 2] = [(700.0, 90.0, 0.0), (130.0, 12.0, 22.0)];
/// The wavelengths of the complex noise, and of that which scallops the crests, in spacings.
const BEND_WAVELENGTH: f64 = 3.6;
const SCALLOP_WAVELENGTH: f64 = 0.85;
const SCALLOP_SPACINGS: f32 = 0.75;
/// The modulus at which a dune has most of its height.
const FULL_MODULUS: f32 = 0.12;
/// The angle of repose of sand: 32°.
const SLIP_SLOPE: f32 = 0.62;
/// A crest is eased under this share of the distance to the next. That distance counts as at most the usual one
/// over the second.
const MAX_CREST_SPACINGS: f32 = 0.15;
const MIN_CROWDING: f32 = 0.5;
/// An order appears between these numbers of samples to a spacing, and its slip face spans at least this many.
const SAMPLES_PER_SPACING: [f32; 2] = [3.0, 7.0];
const MIN_SLIP_SAMPLES: f32 = 1.5;
/// Sand covers the ground from this thickness.
const COVERING_M: f32 = 1.5;

/// The province. Empty if there are no dunes.
pub(crate) fn place(survey: &Survey, drainage: &Drainage, water_km2: &[f32], locale: &Locale) -> Vec<f32> {
    let (parameters, width) = (survey.parameters, survey.width());
    if parameters.landforms.dunes == 0.0 {
        return Vec::new();
    }
    let threshold = lerp(THRESHOLDS[0], THRESHOLDS[1], parameters.landforms.dunes as f32);
    let mut outside = survey.noise(Choice::Erg, WAVELENGTH);
    for (cell, value) in outside.iter_mut().enumerate() {
        let is_sand = *value - DRYNESS_GAIN * locale.shares.at(Province::Rain, cell) > threshold
            && survey.uplift[cell] < MAX_UPLIFT
            && drainage.height_m[cell] > DATUM_M + LEAST_HEIGHT_M
            && water_km2[cell] < max(parameters.spring_km2, MAX_BURIED_KM2)
            && locale.shares.at(Province::Plateau, cell) < MAX_PLATEAU_SHARE
            && locale.shares.at(Province::Playa, cell) == 0.0
            && volcanoes::share_at(locale, cell) == 0.0;
        *value = f32::from(!is_sand);
    }
    let shares: Vec<f32> =
        spread(outside, width, 1.0 / FRINGE_CELLS).iter().map(|out| saturate(1.0 - out)).collect();
    survey.on_crust(drainage, &blurred(&shares, width, 1))
}

/// Sand buries the gullies.
pub(super) fn shape_rock(rock: &mut Rock, shares: &[f32]) {
    for (i, &share) in shares.iter().enumerate() {
        let bare = smoothstep(FULL_SAND, FIRST_SAND, share);
        rock.coarseness[i] *= bare;
        rock.ribs[i] *= bare;
    }
}

/// One order of dunes.
#[derive(Debug)]
struct Order {
    /// The crests for each of the world's metres along x and z.
    frequencies: [f64; 2],
    /// The real and imaginary parts, then the scallops.
    noises: [Fractal; 3],
    spacing_m: f32,
    height_m: f32,
}

#[derive(Debug)]
pub(crate) struct Dunes {
    orders: [Order; 2],
    wrap: Wrap,
}

impl Dunes {
    /// `stretch` is the world's metres for each metre across model space.
    pub(crate) fn new(world: &World, stretch: f64, seed: u64) -> Self {
        let wrap = Wrap::new(&world.wrap);
        let order = |index: usize| {
            let (spacing_m, height_m, aside) = ORDERS[index];
            let wind: Vec2 = downwind(world.wind.direction + aside);
            let frequency = |axis: usize| {
                let per_metre = f64::from(wind[axis]) / (spacing_m * stretch);
                wrap.period(axis).map_or(per_metre, |period| (per_metre * period).round() / period)
            };
            let noise = |part: usize| {
                let (wavelength, octaves) =
                    if part < 2 { (BEND_WAVELENGTH, 2) } else { (SCALLOP_WAVELENGTH, 2) };
                let seed = derive_seed(seed, (3 * index + part) as u64);
                Fractal::plain(wavelength * spacing_m * stretch, octaves, seed, wrap)
            };
            Order {
                frequencies: [0, 1].map(frequency),
                noises: [0, 1, 2].map(noise),
                spacing_m: spacing_m as f32,
                height_m,
            }
        };
        Self { orders: [0, 1].map(order), wrap }
    }

    /// Heaps sand on the samples of an erg, whose spacing in model space is `sample_m`.
    pub(crate) fn heap(&self, relief: &mut Relief, grid: &Grid, shares: &[f32], sample_m: f32) {
        if shares.iter().all(|&share| share <= FIRST_SAND) {
            return;
        }
        let [large, small] = &self.orders;
        let border = large.noises[0].fill(grid);
        let supply = |(&share, noise): (&f32, &f32)| {
            smoothstep(FIRST_SAND, FULL_SAND, share - BORDER_NOISE * noise * (1.0 - share))
        };
        let supply: Vec<f32> = shares.iter().zip(&border).map(supply).collect();
        let (mut sand_m, mut room) =
            (vec![0.0; grid.len()], supply.iter().map(|supply| supply * supply).collect::<Vec<_>>());
        large.add(
            &mut sand_m,
            &mut room,
            grid,
            self.wrap,
            sample_m,
            &supply.iter().map(|supply| supply.sqrt()).collect::<Vec<_>>(),
        );
        small.add(&mut sand_m, &mut room, grid, self.wrap, sample_m, &supply);
        let cover = relief.overlays.filled(Overlay::Dunes, grid.len());
        for (i, (&sand_m, &supply)) in sand_m.iter().zip(&supply).enumerate() {
            cover[i] = max(smoothstep(0.0, COVERING_M, sand_m), supply);
            relief.height[i] += sand_m;
            relief.sediment[i] += sand_m;
            relief.wetness[i] *= 1.0 - cover[i];
        }
    }
}

impl Order {
    /// Adds dunes whose height is scaled by `room`. That becomes `next_room`, but for their slip faces.
    fn add(
        &self,
        sand_m: &mut [f32],
        room: &mut [f32],
        grid: &Grid,
        wrap: Wrap,
        sample_m: f32,
        next_room: &[f32],
    ) {
        let shown = smoothstep_over(SAMPLES_PER_SPACING, self.spacing_m / sample_m);
        if shown == 0.0 {
            return;
        }
        let phase = |axis: usize, metres: f64| {
            (wrap.reduce(axis, metres) * self.frequencies[axis]).rem_euclid(1.0) as f32
        };
        let padded = grid.padded(1);
        let (width, [real, imaginary, scallops]) =
            (padded.width(), self.noises.each_ref().map(|noise| noise.fill(&padded)));
        let (columns, mut phases): (Vec<f32>, _) =
            ((0..width).map(|i| phase(0, padded.x(i))).collect(), vec![0.0; padded.len()]);
        for (j, phases) in phases.chunks_exact_mut(width).enumerate() {
            let row = phase(1, padded.z(j));
            let [real, imaginary, scallops] =
                [&real, &imaginary, &scallops].map(|noise| &noise[j * width..][..width]);
            vectorised!(for (i, (phase, column)) in phases.iter_mut().zip(&columns).enumerate() {
                *phase =
                    row + column + turns(imaginary[i] - 0.5, real[i] - 0.5) + SCALLOP_SPACINGS * scallops[i];
            });
        }
        let around = neighbours(&phases, width);
        for (j, (sand_m, room)) in
            sand_m.chunks_exact_mut(grid.width()).zip(room.chunks_exact_mut(grid.width())).enumerate()
        {
            let [west, east, north, south] =
                [0, 1, 2, 3].map(|way| &around[way][j * width..][..grid.width()]);
            let [phases, real, imaginary, scallops] = [&phases, &real, &imaginary, &scallops]
                .map(|values| &values[(j + 1) * width + 1..][..grid.width()]);
            let next_room = &next_room[j * grid.width()..][..grid.width()];
            vectorised!(for (i, (sand_m, room)) in sand_m.iter_mut().zip(room).enumerate() {
                // Noise crowds the crests in places, so slopes are set by their true spacing here.
                let step = |from: f32, to: f32| split(to - from + 0.5).1 - 0.5;
                let per_m = max(
                    0.5 * hypot(step(west[i], east[i]), step(north[i], south[i])) / sample_m,
                    MIN_CROWDING / self.spacing_m,
                );
                let modulus = soft_limit(hypot(real[i] - 0.5, imaginary[i] - 0.5) / FULL_MODULUS, 1.0);
                // The horns of a crescent, which trail downwind, are lower than its middle.
                let wanted_m = self.height_m * shown * *room * modulus * modulus * (0.35 + 1.3 * scallops[i]);
                let crest_m = soft_limit(wanted_m, MAX_CREST_SPACINGS / per_m);
                let (along, lee) = (
                    split(phases[i]).1,
                    min(max(crest_m / SLIP_SLOPE, MIN_SLIP_SAMPLES * sample_m) * per_m, 0.5),
                );
                let climbed = min(along / (1.0 - lee), 1.0);
                let windward = climbed * climbed * (2.3 - 1.3 * climbed);
                *sand_m += crest_m * min(windward, (1.0 - along) / lee);
                let clear_of_slip_face = smoothstep(0.0, 0.12, min(along, 1.0 - lee - along));
                *room = next_room[i] * lerp(1.0, clear_of_slip_face, saturate(4.0 * crest_m / self.height_m));
            });
        }
    }
}

#[inline(always)]
fn hypot(x: f32, y: f32) -> f32 {
    (x * x + y * y).sqrt()
}
