//! How fast water runs, from the slope of its surface.

use glam::Vec2;

use super::stages::Terrain;
use crate::{erosion::Relief, noise::Grid};

pub(crate) const MAX_FLOW_M_PER_S: f32 = 4.0;
/// Manning's coefficient of a stony bed, in s/∛m.
const BED_ROUGHNESS: f32 = 0.04;
/// Water is taken to be within these depths, so that it runs right up to its banks.
const FLOW_DEPTHS_M: [f32; 2] = [0.3, 3.0];

/// How far the water's surface drops in a cell to the east and to the south. Dry neighbours, which are NaN, are left out.
pub(crate) fn water_fall(levels: &[f32], index: usize, width: usize) -> Vec2 {
    Vec2::from([1, width].map(|step| {
        let falls = [levels[index - step] - levels[index], levels[index] - levels[index + step]];
        match falls.map(f32::is_nan) {
            [false, false] => (falls[0] + falls[1]) / 2.0,
            [true, true] => 0.0,
            [is_first_dry, _] => falls[usize::from(is_first_dry)],
        }
    }))
}

/// By Manning's formula, v = depth^⅔ √slope / n.
pub(crate) fn velocity(slope: Vec2, depth_m: f32) -> Vec2 {
    let depth_m = depth_m.clamp(FLOW_DEPTHS_M[0], FLOW_DEPTHS_M[1]);
    let speed = (depth_m * depth_m).cbrt() * slope.length().sqrt() / BED_ROUGHNESS;
    slope.normalize_or_zero() * speed.min(MAX_FLOW_M_PER_S)
}

impl Terrain {
    /// The water's velocity to the east and the south, in m/s, at a sample that has four neighbours in `relief`.
    /// It is zero on dry ground, in the sea, and between hard terraces.
    pub(crate) fn current(&self, relief: &Relief, grid: &Grid, index: usize) -> Vec2 {
        let is_fresh =
            relief.water_level[index] > relief.height[index].max(self.world().sea_level_m() as f32);
        if is_fresh && self.terrace_levels().is_none() {
            let slope = water_fall(&relief.water_level, index, grid.width()) / grid.cell() as f32;
            velocity(slope, relief.water_depth(index))
        } else {
            Vec2::ZERO
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn water_runs_down_its_surface_faster_where_it_is_steep_and_not_at_all_in_a_lake() {
        let flow = |[north, west, east, south]: [f32; 4]| {
            velocity(water_fall(&[0.0, north, 0.0, west, 10.0, east, 0.0, south, 0.0], 4, 3), 1.0)
        };
        assert_eq!(flow([10.0; 4]), Vec2::ZERO);
        // Manning's formula gives 2.5 m/s for a metre of water on a slope of 1%.
        assert!(flow([10.0, 10.01, 9.99, 10.0]).abs_diff_eq(Vec2::X * 2.5, 0.01));
        assert!(flow([9.999, f32::NAN, f32::NAN, f32::NAN]).abs_diff_eq(Vec2::NEG_Y * 0.79, 0.01));
        assert_eq!(flow([15.0, 10.0, 10.0, 5.0]), Vec2::Y * MAX_FLOW_M_PER_S);
    }
}
