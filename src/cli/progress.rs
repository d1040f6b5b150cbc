//! The bar that long work shows when standard error is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const STEPS: f32 = 1000.0;
/// Work that ends sooner shows no bar.
const SHOW_AFTER: Duration = Duration::from_millis(300);

pub(super) struct Bar(ProgressBar);

impl Bar {
    pub(super) fn new(verb: &str) -> Self {
        let style =
            ProgressStyle::with_template(&format!("{verb} {{wide_bar}} {{percent:>3}}%, {{eta}} left"));
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::new(STEPS as u64).with_style(style).with_finish(ProgressFinish::AndClear))
    }

    /// `share` runs from 0 to 1.
    pub(super) fn show(&self, share: f32) {
        if self.0.elapsed() > SHOW_AFTER {
            self.0.set_position((share * STEPS) as u64);
        }
    }
}
