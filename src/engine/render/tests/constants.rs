//! The constants that both languages state.

use wgpu::naga::{self, Expression, Literal, Module};

use super::composer::Composer;
use crate::{
    ecology::PlantKind,
    engine::{
        atmosphere::scattering::{RAYLEIGH_SCALE_HEIGHT_M, RAYLEIGH_SCATTERING_PER_M},
        depth_of_field::MAX_RADIUS_GAIN,
        offscreen::{MAX_RIPPLE_SHIFT, OCCLUSION_REACH},
        quality::Quality,
        render::{
            atlas::{ATLAS_COLUMNS, SLOT_TEXELS},
            history::Rest,
            page_table::{PAGE_TABLE_SIDE, SQUARES_PER_STACK, Stack},
        },
        streaming::{
            chunk::{FRESH_ABOVE_SEA_M, NEAR_CAVE_M},
            chunk_climate::WARMTH_RANGE_C,
            chunk_mesh::CAVE_LOD,
            chunk_plants::PLANT_LOD,
            lod::{CHUNK_CELLS, MORPH_START, PATCH_CELLS, ROOT_LOD},
        },
        view::{
            cull::{
                CLOSE_RANGE_M, MIDDLE_RANGE_M, MIRROR_RANGE_M,
                plants::{
                    BOULDER_RANGE_HEIGHT_M, CLUTTER_RANGE_GAIN, MODEL_RANGE_BIAS_M, MODEL_SHADOW_RANGE_M,
                },
            },
            draw_list::{GRASS_SIDE, SPRAY_PUFFS},
            state::Style,
        },
    },
    flora::{
        catalogue::*,
        impostors::*,
        model::{BARE_SHADE, TWIG_ALBEDO},
        textures::PlantTexture,
    },
    mesh::cave::CUT_M,
    terrain::current::MAX_FLOW_M_PER_S,
    textures::{Pattern, field::PATTERN_TEXELS},
};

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
    let model_shadows =
        Quality::ALL.into_iter().find(|quality| quality.settings().has_model_shadows).unwrap();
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
        ("plant_instance", "BOULDER_RANGE_HEIGHT_M", vec![BOULDER_RANGE_HEIGHT_M]),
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
        ("patterns", "WASHES", whole(Pattern::Washes as u32)),
        ("patterns", "CRACKS", whole(Pattern::Cracks as u32)),
        ("plant_instance", "FIRST_BROADLEAF", whole(models_of(PlantKind::Broadleaf).start.into())),
        ("plant_instance", "FIRST_PALM", whole(models_of(PlantKind::Palm).start.into())),
        ("plant_instance", "FIRST_CACTUS", whole(models_of(PlantKind::Cactus).start.into())),
        ("plant_instance", "FIRST_BARE_TREE", whole(BARE_TREES.start.into())),
        ("plant_instance", "FIRST_CLUTTER", whole(BARE_TREES.end.into())),
        ("plant_instance", "FIRST_DEAD_WOOD", whole(DEAD_WOOD.start.into())),
        ("plant_instance", "CLUTTER_RANGE_GAIN", vec![CLUTTER_RANGE_GAIN]),
        ("plant_shadows", "MODEL_SHADOW_RANGE_M", vec![MODEL_SHADOW_RANGE_M]),
        ("plant_shadows", "MODEL_SHADOW_QUALITY", whole(model_shadows as u32)),
        ("occlusion", "OCCLUSION_REACH", vec![OCCLUSION_REACH]),
        ("plants", "BARE_SHADE", vec![BARE_SHADE]),
        ("plant_instance", "TWIG_LAYER", whole(PlantTexture::Twigs as u32)),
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
