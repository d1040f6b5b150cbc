//! Digests of what a tile is made from. They let worlds that differ only in their strokes share the tiles that the
//! strokes do not reach.

use std::hash::{BuildHasher, Hasher};

use super::{field::Field, reach::Reach};
use crate::erosion::cache::Cached;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Digest(pub(super) u64);

impl Cached for Digest {
    /// With its entry in the cache.
    fn bytes(&self) -> usize {
        128
    }
}

pub(super) fn hasher() -> impl Hasher {
    foldhash::quality::FixedState::default().build_hasher()
}

/// What a tile inherits from the tier before.
pub(super) struct Inheritance {
    pub(super) parent: Field,
    /// With places in the tile's cells, from the corner of its padding.
    pub(super) reaches: Vec<Reach>,
    /// Which of them are the tile's own.
    pub(super) is_owned: Vec<bool>,
}

impl Inheritance {
    pub(super) fn digest(&self) -> Digest {
        let mut hasher = hasher();
        for layer in &self.parent.layers {
            // A layer of zeros means the same as none.
            let values = if layer.iter().any(|&value| value != 0.0) { layer.as_slice() } else { &[] };
            hasher.write_usize(values.len());
            hasher.write(bytemuck::cast_slice(values));
        }
        for (Reach { ends, mouth, id, is_lake, is_held }, is_owned) in self.reaches.iter().zip(&self.is_owned)
        {
            let nodes = ends.map(|end| {
                let ([x, z], [east, south]) = (end.place.to_array(), end.heading.to_array());
                [x, z, east, south, end.level_m, end.area_km2, end.water_km2, end.floor_m, end.girth]
            });
            hasher.write(bytemuck::cast_slice(&nodes));
            hasher.write(bytemuck::cast_slice(&[mouth.distance_m, mouth.grade, mouth.bay_m]));
            hasher.write(bytemuck::cast_slice(&[
                *id,
                (*is_lake).into(),
                (*is_held).into(),
                (*is_owned).into(),
            ]));
        }
        Digest(hasher.finish())
    }
}
