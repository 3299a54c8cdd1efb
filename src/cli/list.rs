//! `weldpath list`.

use serde_json::json;
use weldpath::{NoFiles, Post, Robot};

use super::console::{Console, Exit};

/// List the built-in robots or posts
#[derive(clap::Args)]
pub struct ListArgs {
    what: ListKind,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ListKind {
    Robots,
    Posts,
}

pub fn run(args: &ListArgs, console: &Console) -> anyhow::Result<Exit> {
    let mut lines = Vec::new();
    let mut entries = Vec::new();
    let key = match args.what {
        ListKind::Robots => {
            for id in Robot::built_in_ids() {
                let robot = Robot::load(id, &NoFiles)?;
                let name = robot.name();
                let post = robot.post();
                lines.push(format!("{id:<25}{name:<26}post {post}"));
                entries.push(
                    json!({ "id": id, "name": name, "post": post, "source": robot.source() }),
                );
            }
            "robots"
        }
        ListKind::Posts => {
            for (id, language) in Post::built_in() {
                lines.push(format!("{id:<10}{language}"));
                entries.push(json!({ "id": id, "language": language }));
            }
            "posts"
        }
    };

    if console.json {
        console.print(format_args!("{:#}", json!({ "version": 1, key: entries })))?;
    } else {
        console.print(lines.join("\n"))?;
    }
    Ok(Exit::Done)
}
