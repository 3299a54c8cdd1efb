//! Which entities become spots, rings, fixtures and the outline.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::*;

const CROSS: &str =
    "0 BLOCK 2 CROSS 0 LINE 10 -3 20 0 11 3 21 0 0 LINE 10 0 20 -3 11 0 21 3 0 ENDBLK";

/// A circle of radius 3 about (x, 0), drawn in each way that CAD programs have.
fn round_shapes(layer: &str) -> Vec<String> {
    let corner = |i: i32| (TAU * f64::from(i) / 24.0).sin_cos();
    let corners: Vec<_> =
        (0..24).map(corner).map(|(sin, cos)| [60. + 3. * cos, 3. * sin]).collect();
    let controls = [[3, 0], [3, 3], [0, 3], [-3, 3], [-3, 0], [-3, -3], [0, -3], [3, -3], [3, 0]];
    let weights = [1.0, FRAC_1_SQRT_2].into_iter().cycle();
    let controls =
        controls.iter().zip(weights).map(|([x, y], w)| format!("10 {} 20 {y} 41 {w} ", 100 + x));
    let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(|knot| format!("40 {knot} ")).concat();
    vec![
        circle(layer, [0., 0.], 3.),
        arc(layer, [20., 0.], 3., [0., 360.]),
        format!("0 LWPOLYLINE 8 {layer} 70 1 10 37 20 0 42 1 10 43 20 0 42 1"),
        polygon(layer, &corners),
        format!("0 ELLIPSE 8 {layer} 10 80 20 0 11 0 21 3 40 1 41 0 42 6.2832"),
        format!(" 0 SPLINE 8 {layer} 71 2 {knots} {}", controls.collect::<String>()),
        arc(layer, [120., 0.], 3., [0., 180.]) + &arc(layer, [120., 0.], 3., [180., 0.]),
    ]
}

#[test]
fn anything_round_is_a_spot_or_a_ring() {
    let centres = [0., 20., 40., 60., 80., 100., 120.].map(|x| [x, 0.]);
    let text = drawing(&round_shapes("SPOTS"));
    assert_eq!(places(&inspect(&text, "")["spots"]), centres);
    let rings = &inspect(&text, "rings = 'SPOTS'")["rings"];
    assert_eq!((places(rings), numbers(rings, "radius_mm")), (centres.into(), vec![3.; 7]));
    assert_eq!(places(&inspect(drawing(&round_shapes("0")[1..]), "")["spots"]), centres[1..]);
}

#[test]
fn a_block_is_one_spot_by_its_name_or_as_a_symbol_on_a_spot_layer() {
    let inserts = |layer| {
        drawing_with("", CROSS, &format!("0 INSERT 8 {layer} 2 CROSS 10 5 20 6 70 2 44 50"))
    };
    for (layer, rule, warnings) in
        [("0", "spot_blocks = 'cr*'", 0), ("0", "spots = 'CROSS'", 0), ("SPOTS", "", 1)]
    {
        let found = inspect(inserts(layer), rule);
        assert_eq!(places(&found["spots"]), [[5., 6.], [55., 6.]], "{rule}");
        assert_eq!(
            ["warnings", "errors"].map(|key| count(&found[key])),
            [warnings, 0],
            "{found:#}"
        );
    }
    says(&inspect(inserts("0"), "")["errors"], "nothing to weld");
}

#[test]
fn centre_lines_and_fills_belong_to_their_spot() {
    for layer in ["SPOTS", "WELD"] {
        let hatch =
            |x: f64| format!("0 HATCH 8 {layer} 10 0 20 0 91 1 92 1 93 1 72 2 10 {x} 20 0 40 2");
        let mut entities = vec![circle(layer, [50., 0.], 2.), hatch(50.)];
        entities.extend([line(layer, [46., 0.], [54., 0.]), line(layer, [50., -4.], [50., 4.])]);
        let found = inspect(drawing(&entities), "");
        assert_eq!(["spots", "seams", "errors"].map(|key| count(&found[key])), [1, 0, 0]);
        entities.push(hatch(90.));
        says(&inspect(drawing(&entities), "")["errors"], "(HATCH) is not weldable");
    }
}

#[test]
fn colour_and_diameter_choose_among_the_marks_of_a_layer() {
    let entities = [
        circle("A", [0., 0.], 2.),
        circle("A", [50., 0.], 2.) + "62 5",
        circle("A", [90., 0.], 6.),
    ];
    let text = drawing_with("0 LAYER 2 A 62 1", "", &entities.concat());
    let chosen = |rule: &str| numbers(&inspect(&text, rule)["spots"], "x");
    assert_eq!(chosen("colours = ['red']"), [0., 90.]);
    assert_eq!(chosen("diameter = [3, 4]"), [0., 50.]);
    assert_eq!(chosen("colours = [5]\ndiameter = [3, 4]"), [50.]);
}

#[test]
fn coincident_marks_are_welded_once_and_near_ones_are_reported() {
    let xs = [0., 0.04, 50., 50.5];
    let found = inspect(drawing(&xs.map(|x| circle("SPOTS", [x, 0.], 2. + x / 100.))), "");
    assert_eq!(numbers(&found["spots"], "x"), [0., 50., 50.5]);
    says(&found["warnings"], "1 entity on layer `SPOTS` (CIRCLE) is coincident");
    says(&found["warnings"], "less than 1 mm apart in 1 place, first at (50, 0)");
    let rings = inspect(drawing(&[20., 30., 20.].map(|r| circle("WELD_RINGS", [0., 0.], r))), "");
    assert_eq!(numbers(&rings["rings"], "radius_mm"), [20., 30.]);
}

#[test]
fn holes_are_not_taken_for_the_welds_that_are_hidden_or_misspelt() {
    let entities = point("WELD", [0., 0.]) + &circle("HOLES", [50., 0.], 3.);
    let hidden = inspect(drawing_with("0 LAYER 2 WELD 70 1", "", &entities), "");
    says(&hidden["errors"], "what is on layer `WELD` is hidden");
    says(&inspect(drawing(&[entities]), "spots = 'WEDL'")["errors"], "did you mean `WELD`?");
    let seam =
        inspect(drawing(&[line("SEAM", [0., 9.], [90., 9.]), circle("0", [50., 0.], 3.)]), "");
    assert_eq!(count(&seam["spots"]), 0);
    says(&seam["warnings"], "only seams are welded");
}

#[test]
fn what_cannot_be_welded_stops_a_plan_unless_the_cell_allows_it() {
    for stray in
        [line("SPOTS", [0., 20.], [80., 20.]), point("SEAMS", [70., 0.]), "0 REGION 8 SEAMS".into()]
    {
        let text = drawing(&[point("SPOTS", [0., 0.]), stray]);
        says(&inspect(&text, "")["errors"], "not weldable");
        let allowed = inspect(&text, "skip_unweldable = true");
        says(&allowed["warnings"], "left out");
        assert_eq!(count(&allowed["errors"]), 0);
    }
}

#[test]
fn an_unnamed_outline_is_the_smallest_that_holds_every_weld() {
    let spots = point("0", [20., 20.]) + &point("0", [80., 30.]);
    let sides = [[0., 0.], [100., 0.], [100., 50.], [0., 50.], [0., 0.]];
    let plate: String = sides.windows(2).map(|ends| line("0", ends[1], ends[0])).collect();
    let frame = rectangle("FRAME", [-50., -50.], [300., 200.]);
    let found = inspect(drawing(&[frame, spots.clone(), plate]), "spots = '0'");
    assert_eq!(
        (&found["size_mm"], count(&found["warnings"])),
        (&serde_json::json!([100., 50.]), 0)
    );
    let round = inspect(drawing(&[spots.clone(), circle("0", [50., 25.], 60.)]), "spots = '0'");
    assert_eq!((count(&round["spots"]), round["outline"].is_array()), (2, true));
    let notched =
        polygon("OUTLINE", &[[0., 0.], [100., 0.], [100., 25.], [50., 25.], [50., 50.], [0., 50.]]);
    says(&inspect(drawing(&[spots, notched]), "")["errors"], "weld 2 at (80, 30) is outside");
}

#[test]
fn fixtures_are_closed_outlines_however_they_are_drawn() {
    let block = format!(
        "0 BLOCK 2 TOGGLE {} {} 0 ENDBLK",
        rectangle("BODY", [0., 0.], [9., 9.]),
        line("0", [1., 1.], [8., 8.])
    );
    let entities = [
        point("SPOTS", [0., 0.]),
        rectangle("CLAMPS", [10., 0.], [20., 10.]) + &rectangle("CLAMPS", [20., 0.], [30., 10.]),
        circle("CLAMPS", [50., 0.], 5.),
        line("CLAMPS", [60., 0.], [70., 0.]) + &arc("CLAMPS", [65., 0.], 5., [0., 180.]),
        "0 INSERT 8 CLAMPS 2 TOGGLE 10 80 20 0".into(),
    ];
    let found = inspect(drawing_with("", &block, &entities.concat()), "fixture_height = 30");
    assert_eq!(numbers(&found["fixtures"], "height_mm"), [30.; 5]);
    assert_eq!(["warnings", "errors"].map(|key| count(&found[key])), [0, 0]);
}

#[test]
fn a_fixture_is_never_dropped_in_silence() {
    let clamp = rectangle("CLAMPS", [10., 0.], [50., 10.]);
    let with = |layers: &str, entity: &str, rule: &str| {
        let block = format!("0 BLOCK 2 CLAMP {} 0 ENDBLK", rectangle("0", [0., 0.], [9., 9.]));
        inspect(drawing_with(layers, &block, &(point("SPOTS", [0., 0.]) + entity)), rule)
    };
    says(&with("", &clamp.replace("70 1", "70 0"), "")["errors"], "not a closed outline");
    let bow_tie = polygon("CLAMPS", &[[10., 0.], [50., 10.], [50., 0.], [10., 10.]]);
    says(&with("", &bow_tie, "")["errors"], "crosses itself; it is at (30, 5)");
    says(
        &with("", "0 3DSOLID 8 CLAMPS", "skip_unweldable = true")["errors"],
        "unusable as a fixture",
    );
    says(&with("", &clamp, "fixtures = 'CLAPMS'")["errors"], "did you mean `CLAMPS`?");
    says(&with("", &clamp, "fixtures = 'JAWS'")["warnings"], "layer `CLAMPS` is left out");
    says(&with("0 LAYER 2 CLAMPS 62 -1", &clamp, "")["warnings"], "switched off");
    says(&with("", "0 INSERT 2 CLAMP 10 30 20 0", "")["warnings"], "named like a fixture");
    says(&with("", &clamp, "")["warnings"], "taken to be 45 mm");
}

#[test]
fn a_fill_must_keep_within_what_is_outlined() {
    let squares = |xs: [f64; 2]| {
        xs.map(|x| format!("92 2 72 0 93 3 10 {x} 20 0 10 {} 20 0 10 {x} 20 1 ", x + 1.)).concat()
    };
    let discs = |xs: [f64; 2]| xs.map(|x| format!("92 1 93 1 72 2 10 {x} 20 0 40 2 ")).concat();
    for layer in ["SPOTS", "CLAMPS"] {
        let outlined =
            [point("SPOTS", [0., 90.]), circle(layer, [0., 0.], 2.), circle(layer, [50., 0.], 2.)];
        let hatch =
            |edges: String| format!("0 HATCH 8 {layer} 10 0 20 0 {edges} 75 0 98 1 10 7 20 7");
        for (fill, errors) in [
            (hatch(squares([0., 50.])), 0),
            (hatch(discs([0., 50.])), 0),
            (hatch(squares([0., 70.])), 1),
            (hatch(discs([0., 70.])), 1),
            (format!("0 SOLID 8 {layer} 10 0 20 0 11 1 21 0 12 0 22 30"), 1),
        ] {
            let found = inspect(drawing(&[outlined.concat(), fill.clone()]), "");
            assert_eq!(count(&found["errors"]), errors, "{fill}");
        }
    }
}

#[test]
fn only_straight_lines_pass_for_a_rings_symbol() {
    let beside = |entity| inspect(drawing(&[circle("WELD_RING", [0., 0.], 20.), entity]), "");
    assert_eq!(count(&beside(line("WELD_RING", [-22., 0.], [22., 0.]))["errors"]), 0);
    says(&beside(arc("WELD_RING", [5., 5.], 4., [0., 300.]))["errors"], "(ARC) is not weldable");
}

#[test]
fn a_polygon_that_is_visibly_no_circle_is_welded_as_drawn() {
    let corner = |i: i32| (TAU * f64::from(i) / 12.0).sin_cos();
    let corners: Vec<_> = (0..12).map(corner).map(|(sin, cos)| [100. * cos, 100. * sin]).collect();
    let found = inspect(drawing(&[polygon("WELD_RING", &corners)]), "");
    // 2400 sin 15°.
    assert_eq!((count(&found["rings"]), numbers(&found["seams"], "length_mm")), (0, vec![621.166]));
}

#[test]
fn a_symbol_away_from_its_insertion_point_is_reported() {
    let text = drawing_with("", &CROSS.replace("CROSS", "CROSS 10 50 20 0"), "0 INSERT 2 CROSS");
    says(&inspect(text, "spot_blocks = 'CROSS'")["warnings"], "away from its insertion point");
}

#[test]
fn a_side_hole_and_a_tall_fixture_are_not_flattened_in_silence() {
    let upright = circle("SPOTS", [0., 0.], 3.) + "210 0 220 1 230 0";
    says(&inspect(drawing(&[upright]), "")["errors"], "different heights");
    let entities = [point("SPOTS", [0., 0.]), circle("CLAMPS", [50., 0.], 9.) + "30 80"];
    says(&inspect(drawing(&entities), "fixture_height = 45")["warnings"], "drawn 80 mm above");
    assert_eq!(count(&inspect(drawing(&entities), "fixture_height = 80")["warnings"]), 0);
}

#[test]
fn a_layer_of_rings_is_not_left_out_in_silence() {
    for (layer, rules) in [("RINGS", ""), ("WELD_RING", "rings = []")] {
        let plate = drawing(&[point("WELD_SPOT", [0., 0.]), circle(layer, [90., 0.], 4.)]);
        says(&inspect(plate, rules)["warnings"], &format!("layer `{layer}` is left out"));
    }
}
