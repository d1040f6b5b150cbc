//! A game with Bevy's default plugins, whose cameras draw into images.

use std::sync::mpsc;

use bevy::{
    app::PluginGroupBuilder,
    camera::RenderTarget,
    light::DirectionalLightShadowMap,
    prelude::*,
    render::{
        RenderApp,
        pipelined_rendering::PipelinedRenderingPlugin,
        render_resource::{PipelineCache, TextureFormat},
        view::screenshot::{Screenshot, ScreenshotCaptured},
    },
    window::ExitCondition,
};
use farhills::{
    engine::*,
    world::{Stroke, Tool, View},
};

pub const SIZE: [u32; 2] = [160, 90];

pub struct Game(pub App);

pub struct GameCamera {
    pub entity: Entity,
    pub target: Handle<Image>,
}

impl Game {
    pub fn new(world: farhills::World) -> Self {
        Self::with(world, |plugins| plugins)
    }

    pub fn with(
        world: farhills::World,
        change: impl FnOnce(PluginGroupBuilder) -> PluginGroupBuilder,
    ) -> Self {
        let plugins = DefaultPlugins
            .set(task_pools())
            .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
            .disable::<bevy::log::LogPlugin>()
            .disable::<bevy::app::TerminalCtrlCHandlerPlugin>()
            .disable::<PipelinedRenderingPlugin>();
        #[cfg(feature = "explorer")]
        let plugins = plugins.disable::<bevy::winit::WinitPlugin>();
        let mut app = App::new();
        app.add_plugins((change(plugins), TerrainPlugin::new(world).with_quality(Quality::Low)));
        app.insert_resource(DirectionalLightShadowMap { size: 512 });
        app.finish();
        app.cleanup();
        Self(app)
    }

    /// It has no MSAA, which is slow on a software driver.
    pub fn add_camera(&mut self, view: &View) -> GameCamera {
        let world = self.0.world_mut();
        let image = Image::new_target_texture(SIZE[0], SIZE[1], TextureFormat::Rgba8UnormSrgb, None);
        let target = world.resource_mut::<Assets<Image>>().add(image);
        let rotation = FloatingOrigin::default().go_to(view).rotation;
        let transform =
            Transform::from_xyz(view.x as f32, view.y as f32, view.z as f32).with_rotation(rotation);
        let lens = Projection::from(PerspectiveProjection { fov: view.fov.to_radians() as f32, ..default() });
        let entity =
            world.spawn((TerrainCamera, transform, lens, Msaa::Off, RenderTarget::from(target.clone()))).id();
        GameCamera { entity, target }
    }

    pub fn add_red_box(&mut self, centre: Vec3, side: f32) -> Entity {
        self.add_box(
            centre,
            side,
            StandardMaterial { base_color: Color::srgb(1.0, 0.0, 0.0), unlit: true, ..default() },
        )
    }

    pub fn add_box(&mut self, centre: Vec3, side: f32, material: StandardMaterial) -> Entity {
        let world = self.0.world_mut();
        let mesh = world.resource_mut::<Assets<Mesh>>().add(Cuboid::from_length(side));
        let material = world.resource_mut::<Assets<StandardMaterial>>().add(material);
        world.spawn((Mesh3d(mesh), MeshMaterial3d(material), WorldPosition(centre.into()))).id()
    }

    pub fn insert(&mut self, entity: Entity, bundle: impl Bundle) {
        self.0.world_mut().entity_mut(entity).insert(bundle);
    }

    pub fn move_to(&mut self, entity: Entity, place: Vec3) {
        self.insert(entity, WorldPosition(place.into()));
    }

    pub fn set(&mut self, key: &str, value: &str) {
        self.0.world_mut().resource_mut::<ActiveWorld>().set(key, value).unwrap();
    }

    pub fn terrain(&self) -> farhills::Terrain {
        self.0.world().resource::<ShownTerrain>().0.clone()
    }

    /// Runs until the land and the pipelines have been complete for longer than a chunk takes to arrive.
    pub fn settle(&mut self) {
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

    pub fn pixels(&mut self, camera: &GameCamera) -> Vec<Vec3> {
        self.settle();
        self.next_frame(camera)
    }

    pub fn next_frame(&mut self, camera: &GameCamera) -> Vec<Vec3> {
        let (sender, captured) = mpsc::channel();
        let keep = move |shot: On<ScreenshotCaptured>| sender.send(shot.image.data.clone().unwrap()).unwrap();
        self.0.world_mut().spawn(Screenshot::image(camera.target.clone())).observe(keep);
        loop {
            self.0.update();
            if let Ok(bytes) = captured.try_recv() {
                assert!(bytes.iter().skip(3).step_by(4).all(|&alpha| alpha == 255), "the picture is opaque");
                return colours(&bytes, 4);
            }
        }
    }
}

pub fn colours(bytes: &[u8], channels: usize) -> Vec<Vec3> {
    bytes
        .chunks_exact(channels)
        .map(|pixel| Vec3::from_array([0, 1, 2].map(|part| pixel[part].into())))
        .collect()
}

/// The mean difference of a channel, out of 255.
pub fn difference(a: &[Vec3], b: &[Vec3]) -> f32 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs().element_sum() / 3.0).sum::<f32>() / a.len() as f32
}

pub fn red_pixels(pixels: &[Vec3]) -> usize {
    pixels.iter().filter(|pixel| pixel.x > 2.0 * pixel.y.max(pixel.z) + 30.0).count()
}

/// Nothing in it moves, and it is not metered, as a game's camera is not. So a frame at any moment can be compared with a picture.
pub fn still_world() -> farhills::World {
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

pub fn view_over(world: &farhills::World, [x, z]: [f64; 2], metres: f64, yaw: f64, pitch: f64) -> View {
    let ground = farhills::Terrain::new(world.clone()).unwrap().sample(x, z, 1.0).height_m;
    View::new([x, f64::from(ground) + metres, z], yaw, pitch)
}

pub fn eye_of(view: &View) -> Vec3 {
    Vec3::new(view.x as f32, view.y as f32, view.z as f32)
}

/// The mean colour of 6 x 6 pixels, this many to the right of the middle and below it.
pub fn around(pixels: &[Vec3], [right, down]: [i32; 2]) -> Vec3 {
    let [width, height] = SIZE.map(|side| side as i32);
    let pixel =
        |k: i32| pixels[((height / 2 + down + k / 6 - 3) * width + width / 2 + right + k % 6 - 3) as usize];
    (0..36).map(pixel).sum::<Vec3>() / 36.0
}

/// Out of 255.
pub fn brightness(pixels: &[Vec3], offset: [i32; 2]) -> f32 {
    around(pixels, offset).element_sum() / 3.0
}

/// A still world with a forest, and a view straight down on it from 80 m.
pub fn wood() -> (farhills::World, View) {
    let mut world = still_world();
    (world.plants.density, world.sky.time) = (1.0, 12.0);
    world.strokes.push(Stroke::new(Tool::Forest, vec![[100.0, 0.0]], 300.0, 0.0));
    let view = view_over(&world, [100.0, 0.0], 80.0, 0.0, -90.0);
    (world, view)
}
