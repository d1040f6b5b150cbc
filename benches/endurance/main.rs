//! Rounds of a long flight, then a storm of setting changes, preset switches and teleports. There
//! must be no panic and no hole, and memory must level off. It is printed after every round.
//!
//! `cargo bench --bench endurance` runs without a renderer. `-- rendered` is a shorter run with one,
//! which also looks for holes in the pixels.

#[path = "../common/mod.rs"]
mod common;
mod holes;
#[path = "../rig/mod.rs"]
mod rig;
mod usage;

use std::{process::ExitCode, time::Instant};

use common::budgets::Budgets;
use farhills::{
    World,
    engine::Quality,
    world::{Kind, MAX_COORDINATE_M, Setting, Value, View, presets, settings},
};
use fastrand::Rng;
use holes::HoleCheck;
use rig::Rig;
use usage::Usage;

const ROUNDS: u32 = 12;
const STEP_M: f64 = 250.0;
const FLIGHT_HEIGHT_M: f32 = 400.0;
/// The flight waits for full detail once in this many steps.
const STEPS_BETWEEN_RESTS: u32 = 20;

fn main() -> ExitCode {
    let is_rendered = rig::arguments().iter().any(|argument| argument == "rendered");
    let (kilometres, changes) = if is_rendered { (5, 30) } else { (100, 200) };
    let home = World::default_preset();
    let mut rig = match is_rendered {
        true => Rig::with_renderer(home.clone(), Quality::Low, [320, 180]),
        false => Rig::without_renderer(home.clone(), Quality::Low),
    };
    let (mut holes, rng, start) = (HoleCheck::new(&mut rig), &mut Rng::with_seed(1), Instant::now());

    println!(
        "After each round of {kilometres} km and {changes} changes, at the default world's opening view:"
    );
    Usage::print_heading();
    let mut usages = vec![rest_at_home(&mut rig, &home, 0)];
    for round in 1..=ROUNDS {
        fly(&mut rig, kilometres, round, &mut holes);
        (0..changes).for_each(|_| change(&mut rig, rng, &mut holes));
        usages.push(rest_at_home(&mut rig, &home, round));
    }
    println!(
        "{} km and {} changes in {:.0?}, with no panic",
        ROUNDS * kilometres,
        ROUNDS * changes,
        start.elapsed()
    );

    let mut budgets = Budgets::default();
    holes.report(&mut budgets);
    Usage::check_growth(&usages[1..], &mut budgets);
    budgets.exit_code()
}

/// Usage is always measured in one world and one place, after a second at rest.
fn rest_at_home(rig: &mut Rig, home: &World, round: u32) -> Usage {
    rig.world_mut().0 = home.clone();
    rig.until(Rig::shows_active_world);
    rig.go_to(&rig.terrain().opening_view());
    rig.settle();
    let start = Instant::now();
    rig.until(|_| start.elapsed().as_secs() >= 1);
    let usage = Usage::measure(rig);
    usage.print(round);
    usage
}

/// Flies east, on a line of its own for each round, as fast as the land allows.
fn fly(rig: &mut Rig, kilometres: u32, round: u32, holes: &mut HoleCheck) {
    let (x, z) = (rig.position().x, rig.position().z + f64::from(round) * 100_000.0);
    let y = f64::from(rig.terrain().sample(x, z, 64.0).height_m + FLIGHT_HEIGHT_M);
    rig.go_to(&View::new([x, y, z], 90.0, -20.0));
    rig.settle();
    for step in 1..=(f64::from(kilometres) * 1000.0 / STEP_M) as u32 {
        rig.fly(STEP_M, FLIGHT_HEIGHT_M);
        rig.until(|rig| rig.status().pending * 8 < rig.status().chunks);
        holes.look(rig);
        if step % STEPS_BETWEEN_RESTS == 0 {
            rig.settle();
            holes.look(rig);
        }
    }
}

fn change(rig: &mut Rig, rng: &mut Rng, holes: &mut HoleCheck) {
    match rng.u32(0..20) {
        0 => {
            let [x, z] = [(); 2].map(|()| (rng.f64() * 4.0 - 2.0).clamp(-1.0, 1.0) * MAX_COORDINATE_M);
            rig.go_to(&View::new([x, rng.f64() * 5000.0, z], rng.f64() * 360.0, -20.0));
            // Nothing is loaded there, so there are holes until the land has come.
            rig.settle();
        }
        1 | 2 => rig.world_mut().0 = rng.choice(presets()).unwrap().world(),
        _ => {
            let setting = rng.choice(settings()).unwrap();
            if let Some(value) = random_value(setting, rng) {
                setting.set(&mut rig.world_mut().0, value).unwrap();
            }
        }
    }
    // Most changes interrupt the one before.
    if rng.u32(0..4) == 0 {
        rig.until(Rig::shows_active_world);
    }
    rig.paced_frame(rig::FRAME);
    holes.look(rig);
}

fn random_value(setting: &Setting, rng: &mut Rng) -> Option<Value> {
    let share = (rng.f64() * 1.2 - 0.1).clamp(0.0, 1.0);
    Some(match setting.kind {
        Kind::Number { min, max, .. } => Value::Number((min + (max - min) * share).clamp(min, max)),
        Kind::Whole { min, max, .. } => Value::Number(rng.u32(min..=max).into()),
        Kind::Switch => Value::Switch(rng.bool()),
        Kind::Choice(words) => Value::Text(rng.choice(words)?.to_string()),
        Kind::Colour => Value::Text(format!("#{:06x}", rng.u32(..1 << 24))),
        Kind::Seed => Value::Text(rng.u64(..).to_string()),
        _ => return None,
    })
}
