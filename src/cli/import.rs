//! `weldpath import`.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use weldpath::{Import, Imported, Post};

use super::console::{Console, Exit, printable};
use super::packages::PackageSearch;
use super::tracked_folder::TrackedFolder;
use crate::batch::disk;

const EXAMPLES: &str = "\
Examples:
  weldpath import kr16.urdf -o robot.toml --post kuka
  weldpath import arm.urdf -o robot.toml --tip flange --package arm_support=../arm";

/// The first line of a file, which ends in a checksum of the rest.
const HEADING: &str = "# A robot file from `weldpath import`. Checksum as written: ";

/// Make a robot file, shapes included, from a maker's URDF
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ImportArgs {
    /// The URDF, with any xacro expanded
    urdf: PathBuf,
    /// The robot file to write; - for standard output
    #[arg(long, short, value_name = "FILE", default_value = "robot.toml")]
    output: PathBuf,
    /// The built-in post for its controller [default: none, and the joints are the URDF's own]
    #[arg(long, value_name = "ID")]
    post: Option<String>,
    /// The link that is the flange [default: tool0]
    #[arg(long, value_name = "LINK")]
    tip: Option<String>,
    /// Where a ROS package is, if it is not near the URDF; may be repeated
    #[arg(long, value_name = "NAME=FOLDER", value_parser = named_folder)]
    package: Vec<(String, PathBuf)>,
}

fn named_folder(text: &str) -> Result<(String, PathBuf), &'static str> {
    let (name, folder) = text.split_once('=').ok_or("write it as NAME=FOLDER")?;
    Ok((name.to_owned(), folder.into()))
}

pub fn run(args: &ImportArgs, console: &Console) -> anyhow::Result<Exit> {
    let post = args.post.as_deref().map(str::to_lowercase);
    if let Some(post) = post.as_deref().filter(|post| Post::built_in().all(|(id, _)| id != *post)) {
        bail!("`{post}` is not a built-in post; `weldpath list posts` shows them");
    }

    let folder = args.urdf.parent().unwrap_or(Path::new(""));
    let packages = PackageSearch::new(&args.urdf, &args.package);
    let import = Import {
        name: &args.urdf.display().to_string(),
        bytes: &disk::read_input(&args.urdf)?,
        post: post.as_deref(),
        tip: args.tip.as_deref(),
        files: &TrackedFolder::new(folder),
        find_package: &|name| Some(packages.find(name)?.display().to_string()),
    };
    let imported = import.run()?;

    let text = with_heading(&imported.text);
    if args.output.as_os_str() == "-" {
        console.warn(&imported.warnings);
        console.print(text)?;
    } else {
        write(&args.output, &text)?;
        console.warn(&imported.warnings);
        print_summary(&imported, &args.output.display().to_string(), console)?;
    }
    Ok(Exit::Done)
}

fn with_heading(body: &str) -> String {
    let checksum = &disk::digest(body.as_bytes())[..8];
    format!("{HEADING}{checksum}\n{body}")
}

/// Replaces only an earlier import that nobody has edited: constants read off a pendant are dear.
fn write(path: &Path, text: &str) -> anyhow::Result<()> {
    let name = path.display();
    let is_unedited = |old: &str| old.split_once('\n').is_some_and(|(_, b)| with_heading(b) == old);
    let is_free = match fs::metadata(path) {
        Ok(there) if there.is_file() && there.len() > 0 => {
            is_unedited(&String::from_utf8_lossy(&disk::read_input(path)?))
        }
        _ => true,
    };
    if !is_free {
        bail!("{name} is there already, and was left alone; remove it, or name another with -o");
    }

    // A file that was cut short would lack some of its shapes.
    fs::write(path, text)
        .inspect_err(|error| {
            if error.kind() == ErrorKind::StorageFull && path.is_file() {
                let _ = fs::remove_file(path);
            }
        })
        .with_context(|| disk::cannot_write(path))
}

fn print_summary(imported: &Imported, file: &str, console: &Console) -> anyhow::Result<()> {
    let Imported { robot, base_link, tip_link, joint_names, hull_count, warnings, .. } = imported;
    if console.json {
        return console.print(serde_json::json!({
            "version": 1,
            "file": file,
            "name": robot.name(),
            "post": robot.post(),
            "base_link": base_link,
            "tip_link": tip_link,
            "joints": joint_names,
            "hulls": hull_count,
            "warnings": warnings,
        }));
    }

    let name = robot.name();
    console.print(printable(&format!(
        "Wrote {file}: {name}, from `{base_link}` to `{tip_link}`, in {hull_count} convex pieces."
    )))?;
    console.print(printable(&format!(
        "Compare it with the pendant: weldpath fk --robot {file} --joints=J1,J2,J3,J4,J5,J6"
    )))
}
