//! How soon the land answers a stroke, and what many strokes cost, in the real plugin without a renderer.

mod common;
mod rig;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use common::budgets::Budgets;
use farhills::{
    Cancel, Grid, Terrain, World,
    engine::Quality,
    world::{Stroke, Tool},
};
use fastrand::Rng;
use glam::DVec2;
use rig::Rig;

const MANY: usize = 2000;

fn main() -> ExitCode {
    let mut budgets = Budgets::default();
    let r = common::unit_r().as_secs_f64();
    println!("R = {:.0} ms, {} cores", r * 1e3, bevy::tasks::available_parallelism());
    let view = Terrain::new(World::default_preset()).expect("a preset is valid").opening_view();
    let (eye, ahead) = (DVec2::new(view.x, view.z), DVec2::from_angle((view.yaw - 90.0).to_radians()));
    answers(eye, ahead, r, &mut budgets);
    many(eye, &mut budgets);
    budgets.exit_code()
}

/// A stroke of each tool across the view, drawn in five legs.
fn answers(eye: DVec2, ahead: DVec2, r: f64, budgets: &mut Budgets) {
    let mut rig = Rig::without_renderer(World::default_preset(), Quality::High);
    for &tool in Tool::ALL {
        rig.world_mut().strokes.clear();
        rig.settle();
        let radius = tool.usual_radius();
        let leg_m = radius.max(300.0);
        let point = |leg: i32| eye + leg_m * (3.0 * ahead + 0.5 * f64::from(leg - 2) * ahead.perp());
        let runs = [1, 2, 3, 4, 5].map(|legs| {
            let rested = Instant::now() + Duration::from_millis(700);
            rig.until(|_| Instant::now() > rested);
            let points = (0..=legs).map(|leg| point(leg).into()).collect();
            let height = if tool == Tool::Flatten { 900.0 } else { 0.4 * radius };
            rig.world_mut().strokes = vec![Stroke::new(tool, points, radius, height)];
            let first = rig.until(Rig::shows_active_world);
            [first, first + rig.settle()]
        });
        let [first, full] = [0, 1].map(|stage| median(runs.map(|run| run[stage])));
        budgets.time(&format!("{}: the first answer", tool.name()), first, r, Some(0.5));
        budgets.time("  and full detail", full, r, None);
    }
}

fn median<const N: usize>(mut times: [Duration; N]) -> f64 {
    times.sort();
    times[N / 2].as_secs_f64()
}

/// Of every tool in turn, each at its usual radius, within `spread_m` of the eye. Ranges lie ten times as far apart.
fn scattered(eye: DVec2, spread_m: f64) -> World {
    let (mut world, mut rng) = (World::default_preset(), Rng::with_seed(1));
    let mut random = || DVec2::new(2.0 * rng.f64() - 1.0, 2.0 * rng.f64() - 1.0);
    for &tool in Tool::ALL.iter().cycle().take(MANY) {
        let (radius, is_range) = (tool.usual_radius(), matches!(tool, Tool::Mountain | Tool::Valley));
        let start = eye + spread_m * if is_range { 10.0 } else { 1.0 } * random();
        let leg = radius.max(200.0) * random();
        let points = (0..6).map(|i| (start + leg * (f64::from(i) + 0.3 * random())).into()).collect();
        world.strokes.push(Stroke::new(tool, points, radius, if is_range { 0.3 * radius } else { 900.0 }));
    }
    world
}

fn many(eye: DVec2, budgets: &mut Budgets) {
    let worlds = [World::default_preset(), scattered(eye, 40_000.0)];
    let mut compare = |name: &str, work: &dyn Fn(&World)| {
        let rounds = [(); 5].map(|()| worlds.each_ref().map(|world| common::best_of(1, || work(world))));
        let [none, all] = [0, 1].map(|which| median(rounds.map(|round| round[which])));
        budgets.at_most(&format!("{MANY} strokes over none: {name}"), all / none, "times", 1.2);
    };
    compare("opening to full detail", &|world| {
        _ = Rig::without_renderer(world.clone(), Quality::High).settle()
    });
    compare("2048² heights at 8 m", &|world| {
        let terrain = Terrain::new(world.clone()).expect("the strokes are valid");
        _ = terrain.heights(&Grid::new((eye - 8192.0).into(), 8.0, 2048, 2048), &Cancel::new());
    });
}
