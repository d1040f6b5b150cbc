//! Fails or stops a bundle's export at each of its renames.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::atomic::HIDDEN_PREFIX;
use super::rename::{Rename, rename};
use super::{Engine, ExportError, Placement, Plan, Progress, Request};
use crate::{Terrain, World};

/// Two cells, in metres, so that every file differs between the old bundle and the new.
const OLD: f64 = 64.0;
const NEW: f64 = 128.0;
/// Six files and their sidecars for a tile. The bundle has a sidecar and instructions.
const TILE_FILES: usize = 12;
const SHARED_FILES: usize = 2;

/// Contents by path within a folder. Folders have none.
type Files = BTreeMap<PathBuf, Option<Vec<u8>>>;

#[derive(Clone, Copy)]
struct Job {
    cell_m: f64,
    tiles: Option<[u32; 2]>,
    force: bool,
    resume: bool,
}

impl Job {
    fn new(cell_m: f64, tiles: Option<[u32; 2]>) -> Self {
        Self { cell_m, tiles, force: false, resume: false }
    }

    fn forced(self) -> Self {
        Self { force: true, ..self }
    }

    fn resumed(self) -> Self {
        Self { resume: true, ..self }
    }

    fn run(self, folder: &TempDir, rename: Rename) -> Result<Vec<PathBuf>, ExportError> {
        let Self { cell_m, tiles, force, resume } = self;
        let request = Request {
            path: folder.path().join("land"),
            placement: Placement::Origin([0.0, 0.0]),
            cell_m,
            size: [33, 33],
            layer: None,
            engine: Some(Engine::Unity),
            tiles,
            only_tile: None,
            range: None,
            simplify_m: None,
            texture_side: None,
            print: Default::default(),
            force,
            resume,
        };
        let terrain = Terrain::new(World::preset("classic").unwrap()).unwrap();
        Plan::new(terrain, request)?.run_renaming_with(&Progress::default(), rename)
    }

    /// What an undisturbed run writes.
    fn files(self) -> Files {
        let folder = tempfile::tempdir().unwrap();
        self.run(&folder, &rename).unwrap();
        read(&folder)
    }

    /// What a kill just after each rename would leave.
    fn files_after_each_rename(self, start: &Files) -> Vec<Files> {
        let (folder, states) = (folder_with(start), RefCell::new(Vec::new()));
        self.run(&folder, &|from, to, existing| {
            rename(from, to, existing).inspect(|()| states.borrow_mut().push(read(&folder)))
        })
        .unwrap();
        states.into_inner()
    }

    /// The error's message and the files, when the renames with these numbers, from 0, fail.
    fn failing(self, start: &Files, fails: impl Fn(usize) -> bool) -> (String, Files) {
        let (folder, count) = (folder_with(start), Cell::new(0));
        let outcome = self.run(&folder, &|from, to, existing| {
            if fails(count.replace(count.get() + 1)) {
                return Err(io::Error::new(ErrorKind::ResourceBusy, "held"));
            }
            rename(from, to, existing)
        });
        (outcome.unwrap_err().to_string(), read(&folder))
    }
}

fn read(root: &TempDir) -> Files {
    let (mut files, mut folders) = (Files::new(), vec![root.path().to_owned()]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let contents = path.is_file().then(|| fs::read(&path).unwrap());
            folders.extend(contents.is_none().then(|| path.clone()));
            files.insert(path.strip_prefix(root.path()).unwrap().to_owned(), contents);
        }
    }
    files
}

fn folder_with(files: &Files) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        match contents {
            Some(bytes) => fs::write(folder.path().join(name), bytes).unwrap(),
            None => fs::create_dir(folder.path().join(name)).unwrap(),
        }
    }
    folder
}

fn visible(mut files: Files) -> Files {
    files.retain(|name, _| !name.to_string_lossy().contains(HIDDEN_PREFIX));
    files
}

fn is_part_of(part: &Files, whole: &Files) -> bool {
    part.iter().all(|(name, contents)| whole.get(name) == Some(contents))
}

/// Whether each old file is still somewhere, under its own name.
fn keeps_every_file(state: &Files, old: &Files) -> bool {
    old.iter().all(|(name, contents)| {
        state.iter().any(|(kept, held)| kept.file_name() == name.file_name() && held == contents)
    })
}

#[test]
fn a_failure_at_any_rename_keeps_the_old_bundle_whole_and_names_the_file() {
    let (old, job) = (Job::new(OLD, None).files(), Job::new(NEW, None).forced());
    let mut messages = String::new();
    for step in 0..2 * (TILE_FILES + SHARED_FILES) {
        let (message, files) = job.failing(&old, |number| number == step);
        assert!(files == old, "step {step}: {:?}", files.keys());
        messages += &message;
    }
    for (name, _) in old.iter().filter(|(_, contents)| contents.is_some()) {
        // Once as it was moved aside, and once as it was named.
        assert_eq!(messages.matches(&format!("{}: held", name.display())).count(), 2, "{messages}");
    }
}

#[test]
fn a_failure_at_any_rename_leaves_no_part_of_a_first_bundle() {
    for step in 0..TILE_FILES + SHARED_FILES {
        let (_, files) = Job::new(NEW, None).failing(&Files::new(), |number| number == step);
        assert_eq!(files.keys().collect::<Vec<_>>(), [Path::new("land")], "step {step}");
    }
}

#[test]
fn a_replaced_bundle_leaves_nothing_of_the_old_one() {
    let (folder, job) = (folder_with(&Job::new(OLD, None).files()), Job::new(NEW, None));
    job.forced().run(&folder, &rename).unwrap();
    assert!(read(&folder) == job.files());
}

#[test]
fn old_files_that_cannot_be_put_back_are_kept_and_the_message_says_where() {
    let (old, job) = (Job::new(OLD, None).files(), Job::new(NEW, None).forced());
    let new = job.files();
    for step in 1..2 * (TILE_FILES + SHARED_FILES) {
        let (message, files) = job.failing(&old, |number| number == step || number == step + 1);
        assert!(keeps_every_file(&files, &old), "step {step}");
        for name in files.keys().filter(|name| name.extension().is_some_and(|extension| extension == "old")) {
            assert!(message.contains(name.to_str().unwrap()), "{message}");
        }
        let files = visible(files);
        assert!(files != old && (is_part_of(&files, &old) || is_part_of(&files, &new)), "step {step}");
    }
}

#[test]
fn a_name_that_is_taken_during_an_export_is_not_replaced_and_undoes_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let taken = folder.path().join("land").join("splat.png");
    let outcome = Job::new(NEW, None).run(&folder, &|from, to, existing| {
        fs::write(&taken, "precious")?;
        rename(from, to, existing)
    });
    assert!(matches!(outcome, Err(ExportError::Exists(path)) if path == taken));
    assert_eq!((fs::read(&taken).unwrap(), read(&folder).len()), (b"precious".to_vec(), 2));
}

#[test]
fn a_kill_never_mixes_two_bundles_or_loses_an_old_file() {
    let (old, job) = (Job::new(OLD, None).files(), Job::new(NEW, None).forced());
    let (new, states) = (job.files(), job.files_after_each_rename(&old));
    assert_eq!(states.len(), 2 * (TILE_FILES + SHARED_FILES));
    for state in states {
        assert!(keeps_every_file(&state, &old));
        let state = visible(state);
        assert!(is_part_of(&state, &old) || is_part_of(&state, &new), "{:?}", state.keys());
    }
}

#[test]
fn tiles_resume_after_a_kill_at_any_rename() {
    let job = Job::new(NEW, Some([2, 1]));
    let (whole, states) = (job.files(), job.files_after_each_rename(&Files::new()));
    assert_eq!(states.len(), 2 * TILE_FILES + SHARED_FILES);
    for (renames, state) in (1..).zip(states) {
        let folder = folder_with(&state);
        let written = job.resumed().run(&folder, &rename).unwrap();
        assert_eq!(written.len(), (2 - renames / TILE_FILES) * TILE_FILES / 2);
        assert!(visible(read(&folder)) == whole, "after {renames} renames");
    }
}

#[test]
fn either_command_resumes_after_a_kill_while_tiles_are_replaced() {
    let [old, new] = [OLD, NEW].map(|cell_m| Job::new(cell_m, Some([2, 1])));
    let states = new.forced().files_after_each_rename(&old.files());
    assert_eq!(states.len(), 2 * (2 * TILE_FILES + SHARED_FILES));
    for job in [old, new] {
        let whole = job.files();
        for state in &states {
            let folder = folder_with(state);
            job.forced().resumed().run(&folder, &rename).unwrap();
            assert!(visible(read(&folder)) == whole, "{:?}", state.keys());
        }
    }
}

#[test]
fn a_failure_at_a_later_tile_keeps_each_tile_whole_and_says_how_far_it_got() {
    let (old, job) = (Job::new(OLD, Some([2, 1])).files(), Job::new(NEW, Some([2, 1])).forced());
    let last_step = 2 * (2 * TILE_FILES + SHARED_FILES) - 1;
    let (message, files) = job.failing(&old, |number| number == last_step);
    assert!(message.contains("IMPORT.txt") && message.contains("1 of 2 tiles"), "{message}");
    let mut expected = old;
    expected.extend(job.files().into_iter().filter(|(name, _)| name.to_string_lossy().contains("_x0_y0")));
    assert!(files == expected);
}

#[cfg(windows)]
#[test]
fn a_file_that_is_opened_during_an_export_keeps_the_old_bundle_whole() {
    use std::cell::OnceCell;
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_SHARE_READ: u32 = 1;
    let old = Job::new(OLD, None).files();
    for name in ["IMPORT.txt", "colour.png", "height.raw.json"] {
        let (folder, held) = (folder_with(&old), OnceCell::new());
        let path = folder.path().join("land").join(name);
        let outcome = Job::new(NEW, None).forced().run(&folder, &|from, to, existing| {
            held.get_or_init(|| {
                fs::File::options().read(true).share_mode(FILE_SHARE_READ).open(&path).unwrap()
            });
            rename(from, to, existing)
        });
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(&format!("{name}: another program probably has it open")), "{message}");
        assert!(read(&folder) == old, "{name}");
    }
}
