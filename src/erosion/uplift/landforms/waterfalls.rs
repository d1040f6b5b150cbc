//! Waterfalls. A hard bed crosses a valley at the level of one node of its stream.
//!
//! Around that node, heights near the bed's are mapped so that most of their fall comes at once. The bed then
//! runs along the valley's sides as a cliff, and the stream drops over it. Heights that are more than the bed's
//! *range* above or below are left alone. With `u` the height over the bed:
//!
//! ```text
//! height += drop / 2 * (clamp(u / riser, -1, 1) - u / range)        where |u| < range
//! ```

use glam::Vec2;

use crate::{
    erosion::{
        overlays::Overlay,
        relief::Relief,
        uplift::{
            layout::DATUM_M,
            parameters::Parameters,
            provinces::{Locale, Province},
            raster::nearest_cell,
            reach::{Node, Reach, depth_m, half_width_m},
            sites::Offsets,
        },
    },
    noise::{
        derive_seed,
        math::{lerp, max, min, saturate, smoothstep, smoothstep_over, soft_limit},
        unit_interval,
    },
};

/// The chance at each node at `landforms.waterfalls` = 1, and how many times greater it is on the wall of a
/// glacier's trough.
const MAX_CHANCE: f32 = 0.09;
const HANGING_GAIN: f32 = 6.0;
/// Steep rivers are rare, so this much water adds as much chance again.
const RIVER_KM2: f32 = 40.0;
/// A fall needs this much water, and a stream between these grades.
const MIN_WATER_KM2: f32 = 3.0;
const GRADES: [f32; 2] = [0.012, 0.45];
/// Its drop is that of this much of the stream, eased under the limit.
const GATHERED_M: [f32; 2] = [400.0, 1100.0];
const MAX_DROP_M: f32 = 110.0;
/// The bed's range, in drops. So the stream on either side keeps a third of its grade.
const RANGE_DROPS: f32 = 0.75;
/// The bed fades out between these multiples of the stream's length within its range.
const FADE: [f32; 2] = [1.0, 2.0];
/// No bed reaches farther than this from its node.
pub(crate) const MAX_RADIUS_M: f32 = 1500.0;
/// The length of the fall along its stream, in drops: from a sheer one to rapids.
const RUNS: [f32; 2] = [0.18, 2.2];
/// The riser thickens by this much for each metre from the node, and is at least this many samples' spacing.
const RISER_GROWTH: f32 = 0.06;
const MIN_RISER_SAMPLES: f32 = 0.3;
/// Beyond this distance, each unit of noise moves the bed this far, and takes this share from its cliff.
const PLAIN_M: f32 = 80.0;
const WAVE_M: f32 = 16.0;
const BREAKS: f32 = 3.5;
/// Fallen rock covers the ground below it, between these distances in drops.
const SCREE_DROPS: [f32; 2] = [1.7, 0.9];
/// The share of a bank's height that is discounted.
const BANK_SHARE: f32 = 0.8;

/// In model space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Waterfall {
    /// In cells, from the corner of whatever holds it.
    pub(crate) place: Vec2,
    /// The unit vector downstream.
    pub(crate) heading: Vec2,
    /// Half way down.
    pub(crate) level_m: f32,
    pub(crate) drop_m: f32,
    pub(crate) water_km2: f32,
    /// The length of stream within the bed's range, to either side.
    reach_m: f32,
    /// Half the height of stream that the fall is made of.
    riser_m: f32,
}

/// The falls at the upper ends of some reaches, whose places count from the corner of a raster of `size`.
pub(crate) fn choose(
    parameters: &Parameters,
    reaches: &[Reach],
    locale: &Locale,
    size: [usize; 2],
    cell_m: f32,
) -> Vec<Waterfall> {
    let amount = parameters.landforms.waterfalls as f32;
    let at_head = |reach: &Reach| {
        let (node, grade) = (reach.ends[0], reach.grade(cell_m));
        let [chance, gathered, run] =
            [20, 21, 22].map(|purpose| unit_interval(derive_seed(reach.id.into(), purpose)) as f32);
        let share = |province: Province| locale.shares.at(province, nearest_cell(node.place, size));
        let is_over_trough = (-1.5 * cell_m..0.0)
            .contains(&reach.mouth.moved_upstream(reach.chord().length() * cell_m).distance_m);
        let hanging = if is_over_trough { HANGING_GAIN * share(Province::Glaciated) } else { 0.0 };
        let drop_m = soft_limit(grade * lerp(GATHERED_M[0], GATHERED_M[1], gathered), MAX_DROP_M);
        // The strata of a plateau make falls of their own.
        let is_fit = chance < MAX_CHANCE * amount * amount * (1.0 + hanging + node.water_km2 / RIVER_KM2)
            && node.water_km2 >= max(MIN_WATER_KM2, 2.0 * parameters.spring_km2)
            && (GRADES[0]..GRADES[1]).contains(&grade)
            && node.level_m > DATUM_M + drop_m
            && share(Province::Plateau) == 0.0;
        is_fit.then(|| Waterfall {
            place: node.place,
            heading: node.heading,
            level_m: node.level_m,
            drop_m,
            water_km2: node.water_km2,
            reach_m: RANGE_DROPS * drop_m / grade,
            riser_m: 0.5 * grade * drop_m * lerp(RUNS[0], RUNS[1], run * run * run),
        })
    };
    let mut falls: Vec<Waterfall> = reaches.iter().filter(|_| amount > 0.0).filter_map(at_head).collect();
    // A lake would be tilted by a bed that crosses it.
    let lakes: Vec<Node> = reaches.iter().filter(|reach| reach.is_lake).map(|reach| reach.ends[0]).collect();
    falls.retain(|fall| {
        let is_clear = |lake: &Node| {
            (lake.level_m - fall.level_m).abs() > fall.drop_m + WAVE_M
                || lake.place.distance(fall.place) * cell_m > MAX_RADIUS_M + lake.floor_m + 2.0 * cell_m
        };
        lakes.iter().all(is_clear)
    });
    falls
}

impl Waterfall {
    /// Whether the water falls clear, rather than as rapids.
    pub(crate) fn is_sheer(&self) -> bool {
        2.0 * self.riser_m * self.reach_m < 0.6 * RANGE_DROPS * self.drop_m * self.drop_m
    }

    /// `offsets` count from the same corner as its place, in cells of `cell_m`. `patches` is a noise from 0 to 1.
    pub(crate) fn cut(
        &self,
        relief: &mut Relief,
        offsets: &Offsets,
        cell_m: f32,
        patches: &[f32],
        sample_m: f32,
    ) {
        let (range_m, radius_m) = (RANGE_DROPS * self.drop_m, min(FADE[1] * self.reach_m, MAX_RADIUS_M));
        let [columns, rows] = [0, 1].map(|axis| {
            offsets.between(axis, self.place[axis] - radius_m / cell_m, self.place[axis] + radius_m / cell_m)
        });
        let bank_m = depth_m(half_width_m(self.water_km2));
        for j in rows {
            for column in columns.clone() {
                let distance_m =
                    self.place.distance(Vec2::new(offsets.0[0][column], offsets.0[1][j])) * cell_m;
                let i = j * offsets.0[0].len() + column;
                let weight = smoothstep(radius_m, FADE[0] / FADE[1] * radius_m, distance_m);
                let riser_m =
                    min(max(self.riser_m + RISER_GROWTH * distance_m, MIN_RISER_SAMPLES * sample_m), range_m);
                // Noise would turn the water uphill, so it fades out beside streams.
                let noise = (patches[i] - 0.5) * (1.0 - relief.wetness[i]) * min(distance_m / PLAIN_M, 1.0);
                let (bed_m, drop_m) = (
                    self.level_m + WAVE_M * noise,
                    self.drop_m * weight * saturate(1.0 - BREAKS * max(noise, 0.0)),
                );
                let scree = smoothstep_over(SCREE_DROPS, distance_m / self.drop_m * (0.5 + patches[i]));
                if scree > 0.0 && relief.height[i] < self.level_m {
                    let share = &mut relief.overlays.filled(Overlay::Scree, patches.len())[i];
                    *share = max(*share, scree);
                }
                // A finer grid has a narrower riser, and banks with it.
                if let Some(unresolved) = relief.overlays[Overlay::Unresolved].get_mut(i)
                    && riser_m <= MIN_RISER_SAMPLES * sample_m
                    && (relief.height[i] - bed_m).abs() < riser_m + bank_m
                {
                    *unresolved = max(*unresolved, 0.5 * drop_m);
                }
                // Banks count as being at their water's level, or the fall would lie deep in a slot.
                let water_m = relief.water_level[i];
                relief.remap(i, |height_m| {
                    let over_m = height_m - bed_m - BANK_SHARE * max(min(height_m - water_m, bank_m), 0.0);
                    height_m
                        + 0.5
                            * drop_m
                            * ((over_m / riser_m).clamp(-1.0, 1.0) - (over_m / range_m).clamp(-1.0, 1.0))
                });
            }
        }
    }
}
