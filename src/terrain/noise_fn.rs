//! The terrain as a function of the `noise` crate.

use ::noise::NoiseFn;

use super::stages::Terrain;
use crate::{erosion::Cancel, noise::Grid};

/// The ground at `[x, z]` in metres, with the detail of a cell of 1 m: from -1 at a height of 0, to 1 at `shape.height`.
///
/// Each call is a request of its own, so [`Terrain::heights`] is far quicker over a grid.
impl NoiseFn<f64, 2> for Terrain {
    fn get(&self, point: [f64; 2]) -> f64 {
        let heights = self
            .heights(&Grid::new(point, 1.0, 1, 1), &Cancel::new())
            .expect("nothing can cancel this request");
        2.0 * f64::from(heights[0]) / self.world().shape.height - 1.0
    }
}

/// The same at `[x, z, _]`, for the crate's map builders, which ask in three dimensions.
impl NoiseFn<f64, 3> for Terrain {
    fn get(&self, [x, z, _]: [f64; 3]) -> f64 {
        self.get([x, z])
    }
}
