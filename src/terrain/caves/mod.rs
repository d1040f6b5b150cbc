//! Caves, arches and overhangs: what 3D noise takes out of the ground.
//!
//! A tunnel runs where one noise is near zero and the height is near a sheet that rolls under the
//! ground. Two sheets cross, which joins their tunnels. Chambers open where a third noise passes
//! the threshold, and on cliffs a fourth bites into the surface.

mod entrance;
mod patch;

use std::sync::Arc;

pub use entrance::Entrance;
pub use patch::CavePatch;
pub(crate) use patch::clearance;

use super::{Cancel, Cancelled, Grid, Terrain};
use crate::{
    noise::{Fractal, Perlin3, Wrap, derive_seed},
    world::World,
};

/// The cell, in metres, at which caves are drawn and tested for solidity.
pub const CAVE_CELL_M: f64 = 2.0;

#[derive(Debug)]
pub(super) struct CaveNoise {
    /// The upper and lower tunnels' courses.
    courses: [Perlin3; 2],
    /// The rise and fall of their sheets.
    sheets: [Fractal; 2],
    chambers: Perlin3,
    alcoves: Perlin3,
    /// Octaves for the walls, each with its amplitude in metres.
    roughness: Vec<(Perlin3, f32)>,
    mouths: Fractal,
}

impl CaveNoise {
    pub(super) fn new(world: &World) -> Option<Arc<Self>> {
        let (settings, wrap) = (&world.caves, Wrap::new(&world.wrap));
        let (scale, width) = (settings.scale, settings.tunnel_width);
        let seed = |purpose: u64| derive_seed(derive_seed(world.seed.bits(), 30), purpose);
        let rough = |octave: u32| {
            let wavelength = 2.2 * width / f64::from(1 << (octave - 1));
            (
                Perlin3::new(wavelength, 0.5 * wavelength, seed(10 + u64::from(octave)), wrap),
                (0.1 * wavelength) as f32,
            )
        };
        settings.enabled.then(|| {
            Arc::new(Self {
                courses: [0, 1].map(|course| Perlin3::new(scale, 3.0 * scale, seed(course), wrap)),
                sheets: [2, 3].map(|sheet| Fractal::plain(1.3 * scale, 1, seed(sheet), wrap)),
                chambers: Perlin3::new(0.7 * scale, 0.4 * scale, seed(4), wrap),
                alcoves: Perlin3::new(6.0 * width, 2.0 * width, seed(5), wrap),
                roughness: (1..settings.octaves).map(rough).collect(),
                mouths: Fractal::plain(1.6 * scale, 1, seed(6), wrap),
            })
        })
    }
}

impl Terrain {
    /// Whether a point is inside the ground, and not in a cave, the water or the air. In metres.
    pub fn is_solid(&self, x: f64, y: f64, z: f64) -> bool {
        let (grid, cancel) = (Grid::new([x, z], CAVE_CELL_M, 1, 1), Cancel::new());
        match self.cave_patch(&grid, &cancel) {
            Ok(Some(patch)) => patch.clearance_over(&grid, 0, y) < 0.0,
            _ => y < f64::from(self.sample(x, z, CAVE_CELL_M).height_m),
        }
    }

    /// About how far the ground's surface is from a cave at each sample, in metres. It is negative
    /// where a cave has taken the surface away, and infinite without caves.
    pub fn cave_openings(&self, grid: &Grid, cancel: &Cancel) -> Result<Vec<f32>, Cancelled> {
        Ok(self
            .cave_patch(grid, cancel)?
            .map_or_else(|| vec![f32::INFINITY; grid.len()], |patch| patch.openings()))
    }
}
