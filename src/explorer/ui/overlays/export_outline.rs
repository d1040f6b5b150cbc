//! The outline of the export region, draped over the terrain while the Export tab is open.

use bevy::math::{DVec2, DVec3, Vec3Swizzles};
use bevy::prelude::{Res, ResMut, Resource};
use bevy_egui::egui::{Color32, Stroke};

use crate::engine::Ground;
use crate::explorer::camera::looked_at;
use crate::explorer::camera::{ScreenProjection, surface_height};
use crate::explorer::document::Document;
use crate::explorer::state::CameraPose;
use crate::explorer::ui::export_settings::{ExportRegion, ExportSettings};
use crate::explorer::ui::layout::WindowLayout;
use crate::explorer::ui::side_panel::Tab;
use crate::explorer::ui::theme::ACCENT;

const SEGMENTS_PER_SIDE: u32 = 96;
/// Points that project farther than this outside the viewport are left out.
const GUARD_BAND_PT: f32 = 2000.0;
/// The occlusion ray stops at this fraction of the way, so that it misses the point's own ground.
const OCCLUSION_RAY_FRACTION: f64 = 0.97;

/// The region to outline on the terrain and on the minimap.
#[derive(Resource, Default)]
pub(super) struct OutlinedRegion(pub(super) Option<ExportRegion>);

pub(super) fn update_region(
    tab: Res<Tab>,
    settings: Res<ExportSettings>,
    document: Res<Document>,
    pose: Res<CameraPose>,
    ground: Ground,
    mut outlined: ResMut<OutlinedRegion>,
) {
    outlined.0 =
        (*tab == Tab::Export).then(|| settings.region(&document.world.name, looked_at(&pose.view, &ground)));
}

/// Parts that the terrain hides are drawn faint.
pub(super) fn show(
    layout: Res<WindowLayout>,
    outlined: Res<OutlinedRegion>,
    pose: Res<CameraPose>,
    ground: Ground,
) {
    let Some(region) = &outlined.0 else { return };
    let area = layout.viewport();
    let projection = ScreenProjection::new(&pose.view, layout.context().viewport_rect());
    let painter = layout.root.painter().with_clip_rect(area);
    let curvature_per_m = ground.curvature_per_m(projection.eye);
    let drape = |place: DVec2| {
        let height = surface_height(&ground, place.x, place.y)?;
        let point = DVec3::new(place.x, height.into(), place.y);
        let drawn = point - DVec3::Y * curvature_per_m * place.distance_squared(projection.eye.xz());
        let on_screen =
            projection.project(drawn).filter(|&on_screen| area.expand(GUARD_BAND_PT).contains(on_screen))?;
        let ray = point - projection.eye;
        let is_hidden =
            ground.raycast(projection.eye, ray.as_vec3(), OCCLUSION_RAY_FRACTION * ray.length()).is_some();
        Some((on_screen, is_hidden))
    };
    let corners = region.corners();
    let sides = corners.into_iter().zip(corners.into_iter().cycle().skip(1));
    let fractions = || (0..=SEGMENTS_PER_SIDE).map(|step| f64::from(step) / f64::from(SEGMENTS_PER_SIDE));
    let points: Vec<_> = sides
        .flat_map(|(from, to)| fractions().map(move |fraction| from.lerp(to, fraction)))
        .map(drape)
        .collect();
    let segments = || points.windows(2).filter_map(|pair| pair[0].zip(pair[1]));
    for (stroke, for_hidden) in [
        (Stroke::new(1.0, ACCENT.gamma_multiply(0.3)), true),
        (Stroke::new(4.5, Color32::from_black_alpha(120)), false),
        (Stroke::new(2.5, ACCENT), false),
    ] {
        for ((start, _), (end, _)) in segments().filter(|(start, end)| (start.1 || end.1) == for_hidden) {
            painter.line_segment([start, end], stroke);
        }
    }
}
