//! WAV files. Each channel is a column, and samples keep the values that they are stored with.

use std::io::{self, BufReader, Read};

use anyhow::{Context, Result, ensure};

use super::frames::{Frames, MAX_CHANNELS};
use super::not_whole;
use super::number::{Kind, Number};
use crate::{Job, bits::Sink};

const WAV: &str = "WAV file";
const PCM: u64 = 1;
const FLOATS: u64 = 3;
const EXTENSIBLE: u64 = 0xfffe;
/// More bytes after the samples than this, unless they are tags or zeros, are samples too.
const MAX_STRAY_SIZE: u64 = 64;

pub fn read(input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
    let input = &mut input.take(u64::MAX);
    let riff: [u8; 12] = next_bytes(input)?;
    let is_riff = matches!(&riff[..4], b"RIFF" | b"RIFX" | b"RF64" | b"BW64");
    ensure!(is_riff && &riff[8..] == b"WAVE", not_whole(WAV));
    let big_endian = riff[3] == b'X';
    let field = |bytes: &[u8], offset, size| {
        Number { kind: Kind::Unsigned, size, big_endian, offset }.integer(bytes) as u64
    };
    let (mut fmt, mut ds64) = ([0; 28], [0; 28]);
    let short_size = loop {
        let header: [u8; 8] = next_bytes(input)?;
        let mut kept: &mut [u8] = match &header[..4] {
            b"data" => break field(&header, 4, 4),
            b"fmt " => &mut fmt,
            b"ds64" => &mut ds64,
            _ => &mut [],
        };
        let mut chunk = input.take(field(&header, 4, 4).next_multiple_of(2));
        io::copy(&mut chunk.by_ref().take(kept.len() as u64), &mut kept)?;
        io::copy(&mut chunk, &mut io::sink())?;
    };
    // A program that writes to a pipe cannot go back to fill in the size. It leaves 0, or about the
    // most that the field holds, with a sign or without.
    let is_open = |size: u64| size.wrapping_add(1 << 17) % (1 << 31) < 1 << 18 && size >> 30 > 0;
    let size = match field(&ds64, 8, 8) {
        long_size @ 1..0x4000_0000_0000_0000 if long_size != 0xffff_ffff => Some(long_size),
        _ => Some(short_size).filter(|&size| size > 0 && !is_open(size)),
    };

    let [mut tag, channels, frame_size, mut bits] = [0, 2, 12, 14].map(|at| field(&fmt, at, 2));
    if tag == EXTENSIBLE {
        // The tag is the low half of a longer field, which big-endian writers do not all swap.
        (tag, bits) = (field(&fmt, 24, 2).max(field(&fmt, 26, 2)), field(&fmt, 18, 2));
    }
    ensure!(channels > 0, not_whole(WAV));
    ensure!(matches!(tag, PCM | FLOATS), "the WAV file is compressed; save it as PCM or floats");
    ensure!(channels <= MAX_CHANNELS as u64, "a WAV file has at most {MAX_CHANNELS} channels");
    let (kind, sample_size) = match (tag, frame_size / channels) {
        (FLOATS, size) => (Kind::Float, size),
        (_, size) => (if size == 1 { Kind::Unsigned } else { Kind::Signed }, size),
    };
    let mut number = Number::new(kind, sample_size as usize, big_endian)
        .filter(|_| frame_size % channels == 0 && bits <= 8 * sample_size)
        .context("the WAV file has samples of an unknown size")?;
    let first = job.head.get((u64::MAX - input.limit()).min(u32::MAX.into()) as usize..);
    let first = first.unwrap_or_default().chunks_exact(number.size);
    let first = first.take((size.unwrap_or(u64::MAX) / sample_size).min(1 << 20) as usize);
    if kind == Kind::Signed && (2..8 * sample_size).contains(&bits) {
        // The bits belong at the top of their bytes. Some recorders put them at the bottom, and
        // then the samples show a sign there and nothing above it. So do small samples at the top,
        // but those end in zeros, and are not each other's negatives at the bottom.
        let values = Vec::from_iter(first.map(|it| number.integer(it)).filter(|&it| it != 0));
        let count =
            |test: fn(i128) -> bool| values.iter().filter(|&it| test(it >> (bits - 1))).count();
        let has_sign = count(|top| top == 1) > 16 * count(|top| top != 0 && top != 1);
        let is_padded = values.iter().all(|it| it % (1 << (8 * sample_size - bits)) == 0);
        let ends = values.iter().min().zip(values.iter().max()).filter(|(low, high)| low < high);
        if has_sign && (!is_padded || ends.is_some_and(|(low, high)| low + high == 1 << bits)) {
            number.kind = Kind::Low(bits as u8);
            note!(job, "each sample is the low {bits} bits of its bytes");
        }
    }
    let frames = Frames {
        names: if channels == 2 { vec!["left".into(), "right".into()] } else { Vec::new() },
        sample_rate: Some(field(&fmt, 4, 4) as f64).filter(|&rate| rate > 0.0),
        middle: (kind == Kind::Unsigned).then_some(128.0),
        padding: (size.is_none() && frame_size % 2 == 1).into(),
        ..Frames::new(number, channels as usize, false)
    };
    let mut data = input.take(size.unwrap_or(u64::MAX));
    frames.read(&mut data, job, sink)?;
    let missing = size.map_or(0, |_| data.limit());
    require!(missing == 0, [Partial], "the WAV file is cut short by {missing} bytes");
    // Tags may follow, perhaps after a byte of padding. Samples could spell a name, but no small size.
    let mut tail = Vec::new();
    input.take(MAX_STRAY_SIZE + 1).read_to_end(&mut tail)?;
    let is_tag = |tag: &[u8]| {
        let is_name = tag[..3].iter().all(u8::is_ascii_alphanumeric) && tag[1..4] != tag[..3];
        (is_name && field(tag, 4, 4) < 1 << 24) || matches!(&tag[..3], b"ID3" | b"TAG")
    };
    if tail.len() >= 8 && !tail.windows(8).take(2).any(is_tag) {
        let cause = "the WAV file goes on after the size that it states";
        let mut rest = BufReader::new(tail.as_slice().chain(input)).bytes();
        let is_stray =
            tail.len() as u64 <= MAX_STRAY_SIZE || rest.all(|it| it.is_ok_and(|it| it == 0));
        require!(is_stray, [Correct], "{cause}, so that size seems stale");
        job.warn(problem!([], "{cause}; that is not read"));
    }
    Ok(())
}

fn next_bytes<const SIZE: usize>(input: &mut dyn Read) -> Result<[u8; SIZE]> {
    let mut bytes = [0; SIZE];
    input.read_exact(&mut bytes).ok().with_context(|| not_whole(WAV))?;
    Ok(bytes)
}
