//! The height at which a camera has as useful a view of new land as it had of the old.
//!
//! The camera has a margin over each of four floors. It stays where it is while it keeps half of each margin, and
//! does not double them all. Small margins are kept whole, so a camera under water or among trees was steered there.

use bevy::math::DVec2;

/// A margin may shrink to this share of itself, but not below the useful one.
const KEPT_SHARE: f64 = 0.5;
const USEFUL_MARGIN_M: f64 = 20.0;
/// It may grow by its own size, or by this if that is more.
const FREE_GROWTH_M: f64 = 50.0;
/// The land ahead is looked at in these directions from the heading, at distances that grow by this factor.
const OUTLOOK_BEARINGS_RAD: [f64; 3] = [-0.35, 0.0, 0.35];
const OUTLOOK_NEAREST_M: f64 = 30.0;
const OUTLOOK_GROWTH: f64 = 1.4;
const OUTLOOK_STEPS: i32 = 15;
/// Land that rises above the eye at more than this grade fills most of the picture.
const OUTLOOK_GRADE: f64 = 0.25;

/// The heights of the ground, of the ground or water, of the treetops, and from which the land ahead is in view.
#[derive(Clone, Copy, Debug)]
pub(super) struct Floors([f64; 4]);

/// The camera's height over each of the [`Floors`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Margins([f64; 4]);

impl Floors {
    /// `heights_at` gives the heights of the ground and of the ground or water, where they are known.
    pub(super) fn measure(
        place: DVec2,
        heading: DVec2,
        canopy_m: f64,
        heights_at: impl Fn(DVec2) -> Option<[f64; 2]>,
    ) -> Option<Self> {
        let [ground, surface] = heights_at(place)?;
        let distances = (0..OUTLOOK_STEPS).map(|step| OUTLOOK_NEAREST_M * OUTLOOK_GROWTH.powi(step));
        let offsets = distances.flat_map(|metres| {
            OUTLOOK_BEARINGS_RAD.map(|bearing| DVec2::from_angle(bearing).rotate(heading) * metres)
        });
        let ahead = offsets
            .filter_map(|offset| Some(heights_at(place + offset)?[1] - OUTLOOK_GRADE * offset.length()));
        Some(Self([ground, surface, surface + canopy_m, ahead.fold(surface, f64::max)]))
    }

    pub(super) fn margins_at(&self, y: f64) -> Margins {
        Margins(self.0.map(|floor| y - floor))
    }
}

impl Margins {
    /// For a camera whose own are unknown.
    pub(super) const USEFUL: Self = Self([USEFUL_MARGIN_M; 4]);

    pub(super) fn over_ground_m(&self) -> f64 {
        self.0[0]
    }

    pub(super) fn over_surface_m(&self) -> f64 {
        self.0[1]
    }

    pub(super) fn raise(&mut self, metres: f64) {
        self.0.iter_mut().for_each(|margin| *margin += metres);
    }

    /// The height nearest to `y` that keeps these margins over new floors.
    pub(super) fn height_over(&self, floors: &Floors, y: f64) -> f64 {
        let highest = |margin: fn(f64) -> f64| {
            (0..4).map(|index| floors.0[index] + margin(self.0[index])).fold(f64::MIN, f64::max)
        };
        let lowest_allowed = highest(|margin| margin.min((KEPT_SHARE * margin).max(USEFUL_MARGIN_M)));
        y.min(highest(|margin| margin + margin.max(FREE_GROWTH_M))).max(lowest_allowed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ecology::tallest_plant_m;
    use crate::flight::bearing::heading_of;
    use crate::world::{Kind, Value, World, settings};
    use crate::{Cancel, Grid, Terrain};

    fn floors(terrain: &Terrain, place: DVec2, yaw: f64) -> Floors {
        let heights_at = |at: DVec2| {
            let relief = terrain.relief(&Grid::new(at.into(), 256.0, 1, 1), &Cancel::new()).unwrap();
            Some([relief.height[0], relief.height[0] + relief.water_depth(0)].map(f64::from))
        };
        Floors::measure(place, heading_of(yaw), tallest_plant_m(terrain.world()).into(), heights_at).unwrap()
    }

    #[test]
    fn after_a_random_change_of_any_setting_the_camera_is_over_ground_trees_and_water_and_can_see() {
        let mut rng = fastrand::Rng::with_seed(15);
        let mut planted = World::preset("classic").unwrap();
        planted.plants.density = 0.6;
        for (world, rounds) in [(planted, 6), (World::default_preset(), 1)] {
            let (old, start) = (Terrain::new(world.clone()).unwrap(), DVec2::new(world.view.x, world.view.z));
            for setting in settings().iter().flat_map(|setting| std::iter::repeat_n(setting, rounds)) {
                let value = match setting.kind {
                    Kind::Number { min, max, logarithmic: true } => {
                        Value::Number(min * (max / min).powf(rng.f64()))
                    }
                    Kind::Number { min, max, .. } => Value::Number(min + (max - min) * rng.f64()),
                    Kind::Whole { min, max } => Value::Number(rng.u32(min..=max).into()),
                    Kind::Switch => Value::Switch(true),
                    Kind::Choice(words) => Value::Text(rng.choice(words).unwrap().to_string()),
                    Kind::Seed => Value::Text(rng.u32(..).to_string()),
                    Kind::Curve => Value::Points(vec![[0.0, rng.f64()], [1.0, rng.f64()]]),
                    Kind::Shifts => Value::Points(vec![[rng.f64(), rng.f64()]]),
                    Kind::Shares { fewest, .. } => {
                        Value::Numbers((0..fewest).map(|k| (k as f64 + rng.f64()) / fewest as f64).collect())
                    }
                    Kind::Colour | Kind::Text => continue,
                };
                let mut changed = world.clone();
                setting.set(&mut changed, value).unwrap();
                let (place, yaw) = (start + 3000.0 * DVec2::new(rng.f64(), rng.f64()), 360.0 * rng.f64());
                let [before, after] =
                    [&old, &old.with_world(changed).unwrap()].map(|terrain| floors(terrain, place, yaw));
                let y = before.0[2].max(before.0[3]) + USEFUL_MARGIN_M + 600.0 * rng.f64().powi(3);
                let margins = before.margins_at(y);
                let kept = after.margins_at(margins.height_over(&after, y));
                assert!(
                    kept.0.iter().all(|&margin| margin > USEFUL_MARGIN_M - 1e-6),
                    "{} {kept:?}",
                    setting.key
                );
                assert!(
                    (0..4).any(|floor| kept.0[floor] < 2.0 * margins.0[floor] + FREE_GROWTH_M),
                    "{} {kept:?}",
                    setting.key
                );
                assert!((margins.height_over(&before, y) - y).abs() < 1e-6);
            }
        }
    }

    #[test]
    fn a_diver_stays_under_water_until_there_is_none() {
        let margins = Floors([100.0, 200.0, 200.0, 200.0]).margins_at(180.0);
        assert_eq!(margins.height_over(&Floors([100.0, 230.0, 230.0, 230.0]), 180.0), 210.0);
        assert_eq!(margins.height_over(&Floors([300.0; 4]), 180.0), 340.0);
    }
}
