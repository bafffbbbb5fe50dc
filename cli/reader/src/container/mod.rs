//! The second stage: each container finds its columns of values, or its words.

mod columns;
mod memory;
mod part;
mod ptrn;
mod samples;
mod table;
mod vcd;

use std::io::Read;

use anyhow::Result;

pub use self::samples::{capture_paths, dataset_path};
use super::bits::{Sink, through_recovery};
use super::text::decode_head;
use super::{FileFormat, Job};
use crate::format::WordNote;

pub(super) fn read(input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
    use FileFormat::*;
    let format = job.summary.format;
    let note = format.has_words().then(|| WordNote::find(&decode_head(job.head))).flatten();
    note.map(|note| sink.set_note(note)).transpose()?;
    let mut bits = |container: &dyn Fn(&mut dyn Read, &mut Job, &mut Sink) -> Result<()>| {
        through_recovery(job, None, sink, |job, sink| container(input, job, sink))
    };
    match format {
        Coe => bits(&memory::read_coe),
        Mif => bits(&|input, job, sink| memory::read_mif(input, note.is_some(), job, sink)),
        Ptrn => bits(&ptrn::read),
        Text | Hex | Readmemh => table::read(input, note.is_some(), job, sink),
        Vcd => vcd::read(input, job, sink),
        Sigmf => samples::read_sigmf(input, job, sink),
        Wav => samples::read_wav(input, job, sink),
        Npy => samples::read_npy(input, job, sink),
        PackedMsb | PackedLsb | Byte | Ascii | NrzI8 | NrzI16 | NrzF32 | NrzF64 | Pam4Gray
        | Cfile | Logic => samples::read_bare(input, job, sink),
    }
}
