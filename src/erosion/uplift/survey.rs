//! Holds the tiers to an imported survey. Heights are in model space.
//!
//! Each tier adds the band of the survey that the one before lacked. Tiers finer than the survey erode it as they
//! would made land, but keep only the forms that are too small for it to hold.

use glam::Vec2;

use super::{
    field::{Field, Layer, refined_heights},
    frame::Frame,
    geology::Rock,
    raster::slopes,
    reach::{Node, Reach},
    sites::Interpolator,
    streams::{Outlet, StreamCell, main_donors, smoothed_nodes},
    traced,
};
use crate::{
    erosion::{overlays::Overlay, relief::Relief, window::Window},
    noise::{
        Grid,
        math::{blurred, lerp, max, saturate, smoothstep_over},
    },
    shape::Imported,
};

/// Outside the raster its hold fades over this many cells of its patch.
const FADE_CELLS: f64 = 2.0;
/// A tier's own forms fade in between these sizes of its cell, in the survey's.
const DETAIL_CELLS: [f32; 2] = [1.5, 0.6];
/// This share of them is kept at the usual `source.detail`, after a blur of this many passes is taken off.
const DETAIL_SHARE: f32 = 0.9;
const DRIFT_PASSES: usize = 4;
/// A request leaves them out again between these sizes of its own cell, so that the survey stays true.
const TRUE_CELLS: [f32; 2] = [0.5, 0.95];
/// Ground is rugged between these slopes.
const RUGGED_SLOPES: [f32; 2] = [0.15, 0.5];
/// Grit and ledges fade in between these sizes of the survey's cell. A finer one has its own.
const GRIT_CELLS_M: [f32; 2] = [2.0, 24.0];
/// The rock stands at this many times the ground's slope, plus this. Gullies have this share of that.
const HILLSIDE_GAIN: f32 = 1.15;
const LEAST_HILLSIDE: f32 = 0.01;
const GRADE_SHARE: f32 = 0.35;
/// A stream looks for the lowest ground this many cells to either side, in this many steps.
const SEARCH_CELLS: f32 = 0.8;
const SEARCH_STEPS: i8 = 4;
/// A midpoint looks this share of its reach's length to either side, from this share of its usual wander.
const MIDPOINT_SHARE: f32 = 0.4;
const WANDER_SHARE: f32 = 0.6;
/// To move a metre, it must find ground that is this much lower.
const MIN_SIDE_SLOPE: f32 = 0.02;

/// Finds the bottoms of a survey's valleys. Places are in a tier's cells.
#[derive(Clone, Copy)]
pub(super) struct Thalwegs<'a> {
    pub(super) imported: &'a Imported,
    pub(super) frame: &'a Frame,
    pub(super) tier: u32,
    /// The cell that places count from.
    pub(super) corner: [i64; 2],
}

impl Thalwegs<'_> {
    fn height_m(&self, place: Vec2) -> f32 {
        self.imported.height_at(self.frame.place(self.tier, self.corner, place)) / self.frame.lift
    }

    /// The bottom of a valley on the section across a stream, up to `cells` to either side, and its height.
    pub(super) fn lowest(&self, place: Vec2, heading: Vec2, cells: f32) -> (Vec2, f32) {
        let (step, cell_m) = (cells / f32::from(SEARCH_STEPS), self.frame.layout.cell_m(self.tier) as f32);
        // A section much finer than the survey has nothing to find.
        let is_resolved = f64::from(cells) * self.frame.cell_m(self.tier) > 0.2 * self.imported.cell_m();
        let steps = if is_resolved { SEARCH_STEPS } else { 0 };
        let at = |steps: i8| place + heading.perp() * (f32::from(steps) * step);
        let cost =
            |steps: i8| self.height_m(at(steps)) + MIN_SIDE_SLOPE * cell_m * step * f32::from(steps.abs());
        let lowest = (-steps..=steps).map(|steps| (cost(steps), steps)).min_by(|a, b| a.0.total_cmp(&b.0));
        // Ground that falls right to the end of the section is a hillside, on which a stream would zigzag.
        let place =
            at(lowest.map(|(_, steps)| steps).filter(|steps| steps.abs() < SEARCH_STEPS).unwrap_or(0));
        (place, self.height_m(place))
    }

    /// Moves a new node to the bottom of its valley.
    pub(super) fn settle(&self, node: &mut Node) {
        (node.place, node.level_m) = self.lowest(node.place, node.heading, SEARCH_CELLS);
    }
}

/// How firmly the survey holds each place of a grid, from 0 to 1. `reshaped` is that layer there, or empty.
/// None if it holds none.
fn weights(imported: &Imported, grid: &Grid, patch_cell_m: f64, reshaped: &[f32]) -> Option<Vec<f32>> {
    let mut weights = imported.weights(grid, FADE_CELLS * patch_cell_m);
    weights.iter_mut().zip(reshaped).for_each(|(weight, reshaped)| *weight *= 1.0 - saturate(*reshaped));
    weights.iter().any(|&weight| weight > 0.0).then_some(weights)
}

/// The survey at a tier's cells.
fn heights_m(imported: &Imported, frame: &Frame, tier: u32, window: Window) -> Vec<f32> {
    let mut heights = imported.heights(&frame.grid(tier, window), frame.cell_m(tier));
    heights.iter_mut().for_each(|height| *height /= frame.lift);
    heights
}

/// The survey over one tile.
pub(super) struct Surveyed<'a> {
    pub(super) thalwegs: Thalwegs<'a>,
    pub(super) weights: Vec<f32>,
    /// The share of the tier's own forms that is kept.
    detail: f32,
}

impl<'a> Surveyed<'a> {
    /// Adds the survey's band to a field that is refined from the tier before. None if it lies elsewhere.
    pub(super) fn add_to(
        field: &mut Field,
        imported: &'a Imported,
        frame: &'a Frame,
        [tier, patch_tier]: [u32; 2],
    ) -> Option<Self> {
        let window = field.window;
        let weights =
            weights(imported, &frame.grid(tier, window), frame.cell_m(patch_tier), &field[Layer::Reshaped])?;
        let coarse =
            refined_heights(&heights_m(imported, frame, tier - 1, Field::parent_window(window)), window);
        let band = heights_m(imported, frame, tier, window)
            .into_iter()
            .zip(coarse)
            .map(|(fine, coarse)| fine - coarse);
        field[Layer::Rock]
            .iter_mut()
            .zip(band)
            .zip(&weights)
            .for_each(|((rock, band), weight)| *rock += weight * band);
        let fineness = smoothstep_over(DETAIL_CELLS, (frame.cell_m(tier) / imported.cell_m()) as f32);
        Some(Self {
            thalwegs: Thalwegs { imported, frame, tier, corner: window.corner },
            weights,
            detail: DETAIL_SHARE * imported.detail() * fineness,
        })
    }

    pub(super) fn holds(&self, cell: usize) -> bool {
        self.weights[cell] > 0.5
    }

    /// Marks steep ground, which is gullied whatever rock the made land would have there.
    pub(super) fn add_rugged(&self, rugged: &mut Vec<f32>, ground_m: &[f32], width: usize, cell_m: f32) {
        rugged.resize(ground_m.len(), 0.0);
        for ((rugged, slope), weight) in
            rugged.iter_mut().zip(slopes(ground_m, width, cell_m)).zip(&self.weights)
        {
            *rugged = max(*rugged, weight * smoothstep_over(RUGGED_SLOPES, slope));
        }
    }

    /// Makes the rock just strong enough for the ground that it has, so that a solve neither cuts nor builds much.
    pub(super) fn shape_rock(&self, rock: &mut Rock, ground_m: &[f32], width: usize, cell_m: f32) {
        for (i, (slope, &weight)) in
            slopes(ground_m, width, cell_m).into_iter().zip(&self.weights).enumerate()
        {
            let hillside = HILLSIDE_GAIN * slope + LEAST_HILLSIDE;
            rock.hillside[i] = lerp(rock.hillside[i], hillside, weight);
            rock.uplift[i] = lerp(rock.uplift[i], GRADE_SHARE * hillside, weight);
            rock.ribs[i] *= lerp(1.0, saturate(2.0 * slope), weight);
        }
    }

    /// Takes back what a solve did to the ground `before`, but for its smallest forms.
    pub(super) fn restore(&self, heights: &mut [f32], before: &[f32], width: usize) {
        let changes: Vec<f32> = heights.iter().zip(before).map(|(height, before)| height - before).collect();
        let drifts = blurred(&changes, width, DRIFT_PASSES);
        for (i, height) in heights.iter_mut().enumerate() {
            *height = lerp(*height, before[i] + self.detail * (changes[i] - drifts[i]), self.weights[i]);
        }
    }

    /// Takes the tributaries whose mouths it holds out of `cells`, and lays them in its valleys.
    pub(super) fn take_tributaries(&self, cells: &mut Vec<StreamCell>, cell_m: f32, seed: u64) -> Vec<Reach> {
        let (mut lists, mut moved) = ([Vec::new(), Vec::new()], Vec::<(bool, usize)>::new());
        for mut cell in cells.drain(..) {
            let is_held = match &mut cell.outlet {
                Outlet::Cell(next) => {
                    let (is_held, index) = moved[*next];
                    *next = index;
                    is_held
                }
                _ => self.holds(cell.index),
            };
            moved.push((is_held, lists[usize::from(is_held)].len()));
            lists[usize::from(is_held)].push(cell);
        }
        let [made, held] = lists;
        *cells = made;
        let mut nodes = smoothed_nodes(&held, &main_donors(&held));
        for (_, node) in held.iter().zip(&mut nodes).filter(|(cell, _)| self.holds(cell.index)) {
            self.thalwegs.settle(node);
        }
        traced::descend(&held, &mut nodes, cell_m);
        let mut reaches = Vec::new();
        for (_, reach) in traced::reaches(&held, &mut nodes, |_, _, _| 0.0, cell_m, seed) {
            reach.push_onto(&mut reaches, cell_m);
        }
        reaches
    }

    /// Splits a reach at the bottom of its valley. `aside` is how far its `middle` would wander on made land.
    pub(super) fn halves(&self, reach: &Reach, middle: &Node, aside: Vec2, cell_m: f32) -> [Reach; 2] {
        let wandered = middle.place + WANDER_SHARE * aside;
        let (place, height_m) =
            self.thalwegs.lowest(wandered, middle.heading, MIDPOINT_SHARE * reach.chord().length());
        let mut halves = reach.halves(place - middle.place, f32::MAX, cell_m);
        let level_m = max(height_m, reach.ends[1].level_m).min(reach.ends[0].level_m);
        (halves[0].ends[1].level_m, halves[1].ends[0].level_m) = (level_m, level_m);
        halves
    }
}

/// The survey at the samples of one request.
pub(super) struct Sampled {
    weights: Vec<f32>,
    /// The share of the grit and the ledges that is kept.
    detail: f32,
}

impl Sampled {
    /// Adds what the tier lacks of the survey to `heights`, which `interpolator` made. None if it lies elsewhere.
    /// `grid` is the world's.
    pub(super) fn add_to(
        heights: &mut [f32],
        (imported, frame): (&Imported, &Frame),
        (grid, field, interpolator): (&Grid, &Field, &Interpolator),
        [tier, patch_tier]: [u32; 2],
    ) -> Option<Self> {
        let weights =
            weights(imported, grid, frame.cell_m(patch_tier), &interpolator.values(field, Layer::Reshaped))?;
        let coarse =
            interpolator.resample(&heights_m(imported, frame, tier, field.window), field.window.size[0]);
        let truth = smoothstep_over(TRUE_CELLS, (grid.cell() / imported.cell_m()) as f32);
        let own = imported.heights(grid, grid.cell()).into_iter().map(|height| height / frame.lift);
        for ((height, (own, coarse)), &weight) in heights.iter_mut().zip(own.zip(coarse)).zip(&weights) {
            *height += weight * (own - lerp(coarse, *height, truth * weight * weight));
        }
        let coarseness = smoothstep_over(GRIT_CELLS_M, (imported.cell_m() / frame.stretch) as f32);
        Some(Self { weights, detail: imported.detail() * coarseness })
    }

    /// Scales the fine detail that was added to the heights `before`.
    pub(super) fn temper(&self, heights: &mut [f32], before: &[f32]) {
        for ((height, &before), &weight) in
            heights.iter_mut().zip(before).zip(&self.weights).filter(|(_, weight)| **weight > 0.0)
        {
            *height = lerp(before, *height, lerp(1.0, self.detail, weight));
        }
    }

    /// Does `change`, such as a made landform, only where the survey leaves room for it.
    pub(super) fn shield(sampled: Option<&Self>, relief: &mut Relief, change: impl FnOnce(&mut Relief)) {
        let Some(Self { weights, .. }) = sampled else { return change(relief) };
        let (heights, levels) = (relief.height.clone(), relief.water_level.clone());
        change(relief);
        for (i, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
            relief.height[i] = lerp(relief.height[i], heights[i], weight);
            relief.water_level[i] = lerp(relief.water_level[i], levels[i], weight);
            for overlay in [Overlay::Beach, Overlay::Scree] {
                relief.overlays[overlay].get_mut(i).into_iter().for_each(|share| *share *= 1.0 - weight);
            }
        }
    }

    /// Gives the ground the file's own values, as far as `source.detail` asks for them.
    pub(super) fn make_exact(
        &self,
        relief: &mut Relief,
        (imported, frame): (&Imported, &Frame),
        grid: &Grid,
    ) {
        if imported.exactness() == 0.0 {
            return;
        }
        let exact = imported.exact_heights(grid, grid.cell());
        for (i, &weight) in self.weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
            let share = weight * imported.exactness();
            relief.regrade(i, lerp(exact[i] / frame.lift, relief.height[i], 1.0 - share));
            relief.water_level[i] = if share == 1.0 { f32::NAN } else { relief.water_level[i] };
        }
    }
}
