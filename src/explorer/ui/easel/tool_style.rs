//! How each tool is shown and explained.

use bevy_egui::egui::Color32;

use crate::explorer::ui::widgets::Icon;
use crate::world::Tool;

pub(crate) struct ToolStyle {
    pub(crate) label: &'static str,
    pub(crate) icon: Icon,
    pub(crate) colour: Color32,
    pub(crate) help: &'static str,
}

pub(crate) fn style_of(tool: Tool) -> ToolStyle {
    let (label, icon, [red, green, blue], help) = match tool {
        Tool::Mountain => (
            "Mountain",
            Icon::Mountain,
            [0xff, 0xb4, 0x5a],
            "Raises a range along your line. Begin on the sea for an island.",
        ),
        Tool::Valley => (
            "Valley",
            Icon::Valley,
            [0xc9, 0xa2, 0xff],
            "Sinks the land along your line. A hollow with no way out holds a lake.",
        ),
        Tool::Flatten => (
            "Flatten",
            Icon::Flatten,
            [0xff, 0xe9, 0x7a],
            "Makes the ground exactly level, as for a building.",
        ),
        Tool::Smooth => {
            ("Smooth", Icon::Smooth, [0xff, 0xa8, 0xd0], "Rounds off whatever is smaller than the brush.")
        }
        Tool::River => (
            "River",
            Icon::River,
            [0x6c, 0xcb, 0xff],
            "Makes a river follow your line, from its higher end. Arrows show the flow.",
        ),
        Tool::Road => (
            "Road",
            Icon::Road,
            [0xf0, 0xf0, 0xf0],
            "Lays a graded bed with cuttings and banks, clear of plants.",
        ),
        Tool::Forest => ("Forest", Icon::Tree, [0x8c, 0xe8, 0x7c], "Plants a forest."),
        Tool::Clear => ("Clear", Icon::Stump, [0xff, 0x8a, 0x7a], "Removes trees, shrubs and boulders."),
    };
    ToolStyle { label, icon, colour: Color32::from_rgb(red, green, blue), help }
}
