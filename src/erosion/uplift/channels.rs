//! Cuts streams into the samples, from their curves, so that they are crisp at any cell.
//!
//! Each piece of a stream gives a ceiling, which is its bed and its banks, and a support, which keeps the
//! ground beside it above the water. Both leave off at a range `r`. With `d` the distance from the water:
//!
//! ```text
//! ceiling = level + bank slope * d / (1 - (d / r)²)
//! support = level + freeboard - bank slope * d / (1 - (d / r)²)
//! ground  = min(max(ground, supports), ceilings)
//! ```

use std::ops::Range;

use glam::Vec2;

use super::{
    layout::TILE_PADDING,
    parameters::Parameters,
    reach::{Node, Reach, Segment, depth_m, half_width_m},
    sites::{Offsets, Sites},
};
use crate::noise::{
    math::{lerp, max, min, smoothstep},
    vectorised,
};

/// A stream acts on the ground this many of the tier's cells beyond its water.
const RANGE_CELLS: f32 = 1.8;
/// No stream is wider to either side than this many of the tier's cells.
const MAX_HALF_WIDTH_CELLS: f32 = 10.0;
/// No part of a reach is farther than this many cells from its start.
const MAX_REACH_CELLS: f32 = 4.0;
/// A reach acts only within this many cells of its start, and that lies within its tile's padding.
pub(super) const MARGIN_CELLS: usize = TILE_PADDING;
const _: () = assert!(RANGE_CELLS + MAX_HALF_WIDTH_CELLS + MAX_REACH_CELLS <= MARGIN_CELLS as f32);

/// A stream is widened to this many samples, so that it is unbroken on the grid.
const MIN_HALF_WIDTH_SAMPLES: f32 = 0.72;
/// It is left out where a sample is wider than this many of its half widths.
const MAX_SAMPLE_HALF_WIDTHS: f32 = 6.0;
/// A stream starts at this share of its width, and has it all at this many times the area of its spring.
const TRICKLE_SHARE: f32 = 0.3;
const TRICKLE_AREAS: f32 = 3.0;
/// Banks are at least this steep, and this many times as steep as their stream.
const BANK_SLOPE: f32 = 0.55;
const BANK_STEEPNESS: f32 = 1.6;
/// The ground is kept this share of the stream's depth above its water.
const FREEBOARD_SHARE: f32 = 0.7;
/// A curve is drawn in straight pieces of about this many samples, and in at most this many.
const PIECE_SAMPLES: f32 = 4.0;
const MAX_PIECES: usize = 6;

/// What the streams ask of each sample. Lengths are in model space.
pub(super) struct Channels<'a> {
    parameters: &'a Parameters,
    sites: &'a Sites,
    /// The tier's cell, and the request's.
    cell_m: f32,
    sample_m: f32,
    /// Whether dry gullies are traced too, for their area.
    traces_gullies: bool,
    /// Empty until a stream comes near.
    pub(super) banks: Option<Banks>,
    /// The area of the largest stream or gully that a sample lies in, or 0.
    pub(super) area_km2: Vec<f32>,
}

pub(super) struct Banks {
    pub(super) ceiling_m: Vec<f32>,
    pub(super) support_m: Vec<f32>,
    /// The distance from the nearest stream's water: negative in it.
    pub(super) distance_m: Vec<f32>,
    /// That stream's level, or NaN.
    pub(super) level_m: Vec<f32>,
}

/// A straight piece of a stream. Pairs are upstream, then downstream.
struct Piece {
    segment: Segment,
    level_m: [f32; 2],
    half_width_m: [f32; 2],
    depth_m: f32,
    bank_slope: f32,
}

impl<'a> Channels<'a> {
    pub(super) fn new(
        parameters: &'a Parameters,
        sites: &'a Sites,
        cell_m: f32,
        sample_m: f32,
        traces_gullies: bool,
    ) -> Self {
        Self {
            parameters,
            sites,
            cell_m,
            sample_m,
            traces_gullies,
            banks: None,
            area_km2: vec![0.0; sites.len()],
        }
    }

    /// The distance from the water over which a stream acts.
    pub(super) fn range_m(&self) -> f32 {
        RANGE_CELLS * self.cell_m
    }

    /// `corner` is the cell that the reaches' places count from. They are sorted from the largest down.
    pub(super) fn add(&mut self, corner: [i64; 2], reaches: &[Reach]) {
        let offsets = self.sites.offsets_from(corner);
        let [low, high] = offsets.bounds();
        let is_within = |reach: &Reach, margin: f32| {
            reach.ends[0].place.cmpge(low - margin).all() && reach.ends[0].place.cmple(high + margin).all()
        };
        let wet = reaches.partition_point(|reach| {
            reach.ends[0].area_km2 >= self.parameters.spring_km2
                && self.half_width_m(&reach.ends[0]) * MAX_SAMPLE_HALF_WIDTHS >= self.sample_m
        });
        for reach in reaches[..wet].iter().filter(|reach| is_within(reach, MARGIN_CELLS as f32)) {
            self.add_reach(reach, &offsets, true);
        }
        if self.traces_gullies {
            for reach in reaches[wet..].iter().filter(|reach| is_within(reach, MAX_REACH_CELLS + 1.0)) {
                self.add_reach(reach, &offsets, false);
            }
        }
    }

    fn half_width_m(&self, node: &Node) -> f32 {
        let Parameters { spring_km2, river_width, .. } = *self.parameters;
        let trickle = lerp(TRICKLE_SHARE, 1.0, smoothstep(1.0, TRICKLE_AREAS, node.area_km2 / spring_km2));
        river_width * half_width_m(node.area_km2) * trickle
    }

    fn add_reach(&mut self, reach: &Reach, offsets: &Offsets, is_wet: bool) {
        let length_m = max(reach.chord().length() * self.cell_m, 1.0e-3);
        let true_m = reach.ends.map(|end| self.half_width_m(&end));
        let drawn_m = true_m.map(|metres| {
            min(max(metres, MIN_HALF_WIDTH_SAMPLES * self.sample_m), MAX_HALF_WIDTH_CELLS * self.cell_m)
        });
        let pieces =
            ((length_m / max(PIECE_SAMPLES * self.sample_m, true_m[0])) as usize + 1).min(MAX_PIECES);
        let mut from = reach.ends[0];
        for piece in 1..=pieces {
            let shares = [piece - 1, piece].map(|end| end as f32 / pieces as f32);
            let to = if piece == pieces { reach.ends[1] } else { reach.at(shares[1]) };
            let piece = Piece {
                segment: Segment::new(from.place, to.place),
                level_m: [from.level_m, to.level_m],
                half_width_m: shares.map(|share| lerp(drawn_m[0], drawn_m[1], share)),
                depth_m: depth_m(true_m[0]),
                bank_slope: max(BANK_SLOPE, BANK_STEEPNESS * reach.fall_m() / length_m),
            };
            self.trace(&piece, [from.area_km2, to.area_km2], offsets);
            if is_wet {
                vectorised!(self.cut(&piece, offsets));
            }
            from = to;
        }
    }

    fn trace(&mut self, piece: &Piece, area_km2: [f32; 2], offsets: &Offsets) {
        let [columns, rows] = piece.samples(offsets, 0.0, self.cell_m);
        for (j, i) in rows.flat_map(|j| columns.clone().map(move |i| (j, i))) {
            let (share, distance) = piece.segment.nearest(offsets.0[0][i], offsets.0[1][j]);
            if distance * self.cell_m < lerp(piece.half_width_m[0], piece.half_width_m[1], share) {
                let area = &mut self.area_km2[j * offsets.0[0].len() + i];
                *area = max(*area, lerp(area_km2[0], area_km2[1], share));
            }
        }
    }

    #[inline(always)]
    fn cut(&mut self, piece: &Piece, offsets: &Offsets) {
        let ([columns, rows], count) = (piece.samples(offsets, RANGE_CELLS, self.cell_m), self.sites.len());
        for j in rows.filter(|_| !columns.is_empty()) {
            let banks = self.banks.get_or_insert_with(|| Banks {
                ceiling_m: vec![f32::MAX; count],
                support_m: vec![f32::MIN; count],
                distance_m: vec![f32::MAX; count],
                level_m: vec![f32::NAN; count],
            });
            let start = j * offsets.0[0].len() + columns.start;
            let Banks { ceiling_m, support_m, distance_m, level_m } = banks;
            let rows = [ceiling_m, support_m, distance_m, level_m]
                .map(|layer| &mut layer[start..start + columns.len()]);
            piece.cut_row(rows, &offsets.0[0][columns.clone()], offsets.0[1][j], self.cell_m);
        }
    }
}

impl Piece {
    /// The columns and rows within `margin` cells of the water.
    fn samples(&self, offsets: &Offsets, margin: f32, cell_m: f32) -> [Range<usize>; 2] {
        let [low, high]: [Vec2; 2] =
            self.segment.bounds(margin + max(self.half_width_m[0], self.half_width_m[1]) / cell_m);
        [0, 1].map(|axis| offsets.between(axis, low[axis], high[axis]))
    }

    #[inline(always)]
    fn cut_row(
        &self,
        [ceilings, supports, distances, levels]: [&mut [f32]; 4],
        xs: &[f32],
        z: f32,
        cell_m: f32,
    ) {
        let per_range = 1.0 / (RANGE_CELLS * cell_m);
        let samples = ceilings.iter_mut().zip(supports).zip(distances.iter_mut().zip(levels));
        for (((ceiling, support), (nearest, level)), &x) in samples.zip(xs) {
            let (share, distance) = self.segment.nearest(x, z);
            let half_width_m = lerp(self.half_width_m[0], self.half_width_m[1], share);
            let (level_m, outside_m) =
                (lerp(self.level_m[0], self.level_m[1], share), distance * cell_m - half_width_m);
            let (rim, across) = (max(outside_m, 0.0) * per_range, distance * cell_m / half_width_m);
            let is_in_range = rim < 0.999;
            let rise_m = self.bank_slope * max(outside_m, 0.0) / (1.0 - rim * rim);
            let ceiling_m = level_m + rise_m - self.depth_m * max(1.0 - across * across * across, 0.0);
            *ceiling = if is_in_range { min(*ceiling, ceiling_m) } else { *ceiling };
            *support = if is_in_range {
                max(*support, level_m + FREEBOARD_SHARE * self.depth_m - rise_m)
            } else {
                *support
            };
            let is_nearest = is_in_range & (outside_m < *nearest);
            *nearest = if is_nearest { outside_m } else { *nearest };
            *level = if is_nearest { level_m } else { *level };
        }
    }
}
