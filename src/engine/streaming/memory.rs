//! Gives freed memory back to the system once a changed world has settled.
//!
//! Each change frees a world's chunks and tiles, scattered over several threads' heaps. glibc keeps
//! such memory, so without this the process would stay at the size of its worst moment.

use bevy::{prelude::*, tasks::AsyncComputeTaskPool};

use super::{
    resources::{ShownTerrain, StreamingStatus},
    streamer::Streamer,
};

pub(super) fn release_when_settled(
    shown: Res<ShownTerrain>,
    (status, streamer): (Res<StreamingStatus>, Res<Streamer>),
    mut is_due: Local<bool>,
) {
    *is_due |= shown.is_changed();
    if status.complete
        && streamer.is_tidy()
        && std::mem::take(&mut *is_due)
        && let Some(pool) = AsyncComputeTaskPool::try_get()
    {
        pool.spawn(async { crate::hints::trim_heaps() }).detach();
    }
}
