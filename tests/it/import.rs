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
