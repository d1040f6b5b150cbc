//! The `import` command, as a user runs it. The formats themselves are tested in `src/import/`.

use std::fs;

use farhills::World;
use serde_json::{Value, json};

use crate::shell::Shell;

const GRID: &str =
    "ncols 3\nnrows 2\nxllcorner 500\nyllcorner 700\ncellsize 20\nnodata_value -1\n10 -5 30\n40 -1 60\n";

fn shell_with_grid() -> Shell {
    let shell = Shell::new();
    fs::write(shell.path("hill.asc"), GRID).unwrap();
    shell
}

#[test]
fn import_prints_the_place_of_the_raster_and_counts_its_voids() {
    let shell = shell_with_grid();
    let output = shell.command("--seed 7 import hill.asc -o new/a.toml --set view.y=5000").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).starts_with("warning: hill.asc: 1 void"));
    assert_eq!(
        serde_json::from_slice::<Value>(&output.stdout).unwrap(),
        json!({
            "origin": [-20.0, -10.0], "cell_m": [20.0, 20.0], "width": 3, "height": 2,
            "first_row": "north", "first_column": "west", "min_m": -5.0, "max_m": 60.0, "voids": 1,
        })
    );
    let world = World::open(shell.path("new/a.toml")).unwrap();
    assert_eq!((world.name.as_str(), world.seed.as_str(), world.view.y), ("hill", "7", 5000.0));
    assert_eq!(fs::read_to_string(world.source.file).unwrap(), GRID);
}

#[test]
fn import_replaces_nothing_unasked_and_never_its_raster() {
    let shell = shell_with_grid();
    fs::write(shell.path("a.toml"), "old").unwrap();
    shell.fails(2, "import hill.asc -o a.toml", "--force");
    shell.fails(2, "import hill.asc -o ./hill.asc --force", "the raster itself");
    assert_eq!([shell.text("a.toml"), shell.text("hill.asc")], ["old", GRID]);
    shell.run("import hill.asc -o a.toml --force");
    assert!(shell.text("a.toml").contains("file = \"hill.asc\""));
}

#[test]
fn import_names_the_flag_that_is_missing_or_wrong() {
    let shell = shell_with_grid();
    fs::write(shell.path("a.r16"), [0; 24]).unwrap();
    shell.run("export classic -o colour.png --layer colour --size 9");
    for (arguments, cause) in [
        ("a.r16", "add --size"),
        ("a.r16 --size 4x3 --range 0,9", "add --cell"),
        ("a.r16 --size 4x3 --cell 2", "add --range"),
        ("a.r16 --size 5x3", "do not fit"),
        ("hill.asc --range 5,5", "first height is below"),
        ("hill.asc --encoding mapbox", "has no colours"),
        ("colour.png", "not of heights"),
        ("colour.png.json", "is not a GeoTIFF"),
        ("absent.tif", "cannot be read"),
    ] {
        shell.fails(2, &format!("import {arguments} -o a.toml"), cause);
    }
    assert!(!shell.path("a.toml").exists());
}

#[test]
fn each_copy_of_a_world_names_the_raster_from_its_own_folder() {
    let shell = shell_with_grid();
    shell.run("import hill.asc -o worlds/a.toml --set erosion.model=carved");
    assert!(shell.text("worlds/a.toml").contains("file = \"../hill.asc\""));
    assert!(shell.run("show worlds/a.toml").contains("file = \"hill.asc\""));
    shell.run("export worlds/a.toml -o out/unity --for unity --size 33");
    assert_eq!(shell.sidecar("out/unity")["world"]["source"]["file"], "../hill.asc");
    assert_eq!(shell.sidecar("out/unity/height.raw")["world"]["source"]["file"], "../../hill.asc");
}

/// The height above the sea at `place`, with no detail added.
fn surveyed_m(shell: &Shell, world: &str, place: &str) -> f64 {
    let answer = shell.run(&format!("sample {world} --set source.detail=0 --at {place}"));
    let answer: Value = serde_json::from_str(&answer).unwrap();
    answer["height_m"].as_f64().unwrap() - answer["sea_level_m"].as_f64().unwrap()
}

#[test]
fn a_sample_with_no_detail_is_the_files_value_also_below_the_sea() {
    let shell = shell_with_grid();
    shell.run("import hill.asc -o a.toml");
    assert_eq!(["0,-10", "20,10"].map(|place| surveyed_m(&shell, "a.toml", place)), [-5.0, 60.0]);
}

#[test]
fn a_world_travels_with_its_raster_and_never_opens_on_another() {
    let shell = shell_with_grid();
    fs::create_dir(shell.path("old")).unwrap();
    fs::copy(shell.path("hill.asc"), shell.path("old/hill.asc")).unwrap();
    shell.run("import old/hill.asc -o old/worlds/a.toml --set erosion.model=carved");
    fs::rename(shell.path("old"), shell.path("new")).unwrap();
    assert_eq!(surveyed_m(&shell, "new/worlds/a.toml", "20,10"), 60.0);

    let commands =
        ["show new/worlds/a.toml", "sample new/worlds/a.toml --at 0,0", "export new/worlds/a.toml -o a.png"];
    fs::write(shell.path("new/hill.asc"), GRID.replace("60", "61")).unwrap();
    commands.iter().for_each(|command| shell.fails(2, command, "has changed since it was imported"));
    fs::remove_file(shell.path("new/hill.asc")).unwrap();
    commands.iter().for_each(|command| shell.fails(2, command, "--set source.file=PATH"));
    fs::write(shell.path("new/worlds/hill.asc"), GRID.replace("60", "61")).unwrap();
    commands.iter().for_each(|command| shell.fails(2, command, "has changed since it was imported"));

    fs::write(shell.path("found.toml"), shell.run("show new/worlds/a.toml --set source.file=hill.asc"))
        .unwrap();
    assert_eq!(surveyed_m(&shell, "found.toml", "20,10"), 60.0);
}

#[test]
fn a_world_in_a_picture_finds_its_raster_from_the_pictures_folder() {
    let shell = shell_with_grid();
    shell.run("import hill.asc -o a.toml --set erosion.model=carved");
    shell.run("export a.toml -o shots/plain.png --layer colour --size 9");
    let world = World::open(shell.path("a.toml")).unwrap().relative_to(shell.path("shots"));
    assert_eq!(world.source.file, "../hill.asc");
    let picture = farhills::world::embed_in_png(&shell.bytes("shots/plain.png"), &world).unwrap();
    fs::write(shell.path("shots/a.png"), picture).unwrap();
    assert_eq!(shell.run("show shots/a.png"), shell.run("show a.toml"));
}

#[cfg(feature = "renderer")]
#[test]
fn screenshots_and_frames_name_the_raster_from_their_own_folders() {
    let shell = Shell::new();
    shell.run("export classic -o hill.png --size 9");
    shell.run("import hill.png -o a.toml --set erosion.model=carved --set erosion.strength=0");
    shell.run("screenshot a.toml -o shots/a.png --size 32x18 --quality low");
    shell.run("film a.toml -o films/a --seconds 1 --fps 2 --size 32x18 --quality low");
    let digest = World::open(shell.path("a.toml")).unwrap().source.digest;
    for (picture, file) in [("shots/a.png", "../hill.png"), ("films/a/frame-000001.png", "../../hill.png")] {
        let source = World::from_bytes(&shell.bytes(picture)).unwrap().source;
        assert_eq!((source.file.as_str(), &source.digest), (file, &digest));
    }
    shell.fails(2, "screenshot a.toml -o hill.png --force", "this world's raster");
}

#[test]
fn an_export_never_replaces_the_raster_of_its_world() {
    let shell = Shell::new();
    shell.run("export classic -o a.r32 --size 9 --tiles 2x1");
    shell.run("import a_x1_y0.r32 -o a.toml --set erosion.model=carved");
    let raster = shell.bytes("a_x1_y0.r32");
    for output in ["./a_x1_y0.r32", "a.r32 --tiles 2x1"] {
        shell.fails(2, &format!("export a.toml --size 9 --force -o {output}"), "this world's raster");
    }
    assert_eq!(shell.bytes("a_x1_y0.r32"), raster);
}

#[test]
fn a_raster_given_as_a_world_points_to_the_import_command() {
    shell_with_grid().fails(2, "sample hill.asc --at 0,0", "`farhills import hill.asc -o WORLD.toml`");
}
