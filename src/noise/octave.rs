//! One octave over a grid: the SIMD kernel.
//!
//! A sample's lattice position is its column's part plus its row's part. Each part is worked out
//! in 128-bit integers, so it is as exact at 10⁹ m as at zero, and the same in every request.

use super::{
    basis::{Kernel, Perlin, SKEW, Simplex, ValueNoise, Worley},
    grid::Grid,
    lattice::{Endless, Lattice, Repeating, Wrap, derive_seed, unit_interval},
    math::split,
    simd::vectorised,
};
use crate::world::Basis;

/// The samples that SIMD loops work on at once. Rows are padded to a multiple of it.
pub(super) const LANES: usize = 16;
pub(super) type Lanes<T = f32> = [T; LANES];

/// From this many samples a wavelength, most rows stay in the cells of the row before.
const LONG_WAVE_SAMPLES: f64 = 24.0;
/// Simplex cells are smaller than square ones, so they are enlarged by this to give hills of the same size.
const SIMPLEX_SIZE: f64 = 1.5;

/// A grid's columns and rows in fixed point.
pub(super) struct Axes {
    pub(super) columns: Vec<i64>,
    pub(super) rows: Vec<i64>,
    /// The spacing, in metres.
    cell: f64,
}

impl Axes {
    pub(super) fn new(grid: &Grid, wrap: Wrap) -> Self {
        let padded_width = grid.width().next_multiple_of(LANES);
        Self {
            columns: (0..padded_width).map(|i| wrap.reduce_fixed(0, grid.x(i))).collect(),
            rows: (0..grid.height()).map(|j| wrap.reduce_fixed(1, grid.z(j))).collect(),
            cell: grid.cell(),
        }
    }

    pub(super) fn blocks(&self) -> usize {
        self.columns.len() / LANES * self.rows.len()
    }
}

/// Lattice cells a metre, as a fixed-point number with 56 fractional bits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frequency(i64);

impl Frequency {
    pub(super) fn new(cells_per_metre: f64) -> Self {
        Self((cells_per_metre * (1_u64 << 56) as f64) as i64)
    }

    /// The lattice cell of a fixed-point position, and the fraction of it to 23 bits.
    /// `offset` is in 2⁻³² cells.
    pub(super) fn phase(self, position: i64, offset: u64) -> (i32, f32) {
        let phase = (((i128::from(self.0) * i128::from(position)) >> 40) as u64).wrapping_add(offset);
        ((phase >> 32) as i32, ((phase as u32) >> 9) as f32 / 8_388_608.0)
    }
}

/// One lattice coordinate's part for a block of columns.
#[derive(Clone, Copy, Default)]
pub(super) struct Phases {
    pub(super) cell: Lanes<i32>,
    pub(super) fraction: Lanes,
}

impl Phases {
    pub(super) fn new(frequency: Frequency, columns: &Lanes<i64>) -> Self {
        let mut phases = Self::default();
        for (lane, &column) in columns.iter().enumerate() {
            (phases.cell[lane], phases.fraction[lane]) = frequency.phase(column, 0);
        }
        phases
    }

    /// Adds a row's part to one lane.
    #[inline(always)]
    pub(super) fn plus(&self, lane: usize, (cell, fraction): (i32, f32)) -> (i32, f32) {
        let sum = self.fraction[lane] + fraction;
        let cell = self.cell[lane].wrapping_add(cell);
        if sum >= 1.0 { (cell.wrapping_add(1), sum - 1.0) } else { (cell, sum) }
    }

    /// The same, displaced by a domain warp of any number of cells.
    #[inline(always)]
    fn plus_warp(&self, lane: usize, (cell, fraction): (i32, f32), warp: f32) -> (i32, f32) {
        let (carry, rest) = split(self.fraction[lane] + fraction + warp);
        (self.cell[lane].wrapping_add(cell).wrapping_add(carry), rest)
    }
}

/// How far each sample is moved east and south, in metres.
pub(super) type Shifts<'a> = Option<&'a [Vec<Lanes>; 2]>;

#[derive(Clone, Debug)]
pub(super) struct Octave {
    basis: Basis,
    /// In metres.
    pub(super) wavelength: f64,
    /// Cells crossed along each lattice axis by a metre east, then by a metre south.
    pub(super) per_metre: [[f64; 2]; 2],
    /// Along each lattice axis, in 2⁻³² cells.
    pub(super) offset: [u64; 2],
    pub(super) endless: Endless,
    pub(super) repeating: Option<Repeating>,
}

impl Octave {
    /// `wavelength` is in metres, and `angle`, the turn of the lattice, in radians.
    pub(super) fn new(basis: Basis, seed: u64, wavelength: f64, angle: f64, wrap: Wrap) -> Self {
        let (sin, cos) = libm::sincos(angle);
        let (skew, size) =
            if basis == Basis::Simplex { (SKEW, SIMPLEX_SIZE * wavelength) } else { (0.0, wavelength) };
        // Fewer than two cells to a period would leave too few points for any contrast.
        let fitted = |metres: f64| wrap.period(0).map_or(metres, |period| metres.min(period / 2.0));
        let (wavelength, size) = (fitted(wavelength), fitted(size));
        let skewed = |[u, v]: [f64; 2]| [u + (u + v) * skew, v + (u + v) * skew].map(|cells| cells / size);
        let mut per_metre = [skewed([cos, sin]), skewed([-sin, cos])];
        let endless = Endless(derive_seed(seed, 0) as u32);
        let repeating = wrap.period(0).map(|period| {
            let steps = per_metre.map(|axis| axis.map(|cells| (cells * period).round()));
            per_metre = steps.map(|axis| axis.map(|cells| cells / period));
            Repeating::new(endless, steps, wrap.period(1).is_some())
        });
        let offset =
            [1, 2].map(|axis| (unit_interval(derive_seed(seed, axis)) * (1_u64 << 40) as f64) as u64);
        Self { basis, wavelength, per_metre, offset, endless, repeating }
    }

    /// Moves the noise by `[x, z]` metres.
    pub(super) fn translate(&mut self, by: [f64; 2], wrap: Wrap) {
        // A repeating lattice's cells must not overflow.
        let [x, z] = [0, 1].map(|axis| wrap.period(axis).map_or(by[axis], |period| by[axis] % period));
        for (axis, offset) in self.offset.iter_mut().enumerate() {
            let cells = x * self.per_metre[0][axis] + z * self.per_metre[1][axis];
            *offset = offset.wrapping_sub((cells * (1_u64 << 32) as f64) as i128 as u64);
        }
    }

    /// Adds `weight` times the noise to every sample.
    pub(super) fn add(&self, axes: &Axes, shifts: Shifts, weight: f32, out: &mut [Lanes]) {
        match self.basis {
            Basis::Perlin if shifts.is_none() && self.wavelength >= LONG_WAVE_SAMPLES * axes.cell => {
                let tables = self.phase_tables(axes);
                match self.repeating {
                    Some(lattice) => vectorised!(add_long_perlin(&tables, lattice, weight, out)),
                    None => vectorised!(add_long_perlin(&tables, self.endless, weight, out)),
                }
            }
            Basis::Perlin => self.add_basis::<Perlin>(axes, shifts, weight, out),
            Basis::Simplex => self.add_basis::<Simplex>(axes, shifts, weight, out),
            Basis::ValueLinear => self.add_basis::<ValueNoise<1>>(axes, shifts, weight, out),
            Basis::ValueCosine => self.add_basis::<ValueNoise<0>>(axes, shifts, weight, out),
            Basis::ValueQuintic => self.add_basis::<ValueNoise<5>>(axes, shifts, weight, out),
            Basis::Worley => self.add_basis::<Worley>(axes, shifts, weight, out),
        }
    }

    pub(super) fn phase_tables(&self, axes: &Axes) -> PhaseTables {
        let [east, south] = self.per_metre.map(|axis| axis.map(Frequency::new));
        let column_blocks = axes.columns.as_chunks::<LANES>().0.iter();
        let columns: Vec<[Phases; 2]> =
            column_blocks.map(|block| east.map(|axis| Phases::new(axis, block))).collect();
        let row_phase = |&row: &i64| [0, 1].map(|axis| south[axis].phase(row, self.offset[axis]));
        PhaseTables { columns, rows: axes.rows.iter().map(row_phase).collect() }
    }

    fn add_basis<K: Kernel>(&self, axes: &Axes, shifts: Shifts, weight: f32, out: &mut [Lanes]) {
        let per_metre = self.per_metre.map(|axis| axis.map(|cells| cells as f32));
        let pass = Pass { tables: self.phase_tables(axes), shifts, per_metre, weight };
        match self.repeating {
            Some(lattice) => vectorised!(pass.run::<K>(lattice, out)),
            None => vectorised!(pass.run::<K>(self.endless, out)),
        }
    }
}

/// The two lattice coordinates' parts for each block of columns and each row.
pub(super) struct PhaseTables {
    pub(super) columns: Vec<[Phases; 2]>,
    pub(super) rows: Vec<[(i32, f32); 2]>,
}

/// One octave over one grid, for any basis.
struct Pass<'a> {
    tables: PhaseTables,
    shifts: Shifts<'a>,
    per_metre: [[f32; 2]; 2],
    weight: f32,
}

impl Pass<'_> {
    #[inline(always)]
    fn run<K: Kernel>(&self, lattice: impl Lattice, out: &mut [Lanes]) {
        let ([east, south], weight) = (self.per_metre, self.weight);
        let mut block = 0;
        for &[row_u, row_v] in &self.tables.rows {
            for &[column_u, column_v] in &self.tables.columns {
                let mut sums = out[block];
                if let Some([shift_x, shift_z]) = self.shifts {
                    let (x, z) = (shift_x[block], shift_z[block]);
                    for (lane, sum) in sums.iter_mut().enumerate() {
                        let (i, u) = column_u.plus_warp(lane, row_u, x[lane] * east[0] + z[lane] * south[0]);
                        let (j, v) = column_v.plus_warp(lane, row_v, x[lane] * east[1] + z[lane] * south[1]);
                        *sum += weight * K::sample(lattice, i, j, u, v);
                    }
                } else {
                    for (lane, sum) in sums.iter_mut().enumerate() {
                        let ((i, u), (j, v)) = (column_u.plus(lane, row_u), column_v.plus(lane, row_v));
                        *sum += weight * K::sample(lattice, i, j, u, v);
                    }
                }
                out[block] = sums;
                block += 1;
            }
        }
    }
}

/// A fast path for long Perlin waves, with the same bits as `Pass::run`.
/// It goes down each block of columns, and hashes the corners
/// again only when a lane enters another cell.
#[inline(always)]
fn add_long_perlin(tables: &PhaseTables, lattice: impl Lattice, weight: f32, out: &mut [Lanes]) {
    let stride = tables.columns.len();
    for (block, &[column_u, column_v]) in tables.columns.iter().enumerate() {
        let (mut row_cells, mut signs) = (None, [[[0; LANES]; 2]; 4]);
        let (mut carried_u, mut carried_v) = ([0.0; LANES], [0.0; LANES]);
        for (row, &[row_u, row_v]) in tables.rows.iter().enumerate() {
            let (mut u, mut v) = ([0.0_f32; LANES], [0.0_f32; LANES]);
            let mut moved = u32::from(row_cells != Some((row_u.0, row_v.0)));
            for lane in 0..LANES {
                // Exact, because both fractions are multiples of 2⁻²³.
                (u[lane], v[lane]) = (carried_u[lane] + row_u.1, carried_v[lane] + row_v.1);
                // As bits, a negative number is above 1 too.
                moved |= u32::from(u[lane].to_bits().max(v[lane].to_bits()) >= 1.0_f32.to_bits());
            }
            if moved != 0 {
                row_cells = Some((row_u.0, row_v.0));
                for lane in 0..LANES {
                    let (i, j);
                    ((i, u[lane]), (j, v[lane])) = (column_u.plus(lane, row_u), column_v.plus(lane, row_v));
                    (carried_u[lane], carried_v[lane]) = (u[lane] - row_u.1, v[lane] - row_v.1);
                    for (signs, [east, south]) in signs.iter_mut().zip(Perlin::corners(lattice, i, j)) {
                        (signs[0][lane], signs[1][lane]) = (east, south);
                    }
                }
            }
            let mut sums = out[row * stride + block];
            for (lane, sum) in sums.iter_mut().enumerate() {
                let at = |corner: usize| [signs[corner][0][lane], signs[corner][1][lane]];
                *sum += weight * Perlin::interpolate([at(0), at(1), at(2), at(3)], u[lane], v[lane]);
            }
            out[row * stride + block] = sums;
        }
    }
}
