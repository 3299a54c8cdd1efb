//! Jobs that are well formed and would still spoil the plate, in every language.

use super::with_steps;
use crate::post::planned::{Planned, SPOTS, languages, posts, small_plate, spots};
use crate::sketch::{circle, line, point};

// The steps of the small plate's job: 0 is home, 1 and 8 begin the spots, 15 the ring and 24 the
// seam. Each weld has a comment, an approach and a descent before it is switched on.

#[test]
fn stitches_must_have_their_length_and_their_pitch() {
    let seam = [line("SEAM", [20.0, 100.0], [220.0, 100.0])];
    for post in posts() {
        let job = Planned::new(post, &seam, "process.stitch = { length = 1, pitch = 11 }");
        job.replace_in_cell("length = 1, pitch = 11", "length = 40, pitch = 50");
        job.fails("a stitch of 1.0 mm, but its `stitch.length` is 40 mm");

        job.plan("").exits(0);
        job.passes();
        job.replace_in_cell("length = 40", "length = 39").fails("a stitch of 40.0 mm");
        job.replace_in_cell("39, pitch = 50", "40, pitch = 45").fails("no stitch, though");
        job.replace_in_cell("pitch = 45", "pitch = 55").fails("too soon for its `stitch.pitch`");
    }
}

#[test]
fn a_wait_with_a_seams_process_on_fails() {
    for post in languages() {
        for step in ["{'op': 'wait', 'seconds': 60}", "{'op': 'input', 'signal': 1004, 'on': true}"]
        {
            for at in [28, 30, 31] {
                let steps = format!("steps[:{at}] + [{step}] + steps[{at}:]");
                with_steps(post, "", &steps).fails("could burn through");
            }
        }
    }
    Planned::small("generic", "").replace(",40,0.89,0,", ",40,0.89,60,").fails("burn through");
}

#[test]
fn the_tip_may_touch_the_plate_only_at_a_weld() {
    for post in posts() {
        // From the first spot straight to the second.
        with_steps(post, "", "steps[:7] + steps[10:]").fails("the plate");
    }
}

#[test]
fn a_straight_move_between_welds_keeps_the_tip_out_of_a_table() {
    let table = "tool.spin = 150\nfixture = [{ name = 'table', bottom = -50, height = 19, \
                 polygon = [[-99, 95], [99, 95], [99, 110], [-99, 110]] }]";
    let straight = "dict(steps[9], op='lin', speed=100, role='transition')";
    for post in posts() {
        let job = with_steps(post, "", &format!("steps[:9] + [{straight}] + steps[10:]"));
        job.passes();
        job.replace_in_cell("tool.spin = 150", table).fails("fixture \"table\"");
    }

    // Beside the plate, and below its face.
    let job = Planned::small("kuka", "");
    let beside = |z: i32| format!("  LIN {{X -150,Y 100,Z {z},A 150,B 0,C 180}}\r\n");
    job.replace("  ; weld 2", &[beside(10), beside(-9), beside(10), "; weld 2".into()].concat());
    let table = "tool.spin = 150\nfixture = [{ name = 'table', bottom = -50, height = 0, \
                 polygon = [[-200, 50], [-100, 50], [-100, 150], [-200, 150]] }]";
    job.replace_in_cell("tool.spin = 150", table).fails("fixture \"table\"");
}

#[test]
fn a_via_point_that_turns_the_torch_fails() {
    for (post, via, old, new) in [
        ("kuka", "CIRC ", "B 0,C 180", "B 0,C 90"),
        ("abb", "MoveC ", "[0,0.258819,0.9659258,0]", "[0.7071068,0,0.7071068,0]"),
        ("fanuc", "P[10]{", "W = 180.000", "W = 90.000"),
        ("yaskawa", "C00010=", ",-", ",-1"),
        ("kawasaki", "C1MOVE ", "0,180,30", "0,90,30"),
        ("ur", "movec(", "0.813104,3.0345455,0", "0,1.5708,0"),
    ] {
        Planned::small(post, "").replace_after(via, old, new).fails("via point turns the torch");
    }
}

#[test]
fn a_blend_of_no_stated_size_is_no_exact_stop() {
    for (post, old, new) in [
        ("kuka", "}\r\n  $VEL.CP", "} C_PTP\r\n  $VEL.CP"),
        ("kuka", "}\r\n  $OUT[1]=TRUE", "} C_DIS\r\n  $OUT[1]=TRUE"),
        ("abb", ",vmax,fine,t_plate\\", ",vmax,z0,t_plate\\"),
        ("fanuc", "250mm/sec FINE", "250mm/sec CNT0"),
        ("yaskawa", "C00001 VJ=100.00 PL=0", "C00001 VJ=100.00"),
        ("kawasaki", "BREAK\r\n  SPEED 250", "SPEED 250"),
        ("ur", "]),a=6.981,v=2.094)", "]),a=6.981,v=2.094,r=0.0001)"),
    ] {
        let job = Planned::small(post, "");
        if post == "kuka" {
            job.replace("  ; weld 1", "  $APO.CDIS=0");
        }
        job.replace(old, new).fails("does not end in an exact stop");
    }
}

#[test]
fn a_weld_that_may_start_before_the_arm_has_stopped_fails() {
    let job = Planned::small("kawasaki", "");
    job.replace("BREAK\r\n  SIGNAL 1", "SIGNAL 1\r\n  BREAK").fails("not end in an exact stop");
    Planned::small("kawasaki", "").replace("ACCURACY 1 ", "ACCURACY 20 ").fails("at most 1 mm");

    let job = Planned::small("kuka", "weld.spot_routine = 'Spot'");
    job.replace("WAIT SEC 0\r\n  Spot", "Spot").fails("before the arm has ended its move");
}

#[test]
fn a_blend_that_leaves_an_arc_or_skips_a_move_fails() {
    Planned::small("kuka", "").replace("CDIS=0.44", "CDIS=4.4").fails("cuts its corner");

    let job = Planned::small("ur", "motion.blend = 5");
    job.replace_after("movec(", ",r=0.004", ",r=0.009").fails("would be skipped");
}

#[test]
fn the_groups_and_the_bands_must_come_in_their_sequence() {
    let tacked = [point("SPOT", SPOTS[0]), point("TACK_SPOT", SPOTS[1])];
    let outside_first = spots(&[[0.0, 0.0], [100.0, 100.0], [200.0, 200.0]]);
    for post in posts() {
        let job = Planned::new(post, &tacked, "order.groups = ['TACK*', '*']");
        job.passes();
        job.replace_in_cell("'TACK*', '*'", "'*', 'TACK*'").fails("`order.groups` puts it first");

        let job = Planned::new(post, &outside_first, "order.centre_outwards = false");
        job.replace_in_cell("false", "true").fails("against `order.centre_outwards`");
        job.plan("").exits(0);
        job.passes();
    }
}

#[test]
fn a_weld_must_run_the_way_that_its_layer_says() {
    let ring = [circle("RING", [80.0, 170.0], 5.0)];
    for post in posts() {
        let job = Planned::small(post, "");
        job.replace_in_cell("'drawn'", "'reversed'")
            .fails("weld 4 at (120, 150) is made the wrong");

        let job = Planned::new(post, &ring, "");
        job.replace_in_cell("'drawn'", "'anticlockwise'").passes();
        job.replace_in_cell("'anticlockwise'", "'clockwise'").fails("is made the wrong way");
    }
}

#[test]
fn the_plate_must_be_left_to_cool() {
    for post in posts() {
        let job = Planned::new(post, &spots(&SPOTS), "heat = { distance = 200, time = 5.3 }");
        job.passes();
        job.replace_in_cell("5.3", "5.6").fails("starts 5.3 s after one within 200 mm");
        job.replace_in_cell("distance = 200", "distance = 143").passes();

        // A seam is as near as its nearest point.
        let job = Planned::new(post, &small_plate()[2..], "heat = { distance = 39, time = 5 }");
        job.passes();
        job.replace_in_cell("distance = 39", "distance = 41").fails("`heat.time` is 5 s");
    }
}

#[test]
fn the_dwells_must_be_the_cells() {
    for post in languages() {
        let job = Planned::small(post, "weld = { pre_dwell = 0.2, post_dwell = 0.5 }");
        job.replace_in_cell("= 0.2", "= 0.3").fails("dwells 0.20 s before it starts");
        job.replace_in_cell("0.3, post_dwell = 0.5", "0.2, post_dwell = 0.4")
            .fails("after it ends");
        job.replace_in_cell("post_dwell = 0.4", "post_dwell = 0").warns("`weld.post_dwell` is 0 s");
    }
}

#[test]
fn a_job_that_is_faster_than_the_cell_fails_and_a_slower_one_is_warned_of() {
    for post in posts() {
        let job = Planned::small(post, "motion = { speed = 50, approach_speed = 100 }");
        job.replace_in_cell("speed = 50", "speed = 40").fails("runs at 50 %");
        job.replace_in_cell("speed = 40", "speed = 60").warns("runs at 50 %");
        job.replace_in_cell("speed = 100", "speed = 90").fails("`motion.approach_speed` is 90");
    }
}

#[test]
fn a_remark_that_would_have_the_wrong_frame_typed_in_fails() {
    for (old, new, words) in [
        ("!X 800 Y -150", "!X 800 Y -50", "UFRAME 1 differs from the cell's `plate.frame` by 100"),
        ("!P 20 R 0", "!P 2 R 0", "UTOOL 1 differs from the cell's `tool.tcp` by 0.00 mm and 18"),
        ("!UFRAME 1 must", "!UFRAME 2 must", "is for UFRAME 2, but the job uses 1"),
        ("!Z 250 W 0", "!", "do not follow"),
    ] {
        Planned::small("fanuc", "").replace(old, new).fails(words);
    }

    // In the other languages only the header repeats them, and the controller does not read that.
    for post in languages() {
        let job = Planned::small(post, "");
        job.replace("tool.tcp: 30,", "tool.tcp: 35,").warns("TCP has moved by 5.00 mm");
        job.replace("plate.frame: 800,", "plate.frame: 807,").warns("up to 7.00 mm");
    }
}
