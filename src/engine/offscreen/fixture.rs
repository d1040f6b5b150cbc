//! What the tests of pictures share.

use std::{
    ops::Range,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::{LazyLock, mpsc},
};

use glam::Vec3;

use super::{renderer::Offscreen, shot::Shot, tile::MAX_TILE_PX};
use crate::{
    Terrain, World,
    engine::{camera::MarksHoles, quality::Quality, streaming::Streamer},
    world::View,
};

pub const SIZE: [u32; 2] = [160, 90];

/// RGB bytes, `SIZE[0]` pixels wide.
pub struct Picture(pub Vec<u8>);

impl Picture {
    pub fn at(&self, x: u32, y: u32) -> Vec3 {
        Vec3::from_array([0, 1, 2].map(|part| self.0[(y * SIZE[0] + x) as usize * 3 + part].into()))
    }

    pub fn rows(&self, rows: Range<u32>) -> impl Iterator<Item = Vec3> {
        rows.flat_map(move |y| (0..SIZE[0]).map(move |x| self.at(x, y)))
    }

    pub fn mean(&self, rows: Range<u32>) -> Vec3 {
        self.rows(rows.clone()).sum::<Vec3>() / (rows.len() as f32 * SIZE[0] as f32)
    }

    /// The mean difference of a channel, out of 255.
    pub fn difference(&self, other: &Self) -> f32 {
        self.0.iter().zip(&other.0).map(|(a, b)| f32::from(a.abs_diff(*b))).sum::<f32>() / self.0.len() as f32
    }

    /// Pixels with any of the magenta that [`mark_holes`] leaves.
    pub fn background(&self, rows: Range<u32>) -> usize {
        self.rows(rows).filter(|pixel| pixel.x.min(pixel.z) > pixel.y + 25.0).count()
    }
}

pub fn classic(changes: &[(&str, &str)]) -> Terrain {
    let mut world = World::preset("classic").unwrap();
    let plain = [
        ("seed", "7"),
        ("water.level", "0.2"),
        ("sky.time", "11"),
        ("sky.clouds", "0"),
        ("plants.density", "0"),
    ];
    plain.iter().chain(changes).for_each(|(key, value)| world.set(key, value).unwrap());
    Terrain::new(world).unwrap()
}

pub fn shot(view: View) -> Shot {
    Shot::new(view, SIZE, Quality::Low)
}

pub fn above(terrain: &Terrain, [x, z]: [f64; 2], metres: f64, pitch: f64) -> View {
    let sample = terrain.sample(x, z, 1.0);
    View::new([x, f64::from(sample.height_m + sample.water_m) + metres, z], 0.0, pitch)
}

/// The first place on a line to the east that passes the test.
pub fn find(terrain: &Terrain, passes: impl Fn(crate::Sample) -> bool) -> [f64; 2] {
    let mut places = (0..4000).map(|step| [f64::from(step) * 64.0, 0.0]);
    places.find(|&[x, z]| passes(terrain.sample(x, z, 16.0))).unwrap()
}

/// Shaders are slow to compile on a software driver, so the tests share one renderer. An `App`
/// cannot change threads, so it has one of its own.
pub fn with_offscreen<T: Send + 'static>(
    terrain: &Terrain,
    work: impl FnOnce(&mut Offscreen) -> T + Send + 'static,
) -> T {
    type Job = Box<dyn FnOnce(&mut Offscreen) + Send>;
    static JOBS: LazyLock<mpsc::Sender<Job>> = LazyLock::new(|| {
        let (sender, jobs) = mpsc::channel::<Job>();
        std::thread::spawn(move || {
            let mut offscreen = Offscreen::new(World::default()).unwrap();
            jobs.iter().for_each(|job| job(&mut offscreen));
        });
        sender
    });
    let (world, (sender, outcome)) = (terrain.world().clone(), mpsc::channel());
    let job = move |offscreen: &mut Offscreen| {
        offscreen.app.world_mut().entity_mut(offscreen.camera).remove::<MarksHoles>();
        offscreen.max_tile_px = MAX_TILE_PX;
        offscreen.app.world_mut().resource_mut::<Streamer>().animated = false;
        offscreen.set_world(world);
        sender.send(catch_unwind(AssertUnwindSafe(|| work(offscreen)))).unwrap();
    };
    JOBS.send(Box::new(job)).unwrap();
    outcome.recv().unwrap().unwrap_or_else(|panic| resume_unwind(panic))
}

pub fn mark_holes(offscreen: &mut Offscreen) {
    offscreen.app.world_mut().entity_mut(offscreen.camera).insert(MarksHoles);
}

pub fn take_marking_holes(terrain: Terrain, shot: Shot) -> Picture {
    with_offscreen(&terrain, move |offscreen| {
        mark_holes(offscreen);
        Picture(offscreen.render(&shot, |_| Ok(())).unwrap())
    })
}

pub fn take(terrain: Terrain, shot: Shot) -> Picture {
    with_offscreen(&terrain, move |offscreen| Picture(offscreen.render(&shot, |_| Ok(())).unwrap()))
}

/// For tests that compare parts of a picture, which would be exposed differently, or count its noise.
pub const UNMETERED: (&str, &str) = ("sky.auto_exposure", "0");

/// A forested coast under a low sun and clouds, seen from over the sea.
pub fn coast(changes: &[(&str, &str)]) -> (Terrain, Shot) {
    let evening = [
        ("climate.moisture", "0.7"),
        ("plants.density", "1"),
        ("sky.clouds", "0.5"),
        ("sky.time", "17"),
        ("sky.sun_direction", "20"),
    ];
    let terrain = classic(&evening);
    let is_off_shore = |&[x, z]: &[f64; 2]| {
        let at = |north: f64| terrain.sample(x, z - north, 16.0);
        at(0.0).water_m > 2.0 && at(60.0).water_m > 0.0 && at(300.0).height_m > 440.0
    };
    let place = (0..4000).map(|step| [f64::from(step) * 64.0, 0.0]).find(is_off_shore).unwrap();
    let view = above(&terrain, place, 25.0, -3.0);
    (classic(&[&evening, changes].concat()), Shot { quality: Quality::Medium, ..shot(view) })
}
