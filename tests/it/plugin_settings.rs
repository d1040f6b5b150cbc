//! The world as an asset, reflection, and the lights that follow the sky.

use std::{fs, path::Path};

use bevy::{
    light::GlobalAmbientLight,
    prelude::*,
    reflect::{GetPath, ReflectRef},
};
use farhills::engine::*;

use crate::plugin::*;

fn app_with_asset(folder: &Path, name: &'static str) -> App {
    let mut app = App::new();
    let assets = AssetPlugin { file_path: folder.to_str().unwrap().into(), ..default() };
    let plugin = TerrainPlugin::from_asset(name).with_quality(Quality::Low);
    app.add_plugins((MinimalPlugins.set(task_pools()), TransformPlugin, assets, plugin));
    app
}

fn run_until(app: &mut App, is_done: impl Fn(&App) -> bool) {
    for _ in 0..60_000 {
        app.update();
        if is_done(app) {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    panic!("it never happened: {:?}", status(app));
}

fn shows_seed(app: &App, seed: &str) -> bool {
    status(app).complete && app.world().resource::<ShownTerrain>().world().seed.as_str() == seed
}

#[test]
fn a_world_asset_is_shown_from_the_start_and_follows_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let write = |text: &str| fs::write(folder.path().join("land.toml"), text).unwrap();
    write("version = 1\nseed = 'first'\n[view]\nx = 90000.0\ny = 3000.0");
    let mut app = app_with_asset(folder.path(), "land.toml");
    let camera = app.world_mut().spawn(TerrainCamera).id();
    let [_, unloaded] = settle(&mut app);
    assert!(shows_seed(&app, "first") && unloaded == 0);
    assert_eq!(world_position(&app, camera).x, 90_000.0);

    // A file watcher makes this call.
    let reload = |app: &App| app.world().resource::<AssetServer>().reload("land.toml");
    write("version = 1\nseed = 'first'\n[noise]\nscale = -1.0");
    reload(&app);
    run_until(&mut app, |app| status(app).failure.is_some());
    assert!(status(&app).failure.as_ref().unwrap().contains("noise.scale"), "{:?}", status(&app));
    assert!(status(&app).chunks > 100);

    write("version = 1\nseed = 'second'");
    reload(&app);
    run_until(&mut app, |app| shows_seed(app, "second"));
}

#[test]
fn a_missing_world_asset_is_reported_and_nothing_is_shown_in_its_place() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = app_with_asset(folder.path(), "lost.toml");
    app.world_mut().spawn(TerrainLoader::default());
    assert_eq!(settle(&mut app), [0, 0]);
    assert!(status(&app).failure.as_ref().unwrap().contains("lost.toml"));

    fs::write(folder.path().join("lost.toml"), "version = 1\nseed = 'found'").unwrap();
    app.world().resource::<AssetServer>().reload("lost.toml");
    run_until(&mut app, |app| shows_seed(app, "found"));
}

#[test]
fn a_world_assets_raster_is_found_beside_it() {
    let shell = crate::shell::Shell::new();
    shell.run("export classic --size 33 -o worlds/hill.png");
    shell.run("--seed hill import worlds/hill.png -o worlds/hill.toml");
    let mut app = app_with_asset(&shell.path("."), "worlds/hill.toml");
    app.world_mut().spawn(TerrainLoader::default());
    settle(&mut app);
    assert!(shows_seed(&app, "hill"), "{:?}", status(&app));
}

#[test]
fn every_setting_can_be_reached_by_reflection_and_a_change_reaches_the_land() {
    let (mut app, _) = settled_app();
    let mut active = app.world_mut().resource_mut::<ActiveWorld>();
    for setting in farhills::world::settings() {
        assert!(active.0.reflect_path(setting.key).is_ok(), "{}", setting.key);
    }
    assert!(matches!(active.0.erosion.model.reflect_ref(), ReflectRef::Enum(_)));
    *active.path_mut::<f64>(".0.sky.time").unwrap() = 7.5;
    // `Reflect` has a method of this name too.
    active.set("sky.haze", "0.25").unwrap();
    settle(&mut app);
    let sky = &app.world().resource::<ShownTerrain>().world().sky;
    assert_eq!((sky.time, sky.haze), (7.5, 0.25));

    let registry = app.world().resource::<AppTypeRegistry>().read();
    for name in
        ["ActiveWorld", "ShownTerrain", "StreamingStatus", "Quality", "FloatingOrigin", "ReplacedPlants"]
    {
        assert!(
            registry.get_with_short_type_path(name).unwrap().data::<ReflectResource>().is_some(),
            "{name}"
        );
    }
    for name in ["TerrainCamera", "TerrainLoader", "TerrainSun", "Anchored", "WorldPosition"] {
        assert!(
            registry.get_with_short_type_path(name).unwrap().data::<ReflectComponent>().is_some(),
            "{name}"
        );
    }
}

#[test]
fn the_ambient_light_follows_the_sky_without_a_sun_and_a_new_sun_is_set_at_once() {
    let (mut app, _) = settled_app();
    app.init_resource::<GlobalAmbientLight>();
    let sun = app.world_mut().query_filtered::<Entity, With<TerrainSun>>().single(app.world()).unwrap();
    let at_noon = app.world().get::<DirectionalLight>(sun).unwrap().illuminance;
    app.world_mut().despawn(sun);
    let [day, night] = [12.0, 0.0].map(|hour| {
        app.world_mut().resource_mut::<ActiveWorld>().sky.time = hour;
        settle(&mut app);
        app.world().resource::<GlobalAmbientLight>().brightness
    });
    assert!(day > 3.0 * night && night > 0.0, "{day} and {night}");

    let sun = app.world_mut().spawn(TerrainSun).id();
    app.update();
    assert!(app.world().get::<DirectionalLight>(sun).unwrap().illuminance < 0.2 * at_noon);
}
