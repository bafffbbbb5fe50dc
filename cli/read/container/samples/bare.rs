//! Files that are only samples. The library decodes its own formats, if no option adds more.

use std::io::Read;

use anyhow::Result;
use crseq::Format;

use super::{
    CHUNK_SIZE, Chunks,
    frames::Frames,
    number::{Kind, Number},
};
use crate::read::{
    Cure, FileFormat, Job, Problem, Role,
    bits::{Sink, through_recovery},
    levels::{Balance, Scale},
};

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
        job.summary.notes.push(problem!([Pick(Role::Data)], "{cause}").to_string());
    }
    let name = job.summary.format;
    let frames = frames_of(name);
    let is_measured = frames.columns[0].scale() == Scale::About(0.0);
    let has_levels = is_measured || name == FileFormat::Pam4Gray;
    let needs_values = options.has_levels() || (has_levels && options.recovers_clock());
    let Some(format) = name.raw().filter(|_| !needs_values) else {
        return frames.read(input, job, sink);
    };
    if is_measured {
        let (mut values, mut balance) = (Vec::new(), Balance::default());
        let wanted =
            options.bits.and_then(|bits| usize::try_from(bits).ok()?.checked_mul(frames.size));
        let head = &job.head[..job.head.len().min(wanted.unwrap_or(usize::MAX))];
        frames.columns[0].decode(head, frames.size, &mut values);
        balance.watch(&values, 0.0);
        job.summary.doubt = balance.doubt(0.0);
    }
    through_recovery(job, None, sink, |_, sink| decode(input, name, format, sink))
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

fn decode(input: &mut dyn Read, name: FileFormat, format: Format, sink: &mut Sink) -> Result<()> {
    let size_of_eight = format.size_for(8)?;
    let sample_size = size_of_eight.div_ceil(8);
    let bits_in = |size: usize| 8 * size / size_of_eight;
    let (mut chunks, mut packed) = (Chunks::new(sample_size, 0), vec![0; CHUNK_SIZE]);
    while let Some((data, index)) = chunks.next(input)? {
        if format == Format::PackedMsb {
            sink.push_packed(data, 8 * data.len())?;
        } else if format.decode(data, bits_in(data.len()), &mut packed).is_ok() {
            sink.push_packed(&packed, bits_in(data.len()))?;
        } else {
            let is_valid =
                |sample: &&[u8]| format.decode(sample, bits_in(sample_size), &mut [0]).is_ok();
            let valid_size = sample_size * data.chunks(sample_size).take_while(is_valid).count();
            format.decode(data, bits_in(valid_size), &mut packed)?;
            sink.push_packed(&packed, bits_in(valid_size))?;
            let cures = match format {
                Format::Ascii => vec![Cure::ReadAs(FileFormat::Text)],
                Format::Byte => vec![Cure::Threshold, Cure::ReadAs(FileFormat::Logic)],
                _ => vec![Cure::Format],
            };
            let offset = index * sample_size as u64 + valid_size as u64;
            let sample = &data[valid_size..][..sample_size];
            let cause = format!("offset {offset}: {sample:02x?} is not a symbol of {name}");
            return Err(Problem { cause, cures }.into());
        }
    }
    Ok(())
}
