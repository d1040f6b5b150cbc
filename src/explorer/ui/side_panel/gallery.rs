//! The Worlds tab: presets and seeds to pick by their thumbnails.

use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::{Local, MessageWriter, Res, ResMut};
use bevy_egui::egui::{TextureHandle, Ui, Vec2, vec2};

use super::preset_card::{PRESET_PIXELS, PresetCard};
use super::tile::{tile, tile_width};
use crate::engine::StreamingStatus;
use crate::explorer::document::{Document, random_seed};
use crate::explorer::job::BackgroundValue;
use crate::explorer::state::{Action, CameraPose};
use crate::explorer::ui::widgets::{self, Icon};
use crate::explorer::ui::{format, map_texture};
use crate::terrain::Cancelled;
use crate::world::{self, Seed, View, World};

const SEED_PIXELS: [usize; 2] = [128, 128];
const SEEDS_PER_PAGE: usize = 12;

#[derive(SystemParam)]
pub(super) struct Gallery<'w, 's> {
    state: Local<'s, GalleryState>,
    document: ResMut<'w, Document>,
    pose: Res<'w, CameraPose>,
    streaming: Res<'w, StreamingStatus>,
    actions: MessageWriter<'w, Action>,
}

#[derive(Default)]
struct GalleryState {
    shows_seeds: bool,
    presets: Vec<PresetCard>,
    /// The page shows the seeds that follow this one.
    seed_before: u64,
    /// The world whose other seeds are shown, without its own seed and places. It is copied only when it changes.
    unseeded: Arc<World>,
    /// The document's world when it was last looked at.
    followed: World,
    /// Counts the changes of `unseeded`.
    revision: u64,
    seed_maps: [BackgroundValue<(u64, Seed), (Seed, TextureHandle)>; SEEDS_PER_PAGE],
}

impl GalleryState {
    fn follow(&mut self, world: &World) {
        if self.revision == 0 || self.followed != *world {
            self.followed = world.clone();
            let unseeded = World {
                seed: Seed::default(),
                view: View::default(),
                bookmarks: Vec::new(),
                ..world.clone()
            };
            if self.revision == 0 || *self.unseeded != unseeded {
                (self.unseeded, self.revision) = (Arc::new(unseeded), self.revision + 1);
            }
        }
    }
}

impl Gallery<'_, '_> {
    pub(super) fn show(&mut self, ui: &mut Ui) {
        let pages = [(false, "Presets"), (true, "Seeds")];
        self.state.shows_seeds =
            widgets::segmented_control(ui, vec2(ui.available_width(), 26.0), self.state.shows_seeds, &pages)
                .unwrap_or(self.state.shows_seeds);
        ui.add_space(2.0);
        if self.state.shows_seeds { self.seeds(ui) } else { self.presets(ui) }
    }

    fn presets(&mut self, ui: &mut Ui) {
        if self.state.presets.is_empty() {
            self.state.presets =
                world::presets().iter().map(|preset| PresetCard::new(ui.ctx(), preset)).collect();
        }
        // Thumbnails are rendered one at a time, and only while no terrain is streaming in.
        let mut may_render = self.streaming.complete;
        let size = vec2(1.0, PRESET_PIXELS[1] as f32 / PRESET_PIXELS[0] as f32) * tile_width(ui, 2.0);
        ui.horizontal_wrapped(|ui| {
            for card in &mut self.state.presets {
                let shown = card.picture(ui.ctx(), &mut may_render);
                let is_open = self.document.saved.world == card.world;
                let name = format::sentence_case(card.preset.name);
                if tile(ui, size, shown.as_ref(), &name, is_open)
                    .on_hover_text(card.preset.summary())
                    .clicked()
                {
                    self.actions.write(Action::Open(card.preset.name.into()));
                }
            }
        });
    }

    fn seeds(&mut self, ui: &mut Ui) {
        let page = SEEDS_PER_PAGE as u64;
        widgets::labelled_row(ui, "These settings, other seeds", |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            if ui.add(Icon::Dice).on_hover_text("Random seeds").clicked() {
                self.state.seed_before = random_seed();
            }
            self.state.seed_before +=
                page * u64::from(ui.add(Icon::Next).on_hover_text("Next seeds").clicked());
            if ui
                .add_enabled(self.state.seed_before > 0, Icon::Previous)
                .on_hover_text("Previous seeds")
                .clicked()
            {
                self.state.seed_before = self.state.seed_before.saturating_sub(page);
            }
        });
        if !self.document.world.strokes.is_empty() {
            widgets::caption(ui, "Your strokes stay where they are on the new land.");
        }
        self.state.follow(&self.document.world);
        let (size, revision) = (Vec2::splat(tile_width(ui, 3.0)), self.state.revision);
        let unseeded = self.state.unseeded.clone();
        ui.horizontal_wrapped(|ui| {
            for (seed, map) in (self.state.seed_before + 1..).map(Seed::from).zip(&mut self.state.seed_maps) {
                let (context, unseeded, mapped) = (ui.ctx().clone(), unseeded.clone(), seed.clone());
                map.request((revision, seed.clone()), move |cancel| {
                    let world = World { seed: mapped, ..World::clone(&unseeded) };
                    Ok::<_, Cancelled>((
                        world.seed.clone(),
                        map_texture::thumbnail(&context, world, SEED_PIXELS, cancel)?,
                    ))
                });
                let shown = map.value().filter(|(mapped, _)| *mapped == seed).map(|(_, texture)| texture);
                if tile(ui, size, shown, seed.as_str(), seed == self.document.world.seed).clicked() {
                    self.document.reseed(seed, self.pose.view);
                }
            }
        });
    }
}
