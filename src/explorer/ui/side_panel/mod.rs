//! The panel on the left: a header, and the selected tab in a scroll area.

mod draw_tab;
mod export_form;
mod film_form;
mod gallery;
mod header;
mod menus;
mod moods;
mod nearby_list;
mod place_pictures;
mod places;
mod preset_card;
mod screenshot_form;
mod search;
mod setting_row;
mod settings_tabs;
mod stroke_list;
mod stroke_rows;
mod tab;
mod tile;

use bevy::prelude::{App, IntoScheduleConfigs, ParamSet, ResMut};
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{Frame, Margin, Panel, ScrollArea, Ui};

pub(super) use tab::{TABS, Tab};

use super::layout::{UiSystems, WindowLayout};
use super::visibility::is_shown;
use super::{theme, widgets};
use crate::explorer::state::UiElement;
use draw_tab::DrawTab;
use export_form::ExportForm;
use film_form::FilmForm;
use gallery::Gallery;
use header::Header;
use nearby_list::NearbyList;
use places::Places;
use screenshot_form::ScreenshotForm;
use search::SearchRow;
use settings_tabs::SettingsTabs;

const WIDTH_PT: f32 = 304.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Tab>().add_systems(
        EguiPrimaryContextPass,
        show.in_set(UiSystems::SidePanel).run_if(is_shown(UiElement::All)),
    );
}

/// The parts are in `ParamSet`s because several of them write to the same resources.
type Top<'w, 's> = ParamSet<'w, 's, (Header<'static>, SearchRow<'static, 'static>)>;
type Editors<'w, 's> = ParamSet<'w, 's, (SettingsTabs<'static>, DrawTab<'static, 'static>)>;
type Parts<'w, 's> = ParamSet<
    'w,
    's,
    (
        Top<'static, 'static>,
        Editors<'static, 'static>,
        Gallery<'static, 'static>,
        Places<'static, 'static>,
        ExportForm<'static>,
        ScreenshotForm<'static>,
        NearbyList<'static, 'static>,
        FilmForm<'static, 'static>,
    ),
>;

/// What stays in place above the scroll area. Returns what the settings are searched for, if anything.
fn show_top(ui: &mut Ui, tab: &mut Tab, mut top: Top) -> Option<String> {
    let has_settings = |tab: Tab| matches!(tab, Tab::Land | Tab::Look);
    let begins_search = top.p1().is_asked_for();
    if begins_search && !has_settings(*tab) {
        *tab = Tab::Land;
    }
    top.p0().show(ui, tab);
    has_settings(*tab).then(|| top.p1().show(ui, begins_search)).flatten()
}

fn show(mut layout: ResMut<WindowLayout>, mut tab: ResMut<Tab>, mut parts: Parts) {
    let margin = |top, bottom| Frame::new().inner_margin(Margin { left: 14, right: 14, top, bottom });
    let panel = Panel::left("panel").exact_size(WIDTH_PT).resizable(false).frame(theme::panel());
    panel.show_inside(&mut layout.root, |ui| {
        let query = margin(10, 0).show(ui, |ui| show_top(ui, &mut tab, parts.p0())).inner;
        ScrollArea::vertical().id_salt((*tab, &query)).auto_shrink(false).show(ui, |ui| {
            margin(4, 14).show(ui, |ui| match *tab {
                _ if let Some(query) = &query => {
                    if parts.p1().p1().show_search(ui, query) {
                        *tab = Tab::Draw;
                    }
                    parts.p1().p0().show_search(ui, query);
                }
                Tab::Land => parts.p1().p0().show_land_tab(ui),
                Tab::Look => parts.p1().p0().show_look_tab(ui),
                Tab::Draw => parts.p1().p1().show(ui),
                Tab::Worlds => parts.p2().show(ui),
                Tab::Places => {
                    widgets::collapsing_section(ui, "Nearby", true, None, |ui| parts.p6().show(ui));
                    parts.p3().show(ui);
                }
                Tab::Export => {
                    widgets::collapsing_section(ui, "Terrain", true, None, |ui| parts.p4().show(ui));
                    widgets::collapsing_section(ui, "Screenshot", true, None, |ui| parts.p5().show(ui));
                    widgets::collapsing_section(ui, "Film", true, None, |ui| parts.p7().show(ui));
                }
            });
        });
    });
}
