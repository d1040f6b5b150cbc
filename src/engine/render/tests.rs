//! Holds what is stated both in Rust and in WGSL, and composes every pipeline's shaders. No adapter is needed.

use bevy::{
    prelude::*,
    render::render_resource::*,
    shader::{ShaderCache, ShaderCacheError, ShaderCacheSource, ShaderDefVal},
};
use wgpu::naga::{self, Expression, ImageClass, ImageDimension, Literal, Module, ScalarKind, TypeInner};

use super::{
    atlas::{ATLAS_COLUMNS, SLOT_TEXELS},
    bindings,
    history::Rest,
    page_table::{PAGE_TABLE_SIDE, SQUARES_PER_STACK, Stack},
    passes::{
        horizon::HorizonPipeline,
        main_pipeline::{DrawKind, MainPipeline, Target},
        mirror::MirrorPipeline,
        shadow::ShadowPipeline,
    },
    pipeline::Variant,
    screen::{ScreenDraw, ScreenInput},
    shaders::{LIBRARY, PASSES, Shaders},
    uniforms::{SceneUniform, ViewUniform},
    vertices::{HorizonInstance, PatchInstance, VertexData},
};
use crate::{
    ecology::PlantKind,
    engine::{
        atmosphere::scattering::{RAYLEIGH_SCALE_HEIGHT_M, RAYLEIGH_SCATTERING_PER_M},
        depth_of_field::MAX_RADIUS_GAIN,
        flora::{
            FloraBitmaps, MODELS,
            catalogue::*,
            impostors::*,
            model::{ModelVertex, TWIG_ALBEDO},
            textures::PlantTexture,
        },
        offscreen::MAX_RIPPLE_SHIFT,
        quality::Quality,
        streaming::{
            chunk::{FRESH_ABOVE_SEA_M, NEAR_CAVE_M},
            chunk_climate::{MAX_FLOW_M_PER_S, WARMTH_RANGE_C},
            chunk_mesh::{CAVE_LOD, MeshVertex},
            chunk_plants::{PLANT_LOD, PlantInstance},
            clutter::SprayInstance,
            lod::{CHUNK_CELLS, MORPH_START, PATCH_CELLS, ROOT_LOD},
        },
        textures::{Pattern, field::PATTERN_TEXELS, patterns},
        view::{
            cull::{
                CLOSE_RANGE_M, MIDDLE_RANGE_M, MIRROR_RANGE_M,
                plants::{CLUTTER_RANGE_GAIN, MODEL_RANGE_BIAS_M},
            },
            draw_list::{GRASS_SIDE, PatchKind, SPRAY_PUFFS, WeatherLayer},
            state::Style,
        },
    },
    mesh::cave::CUT_M,
};

/// Bevy's own shader cache, with validation on, and naga modules in place of an adapter's.
struct Composer {
    shaders: Shaders,
    cache: ShaderCache<Module, ()>,
}

impl Composer {
    fn new() -> Self {
        let mut assets = Assets::default();
        let shaders = Shaders::load(&mut assets);
        let mut cache =
            ShaderCache::new((), default(), DownlevelFlags::compliant(), |(), source, _| match source {
                ShaderCacheSource::Naga(module) => Ok(module),
                other => panic!("{other:?}"),
            });
        cache.composer.validate = true;
        assets.iter().for_each(|(id, shader)| _ = cache.set_shader(id, shader.clone()));
        Self { shaders, cache }
    }

    fn try_compose(&mut self, shader: &Handle<Shader>, defs: &[ShaderDefVal]) -> Result<Module, String> {
        self.cache.get(0, shader.id(), defs).map(|module| (*module).clone()).map_err(|error| match error {
            ShaderCacheError::ProcessShaderError(error) => error.emit_to_string(&self.cache.composer),
            other => other.to_string(),
        })
    }

    fn try_file(&mut self, name: &str) -> Result<Module, String> {
        self.try_compose(
            &self.shaders.get(name),
            &[
                ShaderDefVal::Int("FARHILLS_QUALITY".into(), 0),
                ShaderDefVal::UInt("FARHILLS_STYLE".into(), 0),
            ],
        )
    }

    fn file(&mut self, name: &str) -> Module {
        self.try_file(name).unwrap_or_else(|error| panic!("{error}"))
    }
}

fn numbers(module: &Module, expression: naga::Handle<Expression>) -> Vec<f32> {
    match &module.global_expressions[expression] {
        Expression::Literal(Literal::F32(value)) => vec![*value],
        Expression::Literal(Literal::I32(value)) => vec![*value as f32],
        Expression::Literal(Literal::U32(value)) => vec![*value as f32],
        Expression::Compose { components, .. } => {
            components.iter().flat_map(|&part| numbers(module, part)).collect()
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn constants_are_the_same_in_rust_and_wgsl() {
    let whole = |value: u32| vec![value as f32];
    let pairs = [
        ("quality", "LOW", whole(Quality::Low as u32)),
        ("quality", "MEDIUM", whole(Quality::Medium as u32)),
        ("quality", "HIGH", whole(Quality::High as u32)),
        ("style", "STYLE_NATURAL", whole(Style::Natural as u32)),
        ("style", "STYLE_FLAT", whole(Style::Flat as u32)),
        ("style", "STYLE_DATA", whole(Style::Data as u32)),
        ("style", "STYLE_LOD", whole(Style::Lod as u32)),
        ("patterns", "FBM", whole(Pattern::Fbm as u32)),
        ("patterns", "CELLULAR", whole(Pattern::Cellular as u32)),
        ("patterns", "WAVES", whole(Pattern::Waves as u32)),
        ("patterns", "ROCK", whole(Pattern::Rock as u32)),
        ("patterns", "PATTERN_TEXELS", whole(PATTERN_TEXELS as u32)),
        ("atlas", "CHUNK_CELLS", whole(CHUNK_CELLS as u32)),
        ("atlas", "SLOT_TEXELS", whole(SLOT_TEXELS)),
        ("atlas", "ATLAS_COLUMNS", whole(ATLAS_COLUMNS)),
        ("atlas", "ROOT_LOD", whole(ROOT_LOD.into())),
        ("atlas", "PAGE_TABLE_SIDE", whole(PAGE_TABLE_SIDE)),
        ("cdlod", "FRESH_ABOVE_SEA_M", vec![FRESH_ABOVE_SEA_M]),
        ("atlas", "LOADED", whole(Stack::Loaded as u32 * SQUARES_PER_STACK)),
        ("atlas", "WITH_HORIZON", whole(Stack::WithHorizon as u32 * SQUARES_PER_STACK)),
        ("atlas", "COUNTERPARTS", whole(Stack::Counterparts as u32 * SQUARES_PER_STACK)),
        ("resolve", "NO_HISTORY", whole(Rest::NoHistory as u32)),
        ("resolve", "CHANGING", whole(Rest::Changing as u32)),
        ("resolve", "RESTING", whole(Rest::Resting as u32)),
        ("resolve", "FROZEN", whole(Rest::Frozen as u32)),
        ("atlas", "NEAR_CAVE_M", vec![NEAR_CAVE_M]),
        ("atmosphere", "RAYLEIGH_SCATTERING_PER_M", RAYLEIGH_SCATTERING_PER_M.to_array().to_vec()),
        (
            "atmosphere",
            "SKY_LUT_SIZE",
            crate::engine::atmosphere::SKY_LUT_SIZE.map(|texels| texels as f32).to_vec(),
        ),
        ("atmosphere", "RAYLEIGH_SCALE_HEIGHT_M", vec![RAYLEIGH_SCALE_HEIGHT_M]),
        ("cdlod", "PATCH_VERTICES", whole(PATCH_CELLS as u32 + 1)),
        ("terrain_shading", "CAVE_CUT_M", vec![CUT_M]),
        ("terrain_shading", "CAVE_LOD", whole(CAVE_LOD.into())),
        ("alpha_test", "ALPHA_CUTOFF", vec![ALPHA_CUTOFF]),
        ("plant_instance", "PLANT_LOD", whole(PLANT_LOD.into())),
        ("plant_instance", "MORPH_START", vec![MORPH_START as f32]),
        ("plant_instance", "FIRST_SHRUB", whole(models_of(PlantKind::Shrub).start.into())),
        ("plant_instance", "FIRST_BOULDER", whole(models_of(PlantKind::Boulder).start.into())),
        ("plant_instance", "MODEL_RANGE_BIAS_M", vec![MODEL_RANGE_BIAS_M]),
        ("plant_instance", "IMPOSTOR_VIEWS", whole(IMPOSTOR_VIEWS as u32)),
        ("plant_instance", "IMPOSTOR_CENTRE", vec![IMPOSTOR_CENTRE]),
        ("plant_instance", "IMPOSTOR_HALF_HEIGHT", vec![IMPOSTOR_HALF_HEIGHT]),
        ("plants", "TEXTURE_BUMP", vec![TEXTURE_BUMP]),
        ("depth_of_field", "MAX_RADIUS_GAIN", vec![MAX_RADIUS_GAIN]),
        ("rings", "GRASS_SIDE", whole(GRASS_SIDE)),
        ("plants", "LEAF_LAYER", whole(PlantTexture::Leaves as u32)),
        ("tufts", "FIRST_TUFT_LAYER", whole(PlantTexture::Twigs as u32 + 1)),
        ("patterns", "CRAG", whole(Pattern::Crag as u32)),
        ("patterns", "GRAVEL", whole(Pattern::Gravel as u32)),
        ("patterns", "TURF", whole(Pattern::Turf as u32)),
        ("patterns", "LITTER", whole(Pattern::Litter as u32)),
        ("patterns", "SCRUB", whole(Pattern::Scrub as u32)),
        ("patterns", "RIPPLES", whole(Pattern::Ripples as u32)),
        ("patterns", "CRACKS", whole(Pattern::Cracks as u32)),
        ("plant_instance", "FIRST_BROADLEAF", whole(models_of(PlantKind::Broadleaf).start.into())),
        ("plant_instance", "FIRST_PALM", whole(models_of(PlantKind::Palm).start.into())),
        ("plant_instance", "FIRST_CACTUS", whole(models_of(PlantKind::Cactus).start.into())),
        ("plant_instance", "FIRST_BARE_TREE", whole(BARE_TREES.start.into())),
        ("plant_instance", "FIRST_CLUTTER", whole(BARE_TREES.end.into())),
        ("plant_instance", "FIRST_DEAD_WOOD", whole(DEAD_WOOD.start.into())),
        ("plant_instance", "CLUTTER_RANGE_GAIN", vec![CLUTTER_RANGE_GAIN]),
        ("plants", "TWIG_LAYER", whole(PlantTexture::Twigs as u32)),
        ("plants", "TWIG_ALBEDO", TWIG_ALBEDO.to_vec()),
        ("atlas", "WARMTH_RANGE_C", WARMTH_RANGE_C.to_vec()),
        ("atlas", "MAX_FLOW_M_PER_S", vec![MAX_FLOW_M_PER_S]),
        ("ground_detail", "CLOSE_RANGE_M", vec![CLOSE_RANGE_M]),
        ("ground_noise", "MIDDLE_RANGE_M", vec![MIDDLE_RANGE_M]),
        ("reflection", "MIRROR_RANGE_M", vec![MIRROR_RANGE_M]),
        ("water", "MAX_RIPPLE_SHIFT", vec![MAX_RIPPLE_SHIFT]),
        ("spray", "SPRAY_PUFFS", whole(SPRAY_PUFFS)),
    ];
    let mut composer = Composer::new();
    for (file, name, in_rust) in pairs {
        let module = composer.file(file);
        let found = module.constants.iter().find(|(_, constant)| constant.name.as_deref() == Some(name));
        let (_, constant) = found.unwrap_or_else(|| panic!("{file}.wgsl has no typed constant {name}"));
        assert_eq!(numbers(&module, constant.init), in_rust, "{name} in {file}.wgsl");
    }
}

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
    assert_eq!(bitmaps.textures.len(), PlantTexture::Twigs as usize + 1 + 5, "there are five kinds of tuft");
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
        let screen = [SmallDepths, Blur, Resolve, Summary, Exposure, Surround]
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
                MainPipeline { kind, style, is_underwater, target }.descriptor(shaders, quality)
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
    for RenderPipelineDescriptor { label, vertex, fragment, .. } in every_pipeline(&composer.shaders) {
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

/// math.wgsl has forms of these that are defined for every argument.
#[test]
fn no_shader_calls_a_built_in_that_a_reversed_range_or_a_zero_leaves_undefined() {
    for file in LIBRARY.iter().chain(PASSES) {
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
    let files = LIBRARY.iter().chain(PASSES);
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
