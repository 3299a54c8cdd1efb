//! Every column of a list is used or named.

use std::io::{Cursor, Read, Write};

use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::*;

fn sheet_of(fill: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    fill(workbook.add_worksheet());
    workbook.save_to_buffer().unwrap()
}

/// A workbook whose one sheet has these rows, as XML.
fn raw_sheet(rows: &str) -> Vec<u8> {
    let empty = sheet_of(|_| {});
    let mut archive = zip::ZipArchive::new(Cursor::new(empty)).unwrap();
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));

    for index in 0..archive.len() {
        let mut member = archive.by_index(index).unwrap();
        let mut text = String::new();
        member.read_to_string(&mut text).unwrap();

        let name = String::from_utf8_lossy(member.name_raw());
        writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        let filled = text.replace("<sheetData/>", &format!("<sheetData>{rows}</sheetData>"));
        writer.write_all(filled.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

const XY_HEADER: &str = r#"<row><c t="inlineStr"><is><t>x</t></is></c>
    <c t="inlineStr"><is><t>y</t></is></c></row><row><c><v>20</v></c><c><v>30</v></c></row>"#;

#[test]
fn a_rows_schedule_and_time_reach_the_job() {
    for list in [
        "No.,X (mm),Y (mm),Schedule,Time (s),Remark\nS1,50,50,3,0.2,tack\nS2,90,50,7,0.65,\n",
        "id,x,y,schedule,time\n-,-,-,-,ms\nS1,50,50,3,200\nS2,90,50,7,650\n",
        "Nr.;X;Y;Programm;Schweißzeit [ms]\nS1;50;50;3;200\nS2;90;50;7;650\n",
    ] {
        is_quiet(&inspect(list, ""));
        let shop = Shop::new();
        shop.write("a.csv", list).write("cell.toml", "[weld]\nschedule_output = 'WELD_PROG'");
        shop.run("plan a.csv --cell cell.toml --robot kuka-kr5-arc --order drawn").exits(0);

        let plan = shop.read_json("out/a/plan.json");
        assert_eq!(numbers(&plan["welds"], "schedule"), [3., 7.]);
        let job = shop.read("out/a/job/a.src");
        assert!(job.contains("WAIT SEC 0.2") && job.contains("WAIT SEC 0.65"), "{job}");

        let unsent = shop.run("plan a.csv --robot kuka-kr5-arc").exits(0);
        assert!(unsent.stderr.contains("`weld.schedule_output`"), "{}", unsent.stderr);
    }
}

#[test]
fn any_other_column_of_numbers_is_named() {
    let list = "x,y,Current (kA),Hold time,Note\n0,0,8.5,0.1,first\n50,0,9,0.1,\n";
    let found = inspect(list, "");
    says_only(&found["warnings"], "columns `Current (kA)`, `Hold time` are not used");
    says(&found["unread_columns"], "Note");
    is_quiet(&inspect(list, "ignore = ['current*', 'hold*']"));

    for heading in ["Time", "Time (cycles)"] {
        let found = inspect(format!("x,y,{heading}\n0,0,200\n50,0,12\n"), "");
        says_only(&found["warnings"], &format!("column `{heading}` is not used in 2 rows"));
        assert!(found["spots"][0]["spot_time_s"].is_null());
    }
}

#[test]
fn a_row_may_be_a_spot_a_seam_or_a_ring() {
    for list in [
        "No,Type,X,Y,X end,Y end,Dia\n1,spot,50,50\n2,seam,50,90,150,90\n3,ring,90,140,,,10\n",
        "Nr;Art;X1;Y1;X2;Y2;Radius (cm)\n1;Punkt;50;50;-;-;-\n2;Naht;50;90;150;90\n\
         3;Kreis;90;140;;;0,5",
    ] {
        let found = inspect(list, "");
        assert_eq!(places(&found["spots"]), [[50., 50.]]);
        assert_eq!(found["seams"][0]["end"], serde_json::json!([150., 90.]));
        assert_eq!(numbers(&found["rings"], "radius_mm"), [5.]);
        assert_eq!([&found["seams"][0]["id"], &found["rings"][0]["id"]], [2, 3]);
        is_quiet(&found);
    }

    let seams = inspect("Start X,Start Y,End X,End Y\n0,0,50,0\n50,0,50,40\n", "");
    assert_eq!(numbers(&seams["seams"], "length_mm"), [50., 40.]);
    for (row, cause) in
        [("seam", Cause::Unreadable), ("ring", Cause::Unreadable), ("hole", Cause::Ambiguous)]
    {
        assert_eq!(refusal(format!("type,x,y\nspot,0,0\n{row},50,0"), cause).line, Some(3));
    }
}

#[test]
fn a_diameter_makes_a_ring_where_the_cell_asks_for_rings() {
    for list in
        ["Tube,X,Y,Diameter\nT1,50,50,19.05\nT2,95,50,19.05", "x,y,OD (in)\n0,0,0.75\n45,0,0.75"]
    {
        let found = inspect(list, "rings = ['*']");
        assert_eq!(numbers(&found["rings"], "radius_mm"), [9.525; 2]);
        is_quiet(&found);
        says_only(&inspect(list, "")["warnings"], "large for a spot");
    }
    says_only(&inspect("x,y\n0,0\n50,0", "rings = '*'")["warnings"], "no diameter");
}

#[test]
fn a_unit_in_a_cells_format_counts() {
    let list = |code: &str, heading: &str, formatted_rows: u32| {
        sheet_of(|sheet| {
            sheet.write_row(0, 0, [heading, "Y"]).unwrap();
            sheet.write_row(1, 0, [2, 2]).unwrap().write_row(2, 0, [20, 2]).unwrap();
            let format = Format::new().set_num_format(code);
            sheet.set_range_format(1, 0, formatted_rows, 1, &format).unwrap();
        })
    };

    for code in ["0.000\" in\"", "0.00\\\""] {
        assert_eq!(places(&inspect(list(code, "X", 2), "")["spots"]), [[50.8, 50.8], [508., 50.8]]);
        assert_eq!(refusal(list(code, "X (mm)", 2), Cause::Ambiguous).line, Some(2));
        assert_eq!(refusal(list(code, "X", 1), Cause::Ambiguous).line, Some(3));
    }
}

#[test]
fn a_struck_row_is_named() {
    let struck_from = |first_column: u16| {
        let list = sheet_of(|sheet| {
            sheet.write_row(0, 0, ["No", "X", "Y"]).unwrap();
            sheet.write_row_matrix(1, 0, [[1, 50, 50], [2, 90, 50], [3, 130, 150]]).unwrap();
            let struck = Format::new().set_font_strikethrough();
            sheet.set_range_format(2, first_column, 2, 2, &struck).unwrap();
        });
        inspect(list, "")
    };

    let whole = struck_from(0);
    assert_eq!(numbers(&whole["spots"], "id"), [1., 3.]);
    says_only(&whole["warnings"], "struck through, and left out: row 3 (`2 90 50`)");
    says_only(&struck_from(2)["warnings"], "partly struck through, but welded: row 3");
}

#[test]
fn a_polar_list_is_refused() {
    for list in ["No,Radius,Angle\n1,100,0\n2,100,60", "R [mm];Winkel [°]\n100;0\n100;60"] {
        assert!(refusal(list, Cause::Unreadable).message.contains("polar"));
    }
}

#[test]
fn a_formula_with_no_saved_value_is_named() {
    for cells in ["<c><f>A2+40</f><v/></c><c><f>B2</f><v/></c>", "<c><v>5</v></c><c><f>B2</f></c>"]
    {
        let fault =
            refusal(raw_sheet(&format!("{XY_HEADER}<row>{cells}</row>")), Cause::Unreadable);
        assert!(fault.message.contains("no saved value") && fault.line == Some(3), "{fault}");
    }

    let zeros = "<row><c><f>A2+40</f><v>0</v></c><c><f>B2</f><v>0</v></c></row>";
    says(&inspect(raw_sheet(&format!("{XY_HEADER}{zeros}")), "")["warnings"], "saved value 0");
}

#[test]
fn inline_text_is_read_whatever_follows_it() {
    for after in ["<v>0</v>", "\n<v/>"] {
        let cell = |text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is>{after}</c>"#);
        let list = raw_sheet(&format!("{XY_HEADER}<row>{}{}</row>", cell(70), cell(50)));
        assert_eq!(places(&inspect(list, "")["spots"]), [[20., 30.], [70., 50.]]);
    }
}

#[test]
fn columns_that_are_lined_up_are_read_by_their_place() {
    for list in [
        "Weld No   X       Y      Dia   Time\n\
         1         20.0    30.0   5     200 ms\n\
         2         120.0   50.0   6     250 ms\n",
        "Name   Position X   Position Y\n\
         W1     20.0         30.0\n\
         W2     120.0        50.0\n",
        "Plate 7\n\
         Part name  Note       X pos  Y pos\n\
         ---------  ---------  -----  -----\n\
         tray 1     first one     20     30\n\
         tray 2                  120     50\n",
        "Spot No  X  Y  Time\n1  20  30  200 ms\n2  120  50  250 ms\n",
    ] {
        let found = inspect(list, "");
        assert_eq!(places(&found["spots"]), [[20., 30.], [120., 50.]], "{list}");
        is_quiet(&found);
    }

    let ragged = "Weld No X Y Dia Time\n1 20 30 5 200 ms\n";
    assert_eq!(refusal(ragged, Cause::Ambiguous).line, Some(2));
}

#[test]
fn a_nul_byte_is_named_with_its_line() {
    let late = format!("{}0,\09\n", csv(&grid(40, 40, 10.)));
    for (list, line) in [("id,x,y,note\n1,10,20,a\0b\n2,50,20,c\n", 2), (&late, 1602)] {
        let fault = refusal(list, Cause::Unreadable);
        assert!(fault.message.contains("NUL") && fault.line == Some(line), "{fault}");
    }
}
