//! The verdicts and hints of `check`.

mod auto;
mod clock;
mod lanes;
#[cfg(unix)]
mod live;
mod loops;
mod most_bits;
mod outputs;
mod structure;
mod verdict;

use crseq::Format;
use serde_json::json;

use crate::{Folder, assert_fields, library_bits};

const SEQUENCES: [&str; 6] =
    ["31 --rule balanced", "31", "31 --rule pcr4", "32 --rule plain", "13 --rule balanced", "129"];

/// Bits of the pattern as characters, from a place where every rule is far from constant.
fn ascii(folder: &Folder, sequence: &str, count: usize) -> Vec<u8> {
    let order = sequence.split(' ').next().unwrap().parse().unwrap();
    let window = String::from_utf8(noise(order, 7)).unwrap();
    folder
        .run(&format!("generate {sequence} --window {window} --bits {count} --format ascii"))
        .bytes()
}

fn noise(count: usize, seed: u64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| rng.u8(b'0'..=b'1')).collect()
}

/// Each word from its top bit.
fn words(bits: &[u8], width: usize) -> Vec<i128> {
    let number = |bits: &[u8]| bits.iter().fold(0, |word, bit| word << 1 | i128::from(bit & 1));
    bits.chunks_exact(width).map(number).collect()
}

fn lines(values: impl IntoIterator<Item = impl std::fmt::Display>) -> Vec<u8> {
    values.into_iter().flat_map(|value| format!("{value}\n").into_bytes()).collect()
}

#[track_caller]
fn assert_says(report: &serde_json::Value, field: &str, part: &str) {
    assert!(report[field].to_string().contains(part), "{part:?} is not in the {field} of {report}");
}

fn flipped(bits: &[u8], indices: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let mut bits = bits.to_vec();
    indices.into_iter().for_each(|index| bits[index] ^= 1);
    bits
}

/// The JSON of `check`, whose status must agree with it.
#[track_caller]
fn check(folder: &Folder, capture: &[u8], arguments: &str) -> serde_json::Value {
    let outcome = folder.pipe(capture, &format!("check {arguments} --json"));
    let passed = outcome.status == Some(0);
    let report = outcome.json(i32::from(!passed));
    assert_eq!((&report["passed"], report["reasons"] == json!([])), (&json!(passed), passed));
    report
}

#[test]
fn a_clean_capture_passes_in_either_polarity() {
    let folder = Folder::new();
    for (flag, inverted) in [("", false), ("--invert", true)] {
        let capture = folder.run(&format!("generate 31 --start 1e9 --bits 1e6 {flag}")).bytes();
        let report = folder.pipe(capture, "check 31 - --json").json(0);
        assert_fields(
            &report,
            json!({
                "locked": true, "inverted": inverted, "bits_seen": 1_000_000, "bit_errors": 0,
                "slips": 0, "lock_losses": 0, "error_rate": 0.0, "position": 1_000_999_999,
                "last_slip": null, "passed": true, "hint": null, "format": "packed-msb",
            }),
        );
        assert_fields(&report, json!({ "bits_checked": 1_000_000, "reasons": [] }));
    }
}

#[test]
fn errors_slips_and_a_dead_line_fail() {
    let folder = Folder::new();
    let clean = library_bits(15, Format::Ascii, 30_000);
    let mut flipped = clean.clone();
    [5000, 9000, 20_000].iter().for_each(|&index| flipped[index] ^= 1);
    let report = folder.pipe(&flipped, "check 15 --json").json(1);
    assert_fields(&report, json!({ "locked": true, "bit_errors": 3, "slips": 0, "passed": false }));
    let errors = report["error_rate"].as_f64().unwrap() * report["bits_checked"].as_f64().unwrap();
    assert!((errors - 3.0).abs() < 1e-9, "{report}");

    let slipped = [&clean[..10_000], &clean[10_007..]].concat();
    let report = folder.pipe(&slipped, "check 15 --json").json(1);
    assert_fields(&report, json!({ "locked": true, "slips": 1, "last_slip": 7, "hint": null }));
    let table = String::from_utf8(folder.pipe(&slipped, "check 15").stdout).unwrap();
    for row in ["polarity       normal", "last slip      7 bits dropped", "result         fail"] {
        assert!(table.lines().any(|line| line == row), "{table}");
    }

    let report = folder.pipe([clean, vec![b'0'; 5000]].concat(), "check 15 --json").json(1);
    assert_fields(&report, json!({ "locked": false, "lock_losses": 1, "hint": null }));
}

#[test]
fn a_hint_names_flags_that_work() {
    let folder = Folder::new();
    let generate = |flags: &str| folder.run(&format!("generate {flags} --bits 64000")).bytes();
    let without_note = |flags: &str| {
        let file = String::from_utf8(generate(&format!("15 --format readmemh {flags}"))).unwrap();
        format!("@0\n{}", file.splitn(3, '\n').last().unwrap()).into_bytes()
    };
    let low_byte_first =
        generate("15").chunks(4).flat_map(|word| word.iter().rev()).copied().collect();
    let analog =
        generate("15 --format byte").iter().map(|bit| [0x9c, 0x64][*bit as usize]).collect();
    for (capture, flags) in [
        (generate("15 --format packed-lsb"), "--format packed-lsb"),
        (generate("15 --rule pcr4"), "--rule pcr4"),
        (generate("15 --rule pcr4 --format packed-lsb"), "--rule pcr4 and --format packed-lsb"),
        (without_note("--lsb-first"), "--lsb-first"),
        (without_note("--width 10"), "--width 10"),
        (low_byte_first, "--format packed-lsb --width 32 --lsb-first"),
        (analog, "--format nrz-i8"),
    ] {
        let report = folder.pipe(&capture, "check 15 --json").json(1);
        assert_fields(&report, json!({ "hint": format!("it would lock with {flags}") }));
        folder.pipe(&capture, &format!("check 15 --json {}", flags.replace(" and ", " "))).json(0);
    }
    let report = folder.pipe(generate("13"), "check 15 --json").json(1);
    assert_fields(&report, json!({ "hint": "it would lock with order 13" }));
}

#[test]
fn a_hint_names_the_pattern_that_fits() {
    let folder = Folder::new();
    for (sent, flags, given, cure) in [
        ("prbs31", "", "31", "prbs31"),
        ("prbs58", "--invert", "prbs31", "prbs58"),
        ("balanced23", "", "prbs23", "balanced23"),
        ("pcr4-15", "", "balanced15", "pcr4-15"),
        ("prbs7", "--format packed-lsb", "15", "prbs7 and --format packed-lsb"),
        ("7 --polynomial x^7+x+1", "", "prbs7", "prbs7 --polynomial x^7+x+1"),
        ("prbs7", "", "7 --polynomial x^7+x+1", "prbs7 and no --polynomial"),
        ("balanced31", "--format packed-lsb", "auto", "balanced31 and --format packed-lsb"),
    ] {
        let bits = folder.run(&format!("generate {sent} {flags} --bits 80000")).bytes();
        let capture = [vec![0; 100_000], bits].concat();
        assert_eq!(check(&folder, &capture, given)["hint"], format!("it would lock with {cure}"));
        assert_eq!(
            check(&folder, &capture, &cure.replace(" and no --polynomial", "").replace(" and", ""))
                ["passed"],
            true
        );
    }
}

#[test]
fn the_note_on_an_inverted_pattern_depends_on_the_pattern() {
    let folder = Folder::new();
    let note = |pattern: &str, flag: &str| {
        let capture = folder.run(&format!("generate {pattern} --bits 4000 {flag}")).bytes();
        check(&folder, &capture, pattern)["polarity_note"].as_str().map(String::from)
    };
    for pattern in ["prbs15", "prbs23", "prbs29", "31 --polynomial 1+x^28+x^31"] {
        assert!(note(pattern, "--invert").unwrap().contains("O.150"), "{pattern}");
        assert_eq!(note(pattern, ""), None);
    }
    for pattern in ["prbs7", "prbs20", "15 --polynomial x^15+x+1", "plain16"] {
        assert_eq!(note(pattern, "--invert"), None, "{pattern}");
    }
    assert!(note("balanced15", "--invert").unwrap().contains("reversed in time"));
}

#[test]
fn noise_gets_no_hint_and_a_short_capture_gets_the_reason() {
    let folder = Folder::new();
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: Vec<_> = (0..20_000).map(|_| rng.u8(..)).collect();
    for capture in [noise, vec![0; 20_000]] {
        let report = folder.pipe(capture, "check 15 --json").json(1);
        assert_fields(&report, json!({ "locked": false, "error_rate": null, "hint": null }));
    }
    let report = folder.pipe(library_bits(5, Format::Ascii, 32), "check 5 --json").json(1);
    assert_fields(&report, json!({ "hint": "a lock can take 128 bits, and there are only 32" }));
}

#[test]
fn bad_input_gives_no_verdict() {
    let folder = Folder::new();
    folder.write("late.txt", [&library_bits(15, Format::Ascii, 1 << 20)[..], b"\n?"].concat());
    folder.write("lone.sigmf-data", [0; 4]);
    for (arguments, cause) in [
        ("15 late.txt", "late.txt: line 2: the symbol '?'"),
        ("15 missing.bin", "cannot open missing.bin"),
        ("15 lone.sigmf-data", "cannot open lone.sigmf-meta"),
        ("15 -", "standard input: there are no bits"),
        ("16 late.txt", "--rule plain"),
    ] {
        folder.run(&format!("check --json {arguments}")).assert_refused(cause);
    }
}
