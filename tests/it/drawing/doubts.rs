//! What lies on the plate is used or named, and a doubt has its place and its key.

use super::*;

fn bar(layer: &str) -> String {
    rectangle(layer, [180., -20.], [220., 320.])
}

#[test]
fn a_compound_name_gives_its_layer_a_role() {
    for layer in ["HOLD_DOWN", "Kniehebelspanner"] {
        let found = inspect(plate_with(&[bar(layer)]), "fixture_height = 30");
        assert_eq!(count(&found["fixtures"]), 1, "{layer}");
        is_quiet(&found);
    }
    for layer in ["Randnaht", "Kehlnähte"] {
        let found = inspect(plate_with(&[rectangle(layer, [20., 20.], [380., 280.])]), "");
        assert_eq!(numbers(&found["seams"], "length_mm"), [1240.], "{layer}");
        is_quiet(&found);
    }
}

#[test]
fn whatever_else_lies_on_or_across_the_plate_is_named_once() {
    let shapes = [
        bar("BRIDE"),
        line("BAFFLE", [20., 200.], [150., 200.]),
        line("STRAP", [-50., 250.], [450., 250.]),
        circle("0", [50., 50.], 9.),
        "0 3DSOLID 8 BLOCKS ".into(),
    ];
    let found = inspect(plate_with(&shapes), "");
    says_only(&found["warnings"], "`BRIDE` (1 shape at (200, 150))");
    for layer in ["`BAFFLE`", "`STRAP`", "`0`", "`BLOCKS`"] {
        says(&found["warnings"], layer);
    }
    is_quiet(&inspect(plate_with(&shapes), "ignore = ['B*', 'STRAP', '0']"));
}

#[test]
fn annotation_and_what_is_off_the_plate_raise_no_alarm() {
    is_quiet(&inspect(
        plate_with(&[
            rectangle("FRAME", [-100., -100.], [600., 500.]),
            rectangle("A", [420., 0.], [500., 60.]),
            line("DIM", [0., 150.], [400., 150.]),
            line("CENTERLINES", [200., -9.], [200., 309.]),
            line("B", [-9., 150.], [409., 150.]) + "6 CENTER2 ",
            "0 TEXT 8 C 10 50 20 50 1 hello".into(),
        ]),
        "",
    ));
}

#[test]
fn a_balloon_is_not_welded_and_an_unknown_word_warns() {
    let balloon = |layer: &str| {
        plate_with(&[circle(layer, [120., 120.], 6.), line(layer, [102., 102.], [115.8, 115.8])])
    };
    for layer in ["WELD_ID", "Naht-Nr", "SpotCallouts"] {
        let found = inspect(balloon(layer), "");
        assert_eq!(["spots", "seams"].map(|key| count(&found[key])), [2, 0], "{layer}");
        is_quiet(&found);
    }

    says_only(&inspect(balloon("WELD_BUBBLE"), "")["warnings"], "though `bubble` in its name");
    let back = plate_with(&[line("SEAM_BACK", [20., 20.], [90., 20.])]);
    says_only(&inspect(&back, "")["warnings"], "though `back` in its name");
    is_quiet(&inspect(&back, "seams = 'SEAM*'"));
}

#[test]
fn a_centre_line_on_a_weld_layer_is_named() {
    let seam = line("WELD_SEAM", [50., 200.], [350., 200.]);
    let axis = line("WELD_SEAM", [20., 150.], [380., 150.]);
    let pattern = "0 LTYPE 2 AM_ISO08 73 4 49 24 49 -3 49 6 49 -3";

    for (tables, name) in [("", "CENTER"), (pattern, "AM_ISO08")] {
        let text = drawing_with(tables, "", &format!("{seam} {axis} 6 {name}"));
        let found = inspect(&text, "");
        says_only(
            &found["warnings"],
            &format!("1 centre line on layer `WELD_SEAM`, in the line type `{name}`"),
        );
        says(&found["warnings"], "(200, 150)");

        let settled = inspect(&text, &format!("ignore_line_types = '{name}'"));
        assert_eq!(numbers(&settled["seams"], "length_mm"), [300.]);
        is_quiet(&settled);
    }
    is_quiet(&inspect(drawing_with("0 LAYER 2 WELD_SEAM 6 DASHED", "", &seam), ""));
}

#[test]
fn a_mark_unlike_the_rest_is_named() {
    let spots = [100., 300.].map(|x| circle("WELD_SPOT", [x, 100.], 3.)).concat();
    let detail = drawing(&[spots, circle("WELD_SPOT", [600., 200.], 15.)]);
    says_only(&inspect(&detail, "")["warnings"], "and apart from them: the first is 30 mm across");
    is_quiet(&inspect(&detail, "diameter = [4.8, 7.5]"));

    let rings: String = grid(4, 3, 50.).iter().map(|&at| circle("WELD_RING", at, 4.)).collect();
    let with_ring = |at| inspect(drawing(&[rings.clone(), circle("WELD_RING", at, 16.)]), "");
    says_only(&with_ring([400., 50.])["warnings"], "32 mm across, not 8, at (400, 50)");
    is_quiet(&with_ring([75., 25.]));
}

#[test]
fn a_seam_that_is_drawn_twice_is_named_once() {
    let loops = [0., 0.1].map(|d| rectangle("SEAM", [20. + d, 20. + d], [380. - d, 280. - d]));
    says_only(
        &inspect(drawing(&loops), "")["warnings"],
        "0.1 mm apart for 1239 mm, at (200, 20.1)",
    );

    let arcs = [100., 100.8].map(|radius| arc("SEAM", [0., 0.], radius, [0., 90.]));
    says_only(&inspect(drawing(&arcs), "")["warnings"], "drawn twice");
    is_quiet(&inspect(drawing(&arcs), "gap = 0.5"));
}

#[test]
fn seams_are_chosen_by_colour_with_a_key_of_their_own() {
    for (red, blue) in [("62 1 ", "62 5 "), ("420 16711680 ", "")] {
        let text = drawing(&[
            rectangle("0", [0., 0.], [400., 300.]),
            line("0", [50., 100.], [350., 100.]) + red,
            line("0", [50., 200.], [300., 200.]) + blue,
        ]);
        says(&inspect(&text, "seams = '0'\ncolours = ['red']")["warnings"], "`seam_colours`");

        let found = inspect(&text, "seams = '0'\nseam_colours = ['red']");
        assert_eq!(numbers(&found["seams"], "length_mm"), [300.]);
        assert!(found["outline"].is_array());
        is_quiet(&found);
    }
}

#[test]
fn holes_are_not_guessed_to_be_spots() {
    for layer in ["BOLT_HOLES", "Bohrungen"] {
        let holes = [100., 300.].map(|x| circle(layer, [x, 100.], 6.));
        says_only(&inspect(drawing(&holes), "")["errors"], "--spots");
        assert_eq!(count(&inspect(drawing(&holes), &format!("spots = '{layer}'"))["spots"]), 2);
    }
}

#[test]
fn a_circle_too_large_for_a_spot_is_told_of_rings() {
    for (layer, radius) in [("WELD_TUBE", 9.5), ("WELD", 6.35)] {
        let tubes = drawing(&[50., 90.].map(|x| circle(layer, [x, 50.], radius)));
        says_only(&inspect(&tubes, "")["warnings"], &format!("set `rings = [\\\"{layer}\\\"]`"));

        let found = inspect(&tubes, &format!("rings = '{layer}'"));
        assert_eq!(count(&found["rings"]), 2);
        is_quiet(&found);
    }
}

#[test]
fn dimensions_that_disagree_give_the_scale() {
    let spots = [50., 150.].map(|x| circle("WELD_SPOT", [x, 50.], 1.5)).concat();
    let with = |groups: &str| {
        let dimension =
            format!("0 DIMENSION 8 DIM 10 200 20 -20 70 32 13 0 23 0 14 200 24 9 {groups}");
        drawing_with("0 DIMSTYLE 2 HALF 144 2", "", &(spots.clone() + &dimension))
    };

    for groups in ["3 HALF", "1 400", "1001 ACAD 1070 144 1040 2"] {
        says_only(&inspect(with(groups), "")["warnings"], "set `scale = 2`");

        let scaled = inspect(with(groups), "scale = 2");
        assert_eq!(places(&scaled["spots"]), [[100., 100.], [300., 100.]]);
        is_quiet(&scaled);
    }
    for groups in ["", "1 200", "1 7.87", "3 HALF 1 TYP"] {
        is_quiet(&inspect(with(groups), ""));
    }
}
