//! The cells of a region, and the ground that its strokes or its raster ask for, before erosion.

use std::collections::BTreeMap;

use glam::DVec2;

use super::{
    land::Before,
    lattice::{BLOCK_CELLS, Lattice, block_window, of_nodes},
    plan::{Plan, Region},
};
use crate::{
    erosion::{uplift::layout::DATUM_M, window::Window},
    noise::{
        Fractal, Wrap, derive_seed,
        math::{lerp, max, min, power, saturate, smoothstep, smoothstep_over, soft_limit},
    },
    shape::Imported,
    strokes::{Line, Places},
    world::{NoiseSettings, OctaveStyle},
};

/// Uplift is `GAIN * steepness ^ EXPONENT`, up to a limit, where steepness is a range's gain over its radius.
const UPLIFT_GAIN: f32 = 1.3;
const UPLIFT_EXPONENT: f32 = 0.8;
const MAX_UPLIFT: f32 = 0.8;
/// A range is raised higher than it is drawn, because erosion will lower its crest, and a wide one's more: by these
/// factors at these radii.
const EROSION_ALLOWANCES: [f32; 2] = [1.15, 1.6];
const ALLOWANCE_RADII_M: [f32; 2] = [800.0, 4500.0];
/// Streams may cut this share of the way down through new rock.
const ERODIBLE_SHARE: f32 = 0.9;
/// At `d` cells from a raster, the steps along its edge are averaged over this many times `d` to either side.
const EDGE_SPREAD: f64 = 1.2;
/// The rim lies between these shares of the blend, for these values of a noise whose wavelength is this share of it.
/// A straight one would show where it cuts a lake.
const RIM_SHARES: [f32; 2] = [0.72, 1.0];
const RIM_NOISE: [f32; 2] = [0.25, 0.75];
const RIM_WAVELENGTH: f64 = 0.55;
/// The raster's own ground runs on for between these shares of its blend, so that its edge is no straight line.
const RUN_ON_SHARES: [f32; 2] = [0.06, 0.45];
/// They belong to these values of a noise whose wavelength is this share of the blend.
const RUN_ON_NOISE: [f32; 2] = [0.3, 0.7];
const RUN_ON_WAVELENGTH: f64 = 0.8;
/// The old land's small forms, which this many passes of a blur would remove, fade in over this many cells.
const BLUR_PASSES: usize = 8;
const TEXTURE_CELLS: f32 = 5.0;
/// Its slope runs on for up to about this many cells, and gains or loses at most this much.
const SLOPE_CELLS: f64 = 16.0;
const MAX_RUN_ON_RISE_M: f32 = 50.0;
/// Its sea runs on between coasts that wander by this share of the distance, over a bed of this slope and depth.
const SEA_WARP: f64 = 1.6;
const SEA_BED_SLOPE: f32 = 0.03;
const SEA_BED_M: f32 = 60.0;
/// A sketch's land is multiplied by between these, by a ridged noise with this wavelength in cells.
const SKETCH_SHARES: [f32; 2] = [0.62, 1.45];
const SKETCH_NOISE_CELLS: f64 = 26.0;
/// The same noise moves its coast by this many cells.
const SKETCH_COAST_CELLS: f32 = 0.05;
/// It is as steep as a range with this radius, in cells.
const SKETCH_RADIUS_CELLS: f32 = 24.0;

/// Heights are in model space.
pub(super) struct Target {
    pub(super) ground_m: Vec<f32>,
    /// What was added to the rock, or taken from it.
    pub(super) gain_m: Vec<f32>,
    /// The least uplift that finer tiers erode it with.
    pub(super) uplift: Vec<f32>,
    /// Whether the ground is surveyed, and so must stay as it is.
    pub(super) is_fixed: Vec<bool>,
}

impl Target {
    /// How far erosion may lower a node.
    pub(super) fn erodible_m(&self, node: usize) -> f32 {
        ERODIBLE_SHARE * max(self.gain_m[node], 0.0)
    }
}

fn uplift(steepness: f32) -> f32 {
    if steepness > 0.0 { min(UPLIFT_GAIN * power(steepness, UPLIFT_EXPONENT), MAX_UPLIFT) } else { 0.0 }
}

impl Plan {
    /// The lines that touch each block of a region.
    pub(super) fn lines_by_block(&self, region: &Region) -> BTreeMap<[i64; 2], Vec<&Line>> {
        let mut blocks = BTreeMap::<_, Vec<_>>::new();
        for line in region.lines.iter().map(|&index| &self.ranges.lines.all()[index]) {
            self.blocks(line, region.tier)
                .into_iter()
                .for_each(|block| blocks.entry(block).or_default().push(line));
        }
        blocks
    }

    /// The blocks in which a region reads the land under it.
    pub(in crate::erosion::uplift) fn windows_read(
        &self,
        region: &Region,
        imported: Option<&Imported>,
    ) -> Vec<Window> {
        let blocks = if region.lines.is_empty() {
            region.window.squares(BLOCK_CELLS as i64)
        } else {
            self.lines_by_block(region).into_keys().collect()
        };
        blocks
            .into_iter()
            .map(block_window)
            .filter(|&window| !self.is_replaced(region, imported, window))
            .collect()
    }

    /// Whether a block lies so far inside the region's raster that the old land there does not matter.
    pub(super) fn is_replaced(&self, region: &Region, imported: Option<&Imported>, window: Window) -> bool {
        let holds = |imported: &Imported| imported.holds(&self.frame.grid(region.tier, window.padded(2)));
        region.lines.is_empty() && imported.is_some_and(holds)
    }

    fn places(&self, tier: u32, window: Window) -> Places {
        Places::of(&self.frame.grid(tier, window))
    }

    /// For each cell, the share of the way from a raster to its region's rim.
    fn outside(&self, tier: u32, window: Window, imported: &Imported) -> Vec<f32> {
        let (grid, blend_m) = (self.frame.grid(tier, window), imported.blend_m());
        if imported.holds(&grid) {
            return vec![0.0; window.len()];
        }
        let noise = Fractal::plain(RIM_WAVELENGTH * blend_m, 4, 0, Wrap::default()).fill(&grid);
        let share = |(place, noise): (DVec2, f32)| {
            let rim = lerp(RIM_SHARES[0], RIM_SHARES[1], smoothstep_over(RIM_NOISE, noise));
            (imported.outside_m(place) / blend_m) as f32 / rim
        };
        Places::of(&grid).iter().zip(noise).map(share).collect()
    }

    pub(super) fn lattice(&self, region: &Region, imported: Option<&Imported>) -> Lattice {
        let (tier, corner) = (region.tier, region.window.corner);
        if let Some(imported) = imported.filter(|_| region.lines.is_empty()) {
            let mask = |block: [i64; 2]| {
                let window = block_window(block);
                let is_inside = |(cell, outside): (_, f32)| region.window.contains(cell) && outside < 1.0;
                (block, window.cells().zip(self.outside(tier, window, imported)).map(is_inside).collect())
            };
            return Lattice::new(corner, region.window.squares(BLOCK_CELLS as i64).into_iter().map(mask));
        }
        let mask = |(block, lines): ([i64; 2], Vec<&Line>)| {
            let places = self.places(tier, block_window(block));
            let mut mask = vec![false; places.len()];
            for line in lines {
                let margin_m = self.margin_m(line, tier);
                line.course.stamp(
                    &places,
                    margin_m,
                    |_| DVec2::ZERO,
                    |i, squared, _| mask[i] |= squared < margin_m * margin_m,
                );
            }
            (block, mask)
        };
        Lattice::new(corner, self.lines_by_block(region).into_iter().map(mask))
    }

    /// The old ground, moved by the region's ranges and valleys.
    pub(super) fn drawn_target(&self, region: &Region, before: &Before) -> Target {
        let (lines, mut gains_m, mut steepness) = (self.lines_by_block(region), Vec::new(), Vec::new());
        let to_model = self.frame.stretch as f32 / self.frame.lift;
        for (window, nodes) in before.lattice.windows() {
            let grid = self.frame.grid(region.tier, window);
            let [mut sums_m, mut slopes] = [(); 2].map(|()| vec![0.0; window.len()]);
            for line in &lines[&window.corner.map(|cell| cell / BLOCK_CELLS as i64)] {
                let Some(footprint) = line.footprint(&grid, DVec2::ZERO) else { continue };
                let width = smoothstep_over(ALLOWANCE_RADII_M, (line.radius_m / self.frame.stretch) as f32);
                let allowance = lerp(EROSION_ALLOWANCES[0], EROSION_ALLOWANCES[1], width);
                self.ranges.visit_gains(line, &footprint, grid.cell(), |i, gain_m| {
                    let gain_m = if gain_m > 0.0 { allowance * gain_m } else { gain_m };
                    sums_m[i] += gain_m;
                    slopes[i] += to_model * gain_m / line.radius_m as f32;
                });
            }
            gains_m.extend(of_nodes(nodes, &sums_m));
            steepness.extend(of_nodes(nodes, &slopes));
        }
        // The gains are the world's, so they are added there.
        let mut ground_m = before.thalweg_m.clone();
        self.hypsometry.apply(&mut ground_m);
        ground_m
            .iter_mut()
            .zip(&gains_m)
            .for_each(|(height, &gain_m)| *height = self.ranges.raised(*height, gain_m));
        self.hypsometry.invert(&mut ground_m);
        for ((height_m, &old_m), &gain_m) in ground_m.iter_mut().zip(&before.thalweg_m).zip(&gains_m) {
            *height_m = if gain_m > 0.0 {
                max(*height_m, old_m)
            } else if gain_m < 0.0 {
                min(*height_m, old_m)
            } else {
                old_m
            };
        }
        Target {
            gain_m: ground_m.iter().zip(&before.thalweg_m).map(|(new, old)| new - old).collect(),
            uplift: steepness.into_iter().map(uplift).collect(),
            is_fixed: vec![false; ground_m.len()],
            ground_m,
        }
    }

    /// The raster, and around it the old ground, raised or lowered to meet it.
    pub(super) fn imported_target(&self, region: &Region, imported: &Imported, before: &Before) -> Target {
        let (frame, lattice, tier) = (&self.frame, &before.lattice, region.tier);
        let mut ground_m =
            lattice.fill(|window| imported.heights(&frame.grid(tier, window), frame.cell_m(tier)));
        ground_m.iter_mut().for_each(|height| *height /= frame.lift);
        let outside = lattice.fill(|window| self.outside(tier, window, imported));
        let mut gain_m = vec![0.0; lattice.len()];
        if !imported.is_survey() {
            roughen(&mut ground_m, &self.ridged_noise(tier, before), before.cell_m);
            gain_m = ground_m
                .iter()
                .zip(&outside)
                .map(|(height, &outside)| max(height - DATUM_M, 0.0) * smoothstep(0.2, 0.0, outside))
                .collect();
        }
        self.surround(tier, imported, before, &outside, &mut ground_m);
        let steepness = |node: usize| {
            let by_slope = 0.5
                * saturate(lattice.gradient(&ground_m, node) / before.cell_m)
                * f32::from(outside[node] == 0.0);
            max(by_slope, gain_m[node] / (SKETCH_RADIUS_CELLS * before.cell_m))
        };
        Target {
            uplift: (0..lattice.len()).map(|node| uplift(steepness(node))).collect(),
            is_fixed: outside.iter().map(|&outside| outside == 0.0 && imported.is_survey()).collect(),
            gain_m,
            ground_m,
        }
    }

    /// Leads the ground from the raster's edge to the old land. `outside` is the share of the way, for each node.
    fn surround(
        &self,
        tier: u32,
        imported: &Imported,
        before: &Before,
        outside: &[f32],
        ground_m: &mut [f32],
    ) {
        let (frame, lattice) = (&self.frame, &before.lattice);
        let [run_ons, easts, souths] = [1, 2, 3].map(|purpose| {
            let wavelength_m = RUN_ON_WAVELENGTH * imported.blend_m();
            let noise = Fractal::plain(wavelength_m, 4, derive_seed(before.seed, purpose), Wrap::default());
            lattice.fill(|window| noise.fill(&frame.grid(tier, window)))
        });
        let (edge, [low, high]) =
            (Edge::new(frame.window(tier, imported.bounds()), before, ground_m), imported.bounds());
        let mut blurred_m = before.thalweg_m.clone();
        let is_near = |node: &usize| outside[*node] > 0.0 && outside[*node] < RUN_ON_SHARES[1];
        let near: Vec<usize> = (0..lattice.len()).filter(is_near).collect();
        for &node in near.iter().chain(near.iter().rev()).cycle().take(BLUR_PASSES * near.len()) {
            let around = lattice.around(node).filter(|&next| outside[next] > 0.0);
            let (sum_m, count) = around
                .fold((blurred_m[node], 1.0), |(sum_m, count), next| (sum_m + blurred_m[next], count + 1.0));
            blurred_m[node] = sum_m / count;
        }
        for (node, &outside) in outside.iter().enumerate().filter(|(_, outside)| **outside > 0.0) {
            let (old_m, place) =
                (before.thalweg_m[node], frame.place(tier, lattice.corner, lattice.cells[node].as_vec2()));
            let met_m = old_m + smoothstep(1.0, 0.0, outside) * edge.step_m(lattice.cells[node]);
            let noise = smoothstep_over(RUN_ON_NOISE, run_ons[node]);
            let met = smoothstep(0.0, lerp(RUN_ON_SHARES[0], RUN_ON_SHARES[1], noise), outside);
            let (nearest, outside_m) = (place.clamp(low, high), imported.outside_m(place));
            if met < 1.0 {
                // The slope goes on, or else a river would run along the edge.
                let reach_m = SLOPE_CELLS * frame.cell_m(tier) * f64::from(0.1 + noise);
                let inward = (nearest - place) / (1.0 + outside_m / reach_m);
                let [edge_m, inner_m] = [nearest, nearest + inward]
                    .map(|place| imported.smooth_height_at(place, outside_m + frame.cell_m(tier)));
                ground_m[node] += soft_limit((edge_m - inner_m) / frame.lift, MAX_RUN_ON_RISE_M);
            }
            // The raster's edge is ever more blurred, so it takes the old land's small forms sooner than the large.
            let texture = smoothstep(0.0, TEXTURE_CELLS, (outside_m / frame.cell_m(tier)) as f32);
            ground_m[node] = lerp(ground_m[node] + texture * (old_m - blurred_m[node]), met_m, met);
            let warp = DVec2::new(f64::from(easts[node] - 0.5), f64::from(souths[node] - 0.5));
            let sea =
                imported.sea_at_edge(place + SEA_WARP * outside_m * warp) * smoothstep(1.0, 0.7, outside);
            let bed_m = min(ground_m[node], DATUM_M - min(SEA_BED_SLOPE * outside_m as f32, SEA_BED_M));
            ground_m[node] = lerp(ground_m[node], bed_m, sea);
        }
    }

    fn ridged_noise(&self, tier: u32, before: &Before) -> Vec<f32> {
        let scale = SKETCH_NOISE_CELLS * f64::from(before.cell_m);
        let settings =
            NoiseSettings { scale, octaves: 4, style: OctaveStyle::Ridged, ..NoiseSettings::default() };
        let noise = Fractal::new(&settings, before.seed, Wrap::default());
        before.lattice.fill(|window| noise.fill(&self.frame.layout.grid(tier, window)))
    }
}

/// Gives a sketch's smooth land peaks and passes, and its coast capes and bays.
fn roughen(ground_m: &mut [f32], noise: &[f32], cell_m: f32) {
    for (height_m, &noise) in ground_m.iter_mut().zip(noise) {
        let land_m = max(*height_m - DATUM_M, 0.0);
        *height_m += land_m * (lerp(SKETCH_SHARES[0], SKETCH_SHARES[1], noise) - 1.0)
            + SKETCH_COAST_CELLS * cell_m * (noise - 0.45) * smoothstep(-60.0, 0.0, *height_m - DATUM_M);
    }
}

/// The steps from the old ground up to a raster, round its edge. They are spread outward like a membrane, so the
/// old land keeps its own forms right up to the edge.
struct Edge {
    /// From the lattice's corner.
    corners: [glam::IVec2; 2],
    /// The integral of the integral of the steps, clockwise from the north-west, over three turns.
    sums: Vec<f64>,
    length: usize,
}

impl Edge {
    fn new(window: Window, before: &Before, ground_m: &[f32]) -> Self {
        let low =
            glam::IVec2::from([0, 1].map(|axis| (window.corner[axis] - before.lattice.corner[axis]) as i32));
        let high = low + glam::IVec2::from(window.size.map(|cells| cells as i32 - 1));
        let north = (low.x..high.x).map(|x| [x, low.y]).chain((low.y..high.y).map(|z| [high.x, z]));
        let cells = north.clone().chain(north.map(|[x, z]| [low.x + high.x - x, low.y + high.y - z]));
        let step_m = |cell: [i32; 2]| {
            let node = before.lattice.node_at(glam::IVec2::from(cell).as_vec2());
            node.map_or(0.0, |node| f64::from(ground_m[node] - before.thalweg_m[node]))
        };
        let mut sums: Vec<f64> = cells.map(step_m).collect::<Vec<_>>().repeat(3);
        for _ in 0..2 {
            (1..sums.len()).for_each(|i| sums[i] += sums[i - 1]);
        }
        Self { corners: [low, high], length: sums.len() / 3, sums }
    }

    /// The mean step near the nearest point of the edge, under a tent that widens with the distance.
    fn step_m(&self, cell: glam::IVec2) -> f32 {
        let [low, high] = self.corners;
        let (nearest, size) = (cell.clamp(low, high), high - low);
        let (from_low, from_high) = (nearest - low, high - nearest);
        let along = if from_low.y == 0 || from_high.x == 0 {
            from_low.element_sum()
        } else {
            (size + from_high).element_sum()
        };
        let distance = (cell - nearest).as_dvec2().length();
        let (middle, width) = (self.length + along as usize - 1, (1.0 + EDGE_SPREAD * distance) as usize);
        let width = width.min(self.length - 1).max(1);
        let sum = self.sums[middle + width] - 2.0 * self.sums[middle] + self.sums[middle - width];
        (sum / (width * width) as f64) as f32
    }
}
