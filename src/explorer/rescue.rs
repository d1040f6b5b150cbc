//! When the graphics device fails, saves the work and starts the explorer again where it was.
//!
//! That takes a new process. wgpu panics at many uses of a failed device, and winit opens one event loop in each.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;
use serde::{Deserialize, Serialize};

use super::document::Document;
use super::files::{Autosave, autosave};
use super::quality::QualityChoice;
use super::state::CameraPose;
use super::toasts::Toasts;
use crate::engine::{DeviceFault, Quality, StreamingStatus, watch_device};
use crate::world::{World, printable};

/// Holds a [`Handover`] as JSON.
const HANDOVER_VARIABLE: &str = "FARHILLS_HANDOVER";
/// It gives up at this many faults, each within `STEADY_AFTER` of the last start.
const MAX_FAULTS: u32 = 3;
const STEADY_AFTER: Duration = Duration::from_secs(120);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<SharedWork>().add_systems(Startup, (watch, keep_work)).add_systems(Last, keep_work);
}

/// What one explorer tells the next.
#[derive(Resource, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Handover {
    /// An autosave file.
    work: PathBuf,
    /// The names of the chosen quality, which is absent for auto, and of the best that auto may use.
    fixed: Option<String>,
    best: String,
    faults: u32,
    message: String,
}

impl Handover {
    /// Present if this process takes over from one whose device failed.
    pub(super) fn received() -> Option<Self> {
        serde_json::from_str(&std::env::var(HANDOVER_VARIABLE).ok()?).ok()
    }

    pub(super) fn document(&self) -> Result<Document, String> {
        let (world, saved) = autosave::take(&self.work).map_err(|error| error.to_string())?;
        Ok(Document::resumed(world, saved))
    }

    pub(super) fn quality(&self) -> QualityChoice {
        QualityChoice {
            best: self.best.parse().unwrap_or(Quality::High),
            ..QualityChoice::named(self.fixed.as_deref())
        }
    }
}

/// What a fault on any thread needs to know.
struct Work {
    world: World,
    file: Option<PathBuf>,
    choice: QualityChoice,
    quality: Quality,
}

#[derive(Resource, Clone, Default)]
struct SharedWork(Arc<Mutex<Option<Work>>>);

fn keep_work(
    (document, pose, streaming): (Res<Document>, Res<CameraPose>, Res<StreamingStatus>),
    (choice, quality): (Res<QualityChoice>, Res<Quality>),
    shared: Res<SharedWork>,
) {
    let mut kept = shared.0.lock().unwrap_or_else(PoisonError::into_inner);
    let world = kept.take().map(|work| World { view: document.world.view, ..work.world });
    let mut world = world.filter(|world| *world == document.world).unwrap_or_else(|| document.world.clone());
    // Until there is land, the camera may have no place.
    if streaming.chunks > 0 {
        let camera = pose.view;
        world.view = world.view.moved_to([camera.x, camera.y, camera.z], camera.yaw, camera.pitch);
    }
    *kept = Some(Work { world, file: document.saved.file.clone(), choice: *choice, quality: *quality });
}

fn watch(
    device: Res<RenderDevice>,
    (shared, autosave, handover): (Res<SharedWork>, Res<Autosave>, Option<Res<Handover>>),
    mut toasts: ResMut<Toasts>,
) {
    let (shared, path, started) = (shared.clone(), autosave.own_file.clone(), Instant::now());
    let earlier_faults = handover.as_ref().map_or(0, |handover| handover.faults);
    if let Some(handover) = handover {
        toasts.error(&handover.message);
    }
    watch_device(&device, move |fault| {
        // The lock is never given back, so any other thread with a fault waits here.
        let work = shared.0.lock().unwrap_or_else(PoisonError::into_inner);
        let faults = 1 + if started.elapsed() < STEADY_AFTER { earlier_faults } else { 0 };
        let failure =
            work.as_ref().map_or(fault.to_string(), |work| rescue(work, &fault, faults, path.clone()));
        _ = writeln!(io::stderr(), "error: {}", printable(&failure));
        std::process::exit(1);
    });
}

/// Returns only if there will be no other explorer, with what to tell the user.
fn rescue(work: &Work, fault: &DeviceFault, faults: u32, path: PathBuf) -> String {
    let spare_path = std::env::temp_dir().join(path.file_name().unwrap_or_default());
    let is_written = |path: &PathBuf| autosave::write(path, work.file.as_deref(), &work.world).is_ok();
    let Some(path) = [path, spare_path].into_iter().find(is_written) else {
        return format!("{fault}, and your world could not be saved. Here it is:\n{}", work.world.to_toml());
    };
    let saved = format!("Your world is saved as {}", path.display());
    match plan(work, fault, faults, path).map(|handover| start_again(&handover)) {
        Some(error) => format!("{fault}, and Farhills could not start again ({error}). {saved}"),
        None if *fault == DeviceFault::OutOfMemory => {
            format!("{fault} even at low quality; close other programs that use it. {saved}")
        }
        None => format!("{fault}, {faults} times in a row; try another driver, or `--quality low`. {saved}"),
    }
}

/// `None` if starting again would be in vain.
fn plan(
    Work { choice, quality, .. }: &Work,
    fault: &DeviceFault,
    faults: u32,
    work: PathBuf,
) -> Option<Handover> {
    let (choice, faults, remedy) = if *fault == DeviceFault::OutOfMemory {
        let best = quality.lower()?;
        (
            QualityChoice { fixed: choice.fixed.map(|_| best), best },
            faults - 1,
            format!(", at {best} quality"),
        )
    } else {
        (*choice, faults, String::new())
    };
    (faults < MAX_FAULTS).then(|| Handover {
        work,
        fixed: choice.fixed.map(|quality| quality.to_string()),
        best: choice.best.to_string(),
        faults,
        message: format!(
            "Farhills started again{remedy}, because {fault}. Your world is as it was. Its undo history is gone, and any \
             export or film that was under way has stopped."
        ),
    })
}

/// Returns only if it fails.
fn start_again(handover: &Handover) -> io::Error {
    let command = || {
        let mut command = Command::new(std::env::current_exe()?);
        command
            .args(["--threads", &rayon::current_num_threads().to_string()])
            .env(HANDOVER_VARIABLE, serde_json::to_string(handover)?);
        io::Result::Ok(command)
    };
    #[cfg(unix)]
    let start = |mut command: Command| std::os::unix::process::CommandExt::exec(&mut command);
    #[cfg(not(unix))]
    let start = |mut command: Command| command.spawn().err().unwrap_or_else(|| std::process::exit(0));
    command().map_or_else(|error| error, start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lack_of_memory_lowers_the_quality_and_repeated_losses_end_the_restarts() {
        let after = |name: &str, quality, fault, faults| {
            let work =
                Work { world: default(), file: None, choice: QualityChoice::named(Some(name)), quality };
            plan(&work, &fault, faults, default())
                .map(|handover| (handover.quality().fixed, handover.quality().best))
        };
        assert_eq!(after("auto", Quality::High, DeviceFault::OutOfMemory, 1), Some((None, Quality::Medium)));
        assert_eq!(
            after("medium", Quality::Medium, DeviceFault::OutOfMemory, 1),
            Some((Some(Quality::Low), Quality::Low))
        );
        assert_eq!(after("auto", Quality::Low, DeviceFault::OutOfMemory, 1), None);
        assert_eq!(after("auto", Quality::Low, DeviceFault::Lost, 2), Some((None, Quality::High)));
        assert_eq!(after("auto", Quality::Low, DeviceFault::Lost, 3), None);
    }
}
