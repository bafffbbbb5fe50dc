//! Seeded random files: any dress reads as the clean bits, and any damage is refused.

use std::io::{self, Read};

use crseq::Format;
use fastrand::Rng;
use reader::{FileFormat, MAX_WIDTH, Pace, WordNote};

use super::{bits_of, read};
use crate::{
    file_format::is_written,
    write::{Writer, sigmf},
};

/// Now and then long enough to cross each of the reader's buffers.
fn random_bits(rng: &mut Rng, multiple: usize) -> String {
    let count = if rng.u8(..40) == 0 { rng.usize(100_000..700_000) } else { rng.usize(128..2000) };
    (0..count.next_multiple_of(multiple)).map(|_| if rng.bool() { '1' } else { '0' }).collect()
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn written_format(rng: &mut Rng) -> FileFormat {
    let all = FileFormat::ALL.iter().map(|known| known.0);
    pick(rng, &all.filter(|&format| is_written(format)).collect::<Vec<_>>())
}

/// The bits as lines of data.
fn spell(rng: &mut Rng, bits: &str) -> Vec<String> {
    let (zero, one) = pick(
        rng,
        &[
            ("0", "1"),
            ("-1", "1"),
            ("-1", "+1"),
            ("0.0", "1.0"),
            ("0.000000000000000000e+00", "1.000000000000000000e+00"),
            ("\"0\"", "\"1\""),
        ],
    );
    let groups = |size| bits.as_bytes().chunks(size).map(|group| String::from_utf8_lossy(group));
    let byte = |group: &str| u8::from_str_radix(group, 2).unwrap();
    let (values, may_run_on): (Vec<String>, _) = match rng.u8(..6) {
        0 => (groups(8).map(Into::into).collect(), true),
        1 => (groups(8).map(|group| format!("{:02x}", byte(&group))).collect(), true),
        2 => (groups(8).map(|group| format!("{:02X}", byte(&group))).collect(), true),
        3 => (groups(8).map(|group| format!("0x{:02X}", byte(&group))).collect(), false),
        _ => (bits.chars().map(|bit| if bit == '1' { one } else { zero }.into()).collect(), false),
    };
    let separator = if may_run_on && rng.bool() { "" } else { pick(rng, &[" ", ",", "; ", "\t"]) };
    values.chunks(pick(rng, &[1, 9, 16, usize::MAX])).map(|line| line.join(separator)).collect()
}

/// Adds a title, comments and blank lines. Also returns the number of each line of data.
fn dress(rng: &mut Rng, data: &[String]) -> (Vec<String>, Vec<usize>) {
    let titles = ["bits", "Lane 0 at 10 Gbit/s", "Run 101 \u{1f4e1}\nch1", "# 0110"];
    let mut lines: Vec<String> = match rng.bool() {
        true => pick(rng, &titles).lines().map(Into::into).collect(),
        false => Vec::new(),
    };
    let mut numbers = Vec::new();
    for line in data {
        if rng.u8(..16) == 0 {
            lines.push(pick(rng, &["", "  ", "# 1 0 \u{e9}\u{1f4e1}", "// 0", "% 1"]).into());
        }
        let end = if rng.u8(..16) == 0 { pick(rng, &[" ", " # note 1", "// 1"]) } else { "" };
        lines.push(format!("{line}{end}"));
        numbers.push(lines.len());
    }
    (lines, numbers)
}

fn encode(rng: &mut Rng, lines: &[String]) -> Vec<u8> {
    let line_end = pick(rng, &["\n", "\r\n", "\r"]);
    let text = [pick(rng, &["", "\u{feff}"]), &lines.join(line_end), pick(rng, &["", line_end])];
    let text = text.concat();
    match rng.u8(..8) {
        0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        3 => text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        _ => text.into(),
    }
}

#[test]
fn any_dress_reads_as_the_clean_bits() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let bits = random_bits(rng, 8);
        let data = spell(rng, &bits);
        let (lines, _) = dress(rng, &data);
        let read = bits_of(encode(rng, &lines), pick(rng, &["-", "a.txt"]));
        assert!(read.as_ref() == Ok(&bits), "seed {seed}: {:?}", read.map(|bits| bits.len()));
    }
}

#[test]
fn a_stray_symbol_is_refused_at_its_line() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let bits = random_bits(rng, 8);
        let mut data = spell(rng, &bits);
        // A lone short value at the top cannot be told from a column's name.
        let first = usize::from(data[0].len() < 32 && data.len() > 1);
        let line = if rng.bool() { first } else { rng.usize(first..data.len()) };
        let place = rng.usize(..=data[line].len());
        data[line].insert(place, pick(rng, &['z', 'O', '?', '*', '\u{b5}']));
        let (lines, numbers) = dress(rng, &data);
        let read = bits_of(encode(rng, &lines), "a.txt").map(|bits| bits.len());
        let place = format!("line {}:", numbers[line]);
        assert!(read.as_ref().is_err_and(|text| text.starts_with(&place)), "seed {seed}: {read:?}");
    }
}

fn write(format: FileFormat, note: WordNote, bits: &str) -> Vec<u8> {
    let mut writer = Writer::new(format, note, None, "kind", "origin").unwrap();
    if format == FileFormat::Sigmf {
        let frame = sigmf::archive_frame(
            None,
            &sigmf::metadata("kind", "origin", (1, 1), None),
            note.bit_count,
        );
        (writer.head, writer.tail) = frame.unwrap();
    }
    let mut remaining = writer.bit_count as usize;
    let mut packed = vec![0; remaining.div_ceil(8)];
    Format::Ascii.decode(bits.as_bytes(), bits.len(), &mut packed).unwrap();
    let mut file = writer.head.clone();
    for piece in packed.chunks_mut(writer.piece_size) {
        let bit_count = remaining.min(8 * piece.len());
        file.extend_from_slice(writer.encode(piece, bit_count));
        remaining -= bit_count;
    }
    [file, writer.tail].concat()
}

#[test]
fn every_format_reads_back_with_no_flag_or_extension() {
    for seed in 0..700 {
        let rng = &mut Rng::with_seed(seed);
        let format = written_format(rng);
        let is_exact = format.has_words() || matches!(format, FileFormat::Text | FileFormat::Ptrn);
        let bits = random_bits(rng, if is_exact { 1 } else { 8 });
        let width = if rng.u8(..8) == 0 { MAX_WIDTH - rng.usize(..2) } else { rng.usize(1..=72) };
        let width = pick(rng, &[width, width, 32, 64]);
        let note = WordNote { width, bit_count: bits.len() as u64, lsb_first: rng.bool() };
        let file = write(format, note, &bits);
        let name = if format == FileFormat::PackedLsb { "a.lsb" } else { "-" };
        let read = bits_of(&file, name);
        assert!(read.as_ref() == Ok(&bits), "seed {seed}, {format}: {:?}", read.map(|b| b.len()));

        let limit = rng.usize(1..=bits.len());
        let read = bits_of(&file, &format!("{name} --bits {limit}"));
        assert!(read.as_deref() == Ok(&bits[..limit]), "seed {seed}, {format}, {limit} bits");
    }
}

#[test]
fn a_memory_file_that_is_cut_short_is_refused() {
    let note = WordNote { width: 12, bit_count: 48, lsb_first: false };
    for (format, name) in [(FileFormat::Coe, "a.coe"), (FileFormat::Mif, "a.mif")] {
        let file = write(format, note, &"110100".repeat(8));
        // Without its last semicolon and line end, it is still whole.
        for size in 0..file.len() - 2 {
            assert!(bits_of(&file[..size], name).is_err(), "{format}, {size} bytes");
        }
    }
}

/// A pipe that brings a few bytes at a time.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = pick(&mut self.1, &[2, 9, 100, 5000]);
        let size = self.1.usize(1..most).min(buffer.len());
        self.0.read(&mut buffer[..size])
    }
}

struct Live;

impl Pace for Live {
    fn is_live(&self) -> bool {
        true
    }
}

#[test]
fn the_bits_do_not_depend_on_how_a_pipe_cuts_them() {
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        // Only what follows the head arrives in pieces.
        let bit_count = 2_400_000 >> (seed % 2 * 2);
        let bits: String = (0..bit_count).map(|_| if rng.bool() { '1' } else { '0' }).collect();
        let file = if seed % 2 == 1 {
            let data = spell(rng, &bits);
            let (lines, _) = dress(rng, &data);
            encode(rng, &lines)
        } else {
            let format = written_format(rng);
            let format =
                if format == FileFormat::PackedLsb { FileFormat::PackedMsb } else { format };
            write(
                format,
                WordNote { width: rng.usize(1..80), bit_count, lsb_first: rng.bool() },
                &bits,
            )
        };
        let read = read(&mut Trickle(&file, rng.fork()), &Live, "-").map(|(bits, _)| bits);
        assert!(read.as_ref() == Ok(&bits), "seed {seed}: {:?}", read.map(|bits| bits.len()));
    }
}
