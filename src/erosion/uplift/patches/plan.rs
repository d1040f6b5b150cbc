//! Decides which tier solves each stroke, and gathers strokes that overlap into regions.

use std::{
    collections::BTreeMap,
    hash::{Hash, Hasher},
};

use glam::DVec2;

use super::lattice::BLOCK_CELLS;
use crate::{
    erosion::{
        uplift::{
            digest::hasher, frame::Frame, geology::MIN_RIVER_STRENGTH, hypsometry::Hypsometry,
            layout::SAMPLED_CELLS,
        },
        window::Window,
    },
    shape::Imported,
    strokes::{Line, Ranges},
    world::{ErosionKind, Tool, World},
};

/// A range is solved on the coarsest tier that has this many cells in its radius.
const RADIUS_CELLS: f64 = 5.5;
/// A river is solved on one with this many in its length, and with cells between these.
const RIVER_LENGTH_CELLS: f64 = 12.0;
const RIVER_CELLS_M: [f64; 2] = [64.0, 256.0];
/// A region has this many cells around a range, and beside a river's water.
const RANGE_MARGIN_CELLS: f64 = 1.0;
const RIVER_MARGIN_CELLS: f64 = 5.5;
/// Regions lie this far apart, so that no reach joins two.
const GAP_CELLS: f64 = 4.0;
/// The most cells in a region of strokes, a survey's and a sketch's.
const MAX_STROKE_CELLS: f64 = 1.0e6;
const MAX_SURVEY_CELLS: f64 = 0.9e6;
const MAX_SKETCH_CELLS: f64 = 0.12e6;
/// A raster's own cell is at most this many of its region's.
const MAX_RASTER_CELLS: f64 = 1.2;
/// A change to a tier may spread this many of its cells through the finer ones. It is a bound, from the size of
/// their tiles.
const SPREAD_CELLS: f64 = 200.0;

/// What one patch is made from.
#[derive(Debug)]
pub(in crate::erosion::uplift) struct Region {
    pub(in crate::erosion::uplift) tier: u32,
    /// Holds all of its cells.
    pub(in crate::erosion::uplift) window: Window,
    /// Indices of the plan's lines, in order. The imported raster's region has none.
    pub(in crate::erosion::uplift) lines: Vec<usize>,
    /// Of all that it is made from, but for the land under it.
    pub(in crate::erosion::uplift) digest: u64,
}

#[derive(Debug)]
pub(in crate::erosion::uplift) struct Plan {
    pub(in crate::erosion::uplift) ranges: Ranges,
    /// The tier that solves each line. One that is too small or too long for any is only added to the heights.
    tiers: Vec<Option<u32>>,
    /// By tier. The imported raster's comes first in its tier, because strokes are drawn on it.
    pub(in crate::erosion::uplift) regions: Vec<Region>,
    pub(in crate::erosion::uplift) frame: Frame,
    pub(super) hypsometry: Hypsometry,
}

impl World {
    /// Whether its erosion gives a drawn river a valley and tributaries.
    pub(crate) fn routes_rivers(&self) -> bool {
        let erosion = &self.erosion;
        erosion.model == ErosionKind::Uplift && erosion.strength >= MIN_RIVER_STRENGTH && erosion.rivers > 0.0
    }
}

impl Plan {
    pub(in crate::erosion::uplift) fn new(world: &World, imported: Option<&Imported>) -> Self {
        let routes_rivers = world.routes_rivers();
        let ranges = Ranges::new(world, |stroke| {
            Ranges::is_range(stroke) || (routes_rivers && stroke.tool == Tool::River)
        });
        let mut plan = Self {
            ranges,
            tiers: Vec::new(),
            regions: Vec::new(),
            frame: Frame::new(world),
            hypsometry: Hypsometry::new(world),
        };
        plan.regions.extend(imported.map(|imported| plan.imported_region(imported)));
        plan.tiers = plan.ranges.lines.all().iter().map(|line| plan.tier_for(line, imported)).collect();
        // Strokes are in the world's metres, so these settings change what they are in model space.
        let context = format!("{:?}{:?}", plan.frame, world.shape);
        for lines in plan.groups() {
            let region = plan.region(lines, &context);
            plan.regions.push(region);
        }
        plan.regions.sort_by_key(|region| region.tier);
        plan
    }

    fn imported_region(&self, imported: &Imported) -> Region {
        let bounds = imported.blended_bounds();
        let most = if imported.is_survey() { MAX_SURVEY_CELLS } else { MAX_SKETCH_CELLS };
        let cell_m = ((bounds[1] - bounds[0]).element_product() / most)
            .sqrt()
            .max(imported.cell_m() / MAX_RASTER_CELLS);
        let tier =
            (0..=self.frame.layout.finest_tier).rfind(|&tier| self.frame.cell_m(tier) >= cell_m).unwrap_or(0);
        let window = self.frame.window(tier, bounds);
        // One that dwarfs even the coarsest tier is solved around its middle.
        let side = 2 * most.sqrt() as usize;
        let middle = [0, 1].map(|axis| window.corner[axis] + window.size[axis] as i64 / 2);
        let is_vast = window.size[0] as f64 * window.size[1] as f64 > 4.0 * most;
        let window =
            if is_vast { window.intersection(Window::square(middle, 1).padded(side / 2)) } else { window };
        Region { tier, window, lines: Vec::new(), digest: 0 }
    }

    fn tier_for(&self, line: &Line, imported: Option<&Imported>) -> Option<u32> {
        let tier = if line.tool == Tool::River {
            let cell_m =
                (line.course.length_m() / RIVER_LENGTH_CELLS).clamp(RIVER_CELLS_M[0], RIVER_CELLS_M[1]);
            self.frame.tier_under(cell_m.max(line.radius_m)).unwrap_or(self.frame.layout.finest_tier)
        } else {
            self.frame.tier_under(line.radius_m / RADIUS_CELLS)?
        };
        // An imported raster would replace what a coarser tier had made of the stroke.
        let [low, high] = line.course.bounds(self.margin_m(line, tier));
        let is_under = |imported: &&Imported| imported.is_near([low, high]);
        Some(imported.filter(is_under).map_or(tier, |_| tier.max(self.regions[0].tier)))
    }

    /// How far from a line its region reaches, in the world's metres.
    pub(super) fn margin_m(&self, line: &Line, tier: u32) -> f64 {
        match line.tool {
            Tool::River => line.radius_m + RIVER_MARGIN_CELLS * self.frame.cell_m(tier),
            _ => line.reach_m() + RANGE_MARGIN_CELLS * self.frame.cell_m(tier),
        }
    }

    /// The lines of each region: the connected components of those whose boxes overlap on one tier.
    fn groups(&mut self) -> Vec<Vec<usize>> {
        let (lines, mut by_tier) =
            (self.ranges.lines.all(), BTreeMap::<u32, Vec<(usize, [DVec2; 2])>>::new());
        for (index, tier) in self.tiers.iter().enumerate().filter_map(|(index, tier)| Some((index, (*tier)?)))
        {
            let margin_m = self.margin_m(&lines[index], tier) + 0.5 * GAP_CELLS * self.frame.cell_m(tier);
            by_tier.entry(tier).or_default().push((index, lines[index].course.bounds(margin_m)));
        }
        let mut groups = Vec::new();
        for (tier, mut left) in by_tier {
            while let Some(first) = left.pop() {
                let (mut group, mut searched) = (vec![first], 0);
                while let Some(&(_, [low, high])) = group.get(searched) {
                    group.extend(
                        left.extract_if(.., |(_, other)| (other[0].cmple(high) & other[1].cmpge(low)).all()),
                    );
                    searched += 1;
                }
                let (mut group, mut cells) =
                    (group.into_iter().map(|(index, _)| index).collect::<Vec<_>>(), 0.0);
                group.sort_unstable();
                let mut blocks = std::collections::HashSet::new();
                for &index in &group {
                    let width_m = 2.0 * self.margin_m(&lines[index], tier);
                    let own = width_m * (width_m + lines[index].course.length_m())
                        / self.frame.cell_m(tier).powi(2);
                    cells += own;
                    // Strokes often lie on each other, so where their sum is too much their blocks are counted.
                    let fits = own <= MAX_STROKE_CELLS && {
                        blocks.extend(if group.len() > 1 {
                            self.blocks(&lines[index], tier)
                        } else {
                            Vec::new()
                        });
                        cells.min((blocks.len() * BLOCK_CELLS * BLOCK_CELLS) as f64) <= MAX_STROKE_CELLS
                    };
                    if !fits && (own > MAX_STROKE_CELLS || lines[index].tool != Tool::River) {
                        self.tiers[index] = None;
                    }
                }
                group.retain(|&index| self.tiers[index].is_some());
                groups.extend((!group.is_empty()).then_some(group));
            }
        }
        groups
    }

    /// The blocks of the lattice that a line's part of its region touches.
    pub(super) fn blocks(&self, line: &Line, tier: u32) -> Vec<[i64; 2]> {
        let side_m = BLOCK_CELLS as f64 * self.frame.cell_m(tier);
        line.course.squares(self.frame.origin, side_m, self.margin_m(line, tier))
    }

    fn region(&self, lines: Vec<usize>, context: &str) -> Region {
        let tier = self.tiers[lines[0]].unwrap_or_default();
        let mut hasher = hasher();
        let mut bounds = [DVec2::MAX, DVec2::MIN];
        context.hash(&mut hasher);
        for line in lines.iter().map(|&index| &self.ranges.lines.all()[index]) {
            let [low, high] = line.course.bounds(self.margin_m(line, tier));
            bounds = [bounds[0].min(low), bounds[1].max(high)];
            (line.tool, line.radius_m.to_bits(), line.height_m.to_bits(), line.course.points().len())
                .hash(&mut hasher);
            line.course
                .points()
                .iter()
                .for_each(|point| point.to_array().map(f64::to_bits).hash(&mut hasher));
        }
        Region { tier, window: self.frame.window(tier, bounds), lines, digest: hasher.finish() }
    }

    /// Whether a tier holds what a line does to the land.
    pub(in crate::erosion::uplift) fn is_solved(&self, line: usize, tier: u32) -> bool {
        self.tiers[line].is_some_and(|own| own <= tier)
    }

    /// Whether two plans make the same patches.
    pub(in crate::erosion::uplift) fn is_like(&self, other: &Self) -> bool {
        self.regions.iter().map(|region| region.digest).eq(other.regions.iter().map(|region| region.digest))
    }

    pub(in crate::erosion::uplift) fn imported_tier(&self) -> Option<u32> {
        self.regions.iter().find(|region| region.lines.is_empty()).map(|region| region.tier)
    }

    /// The boxes of the world in which two plans may give other land, each with the tier from which they do.
    pub(in crate::erosion::uplift) fn differences(&self, other: &Self) -> Vec<(u32, [DVec2; 2])> {
        let digests = |plan: &Self| {
            plan.regions.iter().map(|region| region.digest).collect::<std::collections::HashSet<_>>()
        };
        let shared = &digests(self) & &digests(other);
        let mut regions: Vec<&Region> = self.regions.iter().chain(&other.regions).collect();
        regions.sort_by_key(|region| (region.tier, shared.contains(&region.digest)));
        let mut boxes: Vec<(u32, [DVec2; 2])> = Vec::new();
        for Region { tier, window, digest, .. } in regions {
            let grid = self.frame.grid(*tier, *window);
            let [low, high] = [grid.origin().into(), DVec2::new(grid.x(grid.width()), grid.z(grid.height()))];
            let holds = |outer: &[DVec2; 2], [low, high]: [DVec2; 2]| {
                (outer[0].cmple(low) & outer[1].cmpge(high)).all()
            };
            let is_touched = |(from, changed): &(u32, [DVec2; 2])| {
                from <= tier && (changed[0].cmple(high) & changed[1].cmpge(low)).all()
            };
            let margin_m = (SPREAD_CELLS + SAMPLED_CELLS as f64) * self.frame.cell_m(*tier);
            let spread = [low - margin_m, high + margin_m];
            // A region that is the same changes too if the land under it does.
            if (!shared.contains(digest) || boxes.iter().any(is_touched))
                && !boxes.iter().any(|(_, known)| holds(known, spread))
            {
                boxes.push((*tier, spread));
            }
        }
        boxes
    }
}
