//! The pixels that the plugin draws in a game: Bevy's default plugins, with the game's own meshes.

use std::sync::mpsc;

use bevy::{
    camera::{Hdr, RenderTarget},
    prelude::*,
    render::{
        RenderApp,
        pipelined_rendering::PipelinedRenderingPlugin,
        render_resource::{PipelineCache, TextureFormat},
        view::screenshot::{Screenshot, ScreenshotCaptured},
    },
    window::ExitCondition,
};
use farhills::{Cancel, engine::*, world::View};

const SIZE: [u32; 2] = [160, 90];

struct Game(App);

struct GameCamera {
    entity: Entity,
    target: Handle<Image>,
}

impl Game {
    fn new(world: farhills::World) -> Self {
        let plugins = DefaultPlugins
            .set(task_pools())
            .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
            .disable::<bevy::log::LogPlugin>()
            .disable::<bevy::app::TerminalCtrlCHandlerPlugin>()
            .disable::<PipelinedRenderingPlugin>();
        #[cfg(feature = "explorer")]
        let plugins = plugins.disable::<bevy::winit::WinitPlugin>();
        let mut app = App::new();
        app.add_plugins((plugins, TerrainPlugin::new(world).with_quality(Quality::Low)));
        app.finish();
        app.cleanup();
        Self(app)
    }

    fn add_camera(&mut self, view: &View) -> GameCamera {
        let world = self.0.world_mut();
        let image = Image::new_target_texture(SIZE[0], SIZE[1], TextureFormat::Rgba8UnormSrgb, None);
        let target = world.resource_mut::<Assets<Image>>().add(image);
        let rotation = FloatingOrigin::default().go_to(view).rotation;
        let transform =
            Transform::from_xyz(view.x as f32, view.y as f32, view.z as f32).with_rotation(rotation);
        let lens = Projection::from(PerspectiveProjection { fov: view.fov.to_radians() as f32, ..default() });
        let entity = world.spawn((TerrainCamera, transform, lens, RenderTarget::from(target.clone()))).id();
        GameCamera { entity, target }
    }

    fn add_red_box(&mut self, centre: Vec3, side: f32) -> Entity {
        let world = self.0.world_mut();
        let mesh = world.resource_mut::<Assets<Mesh>>().add(Cuboid::from_length(side));
        let red = StandardMaterial { base_color: Color::srgb(1.0, 0.0, 0.0), unlit: true, ..default() };
        let material = world.resource_mut::<Assets<StandardMaterial>>().add(red);
        world.spawn((Mesh3d(mesh), MeshMaterial3d(material), Transform::from_translation(centre))).id()
    }

    /// Runs until the land and the pipelines have been complete for longer than a chunk takes to arrive.
    fn settle(&mut self) {
        let (mut since, mut frames) = (std::time::Instant::now(), 0);
        while since.elapsed().as_secs_f32() < 0.4 || frames < 10 {
            self.0.update();
            frames += 1;
            assert_eq!(self.0.should_exit(), None, "the device reported an error");
            let cache = self.0.sub_app(RenderApp).world().resource::<PipelineCache>();
            let status = self.0.world().resource::<StreamingStatus>();
            assert_eq!(status.failure, None);
            if !status.complete || cache.waiting_pipelines().next().is_some() {
                (since, frames) = (std::time::Instant::now(), 0);
            }
        }
    }

    fn pixels(&mut self, camera: &GameCamera) -> Vec<Vec3> {
        self.settle();
        let (sender, captured) = mpsc::channel();
        let keep = move |shot: On<ScreenshotCaptured>| sender.send(shot.image.data.clone().unwrap()).unwrap();
        self.0.world_mut().spawn(Screenshot::image(camera.target.clone())).observe(keep);
        loop {
            self.0.update();
            if let Ok(bytes) = captured.try_recv() {
                return colours(&bytes, 4);
            }
        }
    }
}

fn colours(bytes: &[u8], channels: usize) -> Vec<Vec3> {
    bytes
        .chunks_exact(channels)
        .map(|pixel| Vec3::from_array([0, 1, 2].map(|part| pixel[part].into())))
        .collect()
}

/// The mean difference of a channel, out of 255.
fn difference(a: &[Vec3], b: &[Vec3]) -> f32 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs().element_sum() / 3.0).sum::<f32>() / a.len() as f32
}

fn red_pixels(pixels: &[Vec3]) -> usize {
    pixels.iter().filter(|pixel| pixel.x > 2.0 * pixel.y.max(pixel.z) + 30.0).count()
}

/// Nothing in it moves, and it is not metered, as a game's camera is not. So a frame at any moment can be compared with a picture.
fn still_world() -> farhills::World {
    let mut world = farhills::World::preset("classic").unwrap();
    for (key, value) in [
        ("seed", "7"),
        ("water.level", "0"),
        ("sky.clouds", "0"),
        ("plants.density", "0"),
        ("sky.auto_exposure", "0"),
        ("sky.breeze", "0"),
    ] {
        world.set(key, value).unwrap();
    }
    world
}

fn view_over(world: &farhills::World, [x, z]: [f64; 2], metres: f64, yaw: f64, pitch: f64) -> View {
    let ground = farhills::Terrain::new(world.clone()).unwrap().sample(x, z, 1.0).height_m;
    View::new([x, f64::from(ground) + metres, z], yaw, pitch)
}

#[test]
fn each_camera_of_a_game_shows_what_a_picture_from_there_shows() {
    let world = still_world();
    let views = [
        view_over(&world, [100.0, 0.0], 300.0, 0.0, -10.0),
        view_over(&world, [-1900.0, 1500.0], 80.0, 130.0, -20.0),
    ];
    let pictures = views.map(|view| {
        colours(&render_picture(&world, view, SIZE, Quality::Low, &Cancel::new(), |_| ()).unwrap(), 3)
    });
    assert!(difference(&pictures[0], &pictures[1]) > 15.0);

    let mut game = Game::new(world);
    let cameras = views.map(|view| game.add_camera(&view));
    for (camera, picture) in cameras.iter().zip(&pictures) {
        let off_by = difference(&game.pixels(camera), picture);
        assert!(off_by < 2.0, "{off_by}");
    }

    // The two now need different pipelines in one frame.
    game.0.world_mut().entity_mut(cameras[0].entity).insert(Msaa::Sample4);
    game.0.world_mut().entity_mut(cameras[1].entity).insert((Hdr, Msaa::Off));
    let multisampled = difference(&game.pixels(&cameras[0]), &pictures[0]);
    assert!(multisampled < 2.0, "{multisampled}");
    // Bevy's tone curve is not ours, so this one is only alike.
    let hdr = game.pixels(&cameras[1]);
    let [own, other] = [1, 0].map(|picture| difference(&hdr, &pictures[picture]));
    assert!(own < 25.0 && own < other, "{own} against {other}");
}

#[test]
fn a_games_mesh_hides_the_land_and_is_hidden_by_it() {
    let world = still_world();
    let view = view_over(&world, [100.0, 0.0], 100.0, 0.0, -90.0);
    let mut game = Game::new(world);
    let camera = game.add_camera(&view);
    let eye = Vec3::new(view.x as f32, view.y as f32, view.z as f32);
    let red_box = game.add_red_box(eye - Vec3::Y * 70.0, 20.0);
    let above_ground = red_pixels(&game.pixels(&camera));
    assert!((400..1200).contains(&above_ground), "{above_ground}");

    game.0.world_mut().get_mut::<Transform>(red_box).unwrap().translation.y -= 70.0;
    assert_eq!(red_pixels(&game.pixels(&camera)), 0);
}
