//! Exports and checked grids, as a program uses them.

use farhills::{
    Grid, GridError,
    export::{Engine, Export, ExportError, Layer, Progress},
};

use crate::{land::terrain, shell::Shell};

#[test]
fn the_library_writes_the_files_that_the_command_writes() {
    let (shell, terrain) = (Shell::new(), terrain("classic", ""));
    let cases = [
        ("a.png", "--layer slope --cell 40 --size 9x7 --range 0,50", Export::file as fn(_) -> _),
        ("a.r32", "--origin 100,-200 --size 5 --tiles 2x2 --tile 1,0", Export::file),
        ("a.glb", "--size 17 --simplify 2", Export::file),
        ("unity", "--for unity --size 33 --texture-size 64", |path| Export::bundle(path, Engine::Unity)),
        ("a.stl", "--size 9 --print-size 80 --exaggeration 2 --base-thickness 4", Export::file),
    ];
    let options: [fn(Export) -> Export; 5] = [
        |export| export.layer(Layer::Slope).cell(40.0).size([9, 7]).range([0.0, 50.0]),
        |export| export.origin([100.0, -200.0]).size([5; 2]).tiles([2; 2]).tile([1, 0]),
        |export| export.size([17; 2]).simplify(2.0),
        |export| export.size([33; 2]).texture_size(64),
        |export| export.size([9; 2]).print_size(80.0).exaggeration(2.0).base_thickness(4.0),
    ];
    for ((name, flags, begin), options) in cases.into_iter().zip(options) {
        let by_command = shell.run(&format!("export classic -o command/{name} {flags}"));
        let progress = Progress::default();
        let written =
            options(begin(shell.path("library").join(name))).plan(&terrain).unwrap().run(&progress).unwrap();
        assert_eq!((written.len(), progress.share()), (by_command.lines().count(), 1.0));
        for (ours, theirs) in written.iter().zip(by_command.lines()) {
            assert_eq!(std::fs::read(ours).unwrap(), shell.bytes(theirs), "{theirs}");
        }
    }
}

#[test]
fn a_bad_taken_or_cancelled_export_is_an_error_that_changes_no_file() {
    let (shell, terrain) = (Shell::new(), terrain("classic", ""));
    let export = Export::file(shell.path("a.png")).origin([0.0; 2]).size([9; 2]);
    for bad in [
        export.clone().size([u32::MAX; 2]),
        export.clone().cell(f64::NAN),
        export.clone().origin([f64::NAN; 2]),
    ] {
        assert!(matches!(bad.plan(&terrain), Err(ExportError::BadRequest(_))));
    }
    let run = |export: Export, progress: &Progress| export.plan(&terrain).unwrap().run(progress);
    run(export.clone(), &Progress::default()).unwrap();
    let (first, cancelled) = (shell.bytes("a.png"), Progress::default());
    cancelled.cancel();
    assert!(matches!(run(export.clone().cell(99.0), &Progress::default()), Err(ExportError::Exists(_))));
    assert!(matches!(run(export.cell(99.0).force(true), &cancelled), Err(ExportError::Cancelled)));
    assert_eq!((shell.bytes("a.png"), shell.list(".").len()), (first, 2));
}

#[test]
fn a_checked_grid_refuses_what_cannot_be_sampled_and_says_why() {
    assert_eq!(Grid::try_new([1.0, 2.0], 3.0, 8193, 8193), Ok(Grid::new([1.0, 2.0], 3.0, 8193, 8193)));
    for (width, height) in [(8194, 8193), (usize::MAX, usize::MAX), (1 << 32, 1 << 32), (usize::MAX, 0)] {
        assert_eq!(Grid::try_new([0.0; 2], 1.0, width, height), Err(GridError::TooLarge { width, height }));
    }
    for cell in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(
            Grid::try_new([0.0; 2], cell, 2, 2).unwrap_err().to_string().contains("cell must be from 0.001")
        );
    }
    for (origin, width) in [([f64::NAN, 0.0], 1), ([0.0, -1e12], 1), ([0.0; 2], 1_000_000)] {
        assert!(matches!(Grid::try_new(origin, 1e7, width, 1), Err(GridError::Position(_))));
    }
}
