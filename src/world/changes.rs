//! Which results a change of settings puts out of date.

/// The earliest step of the work that a setting affects.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stage {
    Heights,
    Colours,
    Caves,
    Plants,
    Look,
    None,
}

/// Which results are out of date after a change of settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// The shape of the land and its water. This puts all the rest out of date too.
    pub heights: bool,
    /// Climate, biomes and vertex colours.
    pub colours: bool,
    /// Caves.
    pub caves: bool,
    /// Where trees and rocks stand.
    pub plants: bool,
    /// Sky and light.
    pub look: bool,
}

impl Changes {
    pub(super) fn add(&mut self, stage: Stage) {
        self.heights |= matches!(stage, Stage::Heights);
        self.colours |= matches!(stage, Stage::Heights | Stage::Colours);
        self.caves |= matches!(stage, Stage::Heights | Stage::Caves);
        self.plants |= !matches!(stage, Stage::Look | Stage::None);
        self.look |= matches!(stage, Stage::Heights | Stage::Look);
    }
}
