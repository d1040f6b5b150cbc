//! The models, textures and impostors of plants, all made at start-up.

pub(crate) mod impostors;
pub(crate) mod model;
mod species;
pub(crate) mod textures;

use std::sync::LazyLock;

use rayon::prelude::*;

use super::textures::Bitmap;

/// In the order of `streaming::chunk_plants::models_of`.
pub(crate) static MODELS: LazyLock<Vec<model::Model>> = LazyLock::new(species::all);

/// The layers of two texture arrays.
pub(crate) struct FloraBitmaps {
    pub textures: Vec<Bitmap>,
    /// For each model and each view of it: its albedo, then its normals.
    pub impostors: Vec<Bitmap>,
}

impl FloraBitmaps {
    pub fn new(patterns: &[Bitmap]) -> Self {
        let textures = textures::plant_textures(patterns);
        let impostors =
            MODELS.par_iter().flat_map_iter(|model| impostors::bake_impostor(model, &textures)).collect();
        Self { textures, impostors }
    }
}
