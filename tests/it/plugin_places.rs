//! Exact places under the floating origin, and land that is loaded without a camera.

use bevy::{ecs::system::RunSystemOnce, math::DVec3, prelude::*};
use farhills::{engine::*, world::View};

use crate::plugin::*;

fn teleport(app: &mut App, camera: Entity, place: [f64; 3]) {
    let transform = app.world_mut().resource_mut::<FloatingOrigin>().go_to(&View::new(place, 0.0, 0.0));
    app.world_mut().entity_mut(camera).insert(transform);
    app.update();
}

fn exact(app: &App, entity: Entity) -> DVec3 {
    app.world().get::<WorldPosition>(entity).unwrap().0
}

#[test]
fn anchored_things_and_other_cameras_come_back_exactly_from_any_trip() {
    let (mut app, camera) = app_with(Transform::from_xyz(0.0, 700.0, 0.0));
    app.update();
    let home = Transform::from_xyz(5.3, 6.1, -7.7);
    let hut = app.world_mut().spawn((Anchored, home)).id();
    let spare = app.world_mut().spawn((TerrainCamera, Camera { is_active: false, ..default() }, home)).id();
    let mut random = fastrand::Rng::with_seed(19);
    for trip_m in [3e3, 1e7, 1e9] {
        for _ in 0..4 {
            teleport(&mut app, camera, [trip_m * (random.f64() - 0.5), 700.0, trip_m * random.f64()]);
        }
        teleport(&mut app, camera, [0.0, 700.0, 0.0]);
        assert_eq!([hut, spare].map(|entity| *app.world().get::<Transform>(entity).unwrap()), [home; 2]);
    }
}

#[test]
fn an_anchored_thing_moves_by_either_of_its_places_and_other_axes_keep_their_digits() {
    let (mut app, camera) = app_with(Transform::from_xyz(0.0, 700.0, 0.0));
    let far = DVec3::new(1e9 + 0.3, 5.0, -1e9 - 0.7);
    let hut = app.world_mut().spawn(WorldPosition(far)).id();
    app.update();
    app.world_mut().get_mut::<Transform>(hut).unwrap().translation.y = 9.0;
    app.update();
    assert_eq!(exact(&app, hut), far.with_y(9.0));

    app.world_mut().entity_mut(camera).insert(WorldPosition(far.with_y(700.0)));
    app.update();
    assert!(drain::<OriginMoved>(&mut app).iter().map(|moved| moved.teleport).eq([true]));
    for (entity, height_m) in [(camera, 700.0), (hut, 9.0)] {
        assert!(world_position(&app, entity).distance(far.with_y(height_m)) < 1e-3);
    }

    app.world_mut().get_mut::<Transform>(hut).unwrap().translation.x += 2.0;
    app.update();
    assert!((exact(&app, hut).x - far.x - 2.0).abs() < 1e-3 && exact(&app, hut).z == far.z);
}

#[test]
fn a_thing_that_is_no_longer_anchored_stays_with_the_origin() {
    let (mut app, camera) = app_with(Transform::from_xyz(0.0, 700.0, 0.0));
    let [loose, carried] =
        [(); 2].map(|()| app.world_mut().spawn((Anchored, Transform::from_xyz(1.0, 2.0, 3.0))).id());
    app.update();
    app.world_mut().entity_mut(loose).remove::<Anchored>();
    app.world_mut().entity_mut(carried).insert(ChildOf(camera));
    teleport(&mut app, camera, [9000.0, 700.0, 0.0]);
    for entity in [loose, carried] {
        assert_eq!(app.world().get::<Transform>(entity).unwrap().translation, Vec3::new(1.0, 2.0, 3.0));
        assert_eq!(app.world().get::<WorldPosition>(entity), None);
    }
}

#[test]
fn a_carried_camera_that_is_spawned_first_leads_and_one_with_a_position_is_not_moved() {
    let mut app = server();
    let (start, map) = (DVec3::new(90_000.0, 700.0, 0.0), DVec3::new(90_100.0, 900.0, 0.0));
    let spawn = move |mut commands: Commands, mut origin: ResMut<FloatingOrigin>| {
        let carrier =
            commands.spawn((origin.go_to(&View::new(start.into(), 0.0, 0.0)), children![TerrainCamera])).id();
        [carrier, commands.spawn((TerrainCamera, WorldPosition(map))).id()]
    };
    let entities = app.world_mut().run_system_once(spawn).unwrap();
    settle(&mut app);
    assert_eq!(entities.map(|entity| world_position(&app, entity)), [start, map]);
}

fn server() -> App {
    let (mut app, camera) = app_with(Transform::IDENTITY);
    app.world_mut().despawn(camera);
    app
}

fn finest_cell_at(app: &mut App, place: DVec3) -> Option<f64> {
    let finest = move |ground: Ground| {
        let areas = ground.chunks().map(|chunk| chunk.area());
        let over = areas.filter(|area| ((place.xz() - area.corner) / area.size).floor() == default());
        over.map(|area| area.cell).min_by(f64::total_cmp)
    };
    app.world_mut().run_system_once(finest).unwrap()
}

#[test]
fn a_server_keeps_land_around_each_of_many_players_and_no_more() {
    let mut app = server();
    let places: Vec<_> =
        (0..40).map(|player| DVec3::new(f64::from(player) * 2.5e7 + 0.5, -300.0, -9e8)).collect();
    let players: Vec<_> = places
        .iter()
        .map(|&place| app.world_mut().spawn((TerrainLoader::new(30.0), WorldPosition(place))).id())
        .collect();
    settle(&mut app);
    for place in &places {
        assert_eq!(finest_cell_at(&mut app, place + DVec3::new(-20.0, 0.0, 20.0)), Some(1.0));
        assert_ne!(finest_cell_at(&mut app, place + DVec3::X * 150.0), Some(1.0));
    }
    assert!(status(&app).chunks <= 40 * 4 * 10, "{}", status(&app).chunks);

    app.world_mut().despawn(players[0]);
    app.world_mut().entity_mut(players[1]).insert(TerrainLoader::new(30.0).with_cell(5.0));
    settle(&mut app);
    assert_eq!(
        [0, 1, 2].map(|player| finest_cell_at(&mut app, places[player])),
        [None, Some(4.0), Some(1.0)]
    );
}

#[test]
fn a_loader_with_absurd_numbers_loads_a_bounded_amount() {
    for (radius_m, cell_m, most) in
        [(f64::NAN, f64::NAN, 10), (-5.0, -1.0, 10), (f64::INFINITY, f64::INFINITY, 1000)]
    {
        let mut app = server();
        app.world_mut()
            .spawn((TerrainLoader::new(radius_m).with_cell(cell_m), Transform::from_xyz(9.0, 0.0, 9.0)));
        settle(&mut app);
        assert!((1..=most).contains(&status(&app).chunks), "{radius_m}: {}", status(&app).chunks);
    }
}

#[test]
fn a_loader_follows_a_change_of_the_world() {
    let mut app = server();
    app.world_mut().spawn(TerrainLoader::new(10.0));
    settle(&mut app);
    app.world_mut().resource_mut::<ActiveWorld>().set("seed", "another").unwrap();
    settle(&mut app);
    let terrain = farhills::Terrain::new(app.world().resource::<ActiveWorld>().0.clone()).unwrap();
    let height = app.world_mut().run_system_once(|ground: Ground| ground.height_at(3.0, 4.0)).unwrap();
    assert_eq!(height, Some(terrain.sample(3.0, 4.0, 1.0).height_m));
}
