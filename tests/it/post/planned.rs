//! A job that the real binary has planned, to read, edit and check.

use crate::shop::{Run, Shop};
use crate::sketch::{arc, circle, drawing, line, point};

/// Each built-in post, with a robot that it fits.
pub const POSTS: [(&str, &str); 7] = [
    ("generic", "lh1500-b-6"),
    ("kuka", "kuka-kr5-arc"),
    ("abb", "abb-irb2600-12-165"),
    ("fanuc", "fanuc-m10ia"),
    ("yaskawa", "yaskawa-ar2010"),
    ("kawasaki", "kawasaki-rs013n"),
    ("ur", "ur10e"),
];
const FOLDER: &str = "out/plate/job";
pub const SPOTS: [[f64; 2]; 2] = [[21.5, 33.0], [21.5, 177.0]];
/// No angle is zero or equal to another, so that a mixed-up convention shows.
pub const FRAME: [f64; 6] = [800.0, -150.0, 250.0, 3.0, -4.0, 20.0];
pub const TCP: [f64; 6] = [30.0, 0.0, 250.0, 0.0, 20.0, 0.0];

pub fn posts() -> impl Iterator<Item = &'static str> {
    POSTS.into_iter().map(|(post, _)| post)
}

/// The posts that write a controller's language.
pub fn languages() -> impl Iterator<Item = &'static str> {
    posts().skip(1)
}

pub fn spots(places: &[[f64; 2]]) -> Vec<String> {
    places.iter().map(|&place| point("SPOT", place)).collect()
}

/// Two spots, a ring, and a seam that runs into an arc and then turns a sharp corner.
pub fn small_plate() -> Vec<String> {
    let others = [
        circle("RING", [80.0, 170.0], 5.0),
        line("SEAM", [120.0, 150.0], [180.0, 150.0]),
        arc("SEAM", [180.0, 170.0], 20.0, [270.0, 360.0]),
        line("SEAM", [200.0, 170.0], [230.0, 170.0]),
    ];
    spots(&SPOTS).into_iter().chain(others).collect()
}

/// `settings` are lines with dotted keys.
pub fn cell(post: &str, settings: &str) -> String {
    let (_, robot) = POSTS.into_iter().find(|(id, _)| *id == post).unwrap();
    format!(
        "robot = '{robot}'\nplate.frame = {FRAME:?}\ntool.tcp = {TCP:?}\ntool.spin = 150\n\
         process.direction = 'drawn'\n{settings}\n"
    )
}

pub struct Planned {
    pub shop: Shop,
    pub post: &'static str,
}

impl Planned {
    /// The drawing and the cell, not yet planned.
    pub fn prepare(post: &'static str, entities: &[String], settings: &str) -> Self {
        let has_rings = entities.iter().any(|entity| entity.contains("RING"));
        let rings = if has_rings { "drawing.rings = 'RING'\n" } else { "" };
        let shop = Shop::new();
        shop.write("plate.dxf", drawing(entities));
        shop.write("cell.toml", cell(post, &format!("{rings}{settings}")));
        Self { shop, post }
    }

    #[track_caller]
    pub fn new(post: &'static str, entities: &[String], settings: &str) -> Self {
        let job = Self::prepare(post, entities, settings);
        job.plan("").exits(0);
        job
    }

    #[track_caller]
    pub fn small(post: &'static str, settings: &str) -> Self {
        Self::new(post, &small_plate(), settings)
    }

    pub fn plan(&self, flags: &str) -> Run {
        self.shop.run(&format!("plan plate.dxf --cell cell.toml --order drawn {flags}"))
    }

    /// Plans with a copy of the post whose program template has been edited.
    pub fn plan_with_template(&self, edit: impl Fn(&str) -> String) -> Run {
        self.shop.run(&format!("template {} ours", self.post)).exits(0);
        let name =
            names_in(&self.shop, "ours").into_iter().find(|name| name.starts_with("program."));
        self.edit_file(&format!("ours/{}", name.unwrap()), edit);
        self.plan("--post ours")
    }

    pub fn names(&self) -> Vec<String> {
        names_in(&self.shop, FOLDER)
    }

    pub fn path(&self, name: &str) -> String {
        format!("{FOLDER}/{name}")
    }

    /// The path of the main program, whose name sorts first.
    pub fn main(&self) -> String {
        self.path(&self.names()[0])
    }

    pub fn text(&self) -> String {
        self.shop.read(&self.main())
    }

    #[track_caller]
    pub fn edit_file(&self, path: &str, edit: impl Fn(&str) -> String) -> &Self {
        let text = self.shop.read(path);
        assert_ne!(edit(&text), text, "the edit changes nothing in {path}");
        self.shop.write(path, edit(&text));
        self
    }

    /// Replaces the first `old` in the main program.
    #[track_caller]
    pub fn replace(&self, old: &str, new: &str) -> &Self {
        self.edit_file(&self.main(), |text| text.replacen(old, new, 1))
    }

    /// Replaces the first `old` that follows `mark` in the main program.
    #[track_caller]
    pub fn replace_after(&self, mark: &str, old: &str, new: &str) -> &Self {
        self.edit_file(&self.main(), |text| {
            let (before, after) = text.split_once(mark).unwrap();
            [before, mark, &after.replacen(old, new, 1)].concat()
        })
    }

    #[track_caller]
    pub fn replace_in_cell(&self, old: &str, new: &str) -> &Self {
        self.edit_file("cell.toml", |text| text.replacen(old, new, 1))
    }

    pub fn check(&self, flags: &str) -> Run {
        self.shop.run(&format!("check {FOLDER} --cell cell.toml {flags}"))
    }

    #[track_caller]
    pub fn passes(&self) -> Run {
        self.check("--drawing plate.dxf").exits(0)
    }

    /// It passes, with these words in a warning.
    #[track_caller]
    pub fn warns(&self, words: &str) {
        let stderr = self.passes().stderr;
        assert!(stderr.contains(words), "{}: no `{words}` in\n{stderr}", self.post);
    }

    #[track_caller]
    pub fn fails(&self, words: &str) {
        let run = self.check("--drawing plate.dxf").exits(1);
        let mut errors = run.stderr.lines().filter(|line| line.starts_with("error: "));
        assert!(
            errors.any(|line| line.contains(words)),
            "{}: no `{words}` in\n{}",
            self.post,
            run.stderr
        );
    }
}

pub fn names_in(shop: &Shop, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(shop.path(folder)).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}
