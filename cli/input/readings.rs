//! The other ways in which the head of a capture could be read, for hints.

use reader::{Column, FileFormat, Head, Options, Request, SamplesPerBit, Summary, Threshold};

use super::flags::{CODINGS, EDGES, refuse_idle};

/// Enough for a lock at any order, after what the head keeps of an idle line.
const TRIAL_BITS: u64 = 1 << 17;
const COMMON_WIDTHS: [usize; 7] = [8, 10, 16, 20, 32, 40, 64];

/// The head of the capture, as it reads with some flags changed.
pub struct Reading {
    pub flags: String,
    pub packed: Vec<u8>,
    pub bit_count: usize,
}

/// The flags that differ from those given, and all the options.
type Choice = (String, Options);

/// As the flags are given, then with the other bit order, then in the less likely ways.
pub fn readings(request: Request, head: &Head, summary: &Summary) -> Vec<Reading> {
    let given = request.options;
    let choices = [word_orders(given, summary), waveforms(given, summary), formats(given, summary)];
    let all = choices.into_iter().flatten().map(|(flags, options)| {
        let request = Request { options: &options, ..request };
        let mut reading = Reading { flags, packed: Vec::new(), bit_count: 0 };
        if request.format(head).and_then(|format| refuse_idle(&options, format)).is_err() {
            return reading;
        }
        // The head may end anywhere, so an error only marks the end of the bits.
        let _ = request.try_head(head, TRIAL_BITS, &mut |packed, bit_count| {
            reading.packed.extend_from_slice(packed);
            reading.bit_count += bit_count;
            Ok(())
        });
        reading
    });
    all.collect()
}

fn with_format(given: &Options, format: FileFormat) -> Choice {
    (format!("--format {format}"), Options { format: Some(format), ..given.clone() })
}

fn word_orders(given: &Options, summary: &Summary) -> Vec<Choice> {
    let with_words = |width: usize, lsb_first: bool| {
        let flags = format!("--width {width}{}", if lsb_first { " --lsb-first" } else { "" });
        (flags, Options { width: Some(width), lsb_first, ..given.clone() })
    };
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
    if summary.format == FileFormat::Hex && summary.width.is_none() {
        all.extend([10, 66].map(|width| with_words(width, false)));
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

fn waveforms(given: &Options, summary: &Summary) -> Vec<Choice> {
    let mut all: Vec<_> = oversampled((String::new(), given.clone())).into_iter().collect();
    if given.threshold != Some(Threshold::Auto) {
        let choice = (
            "--threshold auto".into(),
            Options { threshold: Some(Threshold::Auto), ..given.clone() },
        );
        all.extend([Some(choice.clone()), oversampled(choice)].into_iter().flatten());
    }
    for (coding, name, _) in CODINGS {
        if given.coding(summary.format) != Some(coding) {
            all.push((format!("--pam4 {name}"), Options { pam4: Some(coding), ..given.clone() }));
        }
    }
    if given.clock.is_some() {
        let edges = EDGES.into_iter().filter(|&(edge, _)| edge != given.edge);
        all.extend(
            edges.map(|(edge, name)| (format!("--edge {name}"), Options { edge, ..given.clone() })),
        );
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
