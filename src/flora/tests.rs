use glam::{Vec3, Vec3Swizzles};

use super::{MODELS, catalogue, model::Model};
use crate::ecology::PlantKind;

fn positions(model: &Model) -> impl Iterator<Item = Vec3> {
    model.vertices.iter().map(|vertex| Vec3::from(vertex.position))
}

#[test]
fn every_model_of_the_catalogue_is_sound_and_within_the_radius_that_culls_it() {
    assert_eq!(MODELS.len(), usize::from(catalogue::DEAD_WOOD.end));
    for (number, model) in MODELS.iter().enumerate() {
        let values: &[f32] = bytemuck::cast_slice(&model.vertices);
        assert!(!values.is_empty() && values.iter().all(|value| value.is_finite()), "{number}");
        assert!(model.vertices.iter().all(|vertex| Vec3::from(vertex.normal).is_normalized()), "{number}");
        assert!(model.indices.iter().all(|&index| (index as usize) < model.vertices.len()), "{number}");
        assert!(positions(model).all(|position| position.xz().length() <= model.radius), "{number}");
    }
}

#[test]
fn a_tree_stands_on_the_ground_and_is_as_tall_as_the_list_of_plants_says() {
    for number in [PlantKind::Conifer, PlantKind::Broadleaf].into_iter().flat_map(catalogue::models_of) {
        let heights = || positions(&MODELS[usize::from(number)]).map(|position| position.y);
        let (foot, top) = (heights().fold(1.0, f32::min), heights().fold(0.0, f32::max));
        assert!(foot <= 0.0 && (top - 1.0).abs() < 0.05, "{number} runs from {foot} to {top}");
    }
}

#[test]
fn bark_is_not_squeezed_along_a_log() {
    for number in catalogue::DEAD_WOOD.take(2) {
        let model = &MODELS[usize::from(number)];
        let repeats = model.vertices.iter().map(|vertex| vertex.uv[1]).fold(0.0, f32::max);
        assert!(2.0 * model.radius / repeats > 1.0, "{number} repeats {repeats} times");
    }
}
