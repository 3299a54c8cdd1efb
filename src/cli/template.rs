//! `weldpath template`.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde_json::json;
use weldpath::Post;

use super::console::{Console, Exit};
use crate::batch::disk;

const EXAMPLE: &str = "\
Example:
  weldpath template kuka our-kuka
  weldpath plan plate.dxf --robot kuka-kr5-arc --post our-kuka";

/// Write a built-in post's templates out, to adapt
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct TemplateArgs {
    /// A built-in post (see `weldpath list posts`)
    post: String,
    /// The folder to write them in
    dir: PathBuf,
}

pub fn run(args: &TemplateArgs, console: &Console) -> anyhow::Result<Exit> {
    let templates = Post::templates(&args.post)?;
    for template in &templates {
        let path = args.dir.join(&template.name);
        ensure!(
            !disk::is_taken(&path),
            "{} is there already, and was left alone; name another folder",
            path.display()
        );
    }

    let folder = args.dir.display();
    fs::create_dir_all(&args.dir).with_context(|| format!("cannot make {folder}"))?;
    for template in &templates {
        let path = args.dir.join(&template.name);
        fs::write(&path, &template.text).with_context(|| disk::cannot_write(&path))?;
    }

    let names: Vec<_> = templates.iter().map(|template| template.name.as_str()).collect();
    if console.json {
        console.print(json!({ "version": 1, "folder": folder.to_string(), "files": names }))?;
    } else {
        console.print(format_args!("Wrote {} in {folder}.", names.join(", ")))?;
        console.print("Edit them, then name the folder with --post, or as the cell's `post`.")?;
    }
    Ok(Exit::Done)
}
