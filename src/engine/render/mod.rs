//! Draws a [`Scene`] with wgpu, into a Bevy camera's target or into a picture.
//!
//! A frame is: upload new chunks, work out the land's shadows for those that lack them, draw the
//! plants' shadow maps, then one pass for plants, land, water, sky and clouds.

mod atlas;
mod bindings;
mod frame;
mod gpu;
mod pipelines;
mod shapes;

use glam::Vec3Swizzles;
use half::f16;
use wgpu::{BindGroup, CommandEncoder, IndexFormat, LoadOp, Operations, RenderPass, StoreOp, Texture};

use atlas::Atlas;
use bindings::Fixtures;
pub(super) use bindings::whole_view;
use frame::FrameUniform;
pub(super) use gpu::{Gpu, describe};
pub(super) use pipelines::DEPTH_FORMAT;
use pipelines::{Output, Pass, Pipelines};
use shapes::Shapes;

use super::{
    daylight::{Daylight, SKY_TABLE},
    draw_list::{Grove, Patch},
    scene::Scene,
};
use crate::{
    mesh::chunk::{PATCH_CELLS, first_cell},
    world::SkySettings,
};

/// Where a frame goes.
pub(super) struct Target<'a> {
    pub colour: wgpu::RenderPassColorAttachment<'a>,
    pub depth: wgpu::RenderPassDepthStencilAttachment<'a>,
    pub format: wgpu::TextureFormat,
    pub samples: u32,
    /// Left, top, width and height, in pixels.
    pub viewport: [u32; 4],
}

pub(super) struct Renderer {
    gpu: Gpu,
    fixtures: Fixtures,
    shapes: Shapes,
    atlas: Atlas,
    plant_shadows: Texture,
    groups: [BindGroup; 2],
    pipelines: Option<Pipelines>,
    sky: Option<(SkySettings, Daylight)>,
}

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        let (fixtures, atlas) = (Fixtures::new(&gpu), Atlas::new(&gpu, 0));
        let plant_shadows = gpu.canvas([1, 1, 2], DEPTH_FORMAT);
        let groups = fixtures.bind(&gpu, &atlas, &plant_shadows);
        Self {
            shapes: Shapes::new(&gpu),
            gpu,
            fixtures,
            atlas,
            plant_shadows,
            groups,
            pipelines: None,
            sky: None,
        }
    }

    /// The encoder must be submitted before the next frame is drawn.
    pub fn draw(&mut self, scene: &Scene, encoder: &mut CommandEncoder, target: Target) {
        let output = Output { format: target.format, samples: target.samples, quality: scene.quality };
        let kept = self.pipelines.take().filter(|pipelines| pipelines.output == output);
        let mut pipelines = kept.unwrap_or_else(|| Pipelines::new(&self.gpu, &self.fixtures.layouts, output));
        let relights = self.upload(scene);
        self.draw_horizons(&relights, &mut pipelines, encoder);
        self.draw_plant_shadows(scene, &mut pipelines, encoder);
        self.draw_view(scene, &mut pipelines, encoder, target);
        self.pipelines = Some(pipelines);
    }

    /// Returns the chunks whose shadows are to be worked out.
    fn upload(&mut self, scene: &Scene) -> Vec<[f32; 4]> {
        let gpu = &self.gpu;
        let shadow_texels = scene.quality.budget().shadow_texels.max(1);
        let is_full = scene.layout.chunks.len() > self.atlas.capacity();
        let is_oversized =
            scene.layout.settled && self.atlas.capacity() > 2 * scene.layout.chunks.len() + 200;
        if is_full || is_oversized || shadow_texels != self.plant_shadows.width() {
            self.atlas = Atlas::new(gpu, scene.layout.chunks.len());
            self.plant_shadows = gpu.canvas([shadow_texels, shadow_texels, 2], DEPTH_FORMAT);
            self.groups = self.fixtures.bind(gpu, &self.atlas, &self.plant_shadows);
        }
        let settings = &scene.terrain.world().sky;
        self.sky.take_if(|(shown, _)| shown != settings);
        let (_, daylight) = self.sky.get_or_insert_with(|| {
            let daylight = Daylight::new(settings);
            let colours =
                daylight.sky_table.iter().map(|colour| colour.extend(1.0).to_array().map(f16::from_f32));
            gpu.write(
                &self.fixtures.sky_table,
                [0, 0],
                SKY_TABLE.map(|texels| texels as u32),
                &colours.collect::<Vec<_>>(),
            );
            (settings.clone(), daylight)
        });
        let uniform = FrameUniform::new(scene, daylight, self.atlas.size());
        gpu.queue.write_buffer(&self.fixtures.uniform, 0, bytemuck::bytes_of(&uniform));
        self.atlas.admit(gpu, scene);
        let relights = self.atlas.choose_relights(scene, daylight.light_bearing);
        self.atlas.write_pages(gpu, scene);
        relights
    }

    fn draw_horizons(&self, chunks: &[[f32; 4]], pipelines: &mut Pipelines, encoder: &mut CommandEncoder) {
        if chunks.is_empty() {
            return;
        }
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("farhills horizons"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &whole_view(&self.atlas.light),
                depth_slice: None,
                resolve_target: None,
                ops: Operations { load: LoadOp::Load, store: StoreOp::Store },
            })],
            ..Default::default()
        });
        pass.set_pipeline(pipelines.get(Pass::Horizons));
        pass.set_bind_group(0, &self.groups[0], &[]);
        pass.set_vertex_buffer(0, self.gpu.buffer(chunks).slice(..));
        pass.draw(0..4, 0..chunks.len() as u32);
    }

    fn draw_plant_shadows(&self, scene: &Scene, pipelines: &mut Pipelines, encoder: &mut CommandEncoder) {
        for (map, casters) in (0..).zip(&scene.list.casters) {
            let view = self.plant_shadows.create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer: map,
                array_layer_count: Some(1),
                ..Default::default()
            });
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                label: Some("farhills plant shadows"),
                depth_stencil_attachment: Some(cleared_depth(&view, 1.0)),
                ..Default::default()
            });
            pass.set_bind_group(0, &self.groups[0], &[]);
            self.draw_groves(scene, casters, 4 * map, pipelines, Pass::Casters, &mut pass);
        }
    }

    fn draw_groves(
        &self,
        scene: &Scene,
        groves: &[Grove],
        first_vertex: u32,
        pipelines: &mut Pipelines,
        kind: Pass,
        pass: &mut RenderPass,
    ) {
        for (chunk, plants) in groves {
            if let Some(buffer) = &self.atlas.tenant(&scene.layout.chunks[*chunk].chunk).plants {
                pass.set_pipeline(pipelines.get(kind));
                pass.set_vertex_buffer(0, buffer.slice(..));
                pass.draw(first_vertex..first_vertex + 4, plants.clone());
            }
        }
    }

    /// Near things come first, so that little is shaded and then hidden.
    fn draw_view(
        &self,
        scene: &Scene,
        pipelines: &mut Pipelines,
        encoder: &mut CommandEncoder,
        target: Target,
    ) {
        let (list, shapes) = (&scene.list, &self.shapes);
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("farhills"),
            color_attachments: &[Some(target.colour)],
            depth_stencil_attachment: Some(target.depth),
            ..Default::default()
        });
        let [left, top, width, height] = target.viewport.map(|pixels| pixels as f32);
        pass.set_viewport(left, top, width, height, 0.0, 1.0);
        pass.set_bind_group(0, &self.groups[0], &[]);
        pass.set_bind_group(1, &self.groups[1], &[]);
        pass.set_index_buffer(shapes.indices.slice(..), IndexFormat::Uint32);

        if list.grass_rows > 0 {
            pass.set_pipeline(pipelines.get(Pass::Grass));
            pass.draw_indexed(shapes.grass_row.clone(), 0, 0..list.grass_rows);
        }
        pass.set_vertex_buffer(0, self.gpu.buffer(&list.models).slice(..));
        pass.set_vertex_buffer(1, shapes.model_vertices.slice(..));
        for (plant, instances) in list.model_batches() {
            pass.set_pipeline(pipelines.get(Pass::Models));
            pass.draw_indexed(shapes.models[usize::from(plant.model)].clone(), 0, instances);
        }
        self.draw_groves(scene, &list.impostors, 0, pipelines, Pass::Impostors, &mut pass);
        self.draw_patches(scene, pipelines, &mut pass);

        pass.set_pipeline(pipelines.get(Pass::Sky));
        pass.draw(0..3, 0..1);
        if scene.terrain.world().sky.clouds > 0.0
            && scene.submerged == 0.0
            && !scene.style.shows_data()
            && !scene.finds_holes
        {
            pass.set_pipeline(pipelines.get(Pass::Clouds));
            pass.draw(0..3, 0..1);
        }
    }

    fn draw_patches(&self, scene: &Scene, pipelines: &mut Pipelines, pass: &mut RenderPass) {
        let instances: Vec<_> =
            scene.list.patches.iter().map(|patch| self.patch_instance(scene, patch)).collect();
        pass.set_vertex_buffer(0, self.gpu.buffer(&instances).slice(..));
        for (patch, instances) in scene.list.patch_batches() {
            pass.set_pipeline(pipelines.get(Pass::Patches(patch.coat)));
            let tenant = self.atlas.tenant(&scene.layout.chunks[patch.chunk].chunk);
            let solid =
                patch.solid(scene).and_then(|(which, range)| Some((tenant.solids[which].as_ref()?, range)));
            let (buffer, indices) = match solid {
                Some(([vertices, indices], range)) => {
                    pass.set_vertex_buffer(1, vertices.slice(..));
                    (indices, range)
                }
                None => (&self.shapes.indices, &self.shapes.patches[patch.thinning]),
            };
            pass.set_index_buffer(buffer.slice(..), IndexFormat::Uint32);
            pass.draw_indexed(indices.clone(), 0, instances);
        }
    }

    /// `Patch` in land.wgsl.
    fn patch_instance(&self, scene: &Scene, patch: &Patch) -> [[f32; 4]; 3] {
        let placed = &scene.layout.chunks[patch.chunk];
        let key = placed.chunk.key;
        let corner = (key.corner() - scene.anchor().xz()).as_vec2();
        let own = self.atlas.tenant(&placed.chunk).corner();
        let parent = self.atlas.tenant(&scene.layout.chunks[placed.parent].chunk).corner();
        let in_parent = |axis: usize, index: i32| parent[axis] + (index & 1) as u32 * PATCH_CELLS as u32;
        let newness = if placed.parent == patch.chunk { 0.0 } else { placed.newness };
        let ([i, j], [start, end]) = (first_cell(patch.quadrant), scene.focus.morph_range(key.level));
        [
            [corner.x, corner.y, key.level.into(), newness],
            [own[0], own[1], in_parent(0, key.x), in_parent(1, key.z)].map(|texel| texel as f32),
            [i as f32, j as f32, start as f32, end as f32],
        ]
    }
}

pub(super) fn cleared_depth(
    view: &wgpu::TextureView,
    depth: f32,
) -> wgpu::RenderPassDepthStencilAttachment<'_> {
    let depth_ops = Some(Operations { load: LoadOp::Clear(depth), store: StoreOp::Store });
    wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None }
}
