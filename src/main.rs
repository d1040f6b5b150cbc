//! The `farhills` command.

fn main() -> std::process::ExitCode {
    farhills::cli::run()
}
