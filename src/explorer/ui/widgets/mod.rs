//! Reusable egui widgets. They take plain values, and use no Bevy resources.

mod biome_diagram;
mod controls;
mod curve_editor;
mod icons;
mod legend;

pub(super) use biome_diagram::biome_diagram;
pub(super) use controls::*;
pub(super) use curve_editor::curve_editor;
pub(super) use icons::Icon;
pub(super) use legend::legend;
