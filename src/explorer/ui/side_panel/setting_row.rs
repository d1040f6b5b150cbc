//! The controls for one setting, generated from its declaration.

use std::ops::RangeInclusive;

use bevy::ecs::system::SystemParam;
use bevy::prelude::{Res, ResMut};
use bevy_egui::egui::{Response, Ui, color_picker};

use crate::explorer::document::{Document, random_seed};
use crate::explorer::state::CameraPose;
use crate::explorer::stretch::Stretcher;
use crate::explorer::toasts::Toasts;
use crate::explorer::ui::format;
use crate::explorer::ui::track::{Track, round_for_span};
use crate::explorer::ui::widgets::{self, Icon};
use crate::world::{self, Colour, Kind, Seed, Setting, Value, World};

/// A share of the world's height, which the panel shows in metres.
const WATER_LEVEL: &str = "water.level";

/// Shows settings, and writes the user's changes to the document.
#[derive(SystemParam)]
pub(super) struct SettingRows<'w> {
    document: ResMut<'w, Document>,
    pose: Res<'w, CameraPose>,
    stretcher: Stretcher<'w>,
    toasts: ResMut<'w, Toasts>,
}

impl SettingRows<'_> {
    pub(super) fn world(&self) -> &World {
        &self.document.world
    }

    pub(super) fn document(&self) -> &Document {
        &self.document
    }

    pub(super) fn set_sky(&mut self, sky: world::SkySettings) {
        self.document.world.sky = sky;
    }

    pub(super) fn remove_source(&mut self) {
        self.document.world.source = world::SourceSettings::default();
    }

    pub(super) fn show_key(&mut self, ui: &mut Ui, key: &str) {
        if let Ok(setting) = world::setting(key) {
            self.show(ui, setting);
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, setting: &Setting) {
        let (unit, per_unit) = match setting.key {
            WATER_LEVEL => ("m", self.document.world.shape.height),
            _ => (setting.unit, 1.0),
        };
        let shown = |value: &Value| match value {
            Value::Number(share) if setting.key == WATER_LEVEL => {
                Value::Number(round_for_span(share * per_unit, per_unit / 10.0))
            }
            other => other.clone(),
        };
        let [old, saved] = [&self.document.world, &self.document.saved.world].map(|world| setting.get(world));
        let (track, mut value, mut is_reset) =
            (Track::of(setting).map(|track| track.scaled(per_unit)), shown(&old), false);
        ui.push_id(setting.key, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            let (label, control) = widgets::labelled_row(ui, setting.label, |ui| {
                let control = match (&track, &mut value) {
                    (Some(track), Value::Number(number)) => Some(track.field(ui, number, unit)),
                    (_, value) => inline_control(ui, setting, value),
                };
                is_reset = old != saved && reset_button(ui, &shown(&saved)).clicked();
                control
            });
            let wide = match (&track, &mut value) {
                (Some(track), Value::Number(number)) => Some(track.slider(ui, number)),
                (_, value) => wide_control(ui, setting, value),
            };
            let help = |ui: &mut Ui| {
                ui.label(setting.help);
                widgets::caption(ui, format!("{}: {}", setting.key, setting.kind.describe()));
            };
            [Some(label), control, wide].into_iter().flatten().for_each(|part| _ = part.on_hover_ui(help));
        });
        match value {
            _ if is_reset => self.set(setting, saved),
            _ if value == shown(&old) => {}
            Value::Number(number) => self.set(setting, Value::Number(number / per_unit)),
            _ => self.set(setting, value),
        }
    }

    fn set(&mut self, setting: &Setting, value: Value) {
        if let (Kind::Seed, Value::Text(seed)) = (setting.kind, &value) {
            return self.document.reseed(Seed::from(seed.as_str()), self.pose.view);
        }
        let mut world = self.document.world.clone();
        match setting.set(&mut world, value) {
            Ok(()) => {
                self.stretcher.keep_in_place(&self.document.world, &mut world);
                self.document.world = world;
            }
            Err(error) => self.toasts.error(error.to_string()),
        }
    }
}

fn reset_button(ui: &mut Ui, saved: &Value) -> Response {
    ui.add(Icon::Reset).on_hover_text(match saved {
        Value::Number(number) => format!("Reset to {number}"),
        Value::Text(text) => format!("Reset to {text}"),
        _ => "Reset".into(),
    })
}

/// The control beside the label, for a setting without a [`Track`].
fn inline_control(ui: &mut Ui, setting: &Setting, value: &mut Value) -> Option<Response> {
    Some(match (setting.kind, value) {
        (Kind::Whole { min, max }, Value::Number(number)) => {
            let mut whole = *number as u32;
            let response = ui.add(widgets::drag_value(&mut whole, min..=max, setting.unit).speed(0.1));
            *number = whole.into();
            response
        }
        (Kind::Switch, Value::Switch(is_on)) => widgets::toggle_switch(ui, is_on),
        (Kind::Choice(words), Value::Text(word)) => {
            let mut chosen = words.iter().copied().find(|known| known == word)?;
            let response =
                widgets::combo_box(ui, "choice", &mut chosen, words.iter().copied(), format::sentence_case);
            chosen.clone_into(word);
            response
        }
        (Kind::Colour, Value::Text(text)) => {
            let mut colour = Colour::parse(text)?;
            let response = color_picker::color_edit_button_srgb(ui, &mut colour.0);
            if response.changed() {
                *text = colour.to_string();
            }
            response
        }
        (Kind::Seed, Value::Text(text)) => {
            if ui.add(Icon::Dice).on_hover_text("Try a random seed").clicked() {
                *text = random_seed().to_string();
            }
            widgets::deferred_text_field(ui, text, |edit| edit.desired_width(120.0))
        }
        (Kind::Text, Value::Text(text)) => {
            widgets::deferred_text_field(ui, text, |edit| edit.desired_width(150.0))
        }
        _ => return None,
    })
}

/// The slider or editor below the label, for such a setting.
fn wide_control(ui: &mut Ui, setting: &Setting, value: &mut Value) -> Option<Response> {
    match (setting.kind, value) {
        (Kind::Whole { min, max }, Value::Number(number)) => {
            let (min, span) = (f64::from(min), f64::from(max - min));
            let mut fraction = (*number - min) / span;
            let response = widgets::slider(ui, &mut fraction);
            *number = (min + fraction * span).round();
            Some(response)
        }
        (Kind::Shares { fewest, most, rising }, Value::Numbers(list)) => {
            fraction_list(ui, list, fewest..=most, rising);
            None
        }
        (Kind::Curve, Value::Points(points)) => {
            widgets::curve_editor(ui, points);
            None
        }
        _ => None,
    }
}

/// A list of numbers from 0 to 1. Each is held between its neighbours if they must rise.
fn fraction_list(ui: &mut Ui, list: &mut Vec<f64>, lengths: RangeInclusive<usize>, rising: bool) {
    const MIN_GAP: f64 = 0.001;
    const CHANGE_PER_POINT: f64 = 0.003;
    ui.spacing_mut().item_spacing = [4.0, 4.0].into();
    ui.horizontal_wrapped(|ui| {
        for index in 0..list.len() {
            let (old, others_are_zero) =
                (list[index], list.iter().enumerate().all(|(k, &fraction)| k == index || fraction == 0.0));
            let (min, max) = if rising {
                (
                    index.checked_sub(1).map_or(0.0, |before| list[before] + MIN_GAP),
                    list.get(index + 1).map_or(1.0, |next| next - MIN_GAP),
                )
            } else {
                (if others_are_zero { MIN_GAP } else { 0.0 }, 1.0)
            };
            let [min, max] = [min, max].map(|limit| round_for_span(limit, 0.01));
            let fraction = widgets::drag_value(&mut list[index], min.min(old)..=max.max(old), "");
            ui.add(fraction.speed(CHANGE_PER_POINT));
        }
        if lengths.start() == lengths.end() {
            return;
        }
        let can_shorten = list.len() > *lengths.start()
            && (rising || list[..list.len() - 1].iter().any(|&fraction| fraction > 0.0));
        if ui.add_enabled(can_shorten, Icon::Minus).on_hover_text("Remove the last").clicked() {
            list.pop();
        }
        let last = list.last().copied().unwrap_or(0.5);
        let next =
            round_for_span(if rising { (last + 0.05).min((last + 1.0) / 2.0) } else { last / 2.0 }, 0.1);
        if ui
            .add_enabled(list.len() < *lengths.end() && (!rising || next > last), Icon::Plus)
            .on_hover_text("Add one")
            .clicked()
        {
            list.push(next);
        }
    });
}
