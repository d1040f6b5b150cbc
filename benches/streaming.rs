//! How quickly the real plugin makes land, without a renderer, at high quality.
//!
//! `cargo bench --bench streaming -- classic alps` runs only those presets.

mod common;
mod rig;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use common::budgets::Budgets;
use farhills::{World, engine::Quality, world::presets};
use rig::{FRAME, Rig};

const CAVE_BUDGET_R: f64 = 10.0;

fn main() -> ExitCode {
    let mut budgets = Budgets::default();
    let r = common::unit_r().as_secs_f64();
    println!("R = {:.0} ms, {} cores", r * 1e3, bevy::tasks::available_parallelism());
    let wanted = rig::arguments();
    let mut chosen: Vec<_> = presets()
        .iter()
        .filter(|preset| wanted.is_empty() || wanted.iter().any(|name| name == preset.name))
        .collect();
    // The peak of memory only ever rises, so the default preset's is read first.
    chosen.sort_by_key(|preset| preset.name != "default");
    for preset in chosen {
        let world = preset.world();
        let is_eroded = world.erosion.strength > 0.0;
        println!("{}{}", preset.name, if is_eroded { " (eroded)" } else { "" });
        let mut rig = Rig::without_renderer(world.clone(), Quality::High);
        rig.settle();
        if preset.name == "default" {
            budgets.at_most("triangles at 1280 x 720", rig.status().triangles as f64, "", 1.5e6);
            let cap_mb = farhills::Terrain::DEFAULT_CACHE_BYTES as f64 / 1e6;
            budgets.at_most("erosion's cache", rig.terrain().cached_bytes() as f64 / 1e6, "MB", cap_mb);
            rig::check_peak_memory(&mut budgets, 1000.0);
        }
        let [coarse, faced, full] = slider_changes(&mut rig, nudge_slider);
        let [coarse_budget, faced_budget, full_budget] = match preset.name {
            "default" => [Some(0.5), Some(4.0), Some(8.0)],
            "classic" => [Some(0.3), None, Some(2.0)],
            _ if world.caves.enabled => [Some(2.0), None, Some(20.0 + CAVE_BUDGET_R)],
            _ if is_eroded => [Some(2.0), None, Some(20.0)],
            _ => [None, None, Some(5.0)],
        };
        budgets.time("slider change to a whole coarse view", coarse, r, coarse_budget);
        budgets.time("slider change to full detail of what is faced", faced, r, faced_budget);
        budgets.time("slider change to full detail", full, r, full_budget);
        if preset.name == "default" {
            changes_that_keep_the_erosion(&mut rig, r, &mut budgets);
            let [coarse, _, full] = slider_changes(&mut rig, |rig| rig.world_mut().erosion.strength += 1e-6);
            budgets.time("a change of the continents to a coarse view", coarse, r, Some(2.0));
            budgets.time("and to full detail", full, r, Some(20.0));
        }
        if world.caves.enabled {
            caves(&mut rig, r, &mut budgets);
        }
        if world == World::default_preset() || preset.name == "classic" {
            drag(&mut rig);
            flights(&mut rig, r, &mut budgets);
        }
    }
    budgets.exit_code()
}

fn nudge_slider(rig: &mut Rig) {
    rig.world_mut().noise.persistence += 1e-5;
}

/// The median seconds to the coarse view, to full detail of what the camera faces, and to full detail.
fn slider_changes(rig: &mut Rig, change: fn(&mut Rig)) -> [f64; 3] {
    let runs = [(); 3].map(|()| {
        // The last change has to finish growing, as it has by the time that a hand moves another slider.
        let rested = Instant::now() + Duration::from_millis(700);
        rig.until(|_| Instant::now() > rested);
        change(rig);
        let coarse = rig.until(Rig::shows_active_world);
        let faced = coarse + rig.until(|rig| rig.status().pending_in_view == 0);
        [coarse, faced, faced + rig.settle()]
    });
    [0, 1, 2].map(|stage| {
        let mut times = runs.map(|run| run[stage]);
        times.sort();
        times[1].as_secs_f64()
    })
}

fn changes_that_keep_the_erosion(rig: &mut Rig, r: f64, budgets: &mut Budgets) {
    let mut time = |name: &str, change: fn(&mut Rig)| {
        budgets.time(&format!("{name} to full detail"), slider_changes(rig, change)[2], r, Some(1.5));
    };
    time("water level", |rig| rig.world_mut().water.level += 1e-5);
    time("height", |rig| rig.world_mut().shape.height += 0.1);
    time("exponent", |rig| rig.world_mut().shape.exponent += 1e-4);
}

/// What caves add, at the mouth of one.
fn caves(rig: &mut Rig, r: f64, budgets: &mut Budgets) {
    let eye = rig.position();
    let entrance =
        rig.terrain().nearest_cave_entrance(eye.x, eye.z, &farhills::Cancel::new()).unwrap().unwrap();
    rig.go_to(&entrance.outside);
    let [without, with] = [false, true].map(|enabled| {
        rig.world_mut().caves.enabled = enabled;
        rig.settle();
        (slider_changes(rig, nudge_slider)[2], rig.status().chunk_bytes as f64 / 1e6)
    });
    budgets.time("caves within 500 m add to full detail", with.0 - without.0, r, Some(CAVE_BUDGET_R));
    budgets.at_most("and to the chunks' vertices and plants", with.1 - without.1, "MB", 200.0);
}

fn drag(rig: &mut Rig) {
    const SECONDS: f64 = 3.0;
    let (start, mut shown) = (Instant::now(), vec![rig.terrain().world().noise.persistence]);
    while start.elapsed().as_secs_f64() < SECONDS {
        nudge_slider(rig);
        rig.paced_frame(FRAME);
        shown.push(rig.terrain().world().noise.persistence);
    }
    shown.dedup();
    println!("  a continuous drag shows {:.1} new worlds a second", (shown.len() - 1) as f64 / SECONDS);
}

fn flights(rig: &mut Rig, r: f64, budgets: &mut Budgets) {
    const FRAMES: usize = 600;
    let mut fly = |speed: f64| {
        rig.fly(0.0, 100.0);
        rig.settle();
        let frames = (0..FRAMES).map(|_| {
            let before = time_on_processor();
            rig.fly(speed * FRAME.as_secs_f64(), 100.0);
            let elapsed = rig.paced_frame(FRAME);
            (
                (elapsed, time_on_processor() - before),
                rig.status().pending as f64 / rig.status().chunks as f64,
            )
        });
        frames.unzip::<_, _, Vec<_>, Vec<_>>()
    };
    let (_, missing) = fly(200.0);
    budgets.at_most(
        "chunks missing at 200 m/s, on average",
        100.0 * missing.iter().sum::<f64>() / FRAMES as f64,
        "%",
        2.0,
    );
    let (mut elapsed, mut running): (Vec<_>, Vec<_>) = fly(500.0).0.into_iter().unzip();
    elapsed.sort();
    running.sort();
    println!("  main thread at 500 m/s, median: {:.2?}", elapsed[FRAMES / 2]);
    let [elapsed, running] = [elapsed, running].map(|times| times[FRAMES * 99 / 100].as_secs_f64());
    budgets.time("main thread at 500 m/s, 99th percentile", elapsed, r, Some(0.015));
    if running > 0.0 {
        budgets.time("the same, without waiting for a free core", running, r, Some(0.015));
    }
}

/// How long this thread has run, as of its last sleep. Zero where the system does not tell.
fn time_on_processor() -> Duration {
    let counters = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    Duration::from_nanos(counters.split(' ').next().and_then(|field| field.parse().ok()).unwrap_or(0))
}
