//! Screenshots. A camera of their own draws them, so they can have any size and show no interface.
//!
//! It shares the window's device and land. Only another quality, or a change of the world before the picture is
//! done, needs a second set-up.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::window::{ExitSystems, PrimaryWindow};
use bevy_egui::{EguiClipboard, egui::ColorImage};

use super::document::Document;
use super::files::{expand_home, file_stem, free_numbered_paths, pictures_folder};
use super::job::{Job, SharedProgress};
use super::state::{Action, CameraPose, ExplorerSystems, MainCamera, PhotoSettings, ShowsBefore};
use super::toasts::Toasts;
use crate::engine::capture::{self, Developer};
use crate::engine::{MAX_PICTURE_SIZE, Moment, Offscreen, PictureError, Quality, Shot};
use crate::export::atomic::{self, Existing};
use crate::export::picture::{self, PANORAMA_SIZE};
use crate::terrain::Cancel;
use crate::world::{View, World};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(capture::plugin)
        .init_resource::<ScreenshotSettings>()
        .init_resource::<ScreenshotQueue>()
        .add_systems(
            Update,
            (enqueue, start_next)
                .chain()
                .after(ExplorerSystems::ApplyActions)
                .before(ExplorerSystems::FollowDocument),
        )
        .add_systems(Last, finish.after(ExitSystems));
}

#[derive(Resource)]
pub(super) struct ScreenshotSettings {
    /// In pixels; `None` for the window's size.
    pub(super) size: Option<[u32; 2]>,
    /// `None` for the window's quality.
    pub(super) quality: Option<Quality>,
    pub(super) folder: String,
}

impl Default for ScreenshotSettings {
    fn default() -> Self {
        Self { size: None, quality: None, folder: pictures_folder() }
    }
}

#[derive(Resource, Default)]
pub(super) struct ScreenshotQueue {
    waiting: VecDeque<Request>,
    running: Option<Job<Result<Finished, String>>>,
    progress: SharedProgress,
}

impl ScreenshotQueue {
    /// From 0 to 1, while a screenshot is being rendered.
    pub(super) fn progress(&self) -> Option<f32> {
        self.running.as_ref().map(|_| self.progress.get())
    }

    /// Cancels the running screenshot and those that are waiting.
    pub(super) fn cancel(&mut self) {
        self.waiting.clear();
        self.running = None;
    }
}

struct Request {
    world: World,
    shot: Shot,
    /// `None` for the clipboard.
    folder: Option<PathBuf>,
}

enum Finished {
    Saved(PathBuf),
    ForClipboard(ColorImage),
}

impl Request {
    fn render(
        &mut self,
        developer: Developer,
        cancel: &Cancel,
        progress: &SharedProgress,
    ) -> Result<Vec<u8>, PictureError> {
        if let Some(pixels) = developer.develop(cancel, |share| progress.set(share))? {
            return Ok(pixels);
        }
        cancel.check()?;
        Offscreen::new(self.world.clone())?.render_within_memory(&mut self.shot, |share| {
            progress.set(share);
            cancel.check()
        })
    }

    fn run(
        mut self,
        developer: Developer,
        cancel: &Cancel,
        progress: &SharedProgress,
    ) -> Result<Finished, String> {
        let (size, folder) = (self.shot.size.map(|side| side as usize), self.folder.take());
        let render = || self.render(developer, cancel, progress).map_err(|error| error.to_string());
        let Some(folder) = &folder else {
            return Ok(Finished::ForClipboard(ColorImage::from_rgb(size, &render()?)));
        };
        let unwritable = |error: io::Error| format!("cannot write to {}: {error}", folder.display());
        std::fs::create_dir_all(folder).map_err(unwritable)?;
        let png = picture::encode(&render()?, &self.world.relative_to(folder), &self.shot.notes())
            .map_err(unwritable)?;
        let stem = file_stem(&self.world.name) + if self.shot.is_panorama { "-360" } else { "" };
        write_numbered(folder, &stem, &png).map(Finished::Saved).map_err(unwritable)
    }
}

/// Writes `STEM-001.png`, or the first later number that is free.
fn write_numbered(folder: &Path, stem: &str, png: &[u8]) -> io::Result<PathBuf> {
    for path in free_numbered_paths(folder, stem, ".png") {
        match atomic::write(&path, png, Existing::Refuse) {
            // Another program took the name just now.
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|()| path),
        }
    }
    Err(ErrorKind::AlreadyExists.into())
}

/// What is on screen.
#[derive(SystemParam)]
struct Screen<'w, 's> {
    document: Res<'w, Document>,
    shows_before: Res<'w, ShowsBefore>,
    pose: Res<'w, CameraPose>,
    moment: Single<'w, 's, &'static Moment, With<MainCamera>>,
    quality: Res<'w, Quality>,
    photo: Res<'w, PhotoSettings>,
    window: Single<'w, 's, &'static Window, With<PrimaryWindow>>,
}

impl Screen<'_, '_> {
    fn world(&self) -> World {
        let view = View { moment: self.moment.0, ..self.document.world_with_view(self.pose.view).view };
        World { view, ..self.document.shown(&self.shows_before).into_owned() }
    }

    /// A photo frame is fitted into the chosen size, as it is into the window.
    fn shot(&self, view: View, settings: &ScreenshotSettings) -> Shot {
        let whole = settings.size.map_or(self.window.physical_size(), UVec2::from);
        let size = self
            .photo
            .frame_in(whole.as_vec2())
            .round()
            .as_uvec2()
            .clamp(UVec2::ONE, MAX_PICTURE_SIZE.into());
        Shot {
            has_window_detail: settings.size.is_none(),
            ..Shot::new(view, size.into(), settings.quality.unwrap_or(*self.quality))
        }
    }
}

fn enqueue(
    mut actions: MessageReader<Action>,
    mut queue: ResMut<ScreenshotQueue>,
    settings: Res<ScreenshotSettings>,
    screen: Screen,
) {
    for action in actions.read() {
        if matches!(action, Action::Screenshot | Action::CopyScreenshot | Action::Panorama) {
            let world = screen.world();
            let mut shot = screen.shot(world.view, &settings);
            if *action == Action::Panorama {
                shot = Shot { is_panorama: true, ..Shot::new(shot.view, PANORAMA_SIZE, shot.quality) };
            }
            let folder = (*action != Action::CopyScreenshot).then(|| expand_home(&settings.folder));
            queue.waiting.push_back(Request { world, shot, folder });
        }
    }
}

/// Renders one screenshot at a time.
fn start_next(app_world: &mut bevy::prelude::World) {
    app_world.resource_scope(|app_world, mut queue: Mut<ScreenshotQueue>| {
        if queue.running.is_none()
            && let Some(request) = queue.waiting.pop_front()
        {
            queue.progress = default();
            let (developer, progress) =
                (capture::start(app_world, request.shot, request.world.clone()), queue.progress.clone());
            queue.running = Some(Job::start(move |cancel| request.run(developer, cancel, &progress)));
        }
    });
}

/// When the window closes, it waits for all screenshots that are queued.
fn finish(app_world: &mut bevy::prelude::World) {
    let is_closing =
        app_world.resource::<Messages<AppExit>>().iter_current_update_messages().any(AppExit::is_success);
    loop {
        if is_closing {
            start_next(app_world);
            capture::abandon(app_world);
        }
        let job =
            app_world.resource_mut::<ScreenshotQueue>().running.take_if(|job| is_closing || job.is_done());
        let Some(outcome) = job.map(|job| job.wait().unwrap_or_else(|crash| Err(crash.to_string()))) else {
            return;
        };
        if let Ok(Finished::ForClipboard(image)) = &outcome {
            app_world.resource_mut::<EguiClipboard>().set_image(image);
        }
        let mut toasts = app_world.resource_mut::<Toasts>();
        match outcome {
            Ok(Finished::Saved(path)) => toasts.info(format!("Screenshot saved as {}", path.display())),
            Ok(Finished::ForClipboard(_)) => toasts.info("Screenshot copied to the clipboard"),
            Err(cause) => toasts.error(format!("The screenshot failed: {cause}")),
        }
    }
}
