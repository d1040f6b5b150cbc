//! Private kernels and state, opened to the benchmarks. Not part of the public interface.

#[cfg(feature = "explorer")]
pub use crate::engine::probe::{add_screenshots, begin_screenshot};
#[cfg(feature = "renderer")]
pub use crate::engine::probe::{cells_drawn_at, count_pixels, far_m, make_temporal, mark_holes};
use crate::noise::{Fractal, Grid, Perlin3, Wrap};

/// A square of Perlin fBm, `side` samples along each edge, with a first wavelength in samples.
pub fn perlin_square(side: usize, wavelength: f64, octaves: u32) -> Vec<f32> {
    Fractal::plain(wavelength, octaves, 1, Wrap::default()).fill(&Grid::new([0.0; 2], 1.0, side, side))
}

/// A cube of 3D Perlin noise, `side` samples along each edge, with a wavelength in samples.
pub fn perlin_cube(side: usize, wavelength: f64) -> Vec<f32> {
    let noise = Perlin3::new(wavelength, wavelength, 1, Wrap::default());
    let mut planes = noise.over(&Grid::new([0.0; 2], 1.0, side, side));
    let mut cube = vec![0.0; side.pow(3)];
    for (y, plane) in cube.chunks_exact_mut(side * side).enumerate() {
        planes.add(y as f64, 1.0, plane);
    }
    cube
}
