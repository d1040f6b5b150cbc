//! The numbers of the models, which plant_instance.wgsl knows too.

use std::ops::Range;

use crate::ecology::PlantKind;

pub(crate) fn models_of(kind: PlantKind) -> Range<u8> {
    match kind {
        PlantKind::Conifer => 0..6,
        PlantKind::Broadleaf => 6..10,
        PlantKind::Palm => 10..12,
        PlantKind::Cactus => 12..14,
        PlantKind::Shrub => 14..16,
        PlantKind::Boulder => 16..19,
    }
}

/// The broadleaves again, without their leaves. They are the last that have impostors.
pub(crate) const BARE_TREES: Range<u8> = 19..23;

/// Clutter, which is in no list of plants. Crags and ledges are long along x.
pub(crate) const CRAGS: Range<u8> = 23..26;
pub(crate) const LEDGES: Range<u8> = 26..28;
pub(crate) const DEAD_WOOD: Range<u8> = 28..31;

pub(crate) fn is_rock(model: u8) -> bool {
    models_of(PlantKind::Boulder).contains(&model) || (CRAGS.start..LEDGES.end).contains(&model)
}

pub(crate) fn is_clutter(model: u8) -> bool {
    model >= BARE_TREES.end
}
