//! Point lists, as spreadsheets save them and people type them.

use rust_xlsxwriter::Workbook;

use super::*;

const POINTS: [[f64; 2]; 2] = [[10.5, -20.], [1200., 40.25]];

fn ids(found: &Value) -> String {
    let spots = found["spots"].as_array().unwrap().iter();
    spots.map(|spot| spot["id"].to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_layout_gives_the_same_points() {
    for text in [
        "id,x,y\n1,10.5,-20\n2,1200,40.25",
        "sep=;\nNr.;X [mm];Y [mm]\r\n1;10,5;-20\r\n;;\r\n2;1.200,0;40,25\r\n",
        "Plate 4711, x and y from the corner\n\n\"Y\",\"X\",\"Note\"\n\
         -20,\"10,5\",\"a\nb\"\n\"40,25\",1200\n",
        "X坐标\tY坐标\t序号\n10.5\t−20\t1\n1 200\t40.25\t2\n",
        "# x (cm)  y (cm)\n  1.05  -2\n# 3 4\n 120  4.025\n",
        "x|y\nm|mm\n--|--\n0.0105|-20\nx|y\n1.2|40.25\n",
        "x, y\n10.5 mm, -20 mm\n120 cm, 40.25\nEnd of list",
        "Pos;X;Y\n1;10.5;-20\n2;1200;40.25\nTotal;1210.5;20.25",
        "10,5 -20\n1200 40,25\n",
        "10.5, -20\n1200, 40.25\n",
        "1,10.5,-20\n2,1200,40.25\n",
        "10.5;-20;0\n1200;40.25;0\n",
        "Count,Name,Position X,Position Y,Scale X\n1,SPOT,10.5,-20,1\n1,SPOT,1200,40.25,1\n",
    ] {
        let found = inspect(text, "");
        assert_eq!((places(&found["spots"]), ids(&found)), (POINTS.into(), "1 2".into()), "{text}");
    }
}

#[test]
fn a_header_in_any_encoding_keeps_its_unit() {
    let text = "序号,X坐标(英寸),Y坐标(英寸)\n1,1,2\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.into(), encoding_rs::GBK.encode(text).0.into_owned(), utf16] {
        assert_eq!(places(&inspect(bytes, "")["spots"]), [[25.4, 50.8]]);
    }
    assert_eq!(places(&inspect(text, "units = 'mm'")["spots"]), [[1., 2.]]);
}

#[test]
fn ids_keep_their_spelling() {
    assert_eq!(ids(&inspect("id,x,y\n007,0,0\nP2,50,0\n30,90,0", "")), r#""007" "P2" 30"#);
    assert_eq!(ids(&inspect("1,0,0\n2,50,7\n4,90,0", "")), "1 2 4");
    assert_eq!(ids(&inspect("A 0 0\nB 50 0", "")), r#""A" "B""#);
    assert_eq!(ids(&inspect("#,x,y\n#1,0,0\n#2,50,0", "")), r##""#1" "#2""##);
}

#[test]
fn what_could_be_misread_is_refused_on_its_line() {
    use Cause::{Ambiguous, Unreadable};
    for (text, cause, line) in [
        ("x1,y1,x2,y2\n0,0,5,5", Ambiguous, 1),
        ("id,x,y\n1,0,0\n1,5,5", Ambiguous, 3),
        ("id,x,y\n1,0,0\n2,5", Unreadable, 3),
        ("id,x,y\n1,0,0\n2,,\n3,5,5", Unreadable, 3),
        ("id,x,y\nA,0,0\nB,nan,inf", Unreadable, 3),
        ("id,x\n1,10\n2,50", Unreadable, 1),
        ("x,y\n0,0\n#REF!,5\n9,9", Unreadable, 3),
        ("x;y\n0;0\n#NV;#NV", Unreadable, 3),
        ("x,y\n####,5\n9,9", Unreadable, 2),
        ("x,y\n1O,2O\n5,5", Unreadable, 2),
        ("1O,20\n5,5", Ambiguous, 1),
        ("x;y\n1.250;3,5", Ambiguous, 2),
        ("id x y z\n1 0 0 0\n2 5 0", Ambiguous, 3),
        ("x,y,note\n0,0,\"six inch\n5,5,\n", Unreadable, 2),
    ] {
        assert_eq!(refusal(text, cause).line, Some(line), "{text}");
    }
    refusal("x (px),y (px)\n1,2", Ambiguous);
    for title in ["All sizes in inches", "Units: in", "Positions in m"] {
        refusal(format!("{title}\nx,y\n1,2"), Ambiguous);
    }
}

#[test]
fn a_column_of_units_scales_each_row() {
    let text = "x,y,Unit\n1,2,in\n100,200,mm";
    assert_eq!(places(&inspect(text, "")["spots"]), [[25.4, 50.8], [100., 200.]]);
    assert_eq!(places(&inspect(text, "units = 'cm'")["spots"])[0], [10., 20.]);
}

#[test]
fn the_cell_settles_the_decimal_mark() {
    let text = "x;y\n1,250;300";
    assert_eq!(places(&inspect(text, "decimal = ','")["spots"]), [[1.25, 300.]]);
    assert_eq!(places(&inspect(text, "decimal = '.'")["spots"]), [[1250., 300.]]);
}

#[test]
fn layer_rules_apply_only_to_a_list_that_has_layers() {
    assert_eq!(ids(&inspect("x,y,layer\n0,0,A\n50,0,B", "spots = 'b'")), "2");
    assert_eq!(ids(&inspect("x,y\n0,0\n50,0", "spots = 'b'")), "1 2");
}

pub fn workbook(sheets: &[&str]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "A cover sheet").unwrap();
    for name in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        sheet.write(0, 0, "Welds").unwrap().write_row(2, 1, ["Nr.", "X [mm]", "Y [mm]"]).unwrap();
        sheet.write_row(3, 1, [1., 10.5, -20.]).unwrap();
        sheet.write_row(5, 1, ["2", "1200", "40,25"]).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_gives_the_one_sheet_that_lists_points() {
    assert_eq!(places(&inspect(workbook(&["Left"]), "")["spots"]), POINTS);
    let both = workbook(&["Left", "Right"]);
    assert!(refusal(&both, Cause::Ambiguous).message.contains("`Left` and `Right`"));
    assert_eq!(places(&inspect(&both, "sheet = 'right'")["spots"]), POINTS);
}

#[test]
fn a_tsplib_file_keeps_its_ids_and_must_be_whole() {
    let text = "NAME : a\nTYPE : TSP\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : ATT\n\
                NODE_COORD_SECTION\n7 1.05e1 -20\n3 1200 40.25\nEOF";
    let found = inspect(text, "");
    assert_eq!((places(&found["spots"]), ids(&found)), (POINTS.into(), "7 3".into()));
    refusal(&text[..text.find("3 1200").unwrap()], Cause::Unreadable);
}

#[test]
fn the_cell_file_opens_with_a_byte_order_mark_crlf_or_utf16() {
    let text = "\u{feff}[drawing]\r\nspots = \"Nähte\"\r\n";
    let shop = Shop::new();
    shop.write("a.dxf", drawing(&[point("Nähte", [1., 2.]), point("B", [50., 0.])]));
    for bytes in [text.into(), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()]
    {
        let found =
            shop.write("cell.toml", bytes).run("inspect a.dxf --cell cell.toml --json").json();
        assert_eq!(places(&found["spots"]), [[1., 2.]]);
    }
}

#[test]
fn a_cell_file_is_told_of_what_cannot_be_seen_in_it() {
    for (text, hint) in [("floor =\u{a0}0", "special space"), (r#"robot = "C:\Users""#, "with `/`")]
    {
        let error =
            Cell::read("cell", text.as_bytes(), &Overrides::default(), &NoFiles).unwrap_err();
        assert!(error.diagnostics()[0].to_string().contains(hint), "{error}");
    }
}

#[test]
fn no_row_is_welded_by_a_guess_or_left_out_in_silence() {
    let mixed = inspect("x,y,layer\n0,0,WELD_SPOT\n50,0,HOLES", "");
    assert_eq!(ids(&mixed), "1");
    says(&mixed["warnings"], "layer `HOLES` is left out");
    says(&inspect("x,y,layer\n0,0,A\n50,0,B", "")["errors"], "--spots");
    says(&inspect("id,x,y\n#1,0,0\n#2,0,50\n3,50,0", "")["warnings"], "2 rows like it left out");
}
