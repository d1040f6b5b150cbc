//! The Worlds tab: presets and seeds to pick by their pictures.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

use bevy_egui::egui::{
    Align2, Color32, ColorImage, Context, Rect, Response, Sense, StrokeKind, TextureHandle, TextureOptions,
    Ui, Vec2, vec2,
};

use super::icons::Icon;
use super::theme::{self, ACCENT, ROUNDING, TEXT, WELL};
use super::widgets;
use super::{Desk, maps};
use crate::engine::{Quality, render_picture};
use crate::explorer::files::project_folders;
use crate::explorer::job::BackgroundValue;
use crate::explorer::state::Action;
use crate::export::atomic::{self, Existing};
use crate::terrain::{Cancel, Cancelled};
use crate::world::{self, Seed, View, World};

const PRESET_PIXELS: [usize; 2] = [272, 160];
const SEED_PIXELS: [usize; 2] = [128, 128];
const SEEDS_A_PAGE: usize = 12;

/// Short enough to read out or type.
pub(super) fn random_seed() -> u64 {
    RandomState::new().hash_one(0) % 1_000_000
}

#[derive(Default)]
pub(super) struct Gallery {
    shows_seeds: bool,
    presets: Vec<PresetCard>,
    /// The page shows the seeds that follow this one.
    seed_before: u64,
    seed_maps: [BackgroundValue<World, (Seed, TextureHandle)>; SEEDS_A_PAGE],
}

struct PresetCard {
    preset: &'static world::Preset,
    world: World,
    /// From an earlier run.
    cached: Option<TextureHandle>,
    /// Stands in until the picture is drawn.
    map: BackgroundValue<(), TextureHandle>,
    picture: BackgroundValue<(), Option<TextureHandle>>,
}

impl PresetCard {
    fn new(context: &Context, preset: &'static world::Preset) -> Self {
        let world = preset.world();
        let cached = cache_path(&world).and_then(|path| texture(context, &std::fs::read(path).ok()?));
        Self { preset, world, cached, map: BackgroundValue::default(), picture: BackgroundValue::default() }
    }

    /// The best picture so far. A card that still needs drawing uses up `may_draw`.
    fn picture(&mut self, context: &Context, may_draw: &mut bool) -> Option<TextureHandle> {
        if self.cached.is_some() {
            return self.cached.clone();
        }
        let (ours, world) = (context.clone(), self.world.clone());
        self.map.request((), move |cancel| maps::thumbnail(&ours, world, PRESET_PIXELS, cancel));
        if self.picture.value().is_none() && std::mem::take(may_draw) {
            let (ours, world) = (context.clone(), self.world.clone());
            self.picture.request((), move |cancel| {
                Ok(draw_and_cache(&world, cancel).and_then(|pixels| texture(&ours, &pixels)))
            });
        }
        self.picture.value().and_then(Option::as_ref).or(self.map.value()).cloned()
    }
}

impl Gallery {
    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let pages = [(false, "Presets"), (true, "Seeds")];
        self.shows_seeds = widgets::segments(ui, vec2(ui.available_width(), 26.0), self.shows_seeds, &pages)
            .unwrap_or(self.shows_seeds);
        ui.add_space(2.0);
        if self.shows_seeds { self.seeds(ui, desk) } else { self.presets(ui, desk) }
    }

    fn presets(&mut self, ui: &mut Ui, desk: &mut Desk) {
        if self.presets.is_empty() {
            self.presets = world::presets().iter().map(|preset| PresetCard::new(ui.ctx(), preset)).collect();
        }
        // Pictures are drawn one at a time, and only while the land is not waiting for the cores.
        let mut may_draw = desk.status.complete;
        let size = vec2(1.0, PRESET_PIXELS[1] as f32 / PRESET_PIXELS[0] as f32) * tile_width(ui, 2.0);
        ui.horizontal_wrapped(|ui| {
            for card in &mut self.presets {
                let shown = card.picture(ui.ctx(), &mut may_draw);
                let is_open = desk.document.saved.world == card.world;
                let name = widgets::sentence_case(card.preset.name);
                if tile(ui, size, shown.as_ref(), &name, is_open)
                    .on_hover_text(card.preset.summary())
                    .clicked()
                {
                    desk.act(Action::Open(card.preset.name.into()));
                }
            }
        });
    }

    fn seeds(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let page = SEEDS_A_PAGE as u64;
        widgets::row(ui, "These settings, other seeds", |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            if ui.add(Icon::Dice).on_hover_text("Random seeds").clicked() {
                self.seed_before = random_seed();
            }
            self.seed_before += page * u64::from(ui.add(Icon::Next).on_hover_text("Next seeds").clicked());
            if ui.add_enabled(self.seed_before > 0, Icon::Previous).on_hover_text("Previous seeds").clicked()
            {
                self.seed_before = self.seed_before.saturating_sub(page);
            }
        });
        let size = Vec2::splat(tile_width(ui, 3.0));
        ui.horizontal_wrapped(|ui| {
            for (seed, map) in (self.seed_before + 1..).map(Seed::from).zip(&mut self.seed_maps) {
                let world = World {
                    seed: seed.clone(),
                    view: View::default(),
                    bookmarks: Vec::new(),
                    ..desk.document.world.clone()
                };
                let context = ui.ctx().clone();
                map.request(world.clone(), move |cancel| {
                    Ok::<_, Cancelled>((
                        world.seed.clone(),
                        maps::thumbnail(&context, world, SEED_PIXELS, cancel)?,
                    ))
                });
                let shown = map.value().filter(|(mapped, _)| *mapped == seed).map(|(_, texture)| texture);
                if tile(ui, size, shown, seed.as_str(), seed == desk.document.world.seed).clicked() {
                    desk.document.reseed(seed, desk.pose.view);
                }
            }
        });
    }
}

fn tile_width(ui: &Ui, columns: f32) -> f32 {
    ((ui.available_width() - (columns - 1.0) * ui.spacing().item_spacing.x) / columns).floor()
}

fn tile(ui: &mut Ui, size: Vec2, picture: Option<&TextureHandle>, name: &str, is_chosen: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    let painter = ui.painter();
    match picture {
        Some(texture) => maps::paint(painter, rect, texture, maps::WHOLE_TEXTURE),
        None => _ = painter.rect_filled(rect, ROUNDING, WELL),
    }
    let label = painter.layout_no_wrap(name.into(), theme::small_font(), Color32::WHITE);
    let place: Rect = Align2::LEFT_BOTTOM.anchor_size(rect.left_bottom() + vec2(8.0, -5.0), label.size());
    painter.rect_filled(place.expand2(vec2(5.0, 2.0)), 4, Color32::from_black_alpha(175));
    painter.galley(place.min, label, Color32::WHITE);
    if is_chosen || response.hovered() || response.has_focus() {
        painter.rect_stroke(rect, ROUNDING, (2.0, if is_chosen { ACCENT } else { TEXT }), StrokeKind::Inside);
    }
    response
}

/// Where a preset's picture is kept between runs, as bare RGB.
fn cache_path(world: &World) -> Option<PathBuf> {
    let name =
        format!("{}-{:08x}.rgb", env!("CARGO_PKG_VERSION"), crc32fast::hash(world.to_toml().as_bytes()));
    Some(project_folders()?.cache_dir().join(name))
}

fn draw_and_cache(world: &World, cancel: &Cancel) -> Option<Vec<u8>> {
    let pixels = render_picture(
        world,
        world.view,
        PRESET_PIXELS.map(|side| side as u32),
        Quality::Low,
        cancel,
        |_| (),
    )
    .ok()?;
    if let Some(path) = cache_path(world) {
        // Without a cache the picture is merely drawn again next time.
        _ = std::fs::create_dir_all(atomic::folder_of(&path))
            .and_then(|()| atomic::write(&path, &pixels, Existing::Replace));
    }
    Some(pixels)
}

fn texture(context: &Context, rgb: &[u8]) -> Option<TextureHandle> {
    let is_whole = rgb.len() == 3 * PRESET_PIXELS[0] * PRESET_PIXELS[1];
    is_whole.then(|| {
        context.load_texture("preset", ColorImage::from_rgb(PRESET_PIXELS, rgb), TextureOptions::LINEAR)
    })
}
