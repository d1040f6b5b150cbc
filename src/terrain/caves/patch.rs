//! The caves under one grid.

use std::sync::Arc;

use super::CaveNoise;
use crate::{
    noise::{
        Planes,
        math::{lerp, max, min, saturate, smoothstep},
        vectorised,
    },
    terrain::{Cancel, Cancelled, Grid, Terrain, surface::normals},
    world::CaveSettings,
};

/// Tunnels follow the land as it is at this cell, in metres, and not every gully.
const FOLLOWED_DETAIL_M: f64 = 56.0;
/// The least rock over a cave away from any mouth, in metres.
const ROOF_M: f32 = 6.5;
/// How steeply Perlin noise usually crosses zero, for each wavelength.
const NOISE_SLOPE: f32 = 1.7;
/// Farther than any test of nearness looks, in metres.
const FAR_M: f32 = 12.0;

/// The ground over a grid, ready to say where its caves are without any slow work.
#[derive(Clone, Debug)]
pub struct CavePatch {
    grid: Grid,
    noise: Arc<CaveNoise>,
    settings: CaveSettings,
    columns: Columns,
}

/// One value a sample in each.
#[derive(Clone, Debug)]
struct Columns {
    ground: Vec<f32>,
    /// The heights of the upper and lower tunnels' middles.
    sheets: [Vec<f32>; 2],
    /// The least depth of a roofed cave, which is more on steep ground.
    roof: Vec<f32>,
    /// From 0 to 1, where the upper tunnel lies open as a trench. It changes quickly, so that the
    /// roof ends in a thick brow and not in a shell too thin to mesh.
    mouth: Vec<f32>,
    /// From 0 to 1, where alcoves may.
    cliff: Vec<f32>,
}

impl Terrain {
    /// The caves under a grid; none if the world has no caves.
    pub fn cave_patch(&self, grid: &Grid, cancel: &Cancel) -> Result<Option<CavePatch>, Cancelled> {
        let Some(noise) = self.0.caves.clone() else { return Ok(None) };
        let settings = self.world().caves.clone();
        let relief = self.relief(&grid.padded(1), cancel)?;
        let roof = normals(grid, &relief.height).iter().map(|normal| ROOF_M / max(normal[1], 0.3)).collect();
        let relief = relief.map(|layer| grid.crop(layer, 1));
        let with_apron = self.smooth_heights(&grid.padded(1), FOLLOWED_DETAIL_M, cancel)?;
        let (followed, normals) = (grid.crop(&with_apron, 1), normals(grid, &with_apron));
        let (sea, entrances) = (self.world().sea_level_m() as f32, settings.entrances as f32);
        let (depth, width) = (settings.depth as f32, settings.tunnel_width as f32);
        let mut mouth = noise.mouths.fill_warped(grid, 1.0, None);
        let mut sheets = noise.sheets.each_ref().map(|sheet| sheet.fill_warped(grid, 1.0, None));
        let mut cliff = vec![0.0; grid.len()];
        for i in 0..grid.len() {
            // Water is not modelled underground, so nothing opens near it.
            let dry = smoothstep(2.0, 10.0, relief.height[i] - sea)
                * (1.0 - smoothstep(0.1, 0.5, relief.wetness[i]));
            let upness = normals[i][1];
            // On needles of rock, a few samples of openings would be kilometres of wall to mesh.
            let allowed = dry * saturate(8.0 * entrances) * smoothstep(0.2, 0.28, upness);
            let hillside = 0.16 * smoothstep(0.995, 0.92, upness);
            let lift = allowed * smoothstep(0.98, 1.2, mouth[i] + hillside + 0.5 * entrances);
            cliff[i] = allowed * smoothstep(0.86, 0.74, upness);
            let upper = max(depth * lerp(0.15, 0.75, sheets[0][i]), ROOF_M + 0.5 * width);
            sheets[0][i] = followed[i] - lerp(upper, -0.8 * width, lift);
            let cover = relief.height[i] - sheets[0][i];
            mouth[i] = smoothstep(0.03, 0.1, lift) * smoothstep(6.5, 4.5, cover - 0.4 * width);
            sheets[1][i] = followed[i] - depth * lerp(0.25, 0.95, sheets[1][i]);
        }
        Ok(Some(CavePatch {
            grid: *grid,
            noise,
            settings,
            columns: Columns { ground: relief.height, sheets, roof, mouth, cliff },
        }))
    }
}

impl CavePatch {
    /// About how far a point `[x, y, z]` is from rock, in metres: negative inside it.
    /// None if the point is not over this patch. It is quick enough to call many times a frame.
    pub fn clearance(&self, [x, y, z]: [f64; 3]) -> Option<f32> {
        let ([west, north], cell) = (self.grid.origin(), self.grid.cell());
        let (across, down) = ((x - west) / cell, (z - north) / cell);
        let is_within = |cells: f64, samples: usize| cells >= 0.0 && cells < samples as f64 - 1.0;
        if !(is_within(across, self.grid.width()) && is_within(down, self.grid.height())) {
            return None;
        }
        let row = |j: usize| {
            let at = |i: usize| {
                self.clearance_over(&self.grid.window(i as i64, j as i64, 1, 1), j * self.grid.width() + i, y)
            };
            lerp(at(across as usize), at(across as usize + 1), across.fract() as f32)
        };
        Some(lerp(row(down as usize), row(down as usize + 1), down.fract() as f32))
    }

    /// `column` is the one-sample grid at `index`.
    pub(super) fn clearance_over(&self, column: &Grid, index: usize, y: f64) -> f32 {
        let mut distance = [0.0];
        Slicer::new(self, column, index).cave_distances(y, &mut distance);
        clearance(distance[0], self.columns.ground[index] - y as f32)
    }

    pub(crate) fn ground(&self) -> &[f32] {
        &self.columns.ground
    }

    /// Where tunnels, rather than alcoves, may break the surface.
    pub(super) fn mouths(&self) -> &[f32] {
        &self.columns.mouth
    }

    /// The planes, counted in cells from y = 0, that hold all the ground's surface and its caves.
    pub(crate) fn planes(&self) -> std::ops::RangeInclusive<i64> {
        let ground = || self.columns.ground.iter().copied();
        let (lowest, highest) = (ground().fold(f32::MAX, min), ground().fold(f32::MIN, max));
        let plane = |metres: f64| (metres / self.grid.cell()).floor() as i64;
        plane(f64::from(lowest) - self.settings.depth) - 2..=plane(f64::from(highest) + 1.0) + 3
    }

    pub(crate) fn slicer(&self) -> Slicer<'_> {
        Slicer::new(self, &self.grid, 0)
    }

    /// The distance to a cave from each sample of the surface, between the planes on either side.
    pub(crate) fn openings(&self) -> Vec<f32> {
        const STEP_M: f32 = 2.0;
        let columns = &self.columns;
        let mut openings = vec![ROOF_M; self.grid.len()];
        let mut breakable: Vec<(i32, usize)> = (0..openings.len())
            .filter(|&i| columns.mouth[i] > 0.0 || columns.cliff[i] > 0.0)
            .map(|i| ((columns.ground[i] / STEP_M) as i32, i))
            .collect();
        breakable.sort_unstable();
        let mut slicer = self.slicer();
        let (mut below, mut above) = (vec![0.0; openings.len()], vec![0.0; openings.len()]);
        let mut above_plane = None;
        for group in breakable.chunk_by(|a, b| a.0 == b.0) {
            let plane = group[0].0;
            if above_plane == Some(plane) {
                std::mem::swap(&mut below, &mut above);
            } else {
                slicer.cave_distances(f64::from(plane as f32 * STEP_M), &mut below);
            }
            slicer.cave_distances(f64::from((plane + 1) as f32 * STEP_M), &mut above);
            above_plane = Some(plane + 1);
            for &(_, i) in group {
                openings[i] =
                    min(lerp(below[i], above[i], columns.ground[i] / STEP_M - plane as f32), ROOF_M);
            }
        }
        openings
    }
}

/// Cuts level planes through the caves under some of a patch's samples.
pub(crate) struct Slicer<'a> {
    patch: &'a CavePatch,
    /// The index in the patch of the first sample.
    first: usize,
    /// The two courses, chambers and alcoves.
    shapes: [Planes<'a>; 4],
    roughness: Vec<(Planes<'a>, f32)>,
    values: [Vec<f32>; 4],
}

impl<'a> Slicer<'a> {
    fn new(patch: &'a CavePatch, grid: &Grid, first: usize) -> Self {
        let noise = &*patch.noise;
        Self {
            patch,
            first,
            shapes: [&noise.courses[0], &noise.courses[1], &noise.chambers, &noise.alcoves]
                .map(|noise| noise.over(grid)),
            roughness: noise
                .roughness
                .iter()
                .map(|(noise, amplitude)| (noise.over(grid), *amplitude))
                .collect(),
            values: std::array::from_fn(|_| vec![0.0; grid.len()]),
        }
    }

    /// About how far each sample at height `y` is from a cave, in metres: negative inside one.
    pub(crate) fn cave_distances(&mut self, y: f64, out: &mut [f32]) {
        for (shape, values) in self.shapes.iter_mut().zip(&mut self.values) {
            values.fill(0.0);
            shape.add(y, 1.0, values);
        }
        out.fill(0.0);
        for (octave, amplitude) in &mut self.roughness {
            octave.add(y, *amplitude, out);
        }
        vectorised!(self.combine(y as f32, out));
    }

    /// `out` comes in holding the walls' roughness.
    #[inline(always)]
    fn combine(&self, y: f32, out: &mut [f32]) {
        let (settings, columns, count) = (&self.patch.settings, &self.patch.columns, out.len());
        let (radius, depth) = (0.5 * settings.tunnel_width as f32, settings.depth as f32);
        let (metres, threshold) = (settings.scale as f32 / NOISE_SLOPE, settings.threshold as f32);
        let no_chambers = FAR_M * smoothstep(0.9, 1.0, threshold);
        let [ground, upper, lower, roof, mouth, cliff] = [
            &columns.ground,
            &columns.sheets[0],
            &columns.sheets[1],
            &columns.roof,
            &columns.mouth,
            &columns.cliff,
        ]
        .map(|values| &values[self.first..][..count]);
        let [upper_course, lower_course, chambers, alcoves] =
            self.values.each_ref().map(|values| &values[..count]);
        for i in 0..count {
            let burial = ground[i] - y;
            let tunnels = smooth_min(
                tunnel(upper_course[i] * metres, y - upper[i], radius),
                tunnel(lower_course[i] * metres, y - lower[i], radius),
                5.0,
            );
            // Chambers shrink away from the sheets, so that tunnels lead to nearly all of them.
            let off_sheet = min((y - upper[i]).abs(), (y - lower[i]).abs());
            let chamber =
                (threshold - chambers[i]) * 0.4 * metres + 0.012 * off_sheet * off_sheet + no_chambers;
            let roofed = max(smooth_min(tunnels, chamber, 5.0) + out[i], roof[i] - burial);
            let (rise, aside) = (y - upper[i], (upper_course[i] * metres).abs());
            let trench = tunnel(max(aside - 0.3 * max(rise, 0.0), 0.0), min(rise, 0.0), radius) + out[i];
            let cave = min(roofed, max(trench, -0.5 * FAR_M) + (1.0 - mouth[i]) * 1.5 * FAR_M);
            // Burial counts for more than the noise can, so an alcove is widest at the face.
            let alcove = (0.22 - alcoves[i]) * 3.5 * radius + 0.5 * max(burial, 0.0) + 0.5 * out[i];
            // Nor may it wear a roof down to a shell.
            let alcove = max(max(alcove, -FAR_M) + (1.0 - cliff[i]) * 2.0 * FAR_M, 0.8 * roof[i] - roofed);
            out[i] = min(max(min(cave, alcove), burial - depth), FAR_M);
        }
    }
}

/// The distance from rock, given that to a cave and the depth under the ground. Lips are rounded.
#[inline(always)]
pub(crate) fn clearance(to_cave: f32, burial: f32) -> f32 {
    -smooth_min(to_cave, burial, 3.0)
}

/// The distance from a tunnel that is wider than it is high, and flatter below than above.
#[inline(always)]
fn tunnel(aside: f32, above: f32, radius: f32) -> f32 {
    let above = above * if above < 0.0 { 1.6 } else { 1.0 };
    (aside * aside + above * above).sqrt() - radius
}

/// The lesser distance, rounded where the two are within `rounding` metres.
#[inline(always)]
fn smooth_min(a: f32, b: f32, rounding: f32) -> f32 {
    let nearness = max(rounding - (a - b).abs(), 0.0);
    min(a, b) - nearness * nearness * (0.25 / rounding)
}
