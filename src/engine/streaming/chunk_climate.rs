//! Packs what seasons, ground cover and flowing water need to know about each vertex of a chunk.

use glam::Vec2;

use super::{lod::CHUNK_SAMPLES, packing::to_byte};
use crate::{
    erosion::Overlay,
    terrain::{Relief, Surface, Terrain},
};

/// The temperatures that a byte spans, above that of the snow line.
pub(crate) const WARMTH_RANGE_C: [f32; 2] = [-8.0, 43.0];
pub(crate) const MAX_FLOW_M_PER_S: f32 = 4.0;
/// Manning's coefficient of a stony bed, in s/∛m.
const BED_ROUGHNESS: f32 = 0.04;
/// Water is taken to be within these depths, so that it runs right up to its banks.
const FLOW_DEPTHS_M: [f32; 2] = [0.3, 3.0];

pub(crate) fn pack_warmth(temperature_c: f32, snow_below_c: f32) -> u8 {
    let [least, most] = WARMTH_RANGE_C;
    to_byte((temperature_c - snow_below_c - least) / (most - least))
}

/// The warmth, then ice above a half and salt below it, then the water's velocity about a half. Hard terraces have
/// still water, and in its place 16 bits of the unterraced height, as a share of the world's.
pub(super) fn pack_climate(
    terrain: &Terrain,
    surface: &Surface,
    with_apron: &Relief,
    cell_m: f32,
) -> Vec<[u8; 4]> {
    let (world, relief) = (terrain.world(), &surface.relief);
    let (snow_below_c, sea_m) = (world.biomes.snow_below as f32, world.sea_level_m() as f32);
    let signed = |share: f32| to_byte((128.0 + 127.0 * share) / 255.0);
    let mut packed: Vec<_> = (surface.temperature.iter().zip(&surface.cover))
        .map(|(&temperature, cover)| [pack_warmth(temperature, snow_below_c), signed(cover.ice), 128, 128])
        .collect();
    for (vertex, &salt) in
        packed.iter_mut().zip(&relief.overlays[Overlay::Salt]).filter(|(_, salt)| **salt > 0.0)
    {
        vertex[1] = signed(-salt);
    }
    if terrain.terrace_levels().is_some() {
        for (vertex, height) in packed.iter_mut().zip(&relief.unterraced) {
            vertex[2..].copy_from_slice(
                &((height / world.shape.height as f32 * 65535.0).round() as u16).to_be_bytes(),
            );
        }
        return packed;
    }
    for (index, vertex) in
        packed.iter_mut().enumerate().filter(|(index, _)| relief.water_level[*index] > sea_m)
    {
        let padded = (index / CHUNK_SAMPLES + 1) * (CHUNK_SAMPLES + 2) + index % CHUNK_SAMPLES + 1;
        let fall = water_fall(&with_apron.water_level, padded, CHUNK_SAMPLES + 2) / cell_m;
        vertex[2..].copy_from_slice(
            &(velocity(fall, relief.water_depth(index)) / MAX_FLOW_M_PER_S).to_array().map(signed),
        );
    }
    packed
}

/// How far the water's surface drops in a cell to the east and to the south. Dry neighbours, which are NaN, are left out.
pub(super) fn water_fall(levels: &[f32], index: usize, width: usize) -> Vec2 {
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
fn velocity(slope: Vec2, depth_m: f32) -> Vec2 {
    let depth_m = depth_m.clamp(FLOW_DEPTHS_M[0], FLOW_DEPTHS_M[1]);
    let speed = (depth_m * depth_m).cbrt() * slope.length().sqrt() / BED_ROUGHNESS;
    slope.normalize_or_zero() * speed.min(MAX_FLOW_M_PER_S)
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
