//! Seams from every kind of curve.

use super::*;

const S: &str = "SEAM";

fn lengths(found: &Value) -> Vec<f64> {
    numbers(&found["seams"], "length_mm")
}

#[test]
fn every_curve_has_its_closed_form_length() {
    for (entity, length_mm, closed) in [
        (arc(S, [0., 0.], 100., [350., 80.]), 157.080, false),
        (circle(S, [0., 0.], 100.), 628.319, true),
        ("0 LWPOLYLINE 8 SEAM 10 0 20 0 10 100 20 0 42 -1 10 100 20 50".into(), 178.540, false),
        (
            "0 POLYLINE 8 SEAM 70 1 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 100 20 0 0 SEQEND".into(),
            257.080,
            true,
        ),
        // 400 E(0.75), and the parabola's 50 (√2 + asinh 1).
        ("0 ELLIPSE 8 SEAM 10 0 20 0 11 100 21 0 40 0.5".into(), 484.422, true),
        (
            "0 SPLINE 8 SEAM 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 50 20 50 10 100 20 0"
                .into(),
            114.779,
            false,
        ),
        // The repeated knot is a corner.
        (
            "0 SPLINE 8 SEAM 71 2 40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 2
          10 0 20 0 10 50 20 0 10 100 20 0 10 100 20 20 10 100 20 50"
                .into(),
            150.0,
            false,
        ),
    ] {
        let found = inspect(drawing(std::slice::from_ref(&entity)), "tolerance = 0.001");
        assert!(
            matches!(*lengths(&found), [mm] if (mm - length_mm).abs() < 0.004),
            "{entity}: {found:#}"
        );
        assert_eq!(
            (&found["seams"][0]["closed"], count(&found["warnings"])),
            (&closed.into(), 0),
            "{entity}"
        );
    }
}

#[test]
fn a_mirrored_arc_turns_the_other_way_and_a_stretched_one_is_an_ellipse() {
    let block = format!("0 BLOCK 2 B {} 0 ENDBLK", arc("0", [0., 0.], 50., [0., 90.]));
    let seam = |insert: &str| {
        let text = drawing_with("", &block, &format!("0 INSERT 8 SEAM 2 B {insert}"));
        inspect(text, "")["seams"][0].take()
    };
    for mirrored in [seam("41 -1"), seam("230 -1")] {
        assert_eq!([&mirrored["start"][0], &mirrored["end"][1]], [-50., 50.]);
    }
    assert!((seam("41 2")["length_mm"].as_f64().unwrap() - 484.422 / 4.).abs() < 0.02);
}

#[test]
fn what_is_drawn_twice_is_welded_once() {
    let square = rectangle(S, [0., 0.], [100., 100.]);
    for (entities, length_mm) in [
        ([square.clone(), square.clone()], 400.),
        ([line(S, [70., 0.], [20., 0.]), square], 400.),
        ([line(S, [0., 0.], [60., 0.]), line(S, [100., 0.], [40., 0.])], 100.),
        ([arc(S, [0., 0.], 50., [300., 60.]), circle(S, [0., 0.], 50.)], 314.159),
        ([circle(S, [0., 0.], 50.), arc(S, [0., 0.], 50., [300., 60.])], 314.159),
    ] {
        let found = inspect(drawing(&entities), "");
        assert_eq!((lengths(&found), count(&found["warnings"])), (vec![length_mm], 1), "{found:#}");
        says(&found["warnings"], "welded once");
    }
}

#[test]
fn a_seam_over_a_ring_is_welded_once_and_one_that_touches_it_whole() {
    let entities = [
        circle(S, [0., 0.], 9.),
        line(S, [9., -40.], [9., 40.]),
        circle("WELD_RING", [0., 0.], 9.),
    ];
    let found = inspect(drawing(&entities), "");
    assert_eq!((count(&found["rings"]), lengths(&found)), (1, vec![80.]));
    says(&found["warnings"], "welded once");
}

#[test]
fn a_gap_is_reported_with_its_place_and_closed_only_on_request() {
    let nearly =
        drawing(&["0 LWPOLYLINE 8 SEAM 10 0 20 0 10 90 20 0 10 0 20 90 10 0 20 0.4".into()]);
    let found = inspect(&nearly, "");
    assert_eq!((&found["seams"][0]["closed"], count(&found["warnings"])), (&false.into(), 1));
    says(&found["warnings"], "gap of 0.40 mm at (0, 0.2)");
    assert_eq!(inspect(&nearly, "join = 0.5")["seams"][0]["closed"], true);
    let short_baffle = [rectangle(S, [0., 0.], [100., 100.]), line(S, [50., 1.], [50., 80.])];
    says(&inspect(drawing(&short_baffle), "")["warnings"], "gap of 1.00 mm at (50, 0.5)");
    let open_ring = [arc(S, [0., 0.], 50., [0.5, 359.5])];
    says(&inspect(drawing(&open_ring), "")["warnings"], "gap of 0.87 mm at (50, 0)");
    let short_dashes = [line(S, [0., 0.], [2., 0.]), line(S, [50., 0.], [52., 0.])];
    assert_eq!(count(&inspect(drawing(&short_dashes), "")["warnings"]), 0);
}

#[test]
fn a_branch_is_reported_and_the_straight_way_is_one_seam() {
    let stem = line(S, [50., 0.], [50., 30.]);
    for (entities, expected) in [
        (
            vec![stem.clone(), line(S, [0., 0.], [50., 0.]), line(S, [100., 0.], [50., 0.])],
            [30., 100.],
        ),
        (vec![stem, line(S, [0., 0.], [100., 0.])], [30., 100.]),
        (vec![line(S, [50., -9.], [50., 30.]), line(S, [0., 0.], [100., 0.])], [39., 100.]),
    ] {
        let found = inspect(drawing(&entities), "");
        assert_eq!((lengths(&found), count(&found["warnings"])), (expected.into(), 1), "{found:#}");
        says(&found["warnings"], "seams branch at (50, 0)");
    }
}

#[test]
fn seams_of_two_layers_stay_apart() {
    let found = inspect(
        drawing(&[line("SEAM_1", [0., 0.], [50., 0.]), line("SEAM_2", [50., 0.], [90., 0.])]),
        "",
    );
    assert_eq!((lengths(&found), count(&found["warnings"])), (vec![50., 40.], 0));
}

#[test]
fn a_spline_of_fit_points_alone_is_welded_with_a_warning() {
    let found =
        inspect(drawing(&["0 SPLINE 8 SEAM 71 3 11 0 21 0 11 30 21 40 11 60 21 80".into()]), "");
    assert_eq!(lengths(&found), [100.]);
    says(&found["warnings"], "only fit points");
}

#[test]
fn a_polylines_coordinates_may_come_in_any_order() {
    for groups in ["10 20 10 120 10 120 20 10 20 10 20 90", "20 10 10 20 20 10 10 120 20 90 10 120"]
    {
        let found = inspect(drawing(&[format!("0 LWPOLYLINE 8 SEAM {groups}")]), "");
        assert_eq!(lengths(&found), [180.]);
        assert_eq!(found["seams"][0]["start"], serde_json::json!([20., 10.]));
    }
    refusal(drawing(&["0 LWPOLYLINE 8 SEAM 10 0 10 50 20 0 20 0 42 1".into()]), Cause::Unreadable);
}

#[test]
fn an_arc_whose_angles_differ_only_by_rounding_is_refused() {
    let ellipse = "0 ELLIPSE 8 SEAM 10 0 20 0 11 50 21 0 40 0.5 41 1.0000001 42 1".to_owned();
    for entity in [arc(S, [120., 60.], 40., [30.00000000000001, 30.]), ellipse] {
        says(&inspect(drawing(&[entity]), "")["errors"], "a circle or nothing");
    }
}

#[test]
fn a_spline_needs_no_degree_and_may_have_a_hairline_gap() {
    let spline = |knots: &[u8], points: &[[f64; 2]]| {
        let knots: String = knots.iter().map(|knot| format!("40 {knot} ")).collect();
        let points: String = points.iter().map(|[x, y]| format!("10 {x} 20 {y} ")).collect();
        inspect(drawing(&[format!("0 SPLINE 8 SEAM {knots} {points}")]), "")
    };
    let is_about =
        |found: &Value, mm: f64| matches!(*lengths(found), [it] if (it - mm).abs() < 0.05);

    // The cubic's length is as ezdxf measures it.
    let cubic =
        spline(&[0, 0, 0, 0, 1, 1, 1, 1], &[[40., 40.], [80., 120.], [140., 0.], [180., 80.]]);
    assert!(is_about(&cubic, 168.31), "{cubic:#}");
    assert!(is_about(&spline(&[0, 0, 0, 1, 1, 1], &[[0., 0.], [50., 50.], [100., 0.]]), 114.779));

    let parted = |gap| spline(&[0, 0, 1, 1, 2, 2], &[[0., 0.], [60., 0.], [60., gap], [60., 40.]]);
    assert!(is_about(&parted(1e-6), 100.) && is_about(&parted(0.02), 100.));
    says(&parted(0.5)["errors"], "falls apart");
}

#[test]
fn an_array_of_curves_is_refused_before_any_is_followed() {
    let spline = "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 500 20 500 10 900 20 0";
    for curve in [arc("0", [0., 0.], 500., [0., 300.]), spline.to_owned()] {
        let block = format!("0 BLOCK 2 B {curve} 0 ENDBLK");
        let array = "0 INSERT 8 SEAM 2 B 41 2 70 150 71 150 44 9 45 9";
        let fault = refusal(drawing_with("", &block, array), Cause::TooLarge);
        assert!(fault.message.contains("5000000 points"), "{fault}");
    }

    let block = format!("0 BLOCK 2 B {} 0 ENDBLK", arc("0", [0., 0.], 50., [0., 300.]));
    let pile = drawing_with("", &block, "0 INSERT 8 SEAM 2 B 70 60 71 60 44 9 45 9");
    assert!(refusal(pile, Cause::TooLarge).message.contains("bounds overlap"));
}
