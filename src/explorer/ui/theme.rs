//! The interface's colours, fonts and spacing: dark slate with an amber accent.

use bevy_egui::egui::{
    Color32, Context, CornerRadius, FontId, Frame, Margin, Shadow, Stroke, TextStyle, Theme, vec2,
};

use crate::world::Colour;

pub(super) const PANEL: Color32 = Color32::from_rgb(0x15, 0x19, 0x1f);
/// Behind plots and text fields.
pub(super) const DARK_BG: Color32 = Color32::from_rgb(0x0d, 0x10, 0x14);
pub(super) const CONTROL: Color32 = Color32::from_rgb(0x23, 0x2a, 0x33);
pub(super) const LINE: Color32 = Color32::from_rgb(0x2f, 0x38, 0x44);
pub(super) const TEXT: Color32 = Color32::from_rgb(0xe4, 0xe9, 0xef);
pub(super) const MUTED: Color32 = Color32::from_rgb(0x9a, 0xa6, 0xb4);
pub(super) const ACCENT: Color32 = Color32::from_rgb(0xf2, 0xae, 0x5e);
pub(super) const WATER: Color32 = Color32::from_rgb(0x4f, 0x9b, 0xd0);
pub(super) const LAND: Color32 = Color32::from_rgb(0x8f, 0xb0, 0x6a);
pub(super) const ERROR: Color32 = Color32::from_rgb(0xff, 0x8a, 0x7a);
/// The corner radius of controls, in egui points.
pub(super) const ROUNDING: u8 = 5;

pub(super) fn small_font() -> FontId {
    FontId::proportional(11.5)
}

pub(super) fn color32(Colour([red, green, blue]): Colour) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// The frame of the panels that dock at the window's edges.
pub(super) fn panel() -> Frame {
    Frame::new().fill(PANEL)
}

/// The frame of overlays and dialogs.
pub(super) fn card() -> Frame {
    Frame::new().fill(PANEL).corner_radius(8).inner_margin(Margin::symmetric(10, 8))
}

pub(super) fn install(context: &Context) {
    context.set_theme(Theme::Dark);
    context.all_styles_mut(|style| {
        style.text_styles = [
            (TextStyle::Heading, FontId::proportional(18.0)),
            (TextStyle::Body, FontId::proportional(13.5)),
            (TextStyle::Button, FontId::proportional(13.5)),
            (TextStyle::Small, small_font()),
            (TextStyle::Monospace, FontId::monospace(11.5)),
        ]
        .into();
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.35;

        let spacing = &mut style.spacing;
        spacing.item_spacing = vec2(6.0, 6.0);
        spacing.button_padding = vec2(8.0, 3.0);
        spacing.interact_size = vec2(32.0, 22.0);
        spacing.tooltip_width = 280.0;
        spacing.combo_height = 420.0;
        spacing.scroll.dormant_handle_opacity = 0.35;
        spacing.scroll.floating_width = 3.0;

        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, PANEL, DARK_BG);
        visuals.window_stroke = Stroke::new(1.0, LINE);
        visuals.popup_shadow =
            Shadow { offset: [0, 4], blur: 16, spread: 0, color: Color32::from_black_alpha(110) };
        visuals.menu_corner_radius = CornerRadius::same(8);
        (visuals.weak_text_color, visuals.error_fg_color) = (Some(MUTED), ERROR);
        visuals.selection.bg_fill = Color32::from_rgb(0x55, 0x40, 0x28);
        visuals.selection.stroke = Stroke::new(1.0, ACCENT);
        visuals.text_cursor.stroke.color = ACCENT;
        let widgets = &mut visuals.widgets;
        let highlight = Color32::from_rgb(0x36, 0x41, 0x4f);
        for (state, fill, text) in [
            (&mut widgets.noninteractive, PANEL, TEXT),
            (&mut widgets.inactive, CONTROL, TEXT),
            (&mut widgets.hovered, highlight, Color32::WHITE),
            (&mut widgets.active, highlight, Color32::WHITE),
            (&mut widgets.open, highlight, TEXT),
        ] {
            (state.bg_fill, state.weak_bg_fill, state.fg_stroke.color) = (fill, fill, text);
            (state.bg_stroke, state.expansion, state.corner_radius) = (Stroke::NONE, 0.0, ROUNDING.into());
        }
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
    });
}
