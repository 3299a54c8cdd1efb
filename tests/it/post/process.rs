//! How the cell's `[weld]` and `[job]` reach each language.

use super::planned::{Planned, SPOTS, languages, posts, small_plate, spots};

/// The lines from weld `number`'s comment to the next one's, with the moves cut short.
fn weld(job: &Planned, number: usize) -> String {
    let text = job.text();
    let lines = text.lines().skip_while(|line| !line.contains(&format!("weld {number}")));
    let lines = lines.take_while(|line| !line.contains(&format!("weld {}", number + 1)));
    let short = |line: &str| match line.len() > 60 {
        true => format!("{} … {}\n", &line[..16], &line[line.len() - 40..]),
        false => format!("{line}\n"),
    };
    format!("==> {} <==\n{}", job.post, lines.map(short).collect::<String>())
}

#[test]
fn outputs_an_input_dwells_and_a_schedule() {
    let welds = languages().map(|post| {
        let input = if post == "kawasaki" { 1004 } else { 4 };
        let group = if post == "kuka" { "'goWeld'" } else { "9" };
        let job = Planned::small(
            post,
            &format!(
                "weld = {{ output = 2, extra_outputs = [3], input = {input}, \
                 pre_dwell = 0.2, post_dwell = 1.5, schedule_output = {group} }}\n\
                 process.schedule = 7"
            ),
        );
        job.passes();
        let text = weld(&job, 1);
        job.replace_in_cell("schedule = 7", "schedule = 8").fails("not made with its schedule");
        job.replace_in_cell("[3]", "[3, 5]").fails("starts with output 5 off");
        job.replace_in_cell(&format!("input = {input}"), "input = 6").fails("burn through");

        let other = Planned::small(post, "weld.output = 2");
        other.replace_in_cell("weld.output = 2", "weld.input = 6\nweld.output = 2");
        other.fails("does not wait for `weld.input`");
        text
    });
    insta::assert_snapshot!(welds.collect::<String>());
}

#[test]
fn the_shops_own_routines() {
    let settings =
        "weld = { start_routine = 'WeldOn', end_routine = 'WeldOff', spot_routine = 'Spot' }";
    let welds = languages().map(|post| {
        let job = Planned::small(post, settings);
        assert!(job.passes().stderr.contains("WeldOn, WeldOff, Spot"));
        let text = weld(&job, 2) + &weld(&job, 3);
        job.replace_in_cell("'Spot'", "'Other'").fails("is neither in the job's folder");
        text
    });
    insta::assert_snapshot!(welds.collect::<String>());
}

#[test]
fn the_vendors_arc_instruction_where_its_form_is_known() {
    let outcomes = languages().map(|post| {
        let settings = "weld = { arc = true, spot_routine = 'Spot' }\nprocess.schedule = 3";
        let job = Planned::prepare(post, &small_plate()[2..], settings);
        let run = job.plan("--quiet");
        if run.code != 0 {
            return run.exits(2).stderr;
        }
        job.passes();
        weld(&job, 1)
    });
    insta::assert_snapshot!(outcomes.collect::<String>());
}

#[test]
fn a_schedule_that_cannot_reach_the_welder_is_refused() {
    let run = Planned::prepare("kuka", &spots(&SPOTS), "process.schedule = 3").plan("").exits(2);
    assert!(run.stderr.contains("nothing tells the welder"), "{}", run.stderr);
    // RAPID's arc instructions take the schedule, and a routine that makes a spot does not.
    let settings = "weld = { arc = true, spot_routine = 'Spot' }\nprocess.schedule = 3";
    let run = Planned::prepare("abb", &spots(&SPOTS), settings).plan("").exits(2);
    assert!(run.stderr.contains("nothing tells the welder"), "{}", run.stderr);
}

#[test]
fn a_schedule_that_would_switch_the_weld_on_is_refused() {
    for post in ["yaskawa", "kawasaki"] {
        let settings = "weld = { output = 8, schedule_output = 1 }\nprocess.schedule = 3";
        let job = Planned::prepare(post, &spots(&SPOTS), settings);
        assert!(job.plan("").exits(2).stderr.contains("output 8 is one of the eight"));
        job.replace_in_cell("output = 8", "output = 9").plan("").exits(0);
    }
}

#[test]
fn a_stored_tool_and_frame_are_selected_and_never_overwritten_unasked() {
    for (post, settings, selects, overwrites) in [
        ("kuka", "job = { tool = 3, frame = 4 }", "BAS(#TOOL,3)\r\n  BAS(#BASE,4)", "$BASE"),
        ("abb", "job = { tool = 'tGun', frame = 4 }", "tGun\\WObj:=wobj4;", "PERS"),
        ("fanuc", "job = { tool = 3, frame = 4 }", "UFRAME_NUM=4", "UFRAME["),
        ("yaskawa", "job.tool = 3", "///TOOL 3", "USER"),
        ("kawasaki", "job = { tool = 'gun', frame = 'jig' }", "LMOVE jig+TRANS", ".TRANS"),
        ("ur", "job.frame = 'jig'", "pose_trans(jig,", "jig ="),
    ] {
        let job = Planned::small(post, settings);
        assert!(job.text().contains(selects) && !job.text().contains(overwrites), "{}", job.text());
        assert!(job.passes().stderr.contains("is taken to hold"));
    }
    let asked = Planned::small("fanuc", "job = { frame = 4, store_frames_via = 99 }");
    assert!(asked.text().contains("UFRAME[4]=PR[99]"));
    assert!(!asked.passes().stderr.contains("is taken to hold"));
}

#[test]
fn a_wait_for_the_plate_to_cool_is_in_the_job() {
    for (post, wait) in [
        ("generic", ",4."),
        ("kuka", "WAIT SEC 4."),
        ("abb", "WaitTime 4."),
        ("fanuc", "WAIT   4."),
        ("yaskawa", "TIMER T=4."),
        ("kawasaki", "TWAIT 4."),
        ("ur", "sleep(4."),
    ] {
        let job = Planned::new(post, &spots(&SPOTS), "heat = { distance = 200, time = 5.3 }");
        assert!(job.text().contains(wait), "{}", job.text());
        job.passes();
    }
}

#[test]
fn stitches_odd_speeds_and_wide_blends_read_back() {
    for post in posts() {
        for settings in [
            "process.stitch = { length = 12, pitch = 25 }\nprocess.overlap = 0",
            "process.seam_speed = 7.35\nprocess.spot_time = 0.125\nmotion.speed = 12.5",
            "motion.blend = 1\nprocess.spot_time = 400",
        ] {
            Planned::small(post, settings).passes();
        }
    }
}

#[test]
fn a_speed_that_fanuc_cannot_come_near_is_refused() {
    let told = Planned::prepare("fanuc", &small_plate(), "process.seam_speed = 0.6").plan("");
    assert!(told.exits(2).stderr.contains("0.6 mm/s is over 2 % from a whole number of cm/min"));
}
