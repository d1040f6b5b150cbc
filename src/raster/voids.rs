//! Finds the samples that have no data, and fills them with a membrane stretched from their rim.
//!
//! The membrane solves Laplace's equation by cascadic multigrid: a raster of half the size is filled first,
//! gives the first guess, and red-black sweeps of successive over-relaxation then join that guess to the rim.

use super::samples::Raster;

/// Values that no ground has. Files use -32767, -32768 and the largest floats for voids without saying so.
const PLAUSIBLE: [f32; 2] = [-32_767.0, 1.0e30];
/// The commonest mark of a void. It is also a real depth, but only among other depths like it.
const USUAL_MARK: f32 = -9999.0;
const TRENCH_BELOW: f32 = -9000.0;

const FINEST_SWEEPS: usize = 24;
/// Coarser rasters are cheap, and get twice the sweeps of the one below, up to this.
const MOST_SWEEPS: usize = 128;
/// A sweep moves a sample this many times its way to the mean of its neighbours, which converges sooner.
const OVER_RELAXATION: f32 = 1.8;
/// The last sweeps move it just that far, to remove the chessboard that the others leave.
const SETTLING_SWEEPS: usize = 2;

/// Turns the voids that a file has not declared into NaN.
pub(super) fn mark_undeclared(raster: &mut Raster) {
    let is_plausible = |value: f32| value > PLAUSIBLE[0] && value < PLAUSIBLE[1];
    let is_deep = |&value: &f32| value < TRENCH_BELOW && value != USUAL_MARK && is_plausible(value);
    let has_trench = raster.values.iter().any(is_deep);
    for value in &mut raster.values {
        let is_ground = is_plausible(*value) && (has_trench || *value != USUAL_MARK);
        *value = if is_ground { *value } else { f32::NAN };
    }
}

impl Raster {
    pub(crate) fn void_count(&self) -> usize {
        self.values.iter().filter(|value| value.is_nan()).count()
    }
}

/// At least one sample must have data.
pub(super) fn fill(raster: &mut Raster) {
    fill_with_sweeps(raster, FINEST_SWEEPS);
}

fn fill_with_sweeps(raster: &mut Raster, sweeps: usize) {
    if raster.void_count() == 0 {
        return;
    }
    let voids = VoidMask::of(raster);
    let mut coarse = means_of_data(raster);
    fill_with_sweeps(&mut coarse, (2 * sweeps).min(MOST_SWEEPS));
    let (width, height) = (raster.width, raster.height);
    for colour in 0..2 {
        voids.visit(colour, |column, row| {
            raster.values[row * width + column] = bilinear(&coarse, column, row)
        });
    }
    let values = &mut raster.values;
    for half_sweep in 0..2 * sweeps {
        let gain = if half_sweep / 2 + SETTLING_SWEEPS < sweeps { OVER_RELAXATION } else { 1.0 };
        voids.visit(half_sweep % 2, |column, row| {
            let at = |column: usize, row: usize| values[row * width + column];
            let across = at(column.saturating_sub(1), row) + at((column + 1).min(width - 1), row);
            let down = at(column, row.saturating_sub(1)) + at(column, (row + 1).min(height - 1));
            let own = at(column, row);
            values[row * width + column] = own + gain * (0.25 * (across + down) - own);
        });
    }
}

/// The mean of the data in each block of 2 x 2 samples. A block with none is void.
fn means_of_data(fine: &Raster) -> Raster {
    let mut coarse = Raster::zeroed(fine.size().map(|side| side.div_ceil(2)));
    for row in 0..coarse.height {
        let pairs = [2 * row, (2 * row + 1).min(fine.height - 1)].map(|row| fine.row(row).chunks(2));
        let [north, south] = pairs;
        for (mean, (north, south)) in coarse.row_mut(row).iter_mut().zip(north.zip(south)) {
            let data = north.iter().chain(south).filter(|value| !value.is_nan());
            let (sum, count) = data.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
            *mean = if count > 0.0 { sum / count } else { f32::NAN };
        }
    }
    coarse
}

/// The value of `coarse` at a sample of the raster that is twice as fine.
fn bilinear(coarse: &Raster, column: usize, row: usize) -> f32 {
    let near_and_far = |fine: usize, count: usize| {
        let near = fine / 2;
        [near, if fine.is_multiple_of(2) { near.saturating_sub(1) } else { (near + 1).min(count - 1) }]
    };
    let mix = |[near, far]: [f32; 2]| near + 0.25 * (far - near);
    let columns = near_and_far(column, coarse.width);
    mix(near_and_far(row, coarse.height).map(|row| mix(columns.map(|column| coarse.row(row)[column]))))
}

/// One bit for each sample, set if it is void. Each row starts a new word.
struct VoidMask {
    words: Vec<u64>,
    words_per_row: usize,
}

impl VoidMask {
    fn of(raster: &Raster) -> Self {
        let word =
            |run: &[f32]| run.iter().rev().fold(0, |bits, value| bits << 1 | u64::from(value.is_nan()));
        let rows = raster.values.chunks_exact(raster.width);
        Self {
            words: rows.flat_map(|row| row.chunks(64).map(word)).collect(),
            words_per_row: raster.width.div_ceil(64),
        }
    }

    /// Calls `action(column, row)` for the voids on one colour, 0 or 1, of a chessboard.
    fn visit(&self, colour: usize, mut action: impl FnMut(usize, usize)) {
        const EVEN_COLUMNS: u64 = 0x5555_5555_5555_5555;
        for (row, words) in self.words.chunks_exact(self.words_per_row).enumerate() {
            for (index, word) in words.iter().enumerate() {
                let mut bits = word & (EVEN_COLUMNS << ((row + colour) % 2));
                while bits != 0 {
                    action(64 * index + bits.trailing_zeros() as usize, row);
                    bits &= bits - 1;
                }
            }
        }
    }
}
