//! The main pass's pipelines, as a game's camera needs them.

use bevy::{
    core_pipeline::prepass::prepass_target_descriptors, pbr::MeshPipelineKey, render::render_resource::*,
    shader::ShaderDefVal,
};

use super::bevy_view::add_bevy_view;
use crate::engine::{
    quality::Quality,
    render::{
        history::DEPTH_FORMAT,
        passes::main_pipeline::{DrawKind, MainPipeline},
        pipeline::{Variant, add_defs, depth_test},
        shaders::Shaders,
    },
    view::draw_list::{Detail, PatchKind},
};

/// Which side of the game's opaque meshes something is drawn on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine::render) enum Layer {
    /// The ground, plants, distant water and the sky.
    UnderMeshes,
    /// What they show through: near water, spray and clouds.
    OverMeshes,
}

impl Layer {
    pub fn of(kind: DrawKind) -> &'static [Self] {
        match kind {
            DrawKind::Patches(_, Detail::Distant) => &[Self::UnderMeshes],
            DrawKind::Patches(PatchKind::Shore | PatchKind::CaveMouth, _) => {
                &[Self::UnderMeshes, Self::OverMeshes]
            }
            DrawKind::Patches(PatchKind::OpenWater | PatchKind::TerraceWater, _)
            | DrawKind::Spray
            | DrawKind::Clouds => &[Self::OverMeshes],
            _ => &[Self::UnderMeshes],
        }
    }
}

pub(super) fn has_prepass(key: MeshPipelineKey) -> bool {
    key.intersects(
        MeshPipelineKey::DEPTH_PREPASS
            | MeshPipelineKey::NORMAL_PREPASS
            | MeshPipelineKey::MOTION_VECTOR_PREPASS,
    )
}

/// Whether the prepass has normals, and whether it has motion vectors.
pub(super) fn prepass_targets(key: MeshPipelineKey) -> [bool; 2] {
    [MeshPipelineKey::NORMAL_PREPASS, MeshPipelineKey::MOTION_VECTOR_PREPASS]
        .map(|target| key.contains(target))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine::render) struct LandPipeline {
    pub main: MainPipeline,
    pub key: MeshPipelineKey,
    pub layer: Layer,
    /// It writes normals and motion vectors, and no colour.
    pub is_prepass: bool,
}

impl LandPipeline {
    fn is_solid(self) -> bool {
        !matches!(self.main.kind, DrawKind::Background(_) | DrawKind::Clouds | DrawKind::Spray)
    }

    /// The one that draws the same into the camera's prepass, if it has one.
    pub fn prepass(self) -> Option<Self> {
        (has_prepass(self.key) && self.is_solid()).then_some(Self { is_prepass: true, ..self })
    }

    /// Whether another pipeline has drawn its depth. That of near water must wait for the meshes under it.
    fn is_over_depth(self) -> bool {
        self.prepass().is_some() && self.is_prepass == (self.layer == Layer::OverMeshes)
    }
}

impl Variant for LandPipeline {
    fn descriptor(self, shaders: &Shaders, quality: Quality) -> RenderPipelineDescriptor {
        let mut descriptor = self.main.descriptor(shaders, quality);
        if has_prepass(self.key) {
            // A prepass may have no colour whose alpha could give a leaf's coverage.
            descriptor.vertex.shader_defs.retain(|def| *def != "ALPHA_TO_COVERAGE".into());
            descriptor.multisample.alpha_to_coverage_enabled = false;
        }
        if Layer::of(self.main.kind).len() > 1 {
            add_defs(&mut descriptor, [ShaderDefVal::UInt("SHORE_PART".into(), self.layer as u32)]);
        }
        if self.is_over_depth() {
            // Leaves are not cut out again, so they must match their depth exactly.
            let is_exact = self.is_prepass || self.main.kind.plant_stage().is_some();
            let compare = if is_exact { CompareFunction::Equal } else { CompareFunction::GreaterEqual };
            descriptor.depth_stencil = depth_test(DEPTH_FORMAT, compare, false);
            add_defs(&mut descriptor, ["OVER_DEPTH".into()]);
        }
        if !self.is_prepass {
            add_defs(&mut descriptor, (self.layer == Layer::OverMeshes).then(|| "OVER_MESHES".into()));
            add_bevy_view(&mut descriptor, shaders, self.key);
            return descriptor;
        }
        add_defs(&mut descriptor, ["TEMPORAL".into(), "PREPASS".into()]);
        if let Some(fragment) = &mut descriptor.fragment {
            let [has_normals, has_motion] = prepass_targets(self.key);
            fragment.targets = prepass_target_descriptors(has_normals, has_motion, false);
            fragment.targets.truncate(if has_motion { 2 } else { has_normals.into() });
        }
        descriptor
    }
}
