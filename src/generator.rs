//! The generator's safe API.

use crate::{
    Error, Format, Integer, Kernel, Number, Period, Rule, Sample, WordFormat,
    bits::{self, Packing, Word},
    engine,
    format::{Layout, Symbols, as_bytes, as_bytes_mut},
    params::Params,
    stream::Stream,
};
use core::fmt;

/// An endless stream of one sequence.
///
/// Any mix of reads gives one unbroken stream. A generator holds all of its state and never
/// allocates.
///
/// ```
/// use crseq::{Generator, Rule};
///
/// let mut generator = Generator::new(5, Rule::Pcr3, None)?;
/// let mut period = [0; 4];
/// generator.fill(&mut period);
/// assert_eq!(u32::from_be_bytes(period), 0b11111011_01011100_11000101_00100000);
/// # Ok::<(), crseq::Error>(())
/// ```
#[derive(Clone)]
pub struct Generator {
    stream: Stream,
    inverted: bool,
}

impl Generator {
    pub(crate) const BLANK: Self = Self { stream: Stream::BLANK, inverted: false };

    /// A generator at position 0.
    ///
    /// `join` is `order - 1` characters '0' or '1' that equal their complement-reverse. The default
    /// is zeros followed by as many ones. The plain rule takes none, or an empty one.
    ///
    /// Under [`Rule::Prbs`] it is a primitive polynomial. Every order has a default, which is the
    /// standard pattern at orders 7, 9, 11, 13, 15, 20, 23, 29, 31 and 58.
    ///
    /// ```
    /// # use crseq::{Generator, Rule};
    /// assert_eq!(Generator::new(9, Rule::Prbs, None)?.next_bits(32)?, 0xff83_df17);
    /// assert_eq!(Generator::new(3, Rule::Prbs, Some("x^3+x^2+1"))?.next_bits(7)?, 0b111_0010);
    /// # Ok::<(), crseq::Error>(())
    /// ```
    pub fn new(order: u32, rule: Rule, join: Option<&str>) -> Result<Self, Error> {
        let mut generator = Self::BLANK;
        generator.configure(&Params::new(order, rule, join.map(str::as_bytes))?);
        Ok(generator)
    }

    pub(crate) fn configure(&mut self, params: &Params) {
        self.stream.configure(params);
    }

    /// The number of bits in a window.
    pub fn order(&self) -> u32 {
        self.stream.params.order as u32
    }

    /// The length of the period: 2 to the power of the order, less one for a PRBS.
    pub fn period(&self) -> Period {
        self.stream.period()
    }

    /// The successor rule.
    pub fn rule(&self) -> Rule {
        self.stream.params.rule
    }

    /// The join or polynomial, which displays as the text that [`Self::new`] takes. The plain rule
    /// has neither.
    #[doc(alias = "polynomial")]
    pub fn join(&self) -> Option<impl fmt::Display> {
        self.params().join_text()
    }

    /// Whether the output is inverted.
    pub fn is_inverted(&self) -> bool {
        self.inverted
    }

    pub(crate) fn params(&self) -> &Params {
        &self.stream.params
    }

    /// The instruction set in use.
    pub fn kernel(&self) -> Kernel {
        self.stream.kernel
    }

    /// Forces an instruction set, for tests and benchmarks. The stream goes on unbroken.
    pub fn set_kernel(&mut self, kernel: Kernel) -> Result<(), Error> {
        if !kernel.is_available() {
            return Err(Error::KernelUnavailable);
        }
        self.stream.kernel = kernel;
        Ok(())
    }

    /// Inverts the output, or stops doing so. Windows and positions stay as they are.
    pub fn set_inverted(&mut self, inverted: bool) {
        self.inverted = inverted;
    }

    /// Returns to position 0. The inversion and the kernel stay as they are.
    pub fn reset(&mut self) {
        self.stream.reset();
    }

    /// Reads one bit.
    #[inline]
    pub fn next_bit(&mut self) -> bool {
        self.stream.next_bit() != self.inverted
    }

    /// As [`Self::next_bit`], if that needs no work that could panic.
    #[inline(always)]
    pub(crate) fn staged_bit(&mut self) -> Option<bool> {
        Some(self.stream.staged_bit()? != self.inverted)
    }

    /// Reads 1 to 64 bits as a number, the first bit highest.
    #[inline]
    pub fn next_bits(&mut self, count: u32) -> Result<u64, Error> {
        if !(1..=64).contains(&count) {
            return Err(Error::BitCountOutOfRange);
        }
        Ok(self.staged_bits(count).unwrap_or_else(|| {
            let word = self.stream.next_bits(count as usize);
            self.as_number(word, count)
        }))
    }

    /// As [`Self::next_bits`], if that is valid and needs no work that could panic.
    #[inline(always)]
    pub(crate) fn staged_bits(&mut self, count: u32) -> Option<u64> {
        let word = self.stream.staged_bits(count as usize)?;
        Some(self.as_number(word, count))
    }

    #[inline(always)]
    fn as_number(&self, word: u64, count: u32) -> u64 {
        (word ^ u64::from(self.inverted).wrapping_neg()).wrapping_shr(count.wrapping_neg())
    }

    /// The endless stream as an iterator. It reads no further than it is asked to.
    ///
    /// ```
    /// # let mut generator = crseq::Generator::new(5, crseq::Rule::Pcr3, None)?;
    /// assert_eq!(generator.bits().take(32).filter(|&bit| bit).count(), 16);
    /// # Ok::<(), crseq::Error>(())
    /// ```
    pub fn bits(&mut self) -> impl Iterator<Item = bool> {
        core::iter::repeat_with(|| self.next_bit())
    }

    /// Fills a slice of `i8`, `i16` or `f32` with the next bits: +1 for a one, -1 for a zero.
    ///
    /// ```
    /// # let mut generator = crseq::Generator::new(3, crseq::Rule::Pcr3, None)?;
    /// let mut levels = [0.0f32; 5];
    /// generator.fill_samples(&mut levels);
    /// assert_eq!(levels, [1.0, 1.0, 1.0, -1.0, 1.0]);
    /// # Ok::<(), crseq::Error>(())
    /// ```
    pub fn fill_samples<T: Sample>(&mut self, samples: &mut [T]) {
        let (layout, bit_count) = (Layout::Fixed(T::FORMAT), samples.len());
        self.stream.fill_as(self.invert(), layout, bit_count, as_bytes_mut(samples));
    }

    /// Fills `buffer` with the next bits, packed MSB first.
    #[inline]
    pub fn fill(&mut self, buffer: &mut [u8]) {
        self.stream.fill(self.packing(), buffer);
    }

    #[inline]
    fn invert(&self) -> u8 {
        0xff * u8::from(self.inverted)
    }

    #[inline]
    fn packing(&self) -> Packing {
        Packing { invert: self.invert(), lsb_first: false }
    }

    #[cfg(feature = "std")]
    pub(crate) fn leap_bytes(&mut self, count: usize) {
        self.stream.leap(8 * count as u64);
    }

    /// As [`Self::fill`], for one thread's piece of a buffer.
    #[cfg(feature = "std")]
    pub(crate) fn fill_piece(&mut self, buffer_size: usize, piece: &mut [u8]) {
        self.stream.fill_part(self.packing(), buffer_size, piece);
    }

    /// Writes the next `bit_count` bits to the start of `buffer`. A last partial byte is padded
    /// with zeros, and the bytes after it are left alone.
    pub fn fill_as(
        &mut self,
        format: Format,
        bit_count: usize,
        buffer: &mut [u8],
    ) -> Result<(), Error> {
        self.fill_in(Layout::Fixed(format), bit_count, buffer)
    }

    /// Fills all of `words` with the next bits.
    pub fn fill_words<T: Integer>(
        &mut self,
        format: WordFormat<T>,
        words: &mut [T],
    ) -> Result<(), Error> {
        self.fill_in(Layout::Words(format.0), format.bit_count(words)?, as_bytes_mut(words))
    }

    pub(crate) fn fill_in(
        &mut self,
        layout: Layout,
        bit_count: usize,
        buffer: &mut [u8],
    ) -> Result<(), Error> {
        let buffer = buffer.get_mut(..layout.size_for(bit_count)?).ok_or(Error::BufferTooSmall)?;
        self.stream.fill_as(self.invert(), layout, bit_count, buffer);
        Ok(())
    }

    /// Writes the next `bit_count` bits to the start of `buffer`, as entries of a table.
    ///
    /// The table is `2^symbol_bits` entries of one length. Each `symbol_bits` bits, 1 to 8 with the
    /// first highest, choose the entry to copy.
    ///
    /// ```
    /// # let mut generator = crseq::Generator::new(3, crseq::Rule::Pcr3, None)?;
    /// let mut manchester = [0i16; 8];
    /// generator.fill_symbols(1, &[900, -900, -900, 900], 4, &mut manchester)?;
    /// assert_eq!(manchester, [-900, 900, -900, 900, -900, 900, 900, -900]);
    /// # Ok::<(), crseq::Error>(())
    /// ```
    pub fn fill_symbols<T: Number>(
        &mut self,
        symbol_bits: u32,
        table: &[T],
        bit_count: usize,
        buffer: &mut [T],
    ) -> Result<(), Error> {
        let table = Symbols::new(symbol_bits, as_bytes(table), size_of::<T>())?;
        let size = table.size_for(bit_count)?;
        let buffer = as_bytes_mut(buffer).get_mut(..size).ok_or(Error::BufferTooSmall)?;
        self.stream.fill_symbols(self.invert(), table, bit_count, buffer);
        Ok(())
    }

    /// Counts the bits of `data` that differ from the next `bit_count` bits, and moves past them.
    ///
    /// Unlike a [`Checker`](crate::Checker) it needs no lock, so every bit of a short packet counts.
    /// It follows [`Self::set_inverted`], and finds neither polarity nor slips.
    ///
    /// ```
    /// use crseq::{Format, Generator, Rule};
    ///
    /// let mut pn9 = Generator::new(9, Rule::Prbs, None)?;
    /// assert_eq!(pn9.compare(Format::PackedMsb, 24, &[0x7f, 0x83, 0xde])?, 2);
    /// # Ok::<(), crseq::Error>(())
    /// ```
    pub fn compare(&mut self, format: Format, bit_count: usize, data: &[u8]) -> Result<u64, Error> {
        self.compare_in(Layout::Fixed(format), bit_count, data)
    }

    /// As [`Self::compare`], for all of `words`.
    pub fn compare_words<T: Integer>(
        &mut self,
        format: WordFormat<T>,
        words: &[T],
    ) -> Result<u64, Error> {
        self.compare_in(Layout::Words(format.0), format.bit_count(words)?, as_bytes(words))
    }

    pub(crate) fn compare_in(
        &mut self,
        layout: Layout,
        bit_count: usize,
        data: &[u8],
    ) -> Result<u64, Error> {
        let (invert, mut errors) = (self.invert(), 0);
        layout.decode(self.kernel(), data, bit_count, true, &mut |packed, count| {
            errors += self.stream.count_differences(invert, packed, count);
        })?;
        Ok(errors)
    }

    /// Writes the window: the next `order` bits before inversion, packed MSB first and padded with
    /// zeros. With the order, rule and join, it is the whole saved state.
    pub fn window(&self, bits: &mut [u8]) -> Result<(), Error> {
        let size = Format::PackedMsb.size_within(self.stream.params.order, bits.len())?;
        self.stream.window(&mut bits[..size]);
        Ok(())
    }

    /// Continues from a window, which is the first `order` bits of `bits`. Every window is valid,
    /// but for that of all zeros under [`Rule::Prbs`].
    pub fn set_window(&mut self, bits: &[u8]) -> Result<(), Error> {
        Format::PackedMsb.size_within(self.stream.params.order, bits.len())?;
        self.params().check_window(bits::word_at(bits, 0))?;
        self.stream.set_window(bits, None);
        Ok(())
    }

    /// Moves to `position`, taken modulo the period.
    ///
    /// Positions exist up to order 63. PCR4 has them up to order 31, and walks to them.
    pub fn seek(&mut self, position: u64) -> Result<(), Error> {
        self.stream.seek(position)
    }

    /// The position of the next bit. The first call after [`Self::set_window`] has the cost and
    /// the limits of [`Self::locate`]. Any other costs nothing, and works wherever a seek does.
    pub fn tell(&self) -> Result<u64, Error> {
        self.stream.tell()
    }

    /// The position of the first of `bit_count` bits, packed MSB first and not inverted.
    ///
    /// The first `order` bits give the position. Any further bits must continue the sequence.
    /// Its limits are those of [`Self::seek`], but a PRBS locates only up to order 32.
    pub fn locate(&self, bits: &[u8], bit_count: usize) -> Result<u64, Error> {
        self.params().check_locate()?;
        let (positions, order) = (self.stream.positions()?, self.stream.params.order);
        Format::PackedMsb.size_within(bit_count, bits.len())?;
        if bit_count < order {
            Err(Error::TooFewBits)
        } else if bit_count > order && !engine::follows(&self.stream.params, bits, bit_count)[0] {
            Err(Error::NotInSequence)
        } else {
            let window = u64::read(bits, 0, order);
            self.params().check_window(window).map(|()| positions.locate(window))
        }
    }
}

/// The stream as packed bytes, MSB first. It never ends, so limit it with `take`.
#[cfg(feature = "std")]
impl std::io::Read for Generator {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.fill(buffer);
        Ok(buffer.len())
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Generator")
            .field("order", &self.order())
            .field("rule", &self.rule())
            .field("inverted", &self.inverted)
            .finish_non_exhaustive()
    }
}
