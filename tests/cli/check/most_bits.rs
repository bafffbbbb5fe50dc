//! Of the readings that lock, only the one that checks the most bits counts.

use fastrand::Rng;
use serde_json::json;

use super::{ascii, assert_says, check, lines, words};
use crate::{Folder, assert_fields};

#[test]
fn no_hint_drops_bits_of_a_faulty_capture() {
    let (folder, rng) = (Folder::new(), &mut Rng::with_seed(1));
    for (order, size) in [(7, 500), (15, 6000), (23, 500), (23, 6000), (31, 20_000)] {
        let mut bytes = folder.run(&format!("generate prbs{order} --bits {}", 8 * size)).bytes();
        for _ in 0..2 {
            let start = rng.usize(size / 8..size - size / 8);
            bytes.drain(start..start + 8);
        }
        for pattern in ["auto", &format!("prbs{order}")] {
            let report = check(&folder, &bytes, pattern);
            assert_fields(&report, json!({ "passed": false, "hint": null }));
        }
    }
}

#[test]
fn pam4_does_not_pass_on_half_of_its_bits() {
    let (folder, rng) = (Folder::new(), &mut Rng::with_seed(2));
    let pairs = words(&ascii(&folder, "15 --rule prbs", 8000), 2);
    for (coding, levels) in [("gray", [0, 1, 3, 2]), ("binary", [0, 1, 2, 3])] {
        let volts = pairs.iter().enumerate().map(|(at, &pair)| {
            let level = levels[pair as usize] ^ u8::from(at % 100 == 99);
            f32::from(level) - 1.6 + 0.2 * rng.f32()
        });
        let volts = Vec::from_iter(volts);
        let floats =
            |repeats| Vec::from_iter(volts.iter().flat_map(|it| it.to_ne_bytes().repeat(repeats)));
        for (capture, flags) in [
            (lines(&volts), "auto --threshold auto"),
            (lines(volts.iter().map(|volts| -volts)), "prbs15 --threshold auto"),
            (floats(1), "auto --format nrz-f32"),
            (floats(4), "prbs15 --format nrz-f32 --samples-per-bit 4"),
        ] {
            let report = check(&folder, &capture, flags);
            assert_fields(&report, json!({ "passed": false, "bit_errors": 0 }));
            assert_says(&report, "reasons", &format!("give --pam4 {coding}"));
            assert_says(&report, "reading_notes", "4 clear levels, read as two");
        }
        let whole = check(&folder, &lines(&volts), &format!("auto --pam4 {coding}"));
        assert_fields(&whole, json!({ "bit_errors": 40 }));
        // A threshold that is stated picks the bits to check.
        let half = check(&folder, &lines(&volts), "auto --threshold 0");
        assert_fields(&half, json!({ "passed": true }));
        assert_says(&half, "reading_notes", "4 clear levels");
    }
}

#[test]
fn words_do_not_pass_on_their_top_bits() {
    let folder = Folder::new();
    let bits = ascii(&folder, "23 --rule prbs", 24_000);
    for (width, stuck) in [(4, 0b10), (8, 0), (8, 0b1), (8, 0b111), (12, 0b100), (16, 0b1001)] {
        let codes = Vec::from_iter(words(&bits, width).iter().map(|word| word | stuck));
        let signed = codes.iter().map(|code| code - (code >> (width - 1) << width));
        let samples = Vec::from_iter(signed.clone().flat_map(|code| (code as i16).to_ne_bytes()));
        for (capture, flags) in [
            (lines(&codes), "--threshold auto"),
            (lines(codes.iter().map(|&code| format!("{:.6e}", code as f64))), "--threshold auto"),
            (lines(signed), "--threshold auto"),
            (samples, "--format nrz-i16"),
        ] {
            let report = check(&folder, &capture, &format!("auto {flags} --max-error-rate 0.3"));
            assert_says(&report, "reasons", &format!("give --width {width}"));
        }
    }
    let packed = folder.run("generate prbs23 --bits 48000").bytes();
    assert_says(&check(&folder, &packed, "auto --format nrz-i16"), "reasons", "packed-msb");
}

#[test]
fn a_link_with_echoes_is_no_bus() {
    let folder = Folder::new();
    let bits = ascii(&folder, "15 --rule prbs", 4000);
    for taps in [&[90, -30][..], &[40, 8, 4, 2, 1], &[1000, 200, 100, 50, 25], &[64, -13, 7]] {
        let sum = |bits: &[u8]| -> i32 {
            bits.iter().rev().zip(taps).map(|(bit, tap)| tap * (i32::from(bit & 1) * 2 - 1)).sum()
        };
        let capture = lines(bits.windows(taps.len()).map(sum));
        assert_fields(
            &check(&folder, &capture, "auto --threshold auto"),
            json!({ "passed": true }),
        );
    }
}

#[test]
fn a_waveform_in_whole_numbers_is_no_bus() {
    let folder = Folder::new();
    let bits = folder.run("generate prbs15 --start 12345 --bits 9000 --format byte").bytes();
    let aim = |pair: &[u8]| [1000.0 * f64::from(pair[1]) + 200.0 * f64::from(pair[0]) - 600.0; 5];
    let codes = bits.windows(2).flat_map(aim).scan(-500.0, |level: &mut f64, aim| {
        *level += 0.6 * (aim - *level);
        Some(level.round() as i32)
    });
    let report = check(&folder, &lines(codes), "prbs15 --samples-per-bit 5");
    assert_fields(&report, json!({ "passed": true }));
}

#[test]
fn neither_outliers_nor_slopes_are_levels() {
    let (folder, mut level) = (Folder::new(), 0.0);
    let samples = ascii(&folder, "9 --rule prbs", 600).into_iter().flat_map(|bit| [bit & 1; 8]);
    let volts = Vec::from_iter(samples.map(|bit| {
        level += (f64::from(bit) - level) / 2.0;
        level
    }));
    let clipped =
        volts.iter().enumerate().map(|(at, &it)| if it > 0.99 && at < 900 { 9.9e37 } else { it });
    for capture in [lines(&volts), lines([4800.0, 8e9].iter().chain(&volts)), lines(clipped)] {
        let report = check(&folder, &capture, "auto --samples-per-bit auto");
        assert_fields(&report, json!({ "passed": true, "order": 9, "bits_seen": 600 }));
        assert_eq!(report.get("reading_notes"), None);
    }
}
