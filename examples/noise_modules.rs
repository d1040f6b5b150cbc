//! Makes land from several modules of the `noise` crate, and reads it back as one. It needs no Bevy:
//! `cargo run --release --no-default-features --example noise_modules`
//!
//! The same world can be given to `TerrainPlugin`.

use farhills::{Terrain, World, world::NoiseSource};
use noise::{
    Add, Billow, Fbm, MultiFractal, NoiseFn, Perlin, RidgedMulti, ScaleBias, ScalePoint, Select, Turbulence,
    utils::{NoiseMapBuilder, PlaneMapBuilder},
};

/// The metres in one unit of the noise.
const UNIT_M: f64 = 90_000.0;

/// Below 0 is sea. Ridges stand where the continents are high, and rolling hills elsewhere.
fn continents(seed: u32) -> impl NoiseFn<f64, 2> + Send + Sync {
    let outline = || Fbm::<Perlin>::new(seed).set_octaves(5);
    let hills = ScaleBias::new(Billow::<Perlin>::new(seed + 10).set_frequency(4.0)).set_scale(0.05);
    let ridges = RidgedMulti::<Perlin>::new(seed + 20).set_frequency(2.0).set_octaves(3);
    let ranges = ScaleBias::new(ridges).set_scale(0.3).set_bias(0.35);
    let relief = Select::new(hills, ranges, outline()).set_bounds(0.25, 10.0).set_falloff(0.15);
    let land = Add::new(ScaleBias::new(outline()).set_scale(0.7).set_bias(0.1), relief);
    Turbulence::<_, Perlin>::new(land).set_frequency(3.0).set_power(0.06)
}

fn main() -> Result<(), farhills::WorldError> {
    let mut world = World::default_preset();
    world.noise_source = Some(NoiseSource::new(continents(7), UNIT_M));
    let sea = 2.0 * world.water.level - 1.0;
    let terrain = Terrain::new(world)?;

    let sample = terrain.sample(20_000.0, 0.0, 8.0);
    println!("20 km east of zero the ground is {:.0} m high, in {:?}.", sample.height_m, sample.biome);

    // The eroded land is a module too: this one takes kilometres.
    let by_kilometres = ScalePoint::new(terrain).set_scale(1000.0);
    let map = PlaneMapBuilder::new(by_kilometres)
        .set_size(72, 24)
        .set_x_bounds(16.0, 22.0)
        .set_y_bounds(-2.0, 2.0)
        .build();
    let top = map.iter().copied().fold(sea, f64::max);
    let floor = map.iter().copied().fold(top, f64::min).max(sea);
    let symbol = |value: f64| {
        let step = ((value - floor) / (top - floor) * 8.0).ceil().clamp(0.0, 8.0);
        char::from(b" .:-=+*#@"[step as usize])
    };
    for row in 0..24 {
        println!("{}", (0..72).map(|column| symbol(map.get_value(column, row))).collect::<String>());
    }
    Ok(())
}
