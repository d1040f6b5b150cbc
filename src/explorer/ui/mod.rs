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
    App, IntoScheduleConfigs, Local, MessageReader, MessageWriter, PostUpdate, Res, ResMut, Resource, Update,
};
use bevy::render::RenderApp;
use bevy::render::renderer::RenderAdapterInfo;
use bevy_egui::egui::{self, Frame, Margin, Panel, ScrollArea, Ui, UiBuilder};
use bevy_egui::{EguiContexts, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass};

pub(super) use land::LandInput;

use super::camera::{Rig, Viewpoint};
use super::capture::Capture;
use super::document::Document;
use super::exporting::Exporter;
use super::files::{Dialog, Recent, Recovery};
use super::notices::Notices;
use super::{Action, Phase};
use crate::engine::{Ground, Quality, ShownTerrain, StreamingStatus};

const PANEL_WIDTH: f32 = 304.0;

pub(super) fn plugin(app: &mut App) {
    // Texture arrays gain nothing with so few textures, and not every driver has them.
    app.add_plugins(EguiPlugin { bindless_mode_array_size: None, ..EguiPlugin::default() })
        .init_resource::<LandInput>()
        .init_resource::<Shown>()
        .add_systems(Update, toggle_pieces.in_set(Phase::Act))
        .add_systems(EguiPrimaryContextPass, draw);
    // Otherwise new glyphs reach the renderer a frame late, and text blinks.
    app.configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems));
    // bevy_egui leaves its pass unordered against post-processing, which would blur and flicker it.
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.configure_sets(Core3d, Core3dSystems::PostProcess.before(bevy_egui::render::egui_pass));
    }
}

/// A part of the interface that can be hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Everything,
    Map,
    Profile,
    Performance,
    Keys,
}

#[derive(Resource)]
struct Shown(Vec<Piece>);

impl Default for Shown {
    fn default() -> Self {
        Self(vec![Piece::Everything, Piece::Map])
    }
}

fn toggle_pieces(mut actions: MessageReader<Action>, mut shown: ResMut<Shown>, mut notices: ResMut<Notices>) {
    for action in actions.read() {
        let Action::Toggle(piece) = *action else { continue };
        match shown.0.iter().position(|&other| other == piece) {
            Some(index) => _ = shown.0.remove(index),
            None => shown.0.push(piece),
        }
        if piece == Piece::Everything {
            let hint = format!("{} brings the interface back.", super::shortcuts::keys_of(action));
            if shown.0.contains(&piece) { notices.withdraw(&hint) } else { notices.tell(hint) }
        }
    }
}

/// All that the interface reads and changes.
#[derive(SystemParam)]
struct Desk<'w> {
    document: ResMut<'w, Document>,
    actions: MessageWriter<'w, Action>,
    notices: ResMut<'w, Notices>,
    shown: Res<'w, Shown>,
    viewpoint: Res<'w, Viewpoint>,
    rig: Res<'w, Rig>,
    terrain: Res<'w, ShownTerrain>,
    ground: Ground<'w>,
    status: Res<'w, StreamingStatus>,
    quality: ResMut<'w, Quality>,
    adapter: Res<'w, RenderAdapterInfo>,
    capture: ResMut<'w, Capture>,
    exporter: ResMut<'w, Exporter>,
    dialog: ResMut<'w, Dialog>,
    recent: Res<'w, Recent>,
    recovery: ResMut<'w, Recovery>,
}

impl Desk<'_> {
    fn shows(&self, piece: Piece) -> bool {
        self.shown.0.contains(&piece)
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

fn draw(mut contexts: EguiContexts, mut desk: Desk, mut input: ResMut<LandInput>, mut memory: Local<Memory>) {
    let Ok(context) = contexts.ctx_mut() else { return };
    let (desk, memory) = (&mut desk, &mut *memory);
    if !std::mem::replace(&mut memory.is_styled, true) {
        theme::install(context);
        super::input::allow_slow_clicks(context);
        context.add_plugin(fonts::BorrowedFonts::default());
    }
    for action in input.after_typing.drain(..) {
        // The field gives up its value in this pass, and the action runs in the next frame.
        context.memory_mut(egui::Memory::stop_text_input);
        desk.act(action);
    }
    let whole = UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let ui = &mut Ui::new(context.clone(), "window".into(), whole);
    let is_shown = desk.shows(Piece::Everything);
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
        if desk.shows(Piece::Profile) {
            let height = (0.3 * ui.available_height()).clamp(130.0, 220.0);
            Panel::bottom("profile")
                .exact_size(height)
                .frame(frame.inner_margin(10))
                .show_inside(ui, |ui| memory.profile.show(ui, desk));
        }
    }

    let area = ui.available_rect_before_wrap();
    memory.status.pointed_at = land::sense(ui, area, desk, &mut input);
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
