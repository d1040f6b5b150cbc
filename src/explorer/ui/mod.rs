//! Everything drawn with egui: a panel on the left, a status line, and cards over the land.

mod biomes;
mod curve;
mod dialogs;
mod export_form;
mod fonts;
mod gallery;
mod header;
mod icons;
mod land;
mod maps;
mod minimap;
mod overlays;
mod picture_form;
mod places;
mod profile;
mod rows;
mod sections;
mod status;
mod theme;
mod widgets;

use bevy::asset::AssetEventSystems;
use bevy::core_pipeline::{Core3d, Core3dSystems};
use bevy::ecs::system::SystemParam;
use bevy::prelude::{
    App, IntoScheduleConfigs, Local, MessageReader, MessageWriter, PostUpdate, Res, ResMut, Update,
};
use bevy::render::RenderApp;
use bevy::render::renderer::RenderAdapterInfo;
use bevy_egui::egui::{self, Frame, Margin, Panel, ScrollArea, Ui, UiBuilder};
use bevy_egui::{EguiContexts, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass};

use super::camera::CameraRig;
use super::document::Document;
use super::exporter::Exporter;
use super::files::{Autosave, FileDialog, RecentFiles};
use super::screenshot::{ScreenshotQueue, ScreenshotSettings};
use super::state::{Action, CameraPose, ExplorerSystems, PointerGesture, UiElement, UiFocus, UiVisibility};
use super::toasts::Toasts;
use crate::engine::{Ground, Quality, ShownTerrain, StreamingStatus};

const PANEL_WIDTH: f32 = 304.0;

pub(super) fn plugin(app: &mut App) {
    // Texture arrays gain nothing with so few textures, and not every driver has them.
    app.add_plugins(EguiPlugin { bindless_mode_array_size: None, ..EguiPlugin::default() })
        .add_systems(Update, toggle_pieces.in_set(ExplorerSystems::ApplyActions))
        .add_systems(EguiPrimaryContextPass, draw);
    // Otherwise new glyphs reach the renderer a frame late, and text blinks.
    app.configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems));
    // bevy_egui leaves its pass unordered against post-processing, which would blur and flicker it.
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.configure_sets(Core3d, Core3dSystems::PostProcess.before(bevy_egui::render::egui_pass));
    }
}

fn toggle_pieces(
    mut actions: MessageReader<Action>,
    mut shown: ResMut<UiVisibility>,
    mut toasts: ResMut<Toasts>,
) {
    for action in actions.read() {
        let Action::Toggle(element) = *action else { continue };
        shown.toggle(element);
        if element == UiElement::All {
            let hint = format!("{} brings the interface back.", super::input::shortcut_text(action));
            if shown.shows(element) { toasts.dismiss(&hint) } else { toasts.info(hint) }
        }
    }
}

/// All that the interface reads and changes.
#[derive(SystemParam)]
struct Desk<'w> {
    document: ResMut<'w, Document>,
    actions: MessageWriter<'w, Action>,
    toasts: ResMut<'w, Toasts>,
    shown: Res<'w, UiVisibility>,
    pose: Res<'w, CameraPose>,
    rig: Res<'w, CameraRig>,
    terrain: Res<'w, ShownTerrain>,
    ground: Ground<'w>,
    status: Res<'w, StreamingStatus>,
    quality: ResMut<'w, Quality>,
    adapter: Res<'w, RenderAdapterInfo>,
    capture: ResMut<'w, ScreenshotQueue>,
    screenshot_settings: ResMut<'w, ScreenshotSettings>,
    exporter: ResMut<'w, Exporter>,
    dialog: ResMut<'w, FileDialog>,
    recent: Res<'w, RecentFiles>,
    autosave: ResMut<'w, Autosave>,
}

impl Desk<'_> {
    fn shows(&self, element: UiElement) -> bool {
        self.shown.shows(element)
    }

    fn act(&mut self, action: Action) {
        self.actions.write(action);
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Tab {
    #[default]
    Land,
    Look,
    Worlds,
    Places,
    Export,
}

/// What the interface remembers between frames.
#[derive(Default)]
struct Memory {
    is_styled: bool,
    tab: Tab,
    gallery: gallery::Gallery,
    places: places::Places,
    export: export_form::ExportForm,
    minimap: minimap::Minimap,
    profile: profile::Profile,
    status: status::Status,
}

fn draw(
    mut contexts: EguiContexts,
    mut desk: Desk,
    mut focus: ResMut<UiFocus>,
    mut gesture: ResMut<PointerGesture>,
    mut memory: Local<Memory>,
) {
    let Ok(context) = contexts.ctx_mut() else { return };
    let (desk, memory) = (&mut desk, &mut *memory);
    if !std::mem::replace(&mut memory.is_styled, true) {
        theme::install(context);
        super::input::allow_slow_clicks(context);
        context.add_plugin(fonts::BorrowedFonts::default());
    }
    for action in focus.deferred_actions.drain(..) {
        // The field gives up its value in this pass, and the action runs in the next frame.
        context.memory_mut(egui::Memory::stop_text_input);
        desk.act(action);
    }
    let whole = UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let ui = &mut Ui::new(context.clone(), "window".into(), whole);
    let is_shown = desk.shows(UiElement::All);
    memory.status.count_frame(ui);
    if is_shown {
        let frame = Frame::new().fill(theme::PANEL);
        Panel::left("panel")
            .exact_size(PANEL_WIDTH)
            .resizable(false)
            .frame(frame)
            .show_inside(ui, |ui| panel(ui, desk, memory));
        let line = frame.inner_margin(Margin::symmetric(10, 0));
        Panel::bottom("status")
            .exact_size(32.0)
            .frame(line)
            .show_inside(ui, |ui| memory.status.show(ui, desk));
        if desk.shows(UiElement::Profile) {
            let height = (0.3 * ui.available_height()).clamp(130.0, 220.0);
            Panel::bottom("profile")
                .exact_size(height)
                .frame(frame.inner_margin(10))
                .show_inside(ui, |ui| memory.profile.show(ui, desk));
        }
    }

    let area = ui.available_rect_before_wrap();
    memory.status.pointed_at = land::sense(ui, area, desk, &mut focus, &mut gesture);
    let mut beside_legend = area;
    if is_shown {
        let region = (memory.tab == Tab::Export).then(|| memory.export.region(desk));
        if let Some(region) = &region {
            land::outline(ui, area, desk, region);
        }
        beside_legend = overlays::top_right(context, area, desk, |ui, desk| {
            memory.minimap.show(ui, desk, area, region.as_ref())
        });
        overlays::top_left(context, area, desk, &memory.status);
    }
    overlays::bottom(context, area, beside_legend, desk);
    dialogs::show(context, desk);
}

fn panel(ui: &mut Ui, desk: &mut Desk, memory: &mut Memory) {
    let margin = |top, bottom| Frame::new().inner_margin(Margin { left: 14, right: 14, top, bottom });
    margin(10, 0).show(ui, |ui| header::show(ui, desk, &mut memory.tab));
    ScrollArea::vertical().id_salt(memory.tab).auto_shrink(false).show(ui, |ui| {
        margin(4, 14).show(ui, |ui| match memory.tab {
            Tab::Land => sections::land(ui, desk),
            Tab::Look => sections::look(ui, desk),
            Tab::Worlds => memory.gallery.show(ui, desk),
            Tab::Places => memory.places.show(ui, desk),
            Tab::Export => {
                widgets::fold(ui, "Terrain", true, None, |ui| memory.export.show(ui, desk));
                widgets::fold(ui, "Screenshot", true, None, |ui| picture_form::show(ui, desk));
            }
        });
    });
}
