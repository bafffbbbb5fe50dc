//! A clock that stops while the data goes on changing, in each kind of file that can have a clock.

use std::fmt::Write;

use serde_json::{Value, json};

use super::ascii;
use crate::Folder;

const PATTERN: &str = "15 --rule balanced";
const ROWS_PER_PERIOD: usize = 4;
const SERIAL: [&str; 7] = ["csv", "volts", "vcd", "real", "logic", "wav", "npy"];
const BUSES: [&str; 3] = ["csv", "vcd", "npy"];

#[derive(Clone, Copy)]
struct Row {
    clock: bool,
    valid: bool,
    data: u64,
}

/// 600 words of the pattern with their clock.
fn link(width: usize) -> Vec<Row> {
    let bits = ascii(&Folder::new(), PATTERN, 600 * width);
    let words = bits
        .chunks(width)
        .map(|word| word.iter().fold(0, |word, digit| word << 1 | u64::from(digit & 1)));
    let period = |data| [false, false, true, true].map(|clock| Row { clock, valid: true, data });
    words.flat_map(period).collect()
}

fn without_clock(rows: &[Row], clock: bool) -> Vec<Row> {
    rows.iter().map(|&row| Row { clock, ..row }).collect()
}

fn npy(descr: &str, row_count: usize, data: impl Iterator<Item = u8>) -> Vec<u8> {
    let header =
        format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({row_count}, 3)}}");
    b"\x93NUMPY\x01\0\x76\0"
        .iter()
        .copied()
        .chain(format!("{header:117}\n").bytes())
        .chain(data)
        .collect()
}

/// The file and its flags. Measured levels have noise of up to a fifth of their swing.
fn file(kind: &str, width: usize, rows: &[Row]) -> (Vec<u8>, String) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut volts = |is_high: bool| f32::from(is_high) + 0.4 * rng.f32() - 0.2;
    let mut flags = "--clock 1 --valid 2 --column 3".to_string();
    if width > 1 && kind != "vcd" {
        write!(flags, " --width {width}").unwrap();
    }
    let signals = rows.iter().map(|row| (u8::from(row.clock), u8::from(row.valid), row.data));
    let contents = match kind {
        "csv" => signals.flat_map(|(c, v, d)| format!("{c},{v},{d:x}\n").into_bytes()).collect(),
        "volts" => signals
            .map(|(c, v, d)| format!("{:.3},{v},{:.3}\n", volts(c == 1), volts(d == 1)))
            .flat_map(String::into_bytes)
            .collect(),
        "vcd" | "real" => {
            flags = "--clock clk --valid ok --column rx".into();
            let data = if kind == "real" { "real 64".into() } else { format!("wire {width}") };
            let mut text = format!(
                "$timescale 1ns $end\n$var wire 1 c clk $end\n$var wire 1 v ok $end\n\
                 $var {data} d rx $end\n$enddefinitions $end\n"
            );
            for (time, (c, v, d)) in signals.enumerate() {
                let d =
                    if kind == "real" { format!("r{}", volts(d == 1)) } else { format!("b{d:b}") };
                writeln!(text, "#{time}\n{c}c\n{v}v\n{d} d").unwrap();
            }
            text.into()
        }
        "logic" => {
            flags += " --format logic";
            signals.map(|(c, v, d)| c | v << 1 | (d as u8) << 2).collect()
        }
        "wav" => {
            let sample_format = hound::SampleFormat::Float;
            let spec = hound::WavSpec {
                channels: 3,
                sample_rate: 8000,
                bits_per_sample: 32,
                sample_format,
            };
            let mut bytes = std::io::Cursor::new(Vec::new());
            let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
            let samples = signals.flat_map(|(c, v, d)| [volts(c == 1), v.into(), volts(d == 1)]);
            samples.for_each(|sample| writer.write_sample(sample).unwrap());
            writer.finalize().unwrap();
            bytes.into_inner()
        }
        _ => {
            let numbers = signals.flat_map(|(c, v, d)| [c.into(), v.into(), d]);
            npy("<u8", rows.len(), numbers.flat_map(u64::to_le_bytes))
        }
    };
    (contents, flags)
}

fn check(kind: &str, width: usize, rows: &[Row], more_flags: &str) -> Value {
    let (contents, flags) = file(kind, width, rows);
    super::check(&Folder::new(), &contents, &format!("{PATTERN} {flags} {more_flags}"))
}

fn each_kind() -> impl Iterator<Item = (&'static str, usize)> {
    SERIAL.map(|kind| (kind, 1)).into_iter().chain(BUSES.map(|kind| (kind, 64)))
}

#[test]
fn a_clock_that_stops_or_starts_late_fails() {
    for (kind, width) in each_kind() {
        let place = |row: usize| match kind {
            "csv" | "volts" => format!("line {}", row + 1),
            "vcd" | "real" => format!("time {row}"),
            _ => format!("sample {row}"),
        };
        let rows = link(width);
        let (start, rest) = rows.split_at(300 * ROWS_PER_PERIOD);
        let (last, next) = (place(start.len() - 2), place(start.len() + 2));
        let back = place(rows.len() + 2);
        for (rows, stretch) in [
            ([start, &without_clock(rest, false)].concat(), format!("after {last}")),
            ([start, &without_clock(rest, true)].concat(), format!("after {last}")),
            ([start, &without_clock(&rest[..200], false)].concat(), format!("after {last}")),
            ([&without_clock(start, false), rest].concat(), format!("before {next}")),
            (
                [start, &without_clock(rest, false), rest].concat(),
                format!("between {last} and {back}"),
            ),
        ] {
            let reason = format!("the clock has no edge {stretch}, but the data goes on changing");
            assert_eq!(check(kind, width, &rows, "")["reasons"], json!([reason]), "{kind} {width}");
        }
    }
}

#[test]
fn a_clock_is_watched_at_both_edges() {
    for (kind, width) in each_kind() {
        let mut rows = link(width);
        let periods = rows.chunks_mut(ROWS_PER_PERIOD);
        periods.skip(1).step_by(2).flatten().for_each(|row| row.clock ^= true);
        let report = check(kind, width, &rows, "--edge both");
        assert_eq!((&report["passed"], &report["bits_seen"]), (&json!(true), &json!(600 * width)));
        rows[1200..].iter_mut().for_each(|row| row.clock = false);
        let reasons = check(kind, width, &rows, "--edge both")["reasons"].to_string();
        assert!(reasons.contains("no edge after"), "{kind} {width}: {reasons}");
    }
}

#[test]
fn a_stray_edge_does_not_hide_a_late_start() {
    let mut rows = link(1);
    rows[ROWS_PER_PERIOD..1200].iter_mut().for_each(|row| row.clock = false);
    let reasons = check("logic", 1, &rows, "")["reasons"].to_string();
    assert!(reasons.contains("no edge between sample 2 and sample 1202"), "{reasons}");
}

#[test]
fn a_pause_passes_if_the_data_is_nearly_still_or_not_valid() {
    for (kind, width) in each_kind() {
        let rows = link(width);
        let still = |data, count| vec![Row { clock: false, valid: true, data }; count];
        let few_changes = (0..6).flat_map(|step| still(step % 2, 200)).collect();
        let other_traffic =
            rows.iter().map(|&row| Row { clock: false, valid: false, ..row }).collect();
        for pause in [still(1, 5000), few_changes, other_traffic] {
            let rows = [&pause, &rows[..4], &pause, &rows[4..800], &pause, &rows[800..], &pause];
            let report = check(kind, width, &rows.concat(), "");
            assert_eq!(report["reasons"], json!([]), "{kind} {width}");
        }
    }
}

#[test]
fn skew_and_glitches_within_a_period_pass() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut rows = Vec::new();
    for (index, period) in link(64).chunks(ROWS_PER_PERIOD).enumerate() {
        rows.extend((0..64).map(|_| Row { data: rng.u64(..), ..period[0] }));
        rows.extend(vec![period[0]; if index % 100 == 0 { 2000 } else { 0 }]);
        rows.extend(period);
    }
    for kind in BUSES {
        assert_eq!(check(kind, 64, &rows, "")["reasons"], json!([]), "{kind}");
    }
}

#[test]
fn a_stop_counts_only_before_the_end_of_the_bits_asked_for() {
    for (kind, width) in each_kind() {
        let rows = link(width);
        let (start, rest) = rows.split_at(300 * ROWS_PER_PERIOD);
        let rows = [start, &without_clock(rest, false), rest].concat();
        for (word_count, passed) in [(300, true), (301, false)] {
            let report = check(kind, width, &rows, &format!("--bits {}", word_count * width));
            assert_eq!(report["passed"], passed, "{kind} {width} {word_count}");
        }
    }
}

#[test]
fn analyze_measures_the_bits_that_were_clocked() {
    let rows = link(1);
    let (contents, flags) = file("csv", 1, &[&rows[..], &without_clock(&rows, false)].concat());
    assert_eq!(
        Folder::new().pipe(contents, &format!("analyze {flags} --json")).json(0)["bits"],
        600
    );
}
