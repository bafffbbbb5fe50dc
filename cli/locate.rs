//! `crseq locate`: the position of some bits in the pattern.
//!
//! Nearly every window occurs, so a misread one still gives a position. At order 7, 0x17 is the bits
//! 00010111 as typed, but 0010111 as a number. So other readings that fit are named as well.

use anyhow::{Result, bail, ensure};
use clap::Args;
use crseq::{Error, analysis};

use crate::pattern::{self, Choice, Pattern};
use crate::report::{self, Report};
use crate::typed_bits::TypedBits;

/// With fewer bits after the window, another rule would too often fit by chance.
const TELLING_BITS: usize = 8;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    /// At least ORDER bits, as 0 and 1 or as hex after 0x; further bits must continue the pattern
    #[arg(value_parser = TypedBits::parse)]
    bits: TypedBits,
    #[command(flatten)]
    reading: Reading,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Args, Clone, Copy, PartialEq, Eq)]
struct Reading {
    /// Read the hex as a number whose low ORDER bits are the window, as a register holds it
    #[arg(long)]
    number: bool,
    /// The first bit is the least significant, at the right
    #[arg(long)]
    lsb_first: bool,
    /// The bits come from the inverted pattern
    #[arg(long)]
    invert: bool,
}

/// Returns whether the bits are in the pattern.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let Arguments { choice, bits, json, .. } = arguments;
    let pattern = &choice.pattern()?;
    let (reading, order) = (arguments.settled_reading(pattern)?, pattern.order as usize);
    let located = reading.locate(pattern, bits)?;
    let position = located.ok();
    if *json {
        let mut report = Report::default();
        report.field("found", position.is_some());
        report.field("position", position);
        report.print(true)?;
    } else {
        match located {
            Ok(position) => report::print_line(position)?,
            Err(cause) => report::remark(cause),
        }
    }

    if reading != arguments.reading {
        report::remark(format_args!(
            "{} bits are too few for a window of {order}, so they are read as with --number",
            bits.count
        ));
    }
    if !reading.number && bits.is_hex && bits.count > order {
        let as_number = Reading { number: true, ..reading }.locate(pattern, bits)?.ok();
        if let Some(other) = as_number.filter(|&other| Some(other) != position) {
            report::remark(format_args!(
                "this reads the hex as a string of bits; as a number, such as a register holds, it \
                 is at position {other} (--number)"
            ));
        }
    }
    if position.is_none() {
        for (changes, other) in arguments.other_fits(pattern)? {
            report::remark(format_args!("with {changes} the bits are at position {other}"));
        }
    }
    Ok(position.is_some())
}

impl Arguments {
    fn settled_reading(&self, pattern: &Pattern) -> Result<Reading> {
        let (Self { bits, reading, .. }, order) = (self, pattern.order as usize);
        // Bare digits could be meant as decimal.
        ensure!(bits.is_hex || !reading.number, "--number reads hex; put 0x before the digits");
        if reading.number && bits.as_number(order).is_none() {
            let as_string = Reading { number: false, ..*reading }.locate(pattern, bits)?.ok();
            let fit = as_string.map(|position| format!(", which is at position {position}"));
            bail!(
                "the number has more than {order} bits; leave out --number to read a string of bits{}",
                fit.unwrap_or_default()
            );
        }
        Ok(Reading { number: reading.number || (bits.is_hex && bits.count < order), ..*reading })
    }

    /// The changes of flags under which a string is found, and where: the fewest changes that do.
    /// Under a CR rule they come in pairs, since reversed bits also read as inverted ones.
    fn other_fits(&self, pattern: &Pattern) -> Result<Vec<(String, u64)>> {
        let Self { bits, reading: given, .. } = self;
        let tells_rules = bits.count >= pattern.order as usize + TELLING_BITS;
        let others = pattern.under_each_rule().filter(|other| tells_rules || other == pattern);
        let others: Vec<_> = others.filter(|other| other.rule.has_positions(other.order)).collect();
        let mut fits = Vec::new();
        for change_count in 1..=3 {
            for other in &others {
                for [lsb_first, invert] in [[false; 2], [true, false], [false, true], [true; 2]] {
                    let changes = [
                        (other != pattern).then(|| pattern.changes_to(other).join(" and ")),
                        change("--lsb-first", given.lsb_first, lsb_first),
                        change("--invert", given.invert, invert),
                    ];
                    let changes: Vec<_> = changes.into_iter().flatten().collect();
                    if changes.len() == change_count {
                        let found =
                            Reading { number: false, lsb_first, invert }.locate(other, bits)?.ok();
                        fits.extend(found.map(|position| (changes.join(" and "), position)));
                    }
                }
            }
            if !fits.is_empty() {
                break;
            }
        }
        Ok(fits)
    }
}

fn change(flag: &str, is_given: bool, is_needed: bool) -> Option<String> {
    (is_given != is_needed).then(|| format!("{}{flag}", if is_given { "no " } else { "" }))
}

impl Reading {
    /// The inner error says why the bits, or the number as a window, are not in the pattern.
    fn locate(self, pattern: &Pattern, typed: &TypedBits) -> Result<Result<u64, Error>> {
        let bits =
            if self.number { typed.as_number(pattern.order as usize) } else { Some(typed.clone()) };
        let Some(TypedBits { mut packed, count, .. }) = bits else {
            return Ok(Err(Error::NotInSequence));
        };
        if self.lsb_first {
            analysis::reverse(&mut packed, count)?;
        }
        if self.invert {
            analysis::complement(&mut packed, count)?;
        }
        match pattern.generator()?.locate(&packed, count) {
            Err(cause @ (Error::NotInSequence | Error::ZeroWindow)) => Ok(Err(cause)),
            located => located.map(Ok).map_err(pattern::explain),
        }
    }
}
