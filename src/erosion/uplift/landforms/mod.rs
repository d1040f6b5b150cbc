//! The great landforms. Each file holds one, and takes part in up to three steps:
//!
//! 1. `place` lays out its province on a continent.
//! 2. `shape_rock` changes the rock there, so that every tier erodes it in its own way.
//! 3. `Finish` changes the samples, for forms that must be crisp at any cell.

pub(super) mod coasts;
pub(super) mod deltas;
pub(super) mod dunes;
pub(super) mod estuaries;
pub(super) mod glaciers;
pub(super) mod ice;
pub(super) mod plateaus;
pub(super) mod salt_flats;
pub(super) mod strata;
mod survey;
pub(super) mod volcanoes;
pub(super) mod waterfalls;

pub(super) use survey::Survey;

use super::{
    geology::Rock,
    provinces::{Locale, Province},
    rain,
};
use crate::noise::math::{lerp, max, min, saturate};

/// The share of its runoff that sandstone soaks up.
const PLATEAU_SEEPAGE: f32 = 0.5;
/// A gully of up to this area gets no more than the usual runoff, or streams would run down open hillsides.
/// On the wall of a trough it gets this much.
const GULLY_KM2: f32 = 1.5;
const SCREE_RUNOFF: f32 = 0.3;

pub(super) fn shape_rock(rock: &mut Rock, locale: &Locale, cell_m: f32) {
    glaciers::shape_rock(rock, &locale.shares[Province::Glaciated], cell_m);
    plateaus::shape_rock(rock, &locale.shares[Province::Plateau], cell_m);
    dunes::shape_rock(rock, &locale.shares[Province::Erg]);
    volcanoes::shape_rock(rock, locale, cell_m);
}

/// The share of the usual water that runs off a cell.
pub(super) fn runoff(locale: &Locale, cell: usize) -> f32 {
    let share = |province: Province| locale.shares.at(province, cell);
    rain::runoff(share(Province::Rain))
        * (1.0 - PLATEAU_SEEPAGE * share(Province::Plateau))
        * saturate(1.0 - share(Province::Erg) / dunes::FIRST_SAND)
}

/// The water of a stream that drains `area_km2` around a cell.
pub(super) fn water_km2(locale: &Locale, cell: usize, area_km2: f32) -> f32 {
    let least = lerp(1.0, SCREE_RUNOFF, locale.shares.at(Province::Glaciated, cell));
    area_km2 * min(runoff(locale, cell), least + max(area_km2 / GULLY_KM2 - 1.0, 0.0))
}
