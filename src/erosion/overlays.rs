//! What an erosion model tells the climate and the biomes about its landforms.

/// The cell of the ground that decides where plants stand, in metres.
pub(crate) const PLANT_CELL_M: f64 = 4.0;

/// A share from 0 to 1, unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Overlay {
    /// What the wind adds to the moisture, or takes from it.
    Rain,
    Ice,
    Dunes,
    Salt,
    /// The sands of a bay.
    Beach,
    /// The boulders at the foot of a waterfall.
    Scree,
    /// The layered rock of a plateau.
    Sandstone,
    /// The rock and ash of a volcano.
    Basalt,
    /// From -1 to 1: dark and pale beds of sandstone, or rubble and clean ice.
    Tone,
    /// Only at [`PLANT_CELL_M`]: the metres by which ledges, gullies, banks and falls too fine for that cell move the ground.
    Unresolved,
    /// What strokes have planted with forest, cleared of plants, and surfaced as a road.
    Planted,
    Cleared,
    Road,
    /// 1 within the shore of a lake.
    Lake,
}

impl Overlay {
    pub(super) const ALL: [Self; 14] = [
        Self::Rain,
        Self::Ice,
        Self::Dunes,
        Self::Salt,
        Self::Beach,
        Self::Scree,
        Self::Sandstone,
        Self::Basalt,
        Self::Tone,
        Self::Unresolved,
        Self::Planted,
        Self::Cleared,
        Self::Road,
        Self::Lake,
    ];
}

/// A raster for each [`Overlay`]. Most are absent from most grids: an empty one stands for zeros.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Overlays([Vec<f32>; Overlay::ALL.len()]);

impl std::ops::Index<Overlay> for Overlays {
    type Output = Vec<f32>;

    fn index(&self, overlay: Overlay) -> &Vec<f32> {
        &self.0[overlay as usize]
    }
}

impl std::ops::IndexMut<Overlay> for Overlays {
    fn index_mut(&mut self, overlay: Overlay) -> &mut Vec<f32> {
        &mut self.0[overlay as usize]
    }
}

impl Overlays {
    pub(crate) fn at(&self, overlay: Overlay, sample: usize) -> f32 {
        self[overlay].get(sample).copied().unwrap_or(0.0)
    }

    /// A raster of `count` samples to write to.
    pub(crate) fn filled(&mut self, overlay: Overlay, count: usize) -> &mut [f32] {
        self[overlay].resize(count, 0.0);
        &mut self[overlay]
    }

    pub(super) fn map(&self, layer: impl Fn(&[f32]) -> Vec<f32>) -> Self {
        Self(self.0.each_ref().map(|values| if values.is_empty() { Vec::new() } else { layer(values) }))
    }
}
