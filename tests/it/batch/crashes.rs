//! Kills, a full disk, and several processes at once.

use std::process::{Child, Stdio};
use std::time::Instant;

use rand::{RngExt, SeedableRng};

use super::{Tree, assert_same, plan, shop, spots, summary, tree, welds_in};
use crate::shop::Shop;

fn start(shop: &Shop, arguments: &str) -> Child {
    let mut command = shop.command();
    command.args(["plan", "--cell", "cell.toml"]).args(arguments.split_whitespace());
    command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

/// Two sets of flags whose jobs share no file's name. Little planning leaves much writing.
const JOBS: [&str; 2] = ["in --order drawn", "in --order drawn --robot kuka-kr5-arc"];

#[test]
fn a_kill_at_any_moment_leaves_each_job_whole_and_the_next_run_finishes() {
    const PLATES: usize = 6;
    let shop = shop();
    (0..PLATES).for_each(|n| _ = shop.write(&format!("in/{n}.csv"), spots(n + 1)));
    let folders = |out: &str| -> Vec<Tree> {
        (0..PLATES).map(|n| tree(&shop.path(&format!("{out}/{n}")))).collect()
    };
    let started = Instant::now();
    plan(&shop, &format!("{} -o first", JOBS[0]), 0);
    let mut span = started.elapsed();
    plan(&shop, &format!("{} -o second", JOBS[1]), 0);
    let whole = [folders("first"), folders("second")];
    plan(&shop, JOBS[0], 0);
    (0..PLATES).for_each(|n| _ = shop.write(&format!("out/{n}/job/notes.txt"), "mine"));

    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let mut caught_midway = 0;
    for round in 1..=400 {
        let wanted = round % 2;
        let before = folders("out");
        let mut child = start(&shop, &format!("{} --force", JOBS[wanted]));
        std::thread::sleep(span.mul_f64(random.random_range(0.0..1.0)));
        child.kill().unwrap();
        let finished = child.wait().unwrap().success();
        let after = folders("out");
        let changed = after != before;
        for (n, mut folder) in after.into_iter().enumerate() {
            folder.remove("job/notes.txt");
            // Without an atomic exchange, there is a moment with no folder.
            let between = folder.is_empty() && !cfg!(target_os = "linux");
            let is_whole = whole.iter().any(|job| job[n] == folder);
            assert!(is_whole || between, "round {round}, plate {n}: {:?}", folder.keys());
        }
        assert_eq!(summary(&shop, &["plate"]).len(), PLATES);
        // The span follows the machine's load, so that the kills keep landing within a run.
        span = span.mul_f64(if finished { 0.8 } else { 1.05 });
        caught_midway += usize::from(changed && !finished);
        if caught_midway == 25 {
            break;
        }
    }
    assert_eq!(caught_midway, 25);

    plan(&shop, JOBS[0], 0);
    let mut expected = tree(&shop.path("first"));
    expected.extend((0..PLATES).map(|n| (format!("{n}/job/notes.txt"), "mine".to_owned())));
    assert_same(&tree(&shop.path("out")), &expected);
}

/// A limit on the size of files fails a write halfway, as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_job_and_no_litter() {
    let shop = shop();
    plan(shop.write("a.csv", spots(3)), "a.csv", 0);
    let before = tree(&shop.path("out"));
    shop.write("a.csv", spots(4));
    for blocks in [0, 1, 16, 64] {
        let script =
            format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" plan a.csv --cell cell.toml");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_weldpath")]).current_dir(shop.path(""));
        let output = shell.output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{said}");
        assert!(said.contains("cannot write out/a") && said.contains("the old one"), "{said}");
        let mut now = tree(&shop.path("out"));
        now.remove(".weldpath/plates/a/failure.json");
        assert!(now.keys().eq(before.keys()), "{:?}", now.keys());
        assert!(now.iter().all(|(path, text)| !path.starts_with("a/") || before[path] == *text));
    }
    plan(&shop, "a.csv", 0);
    assert_eq!(summary(&shop, &["status", "welds"]), ["ok 4"]);
}

#[test]
fn processes_share_an_output_folder() {
    let shop = shop();
    let own: Vec<String> = (0..6).map(|n| format!("own/{n}/plate.csv")).collect();
    for (n, path) in own.iter().enumerate() {
        shop.write(path, spots(n + 1)).write(&format!("common/{n}.csv"), spots(n + 1));
    }
    let children: Vec<Child> =
        own.iter().map(|path| start(&shop, &format!("common {path}"))).collect();
    children.into_iter().for_each(|mut child| assert!(child.wait().unwrap().success()));

    let rows = summary(&shop, &["plate", "welds", "drawing"]);
    assert_eq!(rows.len(), 12, "{rows:?}");
    let index = shop.read("out/index.html");
    assert_eq!(index.matches("/report.html").count(), 12);
    for row in rows {
        let [name, welds, drawing] = row.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let drawn = shop.read(&format!("out/{drawing}")).lines().count() - 1;
        assert_eq!((welds.parse(), welds_in(&shop, &format!("out/{name}"))), (Ok(drawn), drawn));
    }
}

#[test]
fn a_scratch_file_that_a_kill_left_is_gone_after_a_run_that_changes_nothing() {
    let shop = shop();
    shop.write("in/0.csv", spots(1));
    plan(&shop, JOBS[0], 0);

    shop.write("out/.weldpath/partial", "half of a");
    plan(&shop, JOBS[0], 0);
    assert!(!shop.path("out/.weldpath/partial").exists());
}
