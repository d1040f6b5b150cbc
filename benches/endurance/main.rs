//! A long flight, then a storm of setting changes, preset switches and teleports: there must be no
//! panic, no hole, and no growth.
//!
//! `cargo bench --bench endurance` runs in full without a renderer; `-- rendered` is a shorter run
//! with one, and `-- short` that same run without.

mod rig;

use bevy::prelude::*;
use farhills::{
    engine::Quality,
    world::{Kind, MAX_COORDINATE_M, Setting, Value, View, presets, settings},
};
use fastrand::Rng;
use rig::Rig;

fn main() {
    let mode = rig::arguments().pop().unwrap_or_default();
    let (kilometres, changes) = if mode.is_empty() { (1000, 2000) } else { (30, 120) };
    let home = farhills::World::default_preset();
    let mut rig = match mode.as_str() {
        "rendered" => Rig::with_renderer(home.clone(), Quality::Low, [320, 180]),
        _ => Rig::without_renderer(home.clone(), Quality::Low),
    };
    let rng = &mut Rng::with_seed(1);
    let start = std::time::Instant::now();
    // Warming up shows every preset, so that each kind of shader has been compiled.
    for preset in presets() {
        rig.world_mut().0 = preset.world();
        rig.until(Rig::shows_active_world);
        rig.go_to(&rig.terrain().opening_view());
        rig.settle();
    }
    let mut round = |kilometres: u32, changes: u32| {
        fly(&mut rig, kilometres);
        (0..changes).for_each(|_| change(&mut rig, rng));
        // Counts are compared in one place and one world.
        rig.world_mut().0 = home.clone();
        rig.until(Rig::shows_active_world);
        rig.go_to(&rig.terrain().opening_view());
        rig.settle();
        // A second at rest, as a user would leave it.
        (0..60).for_each(|_| _ = rig.paced_frame(rig::FRAME));
        counts(&rig)
    };
    // Long enough to fill the erosion cache and to meet every preset.
    let warm = round(kilometres.min(250), changes.min(250));
    let end = round(kilometres, changes);
    println!("{kilometres} km and {changes} changes in {:.0?}, with no panic and no hole", start.elapsed());
    for ((name, warm), (_, end)) in warm.into_iter().zip(end) {
        rig::report(
            &format!("{name}: {warm:.0} after warm-up, then {end:.0}"),
            (end / warm.max(1.0) - 1.0).max(0.0) * 100.0,
            "%",
            10.0,
        );
    }
}

/// Flies as fast as the land allows: it waits while much is missing.
fn fly(rig: &mut Rig, kilometres: u32) {
    rig.settle();
    for _ in 0..kilometres * 4 {
        rig.fly(250.0, 400.0);
        rig.until(|rig| rig.status().pending * 8 < rig.status().chunks);
        assert!(rig.has_no_hole(), "a hole at {}", rig.position());
    }
}

fn change(rig: &mut Rig, rng: &mut Rng) {
    match rng.u32(0..20) {
        0 => {
            let [x, z] = [(); 2].map(|()| (rng.f64() * 4.0 - 2.0).clamp(-1.0, 1.0) * MAX_COORDINATE_M);
            rig.go_to(&View::new([x, rng.f64() * 5000.0, z], rng.f64() * 360.0, -20.0));
            // There is no land to show until the coarsest chunks have come.
            while !rig.has_no_hole() {
                rig.paced_frame(rig::FRAME);
            }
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
    assert!(rig.has_no_hole(), "a hole in\n{}", rig.terrain().world().to_toml());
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

fn counts(rig: &Rig) -> Vec<(&'static str, f64)> {
    let world = rig.app.world();
    let meshes = world.get_resource::<Assets<Mesh>>().map_or(0, Assets::len);
    let images = world.get_resource::<Assets<Image>>().map_or(0, Assets::len);
    let mut counts = vec![
        ("entities", world.entities().count_spawned().into()),
        ("assets", (meshes + images) as f64),
        ("chunks", rig.status().chunks as f64),
    ];
    counts.extend(rig::memory_mb().map(|[resident, _]| ("megabytes", resident)));
    counts
}
