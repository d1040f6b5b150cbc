//! The render passes, in the order in which they run. Each file has its pass's
//! state for each view, and the system that records it.

pub(super) mod horizon;
pub(super) mod shadow;

pub(super) mod mirror;

pub(super) mod main_pass;
pub(super) mod main_pipeline;

mod occlusion;
mod weather;

mod depth_of_field;
mod metering;
mod resolve;

use bevy::app::App;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((
        horizon::plugin,
        shadow::plugin,
        mirror::plugin,
        main_pass::plugin,
        occlusion::plugin,
        weather::plugin,
        depth_of_field::plugin,
        resolve::plugin,
        metering::plugin,
    ));
}
