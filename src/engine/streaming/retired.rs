//! Frees old worlds off the frame. One has thousands of chunks and tiles.

use std::collections::VecDeque;

use bevy::tasks::AsyncComputeTaskPool;

/// The frames that are still being drawn have let go of it by then, so the work of freeing it is not left to them.
const DELAY_UPDATES: usize = 4;

/// What was retired in each of the last updates, the latest first.
#[derive(Default)]
pub(super) struct Retired(VecDeque<Vec<Box<dyn Send + Sync>>>);

impl Retired {
    /// Begins an update.
    pub fn advance(&mut self) {
        self.0.push_front(Vec::new());
        let due = self.0.drain(DELAY_UPDATES.min(self.0.len())..).filter(|things| !things.is_empty());
        for (things, pool) in due.zip(AsyncComputeTaskPool::try_get()) {
            pool.spawn(async move { drop(things) }).detach();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    pub fn add(&mut self, thing: impl Send + Sync + 'static) {
        if let Some(latest) = self.0.front_mut() {
            latest.push(Box::new(thing));
        }
    }
}
