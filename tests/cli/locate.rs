//! The answers of `locate`.

use crseq::{Generator, Rule};
use serde_json::json;

use crate::Folder;

#[test]
fn it_finds_where_generate_started() {
    let folder = Folder::new();
    for (pattern, start) in [
        ("31", 1_234_567_890u64),
        ("63", (1 << 63) - 5),
        ("9 --rule pcr4 --join 01010101", 300),
        ("12 --rule plain", 4000),
        ("43 --rule balanced", 1 << 40),
        ("15 --invert", 77),
        ("PRBS31 --invert", 1_234_567_890),
        ("17 --polynomial x^17+x^3+1", 131_070),
    ] {
        for (format, prefix) in [("ascii", ""), ("hex", "0x")] {
            let command = format!("generate {pattern} --start {start} --bits 80 --format {format}");
            let bits = folder.run(&command).text();
            let position = folder.run(&format!("locate {pattern} {prefix}{bits}")).text();
            assert_eq!(position, format!("{start}\n"), "{command}");
        }
    }
}

#[test]
fn the_status_tells_absent_bits_from_bad_usage() {
    let folder = Folder::new();
    let found = folder.run("locate 3 1_000 --json").json(0);
    assert_eq!(found, json!({ "found": true, "position": 4 }));
    let absent = folder.run("locate 3 0000 --json").json(1);
    assert_eq!(absent, json!({ "found": false, "position": null }));
    let absent = folder.run("locate 3 0000");
    assert_eq!((absent.status, absent.stdout.len()), (Some(1), 0));
    assert!(absent.stderr.contains("do not continue the sequence"));
    folder.run("locate 5 0110").assert_refused("whole window");
    folder.run("locate 5 01102").assert_refused("'2' is not a bit");
    folder.run(&format!("locate 65 {}", "1".repeat(65))).assert_refused("up to order 63");
}

#[test]
fn a_prbs_has_no_window_of_zeros_unless_it_is_inverted() {
    let (status, position, remarks) = locate("prbs7 0000000");
    assert_eq!((status, &*position), (1, ""));
    assert!(remarks.contains("no window of all zeros"), "{remarks}");
    assert!(remarks.contains("with --invert the bits are at position 0"), "{remarks}");
    Folder::new()
        .run("locate prbs58 0xffffffffffffffc0")
        .assert_refused("can seek at every order but locate");
}

/// The status, the output and the remarks.
fn locate(arguments: &str) -> (i32, String, String) {
    let outcome = Folder::new().run(&format!("locate {arguments}"));
    (outcome.status.unwrap(), String::from_utf8(outcome.stdout).unwrap(), outcome.stderr)
}

#[test]
fn a_register_is_read_as_a_number() {
    let folder = Folder::new();
    assert_eq!(folder.run("locate 31 0x50c47f5d --number").text(), "1000000000\n");
    assert_eq!(folder.run("locate 31 0x0000_0000_50C4_7F5D --number").text(), "1000000000\n");
    assert_eq!(folder.run("locate 31 0xfa0e1855").text(), "1234567890\n");
    folder.run("locate 31 0xfa0e1855 --number").assert_refused("is at position 1234567890");
    folder.run("locate 7 101 --number").assert_refused("put 0x");
    folder.run("locate 8 0x1").assert_refused("--rule plain");
    folder.run("locate 4095 0x1").assert_refused("up to order 63");

    let (status, position, remarks) = locate("21 0x2216d");
    assert_eq!((status, &*position), (0, "1500001\n"));
    assert!(remarks.contains("too few") && remarks.contains("--number"), "{remarks}");
    for json in ["", "--json"] {
        let (status, _, remarks) = locate(&format!("31 0x50c47f5d {json}"));
        assert!(status == 1 && remarks.contains("position 1000000000 (--number)"), "{remarks}");
    }
}

#[test]
fn no_register_gives_a_wrong_position_without_the_right_one() {
    let (folder, mut rng, mut warned) = (Folder::new(), fastrand::Rng::with_seed(1), 0);
    for (rule, order) in Rule::all().flat_map(|rule| [9, 12, 15, 21, 63].map(|order| (rule, order)))
    {
        let Ok(mut generator) = Generator::new(order, rule, None) else { continue };
        for _ in (0..6).filter(|_| rule.has_positions(order)) {
            let period = generator.period().bits().unwrap();
            let (start, lsb_first, invert) = (rng.u64(..period), rng.bool(), rng.bool());
            generator.seek(start).unwrap();
            generator.set_inverted(invert);
            let places = (0..order).map(|i| if lsb_first { i } else { order - 1 - i });
            let value: u64 = places.map(|place| u64::from(generator.next_bit()) << place).sum();
            let mut arguments = format!("{order} {value:#x} --rule {rule}");
            arguments.extend(lsb_first.then_some(" --lsb-first"));
            arguments.extend(invert.then_some(" --invert"));

            let right = format!("{start}\n");
            assert_eq!(folder.run(&format!("locate {arguments} --number")).text(), right);
            let (_, position, remarks) = locate(&arguments);
            let is_named = remarks.contains(&format!("position {start} (--number)"));
            assert!(position == right || is_named, "{arguments}: {position} {remarks}");
            warned += usize::from(is_named && !position.is_empty());
        }
    }
    assert!(warned > 0);
}

#[test]
fn bits_that_are_not_found_get_the_flags_that_find_them() {
    let folder = Folder::new();
    let bits = |flags: &str| {
        folder.run(&format!("generate 15 --start 9000 --bits 200 --format ascii {flags}")).text()
    };
    let reversed = |flags: &str| bits(flags).chars().rev().collect::<String>();
    assert_eq!(folder.run(&format!("locate 15 --lsb-first {}", reversed(""))).text(), "9000\n");
    for (bits, given, cure) in [
        (reversed(""), "", "--lsb-first"),
        (bits(""), "--lsb-first", "no --lsb-first"),
        (bits("--invert"), "", "--invert"),
        (bits("--rule pcr4"), "", "--rule pcr4"),
        (bits("--rule balanced"), "", "--rule balanced"),
        (bits("--rule prbs"), "", "prbs15"),
        (reversed("--rule prbs"), "--rule prbs", "--lsb-first"),
        (reversed("--rule pcr4"), "", "--rule pcr4 and --lsb-first"),
        (bits("--rule plain"), "--rule pcr4 --join 01010101010101", "--rule plain and no --join"),
    ] {
        let (status, position, remarks) = locate(&format!("15 {bits} {given}"));
        assert_eq!((status, &*position), (1, ""));
        assert!(
            remarks.contains(&format!("with {cure} the bits are at position 9000\n")),
            "{remarks}"
        );
    }
    assert_eq!(locate(&format!("15 {}", "0".repeat(40))).2.lines().count(), 1);
}
