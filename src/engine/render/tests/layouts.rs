//! The bindings, uniforms, vertices and texture layers that both languages lay out.

use bevy::render::render_resource::*;
use wgpu::naga::{ImageClass, ImageDimension, ScalarKind, TypeInner};

use super::composer::Composer;
use crate::{
    ecology::PlantKind,
    engine::{
        render::{
            bindings,
            screen::ScreenInput,
            uniforms::{SceneUniform, ViewUniform},
            vertices::{HorizonInstance, PatchInstance, VertexData},
        },
        streaming::{chunk_mesh::MeshVertex, chunk_plants::PlantInstance, clutter::SprayInstance},
    },
    flora::{
        FloraBitmaps, MODELS, catalogue::*, impostors::IMPOSTOR_VIEWS, model::ModelVertex,
        textures::PlantTexture,
    },
    textures::patterns,
};

#[test]
fn every_model_has_a_kind_a_radius_and_impostors() {
    let kinds = [
        PlantKind::Conifer,
        PlantKind::Broadleaf,
        PlantKind::Palm,
        PlantKind::Cactus,
        PlantKind::Shrub,
        PlantKind::Boulder,
    ];
    assert!(
        kinds
            .into_iter()
            .map(models_of)
            .chain([BARE_TREES, CRAGS, LEDGES, DEAD_WOOD])
            .flatten()
            .map(usize::from)
            .eq(0..MODELS.len())
    );
    assert!(MODELS.len() <= 4 * SceneUniform::default().model_radii.len());
    let bitmaps = FloraBitmaps::new(&patterns());
    assert_eq!(bitmaps.impostors.len(), 2 * IMPOSTOR_VIEWS * usize::from(BARE_TREES.end));
    assert!(bitmaps.impostors.len() <= wgpu::Limits::default().max_texture_array_layers as usize);
    assert_eq!(bitmaps.textures.len(), PlantTexture::Twigs as usize + 1 + 7, "there are seven kinds of tuft");
}

fn fits(binding: BindingType, declared: &TypeInner) -> bool {
    match (binding, declared) {
        (BindingType::Buffer { min_binding_size, .. }, TypeInner::Struct { span, .. }) => {
            min_binding_size.map(u64::from) == Some(u64::from(*span))
        }
        (BindingType::Sampler(kind), TypeInner::Sampler { comparison }) => {
            *comparison == (kind == SamplerBindingType::Comparison)
        }
        (
            BindingType::Texture { sample_type, view_dimension, .. },
            TypeInner::Image { dim, arrayed, class },
        ) => {
            let shape = match view_dimension {
                TextureViewDimension::D2 => (ImageDimension::D2, false),
                TextureViewDimension::D2Array => (ImageDimension::D2, true),
                TextureViewDimension::D3 => (ImageDimension::D3, false),
                other => panic!("{other:?}"),
            };
            let expected = match sample_type {
                TextureSampleType::Depth => ImageClass::Depth { multi: false },
                TextureSampleType::Float { .. } => {
                    ImageClass::Sampled { kind: ScalarKind::Float, multi: false }
                }
                TextureSampleType::Uint => ImageClass::Sampled { kind: ScalarKind::Uint, multi: false },
                TextureSampleType::Sint => ImageClass::Sampled { kind: ScalarKind::Sint, multi: false },
            };
            (*dim, *arrayed) == shape && *class == expected
        }
        _ => false,
    }
}

#[test]
fn bindings_have_the_same_name_place_and_type_in_rust_and_wgsl() {
    let (module, groups) = (Composer::new().file("bindings"), bindings::groups());
    assert_eq!(module.global_variables.len(), groups.iter().map(Vec::len).sum::<usize>());
    for (_, variable) in module.global_variables.iter() {
        let place = variable.binding.unwrap();
        let (group, index) = (&groups[place.group as usize], place.binding as usize);
        let name = group[index].0;
        assert_eq!(variable.name.as_deref(), Some(name));
        assert!(fits(bindings::layout(group).entries[index].ty, &module.types[variable.ty].inner), "{name}");
    }
}

#[test]
fn uniforms_have_the_same_fields_at_the_same_offsets_in_rust_and_wgsl() {
    macro_rules! fields {
        ($uniform:ty) => {{
            let text = format!("{:#?}", <$uniform>::default());
            let lines = text
                .lines()
                .filter_map(|line| line.strip_prefix("    "))
                .filter(|line| !line.starts_with(' '));
            let names = lines.filter_map(|line| Some(line.split_once(':')?.0.to_owned()));
            names
                .enumerate()
                .map(|(index, name)| (name, <$uniform>::METADATA.offset(index)))
                .collect::<Vec<_>>()
        }};
    }
    let module = Composer::new().file("bindings");
    for (name, in_rust) in [("View", fields!(ViewUniform)), ("Scene", fields!(SceneUniform))] {
        let (_, declared) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).unwrap();
        let TypeInner::Struct { members, .. } = &declared.inner else { panic!("{name}") };
        let in_wgsl = members.iter().map(|member| (member.name.clone().unwrap(), u64::from(member.offset)));
        assert_eq!(in_wgsl.collect::<Vec<_>>(), in_rust);
    }
}

#[test]
fn vertex_layouts_cover_their_structs() {
    fn check<T: VertexData>() {
        assert_eq!(T::layout().array_stride, size_of::<T>() as u64, "{}", std::any::type_name::<T>());
    }
    check::<HorizonInstance>();
    check::<PatchInstance>();
    check::<MeshVertex>();
    check::<PlantInstance>();
    check::<ModelVertex>();
    check::<SprayInstance>();
}

#[test]
fn screen_inputs_are_numbered_as_in_wgsl() {
    use ScreenInput::*;
    let module = Composer::new().file("screen");
    let declared = module
        .global_variables
        .iter()
        .map(|(_, input)| (input.name.as_deref().unwrap(), input.binding.unwrap().binding));
    assert!(declared.eq([
        ("colours", Colours as u32),
        ("depths", Depths as u32),
        ("motions", Motions as u32),
        ("history", History as u32),
        ("small_depths", SmallDepths as u32),
        ("exposure", Exposure as u32),
        ("bloom", Bloom as u32),
        ("surround", Surround as u32)
    ]));
}
