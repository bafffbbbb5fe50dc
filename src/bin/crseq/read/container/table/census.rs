//! Which digits a table has, at its top and to its end. That is what tells hex from binary.

use anyhow::{Result, ensure};

use super::titles::{is_address, is_label};
use crate::read::{
    FileFormat, Flush,
    container::Values,
    text::value::{digits, hex_digits, level, strip_hex_prefix},
};

pub struct Census {
    pub counts: [usize; 16],
    pub total: usize,
    pub beyond_binary: usize,
    /// How many different digits there are beyond 0 and 1.
    pub kinds: usize,
    pub has_letter: bool,
    pub has_prefix: bool,
    /// The fewest and the most digits in a value.
    pub sizes: (usize, usize),
}

impl Census {
    pub fn of(values: &[&[u8]]) -> Self {
        let (mut counts, mut sizes) = ([0usize; 16], (usize::MAX, 0));
        let runs = values.iter().filter(|value| value.len() == 1 || level(value).is_none());
        for run in runs.filter_map(|value| hex_digits(value)) {
            let size = digits(run).inspect(|&digit| counts[usize::from(digit)] += 1).count();
            sizes = (sizes.0.min(size), sizes.1.max(size));
        }
        Self {
            counts,
            total: counts.iter().sum(),
            beyond_binary: counts[2..].iter().sum(),
            kinds: counts[2..].iter().filter(|&&count| count > 0).count(),
            has_letter: counts[10..].iter().any(|&count| count > 0),
            has_prefix: values.iter().any(|value| strip_hex_prefix(value).is_some()),
            sizes,
        }
    }

    pub fn is_binary(&self) -> bool {
        !self.has_prefix && self.beyond_binary == 0
    }

    pub fn is_hex(&self) -> bool {
        // Decimal digits alone may be numbers, b may be the prefix 0b, and e an exponent.
        let is_varied =
            self.kinds >= 2 || [10, 12, 13, 15].iter().any(|&letter| self.counts[letter] > 1);
        let is_common = 3 * self.beyond_binary >= self.total
            || (self.kinds >= 4 && 20 * self.beyond_binary >= self.total);
        self.has_prefix || (self.has_letter && is_varied && is_common)
    }
}

pub fn hex_or_binary(hex: FileFormat) -> String {
    format!(
        "digits that are all 0 or 1 could be hex or binary; give --format {hex} or --format text"
    )
}

/// Refuses a file that was read as hex, and to its end has shown no digit but 0 and 1.
pub struct BinaryWatch {
    format: FileFormat,
    is_open: bool,
    has_one: bool,
}

pub struct Watched<'a, V> {
    watch: &'a mut BinaryWatch,
    values: &'a mut V,
}

impl BinaryWatch {
    pub fn new(format: FileFormat, is_open: bool) -> Self {
        Self { format, is_open, has_one: false }
    }

    pub fn over<'a, V>(&'a mut self, values: &'a mut V) -> Watched<'a, V> {
        Watched { watch: self, values }
    }

    pub fn finish(&self) -> Result<()> {
        ensure!(!(self.is_open && self.has_one), hex_or_binary(self.format));
        Ok(())
    }

    #[inline]
    fn note(&mut self, word: &[u8]) {
        if self.is_open && !(is_address(word) || is_label(word)) {
            self.is_open = word.iter().all(|byte| b"01_".contains(byte));
            self.has_one |= word.contains(&b'1');
        }
    }
}

impl<V: Values> Values for Watched<'_, V> {
    #[inline]
    fn push(&mut self, word: &[u8], line: u64) -> Result<()> {
        self.watch.note(word);
        self.values.push(word, line)
    }

    fn push_more(&mut self, piece: &[u8]) -> Result<()> {
        self.watch.note(piece);
        self.values.push_more(piece)
    }
}

impl<V: Values> Flush for Watched<'_, V> {
    fn flush(&mut self) -> Result<()> {
        self.values.flush()
    }
}
