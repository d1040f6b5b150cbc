//! Bakes how a plant's own leaves shade it: the ambient occlusion of each vertex, and a bent normal for the leaves.
//!
//! Leaves are counted into voxels. Light along a ray then falls by the Beer-Lambert law, T = exp(-σ · leaf area).

use glam::{UVec3, Vec3, vec3};

use super::{
    model::{MIN_OCCLUSION, Model},
    shapes::fibonacci_sphere,
};

const VOXELS: u32 = 20;
const RAYS: u32 = 24;
/// σ: the share of a card that is leaf, times the share of that which faces a ray, less what leaves pass on.
const EXTINCTION: f32 = 0.17;
/// The light from straight below, over that from above.
const GROUND_LIGHT: f32 = 0.15;
/// What gets this share of the light counts as wholly open.
const OPEN_SHARE: f32 = 0.85;
/// The share of the light that its neighbours leave to its foot.
const FOOT_SHARE: f32 = 0.7;
/// Wood takes light from one side only.
const WOOD_SHARE: f32 = 0.6;
/// The weight of a card's own normal, and of straight up, against the way to the open.
const CARD_WEIGHT: f32 = 0.35;
const UP_WEIGHT: f32 = 0.25;

struct Foliage {
    corner: Vec3,
    /// The sides of a voxel.
    cell: Vec3,
    /// Leaf area for each unit of volume.
    densities: Vec<f32>,
}

impl Foliage {
    fn of(model: &Model) -> Self {
        let corner = vec3(-model.radius, -0.1, -model.radius) * 1.01;
        let cell = ((-corner).with_y(1.05) - corner) / VOXELS as f32;
        let mut foliage = Self { corner, cell, densities: vec![0.0; VOXELS.pow(3) as usize] };
        for triangle in model.indices.chunks_exact(3) {
            let corners = [0, 1, 2].map(|corner| model.vertices[triangle[corner] as usize]);
            let [a, b, c] = corners.map(|vertex| Vec3::from(vertex.position));
            let area = 0.5 * (b - a).cross(c - a).length() * corners[0].leafiness;
            // A card may be larger than a voxel, so each third is counted by itself.
            for third in [a, b, c].map(|vertex| vertex.midpoint((a + b + c) / 3.0)) {
                if let Some(index) = foliage.index(third) {
                    foliage.densities[index] += area / 3.0 / cell.element_product();
                }
            }
        }
        foliage
    }

    fn index(&self, point: Vec3) -> Option<usize> {
        let voxel = (point - self.corner) / self.cell;
        let is_inside = voxel.min_element() >= 0.0 && voxel.max_element() < VOXELS as f32;
        is_inside.then(|| voxel.as_uvec3().dot(UVec3::new(1, VOXELS, VOXELS * VOXELS)) as usize)
    }

    fn transmittance(&self, from: Vec3, ray: Vec3) -> f32 {
        let step = 1.0 / (ray / self.cell).length();
        let voxels = (1..).map_while(|count| self.index(from + ray * step * count as f32));
        (-EXTINCTION * step * voxels.map(|index| self.densities[index]).sum::<f32>()).exp()
    }
}

pub(super) fn bake_crown_light(model: &mut Model) {
    let foliage = Foliage::of(model);
    let rays: Vec<_> = (0..RAYS).map(|index| fibonacci_sphere(index, RAYS, -1.0)).collect();
    let brightness = |ray: Vec3| GROUND_LIGHT + (1.0 - GROUND_LIGHT) * (0.4 + ray.y).clamp(0.0, 1.0);
    let all_light: f32 = rays.iter().map(|&ray| brightness(ray)).sum();
    for vertex in &mut model.vertices {
        let (place, mut light, mut to_open) = (Vec3::from(vertex.position), 0.0, Vec3::ZERO);
        for &ray in &rays {
            let transmittance = foliage.transmittance(place, ray);
            light += transmittance * brightness(ray);
            to_open += transmittance * ray;
        }
        let among_neighbours = FOOT_SHARE + (1.0 - FOOT_SHARE) * place.y;
        let facing_share = if vertex.leafiness > 0.0 { 1.0 } else { WOOD_SHARE };
        vertex.occlusion =
            (light / all_light / OPEN_SHARE * among_neighbours * facing_share).clamp(MIN_OCCLUSION, 1.0);
        if vertex.leafiness > 0.0 {
            let bent =
                to_open.normalize_or_zero() + Vec3::from(vertex.normal) * CARD_WEIGHT + Vec3::Y * UP_WEIGHT;
            vertex.normal = bent.normalize_or(Vec3::Y).into();
        }
    }
}
