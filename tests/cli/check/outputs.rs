//! The files of `--errors`, `--events` and `--report`.

use serde_json::json;

use super::{SEQUENCES, ascii, check, flipped, noise};
use crate::{Folder, assert_fields};

fn rows(folder: &Folder) -> Vec<String> {
    let text = String::from_utf8(folder.read("errors.csv")).unwrap();
    assert_eq!(text.lines().next(), Some("index,position,sent,received"));
    text.lines().skip(1).map(Into::into).collect()
}

fn row(capture: &[u8], index: usize, position: impl std::fmt::Display) -> String {
    let received = capture[index] - b'0';
    format!("{index},{position},{},{received}", 1 - received)
}

#[test]
fn each_error_has_its_position_across_a_slip_an_outage_and_the_end_of_the_period() {
    let (folder, start) = (Folder::new(), (1 << 31) - 500);
    for flags in ["--rule balanced", "--rule balanced --invert", "--rule pcr3"] {
        let bits = folder
            .run(&format!("generate 31 {flags} --start {start} --bits 1e5 --format ascii"))
            .bytes();
        let parts = [
            &noise(1000, 1),
            &bits[..5000],
            &bits[5007..10_007],
            &noise(40_000, 2),
            &bits[70_000..],
        ];
        let places = [
            (1100, 100),
            (1600, 600),
            (5500, 4500),
            (6100, 5107),
            (51_100, 70_100),
            (80_999, 99_999),
        ];
        let capture = flipped(&parts.concat(), places.map(|(index, _)| index));
        let report = check(
            &folder,
            &capture,
            &format!("31 {} --errors errors.csv", flags.replace("--invert", "")),
        );
        assert_fields(&report, json!({ "bit_errors": 6, "slips": 1, "lock_losses": 1 }));
        assert_eq!(
            rows(&folder),
            places.map(|(index, offset)| row(&capture, index, (start + offset) % (1u64 << 31)))
        );
    }
}

#[test]
fn each_slip_and_loss_is_an_event() {
    let folder = Folder::new();
    for sequence in ["31 --rule balanced", "31", "31 --rule pcr4"] {
        let bits = ascii(&folder, sequence, 90_000);
        let parts = [
            &bits[..5000],
            &bits[5007..10_007],
            &bits[10_004..15_004],
            &noise(5000, 1),
            &bits[15_004..20_004],
            &noise(5000, 2),
            &bits[25_004..30_004],
            &bits[80_004..85_004],
            &[b'0'; 5000],
        ];
        check(&folder, &parts.concat(), &format!("{sequence} --events events.csv"));
        let far = if sequence.contains("pcr4") { None } else { Some(50_000) };
        let expected = [
            (5000, "dropped", Some(7)),
            (10_000, "inserted", Some(3)),
            (15_000, "inserted", Some(5000)),
            (25_000, "lost", Some(5000)),
            (35_000, "dropped", far),
            (40_000, "lost", Some(5000)),
        ];
        let text = String::from_utf8(folder.read("events.csv")).unwrap();
        let rows: Vec<Vec<_>> = text.lines().map(|line| line.split(',').collect()).collect();
        assert_eq!((&rows[0][..], rows.len()), (&["index", "kind", "bits"][..], 7), "{text}");
        for (row, (index, kind, bits)) in rows[1..].iter().zip(expected) {
            // Bits beside a gap can be right by chance.
            let is_near =
                |cell: &str, truth: u64| cell.parse::<u64>().unwrap().abs_diff(truth) < 32;
            let is_sized =
                if kind == "lost" { is_near(row[2], 5000) } else { row[2].parse().ok() == bits };
            assert!(is_near(row[0], index) && row[1] == kind && is_sized, "{sequence}: {text}");
        }
    }
    check(&folder, &ascii(&folder, "31", 5000).repeat(3), "31 --loop 5000 --events events.csv");
    assert_eq!(folder.read("events.csv"), b"index,kind,bits\n");
}

#[test]
fn positions_go_around_a_loop_and_are_empty_where_unknown() {
    let folder = Folder::new();
    let memory = folder.run("generate 31 --start 1e9 --bits 4000 --format ascii").bytes();
    let capture = flipped(&memory.repeat(4)[10..], [5, 3990, 12_000]);
    check(&folder, &capture, "31 --loop 4000 --errors errors.csv");
    let places = [(5, 15), (3990, 0), (12_000, 10)];
    assert_eq!(
        rows(&folder),
        places.map(|(index, offset)| row(&capture, index, 1_000_000_000 + offset))
    );

    let capture = flipped(&ascii(&folder, "65", 4000), [0]);
    check(&folder, &capture, "65 --errors errors.csv");
    assert_eq!(rows(&folder), [row(&capture, 0, "")]);
    check(&folder, &noise(4000, 3), "65 --errors errors.csv");
    assert_eq!(rows(&folder), [""; 0]);
}

#[test]
fn one_look_back_may_find_more_errors_than_are_held() {
    let folder = Folder::new();
    let bits = folder.run("generate 31 --bits 1e6 --start 1e9 --format ascii").bytes();
    let capture = flipped(&bits, (0..990_000).step_by(9));
    check(&folder, &capture, "31 --errors errors.csv --report page.html");
    let expected = (0..990_000).step_by(9).map(|index| row(&capture, index, 1_000_000_000 + index));
    assert!(rows(&folder).into_iter().eq(expected));
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    assert!(page.contains("110000 bits are wrong.") && page.contains("<svg"));
}

#[test]
fn nothing_is_replaced_or_half_written() {
    let folder = Folder::new();
    let capture = ascii(&folder, "31", 1 << 20);
    folder.write("good.txt", &capture);
    folder.write("bad.txt", [&flipped(&capture, [9])[..], b"\n?"].concat());
    folder.write("old.csv", "old");
    for (arguments, cause) in [
        ("good.txt --errors ./good.txt", "--errors would replace the capture"),
        ("one.sigmf-meta --report one.sigmf-data", "--report would replace the capture"),
        ("ONE.SIGMF-META --errors ONE.SIGMF-DATA", "--errors would replace the capture"),
        ("one.sigmf-data --report one.SIGMF-META", "--report would replace the capture"),
        ("good.txt --errors old.csv --report old.csv", "name the same file"),
        ("good.txt --events good.txt", "--events would replace the capture"),
        (
            "good.txt --errors new.csv --events ./new.csv",
            "--errors and --events name the same file",
        ),
        ("good.txt --events old.csv --report old.csv", "--events and --report name the same file"),
        ("good.txt --events -", "give --events a file"),
        ("bad.txt --events old.csv", "bad.txt"),
        ("good.txt --errors -", "give --errors a file"),
        ("good.txt --errors old.csv --report missing/page.html", "cannot write missing/page.html"),
        ("bad.txt --errors old.csv --report page.html", "bad.txt"),
    ] {
        folder.run(&format!("check 31 {arguments}")).assert_refused(cause);
        assert_eq!(folder.names(), ["bad.txt", "good.txt", "old.csv"]);
        assert!(folder.read("old.csv") == b"old" && folder.read("good.txt") == capture);
    }
}

#[test]
fn the_files_agree_with_the_counts_on_any_line() {
    let folder = Folder::new();
    let mut rng = fastrand::Rng::with_seed(0);
    for sequence in SEQUENCES.repeat(8) {
        let length = rng.usize(2100..12_000);
        let (sent, mut capture, mut at) =
            (ascii(&folder, sequence, length).repeat(100), Vec::new(), length);
        for _ in 0..rng.usize(1..10) {
            let count = rng.usize(2..20_000) >> rng.choice([0, 0, 3, 7]).unwrap();
            let rate = rng.choice([0.0, 0.0, 0.001, 0.05, 0.5]).unwrap();
            capture.extend(match rng.u8(..8) {
                0 => vec![b'0'; count],
                1 => flipped(&sent[at..][..count], 0..count),
                _ => flipped(&sent[at..][..count], (0..count).filter(|_| rng.f64() < rate)),
            });
            at = at + count + rng.choice([0, 0, 1, 5000]).unwrap() - rng.choice([0, 0, 2]).unwrap();
        }
        capture.push(b'0');
        let looping = if rng.bool() { format!("--loop {length}") } else { String::new() };
        let flags = format!("{sequence} {looping} --format ascii");
        let report = check(
            &folder,
            &capture,
            &format!("{flags} --errors errors.csv --events events.csv --report page.html"),
        );
        let events = String::from_utf8(folder.read("events.csv")).unwrap();
        let losses = events.matches("lost").count();
        assert_fields(
            &report,
            json!({ "lock_losses": losses, "slips": events.lines().count() - 1 - losses }),
        );
        assert_eq!(report, check(&folder, &capture, &flags));
        let index = |row: &String| row.split(',').next().unwrap().parse::<usize>().unwrap();
        let indices: Vec<_> = rows(&folder).iter().map(index).collect();
        assert!(
            report["bit_errors"] == indices.len() && indices.is_sorted_by(|one, next| one < next),
            "{report}"
        );
    }
}
