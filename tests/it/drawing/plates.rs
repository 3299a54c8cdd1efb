//! The real plate: its outline, its cut-outs, its plane and its origin.

use super::*;

#[test]
fn a_weld_where_there_is_no_metal_is_refused() {
    let seam = line("WELD_SEAM", [20., 200.], [380., 200.]);
    for (more, words) in [
        (vec![circle("OUTLINE", [110., 100.], 40.)], "weld 1 at (100, 100) is where there is no"),
        (vec![circle("PORTS", [300., 100.], 25.)], "weld 2 at (300, 100) is where there is no"),
        (vec![seam.clone(), rectangle("OUTLINE", [61., 150.], [66., 250.])], "5 × 100 mm"),
        (vec![seam.clone(), circle("OUTLINE", [400., 200.], 50.)], "in a cut-out"),
    ] {
        says_only(&inspect(plate_with(&more), "")["errors"], words);
    }

    let corners = [
        [0., 0.],
        [400., 0.],
        [400., 300.],
        [70., 300.],
        [70., 150.],
        [60., 150.],
        [60., 300.],
        [0., 300.],
    ];
    let along_the_edge = line("WELD_SEAM", [0., 300.], [400., 300.]);
    for seam in [seam, along_the_edge] {
        let found = inspect(drawing(&[polygon("OUTLINE", &corners), seam]), "");
        says_only(&found["errors"], "outside the plate's outline");
    }
}

#[test]
fn a_weld_on_an_edge_is_on_metal() {
    let port = |layer, radius| circle(layer, [200., 200.], radius);
    let edge = rectangle("WELD_SEAM", [0., 0.], [400., 300.]);
    let found = inspect(plate_with(&[port("OUTLINE", 30.), port("WELD_RING", 30.), edge]), "");
    is_quiet(&found);
    assert_eq!(count(&found["cutouts"]), 1);

    let tube = inspect(plate_with(&[port("HOLES", 9.8), port("WELD_RING", 9.5)]), "");
    says_only(&tube["warnings"], "0.3 mm past the edge");
    let plug = inspect(plate_with(&[circle("HOLES", [100., 100.], 4.)]), "");
    says_only(&plug["warnings"], "plug weld");
    assert_eq!(count(&tube["errors"]) + count(&plug["errors"]), 0);
}

#[test]
fn every_weld_off_the_plate_is_named() {
    let spots = [[450., 100.], [450., 200.], [500., 100.]].map(|at| circle("WELD_SPOT", at, 3.));
    let found = inspect(plate_with(&spots), "");
    assert_eq!(numbers(&found["errors"], "weld"), [3., 4., 5.]);

    let skipping = inspect(plate_with(&spots), "skip_unweldable = true");
    assert_eq!(["spots", "warnings", "errors"].map(|key| count(&skipping[key])), [2, 3, 0]);

    let beside = [circle("OUTLINE", [0., 0.], 200.), point("SPOTS", [150., 150.])];
    says_only(&inspect(drawing(&beside), "")["errors"], "weld 1 at (150, 150) is outside");
}

#[test]
fn an_outline_with_a_gap_refuses_nothing() {
    let open = rectangle("OUTLINE", [0., 0.], [400., 300.]).replace("70 1", "70 0");
    let entities = [open, circle("OUTLINE", [200., 150.], 60.), point("SPOTS", [20., 20.])];
    let found = inspect(drawing(&entities), "");
    says(&found["warnings"], "no closed outline");
    assert_eq!(count(&found["errors"]), 0);
}

#[test]
fn two_plates_are_named_and_one_can_be_chosen() {
    for (layer, second_y) in [("OUTLINE", 350.), ("OUTLINE", 300.), ("0", 350.)] {
        let plate = |y: f64| {
            rectangle(layer, [0., y], [400., y + 300.]) + &point("SPOTS", [100., y + 100.])
        };
        let text = drawing(&[plate(0.), plate(second_y)]);
        let both = inspect(&text, "");
        says_only(&both["warnings"], "the drawing has two plates");
        says(&both["warnings"], "plate = [");

        let upper = inspect(&text, "plate = [5, 400]");
        assert_eq!(places(&upper["spots"]), [[100., second_y + 100.]]);
        assert_eq!(upper["size_mm"], serde_json::json!([400., 300.]));
        is_quiet(&upper);
        says(&inspect(&text, "plate = [900, 0]")["errors"], "there is no plate");
    }
}

#[test]
fn the_outermost_outline_is_the_plate_and_a_loop_round_the_welds_is_no_hole() {
    let outer = rectangle("OUTLINE", [-750., -300.], [300., 300.]);
    let spots: String = grid(2, 2, 50.).iter().map(|&at| point("SPOTS", at)).collect();
    let edge_seam = rectangle("SEAM", [-740., -290.], [290., 290.]);

    for (field, more, words) in [
        (rectangle("OUTLINE", [-30., -30.], [80., 80.]), String::new(), "every weld lies in 1"),
        (circle("OUTLINE", [25., 25.], 90.), edge_seam, "most welds lie in 1"),
    ] {
        let found = inspect(drawing(&[spots.clone(), field, outer.clone(), more]), "");
        assert_eq!(found["size_mm"], serde_json::json!([1050., 600.]));
        assert_eq!(["errors", "cutouts"].map(|key| count(&found[key])), [0, 0]);
        says_only(&found["warnings"], words);
    }
    is_quiet(&inspect(drawing(&[spots, outer.clone(), outer]), ""));
}

#[test]
fn a_round_outline_is_no_spot() {
    for (layer, radius) in [("OUTLINE", 200.), ("Kontur", 22.)] {
        let entities =
            [circle(layer, [0., 0.], radius), circle("WELD_SEAM", [0., 0.], radius - 4.)];
        let found = inspect(drawing(&entities), "");
        assert_eq!(found["size_mm"], serde_json::json!([2. * radius, 2. * radius]));
        is_quiet(&found);
    }
}

#[test]
fn an_upright_plate_is_told_of_its_view() {
    let corners = [[100., 100.], [100., 200.], [300., 100.], [300., 200.]];
    let in_xz = corners.map(|at| circle("WELD_SPOT", at, 3.) + "210 0 220 -1 230 0 ");
    let in_yz = corners.map(|[y, z]| point("WELD_SPOT", [0., y]) + &format!("30 {z} "));

    for (entities, plane, view) in [(in_xz, "XZ", "front"), (in_yz, "YZ", "right")] {
        for rules in ["", "flatten = true"] {
            let found = inspect(drawing(&entities), rules);
            says_only(&found["errors"], &format!("upright, in the {plane} plane"));
            says(&found["errors"], view);
            assert!(!found.to_string().contains("flatten"));
        }
        let found = inspect(drawing(&entities), &format!("view = '{view}'"));
        assert_eq!(places(&found["spots"]), corners);
        is_quiet(&found);
    }

    let tilted = corners.map(|[x, y]| point("WELD_SPOT", [x, y]) + &format!("30 {y} "));
    says_only(&inspect(drawing(&tilted), "")["errors"], "tilted by 45°");
}

#[test]
fn a_far_plate_is_welded_from_its_own_origin() {
    let at = |[x, y]: [f64; 2]| {
        let spots = [100., 300.].map(|along| point("WELD_SPOT", [x + along, y + 100.])).concat();
        drawing(&[rectangle("OUTLINE", [x, y], [x + 400., y + 300.]), spots])
    };
    let plan = |origin: [f64; 2], rules: &str, fixture_origin: [f64; 2]| {
        let [x, y] = fixture_origin;
        let bar = [[x + 190., y], [x + 210., y], [x + 210., y + 300.], [x + 190., y + 300.]];
        let cell = format!(
            "robot = 'kuka-kr5-arc'\n[plate]\nframe = [600, -100, 200, 0, 0, 0]\n\
             [[fixture]]\npolygon = {bar:?}\nheight = 60\n[drawing]\n{rules}"
        );
        let shop = Shop::new();
        shop.write("a.dxf", at(origin)).write("cell.toml", cell);
        shop.run("plan a.dxf --cell cell.toml").exits(0);
        shop.run("check out/a/job --cell cell.toml --drawing a.dxf").exits(0);
        shop.read_json("out/a/plan.json")["moves"].take()
    };

    let near = plan([0., 0.], "", [0., 0.]);
    assert_eq!(plan([25e4, 8e4], "origin = [250000, 80000]", [25e4, 8e4]), near);
    assert_eq!(plan([-3e4, 5e6], "origin = 'corner'", [0., 0.]), near);

    says_only(&inspect(at([25e4, 8e4]), "")["warnings"], "`drawing.origin`");
    let far_frame = b"[plate]\nframe = [81028, -250200, 726, 0, 0, 90]";
    let refusal = Cell::read("cell", far_frame, &Overrides::default(), &NoFiles).unwrap_err();
    assert!(refusal.to_string().contains("`drawing.origin`"), "{refusal}");
}
