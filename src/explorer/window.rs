//! Opens the window, or says why it cannot, and keeps its title up to date.

use std::panic::{self, AssertUnwindSafe};

use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::{RenderPlugin, settings::WgpuSettings};
use bevy::window::{Monitor, PrimaryWindow, WindowResizeConstraints};

use super::document::Document;
use super::preferences::Preferences;
use crate::engine;

/// These crates warn about things that the explorer handles or that nobody can act on.
const LOG_FILTER: &str = "wgpu=error,winit=error,bevy_render=error,rfd=off";
const NO_WINDOW_ADVICE: &str = "Run Farhills on a desktop, or use `farhills screenshot -o view.png` and `farhills export`, which need no display.";
const MIN_SIZE_PT: Vec2 = Vec2::new(480.0, 320.0);
/// A remembered size is held within what any adapter can draw at 200%.
const MAX_FIRST_SIZE_PT: Vec2 = Vec2::splat(4096.0);
const MAX_TITLE_CHARS: usize = 100;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, fit_small_screen).add_systems(PostUpdate, (update_title, remember_size));
}

pub(super) fn new_app(preferences: &Preferences) -> Result<App, String> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_os = "macos")))
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
    {
        return Err(format!(
            "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set.\n{NO_WINDOW_ADVICE}"
        ));
    }
    engine::check_adapter().map_err(|error| error.to_string())?;

    let mut window = Window {
        title: "Farhills".into(),
        name: Some("farhills".into()),
        resize_constraints: WindowResizeConstraints {
            min_width: MIN_SIZE_PT.x,
            min_height: MIN_SIZE_PT.y,
            ..default()
        },
        ..default()
    };
    if let Some(size) = preferences.window_size_pt {
        let size = Vec2::from(size.map(f32::from)).clamp(MIN_SIZE_PT, MAX_FIRST_SIZE_PT);
        window.resolution.set(size.x, size.y);
    }
    // wgpu would otherwise reserve blocks of up to 256 MB, which a small card may not have.
    let graphics = WgpuSettings { memory_hints: wgpu::MemoryHints::MemoryUsage, ..default() };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), ..default() })
        .set(LogPlugin { level: Level::WARN, filter: LOG_FILTER.into(), ..default() })
        .set(RenderPlugin { render_creation: graphics.into(), ..default() })
        .set(engine::task_pools_with(rayon::current_num_threads()));
    // Only the `engine` feature brings in these. Without them, both builds run the same app.
    #[cfg(feature = "engine")]
    let plugins = plugins
        .disable::<bevy::pbr::PbrPlugin>()
        .disable::<bevy::picking::input::PointerInputPlugin>()
        .disable::<PickingPlugin>()
        .disable::<InteractionPlugin>();
    let mut app = App::new();
    catching_panics(|| _ = app.add_plugins(plugins))
        .map_err(|cause| format!("cannot open a window on this display ({cause}).\n{NO_WINDOW_ADVICE}"))?;
    // It has no hierarchy, and that search would make each frame wait for another thread.
    app.insert_resource(StaticTransformOptimizations::Disabled);
    Ok(app)
}

/// Bevy reports a display that refuses it, or a missing system library, only by panicking.
fn catching_panics(work: impl FnOnce()) -> Result<(), String> {
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    panic::set_hook(usual_hook);
    outcome.map_err(|payload| match payload.downcast::<String>() {
        Ok(message) if message.contains("Connection") || message.contains("XOpenDisplay") => {
            "nothing answers there".into()
        }
        Ok(message) => *message,
        Err(_) => "no reason was given".into(),
    })
}

/// Maximises the window once if its default size is larger than the screen, as on a laptop at 200%.
fn fit_small_screen(
    monitors: Query<&Monitor>,
    mut window: Single<&mut Window, With<PrimaryWindow>>,
    mut is_done: Local<bool>,
) {
    let Some(screen) = monitors.iter().map(Monitor::physical_size).reduce(UVec2::max) else { return };
    let size = window.physical_size();
    if !std::mem::replace(&mut *is_done, true) && screen.min_element() > 0 && size.cmpgt(screen).any() {
        window.resolution.set_physical_resolution(size.x.min(screen.x), size.y.min(screen.y));
        window.set_maximized(true);
    }
}

fn update_title(document: Res<Document>, mut window: Single<&mut Window, With<PrimaryWindow>>) {
    let mark = if document.is_unsaved() { "*" } else { "" };
    // Window systems refuse some control characters.
    let name: String =
        document.title().chars().filter(|letter| !letter.is_control()).take(MAX_TITLE_CHARS).collect();
    let title = format!("{mark}{name} - Farhills");
    if window.title != title {
        window.title = title;
    }
}

/// A minimised window may have no size.
fn remember_size(window: Single<&Window, With<PrimaryWindow>>, mut preferences: ResMut<Preferences>) {
    if window.size().min_element() > 1.0 {
        preferences.window_size_pt = Some(window.size().round().to_array().map(|points| points as u16));
    }
}
