//! A Gaussian pyramid: the raster, and ever coarser copies of it down to one sample.

use std::f64::consts::SQRT_2;

use rayon::prelude::*;

use super::samples::Raster;

/// One raster of the pyramid. All have their first sample in the same place.
#[derive(Debug)]
pub(super) struct Mip {
    pub(super) raster: Raster,
    /// `[east, south]`.
    pub(super) cell_m: [f64; 2],
}

/// Mip `n` has cells of about 2ⁿ times the longer side of the raster's own.
pub(super) fn build(raster: Raster, cell_m: [f64; 2]) -> Vec<Mip> {
    let mut wanted_m = cell_m[0].max(cell_m[1]);
    let mut mips = vec![Mip { raster, cell_m }];
    while let Some(finer) = mips.last().filter(|mip| mip.raster.values.len() > 1) {
        wanted_m *= 2.0;
        let mut mip = halved(finer, [true; 2]);
        // Cells in degrees are narrow far from the equator. More halvings of one axis make them square.
        loop {
            let is_narrow = mip.cell_m.map(|cell_m| cell_m * SQRT_2 < wanted_m);
            if is_narrow == [false; 2] {
                break;
            }
            mip = halved(&mip, is_narrow);
        }
        mips.push(mip);
    }
    mips
}

/// Filters the chosen axes with `[1 4 6 4 1] / 16`, and keeps every second sample of them.
fn halved(Mip { raster: fine, cell_m }: &Mip, axes: [bool; 2]) -> Mip {
    let side = |axis: usize| match fine.size()[axis] {
        side if !axes[axis] => side,
        ..=2 => 1,
        side => side / 2 + 1,
    };
    let mut coarse = Raster::zeroed([side(0), side(1)]);
    let taps = |axis: usize, index: usize| {
        let last = fine.size()[axis] - 1;
        [0, 1, 2, 3, 4]
            .map(|tap| if axes[axis] { (2 * index + tap).saturating_sub(2).min(last) } else { index })
    };
    coarse.values.par_chunks_exact_mut(side(0)).enumerate().for_each(|(row, out)| {
        let rows = taps(1, row).map(|row| fine.row(row));
        let down: Vec<f32> = (0..fine.width).map(|column| binomial(rows.map(|row| row[column]))).collect();
        for (column, out) in out.iter_mut().enumerate() {
            *out = binomial(taps(0, column).map(|tap| down[tap]));
        }
    });
    Mip {
        raster: coarse,
        cell_m: [0, 1].map(|axis| if axes[axis] { 2.0 * cell_m[axis] } else { cell_m[axis] }),
    }
}

/// Summed as differences from the middle, so that level ground stays exactly level.
fn binomial([a, b, middle, d, e]: [f32; 5]) -> f32 {
    middle + 0.25 * ((b - middle) + (d - middle)) + 0.0625 * ((a - middle) + (e - middle))
}
