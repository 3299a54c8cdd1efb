//! A maker's URDF comes in, and the text of a robot file goes out.
//!
//! In the order of the work: `urdf` parses the file, and `tree` finds the arm among its links.
//! `frames` picks the mounting face and the flange, and `dh` derives the geometry between them.
//! `limits` reads the joints' ranges. `shapes` encloses the collision geometry, with `linkage` for
//! what mimic joints move. `controller` says what is known of the pendant, and `draft` writes it
//! all down.

mod controller;
mod dh;
mod draft;
mod frames;
mod limits;
mod linkage;
mod shapes;
mod tree;
mod urdf;

use super::model::Robot;
use super::{chain::KinematicChain, file};
use crate::diagnostic::{Cause, Diagnostic, Result};
use crate::files::{Files, file_name};
use controller::Conventions;
use draft::Draft;
use frames::Frames;
use limits::JointLimits;
use shapes::MeshSource;
use tree::LinkTree;

/// A URDF to import, and how.
pub struct Import<'a> {
    /// The URDF's path, for messages.
    pub name: &'a str,
    /// Its contents.
    pub bytes: &'a [u8],
    /// The id of the built-in post for its controller.
    pub post: Option<&'a str>,
    /// The link that is the flange.
    pub tip: Option<&'a str>,
    /// Reads meshes, by paths from the URDF's folder.
    pub files: &'a dyn Files,
    /// The folder of a ROS package, as `files` takes it.
    pub find_package: &'a (dyn Fn(&str) -> Option<String> + Sync),
}

/// A robot file, which has been read back.
#[derive(Debug)]
pub struct Imported {
    /// The file's contents.
    pub text: String,
    /// The robot that it describes.
    pub robot: Robot,
    /// The URDF's name for the link at the mounting face.
    pub base_link: String,
    /// The URDF's name for the link at the flange.
    pub tip_link: String,
    /// The URDF's names for J1 to J6.
    pub joint_names: [String; 6],
    /// How many convex pieces enclose the links.
    pub hull_count: usize,
    /// What the URDF could not tell, and what was assumed or left out.
    pub warnings: Vec<Diagnostic>,
}

impl Import<'_> {
    /// The robot file, or every reason why there can be none.
    pub fn run(&self) -> Result<Imported> {
        self.convert().map_err(|error| error.in_file(self.name))
    }

    fn convert(&self) -> Result<Imported> {
        let urdf = urdf::parse(self.bytes)?;
        let tree = LinkTree::new(&urdf)?;
        let mut assumed = Vec::new();
        let mut warnings = Vec::new();

        let mut frames = Frames::choose(&tree, self.tip, self.post, &mut assumed)?;
        let conventions = Conventions::of(self.post, &tree, &mut frames);
        let dh = dh::derive(&tree, &frames)?;
        assumed.extend(dh::deviation(&KinematicChain::from_dh(&dh), &tree, &frames)?);
        let limits = JointLimits::read(&tree, &mut assumed)?;

        let meshes = MeshSource { files: self.files, find_package: self.find_package };
        let hulls = shapes::fit(&tree, &frames, &limits, &meshes, &mut warnings)?;
        let hull_count = hulls.len();

        assumed.extend(conventions.assumed());
        warnings.extend(conventions.unknown());
        let draft = Draft {
            name: urdf.name.as_deref(),
            source: file_name(self.name),
            joint_names: tree.joint_names(),
            assumed,
            hulls,
            dh,
            limits,
            conventions,
        };
        let text = draft.to_string();

        let robot = file::read("the imported robot", text.as_bytes())?;
        warnings.extend(robot.assumed.iter().map(|what| Diagnostic::new(Cause::Assumed, what)));
        Ok(Imported {
            text,
            robot,
            base_link: tree.name(frames.base_link).to_owned(),
            tip_link: tree.name(frames.tip_link).to_owned(),
            joint_names: tree.joint_names().map(str::to_owned),
            hull_count,
            warnings,
        })
    }
}
