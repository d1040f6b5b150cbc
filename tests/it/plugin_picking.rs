//! The land in Bevy's picking.

use std::sync::mpsc;

use bevy::{
    asset::uuid::Uuid,
    camera::NormalizedRenderTarget,
    picking::{
        backend::HitData,
        pointer::{Location, PointerAction, PointerId, PointerInput},
    },
    prelude::*,
};
use farhills::{Cancel, Grid, engine::*, world::View};

use crate::game::*;

/// What an observer of the land hears when the middle of a camera's picture is pressed, with its place in the world.
fn press(world: farhills::World, view: &View) -> Option<(bevy::math::DVec3, HitData)> {
    let mut game = Game::new(world);
    let camera = game.add_camera(view);
    game.0.world_mut().get_mut::<Camera>(camera.entity).unwrap().is_active = false;
    while !game.0.world().resource::<StreamingStatus>().complete {
        game.0.update();
    }
    let (app, (sender, heard)) = (game.0.world_mut(), mpsc::channel());
    app.get_mut::<Camera>(camera.entity).unwrap().is_active = true;
    let surface = app.query_filtered::<Entity, With<TerrainSurface>>().single(app).unwrap();
    app.entity_mut(surface).observe(move |press: On<Pointer<Press>>| sender.send(press.hit.clone()).unwrap());
    let pointer = PointerId::Custom(Uuid::from_u128(1));
    app.spawn(pointer);
    // Bevy casts no rays without one, even at an image.
    app.spawn(bevy::window::PrimaryWindow);
    let target = NormalizedRenderTarget::Image(camera.target.clone().into());
    let location = Location { target, position: UVec2::from(SIZE).as_vec2() / 2.0 };
    for action in [PointerAction::Move { delta: Vec2::ZERO }, PointerAction::Press(PointerButton::Primary)] {
        game.0.world_mut().write_message(PointerInput::new(pointer, location.clone(), action));
        (0..2).for_each(|_| game.0.update());
    }
    let hit = heard.try_recv().ok()?;
    Some((game.0.world().resource::<FloatingOrigin>().to_world(hit.position.unwrap()), hit))
}

#[test]
fn a_press_on_the_land_gives_its_place_and_its_normal_and_one_on_the_sky_gives_nothing() {
    let world = still_world();
    let view = view_over(&world, [50_000.0, 0.0], 40.0, 90.0, -45.0);
    let (place, hit) = press(world.clone(), &view).unwrap();
    let grid = Grid::new([place.x, place.z], 1.0, 1, 1);
    let ground = farhills::Terrain::new(world.clone()).unwrap().surface(&grid, &Cancel::new()).unwrap();
    assert!((place.y as f32 - ground.relief.height[0]).abs() < 0.05);
    assert!(((place.x - view.x) - (view.y - place.y)).abs() < 0.05 && place.z.abs() < 0.05, "{place}");
    assert!((f64::from(hit.depth) - place.distance(eye_of(&view).into())).abs() < 0.2);
    assert!(hit.normal.unwrap().dot(ground.normal[0].into()) > 0.99);

    assert!(press(world, &View::new([view.x, view.y, view.z], 0.0, 80.0)).is_none());
}

#[test]
fn a_press_in_a_cave_finds_its_roof() {
    let terrain = crate::land::terrain("caverns", "plants.density=0 sky.clouds=0");
    let inside = terrain.nearest_cave_entrance(-2991.0, 1253.0, &Cancel::new()).unwrap().unwrap().inside;
    let (place, hit) =
        press(terrain.world().clone(), &View::new([inside.x, inside.y, inside.z], 0.0, 90.0)).unwrap();
    assert!(hit.depth > 1.0 && hit.normal.unwrap().y < 0.0, "{hit:?}");
    assert!(
        terrain.is_solid(place.x, place.y + 0.7, place.z)
            && !terrain.is_solid(place.x, place.y - 0.7, place.z)
    );
}
