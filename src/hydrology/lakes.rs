//! The shores of lakes.
//!
//! A lake may cover any ground below its level that is within about a node of one of its own. A
//! rim is raised where finer erosion has left that limit too low to hold the water.

use super::{Hydrology, Relief, layout::Sites, network::Nodes, rivers::DRY_MARGIN_M};
use crate::noise::{
    Fractal, Grid, derive_seed,
    math::{max, min, power},
};

/// Where the rim runs, in nodes from the nearest of the lake's own.
const RIM: f32 = 1.0;
const REACH: f32 = 1.5;

/// The lake nearest to each sample. Empty where there is none at all.
#[derive(Default)]
pub(super) struct LakeMap {
    /// In nodes.
    distance: Vec<f32>,
    level_m: Vec<f32>,
}

impl LakeMap {
    /// The level of a lake near the sample, or infinity.
    pub(super) fn level(&self, index: usize) -> f32 {
        self.level_m.get(index).copied().unwrap_or(f32::INFINITY)
    }

    /// The samples inside a rim, with the level of their lake.
    pub(super) fn waters(&self) -> impl Iterator<Item = (usize, f32)> {
        (0..self.distance.len())
            .filter(|&index| self.distance[index] < RIM)
            .map(|index| (index, self.level_m[index]))
    }

    pub(super) fn fill(&self, relief: &mut Relief) {
        for (index, (&distance, &level)) in self.distance.iter().zip(&self.level_m).enumerate() {
            let (height, river) = (relief.height[index], relief.water_level[index]);
            if distance < RIM && (level > height || river.is_nan()) {
                relief.water_level[index] = if river > height { max(river, level) } else { level };
            } else if distance < REACH && river.is_nan() {
                relief.water_level[index] = min(level, height - DRY_MARGIN_M);
            }
        }
    }
}

impl Hydrology {
    /// Makes sure that every lake has a bed below its level and a rim above it.
    pub(super) fn shape_lakes(
        &self,
        nodes: &Nodes,
        sites: &Sites,
        grid: &Grid,
        height: &mut [f32],
    ) -> LakeMap {
        const RAGGEDNESS: f32 = 1.6;
        // A lake no higher than the sea is an arm of it.
        let is_lake =
            |&place: &[i64; 2]| nodes.at(place).is_lake && self.water_level(nodes.at(place)) > self.sea_m;
        let lake_nodes: Vec<[i64; 2]> = sites.window().padded(2).cells().filter(is_lake).collect();
        if lake_nodes.is_empty() {
            return LakeMap::default();
        }
        let level = |place: [i64; 2]| self.water_level(nodes.at(place));
        let mut map = LakeMap {
            distance: vec![f32::INFINITY; height.len()],
            level_m: vec![f32::INFINITY; height.len()],
        };
        for &place in &lake_nodes {
            within_reach(sites, place, |index, squared| {
                if squared < map.distance[index] {
                    (map.distance[index], map.level_m[index]) = (squared, level(place));
                }
            });
        }
        // The distance to the nearest node would print the lattice on the lake bed. A sum of bumps,
        // turned back into a distance, is the same beside a lone node and level among many.
        let mut cover = vec![0.0; height.len()];
        for &place in &lake_nodes {
            let level = level(place);
            within_reach(sites, place, |index, squared| {
                cover[index] +=
                    if map.level_m[index] == level { cube(1.0 - squared / (REACH * REACH)) } else { 0.0 };
            });
        }
        let ragged = Fractal::plain(self.coarse_cell(), 5, derive_seed(self.seed, 99), self.wrap).fill(grid);
        let rise = self.steepness * self.coarse_cell() as f32;
        for (index, height) in height.iter_mut().enumerate() {
            if map.distance[index].is_finite() {
                let smooth = REACH * max(1.0 - power(cover[index], 1.0 / 3.0), 0.0).sqrt();
                let distance = smooth * (1.0 + RAGGEDNESS * (ragged[index] - 0.5) * (REACH - smooth));
                map.distance[index] = distance;
                let (level, outward) = (map.level_m[index], distance - RIM);
                let bed = level + rise * (0.1 * (distance - 0.4) + 40.0 * cube(max(distance - 0.4, 0.0)));
                let rim =
                    level + rise * (0.008 - 0.5 * outward * outward - 400.0 * cube(max(outward - 0.3, 0.0)));
                *height = max(min(*height, bed), rim);
            }
        }
        map
    }
}

fn cube(value: f32) -> f32 {
    value * value * value
}

/// Visits each site within reach of a node, with its squared distance.
fn within_reach(sites: &Sites, place: [i64; 2], mut visit: impl FnMut(usize, f32)) {
    let (first_column, columns) = sites.between(0, place[0], -REACH, REACH);
    let (first_row, rows) = sites.between(1, place[1], -REACH, REACH);
    for (j, z) in (first_row..).zip(rows) {
        for (index, x) in (j * sites.0[0].len() + first_column..).zip(columns.clone()) {
            if x * x + z * z < REACH * REACH {
                visit(index, x * x + z * z);
            }
        }
    }
}
