//! The samples that a request asks for.

/// Far enough inside the range of fixed-point positions to leave room for any grid.
const MAX_ORIGIN_M: f64 = 1.0e11;

/// Why [`Grid::try_new`] refused a grid.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GridError {
    /// It has more than [`Grid::MAX_SAMPLES`], or a side that is longer than that.
    #[error("a grid has at most {} samples, not {width}x{height}; ask for it in parts", Grid::MAX_SAMPLES)]
    TooLarge {
        /// The columns that were asked for.
        width: usize,
        /// The rows that were asked for.
        height: usize,
    },
    /// The cell, in metres, is outside its limits.
    #[error("a grid's cell must be from {} to {} m, not {cell}", Grid::MIN_CELL_M, Grid::MAX_CELL_M, cell = .0)]
    Cell(f64),
    /// This corner, as `[x, z]` in metres, is too far out or is not a number.
    #[error("a grid must lie within {MAX_ORIGIN_M} m of the middle of the world, and one corner is at {0:?}")]
    Position([f64; 2]),
}

/// A rectangle of samples, stored by rows from north to south.
///
/// Sample `(i, j)` lies at `origin + (i, j) * cell`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// The origin of the grid that this is a window of, in metres.
    anchor: [f64; 2],
    /// The first column and row, counted from the anchor. So a window's positions round as the whole's do.
    first: [i64; 2],
    /// What positions are counted from, in fixed point.
    zero: [i64; 2],
    cell: f64,
    width: usize,
    height: usize,
}

impl Grid {
    /// The finest sample spacing, in metres.
    pub const MIN_CELL_M: f64 = 0.001;
    /// The coarsest sample spacing, in metres.
    pub const MAX_CELL_M: f64 = 1.0e7;
    /// The most samples that [`Grid::try_new`] accepts: 8,193 a side, whose heights take 268 MB.
    pub const MAX_SAMPLES: usize = 8193 * 8193;

    /// As [`Grid::new`], for numbers that come from a user or a file. It refuses what that would change, and a grid
    /// that is too large to sample at once.
    pub fn try_new(origin: [f64; 2], cell: f64, width: usize, height: usize) -> Result<Self, GridError> {
        if width.max(1).checked_mul(height.max(1)).is_none_or(|samples| samples > Self::MAX_SAMPLES) {
            return Err(GridError::TooLarge { width, height });
        }
        if !(Self::MIN_CELL_M..=Self::MAX_CELL_M).contains(&cell) {
            return Err(GridError::Cell(cell));
        }
        let along = |start: f64, samples: usize| start + samples.saturating_sub(1) as f64 * cell;
        let is_outside = |corner: &[f64; 2]| !corner.iter().all(|metres| metres.abs() <= MAX_ORIGIN_M);
        match [origin, [along(origin[0], width), along(origin[1], height)]].into_iter().find(is_outside) {
            Some(corner) => Err(GridError::Position(corner)),
            None => Ok(Self::new(origin, cell, width, height)),
        }
    }

    /// `origin` is the north-west sample's `[x, z]` and `cell` the spacing, in metres.
    ///
    /// The cell is held within its limits and the origin within ±10¹¹ m; NaN counts as the least.
    /// The size is not checked, and sampling more than fits in memory aborts the program: see [`Grid::try_new`].
    pub fn new(origin: [f64; 2], cell: f64, width: usize, height: usize) -> Self {
        let within = |value: f64, min: f64, max: f64| value.max(min).min(max);
        Self {
            anchor: origin.map(|metres| within(metres, -MAX_ORIGIN_M, MAX_ORIGIN_M)),
            first: [0, 0],
            zero: [0, 0],
            cell: within(cell, Self::MIN_CELL_M, Self::MAX_CELL_M),
            width,
            height,
        }
    }

    /// The grid that starts at sample `(i, j)` of this one, which may lie outside it.
    /// Samples that the two share have the same bits.
    pub fn window(&self, i: i64, j: i64, width: usize, height: usize) -> Self {
        Self { first: [self.first[0] + i, self.first[1] + j], width, height, ..*self }
    }

    /// This grid with `margin` more samples on every side.
    pub fn padded(&self, margin: usize) -> Self {
        let start = -(margin as i64);
        self.window(start, start, self.width + 2 * margin, self.height + 2 * margin)
    }

    /// The north-west sample's `[x, z]`, in metres.
    pub fn origin(&self) -> [f64; 2] {
        [self.x(0), self.z(0)]
    }

    /// The sample spacing, in metres.
    pub fn cell(&self) -> f64 {
        self.cell
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The number of samples.
    pub fn len(&self) -> usize {
        self.width * self.height
    }

    /// Whether there are no samples.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Column `i`'s position to the east, in metres.
    pub fn x(&self, i: usize) -> f64 {
        self.position(0, i)
    }

    /// Row `j`'s position to the south, in metres.
    pub fn z(&self, j: usize) -> f64 {
        self.position(1, j)
    }

    /// The first sample's place and the last's. The grid is not empty.
    pub(crate) fn bounds(&self) -> [glam::DVec2; 2] {
        [self.origin().into(), glam::DVec2::new(self.x(self.width - 1), self.z(self.height - 1))]
    }

    /// Rounded to the kernel's fixed point, so that `0.1 + 0.2` and `0.3` are one place.
    fn position(&self, axis: usize, index: usize) -> f64 {
        let metres = self.anchor[axis] + (self.first[axis] + index as i64) as f64 * self.cell;
        super::lattice::to_fixed(metres).saturating_sub(self.zero[axis]) as f64
            / super::lattice::STEPS_PER_METRE
    }

    /// The same samples, counted from `origin` in place of zero.
    pub(crate) fn relative_to(&self, origin: [f64; 2]) -> Self {
        // It is taken off after rounding, so that samples which two grids share stay shared.
        Self { zero: origin.map(super::lattice::to_fixed), ..*self }
    }

    /// The samples of `padded` that belong to this grid, where `padded` fills `self.padded(margin)`.
    pub(crate) fn crop<T: Copy>(&self, padded: &[T], margin: usize) -> Vec<T> {
        let mut inner = Vec::with_capacity(self.len());
        for row in padded.chunks_exact(self.width + 2 * margin).skip(margin).take(self.height) {
            inner.extend_from_slice(&row[margin..margin + self.width]);
        }
        inner
    }
}
