//! Prints a map of heights as text. It needs no Bevy:
//! `cargo run --release --no-default-features --example heightmap`

use farhills::{Cancel, Grid, Terrain, World};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut world = World::default_preset();
    world.set("seed", "fjord")?;
    let (sea, top) = (world.sea_level_m() as f32, world.shape.height as f32);
    let grid = Grid::new([-20_480.0, -10_240.0], 512.0, 80, 40);
    let heights = Terrain::new(world)?.heights(&grid, &Cancel::new())?;
    let symbol = |&height: &f32| {
        let step = ((height - sea) / (top - sea) * 10.0).ceil().clamp(0.0, 8.0);
        char::from(b" .:-=+*#@"[step as usize])
    };
    for row in heights.chunks(grid.width()) {
        println!("{}", row.iter().map(symbol).collect::<String>());
    }
    Ok(())
}
