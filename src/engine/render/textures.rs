//! The samplers and procedural textures, which never change.

use bevy::{
    prelude::*,
    render::{RenderApp, RenderStartup, render_resource::*},
};

use super::gpu::{Gpu, GpuTexture};
use crate::{
    flora::FloraBitmaps,
    textures::{CLOUD_NOISE_TEXELS, cloud_noise, patterns},
};

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp).add_systems(RenderStartup, create_textures);
}

#[derive(Resource)]
pub(super) struct StaticTextures {
    pub bilinear_clamp: Sampler,
    pub trilinear_repeat: Sampler,
    pub nearest_clamp: Sampler,
    pub trilinear_clamp: Sampler,
    pub shadow_sampler: Sampler,
    pub patterns: GpuTexture,
    pub cloud_noise: GpuTexture,
    pub plants: GpuTexture,
    pub impostors: GpuTexture,
}

fn create_textures(mut commands: Commands, gpu: Gpu) {
    use {AddressMode::*, FilterMode::*};
    let sampler = |address, filter, mipmap_filter, compare| {
        gpu.device.create_sampler(&SamplerDescriptor {
            address_mode_u: address,
            address_mode_v: address,
            address_mode_w: address,
            mag_filter: filter,
            min_filter: filter,
            mipmap_filter,
            compare,
            ..default()
        })
    };
    let (patterns, cloud_noise) = rayon::join(patterns, cloud_noise);
    let flora = FloraBitmaps::new(&patterns);
    commands.insert_resource(StaticTextures {
        bilinear_clamp: sampler(ClampToEdge, Linear, MipmapFilterMode::Nearest, None),
        trilinear_repeat: sampler(Repeat, Linear, MipmapFilterMode::Linear, None),
        nearest_clamp: sampler(ClampToEdge, Nearest, MipmapFilterMode::Nearest, None),
        trilinear_clamp: sampler(ClampToEdge, Linear, MipmapFilterMode::Linear, None),
        shadow_sampler: sampler(
            ClampToEdge,
            Linear,
            MipmapFilterMode::Nearest,
            Some(CompareFunction::LessEqual),
        ),
        patterns: gpu.texture_array("farhills patterns", &patterns),
        cloud_noise: gpu.texture_3d("farhills cloud noise", CLOUD_NOISE_TEXELS as u32, &cloud_noise),
        plants: gpu.texture_array("farhills plant textures", &flora.textures),
        impostors: gpu.texture_array("farhills impostors", &flora.impostors),
    });
}
