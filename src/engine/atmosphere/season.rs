//! What the time of year does to leaves and snow. It changes only the look.

use std::f32::consts::TAU;

use glam::Vec4;

use crate::{
    noise::{Wrap, math::smoothstep_over},
    shape::Latitudes,
    world::World,
};

const MIDSUMMER: f32 = 7.0;
/// Leaves turn and fall over the first months, and come again over the second.
const AUTUMN: [f32; 2] = [8.2, 12.3];
const SPRING: [f32; 2] = [5.8, 2.4];
const FRESH_GREEN: [f32; 2] = [7.0, 5.0];
/// Midwinter's snow lies on ground that is this much warmer than the lasting snow's.
const WINTER_SNOW_C: f32 = 14.0;
/// `climate.season` turns the leaves too, from this share of the way to a pole.
const TROPICS: f64 = 0.25;

/// `scene.season` in bindings.wgsl, at a distance to the south.
pub(crate) fn season(world: &World, z: f64) -> Vec4 {
    let month = world.sky.month as f32;
    let is_autumn = month >= MIDSUMMER;
    let [from, to] = if is_autumn { AUTUMN } else { SPRING };
    let north = Latitudes::new(&world.climate, Wrap::new(&world.wrap)).north(z);
    let of_climate = (-world.climate.season * (north / TROPICS).clamp(-1.0, 1.0)) as f32;
    let fall = ((month - from) / (to - from)).max(of_climate).clamp(0.0, 1.0);
    let winter = 0.5 - 0.5 * ((month - MIDSUMMER) / 12.0 * TAU).cos();
    Vec4::new(fall, is_autumn.into(), smoothstep_over(FRESH_GREEN, month), WINTER_SNOW_C * winter * winter)
}
