//! A program that uses the whole documented API, with every type spelt out.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::time::Instant;
use std::{fs, io};

use clap::ValueEnum;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use weldpath::{
    Cause, Cell, Configuration, Diagnostic, Error, ErrorKind, Files, Job, Joints, Listing, NoFiles,
    Options, Order, Overrides, Parameters, Part, Plan, Post, Result, Robot, Search, Solution,
    Solver, TextFile, Units, Verdict, WeldId,
};

use crate::release::{pinned, pinned_path};

/// Compiles only if each of the types has all of the traits.
macro_rules! implement {
    ($($type:ty),+: $($bounds:tt)+) => {
        const _: () = {
            const fn has_traits<T: $($bounds)+>() {}
            $(has_traits::<$type>();)+
        };
    };
}

trait Shareable: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Shareable
    for T
{
}

implement!(Cause, Cell, Configuration, Diagnostic, Error, ErrorKind, Job, Listing: Shareable);
implement!(NoFiles, Options, Order, Overrides, Parameters, Part, Plan, Robot: Shareable);
implement!(Search, Solution, Solver, TextFile, Units, Verdict, WeldId: Shareable);
implement!(Post: Clone + Debug + Send + Sync + 'static);
implement!(Cause, Configuration, ErrorKind, NoFiles, Order, Solution, Solver, Units: Copy);
implement!(Options, Order, Overrides, Parameters, Search, Solver, Verdict: Default);
implement!(Diagnostic, Error, Parameters, Solution: PartialEq);
implement!(Cause, Configuration, ErrorKind, Order, Solver, TextFile, Units: Eq);
implement!(WeldId: Ord + Hash);
implement!(Diagnostic, Solver, Units, WeldId: Display);
implement!(Cause, Diagnostic, Order, Units, WeldId: Serialize + DeserializeOwned + JsonSchema);
implement!(Verdict: Serialize + JsonSchema);
implement!(Order, Solver: ValueEnum);
implement!(Units: FromStr);
implement!(Error: std::error::Error + From<Diagnostic>);
implement!(NoFiles: Files);

struct CellFolder;

impl Files for CellFolder {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        fs::read(pinned_path("cells").join(path))
    }

    fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        let entries = fs::read_dir(pinned_path("cells").join(folder))?;
        entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
    }
}

fn kuka_cell() -> Result<Cell> {
    let mut overrides = Overrides::default();
    overrides.robot = Some(Robot::load("kuka-kr5-arc", &NoFiles)?);
    overrides.post = Some(String::from("../templates/kuka"));
    overrides.units = Some(Units::Millimetres);
    overrides.spots = vec![String::from("WELD_SPOT")];
    overrides.skip_unweldable = false;

    let files: &dyn Files = &CellFolder;
    Cell::read("kuka.toml", pinned("cells/kuka.toml").as_bytes(), &overrides, files)
}

fn options() -> Options {
    let mut parameters = Parameters::default();
    parameters.ants = 10_usize;
    parameters.iterations = Some(5_usize);
    parameters.alpha = 1.0_f64;
    parameters.beta = 2.0_f64;
    parameters.rho = 0.6_f64;
    parameters.rho_min = 0.1_f64;
    parameters.deposit = 150.0_f64;
    parameters.crossover = 0.6_f64;
    parameters.mutation = 0.01_f64;

    let mut search = Search::default();
    search.solver = Solver::IacagPaper;
    search.seed = 7_u64;
    search.deadline = None::<Instant>;
    search.parameters = parameters;

    let mut options = Options::default();
    options.order = Order::Distance;
    options.search = search;
    options.skip_unweldable = false;
    options
}

#[test]
fn a_drawing_becomes_a_checked_job() -> Result<(), Error> {
    let cell: Cell = kuka_cell()?;
    let part: Part = Part::read("plate.dxf", pinned("inputs/plate.dxf").as_bytes(), &cell)?;
    let progress: &(dyn Fn(f64) + Sync) = &|share| assert!(share >= 0.0);
    let plan: Plan = Plan::new(&part, &cell, &options(), progress)?;
    let post: Post = Post::load(&cell, &CellFolder)?.dated(86_400_i64);
    let job: Job = Job::new(&plan, &post)?;

    let _: [&[Diagnostic]; 4] = [cell.warnings(), part.warnings(), plan.warnings(), job.warnings()];
    let skipped: &[Diagnostic] = plan.skipped();
    assert!(skipped.is_empty());
    assert_eq!(plan.weld_count(), 5_usize);
    let figures: [f64; 3] = [plan.cycle_time_s(), plan.travel_time_s(), plan.min_clearance_mm()];
    assert!(figures.iter().all(|&figure| figure > 0.0));
    let texts: [String; 4] = [plan.to_json(), plan.to_svg(), plan.summary(), job.to_html(&plan)];
    assert!(texts.iter().all(|text| text.contains("plate")));

    let files: &[TextFile] = job.files();
    let TextFile { name, text, .. } = files[0].clone();
    assert!(Listing::could_hold(&name));
    assert_eq!(TextFile::new(name.as_str(), String::as_str(&text)), files[0]);

    let listing: Listing = Listing::read("job", files)?;
    let planned_robot: Option<&str> = listing.planned_robot(None::<&Cell>);
    assert_eq!(planned_robot, Some("kuka-kr5-arc"));
    let planned: &Overrides = listing.planned_overrides();
    assert_eq!(planned.spots, ["WELD_SPOT"]);

    let verdict: Verdict = listing.check(&cell, Some(&part), Listing::TOLERANCE_MM);
    let () = verdict.result()?;
    assert!(verdict.passed());
    let Verdict { post, robot, moves, welds, min_clearance_mm, faults, warnings, .. } = verdict;
    let _: (&'static str, String, usize, Option<f64>) = (post, robot, moves, min_clearance_mm);
    let _: [Vec<Diagnostic>; 2] = [faults, warnings];
    assert_eq!(welds, 5_usize);
    Ok(())
}

#[test]
fn a_refusal_names_its_weld_and_has_a_picture() -> Result<()> {
    let cell =
        Cell::read("c", pinned("cells/kuka.toml").as_bytes(), &Default::default(), &NoFiles)?;
    let part = Part::read("far.csv", pinned("inputs/far.csv").as_bytes(), &cell)?;
    let error: Error = Plan::new(&part, &cell, &Options::default(), &|_| {}).unwrap_err();

    assert_eq!(error.kind(), ErrorKind::Refused);
    let faults: &[Diagnostic] = error.diagnostics();
    assert_eq!(faults[0].cause, Cause::OutOfReach);
    assert_eq!(faults[0].weld, Some(WeldId::Number(2_u64)));
    assert_eq!(faults[0].place, Some([4000.0_f64, 40.0]));
    let picture: String = part.refusal_svg(&cell, &error);
    assert!(picture.contains("<svg"));
    Ok(())
}

#[test]
fn a_caller_makes_errors_of_its_own() {
    let mut fault = Diagnostic::new(Cause::Unreadable, "torn").with_hint("mend it").in_file("a");
    assert_eq!(fault.message, String::from("torn"));
    assert_eq!(fault.hint, Some(String::from("mend it")));
    assert_eq!(fault.file, Some(String::from("a")));

    fault.line = Some(3_usize);
    fault.weld = Some(WeldId::Name(String::from("A")));
    assert_eq!(Error::from(fault).kind(), ErrorKind::BadInput);
}

#[test]
fn a_robot_solves_its_own_pose() -> Result<()> {
    let cell = kuka_cell()?;
    let robot: &Robot = cell.robot();
    let [name, post, source]: [&str; 3] = [robot.name(), robot.post(), robot.source()];
    assert!(name.contains("KUKA") && post == "kuka" && !source.is_empty());

    let solutions: Vec<Solution> = robot.inverse([800.0, 0.0, 600.0, 180.0, 0.0, 180.0])?;
    let joints: Joints = solutions[0].joints;
    let angles: [f64; 6] = joints;
    let (xyz, rotation): ([f64; 3], [[f64; 3]; 3]) = robot.forward(&angles);
    assert!((xyz[0] - 800.0).abs() < 1e-6 && (rotation[2][2] + 1.0).abs() < 1e-9);
    assert_eq!(robot.limit_warning(&joints), None::<Diagnostic>);

    let Configuration { behind, elbow_down, wrist_negative, .. } = solutions[0].configuration;
    let _: [bool; 3] = [behind, elbow_down, wrist_negative];
    Ok(())
}

#[test]
fn what_is_built_in_can_be_listed() -> Result<()> {
    const DEFAULT_ROBOT: &str = Robot::DEFAULT_ID;
    const EXAMPLE_CELL: &str = Cell::EXAMPLE;
    assert_eq!(DEFAULT_ROBOT, "lh1500-b-6");
    assert!(Robot::built_in_ids().any(|id: &'static str| id == DEFAULT_ROBOT));
    Cell::read("cell.toml", EXAMPLE_CELL.as_bytes(), &Overrides::default(), &NoFiles)?;

    assert!(Post::built_in().any(|(id, _): (&'static str, &'static str)| id == "kuka"));
    let templates: Vec<TextFile> = Post::templates("kuka")?;
    assert!(templates.iter().any(|file| file.name == "post.toml"));

    let schemas: [String; 3] = [Cell::schema(), Robot::schema(), Plan::schema()];
    assert!(schemas.iter().all(|schema| schema.contains("$schema")));
    Ok(())
}

#[track_caller]
fn assert_spelt<T: DeserializeOwned + PartialEq + Debug>(variants: &[T], words: &str) {
    let read = |word: &str| serde_json::from_value::<T>(word.into()).unwrap();
    assert_eq!(words.split_whitespace().map(read).collect::<Vec<_>>(), variants);
}

#[test]
fn every_variant_keeps_its_name_and_its_spelling() {
    use Cause::*;
    use Solver::*;
    use Units::*;

    assert_spelt(
        &[Unreadable, Ambiguous, TooLarge, InvalidSetting, Template, NoWelds, Geometry, OutOfReach],
        "unreadable ambiguous too_large invalid_setting template no_welds geometry out_of_reach",
    );
    assert_spelt(
        &[JointLimit, Singularity, Collision, NoRoute, JobFault, Output, Assumed],
        "joint_limit singularity collision no_route job_fault output assumed",
    );
    assert_spelt(
        &[Millimetres, Centimetres, Decimetres, Metres, Micrometres, Inches, Feet, Mils],
        "mm cm dm m um in ft mil",
    );
    assert_spelt(
        &[Order::Time, Order::Distance, Order::Drawn, Order::Sweep],
        "time distance drawn sweep",
    );
    assert_eq!(
        [Iacag, IacagPaper, Aca, Aca1, Aca2, Ga].map(|solver| solver.to_string()),
        ["iacag", "iacag-paper", "aca", "aca-1", "aca-2", "ga"],
    );
    assert_eq!("in".parse::<Units>().ok(), Some(Inches));
}
