//! A signed distance field to the banks of rivers.
//!
//! Each reach is cut into straight segments, and each sample keeps the nearest:
//! `distance = distance to the segment - half width there`.

use super::{
    layout::Sites,
    network::{INFLUENCE_NODES, Nodes},
    parameters::Parameters,
    reach::{RiverPoint, reaches},
};
use crate::noise::{
    math::{lerp, max, min, saturate},
    vectorised,
};

/// Each half of a reach has this many segments for each cell across a node, within the two limits.
const SEGMENTS_PER_CELL: f32 = 0.75;
const MIN_SEGMENTS: f32 = 2.0;
const MAX_SEGMENTS: f32 = 16.0;
/// A reach and its banks stay within 1.3 nodes of its node. One more allows for rounding down.
pub(super) const SEARCH_NODES: f32 = 2.3;

/// The segments of a reach, on a grid with this cell in nodes.
pub(super) fn piece_count(cell: f32) -> u32 {
    2 * (SEGMENTS_PER_CELL / cell).clamp(MIN_SEGMENTS, MAX_SEGMENTS) as u32
}

/// The river nearest to each sample.
pub(super) struct NearestRivers {
    /// Straight pieces of river, each from upstream to downstream.
    segments: Vec<[RiverPoint; 2]>,
    /// From the sample to the nearest bank, in nodes; negative in the water.
    distance: Vec<f32>,
    /// Which segment that is, and the share of the way along it.
    segment: Vec<u32>,
    share: Vec<f32>,
    /// Scratch space for the columns that one segment reaches.
    offsets: Vec<f32>,
}

impl NearestRivers {
    /// `cell` is the spacing of the sites and `range` how far from a bank to look, both in nodes.
    pub(super) fn new(parameters: &Parameters, nodes: &Nodes, sites: &Sites, cell: f32, range: f32) -> Self {
        let count = sites.0[0].len() * sites.0[1].len();
        let mut nearest = Self {
            segments: Vec::new(),
            distance: vec![f32::INFINITY; count],
            segment: vec![0; count],
            share: vec![0.0; count],
            offsets: Vec::new(),
        };
        let pieces = piece_count(cell);
        let margin = ((SEARCH_NODES + range) as usize).min(INFLUENCE_NODES);
        for node in sites.window().padded(margin).cells() {
            for curve in
                reaches(parameters, nodes, node).into_iter().filter(|curve| curve.is_near(sites, node, range))
            {
                let mut from = curve.point(0.0);
                for piece in 1..=pieces {
                    let to = curve.point(piece as f32 / pieces as f32);
                    vectorised!(nearest.add(sites, node, [from, to], range));
                    from = to;
                }
            }
        }
        nearest
    }

    /// For each sample near a river: its index, its distance to the bank, and the point on the centre line.
    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, f32, RiverPoint)> {
        (0..self.distance.len()).filter(|&index| self.distance[index].is_finite()).map(|index| {
            let [from, to] = self.segments[self.segment[index] as usize];
            (index, self.distance[index], from.lerp(to, self.share[index]))
        })
    }

    /// Records the segment at every site within `range` that has no nearer one.
    #[inline(always)]
    fn add(&mut self, sites: &Sites, node: [i64; 2], [from, to]: [RiverPoint; 2], range: f32) {
        let margin = max(from.half_width, to.half_width) + range;
        let (low, high) = (from.at.min(to.at) - margin, from.at.max(to.at) + margin);
        let (first_column, columns) = sites.between(0, node[0], low.x, high.x);
        let (first_row, rows) = sites.between(1, node[1], low.y, high.y);
        let along = to.at - from.at;
        let per_length_squared = 1.0 / (along.x * along.x + along.y * along.y + 1.0e-12);
        self.offsets.clear();
        self.offsets.extend(columns);
        let (count, id) = (self.offsets.len(), self.segments.len() as u32);
        for (j, z) in (first_row..).zip(rows) {
            let start = j * sites.0[0].len() + first_column;
            let (distances, segments, shares) = (
                &mut self.distance[start..][..count],
                &mut self.segment[start..][..count],
                &mut self.share[start..][..count],
            );
            for i in 0..count {
                let (x, z) = (self.offsets[i] - from.at.x, z - from.at.y);
                let share = saturate((x * along.x + z * along.y) * per_length_squared);
                let (x, z) = (x - share * along.x, z - share * along.y);
                let distance = (x * x + z * z).sqrt() - lerp(from.half_width, to.half_width, share);
                let is_nearer = distance < min(distances[i], range);
                segments[i] = if is_nearer { id } else { segments[i] };
                shares[i] = if is_nearer { share } else { shares[i] };
                distances[i] = if is_nearer { distance } else { distances[i] };
            }
        }
        self.segments.push([from, to]);
    }
}
