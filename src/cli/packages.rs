//! Finding the folder of a ROS package, without ROS.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use crate::batch::disk;

/// A package is looked for beside the URDF's own, and beside its repository.
const FOLDERS_UP: usize = 4;
const FOLDERS_DOWN: usize = 2;

pub struct PackageSearch<'a> {
    given: &'a [(String, PathBuf)],
    /// The URDF's folder and each one above it.
    above: Vec<PathBuf>,
}

impl<'a> PackageSearch<'a> {
    pub fn new(urdf: &Path, given: &'a [(String, PathBuf)]) -> Self {
        // Windows takes no `/` in the paths that `canonicalize` gives.
        let path = if cfg!(windows) { std::path::absolute(urdf) } else { urdf.canonicalize() };
        let above = path.unwrap_or_default().ancestors().skip(1).map(Path::to_owned).collect();
        Self { given, above }
    }

    /// The package that the user named, or that holds the URDF, or the nearest other one.
    pub fn find(&self, name: &str) -> Option<PathBuf> {
        if let Some((_, folder)) = self.given.iter().find(|(given, _)| given == name) {
            return std::path::absolute(folder).ok();
        }
        if let Some(own) = self.above.iter().find(|folder| is_package(folder, name)) {
            return Some(own.clone());
        }

        let nearby = self.above.iter().take(FOLDERS_UP).filter(|folder| folder.parent().is_some());
        let sourced = paths_in("ROS_PACKAGE_PATH").into_iter();
        let installed = paths_in("AMENT_PREFIX_PATH").into_iter().map(|path| path.join("share"));
        let mut roots = nearby.cloned().chain(sourced).chain(installed);
        roots.find_map(|root| search(&root, name, FOLDERS_DOWN))
    }
}

fn paths_in(variable: &str) -> Vec<PathBuf> {
    let paths = env::var_os(variable).unwrap_or_default();
    env::split_paths(&paths).filter(|path| path.is_absolute()).collect()
}

fn search(folder: &Path, name: &str, depth: usize) -> Option<PathBuf> {
    if is_package(folder, name) {
        return Some(folder.to_owned());
    }
    let deeper = depth.checked_sub(1)?;
    let entries = fs::read_dir(folder).ok()?.flatten();
    let mut folders: Vec<_> = entries.map(|entry| entry.path()).filter(|p| p.is_dir()).collect();
    folders.sort();
    folders.iter().find_map(|folder| search(folder, name, deeper))
}

/// A package has the name in its `package.xml`, which may not be its folder's.
fn is_package(folder: &Path, name: &str) -> bool {
    let manifest = folder.join("package.xml");
    let stated = manifest.is_file().then(|| stated_name(&manifest)).flatten();
    stated.map_or_else(|| folder.file_name().is_some_and(|own| own == name), |own| own == name)
}

fn stated_name(manifest: &Path) -> Option<String> {
    let bytes = disk::read_bounded(manifest).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    let (_, from_name) = text.split_once("<name>")?;
    Some(from_name.split_once("</name>")?.0.trim().to_owned())
}
