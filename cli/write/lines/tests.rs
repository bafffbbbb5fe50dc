use fastrand::Rng;

use super::*;
use FileFormat::{Coe, Hex, Mif, Ptrn, Readmemh, Text};

/// One line at a time, from bits that are characters.
fn plain(format: FileFormat, note: WordNote, bits: &str, first: u64, depth: u64) -> String {
    let hex = |bits: &[u8]| {
        let digits =
            bits.rchunks(4).rev().map(|bits| bits.iter().fold(0, |sum, bit| 2 * sum + bit % 2));
        digits.map(|digit| char::from_digit(digit.into(), 16).unwrap()).collect::<String>()
    };
    let width = match format {
        Hex => 256,
        Ptrn => 128,
        _ => note.width,
    };
    let address_digits = format!("{:x}", depth - 1).len();
    let lines = bits.as_bytes().chunks(width).zip(first..).map(|(bits, address)| {
        let mut word = bits.to_vec();
        if note.lsb_first {
            word.reverse();
        }
        match format {
            Text => format!("{}\n", bits.escape_ascii()),
            Hex => hex(bits) + "\n",
            Ptrn => bits.chunks(8).map(hex).collect::<Vec<_>>().join(" ") + "\n",
            Coe => hex(&word) + if address + 1 == depth { ";\n" } else { ",\n" },
            Mif => format!("{address:0address_digits$x} : {};\n", hex(&word)),
            _ => hex(&word) + "\n",
        }
    });
    lines.collect()
}

#[test]
fn the_tables_write_the_plain_lines() {
    let rng = &mut Rng::with_seed(1);
    let widths = (1..=72).chain([79, 80, 127, 128, 129, 316, 1000, 4093, 4095, 4096]);
    for (width, format) in
        widths.flat_map(|width| [Text, Hex, Ptrn, Readmemh, Coe, Mif].map(|format| (width, format)))
    {
        let bit_count = match format {
            Text => rng.usize(1..200 * width),
            Hex => 4 * rng.usize(1..9000),
            Ptrn => 8 * rng.usize(1..3000),
            _ => width * rng.usize(1..300),
        };
        let mut packed = vec![0; bit_count.div_ceil(8)];
        rng.fill(&mut packed);
        let bits =
            &packed.iter().map(|byte| format!("{byte:08b}")).collect::<String>()[..bit_count];
        // No file in a test is long enough to reach the long addresses.
        let first = rng.u64(..u64::MAX / 2) >> rng.u32(..64);
        let depth = first + bit_count.div_ceil(width) as u64;
        let note = WordNote { width, bit_count: 0, lsb_first: rng.bool() };
        let expected = plain(format, note, bits, first, depth);

        let mut lines = Lines { written: first, ..Lines::new(format, note, depth) };
        let (mut text, mut left) = (Vec::new(), bit_count);
        for piece in packed.chunks_mut(lines.width * rng.usize(1..20)) {
            let count = left.min(8 * piece.len());
            text.extend_from_slice(lines.encode(piece, count));
            left -= count;
        }
        assert!(text == expected.as_bytes(), "{format}, {note}");
    }
}
