//! Feeds the command's reader any bytes under any flags. It must not panic, must deliver the bits
//! that it counts, and must give the start of the same bits under `--bits`.

#![no_main]

/// The command's own sources, of which the reader needs only a part.
#[allow(dead_code, unused_imports)]
#[path = "../../../cli"]
mod command {
    pub mod count;
    pub mod file_format;
    pub mod read;
    pub mod input {
        mod advice;
        pub mod flags;
    }
}

use std::{path::Path, sync::LazyLock};

use clap::{Parser, ValueEnum};
use command::{
    count, file_format,
    file_format::FileFormat,
    input::flags::{Flags, refuse_idle},
    read::{self, AtRest, Options, Request},
};

/// An address range in a .mif file, or a gap between two times, can stand for very many bits.
const MAX_BITS: usize = 1 << 20;
const NAMES: [&str; 8] = ["-", "a.csv", "a.txt", "a.hex", "a.mem", "a.coe", "a.mif", "a.cfile"];
/// Each of the last bytes but one picks from one of these lists.
const FLAGS: [&[&str]; 4] = [
    &[
        "",
        "--column all",
        "--column 1",
        "--column 2",
        "--column 3",
        "--column d",
        "--skip-lines 1",
        "--ignore ;",
        "--column d --ignore x",
        "--column name:2",
        "--column 3,2",
        "--column d,e",
    ],
    &[
        "",
        "--width 1",
        "--width 10",
        "--width 66 --radix 10",
        "--width 7 --radix 8",
        "--radix 2",
        "--lsb-first",
        "--width 12 --lsb-first",
        "--swap-bytes",
        "--width 24 --swap-bytes",
        "--uart 8N1",
        "--uart 5O2 --lsb-first",
    ],
    &[
        "",
        "--threshold 0.5",
        "--threshold auto",
        "--pam4 gray",
        "--pam4 binary --threshold -1,0.5,2",
    ],
    &[
        "",
        "--samples-per-bit 3.3",
        "--samples-per-bit auto",
        "--bit-rate 1e3",
        "--time 1 --bit-rate 1",
        "--time 1 --samples-per-bit auto",
        "--clock 1",
        "--clock c --edge falling",
        "--valid 1",
        "--clock 1 --valid 3",
        "--valid 1 --samples-per-bit 4",
        "--clock 1 --edge both",
        "--clock c --valid v --valid-low 3",
    ],
];

#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    flags: Flags,
}

/// Every choice of flags, parsed once. Some conflict.
static CHOICES: LazyLock<Vec<Option<Options>>> = LazyLock::new(|| {
    let all = FLAGS.iter().fold(vec![String::new()], |all, flags| {
        all.iter()
            .flat_map(|start| flags.iter().map(move |flag| format!("{start} {flag}")))
            .collect()
    });
    let parse = |flags: &String| {
        Arguments::try_parse_from(["crseq"].into_iter().chain(flags.split_whitespace()))
    };
    all.iter().map(|flags| Some(parse(flags).ok()?.flags.options())).collect()
});

// The flags come from the last bytes, so that any file with six more bytes is a seed.
libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((data, &[a, b, c, d, kind, number])) = input.split_last_chunk() else { return };
    let picks = FLAGS.iter().zip([a, b, c, d]);
    let choice = picks
        .fold(0, |choice, (flags, pick)| choice * flags.len() + usize::from(pick) % flags.len());
    let format = FileFormat::value_variants().get(usize::from(kind >> 3).wrapping_sub(1)).copied();
    let Some(options) = CHOICES[choice].clone() else { return };
    let options = Options { format, ..options };
    // Repeated, the data crosses the reader's buffers.
    let copies = if number == 0x55 && a >= 0xf0 { 300_000 / (data.len() + 1) + 1 } else { 1 };
    let (data, name) = (data.repeat(copies), NAMES[usize::from(kind & 7)]);
    // A Q part is weighed over all that is read, and an idle lead-in is passed only as far as needed.
    if let Some(bits) = read(&data, name, &options).filter(|_| copies == 1 || format.is_some()) {
        let limit = 1 + usize::from(number) * (bits.len() - 1) / 255;
        let start = read(&data, name, &Options { bits: Some(limit as u64), ..options });
        assert!(start.as_deref() == Some(&bits[..limit]) || (copies > 1 && start.is_none()));
    }
});

fn read(mut data: &[u8], name: &str, options: &Options) -> Option<Vec<bool>> {
    let request = Request { path: Some(Path::new(name)), options, pace: &AtRest, warn: &|_| {} };
    let mut head = request.read_head(&mut data).unwrap();
    refuse_idle(options, request.format(&head).ok()?).ok()?;
    let mut bits = Vec::new();
    let summary = request.read(&mut head, &mut data, &mut |packed, bit_count| {
        anyhow::ensure!(bits.len() <= MAX_BITS, "too long");
        assert_eq!((bits.len() % 8, packed.len()), (0, bit_count.div_ceil(8)));
        bits.extend((0..bit_count).map(|i| packed[i / 8] << (i % 8) >= 0x80));
        Ok(())
    });
    assert_eq!(summary.ok()?.bit_count, bits.len() as u64);
    Some(bits)
}
