//! The `farhills` command. Results go to standard output; progress and errors to standard error.

mod arguments;
#[cfg(feature = "renderer")]
mod bench;
mod export;
#[cfg(feature = "renderer")]
mod film;
mod import;
mod inspect;
mod outcome;
mod progress;
#[cfg(feature = "renderer")]
mod screenshot;
mod source;
mod values;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::terrain::Terrain;
use crate::world::printable;
use arguments::{Arguments, Command, Source};
use outcome::{Failure, note, print};

/// Runs the command line of this process.
pub fn run() -> ExitCode {
    crate::hints::hush_mesa();
    let (code, message) = match execute(Arguments::parse()) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::BadInput(message)) => (2, message),
        Err(Failure::Other(message)) => (1, message),
    };
    // Nothing more can be done if standard error is closed too.
    _ = writeln!(io::stderr(), "error: {}", printable(&message));
    ExitCode::from(code)
}

fn execute(Arguments { source: outer, quality, command }: Arguments) -> Result<(), Failure> {
    let Some(command) = command else { return explore(&outer, quality.as_deref()) };
    if quality.is_some() {
        return Err(Failure::BadInput(
            "put --quality after the command, as in `farhills bench --quality low`".into(),
        ));
    }
    let terrain_of = |inner: &Source| Ok::<_, Failure>(Terrain::new(outer.followed_by(inner)?.load()?)?);
    if matches!(command, Command::Export(_) | Command::Sample(_) | Command::Find(_)) {
        // The allocator must be set up before any thread starts.
        crate::hints::keep_freed_memory();
    }
    match command {
        #[cfg(feature = "renderer")]
        Command::Screenshot(options) => screenshot::run(&terrain_of(&options.source)?, &options),
        #[cfg(feature = "renderer")]
        Command::Film(options) => film::run(terrain_of(&options.source)?, options),
        #[cfg(feature = "renderer")]
        Command::Bench(options) => bench::run(&terrain_of(&options.source)?, &options),
        #[cfg(not(feature = "renderer"))]
        Command::Screenshot(_) | Command::Film(_) | Command::Bench(_) => Err(needs_feature("engine")),
        Command::Export(options) => export::run(terrain_of(&options.source)?, options),
        Command::Import(options) => import::run(
            &outer.followed_by(&Source { world: None, common: options.common.clone() })?,
            &options,
        ),
        Command::Sample(options) => print(inspect::sample(&terrain_of(&options.source)?, &options)),
        Command::Find(options) => {
            let terrain = terrain_of(&options.source)?;
            if !options.kind.can_be_in(terrain.world()) {
                note(format!(
                    "this world has no {}: that needs {}",
                    options.kind.name(),
                    options.kind.needs()
                ));
            }
            print(inspect::find(&terrain, &options))
        }
        Command::Show(source) => print(terrain_of(&source)?.world().relative_to(".").to_toml()),
        Command::Presets(_) => print(inspect::presets()),
        Command::Completions { shell, .. } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "farhills", &mut script);
            print(script)
        }
    }
}

#[cfg(feature = "explorer")]
fn explore(source: &Source, quality: Option<&str>) -> Result<(), Failure> {
    crate::explorer::run(crate::explorer::Start {
        world: source.load()?,
        named: source.world.clone(),
        quality: quality.map(str::to_owned),
    })
    .map_err(Failure::Other)
}

#[cfg(not(feature = "explorer"))]
fn explore(source: &Source, _quality: Option<&str>) -> Result<(), Failure> {
    source.load()?;
    Err(needs_feature("explorer"))
}

#[cfg(not(feature = "explorer"))]
fn needs_feature(name: &str) -> Failure {
    Failure::Other(format!(
        "this needs a build of Farhills with the `{name}` feature, which is on by default"
    ))
}
