//! The top of the Places tab: what is near, as thumbnails that fly there.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{Local, MessageWriter, Res, ResMut};
use bevy_egui::egui::{Ui, vec2};

use super::place_pictures::{PLACE_PIXELS, PlacePictures};
use super::tile::{tile, tile_width};
use crate::engine::{ShownTerrain, StreamingStatus};
use crate::explorer::input::shortcut_text;
use crate::explorer::state::{Action, CameraPose};
use crate::explorer::ui::map_texture::MapKey;
use crate::explorer::ui::nearby::NearbyPlaces;
use crate::explorer::ui::{format, widgets};
use crate::terrain::{Place, PlaceKind};

#[derive(SystemParam)]
pub(super) struct NearbyList<'w, 's> {
    /// `None` lists the nearest of each.
    kind: Local<'s, Option<PlaceKind>>,
    pictures: Local<'s, PlacePictures>,
    nearby: ResMut<'w, NearbyPlaces>,
    terrain: Res<'w, ShownTerrain>,
    map_key: Res<'w, MapKey>,
    streaming: Res<'w, StreamingStatus>,
    pose: Res<'w, CameraPose>,
    actions: MessageWriter<'w, Action>,
}

impl NearbyList<'_, '_> {
    pub(super) fn show(&mut self, ui: &mut Ui) {
        self.nearby.are_wanted = true;
        let label = format!("Fly somewhere new ({})", shortcut_text(&Action::Wander));
        if widgets::full_width(ui, widgets::primary_button(&label)).clicked() {
            self.actions.write(Action::Wander);
        }
        let kinds = [None].into_iter().chain(PlaceKind::ALL.iter().copied().map(Some));
        let name = |kind: Option<PlaceKind>| kind.map_or("One of each", PlaceKind::label).to_owned();
        widgets::labelled_row(ui, "Show", |ui| widgets::combo_box(ui, "kind", &mut *self.kind, kinds, name));

        let places: Vec<Place> = match *self.kind {
            Some(kind) => self.nearby.of_kind(kind).copied().collect(),
            None => {
                PlaceKind::ALL.iter().filter_map(|&kind| self.nearby.of_kind(kind).next()).copied().collect()
            }
        };
        self.pictures.update(ui.ctx(), &self.terrain.0, *self.map_key, &places, self.streaming.complete);
        let size = vec2(1.0, PLACE_PIXELS[1] as f32 / PLACE_PIXELS[0] as f32) * tile_width(ui, 2.0);
        ui.horizontal_wrapped(|ui| {
            for place in &places {
                let (view, sea_m) = (self.pose.view, self.terrain.0.world().sea_level_m());
                let is_here = (place.view.x - view.x).hypot(place.view.z - view.z) < 1.0;
                let name = format!(
                    "{}, {}",
                    place.kind.label(),
                    format::distance((place.x - view.x).hypot(place.z - view.z))
                );
                let about = format!(
                    "Click to fly there\nx {}   z {} m\n{} m over the sea",
                    format::thousands(place.x),
                    format::thousands(place.z),
                    format::thousands(f64::from(place.height_m) - sea_m)
                );
                if tile(ui, size, self.pictures.of(place), &name, is_here).on_hover_text(about).clicked() {
                    self.actions.write(Action::FlyTo(place.view));
                }
            }
        });
        match *self.kind {
            Some(kind) if !kind.can_be_in(self.terrain.0.world()) => {
                widgets::caption(ui, format!("This world has none: that needs {}.", kind.needs()));
            }
            _ if self.nearby.is_searching() => _ = widgets::caption(ui, "Looking…"),
            _ if places.is_empty() => _ = widgets::caption(ui, "None is in reach."),
            _ => {}
        }
    }
}
