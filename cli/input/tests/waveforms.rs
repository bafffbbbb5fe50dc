//! Clock recovery, against a seeded model of a transmitter and an instrument.

use std::f64::consts::TAU;

use crseq::Rule;
use fastrand::Rng;

use super::{AtRest, assert_read, assert_refused, bits_of, pattern, read};

const SEEDS: u64 = 100;

/// The times, in nominal bits, at which the bits start and the last one ends.
fn boundaries(rng: &mut Rng, bit_count: usize, jitter: f64) -> Vec<f64> {
    let (kind, cycle, phase) = (rng.u8(..4), rng.usize(3000..40_000) as f64, rng.f64());
    let mut time = 0.0;
    let boundary = |index: usize| {
        let turn = index as f64 / cycle + phase;
        let drift = match kind {
            0 => 1.0,
            1 => -1.0,
            2 => (TAU * turn).sin(),
            _ => 4.0 * (turn.fract() - 0.5).abs() - 1.0,
        };
        let start = time;
        time += 1.0 + 0.005 * drift;
        start + jitter * (2.0 * rng.f64() - 1.0)
    };
    (0..=bit_count).map(boundary).collect()
}

/// The level of each sample. A step between levels takes `rise` bits.
fn sample(levels: &[f64], boundaries: &[f64], samples_per_bit: f64, rise: f64) -> Vec<f64> {
    let times = (0..).map(|index| boundaries[0] + (f64::from(index) + 0.5) / samples_per_bit);
    let mut bit = 0;
    let level_at = |time: f64| {
        bit += usize::from(time >= boundaries[bit + 1]);
        let toward = |other: usize, distance: f64| {
            (levels.get(other).unwrap_or(&levels[bit]) - levels[bit])
                * (0.5 - distance / rise).max(0.0)
        };
        levels[bit]
            + toward(bit.wrapping_sub(1), time - boundaries[bit])
            + toward(bit + 1, boundaries[bit + 1] - time)
    };
    times.take_while(|&time| time < boundaries[levels.len()]).map(level_at).collect()
}

fn levels(bits: &str) -> Vec<f64> {
    bits.bytes().map(|bit| f64::from(bit - b'0')).collect()
}

fn logic(rng: &mut Rng, bits: &str, samples_per_bit: f64) -> Vec<u8> {
    let boundaries = boundaries(rng, bits.len(), 0.1);
    sample(&levels(bits), &boundaries, samples_per_bit, 1e-9)
        .iter()
        .map(|&level| level as u8)
        .collect()
}

fn floats(values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    values.into_iter().flat_map(|value| (value as f32).to_ne_bytes()).collect()
}

fn any_pattern(rng: &mut Rng) -> String {
    let (order, rule) = [
        (9, Rule::Pcr3),
        (15, Rule::Pcr3),
        (31, Rule::Pcr3),
        (31, Rule::Pcr4),
        (63, Rule::Pcr3),
        (63, Rule::Pcr4),
        (31, Rule::Balanced),
        (32, Rule::Plain),
    ][rng.usize(..8)];
    pattern(order, rule, rng.usize(2000..30_000))
}

#[track_caller]
fn assert_same(read: Result<String, String>, bits: &str, case: &str) {
    let read = read.unwrap_or_else(|message| panic!("{case}: {message}"));
    let first = read.bytes().zip(bits.bytes()).position(|(a, b)| a != b);
    assert_eq!((first, read.len()), (None, bits.len()), "{case}");
}

#[test]
fn jitter_and_drift_cause_no_slip_or_error() {
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let bits = any_pattern(rng);
        let count = [3.0, 4.0, 3.0 + rng.f64(), 3.0 + 14.0 * rng.f64()][rng.usize(..4)];
        let flag = if rng.bool() { "auto".into() } else { count.to_string() };
        let file = logic(rng, &bits, count);
        let read = read(&mut &file[..], &AtRest, &format!("a.u8 --samples-per-bit {flag}"));
        let found = read.as_ref().ok().and_then(|(_, summary)| summary.rate?.samples_per_bit);
        assert_same(read.map(|(bits, _)| bits), &bits, &format!("seed {seed}, {count} as {flag}"));
        assert!((found.unwrap() / count - 1.0).abs() < 0.006, "seed {seed}: {found:?}");
    }
}

#[test]
fn a_steady_clock_is_followed_through_runs_of_hundreds() {
    for (order, count) in [(127, 3.3), (255, 4.02), (1001, 7.7)] {
        let (rng, bits) = (&mut Rng::with_seed(1), pattern(order, Rule::Pcr3, 200_000));
        let boundaries: Vec<_> =
            (0..=bits.len()).map(|bit| 1.005 * bit as f64 + 0.2 * rng.f64()).collect();
        let file: Vec<_> = sample(&levels(&bits), &boundaries, count, 1e-9)
            .iter()
            .map(|&level| level as u8)
            .collect();
        assert_same(
            bits_of(file, &format!("a.u8 --samples-per-bit {count}")),
            &bits,
            &format!("order {order}"),
        );
    }
}

#[test]
fn skewed_and_bouncing_edges_are_followed() {
    for seed in 0..SEEDS / 2 {
        let rng = &mut Rng::with_seed(seed);
        let (bits, bounces) = (any_pattern(rng), seed % 2 == 0);
        let (count, levels) = (if bounces { 16.0 } else { 3.0 + 5.0 * rng.f64() }, levels(&bits));
        let (mut times, skew) = (boundaries(rng, bits.len(), 0.04), [-0.1, 0.1][rng.usize(..2)]);
        times.iter_mut().zip(&levels).for_each(|(time, level)| *time += skew * (2.0 * level - 1.0));
        let mut file: Vec<_> =
            sample(&levels, &times, count, 1e-9).iter().map(|&level| level as u8).collect();
        let edges: Vec<_> =
            (1..file.len() - 2).filter(|&index| file[index] != file[index - 1]).collect();
        edges.iter().filter(|_| bounces && rng.u8(..5) == 0).for_each(|edge| file[edge + 1] ^= 1);
        let flag = if rng.bool() { "auto".into() } else { count.to_string() };
        assert_same(
            bits_of(file, &format!("a.u8 --samples-per-bit {flag}")),
            &bits,
            &format!("seed {seed}, {count} as {flag}"),
        );
    }
}

#[test]
fn wrong_and_lost_bits_stay_as_they_came() {
    let rng = &mut Rng::with_seed(2);
    let mut bits = pattern(15, Rule::Pcr3, 20_000).into_bytes();
    (0..200).for_each(|_| bits[rng.usize(..20_000)] ^= 1);
    bits.drain(7000..7003);
    let bits = String::from_utf8(bits).unwrap();
    assert_same(bits_of(logic(rng, &bits, 3.7), "a.u8 --samples-per-bit auto"), &bits, "errors");
}

#[test]
fn a_scope_trace_is_sliced_and_timed() {
    for seed in 0..SEEDS / 5 {
        let rng = &mut Rng::with_seed(seed);
        let (bits, count) = (any_pattern(rng), [3.0, 5.3, 20.0][rng.usize(..3)]);
        let trace = sample(&levels(&bits), &boundaries(rng, bits.len(), 0.1), count, 0.7);
        let offset = [-1.65, 0.0, 10.0][rng.usize(..3)];
        let volts = trace.iter().map(|level| offset + 3.3 * level + 0.8 * (rng.f64() - 0.5));
        let read = match seed % 4 {
            0 => {
                let rows = volts.zip(0..).map(|(volts, row)| {
                    format!("{:.4},{volts:.2}\n", f64::from(row) / count - 7.0)
                });
                bits_of(
                    format!("Time (us),CH1\n{}", rows.collect::<String>()),
                    "a.csv --column ch1 --bit-rate 1M",
                )
            }
            1 => bits_of(
                floats(volts),
                &format!("a.f32 --samples-per-bit {count} --threshold {}", offset + 1.65),
            ),
            _ => bits_of(floats(volts), "a.f32 --samples-per-bit auto"),
        };
        assert_same(read, &bits, &format!("seed {seed}"));
    }
}

#[test]
fn pam4_is_sliced_and_timed() {
    for (seed, flag) in ["auto", "6.4", "3.2"].into_iter().cycle().take(12).enumerate() {
        let rng = &mut Rng::with_seed(seed as u64);
        let bits = pattern([15, 31][seed % 2], Rule::Pcr3, 20_000);
        let gray = |pair: &[f64]| [-3.0, -1.0, 3.0, 1.0][(2.0 * pair[0] + pair[1]) as usize];
        let symbols: Vec<_> = levels(&bits).chunks(2).map(gray).collect();
        let trace = sample(&symbols, &boundaries(rng, symbols.len(), 0.05), 6.4, 0.4);
        let file = floats(trace.iter().map(|level| 0.1 * level + 0.06 * rng.f64()));
        assert_same(
            bits_of(file, &format!("a.f32 --pam4 gray --samples-per-bit {flag}")),
            &bits,
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn skewed_lanes_are_timed_together() {
    for seed in 0..SEEDS / 4 {
        let rng = &mut Rng::with_seed(seed);
        let (lanes, count) = (rng.usize(2..=8), 4.0 + 6.0 * rng.f64());
        let bits = pattern([15, 31][rng.usize(..2)], Rule::Pcr3, 3000 * lanes);
        let times = boundaries(rng, 3000, 0.05);
        let trace = |lane| {
            let levels: Vec<_> = levels(&bits).into_iter().skip(lane).step_by(lanes).collect();
            let (mut times, skew) = (times.clone(), 0.15 * rng.f64());
            times[1..3000].iter_mut().for_each(|time| *time += skew);
            sample(&levels, &times, count, 0.4)
        };
        let traces: Vec<_> = (0..lanes).map(trace).collect();
        let rows = traces[0].len();
        let volts = (0..rows * lanes).map(|at| traces[at % lanes][at / lanes] + 0.2 * rng.f64());
        let shape = format!("'fortran_order': False, 'shape': ({rows}, {lanes})");
        let header = format!("{:117}\n", format!("{{'descr': '<f8', {shape}}}"));
        let mut file = [b"\x93NUMPY\x01\0\x76\0", header.as_bytes()].concat();
        file.extend(volts.flat_map(f64::to_le_bytes));
        let columns = &"1,2,3,4,5,6,7,8"[..2 * lanes - 1];
        let rate = ["auto".into(), count.to_string(), (count / lanes as f64).max(2.0).to_string()];
        let rate = &rate[rng.usize(..2 + usize::from(count > 2.0 * lanes as f64))];
        let read = bits_of(file, &format!("- --column {columns} --samples-per-bit {rate}"));
        assert_same(read, &bits, &format!("seed {seed}, {lanes} lanes, {count} as {rate}"));
    }
}

#[test]
fn a_list_of_edges_is_timed() {
    for seed in 0..SEEDS / 5 {
        let rng = &mut Rng::with_seed(seed);
        let bits = any_pattern(rng);
        let (times, levels) = (boundaries(rng, bits.len(), 0.1), levels(&bits));
        let rows =
            (0..=bits.len()).filter(|&bit| bit == 0 || levels.get(bit) != levels.get(bit - 1));
        let high = [1.0, 3.3][rng.usize(..2)];
        let rows = rows.map(|bit| {
            format!("{:.9},{}\n", times[bit] * 1e-6, high * levels[bit.min(bits.len() - 1)])
        });
        let flag = ["--bit-rate 1e6", "--samples-per-bit auto"][rng.usize(..2)];
        assert_same(
            bits_of(rows.collect::<String>(), &format!("a.csv --time 1 {flag}")),
            &bits,
            &format!("seed {seed}"),
        );
    }
    assert_read(&[
        ("t [ms],d\n0,1\n2,0\n3,1\n", "- --time 1 --bit-rate 1k", "1101"),
        ("t,d\n0 s,1\n2 ms,0\n3ms,1\n5 ms,1\n", "- --time t --bit-rate 1k", "11011"),
        ("n,d\n0,1\n20,0\n30,1\n", "- --time n --sample-rate 10k --bit-rate 1k", "1101"),
        ("; Samplerate: 3 kHz\n1\n1\n1\n0\n0\n0\n", "- --bit-rate 1k", "10"),
        ("1111 1111 0000 1110 1111", "- --samples-per-bit 4", "11011"),
    ]);
    assert_refused(&[
        ("t,d\n0,1\n2,0\n1,1\n", "- --time t --bit-rate 1", "line 4|goes back"),
        ("t,d\n0,1\nsoon,0\n", "- --time t --bit-rate 1", "line 3|not a time"),
        ("t,d\n0,1\n2,0\n", "- --time t", "--bit-rate"),
        ("t,d\n0,1\n2,0\n", "- --time t --samples-per-bit 4", "--bit-rate"),
        ("1\n0\n", "- --bit-rate 1k", "sample rate"),
        ("1\n0\n", "- --bit-rate 2k --sample-rate 3k", "1.500 samples"),
        (&pattern(15, Rule::Pcr3, 4000), "- --samples-per-bit auto", "no steady bit rate"),
    ]);
}

#[test]
fn the_clock_is_found_after_an_idle_line_a_preamble_or_noise() {
    let bits = pattern(15, Rule::Pcr3, 20_000);
    for seed in 0..8 {
        let rng = &mut Rng::with_seed(seed);
        let noise: Vec<_> = (0..rng.usize(100..60_000)).map(|_| rng.u8(..2)).collect();
        let preamble = "00001111".repeat(rng.usize(10..3000));
        for (name, file) in [
            ("idle", [vec![0; 2_000_000], logic(rng, &bits, 4.3)].concat()),
            ("noise", [noise.clone(), logic(rng, &bits, 4.3)].concat()),
            ("outage", [logic(rng, &bits, 4.3), noise, logic(rng, &bits, 4.3)].concat()),
            ("preamble", logic(rng, &(preamble + &bits), 4.3)),
        ] {
            for flag in ["auto", "4.3"] {
                let read = bits_of(&file, &format!("a.u8 --samples-per-bit {flag}")).unwrap();
                let right =
                    read.bytes().rev().zip(bits.bytes().rev()).take_while(|(a, b)| a == b).count();
                // Noise leaves the phase unknown until the first edges after it.
                let lost = if matches!(name, "noise" | "outage") { 64 } else { 0 };
                assert!(right + lost >= bits.len(), "seed {seed}, {name}, {flag}: {right}");
            }
        }
    }
}
