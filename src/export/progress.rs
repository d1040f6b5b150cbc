//! How far an export has got.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::terrain::Cancel;

/// Sampling a point counts as this much work, and encoding it in one file as 1.
pub(super) const SAMPLING_WORK: usize = 8;

/// Lets another thread watch and stop an export.
#[derive(Debug, Default)]
pub struct Progress {
    pub(crate) cancel: Cancel,
    /// In samples, weighted by the effort that each takes.
    done: AtomicU64,
    total: AtomicU64,
    warnings: Mutex<Vec<String>>,
}

impl Progress {
    /// Stops the export, which keeps no unfinished file.
    pub fn cancel(&self) {
        self.cancel.cancel();
    }

    /// How much is done, from 0 to 1.
    pub fn share(&self) -> f32 {
        let total = self.total.load(Ordering::Relaxed).max(1);
        (self.done.load(Ordering::Relaxed) as f32 / total as f32).min(1.0)
    }

    /// What only the work could show, such as values that were clipped. The list is whole once the export has
    /// ended. [`Plan::warnings`](super::Plan::warnings) has what is known before.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn warn(&self, warning: String) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Makes up for work that turned out not to be needed.
    pub(super) fn reach(&self, work: u64) {
        self.done.fetch_max(work, Ordering::Relaxed);
    }

    pub(super) fn set_total(&self, work: u64) {
        self.total.store(work, Ordering::Relaxed);
    }

    pub(super) fn advance(&self, work: usize) {
        self.done.fetch_add(work as u64, Ordering::Relaxed);
    }
}
