//! Tells what the words of a table mean: levels, the words of a memory or bus, hex digits, or bits.
//!
//! The first of these that the options, the header or the digits speak for is taken.

use anyhow::Result;

use super::{
    cells::{Line, is_padding},
    digits::{Form, Groups},
    header::Labels,
    settings::Settings,
    shape::{MIN_DATA_RUN, is_share},
};
use crate::{
    file_format::{
        FileFormat::{self, Hex, Readmemh, Text},
        MAX_WIDTH,
    },
    read::{
        Options, Problem,
        bits::{Sink, Words},
        container::{columns::Picks, memory::Dump},
        levels::Scale,
        quoted,
        text::value::{
            digits, hex_digits, integer, is_address, is_in_radix, is_label, is_unknown, level,
            number, strip_hex_prefix,
        },
    },
};

/// The top of a table, with its header known.
pub struct Survey<'a> {
    pub rows: &'a [Line<'a>],
    pub picks: &'a Picks<usize>,
    pub labels: &'a Labels,
    pub settings: &'a Settings,
    pub options: &'a Options,
    /// The user or a note of ours states the format.
    pub is_certain: bool,
}

/// The known words of some columns, and their digits.
pub struct Census<'a> {
    pub words: Vec<&'a [u8]>,
    counts: [usize; 16],
    total: usize,
    /// The most digits in a word, known or not.
    size: usize,
    has_prefix: bool,
}

impl Census<'_> {
    /// How many different digits there are from this one up.
    fn kinds_from(&self, digit: usize) -> usize {
        self.counts[digit..].iter().filter(|&&count| count > 0).count()
    }

    fn is_binary(&self) -> bool {
        !self.has_prefix && self.kinds_from(2) == 0
    }

    fn is_hex(&self) -> bool {
        let (kinds, beyond) = (self.kinds_from(2), self.total - self.counts[0] - self.counts[1]);
        // Decimal digits alone may be numbers, b may be the prefix 0b, and e an exponent.
        let is_varied =
            kinds >= 2 || [10, 12, 13, 15].iter().any(|&letter| self.counts[letter] > 1);
        let is_common = 3 * beyond >= self.total || (kinds >= 4 && 20 * beyond >= self.total);
        self.has_prefix || (self.kinds_from(10) > 0 && is_varied && is_common)
    }

    pub fn are_single_bits(&self) -> bool {
        is_share(&self.words, 90, |word| level(word).is_some())
    }

    /// A few stray whole numbers among bits are faults, and no levels.
    pub fn scale(&self) -> Scale {
        let numbers = || self.words.iter().filter_map(|word| number(word));
        let others = || numbers().filter(|value| ![0.0, 1.0, -1.0].contains(value));
        let is_digital = 10 * others().count() <= numbers().count()
            && others().all(|value| value.fract() == 0.0);
        if is_digital { Scale::Bits } else { Scale::Free }
    }
}

pub fn hex_or_binary(hex: FileFormat) -> Problem {
    problem!([ReadAs(hex), ReadAs(Text)], "digits that are all 0 or 1 could be hex or binary")
}

impl<'a> Survey<'a> {
    /// Of all words, if no column is given.
    pub fn census(&self, columns: &[usize]) -> Census<'a> {
        let cells = self.rows.iter().flat_map(|row| row.cells.iter().enumerate());
        let cells = cells.filter(|(column, _)| columns.is_empty() || columns.contains(column));
        let words =
            cells.flat_map(|(_, cell)| cell.split(|byte| is_padding(byte) && *byte != b','));
        let mut words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let (mut counts, mut size) = ([0; 16], 0);
        for word in words.iter().filter(|word| word.len() == 1 || level(word).is_none()) {
            let run = hex_digits(word).unwrap_or_default();
            size = size.max(digits(run).inspect(|&digit| counts[usize::from(digit)] += 1).count());
            size = size.max(if is_unknown(word) && !columns.is_empty() { word.len() } else { 0 });
        }
        words.retain(|word| !is_unknown(word));
        let has_prefix = words.iter().any(|word| strip_hex_prefix(word).is_some());
        Census { words, counts, total: counts.iter().sum(), size, has_prefix }
    }

    pub fn radix(&self, column: Option<&usize>) -> Option<u32> {
        let stated = column.and_then(|&column| self.labels.radix(column));
        self.options.radix.or(stated).or_else(|| self.settings.radix("dataradix="))
    }

    fn named_width(&self, column: Option<&usize>) -> Option<usize> {
        self.labels.width(*column?).filter(|width| (2..=MAX_WIDTH).contains(width))
    }

    pub fn clock_scale(&self) -> Scale {
        self.picks.clock.map_or(Scale::Bits, |clock| self.census(&[clock]).scale())
    }

    /// The scale, if the words are levels that have to be sliced or timed.
    pub fn scale(&self, census: &Census, format: FileFormat) -> Option<Scale> {
        let (Self { options, picks, .. }, words) = (self, &census.words);
        if options.has_levels() {
            return Some(Scale::Free);
        }
        let are_runs = census.is_binary() && census.size > 1 && census.total >= words.len();
        let are_numbers = (picks.time.is_some() && !census.is_hex())
            || is_share(words, 90, |word| number(word).is_some());
        // Whole numbers at the edges of a clock may be a bus.
        let has_fraction =
            words.iter().filter_map(|word| number(word)).any(|value| value.fract() != 0.0);
        let is_measured = census.scale() == Scale::Free
            && (options.recovers_clock() || (has_fraction && picks.clock.is_some()));
        let has_lanes = picks.data.len() > 1 && options.recovers_clock();
        let is_needed =
            is_measured || has_lanes || picks.time.is_some() || self.clock_scale() != Scale::Bits;
        let may_be = format == Text && !are_runs && are_numbers && !self.is_bus(census);
        (may_be && is_needed).then(|| census.scale())
    }

    /// `format` is the user's or a guess, which may turn out to be hex. The sink may get a width.
    pub fn form(&self, census: &Census, format: &mut FileFormat, sink: &mut Sink) -> Result<Form> {
        let (data, words) = (&self.picks.data, &census.words);
        let has_addresses =
            words.iter().any(|word| is_address(word) || (*format == Readmemh && is_label(word)));
        if *format == Readmemh || has_addresses {
            let radix = self.memory_radix(census, *format)?;
            return Ok(Form::Memory(Dump::new(radix, self.label_radix(), has_addresses, sink)));
        }
        if self.is_bus(census) {
            let mut parts = Vec::new();
            for column in (0..data.len().max(1)).map(|part| data.get(part)) {
                let census = self.census(column.copied().as_slice());
                let width = match (data.len(), self.named_width(column)) {
                    (0 | 1, named) => self.options.width.or(named),
                    (_, None) if census.size == 1 && census.counts[1] > 0 && census.is_binary() => {
                        Some(1)
                    }
                    (count, named) => named
                        .or(self.options.width.map(|width| width / count))
                        .or(Some(4 * census.size)),
                };
                let radix =
                    self.radix(column).map_or_else(|| self.bus_radix(&census, width), Ok)?;
                *format = if radix == 16 && !self.is_certain { Hex } else { *format };
                parts.push((radix, width.map(|width| width.max(1))));
            }
            let width: Option<usize> = parts.iter().map(|part| part.1).sum();
            require!(width <= Some(MAX_WIDTH), [], "a word has at most {MAX_WIDTH} bits");
            width.map(|width| sink.set_width(width)).transpose()?;
            return Ok(Form::Bus(
                parts.into_iter().map(|(radix, width)| Words::of_width(radix, width)).collect(),
            ));
        }
        if !self.is_certain {
            *format = self.bits_or_hex(census, *format)?;
        }
        let is_guess = self.options.format.is_none();
        let is_short = words.first().is_some_and(|word| word.len() <= MIN_DATA_RUN);
        Ok(match (*format, is_guess && is_short) {
            (Text, _) => {
                Form::Bits { are_single: is_guess && !words.is_empty() && census.are_single_bits() }
            }
            (_, false) => Form::Hex(Groups::Any),
            _ if words.len() <= self.rows.len() => Form::Hex(Groups::Alike),
            _ => Form::Hex(Groups::AlikeButLast),
        })
    }

    /// Whether the words have a width that counts. Zeros show none, so there a stated one holds.
    fn is_bus(&self, census: &Census) -> bool {
        let (options, data) = (self.options, &self.picks.data);
        let (radix, is_idle) = (self.radix(data.first()), census.kinds_from(1) == 0);
        let are_bits = census.size <= 1 && census.words.iter().all(|word| level(word).is_some());
        let named = data.iter().find_map(|column| self.named_width(Some(column)));
        let is_in_hex = |width: usize| census.size == width.div_ceil(4);
        let fills =
            |width| if census.is_binary() { census.size == width } else { is_in_hex(width) };
        if data.len() > 1 {
            return named.is_some()
                || !(are_bits
                    || census.words.iter().any(|word| word.contains(&b'.'))
                    || options.recovers_clock());
        }
        options.radix.is_some()
            || (matches!(radix, Some(8 | 10)) && !are_bits)
            || match (options.width, named) {
                // With these, the width may be that of groups which run across the words.
                (Some(width), _) if options.lsb_first || options.swap_bytes => {
                    named == Some(width)
                        || fills(width)
                        || (is_idle && !are_bits && !data.is_empty() && is_in_hex(width))
                }
                (Some(_), _) => true,
                (None, _) if options.swap_bytes => true,
                (None, Some(width)) if options.lsb_first && width % 8 == 0 && !is_idle => false,
                (None, Some(width)) => {
                    is_idle || (!are_bits && (radix.is_some() || fills(width) || is_in_hex(width)))
                }
                (None, None) => false,
            }
    }

    fn bus_radix(&self, census: &Census, width: Option<usize>) -> Result<u32> {
        let (line, size) = (self.rows[0].number, census.size);
        let is_prefixed = |word: &&[u8]| {
            word.len() > 4 && word.strip_prefix(b"0b").is_some_and(|rest| is_in_radix(rest, 2))
        };
        let has_prefix = !census.words.is_empty() && census.words.iter().all(is_prefixed);
        if has_prefix || (census.is_binary() && Some(size) == width) {
            return Ok(2);
        }
        let fits_hex = size > 1 && width.is_some_and(|width| size == width.div_ceil(4));
        let may_be_binary = census.is_binary() && census.counts[1] > 0 && !fits_hex;
        let is_varied = census.kinds_from(2) >= 6 && census.total >= 64;
        let may_be_decimal =
            census.kinds_from(10) == 0 && !census.has_prefix && size > 1 && is_varied;
        if self.options.format != Some(Hex) {
            require!(
                !may_be_binary,
                [Width, Radix],
                "line {line}: words of 0 and 1 could be hex or binary"
            );
            require!(
                !may_be_decimal,
                [Radix],
                "line {line}: words without a letter could be decimal or hex"
            );
        }
        Ok(16)
    }

    fn memory_radix(&self, census: &Census, format: FileFormat) -> Result<u32> {
        Ok(match (self.radix(self.picks.data.first()), self.options.width) {
            (Some(radix), _) => radix,
            _ if self.is_certain && format == Text => 2,
            _ if self.is_certain || !census.is_binary() || census.counts[1] == 0 => 16,
            (_, Some(width)) if census.size == width => 2,
            (_, Some(width)) if census.size <= width.div_ceil(4) => 16,
            // A memory that is nearly all zeros may show its hex digits further on.
            _ if census.counts[1] < 16 && census.total > 16 << 10 => 16,
            _ => return Err(self.at_first_row(hex_or_binary(Readmemh))),
        })
    }

    /// The radix in which the labels of a listing leave no gap.
    fn label_radix(&self) -> u32 {
        let label = |row: &Line| {
            Some((integer(row.cells[0].strip_suffix(b":")?, 10)?, row.cells.len() - 1))
        };
        let is_decimal =
            self.rows.iter().map(label).collect::<Option<Vec<_>>>().is_some_and(|mut labels| {
                labels.sort_unstable();
                labels.windows(2).all(|pair| pair[1].0 - pair[0].0 == pair[0].1 as u128)
            });
        self.settings.radix("addressradix=").unwrap_or(if is_decimal { 10 } else { 16 })
    }

    fn bits_or_hex(&self, census: &Census, guess: FileFormat) -> Result<FileFormat> {
        if let [first, second, rest @ ..] = &census.words[..] {
            // A short word above long ones, or capitals above small letters: 11 and D0 are names too.
            let is_short = self.picks.data.is_empty()
                && self.rows[0].cells.len() == 1
                && first.len() <= 8
                && self.rows.get(1).is_some_and(|row| row.cells.concat().len() >= 32)
                && level(second).is_none();
            let any = |test: fn(&u8) -> bool| {
                rest.iter().chain([second]).any(|word| word.iter().any(test))
            };
            let is_capital = first[0].is_ascii_uppercase()
                && is_in_radix(first, 16)
                && rest.len() >= 7
                && any(u8::is_ascii_lowercase)
                && !any(u8::is_ascii_uppercase);
            if is_short || is_capital {
                let (line, word) = (self.rows[0].number, quoted(first));
                refuse!(
                    [SkipLines(line), ReadAs(Text), ReadAs(Hex)],
                    "line {line}: {word} could be a title or data"
                );
            }
        }
        if self.radix(self.picks.data.first()) == Some(16)
            && (census.size > 1 || !census.is_binary())
        {
            return Ok(Hex);
        }
        // Rare ones are what hex of a high order looks like, so there the extension is believed.
        let are_mixed =
            census.is_binary() && census.counts[0] > 0 && 10 * census.counts[1] >= census.total;
        let are_bytes = census.words.len() >= 16
            && census.words.iter().all(|word| matches!(*word, b"00" | b"01"));
        if are_mixed && (guess != Text || are_bytes) {
            return Err(self.at_first_row(hex_or_binary(Hex)));
        }
        Ok(if census.is_hex() { Hex } else { guess })
    }

    /// Whether only an extension makes the digits hex, so that their end must bear it out.
    pub fn may_be_bits(&self, census: &Census, form: &Form) -> bool {
        let is_stated = self.is_certain
            || self.options.width.is_some()
            || self.radix(self.picks.data.first()).is_some();
        // Ours have 64 digits to a line, which at high orders may all be 0 or 1.
        let is_ours =
            self.rows.len() == 1 || census.words.first().is_none_or(|word| word.len() == 64);
        !is_stated
            && (matches!(form, Form::Memory(_)) || (matches!(form, Form::Hex(_)) && !is_ours))
    }

    fn at_first_row(&self, problem: Problem) -> anyhow::Error {
        anyhow::Error::new(problem).context(format!("line {}", self.rows[0].number))
    }
}
