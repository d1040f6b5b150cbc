//! A preset's thumbnail: a map at first, then a rendered view that is cached on disk.

use std::path::PathBuf;

use bevy_egui::egui::{ColorImage, Context, TextureHandle, TextureOptions};

use crate::engine::{Quality, render_picture};
use crate::explorer::files::project_folders;
use crate::explorer::job::BackgroundValue;
use crate::explorer::ui::map_texture;
use crate::export::atomic::{self, Existing};
use crate::terrain::Cancel;
use crate::world::{self, World};

pub(super) const PRESET_PIXELS: [usize; 2] = [272, 160];

pub(super) struct PresetCard {
    pub(super) preset: &'static world::Preset,
    pub(super) world: World,
    /// From an earlier run.
    cached: Option<TextureHandle>,
    /// A placeholder until the picture is rendered.
    map: BackgroundValue<(), TextureHandle>,
    picture: BackgroundValue<(), Option<TextureHandle>>,
}

impl PresetCard {
    pub(super) fn new(context: &Context, preset: &'static world::Preset) -> Self {
        let world = preset.world();
        let cached = cache_path(&world).and_then(|path| texture(context, &std::fs::read(path).ok()?));
        Self { preset, world, cached, map: BackgroundValue::default(), picture: BackgroundValue::default() }
    }

    /// The best picture so far. A card that still needs rendering clears `may_render`, so that the
    /// cards after it wait.
    pub(super) fn picture(&mut self, context: &Context, may_render: &mut bool) -> Option<TextureHandle> {
        if self.cached.is_some() {
            return self.cached.clone();
        }
        let (job_context, world) = (context.clone(), self.world.clone());
        self.map
            .request((), move |cancel| map_texture::thumbnail(&job_context, world, PRESET_PIXELS, cancel));
        if self.picture.value().is_none() && std::mem::take(may_render) {
            let (job_context, world) = (context.clone(), self.world.clone());
            self.picture.request((), move |cancel| {
                Ok(render_and_cache(&world, cancel).and_then(|pixels| texture(&job_context, &pixels)))
            });
        }
        self.picture.value().and_then(Option::as_ref).or(self.map.value()).cloned()
    }
}

/// Where a preset's picture is kept between runs, as raw RGB bytes.
fn cache_path(world: &World) -> Option<PathBuf> {
    let name =
        format!("{}-{:08x}.rgb", env!("CARGO_PKG_VERSION"), crc32fast::hash(world.to_toml().as_bytes()));
    Some(project_folders()?.cache_dir().join(name))
}

fn render_and_cache(world: &World, cancel: &Cancel) -> Option<Vec<u8>> {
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
        // Without a cache the picture is only rendered again next time.
        _ = std::fs::create_dir_all(atomic::folder_of(&path))
            .and_then(|()| atomic::write(&path, &pixels, Existing::Replace));
    }
    Some(pixels)
}

fn texture(context: &Context, rgb: &[u8]) -> Option<TextureHandle> {
    let is_complete = rgb.len() == 3 * PRESET_PIXELS[0] * PRESET_PIXELS[1];
    is_complete.then(|| {
        context.load_texture("preset", ColorImage::from_rgb(PRESET_PIXELS, rgb), TextureOptions::LINEAR)
    })
}
