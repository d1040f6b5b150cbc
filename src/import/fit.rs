//! Makes a world tall enough for its raster.

use crate::world::{Kind, WaterSettings, World, setting};

/// The highest ground stays under this share of `shape.height`, which leaves room for detail.
const CEILING: f64 = 0.98;
const HEIGHT_STEP_M: f64 = 100.0;

/// The share of `shape.height` at which a raster's zero lies. `water.level` floods the land and does not move it.
pub(super) fn datum_share() -> f64 {
    WaterSettings::default().level
}

/// Raises `shape.height` if the ground, from `low_m` to `high_m` above the sea, needs it. `noise.scale` grows
/// in proportion, so that made land keeps its slopes. Returns a warning if the limits leave too little room.
pub(super) fn make_room(world: &mut World, [low_m, high_m]: [f64; 2]) -> Option<String> {
    let shares = [datum_share(), CEILING - datum_share()];
    let height_for = |metres: f64, share: f64| if metres > 0.0 { metres / share } else { 0.0 };
    let needed_m = height_for(-low_m, shares[0]).max(height_for(high_m, shares[1]));
    if needed_m > world.shape.height {
        let height_m = at_most_limit("shape.height", (needed_m / HEIGHT_STEP_M).ceil() * HEIGHT_STEP_M);
        world.noise.scale =
            at_most_limit("noise.scale", (world.noise.scale * height_m / world.shape.height).round());
        world.shape.height = height_m;
    }
    let [depth_m, rise_m] = shares.map(|share| share * world.shape.height);
    (needed_m > world.shape.height).then(|| {
        format!(
            "its ground runs from {low_m:.0} to {high_m:.0} m, but a world spans only -{depth_m:.0} to {rise_m:.0} m"
        )
    })
}

fn at_most_limit(key: &str, value: f64) -> f64 {
    match setting(key).map(|setting| setting.kind) {
        Ok(Kind::Number { max, .. }) => value.min(max),
        _ => value,
    }
}
