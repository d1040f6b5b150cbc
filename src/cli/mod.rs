//! The `farhills` command. Results go to standard output; progress and errors to standard error.

mod arguments;
mod export;
mod inspect;
mod progress;
#[cfg(feature = "renderer")]
mod screenshot;
mod values;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::export::ExportError;
use crate::terrain::Terrain;
use crate::world::{Value, World, WorldError, printable};
use arguments::{Arguments, Command, Source};

/// Runs the command line of this process.
pub fn run() -> ExitCode {
    let (code, message) = match execute(Arguments::parse()) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::BadInput(message)) => (2, message),
        Err(Failure::Other(message)) => (1, message),
    };
    // Nothing more can be done if standard error is closed too.
    _ = writeln!(io::stderr(), "error: {}", printable(&message));
    ExitCode::from(code)
}

enum Failure {
    BadInput(String),
    Other(String),
}

impl From<WorldError> for Failure {
    fn from(error: WorldError) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Self {
        match error {
            ExportError::BadRequest(message) => Self::BadInput(message),
            ExportError::Exists(_) => Self::BadInput(format!("{error}; add --force to replace it")),
            ExportError::Write { .. } | ExportError::Cancelled => Self::Other(error.to_string()),
        }
    }
}

fn execute(Arguments { source: outer, command }: Arguments) -> Result<(), Failure> {
    let Some(command) = command else { return explore(&outer) };
    let terrain_of = |inner: &Source| Ok::<_, Failure>(Terrain::new(outer.followed_by(inner)?.load()?)?);
    match command {
        #[cfg(feature = "renderer")]
        Command::Screenshot(options) => screenshot::run(&terrain_of(&options.source)?, &options),
        #[cfg(not(feature = "renderer"))]
        Command::Screenshot(_) => Err(needs_feature("engine")),
        Command::Export(options) => {
            // Before any thread starts.
            crate::hints::keep_freed_memory();
            export::run(terrain_of(&options.source)?, options)
        }
        Command::Sample(options) => print(inspect::sample(&terrain_of(&options.source)?, &options)),
        Command::Show(source) => print(terrain_of(&source)?.world().to_toml()),
        Command::Presets(_) => print(inspect::presets()),
        Command::Completions { shell, .. } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "farhills", &mut script);
            print(script)
        }
    }
}

#[cfg(feature = "explorer")]
fn explore(source: &Source) -> Result<(), Failure> {
    crate::explorer::run(crate::explorer::Start { world: source.load()?, named: source.world.clone() })
        .map_err(Failure::Other)
}

#[cfg(not(feature = "explorer"))]
fn explore(source: &Source) -> Result<(), Failure> {
    source.load()?;
    Err(needs_feature("explorer"))
}

#[cfg(not(feature = "explorer"))]
fn needs_feature(name: &str) -> Failure {
    Failure::Other(format!(
        "this needs a build of Farhills with the `{name}` feature, which is on by default"
    ))
}

impl Source {
    /// Options may stand before the command's name as well as after it.
    fn followed_by(&self, inner: &Self) -> Result<Self, Failure> {
        if let Some(world) = &self.world {
            return Err(Failure::BadInput(format!(
                "put the world after the command, as in `farhills show {}`",
                world.display()
            )));
        }
        let mut merged = inner.clone();
        let (outer, common) = (&self.common, &mut merged.common);
        common.seed = common.seed.take().or_else(|| outer.seed.clone());
        common.threads = common.threads.or(outer.threads);
        common.set.splice(..0, outer.set.iter().cloned());
        Ok(merged)
    }

    /// Also sizes the thread pool, which every command that loads a world may use.
    fn load(&self) -> Result<World, Failure> {
        let mut world = self.world.as_ref().map_or_else(|| Ok(World::default_preset()), World::open)?;
        if let Some(seed) = &self.common.seed {
            // Quoted, so that quotes and backslashes in it stay as typed.
            world.set("seed", &Value::Text(seed.clone()).to_string())?;
        }
        for (key, text) in &self.common.set {
            world.set(key, text)?;
        }
        if let Some(threads) = self.common.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global()
                .map_err(|error| Failure::Other(format!("cannot start {threads} threads: {error}")))?;
        }
        Ok(world)
    }
}

/// A reader that has left, as `head` does, is not an error.
fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}
