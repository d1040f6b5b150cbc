//! Composes shaders as Bevy does, without an adapter.

use bevy::{
    prelude::*,
    render::render_resource::{DownlevelFlags, WgpuFeatures},
    shader::{ShaderCache, ShaderCacheError, ShaderCacheSource, ShaderDefVal},
};
use wgpu::naga::Module;

use crate::engine::render::shaders::Shaders;

/// Bevy's own shader cache, with validation on, and naga modules in place of an adapter's.
pub struct Composer {
    pub shaders: Shaders,
    pub cache: ShaderCache<Module, ()>,
}

impl Composer {
    pub fn new() -> Self {
        let mut assets = Assets::default();
        Self::with(Shaders::load(&mut assets, false), &assets, default())
    }

    pub fn with(shaders: Shaders, assets: &Assets<Shader>, features: WgpuFeatures) -> Self {
        let mut cache =
            ShaderCache::new((), features, DownlevelFlags::compliant(), |(), source, _| match source {
                ShaderCacheSource::Naga(module) => Ok(module),
                other => panic!("{other:?}"),
            });
        cache.composer.validate = true;
        assets.iter().for_each(|(id, shader)| _ = cache.set_shader(id, shader.clone()));
        Self { shaders, cache }
    }

    pub fn try_compose(&mut self, shader: &Handle<Shader>, defs: &[ShaderDefVal]) -> Result<Module, String> {
        self.cache.get(0, shader.id(), defs).map(|module| (*module).clone()).map_err(|error| match error {
            ShaderCacheError::ProcessShaderError(error) => error.emit_to_string(&self.cache.composer),
            other => other.to_string(),
        })
    }

    pub fn try_file(&mut self, name: &str) -> Result<Module, String> {
        self.try_compose(
            &self.shaders.get(name),
            &[
                ShaderDefVal::Int("FARHILLS_QUALITY".into(), 0),
                ShaderDefVal::UInt("FARHILLS_STYLE".into(), 0),
            ],
        )
    }

    pub fn file(&mut self, name: &str) -> Module {
        self.try_file(name).unwrap_or_else(|error| panic!("{error}"))
    }
}
