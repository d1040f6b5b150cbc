//! One file of an export, before and after it is written.

use std::path::{Path, PathBuf};

use super::{atomic::Staged, format::Format, layer::Layer};

/// A file to write.
#[derive(Clone, Debug)]
pub(super) struct Output {
    pub(super) path: PathBuf,
    pub(super) layer: Layer,
    pub(super) format: Format,
    /// Pixels along the longer side of a picture, or of a mesh's. None for one at each sample.
    pub(super) picture_side: Option<u32>,
}

impl Output {
    pub(super) fn new(path: PathBuf, layer: Layer, format: Format) -> Self {
        Self { path, layer, format, picture_side: None }
    }

    /// Whether it is a mesh of the ground, which is built in memory.
    pub(super) fn is_land_mesh(&self) -> bool {
        self.format.is_mesh() && self.layer == Layer::Height
    }

    /// `land.obj` has `land.obj.mtl`. OBJ cannot quote a name, so what would end one becomes `_`.
    pub(super) fn beside_obj(&self, extension: &str) -> PathBuf {
        let name = self.path.file_name().map(Path::new).unwrap_or(&self.path).to_string_lossy();
        let is_unsafe =
            |letter: char| letter.is_whitespace() || letter.is_control() || "#\\".contains(letter);
        let name = name.replace(is_unsafe, "_");
        // A leading dash would be read as an option of the texture.
        let name = name.strip_prefix('-').map_or(name.clone(), |rest| format!("_{rest}"));
        self.path.with_file_name(format!("{name}.{extension}"))
    }
}

/// A complete file that does not have its name yet.
pub(super) struct Finished {
    pub(super) output: Output,
    pub(super) file: Staged,
    /// Files that only serve it, such as an OBJ's material, with their names.
    pub(super) companions: Vec<(PathBuf, Staged)>,
    /// What the lowest and highest codes mean.
    pub(super) range: [f64; 2],
    /// The lowest and highest value in it, where those are measured.
    pub(super) values: Option<[f32; 2]>,
}

impl Finished {
    pub(super) fn new(output: &Output, file: Staged, range: [f64; 2]) -> Self {
        Self { output: output.clone(), file, companions: Vec::new(), range, values: None }
    }
}

/// The range of the integer codes for values between two extremes. It is not empty, even on flat land.
pub(super) fn code_range(extremes: [f32; 2]) -> [f64; 2] {
    let [low, high] = extremes.map(f64::from);
    [low, if high > low { high } else { low + 1.0 }]
}

/// The lowest and highest value of two sets.
pub(super) fn widest([low, high]: [f32; 2], other: [f32; 2]) -> [f32; 2] {
    [low.min(other[0]), high.max(other[1])]
}
