//! Files that are cut short, re-saved or edited by hand.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use weldpath::{Cell, Listing, NoFiles, Overrides, Part, TextFile};

use crate::post::planned::{Planned, languages, posts};
use crate::shop::Shop;

/// Whether the job passes with other text in its main program. Through the library, to try many.
fn judge(job: &Planned) -> impl Fn(&str) -> bool {
    let [cell, drawing] = ["cell.toml", "plate.dxf"].map(|name| job.shop.read(name));
    let cell = Cell::read("cell.toml", cell.as_bytes(), &Overrides::default(), &NoFiles).unwrap();
    let part = Part::read("plate.dxf", drawing.as_bytes(), &cell).unwrap();
    let name = job.names().remove(0);
    move |text| {
        let listing = Listing::read("job", &[TextFile::new(&name, text)]).unwrap();
        listing.check(&cell, Some(&part), Listing::TOLERANCE_MM).passed()
    }
}

#[test]
fn a_file_cut_short_at_any_byte_fails() {
    for post in posts() {
        let job = Planned::small(post, "");
        let (text, passes) = (job.text(), judge(&job));
        assert!(passes(&text));
        for length in 0..text.trim_end().len() {
            assert!(!passes(&text[..length]), "{}", &text[..length]);
        }
        job.edit_file(&job.main(), |text| text[..text.len() / 2].to_owned()).fails("");
    }
}

#[test]
fn no_scrap_of_text_makes_the_check_panic() {
    let mut random = Pcg64Mcg::seed_from_u64(6);
    let scraps = ["", "-", "9999999", "0", ",", "\r\n", "é", "1e6", "(", "END", ";", "\0"];
    for post in posts() {
        let job = Planned::small(post, "");
        let (text, passes) = (job.text(), judge(&job));
        let damaged = (0..400).map(|_| {
            let at = random.random_range(0..text.len());
            let end = text.len().min(at + random.random_range(1..6));
            [&text[..at], scraps[random.random_range(0..scraps.len())], &text[end..]].concat()
        });
        // The library's mutation tests examine what passes.
        assert!(damaged.filter(|text| !passes(text)).count() > 0, "{post}");
    }
}

#[test]
fn a_statement_that_is_not_understood_is_reported_at_its_line() {
    for (post, old, new) in [
        ("generic", ",lin,", ",spline,"),
        ("kuka", "WAIT SEC 0.4", "LIN_REL {Z -20}"),
        ("abb", "ConfJ\\On;", "ConfJ\\Off;"),
        ("fanuc", "250mm/sec FINE", "250mm/sec FINE Offset,PR[1]"),
        ("yaskawa", "TIMER T=0.40", "SFTON P000"),
        ("kawasaki", "TWAIT 0.4", "DRAW 0,0,-20"),
        ("ur", "sleep(0.4)", "speedl([0,0,-1,0,0,0],1,1)"),
    ] {
        let job = Planned::small(post, "");
        let line = job.text().lines().position(|line| line.contains(old)).unwrap() + 1;
        job.replace(old, new).fails(&format!("{}:{line}: ", job.names()[0]));
    }
}

#[test]
fn an_edit_that_a_controller_would_refuse_or_run_otherwise_fails() {
    for (post, old, new, words) in [
        ("kuka", "  ; weld 2", "  BAS(#INITMOV,0)", "has been set for this move"),
        ("kuka", "0.4\r\n  $OUT[1]=FALSE", "0.4", "still on during this PTP move"),
        ("kuka", "X 21.5,Y 33,Z 0,", "X 21.5,Y 33,Z -2,", "into the plate"),
        ("kuka", "DEF plate", "DEF other", "not its file's name"),
        ("abb", ",fine,t_plate\\WObj", ",z10,t_plate\\WObj", "does not end in an exact stop"),
        ("abb", "t_plate\\WObj:=w_plate", "t_plate", ""),
        ("fanuc", "UTOOL_NUM=1", "UTOOL_NUM=2", "has not selected"),
        ("fanuc", "P[21] 40mm/sec FINE", "P[21] 40mm/sec CNT100", "cuts its corner"),
        ("fanuc", "!weld 2", "!weld 2, which was moved by hand today", "longer than the 32"),
        ("yaskawa", " FPT", "", "FPT"),
        ("kawasaki", "  BREAK\r\n", "", "does not end in an exact stop"),
        ("ur", ",r=0)", ",r=0.005)", "does not end in an exact stop"),
    ] {
        Planned::small(post, "").replace(old, new).fails(words);
    }
}

#[test]
fn a_lost_or_a_stray_part_fails() {
    for post in languages().filter(|&post| post != "ur") {
        let job = Planned::small(post, "job.part_size = 15");
        let [first, second] = [1, 2].map(|index| job.path(&job.names()[index]));
        let text = job.shop.read(&second);
        let renamed = |text: &str| text.replace("platep2", "platep9").replace("PLATEP2", "PLATEP9");
        job.shop.write(&renamed(&second), renamed(&text));
        job.fails("never calls");
        std::fs::remove_file(job.shop.path(&first)).unwrap();
        job.fails("is neither in the job's folder");
    }
}

#[test]
fn a_file_saved_in_a_form_that_no_controller_loads_fails_with_one_clear_fault() {
    for post in languages() {
        let job = Planned::small(post, "");
        let marked = format!("\u{feff}{}", job.text());
        let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let doubled = job.text().replace('\n', "\r\r\n");
        for (bytes, words) in [
            (marked.into_bytes(), "byte-order mark"),
            (wide, "UTF-16"),
            (Vec::new(), "is empty"),
            (doubled.into_bytes(), "carriage return"),
        ] {
            job.shop.write(&job.main(), bytes);
            let stderr = job.check("--quiet").exits(1).stderr;
            assert!(stderr.contains(words) && stderr.matches("error: ").count() == 1, "{stderr}");
        }
    }
    let job = Planned::small("yaskawa", "");
    job.edit_file(&job.main(), |text| text.replace('\r', "")).fails("CR LF");
}

#[test]
fn what_a_pendant_or_a_spreadsheet_changes_on_saving_is_read() {
    let job = Planned::small("fanuc", "");
    job.replace("/MN", "/APPL\r\n  ARC : TRUE ;\r\n/MN")
        .replace("!weld 2", "")
        .replace("P[2]{", "P[2:\"first\"]{");
    job.replace("P[2] ", "P[2:first] ")
        .edit_file(&job.main(), |text| text.replace(" = ", "\t= ").replace(" ;", "    ;"));
    job.passes();

    let job = Planned::small("kuka", "");
    job.edit_file(&job.main(), |text| {
        text.replace(',', ", ").replace("WAIT SEC 0.4", "wait sec 0.4 ; Wärme")
    })
    .passes();

    let job = Planned::small("generic", "");
    job.edit_file(&job.main(), |text| {
        format!("\u{feff}{},,,\r\n", text.replace(",lin,", ",\"LIN\", "))
    })
    .passes();
    job.edit_file(&job.main(), |text| text.replace(',', ";")).fails("with commas between");
}

#[test]
fn a_folder_with_no_job_or_with_two_is_bad_input() {
    let shop = Shop::new();
    shop.write("none/notes.md", "").write("two/a.src", "").write("two/b.LS", "");
    let errors = ["none", "two", "two/a.src"]
        .map(|folder| shop.run(&format!("check {folder}")).exits(2).stderr);
    insta::assert_snapshot!(errors.concat());
}
