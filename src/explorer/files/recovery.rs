//! Saves unsaved work to the state folder, and offers it again after a crash or an unsaved exit.
//!
//! Each running explorer writes `unsaved/ID.toml` and holds a lock on `unsaved/ID.lock`. A file
//! whose lock is free was left behind. Once offered it moves to `unsaved/earlier/`, where the
//! latest few stay within reach of the File menu.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use bevy::prelude::*;
use bevy::window::ExitSystems;

use crate::explorer::camera::Viewpoint;
use crate::explorer::document::{Document, Origin};
use crate::explorer::notices::Notices;
use crate::export::atomic::{self, Existing};
use crate::world::{View, World, WorldError};

const EDIT_INTERVAL: Duration = Duration::from_secs(1);
/// How often the file is written again for the camera's sake alone, or after a failure.
const IDLE_INTERVAL: Duration = Duration::from_secs(15);
const MOST_EARLIER: usize = 20;
/// Starts the comment that names the file which the work belongs to, as a JSON string.
const FILE_COMMENT: &str = "# Unsaved changes to ";

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(Recovery::new(super::state_folder().join("unsaved")))
        .add_systems(Last, autosave.after(ExitSystems));
}

/// One automatically saved world.
#[derive(Clone)]
pub(in crate::explorer) struct Kept {
    pub(in crate::explorer) path: PathBuf,
    pub(in crate::explorer) name: String,
    pub(in crate::explorer) saved: SystemTime,
}

#[derive(Resource)]
pub(in crate::explorer) struct Recovery {
    folder: PathBuf,
    own_file: PathBuf,
    lock: Option<File>,
    /// What `own_file` holds, and since when.
    written: Option<(World, View, Instant)>,
    has_complained: bool,
    /// Left behind by earlier runs and not yet answered; the latest first, as in `earlier`.
    pub(in crate::explorer) offered: Vec<Kept>,
    pub(in crate::explorer) earlier: Vec<Kept>,
}

impl Recovery {
    fn new(folder: PathBuf) -> Self {
        let is_abandoned = |kept: &Kept| {
            File::open(kept.path.with_extension("lock")).map_or(true, |lock| lock.try_lock().is_ok())
        };
        Self {
            own_file: folder.join(unique_name()),
            lock: None,
            written: None,
            has_complained: false,
            offered: list(&folder).into_iter().filter(is_abandoned).collect(),
            earlier: list(&folder.join("earlier")),
            folder,
        }
    }

    /// Stops offering what earlier runs left, without deleting it.
    pub(in crate::explorer) fn withdraw_offer(&mut self) {
        let earlier = self.folder.join("earlier");
        _ = fs::create_dir_all(&earlier);
        for kept in self.offered.drain(..) {
            _ = fs::rename(&kept.path, earlier.join(kept.path.file_name().unwrap_or_default()));
            _ = fs::remove_file(kept.path.with_extension("lock"));
        }
        self.prune();
    }

    /// Keeps work that is about to be replaced by another world.
    pub(super) fn put_aside(&mut self, document: &Document, camera: View) -> io::Result<()> {
        let earlier = self.folder.join("earlier");
        fs::create_dir_all(&earlier)?;
        write(&earlier.join(unique_name()), document, camera)?;
        self.prune();
        Ok(())
    }

    fn prune(&mut self) {
        self.earlier = list(&self.folder.join("earlier"));
        for old in self.earlier.drain(MOST_EARLIER.min(self.earlier.len())..) {
            _ = fs::remove_file(old.path);
        }
    }

    fn keep(&mut self, document: &Document, camera: View) -> io::Result<()> {
        self.written = Some((document.world.clone(), camera, Instant::now()));
        fs::create_dir_all(&self.folder)?;
        if self.lock.is_none() {
            let lock = File::create(self.own_file.with_extension("lock"))?;
            // Without locks, another explorer would merely offer this one's work too early.
            _ = lock.try_lock();
            self.lock = Some(lock);
        }
        write(&self.own_file, document, camera)
    }

    fn forget(&mut self) {
        if self.written.take().is_some() {
            self.lock = None;
            _ = fs::remove_file(&self.own_file);
            _ = fs::remove_file(self.own_file.with_extension("lock"));
        }
    }

    fn is_due(&self, world: &World, camera: View) -> bool {
        self.written.as_ref().is_none_or(|(old_world, old_camera, when)| {
            (old_world != world && when.elapsed() > EDIT_INTERVAL)
                || ((*old_camera != camera || self.has_complained) && when.elapsed() > IDLE_INTERVAL)
        })
    }
}

fn unique_name() -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    format!("{}-{}.toml", now.as_micros(), std::process::id())
}

fn list(folder: &Path) -> Vec<Kept> {
    let describe = |entry: fs::DirEntry| {
        let path = Some(entry.path())
            .filter(|path| path.extension().is_some_and(|extension| extension == "toml"))?;
        Some(Kept {
            name: World::open(&path).ok()?.name,
            saved: entry.metadata().ok()?.modified().ok()?,
            path,
        })
    };
    let mut found: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().filter_map(describe).collect();
    found.sort_by_key(|kept| Reverse(kept.saved));
    found
}

fn write(path: &Path, document: &Document, camera: View) -> io::Result<()> {
    let file = document.origin.file.as_deref().and_then(Path::to_str);
    // JSON leaves DEL as it is, and TOML allows none in a comment.
    let comment =
        file.map(|file| format!("{FILE_COMMENT}{}\n", serde_json::json!(file)).replace('\x7f', "\\u007f"));
    let text = comment.unwrap_or_default() + &document.seen_from(camera).to_toml();
    atomic::write(path, text.as_bytes(), Existing::Replace)
}

/// The work, and what it is an unsaved change of.
pub(super) fn read(path: &Path) -> Result<(World, Origin), WorldError> {
    let world = World::open(path)?;
    let text = fs::read_to_string(path).unwrap_or_default();
    let comment = text.lines().next().and_then(|line| line.strip_prefix(FILE_COMMENT));
    let file = comment.and_then(|json| serde_json::from_str::<PathBuf>(json).ok());
    let of_file = file.and_then(|file| Some(Origin { world: World::open(&file).ok()?, file: Some(file) }));
    let of_preset = || {
        let namesake = crate::world::presets()
            .iter()
            .map(|preset| preset.world())
            .find(|preset| preset.name == world.name);
        Origin { world: namesake.unwrap_or_default(), file: None }
    };
    let origin = of_file.unwrap_or_else(of_preset);
    Ok((world, origin))
}

fn autosave(
    mut recovery: ResMut<Recovery>,
    document: Res<Document>,
    viewpoint: Res<Viewpoint>,
    mut exits: MessageReader<AppExit>,
    mut notices: ResMut<Notices>,
) {
    let is_leaving = exits.read().count() > 0;
    // What `--seed` and `--set` changed is not work that could be lost.
    if !document.is_unsaved() || !(document.can_undo() || document.can_redo()) {
        recovery.forget();
    } else if is_leaving || recovery.is_due(&document.world, viewpoint.view) {
        let outcome = recovery.keep(&document, viewpoint.view);
        if let Err(error) = &outcome
            && !recovery.has_complained
        {
            notices.fail(format!(
                "Cannot keep a copy of your work in {}: {error}. Save it yourself.",
                recovery.folder.display()
            ));
        }
        recovery.has_complained = outcome.is_err();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{TerrainCamera, TerrainPlugin, break_chunks};
    use crate::explorer::ui::LandInput;
    use crate::explorer::{Action, Start, document, notices};

    #[test]
    fn a_failed_chunk_is_reported_and_the_unsaved_work_is_kept() {
        let state = tempfile::tempdir().unwrap();
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, TransformPlugin, TerrainPlugin::new(World::default())))
            .add_plugins((document::plugin, notices::plugin))
            .add_message::<Action>()
            .init_resource::<Viewpoint>()
            .init_resource::<LandInput>()
            .insert_resource(Document::at_start(Start { world: World::default(), named: None }))
            .insert_resource(Recovery::new(state.path().into()))
            .add_systems(Last, autosave);
        break_chunks(&mut app);
        app.world_mut().spawn((TerrainCamera, Transform::from_xyz(0.0, 900.0, 0.0)));
        app.world_mut().resource_mut::<Document>().world.noise.octaves = 3;
        while app.world().resource::<Notices>().0.is_empty() {
            app.update();
        }
        assert!(app.world().resource::<Notices>().0[0].text.contains("out of luck"));
        assert_eq!(app.world().resource::<Document>().world.noise.octaves, 3);
        drop(app);
        let offered = Recovery::new(state.path().into()).offered;
        assert_eq!(read(&offered[0].path).unwrap().0.noise.octaves, 3);
    }

    #[test]
    fn work_is_offered_only_once_its_explorer_has_gone_and_declining_keeps_it() {
        let folder = tempfile::tempdir().unwrap();
        let (state, file) = (folder.path().join("state"), folder.path().join("my world.toml"));
        fs::write(&file, World::default().to_toml()).unwrap();
        let mut document = Document::at_start(Start { world: World::default(), named: Some(file.clone()) });
        document.world.noise.octaves = 3;

        let mut running = Recovery::new(state.clone());
        running.keep(&document, View::new([1.0, 2.0, 3.0], 4.0, 5.0)).unwrap();
        assert!(Recovery::new(state.clone()).offered.is_empty());
        drop(running);

        let mut next = Recovery::new(state.clone());
        let (world, origin) = read(&next.offered[0].path).unwrap();
        assert_eq!((world.noise.octaves, world.view.z, origin.file), (3, 3.0, Some(file)));
        next.withdraw_offer();
        let later = Recovery::new(state);
        assert_eq!((later.offered.len(), later.earlier.len()), (0, 1));
    }
}
