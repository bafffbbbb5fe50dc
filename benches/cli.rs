//! The command, with its start, beside the library's calls that do the same work.

#[allow(dead_code)]
mod common;

use common::case;
use criterion::{Criterion, Throughput::Bits};
use crseq::{Checker, Format, Generator, Rule};
use serde_json::Value;
use std::{cell::LazyCell, fs, hint::black_box, process::Command};
use tempfile::{Builder, TempPath};

const BUFFER: usize = 256 << 10;
const CAPTURE: usize = 50_000_000;
const NULL_DEVICE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };

fn main() {
    let mut criterion = common::configured(10);
    library(&mut criterion);
    generate(&mut criterion);
    file_formats(&mut criterion);
    hard_captures(&mut criterion);
    criterion.final_summary();
}

fn pattern(order: u32, rule: Rule, size: usize) -> Vec<u8> {
    let mut bytes = vec![0; size];
    Generator::new(order, rule, None).unwrap().fill(&mut bytes);
    bytes
}

/// A whole period each.
fn library(criterion: &mut Criterion) {
    for format in [Format::PackedMsb, Format::NrzF32] {
        case(criterion, &format!("library/fill {format:?}"), Bits(1 << 31), &mut |bencher| {
            let mut generator = Generator::new(31, Rule::Pcr3, None).unwrap();
            let (mut buffer, bits) = (vec![0; BUFFER], 8 * BUFFER / format.size_for(8).unwrap());
            let mut fill = || generator.fill_as(format, bits, black_box(&mut buffer)).unwrap();
            bencher.iter(|| (0..(1 << 31) / bits).for_each(|_| fill()))
        });
    }
    let period = LazyCell::new(|| pattern(31, Rule::Pcr3, 1 << 28));
    case(criterion, "library/feed", Bits(1 << 31), &mut |bencher| {
        let period = &*period;
        bencher.iter(|| {
            let mut checker = Checker::new(31, Rule::Pcr3, None).unwrap();
            checker.feed(Format::PackedMsb, 1 << 31, period).unwrap();
            assert_eq!(checker.report().bits_checked, 1 << 31);
        })
    });
}

fn crseq(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_crseq"));
    command.args(arguments.split_whitespace());
    command
}

fn generate(criterion: &mut Criterion) {
    let formats = [
        ("packed-msb packed-lsb", 32),
        ("byte ascii nrz-i8 nrz-i16 nrz-f32 pam4-gray sigmf", 31),
        ("text hex readmemh coe mif ptrn", 28),
    ];
    let formats = formats.into_iter().flat_map(|(names, power)| {
        names.split(' ').map(move |name| (format!("--format {name}"), power))
    });
    for (flags, power) in
        formats.chain([("--rule balanced".into(), 34), ("--threads 0".into(), 33)])
    {
        let mut command = crseq(&format!("generate 31 {flags} --bits 2^{power} -o {NULL_DEVICE}"));
        case(criterion, &format!("generate/{flags}"), Bits(1 << power), &mut |bencher| {
            bencher.iter(|| assert!(command.status().unwrap().success()))
        });
    }
}

fn temporary(extension: &str) -> TempPath {
    let file = Builder::new().suffix(extension).tempfile_in(env!("CARGO_TARGET_TMPDIR"));
    file.unwrap().into_temp_path()
}

/// The file is written only if the case runs, and `check` must find so many slips and no error.
fn check(
    criterion: &mut Criterion,
    (name, flags): (&str, &str),
    (bits, slips): (usize, u64),
    write: impl FnOnce() -> TempPath,
) {
    let file = LazyCell::new(write);
    case(criterion, &format!("check/{name}"), Bits(bits as u64), &mut |bencher| {
        let mut command = crseq(&format!("check {flags} --json"));
        command.arg(&*file);
        bencher.iter(|| {
            let report: Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
            assert!(report["locked"] == true && report["bits_seen"] == bits, "{report}");
            assert!(report["slips"] == slips && report["bit_errors"] == 0, "{report}");
        })
    });
}

fn file_formats(criterion: &mut Criterion) {
    for (extension, power) in [(".bin", 31), (".hex", 27), (".mem", 27), (".txt", 26), (".csv", 23)]
    {
        check(criterion, (extension, "31"), (1 << power, 0), || {
            let path = temporary(extension);
            let mut command = crseq(&format!("generate 31 --bits 2^{power} -o"));
            assert!(command.arg(&path).status().unwrap().success());
            path
        });
    }
}

/// Captures in which the checker has to search, each after an easy one to compare it with.
fn hard_captures(criterion: &mut Criterion) {
    let mut packed = |flags: &str, line: &str, size: usize, slips, bytes: &dyn Fn() -> Vec<u8>| {
        check(criterion, (&format!("{flags}, {line}"), flags), (8 * size, slips), || {
            let path = temporary(".bin");
            fs::write(&path, &bytes()[..size]).unwrap();
            path
        })
    };
    for (name, rule) in [("balanced31", Rule::Balanced), ("prbs31", Rule::Prbs)] {
        packed(name, "clean", CAPTURE, 0, &|| pattern(31, rule, CAPTURE));
        packed(name, "idle lead-in", CAPTURE, 0, &|| {
            [vec![0; CAPTURE - 100_000], pattern(31, rule, 100_000)].concat()
        });
    }
    let replayed = || {
        let mut bytes = pattern(58, Rule::Prbs, 1 << 24).repeat(3);
        (1..=10).for_each(|slip| _ = bytes.remove(slip * CAPTURE / 11));
        bytes
    };
    // Without the flag, the two seams are slips too.
    packed("prbs58", "ten slips", CAPTURE, 12, &replayed);
    packed("prbs58 --loop 2^27", "ten slips", CAPTURE, 10, &replayed);
    packed("prbs31", "199 long jumps", 50_000, 199, &|| {
        let mut generator = Generator::new(31, Rule::Prbs, None).unwrap();
        let (mut rng, mut bytes) = (fastrand::Rng::with_seed(1), vec![0; 50_000]);
        for piece in bytes.chunks_mut(250) {
            generator.seek(rng.u64(..)).unwrap();
            generator.fill(piece);
        }
        bytes
    });
}
