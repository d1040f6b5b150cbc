//! One file of an export, before and after it is written.

use std::path::PathBuf;

use super::{atomic::Staged, format::Format, layer::Layer};

/// A file to write.
#[derive(Clone, Debug)]
pub(super) struct Output {
    pub(super) path: PathBuf,
    pub(super) layer: Layer,
    pub(super) format: Format,
}

/// A complete file that does not have its name yet.
pub(super) struct Finished {
    pub(super) output: Output,
    pub(super) file: Staged,
    /// What the lowest and highest codes mean.
    pub(super) range: [f64; 2],
}

/// The range of the integer codes for values between two extremes. It is not empty, even on flat land.
pub(super) fn code_range(extremes: [f32; 2]) -> [f64; 2] {
    let [low, high] = extremes.map(f64::from);
    [low, if high > low { high } else { low + 1.0 }]
}
