//! What is drawn over the 3D viewport.

pub(super) mod anchor;
mod before;
mod export_outline;
mod key_hints;
mod legend;
mod map;
mod map_canvas;
mod map_marks;
mod performance;
mod toasts;
mod top_left;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::layout::UiSystems;
use super::visibility::is_shown;
use crate::explorer::state::UiElement;

pub(super) fn plugin(app: &mut App) {
    let hideable = (
        export_outline::update_region,
        export_outline::show,
        map::show,
        legend::show.run_if(not(is_shown(UiElement::LargeMap))),
        top_left::show,
        key_hints::show.run_if(not(is_shown(UiElement::LargeMap))),
    );
    // In order, because later overlays keep clear of the space that earlier ones took.
    let overlays = (hideable.chain().run_if(is_shown(UiElement::All)), before::show, toasts::show).chain();
    app.init_resource::<export_outline::OutlinedRegion>()
        .add_systems(EguiPrimaryContextPass, overlays.in_set(UiSystems::Overlays));
}
