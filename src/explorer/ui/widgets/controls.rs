//! Basic controls in the style of the theme.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use bevy_egui::egui::collapsing_header::CollapsingState;
use bevy_egui::egui::emath::Numeric;
use bevy_egui::egui::{
    Align, Align2, Button, Color32, ComboBox, DragValue, FontId, Id, Key, Layout, Mesh, Pos2, Response,
    RichText, Sense, Shape, Stroke, TextEdit, TextStyle, Ui, Vec2, lerp, pos2, remap_clamp, vec2,
};

use crate::explorer::ui::theme::{self, ACCENT, CONTROL, LINE, MUTED, PANEL, ROUNDING, TEXT};

const COMBO_BOX_WIDTH_PT: f32 = 150.0;
const SEGMENT_PADDING_PT: f32 = 12.0;

/// Whether each section that the user has opened or closed is open, by its title. egui keeps it under `Id::NULL`.
#[derive(Clone, Default)]
pub(crate) struct OpenSections(pub(crate) BTreeMap<String, bool>);

/// A section that opens and closes. `Some(true)` in `is_on` puts a dot beside its title.
pub(crate) fn collapsing_section(
    ui: &mut Ui,
    title: &str,
    starts_open: bool,
    is_on: Option<bool>,
    body: impl FnOnce(&mut Ui),
) {
    let was_open =
        ui.data_mut(|data| data.get_temp_mut_or_default::<OpenSections>(Id::NULL).0.get(title).copied());
    let mut state = CollapsingState::load_with_default_open(
        ui.ctx(),
        ui.id().with(title),
        was_open.unwrap_or(starts_open),
    );
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 26.0), Sense::click());
    if response.clicked() {
        state.toggle(ui);
        ui.data_mut(|data| {
            data.get_temp_mut_or_default::<OpenSections>(Id::NULL).0.insert(title.into(), state.is_open())
        });
    }
    let (painter, middle) = (ui.painter(), rect.center().y + 2.0);
    let colour = if response.hovered() || response.has_focus() { ACCENT } else { TEXT };
    if ui.min_rect().top() < rect.top() {
        painter.hline(rect.x_range(), rect.top() - 1.0, (1.0, CONTROL));
    }
    let text = painter.text(
        pos2(rect.left(), middle),
        Align2::LEFT_CENTER,
        title,
        FontId::proportional(14.5),
        colour,
    );
    if is_on == Some(true) {
        painter.circle_filled(pos2(text.right() + 9.0, middle + 1.0), 2.5, ACCENT);
    }
    let tip = lerp(2.5..=-2.5, state.openness(ui.ctx()));
    let chevron =
        [(-4.5, -tip), (0.0, tip), (4.5, -tip)].map(|(x, y)| pos2(rect.right() - 6.0 + x, middle + y));
    painter.add(Shape::line(chevron.to_vec(), (1.3, MUTED)));
    state.show_body_unindented(ui, |ui| {
        body(ui);
        ui.add_space(4.0);
    });
}

/// A label on the left, and controls laid from the right. Returns the label's response too.
pub(crate) fn labelled_row<R>(
    ui: &mut Ui,
    label: &str,
    controls: impl FnOnce(&mut Ui) -> R,
) -> (Response, R) {
    let row = ui.horizontal(|ui| {
        let label = ui.label(RichText::new(label).color(MUTED));
        (label, ui.with_layout(Layout::right_to_left(Align::Center), controls).inner)
    });
    row.inner
}

/// A slider across the whole width. `fraction` runs from 0 to 1.
///
/// It senses clicks too: a press and its release within one slow frame make no drag.
pub(crate) fn slider(ui: &mut Ui, fraction: &mut f64) -> Response {
    let (rect, mut response) =
        ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::CLICK | Sense::DRAG);
    let track = rect.shrink2(vec2(5.0, 5.5));
    if let Some(pointer) = response.interact_pointer_pos() {
        *fraction = remap_clamp(pointer.x, track.x_range(), 0.0..=1.0).into();
        response.mark_changed();
    }
    let knob = pos2(lerp(track.x_range(), fraction.clamp(0.0, 1.0) as f32), track.center().y);
    let painter = ui.painter();
    painter.rect_filled(track.expand2(vec2(5.0, 0.0)), 2, LINE);
    painter.rect_filled(track.expand2(vec2(5.0, 0.0)).with_max_x(knob.x), 2, ACCENT);
    let radius = if response.hovered() || response.dragged() { 7.0 } else { 5.5 };
    painter.circle(knob, radius, TEXT, Stroke::new(2.0, PANEL));
    response
}

/// A number to type or drag. It accepts a decimal comma, and refuses NaN and infinity.
pub(crate) fn drag_value<'a, N: Numeric>(
    value: &'a mut N,
    limits: RangeInclusive<N>,
    unit: &str,
) -> DragValue<'a> {
    let gap = if unit.is_empty() || unit == "°" { "" } else { " " };
    DragValue::new(value)
        .range(limits)
        .clamp_existing_to_range(false)
        .update_while_editing(false)
        .max_decimals(6)
        .suffix(format!("{gap}{unit}"))
        .custom_formatter(|number, _| number.to_string())
        .custom_parser(|text| {
            text.trim().replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
        })
}

pub(crate) fn text_field(text: &mut String) -> TextEdit<'_> {
    TextEdit::singleline(text).margin(vec2(6.0, 3.5)).desired_width(f32::INFINITY)
}

pub(crate) fn toggle_switch(ui: &mut Ui, is_on: &mut bool) -> Response {
    let (rect, mut response) = ui.allocate_exact_size(vec2(32.0, 18.0), Sense::click());
    if response.clicked() {
        *is_on = !*is_on;
        response.mark_changed();
    }
    let on_fraction = ui.ctx().animate_bool_responsive(response.id, *is_on);
    ui.painter().rect_filled(rect, 9, LINE.lerp_to_gamma(ACCENT, on_fraction));
    let knob = pos2(lerp(rect.left() + 9.0..=rect.right() - 9.0, on_fraction), rect.center().y);
    ui.painter().circle_filled(knob, 6.5, MUTED.lerp_to_gamma(PANEL, on_fraction));
    response
}

pub(crate) fn combo_box<T: PartialEq + Copy>(
    ui: &mut Ui,
    id: &str,
    chosen: &mut T,
    options: impl IntoIterator<Item = T>,
    name: impl Fn(T) -> String,
) -> Response {
    let list = ComboBox::from_id_salt(id).width(COMBO_BOX_WIDTH_PT).selected_text(name(*chosen));
    list.show_ui(ui, |ui| {
        options.into_iter().for_each(|option| _ = ui.selectable_value(chosen, option, name(option)))
    })
    .response
}

/// Buttons in one bar, of which one is chosen. Returns the one that was clicked.
pub(crate) fn segmented_control<T: PartialEq + Copy>(
    ui: &mut Ui,
    size: Vec2,
    chosen: T,
    options: &[(T, &str)],
) -> Option<T> {
    let (bar, whole) = ui.allocate_exact_size(size, Sense::hover());
    ui.painter().rect_filled(bar, ROUNDING + 1, theme::DARK_BG);
    let font = TextStyle::Button.resolve(ui.style());
    // All are equally wide, but for those whose names need more.
    let wanted_width = |(_, name): &(T, &str)| {
        let text = ui.painter().layout_no_wrap((*name).into(), font.clone(), TEXT);
        (text.size().x + SEGMENT_PADDING_PT).max(bar.width() / options.len() as f32)
    };
    let squeeze = bar.width() / options.iter().map(wanted_width).sum::<f32>();
    let (mut clicked, mut right) = (None, bar.left());
    for (index, &(option, name)) in options.iter().enumerate() {
        let left = right;
        right += squeeze * wanted_width(&(option, name));
        let rect = bar.with_min_x(left).with_max_x(right).shrink(2.0);
        let response = ui.interact(rect, whole.id.with(index), Sense::click());
        if option == chosen {
            ui.painter().rect_filled(rect, ROUNDING, CONTROL);
        }
        let idle = if response.hovered() || response.has_focus() { TEXT } else { MUTED };
        ui.painter().text(
            rect.center(),
            Align2::CENTER_CENTER,
            name,
            font.clone(),
            if option == chosen { ACCENT } else { idle },
        );
        clicked = clicked.or(response.clicked().then_some(option));
    }
    clicked
}

/// The highlighted button of a form or a dialog.
pub(crate) fn primary_button(text: &str) -> Button<'static> {
    Button::new(RichText::new(text).color(theme::DARK_BG)).fill(ACCENT)
}

pub(crate) fn full_width(ui: &mut Ui, button: Button) -> Response {
    ui.add_sized([ui.available_width(), 26.0], button)
}

pub(crate) fn caption(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.label(RichText::new(text).small().color(MUTED))
}

/// A triangle strip through pairs of points, each pair with its colour.
pub(crate) fn triangle_strip(pairs: impl IntoIterator<Item = ([Pos2; 2], Color32)>) -> Mesh {
    let mut mesh = Mesh::default();
    for (ends, colour) in pairs {
        ends.into_iter().for_each(|end| mesh.colored_vertex(end, colour));
    }
    (2..mesh.vertices.len() as u32).for_each(|vertex| mesh.add_triangle(vertex - 2, vertex - 1, vertex));
    mesh
}

/// Whether Enter was pressed in this text field.
pub(crate) fn was_submitted(ui: &Ui, field: &Response) -> bool {
    field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
}

/// A text field that writes to `text` only when it loses focus, so that a half-typed seed is not applied.
pub(crate) fn deferred_text_field(
    ui: &mut Ui,
    text: &mut String,
    style: impl FnOnce(TextEdit) -> TextEdit,
) -> Response {
    const MAX_CHARS: usize = 200;
    let id = ui.id().with("draft");
    let mut draft = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| text.clone());
    let limit = MAX_CHARS.max(text.chars().count());
    let response = ui.add(style(text_field(&mut draft).id(id).char_limit(limit)));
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

#[cfg(test)]
mod tests {
    use bevy_egui::egui::{Context, Event, PointerButton, RawInput, Rect};

    use super::*;

    #[test]
    fn no_click_on_a_track_is_lost_at_one_frame_a_second() {
        let (context, mut fraction, mut time) = (Context::default(), 0.0, 0.0);
        crate::explorer::input::allow_slow_clicks(&context);
        let mut frame = |events: &[Event]| {
            time += 1.0;
            let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(210.0, 50.0)));
            let input =
                RawInput { events: events.to_vec(), time: Some(time), screen_rect, ..Default::default() };
            _ = context.run_ui(input, |ui| _ = slider(ui, &mut fraction));
            fraction
        };
        frame(&[]);
        for click in 1..=8_u8 {
            let pos = pos2(5.0 + 20.0 * f32::from(click), 7.0);
            let [press, release] = [true, false].map(|pressed| Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Default::default(),
            });
            frame(&[Event::PointerMoved(pos)]);
            // Every other click falls within one frame.
            let found = if click % 2 == 0 {
                frame(&[press, release])
            } else {
                frame(&[press]).min(frame(&[release]))
            };
            assert!((found - f64::from(click) / 10.0).abs() < 0.001, "click {click} gave {found}");
        }
    }
}
