//! `check auto`, which must find the pattern and then agree with a named check.

use serde_json::{Value, json};

use super::{ascii, check, flipped, noise};
use crate::{Folder, assert_fields};

const DENSE: &str = "32 --polynomial x^32+x^31+x^30+x^10+1";

/// The report of `auto`, which must be that of the named check.
#[track_caller]
fn agree(capture: &[u8], pattern: &str, flags: &str) -> Value {
    let folder = Folder::new();
    let mut found = check(&folder, capture, &format!("auto {flags}"));
    let also_fits = std::mem::replace(&mut found["also_fits"], json!([]));
    // Only a search warns of a period that fits in a word.
    if found["order"] == 5 {
        found.as_object_mut().unwrap().remove("reading_notes").unwrap();
    }
    assert_eq!(found, check(&folder, capture, &format!("{pattern} {flags}")), "{pattern}");
    found["also_fits"] = also_fits;
    found
}

fn generate(arguments: &str) -> Vec<u8> {
    let outcome = Folder::new().run(&format!("generate {arguments}"));
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    outcome.stdout
}

#[test]
fn each_kind_is_found_from_its_start_and_elsewhere() {
    let standard =
        [7, 9, 11, 13, 15, 20, 23, 29, 31, 58].map(|order| format!("{order} --rule prbs"));
    let others = [
        "6 --polynomial x^6+x+1",
        "63 --polynomial x^63+x+1",
        DENSE,
        "9 --rule balanced",
        "63 --rule balanced",
        "5",
        "15",
        "63 --rule pcr4",
        "15 --rule plain",
        "62 --rule plain",
    ];
    for pattern in standard.iter().map(String::as_str).chain(others) {
        let clean = generate(&format!("{pattern} --bits 50000"));
        assert_fields(&agree(&clean, pattern, ""), json!({ "bits_checked": 50_000 }));

        let inverted = flipped(&ascii(&Folder::new(), pattern, 50_000), 0..50_000);
        let mut rng = fastrand::Rng::with_seed(5);
        let noisy = flipped(&inverted, (0..50).map(|_| rng.usize(..50_000)));
        let report = agree(&[vec![b'0'; 40_000], noisy].concat(), pattern, "--max-error-rate 0.01");
        assert_fields(&report, json!({ "passed": true, "inverted": true }));
    }
}

#[test]
fn the_report_names_the_pattern() {
    let folder = Folder::new();
    for (pattern, row, fields) in [
        ("prbs7", "prbs7, x^7+x^6+1", json!(["prbs", 7, "x^7+x^6+1"])),
        ("prbs28", "prbs28, x^28+x^25+1", json!(["prbs", 28, "x^28+x^25+1"])),
        (DENSE, &format!("prbs{DENSE}"), json!(["prbs", 32, "x^32+x^31+x^30+x^10+1"])),
        ("pcr4-21", "pcr4-21", json!(["pcr4", 21, null])),
    ] {
        folder.write("a.bin", generate(&format!("{pattern} --bits 1000")));
        let table = folder.run("check AUTO a.bin").text();
        assert!(table.contains(&format!("  {row}\nlocked ")), "{table}");
        let report = folder.run("check auto a.bin --json").json(0);
        assert_eq!(json!([report["rule"], report["order"], report["polynomial"]]), fields);
    }
}

/// At order 31 they agree on the first 838,000 bits.
#[test]
fn pcr3_and_the_plain_rule_are_told_apart_where_they_part() {
    for pattern in ["pcr3-31", "plain31"] {
        let report = agree(&generate(&format!("{pattern} --bits 2e6")), pattern, "");
        assert_fields(&report, json!({ "passed": true, "also_fits": [] }));
    }
    let report = agree(&generate("plain31 --bits 1e5"), "pcr3-31", "");
    assert_eq!(report["also_fits"], json!(["plain31"]));
    let report = agree(&generate("pcr4-5 --bits 1e5"), "pcr3-5", "");
    assert_eq!(report["also_fits"], json!(["pcr4-5"]));
}

#[test]
fn no_lead_in_hides_the_pattern() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (lead_in, passed) in [
        (vec![0xff; 1 << 20], true),
        ([0x3e, 0xb0, 0x55].repeat(50_000), true),
        // This word is pcr3-3 as well.
        (vec![0xe8; 50_000], true),
        ((0..50_000).map(|_| rng.u8(..)).collect(), false),
    ] {
        for count in [1000, 100_000] {
            let capture = [&lead_in[..], &generate(&format!("prbs23 --bits {count}"))].concat();
            assert_eq!(agree(&capture, "prbs23", "--format packed-msb")["passed"], passed);
        }
    }
}

#[test]
fn faults_loops_and_a_swapped_pair_are_judged_as_usual() {
    let (folder, pattern) = (Folder::new(), "31 --rule prbs");
    let bits = ascii(&folder, pattern, 60_000);
    let slipped = flipped(&[&bits[..900], &bits[905..]].concat(), [3, 40_000]);
    assert_fields(&agree(&slipped, pattern, ""), json!({ "slips": 1, "bit_errors": 2 }));
    check(&folder, &slipped, "auto --errors found.csv");
    check(&folder, &slipped, "prbs31 --errors named.csv");
    assert_eq!(folder.read("found.csv"), folder.read("named.csv"));

    let dies = [&bits[..3000], &[b'0'; 90_000]].concat();
    assert_eq!(agree(&dies, pattern, "")["lock_losses"], 1);
    assert_eq!(agree(&bits[..2000].repeat(30), pattern, "--loop 2000")["passed"], true);
    let levels = generate("prbs31 --bits 60000 --format pam4-gray");
    let swapped: Vec<_> = levels.iter().map(|level| 3 - level).collect();
    assert_fields(&agree(&swapped, pattern, ""), json!({ "passed": true, "pair_swapped": true }));
}

#[test]
fn what_is_no_pattern_fails_and_is_called_what_it_is() {
    const COUNT: usize = 50_000;
    let repeated = |word: &str| word.bytes().cycle().take(COUNT).collect();
    let sampled_clock = (0..COUNT).map(|at| b'0' + (at as f64 / 4.37) as usize as u8 % 2).collect();
    // x^31+x^2+1 is not primitive.
    let mut recurrence = noise(31, 1);
    (31..COUNT).for_each(|at| recurrence.push(recurrence[at - 31] ^ recurrence[at - 2] ^ b'0'));
    for (bits, looks) in [
        (noise(COUNT, 2), "noise"),
        (recurrence, "noise, or a pattern that auto does not know"),
        (repeated("0"), "a dead line, stuck at 0"),
        (repeated("1"), "a dead line, stuck at 1"),
        (repeated("01"), "a clock"),
        (repeated("011"), "a clock"),
        (repeated("0011"), "a clock"),
        (repeated("0001111"), "a clock"),
        (repeated("00001111"), "a clock"),
        (repeated(&("0".repeat(50) + &"1".repeat(50))), "a clock"),
        (repeated("1010001011"), "a word of 10 bits"),
        (sampled_clock, "a clock"),
        (repeated("00111110101100000101"), "a word of 20 bits"),
    ] {
        for step in [COUNT, 997] {
            let capture = flipped(&bits, (step..COUNT).step_by(step).map(|at| at - at * at % 500));
            let report = check(&Folder::new(), &capture, "auto --max-error-rate 1 --min-checked 0");
            let none = json!({ "passed": false, "rule": null, "order": null, "bits_seen": COUNT });
            assert_fields(&report, none);
            let looks = if looks.contains("dead") && step < COUNT { "glitches" } else { looks };
            assert!(report["reasons"][0].as_str().unwrap().contains(looks), "{looks}: {report}");
        }
    }
}
