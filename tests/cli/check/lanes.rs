//! The hint that names the faulty lanes of a bus.

use serde_json::Value;

use super::{SEQUENCES, ascii, check, flipped, noise};
use crate::Folder;

/// A fault as the hint words it, and what it does to a word of characters.
type Fault = (&'static str, fn(&mut [u8]));

const FAULTS: [Fault; 4] = [
    ("lane 2 is inverted", |word| word[2] ^= 1),
    ("lane 0 is stuck at 0", |word| word[0] = b'0'),
    ("lane 3 is stuck at 1", |word| word[3] = b'1'),
    ("lanes 1 and 3 are swapped", |word| word.swap(1, 3)),
];

fn through_bus(bits: &[u8], width: usize, fault: fn(&mut [u8])) -> Vec<u8> {
    let mut bits = bits.to_vec();
    bits.chunks_exact_mut(width).for_each(fault);
    bits
}

fn with_errors(bits: &[u8], one_in: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(3);
    flipped(bits, (0..bits.len()).filter(|_| rng.usize(..one_in) == 0))
}

fn hint(capture: &[u8], arguments: &str) -> Value {
    check(&Folder::new(), capture, arguments)["hint"].take()
}

fn serial_hint(width: usize, faults: &str) -> String {
    format!("on a bus of {width} bits, {faults} (counted from the first bit)")
}

#[test]
fn each_fault_is_named_under_each_rule() {
    let folder = Folder::new();
    let mut widths = [4, 8, 10, 16, 20, 32, 40, 64, 128].into_iter().cycle();
    for sequence in SEQUENCES.into_iter().chain(["31 --rule prbs", "7 --rule prbs"]) {
        let from_start = format!("generate {sequence} --bits 20000 --format ascii");
        let inverted = flipped(&ascii(&folder, sequence, 20_000), 0..20_000);
        for (bits, is_noisy) in [(folder.run(&from_start).bytes(), false), (inverted, true)] {
            for (fault, apply) in FAULTS {
                // A window of order 129 has too many bits of a narrower bus's stuck lane.
                let width = widths.find(|&width| sequence != "129" || width >= 16).unwrap();
                let capture = through_bus(&bits, width, apply);
                let capture = if is_noisy { with_errors(&capture, 1000) } else { capture };
                assert_eq!(hint(&capture, sequence), serial_hint(width, fault), "{sequence}");
            }
        }
    }
}

#[test]
fn the_lanes_of_words_count_from_the_least_significant_bit() {
    let bits = ascii(&Folder::new(), "31 --rule balanced", 7 * 500);
    let capture = through_bus(&bits, 7, |word| word[2] ^= 1);
    for (flag, lane) in [("", 4), ("--lsb-first", 2)] {
        let mut words: Vec<_> = capture.chunks(7).map(<[u8]>::to_vec).collect();
        words.iter_mut().filter(|_| !flag.is_empty()).for_each(|word| word.reverse());
        let flags = format!("31 --rule balanced --format readmemh --radix 2 --width 7 {flag}");
        assert_eq!(
            hint(&words.join(&b'\n'), &flags),
            format!(
                "on a bus of 7 bits, lane {lane} is inverted (counted from the least significant bit)"
            )
        );
    }
}

#[test]
fn lanes_count_from_the_start_of_the_capture() {
    let sequence = "31 --rule balanced";
    let bits = ascii(&Folder::new(), sequence, 60_000);
    let swapped = through_bus(&bits, 8, |word| word.swap(1, 3));
    assert_eq!(hint(&swapped[2..], sequence), serial_hint(8, "lanes 1 and 7 are swapped"));

    let after_idle = [vec![b'0'; 4 * 4080], bits].concat();
    let stuck = through_bus(&after_idle, 32, |word| word[5] = b'0');
    assert_eq!(hint(&stuck, sequence), serial_hint(32, "lane 5 is stuck at 0"));
}

#[test]
fn two_faults_are_both_named() {
    let bits = ascii(&Folder::new(), "15", 20_000);
    let capture = through_bus(&bits, 64, |word| (word[9], word[50]) = (word[9] ^ 1, b'1'));
    assert_eq!(
        hint(&capture, "15"),
        serial_hint(64, "lane 9 is inverted and lane 50 is stuck at 1")
    );
}

/// The plain rule nearly repeats its window, so a wrong bit there stays in its lane.
#[test]
fn an_error_in_the_first_window_is_no_stuck_lane() {
    let window = "0010000111101111101001010110011001101100111001000001101110100100";
    let arguments =
        format!("generate 64 --rule plain --window {window} --bits 3850 --format ascii");
    let bits = Folder::new().run(&arguments).bytes();
    let capture = flipped(&bits, [10, 34].into_iter().chain((139..3850).step_by(101)));
    assert!(!hint(&capture, "64 --rule plain").to_string().contains("lane"));
}

#[test]
fn no_lane_is_named_without_cause() {
    for sequence in SEQUENCES.into_iter().chain(["64 --rule plain", "1023", "31 --rule prbs"]) {
        let bits = ascii(&Folder::new(), sequence, 4096);
        let mut reversed_bytes = bits.clone();
        reversed_bytes.chunks_mut(8).for_each(<[u8]>::reverse);
        for capture in [
            through_bus(&noise(4096, 1), 8, |word| word[0] = b'0'),
            vec![b'1'; 4096],
            with_errors(&[b'0'; 4096], 100),
            b"00000001".repeat(512),
            with_errors(&bits, 20),
            with_errors(&bits, 200),
            flipped(&bits, (0..4096).step_by(24 * 7)),
            reversed_bytes,
        ] {
            let hint = hint(&capture, sequence).to_string();
            assert!(!hint.contains("lane"), "{sequence}: {hint}");
        }
    }
}
