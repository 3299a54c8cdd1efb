//! The `weldpath` command.

mod batch;
mod cli;

fn main() -> std::process::ExitCode {
    cli::run()
}
