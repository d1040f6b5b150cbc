//! What rivers do to the ground: valley floors in every tile, and beds in the finished samples.

use super::{
    Hydrology, Relief,
    lakes::LakeMap,
    layout::Sites,
    network::{INFLUENCE, Nodes},
    reach::Point,
    simulate::Plot,
};
use crate::noise::{
    Fractal, Grid, derive_seed,
    math::{lerp, max, min, saturate, smoothstep},
    vectorised,
};

/// A dry sample's water level is held this far under it, in metres.
pub(super) const DRY_MARGIN_M: f32 = 0.02;

/// A straight piece of a river.
struct Segment([Point; 2]);

/// The river nearest to each sample.
struct NearestRivers {
    segments: Vec<Segment>,
    /// From the sample to the nearest bank, in nodes; negative in the water.
    gap: Vec<f32>,
    /// Which segment that is, and how far along it.
    segment: Vec<u32>,
    share: Vec<f32>,
    /// Scratch space for the columns that one segment reaches.
    offsets: Vec<f32>,
}

impl NearestRivers {
    /// Each sample that has a river near, with the gap to its bank and the point on its centre line.
    fn each(&self) -> impl Iterator<Item = (usize, f32, Point)> {
        (0..self.gap.len()).filter(|&index| self.gap[index].is_finite()).map(|index| {
            let Segment([from, to]) = self.segments[self.segment[index] as usize];
            (index, self.gap[index], from.toward(to, self.share[index]))
        })
    }

    #[inline(always)]
    fn add(&mut self, sites: &Sites, node: [i64; 2], [from, to]: [Point; 2], reach: f32) {
        let margin = max(from.half_width, to.half_width) + reach;
        let (low, high) = (from.at.min(to.at) - margin, from.at.max(to.at) + margin);
        let (first_column, columns) = sites.between(0, node[0], low.x, high.x);
        let (first_row, rows) = sites.between(1, node[1], low.y, high.y);
        let along = to.at - from.at;
        let per_length = 1.0 / (along.x * along.x + along.y * along.y + 1.0e-12);
        self.offsets.clear();
        self.offsets.extend(columns);
        let (count, id) = (self.offsets.len(), self.segments.len() as u32);
        for (j, z) in (first_row..).zip(rows) {
            let start = j * sites.0[0].len() + first_column;
            let (gaps, segments, shares) = (
                &mut self.gap[start..][..count],
                &mut self.segment[start..][..count],
                &mut self.share[start..][..count],
            );
            for i in 0..count {
                let (x, z) = (self.offsets[i] - from.at.x, z - from.at.y);
                let share = saturate((x * along.x + z * along.y) * per_length);
                let (x, z) = (x - share * along.x, z - share * along.y);
                let gap = (x * x + z * z).sqrt() - lerp(from.half_width, to.half_width, share);
                let is_nearer = gap < min(gaps[i], reach);
                segments[i] = if is_nearer { id } else { segments[i] };
                shares[i] = if is_nearer { share } else { shares[i] };
                gaps[i] = if is_nearer { gap } else { gaps[i] };
            }
        }
        self.segments.push(Segment([from, to]));
    }
}

impl Hydrology {
    /// `cell` is the spacing of the sites and `reach` how far from a bank to look, both in nodes.
    fn nearest_rivers(&self, nodes: &Nodes, sites: &Sites, cell: f32, reach: f32) -> NearestRivers {
        let count = sites.0[0].len() * sites.0[1].len();
        let mut nearest = NearestRivers {
            segments: Vec::new(),
            gap: vec![f32::INFINITY; count],
            segment: vec![0; count],
            share: vec![0.0; count],
            offsets: Vec::new(),
        };
        let pieces = 2 * (0.75 / cell).clamp(2.0, 16.0) as u32;
        // A curve stays within 1.3 nodes of its own, banks included.
        let margin = ((2.3 + reach) as usize).min(INFLUENCE);
        for node in sites.window().padded(margin).cells() {
            for curve in
                self.reaches(nodes, node).into_iter().filter(|curve| curve.is_near(sites, node, reach))
            {
                let mut from = curve.point(0.0);
                for piece in 1..=pieces {
                    let to = curve.point(piece as f32 / pieces as f32);
                    vectorised!(nearest.add(sites, node, [from, to], reach));
                    from = to;
                }
            }
        }
        nearest
    }

    /// The depth in the middle of a river, in metres.
    fn river_depth(&self, river: Point) -> f32 {
        min(0.5 + 0.16 * river.half_width * self.coarse_cell() as f32, 0.004 * self.height_m + 0.05)
    }

    /// From 0 where a river has met the sea or a lake, which need no banks, to 1 where it runs free.
    fn freedom(&self, river: Point, lake_level: f32) -> f32 {
        let apart = min((river.level_m - lake_level).abs(), river.level_m - self.sea_m);
        saturate(apart / (0.25 * self.river_depth(river)))
    }

    /// Lays flood plains along the rivers, and makes rivers and lakes the outlets of the plot.
    pub(super) fn shape_valleys(
        &self,
        nodes: &Nodes,
        sites: &Sites,
        lakes: &LakeMap,
        plot: &mut Plot,
        wetness: &mut [f32],
    ) {
        let node_m = self.coarse_cell() as f32;
        let cell = plot.cell_m / node_m;
        for (index, level) in lakes.waters() {
            if plot.height[index] < level {
                (plot.outlet[index], wetness[index]) = (level, 1.0);
            }
        }
        let (side, widest_plain) = (2.2 * cell, min(5.0 * cell, 0.45));
        for (index, gap, river) in self.nearest_rivers(nodes, sites, cell, widest_plain + side).each() {
            let plain = min(river.half_width * (0.5 + 7.0 * river.calm * river.calm), widest_plain);
            let pull = 1.0 - smoothstep(plain, plain + side, gap);
            let is_channel = gap < 0.0 || gap + river.half_width < 0.6 * cell;
            let bank = 0.4 * self.river_depth(river) + 0.05 * self.steepness * gap * node_m;
            let floor = river.level_m + if is_channel { 0.0 } else { bank };
            let old = plot.height[index];
            // Ground is raised only by a free river, and not far, or it would build a causeway.
            let raise = self.freedom(river, lakes.level(index)) * (1.0 - smoothstep(0.0, side, gap));
            plot.height[index] = lerp(
                old,
                floor,
                if is_channel && floor < old {
                    1.0
                } else if floor < old {
                    pull * pull
                } else {
                    raise
                },
            );
            if is_channel {
                plot.outlet[index] = river.level_m;
            }
            if old > self.sea_m {
                let on_plain = pull * river.calm;
                plot.sediment[index] = max(plot.sediment[index], 2.0 * self.river_depth(river) * on_plain);
                wetness[index] = max(wetness[index], pull * saturate(river.half_width / (0.1 * cell)));
            }
        }
    }

    /// Carves river beds and sets the level of all fresh water.
    pub(super) fn carve_channels(
        &self,
        nodes: &Nodes,
        sites: &Sites,
        grid: &Grid,
        lakes: &LakeMap,
        relief: &mut Relief,
    ) {
        /// Banks blend into the land over at least this distance, in nodes.
        const LEAST_BANK: f32 = 0.03;
        /// Banks wander by up to this share of the half width, taken as at most the limit in nodes.
        const RAGGED_SHARE: f32 = 0.8;
        const RAGGED_LIMIT: f32 = 0.035;
        let (node_m, cell) = (self.coarse_cell() as f32, (grid.cell() / self.coarse_cell()) as f32);
        let reach = max(LEAST_BANK, 2.2 * cell);
        let rivers = self.nearest_rivers(nodes, sites, cell, reach + RAGGED_SHARE * RAGGED_LIMIT);
        let ragged = std::cell::LazyCell::new(|| {
            Fractal::plain(self.coarse_cell() / 7.0, 5, derive_seed(self.seed, 98), self.wrap).fill(grid)
        });
        for (index, gap, river) in rivers.each() {
            // A river narrower than a cell is widened to stay unbroken; one far narrower is not drawn.
            if river.half_width < cell / 10.0 {
                continue;
            }
            let bulge = RAGGED_SHARE * min(river.half_width, RAGGED_LIMIT) * (2.0 * ragged[index] - 1.0);
            let half_width = max(river.half_width + bulge, 0.6 * cell);
            let gap = gap + river.half_width - half_width;
            let (old, depth) = (relief.height[index], self.river_depth(river));
            let freedom = self.freedom(river, lakes.level(index));
            if gap < 0.0 {
                let across = 1.0 + gap / half_width;
                let bed = river.level_m
                    - DRY_MARGIN_M
                    - depth * min(river.half_width / half_width, 1.0) * (1.0 - across * across);
                relief.height[index] = if bed < old { bed } else { lerp(old, bed, freedom) };
                relief.water_level[index] = river.level_m;
                relief.flow[index] = river.area * node_m * node_m;
            } else {
                let bank = river.level_m + 0.4 * depth * gap / (gap + 1.5 * depth / node_m);
                let pull = 1.0 - smoothstep(0.0, reach - 0.6 * cell, gap);
                relief.height[index] = lerp(old, bank, if bank < old { pull } else { pull * freedom });
                relief.water_level[index] = min(river.level_m, relief.height[index] - DRY_MARGIN_M);
            }
        }
        lakes.fill(relief);
    }
}
