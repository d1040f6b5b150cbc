//! Shaded relief maps as egui textures. They are slow to make, so callers use a background job.

use bevy::prelude::{App, DetectChanges, IntoScheduleConfigs, Local, Res, ResMut, Resource};
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::epaint::RectShape;
use bevy_egui::egui::{
    Color32, ColorImage, Context, Painter, Pos2, Rect, TextureHandle, TextureOptions, pos2,
};

use super::layout::UiSystems;
use super::theme::{self, ROUNDING};
use crate::engine::ShownTerrain;
use crate::export::shading;
use crate::terrain::{Cancel, Cancelled, Grid, Terrain};
use crate::world::{Colour, IslandShape, World};

pub(super) const FULL_UV: Rect = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));

/// A thumbnail's extent from north to south, as a multiple of the noise scale or the island radius.
const THUMBNAIL_NOISE_SCALES: f64 = 3.0;
const THUMBNAIL_ARCHIPELAGO_RADII: f64 = 6.0;
const THUMBNAIL_ISLAND_RADII: f64 = 2.2;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<MapKey>()
        .add_systems(EguiPrimaryContextPass, update_key.in_set(UiSystems::FrameTimes));
}

/// A cache key for the shown terrain, which counts the changes that a map shows. A world with thousands of strokes
/// would be slow to copy and compare in every frame.
#[derive(Resource, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct MapKey(u64);

fn update_key(terrain: Res<ShownTerrain>, mut key: ResMut<MapKey>, mut keyed: Local<World>) {
    if terrain.is_changed() && terrain.world().changes_since(&keyed).colours {
        keyed.clone_from(terrain.world());
        key.0 += 1;
    }
}

pub(super) fn shaded(
    context: &Context,
    terrain: &Terrain,
    grid: &Grid,
    cancel: &Cancel,
) -> Result<TextureHandle, Cancelled> {
    let colours = shading::shaded_map(&terrain.surface(grid, cancel)?);
    let pixels = colours.into_iter().map(|linear| theme::color32(Colour::from_linear(linear))).collect();
    Ok(context.load_texture(
        "map",
        ColorImage::new([grid.width(), grid.height()], pixels),
        TextureOptions::LINEAR,
    ))
}

/// A map of `size` pixels around a world's opening view. Carving is off: it is slow and hardly shows.
pub(super) fn thumbnail(
    context: &Context,
    mut world: World,
    size: [usize; 2],
    cancel: &Cancel,
) -> Result<TextureHandle, Cancelled> {
    if world.erosion.is_carving() {
        world.erosion.strength = 0.0;
    }
    let terrain = Terrain::new(world).map_err(|_| Cancelled)?;
    let (world, view) = (terrain.world(), terrain.opening_view());
    let (centre, extent_m) = match world.island.shape {
        IslandShape::None => ([view.x, view.z], THUMBNAIL_NOISE_SCALES * world.noise.scale),
        IslandShape::Archipelago => ([view.x, view.z], THUMBNAIL_ARCHIPELAGO_RADII * world.island.radius),
        _ => ([0.0; 2], THUMBNAIL_ISLAND_RADII * world.island.radius),
    };
    let cell = extent_m / size[1] as f64;
    let origin = [0, 1].map(|axis| centre[axis] - cell * size[axis] as f64 / 2.0);
    shaded(context, &terrain, &Grid::new(origin, cell, size[0], size[1]), cancel)
}

pub(super) fn paint(painter: &Painter, rect: Rect, texture: &TextureHandle, uv: Rect) {
    painter.add(RectShape::filled(rect, ROUNDING, Color32::WHITE).with_texture(texture.id(), uv));
}
