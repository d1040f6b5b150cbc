//! What a screenshot costs in frames of its window, and what a film's frame costs beside drawing it.

mod common;
mod rig;

use std::fs;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use common::budgets::Budgets;
use farhills::world::Bookmark;
use farhills::{World, bench, engine::Quality};
use rig::Rig;

const WINDOW_PX: [u32; 2] = [1280, 720];
const FILM_FRAMES: usize = 24;

fn main() -> ExitCode {
    let mut budgets = Budgets::default();
    screenshots(&mut budgets);
    let mut world = World::default_preset();
    let flying = film(&world);
    // Between two equal bookmarks no land is made, and each frame is only drawn and written.
    let shown = World::open(flying.folder.path().join(format!("film/frame-{:06}.png", FILM_FRAMES / 2)))
        .unwrap()
        .view;
    world.bookmarks = vec![Bookmark::new("", shown); 2];
    let standing = film(&world);
    println!(
        "A film at 640 x 360: {:.2} s to the first frame, then {:.2} s a frame",
        flying.first_s, flying.frame_s
    );
    budgets.at_most(
        "a frame in flight, over one that is only drawn",
        flying.frame_s / standing.frame_s,
        "times",
        1.25,
    );
    budgets.exit_code()
}

fn screenshots(budgets: &mut Budgets) {
    let mut rig = Rig::with_renderer(World::default_preset(), Quality::Low, WINDOW_PX);
    bench::add_screenshots(&mut rig.app);
    for quality in [Quality::Low, Quality::High] {
        rig.app.insert_resource(quality);
        rig.settle_undrawn();
        let mut frames: Vec<_> = (0..7).map(|_| rig.frame()).collect();
        frames.sort();
        let (view, chunks, start) = (rig.terrain().opening_view(), rig.status().chunks, Instant::now());
        let screenshot = bench::begin_screenshot(rig.app.world_mut(), view, WINDOW_PX);
        // The window goes on drawing, and its frames count.
        let (png, elapsed) = std::thread::scope(|scope| {
            let finished = scope.spawn(|| (screenshot.join().unwrap(), start.elapsed()));
            rig.until(|rig| {
                assert_eq!((rig.status().pending, rig.status().chunks), (0, chunks), "land was made");
                finished.is_finished()
            });
            finished.join().unwrap()
        });
        assert!(png.is_some());
        budgets.at_most(
            &format!("a window-sized screenshot at {quality}"),
            elapsed.div_duration_f64(frames[3]),
            "frames",
            10.0,
        );
    }
}

struct Film {
    folder: tempfile::TempDir,
    /// From the start to the first frame, and the mean of each later one.
    first_s: f64,
    frame_s: f64,
}

fn film(world: &World) -> Film {
    let (folder, start) = (tempfile::tempdir().unwrap(), std::time::SystemTime::now());
    fs::write(folder.path().join("world.toml"), world.to_toml()).unwrap();
    let line = format!("film world.toml -o film --size 640x360 --seconds {}", FILM_FRAMES as f64 / 30.0);
    let mut command = Command::new(env!("CARGO_BIN_EXE_farhills"));
    assert!(
        command.args(line.split(' ')).current_dir(&folder).stdout(Stdio::null()).status().unwrap().success()
    );
    let [first_s, last_s] = [1, FILM_FRAMES].map(|frame| {
        let written =
            fs::metadata(folder.path().join(format!("film/frame-{frame:06}.png"))).unwrap().modified();
        written.unwrap().duration_since(start).unwrap().as_secs_f64()
    });
    Film { folder, first_s, frame_s: (last_s - first_s) / (FILM_FRAMES - 1) as f64 }
}
