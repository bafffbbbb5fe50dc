//! Tells what the words of a table mean: bits, hex digits, the words of a bus or memory, or levels.

use anyhow::{Result, bail, ensure};

use super::{
    census::{BinaryWatch, Census, hex_or_binary},
    columns::{Columns, labels},
    digits::Groups,
    remarks::Remarks,
    sample::{Line, bit_range},
    titles::{MIN_DATA_RUN, is_address, is_label, is_share},
};
use crate::{
    file_format::MAX_WIDTH,
    read::{
        FileFormat::{self, Hex, Readmemh, Text},
        Options,
        bits::Sink,
        levels::Scale,
        quoted,
        text::value::{integer, is_in_radix, is_unknown, level, number},
    },
};

#[derive(Clone, Copy)]
pub enum Notation {
    Bits { are_single: bool },
    Hex(Groups),
    Words { radix: u32 },
    Dump { radix: u32, label_radix: u32, has_addresses: bool },
    Numbers { radix: u32, scale: Scale, are_runs: bool },
}

/// The top of a table, with its titles known.
pub struct Survey<'a> {
    pub header: &'a [Line],
    pub body: &'a [Line],
    /// The words of the body that are data.
    pub values: Vec<&'a [u8]>,
    pub columns: &'a Columns,
    pub remarks: &'a Remarks,
    pub options: &'a Options,
}

impl Survey<'_> {
    pub fn are_levels(&self) -> bool {
        is_share(&self.values, 90, |value| level(value).is_some())
    }

    /// Whether a column is digital. A few stray whole numbers among bits are faults, and no levels.
    pub fn scale_of(&self, column: Option<usize>) -> Scale {
        let values = self.body.iter().flat_map(|line| line.values(column));
        let numbers: Vec<_> = values.filter_map(number).collect();
        let others: Vec<_> =
            numbers.iter().filter(|value| ![0.0, 1.0, -1.0].contains(value)).collect();
        let is_digital =
            10 * others.len() <= numbers.len() && others.iter().all(|value| value.fract() == 0.0);
        if is_digital { Scale::Bits } else { Scale::Free }
    }

    /// `format` is the user's or a guess, which may turn out to be hex. The sink may get a width.
    pub fn notation(
        &self,
        has_note: bool,
        format: &mut FileFormat,
        sink: &mut Sink,
    ) -> Result<Notation> {
        let options = self.options;
        let census = Census::of(&self.values);
        let is_certain = options.format.is_some() || has_note;
        let radix = options.radix.or_else(|| self.stated_radix());
        if options.has_levels() {
            let is_run = |value: &&[u8]| value.len() >= 8 && is_in_radix(value, 4);
            let are_runs = options.pam4.is_some() && self.values.first().is_some_and(is_run);
            return Ok(Notation::Numbers {
                radix: radix.unwrap_or(10),
                scale: Scale::Free,
                are_runs,
            });
        }
        let has_addresses = self
            .values
            .iter()
            .any(|value| is_address(value) || (*format == Readmemh && is_label(value)));
        let notation = if *format == Readmemh || has_addresses {
            let radix = match radix {
                Some(radix) => radix,
                None if is_certain => {
                    if *format == Text {
                        2
                    } else {
                        16
                    }
                }
                None => self.memory_radix(&census)?,
            };
            match self.columns.data {
                Some(_) => Notation::Words { radix },
                None => Notation::Dump { radix, label_radix: self.label_radix(), has_addresses },
            }
        } else if let Some(radix) = self.bus_radix(radix, &census, sink)? {
            *format = if radix == 16 && !is_certain { Hex } else { *format };
            Notation::Words { radix }
        } else if let Some(scale) = self.waveform_scale(&census).filter(|_| *format == Text) {
            return Ok(Notation::Numbers { radix: 10, scale, are_runs: false });
        } else {
            if !is_certain {
                *format = self.bits_or_hex(*format, &census, radix)?;
            }
            self.digits(*format)
        };
        ensure!(
            self.columns.time.is_none() || options.clock.is_some(),
            "a column of words has no edges to time; give --clock, or --pam4 for symbols"
        );
        ensure!(
            self.columns.clock.is_none() || self.scale_of(self.columns.clock) == Scale::Bits,
            "the --clock of a bus must be 0 or 1; check the columns"
        );
        Ok(notation)
    }

    fn data_labels(&self) -> Vec<String> {
        self.columns.data.map_or(Vec::new(), |column| labels(self.header, column))
    }

    /// As a ModelSim listing or the row of radices from Vivado's debug core states it.
    fn stated_radix(&self) -> Option<u32> {
        let has_row = self.header.last().is_some_and(|line| line.words[0].text == b"Radix");
        let label = self.data_labels().into_iter().next().filter(|_| has_row);
        match label.as_ref().and_then(|label| label.rsplit(' ').next()) {
            Some("HEX") => Some(16),
            Some("UNSIGNED" | "SIGNED" | "DEC") => Some(10),
            Some("OCTAL") => Some(8),
            Some("BINARY") => Some(2),
            _ => self.remarks.radix("dataradix="),
        }
    }

    /// The radix, if the values are words whose width counts.
    fn bus_radix(
        &self,
        radix: Option<u32>,
        census: &Census,
        sink: &mut Sink,
    ) -> Result<Option<u32>> {
        let options = self.options;
        let named_width =
            self.data_labels().iter().find_map(|label| bit_range(label.rsplit(' ').next()?));
        let named_width = named_width.filter(|width| (2..=MAX_WIDTH).contains(width));
        let are_single_bits =
            self.values.iter().all(|value| level(value).is_some() || is_unknown(value));
        let most = census.sizes.1;
        let fills = |width: usize| match census.is_binary() {
            true => most == width,
            false => most == width.div_ceil(4),
        };
        let is_plainly_words =
            radix.is_some_and(|radix| matches!(radix, 8 | 10)) && !are_single_bits;
        let is_bus = options.radix.is_some()
            || is_plainly_words
            || match (options.width, named_width) {
                // With these, the width may be that of groups which run across the values.
                (Some(width), _) if options.lsb_first || options.swap_bytes => {
                    named_width == Some(width) || fills(width)
                }
                (Some(_), _) => true,
                (None, _) if options.swap_bytes => true,
                (None, Some(width)) if options.lsb_first && width % 8 == 0 => false,
                (None, Some(width)) => (radix.is_some() || fills(width)) && !are_single_bits,
                (None, None) => false,
            };
        if !is_bus {
            return Ok(None);
        }
        let width = options.width.or(named_width);
        width.map(|width| sink.set_width(width)).transpose()?;
        let line = self.body[0].number;
        let has_binary_prefix = self.values.iter().all(|value| {
            value
                .strip_prefix(b"0b")
                .is_some_and(|digits| digits.len() > 2 && is_in_radix(digits, 2))
        });
        Ok(Some(match radix {
            Some(radix) => radix,
            None if has_binary_prefix || (census.is_binary() && Some(most) == width) => 2,
            None if options.format == Some(Hex) => 16,
            None if census.is_binary()
                && census.counts[1] > 0
                && (most == 1 || Some(most) != width.map(|width| width.div_ceil(4))) =>
            {
                bail!(
                    "line {line}: words of 0 and 1 could be hex or binary; check --width, or give --radix"
                )
            }
            None if !(census.has_letter || census.has_prefix)
                && most > 1
                && census.kinds >= 6
                && census.total >= 64 =>
            {
                bail!(
                    "line {line}: words without a letter could be decimal or hex; give --radix 10 or --radix 16"
                )
            }
            None => 16,
        }))
    }

    fn memory_radix(&self, census: &Census) -> Result<u32> {
        let (width, most) = (self.options.width, census.sizes.1);
        if !census.is_binary() || census.counts[1] == 0 {
            return Ok(16);
        }
        match width {
            Some(width) if most == width => Ok(2),
            Some(width) if most <= width.div_ceil(4) => Ok(16),
            // A memory that is nearly all zeros may show its hex digits further on.
            _ if census.counts[1] < 16 && census.total > 16 << 10 => Ok(16),
            _ => bail!("line {}: {}", self.body[0].number, hex_or_binary(Readmemh)),
        }
    }

    /// The radix in which the labels of a listing leave no gap.
    fn label_radix(&self) -> u32 {
        let has_no_gap = |radix| {
            let label = |line: &Line| {
                Some((
                    integer(line.words[0].text.strip_suffix(b":")?, radix)?,
                    line.words.len() - 1,
                ))
            };
            let labels: Option<Vec<_>> = self.body.iter().map(label).collect();
            labels.is_some_and(|mut labels| {
                labels.sort_unstable();
                labels.windows(2).all(|pair| pair[1].0 - pair[0].0 == pair[0].1 as u128)
            })
        };
        self.remarks.radix("addressradix=").unwrap_or_else(|| if has_no_gap(10) { 10 } else { 16 })
    }

    /// The scale, if the values are levels that have to be sliced or timed.
    fn waveform_scale(&self, census: &Census) -> Option<Scale> {
        let known: Vec<_> =
            self.values.iter().copied().filter(|value| !is_unknown(value)).collect();
        let are_runs = census.is_binary() && census.sizes.1 > 1 && census.total >= known.len();
        let must_be_numbers = self.columns.time.is_some() && !census.is_hex();
        if are_runs || !(must_be_numbers || is_share(&known, 90, |value| number(value).is_some())) {
            return None;
        }
        let scale = self.scale_of(self.columns.data);
        let has_measured_clock =
            self.columns.clock.is_some() && self.scale_of(self.columns.clock) != Scale::Bits;
        // Whole numbers at the edges of a clock may be a bus.
        let has_fraction =
            known.iter().filter_map(|value| number(value)).any(|value| value.fract() != 0.0);
        let is_measured = scale == Scale::Free
            && (self.options.recovers_clock() || (has_fraction && self.columns.clock.is_some()));
        (is_measured || has_measured_clock || self.columns.time.is_some()).then_some(scale)
    }

    fn bits_or_hex(
        &self,
        guess: FileFormat,
        census: &Census,
        radix: Option<u32>,
    ) -> Result<FileFormat> {
        let line = self.body[0].number;
        if let ([first, second, ..], None) = (self.body, self.columns.data) {
            let size = |line: &Line| line.texts().map(<[u8]>::len).sum::<usize>();
            let is_short = first.words.len() == 1 && size(first) <= 8 && size(second) >= 32;
            ensure!(
                !is_short || level(&second.words[0].text).is_some(),
                "line {line}: {} could be a title or data; give --skip-lines {line} for a title, \
                 or --format text or --format hex for data",
                quoted(&first.words[0].text)
            );
        }
        if let [first, rest @ ..] = &self.values[..] {
            // D0 and ADC are names as well as hex.
            let is_lower = |value: &&[u8]| value.iter().any(u8::is_ascii_lowercase);
            let is_upper = |value: &&[u8]| value.iter().any(u8::is_ascii_uppercase);
            let stands_out = first[0].is_ascii_uppercase()
                && is_in_radix(first, 16)
                && rest.len() >= 8
                && rest.iter().any(is_lower)
                && !rest.iter().any(is_upper);
            ensure!(
                !stands_out,
                "line {line}: {} could be a name or data; give --skip-lines {line} for a name, or --format hex for data",
                quoted(first)
            );
        }
        if radix == Some(16) && (census.sizes.1 > 1 || !census.is_binary()) {
            return Ok(Hex);
        }
        // Rare ones are what hex of a high order looks like, so there the extension is believed.
        if census.is_binary() && census.counts[0] > 0 && 10 * census.counts[1] >= census.total {
            let are_bytes = self.values.len() >= 16
                && self.values.iter().all(|value| matches!(*value, b"00" | b"01"));
            ensure!(guess == Text && !are_bytes, "line {line}: {}", hex_or_binary(Hex));
        }
        Ok(if census.is_hex() { Hex } else { guess })
    }

    fn digits(&self, format: FileFormat) -> Notation {
        let is_guess = self.options.format.is_none();
        if format == Text {
            return Notation::Bits { are_single: is_guess && self.are_levels() };
        }
        let is_short = self.values.first().is_some_and(|value| value.len() <= MIN_DATA_RUN);
        let is_one_to_a_line =
            self.body.iter().all(|line| line.values(self.columns.data).count() <= 1);
        Notation::Hex(match is_guess && is_short {
            false => Groups::Any,
            true if is_one_to_a_line => Groups::Alike,
            true => Groups::AlikeButLast,
        })
    }

    /// For digits that only an extension makes hex.
    pub fn binary_watch(
        &self,
        has_note: bool,
        format: FileFormat,
        notation: Notation,
    ) -> BinaryWatch {
        let options = self.options;
        let is_stated = has_note
            || options.format.is_some()
            || options.width.is_some()
            || options.radix.or(self.stated_radix()).is_some();
        let is_open = !is_stated
            && match notation {
                Notation::Dump { radix, .. } => radix == 16,
                // Ours have 64 digits to a line, which at high orders may all be 0 or 1.
                Notation::Hex(_) => {
                    self.body.len() > 1
                        && self.values.first().is_some_and(|value| value.len() != 64)
                }
                Notation::Bits { .. } | Notation::Words { .. } | Notation::Numbers { .. } => false,
            };
        BinaryWatch::new(format, is_open)
    }
}
