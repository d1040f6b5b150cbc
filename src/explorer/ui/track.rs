//! How a number lies along its slider. The useful values get most of the track, and the extremes its ends.

use bevy::math::FloatExt;
use bevy_egui::egui::{Response, Ui};

use super::widgets;
use crate::explorer::rounding::three_digits;
use crate::world::{Kind, Setting};

/// The values beyond the useful ones get at most this share of the track at each end.
const END_SHARE: f64 = 0.1;
/// Dragging a number this many egui points covers its useful range or, if it is logarithmic, its own value.
const DRAG_SPAN_PT: f64 = 300.0;
/// A linear slider has at least 10^2.3 = 200 steps over its useful range.
const LOG10_MIN_STEPS: f64 = 2.3;

/// Every value of any other setting is useful.
const USEFUL: [(&str, [f64; 2]); 30] = [
    ("noise.scale", [1500.0, 80_000.0]),
    ("noise.persistence", [0.3, 0.75]),
    ("noise.lacunarity", [1.7, 2.5]),
    ("noise.contrast", [0.7, 2.5]),
    ("warp.strength", [0.0, 0.5]),
    ("shape.exponent", [0.7, 4.0]),
    ("shape.height", [400.0, 12_000.0]),
    ("shape.gain", [0.7, 1.7]),
    ("island.radius", [1000.0, 100_000.0]),
    ("wrap.period", [4096.0, 524_288.0]),
    ("water.level", [0.04, 0.4]),
    ("erosion.talus", [28.0, 60.0]),
    ("caves.threshold", [0.25, 0.75]),
    ("climate.moisture_scale", [0.25, 8.0]),
    ("climate.equator", [10.0, 40.0]),
    ("climate.pole", [-30.0, 10.0]),
    ("climate.pole_distance", [50_000.0, 5.0e6]),
    ("climate.lapse", [0.0, 20.0]),
    ("climate.temperature_variation", [0.0, 8.0]),
    ("climate.temperature_scale", [0.125, 4.0]),
    ("biomes.snow_below", [-12.0, 8.0]),
    ("biomes.cold_below", [-8.0, 12.0]),
    ("biomes.cool_below", [0.0, 18.0]),
    ("biomes.hot_above", [12.0, 32.0]),
    ("biomes.beach", [0.0, 12.0]),
    ("biomes.rock_slope", [25.0, 65.0]),
    ("sky.time", [5.0, 19.0]),
    ("sky.exposure", [-1.5, 1.5]),
    ("view.roll", [-20.0, 20.0]),
    ("view.focus", [10.0, 10_000.0]),
];

pub(super) struct Track {
    /// The least value, the useful range and the greatest.
    stops: [f64; 4],
    is_logarithmic: bool,
}

impl Track {
    /// None unless the setting is a number that need not be whole.
    pub(super) fn of(setting: &Setting) -> Option<Self> {
        let Kind::Number { min, max, logarithmic } = setting.kind else { return None };
        let [low, high] =
            USEFUL.iter().find(|(key, _)| *key == setting.key).map_or([min, max], |(_, range)| *range);
        Some(Self { stops: [min, low, high, max], is_logarithmic: logarithmic })
    }

    pub(super) fn logarithmic([min, max]: [f64; 2]) -> Self {
        Self { stops: [min, min, max, max], is_logarithmic: true }
    }

    /// The same track, for values in a unit that is `factor` times smaller.
    pub(super) fn scaled(self, factor: f64) -> Self {
        Self { stops: self.stops.map(|stop| stop * factor), ..self }
    }

    fn linearise(&self, value: f64) -> f64 {
        if self.is_logarithmic { value.ln() } else { value }
    }

    /// The stops, made linear, and how far along the track each lies.
    fn knots(&self) -> [[f64; 4]; 2] {
        let stops @ [min, low, high, max] = self.stops.map(|stop| self.linearise(stop));
        let [before, after] = [low - min, max - high].map(|end| (end / (max - min)).min(END_SHARE));
        [stops, [0.0, before, 1.0 - after, 1.0]]
    }

    fn fraction_of(&self, value: f64) -> f64 {
        let [stops, fractions] = self.knots();
        interpolate(stops, fractions, self.linearise(value))
    }

    fn value_at(&self, fraction: f64) -> f64 {
        let ([stops, fractions], [min, low, high, max]) = (self.knots(), self.stops);
        let linear = interpolate(fractions, stops, fraction);
        let value =
            if self.is_logarithmic { three_digits(linear.exp()) } else { round_for_span(linear, high - low) };
        if fraction < 1.0 { value.clamp(min, max) } else { max }
    }

    pub(super) fn slider(&self, ui: &mut Ui, value: &mut f64) -> Response {
        let mut fraction = self.fraction_of(*value);
        let response = widgets::slider(ui, &mut fraction);
        if response.changed() {
            *value = self.value_at(fraction);
        }
        response
    }

    /// The number, to type or drag.
    pub(super) fn field(&self, ui: &mut Ui, value: &mut f64, unit: &str) -> Response {
        let [min, low, high, max] = self.stops;
        let speed = if self.is_logarithmic { *value } else { high - low } / DRAG_SPAN_PT;
        ui.add(widgets::drag_value(value, min..=max, unit).speed(speed))
    }
}

/// The piecewise-linear map from one list of rising knots to another. Knots may coincide.
fn interpolate(from: [f64; 4], to: [f64; 4], at: f64) -> f64 {
    let piece = usize::from(at >= from[1]) + usize::from(at > from[2]);
    let share = (at - from[piece]) / (from[piece + 1] - from[piece]).max(f64::MIN_POSITIVE);
    to[piece].lerp(to[piece + 1], share.clamp(0.0, 1.0))
}

/// Rounds to the decimal place that gives a slider of this span some hundreds of steps.
pub(super) fn round_for_span(number: f64, span: f64) -> f64 {
    let places = (LOG10_MIN_STEPS - span.log10()).ceil().max(0.0) as usize;
    // Adding zero turns -0 into 0.
    format!("{number:.places$}").parse::<f64>().unwrap_or(number) + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::{self, Value};

    #[test]
    fn every_track_rises_from_its_least_value_to_its_greatest() {
        assert!(USEFUL.iter().all(|(key, _)| {
            Track::of(world::setting(key).unwrap()).is_some_and(|track| track.stops.is_sorted())
        }));
        for (setting, track) in
            world::settings().iter().filter_map(|setting| Some((setting, Track::of(setting)?)))
        {
            let values: Vec<f64> = (0..=266).map(|pixel| track.value_at(f64::from(pixel) / 266.0)).collect();
            assert!(
                values.is_sorted() && [values[0], values[266]] == [track.stops[0], track.stops[3]],
                "{}",
                setting.key
            );
            assert!((track.fraction_of(values[100]) - 100.0 / 266.0).abs() < 0.005, "{}", setting.key);
        }
    }

    #[test]
    fn the_default_worlds_values_lie_well_within_their_tracks_unless_at_an_end() {
        let world = world::World::default_preset();
        // The camera's place has no sliders.
        for setting in
            world::settings().iter().filter(|setting| !["view.y", "view.x", "view.z"].contains(&setting.key))
        {
            if let (Some(track), Value::Number(value)) = (Track::of(setting), setting.get(&world)) {
                let fraction = track.fraction_of(value);
                assert!(
                    (0.14..=0.86).contains(&fraction) || fraction.fract() == 0.0,
                    "{} is at {fraction}",
                    setting.key
                );
            }
        }
    }
}
