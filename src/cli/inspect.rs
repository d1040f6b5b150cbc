//! The text of `sample`, `find` and `presets`.

use serde_json::json;

use super::arguments::{Find, Sample};
use super::values::Point;
use crate::terrain::{Cancel, Place, Terrain};
use crate::world::{self, Colour, View};

pub(super) fn sample(terrain: &Terrain, options: &Sample) -> String {
    let Point { x, y, z } = options.at;
    // Two threads that ask for the same place share out the tiles of erosion that it needs.
    let ask = || terrain.sample(x, z, options.cell);
    let (sample, _) = rayon::join(ask, ask);
    let mut answer = json!({
        "x": x,
        "z": z,
        "cell_m": options.cell,
        "height_m": sample.height_m,
        "sea_level_m": terrain.world().sea_level_m(),
        "normal": sample.normal,
        "slope_deg": sample.slope_deg,
        "biome": sample.biome.name(),
        "colour": Colour::from_linear(sample.colour).to_string(),
        "moisture": sample.moisture,
        "temperature_c": sample.temperature_c,
        "flow_m2": sample.flow_m2,
        "sediment_m": sample.sediment_m,
        "water_m": sample.water_m,
    });
    if let Some(y) = y {
        answer["y"] = json!(y);
        answer["solid"] = json!(terrain.is_solid(x, y, z));
    }
    format!("{answer:#}\n")
}

pub(super) fn find(terrain: &Terrain, options: &Find) -> String {
    // As for a sample, the second thread shares the work of erosion.
    let ask = || terrain.find_places(options.kind, options.near, options.count.into(), &Cancel::new());
    let places = rayon::join(ask, ask).0.expect("nothing can cancel this search");
    let entry = |place: &Place| {
        let View { x, y, z, yaw, pitch, .. } = place.view;
        json!({
            "kind": place.kind.name(),
            "x": place.x,
            "z": place.z,
            "height_m": place.height_m,
            "camera": [x, y, z, yaw, pitch],
        })
    };
    format!("{:#}\n", json!(places.iter().map(entry).collect::<Vec<_>>()))
}

pub(super) fn presets() -> String {
    let presets = world::presets();
    let width = presets.iter().map(|preset| preset.name.len()).max().unwrap_or(0);
    presets.iter().map(|preset| format!("{:width$}  {}\n", preset.name, preset.summary())).collect()
}
