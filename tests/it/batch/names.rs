//! Which folder a drawing gets.

use std::fs;

use super::{plan, shop, spots, summary, welds_in};

#[test]
fn two_inputs_with_one_stem_keep_their_own_folders() {
    let shop = shop();
    shop.write("x/a.csv", spots(2)).write("y/A.csv", spots(3)).write("y/a~2.csv", spots(4));
    assert_eq!(plan(&shop, "x y ./x/a.csv", 0).len(), 3);
    let run = shop.write("z/a.csv", spots(5)).run("plan z/a.csv --cell cell.toml").exits(0);
    assert!(run.stderr.contains("this one's folder is out/a~4"), "{}", run.stderr);
    assert!(plan(&shop, "z y x", 0).iter().all(|plate| plate["unchanged"] == true));
    let welds = ["a", "A~3", "a~2", "a~4"].map(|name| welds_in(&shop, &format!("out/{name}")));
    assert_eq!(welds, [2, 3, 4, 5]);
}

#[test]
fn a_moved_drawing_keeps_its_folder_and_a_deleted_ones_job_stays() {
    let shop = shop();
    plan(shop.write("x/a.csv", spots(2)), "x", 0);
    fs::rename(shop.path("x"), shop.path("y")).unwrap();
    assert_eq!(plan(&shop, "y", 0)[0]["unchanged"], true);
    plan(shop.write("y/a.csv", spots(3)), "y", 0);
    assert_eq!(summary(&shop, &["plate", "welds", "drawing"]), ["a 3 ../y/a.csv"]);

    fs::remove_dir_all(shop.path("y")).unwrap();
    plan(shop.write("z/a.csv", spots(4)), "z", 0);
    assert_eq!(summary(&shop, &["plate", "welds"]), ["a 3", "a~2 4"]);

    ["out/a", "out/a~2"].iter().for_each(|old| fs::remove_dir_all(shop.path(old)).unwrap());
    plan(&shop, "z", 0);
    assert_eq!(summary(&shop, &["plate", "welds"]), ["a 4"]);
}

#[test]
fn drawings_and_jobs_may_move_together() {
    let shop = shop();
    plan(shop.write("old/in/a.csv", spots(2)), "old/in -o old/out", 0);
    fs::rename(shop.path("old"), shop.path("new")).unwrap();
    let plates = plan(shop.write("new/in/a.csv", spots(3)), "new/in -o new/out", 0);
    assert_eq!(plates[0]["plate"], "a");
}

#[cfg(unix)]
#[test]
fn awkward_names_stay_inside_the_output_folder_and_stay_text() {
    let shop = shop();
    let names = ["...csv", "summary.csv.csv", "index.html.csv", "=1+1.csv", "\x1b[2J,\".csv"];
    names.iter().for_each(|name| _ = shop.write(name, spots(2)));
    let run = shop.run_args(&[&["plan", "--cell", "cell.toml"], &names[..]].concat()).exits(0);
    assert!(!(run.stdout + &run.stderr).contains('\x1b'));
    let folders = ["'=1+1", "_.._", "_[2J,\"", "index.html_", "summary.csv_"];
    assert_eq!(summary(&shop, &["plate"]), folders);
    for folder in folders {
        assert_eq!(welds_in(&shop, &format!("out/{}", folder.trim_start_matches('\''))), 2);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_are_not_utf8_stay_apart() {
    use std::os::unix::ffi::OsStrExt;
    let shop = shop();
    fs::create_dir(shop.path("in")).unwrap();
    for (name, count) in [(b"W\xe4rme.csv", 2), (b"W\xf6rme.csv", 3)] {
        fs::write(shop.path("in").join(std::ffi::OsStr::from_bytes(name)), spots(count)).unwrap();
    }
    plan(&shop, "in", 0);
    assert_eq!(summary(&shop, &["plate", "welds"]), ["W%E4rme 2", "W%F6rme 3"]);
}

#[test]
fn wildcards_that_the_shell_left_are_expanded_in_inputs_alone() {
    let shop = shop();
    shop.write("in/a.csv", spots(2)).write("in/B.CSV", spots(3)).write("in/c.txt", spots(4));
    shop.write("in/~$a.csv", "a spreadsheet's lock").write("other/d.csv", spots(5));

    plan(&shop, "i?/*.csv", 0);
    assert_eq!(summary(&shop, &["plate", "welds"]), ["a 2", "B 3"]);

    let run = shop.run("plan in/*.dxf -o none").exits(2);
    assert!(run.stderr.contains("in/*.dxf") && !shop.path("none").exists(), "{}", run.stderr);

    let study = shop.run("study */?.csv --solver iacag --runs 1 --json").json();
    assert_eq!(study["rows"].as_array().unwrap().len(), 3);
}

#[test]
fn no_folder_and_no_program_is_named_as_a_windows_device() {
    let shop = shop();
    let plates = plan(shop.write("com7.csv", spots(2)), "com7.csv", 0);

    assert_eq!(plates[0]["plate"], "com7_");
    let files = plates[0]["files"].to_string().to_lowercase();
    assert!(files.contains("job/") && !files.contains("job/com7."), "{files}");
}
