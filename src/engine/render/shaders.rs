//! The WGSL files, embedded in the binary and registered with Bevy's shader system. They import
//! one another through naga_oil, so an error names its file and line.

use bevy::{platform::collections::HashMap, prelude::*, render::RenderApp};

macro_rules! embed {
    ($folder:literal: $($name:literal),*) => {
        &[$(ShaderFile {
            name: $name,
            path: concat!("assets/shaders/", $folder, "/", $name, ".wgsl"),
            source: include_str!(concat!("../../../assets/shaders/", $folder, "/", $name, ".wgsl")),
        }),*]
    };
}

pub(super) struct ShaderFile {
    pub name: &'static str,
    pub path: &'static str,
    pub source: &'static str,
}

/// Modules, imported as `farhills::name`.
pub(super) const LIBRARY: &[ShaderFile] = embed!("library":
    "alpha_test", "atlas", "atmosphere", "bindings", "camera", "cdlod", "cloud_map", "cloud_volume", "dither",
    "foam", "ground", "ground_detail", "ground_noise", "lighting", "material", "math", "mist", "output",
    "patterns", "plant_instance", "quality", "reflection", "rings", "rock", "sand", "screen", "scrub",
    "seabed", "season", "shadows", "soil", "stone", "style", "terrace_shadows", "terrain_shading",
    "tone_mapping", "tufts", "washes", "water", "waves"
);

/// The files with entry points.
pub(super) const PASSES: &[ShaderFile] = embed!("passes":
    "caves", "cutaway", "depth_of_field", "grass", "horizon", "metering", "occlusion", "plant_shadows",
    "plants", "present", "resolve", "rocks", "sky", "spray", "stone_shadows", "stones", "terraces",
    "terrain", "tuft_shadows", "weather"
);

/// The handle of each file, by name. Holding them keeps the shaders loaded.
#[derive(Resource, Clone)]
pub(super) struct Shaders(HashMap<&'static str, Handle<Shader>>);

impl Shaders {
    /// They skip the asset server, so they are there in the first frame.
    pub fn load(assets: &mut Assets<Shader>) -> Self {
        let load = |file: &ShaderFile| {
            let mut shader = Shader::from_wgsl(file.source, file.path);
            // Bevy turns off bounds checks by default.
            shader.validate_shader = bevy::shader::ValidateShader::Enabled;
            (file.name, assets.add(shader))
        };
        Self(LIBRARY.iter().chain(PASSES).map(load).collect())
    }

    pub fn get(&self, name: &str) -> Handle<Shader> {
        self.0[name].clone()
    }
}

pub(super) fn plugin(app: &mut App) {
    let shaders = Shaders::load(&mut app.world_mut().resource_mut());
    app.sub_app_mut(RenderApp).insert_resource(shaders);
}
