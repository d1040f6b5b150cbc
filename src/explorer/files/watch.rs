//! Reloads the open file when another program saves it.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use bevy::prelude::*;
use bevy::time::common_conditions::on_real_timer;

use crate::explorer::Phase;
use crate::explorer::document::{Document, opening_view};
use crate::explorer::notices::Notices;
use crate::world::{View, World};

/// Polling sees saves by rename and on network drives alike.
const POLL_INTERVAL: Duration = Duration::from_millis(250);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Watch>()
        .add_systems(Update, reload_if_changed.in_set(Phase::Act).run_if(on_real_timer(POLL_INTERVAL)));
}

/// When a file was changed and how long it is; absent while it does not exist.
type Stamp = Option<(SystemTime, u64)>;

fn stamp_of(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

#[derive(Resource, Default)]
pub(super) struct Watch {
    path: PathBuf,
    loaded: Stamp,
    last_seen: Stamp,
    /// The view in the file. The camera follows only when that changes.
    view: View,
    complaint: String,
}

impl Watch {
    /// Takes the file as it now is to be known and sound.
    pub(super) fn accept(&mut self, path: &Path, view: View, notices: &mut Notices) {
        notices.withdraw(&self.complaint);
        *self = Self { path: path.to_owned(), loaded: stamp_of(path), view, ..Self::default() };
    }
}

fn reload_if_changed(mut watch: ResMut<Watch>, mut document: ResMut<Document>, mut notices: ResMut<Notices>) {
    let Some(path) = document.origin.file.clone() else { return };
    if path != watch.path {
        let known = &document.origin.world;
        watch.accept(&path, known.view, &mut notices);
        // The file may have changed between its opening and this first look.
        match World::open(&path) {
            Ok(found) if (World { view: known.view, ..found.clone() }) == *known => watch.view = found.view,
            _ => watch.loaded = None,
        }
    }
    let stamp = stamp_of(&path);
    // An editor may still be writing, so wait until the file has been the same twice.
    let is_steady = std::mem::replace(&mut watch.last_seen, stamp) == stamp;
    if stamp.is_none() || stamp == watch.loaded || !is_steady {
        return;
    }
    watch.loaded = stamp;
    notices.withdraw(&watch.complaint);
    match World::open(&path) {
        Ok(world) => {
            if std::mem::replace(&mut watch.view, world.view) != world.view {
                document.destination = opening_view(&world);
            }
            let lost = if document.is_unsaved() { " Undo brings back your unsaved changes." } else { "" };
            notices.tell(format!("Reloaded {}.{lost}", document.title()));
            document.reload(world);
        }
        Err(error) => {
            watch.complaint = format!("{error}\nThe last good world is still shown.");
            notices.fail(watch.complaint.clone());
        }
    }
}
