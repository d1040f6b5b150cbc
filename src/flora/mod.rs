//! The models, textures and impostors of plants, which need no files.

mod canvas;
pub(crate) mod catalogue;
mod crown_light;
mod dead_wood;
pub(crate) mod impostors;
pub(crate) mod model;
mod palms_and_cacti;
mod rocks;
mod shapes;
mod skeleton;
mod sprays;
#[cfg(test)]
mod tests;
pub(crate) mod textures;
mod trees;
mod tufts;

use std::sync::LazyLock;

use rayon::prelude::*;

use crate::textures::{Bitmap, Rng};

/// In the order of the [`catalogue`].
pub(crate) static MODELS: LazyLock<Vec<model::Model>> = LazyLock::new(|| {
    let rng = &mut Rng::new(5);
    let mut models = trees::trees(rng);
    models.extend(palms_and_cacti::palms_and_cacti(rng));
    models.extend(trees::shrubs(rng));
    let bare: Vec<_> = catalogue::models_of(crate::ecology::PlantKind::Broadleaf)
        .map(|tree| models[usize::from(tree)].bare())
        .collect();
    models.extend(rocks::boulders(rng));
    models.extend(bare);
    models.extend(rocks::outcrops(rng));
    models.extend(dead_wood::all(rng));
    models
});

/// The layers of two texture arrays.
pub(crate) struct FloraBitmaps {
    pub textures: Vec<Bitmap>,
    /// For each model but the clutter, and each view of it: its albedo, then its normals.
    pub impostors: Vec<Bitmap>,
}

impl FloraBitmaps {
    pub fn new(patterns: &[Bitmap]) -> Self {
        let textures = textures::plant_textures(patterns);
        let of_models = &textures[..=textures::PlantTexture::Twigs as usize];
        let coarse: Vec<_> = of_models.par_iter().map(impostors::coarsened).collect();
        let impostors = MODELS[..catalogue::BARE_TREES.end.into()]
            .par_iter()
            .flat_map_iter(|model| impostors::bake_impostor(model, &coarse))
            .collect();
        Self { textures, impostors }
    }
}
