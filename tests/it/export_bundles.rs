//! The folders that `--for` writes, imported the way each engine's instructions say.

use crate::shell::Shell;

const PLACE: &str = "classic --origin -2048,1024 --cell 32";

/// The number after `label` in a bundle's instructions.
fn figure(shell: &Shell, label: &str) -> f64 {
    let text = shell.text("out/IMPORT.txt");
    let word = text.split_once(label).unwrap().1.split_whitespace().next().unwrap();
    word.trim_end_matches('.').parse().unwrap()
}

fn bundle(engine: &str, size: usize) -> (Shell, Vec<f32>) {
    let shell = Shell::new();
    shell.run(&format!("export {PLACE} --size {size} -o out --for {engine} --set name=4033x4033"));
    shell.run(&format!("export {PLACE} --size {size} -o truth.r32"));
    assert_eq!(shell.sidecar("out")["width"], size);
    let truth = shell.floats("truth.r32");
    (shell, truth)
}

#[test]
fn unreal_scales_give_back_the_heights_in_centimetres() {
    let (shell, truth) = bundle("unreal", 127);
    assert_eq!(figure(&shell, "Scale X"), 3200.0);
    let (scale, location) = (figure(&shell, "Scale Z"), figure(&shell, "Location Z"));
    for (code, height) in shell.png("out/Height.png").1.into_iter().zip(truth) {
        let centimetres = (f64::from(code) - 32768.0) / 128.0 * scale + location;
        assert!((centimetres - f64::from(height) * 100.0).abs() < 1.6 * scale / 128.0);
    }
    let weights = ["Grass", "Rock", "Sand", "Snow"].map(|name| shell.png(&format!("out/{name}.png")).1);
    assert!((0..127 * 127).all(|k| weights.iter().map(|map| map[k]).sum::<u16>() == 255));
    assert!(shell.list("out").iter().all(|name| !name.contains("4033")));
}

#[test]
fn unreal_5_tiles_abut_and_unreal_4_tiles_share_an_edge() {
    for (engine, step) in [("unreal", 127.0), ("unreal4", 126.0)] {
        let shell = Shell::new();
        shell.run(&format!("export {PLACE} --size 127 -o out --for {engine} --tiles 2x1 --tile 1,0"));
        assert_eq!(shell.sidecar("out/Height_x1_y0.png")["origin"][0], -2048.0 + step * 32.0);
    }
}

#[test]
fn unity_raw_has_the_south_row_first() {
    let (shell, truth) = bundle("unity", 33);
    assert_eq!(figure(&shell, "Terrain Size X"), 1024.0);
    let (span, base) = (figure(&shell, "Terrain Size Y"), figure(&shell, "Position Y to"));
    for (&code, height) in shell.words("out/height.raw").chunks(33).rev().flatten().zip(truth) {
        assert!((base + f64::from(code) / 65535.0 * span - f64::from(height)).abs() < span / 65535.0);
    }
}

#[test]
fn godot_and_blender_get_real_heights_in_rgb_floats() {
    for engine in ["godot", "blender"] {
        let (shell, truth) = bundle(engine, 64);
        assert_eq!(shell.exr("out/height.exr"), ("BGR".into(), truth));
        assert_eq!(shell.path("out/terrain.glb").exists(), engine == "blender");
    }
}
