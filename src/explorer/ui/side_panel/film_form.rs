//! The form that sets up and starts a film.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{Local, Res, ResMut};
use bevy_egui::egui::{Button, Ui, vec2};

use crate::engine::{Quality, ShownTerrain};
use crate::explorer::document::Document;
use crate::explorer::files::{expand_home, file_stem, free_numbered_paths, pictures_folder};
use crate::explorer::filming::Filming;
use crate::explorer::state::CameraPose;
use crate::explorer::toasts::Toasts;
use crate::explorer::ui::{format, widgets};
use crate::film::{Film, MAX_SECONDS};

const SIZES_PX: [[u32; 2]; 6] =
    [[640, 360], [1280, 720], [1920, 1080], [2560, 1440], [3840, 2160], [1080, 1920]];
const FRAME_RATES: [u8; 5] = [12, 24, 25, 30, 60];

pub(super) struct FilmSettings {
    seconds: f64,
    frames_per_second: u8,
    /// In pixels.
    size: [u32; 2],
    quality: Quality,
    passes_the_day: bool,
    is_video: bool,
    folder: String,
}

impl Default for FilmSettings {
    fn default() -> Self {
        Self {
            seconds: 10.0,
            frames_per_second: 30,
            size: SIZES_PX[1],
            quality: Quality::High,
            passes_the_day: false,
            is_video: true,
            folder: pictures_folder(),
        }
    }
}

#[derive(SystemParam)]
pub(super) struct FilmForm<'w, 's> {
    settings: Local<'s, FilmSettings>,
    filming: ResMut<'w, Filming>,
    document: Res<'w, Document>,
    terrain: Res<'w, ShownTerrain>,
    pose: Res<'w, CameraPose>,
    toasts: ResMut<'w, Toasts>,
}

impl FilmForm<'_, '_> {
    pub(super) fn show(&mut self, ui: &mut Ui) {
        widgets::caption(
            ui,
            match self.document.world.bookmarks.len() {
                0 => {
                    "A cruise from here. Add bookmarks in the Places tab to fly through them instead.".into()
                }
                1 => "A flight from here to the bookmark.".into(),
                count => format!("A flight through the {count} bookmarks, in their order."),
            },
        );
        rows(ui, &mut self.settings);
        if self.filming.progress().is_some() {
            if widgets::full_width(ui, Button::new("Cancel the film")).clicked() {
                self.filming.cancel();
            }
        } else if widgets::full_width(ui, widgets::primary_button("Make the film")).clicked() {
            self.start();
        }
    }

    fn start(&mut self) {
        let (settings, world) = (&*self.settings, self.document.world_with_view(self.pose.view));
        let (folder, stem) = (expand_home(&settings.folder), file_stem(&world.name) + "-film");
        let film = Film {
            path: free_numbered_paths(&folder, &stem, if settings.is_video { ".mp4" } else { "" })
                .next()
                .unwrap_or_default(),
            seconds: settings.seconds,
            frames_per_second: settings.frames_per_second.into(),
            size: settings.size,
            quality: settings.quality,
            passes_the_day: settings.passes_the_day,
        };
        match self.terrain.0.with_world(world) {
            Ok(terrain) => self.filming.start(film, terrain),
            Err(error) => self.toasts.error(error.to_string()),
        }
    }
}

fn rows(ui: &mut Ui, settings: &mut FilmSettings) {
    widgets::labelled_row(ui, "Length", |ui| {
        ui.add(widgets::drag_value(&mut settings.seconds, 0.1..=MAX_SECONDS, "s"))
    });
    widgets::labelled_row(ui, "Frames a second", |ui| {
        widgets::combo_box(ui, "film rate", &mut settings.frames_per_second, FRAME_RATES, |rate| {
            rate.to_string()
        })
    });
    widgets::labelled_row(ui, "Size", |ui| {
        widgets::combo_box(ui, "film size", &mut settings.size, SIZES_PX, |[width, height]| {
            format!("{width} × {height}")
        })
    });
    widgets::labelled_row(ui, "Quality", |ui| {
        widgets::combo_box(ui, "film quality", &mut settings.quality, Quality::ALL, |quality| {
            format::sentence_case(&quality.to_string())
        })
    });
    widgets::labelled_row(ui, "From dawn to dusk", |ui| {
        widgets::toggle_switch(ui, &mut settings.passes_the_day)
    });
    let (_, picked) = widgets::labelled_row(ui, "As", |ui| {
        widgets::segmented_control(
            ui,
            vec2(150.0, 24.0),
            settings.is_video,
            &[(true, "MP4"), (false, "PNGs")],
        )
    });
    settings.is_video = picked.unwrap_or(settings.is_video);
    widgets::labelled_row(ui, "Folder", |ui| ui.add(widgets::text_field(&mut settings.folder)));
}
