//! The facts that a raster leaves unsaid, as the user gives them.

use std::path::PathBuf;

use crate::import::{Fact, HeightUnit, ImportOptions};
use crate::world::SourceEncoding;

/// A value counts only once its fact has been asked for.
#[derive(Clone)]
pub(crate) struct ImportForm {
    pub(crate) path: PathBuf,
    pub(super) asked: Vec<Fact>,
    /// Why the last answers were refused.
    pub(crate) refusal: Option<String>,
    pub(crate) is_sketch: bool,
    pub(crate) cell_m: f64,
    pub(crate) range_m: [f64; 2],
    /// `[columns, rows]`.
    pub(crate) size: [u32; 2],
    pub(crate) encoding: SourceEncoding,
    pub(crate) units: HeightUnit,
}

impl ImportForm {
    pub(super) fn new(path: PathBuf) -> Self {
        Self {
            path,
            asked: Vec::new(),
            refusal: None,
            is_sketch: false,
            cell_m: 30.0,
            range_m: [0.0, 2000.0],
            size: [1024; 2],
            encoding: SourceEncoding::Terrarium,
            units: HeightUnit::Feet,
        }
    }

    /// The facts to fill in. A sketch has defaults for all but its size.
    pub(crate) fn open_facts(&self) -> Vec<Fact> {
        self.asked.iter().copied().filter(|&fact| !self.is_sketch || fact == Fact::Size).collect()
    }

    pub(super) fn ask_for(&mut self, mut facts: Vec<Fact>) {
        facts.retain(|fact| !self.asked.contains(fact));
        self.asked.extend(facts);
        self.refusal = None;
    }

    pub(super) fn options(&self) -> ImportOptions {
        let facts = self.open_facts();
        ImportOptions {
            cell_m: facts.contains(&Fact::Cell).then_some(self.cell_m),
            range: facts.contains(&Fact::Range).then_some(self.range_m),
            size: facts.contains(&Fact::Size).then_some(self.size),
            encoding: facts.contains(&Fact::Encoding).then_some(self.encoding),
            units: facts.contains(&Fact::Units).then_some(self.units),
            is_sketch: self.is_sketch,
        }
    }
}
