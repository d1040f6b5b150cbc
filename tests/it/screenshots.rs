//! The `screenshot` and `bench` commands.

use farhills::World;

use crate::shell::Shell;

#[test]
fn a_screenshot_carries_all_that_is_needed_to_take_it_again() {
    let shell = Shell::new();
    shell.run("screenshot classic -o a.png --size 160x90 --quality low --seed fjord --camera -1000000000,2500,-7.5,450,-15");
    let world = World::open(shell.path("a.png")).unwrap();
    assert_eq!((world.seed.as_str(), world.view.x, world.view.yaw), ("fjord", -1.0e9, 90.0));
    shell.run("screenshot a.png -o b.png --threads 1");
    assert!(shell.bytes("a.png") == shell.bytes("b.png"));
    shell.fails(2, "screenshot classic -o a.png", "--force");
}

#[test]
fn a_bad_screenshot_request_is_refused_before_any_rendering() {
    let shell = Shell::new();
    for (options, cause) in [
        ("-o a.png --size 8000x100", "7680x4320"),
        ("-o a.png --size 0", "1x1"),
        ("-o a.png --camera 0,0,0", "5 numbers"),
        ("-o a.png --camera 0,0,0,0,-100", "pitch"),
        ("-o a.png --quality ultra", "high"),
        ("-o a.jpg", ".png"),
    ] {
        shell.fails(2, &format!("screenshot classic {options}"), cause);
    }
    assert!(shell.list(".").is_empty());
}

#[test]
fn a_panorama_is_marked_as_one_and_is_taken_again_as_one() {
    let shell = Shell::new();
    shell.fails(2, "screenshot classic -o a.png --panorama --size 160x90", "twice as wide");
    shell.run("screenshot classic -o a.png --panorama --size 128x64 --quality low --set view.moment=600");
    assert!(
        String::from_utf8_lossy(&shell.bytes("a.png")).contains(r#"GPano:ProjectionType="equirectangular""#)
    );
    assert_eq!(World::open(shell.path("a.png")).unwrap().view.moment, 600.0);
    shell.run("screenshot a.png -o b.png");
    assert!(shell.bytes("a.png") == shell.bytes("b.png"));
}

#[test]
fn a_run_without_a_desktop_prints_no_error() {
    let shell = Shell::new();
    let output = shell
        .command("screenshot classic -o a.png --size 32x18 --quality low")
        .env_remove("XDG_RUNTIME_DIR")
        .output()
        .unwrap();
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(0), ""));
}

#[test]
fn bench_reports_the_adapter_the_percentiles_and_each_pass() {
    let shell = Shell::new();
    shell.fails(2, "bench classic --frames 0", "frames");
    shell.fails(2, "bench classic --size 0x9", "1x1");
    shell.fails(2, "--quality low bench", "after the command");
    let report = shell.run("bench classic --size 96x54 --frames 5 --quality low");
    let milliseconds = |name: &str| {
        let line = report
            .lines()
            .find_map(|line| line.trim().strip_prefix(name))
            .unwrap_or_else(|| panic!("{name}: {report}"));
        line.trim_end_matches("ms").trim().parse::<f64>().unwrap()
    };
    assert!(report.contains("Adapter: ") && report.contains("96 x 54, low, 5 frames"), "{report}");
    assert!(["median", "90%", "99%", "slowest"].map(milliseconds).is_sorted(), "{report}");
    let passes = ["land, water, plants and sky", "anti-aliasing", "tone mapping"].map(milliseconds);
    assert!(passes[0] > 0.0 && passes.iter().sum::<f64>() < milliseconds("all") + 0.02, "{report}");
}
