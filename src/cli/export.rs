//! The `export` command.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::arguments;
use super::outcome::{Failure, print, warn};
use super::progress::Bar;
use crate::export::{Export, Print, Progress};
use crate::terrain::Terrain;

const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

pub(super) fn run(terrain: Terrain, options: arguments::Export) -> Result<(), Failure> {
    let export = Export {
        path: options.output,
        origin_m: options.origin,
        cell_m: options.cell,
        size: options.size,
        layer: options.layer,
        engine: options.engine,
        tiles: options.tiles,
        only_tile: options.tile,
        range: options.range,
        simplify_m: options.simplify,
        texture_side: options.texture_size,
        print: Print {
            size_mm: options.print_size,
            exaggeration: options.exaggeration,
            base_mm: options.base_thickness,
        },
        force: options.force,
        resume: options.resume,
    };
    let plan = export.plan(&terrain)?;
    plan.warnings().iter().for_each(|warning| warn(warning));

    let progress = &Progress::default();
    let cancel = progress.cancel.clone();
    // If this fails, Ctrl-C still leaves no partial file under a final name, but hidden ones stay.
    _ = ctrlc::set_handler(move || cancel.cancel());
    let written = thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let bar = Bar::new("Exporting");
            while ended.recv_timeout(REDRAW_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                bar.show(progress.share());
            }
        });
        plan.run(progress)
    })?;
    progress.warnings().iter().for_each(|warning| warn(warning));
    print(written.iter().map(|path| format!("{}\n", path.display())).collect::<String>())
}
