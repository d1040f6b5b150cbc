//! Packs what seasons, ground cover and flowing water need to know about each vertex of a chunk.

use super::{lod::CHUNK_SAMPLES, packing::to_byte};
use crate::{
    erosion::Overlay,
    terrain::{
        Relief, Surface, Terrain,
        current::{MAX_FLOW_M_PER_S, velocity, water_fall},
    },
};

/// The temperatures that a byte spans, above that of the snow line.
pub(crate) const WARMTH_RANGE_C: [f32; 2] = [-8.0, 43.0];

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
