//! The real plugin in an app that is stepped by hand, with or without a renderer.

#![allow(dead_code, reason = "each benchmark uses a part of this")]

use std::time::{Duration, Instant};

use bevy::{
    camera::RenderTarget,
    ecs::{schedule::SingleThreadedExecutor, system::RunSystemOnce},
    math::DVec3,
    prelude::*,
    render::{
        RenderPlugin,
        pipelined_rendering::PipelinedRenderingPlugin,
        render_resource::{PollType, TextureFormat},
        renderer::RenderDevice,
    },
    window::ExitCondition,
};
use farhills::{engine::*, world::View};

use crate::common::budgets::Budgets;

/// The time between frames when there is no renderer to set the pace.
pub const FRAME: Duration = Duration::from_micros(16_667);

pub struct Rig {
    pub app: App,
    pub camera: Entity,
}

impl Rig {
    /// The camera has the shape of a 1280 x 720 window.
    pub fn without_renderer(world: farhills::World, quality: Quality) -> Self {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins.set(task_pools()), TransformPlugin));
        Self::start(app, world, quality)
    }

    pub fn with_renderer(world: farhills::World, quality: Quality, [width, height]: [u32; 2]) -> Self {
        let plugins = DefaultPlugins
            .set(task_pools())
            .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
            .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
            .disable::<bevy::log::LogPlugin>()
            .disable::<PipelinedRenderingPlugin>();
        #[cfg(feature = "explorer")]
        let plugins = plugins.disable::<bevy::winit::WinitPlugin>();
        let mut app = App::new();
        app.add_plugins(plugins);
        // The explorer has no meshes, and so none of Bevy's shadow maps.
        app.add_systems(PostStartup, |mut sun: Single<&mut DirectionalLight>| {
            sun.shadow_maps_enabled = false
        });
        let mut rig = Self::start(app, world, quality);
        let image = Image::new_target_texture(width, height, TextureFormat::Rgba8UnormSrgb, None);
        let image = rig.app.world_mut().resource_mut::<Assets<Image>>().add(image);
        rig.app.world_mut().entity_mut(rig.camera).insert(RenderTarget::from(image));
        rig
    }

    fn start(mut app: App, world: farhills::World, quality: Quality) -> Self {
        app.add_plugins(TerrainPlugin::new(world).with_quality(quality));
        // As in the explorer.
        app.insert_resource(StaticTransformOptimizations::Disabled);
        app.finish();
        app.cleanup();
        // All of the frame's work is then on the thread that is timed.
        for (_, schedule) in app.world_mut().resource_mut::<Schedules>().iter_mut() {
            schedule.set_executor(SingleThreadedExecutor::new());
        }
        let view = app.world().resource::<ShownTerrain>().opening_view();
        let lens = PerspectiveProjection {
            aspect_ratio: 16.0 / 9.0,
            fov: view.fov.to_radians() as f32,
            ..default()
        };
        let camera = app.world_mut().spawn((TerrainCamera, Projection::Perspective(lens))).id();
        farhills::bench::make_temporal(app.world_mut().entity_mut(camera));
        let mut rig = Self { app, camera };
        rig.go_to(&view);
        rig
    }

    pub fn status(&self) -> &StreamingStatus {
        self.app.world().resource()
    }

    pub fn world_mut(&mut self) -> Mut<'_, ActiveWorld> {
        self.app.world_mut().resource_mut()
    }

    pub fn terrain(&self) -> &farhills::Terrain {
        self.app.world().resource::<ShownTerrain>()
    }

    pub fn shows_active_world(&self) -> bool {
        *self.terrain().world() == self.app.world().resource::<ActiveWorld>().0
    }

    pub fn go_to(&mut self, view: &View) {
        let transform = self.app.world_mut().resource_mut::<FloatingOrigin>().go_to(view);
        self.app.world_mut().entity_mut(self.camera).insert(transform);
    }

    pub fn position(&self) -> DVec3 {
        let world = self.app.world();
        world.resource::<FloatingOrigin>().to_world(world.get::<Transform>(self.camera).unwrap().translation)
    }

    /// Moves east, `clearance` metres above the ground or the water.
    pub fn fly(&mut self, metres: f64, clearance: f32) {
        let to = self.position() + DVec3::X * metres;
        let surface = move |ground: Ground| ground.water_at(to.x, to.z).or(ground.height_at(to.x, to.z));
        let surface = self.app.world_mut().run_system_once(surface).unwrap();
        let mut transform = self.app.world_mut().get_mut::<Transform>(self.camera).unwrap();
        transform.translation.x += metres as f32;
        transform.translation.y = surface.map_or(transform.translation.y, |height| height + clearance);
    }

    /// Runs one frame to its end, and returns how long that took.
    pub fn frame(&mut self) -> Duration {
        let start = Instant::now();
        self.app.update();
        if let Some(device) = self.app.world().get_resource::<RenderDevice>() {
            device.poll(PollType::wait_indefinitely()).unwrap();
        }
        assert_eq!(self.status().failure, None);
        start.elapsed()
    }

    /// Runs one frame and waits out the rest of `period`.
    pub fn paced_frame(&mut self, period: Duration) -> Duration {
        let work = self.frame();
        std::thread::sleep(period.saturating_sub(work));
        work
    }

    /// Runs frames until the condition holds, and returns how long that took.
    pub fn until(&mut self, is_done: impl Fn(&Self) -> bool) -> Duration {
        let start = Instant::now();
        loop {
            let work = self.frame();
            if is_done(self) {
                return start.elapsed();
            }
            std::thread::sleep((FRAME / 2).saturating_sub(work));
        }
    }

    /// Makes the land with the camera switched off, which saves a software driver many frames.
    pub fn settle_undrawn(&mut self) {
        self.app.world_mut().get_mut::<Camera>(self.camera).unwrap().is_active = false;
        self.settle();
        // New chunks take a moment to grow out of their parents.
        std::thread::sleep(Duration::from_millis(500));
        self.app.world_mut().get_mut::<Camera>(self.camera).unwrap().is_active = true;
    }

    pub fn settle(&mut self) -> Duration {
        self.until(|rig| rig.status().complete)
    }
}

/// The process's memory in use and its peak, in megabytes, where the system has `/proc`.
pub fn memory_mb() -> Option<[f64; 2]> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let field = |name: &str| {
        let rest = status.lines().find_map(|line| line.strip_prefix(name))?;
        Some(rest.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
    };
    Some([field("VmRSS:")?, field("VmHWM:")?])
}

pub fn check_peak_memory(budgets: &mut Budgets, budget_mb: f64) {
    if let Some([_, peak]) = memory_mb() {
        budgets.at_most("peak memory", peak, "MB", budget_mb);
    }
}

/// The arguments that are not Cargo's own flags.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect()
}

/// Just above the treetops, in the densest forest near the opening view.
pub fn over_forest(terrain: &farhills::Terrain) -> View {
    let opening = terrain.opening_view();
    let places = (0..144).map(|index| {
        [opening.x + f64::from(index % 12 - 6) * 1500.0, opening.z + f64::from(index / 12 - 6) * 1500.0]
    });
    let trees = |&[x, z]: &[f64; 2]| {
        let grid = farhills::Grid::new([x - 768.0, z - 1536.0], 256.0, 7, 7);
        let surface = terrain.surface(&grid, &farhills::Cancel::new()).unwrap();
        surface.cover.iter().map(|cover| (cover.forest * 100.0) as u32).sum::<u32>()
    };
    let [x, z] = places.max_by_key(trees).unwrap();
    View::new([x, f64::from(terrain.sample(x, z, 4.0).height_m) + 60.0, z], 0.0, -10.0)
}
