//! `weldpath fk` and `weldpath ik`.

use serde_json::{Value, json};
use weldpath::{Robot, Solution};

use super::console::{Console, Exit};
use super::tracked_folder::TrackedFolder;

/// Show where the flange is for given joint angles
#[derive(clap::Args)]
#[command(after_help = "Example:\n  weldpath fk --robot kuka-kr5-arc --joints=0,-90,90,0,90,0")]
pub struct ForwardArgs {
    #[command(flatten)]
    robot: RobotFlag,
    /// In degrees, as the pendant shows them
    #[arg(long, value_name = "J1,…,J6", allow_hyphen_values = true, value_parser = six_numbers)]
    joints: [f64; 6],
}

/// Show every set of joint angles that puts the flange at a pose
#[derive(clap::Args)]
#[command(after_help = "Example:\n  weldpath ik --robot kuka-kr5-arc --pose=800,0,600,180,0,180")]
pub struct InverseArgs {
    #[command(flatten)]
    robot: RobotFlag,
    /// In millimetres and degrees from the mounting face, with R = Rz·Ry·Rx
    #[arg(long, value_name = "X,Y,Z,RX,RY,RZ", allow_hyphen_values = true)]
    #[arg(value_parser = six_numbers)]
    pose: [f64; 6],
}

#[derive(clap::Args)]
struct RobotFlag {
    /// A built-in robot (see `weldpath list robots`), or a robot file
    #[arg(long, value_name = "ID", default_value = Robot::DEFAULT_ID)]
    robot: String,
}

impl RobotFlag {
    fn load(&self) -> weldpath::Result<Robot> {
        Robot::load(&self.robot, &TrackedFolder::default())
    }
}

fn six_numbers(text: &str) -> Result<[f64; 6], String> {
    let mut numbers = Vec::new();
    for word in text.split(',') {
        match word.trim().parse::<f64>() {
            Ok(number) if number.abs() < 1e9 => numbers.push(number),
            _ => return Err(format!("`{word}` is not a usable number")),
        }
    }

    let count = numbers.len();
    numbers.try_into().map_err(|_| format!("six numbers are needed, not {count}"))
}

pub fn forward(args: &ForwardArgs, console: &Console) -> anyhow::Result<Exit> {
    let robot = args.robot.load()?;
    console.warn(robot.limit_warning(&args.joints).as_slice());
    let (xyz, rotation) = robot.forward(&args.joints);

    if console.json {
        console.print(json!({ "version": 1, "xyz": xyz, "rotation": rotation }))?;
    } else {
        let [first, second, third] = rotation.map(|row| columns(&row, 6));
        let xyz = columns(&xyz, 3);
        console.print(format_args!(
            "xyz     {xyz}\nrotation{first}\n        {second}\n        {third}"
        ))?;
    }
    Ok(Exit::Done)
}

pub fn inverse(args: &InverseArgs, console: &Console) -> anyhow::Result<Exit> {
    let solutions = args.robot.load()?.inverse(args.pose)?;
    if console.json {
        let entries: Vec<_> = solutions.iter().map(solution_json).collect();
        console.print(json!({ "version": 1, "solutions": entries }))?;
    } else {
        console.print(solution_table(&solutions))?;
    }
    Ok(Exit::Done)
}

fn solution_json(solution: &Solution) -> Value {
    let [shoulder, elbow, wrist] = branch(solution);
    let configuration = json!({ "shoulder": shoulder, "elbow": elbow, "wrist": wrist });
    json!({ "joints": solution.joints, "configuration": configuration })
}

fn solution_table(solutions: &[Solution]) -> String {
    let mut table: String = (1..=6).map(|joint| format!("{:>11}", format!("J{joint}"))).collect();
    table += "  shoulder elbow wrist";

    for solution in solutions {
        let [shoulder, elbow, wrist] = branch(solution);
        table += &format!("\n{}  {shoulder:<9}{elbow:<6}{wrist}", columns(&solution.joints, 3));
    }
    table
}

/// The shoulder, the elbow and the wrist, in words.
fn branch(Solution { configuration, .. }: &Solution) -> [&'static str; 3] {
    [
        if configuration.behind { "behind" } else { "front" },
        if configuration.elbow_down { "down" } else { "up" },
        if configuration.wrist_negative { "negative" } else { "positive" },
    ]
}

fn columns(numbers: &[f64], decimals: usize) -> String {
    let without_negative_zero =
        |n: f64| if n.abs() < 0.5 / 10f64.powi(decimals as i32) { 0.0 } else { n };
    numbers.iter().map(|&n| format!("{:>11.decimals$}", without_negative_zero(n))).collect()
}
