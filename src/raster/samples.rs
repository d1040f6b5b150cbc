//! A rectangle of values in memory, and the limits on its size.

use std::fmt;

use super::error::RasterError;

const MAX_SQUARE_SIDE: u64 = 16_385;
const MAX_SIDE: u64 = 65_537;

/// Values by rows, in the file's own unit. A void is NaN.
#[derive(Clone)]
pub(crate) struct Raster {
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) values: Vec<f32>,
}

/// The `[width, height]` that a header claims, if it is within the limits.
pub(super) fn checked_size(width: u64, height: u64) -> Result<[usize; 2], RasterError> {
    let rule = if width.min(height) < 2 {
        "at least 2 x 2 are needed".to_owned()
    } else if width.max(height) > MAX_SIDE || width * height > MAX_SQUARE_SIDE * MAX_SQUARE_SIDE {
        format!("the limit is {MAX_SQUARE_SIDE} x {MAX_SQUARE_SIDE} in all, and {MAX_SIDE} along one side")
    } else {
        return Ok([width as usize, height as usize]);
    };
    Err(RasterError::Refused(format!("has {width} x {height} samples; {rule}")))
}

impl Raster {
    /// The system gives zeroed memory only as it is written, so a file that ends early costs little.
    pub(super) fn zeroed([width, height]: [usize; 2]) -> Self {
        Self { width, height, values: vec![0.0; width * height] }
    }

    pub(crate) fn size(&self) -> [usize; 2] {
        [self.width, self.height]
    }

    pub(super) fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.width..][..self.width]
    }

    pub(super) fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.values[row * self.width..][..self.width]
    }

    /// The lowest and highest value, or `None` if every sample is void.
    pub(crate) fn extremes(&self) -> Option<[f32; 2]> {
        let widen = |[low, high]: [f32; 2], &value: &f32| {
            [if value < low { value } else { low }, if value > high { value } else { high }]
        };
        let [low, high] = self.values.iter().fold([f32::INFINITY, f32::NEG_INFINITY], widen);
        (low <= high).then_some([low, high])
    }

    pub(super) fn reverse_rows(&mut self) {
        for row in 0..self.height / 2 {
            let (north, south) = self.values.split_at_mut((self.height - 1 - row) * self.width);
            north[row * self.width..][..self.width].swap_with_slice(&mut south[..self.width]);
        }
    }

    pub(super) fn reverse_columns(&mut self) {
        self.values.chunks_exact_mut(self.width).for_each(<[f32]>::reverse);
    }
}

impl fmt::Debug for Raster {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Raster({} x {})", self.width, self.height)
    }
}
