//! Every pipeline's shaders compose, and keep the rules that drivers need.

use bevy::{prelude::*, render::render_resource::*};
use wgpu::naga::{self, Module, ScalarKind, TypeInner};

use super::composer::Composer;
use crate::engine::{
    quality::Quality,
    render::{
        passes::{
            horizon::HorizonPipeline,
            main_pipeline::{DrawKind, MainPipeline, Target},
            mirror::MirrorPipeline,
            shadow::ShadowPipeline,
        },
        pipeline::Variant,
        screen::ScreenDraw,
        shaders::{GAME, LIBRARY, PASSES, Shaders},
    },
    view::{
        draw_list::{PatchKind, WeatherLayer},
        state::Style,
    },
};

fn every_pipeline(shaders: &Shaders) -> Vec<RenderPipelineDescriptor> {
    use ScreenDraw::*;
    let patch_kinds = DrawKind::all()
        .filter(|kind| matches!(kind, DrawKind::Patches(kind, detail) if *detail == kind.details()[0]));
    assert_eq!(patch_kinds.count(), PatchKind::Data as usize + 1);
    let [srgb, hdr] = [TextureFormat::Rgba8UnormSrgb, TextureFormat::Rgba16Float];
    let presents = [true, false].map(|tone_maps| Present { format: srgb, tone_maps });
    let mut descriptors = Vec::new();
    for quality in Quality::ALL {
        descriptors.extend([
            HorizonPipeline.descriptor(shaders, quality),
            MirrorPipeline.descriptor(shaders, quality),
        ]);
        descriptors.extend(ShadowPipeline::all().map(|pipeline| pipeline.descriptor(shaders, quality)));
        let weather = [true, false].into_iter().flat_map(|flag| {
            WeatherLayer::ALL
                .map(|layer| Weather { layer, is_small: flag })
                .into_iter()
                .chain([Enlarged { has_only_clouds: flag }])
        });
        let screen = [Occlusion, SmallDepths, Blur, Resolve, Summary, Exposure, Surround]
            .into_iter()
            .chain(weather)
            .chain(presents);
        descriptors.extend(screen.map(|draw| draw.descriptor(shaders, quality)));
        for (style, is_underwater, target) in [
            (Style::Natural, false, Target::Scene),
            (Style::Flat, false, Target::Camera { format: srgb, samples: 1 }),
            (Style::Lod, true, Target::Camera { format: hdr, samples: 4 }),
        ] {
            descriptors.extend(DrawKind::all().map(|kind| {
                MainPipeline { kind, style, is_underwater, is_orthographic: style == Style::Flat, target }
                    .descriptor(shaders, quality)
            }));
        }
    }
    descriptors
}

/// With `FARHILLS_WRITE_SHADERS` naming a folder, writes each different module there for `scripts/check-shaders`.
fn write_if_asked(module: &Module, label: &str) {
    let Some(folder) = std::env::var_os("FARHILLS_WRITE_SHADERS") else { return };
    let info =
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), default()).validate(module).unwrap();
    let text = naga::back::wgsl::write_string(module, &info, naga::back::wgsl::WriterFlags::empty()).unwrap();
    let name = format!("{label}-{:08x}.wgsl", crc32fast::hash(text.as_bytes()));
    std::fs::write(std::path::Path::new(&folder).join(name), text).unwrap();
}

/// The location, the kind of number and the count of numbers of each input.
fn vertex_inputs(module: &Module, entry: &naga::EntryPoint) -> Vec<(u32, ScalarKind, u64)> {
    let members =
        entry.function.arguments.iter().flat_map(|argument| match &module.types[argument.ty].inner {
            TypeInner::Struct { members, .. } => members.as_slice(),
            _ => &[],
        });
    let input = |member: &naga::StructMember| {
        let Some(naga::Binding::Location { location, .. }) = member.binding else { return None };
        let (size, scalar) = module.types[member.ty].inner.vector_size_and_scalar()?;
        Some((location, scalar.kind, size.map_or(1, |size| size as u64)))
    };
    members.filter_map(input).collect()
}

fn as_input(attribute: &VertexAttribute) -> (u32, ScalarKind, u64) {
    use VertexFormat::*;
    let (kind, bytes) = match attribute.format {
        Float32 | Float32x2 | Float32x3 | Float32x4 => (ScalarKind::Float, 4),
        Unorm8x2 | Unorm8x4 | Snorm8x4 => (ScalarKind::Float, 1),
        Float16x4 => (ScalarKind::Float, 2),
        Uint32 => (ScalarKind::Uint, 4),
        Uint8x2 => (ScalarKind::Uint, 1),
        Sint32x2 => (ScalarKind::Sint, 4),
        other => panic!("{other:?}"),
    };
    (attribute.shader_location, kind, attribute.format.size() / bytes)
}

#[test]
fn every_pipeline_has_valid_shaders_that_take_its_vertices() {
    let mut composer = Composer::new();
    let descriptors = every_pipeline(&composer.shaders);
    check_pipelines(&mut composer, descriptors);
}

pub(super) fn check_pipelines(composer: &mut Composer, descriptors: Vec<RenderPipelineDescriptor>) {
    for RenderPipelineDescriptor { label, vertex, fragment, .. } in descriptors {
        let module = composer
            .try_compose(&vertex.shader, &vertex.shader_defs)
            .unwrap_or_else(|error| panic!("{error}"));
        write_if_asked(&module, module.entry_points[0].name.as_str());
        let entry =
            |name: Option<&str>| module.entry_points.iter().find(|entry| Some(entry.name.as_str()) == name);
        assert!(entry(fragment.unwrap().entry_point.as_deref()).is_some(), "{label:?}");
        let supplied: Vec<_> =
            vertex.buffers.iter().flat_map(|buffer| &buffer.attributes).map(as_input).collect();
        assert_eq!(
            vertex_inputs(&module, entry(vertex.entry_point.as_deref()).unwrap()),
            supplied,
            "{label:?}"
        );
    }
}

/// math.wgsl has forms of these that are defined for every argument.
#[test]
fn no_shader_calls_a_built_in_that_a_reversed_range_or_a_zero_leaves_undefined() {
    for file in LIBRARY.iter().chain(PASSES).chain(GAME) {
        let mut code = file.source.lines().filter(|line| !line.trim().starts_with("//"));
        assert_eq!(
            code.find(|line| line.contains("smoothstep(") || line.contains("normalize(")),
            None,
            "{}",
            file.path
        );
    }
}

/// `MainPipeline` says why.
#[test]
fn no_shader_branches_on_a_uniform() {
    let files = LIBRARY.iter().chain(PASSES).chain(GAME);
    let branches: Vec<_> =
        files.flat_map(|file| file.source.lines()).filter(|line| line.trim().starts_with("if ")).collect();
    assert!(branches.len() > 10);
    assert_eq!(branches.iter().find(|line| line.contains("view.") || line.contains("scene.")), None);
}

#[test]
fn an_error_in_an_imported_shader_names_its_file_and_line() {
    let mut composer = Composer::new();
    let file = LIBRARY.iter().find(|file| file.name == "waves").unwrap();
    let line = file.source.lines().position(|line| line.contains("let gusts")).unwrap() + 1;
    let broken = Shader::from_wgsl(file.source.replace("let gusts =", "let gusts = nonsense +"), file.path);
    composer.cache.set_shader(composer.shaders.get("waves").id(), broken);
    let error = composer.try_file("terrain").unwrap_err();
    assert!(error.contains(&format!("assets/shaders/library/waves.wgsl:{line}:")), "{error}");
}
