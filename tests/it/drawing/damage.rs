//! Files that are cut short or mutated are refused, or read to finite numbers.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::*;

const WORDS: [&str; 16] = [
    "", "0", "-1", "1", "32767", "1e308", "-1e308", "1e-320", "nan", "inf", "1e11", "0,5", "\"",
    "\u{feff}", "INSERT", "ENDBLK",
];

fn every_entity() -> String {
    let blocks = format!(
        "0 BLOCK 2 B 10 1 20 1 {} {} 0 ENDBLK",
        circle("0", [1., 1.], 2.),
        arc("SEAM", [0., 0.], 9., [0., 90.])
    );
    let entities = [
        "0 INSERT 8 SPOTS 2 B 10 20 20 20 41 2 42 -1 50 30 70 2 71 2 44 30 45 30 \
         210 0 220 0 230 -1",
        &point("SPOTS", [5., 5.]),
        &rectangle("OUTLINE", [-200., -200.], [200., 200.]),
        &rectangle("CLAMPS", [100., 0.], [120., 20.]),
        &line("SEAM", [0., 90.], [50., 90.]),
        "0 LWPOLYLINE 8 SEAM 10 50 20 90 42 0.5 10 70 20 90",
        "0 POLYLINE 8 WELD_RINGS 70 1 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 8 20 0 42 1 0 SEQEND",
        "0 ELLIPSE 8 SEAM 10 0 20 150 11 10 21 0 40 0.5 41 0 42 3",
        "0 SPLINE 8 SEAM 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 120 10 5 20 125 10 9 20 120",
        "0 SPLINE 8 SEAM 70 1 11 90 21 120 11 95 21 125 11 99 21 120",
        "0 HATCH 8 SPOTS 92 1 10 5 20 5",
    ];
    drawing_with("0 LAYER 2 SEAM 70 0 62 1", &blocks, &entities.join(" "))
}

fn samples() -> [Vec<u8>; 5] {
    [
        every_entity().into(),
        dxf::binary(&every_entity(), true),
        "Welds\nNr.;X [mm];Y [in];z;Layer\n1;10,5;2;0;A\n2;1.200,0;\"4\";0;B\n".into(),
        "TYPE : TSP\nDIMENSION : 2\nNODE_COORD_SECTION\n1 0 0\n2 5.5 7\nEOF\n".into(),
        lists::workbook(&["Welds"]),
    ]
}

/// Each edit changes a byte, a word or a number, drops a word, or cuts the file short.
fn mutated(mut bytes: Vec<u8>, edits: &[(u8, Index, u8)]) -> Vec<u8> {
    for &(kind, place, choice) in edits {
        let at = place.index(bytes.len() + 1);
        let in_word = |byte: &&u8| !b"\n ;,[]=".contains(byte);
        let word = at - bytes[..at].iter().rev().take_while(in_word).count()
            ..at + bytes[at..].iter().take_while(in_word).count();
        let (range, new) = match kind {
            0 => (at..bytes.len(), Vec::new()),
            1 => (word.start..bytes.len().min(word.end + 1), Vec::new()),
            2..=4 => (at..bytes.len().min(at + 1), vec![choice]),
            _ => (word, WORDS[usize::from(choice) % WORDS.len()].into()),
        };
        bytes.splice(range, new);
    }
    bytes
}

fn edits() -> impl Strategy<Value = Vec<(u8, Index, u8)>> {
    prop::collection::vec((0..12_u8, any::<Index>(), any::<u8>()), 1..4)
}

#[test]
fn a_dxf_cut_anywhere_before_its_end_is_refused() {
    let cell = cell("");
    for whole in &samples()[..2] {
        assert_eq!(count(&inspect(whole, "")["errors"]), 0);
        for length in 0..whole.len() - 1 {
            assert!(Inspection::read("a.dxf", &whole[..length], &cell).is_err(), "{length}");
        }
    }
}

static SAMPLES: std::sync::LazyLock<[Vec<u8>; 5]> = std::sync::LazyLock::new(samples);

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_mutated_input_is_refused_or_finite(sample in 0..5_usize, edits in edits()) {
        if let Ok(found) = try_inspect(mutated(SAMPLES[sample].clone(), &edits), "") {
            // JSON writes a number that is not finite as null.
            for key in ["marks", "spots", "rings", "seams", "fixtures"] {
                prop_assert!(!found[key].to_string().contains("null"), "{}", found[key]);
            }
        }
    }

    #[test]
    fn a_mutated_cell_is_refused_or_finite(example: bool, edits in edits()) {
        let text = if example { Cell::EXAMPLE.into() } else { fixture("clamped.toml") };
        let text = mutated(text, &edits);
        if let Ok(cell) = Cell::read("cell", &text, &Overrides::default(), &NoFiles) {
            let values = format!("{cell:?}");
            let mut words = values.split([' ', ',', '(', ')', '[', ']', '-']);
            prop_assert!(!words.any(|word| word == "NaN" || word == "inf"), "{values}");
        }
    }
}
