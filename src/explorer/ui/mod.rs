//! The egui interface: a side panel, a status bar, and overlays on the 3D viewport.
//!
//! Each part is a system in `EguiPrimaryContextPass`. [`layout`] gives their order, and the root `Ui`
//! that they share.

mod dialogs;
mod easel;
mod export_settings;
mod fonts;
mod format;
mod frame_times;
mod layout;
mod map_texture;
mod nearby;
mod overlays;
mod photo;
mod profile;
mod raster_dialogs;
mod remember;
mod side_panel;
mod status_bar;
mod theme;
mod track;
mod viewport;
mod visibility;
mod widgets;

use bevy::asset::AssetEventSystems;
use bevy::core_pipeline::{Core3d, Core3dSystems};
use bevy::prelude::*;
use bevy::render::RenderApp;
use bevy_egui::{EguiPlugin, EguiPostUpdateSet};

pub(super) fn plugin(app: &mut App) {
    // Texture arrays gain nothing with so few textures, and not every driver has them.
    app.add_plugins(EguiPlugin { bindless_mode_array_size: None, ..EguiPlugin::default() }).add_plugins((
        layout::plugin,
        visibility::plugin,
        frame_times::plugin,
        export_settings::plugin,
        nearby::plugin,
        side_panel::plugin,
        status_bar::plugin,
        profile::plugin,
        map_texture::plugin,
        easel::plugin,
        viewport::plugin,
        overlays::plugin,
        photo::plugin,
        dialogs::plugin,
        remember::plugin,
    ));
    // Otherwise new glyphs reach the renderer a frame late, and text blinks.
    app.configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems));
    // bevy_egui leaves its pass unordered against post-processing, which would blur and flicker it.
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.configure_sets(Core3d, Core3dSystems::PostProcess.before(bevy_egui::render::egui_pass));
    }
}
