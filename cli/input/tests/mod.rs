//! Tests of the reader on exact bits. Those of the whole command are in `tests/cli`.

mod buses;
mod containers;
mod damage;
mod dumps;
mod framing;
mod memory_files;
mod properties;
mod samples;
mod tables;
mod text;
mod waveforms;

use std::{io::Read, path::Path};

use clap::Parser;
use crseq::{Format, Generator, Rule};
use reader::{AtRest, Pace, Request, Summary};

use super::known::is_pattern;
use super::{
    advice,
    flags::{Flags, refuse_unused},
};

/// The bits of an input as 0 and 1, or the message. `arguments` are a file's name and any flags.
fn bits_of(input: impl AsRef<[u8]>, arguments: &str) -> Result<String, String> {
    read(&mut input.as_ref(), &AtRest, arguments).map(|(bits, _)| bits)
}

fn read(
    input: &mut dyn Read,
    pace: &dyn Pace,
    arguments: &str,
) -> Result<(String, Summary), String> {
    #[derive(Parser)]
    struct Arguments {
        name: String,
        #[command(flatten)]
        flags: Flags,
    }
    let Arguments { name, flags } =
        Arguments::try_parse_from(["crseq"].into_iter().chain(arguments.split_whitespace()))
            .unwrap();
    let options = &flags.options();
    let request =
        Request { path: Some(Path::new(&name)), options, pace, warn: &|_| {}, is_data: is_pattern };
    let mut bits = String::new();
    let summary = request.read_head(input).and_then(|mut head| {
        refuse_unused(options, request.format(&head)?)?;
        request.read(&mut head, input, &mut |packed, count| {
            assert_eq!((bits.len() % 8, packed.len()), (0, count.div_ceil(8)));
            bits.extend((0..count).map(|i| char::from(b'0' | (packed[i / 8] >> (7 - i % 8)) & 1)));
            Ok(())
        })
    });
    let summary = summary.map_err(|error| format!("{:#}", advice::advised(error)))?;
    assert_eq!(summary.bit_count, bits.len() as u64);
    Ok((bits, summary))
}

/// The start of a pattern, which has its longest runs.
fn pattern(order: u32, rule: Rule, bit_count: usize) -> String {
    let mut bits = vec![0; bit_count];
    Generator::new(order, rule, None)
        .unwrap()
        .fill_as(Format::Ascii, bit_count, &mut bits)
        .unwrap();
    String::from_utf8(bits).unwrap()
}

/// Each case is an input, its arguments, and its bits, which may be grouped with spaces.
#[track_caller]
fn assert_read(cases: &[(impl AsRef<[u8]>, &str, &str)]) {
    for (input, arguments, bits) in cases {
        let shown = shown(input.as_ref());
        assert_eq!(bits_of(input, arguments), Ok(bits.replace(' ', "")), "{shown}");
    }
}

/// Each case is an input, its arguments, and the parts of the message, separated by `|`.
#[track_caller]
fn assert_refused(cases: &[(impl AsRef<[u8]>, &str, &str)]) {
    for (input, arguments, parts) in cases {
        let shown = shown(input.as_ref());
        let message = bits_of(input, arguments).expect_err(&shown);
        assert!(parts.split('|').all(|part| message.contains(part)), "{shown}: {message}");
    }
}

/// Each case is an input, its arguments, its bits, and a part of the notes.
#[track_caller]
fn assert_noted(cases: &[(impl AsRef<[u8]>, &str, &str, &str)]) {
    for (input, arguments, bits, note) in cases {
        assert_read(&[(input, arguments, bits)]);
        let notes = notes(&read(&mut input.as_ref(), &AtRest, arguments).unwrap().1);
        assert!(notes.contains(note), "{}: {notes}", shown(input.as_ref()));
    }
}

fn notes(summary: &Summary) -> String {
    summary.notes.iter().map(advice::sentence).collect::<Vec<_>>().join("; ")
}

/// The end of an input, for the message of a test that fails.
fn shown(input: &[u8]) -> String {
    input[input.len().saturating_sub(120)..].escape_ascii().to_string()
}
