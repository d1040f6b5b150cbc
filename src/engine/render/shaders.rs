//! The WGSL files, embedded in the binary and registered with Bevy's shader system. They import
//! one another through naga_oil, so an error names its file and line.

use std::borrow::Cow;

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
    "foam", "game_light", "ground", "ground_detail", "ground_noise", "lighting", "material", "math", "mist", "output",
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

/// Modules and passes that only a game's camera uses. They import Bevy's own.
pub(super) const GAME: &[ShaderFile] = embed!("game": "bevy_view", "casters", "game_meshes", "haze");

/// The handle of each file, by name. Holding them keeps the shaders loaded.
#[derive(Resource, Clone)]
pub(super) struct Shaders {
    handles: HashMap<&'static str, Handle<Shader>>,
    /// It knows the definitions and the bindings that Bevy's modules need.
    #[cfg(feature = "engine")]
    pub mesh_pipeline: Option<bevy::pbr::MeshPipeline>,
}

impl Shaders {
    /// They skip the asset server, so they are there in the first frame.
    pub fn load(assets: &mut Assets<Shader>, has_pbr: bool) -> Self {
        // Bevy waits for every import, even one under an `#ifdef`. So without its modules, ours are left empty.
        let empty = |file: &ShaderFile| format!("#define_import_path farhills::{}", file.name).into();
        let game = GAME.iter().map(|file| (file, if has_pbr { file.source.into() } else { empty(file) }));
        let load = |(file, source): (&ShaderFile, Cow<'static, str>)| {
            let mut shader = Shader::from_wgsl(source, file.path);
            // Bevy turns off bounds checks by default.
            shader.validate_shader = bevy::shader::ValidateShader::Enabled;
            (file.name, assets.add(shader))
        };
        Self {
            handles: LIBRARY
                .iter()
                .chain(PASSES)
                .map(|file| (file, file.source.into()))
                .chain(game)
                .map(load)
                .collect(),
            #[cfg(feature = "engine")]
            mesh_pipeline: None,
        }
    }

    pub fn get(&self, name: &str) -> Handle<Shader> {
        self.handles[name].clone()
    }
}

pub(super) fn plugin(app: &mut App) {
    #[cfg(feature = "engine")]
    let has_pbr = app.is_plugin_added::<bevy::pbr::PbrPlugin>();
    #[cfg(not(feature = "engine"))]
    let has_pbr = false;
    let shaders = Shaders::load(&mut app.world_mut().resource_mut(), has_pbr);
    app.sub_app_mut(RenderApp).insert_resource(shaders);
}
