//! `weldpath init`.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use anyhow::{Context, bail};
use weldpath::Cell;

use super::console::{Console, Exit};

/// Write a cell file that shows every key, with comments
#[derive(clap::Args)]
pub struct InitArgs {
    /// Where to write it; - for standard output
    #[arg(default_value = "cell.toml")]
    file: PathBuf,
}

pub fn run(args: &InitArgs, console: &Console) -> anyhow::Result<Exit> {
    if args.file.as_os_str() == "-" {
        console.print(Cell::EXAMPLE)?;
        return Ok(Exit::Done);
    }

    let name = args.file.display();
    let mut file = match File::create_new(&args.file) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            bail!("{name} is there already, and was left alone; name another file")
        }
        created => created.with_context(|| format!("cannot write {name}"))?,
    };

    // An empty or a short file would pass for a cell, with every default.
    if let Err(error) = file.write_all(Cell::EXAMPLE.as_bytes()).and_then(|()| file.sync_all()) {
        drop(file);
        fs::remove_file(&args.file).with_context(|| format!("cannot write or delete {name}"))?;
        return Err(error).context(format!("cannot write {name}"));
    }

    if console.json {
        console.print(serde_json::json!({ "version": 1, "file": name.to_string() }))?;
    } else {
        console.print(format_args!(
            "Wrote {name}. Edit it, then: weldpath plan DRAWING --cell {name}"
        ))?;
    }
    Ok(Exit::Done)
}
