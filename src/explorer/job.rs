//! Background jobs. Each has its own thread, so that Bevy's task pool stays free for terrain chunks.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread::{self, JoinHandle};

use crate::terrain::{Cancel, Cancelled};

/// Dropping a job cancels it.
pub(super) struct Job<T> {
    thread: Option<JoinHandle<T>>,
    cancel: Cancel,
}

/// The job's thread could not start, or panicked.
#[derive(Debug, thiserror::Error)]
#[error("the work failed unexpectedly; the terminal may say why")]
pub(super) struct Crashed;

impl<T: Send + 'static> Job<T> {
    pub(super) fn start(work: impl FnOnce(&Cancel) -> T + Send + 'static) -> Self {
        let cancel = Cancel::new();
        let flag = cancel.clone();
        let run = move || {
            crate::hints::work_in_background();
            work(&flag)
        };
        Self { thread: thread::Builder::new().spawn(run).ok(), cancel }
    }

    /// Asks it to stop, and keeps it so that its end can be awaited.
    pub(super) fn cancel(&self) {
        self.cancel.cancel();
    }

    pub(super) fn is_done(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    pub(super) fn wait(mut self) -> Result<T, Crashed> {
        self.thread.take().and_then(|thread| thread.join().ok()).ok_or(Crashed)
    }

    /// If the job in `slot` has finished, removes it and returns its result.
    pub(super) fn take_if_done(slot: &mut Option<Self>) -> Option<Result<T, Crashed>> {
        slot.take_if(|job| job.is_done()).map(Self::wait)
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

/// How far a job has got, from 0 to 1. Clones share it.
#[derive(Clone, Default)]
pub(super) struct SharedProgress(Arc<AtomicU32>);

impl SharedProgress {
    pub(super) fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Ordering::Relaxed))
    }

    pub(super) fn set(&self, share: f32) {
        self.0.store(share.to_bits(), Ordering::Relaxed);
    }
}

/// A value that is computed in the background, and again whenever its key changes.
///
/// The old value stays until the new one is ready. Running work is left to finish, so a key that
/// never stops changing still gives results.
pub(super) struct BackgroundValue<Key, T> {
    requested_key: Option<Key>,
    running: Option<Job<Result<T, Cancelled>>>,
    value: Option<T>,
}

impl<Key, T> Default for BackgroundValue<Key, T> {
    fn default() -> Self {
        Self { requested_key: None, running: None, value: None }
    }
}

impl<Key: PartialEq, T: Send + 'static> BackgroundValue<Key, T> {
    /// Starts `work`, unless a job is running or the last one had this key. Call it every frame.
    pub(super) fn request(
        &mut self,
        key: Key,
        work: impl FnOnce(&Cancel) -> Result<T, Cancelled> + Send + 'static,
    ) {
        self.poll();
        if self.running.is_none() && self.requested_key.as_ref() != Some(&key) {
            (self.requested_key, self.running) = (Some(key), Some(Job::start(work)));
        }
    }

    pub(super) fn value(&mut self) -> Option<&T> {
        self.poll();
        self.value.as_ref()
    }

    pub(super) fn is_running(&self) -> bool {
        self.running.is_some()
    }

    fn poll(&mut self) {
        if let Some(Ok(Ok(value))) = Job::take_if_done(&mut self.running) {
            self.value = Some(value);
        }
    }
}
