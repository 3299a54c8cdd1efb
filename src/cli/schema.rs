//! `weldpath schema`.

use weldpath::{Cell, Plan, Robot};

use super::console::{Console, Exit};

/// Print the JSON Schema of a file format, for editors and validators
#[derive(clap::Args)]
pub struct SchemaArgs {
    format: SchemaKind,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SchemaKind {
    Cell,
    Robot,
    Plan,
}

pub fn run(args: &SchemaArgs, console: &Console) -> anyhow::Result<Exit> {
    console.print(match args.format {
        SchemaKind::Cell => Cell::schema(),
        SchemaKind::Robot => Robot::schema(),
        SchemaKind::Plan => Plan::schema(),
    })?;
    Ok(Exit::Done)
}
