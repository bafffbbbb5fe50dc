//! What passes, what fails, and the reasons given.

use serde_json::{Value, json};

use super::{SEQUENCES, ascii, check, flipped, noise};
use crate::{Folder, assert_fields};

#[track_caller]
fn assert_reason(report: &Value, words: &str) {
    let reasons = report["reasons"].as_array().unwrap();
    assert!(reasons.len() == 1 && reasons[0].as_str().unwrap().contains(words), "{report}");
}

#[test]
fn errors_are_counted_however_late_the_lock() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(2));
    for sequence in SEQUENCES {
        let wrong: Vec<_> =
            (0..1_500_000).filter(|&index| index == 0 || rng.u8(..8) == 0).collect();
        let capture = flipped(&ascii(&folder, sequence, 1_510_000), wrong.iter().copied());
        folder.write("late.ascii", &capture);
        for source in ["-", "late.ascii"] {
            let report = check(&folder, &capture, &format!("{sequence} {source}"));
            let expected =
                json!({ "bits_checked": 1_510_000, "bit_errors": wrong.len(), "slips": 0 });
            assert_fields(&report, expected);
            assert_reason(&report, &format!("{} bits are wrong", wrong.len()));
        }
    }
}

#[test]
fn one_wrong_bit_fails_wherever_it_is() {
    let folder = Folder::new();
    for rule in ["pcr3", "pcr4", "plain", "balanced"] {
        let clean =
            folder.run(&format!("generate 31 --rule {rule} --bits 1024 --format ascii")).bytes();
        for index in [0, 1, 31, 47, 77, 200, 300, 1023] {
            let report = check(&folder, &flipped(&clean, [index]), &format!("31 --rule {rule}"));
            assert_fields(&report, json!({ "bit_errors": 1, "bits_checked": 1024 }));
            assert_reason(&report, "1 bit is wrong");
        }
    }
}

#[test]
fn a_capture_that_is_mostly_noise_fails() {
    let folder = Folder::new();
    for sequence in SEQUENCES {
        let capture = [noise(1_000_000, 3), ascii(&folder, sequence, 2500)].concat();
        let report = check(&folder, &capture, sequence);
        assert_fields(&report, json!({ "locked": true, "bit_errors": 0, "idle_bits": 0 }));
        assert_reason(&report, "of the 1002500 bits outside an idle lead-in were checked");
        assert_eq!(
            check(&folder, &capture, &format!("{sequence} --min-checked 0.2%"))["passed"],
            true
        );
        assert_eq!(
            check(&folder, &capture, &format!("{sequence} --min-checked 0.003"))["passed"],
            false
        );
    }
}

#[test]
fn a_damaged_start_fails_unless_min_checked_allows_it() {
    let folder = Folder::new();
    for sequence in SEQUENCES {
        let bits = ascii(&folder, sequence, 64_000);
        for (idle, damaged) in [(0, 28_000), (0, 300), (1_000_000, 300)] {
            let capture = [&vec![b'0'; idle][..], &noise(damaged, 9), &bits[damaged..]].concat();
            assert_reason(&check(&folder, &capture, sequence), "give --min-checked");
            let allowed = check(&folder, &capture, &format!("{sequence} --min-checked 0.5"));
            assert_eq!(allowed["passed"], true);
        }
        let capture = [&noise(200, 9)[..], &bits].concat();
        let unchecked =
            64_200 - check(&folder, &capture, sequence)["bits_checked"].as_u64().unwrap();
        for (capture, unchecked) in [(capture, unchecked), (bits, 0)] {
            let table = folder.pipe(capture.clone(), &format!("check {sequence}")).text();
            let row = table.lines().find_map(|line| line.strip_prefix("not checked"));
            assert_eq!(row.map(str::trim), Some(&*unchecked.to_string()), "{table}");
            // The labels' column is as wide as the longest, which differs between rules.
            let words = table.split_whitespace().collect::<Vec<_>>().join(" ");
            let note = format!("pass note {unchecked} bits before the pattern were neither");
            assert_eq!(words.contains(&note), unchecked > 0, "{table}");
            assert_eq!(words.contains("neither"), unchecked > 0, "{table}");
            let strict = check(&folder, &capture, &format!("{sequence} --min-checked 1"));
            assert_eq!(strict["passed"], unchecked == 0);
        }
    }
}

#[test]
fn zeros_from_a_pipeline_in_reset_are_idle() {
    let folder = Folder::new();
    for sequence in ["15", "31", "31 --rule balanced", "15 --start 999"] {
        let bits = folder.run(&format!("generate {sequence} --bits 8000")).bytes();
        for size in [1, 2, 4, 8] {
            let flags = format!("{} --min-checked 1", sequence.replace("--start 999", ""));
            let report = check(&folder, &[&vec![0; size][..], &bits].concat(), &flags);
            assert_fields(&report, json!({ "passed": true, "checked_share": 1.0 }));
        }
    }
}

#[test]
fn an_idle_lead_in_does_not_count_against_a_capture() {
    let folder = Folder::new();
    for sequence in SEQUENCES {
        let pattern =
            folder.run(&format!("generate {sequence} --bits 2500 --format ascii")).bytes();
        for word in [&b"0"[..], b"1", b"01", b"00111110101100000101", &noise(66, 4)] {
            let capture = [word.repeat(1_000_000 / word.len()), pattern.clone()].concat();
            let report = check(&folder, &capture, &format!("{sequence} --min-checked 1"));
            let [idle, checked] =
                ["idle_bits", "bits_checked"].map(|name| report[name].as_u64().unwrap());
            assert!(report["passed"] == true && checked < 2700, "{sequence}: {report}");
            assert_fields(&report, json!({ "unchecked_note": null }));
            assert_eq!(idle + checked, capture.len() as u64);
        }
    }
}

#[test]
fn the_bound_decides_when_errors_are_allowed() {
    let folder = Folder::new();
    let clean = ascii(&folder, "31", 1_000_000);
    let bound = |report: &Value| report["error_rate_bound"].as_f64().unwrap() * 1e6;
    assert!((bound(&check(&folder, &clean, "31")) - 2.995732).abs() < 1e-6);
    assert!((bound(&check(&folder, &clean, "31 --confidence 99%")) - 4.605170).abs() < 1e-6);
    assert_eq!(check(&folder, &clean, "31 --max-error-rate 3e-6")["passed"], true);
    let report = check(&folder, &clean, "31 --max-error-rate 1e-9");
    assert_reason(
        &report,
        "too short to show an error rate of at most 1e-9 at 95% confidence; 2995732274 ",
    );
    assert_fields(&report, json!({ "bits_needed": 2_995_732_274u64, "hint": null }));

    let noisy = flipped(&clean, (0..10).map(|i| i * 1000));
    assert!((bound(&check(&folder, &noisy, "31")) - 16.962219).abs() < 1e-6);
    assert_eq!(check(&folder, &noisy, "31 --max-error-rate 1.7e-5")["passed"], true);
    assert_fields(
        &check(&folder, &noisy, "31 --max-error-rate 1.6e-5"),
        json!({ "bits_needed": 1_060_139 }),
    );
    assert_reason(
        &check(&folder, &noisy, "31 --max-error-rate 9e-6"),
        "1.00e-5 is above the limit of 9e-6",
    );
}

#[test]
fn allowing_errors_allows_no_slip_or_outage() {
    let folder = Folder::new();
    for sequence in SEQUENCES {
        let (bits, flags) =
            (ascii(&folder, sequence, 60_000), format!("{sequence} --max-error-rate 0.1"));
        let parts = [&bits[..10_000], &bits[10_005..20_000], &bits[19_998..]];
        let report = check(&folder, &flipped(&parts.concat(), [100, 110, 140, 30_000]), &flags);
        assert_reason(&report, "slipped 2 times");
        assert_fields(
            &report,
            json!({ "bits_dropped": 5, "bits_inserted": 2, "bursts": 1, "longest_burst": 41 }),
        );
        let outage = [&bits[..10_000], &noise(4000, 5), &bits[14_001..]].concat();
        assert_reason(&check(&folder, &outage, &flags), "the lock was lost once");
    }
}

#[test]
fn frequent_slips_are_counted_or_end_the_lock() {
    let folder = Folder::new();
    for (sequence, expected) in [
        ("31", json!({ "locked": false, "lock_losses": 1 })),
        ("31 --rule balanced", json!({ "slips": 190, "bit_errors": 0, "bits_checked": 39_810 })),
    ] {
        let bits = ascii(&folder, sequence, 40_000);
        let slipping = bits[2000..].chunks(200).flat_map(|part| &part[1..]);
        let capture: Vec<_> = bits[..2000].iter().chain(slipping).copied().collect();
        assert_fields(&check(&folder, &capture, sequence), expected);
    }
}

#[test]
fn the_polarity_can_be_required_and_a_reversed_capture_reads_as_inverted() {
    let folder = Folder::new();
    let normal = ascii(&folder, "31", 5000);
    let (inverted, reversed) = (flipped(&normal, 0..5000), normal.iter().rev().copied().collect());
    for (capture, polarity, other) in [
        (normal, "normal", "inverted"),
        (inverted, "inverted", "normal"),
        (reversed, "inverted", "normal"),
    ] {
        assert_eq!(check(&folder, &capture, &format!("31 --polarity {polarity}"))["passed"], true);
        let report = check(&folder, &capture, &format!("31 --polarity {other}"));
        assert_reason(&report, &format!("the polarity is {polarity}"));
        let note = report["polarity_note"].as_str().unwrap_or("");
        assert_eq!(note.contains("reversed in time"), polarity == "inverted");
    }
}

#[test]
fn limits_that_mean_nothing_are_refused() {
    let folder = Folder::new();
    for (flag, cause) in [
        ("--max-error-rate 0", "leave the flag out"),
        ("--max-error-rate -1", "above 0"),
        ("--max-error-rate nan", "above 0"),
        ("--confidence 95", "0.99 or 99%"),
        ("--confidence 1", "below 1"),
        ("--min-checked 50", "0.9 or 90%"),
        ("--polarity either", "normal, inverted"),
        ("--loop 100", "at least 496"),
        ("--loop 2^41+1", "at most 2^40"),
    ] {
        folder.run(&format!("check 31 {flag}")).assert_refused(cause);
    }
}
