//! The other ways in which the head of a capture could be read, for hints.

use std::{cell::Cell, collections::BTreeSet};

use reader::{Column, FileFormat, Head, Options, Request, SamplesPerBit, Summary, Threshold};

use super::flags::{CODINGS, EDGES, refuse_unused};

/// As many bits as a packed head holds.
pub const HEAD_BITS: u64 = 1 << 21;
/// Enough for a lock at any order, after what the head keeps of an idle line.
const TRIAL_BITS: u64 = 1 << 17;
const COMMON_WIDTHS: [usize; 7] = [8, 10, 16, 20, 32, 40, 64];

/// The head of the capture, as it reads with some flags changed.
pub struct Reading {
    pub flags: String,
    pub packed: Vec<u8>,
    /// All its bits, and the first so many, on which a lock is tried.
    pub size: usize,
    pub bit_count: usize,
}

impl Reading {
    /// A recovered clock, or a last word that is cut, makes no difference.
    pub fn outnumbers(&self, other: &Self) -> bool {
        self.size > other.size + other.size / 16
    }
}

/// The flags that differ from those given, and all the options.
type Choice = (String, Options);

/// As the flags are given, then with the other bit order, then in the less likely ways.
pub fn all(given: &Options, summary: &Summary) -> Vec<Choice> {
    let rest = [waveforms(given), symbols(given, summary), formats(given, summary)];
    [word_orders(given, summary), rest.concat()].concat()
}

/// As the flags are given, and then with more bits from each value that was sliced.
pub fn finer(given: &Options, summary: &Summary) -> Vec<Choice> {
    let packed = [FileFormat::PackedMsb, FileFormat::PackedLsb].map(|it| with_format(given, it));
    let is_raw = summary.format.is_bare_samples() && !given.recovers_clock();
    let packed = packed.into_iter().filter(|_| is_raw);
    [vec![(String::new(), given.clone())], symbols(given, summary), packed.collect()].concat()
}

pub fn read(request: Request, head: &Head, choices: Vec<Choice>) -> Vec<Reading> {
    let (warnings, mut allowed) = (Cell::new(0), None);
    let all = choices.into_iter().map(|(flags, mut options)| {
        let most = options.bits.take().unwrap_or(u64::MAX).min(TRIAL_BITS) as usize;
        let warn = &|_: &_| warnings.set(warnings.get() + 1);
        let (request, mut packed, mut size) =
            (Request { options: &options, warn, ..request }, Vec::new(), 0);
        if request.format(head).and_then(|format| refuse_unused(&options, format)).is_ok() {
            // The head may end anywhere, so an error only marks the end of the bits.
            let _ = request.try_head(head, HEAD_BITS, &mut |bytes, bit_count| {
                packed.extend_from_slice(bytes);
                size += bit_count;
                Ok(())
            });
        }
        // A new warning tells of bits that a narrower width leaves out.
        let count = warnings.take();
        let size = if count > *allowed.get_or_insert(count) { 0 } else { size };
        Reading { flags, packed, size, bit_count: size.min(most) }
    });
    all.collect()
}

fn with_format(given: &Options, format: FileFormat) -> Choice {
    (format!("--format {format}"), Options { format: Some(format), ..given.clone() })
}

fn with_words(given: &Options, width: usize, lsb_first: bool, more: &str) -> Choice {
    let flags = format!("--width {width}{}{more}", if lsb_first { " --lsb-first" } else { "" });
    (flags, Options { width: Some(width), lsb_first, ..given.clone() })
}

fn word_orders(given: &Options, summary: &Summary) -> Vec<Choice> {
    let with_words = |width, lsb_first| with_words(given, width, lsb_first, "");
    let mut all = vec![(String::new(), given.clone())];
    all.push(match summary.format {
        _ if given.lsb_first => {
            let width = given.width.filter(|_| summary.width.is_some() || given.swap_bytes);
            ("no --lsb-first".into(), Options { lsb_first: false, width, ..given.clone() })
        }
        FileFormat::PackedMsb => with_format(given, FileFormat::PackedLsb),
        FileFormat::PackedLsb => with_format(given, FileFormat::PackedMsb),
        _ => ("--lsb-first".into(), Options { lsb_first: true, ..given.clone() }),
    });
    match summary.width {
        // Hex digits hide up to three bits of a word's width.
        Some(width) => all.extend(
            (width.saturating_sub(3).max(1)..=width)
                .flat_map(|width| [with_words(width, false), with_words(width, true)]),
        ),
        None => all.extend(COMMON_WIDTHS.map(|width| with_words(width, true))),
    }
    if summary.format == FileFormat::PackedMsb {
        // Words stored low byte first, whose first bit is the top one.
        all.extend([16, 32, 64].map(|width| {
            let (flags, options) = with_words(width, true);
            let options = Options { format: Some(FileFormat::PackedLsb), ..options };
            (format!("--format packed-lsb {flags}"), options)
        }));
    } else if summary.width.is_some() || summary.format == FileFormat::Hex {
        let flags = if given.swap_bytes { "no --swap-bytes" } else { "--swap-bytes" };
        all.push((flags.into(), Options { swap_bytes: !given.swap_bytes, ..given.clone() }));
    }
    all
}

fn formats(given: &Options, summary: &Summary) -> Vec<Choice> {
    // Four bytes of 1 make a float above 0 too, but bytes that are all 0 or 1 are plainly bytes.
    let is_plain = summary.format == FileFormat::Byte && !given.has_levels();
    if is_plain || !summary.format.is_bare_samples() {
        return Vec::new();
    }
    let bare =
        FileFormat::ALL.iter().map(|known| known.0).filter(|format| format.is_bare_samples());
    let mut all: Vec<_> = bare.map(|format| with_format(given, format)).collect();
    for index in 0..8 {
        let (format, column) = (Some(FileFormat::Logic), Some(Column::Index(index)));
        let flags = if summary.format == FileFormat::Logic { "" } else { "--format logic " };
        let channel =
            (format!("{flags}--column {}", index + 1), Options { format, column, ..given.clone() });
        all.extend([Some(channel.clone()), oversampled(channel)].into_iter().flatten());
    }
    all
}

/// The values as PAM4 symbols, or as words.
fn symbols(given: &Options, summary: &Summary) -> Vec<Choice> {
    let codings = CODINGS.into_iter().filter(|it| given.coding(summary.format) != Some(it.0));
    let coded = |(coding, name, _)| {
        (format!("--pam4 {name}"), Options { pam4: Some(coding), ..given.clone() })
    };
    let mut all = Vec::from_iter(codings.map(coded));
    let plain = Options { threshold: None, ..given.clone() };
    let instead = given.threshold.as_ref().map_or("", |_| " in place of --threshold");
    all.extend(given.threshold.as_ref().map(|_| ("no --threshold".into(), plain.clone())));
    // The bits of each word would be taken for samples of one line.
    let widths = summary.word_widths.iter().filter(|_| !given.recovers_clock());
    for &width in BTreeSet::from_iter(widths).into_iter().rev() {
        all.extend([false, true].map(|lsb_first| with_words(&plain, width, lsb_first, instead)));
    }
    all
}

fn waveforms(given: &Options) -> Vec<Choice> {
    let mut all: Vec<_> = oversampled((String::new(), given.clone())).into_iter().collect();
    if given.threshold != Some(Threshold::Auto) {
        let auto = Options { threshold: Some(Threshold::Auto), ..given.clone() };
        let choice = ("--threshold auto".into(), auto);
        all.extend([Some(choice.clone()), oversampled(choice)].into_iter().flatten());
    }
    if given.clock.is_some() {
        let edges = EDGES.into_iter().filter(|&(edge, _)| edge != given.edge);
        let choice = |(edge, name)| (format!("--edge {name}"), Options { edge, ..given.clone() });
        all.extend(edges.map(choice));
    }
    all
}

fn oversampled((flags, options): Choice) -> Option<Choice> {
    let instead = if options.bit_rate.is_some() { " in place of --bit-rate" } else { "" };
    let flags = format!("{flags} --samples-per-bit auto{instead}").trim_start().into();
    let samples_per_bit = Some(SamplesPerBit::Auto);
    (options.clock.is_none() && !options.guesses_rate())
        .then_some((flags, Options { samples_per_bit, bit_rate: None, ..options }))
}
