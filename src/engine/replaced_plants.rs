//! Lets a game put its own models in the place of the plants.

use bevy::prelude::*;

use crate::{ecology::PlantKind, flora::catalogue::models_of};

/// The plants that are not drawn, because the app has models of its own for them.
/// [`LoadedChunk::plants`](super::LoadedChunk::plants) still lists them.
#[derive(Resource, Reflect, Clone, Debug, PartialEq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct ReplacedPlants {
    /// By default there are none.
    pub kinds: Vec<PlantKind>,
    /// They are still drawn beyond this distance from the camera, which keeps the forests on far hills.
    pub within_m: f32,
    /// Leaves out the outcrops and dead wood near the camera too, which are in no list.
    pub hides_clutter: bool,
}

impl ReplacedPlants {
    /// Leaves out these kinds at any distance.
    pub fn new(kinds: impl IntoIterator<Item = PlantKind>) -> Self {
        Self { kinds: kinds.into_iter().collect(), within_m: f32::MAX, hides_clutter: false }
    }

    /// Leaves them out only this near to the camera.
    #[must_use]
    pub fn within(self, metres: f32) -> Self {
        Self { within_m: metres, ..self }
    }

    /// A bit for each model that is left out.
    pub(crate) fn models(&self) -> u32 {
        self.kinds.iter().flat_map(|&kind| models_of(kind)).fold(0, |bits, model| bits | 1 << model)
    }
}

impl Default for ReplacedPlants {
    fn default() -> Self {
        Self::new([])
    }
}
