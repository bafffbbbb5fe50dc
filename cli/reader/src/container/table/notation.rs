//! Tells what the words of a table mean: levels, the words of a memory or bus, hex digits, or bits.
//!
//! The first of these that the options, the header or the digits speak for is taken.

use anyhow::Result;

use super::digits::{Form, Groups};
use super::shape::{MIN_DATA_RUN, is_share};
use super::{cells::Line, cells::is_space, survey::Survey};
use crate::Problem;
use crate::bits::{Sink, Words};
use crate::container::{memory::Dump, part::places};
use crate::format::FileFormat::{self, Hex, Readmemh, Text};
use crate::format::MAX_WIDTH;
use crate::text::value::{self, is_in_radix, is_unknown, level, number};
use crate::{levels::Scale, quoted, text::locate};

/// The known words of some columns, and their digits.
pub struct Census<'a> {
    pub words: Vec<&'a [u8]>,
    counts: [usize; 16],
    total: usize,
    /// The most digits in a word, known or not.
    pub size: usize,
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

    /// Hex digits would have a letter among so many, no sign or point, and would fit the width.
    fn is_decimal(&self, width: Option<usize>) -> bool {
        let is_varied = self.size > 1 && self.kinds_from(2) >= 6 && self.total >= 64;
        let is_long = width.is_some_and(|width| self.size > width.div_ceil(4));
        let is_marked = |word: &&[u8]| word[0] == b'-' || word.contains(&b'.');
        let has_mark = self.words.iter().any(|word| is_marked(word) && level(word).is_none());
        let are_digits = !self.has_prefix && self.kinds_from(10) == 0 && !self.has_fraction();
        are_digits && (has_mark || is_varied || (is_long && !self.is_binary()))
    }

    fn are_single_bits(&self) -> bool {
        is_share(&self.words, 90, |word| level(word).is_some())
    }

    pub fn are_other_numbers(&self) -> bool {
        let is_bits = |word: &[u8]| level(word).is_some() || is_in_radix(word, 2);
        is_share(&self.words, 51, |word| number(word).is_some() && !is_bits(word))
    }

    fn has_fraction(&self) -> bool {
        self.words.iter().filter_map(|word| number(word)).any(|value| value.fract() != 0.0)
    }

    /// A few stray whole numbers among bits are faults, and no levels.
    fn scale(&self) -> Scale {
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
        let words = cells.flat_map(|(_, cell)| cell.split(is_space));
        let mut words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let (mut counts, mut size) = ([0; 16], 0);
        for word in words.iter().filter(|word| word.len() == 1 || level(word).is_none()) {
            let run = value::hex_digits(word).unwrap_or_default();
            size = size
                .max(value::digits(run).inspect(|&digit| counts[usize::from(digit)] += 1).count());
            size = size.max(if is_unknown(word) && !columns.is_empty() { word.len() } else { 0 });
        }
        words.retain(|word| !is_unknown(word));
        let has_prefix = words.iter().any(|word| value::strip_hex_prefix(word).is_some());
        Census { words, counts, total: counts.iter().sum(), size, has_prefix }
    }

    /// `part` counts the chosen columns.
    pub fn radix(&self, part: usize) -> Option<u32> {
        let stated = self.picks.data.get(part).and_then(|&column| self.labels.radix(column));
        self.options.radix.or(stated).or_else(|| self.settings.radix("dataradix="))
    }

    fn named_width(&self, part: usize) -> Option<usize> {
        let [first, last] = self.labels.indices(*self.picks.data.get(part)?)?;
        Some(first.abs_diff(last) as usize + 1).filter(|bits| (2..=MAX_WIDTH).contains(bits))
    }

    /// Whether a second word on a line would be a column that nobody chose.
    pub fn is_one_to_a_line(&self, census: &Census) -> bool {
        let is_single = self.rows.len() > 1 && self.rows[0].cells.len() == 1;
        let are_levels = census.are_single_bits() || self.options.has_levels();
        is_single && are_levels && self.options.column.is_none()
    }

    pub fn clock_scale(&self) -> Scale {
        self.picks.clock.map_or(Scale::Bits, |clock| self.census(&[clock]).scale())
    }

    /// The scale, if the words are levels that have to be sliced or timed.
    pub fn scale(&self, census: &Census, format: FileFormat) -> Option<Scale> {
        let (Self { options, picks, .. }, words) = (self, &census.words);
        if options.has_levels() || picks.has_parts() {
            let is_timed = picks.time.is_some() && picks.clock.is_none();
            return options.has_levels().then_some(Scale::Free).or(is_timed.then_some(Scale::Bits));
        }
        let are_runs = census.is_binary() && census.size > 1 && census.total >= words.len();
        let are_numbers = (picks.time.is_some() && !census.is_hex())
            || is_share(words, 90, |word| number(word).is_some());
        // Whole numbers at the edges of a clock may be a bus.
        let is_measured = census.scale() == Scale::Free
            && (options.recovers_clock() || (census.has_fraction() && picks.clock.is_some()));
        let has_lanes = picks.data.len() > 1 && options.recovers_clock();
        let is_needed =
            is_measured || has_lanes || picks.time.is_some() || self.clock_scale() != Scale::Bits;
        let may_be = format == Text && !are_runs && are_numbers && !self.is_bus(census);
        (may_be && is_needed).then(|| census.scale())
    }

    /// `format` is the user's or a guess, which may turn out to be hex. The sink may get a width.
    pub fn form(&self, census: &Census, format: &mut FileFormat, sink: &mut Sink) -> Result<Form> {
        let (data, words) = (&self.picks.data, &census.words);
        let has_addresses = words
            .iter()
            .any(|word| value::is_address(word) || (*format == Readmemh && value::is_label(word)));
        let are_wider = !census.is_binary() && self.are_wider(census, self.radix(0).unwrap_or(16));
        let is_cut = self.picks.has_parts() || (are_wider && !has_addresses);
        if (*format == Readmemh || has_addresses) && !is_cut {
            let radix = self.memory_radix(census, *format)?;
            return Ok(Form::Memory(Dump::new(radix, self.label_radix(), has_addresses, sink)));
        }
        let is_decimal = self.named_width(0).is_some_and(|it| census.is_decimal(Some(it)));
        if self.is_bus(census) || self.picks.has_parts() || (is_decimal && self.radix(0).is_none())
        {
            let (mut parts, mut whole) = (Vec::new(), Some(0));
            for part in 0..data.len().max(1) {
                let words = self.bus_words(part)?;
                *format = if words.radix == 16 && !self.is_certain { Hex } else { *format };
                whole = whole.zip(words.kept_width()).map(|(whole, width)| whole + width);
                parts.push(words);
            }
            require!(whole <= Some(MAX_WIDTH), [], "a word has at most {MAX_WIDTH} bits");
            whole.map(|width| sink.set_width(width)).transpose()?;
            return Ok(Form::Bus(parts));
        }
        if data.len() > 1 && sink.order().width.is_none() {
            sink.set_width(data.len())?;
        }
        if !self.is_certain {
            *format = self.bits_or_hex(census, *format)?;
        }
        let is_guess = self.options.format.is_none() && !words.is_empty();
        Ok(match (*format, is_guess && words[0].len() <= MIN_DATA_RUN) {
            (Text, _) => Form::Bits { are_single: is_guess && census.are_single_bits() },
            (_, false) => Form::Hex(Groups::Any),
            _ if words.len() <= self.rows.len() => Form::Hex(Groups::Alike),
            _ => Form::Hex(Groups::AlikeButLast),
        })
    }

    /// Whether the words have a width that counts. Zeros show none, so there a stated one holds.
    fn is_bus(&self, census: &Census) -> bool {
        let (options, count, radix) = (self.options, self.picks.data.len(), self.radix(0));
        let are_bits = census.size <= 1 && census.words.iter().all(|word| level(word).is_some());
        let named = (0..count).find_map(|part| self.named_width(part));
        let is_zero = count > 0 && census.kinds_from(1) == 0;
        let may_be_hex = !census.is_binary() || (!are_bits && (is_zero || named.is_some()));
        let fills = |width: usize| {
            (census.is_binary() && census.size == width)
                || (may_be_hex && census.size == width.div_ceil(4))
        };
        match (options.width, named) {
            _ if count > 1 => {
                named.is_some() || !(are_bits || options.recovers_clock() || census.has_fraction())
            }
            _ if options.radix.is_some() || (matches!(radix, Some(8 | 10)) && !are_bits) => true,
            // With these, the width may be that of groups which run across the words.
            (Some(width), _) if options.lsb_first || options.swap_bytes => {
                named == Some(width) || fills(width)
            }
            (None, None) => options.swap_bytes,
            (None, Some(width)) if !options.swap_bytes => {
                let reverses_bytes = options.lsb_first && width % 8 == 0;
                !reverses_bytes && (is_zero || radix.is_some() || fills(width))
            }
            _ => true,
        }
    }

    /// Whether the words are integers with more bits than the stated width. A few such are damage,
    /// and hex digits that fit the width but for the first tell of a wrong one.
    fn are_wider(&self, census: &Census, radix: u32) -> bool {
        let Some(width @ ..64) = self.options.width else { return false };
        let integer = |word: &[u8]| value::integer(value::hex_digits(word)?, radix);
        let is_wider =
            |word: &[u8]| integer(word).is_some_and(|it| it >> width > 0 && it >> 64 == 0);
        (radix != 16 || census.size > width.div_ceil(4)) && is_share(&census.words, 10, is_wider)
    }

    /// The words of one column. Of several columns, each must have a width.
    pub fn bus_words(&self, part: usize) -> Result<Words> {
        let (data, stated, named) = (&self.picks.data, self.options.width, self.named_width(part));
        let census = self.census(data.get(part..=part).unwrap_or_default());
        let shown = if census.size <= 1 && census.is_binary() { 1 } else { 4 * census.size.max(1) };
        // Bits of the stated width may stand under the name of a wider bus.
        let is_narrowed = named > stated && !(census.is_binary() && stated == Some(census.size));
        let width = match (self.picks.part(part), data.len()) {
            (Some(_), _) => named.or(Some(1).filter(|_| shown == 1)),
            (_, 0 | 1) => stated.filter(|_| !is_narrowed).or(named),
            (_, count) => named.or(stated.map(|it| it.div_ceil(count))).or(Some(shown)),
        };
        let radix = self.bus_radix(part, &census, width)?;
        let whole = named.unwrap_or(shown.clamp(64, MAX_WIDTH));
        let is_cut = is_narrowed || (named.is_none() && self.are_wider(&census, radix));
        let kept = match (self.picks.part(part), stated) {
            (Some(indices), _) => {
                let bus = named.and(self.labels.indices(data[part]));
                places(indices, bus.unwrap_or([whole as i64 - 1, 0]))?
            }
            (_, Some(stated)) if is_cut && data.len() <= 1 => 0..stated,
            _ => return Ok(Words::of_width(radix, width)),
        };
        Ok(Words::of_width(radix, Some(whole)).keeping(kept))
    }

    fn bus_radix(&self, part: usize, census: &Census, width: Option<usize>) -> Result<u32> {
        let (size, is_binary) = (census.size, census.is_binary());
        let is_prefixed = |word: &&[u8]| matches!(word, [b'0', b'b', rest @ ..] if rest.len() > 2 && is_in_radix(rest, 2));
        let has_prefix = !census.words.is_empty() && census.words.iter().all(is_prefixed);
        let fits_hex = size > 1 && width.is_some_and(|width| size == width.div_ceil(4));
        Ok(match self.radix(part) {
            Some(radix) => radix,
            None if has_prefix || (is_binary && Some(size) == width) => 2,
            None if self.options.format == Some(Hex) => 16,
            None if census.is_decimal(width) => 10,
            None if is_binary && census.counts[1] > 0 && !fits_hex => {
                let doubt = problem!([Radix, Width], "these words could be hex or binary");
                return Err(self.at_first_row(doubt));
            }
            None => 16,
        })
    }

    fn memory_radix(&self, census: &Census, format: FileFormat) -> Result<u32> {
        Ok(match (self.radix(0), self.options.width) {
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
            Some((value::integer(row.cells[0].strip_suffix(b":")?, 10)?, row.cells.len() - 1))
        };
        let is_decimal =
            self.rows.iter().map(label).collect::<Option<Vec<_>>>().is_some_and(|mut labels| {
                labels.sort_unstable();
                labels.windows(2).all(|pair| pair[1].0 - pair[0].0 == pair[0].1 as u128)
            });
        self.settings.radix("addressradix=").unwrap_or(if is_decimal { 10 } else { 16 })
    }

    fn bits_or_hex(&self, census: &Census, guess: FileFormat) -> Result<FileFormat> {
        // Names such as 11 and D0 are digits too, but stand out by their length or their capitals.
        if let ([top, next, ..], [first, rest @ ..]) = (&self.rows[..], &census.words[..]) {
            let is_long = next.cells.concat().len() >= 32 && level(next.cells[0]).is_none();
            let is_short = self.shape.is_stream && top.cells.len() == 1 && first.len() <= 8;
            let any = |test: fn(&u8) -> bool| rest.iter().any(|word| word.iter().any(test));
            let are_small =
                rest.len() >= 8 && any(u8::is_ascii_lowercase) && !any(u8::is_ascii_uppercase);
            let is_capital = first[0].is_ascii_uppercase() && is_in_radix(first, 16);
            if (is_short && is_long) || (is_capital && are_small) {
                let (line, cause) = (top.number, quoted(first) + " could be a title or data");
                let data = if census.is_binary() { Text } else { Hex };
                refuse!([SkipLines(line), ReadAs(data)], "line {line}: {cause}");
            }
        }
        let fills_hex = self.named_width(0).is_some_and(|width| census.size == width.div_ceil(4));
        if (self.radix(0) == Some(16) || fills_hex) && (census.size > 1 || !census.is_binary()) {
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
        let is_stated = self.is_certain || self.options.width.is_some() || self.radix(0).is_some();
        // Ours have 64 digits to a line, which at high orders may all be 0 or 1.
        let is_ours =
            self.rows.len() == 1 || census.words.first().is_none_or(|word| word.len() == 64);
        !is_stated
            && (matches!(form, Form::Memory(_)) || (matches!(form, Form::Hex(_)) && !is_ours))
    }

    fn at_first_row(&self, problem: Problem) -> anyhow::Error {
        locate(self.rows[0].number, problem.into())
    }
}
