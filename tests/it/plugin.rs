//! The plugin in an app without a renderer.

use bevy::{ecs::system::RunSystemOnce, math::DVec3, prelude::*};
use farhills::{engine::*, world::View};

pub fn app_with(camera: Transform) -> (App, Entity) {
    let mut app = App::new();
    let plugin = TerrainPlugin::new(farhills::World::preset("classic").unwrap()).with_quality(Quality::Low);
    app.add_plugins((MinimalPlugins.set(task_pools()), TransformPlugin, plugin));
    let camera = app.world_mut().spawn((TerrainCamera, camera)).id();
    (app, camera)
}

pub fn settled_app() -> (App, Entity) {
    let (mut app, camera) = app_with(Transform::from_xyz(10.0, 700.0, -20.0));
    settle(&mut app);
    (app, camera)
}

/// Returns how many chunks came and how many went.
pub fn settle(app: &mut App) -> [usize; 2] {
    let mut counts = [0, 0];
    loop {
        app.update();
        counts[0] += drain::<ChunkLoaded>(app).len();
        counts[1] += drain::<ChunkUnloaded>(app).len();
        if status(app).complete || status(app).failure.is_some() {
            return counts;
        }
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
}

pub fn drain<M: Message>(app: &mut App) -> Vec<M> {
    app.world_mut().resource_mut::<Messages<M>>().drain().collect()
}

pub fn status(app: &App) -> &StreamingStatus {
    app.world().resource()
}

pub fn world_position(app: &App, entity: Entity) -> DVec3 {
    app.world()
        .resource::<FloatingOrigin>()
        .to_world(app.world().get::<Transform>(entity).unwrap().translation)
}

#[test]
fn an_unplaced_camera_starts_at_the_opening_view() {
    let (mut app, camera) = app_with(Transform::IDENTITY);
    settle(&mut app);
    let view = app.world().resource::<ShownTerrain>().opening_view();
    assert!(world_position(&app, camera).distance(DVec3::new(view.x, view.y, view.z)) < 0.01);
}

#[test]
fn turning_round_and_changing_the_light_make_no_chunk() {
    let (mut app, camera) = settled_app();
    app.world_mut().get_mut::<Transform>(camera).unwrap().rotate_y(3.0);
    app.world_mut().resource_mut::<ActiveWorld>().sky.time = 7.0;
    assert_eq!(settle(&mut app), [0, 0]);
    assert_eq!(app.world().resource::<ShownTerrain>().world().sky.time, 7.0);
}

#[test]
fn every_chunk_that_comes_or_goes_is_announced() {
    let (mut app, camera) = settled_app();
    let before = status(&app).chunks;
    app.world_mut().get_mut::<Transform>(camera).unwrap().translation.x += 9000.0;
    app.world_mut().resource_mut::<ActiveWorld>().noise.scale = 5000.0;
    let [came, went] = settle(&mut app);
    assert!(went >= before);
    assert_eq!(before + came - went, status(&app).chunks);
}

#[test]
fn the_origin_follows_the_camera_and_anchored_things_stay_put() {
    let (mut app, camera) = settled_app();
    let hut = app.world_mut().spawn((Anchored, Transform::from_xyz(5.0, 6.0, 7.0))).id();
    app.world_mut().get_mut::<Transform>(camera).unwrap().translation.z = -5000.0;
    app.update();
    assert!(app.world().get::<Transform>(camera).unwrap().translation.z.abs() <= 2048.0);
    assert_eq!(world_position(&app, camera), DVec3::new(10.0, 700.0, -5000.0));
    assert_eq!(world_position(&app, hut), DVec3::new(5.0, 6.0, 7.0));
    let shifts: Vec<_> = drain::<OriginMoved>(&mut app).iter().map(|moved| moved.shift).collect();
    assert_eq!(shifts, [Vec3::Z * 4096.0]);
}

#[test]
fn a_billion_metres_out_the_camera_keeps_its_millimetres_and_finds_the_ground() {
    let (mut app, camera) = settled_app();
    let terrain = app.world().resource::<ShownTerrain>().0.clone();
    let ground = terrain.sample(1e9, -1e9, 1.0).height_m;
    let eye = DVec3::new(1e9 + 0.001, f64::from(ground) + 2.0, -1e9);
    let transform = app.world_mut().resource_mut::<FloatingOrigin>().go_to(&View::new(eye.into(), 0.0, 0.0));
    app.world_mut().entity_mut(camera).insert(transform);
    settle(&mut app);
    assert!(world_position(&app, camera).distance(eye) < 2e-4);
    let ask = move |land: Ground| {
        (land.height_at(1e9, -1e9), land.raycast(eye, Vec3::NEG_Y, 10.0), land.raycast(eye, Vec3::Y, 1e4))
    };
    let (height, below, overhead) = app.world_mut().run_system_once(ask).unwrap();
    assert_eq!((height, overhead), (Some(ground), None));
    assert!((below.unwrap().y - f64::from(ground)).abs() < 0.01);
}

#[test]
fn a_world_past_the_limits_is_reported_and_the_last_good_one_stays() {
    let (mut app, _) = settled_app();
    app.world_mut().resource_mut::<ActiveWorld>().noise.scale = f64::NAN;
    assert_eq!(settle(&mut app), [0, 0]);
    assert!(status(&app).failure.as_ref().unwrap().contains("noise.scale"));
    app.world_mut().resource_mut::<ActiveWorld>().noise.scale = 4000.0;
    settle(&mut app);
    assert!(status(&app).complete);
}

#[test]
fn the_counts_are_those_of_what_is_drawn() {
    let (mut app, _) = app_with(Transform::from_xyz(0.0, 9000.0, 0.0).looking_to(Vec3::Y, Vec3::Z));
    for (clouds, sky_and_clouds) in [(0.0, 1), (0.5, 2)] {
        app.world_mut().resource_mut::<ActiveWorld>().sky.clouds = clouds;
        settle(&mut app);
        let status = status(&app);
        assert_eq!((status.draw_calls, status.triangles, status.plants), (sky_and_clouds, sky_and_clouds, 0));
    }
}

#[test]
fn other_cameras_keep_their_places_when_the_origin_moves() {
    let (mut app, first) = settled_app();
    let second =
        app.world_mut().spawn((TerrainCamera, Anchored, Transform::from_xyz(-40.0, 900.0, 30.0))).id();
    let unplaced = [(); 2].map(|()| app.world_mut().spawn(TerrainCamera).id());
    app.world_mut().get_mut::<Transform>(first).unwrap().translation.z = -5000.0;
    while unplaced.iter().any(|&camera| app.world().get::<Transform>(camera) == Some(&Transform::IDENTITY)) {
        app.update();
    }
    app.world_mut().get_mut::<Transform>(first).unwrap().translation.x += 7000.0;
    app.update();

    assert_eq!(world_position(&app, first), DVec3::new(7010.0, 700.0, -5000.0));
    assert_eq!(world_position(&app, second), DVec3::new(-40.0, 900.0, 30.0));
    let view = app.world().resource::<ShownTerrain>().opening_view();
    for camera in unplaced {
        assert!(world_position(&app, camera).distance(DVec3::new(view.x, view.y, view.z)) < 0.01);
    }
}

#[test]
fn a_spare_camera_costs_no_land_until_it_is_active() {
    let (mut app, _) = settled_app();
    let inactive = Camera { is_active: false, ..default() };
    let spare =
        app.world_mut().spawn((TerrainCamera, inactive, Transform::from_xyz(1900.0, 700.0, 1900.0))).id();
    assert_eq!(settle(&mut app), [0, 0]);
    app.world_mut().get_mut::<Camera>(spare).unwrap().is_active = true;
    let [came, went] = settle(&mut app);
    assert!(came > 20 && went == 0, "{came} came, {went} went");
}
