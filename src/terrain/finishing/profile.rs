//! The level of a road or a river along its line.

use glam::DVec2;

use super::sheet::Sheet;
use crate::{
    noise::math::{lerp, max, min},
    strokes::Line,
};

/// The stations in a cell of the sheet.
const STATIONS_PER_CELL: f64 = 4.0;
/// A road is no steeper than this, unless it would then lie farther than this from the ground.
const MAX_GRADE: f32 = 0.1;
const MAX_EARTHWORKS_M: f32 = 18.0;
/// Passes of a binomial blur, which round its crests and dips into vertical curves.
const ROUNDING_PASSES: usize = 24;
/// A causeway stands this far over the sea. On land a bed is this far over the ground, or fresh water.
const CAUSEWAY_M: f32 = 2.0;
const BALLAST_M: f32 = 0.4;
/// A river runs this far under the lowest ground that it has met, and falls at least at this grade.
const RIVER_SINK_M: f32 = 1.5;
const MIN_RIVER_GRADE: f32 = 2.0e-4;

#[derive(Debug)]
pub(super) struct Profile {
    /// At two or more even stations.
    levels_m: Vec<f32>,
    spacing_m: f64,
}

impl Profile {
    /// The lowest ground at these `offsets` from the line.
    fn of_ground(line: &Line, sheet: &Sheet, offsets: &[DVec2]) -> Self {
        let lowest_m =
            |place: DVec2| offsets.iter().filter_map(|offset| sheet.height_at(place + offset)).reduce(min);
        let stations = line.course.stations(sheet.cell_m / STATIONS_PER_CELL);
        let levels_m: Vec<f32> =
            stations.map(|along_m| lowest_m(line.course.at(along_m)).unwrap_or_default()).collect();
        Self { spacing_m: line.course.length_m() / (levels_m.len() - 1) as f64, levels_m }
    }

    /// Halfway between the highest road that only cuts and the lowest that only fills, which balances the two.
    pub(super) fn of_road(line: &Line, sheet: &Sheet, sea_level_m: f32) -> Self {
        let mut profile = Self::of_ground(line, sheet, &[DVec2::ZERO]);
        let rise_m = MAX_GRADE * profile.spacing_m as f32;
        let ground_m: Vec<f32> =
            profile.levels_m.iter().map(|level| max(level + BALLAST_M, sea_level_m + CAUSEWAY_M)).collect();
        let [cut_m, filled_m] = [-1.0, 1.0].map(|side: f32| {
            let mut envelope: Vec<f32> = ground_m.iter().map(|level| side * level).collect();
            for _ in 0..2 {
                (1..envelope.len()).for_each(|i| envelope[i] = max(envelope[i], envelope[i - 1] - rise_m));
                envelope.reverse();
            }
            envelope
        });
        let last = ground_m.len() - 1;
        for (i, level_m) in profile.levels_m.iter_mut().enumerate() {
            // Its ends meet the ground, so that other roads can join them.
            let leeway_m = min(MAX_EARTHWORKS_M, 0.5 * rise_m * i.min(last - i) as f32);
            *level_m = (0.5 * (filled_m[i] - cut_m[i])).clamp(ground_m[i] - leeway_m, ground_m[i] + leeway_m);
        }
        for _ in 0..ROUNDING_PASSES {
            let before = profile.levels_m.clone();
            (1..last)
                .for_each(|i| profile.levels_m[i] = 0.5 * before[i] + 0.25 * (before[i - 1] + before[i + 1]));
        }
        profile
    }

    pub(super) fn of_river(line: &Line, sheet: &Sheet, sea_level_m: f32) -> Self {
        // Across a hillside it runs under its lower bank, and not on a dyke.
        let banks = [DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y].map(|side| side * line.radius_m);
        let mut profile = Self::of_ground(line, sheet, &banks);
        let (fall_m, mut lowest_m) = (MIN_RIVER_GRADE * profile.spacing_m as f32, f32::MAX);
        for level_m in &mut profile.levels_m {
            lowest_m = max(min(lowest_m - fall_m, *level_m - RIVER_SINK_M), sea_level_m);
            *level_m = lowest_m;
        }
        profile
    }

    pub(super) fn level_at(&self, along_m: f64) -> f32 {
        let stations = along_m / self.spacing_m.max(f64::MIN_POSITIVE);
        let before = (stations as usize).min(self.levels_m.len() - 2);
        lerp(self.levels_m[before], self.levels_m[before + 1], (stations - before as f64) as f32)
    }
}
