//! Rectangles of cells on an endless integer lattice.

/// A rectangle of cells.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    /// The column and row of the north-west cell.
    pub(super) corner: [i64; 2],
    /// Columns and rows.
    pub(super) size: [usize; 2],
}

impl Window {
    /// The square with this index, among squares of `side` cells.
    pub(super) fn square(index: [i64; 2], side: i64) -> Self {
        Self { corner: index.map(|along| along * side), size: [side as usize; 2] }
    }

    pub(super) fn padded(self, margin: usize) -> Self {
        Self {
            corner: self.corner.map(|cell| cell - margin as i64),
            size: self.size.map(|cells| cells + 2 * margin),
        }
    }

    pub(super) fn len(self) -> usize {
        self.size[0] * self.size[1]
    }

    /// The columns (axis 0) or rows (axis 1).
    pub(super) fn span(self, axis: usize) -> std::ops::Range<i64> {
        self.corner[axis]..self.corner[axis] + self.size[axis] as i64
    }

    pub(super) fn contains(self, cell: [i64; 2]) -> bool {
        self.span(0).contains(&cell[0]) && self.span(1).contains(&cell[1])
    }

    /// The cell's index in row-major storage.
    pub(super) fn index(self, [i, j]: [i64; 2]) -> usize {
        (j - self.corner[1]) as usize * self.size[0] + (i - self.corner[0]) as usize
    }

    /// Every cell, by rows.
    pub(super) fn cells(self) -> impl Iterator<Item = [i64; 2]> {
        self.span(1).flat_map(move |j| self.span(0).map(move |i| [i, j]))
    }

    pub(super) fn intersection(self, other: Self) -> Self {
        let corner = [0, 1].map(|axis| self.corner[axis].max(other.corner[axis]));
        let size =
            [0, 1].map(|axis| (self.span(axis).end.min(other.span(axis).end) - corner[axis]).max(0) as usize);
        Self { corner, size }
    }

    /// The indices of the squares of `side` cells that this touches.
    pub(super) fn squares(self, side: i64) -> Vec<[i64; 2]> {
        let corner = self.corner.map(|cell| cell.div_euclid(side));
        let size =
            [0, 1].map(|axis| ((self.span(axis).end - 1).div_euclid(side) - corner[axis] + 1) as usize);
        Self { corner, size }.cells().collect()
    }
}
