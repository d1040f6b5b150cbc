//! Valley floors: flood plains, alluvial fans and the beds of lakes.
//!
//! A floor is the union of capsules around its reaches, with ragged edges. Its height is Shepard's weighted
//! mean of their levels. A tributary that enters above it lays a fan, which is a cone about as steep as
//! the tributary. Each tier draws what is a few cells wide, and inherits what is wider.

use fearless_simd::{f32x8, prelude::*};

use super::{
    field::{FAR_CELLS, Field, Layer},
    raster::nearest_cell,
    reach::{Reach, depth_m, fan_grade, half_width_m},
    segment::{Run, Segment},
};
use crate::noise::{
    math::{lerp, max, min, smoothstep},
    vectorised,
};

/// A floor is drawn up to this half width, in cells.
const MAX_RADIUS_CELLS: f32 = 2.0;
/// The distance to its edge is drawn this far beyond that, in cells.
const MARGIN_CELLS: f32 = 2.0;
/// A floor is left to finer tiers below this half width, in cells.
const MIN_RADIUS_CELLS: f32 = 0.3;
/// Above that it grows this many times as fast as its true width, until it has that.
const RADIUS_GROWTH: f32 = 3.0;
/// How far the tier's noise moves an old edge, in cells, and a new one, as a share of its half width.
const EDGE_NOISE_CELLS: f32 = 1.9;
const RADIUS_NOISE_SHARE: f32 = 1.4;
const MAX_RADIUS_NOISE: f32 = 0.4;
/// A reach's weight is `1 / (SOFTENING + cells²)`.
const SOFTENING: f32 = 0.15;
/// The weight of an inherited floor's height, which fades to the least this many cells outside it.
const INHERITED_WEIGHT: f32 = 0.25;
const LEAST_WEIGHT: f32 = 1.0e-6;
const INHERITED_CELLS: f32 = 1.5;
/// A reach of this grade has half the weight of a level one.
const STEEP_GRADE: f32 = 0.12;
/// The same for one that has a trough of its own, whose floor must climb with it.
const STEEP_TROUGH_GRADE: f32 = 1.0;
/// A floor rises away from its stream at this slope.
const CROSS_SLOPE: f32 = 0.002;
/// Each tier adds a footslope along a floor's edge. Noise sets its width between these, in cells, and it
/// has this share of the hillside's slope.
const FOOTSLOPE_CELLS: [f32; 2] = [-1.0, 4.5];
const FOOTSLOPE_SHARE: f32 = 0.045;
/// In a glacier's trough they have this width and this share, and together they round it into a U.
const TROUGH_FOOTSLOPE_CELLS: f32 = 2.6;
const TROUGH_FOOTSLOPE_SHARE: f32 = 0.13;
/// A fan's slope is this many times its stream's grade, which counts as at least this.
const FAN_STEEPNESS: f32 = 0.8;
const MIN_FAN_SLOPE: f32 = 0.01;
/// A tier lays fans between these radii, in cells. Their toes have this share of their mean slope.
const FAN_CELLS: [f32; 2] = [0.7, 6.0];
const FAN_TOE_SHARE: f32 = 0.6;
/// The bluff at a floor's edge is at most this many times as steep as a hillside, plus this slope.
const BLUFF_STEEPNESS: f32 = 1.3;
const BLUFF_SLOPE: f32 = 0.1;
/// A bluff ends this many cells outside a floor. Rock runs as far under it, at this share of its slope.
const BLUFF_CELLS: f32 = 2.0;
const BURIED_SLOPE_SHARE: f32 = 0.7;
/// Floor that stands this far over a lake is dry, although it lies within the shore.
const DRY_FLOOR_M: f32 = 7.0;
/// A lake keeps up to this many cells away from a stream that is not at its level. A stream above it has a
/// delta, which falls to the water at this slope.
const LAKE_CLEARANCE_CELLS: f32 = 0.9;
const DELTA_SLOPE: f32 = 0.015;

/// Draws one tier's floors. The reaches' places count from the field's corner.
pub(super) struct Floors<'a> {
    /// The tier's own, from 0 to 1.
    pub(super) noise: &'a [f32],
    pub(super) hillside: &'a [f32],
    /// The share of that province. Empty stands for zeros.
    pub(super) glaciated: &'a [f32],
    pub(super) size: [usize; 2],
    pub(super) cell_m: f32,
    pub(super) river_width: f32,
}

impl Floors<'_> {
    pub(super) fn draw(&self, field: &mut Field, reaches: &[Reach]) {
        if reaches.iter().any(|reach| reach.is_lake) {
            field.make_room_for_lakes();
        }
        vectorised!(self.roughen_edges(field));
        let has_floor =
            |reach: &Reach| reach.ends.iter().any(|end| end.floor_m > MIN_RADIUS_CELLS * self.cell_m);
        let near: Vec<&Reach> = reaches
            .iter()
            .filter(|reach| has_floor(reach) || field[Layer::Edge][self.cell_of(reach)] < 0.0)
            .collect();
        self.lay_fans(field, &near);
        vectorised!(simd => self.lay_plains(simd, field, &near));
        if field.has_lakes() {
            for reach in near.iter().filter(|reach| reach.is_lake) {
                vectorised!(simd => self.flood(simd, field, reach));
            }
            self.hold_back_lakes(field, reaches);
        }
    }

    fn cell_of(&self, reach: &Reach) -> usize {
        nearest_cell(reach.ends[0].place, self.size)
    }

    /// The height of a floor over its stream.
    fn bank_m(&self, reach: &Reach) -> f32 {
        depth_m(self.river_width * half_width_m(reach.ends[0].area_km2))
    }

    /// A floor's half width at each end of a reach, and how far from it the distance to its edge is drawn,
    /// in cells. A floor that is too narrow for this tier has a negative half width, so it grows in smoothly.
    fn radii(&self, reach: &Reach) -> ([f32; 2], f32) {
        let radii = reach.ends.map(|end| {
            let cells = end.floor_m / self.cell_m;
            min(min(cells, RADIUS_GROWTH * (cells - MIN_RADIUS_CELLS) - 0.5), MAX_RADIUS_CELLS)
        });
        (radii, max(max(radii[0], radii[1]), 0.0) * (1.0 + MAX_RADIUS_NOISE) + MARGIN_CELLS)
    }

    /// The distance of some cells outside a floor's edge.
    #[inline(always)]
    fn outside_m<S: Simd>(&self, run: &Run<S>, radii: [f32; 2]) -> f32x8<S> {
        let (radius, noise) = (run.along(radii[0], radii[1]), run.read::<f32x8<S>>(self.noise));
        let widening = ((0.5 - noise) * RADIUS_NOISE_SHARE).min(MAX_RADIUS_NOISE);
        (run.distance - radius - radius.max(0.0) * widening) * self.cell_m
    }

    /// Moves the inherited edges and shores by this tier's noise, and lays footslopes along the edges.
    #[inline(always)]
    fn roughen_edges(&self, field: &mut Field) {
        let ([_, floor, edge, .., shore, _], far_m) = (&mut field.layers, FAR_CELLS * self.cell_m);
        // The tier before counted its shore from twice as far.
        for (distances, before_m) in [(&mut *edge, 0.0), (shore, 2.0 * far_m)] {
            for (distance, noise) in distances.iter_mut().zip(self.noise) {
                *distance = min(*distance + before_m + EDGE_NOISE_CELLS * (noise - 0.5) * self.cell_m, far_m);
            }
        }
        for ((floor, &edge), (&noise, hillside)) in
            floor.iter_mut().zip(&*edge).zip(self.noise.iter().zip(self.hillside))
        {
            let width_m = lerp(FOOTSLOPE_CELLS[0], FOOTSLOPE_CELLS[1], noise) * self.cell_m;
            *floor += FOOTSLOPE_SHARE * hillside * max(min(edge, 0.0) + max(width_m, 0.0), 0.0);
        }
        let width_m = TROUGH_FOOTSLOPE_CELLS * self.cell_m;
        for ((floor, &edge), (share, hillside)) in
            floor.iter_mut().zip(&*edge).zip(self.glaciated.iter().zip(self.hillside))
        {
            let across = max(min(edge, 0.0) / width_m + 1.0, 0.0);
            *floor += TROUGH_FOOTSLOPE_SHARE * share * min(*hillside, 1.0) * width_m * 0.5 * across * across;
        }
    }

    fn lay_fans(&self, field: &mut Field, reaches: &[&Reach]) {
        let ([_, floor, edge, ..], cell_m) = (&mut field.layers, self.cell_m);
        let before = floor.clone();
        let is_on_floor = |reach: &Reach| {
            edge[self.cell_of(reach)] < 0.5 * cell_m
                && reach.mouth.distance_m > -cell_m
                && self.glaciated.get(self.cell_of(reach)).is_none_or(|&share| share < 0.5)
        };
        for reach in reaches.iter().filter(|reach| reach.fall_m() > 0.0 && is_on_floor(reach)) {
            let grade = max(min(reach.mouth.grade, fan_grade(reach.ends[0].area_km2)), MIN_FAN_SLOPE);
            let fall_m = FAN_STEEPNESS * cell_m * grade;
            for apex in reach.ends {
                let height_m =
                    apex.level_m + self.bank_m(reach) - before[nearest_cell(apex.place, self.size)];
                let radius = min(height_m / fall_m, FAN_CELLS[1]);
                if radius > FAN_CELLS[0] {
                    Segment::new(apex.place, apex.place).stamp(self.size, radius, |i, _, distance| {
                        let share = 1.0 - distance / radius;
                        floor[i] = max(
                            floor[i],
                            before[i] + radius * fall_m * share * lerp(FAN_TOE_SHARE, 1.0, share),
                        );
                    });
                }
            }
        }
    }

    #[inline(always)]
    fn lay_plains<S: Simd>(&self, simd: S, field: &mut Field, reaches: &[&Reach]) {
        let ([_, floor, edge, ..], cell_m) = (&mut field.layers, self.cell_m);
        let mut weights = vec![LEAST_WEIGHT; floor.len()];
        for (weight, &edge) in weights.iter_mut().zip(&*edge) {
            *weight += INHERITED_WEIGHT * smoothstep(INHERITED_CELLS * cell_m, 0.0, edge);
        }
        let mut lifts = vec![0.0; floor.len()];
        for reach in reaches {
            let ([from, to], (radii, range), bank_m) = (reach.ends, self.radii(reach), self.bank_m(reach));
            // A steep gully has little say, or it would heap up the floor around its mouth.
            let trough =
                self.glaciated.get(self.cell_of(reach)).filter(|_| from.floor_m > cell_m).unwrap_or(&0.0);
            let steepness = reach.grade(cell_m) / lerp(STEEP_GRADE, STEEP_TROUGH_GRADE, *trough);
            let say = 1.0 / (1.0 + (steepness * steepness) * (steepness * steepness));
            Segment::new(from.place, to.place).stamp_runs(
                simd,
                self.size,
                range,
                #[inline(always)]
                |run| {
                    run.lower(edge, range, self.outside_m(&run, radii));
                    let fade = (1.0 - run.distance * (1.0 / range)).max(0.0);
                    let weight =
                        (fade * fade) * (fade * fade) * say / (run.distance * run.distance + SOFTENING);
                    let level_m =
                        run.along(from.level_m, to.level_m) + bank_m + run.distance * (CROSS_SLOPE * cell_m);
                    run.add(&mut weights, weight);
                    run.add(&mut lifts, weight * (level_m - run.read::<f32x8<S>>(floor)));
                },
            );
        }
        for ((floor, lift), weight) in floor.iter_mut().zip(lifts).zip(weights) {
            *floor += lift / weight;
        }
    }

    /// Puts a lake over the floor of one of its reaches.
    #[inline(always)]
    fn flood<S: Simd>(&self, simd: S, field: &mut Field, reach: &Reach) {
        let ([.., shore, lake_level], [from, to], (radii, range)) =
            (&mut field.layers, reach.ends, self.radii(reach));
        Segment::new(from.place, to.place).stamp_runs(
            simd,
            self.size,
            range,
            #[inline(always)]
            |run| {
                let (outside_m, level_m) = (self.outside_m(&run, radii), run.read::<f32x8<S>>(lake_level));
                let is_nearest = outside_m.simd_lt(run.read::<f32x8<S>>(shore)) | level_m.simd_eq(0.0);
                let is_taken = is_nearest & run.distance.simd_lt(range);
                run.write(lake_level, is_taken.select(f32x8::splat(simd, from.level_m), level_m));
                run.lower(shore, range, outside_m);
            },
        );
    }

    /// Keeps lakes off streams that are not at their level, and off floor that stands well above them.
    fn hold_back_lakes(&self, field: &mut Field, reaches: &[Reach]) {
        let ([_, floor, .., shore, lake_level], cell_m) = (&mut field.layers, self.cell_m);
        for reach in reaches.iter().filter(|reach| !reach.is_lake) {
            let ([from, to], cell) = (reach.ends, self.cell_of(reach));
            if shore[cell] < MARGIN_CELLS * cell_m && lake_level[cell] > 0.0 {
                Segment::new(from.place, to.place).stamp(self.size, FAR_CELLS, |i, share, distance| {
                    let (above_m, rim) =
                        (lerp(from.level_m, to.level_m, share) - lake_level[cell], distance / FAR_CELLS);
                    if above_m != 0.0 {
                        let clearance = min(above_m.abs() / DELTA_SLOPE / cell_m, LAKE_CLEARANCE_CELLS);
                        shore[i] = max(shore[i], (clearance - distance / (1.0 - rim * rim)) * cell_m);
                    }
                });
            }
        }
        let far_m = FAR_CELLS * cell_m;
        for ((shore, floor), level) in shore.iter_mut().zip(&*floor).zip(&*lake_level) {
            let inland_m = min((floor - level - DRY_FLOOR_M) / DELTA_SLOPE, min(*shore + cell_m, far_m));
            *shore = max(*shore, inland_m) - far_m;
        }
    }
}

/// Makes the rock meet each floor at its edge, as a bluff at the steepest, and run on beneath it.
#[inline(always)]
pub(super) fn meet_rock(field: &mut Field, hillside: &[f32], cell_m: f32) {
    let [rock, floor, edge, ..] = &mut field.layers;
    let range_m = BLUFF_CELLS * cell_m;
    for ((rock, &hillside), (floor, &edge)) in rock.iter_mut().zip(hillside).zip(floor.iter_mut().zip(&*edge))
    {
        let rim = min(max(edge, 0.0) / range_m, 0.999);
        let bluff = *floor + (BLUFF_STEEPNESS * hillside + BLUFF_SLOPE) * edge / (1.0 - rim * rim);
        let buried = *floor + BURIED_SLOPE_SHARE * hillside * max(edge, -range_m);
        *rock = if edge < 0.0 { buried } else { min(*rock, bluff) };
        *floor = if edge < range_m { *floor } else { min(*floor, *rock) };
    }
}
