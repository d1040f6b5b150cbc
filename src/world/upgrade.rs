//! Moves a world from the carved erosion model to the uplift model.

use super::{
    kind::Kind,
    land::{ErosionKind, ErosionSettings, ShapeSettings, WaterSettings},
    setting::setting,
    tables::World,
};

impl ErosionSettings {
    /// Whether valleys are cut by the older model, which [`World::with_uplift`] replaces.
    pub fn is_carving(&self) -> bool {
        self.model == ErosionKind::Carved && self.strength > 0.0
    }
}

impl World {
    /// The same kind of country on the uplift model. It is other land, so its view is found anew.
    ///
    /// That model makes its own lowlands, and its coasts are made for the default water level. So exponent,
    /// gain, curve and water level return to their defaults, while the greatest height over the sea and
    /// custom terraces stay as they were.
    #[must_use]
    pub fn with_uplift(&self) -> Self {
        let mut world = self.clone();
        if world.erosion.model == ErosionKind::Uplift {
            return world;
        }
        (world.shape, world.water) = (ShapeSettings::default(), WaterSettings::default());
        let (old_sea, sea) = (self.water.level, world.water.level);
        let stretch = (1.0 - old_sea) / (1.0 - sea);
        if let Ok(Kind::Number { min, max, .. }) = setting("shape.height").map(|height| height.kind) {
            world.shape.height = (self.shape.height * stretch).round().clamp(min, max);
        }
        // Steps under the sea keep their share of its depth.
        for step in &mut world.terraces.heights {
            let moved = if *step <= old_sea {
                *step * sea / old_sea.max(f64::MIN_POSITIVE)
            } else {
                sea + (*step - old_sea) / stretch
            };
            *step = (moved * 1.0e4).round() / 1.0e4;
        }
        world.terraces.heights.dedup();
        world.erosion.model = ErosionKind::Uplift;
        world.continents.strength = 1.0;
        world.view.auto = true;
        world
    }
}
