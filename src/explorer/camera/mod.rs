//! One camera with three ways to steer it. All share its transform, so switching never jumps.

mod flight;
mod footing;
mod orbit;
mod sight;
mod walls;

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_egui::EguiPostUpdateSet;
use bevy_panorbit_camera::PanOrbitCameraSystemSet;

pub(super) use sight::Sight;

use super::document::Document;
use super::job::Job;
use super::notices::Notices;
use super::ui::LandInput;
use super::{Action, Phase};
use crate::engine::{FloatingOrigin, Ground, ShownTerrain, TerrainCamera, TerrainSystems};
use crate::terrain::{Cancel, Terrain};
use crate::world::{MAX_COORDINATE_M, View};

/// Travelling arrives at least this high above the ground, and at most the second figure.
const ARRIVAL_HEIGHT_M: [f64; 2] = [60.0, 20_000.0];

const SEARCHING: &str = "Looking for a cave…";

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(orbit::plugin)
        .init_resource::<Rig>()
        .init_resource::<Viewpoint>()
        .add_systems(Startup, spawn_camera)
        .add_systems(Update, act.in_set(Phase::Act))
        .add_systems(
            Update,
            (go_to_destination, flight::steer, orbit::steer, forget_input).chain().in_set(Phase::Follow),
        )
        .add_systems(
            PostUpdate,
            footing::stay_out_of_the_ground.after(PanOrbitCameraSystemSet).before(TerrainSystems),
        )
        .add_systems(PostUpdate, observe.after(TerrainSystems).before(EguiPostUpdateSet::EndPass));
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    #[default]
    Orbit,
    Fly,
    Walk,
}

#[derive(Resource)]
pub(super) struct Rig {
    pub(super) mode: Mode,
    /// Multiplies the speed of flying and walking; the wheel sets it.
    pub(super) pace: f32,
    /// How far rising ground has pushed the camera up since it was last steered, in metres.
    /// It sinks back when the ground does: rough land that is still loading must not spoil a saved view.
    lift_m: f64,
    /// Where the last frame left the camera; absent after a jump.
    last_place: Option<DVec3>,
    /// Works out where a journey ends. Only a search for a cave can come back empty.
    journey: Option<Job<Option<View>>>,
}

impl Default for Rig {
    fn default() -> Self {
        Self { mode: Mode::default(), pace: 1.0, lift_m: 0.0, last_place: None, journey: None }
    }
}

/// Where the camera was at the end of the last frame.
#[derive(Resource, Default)]
pub(super) struct Viewpoint {
    pub(super) view: View,
    /// Above the ground or water, in metres.
    pub(super) altitude_m: f64,
}

fn spawn_camera(mut commands: Commands) {
    commands.spawn((Camera3d::default(), TerrainCamera));
}

fn act(
    mut actions: MessageReader<Action>,
    mut rig: ResMut<Rig>,
    mut document: ResMut<Document>,
    viewpoint: Res<Viewpoint>,
    terrain: Res<ShownTerrain>,
    mut notices: ResMut<Notices>,
) {
    for action in actions.read() {
        match *action {
            Action::SwitchCamera => rig.mode = if rig.mode == Mode::Orbit { Mode::Fly } else { Mode::Orbit },
            Action::ToggleWalking => rig.mode = if rig.mode == Mode::Walk { Mode::Fly } else { Mode::Walk },
            Action::UseCamera(mode) => rig.mode = mode,
            Action::GoTo(view) => document.destination = Some(view),
            Action::Travel([x, z]) => {
                let (terrain, view) = (terrain.0.clone(), View { x, z, ..viewpoint.view });
                let altitude = viewpoint.altitude_m.clamp(ARRIVAL_HEIGHT_M[0], ARRIVAL_HEIGHT_M[1]);
                rig.journey = Some(Job::start(move |_| Some(above_ground(&terrain, view, altitude))));
            }
            Action::FindCave if !document.world.caves.enabled => {
                notices.tell("This world has no caves: turn them on in the Land tab.")
            }
            Action::FindCave => {
                notices.tell(SEARCHING);
                let (terrain, from) = (terrain.0.with_world(document.world.clone()), viewpoint.view);
                let search = move |cancel: &Cancel| {
                    terrain.ok()?.nearest_cave_entrance(from.x, from.z, cancel).ok()?
                };
                rig.journey = Some(Job::start(move |cancel| search(cancel).map(|entrance| entrance.outside)));
                rig.mode = Mode::Fly;
            }
            _ => {}
        }
    }
    match Job::take_if_done(&mut rig.journey) {
        Some(Ok(Some(view))) => document.destination = Some(view),
        Some(Ok(None)) => {
            notices.tell("No cave opens within about 3 km. Try among hills, or raise Entrances.")
        }
        Some(Err(crash)) => notices.fail(crash.to_string()),
        None => return,
    }
    notices.withdraw(SEARCHING);
}

fn above_ground(terrain: &Terrain, view: View, altitude_m: f64) -> View {
    let [x, z] = [view.x, view.z].map(|metres| metres.clamp(-MAX_COORDINATE_M, MAX_COORDINATE_M));
    let ground = terrain.sample(x, z, 32.0);
    View { x, y: f64::from(ground.height_m + ground.water_m) + altitude_m, z, ..view }
}

fn go_to_destination(
    mut commands: Commands,
    camera: Single<(Entity, &mut Transform, &mut Projection), With<TerrainCamera>>,
    mut document: ResMut<Document>,
    mut origin: ResMut<FloatingOrigin>,
    mut rig: ResMut<Rig>,
) {
    let (entity, mut transform, mut projection) = camera.into_inner();
    if let Projection::Perspective(lens) = &mut *projection {
        lens.fov = document.world.view.fov.to_radians() as f32;
    }
    if let Some(view) = document.destination.take() {
        *transform = origin.go_to(&view);
        orbit::release(&mut commands, entity);
        // Walking would drop from the view to the ground.
        let mode = if rig.mode == Mode::Walk { Mode::Fly } else { rig.mode };
        *rig = Rig { mode, pace: rig.pace, ..default() };
    }
}

fn forget_input(mut input: ResMut<LandInput>) {
    input.gesture = default();
}

/// The height of the ground, or of the water on it.
fn surface_below(ground: &Ground, position: DVec3) -> Option<f32> {
    ground.water_at(position.x, position.z).or_else(|| ground.height_at(position.x, position.z))
}

fn observe(
    camera: Single<&Transform, With<TerrainCamera>>,
    origin: Res<FloatingOrigin>,
    document: Res<Document>,
    ground: Ground,
    mut viewpoint: ResMut<Viewpoint>,
) {
    let position = origin.to_world(camera.translation);
    let surface = surface_below(&ground, position).map_or(document.world.sea_level_m(), f64::from);
    *viewpoint = Viewpoint {
        view: origin.view_of(&camera, document.world.view.fov),
        altitude_m: position.y - surface,
    };
}
