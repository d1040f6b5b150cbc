//! The land and a game's meshes light, shade and veil each other.

use bevy::{camera::Exposure, core_pipeline::tonemapping::Tonemapping, light::NotShadowCaster, prelude::*};
use farhills::{engine::*, world::View};

use crate::game::*;

const MIDDLE: [i32; 2] = [0, 0];
const ASIDE: [i32; 2] = [65, 0];

fn to_sun(game: &mut Game) -> Vec3 {
    game.settle();
    let world = game.0.world_mut();
    world.query_filtered::<&Transform, With<TerrainSun>>().single(world).unwrap().back().into()
}

#[test]
fn a_box_darkens_the_ground_and_the_trees_under_it() {
    let (world, view) = wood();
    let mut game = Game::new(world);
    let camera = game.add_camera(&view);
    // Behind the camera.
    let place = eye_of(&view) - Vec3::Y * 75.0 + to_sun(&mut game) * 300.0;
    let roof = game.add_box(place, 50.0, default());
    for replaced in
        [ReplacedPlants::default(), ReplacedPlants::new(farhills::ecology::PlantKind::ALL.iter().copied())]
    {
        game.0.insert_resource(replaced);
        game.0.world_mut().entity_mut(roof).remove::<NotShadowCaster>();
        let shaded = game.pixels(&camera);
        game.insert(roof, NotShadowCaster);
        let open = game.pixels(&camera);
        for offset in [MIDDLE, [8, 8], [-8, 8], [8, -8]] {
            assert!(brightness(&shaded, offset) < 0.8 * brightness(&open, offset), "{offset:?}");
        }
        assert!((brightness(&shaded, ASIDE) - brightness(&open, ASIDE)).abs() < 1.0);
    }
}

#[test]
fn a_box_lies_in_a_mountains_shadow() {
    let mut world = still_world();
    world.sky.time = 17.3;
    let mut game = Game::new(world);
    let (camera, terrain) = (game.add_camera(&View::new([0.0, 2000.0, 0.0], 0.0, 0.0)), game.terrain());
    let sun = to_sun(&mut game);
    let ground_m = |place: Vec3| terrain.sample(place.x.into(), place.z.into(), 16.0).height_m;
    // How far the land beyond 300 m stands above the ray to the sun.
    let blocked_m = |from: Vec3| {
        (3..80)
            .map(|step| from + sun * 100.0 * step as f32)
            .map(|at| ground_m(at) - at.y)
            .fold(f32::MIN, f32::max)
    };
    let places = (0..400).map(|k| Vec3::new((k % 20 - 10) as f32, 0.0, (k / 20 - 10) as f32) * 190.0);
    let deepest = places
        .map(|place| place.with_y(ground_m(place) + 30.0))
        .max_by(|a, b| blocked_m(*a).total_cmp(&blocked_m(*b)))
        .unwrap();
    assert!(blocked_m(deepest) > 60.0);

    let white_box = game.add_box(deepest, 6.0, Color::WHITE.into());
    let [shaded, sunlit] = [deepest, deepest + Vec3::Y * (blocked_m(deepest) + 60.0)].map(|place| {
        game.move_to(white_box, place);
        game.insert(camera.entity, Transform::from_translation(place + sun * 20.0).looking_to(-sun, Vec3::Y));
        around(&game.pixels(&camera), MIDDLE)
    });
    assert!(shaded.x < 0.7 * sunlit.x, "{shaded} against {sunlit}");
}

#[test]
fn a_distant_box_takes_the_haze_of_the_land_behind_it() {
    let mut world = still_world();
    // Black land leaves nothing but the haze.
    for setting in farhills::world::settings().iter().filter(|setting| setting.key.starts_with("palette.")) {
        world.set(setting.key, "#000000").unwrap();
    }
    (world.sky.haze, world.colour.mode) = (0.7, farhills::world::ColourMode::Flat);
    let view = view_over(&world, [100.0, 0.0], 9000.0, 0.0, -90.0);
    let mut game = Game::new(world);
    let camera = game.add_camera(&view);
    let land = around(&game.pixels(&camera), MIDDLE);
    assert!(land.z > 60.0, "{land}");

    let black_box = game.add_box(
        Vec3::ZERO,
        1.0,
        StandardMaterial { base_color: Color::BLACK, unlit: true, ..default() },
    );
    for msaa in [Msaa::Off, Msaa::Sample4] {
        game.insert(camera.entity, msaa);
        let [near, far] = [30.0, 8900.0].map(|distance_m| {
            let side_m = 0.1 * distance_m;
            game.move_to(black_box, eye_of(&view) - Vec3::Y * (distance_m + side_m / 2.0));
            game.0.world_mut().get_mut::<Transform>(black_box).unwrap().scale = Vec3::splat(side_m);
            around(&game.pixels(&camera), MIDDLE)
        });
        assert!(near.max_element() < 6.0, "{near}");
        assert!(far.abs_diff_eq(land, 5.0), "{far} against {land}");
    }
}

#[test]
fn a_box_shows_through_shallow_water_and_not_through_deep_water_or_the_bed() {
    let mut world = still_world();
    let view = view_over(&world, [100.0, 0.0], 100.0, 0.0, -90.0);
    let bed = eye_of(&view) - Vec3::Y * 100.0;
    (world.water.level, world.sky.waves) = (f64::from(bed.y + 70.0) / world.shape.height, 0.0);
    let mut game = Game::new(world);
    let camera = game.add_camera(&view);
    let white_box = game.add_box(Vec3::ZERO, 6.0, Color::WHITE.into());
    // How far the box stands out from the water.
    let seen = |game: &mut Game, top_m: f32| {
        game.insert(white_box, NotShadowCaster);
        game.move_to(white_box, bed - Vec3::Y * 500.0);
        let water = around(&game.pixels(&camera), MIDDLE);
        game.move_to(white_box, bed + Vec3::Y * (top_m - 3.0));
        around(&game.pixels(&camera), MIDDLE) - water
    };
    let [dry, shallow, deeper, deep] = [71.0, 69.0, 66.0, 10.0].map(|top_m| seen(&mut game, top_m));
    assert!(dry.y > shallow.y && shallow.y > deeper.y + 10.0 && deeper.y > 15.0, "{dry} {shallow} {deeper}");
    assert!(dry.x - deeper.x > dry.z - deeper.z + 20.0, "the water takes red first: {dry} {deeper}");
    assert!(deep.abs().max_element() < 3.0, "{deep}");

    game.set("water.level", &(f64::from(bed.y + 4.0) / game.terrain().world().shape.height).to_string());
    game.move_to(camera.entity, bed + Vec3::Y * 30.0);
    let [on_the_bed, buried] = [2.5, -2.0].map(|top_m| seen(&mut game, top_m));
    assert!(on_the_bed.y > 25.0 && buried.abs().max_element() < 3.0, "{on_the_bed} {buried}");
}

#[test]
fn point_and_spot_lights_light_the_ground_and_a_box_shades_it_from_them() {
    let mut world = still_world();
    world.sky.time = 0.0;
    let view = view_over(&world, [100.0, 0.0], 60.0, 0.0, -90.0);
    let mut game = Game::new(world);
    let camera = game.add_camera(&view);
    let night = game.pixels(&camera);
    let gain = |game: &mut Game| {
        let pixels = game.pixels(&camera);
        [MIDDLE, ASIDE].map(|offset| around(&pixels, offset) - around(&night, offset))
    };
    let red = PointLight { color: Color::srgb(1.0, 0.0, 0.0), intensity: 1e7, range: 30.0, ..default() };
    let lamp =
        game.0.world_mut().spawn((red, Transform::from_translation(eye_of(&view) - Vec3::Y * 50.0))).id();
    let [under, beyond_range] = gain(&mut game);
    assert!(
        under.x > 60.0 && under.x > 3.0 * under.z && beyond_range.length() < 1.0,
        "{under} {beyond_range}"
    );

    game.0.world_mut().despawn(lamp);
    let beam =
        SpotLight { intensity: 1e9, range: 400.0, outer_angle: 0.15, shadow_maps_enabled: true, ..default() };
    let above = Transform::from_translation(eye_of(&view) + Vec3::Y * 40.0).looking_to(Vec3::NEG_Y, Vec3::Z);
    game.0.world_mut().spawn((beam, above));
    let [in_beam, outside] = gain(&mut game);
    assert!(in_beam.y > 60.0 && outside.length() < 1.0, "{in_beam} {outside}");

    game.add_box(eye_of(&view) + Vec3::Y * 20.0, 3.0, default());
    let [shaded, _] = gain(&mut game);
    assert!(shaded.max_element() < 1.0, "{shaded}");
}

#[test]
fn the_land_follows_the_cameras_exposure_and_tone_mapping() {
    let world = still_world();
    let view = view_over(&world, [100.0, 0.0], 100.0, 0.0, -90.0);
    let mut game = Game::new(world);
    let camera = game.add_camera(&view);
    let mut land_with = |exposure_stops: f32, curve: Tonemapping| {
        game.insert(camera.entity, (Exposure { ev100: Exposure::default().ev100 - exposure_stops }, curve));
        LinearRgba::from(Srgba::from_vec3(around(&game.pixels(&camera), MIDDLE) / 255.0)).to_vec3()
    };
    let [dim, bright] = [0.0, 1.0].map(|stops| land_with(stops, Tonemapping::None));
    assert!((bright / dim).abs_diff_eq(Vec3::splat(2.0), 0.08), "{dim} {bright}");
    let mapped = land_with(1.0, Tonemapping::Reinhard);
    assert!((mapped * (1.0 + bright) / bright).abs_diff_eq(Vec3::ONE, 0.04), "{mapped} {bright}");
}

#[test]
fn a_cave_is_dark_without_the_headlamp_until_the_game_lights_it() {
    let terrain = crate::land::terrain("caverns", "plants.density=0 sky.clouds=0");
    let entrance = terrain.nearest_cave_entrance(-2991.0, 1253.0, &farhills::Cancel::new()).unwrap().unwrap();
    let mut game = Game::new(terrain.world().clone());
    let camera = game.add_camera(&entrance.inside);
    let with_headlamp = brightness(&game.pixels(&camera), ASIDE);
    game.insert(camera.entity, NoHeadlamp);
    let dark = brightness(&game.pixels(&camera), ASIDE);
    let lamp = PointLight { intensity: 1e8, range: 100.0, ..default() };
    game.0.world_mut().spawn((lamp, Transform::from_xyz(0.0, 0.0, -1.0), ChildOf(camera.entity)));
    let with_lamp = brightness(&game.pixels(&camera), ASIDE);
    assert!(with_headlamp > dark + 15.0 && with_lamp > dark + 15.0, "{with_headlamp} {dark} {with_lamp}");
}
