//! The folders that `--for` writes, imported the way each engine's instructions say.

use crate::shell::Shell;

const PLACE: &str = "classic --origin -2048,1024 --cell 32";

/// The number after `label` in a bundle's instructions.
fn figure(shell: &Shell, label: &str) -> f64 {
    let text = shell.text("out/IMPORT.txt");
    let word = text.split_once(label).unwrap().1.split_whitespace().next().unwrap();
    word.trim_end_matches(['.', ',']).parse().unwrap()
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
        assert!(shell.path("out/terrain.glb").exists());
    }
}

#[test]
fn unreal_takes_any_size_of_whole_components_and_is_told_which() {
    for (options, section, across) in [
        ("--size 1017x128", 127.0, 8.0),
        ("--size 2041x511", 255.0, 4.0),
        ("--size 64", 63.0, 1.0),
        ("--size 95 --tiles 2x2", 63.0, 3.0),
        ("--tiles 2x2 --tile 0,0", 63.0, 33.0),
    ] {
        let shell = Shell::new();
        assert_eq!(shell.warnings(&format!("export {PLACE} --for unreal -o out {options}")), "");
        let [quads, sections, count] = ["Section Size", "Sections Per Component", "Number of Components"]
            .map(|label| figure(&shell, label));
        assert_eq!((quads, count), (section, across), "{options}");
        assert_eq!(shell.sidecar("out")["width"], quads * sections * count + 1.0);
    }
}

#[test]
fn unitys_splat_map_is_a_power_of_two_whose_corners_lie_on_those_of_the_terrain() {
    let (shell, _) = bundle("unity", 65);
    shell.run(&format!("export {PLACE} --size 65 --layer splat -o samples.png"));
    let ((info, splat), samples) = (shell.png("out/splat.png"), shell.png("samples.png").1);
    assert_eq!((info.width, info.height), (64, 64));
    assert!((shell.sidecar("out/splat.png")["cell_m"].as_f64().unwrap() * 63.0 - 2048.0).abs() < 1e-9);
    assert!((0..4).all(|k| splat[k].abs_diff(samples[k]) < 8
        && splat[splat.len() - 4 + k].abs_diff(samples[samples.len() - 4 + k]) < 8));
    assert!(shell.text("out/IMPORT.txt").contains("Terrain Toolbox"));
}

#[test]
fn a_texture_size_changes_the_pictures_that_need_not_match_the_heights() {
    for (engine, size, own, matching) in [
        ("unreal", 127, "Colour", "Rock"),
        ("unity", 33, "splat", "holes"),
        ("godot", 64, "texture", "colour"),
        ("blender", 20, "colour", ""),
    ] {
        let shell = Shell::new();
        shell.run(&format!(
            "export {PLACE} --set caves.enabled=true --for {engine} --size {size} --texture-size 256 -o out"
        ));
        let side = |name: &str| shell.png(&format!("out/{name}.png")).0.height;
        assert_eq!((side(own), side("water_flow")), (256, 256));
        assert!(matching.is_empty() || side(matching) == size);
    }
}

#[test]
fn terrain3d_gets_neutral_roughness_and_a_control_map_of_textures_and_holes() {
    let (shell, region) = (Shell::new(), "caverns --origin 2740,-1340 --cell 2 --size 128");
    for target in ["out --for godot", "splat.png --layer splat", "colour.png --layer colour"] {
        shell.run(&format!("export {region} -o {target}"));
    }
    let colours = shell.png("colour.png").1;
    assert!(
        shell
            .png("out/colour.png")
            .1
            .chunks(4)
            .eq(colours.chunks(3).map(|rgb| [rgb[0], rgb[1], rgb[2], 128]))
    );
    let (control, holes, splat) =
        (shell.exr("out/control.exr").1, shell.png("out/holes.png").1, shell.png("splat.png").1);
    assert!(holes.contains(&255) && control.len() == holes.len());
    let mut blends = 0;
    for ((bits, hole), weights) in control.into_iter().map(f32::to_bits).zip(holes).zip(splat.chunks(4)) {
        let [base, overlay] = [27, 22].map(|shift| weights[(bits >> shift & 31) as usize]);
        let mut sorted = weights.to_vec();
        sorted.sort_unstable();
        assert_eq!([overlay, base], sorted[2..]);
        assert!(
            ((bits >> 14 & 255) as f32 - 255.0 * f32::from(overlay) / f32::from(base + overlay)).abs()
                <= 0.501
        );
        assert_eq!(bits & 0x3fff, if hole == 255 { 4 } else { 0 });
        blends += usize::from(overlay > 0);
    }
    assert!(blends > 100);
}

#[test]
fn terrain3d_is_given_only_numbers_that_it_does_not_clamp() {
    for (cell, columns, start, spacing, scale) in
        [(8.0, 33, 0.0, 8.0, 1.0), (200.0, 40, -1792.0, 100.0, 0.5), (0.125, 65, -8192.0, 0.25, 2.0)]
    {
        let shell = Shell::new();
        let warnings = shell.warnings(&format!(
            "export classic -o out --for godot --size 256 --cell {cell} --tiles {columns}x1 --tile 0,0"
        ));
        assert_eq!(warnings.contains("vertex spacing is from 0.25 to 100"), scale != 1.0, "{warnings}");
        let [position, region] = ["Import Position", "Region Size"].map(|label| figure(&shell, label));
        assert_eq!(
            [position, figure(&shell, "Vertex Spacing to"), figure(&shell, "Import Scale")],
            [start, spacing, scale]
        );
        assert!(position + 256.0 * f64::from(columns - 1) <= 8192.0);
        assert!(position + 256.0 * f64::from(columns) <= 16.0 * region && -position <= 16.0 * region);
    }
}

#[test]
fn the_scenes_for_godot_and_blender_name_only_files_that_are_there() {
    for (engine, scene, least) in [("godot", "terrain.tscn", 7), ("blender", "scene.json", 6)] {
        let shell = Shell::new();
        shell.run(&format!(
            "export {PLACE} --set plants.density=0.1 --size 32 --tiles 2x1 --for {engine} -o out"
        ));
        let (files, text) = (shell.list("out"), shell.text(&format!("out/{scene}")));
        let named: Vec<_> = text
            .split('"')
            .skip(1)
            .step_by(2)
            .filter(|quoted| quoted.len() > 1 && quoted.contains('.'))
            .collect();
        assert!(
            named.len() >= least && named.iter().all(|name| files.iter().any(|file| file == name)),
            "{named:?}"
        );
        for name in files.iter().filter(|name| name.ends_with(".csv") || name.ends_with(".glb")) {
            assert_eq!(files.contains(&format!("{name}.import")), engine == "godot");
        }
    }
}
