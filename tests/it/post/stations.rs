//! Jobs that wait at home while the plate, or a UR's rail, is moved on.

use super::planned::{Planned, languages, posts};
use super::rails::{planned, prepared, report, track};
use crate::sketch::{drawing, line};

/// The plate is turned, so that the drawing's axes are not the robot's.
fn advance(settings: &str) -> String {
    format!("plate.frame = [800, -300, 150, 0, 0, 10]\nplate.advance = 'y'\n{settings}")
}

/// A plate that no robot here can weld from one place.
fn advanced(post: &'static str, settings: &str) -> Planned {
    let job = prepared(post, &advance(settings));
    job.shop.write("plate.dxf", drawing(&[line("SEAM", [0.0, 0.0], [0.0, 4500.0])]));
    job.replace_in_cell("drawing.rings = 'RING'", "").plan("").exits(0);
    job
}

/// For each language, the wait for the default input to be off, and then on.
const WAITS: [(&str, &str, &str); 6] = [
    ("kuka", "WAIT FOR NOT $IN[1]", "WAIT FOR $IN[1]"),
    ("abb", "WaitDI di1,0;", "WaitDI di1,1;"),
    ("fanuc", "WAIT DI[1]=OFF", "WAIT DI[1]=ON"),
    ("yaskawa", "WAIT IN#(1)=OFF", "WAIT IN#(1)=ON"),
    ("kawasaki", "SWAIT -1001", "SWAIT 1001"),
    (
        "ur",
        "while get_standard_digital_in(1):\n    sync()\n  end",
        "while not get_standard_digital_in(1):\n    sync()\n  end",
    ),
];

#[test]
fn a_plate_is_moved_on_in_each_language() {
    for post in posts() {
        let job = advanced(post, "");
        job.warns("the plate is taken to be moved");
        assert!(report(&job).contains("move the plate and its fixtures"), "{post}");
    }
}

#[test]
fn stations_keep_their_frames_in_a_split_job_and_share_a_stored_one() {
    for post in languages() {
        advanced(post, "job.part_size = 1\njob.station_routine = 'NextStop'").passes();
    }
    for (post, frame) in [
        ("kuka", "job.frame = 3"),
        ("abb", "job.frame = 3"),
        ("kawasaki", "job.frame = 'table'"),
        ("ur", "job.frame = 'table'"),
        ("fanuc", "job.store_frames_via = 9\njob.part_size = 1"),
    ] {
        advanced(post, frame).passes();
    }
}

#[test]
fn the_default_input_is_warned_of_and_is_never_the_welds() {
    let job = advanced("kuka", "weld.input = 1");
    assert!(job.plan("").stderr.contains("input 2 is assumed to say that the plate"));
    job.replace_in_cell("weld.input = 1", "job.station_input = 7");
    assert!(!job.plan("").exits(0).stderr.contains("to say that the plate"));
    assert!(job.text().contains("WAIT FOR $IN[7]"));
}

#[test]
fn a_dropped_wait_between_stations_fails() {
    for (post, off, on) in WAITS {
        let job = advanced(post, "");
        job.replace(off, "").fails("would let the job run on");
        job.replace(on, "").fails("of station, and waits for");
    }
    let job = advanced("kuka", "job.station_routine = 'NextStop'");
    job.replace("NextStop( )", "").fails("of station, and waits for");
}

#[test]
fn a_change_of_station_away_from_home_fails() {
    let job = advanced("kuka", "");
    let early = "$OUT[1]=FALSE\r\nWAIT FOR NOT $IN[1]\r\nWAIT FOR $IN[1]";
    job.replace_after("=TRUE\r\n  $", "$OUT[1]=FALSE", early).fails("the robot is not at home");
}

#[test]
fn a_wrong_frame_at_a_station_fails_with_or_without_the_drawing() {
    for (post, mark, old, new) in [
        ("kuka", "WAIT FOR $IN[1]", "Z 150,", "Z 151,"),
        ("abb", "wobjdata w2_", ",150]", ",151]"),
        ("ur", "global plate_frame_2", ",0.15,", ",0.151,"),
    ] {
        let job = advanced(post, "");
        job.replace_after(mark, old, new).fails("this station's frame is up to 1.00 mm");
        job.check("").exits(1);
    }

    // These have no frame for each station, and only their header says how far the plate goes.
    for post in ["fanuc", "yaskawa"] {
        advanced(post, "").replace("stations: ", "stations: 1").fails("");
    }
}

#[test]
fn pieces_must_cover_their_seam_and_overlap_as_the_cell_says() {
    let job = advanced("kuka", "");
    job.replace_in_cell("overlap = 4", "overlap = 6").fails("overlaps its next piece by 4.0 mm");
    job.replace_in_cell("overlap = 6", "overlap = 2").fails("is made twice for 4.0 mm");
    job.replace_in_cell("overlap = 2", "overlap = 4").passes();

    // A piece that stops 10 mm short, at whichever end is its last.
    let text = job.text();
    let y_mm = |text: &str| {
        let y = text.split_once(",Y ").unwrap().1.split_once(',').unwrap().0;
        (y.to_owned(), y.parse::<f64>().unwrap())
    };
    let (before, seam) = text.split_once("$OUT[1]=TRUE").unwrap();
    let (_, start_mm) = y_mm(before.rsplit_once("LIN").unwrap().1);
    let (end, end_mm) = y_mm(seam);
    let short = format!("Y {},", end_mm - 10.0 * (end_mm - start_mm).signum());
    job.replace_after("$OUT[1]=TRUE", &format!("Y {end},"), &short).fails("is not made for");
}

#[test]
fn a_seam_in_pieces_fails_where_there_are_no_stations() {
    let halves = [line("SEAM", [0.0, 0.0], [50.0, 0.0]), line("MORE", [50.0, 0.0], [100.0, 0.0])];
    let job = Planned::new("kuka", &halves, "drawing.seams = ['SEAM', 'MORE']");
    job.shop.write("plate.dxf", drawing(&[line("SEAM", [0.0, 0.0], [100.0, 0.0])]));
    job.replace_in_cell(", 'MORE'", "").fails("is made in 2 pieces");
}

#[test]
fn a_urs_rail_routine_is_given_metres_and_must_come_before_the_first_weld() {
    let job = planned("ur", &track("job.station_routine = 'rail_to'"));
    job.passes();
    assert!(report(&job).contains("position in metres"));
    job.replace("rail_to(0)", "").fails("");

    let job = planned("ur", &track("job.station_routine = 'rail_to'"));
    let text = job.text();
    let second = text.split("rail_to(").nth(2).unwrap().split_once(')').unwrap().0;
    let moved = format!("rail_to({})", second.parse::<f64>().unwrap() + 0.002);
    job.replace(&format!("rail_to({second})"), &moved).fails("2.00 mm from");
}
