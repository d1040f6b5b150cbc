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
    parameters::Parameters,
    reach::{MAX_REACH_CELLS, Node, Reach, depth_m, half_width_m},
    segment::Segment,
    sites::{Offsets, Sites},
};
use crate::noise::{
    math::{lerp, max, min, smoothstep, smoothstep_over},
    vectorised,
};

/// A stream acts on the ground this many of the tier's cells beyond its water.
const RANGE_CELLS: f32 = 1.8;
/// No stream is wider to either side than this many of the tier's cells.
pub(super) const MAX_HALF_WIDTH_CELLS: f32 = 10.0;
/// No part of a reach's curve is farther than this many cells from its start.
pub(super) const CURVE_CELLS: f32 = 1.5 * MAX_REACH_CELLS;
/// The most that a river can drain, in plates.
const MAX_AREA_PLATES: f64 = 2.0;

/// A stream is widened to this many samples, so that it is unbroken on the grid.
const MIN_HALF_WIDTH_SAMPLES: f32 = 0.72;
/// It is left out where a sample is wider than this many of its half widths.
pub(super) const MAX_SAMPLE_HALF_WIDTHS: f32 = 6.0;
/// A stream starts at this share of its width, and has it all at this many times the area of its spring.
const TRICKLE_SHARE: f32 = 0.3;
const TRICKLE_AREAS: f32 = 3.0;
/// Banks go from cut banks to bars between these values of noise, and these slopes. A bar fills this share
/// of the depth at the water's edge.
const BAR_NOISE: [f32; 2] = [0.4, 0.68];
const BANK_SLOPES: [f32; 2] = [1.0, 0.14];
const BAR_SHARE: f32 = 0.5;
/// Banks are at least this many times as steep as their stream.
const BANK_STEEPNESS: f32 = 1.6;
/// The ground is kept this share of the stream's depth above its water.
const FREEBOARD_SHARE: f32 = 0.7;
/// A dry gully's notch is `NOTCH_M * area_km2 ^ 0.25` wide to either side, and this steep.
const NOTCH_M: f32 = 9.0;
const NOTCH_SLOPE: f32 = 0.4;
/// A curve is drawn in straight pieces of about this many samples, and in at most this many.
const PIECE_SAMPLES: f32 = 4.0;
const MAX_PIECES: usize = 6;

/// Before its girth, and before it is widened to suit a grid.
pub(super) fn stream_half_width_m(parameters: &Parameters, node: &Node) -> f32 {
    let Parameters { spring_km2, river_width, .. } = *parameters;
    let trickle = lerp(TRICKLE_SHARE, 1.0, smoothstep(1.0, TRICKLE_AREAS, node.water_km2 / spring_km2));
    river_width * half_width_m(node.water_km2) * trickle
}

/// The straight pieces that a reach of this length and half width is drawn in.
pub(super) fn piece_count(length_m: f32, half_width_m: f32, sample_m: f32) -> usize {
    ((length_m / max(PIECE_SAMPLES * sample_m, half_width_m)) as usize + 1).min(MAX_PIECES)
}

/// What the streams ask of each sample. Lengths are in model space.
pub(super) struct Channels<'a> {
    parameters: &'a Parameters,
    sites: &'a Sites,
    /// A noise from 0 to 1, which varies the banks.
    patches: &'a [f32],
    /// The tier's cell, and the request's.
    cell_m: f32,
    sample_m: f32,
    /// The greatest half width that is drawn.
    widest_m: f32,
    /// Whether dry gullies are drawn too.
    traces_gullies: bool,
    /// Empty until a stream comes near.
    pub(super) banks: Option<Banks>,
    /// The area of the largest stream or gully that a sample lies in, or 0.
    pub(super) area_km2: Vec<f32>,
    /// Whether that one has water in it.
    pub(super) is_stream: Vec<bool>,
    /// The depth of the notch that a dry gully cuts.
    pub(super) gullies_m: Vec<f32>,
    /// The depth that a finer grid adds to that, near each sample. Empty unless it is asked for.
    pub(super) unresolved_m: Vec<f32>,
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
    /// Of its banks.
    least_slope: f32,
}

impl<'a> Channels<'a> {
    pub(super) fn new(
        parameters: &'a Parameters,
        sites: &'a Sites,
        patches: &'a [f32],
        cell_m: f32,
        sample_m: f32,
        traces_gullies: bool,
    ) -> Self {
        let plate_km = parameters.layout.plate_m / 1000.0;
        let river_m = parameters.river_width * half_width_m((MAX_AREA_PLATES * plate_km * plate_km) as f32);
        Self {
            widest_m: max(min(river_m, MAX_HALF_WIDTH_CELLS * cell_m), MIN_HALF_WIDTH_SAMPLES * sample_m),
            parameters,
            sites,
            patches,
            gullies_m: vec![0.0; sites.len()],
            unresolved_m: Vec::new(),
            cell_m,
            sample_m,
            traces_gullies,
            is_stream: vec![false; sites.len()],
            banks: None,
            area_km2: vec![0.0; sites.len()],
        }
    }

    /// A reach acts only within this many cells of its start.
    pub(super) fn margin_cells(&self) -> usize {
        (CURVE_CELLS + RANGE_CELLS + self.widest_m / self.cell_m) as usize + 1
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
            reach.ends[0].water_km2 >= self.parameters.spring_km2
                && stream_half_width_m(self.parameters, &reach.ends[0]) * MAX_SAMPLE_HALF_WIDTHS
                    >= self.sample_m
        });
        let margin = self.margin_cells() as f32;
        for reach in reaches[..wet].iter().filter(|reach| is_within(reach, margin)) {
            self.add_reach(reach, &offsets, true);
        }
        if self.traces_gullies {
            for reach in reaches[wet..].iter().filter(|reach| is_within(reach, CURVE_CELLS + 2.0)) {
                self.add_reach(reach, &offsets, false);
            }
        }
    }

    fn add_reach(&mut self, reach: &Reach, offsets: &Offsets, is_wet: bool) {
        let length_m = max(reach.chord().length() * self.cell_m, 1.0e-3);
        let true_m = reach.ends.map(|end| stream_half_width_m(self.parameters, &end) * end.girth);
        let drawn_m =
            true_m.map(|metres| min(max(metres, MIN_HALF_WIDTH_SAMPLES * self.sample_m), self.widest_m));
        let pieces = piece_count(length_m, true_m[0], self.sample_m);
        let mut from = reach.ends[0];
        for piece in 1..=pieces {
            let shares = [piece - 1, piece].map(|end| end as f32 / pieces as f32);
            let to = if piece == pieces { reach.ends[1] } else { reach.at(shares[1]) };
            let piece = Piece {
                segment: Segment::new(from.place, to.place),
                level_m: [from.level_m, to.level_m],
                half_width_m: shares.map(|share| lerp(drawn_m[0], drawn_m[1], share)),
                depth_m: depth_m(true_m[0]),
                least_slope: BANK_STEEPNESS * reach.fall_m() / length_m,
            };
            self.trace(
                &piece,
                [from.area_km2, to.area_km2],
                from.water_km2 >= self.parameters.spring_km2,
                offsets,
            );
            if is_wet {
                vectorised!(self.cut(&piece, offsets));
            }
            from = to;
        }
    }

    /// Records the area of a piece, and its notch.
    fn trace(&mut self, piece: &Piece, area_km2: [f32; 2], is_stream: bool, offsets: &Offsets) {
        let shown = smoothstep(0.7, 2.0, NOTCH_M * area_km2[0].sqrt().sqrt() / self.sample_m);
        let notch_m = if self.traces_gullies {
            min(NOTCH_M * area_km2[0].sqrt().sqrt(), 0.5 * self.cell_m)
        } else {
            0.0
        };
        let [columns, rows] = piece.samples(offsets, notch_m / self.cell_m, self.cell_m);
        for j in rows.filter(|_| !columns.is_empty()) {
            let (start, z) = (j * offsets.0[0].len() + columns.start, offsets.0[1][j]);
            let samples = self.area_km2[start..]
                .iter_mut()
                .zip(&mut self.gullies_m[start..])
                .zip(&mut self.is_stream[start..]);
            for (i, (((area, gully), has_water), &x)) in
                samples.zip(&offsets.0[0][columns.clone()]).enumerate()
            {
                let (share, distance) = piece.segment.nearest(x, z);
                let is_inside =
                    distance * self.cell_m < lerp(piece.half_width_m[0], piece.half_width_m[1], share);
                *area = max(*area, if is_inside { lerp(area_km2[0], area_km2[1], share) } else { 0.0 });
                *has_water |= is_inside & is_stream;
                *gully = max(*gully, shown * NOTCH_SLOPE * (notch_m - distance * self.cell_m));
                if let Some(unresolved) = self.unresolved_m.get_mut(start + i) {
                    let nearest_m = max(distance * self.cell_m - 0.5 * self.sample_m, 0.0);
                    // The bottom of a notch lies between the samples.
                    let missed_m = if nearest_m < 0.25 * self.sample_m { 0.5 * self.sample_m } else { 0.0 };
                    *unresolved = max(*unresolved, NOTCH_SLOPE * lerp(notch_m - nearest_m, missed_m, shown));
                }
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
            piece.cut_row(
                rows,
                &self.patches[start..],
                &offsets.0[0][columns.clone()],
                offsets.0[1][j],
                self.cell_m,
            );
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
        patches: &[f32],
        xs: &[f32],
        z: f32,
        cell_m: f32,
    ) {
        let per_range = 1.0 / (RANGE_CELLS * cell_m);
        let samples = ceilings.iter_mut().zip(supports).zip(distances.iter_mut().zip(levels));
        for (((ceiling, support), (nearest, level)), (&x, &patch)) in samples.zip(xs.iter().zip(patches)) {
            let bar = smoothstep_over(BAR_NOISE, patch);
            let bank_slope = max(lerp(BANK_SLOPES[0], BANK_SLOPES[1], bar), self.least_slope);
            let (share, distance) = self.segment.nearest(x, z);
            let half_width_m = lerp(self.half_width_m[0], self.half_width_m[1], share);
            let (level_m, outside_m) =
                (lerp(self.level_m[0], self.level_m[1], share), distance * cell_m - half_width_m);
            let (rim, across) = (max(outside_m, 0.0) * per_range, distance * cell_m / half_width_m);
            let is_in_range = rim < 0.999;
            let rise_m = bank_slope * max(outside_m, 0.0) / (1.0 - rim * rim);
            let ceiling_m =
                level_m + rise_m - self.depth_m * (1.0 - (1.0 + BAR_SHARE * bar) * min(across * across, 1.0));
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
