//! Buttons that each set the hour and the weather at once.

use bevy_egui::egui::{Button, Ui};

use crate::world::SkySettings;

struct Mood {
    name: &'static str,
    time_h: f64,
    /// Their cover, their height in metres and their depth in metres.
    clouds: [f64; 3],
    mist: f64,
    haze: f64,
    /// For the breeze and the waves.
    wind: f64,
}

const MOODS: [Mood; 6] = [
    Mood {
        name: "Clear noon",
        time_h: 13.5,
        clouds: [0.2, 1800.0, 1200.0],
        mist: 0.0,
        haze: 0.12,
        wind: 0.35,
    },
    Mood {
        name: "Misty dawn",
        time_h: 6.6,
        clouds: [0.22, 2200.0, 700.0],
        mist: 0.7,
        haze: 0.35,
        wind: 0.08,
    },
    Mood { name: "Sunset", time_h: 17.45, clouds: [0.42, 1500.0, 1500.0], mist: 0.0, haze: 0.45, wind: 0.25 },
    Mood { name: "Low cloud", time_h: 16.8, clouds: [0.52, 50.0, 700.0], mist: 0.0, haze: 0.15, wind: 0.2 },
    Mood { name: "Overcast", time_h: 14.0, clouds: [0.95, 500.0, 2200.0], mist: 0.12, haze: 0.35, wind: 0.8 },
    Mood {
        name: "Moonlight",
        time_h: 23.0,
        clouds: [0.25, 1500.0, 1200.0],
        mist: 0.3,
        haze: 0.25,
        wind: 0.12,
    },
];
const COLUMNS: usize = 3;

impl Mood {
    /// The sun's bearing, the month, the exposure and the water's clarity stay.
    fn over(&self, sky: &SkySettings) -> SkySettings {
        let &Self { time_h: time, clouds: [clouds, cloud_height, cloud_depth], mist, haze, wind, .. } = self;
        SkySettings {
            time,
            clouds,
            cloud_height,
            cloud_depth,
            mist,
            haze,
            breeze: wind,
            waves: wind,
            ..sky.clone()
        }
    }
}

/// Returns the sky of the one that was clicked.
pub(super) fn show(ui: &mut Ui, sky: &SkySettings) -> Option<SkySettings> {
    let width = (ui.available_width() - ui.spacing().item_spacing.x * (COLUMNS - 1) as f32) / COLUMNS as f32;
    let mut chosen = None;
    for row in MOODS.chunks(COLUMNS) {
        ui.horizontal(|ui| {
            for mood in row {
                let button = Button::new(mood.name).truncate().selected(mood.over(sky) == *sky);
                if ui
                    .add_sized([width.floor(), 24.0], button)
                    .on_hover_text("Sets the hour and the weather below.")
                    .clicked()
                {
                    chosen = Some(mood.over(sky));
                }
            }
        });
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mood_is_valid_whatever_came_before_and_keeps_the_month_and_the_suns_bearing() {
        let mut world = crate::World::default();
        (world.sky.month, world.sky.sun_direction) = (10.0, 12.0);
        let first = world.sky.clone();
        for mood in &MOODS {
            world.sky = mood.over(&world.sky);
            world.validate().unwrap();
            assert_eq!(world.sky, mood.over(&first), "{}", mood.name);
            assert_eq!((world.sky.month, world.sky.sun_direction), (10.0, 12.0));
        }
    }
}
