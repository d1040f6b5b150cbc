//! The layers of one level over a window, blended from the tiles that overlap it.

use super::{
    Cancel, Cancelled, Hydrology,
    cache::{Cached, Stage},
    layout::{CORE, Window},
};
use crate::noise::math::ease;

/// How far a tile's weight reaches past its core, in cells.
pub(super) const BLEND: usize = 12;

/// Ground height in metres.
pub(super) const HEIGHT: usize = 0;
/// Drained area in m².
pub(super) const FLOW: usize = 1;
/// Depth of sediment in metres.
pub(super) const SEDIMENT: usize = 2;
/// Nearness to fresh water, from 0 to 1.
pub(super) const WETNESS: usize = 3;
/// How much of the next band of noise the ground takes, from 0 on flats to 1 on slopes.
pub(super) const ROUGHNESS: usize = 4;

pub(super) struct Field {
    pub(super) window: Window,
    pub(super) layers: [Vec<f32>; 5],
}

impl Cached for Field {
    fn bytes(&self) -> usize {
        self.layers.len() * self.window.len() * size_of::<f32>()
    }
}

/// The weights of a tile along one axis. With those of its neighbours they sum to one.
fn weights() -> Vec<f32> {
    let rising = |cell: usize| ease((cell as f32 + 0.5) / (2 * BLEND) as f32);
    let side = CORE as usize;
    (0..side + 2 * BLEND)
        .map(|cell| if cell < side { rising(cell) } else { 1.0 - rising(cell - side) })
        .collect()
}

impl Hydrology {
    pub(super) fn field(&self, level: u32, window: Window, cancel: &Cancel) -> Result<Field, Cancelled> {
        let mut layers: [Vec<f32>; 5] = std::array::from_fn(|_| vec![0.0; window.len()]);
        let squares = window.padded(BLEND).squares(CORE);
        let keys = self.layout.keys(Stage::Level(level), &squares, CORE);
        let weights = weights();
        let make = |square: [i64; 2]| self.make_tile(level, square, cancel);
        self.cache.visit(&keys, cancel, make, |index, tile: &Field| {
            // Not `tile.window`: in a wrapping world one tile stands in many places.
            let placed = Window::square(squares[index], CORE).padded(BLEND);
            let shared = placed.overlap(window);
            let (west, width) = (shared.corner[0], shared.size[0]);
            let across = &weights[(west - placed.corner[0]) as usize..][..width];
            for (sums, values) in layers.iter_mut().zip(&tile.layers) {
                for j in shared.span(1) {
                    let down = weights[(j - placed.corner[1]) as usize];
                    let row = sums[window.index([west, j])..][..width]
                        .iter_mut()
                        .zip(&values[placed.index([west, j])..]);
                    row.zip(across).for_each(|((sum, value), across)| *sum += value * (across * down));
                }
            }
        })?;
        Ok(Field { window, layers })
    }
}
