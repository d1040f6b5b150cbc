//! Random variations of a world: the same seed and view, with the main sliders moved a little.

use bevy::prelude::*;

use super::document::{Document, random_seed};
use super::rounding::three_digits;
use super::state::{Action, ExplorerSystems};
use super::stretch::Stretcher;
use crate::noise::{derive_seed, unit_interval};
use crate::world::{self, Kind, Value, World};

/// How far each setting may move either way: in doublings if its slider is logarithmic, and otherwise in its unit.
const SPREADS: [(&str, f64); 16] = [
    ("noise.scale", 0.5),
    ("noise.persistence", 0.06),
    ("noise.lacunarity", 0.15),
    ("shape.exponent", 0.2),
    ("shape.height", 0.45),
    ("water.level", 0.03),
    ("erosion.talus", 6.0),
    ("erosion.gullies", 0.3),
    ("climate.moisture", 0.2),
    ("climate.equator", 6.0),
    ("climate.season", 0.3),
    ("biomes.clearings", 0.25),
    ("plants.density", 0.25),
    ("sky.sun_direction", 60.0),
    ("sky.clouds", 0.25),
    ("sky.haze", 0.15),
];

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, vary.in_set(ExplorerSystems::ApplyActions));
}

/// A stage that is off, with a setting at its least, stays off.
fn variation(of: &World, seed: u64) -> World {
    let mut world = of.clone();
    for (purpose, (key, spread)) in (0..).zip(SPREADS) {
        let Ok(setting) = world::setting(key) else { continue };
        if let (Kind::Number { min, max, logarithmic }, Value::Number(value)) =
            (setting.kind, setting.get(of))
            && value > min
        {
            let change = spread * (2.0 * unit_interval(derive_seed(seed, purpose)) - 1.0);
            let moved = if logarithmic { value * change.exp2() } else { value + change };
            _ = setting.set(&mut world, Value::Number(three_digits(moved).clamp(min, max)));
        }
    }
    world
}

/// Each press varies the same world, so that a run of them does not drift away from it.
fn vary(
    mut actions: MessageReader<Action>,
    mut document: ResMut<Document>,
    mut stretcher: Stretcher,
    mut original_and_last: Local<Option<[World; 2]>>,
) {
    for _ in actions.read().filter(|action| **action == Action::Vary) {
        let original = match original_and_last.take() {
            Some([original, last]) if last == document.world => original,
            _ => document.world.clone(),
        };
        let mut world = variation(&original, random_seed());
        stretcher.keep_in_place(&document.world, &mut world);
        document.world = world.clone();
        *original_and_last = Some([original, world]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variations_are_valid_differ_and_turn_no_stage_on() {
        assert!(
            SPREADS.iter().all(|(key, _)| matches!(world::setting(key).unwrap().kind, Kind::Number { .. }))
        );
        for (seed, preset) in (0..).zip(world::presets()) {
            let original = preset.world();
            let [one, other] = [seed, seed + 100].map(|seed| variation(&original, seed));
            one.validate().unwrap();
            assert!(one.changes_since(&other).heights && one.changes_since(&original).heights);
            assert_eq!((&one.seed, one.view), (&original.seed, original.view));
            assert!(original.plants.density > 0.0 || one.plants.density == 0.0);
        }
    }
}
