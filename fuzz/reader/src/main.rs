//! Feeds the command's reader any bytes under any options. It must not panic, must deliver the bits
//! that it counts, and must give the start of the same bits under a limit.

#![no_main]

use std::path::Path;

use reader::{
    AtRest, ClockEdge, Coding, Column, FileFormat, Framing, Options, Request, SamplesPerBit,
    Threshold,
};

/// An address range in a .mif file, or a gap between two times, can stand for very many bits.
const MAX_BITS: usize = 1 << 20;
const NAMES: [&str; 8] = ["-", "a.csv", "a.txt", "a.hex", "a.mem", "a.coe", "a.mif", "a.cfile"];
/// Each of the last bytes but two picks from one of these lists.
const CHOICES: [&[fn(&mut Options)]; 4] = [
    &[
        |_| {},
        |it| it.column = column("all"),
        |it| it.column = column("1"),
        |it| it.column = column("2"),
        |it| it.column = column("3"),
        |it| it.column = column("d"),
        |it| it.skip_lines = Some(1),
        |it| it.ignore = Some(";".into()),
        |it| (it.column, it.ignore) = (column("d"), Some("x".into())),
        |it| it.column = column("name:2"),
        |it| it.column = column("3,2"),
        |it| it.column = column("d,e"),
        |it| it.column = column("d[2]"),
        |it| it.column = column("1[9:3]"),
    ],
    &[
        |_| {},
        |it| it.width = Some(1),
        |it| it.width = Some(10),
        |it| (it.width, it.radix) = (Some(66), Some(10)),
        |it| (it.width, it.radix) = (Some(7), Some(8)),
        |it| it.radix = Some(2),
        |it| it.lsb_first = true,
        |it| (it.width, it.lsb_first) = (Some(12), true),
        |it| it.swap_bytes = true,
        |it| (it.width, it.swap_bytes) = (Some(24), true),
        |it| it.uart = Some(Framing { data_bits: 8, parity: None, stop_bits: 1 }),
        |it| {
            it.uart = Some(Framing { data_bits: 5, parity: Some([true, false]), stop_bits: 2 });
            it.lsb_first = true;
        },
    ],
    &[
        |_| {},
        |it| it.threshold = Some(Threshold::At(vec![0.5])),
        |it| it.threshold = Some(Threshold::Auto),
        |it| it.pam4 = Some(Coding::Gray),
        |it| {
            it.pam4 = Some(Coding::Binary);
            it.threshold = Some(Threshold::At(vec![-1.0, 0.5, 2.0]));
        },
    ],
    &[
        |_| {},
        |it| it.samples_per_bit = Some(SamplesPerBit::About(3.3)),
        |it| it.samples_per_bit = Some(SamplesPerBit::Auto),
        |it| it.bit_rate = Some(1e3),
        |it| (it.time, it.bit_rate) = (column("1"), Some(1.0)),
        |it| (it.time, it.samples_per_bit) = (column("1"), Some(SamplesPerBit::Auto)),
        |it| it.clock = column("1"),
        |it| (it.clock, it.edge) = (column("c"), ClockEdge::Falling),
        |it| it.valid = valid("1", true),
        |it| (it.clock, it.valid) = (column("1"), valid("3", true)),
        |it| (it.valid, it.samples_per_bit) = (valid("1", true), Some(SamplesPerBit::About(4.0))),
        |it| (it.clock, it.edge) = (column("1"), ClockEdge::Both),
        |it| (it.clock, it.valid) = (column("c"), [valid("v", true), valid("3", false)].concat()),
    ],
];

fn column(text: &str) -> Option<Column> {
    Some(text.to_string().into())
}

fn valid(text: &str, level: bool) -> Vec<(Column, bool)> {
    vec![(text.to_string().into(), level)]
}

// The options come from the last bytes, so that any file with six more bytes is a seed.
libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((data, &[a, b, c, d, kind, number])) = input.split_last_chunk() else { return };
    let format = FileFormat::ALL.get(usize::from(kind >> 3).wrapping_sub(1)).map(|known| known.0);
    let mut options = Options { format, ..Options::default() };
    for (choices, pick) in CHOICES.iter().zip([a, b, c, d]) {
        choices[usize::from(pick) % choices.len()](&mut options);
    }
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
    let path = Some(Path::new(name));
    let request = Request { path, options, pace: &AtRest, warn: &|_| {}, is_data: |_| false };
    let mut head = request.read_head(&mut data).unwrap();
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
