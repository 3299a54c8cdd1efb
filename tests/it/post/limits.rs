//! Numbers, names and sizes that a controller would not take.

use super::planned::{Planned, SPOTS, cell, small_plate, spots};
use crate::shop::Shop;
use crate::sketch::{csv, grid};

#[track_caller]
fn refusal(post: &'static str, settings: &str) -> String {
    Planned::prepare(post, &small_plate(), settings).plan("").exits(2).stderr
}

#[test]
fn fanuc_writes_weld_start_for_a_procedure_and_tells_of_it_otherwise() {
    for settings in ["weld.procedure = 2", "weld = { arc = true, procedure = 2 }"] {
        let job = Planned::small("fanuc", &format!("{settings}\nprocess.schedule = 3"));
        let text = job.text();
        assert!(text.contains("Weld Start[2,3]") && text.contains("Weld End[2,3]"), "{text}");
        assert!(text.contains("ARC Welding Equipment") && !text.contains("Arc "), "{text}");
        job.replace_in_cell("procedure = 2", "procedure = 1").fails("`weld.procedure`, 1");
    }

    let job = Planned::prepare("fanuc", &small_plate(), "weld.arc = true");
    assert!(job.plan("").exits(0).stderr.contains("set `weld.procedure`"));
    let newer =
        |text: &str| text.replace("Arc Start[", "Weld Start[1,").replace("Arc End[", "Weld End[1,");
    job.edit_file(&job.main(), newer).passes();

    assert!(refusal("yaskawa", "weld.procedure = 2").contains("has no `weld.procedure`"));
    assert!(refusal("fanuc", "weld = { output = 1, procedure = 2 }").contains("only one of"));
}

#[test]
fn arc_seams_may_have_a_schedule_beside_spots_that_a_routine_makes() {
    let settings = "weld = { arc = true, spot_routine = 'DoSpot' }
        process.layer = [{ name = ['SEAM', 'RING'], schedule = 2 }]";
    for (post, start) in [("abb", "seam1,weld2"), ("fanuc", "Start[2]"), ("yaskawa", "ASF#(2)")] {
        let job = Planned::small(post, settings);
        assert!(job.text().contains(start), "{}", job.text());
        job.passes();
    }
}

#[test]
fn a_schedule_or_a_speed_out_of_range_is_neither_written_nor_passed() {
    for (post, start) in [("fanuc", "Start[1]"), ("yaskawa", "ASF#(1)")] {
        for schedule in ["0", "5000"] {
            let settings = format!("weld.arc = true\nprocess.schedule = {schedule}");
            assert!(refusal(post, &settings).contains("takes 1 to 1000"));

            let job = Planned::small(post, "weld.arc = true");
            job.replace(start, &start.replace('1', schedule)).fails("has no arc schedule");
        }
    }

    for speed in ["1.25", "0.14"] {
        assert!(refusal("yaskawa", &format!("process.seam_speed = {speed}")).contains("over 2 %"));
    }
    Planned::small("yaskawa", "").replace("V=250.0", "V=2000.0").fails("no speed over 1500");
    Planned::small("yaskawa", "").replace("V=40.0", "V=40.00").fails("not a statement");

    let shop = Shop::new();
    shop.write("plate.csv", csv(&SPOTS));
    shop.write("cell.toml", "robot = 'yaskawa-ar2010'\nmotion.approach_speed = 2000");
    assert!(shop.run("plan plate.csv --cell cell.toml").exits(2).stderr.contains("1500 at most"));
}

#[test]
fn a_name_that_the_controller_has_already_is_not_used() {
    let kuka = ["p00", "msglib", "h50", "power", "fhome", "pdefault"].map(|name| ("kuka", name));
    let abb = ["weld2", "do1", "tool1", "wobj7", "v100", "z10"].map(|name| ("abb", name));
    for (post, name) in kuka.into_iter().chain(abb) {
        assert!(refusal(post, &format!("job.name = '{name}'")).contains("is a reserved word"));

        let shop = Shop::new();
        shop.write("cell.toml", cell(post, "")).write(&format!("{name}.csv"), csv(&SPOTS));
        let plan = shop.run(&format!("plan {name}.csv --cell cell.toml --json")).json();
        assert!(!plan["plates"][0]["files"].to_string().contains(&format!("job/{name}.")));
    }

    let clash = refusal("abb", "job.name = 'doGas'\nweld.extra_outputs = ['dogas']");
    assert!(clash.contains("which `weld.extra_outputs` names too"), "{clash}");
}

#[test]
fn a_job_that_may_not_fit_its_controller_is_warned_of() {
    // A FANUC spot takes about 260 bytes, and a UR spot three moves.
    for (post, fits, too_many, words) in
        [("fanuc", 5, 58, "takes about 74"), ("ur", 6, 7, "has 1052 moves")]
    {
        for rows in [fits, too_many] {
            let job = Planned::prepare(post, &spots(&grid(50, rows, 4.0)), "");
            let stderr = job.plan("").exits(0).stderr;
            assert_eq!(stderr.contains(words), rows == too_many, "{stderr}");
            assert_eq!(stderr.contains("parts do not help"), rows == too_many, "{stderr}");
        }
    }

    // KRL is stored as its text.
    let job = Planned::prepare("kuka", &spots(&grid(4, 4, 10.0)), "");
    job.shop.run("template kuka ours").exits(0);
    job.edit_file("ours/post.toml", |text| text.replace("kilobytes = 4000", "kilobytes = 2"));
    assert!(job.plan("--post ours").exits(0).stderr.contains("only 2 kB free"));
}
