//! One tile of a tier: the hillsides between the streams of the tier before.
//!
//! 1. The older streams are split, and pinned at their levels with their valley floors.
//! 2. Flow accumulation gives each cell an area, and so a slope.
//! 3. The eikonal equation gives the ground that has those slopes. Steps 2 and 3 are repeated, so that
//!    gullies deepen and join.
//! 4. Those that drain enough become streams for the next tier.
//!
//! The ground stays within a few cells' rise of the tier before, so neighbours agree where they overlap.

use super::{
    accumulation::accumulate,
    continent::OWN_AREA_SHARE,
    eikonal,
    field::{Field, Layer},
    floors,
    geology::{Rock, slope},
    layout::{TILE_OVERLAP, TILE_PADDING},
    parameters::Parameters,
    reach::{Reach, Segment, sort_by_area},
    splitting::split_all,
    streams::Streams,
    tributaries::{NO_REACH, Tributaries},
};
use crate::{
    erosion::{cache::Cached, window::Window},
    noise::{
        derive_seed, hash_cell,
        math::{lerp, max, min, smoothstep, smoothstep_over},
        vectorised,
    },
};

const LUMP_CELLS: f32 = 1.8;
const MAX_DISSECTION: f32 = 0.9;
const DISSECTION_COARSENESS: [f32; 2] = [0.1, 1.6];
const CREEP_COARSENESS: [f32; 2] = [0.5, 3.5];
const MIN_CREEP: f32 = 0.1;
const DIFFUSION_STEPS: usize = 2;
const INCISED_VALLEYS: f32 = 30.0;
const ROUNDS: usize = 3;
const ACCUMULATION_STEPS: usize = 8;
const EIKONAL_STEPS: usize = 10;
/// How far the ground may rise above the tier before and sink below it, in rises of a cell of hillside.
const MAX_GAIN_CELLS: f32 = 1.6;
const MAX_CUT_CELLS: f32 = 2.5;
/// The tier's noise moves the ground that water first runs over by up to this many such rises.
const SEEDING_CELLS: f32 = 2.0;
/// Cells this near a stream are pinned to it, and up to the second distance they start from it.
const PINNED_CELLS: f32 = 0.72;
const STAMPED_CELLS: f32 = 1.5;
/// The bluff at a floor's edge is at most this many times as steep as a hillside, plus this slope.
const BLUFF_STEEPNESS: f32 = 1.3;
const BLUFF_SLOPE: f32 = 0.1;
/// Rock is continued this many cells under a floor, and a bluff ends this many cells outside it.
const BLUFF_CELLS: f32 = 2.0;

pub(super) struct Tile {
    /// Over the core and the overlap.
    pub(super) field: Field,
    /// Those that it owns. Places count from the corner of its core, and may lie in its padding.
    pub(super) reaches: Vec<Reach>,
}

impl Cached for Tile {
    fn bytes(&self) -> usize {
        self.field.bytes() + size_of_val(self.reaches.as_slice())
    }
}

impl Tile {
    /// `field` is the tier before, refined over the padded tile. `older` are that tier's reaches there,
    /// with places in this tier's cells from the field's corner, and whether this tile owns each.
    pub(super) fn new(
        parameters: &Parameters,
        (tier, index): (u32, [i64; 2]),
        mut field: Field,
        older: &[Reach],
        is_owned: &[bool],
    ) -> Self {
        let Parameters { layout, tectonics, geology, river_width, .. } = parameters;
        let (core, cell_m, grid) =
            (layout.core(tier, index), layout.cell_m(tier) as f32, layout.grid(tier, field.window));
        let reaches = split_all(older, field.window.size, cell_m, *river_width, parameters.spring_km2);
        let halves = reaches.chunks_exact(2).zip(is_owned);
        let mut owned: Vec<Reach> =
            halves.filter(|(_, is_owned)| **is_owned).flat_map(|(halves, _)| halves).copied().collect();
        let before = field.ground(2.0 * cell_m);
        let rock = geology.rock(tectonics, &grid, &field[Layer::Uplift], &before);
        let noise = parameters.tier_noise(tier).fill(&grid);
        floors::draw(&mut field, &reaches, &noise, cell_m, *river_width);

        let mut slopes = Hillsides::new(&rock, &before, field.window, cell_m);
        slopes.pin(&field, &reaches, parameters.spring_km2);
        let (heights, area) = slopes.solve(&before, &noise);
        if tier < layout.finest_tier {
            let seed = hash_cell(derive_seed(parameters.seed, 100 + u64::from(tier)), index[0], index[1]);
            let tributaries = Tributaries {
                field: &field,
                heights: &heights,
                passes: &slopes.passes,
                nearest_reach: &slopes.nearest_reach,
                reaches: &reaches,
                coarseness: &rock.coarseness,
                spring_km2: parameters.spring_km2,
                cell_m,
                seed,
            };
            owned.extend(Streams { parameters, rock: &rock, cell_m, seed }.reaches(&tributaries.find()));
        }
        let area_km2 = |(cells, &reach): (&f32, &u32)| {
            reaches
                .get(reach as usize)
                .map_or(cells * cell_m * cell_m / 1.0e6, |reach| reach.ends[0].area_km2)
        };
        field[Layer::Area] = area.iter().zip(&slopes.nearest_reach).map(area_km2).collect();
        field[Layer::Ruggedness] = vectorised!(ruggedness(&heights, &rock, field.window.size[0], cell_m));
        sort_by_area(&mut owned);
        field[Layer::Rock] = heights;
        vectorised!(meet_floors(&mut field, &rock, cell_m));
        let to_core = glam::Vec2::splat(-(TILE_PADDING as f32));
        Self {
            field: field.cropped(core.padded(TILE_OVERLAP)),
            reaches: owned.iter().map(|reach: &Reach| reach.moved(1.0, to_core)).collect(),
        }
    }
}

/// The limits within which a tile's ground is solved.
struct Hillsides<'a> {
    rock: &'a Rock,
    size: [usize; 2],
    cell_m: f32,
    /// The rise across a cell that drains only itself.
    rise_m: Vec<f32>,
    lowest: Vec<f32>,
    highest: Vec<f32>,
    /// 0 where a cell is pinned, and 1 elsewhere.
    passes: Vec<f32>,
    /// 0 in a stream or at a floor, rising to 1 a little way off.
    openness: Vec<f32>,
    /// The reach that a cell is pinned to.
    nearest_reach: Vec<u32>,
}

impl<'a> Hillsides<'a> {
    fn new(rock: &'a Rock, before: &[f32], window: Window, cell_m: f32) -> Self {
        let mut rise_m = vec![0.0; before.len()];
        vectorised!(rises(&mut rise_m, rock, &vec![1.0; before.len()], cell_m));
        let limit =
            |cells: f32| before.iter().zip(&rise_m).map(|(height, rise)| height + cells * rise).collect();
        Self {
            rock,
            size: window.size,
            cell_m,
            lowest: limit(-MAX_CUT_CELLS),
            highest: limit(MAX_GAIN_CELLS),
            passes: vec![1.0; before.len()],
            openness: vec![1.0; before.len()],
            nearest_reach: vec![NO_REACH; before.len()],
            rise_m,
        }
    }

    fn pin(&mut self, field: &Field, reaches: &[Reach], spring_km2: f32) {
        let mut nearest = vec![PINNED_CELLS; self.passes.len()];
        let mut beside = vec![f32::MAX; self.passes.len()];
        for (index, reach) in reaches.iter().enumerate() {
            let [from, to] = reach.ends;
            let fall_m = reach.fall_m() / max(reach.chord().length(), 0.1);
            let cells = from.area_km2 * 1.0e6 / (self.cell_m * self.cell_m);
            let wet = smoothstep(0.3 * spring_km2, spring_km2, from.area_km2);
            Segment::new(from.place, to.place).stamp(self.size, STAMPED_CELLS, |i, share, distance| {
                let height_m = lerp(from.level_m, to.level_m, share) + distance * max(self.rise_m[i], fall_m);
                beside[i] = min(beside[i], height_m);
                let valleys = cells * self.rock.coarseness[i] * self.rock.coarseness[i];
                let incision = smoothstep(0.3 * INCISED_VALLEYS, INCISED_VALLEYS, valleys).max(wet);
                self.openness[i] =
                    min(self.openness[i], 1.0 - incision * smoothstep(STAMPED_CELLS, 0.3, distance));
                if distance < nearest[i] {
                    (nearest[i], self.nearest_reach[i]) = (distance, index as u32);
                }
            });
        }
        let [width, height] = self.size;
        for (i, beside) in beside.into_iter().enumerate() {
            let edge = field[Layer::Edge][i] / self.cell_m;
            let on_floor = field[Layer::Floor][i] + max(edge, 0.0) * self.rise_m[i];
            self.highest[i] = min(self.highest[i], beside);
            self.lowest[i] = min(self.lowest[i], beside);
            self.openness[i] = min(self.openness[i], smoothstep(0.0, 2.0, edge));
            let pinned = if edge < PINNED_CELLS { on_floor } else { beside };
            if edge < PINNED_CELLS || self.nearest_reach[i] != NO_REACH {
                (self.lowest[i], self.highest[i], self.passes[i]) = (pinned, pinned, 0.0);
            }
        }
        let rows = (0..height).flat_map(|j| [j * width, j * width + width - 1]);
        for i in rows.chain((0..width).flat_map(|i| [i, (height - 1) * width + i])) {
            (self.lowest[i], self.passes[i]) = (self.highest[i], 0.0);
        }
    }

    /// The ground, and each cell's area in cells.
    fn solve(&self, before: &[f32], noise: &[f32]) -> (Vec<f32>, Vec<f32>) {
        let width = self.size[0];
        let seeded = |i: usize| before[i] + SEEDING_CELLS * (noise[i] - 0.5) * self.rise_m[i];
        let mut heights: Vec<f32> =
            (0..before.len()).map(|i| min(max(seeded(i), self.lowest[i]), self.highest[i])).collect();
        let (mut area, mut rise_m) = (vec![1.0; before.len()], self.rise_m.clone());
        for _ in 0..ROUNDS {
            accumulate(&mut area, &heights, &self.passes, width, ACCUMULATION_STEPS);
            vectorised!(rises(&mut rise_m, self.rock, &area, self.cell_m));
            heights.copy_from_slice(&self.highest);
            eikonal::solve(&mut heights, &self.lowest, &rise_m, width, EIKONAL_STEPS);
        }
        vectorised!(self.weather(&mut heights, before, noise));
        (heights, area)
    }

    /// Where the rock is too soft for valleys of this tier, goes back to the tier before and rounds that by
    /// hillslope diffusion. Streams keep their place at the bottom.
    #[inline(always)]
    fn weather(&self, heights: &mut Vec<f32>, before: &[f32], noise: &[f32]) {
        let mut creep = vec![0.0; heights.len()];
        for i in 0..heights.len() {
            let coarseness = self.rock.coarseness[i];
            let rough = before[i] + LUMP_CELLS * (noise[i] - 0.5) * self.rise_m[i] * self.openness[i];
            let dissection = MAX_DISSECTION * smoothstep_over(DISSECTION_COARSENESS, coarseness);
            heights[i] = lerp(rough, heights[i], max(dissection, 1.0 - self.openness[i]));
            creep[i] = lerp(1.0, MIN_CREEP, smoothstep_over(CREEP_COARSENESS, coarseness)) * self.openness[i];
        }
        let (width, mut next) = (self.size[0], heights.clone());
        for _ in 0..DIFFUSION_STEPS {
            let around = eikonal::neighbours(heights, width);
            let inner = width + 1..width + 1 + around[0].len();
            let (here, creep) = (&heights[inner.clone()], &creep[inner.clone()]);
            for (i, next) in next[inner].iter_mut().enumerate() {
                let axial = (around[0][i] + around[1][i]) + (around[2][i] + around[3][i]);
                let diagonal = (around[4][i] + around[5][i]) + (around[6][i] + around[7][i]);
                *next = here[i]
                    + creep[i] * (axial * (1.0 / 9.0) + diagonal * (1.0 / 36.0) - here[i] * (5.0 / 9.0));
            }
            std::mem::swap(heights, &mut next);
        }
    }
}

/// The rise across each cell, in metres, for areas in cells.
#[inline(always)]
fn rises(rise_m: &mut [f32], rock: &Rock, area: &[f32], cell_m: f32) {
    let cell_km2 = cell_m * cell_m / 1.0e6;
    for ((rise_m, area), (&hillside, &uplift)) in
        rise_m.iter_mut().zip(area).zip(rock.hillside.iter().zip(&rock.uplift))
    {
        *rise_m = cell_m * slope(hillside, uplift, (area - 1.0 + OWN_AREA_SHARE) * cell_km2);
    }
}

/// The geometric mean of the ground's slope and the slope that its rock could stand at.
#[inline(always)]
fn ruggedness(heights: &[f32], rock: &Rock, width: usize, cell_m: f32) -> Vec<f32> {
    let (around, mut values) = (eikonal::neighbours(heights, width), vec![0.0; heights.len()]);
    let inner = width + 1..width + 1 + around[0].len();
    for (i, (value, hillside)) in values[inner.clone()].iter_mut().zip(&rock.hillside[inner]).enumerate() {
        let [east, south] = [around[1][i] - around[0][i], around[3][i] - around[2][i]];
        *value = ((east * east + south * south).sqrt() * (0.5 / cell_m) * hillside).sqrt();
    }
    values
}

/// Makes the rock meet each floor at its edge, and run on beneath it.
#[inline(always)]
fn meet_floors(field: &mut Field, rock: &Rock, cell_m: f32) {
    let [heights, floor, edge, ..] = &mut field.layers;
    let range_m = BLUFF_CELLS * cell_m;
    for ((height, &hillside), (floor, &edge)) in
        heights.iter_mut().zip(&rock.hillside).zip(floor.iter_mut().zip(&*edge))
    {
        let rim = min(max(edge, 0.0) / range_m, 0.999);
        let bluff = *floor + (BLUFF_STEEPNESS * hillside + BLUFF_SLOPE) * edge / (1.0 - rim * rim);
        let buried = *floor + 0.7 * hillside * max(edge, -range_m);
        *height = if edge < 0.0 { buried } else { min(*height, bluff) };
        *floor = if edge < range_m { *floor } else { min(*floor, *height) };
    }
}
