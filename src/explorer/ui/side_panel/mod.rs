//! The panel on the left: a header, and the selected tab in a scroll area.

mod export_form;
mod gallery;
mod header;
mod menus;
mod nearby_list;
mod place_pictures;
mod places;
mod preset_card;
mod screenshot_form;
mod setting_row;
mod settings_tabs;
mod tab;
mod tile;

use bevy::prelude::{App, IntoScheduleConfigs, ParamSet, ResMut};
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{Frame, Margin, Panel, ScrollArea};

pub(super) use tab::Tab;

use super::layout::{UiSystems, WindowLayout};
use super::visibility::is_shown;
use super::{theme, widgets};
use crate::explorer::state::UiElement;
use export_form::ExportForm;
use gallery::Gallery;
use header::Header;
use nearby_list::NearbyList;
use places::Places;
use screenshot_form::ScreenshotForm;
use settings_tabs::SettingsTabs;

const WIDTH_PT: f32 = 304.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Tab>().add_systems(
        EguiPrimaryContextPass,
        show.in_set(UiSystems::SidePanel).run_if(is_shown(UiElement::All)),
    );
}

/// The parts are in a `ParamSet` because several of them write to the same resources.
fn show(
    mut layout: ResMut<WindowLayout>,
    mut tab: ResMut<Tab>,
    mut parts: ParamSet<(Header, SettingsTabs, Gallery, Places, ExportForm, ScreenshotForm, NearbyList)>,
) {
    let margin = |top, bottom| Frame::new().inner_margin(Margin { left: 14, right: 14, top, bottom });
    let panel = Panel::left("panel").exact_size(WIDTH_PT).resizable(false).frame(theme::panel());
    panel.show_inside(&mut layout.root, |ui| {
        margin(10, 0).show(ui, |ui| parts.p0().show(ui, &mut tab));
        ScrollArea::vertical().id_salt(*tab).auto_shrink(false).show(ui, |ui| {
            margin(4, 14).show(ui, |ui| match *tab {
                Tab::Land => parts.p1().show_land_tab(ui),
                Tab::Look => parts.p1().show_look_tab(ui),
                Tab::Worlds => parts.p2().show(ui),
                Tab::Places => {
                    widgets::collapsing_section(ui, "Nearby", true, None, |ui| parts.p6().show(ui));
                    parts.p3().show(ui);
                }
                Tab::Export => {
                    widgets::collapsing_section(ui, "Terrain", true, None, |ui| parts.p4().show(ui));
                    widgets::collapsing_section(ui, "Screenshot", true, None, |ui| parts.p5().show(ui));
                }
            });
        });
    });
}
