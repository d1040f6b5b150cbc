//! Looks for holes in the land: in the patches that are selected, and in the pixels if there are any.

use std::sync::mpsc;

use bevy::{
    camera::RenderTarget,
    ecs::system::RunSystemOnce,
    math::{DVec2, DVec3},
    prelude::*,
    render::view::screenshot::{Screenshot, ScreenshotCaptured},
};
use farhills::{bench, engine::Ground};

use crate::{common::budgets::Budgets, rig::Rig};

/// Points on a golden-angle spiral, from the edge of the land in to a few metres from the eye.
const POINTS: i32 = 60;
const SPIRAL_RATIO: f64 = 0.85;
const GOLDEN_ANGLE_RAD: f64 = 2.4;
/// In full detail, a patch is at least this many of its cells from the eye: 2.8 widths of the next finer chunk.
const MIN_DISTANCE_CELLS: f64 = 2.8 * 32.0;
/// From inside the ground the background shows, so pixels count only from this far above it.
const MIN_EYE_HEIGHT_M: f64 = 300.0;

#[derive(Default)]
pub struct HoleCheck {
    /// The camera's target, if there is a renderer.
    image: Option<Handle<Image>>,
    cover: Tally,
    detail: Tally,
    pixels: Tally,
}

#[derive(Default)]
struct Tally {
    looks: u32,
    faults: u32,
}

impl Tally {
    fn add(&mut self, rig: &Rig, fault: Option<String>) {
        self.looks += 1;
        if let Some(fault) = fault {
            self.faults += 1;
            eprintln!("{fault}, seen from {} in {}", rig.position(), rig.terrain().world().name);
        }
    }
}

impl HoleCheck {
    pub fn new(rig: &mut Rig) -> Self {
        let camera = rig.app.world_mut().entity_mut(rig.camera);
        let image = camera.get::<RenderTarget>().and_then(RenderTarget::as_image).cloned();
        bench::mark_holes(camera);
        Self { image, ..default() }
    }

    pub fn look(&mut self, rig: &mut Rig) {
        let (eye, far_m) = (rig.position(), bench::far_m(rig.app.world()).unwrap());
        let spiral =
            |step| DVec2::from_angle(f64::from(step) * GOLDEN_ANGLE_RAD) * far_m * SPIRAL_RATIO.powi(step);
        let points: Vec<_> = (0..POINTS).map(|step| eye.xz() + spiral(step)).collect();
        let cells: Vec<_> =
            points.iter().map(|&point| bench::cells_drawn_at(rig.app.world(), point)).collect();

        let uncovered = points.iter().zip(&cells).find(|(_, cells)| cells.len() != 1);
        self.cover.add(rig, uncovered.map(|(point, cells)| format!("{} patches over {point}", cells.len())));

        if rig.status().complete && uncovered.is_none() {
            let too_coarse = points.iter().zip(&cells).find(|(point, cells)| {
                let distance = ground_at(rig, **point).map_or(0.0, |ground| ground.distance(eye));
                cells[0] > 1.0 && distance < MIN_DISTANCE_CELLS * cells[0]
            });
            self.detail.add(rig, too_coarse.map(|(point, cells)| format!("{} m cells at {point}", cells[0])));
        }

        if let Some(image) = self.image.clone()
            && let Some(count) = background_pixels(rig, image, far_m)
        {
            self.pixels.add(rig, (count > 0).then(|| format!("{count} pixels of background")));
        }
    }

    pub fn report(&self, budgets: &mut Budgets) {
        let mut check = |name: &str, tally: &Tally| {
            budgets.at_least(&format!("looks for {name}"), tally.looks.into(), "", 10.0);
            budgets.at_most("of those, how many found one", tally.faults.into(), "", 0.0);
        };
        check("a place with no patch, or two", &self.cover);
        check("a coarse patch in complete land", &self.detail);
        if self.image.is_some() {
            check("background below the horizon", &self.pixels);
        }
    }
}

fn ground_at(rig: &mut Rig, point: DVec2) -> Option<DVec3> {
    let height = move |ground: Ground| ground.height_at(point.x, point.y);
    let height = rig.app.world_mut().run_system_once(height).unwrap()?;
    Some(DVec3::new(point.x, height.into(), point.y))
}

/// Counts the magenta pixels whose rays reach the height 0 before the land ends, and so must meet it.
fn background_pixels(rig: &mut Rig, image: Handle<Image>, far_m: f64) -> Option<usize> {
    let eye = rig.position();
    let is_clear =
        |rig: &mut Rig| ground_at(rig, eye.xz()).is_some_and(|ground| eye.y > ground.y + MIN_EYE_HEIGHT_M);
    if !is_clear(rig) {
        return None;
    }
    let (sender, captured) = mpsc::channel();
    let keep = move |shot: On<ScreenshotCaptured>| sender.send(shot.image.clone()).unwrap();
    rig.app.world_mut().spawn(Screenshot::image(image)).observe(keep);
    // The next frame is the one that is captured, and may be the first of another world.
    rig.frame();
    let stayed_clear = is_clear(rig);
    let picture = loop {
        rig.frame();
        if let Ok(picture) = captured.try_recv() {
            break picture;
        }
    };
    let camera = rig.app.world().entity(rig.camera);
    let (camera, transform) = (camera.get::<Camera>()?, camera.get::<GlobalTransform>()?);
    let is_hole = |(index, pixel): &(u32, &[u8])| {
        let place = UVec2::new(index % picture.width(), index / picture.width()).as_vec2() + 0.5;
        let meets_land =
            |ray: Ray3d| -f64::from(ray.direction.y) * far_m > eye.y * f64::from(ray.direction.xz().length());
        pixel[..3] == [255, 0, 255] && camera.viewport_to_world(transform, place).is_ok_and(meets_land)
    };
    stayed_clear.then_some((0..).zip(picture.data.as_ref()?.chunks_exact(4)).filter(is_hole).count())
}
