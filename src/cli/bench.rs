//! The `bench` command: flies a fixed route, and reports its frame times.

use std::time::Duration;

use super::arguments::Bench;
use super::outcome::{Failure, print};
use super::progress::Bar;
use crate::engine::pass_timer::PassTimes;
use crate::engine::{FrameTime, Offscreen, PictureError, Shot, check_size};
use crate::flight::Cruise;
use crate::terrain::{Cancel, Terrain};
use crate::world::{View, printable};

/// The route is this much of a cruise from the world's view.
const ROUTE_S: f64 = 10.0;
/// These compile the shaders and bake the first shadows, and are not counted.
const WARM_UP_FRAMES: u32 = 3;
const PERCENTILES: [(&str, usize); 4] = [("median", 50), ("90%", 90), ("99%", 99), ("slowest", 100)];

pub(super) fn run(terrain: &Terrain, options: &Bench) -> Result<(), Failure> {
    check_size(options.size)?;
    let mut offscreen = Offscreen::timed(terrain.world().clone())?;
    let quality = options.quality.parse().unwrap_or(offscreen.usual_quality());
    let start = offscreen.terrain().opening_view();
    let mut route = Cruise::in_flight(offscreen.terrain().clone(), start);
    let (window, bar, mut frames) = (offscreen.window(options.size), Bar::new("Flying"), Vec::new());
    for index in (0..WARM_UP_FRAMES).map(|_| 0).chain(0..options.frames) {
        let share = f64::from(index) / f64::from(options.frames);
        let seconds = share * ROUTE_S;
        route.plan_until(seconds, &Cancel::new()).map_err(PictureError::from)?;
        let view = View { moment: seconds, ..route.view_at(seconds) };
        frames.push(offscreen.draw_frame(&window, &Shot::new(view, options.size, quality))?);
        bar.show(share as f32);
    }
    drop(bar);

    let (adapter, [width, height]) = (offscreen.adapter(), options.size);
    let heading = format!(
        "Farhills {} on {} {}, {} threads\nAdapter: {} ({:?}, {:?})\nDriver: {} {}\nWorld: {}, seed {}\n\
         Picture: {width} x {height}, {quality}, {} frames\n",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::OS,
        std::env::consts::ARCH,
        rayon::current_num_threads(),
        adapter.name,
        adapter.device_type,
        adapter.backend,
        adapter.driver,
        adapter.driver_info,
        terrain.world().name.escape_debug(),
        terrain.world().seed.as_str().escape_debug(),
        options.frames,
    );
    print(printable(&heading).to_string() + &report(&frames[WARM_UP_FRAMES as usize..]))
}

/// There must be a frame.
fn report(frames: &[FrameTime]) -> String {
    let line = |name: &str, time: Duration| format!("  {name:<30}{:>9.2} ms\n", time.as_secs_f64() * 1e3);
    let mut times: Vec<_> = frames.iter().map(|frame| frame.whole).collect();
    times.sort();
    let mut text = String::from("\nFrame time, with the land made beforehand and no wait for a display\n");
    text.extend(
        PERCENTILES.map(|(name, percent)| line(name, times[(times.len() * percent).div_ceil(100) - 1])),
    );

    let timed: Vec<_> = frames.iter().filter_map(|frame| frame.passes.as_ref()).collect();
    if timed.is_empty() {
        return text + "\nThis adapter cannot time its passes.\n";
    }
    let mut means = PassTimes::default();
    for &(name, time) in timed.iter().flat_map(|passes| &passes.0) {
        means.add(name, time / timed.len() as u32);
    }
    text += "\nGPU time of each pass, on average\n";
    text.extend(means.0.iter().map(|&(name, time)| line(name, time)));
    text + &line("all", means.total())
}
