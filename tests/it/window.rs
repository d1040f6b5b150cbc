//! What a person does in the real window.

use std::fs;

use farhills::terrain::PlaceKind;
use farhills::world::{Tool, View};
use farhills::{Cancel, Terrain, World};

use crate::desktop::Desktop;
use crate::shell::Shell;

const DRAG_THE_SCALE_SLIDER: &str =
    "mousemove 200 168 mousedown 1 mousemove 170 168 mousemove 52 300 mouseup 1";

fn small_world() -> World {
    let mut world = World::default();
    (world.name, world.noise.octaves, world.water.level) = ("Trial".into(), 4, 0.0);
    world.view = View::new([100.0, 2500.0, -200.0], 90.0, -20.0);
    world
}

fn open_small_world() -> Desktop {
    let mut desktop = Desktop::new();
    fs::write(desktop.shell.path("trial.toml"), small_world().to_toml()).unwrap();
    desktop.launch("trial.toml");
    desktop.let_frames_pass(3);
    desktop
}

/// Saves until the camera has stopped gliding.
fn at_rest(desktop: &mut Desktop) -> World {
    loop {
        let before = desktop.save();
        desktop.let_frames_pass(1);
        if desktop.save() == before {
            return before;
        }
    }
}

fn is_same_view(a: &View, b: &View) -> bool {
    let turn = (a.yaw - b.yaw + 180.0).rem_euclid(360.0) - 180.0;
    [a.x - b.x, a.y - b.y, a.z - b.z, turn, a.pitch - b.pitch, a.fov - b.fov]
        .iter()
        .all(|gap| gap.abs() < 0.01)
}

#[test]
fn the_panel_edits_without_moving_the_camera_and_a_screenshot_leads_back_to_its_view() {
    let mut desktop = open_small_world();
    desktop.input(DRAG_THE_SCALE_SLIDER);
    desktop.wait_for_title("*trial.toml");
    // A seed is typed, with keys that would fly, and abandoned. Then the wheel turns over the panel.
    desktop.input("mousemove 190 450 click 1 key w w d e c Escape");
    desktop.input("click --repeat 5 --delay 10 5 mousemove 600 250");
    desktop.let_frames_pass(2);
    let edited = desktop.save();
    assert!(edited.noise.scale < 2000.0);
    assert!(is_same_view(&edited.view, &small_world().view), "{:?}", edited.view);
    assert_eq!(edited.seed, small_world().seed);

    desktop.input("key c");
    assert!(is_same_view(&desktop.save().view, &edited.view), "switching cameras jumped");
    desktop.input("key w");
    desktop.save_until("the flight", |world| world.view.x > 101.0);
    let flown = at_rest(&mut desktop).view;
    assert!(flown.y < 2500.0 && (flown.z + 200.0).abs() < 0.1, "{flown:?}");

    fs::write(desktop.shell.path("trial-001.png"), "precious").unwrap();
    desktop.input("key F12");
    assert!(desktop.hear("Screenshot saved as ").ends_with("trial-002.png"));
    assert_eq!(desktop.shell.text("trial-001.png"), "precious");
    let mut shot = World::open(desktop.shell.path("trial-002.png")).unwrap();
    let moment = std::mem::take(&mut shot.view.moment);
    assert!(moment > 0.0);
    assert_eq!(shot, desktop.save());
    // The command has no panel to leave out. Its atlas has another size, so filtering rounds a few samples otherwise.
    desktop.shell.run("screenshot trial-002.png -o again.png");
    let difference = desktop.shell.mean_difference("again.png", "trial-002.png");
    assert!(difference < 0.01, "{difference}");

    desktop.input("key c mousedown 1 mousemove 660 270 mouseup 1");
    desktop.save_until("the orbit", |world| (world.view.yaw - shot.view.yaw).abs() > 5.0);
    desktop.input("key ctrl+o");
    // The field takes a few frames to appear.
    (0..4).for_each(|_| _ = desktop.save());
    desktop.input("type trial-002.png");
    desktop.input("key Return");
    desktop.wait_for_title("Trial");
    desktop.input("key F12");
    let returned = World::open(desktop.hear("Screenshot saved as ")).unwrap();
    assert!(is_same_view(&returned.view, &shot.view), "{:?}", returned.view);
}

#[test]
fn a_drag_is_one_undo_step_and_the_file_reloads_unless_it_is_broken() {
    let mut desktop = open_small_world();
    desktop.input(DRAG_THE_SCALE_SLIDER);

    desktop.wait_for_title("*trial.toml");
    desktop.input("key ctrl+z");
    desktop.wait_for_title("trial.toml");
    desktop.input("key ctrl+shift+z");
    desktop.wait_for_title("*trial.toml");

    let mut edited = small_world();
    edited.noise.octaves = 2;
    fs::write(desktop.shell.path("trial.toml"), edited.to_toml()).unwrap();
    desktop.hear("Reloaded trial.toml");
    fs::write(desktop.shell.path("trial.toml"), "[noise]\noctavs = 3\n").unwrap();
    assert!(desktop.hear("line 2").contains("noise.octaves"));
    desktop.input("windowsize WINDOW 520 340 windowunmap --sync WINDOW windowmap --sync WINDOW windowfocus --sync WINDOW");
    assert_eq!(desktop.save().noise, edited.noise);
}

#[test]
fn a_brush_draws_without_moving_the_camera_and_its_stroke_can_be_moved_deleted_and_undone() {
    let mut desktop = open_small_world();
    desktop.input("mousemove 125 84 click 1");
    desktop.let_frames_pass(3);
    desktop.input("mousemove 240 158 click 1");
    desktop.input("mousemove 400 250 mousedown 1 mousemove 450 230 mousemove 520 250 mouseup 1");
    let has_ended = |world: &World| world.strokes.first().is_some_and(|road| road.points.len() == 3);
    let drawn = desktop.save_until("the road", has_ended);
    assert!(drawn.strokes[0].tool == Tool::Road && is_same_view(&drawn.view, &small_world().view));

    // The first Esc cancels a second road, and the next puts the brush away.
    desktop.input("mousemove 400 200 mousedown 1 mousemove 450 200 key Escape mouseup 1 key Escape");
    desktop.input("mousemove 520 250 mousedown 1 mousemove 560 220 mouseup 1");
    let bent = desktop.save_until("the move", |world| {
        world.strokes.len() == 1 && world.strokes[0].points[2] != drawn.strokes[0].points[2]
    });
    assert_eq!(bent.strokes[0].points[..2], drawn.strokes[0].points[..2]);
    desktop.input("key Delete");
    desktop.save_until("the deletion", |world| world.strokes.is_empty());
    for strokes in [bent.strokes, drawn.strokes, Vec::new()] {
        desktop.input("key ctrl+z");
        desktop.save_until("the undo", |world| world.strokes == strokes);
    }
}

#[test]
fn saving_takes_the_value_that_is_being_typed() {
    let mut desktop = open_small_world();
    desktop.input("mousemove 255 149 click 1");
    desktop.input("key ctrl+a 5 0 0 0");
    assert_eq!(desktop.save().noise.scale, 5000.0);
}

#[test]
fn a_click_counts_however_long_it_takes() {
    let mut desktop = open_small_world();
    desktop.input("mousemove 255 149 mousedown 1");
    // Once the save is answered, the press has been seen.
    desktop.save();
    desktop.input("sleep 1 mouseup 1");
    desktop.input("key ctrl+a 5 0 0 0");
    assert_eq!(desktop.save().noise.scale, 5000.0);
}

#[test]
fn rising_land_lifts_the_camera_to_a_useful_height_until_it_sinks_and_walking_is_at_eye_height() {
    let mut desktop = open_small_world();
    let mut raised = small_world();
    (raised.shape.height, raised.shape.exponent) = (12_000.0, 0.5);
    let ground = f64::from(Terrain::new(raised.clone()).unwrap().sample(100.0, -200.0, 1.0).height_m);
    assert!(ground > raised.view.y);
    fs::write(desktop.shell.path("trial.toml"), raised.to_toml()).unwrap();
    desktop.hear("Reloaded");
    desktop.save_until("the lift", |world| (500.0..3000.0).contains(&(world.view.y - ground)));
    desktop.input("key ctrl+z");
    desktop.save_until("the return", |world| is_same_view(&world.view, &small_world().view));
    desktop.input("key ctrl+shift+z g");
    desktop.save_until("eye height", |world| (world.view.y - ground - 1.7).abs() < 0.05);
}

#[test]
fn one_key_flies_to_a_place_and_a_click_on_the_big_map_travels() {
    let mut desktop = open_small_world();
    let terrain = Terrain::new(small_world()).unwrap();
    desktop.input("key n");
    desktop.hear("Peak, ");
    // A search lists only the nearer of two close peaks, and the key may pick either. So search along the line of sight.
    let is_at_a_peak = |view: &View| {
        let (east, north) = view.yaw.to_radians().sin_cos();
        (0..=8).map(|step| f64::from(step) * 500.0).any(|metres| {
            let ahead = [view.x + east * metres, view.z - north * metres];
            let peaks = terrain.find_places(PlaceKind::Peak, ahead, 1, &Cancel::new()).unwrap();
            peaks.iter().any(|peak| is_same_view(&peak.view, view))
        })
    };
    let peak = desktop.save_until("the peak", |world| is_at_a_peak(&world.view)).view;

    desktop.input("key b");
    desktop.let_frames_pass(3);
    desktop.input("mousemove 360 80");
    desktop.let_frames_pass(2);
    desktop.input("click 1");
    desktop.save_until("the north-west", |world| {
        world.view.x < peak.x - 20_000.0 && world.view.z < peak.z - 10_000.0
    });
}

#[test]
fn the_camera_finds_a_cave_rests_inside_one_and_stops_at_its_walls() {
    let mut world = small_world();
    (world.caves.enabled, world.noise.scale, world.shape.height) = (true, 2000.0, 700.0);
    let terrain = Terrain::new(world.clone()).unwrap();
    let nearest =
        |from: &View| terrain.nearest_cave_entrance(from.x, from.z, &Cancel::new()).unwrap().unwrap();
    world.view = nearest(&world.view).inside;
    let mut desktop = Desktop::new();
    fs::write(desktop.shell.path("cave.toml"), world.to_toml()).unwrap();
    desktop.launch("cave.toml");
    // Until the cave has loaded, the camera waits above it.
    desktop.let_frames_pass(20);
    desktop.save_until("the cave", |saved| is_same_view(&saved.view, &world.view));

    desktop.input("key c keydown q");
    desktop.let_frames_pass(10);
    // Pressed down, it slides along the floor and may drop into a chamber, but never enters rock.
    let is_on_the_floor = |saved: &World| {
        let View { x, y, z, .. } = saved.view;
        assert!(!terrain.is_solid(x, y, z), "{:?}", saved.view);
        terrain.is_solid(x, y - 2.0, z)
    };
    desktop.save_until("the floor", is_on_the_floor);
    desktop.input("keyup q");
    // It glides on, and which entrance is nearest depends on where it stops.
    let floor = at_rest(&mut desktop).view;
    assert!(floor.y < world.view.y);

    desktop.input("key f");
    let mouth = nearest(&floor).outside;
    desktop.save_until("the entrance", |saved| (saved.view.x - mouth.x).hypot(saved.view.z - mouth.z) < 2.0);
}

#[test]
fn the_panel_exports_what_the_command_does_and_replaces_nothing() {
    let mut desktop = open_small_world();
    let press_export = "mousemove 150 430 click 1";
    desktop.input("mousemove 262 84 click 1");
    desktop.let_frames_pass(3);
    desktop.input(press_export);
    assert!(desktop.hear("Exported ").ends_with("trial.png"));
    let origin = &desktop.shell.sidecar("trial.png")["origin"];
    desktop.shell.run(&format!("export trial.toml -o same.png --origin {},{}", origin[0], origin[1]));
    assert!(desktop.shell.bytes("same.png") == desktop.shell.bytes("trial.png"));
    desktop.input(press_export);
    desktop.hear("already exists");
}

#[test]
fn unsaved_work_is_offered_after_a_crash() {
    let mut desktop = open_small_world();
    desktop.input(DRAG_THE_SCALE_SLIDER);
    let kept = desktop.wait_for("the automatic save", || {
        let files = fs::read_dir(desktop.shell.path("home/.local/state/farhills/unsaved")).ok()?;
        files
            .flatten()
            // A `.part` file is readable before the save has finished.
            .filter(|file| file.path().extension().is_some_and(|extension| extension == "toml"))
            .filter_map(|file| World::open(file.path()).ok())
            .find(|world| world.name == "Trial" && world.noise.scale < 2000.0)
    });
    desktop.launch("classic");
    desktop.let_frames_pass(3);
    desktop.input("mousemove 350 72 click 1");
    desktop.wait_for_title("*trial.toml");
    assert_eq!(desktop.save().noise, kept.noise);
}

#[test]
fn without_a_display_or_an_adapter_the_explorer_says_what_to_do() {
    let shell = Shell::new();
    shell.fails(1, "classic", "farhills screenshot");
    let nowhere = shell.path("nothing");
    for (variable, advice) in
        [("WAYLAND_DISPLAY", "cannot open a window"), ("VK_ICD_FILENAMES", "mesa-vulkan-drivers")]
    {
        let output = shell
            .command("classic")
            .env("WAYLAND_DISPLAY", &nowhere)
            .env(variable, &nowhere)
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && message.contains(advice) && !message.contains("panicked"),
            "{message}"
        );
    }
}

#[test]
fn a_search_finds_a_slider_whose_clicks_all_count_and_a_held_key_shows_the_land_before() {
    let mut desktop = open_small_world();
    desktop.input("key ctrl+f h a z e Return");
    desktop.let_frames_pass(2);
    // Each click is a step of undo.
    desktop.input("mousemove 72 187 click 1 mousemove 152 187 click 1 mousemove 232 187 click 1");
    desktop.save_until("the last click", |world| world.sky.haze > 0.75);
    desktop.input("keydown v key F12");
    let before = World::open(desktop.hear("Screenshot saved as ")).unwrap();
    desktop.input("keyup v");
    assert_eq!(before.sky.haze, 0.5);
    assert!(desktop.save().sky.haze > 0.75);
    desktop.input("key ctrl+r");
    let varied = desktop.save_until("a variation", |world| world.shape != small_world().shape);
    assert_eq!(varied.seed, small_world().seed);
}

#[test]
fn a_double_click_flies_there_a_captured_mouse_looks_and_a_cruise_flies_on() {
    let (mut desktop, start) = (open_small_world(), small_world().view);
    desktop.input("mousemove 400 250");
    desktop.let_frames_pass(2);
    desktop.input("click --repeat 2 --delay 50 1");
    desktop.save_until("the flight", |world| world.view.x > start.x + 2000.0);
    let near = at_rest(&mut desktop).view;
    assert!(near.y < start.y - 500.0 && (near.z - start.z).abs() < 20.0, "{near:?}");

    desktop.input("key l");
    desktop.let_frames_pass(3);
    // Further than the screen is wide.
    desktop.input("mousemove_relative 450 0 mousemove_relative 450 0");
    desktop.save_until("the turn", |world| world.view.yaw > near.yaw + 80.0);
    desktop.input("key Escape");
    desktop.let_frames_pass(2);
    let turned = desktop.save().view;
    desktop.input("mousemove_relative -- -100 0");
    desktop.let_frames_pass(2);
    assert!(is_same_view(&desktop.save().view, &turned));

    desktop.input("key t");
    desktop.save_until("the cruise", |world| (world.view.x - near.x).hypot(world.view.z - near.z) > 100.0);
    desktop.input("key t");
    at_rest(&mut desktop);
}

#[test]
fn the_photo_mode_frames_rolls_and_pauses_and_leaving_it_levels_the_view() {
    let mut desktop = open_small_world();
    desktop.input("key o");
    // Saves let frames pass here. Hiding the interface would close the list, and a click in the frame that brings
    // the controls back would miss them.
    (0..4).for_each(|_| _ = desktop.save());
    desktop.input("mousemove 170 55 click 1");
    (0..4).for_each(|_| _ = desktop.save());
    desktop.input("mousemove 130 195 click 1");
    (0..3).for_each(|_| _ = desktop.save());
    desktop.input("mousemove 238 107 click 1 mousemove 170 192 click 1");
    desktop.wait_for_title("*trial.toml");
    let [first, second] = [(); 2].map(|()| {
        desktop.input("key F12");
        desktop.hear("Screenshot saved as ")
    });
    let (size, shot) = (desktop.shell.png(&first).0, World::open(&first).unwrap());
    assert!((size.width, size.height) == (500, 500) && shot.view.roll > 5.0, "{size:?} {:?}", shot.view);
    assert_eq!(World::open(&second).unwrap(), shot);
    desktop.input("key ctrl+c");
    desktop.hear("copied to the clipboard");
    desktop.input("key Escape");
    desktop.wait_for_title("trial.toml");
    assert_eq!(desktop.save().view.roll, 0.0);
}

#[test]
fn the_windows_size_the_quality_and_the_tab_are_remembered() {
    let mut desktop = open_small_world();
    desktop.input("mousemove 98 84 click 1 windowsize WINDOW 520 340");
    desktop.let_frames_pass(3);
    desktop.input("mousemove 206 151 click 1");
    let stored = desktop.shell.path("home/.local/state/farhills/preferences.json");
    let holds = |words: &[&str]| {
        fs::read_to_string(&stored).is_ok_and(|text| words.iter().all(|word| text.contains(word)))
    };
    desktop.wait_for("the preferences", || holds(&["medium", "Look", "520"]).then_some(()));
    desktop.launch("trial.toml");
    desktop.let_frames_pass(3);
    desktop.input("key F12");
    let shot = desktop.hear("Screenshot saved as ");
    assert_eq!(desktop.shell.png(&shot).0.width, 520);
    assert!(String::from_utf8_lossy(&desktop.shell.bytes(&shot)).contains("Farhills quality\0medium"));
    // This is a quality only in the Look tab.
    desktop.input("mousemove 150 151 click 1");
    desktop.wait_for("the lower quality", || holds(&["low"]).then_some(()));
}

#[test]
fn a_failed_device_starts_the_explorer_again_with_the_unsaved_work() {
    let mut desktop = open_small_world();
    desktop.input(DRAG_THE_SCALE_SLIDER);
    desktop.wait_for_title("*trial.toml");
    // No texture is this wide.
    desktop.input("windowsize WINDOW 20000 400");
    assert!(desktop.hear("Farhills started again").contains("graphics device"));
    desktop.find_window();
    desktop.wait_for_title("*trial.toml");
    let saved = desktop.save_until("the camera", |world| is_same_view(&world.view, &small_world().view));
    assert!(saved.noise.scale < 2000.0 && saved == World::open(desktop.shell.path("trial.toml")).unwrap());
}

#[test]
fn the_flag_sets_the_quality_of_one_run() {
    let mut desktop = Desktop::new();
    fs::write(desktop.shell.path("trial.toml"), small_world().to_toml()).unwrap();
    for (flag, quality) in [("--quality medium", "medium"), ("", "low")] {
        desktop.launch(&format!("trial.toml {flag}"));
        desktop.let_frames_pass(1);
        desktop.input("key F12");
        let shot = desktop.hear("Screenshot saved as ");
        assert!(
            String::from_utf8_lossy(&desktop.shell.bytes(&shot))
                .contains(&format!("Farhills quality\0{quality}"))
        );
    }
}
