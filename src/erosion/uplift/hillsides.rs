//! The hillsides of a tile, between its streams and valley floors.
//!
//! Flow accumulation gives each cell an area, and so a slope, and the eikonal equation gives the ground that
//! has those slopes. That is repeated, so that gullies deepen and join. The ground stays within a few cells'
//! rise of the tier before, so neighbouring tiles agree where they overlap.

use fearless_simd::{f32x8, prelude::*, u32x8};

use super::{
    accumulation::accumulate,
    eikonal,
    field::{Field, Layer},
    geology::{OWN_AREA_SHARE, Rock, slope},
    raster::nearest_cell,
    reach::Reach,
    segment::Segment,
    weathering,
};
use crate::noise::{
    math::{max, min, smoothstep, smoothstep_over},
    vectorised,
};

/// Marks a cell that no reach pins.
pub(super) const NO_REACH: u32 = u32::MAX;

const ROUNDS: usize = 3;
const ACCUMULATION_STEPS: usize = 6;
const EIKONAL_STEPS: usize = 8;
/// How far the ground may rise above the tier before and sink below it, in rises of a cell of hillside.
const MAX_GAIN_CELLS: f32 = 1.6;
const MAX_CUT_CELLS: f32 = 2.5;
/// The tier's noise moves the ground that water first runs over by up to this many such rises.
const SEEDING_CELLS: f32 = 3.5;
/// A rise counts toward that up to this many cells, or steep ground would be knobbly.
const MAX_BUMP_CELLS: f32 = 0.75;
/// Cells this near a stream are pinned to it, and up to the second distance they start from it.
const PINNED_CELLS: f32 = 0.72;
const STAMPED_CELLS: f32 = 1.5;
/// Soft ground does not creep within this many cells of it.
const BED_CELLS: f32 = 0.3;
/// A floor that is wider than this to either side, in cells, is left to the floors' own rasters.
const MAX_FLOOR_CELLS: f32 = 0.75;
/// A gully begins to count as a stream at this share of a spring's area.
const DAMP_SHARE: f32 = 0.3;
/// The sides of a valley with water in it are held up to this many cells from the stream, at this share of
/// the hillside's slope.
const WALL_CELLS: f32 = 2.8;
const WALL_SHARE: f32 = 0.55;
/// They sink by this share of the stream's own fall, or they would dam it lower down.
const WALL_FALL_SHARE: f32 = 0.5;
/// The ground beside a stream is at least this many times as steep as it is.
const WALL_STEEPNESS: f32 = 1.25;
/// A dry gully keeps its cut in soft ground if it drains this many squares of the finest valley's size.
const INCISED_SQUARES: [f32; 2] = [9.0, 30.0];
/// Soft ground is left alone from this many cells outside a floor.
const FLOOR_BLEND_CELLS: f32 = 2.0;

/// The limits within which a tile's ground is solved.
pub(super) struct Hillsides<'a> {
    rock: &'a Rock,
    size: [usize; 2],
    cell_m: f32,
    /// The rise across a cell that drains only itself.
    rise_m: Vec<f32>,
    lowest: Vec<f32>,
    highest: Vec<f32>,
    /// 0 in a stream or on a floor, rising to 1 a little way off.
    openness: Vec<f32>,
    /// 0 where a cell is pinned, and 1 elsewhere.
    pub(super) passes: Vec<f32>,
    /// The reach that a cell is pinned to.
    pub(super) nearest_reach: Vec<u32>,
}

impl<'a> Hillsides<'a> {
    /// `before` is the ground of the tier before.
    pub(super) fn new(rock: &'a Rock, before: &[f32], size: [usize; 2], cell_m: f32) -> Self {
        let mut rise_m = vec![0.0; before.len()];
        vectorised!(rises(&mut rise_m, rock, &vec![1.0; before.len()], cell_m));
        let limit =
            |cells: f32| before.iter().zip(&rise_m).map(|(height, rise)| height + cells * rise).collect();
        Self {
            rock,
            size,
            cell_m,
            lowest: limit(-MAX_CUT_CELLS),
            highest: limit(MAX_GAIN_CELLS),
            openness: vec![1.0; before.len()],
            passes: vec![1.0; before.len()],
            nearest_reach: vec![NO_REACH; before.len()],
            rise_m,
        }
    }

    /// Fixes the heights along streams, on floors and round the tile's edge.
    pub(super) fn pin(&mut self, field: &Field, reaches: &[Reach], spring_km2: f32) {
        let mut beside = vec![f32::MAX; self.passes.len()];
        vectorised!(simd => self.pin_streams(simd, reaches, spring_km2, &mut beside));
        vectorised!(self.pin_cells(field, &beside));
        let [width, height] = self.size;
        let rows = (0..height).flat_map(|j| [j * width, j * width + width - 1]);
        for i in rows.chain((0..width).flat_map(|i| [i, (height - 1) * width + i])) {
            (self.lowest[i], self.passes[i]) = (self.highest[i], 0.0);
        }
    }

    /// Lowers `beside` to the height that each stream gives the cells near it.
    #[inline(always)]
    fn pin_streams<S: Simd>(&mut self, simd: S, reaches: &[Reach], spring_km2: f32, beside: &mut [f32]) {
        let mut nearest = vec![PINNED_CELLS; beside.len()];
        for (index, reach) in (0..).zip(reaches) {
            let ([from, to], fall_m) = (reach.ends, reach.grade(self.cell_m) * self.cell_m);
            let floor = min(min(from.floor_m, to.floor_m) / self.cell_m, MAX_FLOOR_CELLS);
            let wet = smoothstep(DAMP_SHARE * spring_km2, spring_km2, from.water_km2);
            let coarseness = self.rock.coarseness[nearest_cell(from.place, self.size)] / self.cell_m;
            let incision =
                max(smoothstep_over(INCISED_SQUARES, from.area_km2 * 1.0e6 * coarseness * coarseness), wet);
            let segment = Segment::new(from.place, to.place);
            segment.stamp_runs(
                simd,
                self.size,
                STAMPED_CELLS,
                #[inline(always)]
                |run| {
                    let hillside_m = (run.distance - floor) * run.read::<f32x8<S>>(&self.rise_m);
                    let rise_m = hillside_m.max(run.distance * (fall_m * WALL_STEEPNESS));
                    run.lower(beside, STAMPED_CELLS, run.along(from.level_m, to.level_m) + rise_m);
                    run.lower(
                        &mut self.openness,
                        STAMPED_CELLS,
                        1.0 - run.nearness(STAMPED_CELLS, BED_CELLS) * incision,
                    );
                    let is_nearest = run.distance.simd_lt(run.read::<f32x8<S>>(&nearest));
                    let reaches = is_nearest.select(u32x8::splat(simd, index), run.read(&self.nearest_reach));
                    run.write(&mut self.nearest_reach, reaches);
                    run.lower(&mut nearest, PINNED_CELLS, run.distance);
                },
            );
            if wet > 0.5 && floor < MAX_FLOOR_CELLS {
                self.hold_up_walls(simd, reach, &segment, fall_m);
            }
        }
    }

    /// Keeps a lower stream, or softer rock, from wearing away the side of a valley.
    #[inline(always)]
    fn hold_up_walls<S: Simd>(&mut self, simd: S, reach: &Reach, segment: &Segment, fall_m: f32) {
        let [from, to] = reach.ends;
        segment.stamp_runs(
            simd,
            self.size,
            WALL_CELLS,
            #[inline(always)]
            |run| {
                let (rim, rise_m) = (run.distance * (1.0 / WALL_CELLS), run.read::<f32x8<S>>(&self.rise_m));
                let wall_m =
                    run.distance * (rise_m * (WALL_SHARE - rim * rim * rim) - WALL_FALL_SHARE * fall_m);
                run.raise(&mut self.lowest, WALL_CELLS, run.along(from.level_m, to.level_m) + wall_m);
            },
        );
    }

    /// `beside` is the height that a nearby stream gives each cell.
    #[inline(always)]
    fn pin_cells(&mut self, field: &Field, beside: &[f32]) {
        let limits =
            self.lowest.iter_mut().zip(&mut self.highest).zip(self.passes.iter_mut().zip(&mut self.openness));
        let floors = field[Layer::Edge].iter().zip(&field[Layer::Floor]);
        let known = floors.zip(beside.iter().zip(&self.nearest_reach)).zip(&self.rise_m);
        for (((lowest, highest), (passes, openness)), (((edge_m, floor_m), (&beside, &reach)), rise_m)) in
            limits.zip(known)
        {
            let edge = edge_m / self.cell_m;
            let pinned_m = floor_m + max(edge, 0.0) * rise_m;
            let is_pinned = (edge < PINNED_CELLS) | (reach != NO_REACH);
            // A stream only ever lowers the ground. Its walls hold it up.
            *lowest = if edge < PINNED_CELLS { pinned_m } else { min(*lowest, beside) };
            *highest = if edge < PINNED_CELLS { pinned_m } else { max(min(*highest, beside), *lowest) };
            *passes = if is_pinned { 0.0 } else { 1.0 };
            *openness = min(*openness, smoothstep(0.0, FLOOR_BLEND_CELLS, edge));
        }
    }

    /// The ground, and each cell's area in cells. `noise` runs from 0 to 1.
    pub(super) fn solve(&self, before: &[f32], noise: &[f32]) -> (Vec<f32>, Vec<f32>) {
        let width = self.size[0];
        let bump_m = |((noise, &rise_m), bumpiness): ((&f32, &f32), &f32)| {
            (noise - 0.5) * bumpiness * min(rise_m, MAX_BUMP_CELLS * self.cell_m)
        };
        let bumps_m: Vec<f32> =
            noise.iter().zip(&self.rise_m).zip(&self.rock.bumpiness).map(bump_m).collect();
        let seeded = before.iter().zip(&bumps_m).zip(self.lowest.iter().zip(&self.highest));
        let mut heights: Vec<f32> = seeded
            .map(|((height, bump), (&low, &high))| min(max(height + SEEDING_CELLS * bump, low), high))
            .collect();
        let (mut area, mut rise_m) = (vec![1.0; before.len()], vec![0.0; before.len()]);
        for _ in 0..ROUNDS {
            accumulate(&mut area, &heights, &self.passes, width, ACCUMULATION_STEPS);
            vectorised!(rises(&mut rise_m, self.rock, &area, self.cell_m));
            heights.copy_from_slice(&self.highest);
            eikonal::solve(&mut heights, &self.lowest, &rise_m, width, EIKONAL_STEPS);
        }
        let soil = weathering::Soil {
            before,
            bumps_m: &bumps_m,
            rock: self.rock,
            cell_m: self.cell_m,
            openness: &self.openness,
        };
        vectorised!(soil.weather(&mut heights, width));
        (heights, area)
    }
}

/// The rise across each cell, in metres, for areas in cells.
#[inline(always)]
fn rises(rise_m: &mut [f32], rock: &Rock, area: &[f32], cell_m: f32) {
    let cell_km2 = cell_m * cell_m / 1.0e6;
    let rock = rock.hillside.iter().zip(&rock.uplift);
    for ((rise_m, area), (&hillside, &uplift)) in rise_m.iter_mut().zip(area).zip(rock) {
        *rise_m = cell_m * slope(hillside, uplift, (area - 1.0 + OWN_AREA_SHARE) * cell_km2);
    }
}
