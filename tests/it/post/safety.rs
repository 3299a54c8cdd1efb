//! What a job does about a stop in mid-weld, a restart, and a jump to one of its welds.

use super::planned::{Planned, SPOTS, languages, spots};

const OUTPUTS: &str = "weld = { output = 2, extra_outputs = [3] }";

/// The text before the first move.
fn opening(job: &Planned) -> String {
    let text = job.text();
    let moves = ["PTP {", "MoveAbsJ", "J P[1]", "MOVJ", "JMOVE", "movej"];
    let first = moves.iter().find_map(|word| text.find(word)).unwrap();
    text[..first].to_owned()
}

#[test]
fn every_output_is_switched_off_before_the_first_move() {
    for (post, off) in [
        ("kuka", "$OUT[#]=FALSE"),
        ("abb", "SetDO do#,0;"),
        ("fanuc", "DO[#]=OFF"),
        ("yaskawa", "DOUT OT#(@) OFF"),
        ("kawasaki", "SIGNAL -#"),
        ("ur", "set_standard_digital_out(#,False)"),
    ] {
        let opening = opening(&Planned::small(post, OUTPUTS));
        let mark = if post == "yaskawa" { '@' } else { '#' };
        let [weld, gas] = ["2", "3"].map(|output| opening.find(&off.replace(mark, output)));
        assert!(weld.is_some() && weld < gas, "{opening}");
    }
}

#[test]
fn the_end_routine_is_called_first_and_an_output_that_no_weld_uses_is_left_alone() {
    for post in languages() {
        let job = Planned::small(post, "weld = { start_routine = 'GO', end_routine = 'FIN' }");
        assert!(opening(&job).contains("FIN"), "{}", job.text());

        let job = Planned::new(post, &spots(&SPOTS), "weld.spot_routine = 'SPOT'");
        let text = job.text();
        let outputs = ["$OUT", "SetDO", "DO[", "DOUT", "SIGNAL", "RUNMASK", "digital_out"];
        assert!(!outputs.iter().any(|word| text.contains(word)), "{text}");
        assert!(!job.passes().stderr.contains("before it moves"));
    }
}

#[test]
fn a_language_that_can_act_on_a_stop_does_and_the_sheet_says_what_is_left() {
    for post in languages() {
        let job = Planned::small(post, OUTPUTS);
        let expected: &[&str] = match post {
            "kuka" => &["DECL 3 WHEN $STOPMESS==TRUE DO IR_STOPM ( )", "INTERRUPT ON 3"],
            "kawasaki" => &["RUNMASK 2", "RUNMASK 3", "CP ON", "QTOOL OFF\r\n  TOOL"],
            "ur" => &["output_to_value(2,1)", "output_to_value(3,1)"],
            _ => &[],
        };
        assert!(expected.iter().all(|line| opening(&job).contains(line)), "{}", job.text());

        let sheet = job.shop.read("out/plate/report.html");
        assert!(sheet.contains("On a stop"), "{post}");
        let world = [("kuka", "$ROBROOT must be null"), ("abb", "base frame must be null")];
        for (_, words) in
            world.iter().chain(&[("kawasaki", "SYS_BASE")]).filter(|row| row.0 == post)
        {
            assert!(sheet.contains(words), "{post}");
        }
    }
}

#[test]
fn a_job_with_no_safeguards_passes_with_a_warning_for_each() {
    for post in languages() {
        let job = Planned::prepare(post, &spots(&SPOTS), OUTPUTS);
        job.plan_with_template(|text| format!("{{% set switch_off = [] %}}\n{text}")).exits(0);
        job.warns("does not switch output 2 off before it moves");
        job.warns("does not switch output 3 off before it moves");
        assert_eq!(job.passes().stderr.contains("stays on"), ["kawasaki", "ur"].contains(&post));
    }

    Planned::small("kuka", "").replace("INTERRUPT ON 3", "").warns("does not run IR_STOPM");
    Planned::small("kawasaki", "").replace("CP ON", "").warns("with no `CP ON`");
    Planned::small("kawasaki", "").replace("QTOOL OFF", "").warns("with no `QTOOL OFF`");
}

#[test]
fn each_weld_sets_its_own_speed_blend_and_schedule() {
    let rings = [40.0, 80.0].map(|x| crate::sketch::circle("RING", [x, 170.0], 5.0));
    for (post, group, settings) in [
        ("kuka", "'go'", ["$VEL.CP=0.25", "$APO.CDIS=0.44", "go=7"]),
        ("kawasaki", "9", ["SPEED 100 ALWAYS", "ACCURACY 0.44", "BITS 9,8=7"]),
    ] {
        let schedule = format!("weld.schedule_output = {group}\nprocess.schedule = 7");
        let job = Planned::new(post, &rings, &schedule);
        let text = job.text();
        let (_, second) = text.split_once("; weld 2").unwrap();
        assert!(settings.iter().all(|setting| second.contains(setting)), "{text}");
        assert!(!job.passes().stderr.contains("does not set its own"));

        job.replace_after("; weld 2", settings[2], "").warns("does not set its own schedule");
        if post == "kuka" {
            job.replace_after("; weld 2", settings[0], "").warns("does not set its own speed");
            job.replace_after("; weld 2", settings[1], "").warns("does not set its own blend");
        }
    }
}

#[test]
fn kuka_sets_the_load_and_kawasaki_the_base_only_when_the_cell_asks() {
    for (post, setting, line) in [
        ("kuka", "job.tool_mass = 7.5", "$LOAD.M=7.5\r\n  $LOAD.CM={X 15,Y 0,Z 125,A 0,B 0,C 0}"),
        ("kawasaki", "job.reset_base = true", "BASE NULL"),
    ] {
        assert!(opening(&Planned::small(post, setting)).contains(line));
        assert!(!Planned::small(post, "").text().contains(&line[..5]));
    }
}

#[test]
fn the_parts_of_a_ur_job_see_its_frame_within_polyscope() {
    let job = Planned::small("ur", "job.part_size = 15");
    assert!(!job.passes().stderr.contains("PolyScope"));
    job.replace("global plate_frame", "plate_frame").warns("would not see `plate_frame`");
}
