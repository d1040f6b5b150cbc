//! The models, leaf textures and distant pictures of plants, all made at start-up.

mod impostors;
mod leaves;
mod model;
mod species;

use std::sync::LazyLock;

use rayon::prelude::*;

use super::texels::Texels;

/// In the order of `mesh::stand::models_of`.
pub(super) static MODELS: LazyLock<Vec<model::Model>> = LazyLock::new(species::all);

/// The textures of the models, and for each model and each view of it, its colour and its normals.
pub(super) fn textures(patterns: &[Texels]) -> (Vec<Texels>, Vec<Texels>) {
    let leaves = leaves::all(patterns);
    let impostors = MODELS.par_iter().flat_map_iter(|model| impostors::views_of(model, &leaves)).collect();
    (leaves, impostors)
}
