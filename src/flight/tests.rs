use glam::{DVec2, DVec3};

use super::{Cruise, Tour};
use crate::terrain::{Cancel, Grid, Terrain};
use crate::world::{View, World};

fn position(view: &View) -> DVec3 {
    DVec3::new(view.x, view.y, view.z)
}

fn altitude_m(terrain: &Terrain, view: &View) -> f64 {
    let sample = terrain.sample(view.x, view.z, 2.0);
    view.y - f64::from(sample.height_m + sample.water_m)
}

fn turn_deg(from: &View, to: &View) -> f64 {
    ((to.yaw - from.yaw + 180.0).rem_euclid(360.0) - 180.0).abs()
}

/// Five views a second.
fn fly(mut cruise: Cruise, seconds: u32) -> Vec<View> {
    cruise.plan_until(seconds.into(), &Cancel::new()).unwrap();
    (0..=5 * seconds).map(|step| cruise.view_at(f64::from(step) / 5.0)).collect()
}

/// The heights on a ring of 800 m around a view.
fn ring_around(terrain: &Terrain, view: &View) -> Vec<f32> {
    let on_ring = |step: u8| {
        DVec2::new(view.x, view.z) + 800.0 * DVec2::from_angle(f64::from(step) * std::f64::consts::TAU / 12.0)
    };
    let height =
        |place: DVec2| terrain.heights(&Grid::new(place.into(), 128.0, 1, 1), &Cancel::new()).unwrap()[0];
    (0..12).map(on_ring).map(height).collect()
}

#[test]
fn a_cruise_is_smooth_clear_of_the_trees_and_gets_somewhere() {
    for preset in ["default", "classic", "archipelago"] {
        let terrain = Terrain::new(World::preset(preset).unwrap()).unwrap();
        let views = fly(Cruise::in_flight(terrain.clone(), terrain.opening_view()), 150);
        let speed = position(&views[1]).distance(position(&views[0])) * 5.0;
        for three in views.windows(3) {
            let acceleration = (position(&three[0]) - 2.0 * position(&three[1]) + position(&three[2])) * 25.0;
            assert!(
                acceleration.length() < 0.25 * speed && turn_deg(&three[0], &three[1]) < 3.0,
                "{preset} {three:?}"
            );
        }
        assert!(views.iter().step_by(3).all(|view| altitude_m(&terrain, view) > 40.0), "{preset}");
        assert!(position(&views[0]).distance(position(&views[750])) > 0.3 * 150.0 * speed, "{preset}");
    }
}

#[test]
fn a_cruise_keeps_to_valleys_among_mountains_and_to_coasts_among_islands() {
    let share_of_cruise = |preset: &str, holds: fn(&Terrain, &View) -> bool| {
        let terrain = Terrain::new(World::preset(preset).unwrap()).unwrap();
        let views = fly(Cruise::in_flight(terrain.clone(), terrain.opening_view()), 240);
        views[200..].iter().step_by(25).filter(|view| holds(&terrain, view)).count() as f32 / 41.0
    };
    let in_valleys = share_of_cruise("default", |terrain, view| {
        terrain.sample(view.x, view.z, 128.0).height_m < ring_around(terrain, view).iter().sum::<f32>() / 12.0
    });
    let on_coasts = share_of_cruise("archipelago", |terrain, view| {
        let wet = ring_around(terrain, view)
            .into_iter()
            .filter(|&height| f64::from(height) < terrain.world().sea_level_m());
        (1..12).contains(&wet.count())
    });
    assert!(in_valleys > 0.9 && on_coasts > 0.8, "{in_valleys} {on_coasts}");
}

#[test]
fn a_cruise_from_rest_starts_exactly_at_its_view() {
    let terrain = Terrain::new(World::preset("classic").unwrap()).unwrap();
    let ground = terrain.sample(500.0, 900.0, 1.0);
    let start = View::new([500.0, f64::from(ground.height_m + ground.water_m) + 2.0, 900.0], 200.0, 15.0);
    let views = fly(Cruise::from_rest(terrain.clone(), start), 20);
    assert!(position(&views[0]).distance(position(&start)) < 1e-6 && turn_deg(&start, &views[0]) < 1e-6);
    assert!(position(&views[1]).distance(position(&start)) < 2.0 && (views[0].pitch - 15.0).abs() < 1e-6);
    assert!(views.iter().all(|view| altitude_m(&terrain, view) > 1.0));
}

#[test]
fn a_tour_passes_through_its_views_turns_the_short_way_and_clears_the_land_between() {
    let terrain = Terrain::new(World::preset("classic").unwrap()).unwrap();
    let mut rng = fastrand::Rng::with_seed(15);
    for _ in 0..6 {
        let mut low_view = |yaw: f64| {
            let mut view = View::new([rng.f64() * 9000.0, 0.0, rng.f64() * 9000.0], yaw, -10.0);
            view.y = 5.0 - altitude_m(&terrain, &view);
            view
        };
        let stops = [340.0, 20.0, 20.0, 300.0].map(&mut low_view);
        let tour = Tour::new(&terrain, &stops, &Cancel::new()).unwrap();
        let views: Vec<View> = (0..=2000).map(|step| tour.view_at(f64::from(step) / 2000.0)).collect();
        assert!(
            views.iter().all(|view| altitude_m(&terrain, view) > 0.5 && !(21.0..299.0).contains(&view.yaw))
        );
        for stop in &stops {
            assert!(
                views
                    .iter()
                    .any(|view| position(view).distance(position(stop)) < 10.0 && turn_deg(view, stop) < 1.0)
            );
        }
        assert!(position(&views[0]).distance(position(&views[1])) < 0.5, "it starts at rest");
    }
}

#[test]
fn a_tour_between_two_equal_views_stands_still() {
    let (terrain, view) =
        (Terrain::new(World::default()).unwrap(), View::new([1.0, 3000.0, 2.0], 30.0, -5.0));
    assert_eq!(Tour::new(&terrain, &[view; 2], &Cancel::new()).unwrap().view_at(0.4), view);
}

#[test]
fn a_tour_lifts_a_view_that_the_land_has_buried() {
    let terrain = Terrain::new(World::default()).unwrap();
    let tour =
        Tour::new(&terrain, &[0.0, 800.0].map(|x| View::new([x, -50.0, 0.0], 0.0, 0.0)), &Cancel::new())
            .unwrap();
    assert!((0..=20).all(|step| altitude_m(&terrain, &tour.view_at(f64::from(step) / 20.0)) > 10.0));
}
