//! A setting's row, made from its declaration.

use bevy_egui::egui::{Key, Response, TextEdit, Ui, color_picker};

use super::icons::Icon;
use super::widgets::{self, three_digits};
use super::{Desk, curve};
use crate::world::{self, Colour, Kind, Seed, Setting, Value};

/// Shows the setting with this key.
pub(super) fn by_key(ui: &mut Ui, desk: &mut Desk, key: &str) {
    if let Ok(setting) = world::setting(key) {
        show(ui, desk, setting);
    }
}

pub(super) fn show(ui: &mut Ui, desk: &mut Desk, setting: &Setting) {
    let old = setting.get(&desk.document.world);
    let original = setting.get(&desk.document.saved.world);
    let mut value = old.clone();
    ui.push_id(setting.key, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let (label, control) = widgets::row(ui, setting.label, |ui| {
            let control = field(ui, setting, &mut value);
            if old != original && reset_button(ui, &original).clicked() {
                value = original;
            }
            control
        });
        let help = |ui: &mut Ui| {
            ui.label(setting.help);
            widgets::caption(ui, format!("{}: {}", setting.key, setting.kind.describe()));
        };
        [Some(label), control, editor(ui, setting, &mut value)]
            .into_iter()
            .flatten()
            .for_each(|part| _ = part.on_hover_ui(help));
    });
    match value {
        _ if value == old => {}
        Value::Text(seed) if setting.kind == Kind::Seed => {
            desk.document.reseed(Seed::from(seed.as_str()), desk.pose.view)
        }
        _ => setting
            .set(&mut desk.document.world, value)
            .unwrap_or_else(|error| desk.toasts.error(error.to_string())),
    }
}

fn reset_button(ui: &mut Ui, original: &Value) -> Response {
    ui.add(Icon::Reset).on_hover_text(match original {
        Value::Number(number) => format!("Reset to {number}"),
        Value::Text(text) => format!("Reset to {text}"),
        _ => "Reset".into(),
    })
}

/// The control beside the label.
fn field(ui: &mut Ui, setting: &Setting, value: &mut Value) -> Option<Response> {
    Some(match (setting.kind, value) {
        (Kind::Number { min, max, logarithmic }, Value::Number(number)) => {
            let speed = if logarithmic { *number } else { max - min } / 300.0;
            ui.add(widgets::number(number, min..=max, setting.unit).speed(speed))
        }
        (Kind::Whole { min, max }, Value::Number(number)) => {
            let mut whole = *number as u32;
            let response = ui.add(widgets::number(&mut whole, min..=max, setting.unit).speed(0.1));
            *number = whole.into();
            response
        }
        (Kind::Switch, Value::Switch(is_on)) => widgets::switch(ui, is_on),
        (Kind::Choice(words), Value::Text(word)) => {
            let mut chosen = words.iter().copied().find(|known| known == word)?;
            let response =
                widgets::choice(ui, "choice", &mut chosen, words.iter().copied(), widgets::sentence_case);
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
                *text = super::gallery::random_seed().to_string();
            }
            text_when_done(ui, text, |edit| edit.desired_width(120.0))
        }
        (Kind::Text, Value::Text(text)) => text_when_done(ui, text, |edit| edit.desired_width(150.0)),
        _ => return None,
    })
}

/// The part below the label.
fn editor(ui: &mut Ui, setting: &Setting, value: &mut Value) -> Option<Response> {
    match (setting.kind, value) {
        (Kind::Number { min, max, logarithmic }, Value::Number(number)) => {
            let scale = |number: f64| if logarithmic { number.ln() } else { number };
            let mut share = (scale(*number) - scale(min)) / (scale(max) - scale(min));
            let response = widgets::slider(ui, &mut share);
            if response.changed() {
                let scaled = scale(min) + share * (scale(max) - scale(min));
                *number =
                    if logarithmic { three_digits(scaled.exp()) } else { round_within(scaled, max - min) }
                        .clamp(min, max);
            }
            Some(response)
        }
        (Kind::Whole { min, max }, Value::Number(number)) => {
            let (min, span) = (f64::from(min), f64::from(max - min));
            let mut share = (*number - min) / span;
            let response = widgets::slider(ui, &mut share);
            *number = (min + share * span).round();
            Some(response)
        }
        (Kind::Shares { fewest, most, rising }, Value::Numbers(list)) => {
            shares(ui, list, fewest..=most, rising);
            None
        }
        (Kind::Curve, Value::Points(points)) => {
            curve::edit(ui, points);
            None
        }
        _ => None,
    }
}

/// Rounds to the decimal place that gives a slider of this span some hundreds of steps.
fn round_within(number: f64, span: f64) -> f64 {
    let places = (2.3 - span.log10()).ceil().max(0.0) as usize;
    format!("{number:.places$}").parse::<f64>().unwrap_or(number) + 0.0
}

/// A text field whose text counts only once it is left, so that half a seed makes no land.
pub(super) fn text_when_done(
    ui: &mut Ui,
    text: &mut String,
    style: impl FnOnce(TextEdit) -> TextEdit,
) -> Response {
    const LONGEST: usize = 200;
    let id = ui.id().with("draft");
    let mut draft = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| text.clone());
    let longest = LONGEST.max(text.chars().count());
    let response = ui.add(style(widgets::text_field(&mut draft).id(id).char_limit(longest)));
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, draft));
    } else {
        ui.data_mut(|data| data.remove::<String>(id));
        if response.lost_focus() && !ui.input(|input| input.key_pressed(Key::Escape)) {
            *text = draft;
        }
    }
    response
}

/// A list of numbers from 0 to 1. Each is held between its neighbours if they must rise.
fn shares(ui: &mut Ui, list: &mut Vec<f64>, lengths: std::ops::RangeInclusive<usize>, rising: bool) {
    const GAP: f64 = 0.001;
    ui.spacing_mut().item_spacing = [4.0, 4.0].into();
    ui.horizontal_wrapped(|ui| {
        for index in 0..list.len() {
            let (old, others_are_zero) =
                (list[index], list.iter().enumerate().all(|(k, &share)| k == index || share == 0.0));
            let (least, most) = if rising {
                (
                    index.checked_sub(1).map_or(0.0, |before| list[before] + GAP),
                    list.get(index + 1).map_or(1.0, |next| next - GAP),
                )
            } else {
                (if others_are_zero { GAP } else { 0.0 }, 1.0)
            };
            let [least, most] = [least, most].map(|limit| round_within(limit, 0.01));
            let share = widgets::number(&mut list[index], least.min(old)..=most.max(old), "");
            ui.add(share.speed(0.003));
        }
        if lengths.start() == lengths.end() {
            return;
        }
        let can_shorten = list.len() > *lengths.start()
            && (rising || list[..list.len() - 1].iter().any(|&share| share > 0.0));
        if ui.add_enabled(can_shorten, Icon::Minus).on_hover_text("Remove the last").clicked() {
            list.pop();
        }
        let last = list.last().copied().unwrap_or(0.5);
        let next = round_within(if rising { (last + 0.05).min((last + 1.0) / 2.0) } else { last / 2.0 }, 0.1);
        if ui
            .add_enabled(list.len() < *lengths.end() && (!rising || next > last), Icon::Plus)
            .on_hover_text("Add one")
            .clicked()
        {
            list.push(next);
        }
    });
}
