//! Jobs as a controller saves them, and with the safety lines that a shop adds.

use crate::post::planned::Planned;

/// Makes each edit wherever it fits, and expects the job to pass with no more warnings than before.
#[track_caller]
fn still_passes(post: &'static str, settings: &str, edits: &[(&str, &str)]) {
    let job = Planned::small(post, settings);
    let warnings =
        || job.check("--drawing plate.dxf --json").json()["warnings"].as_array().unwrap().len();
    let before = warnings();

    for (old, new) in edits {
        job.edit_file(&job.main(), |text| text.replace(old, new));
    }
    assert_eq!(warnings(), before, "{}", job.passes().stderr);
}

#[test]
fn fanuc_adds_comments_to_signals_and_registers() {
    let settings = "weld = { input = 4, schedule_output = 2 }\nprocess.schedule = 3
        job.store_frames_via = 99";
    let edits = [
        ("DO[1]=ON", "DO[1:Laser on]=ON"),
        ("DO[1]=OFF", "DO[1:OFF:Laser on]=OFF"),
        ("DI[4]", "DI[4:ON :Arc (ok)]"),
        ("GO[2]", "GO[2:Program]"),
        ("PR[99]", "PR[99:Scratch]"),
        ("PR[99,1]", "PR[99,1:Scratch]"),
        ("/PROG  PLATE", "/PROG  PLATE\t  Process"),
        ("00000000;", "00000000;\r\nLOCAL_REGISTERS\t= 0,0,0;"),
        ("!weld 2", "//DO[7]=ON"),
    ];
    still_passes("fanuc", settings, &edits);
}

#[test]
fn fanuc_may_write_an_arcs_start_on_to_its_move() {
    let job = Planned::small("fanuc", "weld.procedure = 2");
    let text = job.text();
    let start = text.lines().find(|line| line.contains("Weld Start")).unwrap();
    let (number, _) = start.split_once(':').unwrap();

    let joined = format!("\r\n    :  Weld Start[2,1] ;\r\n{number}:  ;");
    job.replace(&format!(" ;\r\n{start}"), &joined).passes();
}

#[test]
fn kawasaki_adds_a_banner_a_date_a_counter_and_its_variables() {
    let edits = [
        (".PROGRAM plate()", ".*****\r\n.*=== AS GROUP ===\r\n.PROGRAM plate()@25/10/10 14:59 #12"),
        (".TRANS", ".JOINTS\r\n#park 0 0 0 0 0 0\r\n.END\r\n.REALS\r\ncount = 3\r\n.END\r\n.TRANS"),
        ("  QTOOL OFF", "  QTOOL OFF\r\n  BASE NULL\r\n  WEIGHT 3,0,0,120\r\n  SIGNAL -1,-1"),
    ];
    still_passes("kawasaki", "", &edits);
    still_passes("kawasaki", "", &[("plate()", "plate() #0")]);
}

#[test]
fn yaskawa_adds_a_folder_and_takes_hyphens_in_a_name() {
    let edits = [
        ("//POS\r\n", "///FOLDERNAME TRAYS\r\n//POS\r\n"),
        ("///GROUP1 RB1", "///GROUP1 RB1\r\n///LVARS 0,0,0,0,0,0,0,0"),
        ("T=0.40", "T=0.400"),
    ];
    still_passes("yaskawa", "", &edits);

    let job = Planned::small("yaskawa", "");
    job.replace("//NAME PLATE", "//NAME 7-PLATE");
    std::fs::rename(job.shop.path(&job.main()), job.shop.path(&job.path("7-PLATE.JBI"))).unwrap();
    job.passes();
}

#[test]
fn kuka_adds_attributes_and_folds() {
    let edits = [
        ("&ACCESS RVP", "&ACCESS RVP\r\n&REL 12\r\n&PARAM EDITMASK = *"),
        ("  GLOBAL INTERRUPT", ";FOLD INI;%{PE}\r\n  GLOBAL INTERRUPT"),
        ("BAS(#INITMOV,0)", "BAS (#INITMOV,0 )\r\n;ENDFOLD (INI)"),
    ];
    still_passes("kuka", "", &edits);
}

#[test]
fn abb_may_have_a_banner_and_a_routine_for_the_stop_event() {
    let edits = [
        (
            "MODULE plate",
            "%%%\r\n  VERSION:1\r\n  LANGUAGE:ENGLISH\r\n%%%\r\nMODULE plate(VIEWONLY)",
        ),
        ("ENDMODULE", "PROC OnStop()\r\n  Reset do1;\r\nENDPROC\r\nENDMODULE"),
        ("ConfJ\\On;", "ConfJ\\On;\r\nSingArea\\Off;\r\nCirPathMode\\ObjectFrame;"),
        ("SetDO do1,1;", "Set do1;"),
    ];
    still_passes("abb", "", &edits);
}

#[test]
fn ur_may_set_its_payload_but_not_hold_the_weld_on_through_a_stop() {
    still_passes("ur", "", &[("  set_tcp", "  set_payload(2.5,[0,0,0.1])\n  set_tcp")]);
    Planned::small("ur", "").replace("to_value(1,1)", "to_value(1,2)").fails("not a statement");
}
