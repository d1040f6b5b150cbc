//! Limits, overwriting and interruption.

use crate::shell::Shell;

#[test]
fn requests_past_the_limits_are_refused_with_the_limit_and_write_nothing() {
    let shell = Shell::new();
    for (options, cause) in [
        ("-o a.r32 --size 40000", "32769"),
        ("-o a.r32 --size 99999999999999999999", "32769"),
        ("-o a.r32 --size 0", "from 1"),
        ("-o a.glb --size 5000", "4097"),
        ("-o a.glb --size 1", "from 2"),
        ("-o a.glb --set caves.enabled=true --set noise.scale=100 --set shape.height=20000", "vertices"),
        ("-o a.r32 --cell 0", "0.01"),
        ("-o a.r32 --origin 1e12,0", "within"),
        ("-o a.r32 --tiles 4000000000x4000000000", "256"),
        ("-o a.r32 --tiles 2x2 --tile 2,0", "0,0 to 1,1"),
        ("-o a.r32 --tile 0,0", "--tiles"),
        ("-o a.jpg", ".png"),
        ("-o a.r32 --layer colour", ".png"),
        ("-o a.png --layer hieght", "height"),
        ("-o a.png --simplify 1", "meshes"),
        ("-o a.png --range 5,5", "low to high"),
        ("-o a --for unreal --size 1025", "1009 or 2017"),
        ("-o a --for unreal --size 1017 --tiles 2x2", "--size 1040 fits"),
        ("-o a --for unreal --size 4000000000 --tiles 4000000000x9", "components"),
        ("-o a --for unreal --size 0 --tiles 0x0", "components"),
        ("-o a --for unreal --tiles 0x4000000000", "256"),
        ("-o a --for godot --texture-size 1", "from 2 to 16384"),
        ("-o a.glb --size 2 --cell 0.01 --texture-size 16384", "millimetre"),
        ("-o a.png --texture-size 512", "bundles"),
        ("-o a.glb --print-size 100", ".stl"),
        ("-o a.stl --print-size 0", "from 1 to 10000 mm"),
        ("-o a.stl --exaggeration -2", "from 0.01 to 100"),
        ("-o a.stl --base-thickness 0", "from 0.1 to 1000 mm"),
        ("-o a.png --layer control", ".exr"),
        ("-o a.geojson --size 1", "from 2"),
        ("-o a --for unity --size 1024", "513 or 1025"),
        ("-o a --for unity --size 513x1025", "square"),
        ("-o a --for godot --size 1025", "1024 or 2048"),
    ] {
        shell.fails(2, &format!("export classic {options}"), cause);
    }
    assert!(shell.list(".").is_empty());
}

#[test]
fn nothing_is_overwritten_without_force() {
    for taken in ["a.r32", "a.r32.json"] {
        let shell = Shell::new();
        std::fs::write(shell.path(taken), "precious").unwrap();
        shell.fails(2, "export classic -o a.r32 --size 8", "--force");
        assert_eq!((shell.list("."), shell.text(taken)), (vec![taken.to_owned()], "precious".to_owned()));
        shell.run("export classic -o a.r32 --size 8 --force");
        assert_eq!(shell.floats("a.r32").len(), 64);
    }
}

#[test]
fn one_read_only_file_stops_a_forced_export_before_it_replaces_any() {
    for guarded in ["a/height.raw.json", "a/splat.png", "a/IMPORT.txt"] {
        let shell = Shell::new();
        let export = "export classic -o a --for unity --size 33 --origin 0,0";
        shell.run(export);
        let heights = shell.bytes("a/height.raw");
        let mut permissions = shell.path(guarded).metadata().unwrap().permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(shell.path(guarded), permissions).unwrap();
        shell.fails(1, &format!("{export} --seed 2 --force"), "read-only");
        assert_eq!(shell.bytes("a/height.raw"), heights);
    }
}

#[test]
fn a_forced_run_can_be_resumed() {
    let shell = Shell::new();
    let export = "export classic -o a.r32 --size 9 --tiles 3x1 --origin 0,0";
    shell.run(export);
    shell.run(&format!("{export} --seed 2 --force --tile 0,0"));
    assert_eq!(shell.run(&format!("{export} --seed 2 --force --resume")), "a_x1_y0.r32\na_x2_y0.r32\n");
}

#[test]
fn forced_runs_for_single_tiles_can_replace_a_bundle_at_once() {
    let shell = Shell::new();
    let export = "export classic --for unity --size 33 --tiles 8x1 --origin 0,0";
    shell.run(&format!("{export} -o a"));
    shell.run(&format!("{export} -o b --cell 16"));
    std::thread::scope(|scope| {
        for column in 0..8 {
            let shell = &shell;
            scope.spawn(move || shell.run(&format!("{export} -o a --cell 16 --force --tile {column},0")));
        }
    });
    assert!(contents(&shell, "a") == contents(&shell, "b"));
    assert_eq!(shell.list("."), ["a", "a.json", "b", "b.json"]);
}

/// The names and bytes in a bundle, and the bytes of its sidecar.
fn contents(shell: &Shell, bundle: &str) -> (Vec<(Vec<u8>, String)>, Vec<u8>) {
    let files = shell.list(bundle).into_iter().map(|name| (shell.bytes(&format!("{bundle}/{name}")), name));
    (files.collect(), shell.bytes(&format!("{bundle}.json")))
}

#[cfg(windows)]
#[test]
fn one_open_file_stops_a_forced_export_before_it_replaces_any_tile() {
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_SHARE_READ: u32 = 1;
    for name in ["height_x0_y0.raw.json", "splat_x1_y0.png", "IMPORT.txt"] {
        let shell = Shell::new();
        let export = "export classic -o a --for unity --size 33 --tiles 2x1 --origin 0,0";
        shell.run(export);
        let (old, forced) = (contents(&shell, "a"), format!("{export} --cell 16 --force"));
        let path = shell.path("a").join(name);
        let held = std::fs::File::options().read(true).share_mode(FILE_SHARE_READ).open(path).unwrap();
        shell.fails(1, &forced, &format!("{name}: another program probably has it open"));
        assert!(contents(&shell, "a") == old, "{name}");
        drop(held);
        shell.run(&forced);
        assert!(contents(&shell, "a") != old, "{name}");
    }
}

#[test]
fn a_result_that_will_disappoint_brings_a_warning() {
    let shell = Shell::new();
    for (arguments, warning) in [
        ("classic -o a --for godot --size 32 --tiles 2x2", "at least 64"),
        ("classic -o b --for godot --size 64 --tiles 32x1 --tile 0,0", "at least 128"),
        ("classic -o c --for godot --size 256 --tiles 256x1 --tile 0,0", "32768"),
        ("terraced-model -o a.glb --size 9 --set caves.enabled=true", "rounded"),
        ("classic -o d --for godot --size 32", "at least 64"),
        ("classic -o e --for godot --size 256 --tiles 66x1 --tile 0,0", "8192"),
        ("classic -o f --for godot --size 4096x64", "no ground"),
        ("classic -o g --for godot --size 64 --cell 0.1 --set caves.enabled=true", "caves are left out"),
        ("classic -o h --for unreal --size 127 --tiles 2x2 --tile 0,0", "254x254 samples"),
        ("classic -o i --for unity --size 33 --cell 4000", "100000 m wide"),
        ("classic -o j --for unity --size 33 --range 0,12000", "10000 m high"),
        ("classic -o k --for unity --size 33 --texture-size 100", "128 pixels"),
        ("default -o l --for unity --size 33 --cell 1000", "plants are left out"),
        ("classic -o b.png --size 9 --cell 8000", "flat"),
        ("default -o c.png --size 9 --cell 500", "rivers"),
        ("classic -o d.png --size 9 --cell 2000 --set erosion.strength=0.5", "rivers"),
        ("default -o e.png --size 9 --layer flow", "flow-mask"),
        ("classic -o a.stl --size 65 --cell 32", "2048 mm"),
    ] {
        let output = shell.command(&format!("export {arguments}")).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && message.contains(warning), "{arguments}: {message}");
    }
}

#[test]
fn an_ordinary_export_brings_no_warning() {
    let shell = Shell::new();
    for arguments in [
        "-o a.png --size 9 --cell 128",
        "-o a --for godot --size 64",
        "-o b --for unity --size 33 --cell 32",
        "-o a.glb --size 9",
    ] {
        assert_eq!(shell.warnings(&format!("export default {arguments}")), "", "{arguments}");
    }
}

#[test]
fn a_path_that_cannot_be_written_exits_with_1() {
    let shell = Shell::new();
    std::fs::write(shell.path("file"), "").unwrap();
    shell.fails(1, "export classic -o file/a.png --size 8", "cannot write");
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_nothing_behind() {
    let shell = Shell::new();
    let mut export = shell.command("export classic -o a.r32 --layer slope --size 20000 --threads 1");
    let mut export = export.stderr(std::process::Stdio::null()).spawn().unwrap();
    while shell.list(".").is_empty() {
        assert!(export.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", export.id())]).status().unwrap();
    assert_eq!(export.wait().unwrap().code(), Some(1));
    assert!(shell.list(".").is_empty());
}

/// A limit on the size of files fails a write just as a full disk does.
#[cfg(unix)]
#[test]
fn running_out_of_room_keeps_the_old_file() {
    let shell = Shell::new();
    for name in ["a.r32", "a.png", "a.obj"] {
        std::fs::write(shell.path(name), "precious").unwrap();
        let script =
            format!("trap '' XFSZ; ulimit -f 20; exec \"$0\" export classic -o {name} --size 200 --force");
        let mut limited = std::process::Command::new("sh");
        let output = limited
            .args(["-c", &script, env!("CARGO_BIN_EXE_farhills")])
            .current_dir(shell.path("."))
            .output();
        assert_eq!(output.unwrap().status.code(), Some(1));
        assert_eq!(shell.text(name), "precious");
    }
    assert_eq!(shell.list(".").len(), 3);
}
