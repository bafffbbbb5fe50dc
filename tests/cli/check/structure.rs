//! What `check` says of bits that do not lock, or that may be less than they seem.

use serde_json::json;

use super::{ascii, assert_says, check, flipped, lines, noise, words};
use crate::{Folder, assert_fields};

/// Bits that are each the sum of those at these lags, of which the first is the longest.
fn recurrence(lags: &[usize], count: usize) -> Vec<u8> {
    let mut bits = noise(lags[0], 3);
    while bits.len() < count {
        bits.push(lags.iter().fold(b'0', |sum, lag| sum ^ bits[bits.len() - lag] & 1));
    }
    bits
}

fn woven(one: &[u8], other: &[u8]) -> Vec<u8> {
    one.iter().zip(other).flat_map(|(&one, &other)| [one, other]).collect()
}

#[test]
fn a_recurrence_is_named_and_not_decoded() {
    let prbs = recurrence(&[15, 14], 3000);
    let (g1, g2) = (recurrence(&[10, 3], 3069), recurrence(&[10, 9, 8, 6, 3, 2], 3069));
    let gold = g1.iter().zip(g2).map(|(one, other)| one ^ other & 1).collect();
    let wrong_tap = flipped(&recurrence(&[31, 27], 9000), [500, 8990]);
    for (bits, hint) in [
        (recurrence(&[6, 5], 63), "x^6+x^5+1, which is primitive, but the capture is too short"),
        (flipped(&recurrence(&[5, 3], 31), 0..31), "x^5+x^3+1, which is primitive, but"),
        (wrong_tap, "x^31+x^27+1, which is not primitive"),
        (gold, "which is not primitive, as from a wrong tap or a Gold code"),
        (woven(&prbs, &prbs[999..]), "x^30+x^28+1, which has a squared factor"),
        (woven(&prbs, &flipped(&prbs, 0..3000)), "two interleaved streams or Manchester"),
    ] {
        for pattern in ["auto", "prbs23"] {
            let report = check(&Folder::new(), &bits, pattern);
            assert_fields(&report, json!({ "passed": false }));
            assert_says(&report, "hint", hint);
        }
    }
}

#[test]
fn a_line_that_goes_idle_obeys_no_polynomial() {
    let folder = Folder::new();
    let pattern = folder.run("generate balanced15 --bits 5000 --format ascii").bytes();
    for word in ["0", "1", "01", "0011111010"] {
        for length in [5000, 7000, 12_000, 19_000, 21_000, 50_000] {
            let capture = [&pattern[..5000], word.repeat(length / word.len()).as_bytes()].concat();
            let report = check(&folder, &capture, "balanced15");
            assert_fields(&report, json!({ "passed": false }));
            assert!(!report["hint"].to_string().contains("obey"), "{report}");
        }
    }
}

#[test]
fn the_words_of_a_register_are_told() {
    let folder = Folder::new();
    let galois = std::iter::successors(Some(1), |it| Some((it >> 1) ^ (0xb400 * (it & 1))));
    let mut registers = vec![(16, Vec::from_iter(galois.take(400)))];
    for order in [7, 11, 31] {
        let bits = folder.run(&format!("generate prbs{order} --bits 500 --format ascii")).bytes();
        registers.push((order, bits.windows(order).flat_map(|it| words(it, order)).collect()));
    }
    for (width, states) in registers {
        let in_bits = lines(states.iter().map(|state| format!("{state:0width$b}")));
        for (capture, flag) in
            [(in_bits, String::new()), (lines(&states), format!("--width {width}"))]
        {
            let report = check(&folder, &capture, &format!("auto {flag}"));
            assert_says(
                &report,
                "hint",
                &format!("each word of {width} bits is the last one shifted"),
            );
        }
    }
}

#[test]
fn auto_finds_faulty_lanes_and_the_width_of_hex_words() {
    let folder = Folder::new();
    let hex = |width: usize, words: Vec<i128>| {
        lines(words.iter().map(|word| format!("{word:00$x}", width.div_ceil(4))))
    };
    for (pattern, name) in [("23 --rule prbs", "prbs23"), ("31 --rule balanced", "balanced31")] {
        let bits = ascii(&folder, pattern, 19_800);
        let inverted = hex(16, words(&bits, 16).iter().map(|word| word ^ 0x8000).collect());
        let hint = format!("the pattern is {name}, and on a bus of 16 bits, lane 0 is inverted");
        assert_says(&check(&folder, &inverted, "auto"), "hint", &hint);
        for width in [9, 10, 66] {
            let report = check(&folder, &hex(width, words(&bits, width)), "auto");
            assert_says(&report, "hint", &format!("{name} and --width {width}"));
        }
    }
}

#[test]
fn auto_warns_of_a_period_that_fits_in_a_word() {
    let folder = Folder::new();
    assert_says(&check(&folder, &[0x17; 1000], "auto"), "reading_notes", "stuck at one word");
    assert_eq!(check(&folder, &[0x17; 1000], "3").get("reading_notes"), None);
    assert_eq!(check(&folder, &recurrence(&[7, 6], 1000), "auto").get("reading_notes"), None);
}

#[test]
fn bursts_between_rests_are_no_dead_line() {
    let bits = [vec![b'0'; 20_000], noise(40, 1)].concat().repeat(8);
    assert_says(&check(&Folder::new(), &bits, "auto"), "reasons", "bursts");
}
