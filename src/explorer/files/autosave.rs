//! Autosaves unsaved work to the state folder, and offers it again after a crash or an unsaved exit.
//!
//! Each running explorer writes `unsaved/ID.toml` and holds a lock on `unsaved/ID.lock`. A file
//! whose lock is free was left behind. Once offered it is archived in `unsaved/earlier/`, where the
//! latest few stay within reach of the File menu.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use bevy::prelude::*;
use bevy::window::ExitSystems;

use super::paths::state_folder;
use crate::explorer::document::{Document, SavedState};
use crate::explorer::state::CameraPose;
use crate::explorer::toasts::Toasts;
use crate::export::atomic::{self, Existing};
use crate::world::{View, World, WorldError};

/// The least time between writes while the world is being edited.
const EDIT_INTERVAL: Duration = Duration::from_secs(1);
/// The least time between writes when only the camera has moved, or after a failure.
const IDLE_INTERVAL: Duration = Duration::from_secs(15);
const FOLDER: &str = "unsaved";
const ARCHIVE_FOLDER: &str = "earlier";
const MAX_ARCHIVED: usize = 20;
/// Starts the comment that names the file which the work belongs to, as a JSON string.
const FILE_COMMENT: &str = "# Unsaved changes to ";

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(Autosave::new(state_folder().join(FOLDER)))
        .add_systems(Last, save_if_due.after(ExitSystems));
}

#[derive(Clone)]
pub(crate) struct AutosaveFile {
    pub(crate) path: PathBuf,
    /// The name of the world in it.
    pub(crate) name: String,
    pub(crate) modified: SystemTime,
}

#[derive(Resource)]
pub(crate) struct Autosave {
    folder: PathBuf,
    pub(crate) own_file: PathBuf,
    lock: Option<File>,
    /// What `own_file` holds, and since when.
    written: Option<(World, View, Instant)>,
    /// The last write failed, and the user has been told.
    has_failed: bool,
    /// Left behind by earlier runs and not yet restored or declined; the latest first.
    pub(crate) offered: Vec<AutosaveFile>,
    /// The files in the archive folder; the latest first.
    pub(crate) archived: Vec<AutosaveFile>,
}

impl Autosave {
    pub(super) fn new(folder: PathBuf) -> Self {
        let is_abandoned = |file: &AutosaveFile| {
            File::open(file.path.with_extension("lock")).map_or(true, |lock| lock.try_lock().is_ok())
        };
        Self {
            own_file: folder.join(unique_name()),
            lock: None,
            written: None,
            has_failed: false,
            offered: list(&folder).into_iter().filter(is_abandoned).collect(),
            archived: list(&folder.join(ARCHIVE_FOLDER)),
            folder,
        }
    }

    /// Stops offering what earlier runs left, by moving it to the archive.
    pub(crate) fn archive_offered(&mut self) {
        self.offered.drain(..).for_each(|file| archive_file(&file.path, &self.folder));
        self.prune();
    }

    /// Archives work that is about to be replaced by another world.
    pub(super) fn archive(&mut self, document: &Document, camera: View) -> io::Result<()> {
        let archived = self.folder.join(ARCHIVE_FOLDER);
        write(
            &archived.join(unique_name()),
            document.saved.file.as_deref(),
            &document.world_with_view(camera),
        )?;
        self.prune();
        Ok(())
    }

    fn prune(&mut self) {
        self.archived = list(&self.folder.join(ARCHIVE_FOLDER));
        for old in self.archived.drain(MAX_ARCHIVED.min(self.archived.len())..) {
            _ = fs::remove_file(old.path);
        }
    }

    fn save(&mut self, document: &Document, camera: View) -> io::Result<()> {
        self.written = Some((document.world.clone(), camera, Instant::now()));
        fs::create_dir_all(&self.folder)?;
        if self.lock.is_none() {
            let lock = File::create(self.own_file.with_extension("lock"))?;
            // Without locks, another explorer would merely offer this one's work too early.
            _ = lock.try_lock();
            self.lock = Some(lock);
        }
        write(&self.own_file, document.saved.file.as_deref(), &document.world_with_view(camera))
    }

    fn discard(&mut self) {
        if self.written.take().is_some() {
            self.lock = None;
            _ = fs::remove_file(&self.own_file);
            _ = fs::remove_file(self.own_file.with_extension("lock"));
        }
    }

    fn is_due(&self, world: &World, camera: View) -> bool {
        self.written.as_ref().is_none_or(|(old_world, old_camera, when)| {
            (old_world != world && when.elapsed() > EDIT_INTERVAL)
                || ((*old_camera != camera || self.has_failed) && when.elapsed() > IDLE_INTERVAL)
        })
    }
}

fn unique_name() -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    format!("{}-{}.toml", now.as_micros(), std::process::id())
}

fn list(folder: &Path) -> Vec<AutosaveFile> {
    let describe = |entry: fs::DirEntry| {
        let path = Some(entry.path())
            .filter(|path| path.extension().is_some_and(|extension| extension == "toml"))?;
        Some(AutosaveFile {
            name: World::open(&path).ok()?.name,
            modified: entry.metadata().ok()?.modified().ok()?,
            path,
        })
    };
    let mut found: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().filter_map(describe).collect();
    found.sort_by_key(|file| Reverse(file.modified));
    found
}

/// `file` is the one that the work belongs to.
pub(crate) fn write(path: &Path, file: Option<&Path>, world: &World) -> io::Result<()> {
    fs::create_dir_all(atomic::folder_of(path))?;
    let file = file.and_then(Path::to_str);
    // JSON leaves DEL as it is, and TOML allows none in a comment.
    let comment =
        file.map(|file| format!("{FILE_COMMENT}{}\n", serde_json::json!(file)).replace('\x7f', "\\u007f"));
    let text = comment.unwrap_or_default() + &world.to_toml();
    atomic::write(path, text.as_bytes(), Existing::Replace)
}

/// The autosaved world, and the file or preset that it was edited from.
pub(super) fn read(path: &Path) -> Result<(World, SavedState), WorldError> {
    let world = World::open(path)?;
    let text = fs::read_to_string(path).unwrap_or_default();
    let comment = text.lines().next().and_then(|line| line.strip_prefix(FILE_COMMENT));
    let file = comment.and_then(|json| serde_json::from_str::<PathBuf>(json).ok());
    let from_file =
        file.and_then(|file| Some(SavedState { world: World::open(&file).ok()?, file: Some(file) }));
    let from_preset = || {
        let same_name = crate::world::presets()
            .iter()
            .map(|preset| preset.world())
            .find(|preset| preset.name == world.name);
        SavedState { world: same_name.unwrap_or_default(), file: None }
    };
    let saved = from_file.unwrap_or_else(from_preset);
    Ok((world, saved))
}

/// As [`read`], for work that goes on in this explorer. It is archived, and so is not offered as well.
pub(crate) fn take(path: &Path) -> Result<(World, SavedState), WorldError> {
    let work = read(path)?;
    archive_file(path, &state_folder().join(FOLDER));
    Ok(work)
}

fn archive_file(path: &Path, folder: &Path) {
    let archived = folder.join(ARCHIVE_FOLDER);
    _ = fs::create_dir_all(&archived);
    _ = fs::rename(path, archived.join(path.file_name().unwrap_or_default()));
    _ = fs::remove_file(path.with_extension("lock"));
}

fn save_if_due(
    mut autosave: ResMut<Autosave>,
    document: Res<Document>,
    pose: Res<CameraPose>,
    mut exits: MessageReader<AppExit>,
    mut toasts: ResMut<Toasts>,
) {
    let is_closing = exits.read().count() > 0;
    // What `--seed` and `--set` changed is not work that could be lost.
    if !document.is_unsaved() || !(document.can_undo() || document.can_redo()) {
        autosave.discard();
    } else if is_closing || autosave.is_due(&document.world, pose.view) {
        let outcome = autosave.save(&document, pose.view);
        if let Err(error) = &outcome
            && !autosave.has_failed
        {
            toasts.error(format!(
                "Cannot keep a copy of your work in {}: {error}. Save it yourself.",
                autosave.folder.display()
            ));
        }
        autosave.has_failed = outcome.is_err();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{TerrainCamera, TerrainPlugin, break_chunks};
    use crate::explorer::{document, state, toasts};

    #[test]
    fn a_failed_chunk_is_reported_and_the_unsaved_work_is_kept() {
        let state = tempfile::tempdir().unwrap();
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, TransformPlugin, TerrainPlugin::new(World::default())))
            .add_plugins((state::plugin, document::plugin, toasts::plugin))
            .insert_resource(Document::new(World::default(), None))
            .insert_resource(Autosave::new(state.path().into()))
            .add_systems(Last, save_if_due);
        break_chunks(&mut app);
        app.world_mut().spawn((TerrainCamera, Transform::from_xyz(0.0, 900.0, 0.0)));
        app.world_mut().resource_mut::<Document>().world.noise.octaves = 3;
        while app.world().resource::<Toasts>().0.is_empty() {
            app.update();
        }
        assert!(app.world().resource::<Toasts>().0[0].text.contains("out of luck"));
        assert_eq!(app.world().resource::<Document>().world.noise.octaves, 3);
        drop(app);
        let offered = Autosave::new(state.path().into()).offered;
        assert_eq!(read(&offered[0].path).unwrap().0.noise.octaves, 3);
    }

    #[test]
    fn work_is_offered_only_once_its_explorer_has_gone_and_declining_keeps_it() {
        let folder = tempfile::tempdir().unwrap();
        let (state, file) = (folder.path().join("state"), folder.path().join("my world.toml"));
        fs::write(&file, World::default().to_toml()).unwrap();
        let mut document = Document::new(World::default(), Some(&file));
        document.world.noise.octaves = 3;

        let mut running = Autosave::new(state.clone());
        running.save(&document, View::new([1.0, 2.0, 3.0], 4.0, 5.0)).unwrap();
        assert!(Autosave::new(state.clone()).offered.is_empty());
        drop(running);

        let mut next = Autosave::new(state.clone());
        let (world, saved) = read(&next.offered[0].path).unwrap();
        assert_eq!((world.noise.octaves, world.view.z, saved.file), (3, 3.0, Some(file)));
        next.archive_offered();
        let later = Autosave::new(state);
        assert_eq!((later.offered.len(), later.archived.len()), (0, 1));
    }
}
