//! Files that are only samples. Raw ones take a short way to their bits, if no option adds more.

use std::io::Read;

use anyhow::Result;

use super::Chunks;
use super::frames::{Frames, push_channel};
use super::number::{Kind, Number, each};
use crate::bits::{Sink, through_recovery};
use crate::levels::{Scale, Spread};
use crate::{Cure, FileFormat, Job, Problem, Role};

/// So many samples are looked at for more levels than two: the first, and one such run in 256.
const WATCHED: u64 = 1 << 18;

pub fn read(input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
    let options = job.options;
    // GNU Radio's users give the extensions of complex floats to real ones too. Exact levels in
    // both parts are those or QPSK, and either has its bits one after another.
    let is_open = options.format.is_none() && options.column.is_none() && !options.is_gated();
    let is_exact = |bytes: &[u8]| [1f32, -1.0].iter().any(|level| level.to_ne_bytes() == bytes);
    let is_complex = job.summary.format == FileFormat::Cfile;
    if is_complex && is_open && job.head.len() > 4 && job.head.chunks_exact(4).all(is_exact) {
        job.summary.format = FileFormat::NrzF32;
        let cause = "every float is +1 or -1, so all are read, as real samples or as I and then Q";
        job.summary.notes.push(problem!([Pick(Role::Data)], "{cause}"));
    }
    let name = job.summary.format;
    let frames = frames_of(name);
    let is_measured = frames.columns[0].scale() == Scale::About(0.0);
    let has_levels = is_measured || name == FileFormat::Pam4Gray;
    let needs_values = options.has_levels() || (has_levels && options.recovers_clock());
    let may_be_words = matches!(name, FileFormat::Byte | FileFormat::NrzI8 | FileFormat::NrzI16)
        && (options.width.is_some() || options.column.is_some());
    if needs_values || may_be_words || !name.is_raw() {
        return frames.read(input, job, sink);
    }
    let (mut chunks, mut spread) = (Chunks::new(frames.size, 0), Spread::default());
    let (mut bits, limit) = (Vec::new(), options.bits.unwrap_or(u64::MAX));
    let outcome = through_recovery(job, None, sink, |_, sink| {
        while let Some((data, index)) = chunks.next(input)? {
            if is_measured && index / WATCHED % 256 == 0 {
                let count = limit.saturating_sub(index).min(WATCHED) as usize;
                spread.watch(&frames.values(0, &data[..data.len().min(count * frames.size)]));
            }
            decode((data, index), name, frames.size, &mut bits, sink)?;
        }
        Ok(())
    });
    spread.report(Some(0.0), options, &mut job.summary);
    outcome
}

fn frames_of(format: FileFormat) -> Frames {
    let (kind, size) = match format {
        FileFormat::NrzI8 => (Kind::Signed, 1),
        FileFormat::NrzI16 => (Kind::Signed, 2),
        FileFormat::NrzF32 | FileFormat::Cfile => (Kind::Float, 4),
        FileFormat::NrzF64 => (Kind::Float, 8),
        _ => (Kind::Unsigned, 1),
    };
    let mut frames = Frames::new(Number::native(kind, size), 1, format == FileFormat::Cfile);
    if format == FileFormat::Logic {
        frames.columns = (0..8).map(|bit| Number::native(Kind::Bit(bit), 1)).collect();
        frames.names = (0..8).map(|bit| format!("D{bit}")).collect();
    }
    frames
}

fn decode(
    (data, index): (&[u8], u64),
    format: FileFormat,
    size: usize,
    bits: &mut Vec<u8>,
    sink: &mut Sink,
) -> Result<()> {
    use FileFormat::*;
    // Each bit gets a byte, which is over 1 if its sample is no symbol.
    bits.clear();
    match format {
        PackedMsb => sink.push_packed(data, 8 * data.len())?,
        PackedLsb => {
            let reversed: Vec<_> = data.iter().map(|byte| byte.reverse_bits()).collect();
            sink.push_packed(&reversed, 8 * data.len())?;
        }
        Pam4Gray => bits.extend(data.iter().flat_map(|s| [s >> 1, (s ^ s >> 1) & 1])),
        Ascii => bits.extend(data.iter().map(|byte| byte ^ b'0')),
        NrzI8 => bits.extend(each(data).map(|s| u8::from(i8::from_ne_bytes(s) > 0))),
        NrzI16 => bits.extend(each(data).map(|s| u8::from(i16::from_ne_bytes(s) > 0))),
        NrzF32 => {
            let bit = |value: f32| u8::from(value > 0.0) | u8::from(value.is_nan()) << 1;
            bits.extend(each(data).map(f32::from_ne_bytes).map(bit));
        }
        _ => bits.extend(data),
    }
    let has_fault = bits.iter().fold(0, |any, bit| any | bit) > 1;
    let fault = has_fault.then(|| bits.iter().position(|&bit| bit > 1)).flatten();
    push_channel(&bits[..fault.unwrap_or(bits.len())], 0, sink)?;
    if let Some(at) = fault.map(|at| at / (bits.len() * size / data.len()) * size) {
        let cures = match format {
            Ascii => vec![Cure::ReadAs(Text)],
            Byte => vec![Cure::Threshold, Cure::ReadAs(Logic)],
            _ => vec![Cure::Format],
        };
        let (offset, sample) = (index * size as u64 + at as u64, &data[at..][..size]);
        let cause = format!("offset {offset}: {sample:02x?} is not a symbol of {format}");
        return Err(Problem { cause, cures }.into());
    }
    Ok(())
}
