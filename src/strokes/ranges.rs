//! How far `mountain` and `valley` strokes move the rock, before erosion.
//!
//! Noise bends the line, lobes the outline, and gives the crest its peaks and passes. With `t` the distance in radii:
//!
//! ```text
//! mountain = height * (1 - t)² (1 + t) * crest        valley = -height * smoothstep(1 - t) * crest
//! ```

use glam::DVec2;

use super::index::{Footprint, Line, Lines, RANGE_RADII};
use crate::{
    noise::{
        Fractal, Grid, Wrap, derive_seed,
        math::{ease, lerp, max, saturate, smoothstep_over, soft_limit},
    },
    world::{NoiseSettings, OctaveStyle, Stroke, Tool, World},
};

/// "rang" in ASCII.
const SEED_PURPOSE: u64 = 0x7261_6e67;
/// The noise that bends the line: its wavelength, its gain, and the most that it moves it along an axis, in radii.
const BEND_RADII: f64 = 1.7;
const BEND_GAIN: f32 = 0.9;
const MAX_BEND_RADII: f32 = 0.17;
/// The foot lies between these distances, in radii, for these values of a noise of this wavelength.
const FOOT_RADII: [f32; 2] = [0.85, RANGE_RADII as f32 - 1.5 * MAX_BEND_RADII];
const FOOT_NOISE: [f32; 2] = [0.35, 0.65];
const LOBE_RADII: f64 = 1.3;
/// The ridged noise of the crest: its wavelength in radii, its octaves, and the shares of the height at its two ends.
const CREST_RADII: f64 = 1.5;
const CREST_OCTAVES: u32 = 9;
const MOUNTAIN_SHARES: [f32; 2] = [0.82, 1.26];
const VALLEY_SHARES: [f32; 2] = [1.12, 0.9];
/// A stroke fades in between these radii, in cells.
const VISIBLE_CELLS: [f32; 2] = [0.4, 0.8];
/// The share of the way to the world's top or bottom that a stroke can go.
const MAX_ROOM_SHARE: f32 = 0.96;

#[derive(Debug)]
pub(crate) struct Ranges {
    pub(crate) lines: Lines,
    seed: u64,
    wrap: Wrap,
    top_m: f32,
}

impl Ranges {
    pub(crate) fn new(world: &World, is_wanted: impl Fn(&Stroke) -> bool) -> Self {
        Self {
            lines: Lines::new(world, is_wanted),
            seed: derive_seed(world.seed.bits(), SEED_PURPOSE),
            wrap: Wrap::new(&world.wrap),
            top_m: world.shape.height as f32,
        }
    }

    pub(crate) fn is_range(stroke: &Stroke) -> bool {
        matches!(stroke.tool, Tool::Mountain | Tool::Valley)
    }

    pub(crate) fn drawn_in(world: &World) -> impl Iterator<Item = &Stroke> {
        world.strokes.iter().filter(|stroke| Self::is_range(stroke))
    }

    /// The map from a sample's index and height to its new height, for the lines that `counts` picks by index.
    /// None if they leave the grid alone.
    pub(crate) fn over(
        &self,
        grid: &Grid,
        detail_m: f64,
        counts: impl Fn(usize) -> bool,
    ) -> Option<impl Fn(usize, f32) -> f32> {
        let mut gains_m = Vec::new();
        for (index, footprint) in self.lines.over(grid, detail_m).filter(|(index, _)| counts(*index)) {
            gains_m.resize(grid.len(), 0.0);
            self.visit_gains(&self.lines.all()[index], &footprint, detail_m, |i, gain_m| {
                gains_m[i] += gain_m
            });
        }
        (!gains_m.is_empty()).then_some(move |i: usize, height_m: f32| self.raised(height_m, gains_m[i]))
    }

    /// The ground at `height_m` after a gain, eased so that it stays between the world's bottom and its top.
    pub(crate) fn raised(&self, height_m: f32, gain_m: f32) -> f32 {
        let room_m =
            MAX_ROOM_SHARE * max(if gain_m > 0.0 { self.top_m - height_m } else { height_m }, 1.0e-3);
        let squared = (gain_m / room_m) * (gain_m / room_m);
        height_m + gain_m / (1.0 + squared * squared).sqrt().sqrt()
    }

    /// Calls `visit` with one line's gain at each sample of the grid that `footprint` is a part of.
    pub(crate) fn visit_gains(
        &self,
        line: &Line,
        footprint: &Footprint,
        detail_m: f64,
        mut visit: impl FnMut(usize, f32),
    ) {
        let (radius_m, is_mountain) = (line.radius_m, line.tool == Tool::Mountain);
        let height_m = line.height_m as f32 * smoothstep_over(VISIBLE_CELLS, (radius_m / detail_m) as f32);
        if height_m == 0.0 || !(is_mountain || line.tool == Tool::Valley) {
            return;
        }
        let fill = |noise: Fractal| noise.fill_warped(&footprint.grid, detail_m, None);
        let plain = |radii: f64, purpose: u64| {
            fill(Fractal::plain(radii * radius_m, 3, derive_seed(self.seed, purpose), self.wrap))
        };
        let ridged = NoiseSettings {
            scale: CREST_RADII * radius_m,
            octaves: CREST_OCTAVES,
            style: OctaveStyle::Ridged,
            ..NoiseSettings::default()
        };
        let crests = fill(Fractal::new(&ridged, derive_seed(self.seed, 3), self.wrap));
        let (bends, lobes) = ([0, 1].map(|axis| plain(BEND_RADII, axis)), plain(LOBE_RADII, 2));
        let bend = |i: usize| {
            let radii =
                bends.each_ref().map(|noise| soft_limit(BEND_GAIN * (noise[i] - 0.5), MAX_BEND_RADII));
            DVec2::from(radii.map(f64::from)) * radius_m
        };
        let shifts: Vec<DVec2> = (0..lobes.len()).map(bend).collect();
        let reach_m = line.reach_m();
        let distances =
            line.course.warped_distances(&footprint.places, reach_m, reach_m - radius_m, |i| shifts[i]);
        for (i, sample) in footprint.samples().enumerate() {
            let foot = lerp(FOOT_RADII[0], FOOT_RADII[1], smoothstep_over(FOOT_NOISE, lobes[i]));
            let t = saturate(distances[i] / (foot * radius_m as f32));
            let (profile, [least, most]) = if is_mountain {
                ((1.0 - t) * (1.0 - t) * (1.0 + t), MOUNTAIN_SHARES)
            } else {
                (-ease(1.0 - t), VALLEY_SHARES)
            };
            visit(sample, height_m * profile * lerp(least, most, crests[i]));
        }
    }
}
