//! The square of ground that the processes of erosion work on.

/// In [`Heightfield::outlet`], a cell where water does not leave. It is higher than any ground.
pub(super) const NO_OUTLET: f32 = 1.0e30;

/// Each list has one value a cell, by rows from north to south.
pub(super) struct Heightfield {
    /// Cells along each edge.
    pub(super) side: usize,
    pub(super) cell_m: f32,
    /// In metres.
    pub(super) height: Vec<f32>,
    /// The depth of loose material, in metres.
    pub(super) sediment: Vec<f32>,
    /// The base level in metres where water leaves: at the border, the sea, lakes and rivers.
    /// Elsewhere it is [`NO_OUTLET`]. No process moves the ground of an outlet.
    pub(super) outlet: Vec<f32>,
    /// A hash of the cell's place in the world, so that overlapping tiles mostly agree.
    pub(super) random: Vec<u32>,
    /// The least drop to the next cell across filled ground, in metres: the ε of depression filling.
    pub(super) min_drop: Vec<f32>,
}
