//! The depth-of-field pass: blurs the finished picture of a camera whose lens asks for it.

use bevy::{
    core_pipeline::{Core3d, Core3dSystems, tonemapping::tonemapping},
    prelude::*,
    render::{
        Render, RenderApp,
        render_resource::{binding_types::*, *},
        renderer::{RenderContext, ViewQuery},
        view::{ExtractedView, ViewDepthTexture, ViewTarget},
    },
};

use crate::engine::{
    quality::Quality,
    render::{
        bindings::ViewBindGroups,
        pipeline::{Program, Specializer, add_pipeline, set_colour_target},
        schedule::{Prepare, add_view_state},
        shaders::Shaders,
    },
    view::TerrainView,
};

pub(crate) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_pipeline(render_app, BlurPipeline);
    add_view_state::<BlurWork>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, blur_pass.in_set(Core3dSystems::PostProcess).before(tonemapping));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine::render) struct BlurPipelineKey {
    pub quality: Quality,
    pub format: TextureFormat,
    pub is_multisampled: bool,
}

#[derive(Resource)]
pub(in crate::engine::render) struct BlurPipeline(pub Shaders);

fn layout(is_multisampled: bool) -> BindGroupLayoutDescriptor {
    let depths = if is_multisampled { texture_depth_2d_multisampled() } else { texture_depth_2d() };
    let entries = (texture_2d(TextureSampleType::Float { filterable: false }), depths);
    BindGroupLayoutDescriptor::new(
        "farhills blur",
        &BindGroupLayoutEntries::sequential(ShaderStages::FRAGMENT, entries),
    )
}

impl SpecializedRenderPipeline for BlurPipeline {
    type Key = BlurPipelineKey;

    fn specialize(&self, key: Self::Key) -> RenderPipelineDescriptor {
        let program = Program { file: "depth_of_field", vertex: "blur_vertex", fragment: "blur_fragment" };
        let defs = key.is_multisampled.then(|| "MULTISAMPLED".into()).into_iter().collect();
        let mut descriptor = program.descriptor(&self.0, key.quality, defs, vec![]);
        descriptor.layout.push(layout(key.is_multisampled));
        set_colour_target(&mut descriptor, key.format, None);
        descriptor
    }
}

/// The pipeline, if this frame has any blur.
#[derive(Component, Default)]
struct BlurWork(Option<CachedRenderPipelineId>);

fn prepare(
    mut specializer: Specializer<BlurPipeline>,
    mut views: Query<(&TerrainView, &ExtractedView, &Msaa, &mut BlurWork)>,
) {
    for (TerrainView { state, .. }, camera, msaa, mut work) in &mut views {
        let key = BlurPipelineKey {
            quality: state.quality,
            format: camera.target_format,
            is_multisampled: msaa.samples() > 1,
        };
        work.0 =
            specializer.compile((state.lens.depth_of_field.horizon_radius_px > 0.0).then_some(key)).pop();
    }
}

fn blur_pass(
    view: ViewQuery<(&BlurWork, &ViewBindGroups, &ViewTarget, &ViewDepthTexture)>,
    cache: Res<PipelineCache>,
    mut context: RenderContext,
) {
    let (work, bind_groups, colour, depth) = view.into_inner();
    let (Some(pipeline), Some([common, _])) =
        (work.0.and_then(|id| cache.get_render_pipeline(id)), &bind_groups.0)
    else {
        return;
    };
    let (flip, layout) =
        (colour.post_process_write(), cache.get_bind_group_layout(&layout(depth.texture.sample_count() > 1)));
    let sources = context.render_device().create_bind_group(
        "farhills blur",
        &layout,
        &BindGroupEntries::sequential((flip.source, depth.view())),
    );
    let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
        label: Some("farhills depth-of-field pass"),
        color_attachments: &[Some(RenderPassColorAttachment {
            view: flip.destination,
            depth_slice: None,
            resolve_target: None,
            ops: default(),
        })],
        ..default()
    });
    pass.set_render_pipeline(pipeline);
    pass.set_bind_group(0, common, &[]);
    pass.set_bind_group(1, &sources, &[]);
    pass.draw(0..3, 0..1);
}
