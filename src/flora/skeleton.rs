//! A tree's wood, grown from its trunk towards each place that is to have leaves.
//!
//! A new branch leaves the joint with the least `its own length + DIRECTNESS · the wood up to that joint`, which is the
//! Prim-Dijkstra trade-off. Girths follow the pipe model: a limb is as thick as the twigs that it feeds.

use glam::Vec3;

use super::{model::Model, textures::PlantTexture};
use crate::textures::Rng;

/// About the cosine of the angle at which branches fork.
const DIRECTNESS: f32 = 0.72;
/// Lengths are shares of the tree's height.
const JOINT_SPACING: f32 = 0.085;
const CROOKEDNESS: f32 = 0.011;
/// A limb's radius is its share of the twigs to this power. A twig ends at this share of its radius.
const PIPE_EXPONENT: f32 = 0.52;
const TIP_TAPER: f32 = 0.3;
/// The trunk is this much wider at the ground, which falls by e over this height.
const FLARE: f32 = 0.6;
const FLARE_HEIGHT: f32 = 0.022;
/// The least radius of a tube with each count of sides. Thinner ones have three.
const SIDES: [(f32, u32); 2] = [(0.007, 9), (0.0035, 5)];

struct Joint {
    place: Vec3,
    /// The way that it grew.
    heading: Vec3,
    /// The first joint's is itself.
    parent: usize,
    /// Along the wood, from the first joint.
    distance: f32,
}

pub(super) struct Skeleton {
    joints: Vec<Joint>,
    /// No branch leaves below this height.
    lowest_fork: f32,
}

impl Skeleton {
    pub fn new(trunk: &[Vec3], lowest_fork: f32) -> Self {
        let foot = Joint { place: trunk[0], heading: Vec3::Y, parent: 0, distance: 0.0 };
        let mut skeleton = Self { joints: vec![foot], lowest_fork };
        skeleton.extend(0, trunk[1..].iter().copied());
        skeleton
    }

    fn extend(&mut self, mut parent: usize, places: impl Iterator<Item = Vec3>) {
        for place in places {
            let Joint { place: from, distance, .. } = self.joints[parent];
            let (heading, length) = (place - from).normalize_and_length();
            self.joints.push(Joint { place, heading, parent, distance: distance + length });
            parent = self.joints.len() - 1;
        }
    }

    /// Grows a branch to `target`, and returns the way that its tip points. The first branches become the main limbs.
    pub fn reach(&mut self, rng: &mut Rng, target: Vec3) -> Vec3 {
        let cost = |index: &usize| {
            self.joints[*index].place.distance(target) + DIRECTNESS * self.joints[*index].distance
        };
        let forks = (0..self.joints.len()).filter(|&index| self.joints[index].place.y >= self.lowest_fork);
        let fork = forks.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0);
        let Joint { place: root, heading, .. } = self.joints[fork];
        // A quadratic Bézier curve, which sets out partly along its parent.
        let length = root.distance(target);
        let control = root.lerp(target, 0.3) + heading * 0.25 * length;
        let count = (length / JOINT_SPACING).ceil().max(1.0) as u32;
        let places = (1..=count).map(|joint| {
            let share = joint as f32 / count as f32;
            root.lerp(control, share).lerp(control.lerp(target, share), share) + rng.direction() * CROOKEDNESS
        });
        self.extend(fork, places);
        self.joints[self.joints.len() - 1].heading
    }

    /// Adds a tube for each limb, which at a fork runs on along the thicker branch. `radius` is the trunk's.
    pub fn add_to(&self, model: &mut Model, radius: f32, bark: Vec3) {
        let mut twigs = vec![0.0_f32; self.joints.len()];
        let mut thickest: Vec<Option<usize>> = vec![None; self.joints.len()];
        for (index, joint) in self.joints.iter().enumerate().skip(1).rev() {
            twigs[index] = twigs[index].max(1.0);
            twigs[joint.parent] += twigs[index];
            if thickest[joint.parent].is_none_or(|other| twigs[other] <= twigs[index]) {
                thickest[joint.parent] = Some(index);
            }
        }
        let pipe_radius = |index: usize| radius * (twigs[index] / twigs[0]).powf(PIPE_EXPONENT);
        let radius_at = |index: usize| {
            let flare = 1.0 + FLARE * (-self.joints[index].place.y / FLARE_HEIGHT).exp().min(1.5);
            let taper = if thickest[index].is_some() { 1.0 } else { TIP_TAPER };
            pipe_radius(index) * flare * taper
        };
        for (first, joint) in self.joints.iter().enumerate() {
            if thickest[joint.parent] == Some(first) {
                continue;
            }
            let widest = pipe_radius(first);
            let fork = (first > 0).then_some((self.joints[joint.parent].place, widest * 1.2));
            let limb = std::iter::successors(Some(first), |&index| thickest[index]);
            let path: Vec<_> = fork
                .into_iter()
                .chain(limb.map(|index| (self.joints[index].place, radius_at(index))))
                .collect();
            let sides = SIDES.iter().find(|(least, _)| widest >= *least).map_or(3, |&(_, sides)| sides);
            model.add_tube(&path, sides, PlantTexture::Bark, bark, 1.0);
        }
    }
}
