//! The whole camera over the streamed land, without a window.

use std::time::{Duration, Instant};

use bevy::ecs::system::RunSystemOnce;
use bevy::prelude::*;

use crate::engine::{Ground, Quality, StreamingStatus, TerrainPlugin, task_pools};
use crate::explorer::document::{self, Document};
use crate::explorer::state::{self, Action, CameraPose};
use crate::explorer::stretch::{self, Stretcher};
use crate::explorer::toasts::Toasts;
use crate::world::{View, World};

struct Explorer(App);

impl Explorer {
    fn new(world: World) -> Self {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins.set(task_pools()), TransformPlugin, bevy::input::InputPlugin))
            .add_plugins(TerrainPlugin::new(world.clone()).with_quality(Quality::Low))
            .insert_resource(Document::new(world, None))
            .init_resource::<Toasts>()
            // bevy_panorbit_camera asks egui whether it wants the pointer.
            .init_resource::<bevy_egui::EguiUserTextures>()
            .add_plugins((state::plugin, super::plugin, document::plugin, stretch::plugin));
        let mut explorer = Self(app);
        explorer.settle();
        explorer
    }

    fn view(&self) -> View {
        self.0.world().resource::<CameraPose>().view
    }

    /// Runs a frame, and returns the camera's height over the ground or water that it draws.
    fn frame(&mut self) -> Option<f64> {
        let View { x, z, .. } = self.view();
        let drawn =
            self.0.world_mut().run_system_once(move |ground: Ground| ground.drawn_heights_at(x, z)).unwrap();
        self.0.update();
        std::thread::sleep(Duration::from_millis(5));
        drawn.map(|[_, surface]| self.view().y - surface)
    }

    /// Runs until land and camera are at rest. Returns the camera's height, and its altitude, in each frame.
    fn settle(&mut self) -> Vec<[f64; 2]> {
        let (mut frames, mut still_frames) = (Vec::new(), 0);
        while still_frames < 20 {
            let (before, altitude) = (self.view(), self.frame());
            frames.extend(altitude.map(|altitude| [self.view().y, altitude]));
            let is_grown =
                self.0.world_mut().run_system_once(|ground: Ground| ground.grown_share() == 1.0).unwrap();
            let is_at_rest =
                is_grown && self.0.world().resource::<StreamingStatus>().complete && before == self.view();
            still_frames = if is_at_rest { still_frames + 1 } else { 0 };
        }
        frames
    }

    /// Moves a slider.
    fn set(&mut self, key: &'static str, value: &'static str) {
        let edit = move |mut document: ResMut<Document>, mut stretcher: Stretcher| {
            let mut world = document.world.clone();
            world.set(key, value).unwrap();
            stretcher.keep_in_place(&document.world, &mut world);
            document.world = world;
        };
        self.0.world_mut().run_system_once(edit).unwrap();
    }
}

#[test]
fn the_basic_sliders_keep_the_opening_view_clear_and_bring_it_back() {
    let mut explorer = Explorer::new(World::default_preset());
    let (opening, mut long_moves) = (explorer.view(), 0);
    for (key, value, usual) in [
        ("shape.exponent", "1.35", "2"),
        ("water.level", "0.4", "0.2"),
        ("noise.scale", "70000", "16000"),
        ("shape.height", "500", "6000"),
    ] {
        for value in [value, usual] {
            explorer.set(key, value);
            let frames = explorer.settle();
            assert!(frames.iter().all(|[_, altitude]| *altitude > 0.9), "{key} {value}: {frames:.0?}");
            assert!((40.0..1500.0).contains(&frames[frames.len() - 1][1]), "{key} {value}: {frames:.0?}");
            let (from, to) = (frames[0][0], explorer.view().y);
            let is_between = |[y, _]: &[f64; 2]| (0.1..0.9).contains(&((y - from) / (to - from)));
            if (to - from).abs() > 50.0 {
                assert!(frames.iter().any(is_between), "{key} {value} jumps: {frames:.0?}");
                long_moves += 1;
            }
        }
        let back = explorer.view();
        assert!(
            (back.y - opening.y).abs() < 0.01 && (back.x, back.z) == (opening.x, opening.z),
            "{key}: {back:?}"
        );
        assert_eq!(explorer.0.world().resource::<Document>().world, World::default_preset());
    }
    assert!(long_moves >= 4, "{long_moves}");
}

#[test]
fn a_cruise_rides_over_a_rising_sea_and_ends_when_asked() {
    let mut explorer = Explorer::new(World::preset("classic").unwrap());
    let start = explorer.view();
    explorer.0.world_mut().write_message(Action::ToggleCruise);
    let fly = |explorer: &mut Explorer, metres: f64| {
        let began = Instant::now();
        while (explorer.view().x - start.x).hypot(explorer.view().z - start.z) < metres {
            assert!(explorer.frame().unwrap() > 0.0 && began.elapsed().as_secs() < 90);
        }
    };
    fly(&mut explorer, 20.0);
    explorer.set("water.level", "0.8");
    fly(&mut explorer, 200.0);
    explorer.0.world_mut().write_message(Action::ToggleCruise);
    explorer.settle();
    let end = explorer.view();
    explorer.frame();
    assert!(end.y > 1600.0 && explorer.view() == end, "{end:?}");
}
