//! What a film is to be, and the making of it.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use glam::FloatExt;

use super::{error::FilmError, frames::FrameFolder, video::Video};
use crate::engine::{Offscreen, Quality, Shot, check_size};
use crate::flight::{Cruise, Tour};
use crate::terrain::{Cancel, Cancelled, Terrain};
use crate::world::{MAX_MOMENT_S, View, World};

pub(crate) const MAX_SECONDS: f64 = 3600.0;
const FRAMES_PER_SECOND: std::ops::RangeInclusive<f64> = 1.0..=240.0;
/// A day runs between these hours. The moon, which would turn every shadow at once, has not yet taken over.
const DAY_H: [f64; 2] = [5.8, 18.2];
const SUN_DEGREES_PER_HOUR: f64 = 15.0;
/// Names that end so are surely not meant as folders.
const OTHER_EXTENSIONS: [&str; 9] = ["avi", "gif", "jpg", "m4v", "mkv", "mov", "png", "webm", "webp"];

#[derive(Clone)]
pub(crate) struct Film {
    /// A video if it ends in `.mp4`, and otherwise a folder.
    pub(crate) path: PathBuf,
    pub(crate) seconds: f64,
    pub(crate) frames_per_second: f64,
    /// In pixels.
    pub(crate) size: [u32; 2],
    pub(crate) quality: Quality,
    pub(crate) passes_the_day: bool,
}

struct Frame {
    pixels: Vec<u8>,
    world: World,
    shot: Shot,
}

enum Output {
    Frames(FrameFolder),
    Video(Video),
}

impl Film {
    fn extension(&self) -> String {
        self.path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    pub(crate) fn frame_count(&self) -> usize {
        ((self.seconds * self.frames_per_second).round() as usize).max(1)
    }

    /// Checks all that does not need the disk.
    pub(crate) fn check(&self) -> Result<(), FilmError> {
        let (Self { seconds, frames_per_second, size: [width, height], .. }, extension) =
            (self, self.extension());
        check_size(self.size)?;
        Err(FilmError::BadRequest(if !(*seconds > 0.0 && *seconds <= MAX_SECONDS) {
            format!("a film lasts more than 0 and at most {MAX_SECONDS} seconds, not {seconds}")
        } else if !FRAMES_PER_SECOND.contains(frames_per_second) {
            let (fewest, most) = FRAMES_PER_SECOND.into_inner();
            format!("a film has from {fewest} to {most} frames a second, not {frames_per_second}")
        } else if extension == "mp4" && (width % 2, height % 2) != (0, 0) {
            format!("an MP4 needs an even width and height, not {width}x{height}")
        } else if OTHER_EXTENSIONS.contains(&extension.as_str()) {
            format!("a film is an .mp4 or a folder of PNGs, not a .{extension}")
        } else {
            return Ok(());
        }))
    }

    /// A cruise starts from the world's view. `progress` gets shares from 0 to 1. Returns the last frame's quality,
    /// which is lower if graphics memory ran out.
    pub(crate) fn make(
        &self,
        terrain: &Terrain,
        cancel: &Cancel,
        progress: impl FnMut(f32),
    ) -> Result<Quality, FilmError> {
        self.check()?;
        let mut output = match self.extension().as_str() {
            "mp4" => Output::Video(Video::create(&self.path, self.size, self.frames_per_second)?),
            _ => Output::Frames(FrameFolder::create(&self.path)?),
        };
        // One frame is encoded while the next is drawn.
        let (drawn, written) = std::thread::scope(|scope| {
            let (sender, frames) = sync_channel(0);
            let writer = scope.spawn(|| output.write_all(frames));
            (self.draw(terrain, cancel, sender, progress), writer.join())
        });
        // Ctrl-C reaches ffmpeg too, which is then no failure of its own.
        cancel.check()?;
        let quality = written.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(drawn)?;
        if let Output::Video(video) = output {
            video.finish()?;
        }
        Ok(quality)
    }

    /// Stops early, without an error, if the frames are no longer taken.
    fn draw(
        &self,
        terrain: &Terrain,
        cancel: &Cancel,
        frames: SyncSender<Frame>,
        mut progress: impl FnMut(f32),
    ) -> Result<Quality, FilmError> {
        let mut offscreen = Offscreen::new(terrain.world().clone())?;
        // Planning shares its erosion with the drawing.
        let mut path = CameraPath::plan(offscreen.terrain(), cancel)?;
        let (count, mut quality) = (self.frame_count(), self.quality);
        for index in 0..count {
            let (seconds, share) =
                (index as f64 / self.frames_per_second, index as f64 / (count - 1).max(1) as f64);
            let mut world = terrain.world().clone();
            if self.passes_the_day {
                let time = DAY_H[0].lerp(DAY_H[1], share);
                world.sky.sun_direction = (world.sky.sun_direction
                    + SUN_DEGREES_PER_HOUR * (time - world.sky.time))
                    .rem_euclid(360.0);
                world.sky.time = time;
                offscreen.set_world(world.clone());
            }
            let moment = world.view.moment.min(MAX_MOMENT_S - self.seconds) + seconds;
            world.view = View { moment, ..path.view_at(seconds, share, cancel)? };
            let mut shot = Shot { is_in_film: true, ..Shot::new(world.view, self.size, quality) };
            let pixels = offscreen.render_within_memory(&mut shot, |_| cancel.check())?;
            quality = shot.quality;
            if frames.send(Frame { pixels, world, shot }).is_err() {
                break;
            }
            progress((index + 1) as f32 / count as f32);
        }
        Ok(quality)
    }
}

impl Output {
    fn write_all(&mut self, frames: Receiver<Frame>) -> Result<(), FilmError> {
        frames.into_iter().try_for_each(|Frame { pixels, world, shot }| match self {
            Self::Frames(folder) => folder.write(&pixels, &world, &shot.notes()),
            Self::Video(video) => video.write(&pixels),
        })
    }
}

enum CameraPath {
    Tour(Tour),
    Cruise(Cruise),
}

impl CameraPath {
    fn plan(terrain: &Terrain, cancel: &Cancel) -> Result<Self, Cancelled> {
        let mut views: Vec<View> = terrain.world().bookmarks.iter().map(|bookmark| bookmark.view).collect();
        if views.len() < 2 {
            views.insert(0, terrain.opening_view());
        }
        Ok(match views[..] {
            [start] => Self::Cruise(Cruise::in_flight(terrain.clone(), start)),
            _ => Self::Tour(Tour::new(terrain, &views, cancel)?),
        })
    }

    /// A cruise has its own speed, and a tour fills the film, of which `share` has passed.
    fn view_at(&mut self, seconds: f64, share: f64, cancel: &Cancel) -> Result<View, Cancelled> {
        match self {
            Self::Tour(tour) => Ok(tour.view_at(share)),
            Self::Cruise(cruise) => cruise.plan_until(seconds, cancel).map(|()| cruise.view_at(seconds)),
        }
    }
}
