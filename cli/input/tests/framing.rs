//! A UART's frames, both edges of a clock, lanes, and times that cannot place the bits.

use crseq::Rule;
use fastrand::Rng;

use super::{AtRest, Summary, assert_read, assert_refused, bits_of, notes, pattern, read};

const FRAMINGS: [&str; 6] = ["8N1", "7E1", "8O2", "5M1", "9S1", "8N1.5"];

/// Each level with the time, in bits, at which it ends.
type Line = Vec<(u8, f64)>;

/// The frames of these bits, with a gap before each and after the last.
fn line(bits: &str, framing: &str, mut gap: impl FnMut() -> f64) -> Line {
    let (width, stop) = (framing[..1].parse().unwrap(), framing[2..].parse::<f64>().unwrap());
    let mut line = vec![(1, gap())];
    for word in bits.as_bytes().chunks(width) {
        let odd = word.iter().fold(0, |odd, digit| odd ^ digit & 1);
        let parity = "EOSM".find(&framing[1..2]).map(|kind| [odd, 1 - odd, 0, 1][kind]);
        let levels = [0].into_iter().chain(word.iter().rev().map(|digit| digit & 1)).chain(parity);
        for (level, length) in levels.map(|level| (level, 1.0)).chain([(1, stop + gap())]) {
            line.push((level, line[line.len() - 1].1 + length));
        }
    }
    line
}

fn samples(line: &Line, count: f64) -> Vec<u8> {
    line.iter().fold(Vec::new(), |mut samples, &(level, end)| {
        samples.resize((end * count).round() as usize, level);
        samples
    })
}

fn summary_of(input: impl AsRef<[u8]>, arguments: &str) -> (String, Summary) {
    read(&mut input.as_ref(), &AtRest, arguments).unwrap()
}

#[test]
fn frames_are_read_across_any_gaps_at_a_rate_that_is_off() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (framing, count) = (FRAMINGS[rng.usize(..6)], 4.0 + 12.0 * rng.f64());
        let bits = pattern([15, 31, 63][rng.usize(..3)], Rule::Pcr3, 2520);
        let (most, mut lead_in) = ([0.0, 1.0, 40.0][rng.usize(..3)], 12.0);
        let line = line(&bits, framing, || std::mem::take(&mut lead_in) + most * rng.f64());
        let (is_inverted, error) = (rng.u8(..4) == 0, 0.96 + 0.08 * rng.f64());
        let logic = samples(&line, count).into_iter().map(|level| level ^ u8::from(is_inverted));
        let (file, name): (Vec<_>, _) = match rng.bool() {
            true => (logic.collect(), "a.u8"),
            false => (logic.map(|level| 20 + 80 * level + rng.u8(..20)).collect(), "a.i8"),
        };
        let flag = if rng.bool() { "auto".into() } else { (count * error).to_string() };
        let (found, summary) =
            summary_of(file, &format!("{name} --uart {framing} --samples-per-bit {flag}"));
        let notes = notes(&summary);
        assert!(
            found == bits && summary.faults.is_empty(),
            "seed {seed}, {framing}, {count} as {flag}, gaps to {most}: {notes}"
        );
        assert_eq!(notes.contains("idles low"), is_inverted, "seed {seed}");
        assert!((summary.rate.unwrap().samples_per_bit.unwrap() / count - 1.0).abs() < 0.01);
    }
}

#[test]
fn a_frame_that_is_cut_is_left_out() {
    let bits = &pattern(15, Rule::Balanced, 2000)[400..];
    for (least, most) in [(0.0, 0.0), (2.0, 2.0), (3.0, 30.0)] {
        let rng = &mut Rng::with_seed(1);
        let file = samples(&line(bits, "8N1", || least + (most - least) * rng.f64()), 8.0);
        for cut in (0..3000).step_by(7) {
            let file = &file[cut..file.len() - cut];
            let (found, summary) = summary_of(file, "a.u8 --uart 8N1 --samples-per-bit 8");
            let is_right = bits.contains(&found) && found.len() + 24 + cut / 5 >= bits.len();
            assert!(is_right && summary.faults.is_empty(), "gaps to {most}, cut {cut}");
        }
    }
}

#[test]
fn errors_are_counted_and_placed() {
    let (good, parity, stop) = ("0 1000001 0 1 ", "0 1000001 1 1 ", "0 1000001 0 0 1 ");
    for (frames, flags, fault, note) in [
        (&[good, good][..], "7E1", "", "2 frames, with 0 framing and 0 parity errors"),
        (
            &[good, parity, stop, parity],
            "7E1",
            "1 framing and 2 parity errors, first in frame 2, at sample 22",
            "",
        ),
        (&[parity, good], "7E1", "first in frame 1,", ""),
        (&[good, "1 ", good, good], "7E2", "1 framing and 0 parity errors, first in frame 3", ""),
        (&[good, good, parity], "7E1 --bits 14", "", "2 frames"),
        (&[good, good, parity], "7E1 --bits 15", "first in frame 3", ""),
        (&[good, good, "0 100"], "7E1", "", "ends within a frame"),
    ] {
        let text = format!("111111111111{}", frames.concat()).replace(' ', "");
        let (bits, summary) = summary_of(&text, &format!("a --format ascii --uart {flags}"));
        assert!("1000001".repeat(4).starts_with(&bits), "{text}: {bits}");
        let (faults, notes) = (summary.faults.concat(), notes(&summary));
        assert!(
            faults.contains(fault) && faults.is_empty() == fault.is_empty(),
            "{text}: {faults}"
        );
        assert!(notes.contains(note), "{text}: {notes}");
    }
}

#[test]
fn a_uart_is_read_from_any_kind_of_line() {
    let clocked: String = "10110000101".chars().map(|bit| format!("0,{bit}\n1,{bit}\n")).collect();
    let glitches =
        format!("{}0111111110110000000011111111{}11111111", "1".repeat(99), "0".repeat(56));
    let vcd = "$timescale 1ms $end $var wire 1 ! rx $end $enddefinitions $end\n\
               #0 1!\n#900000000000 0!\n#900000000001 1!\n#900000000002 0!\n#900000000009 1!\n";
    assert_read(&[
        ("0110000101", "- --uart 8N1", "01000011"),
        ("0110000101", "- --uart 8N1 --lsb-first", "11000010"),
        ("011000011", "- --uart 7N1 --lsb-first", "1100001"),
        (&clocked, "- --uart 8N1 --clock 1", "01000011"),
        (&glitches, "- --uart 8N1 --samples-per-bit 8", "00000001"),
        (vcd, "a.vcd --uart 8N1 --bit-rate 1k", "00000001"),
        (
            "time,rx\n0,1\n20,0\n21,1\n22,0\n29,1\n",
            "- --time 1 --uart 8N1 --bit-rate 1",
            "00000001",
        ),
    ]);
    assert_refused(&[
        ("1111111111111", "- --uart 8N1", "no bits"),
        ("0110000101", "- --uart 8N1 --samples-per-bit auto", "no steady bit rate"),
        ("a,b\n0,1\n", "- --uart 8N1 --column a,b", "one line"),
        ("n,d[3:0]\n0,a\n1,5\n", "- --uart 8N1 --column d", "one line|--uart"),
        ("\0\x01", "a.pam4 --uart 8N1", "--uart does not apply"),
    ]);
}

#[test]
fn both_edges_of_an_uneven_clock_count() {
    assert_read(&[("c,d\n0,0\n1,1\n1,0\n0,0\n1,1\n0,1\n", "- --clock c --edge both", "1011")]);
    let bits = pattern(15, Rule::Balanced, 600);
    // The data rings all through the long half of each cycle.
    let half = |(index, bit): (usize, u8)| match index % 2 {
        0 => vec![1 | (bit & 1) << 1],
        _ => (0..40).map(|row| ((bit ^ row) & 1) << 1).collect(),
    };
    let running: Vec<_> = [0].into_iter().chain(bits.bytes().enumerate().flat_map(half)).collect();
    let stopped = [running.clone(), bits.bytes().flat_map(|bit| [(bit & 1) << 1; 20]).collect()];
    for (file, fault_count) in [(running, 0), (stopped.concat(), 1)] {
        let (found, summary) =
            summary_of(file, "a --format logic --column 2 --clock 1 --edge both");
        assert_eq!((found, summary.faults.len()), (bits.clone(), fault_count));
    }
}

#[test]
fn times_must_be_able_to_place_the_bits() {
    let bits = pattern(15, Rule::Balanced, 2000);
    let table = |count: usize, time: &dyn Fn(usize) -> String| -> String {
        let row = |row: usize| format!("{},{}\n", time(row), &bits[row / count..][..1]);
        ["time,d\n".into()].into_iter().chain((0..2000 * count).map(row)).collect()
    };
    let seconds = |row| row as f64 / 8e3;
    for (file, rate) in [
        (table(8, &|row| format!("{:.4}", seconds(row))), "1k"),
        (table(32, &|row| format!("{:.4}", seconds(row) / 4.0)), "1k"),
        (table(2, &|row| row.div_ceil(2).to_string()), "1"),
    ] {
        assert_eq!(bits_of(file, &format!("- --column d --bit-rate {rate}")).as_ref(), Ok(&bits));
    }
    let late = table(8, &|row| format!("{:.3e}", seconds(row) * 0.9));
    assert_read(&[(&late, "- --column d --bit-rate 1111 --bits 1000", &bits[..1000])]);
    let coarse = table(8, &|row| format!("{:.2}", seconds(row)));
    assert_refused(&[
        (
            &table(8, &|row| row.to_string()),
            "- --column d --bit-rate 1M",
            "bits or more apart|--time",
        ),
        (
            &table(8, &|row| row.to_string()),
            "- --column d --bit-rate 9600 --uart 8N1",
            "bits or more apart",
        ),
        (&coarse, "- --column d --bit-rate 1k", "too few digits|--sample-rate"),
        (&late, "- --column d --bit-rate 1111", "line 89|too few digits"),
    ]);
}

#[test]
fn a_start_with_little_idle_line_hides_no_error_and_makes_none() {
    let (bits, flags) =
        (&pattern(15, Rule::Prbs, 1600)[800..], "a.u8 --uart 8N1 --samples-per-bit 8");
    for skipped in (0..160).step_by(8) {
        let (bits, mut lead_in) = (&bits[skipped..], 1.0);
        let line = line(bits, "8N1", || std::mem::take(&mut lead_in));
        for cut in (9..90).step_by(8) {
            let (found, summary) = summary_of(&samples(&line, 8.0)[cut..], flags);
            assert!(bits.ends_with(&found) && summary.faults.is_empty(), "{skipped}, cut {cut}");
        }
        for frame in 0..3 {
            let mut broken = line.clone();
            broken[10 * frame + 10].0 = 0;
            let summary = summary_of(samples(&broken, 8.0), flags).1;
            let is_told = !summary.faults.is_empty() || summary.fault_at_start.is_some();
            assert!(is_told, "{skipped}, frame {frame}");
        }
    }
}
